//! Plane geometry for offsetting a contour.

use crate::ir::{Arc, Path, Plane};
use glam::DVec2;

/// Rounding in a program's coordinates leaves gaps and overlaps of about this size.
const SLACK_MM: f64 = 0.003;

/// A line or an arc in a plane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) from: DVec2,
    pub(super) to: DVec2,
    /// The centre, and the signed sweep in radians.
    pub(super) arc: Option<(DVec2, f64)>,
}

impl Element {
    pub(super) fn line(from: DVec2, to: DVec2) -> Self {
        Self { from, to, arc: None }
    }

    pub(super) fn arc(from: DVec2, to: DVec2, center: DVec2, counter_clockwise: bool) -> Self {
        Self { from, to, arc: Some((center, Arc::between(Plane::Xy, from, to, center, counter_clockwise).sweep_rad)) }
    }

    pub(super) fn of(path: &Path, plane: Plane) -> Self {
        let arc = path.arc.filter(|arc| arc.plane == plane).map(|arc| (arc.center, arc.sweep_rad));
        Self { from: plane.project(path.from), to: plane.project(path.to), arc }
    }

    pub(super) fn path(&self, plane: Plane, from_height: f64, to_height: f64) -> Path {
        let arc = self.arc.map(|(center, sweep_rad)| Arc { plane, center, sweep_rad });
        Path { from: plane.lift(self.from, from_height), to: plane.lift(self.to, to_height), arc }
    }

    pub(super) fn is_point(&self) -> bool {
        self.arc.is_none() && self.from.distance_squared(self.to) < 1e-14
    }

    pub(super) fn tangent(&self, at_end: bool) -> DVec2 {
        match self.arc {
            Some((center, sweep)) => (if at_end { self.to } else { self.from } - center).perp() * sweep.signum(),
            None => self.to - self.from,
        }
        .normalize_or(DVec2::X)
    }

    /// Moved to the left. `None` if an arc is too small to have such an offset.
    pub(super) fn offset(&self, left_mm: f64) -> Option<Self> {
        let [from, to] =
            [(self.from, false), (self.to, true)].map(|(end, last)| end + self.tangent(last).perp() * left_mm);
        match self.arc.map(|(center, sweep)| self.from.distance(center) - left_mm * sweep.signum()) {
            Some(radius) if radius < -SLACK_MM => None,
            Some(radius) if radius < 1e-6 => Some(Self::line(from, from)),
            _ => Some(Self { from, to, ..*self }),
        }
    }

    /// The nearest point on the whole line or circle.
    pub(super) fn nearest(&self, point: DVec2) -> DVec2 {
        match self.arc {
            Some((center, _)) => center + (point - center).normalize_or(DVec2::X) * self.from.distance(center),
            None => self.from + self.tangent(true) * (point - self.from).dot(self.tangent(true)),
        }
    }

    /// The same line or circle between other ends. `None` if it would run backwards.
    pub(super) fn with_ends(&self, from: DVec2, to: DVec2) -> Option<Self> {
        let Some((center, sweep)) = self.arc else {
            return (self.is_point() || (to - from).dot(self.tangent(true)) >= -SLACK_MM)
                .then_some(Self::line(from, to));
        };
        let turned =
            |old: DVec2, new: DVec2| (old - center).perp_dot(new - center).atan2((old - center).dot(new - center));
        let new_sweep = sweep + turned(self.to, to) - turned(self.from, from);
        match new_sweep * sweep.signum() * from.distance(center) {
            length if length < -SLACK_MM => None,
            length if length < 1e-6 => Some(Self::line(from, to)),
            _ => Some(Self { from, to, arc: Some((center, new_sweep)) }),
        }
    }
}

/// Where two elements, extended, cross nearest to the gap between them.
pub(super) fn crossing(first: &Element, second: &Element) -> Option<DVec2> {
    let gap = first.to.midpoint(second.from);
    let nearer = |middle: DVec2, along: DVec2, squared: f64| {
        let half = along * (squared > -SLACK_MM * SLACK_MM).then(|| squared.max(0.0).sqrt())?;
        Some(if (middle + half).distance(gap) < (middle - half).distance(gap) { middle + half } else { middle - half })
    };
    match (first.arc, second.arc) {
        (None, None) => {
            let (a, b) = (first.tangent(true), second.tangent(false));
            (a.perp_dot(b).abs() > 1e-9).then(|| first.to + a * (second.from - first.to).perp_dot(b) / a.perp_dot(b))
        }
        (None, Some((center, _))) => {
            let foot = first.nearest(center);
            nearer(foot, first.tangent(true), second.from.distance_squared(center) - foot.distance_squared(center))
        }
        (Some((center, _)), None) => {
            let foot = second.nearest(center);
            nearer(foot, second.tangent(true), first.to.distance_squared(center) - foot.distance_squared(center))
        }
        (Some((a, _)), Some((b, _))) => {
            let (apart, toward) = (a.distance(b), (b - a).try_normalize()?);
            let (a2, b2) = (first.to.distance_squared(a), second.from.distance_squared(b));
            let reach = (a2 - b2 + apart * apart) / (2.0 * apart);
            nearer(a + toward * reach, toward.perp(), a2 - reach * reach)
        }
    }
}

/// One element of an offset contour.
#[derive(Clone, Debug)]
pub(super) struct Shifted {
    /// The way round an outside corner, before the element itself.
    pub(super) corner: Vec<Element>,
    pub(super) element: Element,
    pub(super) gouges: bool,
}

/// Offsets a contour to its left. Outside corners get an arc if `rolls`, and are otherwise extended to meet.
pub(super) fn offset_contour(contour: &[Element], left_mm: f64, rolls: bool) -> Vec<Shifted> {
    // Below this turn LinuxCNC makes no corner at all. It also serves where two nearly tangent arcs fail to cross.
    const TANGENT_RAD: f64 = 0.05;
    let shift = |element: &Element| {
        let straight = || Element::line(element.from, element.to).offset(left_mm).unwrap_or(*element);
        let moved = element.offset(left_mm);
        Shifted { corner: Vec::new(), element: moved.unwrap_or_else(straight), gouges: moved.is_none() }
    };
    let mut shifted: Vec<Shifted> = contour.iter().map(shift).collect();
    let mut ends: Vec<[DVec2; 2]> = shifted.iter().map(|each| [each.element.from, each.element.to]).collect();
    for next in 1..contour.len() {
        let (first, second) = (shifted[next - 1].element, shifted[next].element);
        let (before, after) = (contour[next - 1].tangent(true), contour[next].tangent(false));
        let turn = before.perp_dot(after).atan2(before.dot(after));
        let inside = turn * left_mm > 0.0 && turn.abs() < std::f64::consts::PI - 1e-6;
        let negligible = turn.abs() < if rolls { TANGENT_RAD } else { 0.002 } || first.is_point() || second.is_point();
        if negligible || shifted[next - 1].gouges || shifted[next].gouges {
            ends[next][0] = first.to;
        } else if inside {
            let met = crossing(&first, &second);
            shifted[next].gouges = met.is_none() && turn.abs() >= TANGENT_RAD;
            ends[next - 1][1] = met.unwrap_or(first.to);
            ends[next][0] = ends[next - 1][1];
        } else if rolls {
            shifted[next].corner.push(Element::arc(first.to, second.from, contour[next].from, left_mm < 0.0));
        } else {
            let reach = left_mm.abs() * (turn.abs() / 2.0).tan().min(1.0);
            let points = [first.to, first.to + before * reach, second.from - after * reach, second.from];
            shifted[next]
                .corner
                .extend(points.windows(2).map(|pair| Element::line(pair[0], pair[1])).filter(|line| !line.is_point()));
        }
    }
    for (each, [from, to]) in shifted.iter_mut().zip(ends) {
        let trimmed = each.element.with_ends(from, to);
        each.gouges |= trimmed.is_none();
        each.element = trimmed.unwrap_or(Element::line(from, to));
    }
    shifted
}
