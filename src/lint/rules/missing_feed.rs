use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "missing-feed",
    group: "state",
    summary: "A feed move with no feed.",
    why: "The control alarms or waits for ever. A change of feed mode cancels F, G93 needs it in every block, \
        and a feed per revolution needs a spindle speed.",
    advice: "add an F word",
    example: "G1 X20.",
    fault: Some(FaultKind::MissingFeed),
    ..Rule::BLANK
};
