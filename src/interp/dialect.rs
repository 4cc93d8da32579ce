//! How each control behaves where they differ, as data.

use crate::config::{Control, Dialect};
use crate::syntax::Flavor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DwellUnit {
    /// P is whole milliseconds; X and U are seconds.
    Milliseconds,
    /// P is seconds with a point and milliseconds without.
    ByPoint,
    Seconds,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Traits {
    /// Follows RS274/NGC, where the others follow Fanuc: the order within a block, variables that are never vacant,
    /// rounding, arcs around compensated corners, and the moves of hole cycles.
    pub(super) ngc: bool,
    pub(super) dwell: DwellUnit,
    /// A number without a point may be in increments.
    pub(super) has_increments: bool,
    /// Of two codes in one group the last counts, with no alarm.
    pub(super) last_code_wins: bool,
    pub(super) has_macros: bool,
    /// `M98 P52000` calls program 2000 five times.
    pub(super) packs_repeats: bool,
    /// A speed clamp holds under G97 too.
    pub(super) clamps_every_speed: bool,
    /// F is read before a G20 or G21 in the same block.
    pub(super) feed_before_units: bool,
    /// A lathe starts with X as a radius, and changes tools by M6.
    pub(super) mill_like_lathe: bool,
    /// In a move of linear and rotary axes together, the feed counts the degrees too.
    pub(super) rotary_in_feed: bool,
    /// A program must end in M2 or M30.
    pub(super) needs_end: bool,
    /// Start and end radius may differ by this much, or by `arc_tolerance_share` of the radius up to `arc_most_mm`.
    pub(super) arc_tolerance_mm: f64,
    pub(super) arc_tolerance_share: f64,
    pub(super) arc_most_mm: f64,
    pub(super) arc_tolerance_follows_units: bool,
    /// The move that starts compensation is offset like any other, and not aimed square to the start of the next.
    pub(super) offsets_lead_in: bool,
    pub(super) peck_clearance_mm: f64,
}

const FANUC: Traits = Traits {
    ngc: false,
    dwell: DwellUnit::Milliseconds,
    has_increments: true,
    last_code_wins: true,
    has_macros: true,
    packs_repeats: true,
    clamps_every_speed: false,
    feed_before_units: false,
    mill_like_lathe: false,
    rotary_in_feed: true,
    needs_end: true,
    arc_tolerance_mm: 0.02,
    arc_tolerance_share: 0.0,
    arc_most_mm: 0.0,
    arc_tolerance_follows_units: false,
    offsets_lead_in: false,
    peck_clearance_mm: 0.5,
};

const LINUXCNC: Traits = Traits {
    ngc: true,
    dwell: DwellUnit::Seconds,
    has_increments: false,
    last_code_wins: false,
    packs_repeats: false,
    feed_before_units: true,
    mill_like_lathe: true,
    rotary_in_feed: false,
    arc_tolerance_mm: 0.0283,
    arc_tolerance_share: 0.001,
    arc_most_mm: 2.83,
    arc_tolerance_follows_units: true,
    offsets_lead_in: true,
    // As in version 2.9. Later versions default to 1 mm.
    peck_clearance_mm: 0.254,
    ..FANUC
};

pub(super) fn traits(dialect: Dialect) -> Traits {
    match dialect {
        Dialect::Fanuc => FANUC,
        Dialect::Haas => Traits {
            dwell: DwellUnit::ByPoint,
            last_code_wins: false,
            packs_repeats: false,
            clamps_every_speed: true,
            rotary_in_feed: false,
            arc_tolerance_mm: 0.0254,
            ..FANUC
        },
        Dialect::LinuxCnc => LINUXCNC,
        Dialect::Grbl => Traits {
            has_macros: false,
            feed_before_units: false,
            rotary_in_feed: true,
            needs_end: false,
            arc_tolerance_mm: 0.005,
            arc_most_mm: 0.5,
            arc_tolerance_follows_units: false,
            ..LINUXCNC
        },
        // Mach3's manual gives 0.002 mm for arcs, but posts that round to 0.001 mm exceed that and run.
        Dialect::Mach3 => {
            Traits { feed_before_units: false, mill_like_lathe: false, offsets_lead_in: false, ..LINUXCNC }
        }
        Dialect::Iso => Traits { dwell: DwellUnit::Seconds, has_increments: false, packs_repeats: false, ..FANUC },
    }
}

pub(crate) fn flavor(control: &Control) -> Flavor {
    Flavor { semicolon_ends_block: control.semicolon_ends_block, linuxcnc_precedence: traits(control.dialect).ngc }
}

/// Which paths a rapid may take: `[straight, dog-leg]`. A Fanuc does either, by parameter.
pub(crate) fn rapid_paths(control: &Control) -> [bool; 2] {
    match (control.dog_leg, control.dialect) {
        (Some(dog_leg), _) => [!dog_leg, dog_leg],
        (None, Dialect::Haas) => [false, true],
        (None, Dialect::Fanuc) => [true, true],
        (None, _) => [true, false],
    }
}
