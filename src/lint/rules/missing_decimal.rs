use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "missing-decimal",
    group: "reading",
    summary: "A length without a decimal point in a program whose other lengths have one.",
    why: "A Fanuc or Haas reads X12 as 0.012 mm or 0.0012 in unless a parameter says otherwise.",
    advice: "add the point, or state `machine.integers`",
    example: "G0 X-10. Y30.\nG0 X-12",
    fault: Some(FaultKind::MissingDecimal),
    ..Rule::BLANK
};
