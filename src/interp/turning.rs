//! A lathe's box cycles and pecking cycles.

use super::codes::BoxCycle;
use super::{Interpreter, Step, refuse};
use crate::ir::{FaultKind, Flags, Rate};
use glam::DVec3;

/// What the first block of a two-block cycle leaves for the second, in mm.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) depth: Option<f64>,
    pub(super) retract: f64,
    /// G73's stock in X (a radius) and Z, and its number of passes.
    pub(super) pattern: Option<(DVec3, f64)>,
    pub(super) peck_retract: f64,
    pub(super) thread: super::threads::ThreadSettings,
    /// The far corner and the taper of the last box cycle, which the next block may change in part.
    pub(super) last_box: Option<(DVec3, f64)>,
    /// A profile's blocks are being run; if `capturing`, for their shape alone.
    pub(super) in_profile: bool,
    pub(super) capturing: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            depth: None,
            retract: 0.5,
            pattern: None,
            peck_retract: 0.5,
            thread: super::threads::ThreadSettings::default(),
            last_box: None,
            in_profile: false,
            capturing: false,
        }
    }
}

impl Interpreter<'_> {
    /// G90, G92 and G94 in system A: in, along, out and back.
    pub(super) fn box_cycle(&mut self, cycle: BoxCycle) -> Step {
        let start = self.frames.position;
        let target = self.target(true)?;
        let (last_corner, last_taper) = self.lathe.last_box.unwrap_or((start, 0.0));
        let corner = DVec3::select(target.named, target.point, last_corner);
        let taper = [b'R', if cycle == BoxCycle::Face { b'K' } else { b'I' }]
            .into_iter()
            .find_map(|letter| self.length(letter));
        let taper = taper.unwrap_or(last_taper);
        self.lathe.last_box = Some((corner, taper));
        let (entry, exit) = match cycle {
            BoxCycle::Face => (start.with_z(corner.z + taper), start.with_x(corner.x)),
            _ => (start.with_x(corner.x + taper), start.with_z(corner.z)),
        };
        let (rate, flags, rate_out) = match cycle {
            BoxCycle::Thread => (self.lead(), Flags::SYNCHRONIZED, None),
            _ => (self.feed_rate(), Flags::empty(), Some(self.feed_rate())),
        };
        let leaving = if rate_out.is_none() { Flags::WITHDRAWAL } else { Flags::empty() };
        self.cycle_move(entry, Rate::Rapid, leaving)?;
        self.cycle_move(corner, rate, flags)?;
        self.cycle_move(exit, rate_out.unwrap_or(Rate::Rapid), leaving)?;
        self.cycle_move(start, Rate::Rapid, Flags::empty())
    }

    /// G74 and G75: pecks along one axis, at steps along the other.
    pub(super) fn groove_cycle(&mut self, along_z: bool) -> Step {
        if !self.words.any(b"XZUW") {
            self.lathe.peck_retract = self.small_length(b'R').map_or(self.lathe.peck_retract, f64::abs);
            return Ok(());
        }
        let start = self.frames.position;
        let end = self.target(true)?.point;
        let by_x = self.counted_length(b'P').or(self.small_length(b'I'));
        let by_z = self.counted_length(b'Q').or(self.small_length(b'K'));
        let (axis, across, peck, step) = if along_z { (2, 0, by_z, by_x) } else { (0, 2, by_x, by_z) };
        let relief = self.small_length(b'R').or(self.small_length(b'D')).unwrap_or(0.0).abs();
        if step.is_none_or(|step| step == 0.0) && (end[across] - start[across]).abs() > 1e-6 && !along_z {
            self.note(
                FaultKind::BadCycle,
                None,
                false,
                "the groove has a width but no step, so only its two ends are cut".into(),
            );
        }
        let pecks = self.stations(start[axis], end[axis], peck)?;
        let mut plunges = vec![start[across]];
        plunges.extend(self.stations(start[across], end[across], step)?);
        let (rate, inward) = (self.feed_rate(), (end[axis] - start[axis]).signum());
        for (index, &place) in plunges.iter().enumerate() {
            let point = |level: f64, aside: f64| {
                let mut point = start;
                (point[axis], point[across]) = (level, place + aside);
                point
            };
            self.cycle_move(point(start[axis], 0.0), Rate::Rapid, Flags::empty())?;
            for &level in &pecks {
                self.cycle_move(point(level, 0.0), rate, Flags::NO_NEW_WORDS)?;
                if level != end[axis] {
                    self.cycle_move(
                        point(level - inward * self.lathe.peck_retract, 0.0),
                        Rate::Rapid,
                        Flags::WITHDRAWAL,
                    )?;
                }
            }
            // The first plunge has a wall on both sides, so there is nowhere to relieve to.
            let aside = if index == 0 { 0.0 } else { relief.copysign(start[across] - end[across]) };
            self.cycle_move(point(end[axis], aside), Rate::Rapid, Flags::WITHDRAWAL)?;
            self.cycle_move(point(start[axis], aside), Rate::Rapid, Flags::WITHDRAWAL)?;
        }
        self.cycle_move(start, Rate::Rapid, Flags::empty())
    }

    /// The places after `from`, a step apart, ending on `to`.
    fn stations(&self, from: f64, to: f64, step: Option<f64>) -> Step<Vec<f64>> {
        let span = (to - from).abs();
        let step = step.map(f64::abs).filter(|&step| step > 0.0).unwrap_or(span);
        let count = if span < 1e-9 { 0.0 } else { (span / step - 1e-9).ceil() };
        if count > self.job.limits.cycle_passes as f64 {
            return self.too_many_passes();
        }
        Ok((1..=count as u32)
            .map(f64::from)
            .map(|n| if n == count { to } else { from + (n * step).copysign(to - from) })
            .collect())
    }

    pub(super) fn require<T>(&self, value: Option<T>, what: &str) -> Step<T> {
        value.map_or_else(|| refuse(FaultKind::BadCycle, format!("this cycle needs {what}")), Ok)
    }
}
