use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "missing-end",
    group: "reading",
    summary: "A program without M30 or M2, or a subprogram without M99.",
    why: "The file may have been cut short in transfer, and the control alarms or runs on into the next \
        program.",
    advice: "add the end code",
    example: "G0 X5.\n%",
    fault: Some(FaultKind::MissingEnd),
    ..Rule::BLANK
};
