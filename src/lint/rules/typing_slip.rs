use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "typing-slip",
    group: "reading",
    summary: "Text that chipload reads as it was most likely meant, and a control would not.",
    why: "A zero for the O of a program number, a title outside brackets, and a decimal point in a Fanuc \
        dwell all alarm on the control.",
    advice: "retype it",
    example: "G4 P2.",
    fault: Some(FaultKind::TypingSlip),
    ..Rule::BLANK
};
