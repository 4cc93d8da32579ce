//! Moves and events.

use super::path::Path;
use crate::syntax::Span;
use std::f64::consts::TAU;

/// A place in the program: a block or a word. File 0 is the program itself, the others are subprogram files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) file: u16,
    pub(crate) line: u32,
    pub(crate) span: Span,
}

/// The F or S word that governs a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordRef {
    pub(crate) offset: u32,
    pub(crate) length: u8,
    pub(crate) file: u16,
    /// Computed, in another file or otherwise not to be rewritten.
    pub(crate) fixed: bool,
}

impl WordRef {
    pub(crate) const NONE: Self = Self { offset: u32::MAX, length: 0, file: 0, fixed: true };

    pub(crate) fn span(self) -> Option<Span> {
        (self.offset != u32::MAX).then(|| Span { start: self.offset, end: self.offset + u32::from(self.length) })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rate {
    Rapid,
    MmPerMin(f64),
    MmPerRev(f64),
    /// G93: the move takes the inverse of this many minutes.
    InverseMin(f64),
    /// A feed move with no feed, which stops a control.
    Missing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Turn {
    #[default]
    Stopped,
    Forward,
    Reverse,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Speed {
    Rpm(f64),
    /// G96, in m/min.
    Surface(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spindle {
    pub(crate) speed: Speed,
    /// What the control holds the speed to.
    pub(crate) limit_rpm: f32,
    /// The program's clamp; infinite if it has none.
    pub(crate) clamp_rpm: f32,
    pub(crate) turn: Turn,
}

impl Spindle {
    /// The speed with the tool at a radius, whether or not the spindle has been started.
    pub(crate) fn set_rpm(&self, radius_mm: f64) -> f64 {
        let wanted = match self.speed {
            Speed::Rpm(rpm) => rpm,
            Speed::Surface(m_min) => m_min * 1000.0 / (TAU * radius_mm.abs().max(1e-6)),
        };
        wanted.min(f64::from(self.limit_rpm))
    }

    pub(crate) fn rpm(&self, radius_mm: f64) -> f64 {
        if self.turn == Turn::Stopped { 0.0 } else { self.set_rpm(radius_mm) }
    }

    pub(crate) fn signed_rpm(&self, radius_mm: f64) -> f64 {
        self.rpm(radius_mm) * if self.turn == Turn::Reverse { -1.0 } else { 1.0 }
    }
}

/// How a move runs into the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Blend {
    /// G61.1, G9, and G61 on industrial controls.
    Stop,
    /// LinuxCNC's G61: no rounding, but no stop where the path is tangent.
    ExactPath,
    /// G64. Zero stands for no tolerance given.
    Continuous { tolerance_mm: f32, merge_mm: f32 },
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Flags: u32 {
        /// The feed is tied to the spindle: tapping and threading.
        const SYNCHRONIZED = 1;
        /// The infeed of a tapping cycle.
        const TAPPING = 1 << 1;
        /// Made by a canned cycle.
        const CYCLE = 1 << 2;
        /// Part of a lathe's multi-pass cycle, where an added F word would mean something else.
        const NO_NEW_WORDS = 1 << 3;
        /// Leaves a hole in a way that the cycle makes safe.
        const WITHDRAWAL = 1 << 4;
        /// The start or the end depends on a position that the job does not give.
        const FROM_UNKNOWN = 1 << 5;
        const TO_UNKNOWN = 1 << 6;
        /// G28, G30, G53, or the way to a tool change.
        const MACHINE_COORDINATES = 1 << 7;
        /// Between `(chipload: off)` and `(chipload: on)`, or in a block that the operator can skip.
        const PROTECTED = 1 << 8;
        /// No G43 has been given for this tool.
        const NO_LENGTH_OFFSET = 1 << 9;
        /// The units changed after the governing F word was read.
        const FEED_FROM_OTHER_UNITS = 1 << 10;
        const INCH = 1 << 11;
        /// The block commands Z.
        const COMMANDS_Z = 1 << 12;
        /// A G1 in absolute coordinates with nothing between its words and its path.
        const PLAIN = 1 << 13;
        /// The stock model cannot follow: back boring, driven tools, or a move after one that was not understood.
        const BEYOND_STOCK = 1 << 14;
        /// The speed does not follow from the S word alone, or the word was read in the middle of a cycle.
        const SPEED_PINNED = 1 << 15;
        /// X words are diameters.
        const DIAMETER = 1 << 16;
        /// The block commands X or Y.
        const COMMANDS_XY = 1 << 17;
        /// The feed is measured along all axes together, a degree counting as a millimetre.
        const ROTARY_IN_FEED = 1 << 18;
        /// An F word has been read since the last feed move.
        const FRESH_FEED = 1 << 19;
        /// Run by a call.
        const CALLED = 1 << 20;
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) site: Site,
    pub(crate) path: Path,
    /// How far A, B and C turn.
    pub(crate) turn_deg: [f32; 3],
    pub(crate) rate: Rate,
    pub(crate) spindle: Spindle,
    pub(crate) blend: Blend,
    pub(crate) feed_word: WordRef,
    pub(crate) speed_word: WordRef,
    /// Index into the program's sections.
    pub(crate) section: u32,
    /// Which copy of the stock the move works on.
    pub(crate) frame: u16,
    pub(crate) flags: Flags,
}

impl Move {
    pub(crate) fn is_rapid(&self) -> bool {
        matches!(self.rate, Rate::Rapid)
    }

    pub(crate) fn turns_rotary(&self) -> bool {
        self.turn_deg != [0.0; 3]
    }

    /// What the feed is measured along: the path, or degrees when only rotary axes move, or both together.
    #[inline]
    pub(crate) fn travel(&self, length_mm: f64) -> f64 {
        if !self.turns_rotary() || length_mm > 1e-9 && !self.flags.contains(Flags::ROTARY_IN_FEED) {
            return length_mm;
        }
        self.turn_deg.iter().fold(length_mm, |sum, &degrees| sum.hypot(f64::from(degrees)))
    }

    /// The speed that the spindle is set to at a share of the way along.
    pub(crate) fn rpm_at(&self, share: f64) -> f64 {
        match self.spindle.speed {
            Speed::Rpm(_) => self.spindle.set_rpm(0.0),
            Speed::Surface(_) => self.spindle.set_rpm(self.path.point(share).x),
        }
    }

    /// The steady speed that would make as many turns in as long, which under G96 is the harmonic mean.
    pub(crate) fn mean_rpm(&self) -> f64 {
        const STEPS: u32 = 64;
        let middle = self.rpm_at(0.5);
        let steady = self.path.arc.is_none() && self.path.from.x == self.path.to.x;
        if matches!(self.spindle.speed, Speed::Rpm(_)) || middle <= 0.0 || steady {
            return middle;
        }
        let steps = f64::from(STEPS);
        steps / (0..STEPS).map(|step| 1.0 / self.rpm_at((f64::from(step) + 0.5) / steps)).sum::<f64>()
    }

    /// The commanded feed at a spindle speed. `None` for rapids, and where the move would never end.
    pub(crate) fn feed_mm_min(&self, rpm: f64) -> Option<f64> {
        let feed = match self.rate {
            Rate::Rapid | Rate::Missing => return None,
            Rate::MmPerMin(feed) => feed,
            Rate::MmPerRev(feed) => feed * rpm,
            Rate::InverseMin(inverse) => self.travel(self.path.length()) * inverse,
        };
        (feed > 1e-9).then_some(feed)
    }
}

/// Anything but a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    Dwell {
        seconds: f64,
    },
    /// A start, stop or change of speed, with the tool at `radius_mm`.
    Spindle {
        spindle: Spindle,
        radius_mm: f64,
    },
    ToolChange {
        tool: u32,
        compensating: bool,
        in_cycle: bool,
    },
    LengthOffset {
        register: u32,
        tool: u32,
    },
    /// Coolant and the builder's M codes.
    Auxiliary {
        code: u32,
    },
    Stop {
        optional: bool,
    },
    /// A place where the operator or a value in the control can send the program another way.
    Branch {
        /// The other way may leave the tool elsewhere, or the stock otherwise.
        diverts: bool,
    },
    End {
        compensating: bool,
        in_cycle: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Move(Move),
    Event { site: Site, section: u32, event: Event },
}

impl Op {
    pub(crate) fn as_move(&self) -> Option<&Move> {
        match self {
            Self::Move(step) => Some(step),
            Self::Event { .. } => None,
        }
    }

    pub(crate) fn site(&self) -> Site {
        match self {
            Self::Move(Move { site, .. }) | Self::Event { site, .. } => *site,
        }
    }

    pub(crate) fn section(&self) -> u32 {
        match self {
            Self::Move(Move { section, .. }) | Self::Event { section, .. } => *section,
        }
    }
}

/// One operation: a tool, and the comment that names its work.
#[derive(Clone, Debug, Default)]
pub(crate) struct Section {
    pub(crate) tool: u32,
    pub(crate) name: String,
    pub(crate) line: u32,
}
