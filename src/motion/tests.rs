use crate::testing::{analyze, assert_within};

fn seconds(machine: &str, body: &str) -> f64 {
    let config = format!(
        "setup.start = [0, 0, 0]
         [machine]
         dialect = 'linuxcnc'
         rapid = 12000
         max_feed = 12000
         accel = 500
         {machine}"
    );
    let time = analyze(&config, &format!("G21 G90\n{body}\nM2\n")).totals.time;
    time.feed_s + time.rapid_s
}

#[test]
fn the_ideal_planner_takes_length_over_feed() {
    assert_within(1e-9, seconds("planner = 'ideal'", "G1 X30 Y40 F600"), 5.0);
    assert_within(1e-9, seconds("planner = 'ideal'", "G93 G1 X30 F4"), 15.0);
    assert_within(1e-9, seconds("planner = 'ideal'", "S500 M3\nG95 G1 X100 F0.2"), 60.0);
    // The longest axis sets a rapid's time.
    assert_within(1e-9, seconds("planner = 'ideal'", "G0 X200 Y50"), 1.0);
}

#[test]
fn a_lone_move_is_a_trapezoid_or_a_triangle() {
    for planner in ["planner = 'grbl'", "planner = 'linuxcnc'"] {
        // L / v + v / a, and 2 √(L / a).
        assert_within(0.005, seconds(planner, "G61.1 G1 X100 F6000"), 1.0 + 100.0 / 500.0);
        assert_within(0.015, seconds(planner, "G61.1 G1 X5 F12000"), 0.2);
    }
}

#[test]
fn a_straight_line_in_pieces_takes_as_long_as_whole() {
    let pieces: String = (1..=10).map(|step| format!("G1 X{} F3000\n", step * 10)).collect();
    assert_within(0.002, seconds("planner = 'grbl'", &pieces), 2.0 + 50.0 / 500.0);
}

#[test]
fn a_reversal_is_a_full_stop() {
    assert_within(0.002, seconds("planner = 'grbl'", "G1 X100 F6000\nX0"), 2.4);
}

#[test]
fn grbl_takes_a_corner_at_its_junction_speed() {
    // v² = a δ sin(θ/2) / (1 - sin(θ/2)), with the acceleration along the corner's bisector.
    let sine = std::f64::consts::FRAC_1_SQRT_2;
    let corner = (500.0 / sine * 0.5 * sine / (1.0 - sine)).sqrt();
    let expected = 2.0 + 100.0 / 500.0 + (100.0 - corner).powi(2) / (500.0 * 100.0);
    assert_within(0.002, seconds("planner = 'grbl'\njunction_deviation = 0.5", "G1 X100 F6000\nY100"), expected);
}

#[test]
fn an_industrial_control_takes_its_least_time_for_each_block() {
    let pieces: String = (1..=1000).map(|step| format!("G1 X{} F6000\n", f64::from(step) / 100.0)).collect();
    assert_within(0.02, seconds("planner = 'industrial'\nblock_time = 0.01\nsmoothing = 0", &pieces), 10.0);
}

#[test]
fn the_rest_of_the_cycle_is_booked_by_kind() {
    let config = "machine = { dialect = 'fanuc', spindle_accel = 1000, tool_change = 7, m_codes = { m10 = 1.5 } }";
    let time = analyze(config, "G21\nT1 M6\nS3000 M3\nG4 P2500\nM10\nM4\nM5\nM30\n").totals.time;
    // Up, through zero to the other way, and down.
    assert_within(1e-9, time.spindle_s, 3.0 + 6.0 + 3.0);
    assert_eq!((time.tool_change_s, time.dwell_s, time.other_s), (7.0, 2.5, 1.5));
}
