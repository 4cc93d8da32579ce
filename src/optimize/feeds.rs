//! The feed of each class: the highest that all of its moves allow, then evened out so that few F words are needed.

use super::limits::{Binding, Cap, Expense};
use super::plan::{Rules, programmed, with};
use super::rounding;
use super::sites::Sites;
use super::speeds::Speeds;
use crate::ir::{Flags, Move, Op, Rate};
use crate::motion::seconds_by_op;
use rayon::prelude::*;

/// What an added F word has to save: this much time, and this share of the time of the moves that it governs.
const WORD_S: f64 = 0.01;
const WORD_SHARE: f64 = 0.004;
/// A programmed feed that is this close below its limit stays.
const KEEP_WITHIN: f64 = 0.992;

#[derive(Clone, Copy, Debug)]
pub(super) struct Feed {
    /// In mm per minute or per revolution.
    pub(super) value: f64,
    pub(super) cap: Cap,
}

pub(super) fn choose(rules: &Rules<'_>, sites: &Sites, speeds: &Speeds) -> Vec<Option<Feed>> {
    let classes = (0..sites.classes()).into_par_iter().with_min_len(1024);
    let mut feeds: Vec<Option<Feed>> = classes
        .map(|class| sites.class_alone[class].is_none().then(|| best(rules, sites.members(class), speeds))?)
        .collect();
    slow_approaches(rules, sites, &mut feeds);
    even_out(rules, sites, speeds, &mut feeds);
    for (class, feed) in feeds.iter_mut().enumerate() {
        if let Some((feed, first)) = feed.as_mut().zip(rules.step(sites.members(class)[0] as usize)) {
            let close = (KEEP_WITHIN..=1.0 + 1e-9).contains(&(programmed(first) / feed.value));
            feed.value = if close { programmed(first) } else { rounding::feed(first, feed.value) };
        }
    }
    feeds
}

fn best(rules: &Rules<'_>, ops: &[u32], speeds: &Speeds) -> Option<Feed> {
    let moves = || {
        ops.iter().filter_map(|&op| rules.step(op as usize).map(|step| (op as usize, speeds.value(op as usize, step))))
    };
    let mut cap = Cap::NONE;
    moves().for_each(|(op, speed)| cap.merge(rules.cap(op, speed, speeds.is_free(op))));
    let wear_power = rules.limits(rules.step(*ops.first()? as usize)?)?.wear_power();
    if wear_power > 1.0 {
        let (mut sum, mut least) = (Expense::default(), 0.0_f64);
        for (expense, own_least) in moves().map(|(op, speed)| rules.expense(op, cap.value, speed)) {
            (sum.time_s, sum.wear_s, least) =
                (sum.time_s + expense.time_s, sum.wear_s + expense.wear_s, least.max(own_least));
        }
        let share = sum.cheapest(wear_power, least / cap.value).0;
        if share < 1.0 {
            cap.lower(cap.value * share, Binding::Wear, false);
        }
    }
    cap.value.is_finite().then_some(Feed { value: cap.value, cap })
}

/// The stock may be larger than stated, so the last stretch before a cut is taken no faster than the cut, or than it
/// was programmed.
fn slow_approaches(rules: &Rules<'_>, sites: &Sites, feeds: &mut [Option<Feed>]) {
    let run = &rules.stage.run;
    // The next cut's move, feed and limit, and the path from here to it.
    let mut ahead: Option<(&Move, f64, Binding, f64)> = None;
    for (op, step) in run.ops.iter().enumerate().rev().filter_map(|(number, op)| Some((number, op.as_move()?))) {
        let Some(class) = sites.class_of(op) else {
            ahead = None;
            continue;
        };
        let contacts = run.contacts(op);
        let air_mm: f64 =
            contacts.iter().take_while(|contact| !contact.cuts()).map(|contact| f64::from(contact.length_mm)).sum();
        if contacts.iter().any(|contact| contact.cuts()) {
            let own = (programmed(step), Binding::NearStock);
            let (feed, binding) = feeds[class].map_or(own, |feed| (feed.value, feed.cap.binding));
            ahead = Some((step, feed, binding, air_mm));
        } else if let Some((cut, cut_feed, cut_binding, distance_mm)) = &mut ahead {
            if let Some(feed) = feeds[class].as_mut().filter(|_| *distance_mm < rules.job.goal.clearance_mm) {
                // It is the cut's own limit that holds the approach back, and that easing would speed it up.
                let binding = if *cut_feed > programmed(step) { *cut_binding } else { Binding::NearStock };
                let most = if same_units(cut, step) { cut_feed.max(programmed(step)) } else { programmed(step) };
                feed.cap.lower(most, binding, false);
                feed.value = feed.value.min(most);
            }
            *distance_mm += air_mm;
        }
    }
}

fn same_units(a: &Move, b: &Move) -> bool {
    matches!(a.rate, Rate::MmPerRev(_)) == matches!(b.rate, Rate::MmPerRev(_))
        && a.flags & Flags::INCH == b.flags & Flags::INCH
}

/// Consecutive stretches that share the lowest of their feeds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shared {
    pub(super) feed: f64,
    /// The time at a feed of 1, and the time that the stretches take each at its own feed.
    pub(super) work_s: f64,
    pub(super) best_s: f64,
}

impl Shared {
    /// Takes in the next stretch, unless that loses more than `allowance_s` and a small share in all.
    pub(super) fn absorb(&mut self, next: Self, allowance_s: f64) -> bool {
        let joined = Self {
            feed: self.feed.min(next.feed),
            work_s: self.work_s + next.work_s,
            best_s: self.best_s + next.best_s,
        };
        let fits = joined.work_s / joined.feed <= joined.best_s * (1.0 + WORD_SHARE) + allowance_s;
        if fits {
            *self = joined;
        }
        fits
    }
}

/// Runs the planner with every move at its highest feed. Where the machine would not reach a feed, or hardly gain by
/// it, the move shares the feed of its neighbours.
fn even_out(rules: &Rules<'_>, sites: &Sites, speeds: &Speeds, feeds: &mut [Option<Feed>]) {
    let ops = &rules.stage.run.ops;
    let at_best = |op: usize, step: &Move| {
        with(
            step,
            sites.class_of(op).and_then(|class| feeds[class]).map_or(programmed(step), |feed| feed.value),
            speeds.value(op, step),
        )
    };
    let seconds = seconds_by_op(ops, &rules.job.machine.dynamics, |number, op| {
        op.as_move().map_or(*op, |step| Op::Move(at_best(number, step)))
    });
    // Classes are numbered in running order, and one that is a single block run once follows the one before it.
    let mut open: Option<(usize, Shared, &Move)> = None;
    for class in 0..=sites.classes() {
        let members = if class < sites.classes() { sites.members(class) } else { &[] };
        let site = members.first().map(|&op| sites.of_op[op as usize]);
        let simple = site.is_some_and(|site| {
            !sites.all[site as usize].runs_again && members.iter().all(|&op| sites.of_op[op as usize] == site)
        });
        let first = members.first().and_then(|&op| rules.step(op as usize)).filter(|_| simple);
        let next = first.zip(feeds.get(class).copied().flatten()).map(|(first, feed)| {
            let work = |&op: &u32| {
                rules
                    .step(op as usize)
                    .map(|step| with(step, 1.0, speeds.value(op as usize, step)))
                    .and_then(|step| Some(60.0 * step.path.length() / step.feed_mm_min(step.mean_rpm())?))
            };
            let work_s: f64 = members.iter().filter_map(work).sum();
            (
                class,
                Shared {
                    feed: feed.value,
                    work_s,
                    best_s: members.iter().map(|&op| seconds[op as usize]).sum::<f64>().max(work_s / feed.value),
                },
                first,
            )
        });
        let continues = open.as_mut().zip(next).is_some_and(|((_, shared, last), (_, next, first))| {
            !first.flags.contains(Flags::FRESH_FEED) && same_units(last, first) && shared.absorb(next, WORD_S)
        });
        if !continues && let Some((start, shared, _)) = std::mem::replace(&mut open, next) {
            feeds[start..class].iter_mut().flatten().for_each(|feed| feed.value = shared.feed);
        }
    }
}
