//! The few numbers that loads follow from.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Touch: u16 {
        /// Material is within the safety distance, though none is cut.
        const NEAR = 1;
        /// The tool slides along a wall that is already cut.
        const GRAZING = 1 << 1;
        /// The flank cuts on the left or the right of the path.
        const LEFT_WALL = 1 << 2;
        const RIGHT_WALL = 1 << 3;
        /// The middle of the tool's end cuts, as in a plunge or a ramp.
        const CENTER = 1 << 4;
        /// The surface that the flank, or the end or nose, leaves here is still on the part when the program ends.
        const WALL_REMAINS = 1 << 5;
        const FLOOR_REMAINS = 1 << 6;
        const ABOVE_FLUTES = 1 << 7;
        const SHANK = 1 << 8;
        const HOLDER = 1 << 9;
        /// The chip is set by the depth of a thread pass and not by the feed: `chip` is in mm.
        const FIXED_CHIP = 1 << 10;
        /// Only a dog-leg rapid, or only a straight one, would touch here, and the control may do either.
        const ONE_PATH_ONLY = 1 << 11;
    }
}

/// The tool's contact along a stretch of a move.
///
/// With a feed of `x` mm per tooth and a specific force `k`, each tooth meets a mean force of `k · force · x^(1-mc)`
/// over a turn, and a torque of `k · torque · x^(1-mc)`. The thickest chip is `chip · x`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Contact {
    pub(crate) length_mm: f32,
    /// The volume removed for each mm of path.
    pub(crate) area_mm2: f32,
    pub(crate) force: f32,
    pub(crate) torque: f32,
    pub(crate) chip: f32,
    /// Where the cutting speed counts: the largest radius in the cut for a rotating tool, the mean for turning.
    pub(crate) radius_mm: f32,
    /// Depth along the tool, or across the feed in turning.
    pub(crate) ap_mm: f32,
    /// How far the contact reaches to the right and to the left of the path, left being positive.
    pub(crate) across_mm: [f32; 2],
    pub(crate) touch: Touch,
}

impl Contact {
    #[inline]
    pub(crate) fn cuts(&self) -> bool {
        self.area_mm2 > 0.0
    }

    pub(crate) fn ae_mm(&self) -> f32 {
        self.across_mm[1] - self.across_mm[0]
    }

    pub(crate) fn volume_mm3(&self) -> f64 {
        f64::from(self.area_mm2) * f64::from(self.length_mm)
    }

    /// How unlike two contacts are, from 0 to 1.
    pub(super) fn contrast(&self, other: &Self) -> f32 {
        let apart = |a: f32, b: f32| if a == b { 0.0 } else { (a - b).abs() / a.max(b) };
        if (self.touch ^ other.touch).intersects(Touch::NEAR | Touch::GRAZING) {
            return 1.0;
        }
        apart(self.area_mm2, other.area_mm2).max(apart(self.chip, other.chip))
    }

    /// Takes in the next stretch, keeping the volume of both and the greater loads.
    pub(super) fn absorb(&mut self, next: &Self) {
        let length_mm = self.length_mm + next.length_mm;
        *self = Self {
            length_mm,
            area_mm2: (self.area_mm2 * self.length_mm + next.area_mm2 * next.length_mm) / length_mm.max(1e-12),
            force: self.force.max(next.force),
            torque: self.torque.max(next.torque),
            chip: self.chip.max(next.chip),
            radius_mm: self.radius_mm.max(next.radius_mm),
            ap_mm: self.ap_mm.max(next.ap_mm),
            across_mm: [self.across_mm[0].min(next.across_mm[0]), self.across_mm[1].max(next.across_mm[1])],
            touch: self.touch | next.touch,
        };
    }
}
