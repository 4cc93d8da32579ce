use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "limit",
    group: "reading",
    summary: "A program beyond one of chipload's own bounds.",
    why: "The bounds keep a damaged file from taking all time and memory, and lie well above real programs.",
    advice: "check the file, or raise the bound under `[limits]`",
    example: "G0 X9999999.",
    fault: Some(FaultKind::Limit),
    ..Rule::BLANK
};
