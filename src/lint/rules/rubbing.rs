use crate::config::Level;
use crate::lint::findings::{Detail, Findings};
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "rubbing",
    group: "cut",
    summary: "A chip too thin for the edge to bite.",
    why: "An edge that rubs heats up, wears fast and hardens stainless steel. Only a cut that is thin all \
        along a move of some length is reported.",
    advice: "raise the feed, or lower the speed",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG1 X110. F6.",
    cut: Some(check),
    mendable: true,
    lacks: |scene| scene.lacks_loads(),
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let (tool, contact) = (cut.cutting.tool, cut.stretch.contact);
    let least = tool.advice.min_chip_mm;
    let Some(loads) = cut.loads.filter(|loads| loads.chip_mm < least.value && (least.stated || cut.job.stock_stated))
    else {
        return;
    };
    // A skim or the edge of a cut is thin at any feed, and no fault of the program.
    let thin_feed = cut.stretch.per_rev_mm() / cut.cutting.teeth() < 3.0 * least.value;
    if thin_feed
        && f64::from(contact.length_mm) > tool.radius_mm().max(1.0)
        && cut.contacts.iter().all(|other| other.chip <= contact.chip * 1.05)
    {
        cut.report(out, Level::Warning, Basis::Chip, least.value / loads.chip_mm, || {
            let message = format!(
                "the chip is {} mm thick, and the edge needs {} mm",
                figure(loads.chip_mm),
                figure(least.value)
            );
            Detail::new(message).because_of(cut.step.feed_word, "the feed is set here")
        });
    }
}
