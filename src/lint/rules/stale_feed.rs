use crate::config::Level;
use crate::ir::{Flags, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};

pub(super) const RULE: Rule = Rule {
    name: "stale-feed",
    group: "state",
    summary: "A feed carried across a change of units.",
    why: "Some controls keep the number and others the speed, and the two differ by a factor of 25.4. \
        chipload keeps the speed.",
    advice: "give F again after G20 or G21",
    example: "F300.\nG20\nG1 X-1.",
    watch: Some(|| Box::new(Each(check))),
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, _: &Scene<'_>, out: &mut Findings<'_>) {
    if let Some(step) = op.as_move().filter(|step| step.flags.contains(Flags::FEED_FROM_OTHER_UNITS)) {
        let detail = || {
            Detail::new("this move's feed was given in other units").because_of(step.feed_word, "the feed is set here")
        };
        out.add(op, number, Level::Warning, 0.0, detail);
    }
}
