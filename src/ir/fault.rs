//! What the interpreter could not accept.

use super::op::Site;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FaultKind {
    Syntax,
    UnknownCode,
    Unsupported,
    ModalConflict,
    MissingDecimal,
    ArcRadius,
    BadCycle,
    CompGouge,
    MissingSubprogram,
    MissingLabel,
    RunawayLoop,
    MissingEnd,
    MissingFeed,
    Macro,
    MachineMove,
    TypingSlip,
    Limit,
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    pub(crate) site: Site,
    pub(crate) message: String,
    /// False where some controls accept the block, or the fault rests on a guess.
    pub(crate) certain: bool,
    /// The call that led here.
    pub(crate) caller: Option<Site>,
}
