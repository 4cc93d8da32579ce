//! One spindle speed for each S word, or for each operation under it where a word can be added out of the cut.

use super::limits::{Binding, Cap, Expense};
use super::plan::Rules;
use super::sites::Sites;
use super::{Mode, rounding};
use crate::ir::{Event, Flags, Move, Op, Speed, Turn, WordRef};
use crate::physics::{speed_m_min, stretches};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// The search looks at this many classes of a group, and at this many moves of a class.
const CLASSES_TRIED: usize = 1500;
const MOVES_TRIED: usize = 400;
/// A speed that is there already stays unless another is this much better.
const KEEP_WITHIN: f64 = 1.002;
const NO_GROUP: u32 = u32::MAX;

/// The value of a move's S word, in rpm or m/min.
pub(super) fn programmed(step: &Move) -> f64 {
    let (Speed::Rpm(value) | Speed::Surface(value)) = step.spindle.speed;
    value
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    pub(super) first_op: u32,
    pub(super) word: WordRef,
    /// The group starts at a rapid that would take a new word, and not at `word`.
    pub(super) added: bool,
    pub(super) value: f64,
    pinned: bool,
    /// The spindle runs up from rest for it.
    starts: bool,
    /// What holds the speed down, and the seconds that a tenth more would save.
    pub(super) held_by: Option<(Binding, f64)>,
    feeds: Vec<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Speeds {
    pub(super) groups: Vec<Group>,
    of_op: Vec<u32>,
    pub(super) changes: bool,
    /// Some speed is above its limit as it stands.
    pub(super) repairs: bool,
}

/// The argument between two bounds at which a function is least. It is convex in the logarithm but for the steps
/// that minimum feeds put in it, so a coarse scan comes before the golden-section search.
pub(super) fn least_of(low: f64, high: f64, cost: impl Fn(f64) -> f64) -> f64 {
    const SCAN: u32 = 8;
    const GOLDEN: f64 = 0.618_033_988_749_895;
    if high <= low * 1.001 {
        return high;
    }
    let at = |share: f64| low * (high / low).powf(share);
    let scanned = (0..=SCAN).map(|step| f64::from(step) / f64::from(SCAN)).map(|share| (cost(at(share)), share));
    let best = scanned.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 1.0));
    let (mut a, mut b) = ((best.1 - 1.0 / f64::from(SCAN)).max(0.0), (best.1 + 1.0 / f64::from(SCAN)).min(1.0));
    let mut inner = [b - GOLDEN * (b - a), a + GOLDEN * (b - a)].map(|share| (cost(at(share)), share));
    for _ in 0..16 {
        let keeps_lower = inner[0].0 < inner[1].0;
        (a, b) = if keeps_lower { (a, inner[1].1) } else { (inner[0].1, b) };
        let share = if keeps_lower { b - GOLDEN * (b - a) } else { a + GOLDEN * (b - a) };
        inner = if keeps_lower { [(cost(at(share)), share), inner[0]] } else { [inner[1], (cost(at(share)), share)] };
    }
    at([best, inner[0], inner[1]].into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1.0, |(_, share)| share))
        .clamp(low, high)
}

/// A factor on the cost of a cut whose highest feed is below its least, given their ratio. It makes the search lower
/// the speed where that is what lets the feed back into its range.
pub(super) fn shortfall_penalty(least_over_highest: f64) -> f64 {
    1.0 + 30.0 * least_over_highest.max(1.0).ln()
}

impl Speeds {
    pub(super) fn value(&self, op: usize, step: &Move) -> f64 {
        self.groups
            .get(self.of_op[op] as usize)
            .filter(|group| !group.pinned)
            .map_or(programmed(step), |group| group.value)
    }

    pub(super) fn is_free(&self, op: usize) -> bool {
        self.groups.get(self.of_op[op] as usize).is_some_and(|group| !group.pinned)
    }

    pub(super) fn choose(rules: &Rules<'_>, sites: &Sites) -> Self {
        let mut speeds = Self::gather(rules, sites);
        let moves =
            || rules.stage.run.ops.iter().filter_map(Op::as_move).filter(|step| step.spindle.turn != Turn::Stopped);
        let highest = |surface: bool| {
            moves()
                .filter(|step| matches!(step.spindle.speed, Speed::Surface(_)) == surface)
                .map(programmed)
                .fold(0.0, f64::max)
        };
        let highest =
            if rules.job.machine.max_rpm.stated { [f64::INFINITY; 2] } else { [highest(false), highest(true)] };
        for index in 0..speeds.groups.len() {
            let before = index.checked_sub(1).map(|before| speeds.groups[before].value);
            let group = &mut speeds.groups[index];
            let Some(search) = Search::new(rules, sites, group, highest).filter(|_| !group.pinned) else {
                group.pinned = true;
                continue;
            };
            let own = group.value;
            let (value, held_by) = search.best([before.filter(|_| group.added), Some(own)]);
            speeds.repairs |= own > search.most * (1.0 + 1e-6);
            speeds.changes |= value != own;
            (group.value, group.held_by) = (value, held_by);
        }
        speeds
    }

    fn gather(rules: &Rules<'_>, sites: &Sites) -> Self {
        let (run, mut speeds) = (&rules.stage.run, Self::default());
        let mut by_word: HashMap<WordRef, u32> = HashMap::new();
        let repeated = repeated_words(&run.ops);
        let (mut current, mut last, mut last_feed_section, mut stopped) =
            (NO_GROUP, None::<(usize, &Move)>, None, true);
        // Where the spindle was first started since the last move.
        let mut started: Option<crate::ir::Site> = None;
        for (number, op) in run.ops.iter().enumerate() {
            speeds.of_op.push(NO_GROUP);
            let step = match op {
                Op::Move(step) => step,
                Op::Event { event, site, .. } => {
                    if matches!(event, Event::Spindle { spindle, .. } if spindle.turn != Turn::Stopped) {
                        started.get_or_insert(*site);
                    }
                    stopped |= matches!(event, Event::Spindle { spindle, .. } if spindle.turn == Turn::Stopped);
                    speeds
                        .groups
                        .get_mut(current as usize)
                        .into_iter()
                        .for_each(|group| group.pinned |= matches!(event, Event::Branch { .. }));
                    continue;
                }
            };
            let new_word = last.is_none_or(|(_, last)| last.speed_word != step.speed_word);
            // A mill's next tool must not be started at a speed that was chosen for the last one.
            let inherits = started.take().is_some_and(|site| !new_word || step.speed_word.offset >= site.span.end);
            if let Some(group) = speeds.groups.get_mut(current as usize).filter(|_| inherits && !rules.job.is_lathe()) {
                let tool = |step: &Move| run.outcome.sections[step.section as usize].tool;
                let fed_with = group.feeds.last().and_then(|&op| rules.step(op as usize)).map(tool);
                group.pinned |= fed_with.is_some_and(|own| own != tool(step));
            }
            let plain_rapid = step.is_rapid()
                && step.site.file == 0
                && !step.flags.intersects(
                    Flags::CYCLE | Flags::PROTECTED | Flags::NO_NEW_WORDS | Flags::MACHINE_COORDINATES | Flags::CALLED,
                );
            // The rapid that leaves the last cut starts in the work, so the word goes on the one after it.
            let clear = plain_rapid
                && last.is_some_and(|(_, last)| last.is_rapid() && last.site != step.site)
                && step.spindle.turn != Turn::Stopped;
            let added = !new_word
                && clear
                && last_feed_section.is_some_and(|section| section != step.section)
                && !repeated.contains(&step.speed_word);
            if new_word || added {
                let (fresh, previous) = (speeds.groups.len() as u32, current);
                current = if added { fresh } else { *by_word.entry(step.speed_word).or_insert(fresh) };
                if current == fresh {
                    let pinned = step.speed_word.fixed || rules.mode != Mode::Full || run.outcome.reads_feed_or_speed;
                    speeds.groups.push(Group {
                        first_op: number as u32,
                        word: step.speed_word,
                        added,
                        value: programmed(step),
                        pinned,
                        starts: false,
                        held_by: None,
                        feeds: Vec::new(),
                    });
                }
                let in_the_cut = last.is_some_and(|(op, last)| {
                    !last.is_rapid()
                        && !step.is_rapid()
                        && !stopped
                        && run.contacts(op).last().is_none_or(|end| end.cuts())
                });
                [previous, current]
                    .into_iter()
                    .filter(|_| in_the_cut)
                    .for_each(|group| speeds.groups[group as usize].pinned = true);
                last_feed_section = None;
            }
            let group = &mut speeds.groups[current as usize];
            group.pinned |= step.flags.contains(Flags::SPEED_PINNED) || programmed(step) != group.value;
            if !step.is_rapid() {
                group.pinned |= sites.alone(number).is_some();
                group.starts |= std::mem::take(&mut stopped);
                group.feeds.push(number as u32);
                last_feed_section = Some(step.section);
            }
            (speeds.of_op[number], last) = (current, Some((number, step)));
        }
        speeds
    }
}

/// The S words under which some block runs more than once, outside a lathe's profiles.
fn repeated_words(ops: &[Op]) -> HashSet<WordRef> {
    let mut furthest = 0;
    let own =
        ops.iter().filter_map(Op::as_move).filter(|step| !step.flags.intersects(Flags::NO_NEW_WORDS | Flags::CALLED));
    let again = own.filter(|step| {
        furthest = step.site.span.start.max(furthest);
        step.site.span.start < furthest
    });
    again.map(|step| step.speed_word).collect()
}

struct Search<'a> {
    rules: &'a Rules<'a>,
    /// Moves that share a feed, and how many such sets each stands for.
    sample: Vec<(Vec<u32>, f64)>,
    least: f64,
    most: f64,
    most_by: Binding,
    unit: f64,
    /// Seconds of running up and down for each unit of speed.
    ramp_s: f64,
}

impl<'a> Search<'a> {
    /// `None` for a group that cuts nothing, or whose speed rests on too much guesswork to move.
    fn new(rules: &'a Rules<'a>, sites: &Sites, group: &Group, highest: [f64; 2]) -> Option<Self> {
        let (first, machine) = (rules.step(*group.feeds.first()? as usize)?, &rules.job.machine);
        let surface = matches!(first.spindle.speed, Speed::Surface(_));
        let mut most = Cap::NONE;
        most.lower(highest[usize::from(surface)], Binding::ProgramsOwn, false);
        if !surface {
            most.lower(
                machine.rpm_ceiling().min(f64::from(first.spindle.clamp_rpm).max(group.value)),
                Binding::Rpm,
                true,
            );
        }
        let bounds_of = |&op: &u32| {
            let (step, mut most, mut least) = (rules.step(op as usize)?, Cap::NONE, f64::INFINITY);
            let limits = rules.limits(step)?;
            for stretch in
                stretches(step, rules.stage.run.contacts(op as usize)).filter(|stretch| stretch.contact.cuts())
            {
                // The cutting speed for each unit of S, were there no clamp.
                let rpm = if surface {
                    1.0 / speed_m_min(step.path.point(stretch.share).x.abs().max(1e-6), 1.0)
                } else {
                    1.0
                };
                let per_unit = speed_m_min(f64::from(stretch.contact.radius_mm), rpm);
                let (top, by) = limits.top_speed_m_min(stretch.contact);
                if !surface
                    || speed_m_min(f64::from(stretch.contact.radius_mm), f64::from(step.spindle.limit_rpm)) > top.value
                {
                    most.lower(top.value / per_unit, by, top.stated);
                }
                least = least.min(
                    limits.cutting.tool.advice.speed_m_min[0].value
                        / if surface { per_unit.min(1.2) } else { per_unit },
                );
            }
            Some((most, least))
        };
        let merged = |(mut most, least): (Cap, f64), other: (Cap, f64)| {
            most.merge(other.0);
            (most, least.min(other.1))
        };
        let by_chunk: Vec<(Cap, f64)> = group
            .feeds
            .par_chunks(4096)
            .map(|ops| ops.iter().filter_map(bounds_of).fold((Cap::NONE, f64::INFINITY), merged))
            .collect();
        let (mut most, least) = by_chunk.into_iter().fold((most, f64::INFINITY), merged);
        let tools = || group.feeds.iter().filter_map(|&op| rules.limits(rules.step(op as usize)?));
        if !least.is_finite()
            || tools().any(|limits| rules.is_guessed(limits)) && group.value > most.value && group.value <= most.stated
        {
            return None;
        }
        // Carbide's speeds would burn a tool that is in fact of steel.
        if tools()
            .any(|limits| !limits.cutting.tool.material_known && !limits.cutting.tool.advice.speed_m_min[1].stated)
        {
            most.lower(group.value, Binding::SpeedRange, false);
        }
        most.lower(group.value.max(machine.max_rpm.value), Binding::Rpm, false);
        let mut classes = group.feeds.clone();
        classes.sort_by_key(|&op| sites.class_of(op as usize));
        let classes: Vec<&[u32]> =
            classes.chunk_by(|&a, &b| sites.class_of(a as usize) == sites.class_of(b as usize)).collect();
        let stride = classes.len().div_ceil(CLASSES_TRIED) | 1;
        let thinned = |ops: &&[u32]| {
            let inner = ops.len().div_ceil(MOVES_TRIED) | 1;
            (ops.iter().copied().step_by(inner).collect(), (stride * inner) as f64)
        };
        let least = least.max(if surface { 0.0 } else { machine.min_rpm }).max(most.value / 100.0).min(most.value);
        let ramp_s = if group.starts && !surface { 2.0 / machine.dynamics.spindle_accel_rpm_s } else { 0.0 };
        Some(Self {
            rules,
            sample: classes.iter().step_by(stride).map(thinned).collect(),
            least,
            most: most.value,
            most_by: most.binding,
            unit: rounding::speed_unit(first),
            ramp_s,
        })
    }

    fn cost_s(&self, speed: f64) -> f64 {
        let of_class = |(ops, weight): &(Vec<u32>, f64)| {
            let feed =
                ops.iter().map(|&op| self.rules.cap(op as usize, speed, true).value).fold(f64::INFINITY, f64::min);
            let (mut sum, mut least) = (Expense::default(), 0.0_f64);
            for (expense, own_least) in ops.iter().map(|&op| self.rules.expense(op as usize, feed, speed)) {
                (sum.time_s, sum.wear_s, least) =
                    (sum.time_s + expense.time_s, sum.wear_s + expense.wear_s, least.max(own_least));
            }
            let wear_power = self
                .rules
                .step(ops[0] as usize)
                .and_then(|step| self.rules.limits(step))
                .map_or(0.0, |limits| limits.wear_power());
            weight * sum.cheapest(wear_power, least / feed).1 * shortfall_penalty(least / feed)
        };
        self.sample.iter().map(of_class).sum::<f64>() + self.ramp_s * speed
    }

    /// The best speed that can be written. Those `in_place` need no new word, and are preferred in their order.
    fn best(&self, in_place: [Option<f64>; 2]) -> (f64, Option<(Binding, f64)>) {
        let wanted = least_of(self.least, self.most, |speed| self.cost_s(speed));
        let allowed = |speed: &f64| *speed <= self.most * (1.0 + 1e-9) && *speed >= self.least * (1.0 - 1e-9);
        let written = rounding::speeds(wanted, self.unit);
        let costs: Vec<(f64, f64)> = in_place
            .into_iter()
            .flatten()
            .chain(written)
            .filter(allowed)
            .map(|speed| (speed, self.cost_s(speed)))
            .collect();
        let lowest = costs.iter().map(|(_, cost)| *cost).fold(f64::INFINITY, f64::min);
        // A flat optimum leaves a wide band within the tolerance, so a speed in place must also be near the best.
        let good = |(speed, cost): &&(f64, f64)| {
            *cost <= lowest * KEEP_WITHIN && (speed / wanted - 1.0).abs() < 0.012 || *cost == lowest
        };
        let value = costs.iter().find(good).map_or(written[2], |(speed, _)| *speed);
        (
            value,
            (wanted > self.most * 0.995)
                .then(|| (self.most_by, (self.cost_s(wanted) - self.cost_s(wanted * 1.1)).max(0.0))),
        )
    }
}
