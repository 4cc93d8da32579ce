use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "typing-slip",
    group: "reading",
    summary: "Text that is most likely mistyped.",
    why: "A zero for the O of a program number, a title outside brackets, and a decimal point in a Fanuc \
        dwell all alarm on the control. I, J or R on a mill's straight move most often means a forgotten G2 or G3.",
    advice: "retype it",
    example: "G4 P2.",
    fault: Some(FaultKind::TypingSlip),
    ..Rule::BLANK
};
