//! The geometry of roughing down to a profile. Points are (along the cut, into the material), so that one routine
//! serves turning, boring and facing.

use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    Rapid,
    /// As the profile's first block says: rapid or feed.
    Infeed,
    Feed,
}

/// Straight passes from `start`, each `depth` further in. Both coordinates grow in the direction of the work, and the
/// part lies at greater depth than `profile`. Stretches behind a ridge are cut only with `pockets`.
/// `None` if there would be more than `most` moves.
pub(super) fn rough(
    start: DVec2,
    profile: &[DVec2],
    depth: f64,
    retract: f64,
    pockets: bool,
    most: usize,
) -> Option<Vec<(Pace, DVec2)>> {
    let deepest = profile.iter().map(|point| point.y).fold(start.y, f64::max);
    let levels = ((deepest - start.y) / depth - 1e-6).ceil() - 1.0;
    if levels > most as f64 || levels * profile.len() as f64 > 2e8 {
        return None;
    }
    let mut route = Route { moves: Vec::new(), at: start, profile, retract };
    for level in (1..=levels as u32).map(|pass| start.y + depth * f64::from(pass)) {
        for [from, to] in open_stretches(start.x, profile, level) {
            if from <= start.x {
                route.cross_to(start.x, f64::INFINITY);
                route.go(Pace::Infeed, DVec2::new(start.x, level));
            } else if pockets {
                // Over the ridge, then down the pocket's wall from where the last pass left it.
                let wall = descent(profile, from, level - depth);
                let top = wall.first().copied().unwrap_or(DVec2::new(from, level - depth));
                route.cross_to(top.x, top.y);
                wall.into_iter().chain([DVec2::new(from, level)]).for_each(|point| route.go(Pace::Feed, point));
            } else {
                continue;
            }
            route.go(Pace::Feed, DVec2::new(to, level));
            route.go(Pace::Feed, DVec2::new((to - retract).max(from), level - retract));
            if route.moves.len() > most.saturating_mul(10) {
                return None;
            }
        }
    }
    route.cross_to(start.x, f64::INFINITY);
    Some(route.moves)
}

/// Which parts of a profile LinuxCNC's G71, G71.1 and G71.2 rough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    WithoutPockets,
    OnlyPockets,
}

/// LinuxCNC's way, as `rs274` shows it: once along the profile, with a straight pass wherever the way down reaches a
/// level. It ends where the profile does. `None` if there would be more than `most` passes.
pub(super) fn rough_on_the_way(
    start: DVec2,
    profile: &[DVec2],
    [depth, retract]: [f64; 2],
    scope: Scope,
    most: usize,
) -> Option<Vec<(Pace, DVec2)>> {
    const LEVEL_MM: f64 = 1e-6;
    let points: Vec<DVec2> = [start].iter().chain(profile).copied().collect();
    let end = points[points.len() - 1];
    let most = most.min(200_000_000 / points.len());
    // Where a level meets the profile again after a segment, with the number of the segment there.
    let far_side = |after: usize, level: f64| {
        let rising = |(index, pair): (usize, &[DVec2])| {
            (pair[1].y < level + LEVEL_MM && pair[0].y > pair[1].y + LEVEL_MM).then(|| {
                (index, pair[0].lerp(pair[1], ((level - pair[0].y) / (pair[1].y - pair[0].y)).clamp(0.0, 1.0)))
            })
        };
        points.windows(2).enumerate().skip(after + 1).find_map(rising).unwrap_or((points.len(), end.with_y(level)))
    };
    let (mut moves, mut passes, mut bridged_to) = (vec![(Pace::Rapid, start)], 0, 0);
    let (mut has_risen, mut first_level) = (false, (scope != Scope::OnlyPockets).then_some(start.y));
    for (index, pair) in points.windows(2).enumerate() {
        let (from, to, pace) = (pair[0], pair[1], if index == 0 { Pace::Rapid } else { Pace::Feed });
        let descends = to.y > from.y + LEVEL_MM;
        has_risen |= index > 0 && to.y < from.y - LEVEL_MM;
        if index < bridged_to {
            continue;
        } else if descends && has_risen && scope == Scope::WithoutPockets {
            let (segment, point) = far_side(index, from.y);
            moves.push((Pace::Feed, point));
            bridged_to = segment;
            continue;
        } else if descends && has_risen {
            first_level.get_or_insert(from.y);
        }
        if let Some(first) = first_level.filter(|_| descends) {
            let [lowest, beyond] = [from.y, to.y].map(|y| ((y - first - LEVEL_MM) / depth).ceil().max(0.0));
            passes += (beyond - lowest).min(1e9) as usize;
            if passes > most {
                return None;
            }
            for level in (0..(beyond - lowest) as u32).map(|pass| first + depth * (lowest + f64::from(pass))) {
                let (near, far) = (from.lerp(to, (level - from.y) / (to.y - from.y)), far_side(index, level).1);
                let back = [far - retract, near + DVec2::new(retract, -retract)];
                moves.extend([
                    (pace, near),
                    (Pace::Feed, far),
                    (Pace::Rapid, back[0]),
                    (Pace::Rapid, back[1]),
                    (pace, near),
                ]);
            }
        }
        moves.push((pace, to));
    }
    Some(moves)
}

struct Route<'a> {
    moves: Vec<(Pace, DVec2)>,
    at: DVec2,
    profile: &'a [DVec2],
    retract: f64,
}

impl Route<'_> {
    fn go(&mut self, pace: Pace, to: DVec2) {
        self.at = to;
        self.moves.push((pace, to));
    }

    /// Rapids along the cut's axis, clear of the profile on the way and of the depth `clear_of`.
    fn cross_to(&mut self, x: f64, clear_of: f64) {
        let between = |point: &&DVec2| point.x > x.min(self.at.x) + 1e-6 && point.x < x.max(self.at.x) - 1e-6;
        let ridge = self.profile.iter().filter(between).map(|point| point.y).fold(clear_of, f64::min);
        let level = if ridge < self.at.y + 1e-6 || clear_of.is_finite() {
            self.at.y.min(ridge - self.retract)
        } else {
            self.at.y
        };
        self.go(Pace::Rapid, self.at.with_y(level));
        self.go(Pace::Rapid, DVec2::new(x, level));
    }
}

/// The stretches of a level that lie clear of the part.
fn open_stretches(start: f64, profile: &[DVec2], level: f64) -> Vec<[f64; 2]> {
    let mut from = profile.first().filter(|first| first.y > level).map(|_| start);
    let (mut stretches, mut furthest) = (Vec::new(), start);
    for pair in profile.windows(2) {
        if (pair[0].y > level) != (pair[1].y > level) {
            let crossing = pair[0].lerp(pair[1], (level - pair[0].y) / (pair[1].y - pair[0].y)).x.max(start);
            match from.take() {
                Some(from) => stretches.push([from, crossing]),
                None => from = Some(crossing),
            }
        }
        furthest = furthest.max(pair[1].x);
    }
    stretches.extend(from.map(|from| [from, furthest]));
    stretches.retain(|[from, to]| to - from > 1e-6);
    stretches
}

/// The corners of the wall that comes down to `foot`, from the level `above` or from the ridge if that is deeper.
fn descent(profile: &[DVec2], foot: f64, above: f64) -> Vec<DVec2> {
    let Some(next) = profile.iter().position(|point| point.x > foot + 1e-9) else { return Vec::new() };
    let mut wall = Vec::new();
    for pair in profile[..=next].windows(2).rev() {
        if pair[0].y >= pair[1].y && !wall.is_empty() {
            break;
        } else if pair[0].y <= above && pair[1].y > above {
            wall.push(pair[0].lerp(pair[1], (above - pair[0].y) / (pair[1].y - pair[0].y)));
            break;
        } else if pair[0].x < foot - 1e-9 {
            wall.push(pair[0]);
        }
    }
    wall.reverse();
    wall
}
