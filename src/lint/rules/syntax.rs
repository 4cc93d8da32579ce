use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "syntax",
    group: "reading",
    summary: "A block that cannot be read as G-code.",
    why: "A control stops at such a block, or worse, reads part of it. chipload skips the whole block, goes \
        on with the next, and marks its totals as partial.",
    advice: "correct the block",
    example: "G1 X1.2.3 F100.",
    fault: Some(FaultKind::Syntax),
    ..Rule::BLANK
};
