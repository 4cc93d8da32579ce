use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "lone-g53",
    group: "state",
    summary: "A G53 that does nothing.",
    why: "G53 holds for its own block, and only in absolute mode. On a line of its own it leaves the next \
        move in work coordinates, where Z0 is the top of the part.",
    advice: "put G53 and its axis words in one block, under G90",
    example: "G53\nG0 Z0.",
    fault: Some(FaultKind::MachineMove),
    ..Rule::BLANK
};
