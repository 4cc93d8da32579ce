use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "runaway-loop",
    group: "reading",
    summary: "A loop or a chain of calls that does not end.",
    why: "The run is stopped at `limits.blocks` or `limits.call_depth`. A main program that ends in M99 is \
        one cycle and no runaway.",
    advice: "correct the loop's condition, or raise the limit",
    example: "N1 G0 X1.\nGOTO 1",
    example_config: "limits.blocks = 1000",
    fault: Some(FaultKind::RunawayLoop),
    ..Rule::BLANK
};
