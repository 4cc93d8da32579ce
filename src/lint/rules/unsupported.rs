use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "unsupported",
    group: "reading",
    summary: "A code that chipload knows and cannot simulate, or a program in another language.",
    why: "Probing, polar and cylindrical interpolation, tilted planes and tool-centre-point control move the \
        tool in ways that the program alone does not tell. Totals are partial, and the program is not \
        optimized.",
    advice: "check these blocks by other means",
    example: "G31 Z-10. F100.",
    fault: Some(FaultKind::Unsupported),
    ..Rule::BLANK
};
