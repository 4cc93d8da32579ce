//! The feed of every class of moves and the speed of every operation, and what each move allows.

use super::feeds::{self, Feed};
use super::limits::{Binding, Cap, Conditions, Expense, Limits};
use super::sites::Sites;
use super::speeds::{self, Speeds};
use super::{Mode, Stage, learn};
use crate::config::Job;
use crate::ir::{Event, Flags, Move, Op, Rate, Speed, Turn};
use crate::physics::{Cutting, Stretch, cost, stretches};
use crate::stock::Touch;
use rayon::prelude::*;

/// Why a move keeps its feed and speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Alone {
    Threading,
    Computed,
    InverseTime,
    Protected,
    Branch,
    Shared,
    NoContact,
    NoSpindle,
    ToolType,
    Material,
    AirOnly,
    OverGuess,
}

impl Alone {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Threading => "tapping and threading",
            Self::Computed => "a feed that is computed, read by a macro or set in another file",
            Self::InverseTime => "inverse time or a rotary axis",
            Self::Protected => "`(chipload: off)` or block skip",
            Self::Branch => {
                "block skip, or a variable that `setup.variables` does not give, may send the program another way"
            }
            Self::Shared => "a subprogram or feed that others use differently",
            Self::NoContact => "the tool or its contact with the stock is unknown",
            Self::NoSpindle => "the spindle's speed is unknown",
            Self::ToolType => "the tool's type is unknown, or it is not made for this move",
            Self::Material => "the material is unknown",
            Self::AirOnly => "cuts stay as they are with --air-only",
            Self::OverGuess => "already beyond a rule of thumb, on a guessed stock or tool",
        }
    }
}

/// Everything that limits a move.
pub(super) struct Rules<'a> {
    pub(super) stage: &'a Stage,
    pub(super) job: &'a Job,
    pub(super) mode: Mode,
    /// By section.
    limits: Vec<Option<Limits<'a>>>,
    /// The program's highest feed in mm/min.
    highest_feed: f64,
    /// From this op on, the machine may meet another stock than the simulated one.
    diverted: usize,
}

/// The value of a move's F word, in mm.
pub(super) fn programmed(step: &Move) -> f64 {
    match step.rate {
        Rate::MmPerMin(value) | Rate::MmPerRev(value) | Rate::InverseMin(value) => value,
        Rate::Rapid | Rate::Missing => 0.0,
    }
}

/// A move with another value for its F and S words.
pub(super) fn with(step: &Move, feed: f64, speed: f64) -> Move {
    let mut step = *step;
    if let Rate::MmPerMin(value) | Rate::MmPerRev(value) = &mut step.rate {
        *value = feed;
    }
    let (Speed::Rpm(value) | Speed::Surface(value)) = &mut step.spindle.speed;
    *value = speed;
    step
}

impl<'a> Rules<'a> {
    fn new(stage: &'a Stage, mode: Mode) -> Self {
        let (job, run) = (&stage.program.job, &stage.run);
        let cuttings = Cutting::by_section(job, &run.outcome.sections);
        let proven = (mode == Mode::Learn).then(|| learn::proven(run, &cuttings));
        let limit = |cutting: Cutting<'a>| {
            Limits::new(
                job,
                cutting,
                proven.as_ref().map(|all| all.get(&cutting.tool.number).copied().unwrap_or_default()),
            )
        };
        let feeds = run
            .ops
            .iter()
            .filter_map(Op::as_move)
            .filter(|step| !step.turns_rotary() && !step.flags.contains(Flags::SYNCHRONIZED));
        let highest_feed =
            feeds.filter_map(|step| step.feed_mm_min(step.rpm_at(0.0).max(step.rpm_at(1.0)))).fold(0.0, f64::max);
        Self {
            stage,
            job,
            mode,
            limits: cuttings.into_iter().map(|cutting| cutting.map(limit)).collect(),
            highest_feed,
            diverted: run
                .ops
                .iter()
                .position(|op| matches!(op, Op::Event { event: Event::Branch { diverts: true }, .. }))
                .unwrap_or(usize::MAX),
        }
    }

    pub(super) fn step(&self, op: usize) -> Option<&'a Move> {
        self.stage.run.ops[op].as_move()
    }

    pub(super) fn limits(&self, step: &Move) -> Option<&Limits<'a>> {
        self.limits[step.section as usize].as_ref()
    }

    /// Whether the loads rest on a guess, so that a rule of thumb should not slow a program that may well be sound.
    pub(super) fn is_guessed(&self, limits: &Limits<'_>) -> bool {
        let tool = limits.cutting.tool;
        !(self.job.stock_stated && tool.stated && tool.flutes_stated)
    }

    fn alone(&self, op: usize) -> Option<Alone> {
        let (step, run) = (self.step(op).filter(|step| !step.is_rapid())?, &self.stage.run);
        let (contacts, limits) = (run.contacts(op), self.limits(step));
        let cuts = contacts.iter().any(|contact| contact.cuts());
        let tool = limits.map(|limits| limits.cutting.tool);
        let sideways = || step.path.direction(0.5).z.abs() < 0.999;
        Some(match () {
            () if step.flags.contains(Flags::SYNCHRONIZED) || tool.is_some_and(|tool| tool.kind.cuts_threads()) => {
                Alone::Threading
            }
            () if step.flags.contains(Flags::PROTECTED) => Alone::Protected,
            () if op > self.diverted => Alone::Branch,
            () if step.feed_word.fixed
                || run.outcome.reads_feed_or_speed
                || step.flags.contains(Flags::FEED_FROM_OTHER_UNITS) =>
            {
                Alone::Computed
            }
            () if matches!(step.rate, Rate::InverseMin(_) | Rate::Missing) || step.turns_rotary() => Alone::InverseTime,
            () if step.flags.contains(Flags::CALLED) && run.outcome.unrun_callers => Alone::Shared,
            () if contacts.is_empty() || step.flags.contains(Flags::MACHINE_COORDINATES) => Alone::NoContact,
            () if step.spindle.turn == Turn::Stopped || step.mean_rpm() <= 0.0 => Alone::NoSpindle,
            () if !cuts => return None,
            () if self.mode == Mode::AirOnly => Alone::AirOnly,
            () if self.mode == Mode::Full && self.job.material.is_none() => Alone::Material,
            () if tool.is_some_and(|tool| !tool.kind_known || tool.kind.is_hole_maker() && sideways()) => {
                Alone::ToolType
            }
            () if limits.is_some_and(|limits| self.is_guessed(limits)) => {
                let (cap, feed) = (self.cap(op, speeds::programmed(step), false), programmed(step));
                return (feed > cap.value * (1.0 + 1e-9) && feed <= cap.stated * (1.0 + 1e-9))
                    .then_some(Alone::OverGuess);
            }
            () => return None,
        })
    }

    /// The highest value of a move's F word, with its S word at `speed`.
    pub(super) fn cap(&self, op: usize, speed: f64, speed_is_free: bool) -> Cap {
        let mut cap = Cap::NONE;
        self.each_cap(op, speed, speed_is_free, |_, own| cap.merge(own));
        cap
    }

    /// The same for each stretch of the move.
    #[inline]
    pub(super) fn each_cap(&self, op: usize, speed: f64, speed_is_free: bool, mut each: impl FnMut(&Stretch<'_>, Cap)) {
        let Some((original, limits)) = self.step(op).and_then(|step| Some((step, self.limits(step)?))) else { return };
        let (step, own) = (with(original, 1.0, speed), programmed(original));
        let per_revolution = matches!(step.rate, Rate::MmPerRev(_));
        let fastest_rpm = step.rpm_at(0.0).max(step.rpm_at(1.0)).max(step.rpm_at(0.5));
        let from_mm_min = if per_revolution { 1.0 / fastest_rpm } else { 1.0 };
        let (direction, dynamics) = (step.path.direction(0.5), &self.job.machine.dynamics);
        let mut machine = Cap::NONE;
        if dynamics.max_feed_mm_min.stated {
            let by_axes = (glam::DVec3::from_slice(&dynamics.rapid_mm_min) / direction.abs()).min_element();
            machine.lower(dynamics.max_feed_mm_min.value.min(by_axes), Binding::AxisFeed, true);
        } else {
            machine.lower(self.highest_feed, Binding::ProgramsOwn, false);
        }
        let descent = if self.job.is_lathe() { 0.0 } else { (-direction.z).max(0.0) };
        for stretch in stretches(&step, self.stage.run.contacts(op)) {
            let (contact, rpm) = (stretch.contact, stretch.rpm);
            let programmed_per_rev_mm = if per_revolution { own } else { own / original.rpm_at(stretch.share) };
            let conditions =
                Conditions { rpm, descent, programmed_per_rev_mm: Some(programmed_per_rev_mm), speed_is_free };
            let from_per_rev = if per_revolution { 1.0 } else { rpm };
            let mut cap = machine.times(from_mm_min);
            if contact.cuts() {
                cap.merge(limits.cap(contact, &conditions).times(from_per_rev));
            } else {
                let air = self.job.goal.air_feed_mm_min * from_mm_min;
                let (value, binding) = match contact.touch.contains(Touch::NEAR) {
                    _ if !self.job.stock_stated => (own, Binding::GuessedStock),
                    false => (air, Binding::AirFeed),
                    true if self.mode == Mode::AirOnly || self.mode == Mode::Full && self.job.material.is_none() => {
                        (own, Binding::NearStock)
                    }
                    true => (air.min(limits.safe_per_rev_mm(descent) * from_per_rev), Binding::NearStock),
                };
                // A move that cuts nothing is never made slower than it was, except to spare a finished wall.
                cap.lower(value.max(own), binding, false);
                let mut finish = Cap::NONE;
                limits.finish(contact, &conditions, &mut finish);
                cap.merge(
                    Cap { stated: f64::INFINITY, ..finish }
                        .times(from_per_rev)
                        .at_least(own.min(programmed_per_rev_mm * from_per_rev)),
                );
            }
            each(&stretch, cap);
        }
    }

    /// The time and wear of a move, and the least value of its F word that is worth running.
    pub(super) fn expense(&self, op: usize, feed: f64, speed: f64) -> (Expense, f64) {
        let Some((step, limits)) = self.step(op).and_then(|step| Some((with(step, feed, speed), self.limits(step)?)))
        else {
            return Default::default();
        };
        let edge_s = cost::edge_in_seconds(self.job, limits.cutting.tool, self.job.goal.objective);
        let (mut expense, mut least) = (Expense::default(), f64::INFINITY);
        for stretch in stretches(&step, self.stage.run.contacts(op)).filter(Stretch::is_driven) {
            expense.time_s += 60.0 * stretch.minutes();
            if stretch.contact.cuts() {
                let wear = limits
                    .cutting
                    .wear_per_minute(stretch.contact, stretch.per_rev_mm(), stretch.rpm)
                    .filter(|_| limits.proven.is_none());
                expense.wear_s += wear.unwrap_or(0.0) * stretch.minutes() * edge_s;
                least = least.min(limits.least_per_rev_mm(stretch.contact) * feed / stretch.per_rev_mm());
            }
        }
        // Wear that rests on a guessed tool is no reason to thin the programmed chip.
        let estimated =
            self.is_guessed(limits) && limits.cutting.tool.advice.taylor.is_some_and(|taylor| !taylor.stated);
        let per_rev = |step: &Move| step.feed_mm_min(step.mean_rpm()).map(|feed| feed / step.mean_rpm());
        let as_programmed =
            self.step(op).filter(|_| estimated).and_then(|own| Some(feed * per_rev(own)? / per_rev(&step)?));
        (expense, if least.is_finite() { least.max(as_programmed.unwrap_or(0.0)) } else { 0.0 })
    }
}

pub(super) struct Plan<'a> {
    pub(super) rules: Rules<'a>,
    pub(super) sites: Sites,
    pub(super) speeds: Speeds,
    /// By class; `None` where it is left alone.
    pub(super) feeds: Vec<Option<Feed>>,
    /// The program as it stands breaks a limit that the plan can reach.
    pub(super) repairs: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn of(stage: &'a Stage, mode: Mode) -> Self {
        let rules = Rules::new(stage, mode);
        let alone: Vec<Option<Alone>> =
            (0..stage.run.ops.len()).into_par_iter().with_min_len(4096).map(|op| rules.alone(op)).collect();
        let sites = Sites::of(&stage.run.ops, |op| alone[op]);
        let speeds = Speeds::choose(&rules, &sites);
        let feeds = feeds::choose(&rules, &sites, &speeds);
        let overloaded = |op: usize| {
            let step = rules.step(op).filter(|_| sites.class_of(op).is_some() && sites.alone(op).is_none());
            step.is_some_and(|step| {
                programmed(step) > rules.cap(op, speeds::programmed(step), speeds.is_free(op)).value * (1.0 + 1e-6)
            })
        };
        let repairs = speeds.repairs || (0..stage.run.ops.len()).into_par_iter().with_min_len(4096).any(overloaded);
        Self { rules, sites, speeds, feeds, repairs }
    }

    /// An op as the plan would have it.
    pub(super) fn planned(&self, op: usize) -> Option<Move> {
        let step = self.rules.step(op)?;
        let feed =
            self.sites.class_of(op).and_then(|class| self.feeds[class]).map_or(programmed(step), |feed| feed.value);
        Some(with(step, feed, self.speeds.value(op, step)))
    }

    /// False where the plan plainly cannot save the given share, which spares writing and proving it.
    pub(super) fn is_worth_trying(&self, share: f64) -> bool {
        let run = &self.rules.stage.run;
        let saving = |op: usize| {
            let (feed, step) = (self.feeds[self.sites.class_of(op)?]?, self.rules.step(op)?);
            Some(run.seconds[op] * (1.0 - programmed(step) / feed.value))
        };
        let slows_for_wear = self.feeds.iter().flatten().any(|feed| feed.cap.binding == Binding::Wear);
        let most_s: f64 = (0..run.ops.len()).filter_map(saving).filter(|&seconds| seconds > 0.0).sum();
        self.repairs || self.speeds.changes || slows_for_wear || most_s > share * run.tally().time.total_s
    }

    pub(super) fn bindings(&self) -> Vec<Option<Binding>> {
        let binding =
            |op: usize| Some(self.feeds[self.sites.class_of(op)?].map_or(Binding::LeftAlone, |feed| feed.cap.binding));
        (0..self.sites.of_op.len()).map(binding).collect()
    }
}
