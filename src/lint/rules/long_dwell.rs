use crate::config::Level;
use crate::ir::{Event, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "long-dwell",
    group: "state",
    summary: "A dwell of more than a minute.",
    why: "P counts milliseconds on a Fanuc and seconds on LinuxCNC, so a long dwell is mostly a program from \
        another control.",
    advice: "check the unit of P, or raise `lint.long_dwell`",
    example: "G4 X250.",
    watch: Some(|| Box::new(Each(check))),
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
    if let Op::Event { event: Event::Dwell { seconds }, .. } = *op
        && seconds > scene.job.lint.number("long_dwell").unwrap_or(60.0)
    {
        out.add(op, number, Level::Warning, seconds, || Detail::new(format!("this dwell lasts {} s", figure(seconds))));
    }
}
