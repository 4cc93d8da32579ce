//! Where the tool is, how much of that is known, and the way from programmed to G54 coordinates.

use super::dialect::Traits;
use crate::config::Job;
use crate::ir::Plane;
use glam::{BVec3, DAffine3, DVec3};
use std::collections::BTreeMap;

pub(super) const G54: u16 = 1;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WorkOffset {
    /// In machine coordinates; `None` where nothing has placed it, and it is taken to lie on G54.
    pub(super) zero: Option<DVec3>,
    pub(super) rotation_rad: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Frames {
    /// The programmed position of the tool tip, before compensation.
    pub(super) position: DVec3,
    pub(super) rotary_deg: [f64; 3],
    /// Axes whose position is only assumed.
    pub(super) unknown: BVec3,
    /// Axes that have not moved since a start that the job does not give.
    pub(super) at_start: BVec3,
    /// A block was refused, so the stock may differ from its model.
    pub(super) lost: bool,
    /// Machine zero.
    pub(super) home: DVec3,
    pub(super) home_known: bool,
    pub(super) stored_home: [Option<DVec3>; 2],
    /// The furthest that the program has gone from the work, which an assumed home must clear.
    pub(super) highest: DVec3,
    pub(super) offsets: BTreeMap<u16, WorkOffset>,
    pub(super) active: u16,
    /// G92 and G52.
    pub(super) shift: DVec3,
    pub(super) suspended_shift: DVec3,
    pub(super) local: DVec3,
    pub(super) rotation: Option<(Plane, DAffine3)>,
    /// Factors, and their centre.
    pub(super) scale: (DVec3, DVec3),
    pub(super) mirror: (DVec3, DVec3),
    /// Which copy of the stock the active offset works on.
    pub(super) stock: u16,
    origin: DVec3,
    /// The whole way to G54 and back, where it is more than a translation.
    transform: Option<[DAffine3; 2]>,
}

impl Frames {
    pub(super) fn new(job: &Job, traits: &Traits) -> Self {
        let setup = &job.setup;
        let placed_home = setup.offsets.get(&G54).map(|zero| -*zero);
        let home = placed_home.or(setup.start).unwrap_or(job.machine.assumed_home);
        let assumed_start = if job.is_lathe() || !traits.ngc { home } else { DVec3::ZERO };
        let unknown = BVec3::new(true, !job.is_lathe(), true) & BVec3::splat(setup.start.is_none());
        let position = setup.start.unwrap_or(assumed_start);
        Self {
            position,
            rotary_deg: [0.0; 3],
            unknown,
            at_start: unknown,
            lost: false,
            home,
            home_known: placed_home.is_some(),
            stored_home: [None; 2],
            highest: position,
            offsets: setup
                .offsets
                .iter()
                .map(|(&n, &zero)| (n, WorkOffset { zero: Some(zero), rotation_rad: 0.0 }))
                .collect(),
            active: G54,
            shift: DVec3::ZERO,
            suspended_shift: DVec3::ZERO,
            local: DVec3::ZERO,
            rotation: None,
            scale: (DVec3::ONE, DVec3::ZERO),
            mirror: (DVec3::ONE, DVec3::ZERO),
            stock: G54,
            origin: DVec3::ZERO,
            transform: None,
        }
    }

    pub(super) fn lose_track(&mut self) {
        self.lost = true;
    }

    pub(super) fn offset(&self, number: u16) -> WorkOffset {
        self.offsets.get(&number).copied().unwrap_or_default()
    }

    /// A work zero in machine coordinates, with those that are not placed lying on G54.
    pub(super) fn zero(&self, number: u16) -> DVec3 {
        self.offset(number).zero.or(self.offset(G54).zero).unwrap_or_default()
    }

    /// To be called after any offset, shift or transformation has changed.
    pub(super) fn refresh(&mut self) {
        let about = |(factors, center): (DVec3, DVec3)| {
            DAffine3::from_translation(center) * DAffine3::from_scale(factors) * DAffine3::from_translation(-center)
        };
        let whole = DAffine3::from_translation(self.zero(self.active) - self.zero(G54))
            * DAffine3::from_rotation_z(self.offset(self.active).rotation_rad)
            * DAffine3::from_translation(self.shift + self.local)
            * self.rotation.map_or(DAffine3::IDENTITY, |(_, rotation)| rotation)
            * about(self.scale)
            * about(self.mirror);
        self.origin = whole.translation;
        self.transform = (whole.matrix3 != DAffine3::IDENTITY.matrix3).then(|| [whole, whole.inverse()]);
    }

    pub(super) fn is_transformed(&self) -> bool {
        self.transform.is_some()
    }

    #[inline]
    pub(super) fn to_g54(&self, programmed: DVec3) -> DVec3 {
        self.transform.as_ref().map_or(programmed + self.origin, |[forward, _]| forward.transform_point3(programmed))
    }

    #[inline]
    pub(super) fn to_programmed(&self, g54: DVec3) -> DVec3 {
        self.transform.as_ref().map_or(g54 - self.origin, |[_, back]| back.transform_point3(g54))
    }

    /// How a programmed plane comes out: its scale, negative if mirrored. `None` if circles do not stay circles in it.
    pub(super) fn plane_scale(&self, plane: Plane) -> Option<f64> {
        let Some([forward, _]) = &self.transform else { return Some(1.0) };
        let [u, v] = [0, 1].map(|axis| plane.project(forward.matrix3.col(plane.axes()[axis])));
        let stays = [0, 1].iter().all(|&axis| plane.height(forward.matrix3.col(plane.axes()[axis])).abs() < 1e-9);
        (stays && (u.length() - v.length()).abs() < 1e-9).then(|| u.length() * u.perp_dot(v).signum())
    }
}
