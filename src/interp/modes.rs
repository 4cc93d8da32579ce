//! Modal state, and the codes that set it.

use super::codes::{Action, Code, FeedMode, Motion, PathMode};
use super::dialect::{DwellUnit, Traits};
use super::words::Argument;
use super::{Interpreter, Step, refuse};
use crate::config::{Dialect, Job};
use crate::ir::{Blend, Event, FaultKind, Plane, Rate, Speed, Spindle, Turn, WordRef};

#[derive(Clone, Copy, Debug)]
pub(super) struct Feed {
    /// In mm per minute or revolution, or the inverse of minutes.
    pub(super) value: f64,
    pub(super) word: WordRef,
    pub(super) read_in_inch: bool,
    /// No feed move has used it yet.
    pub(super) fresh: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Compensation {
    /// 1 left, -1 right.
    pub(super) side: f64,
    /// Where the program itself gives it.
    pub(super) radius_mm: Option<f64>,
    pub(super) register: Option<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Modes {
    pub(super) motion: Option<Motion>,
    pub(super) plane: Plane,
    pub(super) inch: bool,
    pub(super) incremental: bool,
    pub(super) absolute_centers: bool,
    pub(super) diameter: bool,
    /// The radius in mm and the angle in degrees last given under G16.
    pub(super) polar: Option<[f64; 2]>,
    pub(super) feed_mode: FeedMode,
    pub(super) feed: Option<Feed>,
    /// The lack of a feed has been reported.
    pub(super) feed_missed: bool,
    pub(super) spindle: Spindle,
    pub(super) speed_word: WordRef,
    pub(super) speed_pinned: bool,
    /// What G96 without an S goes back to.
    pub(super) last_surface_speed: Option<(f64, WordRef)>,
    pub(super) blend: Blend,
    pub(super) compensation: Option<Compensation>,
    pub(super) length_offset: bool,
    pub(super) return_to_start: bool,
    pub(super) tool: Option<u32>,
    pub(super) next_tool: Option<u32>,
    /// A lathe's driven tool or C axis is at work.
    pub(super) live_tool: bool,
    pub(super) suspended: Option<&'static str>,
}

impl Modes {
    pub(super) fn new(job: &Job, traits: &Traits) -> Self {
        let control = &job.machine.control;
        let turning = job.is_lathe() && !traits.mill_like_lathe;
        let per_revolution = control.starts_per_revolution.unwrap_or(turning && !traits.ngc);
        Self {
            motion: (control.dialect != Dialect::LinuxCnc || !control.dialect_stated).then_some(Motion::Rapid),
            plane: if job.is_lathe() { Plane::Zx } else { Plane::Xy },
            inch: control.starts_in_inch,
            incremental: false,
            absolute_centers: control.absolute_centers,
            diameter: turning,
            polar: None,
            feed_mode: if per_revolution { FeedMode::PerRevolution } else { FeedMode::PerMinute },
            feed: None,
            feed_missed: false,
            spindle: Spindle {
                speed: Speed::Rpm(0.0),
                limit_rpm: f32::INFINITY,
                clamp_rpm: f32::INFINITY,
                turn: Turn::Stopped,
            },
            speed_word: WordRef::NONE,
            speed_pinned: false,
            last_surface_speed: None,
            blend: Blend::Continuous { tolerance_mm: 0.0, merge_mm: 0.0 },
            compensation: None,
            length_offset: false,
            return_to_start: !traits.ngc || control.dialect == Dialect::Mach3,
            tool: job.setup.tool,
            next_tool: None,
            live_tool: false,
            suspended: None,
        }
    }
}

impl Interpreter<'_> {
    /// Applies the codes that decide how the rest of the block is read, and its F and S.
    pub(super) fn set_modes(&mut self) -> Step {
        let was_inch = self.modes.inch;
        for index in 0..self.words.codes.len() {
            match self.words.codes[index] {
                Code::Plane(plane) => self.modes.plane = plane,
                Code::Inch(inch) => self.modes.inch = inch,
                Code::Incremental(incremental) => self.modes.incremental = incremental,
                Code::AbsoluteCenters(absolute) => self.modes.absolute_centers = absolute,
                Code::Diameter(diameter) => self.modes.diameter = diameter,
                Code::Polar(on) => self.modes.polar = on.then(|| self.modes.polar.unwrap_or_default()),
                Code::ReturnToStart(start) => self.modes.return_to_start = start,
                Code::Feed(mode) if mode != self.modes.feed_mode => {
                    (self.modes.feed_mode, self.modes.feed) = (mode, None)
                }
                Code::CancelCycle => self.cancel_holes(),
                Code::CancelMacro => self.calls.modal = None,
                Code::Resume => self.modes.suspended = None,
                _ => {}
            }
        }
        if let Some(&Code::PathMode(mode)) = self.words.codes.iter().find(|code| matches!(code, Code::PathMode(_))) {
            let [tolerance, merge] = [b'P', b'Q'].map(|letter| {
                self.words
                    .value(letter)
                    .filter(|_| self.traits.ngc)
                    .map(|value| (value * self.unit_mm()).max(0.0) as f32)
            });
            self.modes.blend = match mode {
                PathMode::Stop => Blend::Stop,
                PathMode::ExactPath => Blend::ExactPath,
                PathMode::Continuous => Blend::Continuous {
                    tolerance_mm: tolerance.unwrap_or(0.0),
                    merge_mm: merge.or(tolerance).unwrap_or(0.0),
                },
            };
        }
        if self.words.action != Some(Action::Dwell) || self.traits.ngc {
            self.read_feed(self.traits.feed_before_units.then_some(was_inch));
        }
        self.read_speed()
    }

    /// Reads an F word, in the current units unless others are given.
    #[inline]
    pub(super) fn read_feed(&mut self, inch: Option<bool>) {
        let Some(word) = self.words.get(b'F') else {
            if self.modes.feed_mode == FeedMode::InverseTime {
                self.modes.feed = None;
            }
            return;
        };
        let inch = inch.unwrap_or(self.modes.inch);
        let unit_mm = if inch && self.modes.feed_mode != FeedMode::InverseTime { crate::ir::MM_PER_INCH } else { 1.0 };
        self.modes.feed =
            Some(Feed { value: word.value * unit_mm, word: self.word_ref(word), read_in_inch: inch, fresh: true });
        self.modes.feed_missed = false;
        if !word.has_point && self.traits.has_increments {
            self.pointless_feed(word);
        }
    }

    #[cold]
    fn pointless_feed(&mut self, word: Argument) {
        if self.modes.feed_mode == FeedMode::PerRevolution && word.value >= 10.0 {
            let message = format!(
                "F{0} has no decimal point and is read as {0} per revolution; controls differ here",
                word.value
            );
            self.note(FaultKind::MissingDecimal, Some(word.span), false, message);
        } else if self.control.dialect == Dialect::Haas && !std::mem::replace(&mut self.progress.said_whole_feeds, true)
        {
            self.assume(
                "F without a decimal point is read as a whole number, which takes Setting 77 on a Haas.".into(),
            );
        }
    }

    pub(super) fn word_ref(&self, word: Argument) -> WordRef {
        let length = word.span.range().len();
        let fixed = word.computed || self.file != 0 || self.progress.protected || length > 255;
        WordRef { offset: word.span.start, length: length.min(255) as u8, file: self.file, fixed }
    }

    /// The rate of a feed move. One with no feed is reported once, and makes the totals partial.
    #[inline]
    pub(super) fn feed_rate(&mut self) -> Rate {
        let value = self.modes.feed.map_or(0.0, |feed| feed.value);
        match self.modes.feed_mode {
            _ if value < 1e-7 => {
                self.missing_feed(if self.modes.feed.is_some() { "the feed is zero" } else { "no F word is in force" })
            }
            FeedMode::PerMinute => Rate::MmPerMin(value),
            FeedMode::InverseTime => Rate::InverseMin(value),
            FeedMode::PerRevolution => self.per_revolution(value),
        }
    }

    pub(super) fn per_revolution(&mut self, feed_mm: f64) -> Rate {
        if self.modes.spindle.set_rpm(1000.0) < 1e-3 {
            return self.missing_feed("the feed is per revolution, and the spindle has no speed");
        }
        if feed_mm < 1e-7 { self.missing_feed("the lead is zero") } else { Rate::MmPerRev(feed_mm) }
    }

    #[cold]
    fn missing_feed(&mut self, why: &str) -> Rate {
        // A profile is read for its shape alone.
        if !self.lathe.capturing && !std::mem::replace(&mut self.modes.feed_missed, true) {
            self.outcome.gap.get_or_insert(self.site);
            self.note(FaultKind::MissingFeed, None, true, format!("this move would never end: {why}"));
        }
        Rate::Missing
    }

    pub(super) fn dwell(&mut self) -> Step {
        let in_seconds = [b'X', b'U'].into_iter().find_map(|letter| self.words.get(letter));
        let seconds = match (self.words.has(b'P'), in_seconds) {
            (true, _) => self.dwell_word().unwrap_or(0.0),
            (_, Some(_)) if self.traits.ngc && self.control.dialect_stated => {
                return refuse(FaultKind::Syntax, "G4 takes its time as P on this control");
            }
            (_, Some(word)) if word.has_point || !self.traits.has_increments => word.value,
            (_, Some(word)) if word.value >= 100.0 || self.control.integers_are_increments => word.value / 1000.0,
            (_, Some(word)) => word.value,
            (_, None) => match self.words.value(b'F') {
                Some(seconds) if self.control.dialect == Dialect::Iso => seconds,
                Some(_) => {
                    return refuse(FaultKind::Unsupported, "G4 with F is the dwell of a Siemens or Okuma control");
                }
                None => 0.0,
            },
        };
        if seconds < 0.0 {
            return refuse(FaultKind::Syntax, "a dwell cannot be negative");
        }
        self.event(Event::Dwell { seconds });
        Ok(())
    }

    /// The P of a dwell or a hole cycle, in seconds.
    pub(super) fn dwell_word(&mut self) -> Option<f64> {
        let word = self.words.get(b'P')?;
        let pointed = word.has_point && !word.computed;
        let in_ms = match self.traits.dwell {
            DwellUnit::Seconds => false,
            DwellUnit::ByPoint => !word.has_point,
            DwellUnit::Milliseconds if pointed => {
                let in_ms = word.value >= 100.0;
                let message = format!(
                    "a Fanuc takes no decimal point in P; it is read as {}",
                    if in_ms { "milliseconds" } else { "seconds" }
                );
                self.note(FaultKind::TypingSlip, Some(word.span), false, message);
                in_ms
            }
            DwellUnit::Milliseconds => true,
        };
        Some(if in_ms { word.value / 1000.0 } else { word.value })
    }
}
