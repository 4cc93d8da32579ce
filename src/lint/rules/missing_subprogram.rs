use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "missing-subprogram",
    group: "reading",
    summary: "A call to a program that cannot be found.",
    why: "Probing and tool-change macros often live only in the control. Their moves and time are unknown, so \
        totals are partial and the program is not optimized.",
    advice: "put the subprogram beside the program, or list its folder in `machine.subprograms`",
    example: "M98 P4711",
    fault: Some(FaultKind::MissingSubprogram),
    ..Rule::BLANK
};
