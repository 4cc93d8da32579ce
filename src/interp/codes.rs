//! Every G code: what it means, on which controls and which machines.

use super::passes::Scope;
use crate::config::{CodeSystem, Control, Dialect, Kind};
use crate::ir::Plane;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hole {
    Drill,
    DrillDwell,
    Peck,
    ChipBreak,
    Tap { left: bool },
    Ream,
    ReamDwell,
    BoreStop,
    BoreManual,
    FineBore,
    BackBore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BoxCycle {
    Turn,
    Face,
    Thread,
}

/// The modal codes that give axis words their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Rapid,
    Line,
    Arc {
        counter_clockwise: bool,
    },
    Thread,
    RigidTap,
    Hole(Hole),
    /// A lathe's cycle along X.
    SideHole(Hole),
    Box(BoxCycle),
    /// Probing, splines and other modal moves that are not simulated.
    Unknown(&'static str),
}

/// Codes that act once and take the block's words for themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Dwell,
    SetData,
    Home(usize),
    StoreHome(usize),
    LocalShift,
    SetPosition,
    ClearShift,
    SuspendShift,
    RestoreShift,
    Rotate,
    Scale,
    Mirror(bool),
    CallMacro,
    ModalMacro,
    CirclePocket {
        counter_clockwise: bool,
    },
    BoltCircle,
    BoltArc,
    BoltLine,
    Finish,
    Rough {
        facing: bool,
        scope: Scope,
    },
    RepeatPattern,
    Groove {
        along_z: bool,
    },
    ThreadCycle,
    ClampSpeed,
    /// Takes words, and changes nothing that is simulated.
    Setting,
    Unsupported,
    /// A mode in which no move can be followed until its cancel code.
    Suspend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FeedMode {
    PerMinute,
    PerRevolution,
    InverseTime,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Code {
    Motion(Motion),
    Action(Action),
    CancelCycle,
    Plane(Plane),
    Inch(bool),
    Incremental(bool),
    AbsoluteCenters(bool),
    Diameter(bool),
    Polar(bool),
    Feed(FeedMode),
    SurfaceSpeed(bool),
    /// 1 left, -1 right, 0 off; and whether D is the diameter itself.
    Compensation(i8, bool),
    LengthOffset(bool),
    WorkOffset(u16),
    ExtendedOffset,
    MachineCoordinates,
    ReturnToStart(bool),
    PathMode(PathMode),
    StopOnce,
    CancelRotation,
    CancelScale,
    CancelMacro,
    Resume,
    Inert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PathMode {
    Stop,
    ExactPath,
    Continuous,
}

pub(super) struct Row {
    number: f64,
    dialects: u8,
    machines: u8,
    pub(super) code: Code,
    pub(super) about: &'static str,
}

// Dialects, in the order of `Dialect::ALL`.
const F: u8 = 1;
const H: u8 = 2;
const L: u8 = 4;
const G: u8 = 8;
const M: u8 = 16;
const I: u8 = 32;
const ALL: u8 = 63;
// Mills, and lathes by code system. Haas lathes are system A; those of the other dialects are system B.
const MILL: u8 = 1;
const A: u8 = 2;
const B: u8 = 4;
const C: u8 = 8;
const LATHE: u8 = A | B | C;
const ANY: u8 = MILL | LATHE;

const fn row(number: f64, dialects: u8, machines: u8, code: Code, about: &'static str) -> Row {
    Row { number, dialects, machines, code, about }
}

const fn go(motion: Motion) -> Code {
    Code::Motion(motion)
}

const fn act(action: Action) -> Code {
    Code::Action(action)
}

const fn hole(hole: Hole) -> Code {
    go(Motion::Hole(hole))
}

#[rustfmt::skip]
const ROWS: &[Row] = {
    use {Action::*, Hole::*};
    &[
    row(0.0, ALL, ANY, go(Motion::Rapid), "rapid"),
    row(1.0, ALL, ANY, go(Motion::Line), "line"),
    row(2.0, ALL, ANY, go(Motion::Arc { counter_clockwise: false }), "clockwise arc"),
    row(3.0, ALL, ANY, go(Motion::Arc { counter_clockwise: true }), "counter-clockwise arc"),
    row(4.0, ALL, ANY, act(Dwell), "dwell"),
    row(5.0, F, ANY, act(Setting), "high-speed mode"),
    row(5.0, L, ANY, go(Motion::Unknown("a spline")), "a spline"),
    row(5.1, F, ANY, act(Setting), "contour control"),
    row(5.1, L, ANY, go(Motion::Unknown("a spline")), "a spline"),
    row(5.2, L, ANY, act(Suspend), "a NURBS curve"),
    row(5.3, L, ANY, Code::Resume, "end of a NURBS curve"),
    row(7.0, L, ANY, Code::Diameter(true), "X is a diameter"),
    row(7.1, F, ANY, act(Suspend), "cylindrical interpolation"),
    row(8.0, L, ANY, Code::Diameter(false), "X is a radius"),
    row(8.0, F, ANY, act(Setting), "look-ahead"),
    row(9.0, F | H | I, ANY, Code::StopOnce, "exact stop, once"),
    row(10.0, ALL & !I, ANY, act(SetData), "set offsets"),
    row(11.0, F, ANY, Code::Inert, "end of parameter input"),
    row(12.0, H | M, MILL, act(CirclePocket { counter_clockwise: false }), "clockwise circular pocket"),
    row(12.1, F, ANY, act(Suspend), "polar interpolation"),
    row(13.0, H | M, MILL, act(CirclePocket { counter_clockwise: true }), "counter-clockwise circular pocket"),
    row(13.1, F, ANY, Code::Resume, "end of polar interpolation"),
    row(14.0, H, LATHE, act(Suspend), "work on the second spindle"),
    row(15.0, H, LATHE, Code::Resume, "back to the main spindle"),
    row(15.0, F | M, MILL, Code::Polar(false), "polar coordinates off"),
    row(16.0, F | M, MILL, Code::Polar(true), "polar coordinates"),
    row(17.0, ALL, ANY, Code::Plane(Plane::Xy), "XY plane"),
    row(18.0, ALL, ANY, Code::Plane(Plane::Zx), "ZX plane"),
    row(19.0, ALL, ANY, Code::Plane(Plane::Yz), "YZ plane"),
    row(20.0, ALL, MILL | A | B, Code::Inch(true), "inches"),
    row(20.0, F, C, go(Motion::Box(BoxCycle::Turn)), "turning box cycle"),
    row(21.0, ALL, MILL | A | B, Code::Inch(false), "millimetres"),
    row(21.0, F, C, go(Motion::Box(BoxCycle::Thread)), "threading box cycle"),
    row(22.0, F, ANY, act(Setting), "stroke check on"),
    row(23.0, F, ANY, Code::Inert, "stroke check off"),
    row(24.0, F, C, go(Motion::Box(BoxCycle::Face)), "facing box cycle"),
    row(25.0, F, ANY, Code::Inert, "speed monitoring off"),
    row(26.0, F, ANY, act(Setting), "speed monitoring on"),
    row(27.0, F, ANY, act(Unsupported), "a reference position check"),
    row(28.0, ALL, ANY, act(Home(0)), "reference return"),
    row(28.1, L | G, ANY, act(StoreHome(0)), "store the G28 position"),
    row(29.0, F | H, ANY, act(Unsupported), "a return from the reference position"),
    row(30.0, ALL & !I, ANY, act(Home(1)), "second reference return"),
    row(30.1, L | G, ANY, act(StoreHome(1)), "store the G30 position"),
    row(31.0, F | H | M, ANY, act(Unsupported), "probing"),
    row(32.0, F | H | M, LATHE, go(Motion::Thread), "thread pass"),
    row(33.0, F | L | I, ANY, go(Motion::Thread), "thread pass"),
    row(33.1, L, ANY, go(Motion::RigidTap), "rigid tapping"),
    row(34.0, F, LATHE, go(Motion::Unknown("a thread of changing lead")), "a thread of changing lead"),
    row(35.0, H, MILL, act(Unsupported), "tool measurement"),
    row(36.0, F | H, ANY, act(Unsupported), "offset measurement"),
    row(37.0, F | H, ANY, act(Unsupported), "tool measurement"),
    row(38.2, L | G, ANY, go(Motion::Unknown("probing")), "probing"),
    row(38.3, L | G, ANY, go(Motion::Unknown("probing")), "probing"),
    row(38.4, L | G, ANY, go(Motion::Unknown("probing")), "probing"),
    row(38.5, L | G, ANY, go(Motion::Unknown("probing")), "probing"),
    row(40.0, ALL, ANY, Code::Compensation(0, false), "compensation off"),
    row(40.1, F | M, MILL, Code::Inert, "normal-direction control off"),
    row(41.0, ALL & !G, ANY, Code::Compensation(1, false), "compensation left"),
    row(41.1, L, ANY, Code::Compensation(1, true), "compensation left by D"),
    row(42.0, ALL & !G, ANY, Code::Compensation(-1, false), "compensation right"),
    row(42.1, L, ANY, Code::Compensation(-1, true), "compensation right by D"),
    row(43.0, ALL & !G, ANY, Code::LengthOffset(true), "length offset"),
    row(43.1, L | G, ANY, act(Setting), "length offset by value"),
    row(43.2, L, ANY, act(Setting), "added length offset"),
    row(43.4, F, MILL, act(Suspend), "tool-centre-point control"),
    row(43.5, F, MILL, act(Suspend), "tool-centre-point control"),
    row(44.0, F | H | M | I, MILL, Code::LengthOffset(true), "negative length offset"),
    row(47.0, H, MILL, act(Unsupported), "text engraving"),
    row(48.0, M, LATHE, act(ClampSpeed), "speed clamp"),
    row(49.0, ALL, ANY, Code::LengthOffset(false), "length offset off"),
    row(50.0, F | H | M, MILL | B | C, Code::CancelScale, "scaling off"),
    row(50.0, F | H, A, act(SetPosition), "set position, or clamp the speed"),
    row(50.1, F, MILL, act(Mirror(false)), "mirror off"),
    row(51.0, F | H | M, MILL, act(Scale), "scaling"),
    row(51.1, F, MILL, act(Mirror(true)), "mirror"),
    row(52.0, ALL & !G, ANY, act(LocalShift), "local offset"),
    row(53.0, ALL, ANY, Code::MachineCoordinates, "machine coordinates, once"),
    row(53.1, F, MILL, act(Unsupported), "tool axis control"),
    row(54.0, ALL, ANY, Code::WorkOffset(1), "work offset 1"),
    row(54.1, F, ANY, Code::ExtendedOffset, "work offset P"),
    row(55.0, ALL, ANY, Code::WorkOffset(2), "work offset 2"),
    row(56.0, ALL, ANY, Code::WorkOffset(3), "work offset 3"),
    row(57.0, ALL, ANY, Code::WorkOffset(4), "work offset 4"),
    row(58.0, ALL, ANY, Code::WorkOffset(5), "work offset 5"),
    row(59.0, ALL, ANY, Code::WorkOffset(6), "work offset 6"),
    row(59.1, L, ANY, Code::WorkOffset(7), "work offset 7"),
    row(59.2, L, ANY, Code::WorkOffset(8), "work offset 8"),
    row(59.3, L, ANY, Code::WorkOffset(9), "work offset 9"),
    row(60.0, F | H | I, MILL, Code::StopOnce, "one-way positioning, as an exact stop"),
    row(61.0, F | H | M | I, ANY, Code::PathMode(PathMode::Stop), "exact stop"),
    row(61.0, L | G, ANY, Code::PathMode(PathMode::ExactPath), "exact path"),
    row(61.1, L, ANY, Code::PathMode(PathMode::Stop), "exact stop"),
    row(62.0, F, ANY, Code::PathMode(PathMode::Continuous), "corner override, as G64"),
    row(63.0, F, ANY, Code::PathMode(PathMode::Continuous), "tapping mode, as G64"),
    row(64.0, ALL & !G, ANY, Code::PathMode(PathMode::Continuous), "blending"),
    row(65.0, F | H, ANY, act(CallMacro), "macro call"),
    row(66.0, F, ANY, act(ModalMacro), "modal macro call"),
    row(67.0, F, ANY, Code::CancelMacro, "modal macro call off"),
    row(68.0, F | H | M, MILL, act(Rotate), "rotation"),
    row(68.0, F, LATHE, act(Suspend), "work with the second turret"),
    row(68.1, F, LATHE, act(Suspend), "a rotated coordinate system"),
    row(68.2, F, ANY, act(Suspend), "a tilted work plane"),
    row(69.0, F | H | M, ANY, Code::CancelRotation, "rotation off"),
    row(69.1, F, LATHE, Code::CancelRotation, "rotation off"),
    row(70.0, F | M | I, MILL, Code::Inch(true), "inches"),
    row(70.0, H, MILL, act(BoltCircle), "bolt circle"),
    row(70.0, F | H | L, A | B, act(Finish), "finishing cycle"),
    row(70.0, F, C, Code::Inch(true), "inches"),
    row(70.0, M | I, LATHE, Code::Inch(true), "inches"),
    row(71.0, F | M | I, MILL, Code::Inch(false), "millimetres"),
    row(71.0, H, MILL, act(BoltArc), "bolt arc"),
    row(71.0, F | H | L, A | B, act(Rough { facing: false, scope: Scope::All }), "rough turning"),
    row(71.0, F, C, Code::Inch(false), "millimetres"),
    row(71.0, M | I, LATHE, Code::Inch(false), "millimetres"),
    row(71.1, L, LATHE, act(Rough { facing: false, scope: Scope::WithoutPockets }), "rough turning without pockets"),
    row(71.2, L, LATHE, act(Rough { facing: false, scope: Scope::OnlyPockets }), "rough turning of pockets"),
    row(72.0, H, MILL, act(BoltLine), "holes on a line"),
    row(72.0, F | H | L, A | B, act(Rough { facing: true, scope: Scope::All }), "rough facing"),
    row(72.0, F, C, act(Finish), "finishing cycle"),
    row(72.1, L, LATHE, act(Rough { facing: true, scope: Scope::WithoutPockets }), "rough facing without pockets"),
    row(72.2, L, LATHE, act(Rough { facing: true, scope: Scope::OnlyPockets }), "rough facing of pockets"),
    row(73.0, F | H, A | B, act(RepeatPattern), "pattern repeating"),
    row(73.0, F, C, act(Rough { facing: false, scope: Scope::All }), "rough turning"),
    row(73.0, ALL & !G, MILL, hole(ChipBreak), "chip-break drilling"),
    row(73.0, L | M, LATHE, hole(ChipBreak), "chip-break drilling"),
    row(74.0, F | H, A | B, act(Groove { along_z: true }), "pecking along Z"),
    row(74.0, F, C, act(Rough { facing: true, scope: Scope::All }), "rough facing"),
    row(74.0, F | H | L, MILL, hole(Tap { left: true }), "left-hand tapping"),
    row(75.0, F | H, A | B, act(Groove { along_z: false }), "pecking along X"),
    row(75.0, F, C, act(RepeatPattern), "pattern repeating"),
    row(76.0, F | H, MILL, hole(FineBore), "fine boring"),
    row(76.0, F | H | L, A | B, act(ThreadCycle), "threading cycle"),
    row(76.0, F, C, act(Groove { along_z: true }), "pecking along Z"),
    row(77.0, H, MILL, hole(BackBore), "back boring"),
    row(77.0, F, B, go(Motion::Box(BoxCycle::Turn)), "turning box cycle"),
    row(77.0, F, C, act(Groove { along_z: false }), "pecking along X"),
    row(78.0, F, B, go(Motion::Box(BoxCycle::Thread)), "threading box cycle"),
    row(78.0, F, C, act(ThreadCycle), "threading cycle"),
    row(79.0, F, B, go(Motion::Box(BoxCycle::Face)), "facing box cycle"),
    row(80.0, ALL, ANY, Code::CancelCycle, "cycle off"),
    row(81.0, ALL & !G, ANY, hole(Drill), "drilling"),
    row(82.0, ALL & !G, ANY, hole(DrillDwell), "drilling with a dwell"),
    row(83.0, ALL & !G, ANY, hole(Peck), "peck drilling"),
    row(84.0, ALL & !G, ANY, hole(Tap { left: false }), "tapping"),
    row(84.2, F, ANY, hole(Tap { left: false }), "rigid tapping"),
    row(84.3, F, MILL, hole(Tap { left: true }), "left-hand rigid tapping"),
    row(85.0, ALL & !G, ANY, hole(Ream), "boring, feeding out"),
    row(86.0, ALL & !G, ANY, hole(BoreStop), "boring, stopping the spindle"),
    row(87.0, F, LATHE, go(Motion::SideHole(Peck)), "side drilling"),
    row(87.0, F | L | M, MILL, hole(BackBore), "back boring"),
    row(87.0, H, ANY, hole(BoreManual), "boring, retracting by hand"),
    row(88.0, F, LATHE, go(Motion::SideHole(Tap { left: false })), "side tapping"),
    row(88.0, ALL & !G, MILL, hole(BoreManual), "boring, retracting by hand"),
    row(89.0, F, LATHE, go(Motion::SideHole(ReamDwell)), "side boring"),
    row(89.0, ALL & !G, MILL, hole(ReamDwell), "boring with a dwell, feeding out"),
    row(89.0, H | L, LATHE, hole(ReamDwell), "boring with a dwell, feeding out"),
    row(90.0, ALL, MILL | B | C, Code::Incremental(false), "absolute"),
    row(90.0, F | H, A, go(Motion::Box(BoxCycle::Turn)), "turning box cycle"),
    row(90.1, L | M, ANY, Code::AbsoluteCenters(true), "absolute arc centres"),
    row(91.0, ALL, MILL | B | C, Code::Incremental(true), "incremental"),
    row(91.1, L | G | M, ANY, Code::AbsoluteCenters(false), "incremental arc centres"),
    row(92.0, ALL, MILL | B | C, act(SetPosition), "set position, or clamp the speed"),
    row(92.0, F | H, A, go(Motion::Box(BoxCycle::Thread)), "threading box cycle"),
    row(92.1, F | L | G | M, ANY, act(ClearShift), "clear the G92 offset"),
    row(92.2, L | M, ANY, act(SuspendShift), "suspend the G92 offset"),
    row(92.3, L | M, ANY, act(RestoreShift), "restore the G92 offset"),
    row(93.0, ALL, ANY, Code::Feed(FeedMode::InverseTime), "inverse time"),
    row(94.0, ALL, MILL | B | C, Code::Feed(FeedMode::PerMinute), "feed per minute"),
    row(94.0, F | H, A, go(Motion::Box(BoxCycle::Face)), "facing box cycle"),
    row(95.0, ALL & !G, MILL | B | C, Code::Feed(FeedMode::PerRevolution), "feed per revolution"),
    row(95.0, H, A, hole(Tap { left: false }), "tapping with a driven tool"),
    row(96.0, ALL & !G, LATHE, Code::SurfaceSpeed(true), "constant surface speed"),
    row(96.0, L, MILL, Code::SurfaceSpeed(true), "constant surface speed"),
    row(97.0, ALL & !G, ANY, Code::SurfaceSpeed(false), "constant rpm"),
    row(98.0, ALL & !G, MILL | B | C, Code::ReturnToStart(true), "return to the initial level"),
    row(98.0, F | H, A, Code::Feed(FeedMode::PerMinute), "feed per minute"),
    row(99.0, ALL & !G, MILL | B | C, Code::ReturnToStart(false), "return to the R level"),
    row(99.0, F | H, A, Code::Feed(FeedMode::PerRevolution), "feed per revolution"),
    row(100.0, H, MILL, act(Mirror(false)), "mirror off"),
    row(101.0, H, MILL, act(Mirror(true)), "mirror"),
    row(103.0, H, ANY, act(Setting), "limit look-ahead"),
    row(105.0, H, LATHE, act(Setting), "bar feed"),
    row(107.0, F | H, ANY, act(Suspend), "cylindrical interpolation"),
    row(110.0, H, MILL, Code::WorkOffset(101), "work offset 7"),
    row(111.0, H, MILL, Code::WorkOffset(102), "work offset 8"),
    row(112.0, H, MILL, Code::WorkOffset(103), "work offset 9"),
    row(112.0, F | H, LATHE, act(Suspend), "polar interpolation"),
    row(113.0, H, MILL, Code::WorkOffset(104), "work offset 10"),
    row(113.0, F | H, LATHE, Code::Resume, "end of polar interpolation"),
    row(150.0, H, MILL, act(Unsupported), "general pocket milling"),
    row(154.0, H, ANY, Code::ExtendedOffset, "work offset P"),
    row(184.0, H, LATHE, hole(Tap { left: true }), "left-hand tapping"),
    row(187.0, H, ANY, act(Setting), "accuracy level"),
    row(234.0, H, MILL, act(Suspend), "tool-centre-point control"),
    row(241.0, H, LATHE, go(Motion::SideHole(Drill)), "side drilling"),
    row(242.0, H, LATHE, go(Motion::SideHole(DrillDwell)), "side drilling with a dwell"),
    row(243.0, H, LATHE, go(Motion::SideHole(Peck)), "side peck drilling"),
    row(254.0, H, MILL, act(Suspend), "a dynamic work offset"),
    row(255.0, H, MILL, Code::Resume, "dynamic work offset off"),
    ]
};

/// The row for a G code. Where the dialect is only a guess, a code that it lacks takes another dialect's meaning.
pub(super) fn look_up(number: f64, control: &Control) -> Option<&'static Row> {
    let first = ROWS.partition_point(|row| row.number < number - 0.001);
    let rows = || ROWS[first..].iter().take_while(|row| row.number < number + 0.001);
    let dialect = 1 << control.dialect as u8;
    let machine = match (control.kind, control.dialect, control.code_system) {
        (Kind::Mill, ..) => MILL,
        (_, Dialect::Haas, _) | (_, Dialect::Fanuc, CodeSystem::A) => A,
        (_, Dialect::Fanuc, CodeSystem::C) => C,
        _ => B,
    };
    let exact = |row: &&Row| row.dialects & dialect != 0 && row.machines & machine != 0;
    let borrowed = |machines: u8| rows().find(|row| row.machines & machines != 0).filter(|_| !control.dialect_stated);
    // Without a driven tool to tap with, G95 in a program of unknown origin is the common feed mode.
    let own = rows().find(exact).filter(|_| control.dialect_stated || number != 95.0 || machine != A);
    own.or_else(|| borrowed(if machine == MILL { MILL } else { B })).or_else(|| borrowed(machine))
}

/// The table of codes in the manual.
#[cfg(test)]
pub(crate) fn code_reference() -> String {
    use crate::config::Named;
    let line = |row: &Row| {
        let systems: Vec<&str> =
            [(A, "A"), (B, "B"), (C, "C")].iter().filter(|(bit, _)| row.machines & bit != 0).map(|s| s.1).collect();
        let machines = match (row.machines & MILL != 0, systems.len()) {
            (true, 0) => "mill".to_owned(),
            (true, 3) => "all".to_owned(),
            (false, 3) => "lathe".to_owned(),
            (mill, _) => format!("{}lathe {}", if mill { "mill, " } else { "" }, systems.join(" ")),
        };
        let refused =
            matches!(row.code, Code::Action(Action::Unsupported | Action::Suspend) | Code::Motion(Motion::Unknown(_)));
        let mark = |bit: usize| {
            if row.dialects >> bit & 1 == 0 {
                " |"
            } else if refused {
                " refused |"
            } else {
                " yes |"
            }
        };
        format!(
            "| G{} | {} | {machines} |{}\n",
            row.number,
            row.about,
            (0..Dialect::ALL.len()).map(mark).collect::<String>()
        )
    };
    format!(
        "# G codes by dialect\n\nHaas lathes use code system A, and lathes of other dialects than Fanuc system B. A refused code is \
         reported as `unsupported`.\n\n| Code | Meaning | Machines | {} |\n|---|---|---|{}\n{}",
        Dialect::NAMES.join(" | "),
        "---|".repeat(Dialect::ALL.len()),
        ROWS.iter().map(line).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_sorted_and_no_control_has_two_meanings_for_a_code() {
        assert!(ROWS.is_sorted_by(|a, b| a.number <= b.number));
        for (index, a) in ROWS.iter().enumerate() {
            for b in ROWS[..index].iter().filter(|b| b.number == a.number) {
                assert!(a.dialects & b.dialects == 0 || a.machines & b.machines == 0, "G{}", a.number);
            }
        }
    }
}
