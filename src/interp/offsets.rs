//! The codes that select and change offsets and transformations.

use super::codes::{Action, Code};
use super::frames::G54;
use super::modes::Compensation;
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{Event, FaultKind};
use glam::{BVec3, DAffine3, DVec3};

impl Interpreter<'_> {
    pub(super) fn set_offsets(&mut self) -> Step {
        for index in 0..self.words.codes.len() {
            match self.words.codes[index] {
                // A Fanuc takes `G54 P3` for `G54.1 P3`.
                Code::WorkOffset(G54)
                    if self.words.has(b'P') && self.control.dialect == Dialect::Fanuc && self.is_bare_offset() =>
                {
                    self.select_extended_offset()?;
                }
                Code::WorkOffset(number) => self.select_offset(number),
                Code::ExtendedOffset => self.select_extended_offset()?,
                Code::LengthOffset(on) => self.set_length_offset(on),
                Code::Compensation(side, by_value) => self.set_compensation(side, by_value),
                Code::CancelRotation => {
                    self.frames.rotation = None;
                    self.modes
                        .suspended
                        .take_if(|about| ["plane", "turret", "rotated"].iter().any(|word| about.contains(word)));
                }
                Code::CancelScale => self.frames.scale.0 = DVec3::ONE,
                _ => continue,
            }
            self.frames.refresh();
        }
        Ok(())
    }

    fn is_bare_offset(&self) -> bool {
        self.words.action.is_none()
            && self.words.m_codes.is_empty()
            && self.holes.cycle.is_none()
            && !self.is_lathe()
            && !matches!(self.words.motion, Some(super::codes::Motion::Hole(_)))
    }

    fn select_extended_offset(&mut self) -> Step {
        match self.words.take(b'P').map_or(1.0, |word| word.value) {
            number @ 1.0..=300.0 => self.select_offset(100 + number as u16),
            _ => return refuse(FaultKind::Syntax, "a work offset's P runs from 1 to 300"),
        }
        Ok(())
    }

    fn select_offset(&mut self, number: u16) {
        // Only the configuration can say that two offsets lie on one piece of stock.
        let placed = |number: u16| self.job.setup.offsets.contains_key(&number);
        let stock = if placed(number) && placed(G54) { G54 } else { number };
        let located = |number: u16| number == G54 || self.frames.offset(number).zero.is_some();
        if number != self.frames.active && !(located(number) && located(self.frames.active)) && self.progress.moved {
            self.frames.unknown = BVec3::new(true, !self.is_lathe(), true);
        }
        (self.frames.active, self.frames.stock) = (number, stock);
        if stock != G54 {
            self.assume("Each work offset that `setup.offsets` does not place has its own copy of the stock.".into());
        }
    }

    fn set_length_offset(&mut self, on: bool) {
        self.modes.length_offset = on;
        if !on {
            self.modes.suspended.take_if(|about| about.starts_with("tool-centre"));
        } else if let (Some(word), Some(tool)) = (self.words.take(b'H'), self.modes.tool) {
            let block = self.site;
            self.site.span = word.span;
            self.event(Event::LengthOffset { register: word.value as u32, tool });
            self.site = block;
        }
    }

    fn set_compensation(&mut self, side: i8, by_value: bool) {
        let mach3_radius = self.words.value(b'P').filter(|_| self.control.dialect == Dialect::Mach3);
        let compensation = (side != 0).then(|| Compensation {
            side: f64::from(side),
            radius_mm: if by_value { self.words.value(b'D').map(|d| d / 2.0) } else { mach3_radius }
                .map(|r| r * self.unit_mm()),
            register: self.words.value(b'D').filter(|_| !by_value).map(|register| register as u32),
        });
        if compensation != self.modes.compensation {
            self.release_corner();
            self.flush_contour();
            self.modes.compensation = compensation;
        }
    }

    /// The X, Y and Z words as they stand, in mm, with a lathe's X as a radius.
    #[inline(always)]
    pub(super) fn axis_words(&mut self) -> [Option<f64>; 3] {
        let (x, y, z) = (self.length(b'X'), self.length(b'Y'), self.length(b'Z'));
        [x.map(|x| if self.modes.diameter { x / 2.0 } else { x }), y, z]
    }

    fn with_axis_words(&mut self, mut point: DVec3) -> DVec3 {
        self.axis_words().into_iter().enumerate().for_each(|(axis, value)| point[axis] = value.unwrap_or(point[axis]));
        point
    }

    /// G10
    pub(super) fn set_data(&mut self) -> Step {
        let [kind, number] = [b'L', b'P'].map(|letter| self.words.value(letter).map(|value| value as u16));
        let (offset, from_position) = match (kind, number) {
            (Some(2 | 20), Some(0)) if self.traits.ngc => (self.frames.active, kind == Some(20)),
            (Some(2), Some(number @ 1..=9)) => (number, false),
            (Some(20), Some(number @ 1..=9)) if self.traits.ngc => (number, true),
            (Some(20), Some(number @ 1..=300)) => (100 + number, false),
            (Some(50 | 52), _) => {
                return refuse(FaultKind::Unsupported, "setting the control's parameters is not simulated");
            }
            _ => {
                self.assume(
                    "Tool offsets and work shifts set by G10 are taken to put the tool's tip where programmed.".into(),
                );
                return Ok(());
            }
        };
        let mut zero = self.frames.zero(offset);
        let here = self.frames.position + self.frames.zero(G54) - self.frames.shift - self.frames.local;
        for (axis, value) in self.axis_words().into_iter().enumerate() {
            zero[axis] = match value {
                Some(value) if from_position => here[axis] - value,
                Some(value) if self.modes.incremental && !self.traits.ngc => zero[axis] + value,
                value => value.unwrap_or(zero[axis]),
            };
        }
        if let Some(degrees) = self.words.value(b'R').filter(|_| self.traits.ngc) {
            self.frames.offsets.entry(offset).or_default().rotation_rad = degrees.to_radians();
        }
        self.place_offset(offset, zero);
        Ok(())
    }

    pub(super) fn place_offset(&mut self, number: u16, zero: DVec3) {
        let moved_by = zero - self.frames.zero(number);
        let was_placed = self.frames.offset(number).zero.is_some();
        if number == G54 && moved_by != DVec3::ZERO && (was_placed || self.progress.moved || self.traits.ngc) {
            // The tool stays where it is while its coordinates change.
            self.release_corner();
            self.frames.position -= moved_by;
            self.frames.home -= if self.frames.home_known { moved_by } else { DVec3::ZERO };
        }
        if number == self.frames.active && moved_by != DVec3::ZERO && self.progress.fed {
            // Work after this is on another part, or on the same one in another place.
            self.frames.stock = self.frames.stock.max(1000).saturating_add(1);
            self.frames.unknown = BVec3::new(true, !self.is_lathe(), true);
        }
        self.frames.offsets.entry(number).or_default().zero = Some(zero);
        self.frames.refresh();
    }

    /// G52, G92 and its relatives, and a lathe's G50.
    pub(super) fn shift(&mut self, action: Action) {
        match action {
            Action::LocalShift => self.frames.local = self.with_axis_words(self.frames.local),
            Action::ClearShift => (self.frames.shift, self.frames.suspended_shift) = (DVec3::ZERO, DVec3::ZERO),
            Action::SuspendShift => self.frames.shift = DVec3::ZERO,
            Action::RestoreShift => self.frames.shift = self.frames.suspended_shift,
            _ => self.set_position(),
        }
        self.frames.refresh();
    }

    fn set_position(&mut self) {
        let programmed = self.frames.to_programmed(self.frames.position);
        for (axis, value) in self.axis_words().into_iter().enumerate() {
            let increment = self.has_increment_words().then(|| self.length(b"UVW"[axis])).flatten();
            let halve = if axis == 0 && self.modes.diameter { 0.5 } else { 1.0 };
            let Some(value) = value.or(increment.map(|by| programmed[axis] + by * halve)) else { continue };
            if self.frames.unknown.test(axis) && increment.is_none() {
                // The program says where the tool is, which was only assumed until now.
                self.frames.position[axis] += value - programmed[axis];
                self.frames.unknown.set(axis, false);
                self.frames.at_start.set(axis, false);
            } else {
                self.frames.shift[axis] += programmed[axis] - value;
            }
        }
        for (axis, letter) in b"ABC".iter().enumerate() {
            self.frames.rotary_deg[axis] = self.angle_deg(*letter).unwrap_or(self.frames.rotary_deg[axis]);
        }
        self.frames.suspended_shift = self.frames.shift;
    }

    /// G68
    pub(super) fn rotate(&mut self) -> Step {
        if self.words.any(b"IJK") && self.control.dialect != Dialect::Mach3 {
            self.modes.suspended = Some("a rotated coordinate system");
            return refuse(FaultKind::Unsupported, "a rotation in three dimensions is not simulated");
        }
        let Some(degrees) = self.angle_deg(b'R') else {
            return refuse(FaultKind::Unsupported, "G68 without R takes its angle from the control");
        };
        let mut center = self.with_axis_words(self.frames.to_programmed(self.frames.position));
        if self.control.dialect == Dialect::Mach3 {
            center = DVec3::new(self.length(b'A').unwrap_or(center.x), self.length(b'B').unwrap_or(center.y), center.z);
        }
        let plane = self.modes.plane;
        let turn = DAffine3::from_axis_angle(plane.lift(glam::DVec2::ZERO, 1.0), degrees.to_radians());
        let mut rotation = DAffine3::from_translation(center) * turn * DAffine3::from_translation(-center);
        if let Some((_, earlier)) = self.frames.rotation.filter(|_| self.modes.incremental) {
            rotation.matrix3 *= earlier.matrix3;
            rotation.translation = center - rotation.matrix3 * center;
        }
        self.frames.rotation = Some((plane, rotation));
        self.frames.refresh();
        Ok(())
    }

    /// G51
    pub(super) fn scale(&mut self) -> Step {
        let factor = |letter: u8| {
            self.words
                .get(letter)
                .map(|word| if word.has_point || self.traits.ngc { word.value } else { word.value / 1000.0 })
        };
        let each = |letters: &[u8; 3]| DVec3::from(letters.map(|letter| factor(letter).unwrap_or(1.0)));
        self.frames.scale = match factor(b'P') {
            None if self.control.dialect == Dialect::Mach3 => (each(b"XYZ"), DVec3::ZERO),
            None if !self.words.any(b"IJK") => {
                return refuse(FaultKind::Unsupported, "G51 without a factor takes it from the control");
            }
            uniform => {
                let factors = uniform.map_or_else(|| each(b"IJK"), DVec3::splat);
                (factors, self.with_axis_words(self.frames.to_programmed(self.frames.position)))
            }
        };
        if self.frames.scale.0.abs().min_element() < 1e-6 {
            self.frames.scale.0 = DVec3::ONE;
            return refuse(FaultKind::Syntax, "a scale factor cannot be zero");
        }
        self.frames.refresh();
        Ok(())
    }

    /// G51.1 and G50.1, or Haas's G101 and G100.
    pub(super) fn mirror(&mut self, on: bool) {
        let named = self.axis_words();
        for (axis, value) in named.into_iter().enumerate() {
            if value.is_some() || !on && named == [None; 3] {
                self.frames.mirror.0[axis] = if on { -1.0 } else { 1.0 };
                self.frames.mirror.1[axis] = value.unwrap_or(0.0);
            }
        }
        self.frames.refresh();
    }
}
