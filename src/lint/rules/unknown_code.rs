use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "unknown-code",
    group: "reading",
    summary: "A G code that the control does not have.",
    why: "The control alarms, or runs a macro of the builder that chipload cannot see. Unknown M codes are \
        ordinary and never reported.",
    advice: "correct the code, or state the right `machine.dialect` and `machine.kind`",
    example: "G777 X5.",
    fault: Some(FaultKind::UnknownCode),
    ..Rule::BLANK
};
