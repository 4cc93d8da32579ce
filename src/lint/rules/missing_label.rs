use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "missing-label",
    group: "reading",
    summary: "A jump, loop or profile whose other end does not exist.",
    why: "The control alarms when it gets there, often in the middle of a part.",
    advice: "correct the number, or add the block",
    example: "GOTO 70",
    fault: Some(FaultKind::MissingLabel),
    ..Rule::BLANK
};
