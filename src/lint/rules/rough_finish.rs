use crate::config::Level;
use crate::lint::findings::{Detail, Findings};
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "rough-finish",
    group: "cut",
    summary: "A surface left on the part that is rougher than `max_ra`.",
    why: "Only feed marks on surfaces that no later cut removes count. The cusps between a ball's passes do \
        not, as no feed changes them.",
    advice: "lower the feed, or use a larger nose radius",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG1 X110. F2400.",
    example_config: "optimize.max_ra = 0.8",
    cut: Some(check),
    mendable: true,
    lacks: |scene| {
        scene.lacks_stock().or(scene
            .job
            .tools
            .values()
            .all(|tool| scene.job.max_ra_um(tool).is_none())
            .then_some("`max_ra`"))
    },
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let Some(most) = cut.job.max_ra_um(cut.cutting.tool).filter(|_| cut.loads.is_some()) else { return };
    let Some(ra) = cut.cutting.finish(cut.stretch.contact).map(|finish| finish.ra_um(cut.stretch.per_rev_mm())) else {
        return;
    };
    if ra > most * 1.001 {
        cut.report(out, Level::Warning, Basis::Chip, ra, || {
            Detail::new(format!("this leaves Ra {} µm, {} µm allowed", figure(ra), figure(most)))
                .because_of(cut.step.feed_word, "the feed is set here")
        });
    }
}
