//! Golden traces. Each expected path is worked out from the control's manual. In a trace `R` is a rapid, `F` a feed
//! and `S` a move tied to the spindle, each with the axes that change; a lathe's X is a diameter.

use crate::ir::{Event, FaultKind, Flags, Op};
use crate::testing::program;

fn control(dialect: &str, kind: &str) -> String {
    format!(
        "machine = {{ dialect = '{dialect}', kind = '{kind}', integers = 'whole', peck_clearance = 1 }}
         tool = [{{ number = 1, diameter = 10, nose_radius = 0, compensation = 'full' }}]"
    )
}

/// What the body does, after a preamble.
fn trace(config: &str, preamble: &str, body: &str) -> String {
    let program = program(config, &format!("{preamble}\n{body}\n"));
    let (ops, outcome) = program.interpret();
    assert!(outcome.gap.is_none(), "{body}: {:?}", outcome.faults);
    let scale = [if program.job.is_lathe() { 2.0 } else { 1.0 }, 1.0, 1.0];
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
    let describe = |op: &Op| match op {
        Op::Move(step) => {
            let kind = match step.path.arc {
                _ if step.is_rapid() => "R",
                _ if step.flags.contains(Flags::SYNCHRONIZED) => "S",
                Some(arc) if arc.sweep_rad > 0.0 => "CCW",
                Some(_) => "CW",
                None => "F",
            };
            let moved = (0..3).filter(|&axis| (step.path.to[axis] - step.path.from[axis]).abs() > 1e-6);
            let words: String = moved
                .map(|axis| format!(" {}{}", ["X", "Y", "Z"][axis], rounded(step.path.to[axis] * scale[axis])))
                .collect();
            (step.path.length() > 1e-6).then(|| format!("{kind}{words}"))
        }
        Op::Event { event: Event::Dwell { seconds }, .. } => Some(format!("dwell {seconds}")),
        Op::Event { event: Event::Spindle { spindle, .. }, .. } => Some(format!("{:?}", spindle.turn)),
        Op::Event { event: Event::Stop { .. }, .. } => Some("stop".into()),
        Op::Event { .. } => None,
    };
    let in_body = |op: &&Op| op.site().line as usize > preamble.lines().count();
    let ended = |op: &&Op| matches!(op, Op::Event { event: Event::End { .. }, .. });
    let steps: Vec<String> = ops.iter().take_while(|op| !ended(op)).filter(in_body).filter_map(describe).collect();
    steps.join(", ").trim_end_matches(", Stopped").to_owned()
}

/// From X0 Y0 Z10.
#[track_caller]
fn mill(dialect: &str, body: &str, expected: &str) {
    assert_eq!(
        trace(&control(dialect, "mill"), "G21 G90 G17\nT1 M6\nS1000 M3\nG0 X0 Y0 Z10 F100", body),
        expected,
        "{body}"
    );
}

/// From X50 Z2.
#[track_caller]
fn lathe(dialect: &str, body: &str, expected: &str) {
    let preamble = if dialect == "linuxcnc" { "G21 G18 G7 G95\nT1 M6" } else { "G21 G18 G99\nT0101" };
    let preamble = format!("{preamble}\nG97 S1000 M3\nG0 X50 Z2 F0.2");
    assert_eq!(trace(&control(dialect, "lathe"), &preamble, body), expected, "{body}");
}

#[test]
fn drilling_returns_to_the_initial_or_the_r_level() {
    mill("fanuc", "G98 G81 X5 Z-3 R2\nG99 X9", "R X5, R Z2, F Z-3, R Z10, R X9, R Z2, F Z-3, R Z2");
    mill("fanuc", "G91 G99 G81 X5 Z-4 R-8 K2", "R X5, R Z2, F Z-2, R Z2, R X10, F Z-2, R Z2");
    mill("fanuc", "G99 G82 Z-3 R2 P500", "R Z2, F Z-3, dwell 0.5, R Z2");
}

#[test]
fn pecks_count_from_r() {
    mill("fanuc", "G99 G83 Z-7 R2 Q4", "R Z2, F Z-2, R Z2, R Z-1, F Z-6, R Z2, R Z-5, F Z-7, R Z2");
    mill("fanuc", "G99 G73 Z-7 R2 Q4", "R Z2, F Z-2, R Z-1, F Z-6, R Z-5, F Z-7, R Z2");
    mill("haas", "G99 G73 Z-9 R0 I4 J2 K3", "R Z0, F Z-4, R Z-3, F Z-7, R Z-6, F Z-9, R Z0");
}

#[test]
fn taps_reverse_at_the_bottom() {
    mill("fanuc", "G99 G84 Z-5 R2", "R Z2, S Z-5, Reverse, S Z2, Forward");
    mill("fanuc", "M4\nG99 G74 Z-5 R2", "Reverse, R Z2, S Z-5, Forward, S Z2, Reverse");
    mill("fanuc", "G99 G84 Z-5 R2 Q4", "R Z2, S Z-2, Reverse, S Z2, Forward, S Z-5, Reverse, S Z2, Forward");
    mill("linuxcnc", "G33.1 Z-5 K1", "S Z-5, Reverse, S Z10, Forward");
}

#[test]
fn boring_cycles_differ_in_how_they_leave() {
    mill("fanuc", "G98 G85 Z-5 R2", "R Z2, F Z-5, F Z2, R Z10");
    mill("fanuc", "G98 G86 Z-5 R2", "R Z2, F Z-5, Stopped, R Z10, Forward");
    mill("fanuc", "G98 G87 Z-2 R-8", "R Z-8, F Z-2, Stopped, R Z10, Forward");
    mill("fanuc", "G98 G88 Z-5 R2 P100", "R Z2, F Z-5, dwell 0.1, Stopped, stop, R Z10, Forward");
    mill("fanuc", "G98 G89 Z-5 R2 P100", "R Z2, F Z-5, dwell 0.1, F Z2, R Z10");
    mill("fanuc", "G98 G76 Z-5 R2 Q0.5", "R Z2, F Z-5, Stopped, R X0.5, R Z10, R X0, Forward");
}

#[test]
fn haas_patterns_and_pockets() {
    let holes = |places: &[&str]| places.iter().map(|at| format!("R {at}, F Z0, R Z10")).collect::<Vec<_>>().join(", ");
    mill("haas", "G81 Z0 R10 L0\nG70 I10 J90 L2", &holes(&["Y10", "Y-10"]));
    mill("haas", "G81 Z0 R10 L0\nG71 I10 J0 K90 L2", &holes(&["X10", "X0 Y10"]));
    mill("haas", "G81 Z0 R10 L0\nG72 I10 J90 L2", &format!("F Z0, R Z10, {}", holes(&["Y10"])));
    mill("haas", "G13 I15 D1 Z-2", "F Z-2, CCW X10, CCW, CCW X0");
    mill("haas", "G12 I15 D1 Z-2", "F Z-2, CW X10, CW, CW X0");
}

#[test]
fn a_haas_repeats_an_incremental_helix() {
    mill("haas", "G91 G3 I5 Z-1 L3", "CCW Z9, CCW Z8, CCW Z7");
}

#[test]
fn the_repeats_of_a_helix_count_towards_the_limit_of_blocks() {
    let config = format!("limits.blocks = 100\n{}", control("haas", "mill"));
    let outcome = program(&config, "G21 G91 F100\nG3 I5 L5000\nM30\n").interpret().1;
    assert_eq!(outcome.faults.first().map(|fault| fault.kind), Some(FaultKind::RunawayLoop));
}

#[test]
fn dwell_units_follow_the_control() {
    for (dialect, block, seconds) in [
        ("fanuc", "P2", "0.002"),
        ("fanuc", "X2.", "2"),
        ("haas", "P2", "0.002"),
        ("haas", "P2.", "2"),
        ("grbl", "P2", "2"),
    ] {
        mill(dialect, &format!("G4 {block}"), &format!("dwell {seconds}"));
    }
}

#[test]
fn frames_shift_turn_and_scale() {
    mill("fanuc", "G52 X5\nG0 X1\nG52 X0\nX1", "R X6, R X1");
    mill("fanuc", "G92 X5\nG0 X6", "R X1");
    mill("fanuc", "G68 X0 Y0 R90\nG0 X10 Y0", "R Y10");
    mill("fanuc", "G51 X0 Y0 Z0 P2000\nG0 X10 Y1", "R X20 Y2");
    mill("fanuc", "G16 G0 X10 Y30", "R X8.66 Y5");
    mill("fanuc", "G20 G91 G0 X1", "R X25.4");
}

#[test]
fn compensation_meets_inside_corners_and_rounds_outside_ones() {
    let corner = "D1 G1 X10\nX30\nY20\nG40 X60";
    mill("fanuc", &format!("G41 {corner}"), "F X10 Y5, F X25, F Y20, F X60");
    mill("linuxcnc", &format!("G42 {corner}"), "F X10 Y-5, F X30, CCW X35 Y0, F Y20, F X60");
}

#[test]
fn calls_loops_and_vacant_variables() {
    mill("fanuc", "M98 P20002\nM30\nO2\nG91 G0 X1\nM99", "R X1, R X2");
    mill("haas", "M97 P7 L2\nM30\nN7 G91 G0 X1\nM99", "R X1, R X2");
    mill("fanuc", "G65 P2 A3 X4\nM30\nO2\nG0 X[#1*#24] Y#25\nM99", "R X12");
    mill("fanuc", "#1=1\nWHILE [#1 LE 3] DO1\nIF [#1 EQ 2] GOTO5\nG0 X#1\nN5 #1=#1+1\nEND1", "R X1, R X3");
    mill("linuxcnc", "o<a> sub\nG0 X#1\no<a> endsub\no1 repeat [1]\no<a> call [2**3]\no1 endrepeat", "R X8");
    mill("fanuc", "G0 X[FIX[-1.5]]", "R X-1");
    mill("linuxcnc", "G0 X[FIX[-1.5]]", "R X-2");
}

#[test]
fn box_cycles() {
    lathe("fanuc", "G90 X46 Z-20\nX42", "R X46, F Z-20, F X50, R Z2, R X42, F Z-20, F X50, R Z2");
    lathe("fanuc", "G90 X46 Z-20 R-2", "R X42, F X46 Z-20, F X50, R Z2");
    lathe("fanuc", "G94 X10 Z-1", "R Z-1, F X10, F Z2, R X50");
    lathe("fanuc", "G92 X46 Z-20 F1.5", "R X46, S Z-20, R X50, R Z2");
    lathe("fanuc", "G32 W-20 F1.5", "S Z-18");
}

#[test]
fn corners_are_chamfered_and_rounded() {
    lathe("fanuc", "G1 Z-10 ,C1\nX60", "F Z-9, F X52 Z-10, F X60");
    lathe("fanuc", "G1 Z-10 ,R2\nX60", "F Z-8, CW X54 Z-10, F X60");
}

const STEP: &str = "N1 G0 X40\nG1 Z-10\nN2 X50";

#[test]
fn roughing_takes_even_passes_and_then_the_profile() {
    let expected = "R X46, F Z-10, F X47 Z-9.5, R Z2, R X42, F Z-10, F X43 Z-9.5, R Z2, R X40, F Z-10, F X50, R Z2";
    lathe("fanuc", &format!("G71 U2 R0.5\nG71 P1 Q2 F0.2\n{STEP}"), expected);
    lathe("haas", &format!("G71 P1 Q2 D2. F0.2\n{STEP}"), expected);
    lathe(
        "fanuc",
        "G72 W3 R0.5\nG72 P1 Q2 F0.2\nN1 G0 Z-3\nG1 X20\nN2 Z2",
        "R Z-1, F X20, F X21 Z-0.5, R X50, R Z-3, F X20, F Z2, R X50",
    );
}

#[test]
fn linuxcnc_roughs_on_its_way_down_and_stays_at_the_profiles_end() {
    let pass = |diameter: u32| format!("F Z-10, R X{} Z-9.5, R Z1.5, R X{diameter} Z2", diameter + 1);
    let expected = format!("{}, R X44, {}, R X40, F Z-10, F X50", pass(50), pass(44));
    lathe("linuxcnc", "o1 sub\nG0 X40 Z2\nG1 Z-10\nX50\no1 endsub\nG71 Q1 I3 R0.5", &expected);
    lathe("linuxcnc", "o1 sub\nG0 X40 Z2\nG1 Z-10\nX50\no1 endsub\nG70 Q1", "R X40, F Z-10, F X50");
}

#[test]
fn roughing_with_no_depth_is_timed_but_has_no_loads() {
    let text = format!("G21 G99\nT0101\nG97 S900 M3\nG0 X50 Z2\nG71 P1 Q2 F0.2\n{STEP}\nM30");
    let analysis = crate::testing::analyze(&control("haas", "lathe"), &text);
    assert!(analysis.program.complete && analysis.removed_mm3.is_none());
    assert!(analysis.program.diagnostics.iter().any(|finding| finding.rule == "bad-cycle"));
}

#[test]
fn finishing_and_pattern_repeating_follow_the_profile() {
    lathe("fanuc", &format!("G70 P1 Q2\nM30\n{STEP}"), "R X40, F Z-10, F X50, R Z2");
    lathe(
        "fanuc",
        &format!("G73 U2 W1 R2\nG73 P1 Q2 F0.2\n{STEP}"),
        "R X54 Z3, R X44, F Z-9, F X54, R Z3, R X50 Z2, R X40, F Z-10, F X50, R Z2",
    );
}

#[test]
fn grooving_pecks_and_steps() {
    lathe("fanuc", "G74 R1\nG74 Z-5 Q4000", "F Z-2, R Z-1, F Z-5, R Z2");
    lathe(
        "fanuc",
        "G75 R1\nG75 X44 Z0 P2000 Q2000",
        "F X46, R X48, F X44, R X50, R Z0, F X46, R X48, F X44, R X50, R Z2",
    );
}

#[test]
fn thread_passes_deepen_with_the_root_of_their_number() {
    let pass = |diameter: &str| format!("R X{diameter}, S Z-20, R X50, R Z2");
    let passes = ["39", "38.586", "38.4"].map(pass).join(", ");
    lathe("fanuc", "G76 P000000 Q10 R0\nG76 X38.4 Z-20 P800 Q500 F1.5", &passes);
    lathe("haas", "G76 X38.4 Z-20 K0.8 D0.5 F1.5", &passes);
    let shifted = "R X50.6, R X39, S Z-20, R X50.6, R X50 Z2, R X38.4, S Z-20, R X50";
    lathe("linuxcnc", "G76 P1.5 Z-20 I-10 J1 K1.6", shifted);
}

#[test]
fn what_cannot_be_run_is_refused_on_its_line() {
    let cases = [
        ("G68.2 X0 Y0 Z0 I0 J90 K0", FaultKind::Unsupported),
        ("G65 P9810 Z5", FaultKind::MissingSubprogram),
        ("G91 G3 I5 Q1 L3 F100", FaultKind::Unsupported),
        ("GOTO 7", FaultKind::MissingLabel),
        ("N1 GOTO 1", FaultKind::RunawayLoop),
        ("#1=1/0", FaultKind::Macro),
    ];
    for (block, kind) in cases {
        let outcome = program(&control("fanuc", "mill"), &format!("G21\n{block}\nM30\n")).interpret().1;
        assert_eq!((outcome.gap.map(|site| site.line), outcome.faults[0].kind), (Some(2), kind), "{block}");
    }
}
