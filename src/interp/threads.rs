//! Thread passes and threading cycles.

use super::codes::FeedMode;
use super::{Interpreter, Step, refuse};
use crate::ir::{FaultKind, Flags, Path, Rate};
use glam::DVec3;

/// From the first block of G76; the defaults stand in for the control's parameters.
#[derive(Clone, Copy, Debug)]
pub(super) struct ThreadSettings {
    finishing_passes: usize,
    /// In leads.
    pull_out: f64,
    angle_deg: f64,
    least_cut_mm: f64,
    allowance_mm: f64,
}

impl Default for ThreadSettings {
    fn default() -> Self {
        Self { finishing_passes: 0, pull_out: 0.0, angle_deg: 0.0, least_cut_mm: 0.025, allowance_mm: 0.0 }
    }
}

/// A thread as its passes need it, in G54 coordinates.
struct Thread {
    /// Where the crest starts and ends.
    crest: [DVec3; 2],
    /// 1 for a thread in a bore.
    inward: f64,
    depths_mm: Vec<f64>,
    /// How far each pass starts along Z for each mm of depth.
    flank: f64,
    pull_out_mm: f64,
    rate: Rate,
}

impl Interpreter<'_> {
    /// A thread's F or E is its lead in every feed mode.
    pub(super) fn lead(&mut self) -> Rate {
        let by_e = self.words.value(b'E').map(|lead| lead * self.unit_mm());
        let by_f = self.modes.feed.filter(|_| self.modes.feed_mode != FeedMode::InverseTime).map(|feed| feed.value);
        self.per_revolution(by_e.or(by_f).unwrap_or(0.0))
    }

    /// G32 and G33. The lead counts along the axis that moves furthest; LinuxCNC's K along the path.
    pub(super) fn thread_pass(&mut self) -> Step {
        let target = self.target(true)?;
        let path = Path::line(self.frames.position, target.point);
        let stretch = path.length() / (path.to - path.from).abs().max_element().max(1e-9);
        let rate = match (self.length(b'K'), self.traits.mill_like_lathe) {
            (Some(pitch), _) => self.per_revolution(pitch),
            (None, true) => return refuse(FaultKind::BadCycle, "G33 needs its pitch as K"),
            (None, false) => match self.lead() {
                Rate::MmPerRev(lead) => Rate::MmPerRev(lead * stretch.max(1.0)),
                missing => missing,
            },
        };
        self.go(path, &target, rate, Flags::SYNCHRONIZED);
        Ok(())
    }

    /// G76
    pub(super) fn thread_cycle(&mut self) -> Step {
        let thread = match (self.traits.mill_like_lathe, self.words.any(b"XZUW")) {
            (true, _) => return self.linuxcnc_thread(),
            (false, true) => self.fanuc_thread()?,
            (false, false) => {
                let mut settings = self.lathe.thread;
                if let Some(digits) = self.words.value(b'P').map(|packed| packed as usize) {
                    settings.finishing_passes = digits / 10_000 % 100;
                    (settings.pull_out, settings.angle_deg) =
                        ((digits / 100 % 100) as f64 / 10.0, (digits % 100) as f64);
                }
                settings.least_cut_mm = self.counted_length(b'Q').unwrap_or(settings.least_cut_mm).abs();
                settings.allowance_mm = self.counted_length(b'R').unwrap_or(settings.allowance_mm).abs();
                self.lathe.thread = settings;
                return Ok(());
            }
        };
        let start = self.frames.position;
        let [first, last] = thread.crest;
        let along = (last.z - first.z).signum();
        for &depth in &thread.depths_mm {
            let [entry, end] = [first, last].map(|point| point + DVec3::X * thread.inward * depth);
            let entry = entry + DVec3::Z * along * thread.flank * depth;
            let pull_out = thread.pull_out_mm.min((end.z - entry.z).abs() / 2.0).min((start.x - end.x).abs());
            let before_end = entry.lerp(end, 1.0 - pull_out / (end.z - entry.z).abs().max(1e-9));
            self.cycle_move(entry, Rate::Rapid, Flags::WITHDRAWAL)?;
            self.cycle_move(before_end, thread.rate, Flags::SYNCHRONIZED)?;
            self.cycle_move(end - DVec3::X * thread.inward * pull_out, thread.rate, Flags::SYNCHRONIZED)?;
            self.cycle_move(start.with_z(end.z), Rate::Rapid, Flags::WITHDRAWAL)?;
            self.cycle_move(start, Rate::Rapid, Flags::empty())?;
        }
        Ok(())
    }

    /// Pass n reaches the first cut times √n, and at least the least cut more than the pass before.
    fn fanuc_thread(&mut self) -> Step<Thread> {
        let one_block = self.words.has(b'K');
        let (height, first_cut, taper) = if one_block {
            (self.small_length(b'K'), self.small_length(b'D'), self.length(b'I'))
        } else {
            (self.counted_length(b'P'), self.counted_length(b'Q'), self.small_length(b'R'))
        };
        let height = self.require(height.filter(|&height| height > 0.0), "the thread's height as P or K")?;
        let first_cut = self.require(first_cut.filter(|&cut| cut > 0.0), "the first cut as Q or D")?;
        let settings = self.lathe.thread;
        let angle_deg = self.words.take(b'A').map_or(settings.angle_deg, |word| word.value).clamp(0.0, 120.0);
        let (start, root) = (self.frames.position, self.target(true)?.point);
        let inward = if root.x > start.x { 1.0 } else { -1.0 };
        let roughed = (height - settings.allowance_mm).max(0.0);
        let (mut depths_mm, mut depth) = (Vec::new(), 0.0_f64);
        while depth < roughed - 1e-9 {
            if depths_mm.len() >= self.job.limits.cycle_passes {
                return self.too_many_passes();
            }
            depth = (first_cut * (depths_mm.len() as f64 + 1.0).sqrt()).max(depth + settings.least_cut_mm).min(roughed);
            depths_mm.push(depth);
        }
        depths_mm.extend(std::iter::repeat_n(height, settings.finishing_passes.max(usize::from(roughed < height))));
        let rate = self.lead();
        let end = root - DVec3::X * inward * height;
        Ok(Thread {
            crest: [DVec3::new(end.x + taper.unwrap_or(0.0), end.y, start.z), end],
            inward,
            depths_mm,
            flank: (angle_deg / 2.0).to_radians().tan(),
            pull_out_mm: if let Rate::MmPerRev(lead) = rate { lead * settings.pull_out } else { 0.0 },
            rate,
        })
    }

    /// Pass n reaches J times the R-th root of n. Every pass has the same shape, moved along the flank, and the tool
    /// stays at the end of the last.
    fn linuxcnc_thread(&mut self) -> Step {
        let halve = if self.modes.diameter { 0.5 } else { 1.0 };
        let [pitch, crest, first_cut, height] = [b'P', b'I', b'J', b'K'].map(|letter| self.length(letter));
        let (pitch, crest) =
            (self.require(pitch, "the pitch as P")?, self.require(crest, "the crest's offset as I")? * halve);
        let first_cut = self.require(first_cut.filter(|&cut| cut > 0.0), "the first cut as J")? * halve;
        let height = self.require(height.filter(|&height| height > 0.0), "the thread's depth as K")? * halve;
        let degression = self.words.value(b'R').unwrap_or(1.0).max(1.0);
        let (passes, spring) = ((height / first_cut).powf(degression), self.words.value(b'H').unwrap_or(0.0).max(0.0));
        if passes + spring > self.job.limits.cycle_passes as f64 {
            return self.too_many_passes();
        }
        let roughing = (1..passes.ceil() as u32).map(|pass| first_cut * f64::from(pass).powf(1.0 / degression));
        let (start, end) = (self.frames.position, self.target(true)?.point);
        let (along, inward) = (DVec3::Z * (end.z - start.z).signum(), DVec3::X * crest.signum());
        let flank = along * self.words.value(b'Q').unwrap_or(0.0).clamp(-80.0, 80.0).to_radians().tan();
        let (ends, taper) = (self.words.value(b'L').unwrap_or(0.0) as u32, self.length(b'E').unwrap_or(0.0).abs());
        // L1 tapers the way in, L2 the way out, and L3 both.
        let [way_in, way_out] = [1, 2].map(|bit| f64::from(ends & bit != 0 && taper > 0.0));
        let rate = self.per_revolution(pitch);
        for depth in roughing.chain(std::iter::repeat_n(height, spring as usize + 1)) {
            let first = start + flank * depth - inward * (height - depth);
            let last = first.with_z(end.z) - flank * (height - depth);
            let (down, up) = (inward * (crest.abs() + height), -inward * height);
            self.cycle_move(first, Rate::Rapid, Flags::empty())?;
            let (infeed, flags) =
                if way_in > 0.0 { (rate, Flags::SYNCHRONIZED) } else { (Rate::Rapid, Flags::WITHDRAWAL) };
            self.cycle_move(first + down + up * way_in, infeed, flags)?;
            for point in [first + along * taper * way_in, last - along * taper * way_out, last + up * way_out] {
                self.cycle_move(point + down, rate, Flags::SYNCHRONIZED)?;
            }
            self.cycle_move(last, Rate::Rapid, Flags::WITHDRAWAL)?;
        }
        Ok(())
    }
}
