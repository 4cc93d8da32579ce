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

/// Straight passes from `start`, each `depth` further in and as far as the profile. Both coordinates grow in the
/// direction of the work, and the part lies at greater depth than `profile`. `None` for more than `most` passes.
pub(super) fn rough(
    start: DVec2,
    profile: &[DVec2],
    [depth, retract]: [f64; 2],
    most: usize,
) -> Option<Vec<(Pace, DVec2)>> {
    let deepest = profile.first().map_or(start.y, |first| first.y);
    let levels = ((deepest - start.y) / depth - 1e-6).ceil() - 1.0;
    if levels > most as f64 || levels * profile.len() as f64 > 2e8 {
        return None;
    }
    let furthest = profile.iter().map(|point| point.x).fold(start.x, f64::max);
    let mut moves = Vec::new();
    for level in (1..=levels as u32).map(|pass| start.y + depth * f64::from(pass)) {
        let crossing = |pair: &[DVec2]| pair[0].lerp(pair[1], (level - pair[0].y) / (pair[1].y - pair[0].y)).x;
        let far = profile.windows(2).find(|pair| pair[1].y <= level).map_or(furthest, crossing);
        if far > start.x + 1e-6 {
            let away = DVec2::new((far - retract).max(start.x), level - retract);
            let (near, far) = (start.with_y(level), DVec2::new(far, level));
            moves.extend([
                (Pace::Infeed, near),
                (Pace::Feed, far),
                (Pace::Feed, away),
                (Pace::Rapid, away.with_x(start.x)),
            ]);
        }
    }
    Some(moves)
}

/// Which parts of a profile are roughed: LinuxCNC's G71, G71.1 and G71.2, and a Fanuc's type II.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    WithoutPockets,
    OnlyPockets,
    /// All, with no pass at the level of the start.
    TypeTwo,
}

/// Once along the profile, with a straight pass wherever the way down reaches a level, as `rs274` shows it. No pocket
/// is entered through uncut stock. It ends where the profile does. `None` if there would be more than `most` passes.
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
    let mut has_risen = false;
    let mut first_level = match scope {
        Scope::OnlyPockets => None,
        Scope::TypeTwo => Some(start.y + depth),
        Scope::All | Scope::WithoutPockets => Some(start.y),
    };
    for (index, pair) in points.windows(2).enumerate() {
        let (from, to, pace) = (pair[0], pair[1], if index == 0 { Pace::Infeed } else { Pace::Feed });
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
                // In a narrow pocket, a Fanuc's way back has to stay between the walls.
                let along = if scope == Scope::TypeTwo { retract.min(far.x - near.x) } else { retract };
                let back = [far - DVec2::new(along, retract), near + DVec2::new(along, -retract)];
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
