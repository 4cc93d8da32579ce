//! Loads along programs, against the books. `tests/books.rs` has the same for single cuts.

use crate::testing::{analyze, assert_within};

const LATHE: &str = "machine = { dialect = 'fanuc', kind = 'lathe', efficiency = 0.7, power = 50, torque = 2000 }";

/// Tschätsch, *Applied Machining Technology*, 7.11.
#[test]
fn turning_s275() {
    let config = format!(
        "{LATHE}
         material = {{ kc11 = 1780, mc = 0.17, base_rake = 6 }}
         stock = {{ diameter = 100, z = [-600, 0] }}
         tool = [{{ number = 1, type = 'turn', nose_radius = 0, edge_angle = 70, rake = 10, wear_factor = 1.3 }}]"
    );
    let peak = analyze(&config, "G21 G99\nT0101\nG97 S450 M3\nG0 X92. Z4.\nG1 Z-500. F1.\nM30\n").totals.peak;
    assert_within(0.01, peak.force_n.unwrap(), 8980.0);
    assert_within(0.01, peak.power_kw.unwrap(), 29.0);
}

#[test]
fn a_light_side_cut_thins_the_chip() {
    let config = "material.base = '6061'
         stock = { min = [0, 0, -10], max = [80, 40, 0] }
         tool = [{ number = 1, diameter = 10, flutes = 2 }]";
    let peak = analyze(config, "G21\nT1 M6\nS5000 M3\nG0 X-10. Y-4. Z-5.\nG1 X90. F1000.\nM30\n").totals.peak;
    // 2 fz √(r (1 - r)) for a tenth of the diameter.
    assert_within(0.03, peak.chip_mm.unwrap(), 2.0 * 0.1 * 0.09_f64.sqrt());
}

#[test]
fn wear_and_finish_follow_taylor_and_the_nose() {
    let config = format!(
        "{LATHE}
         material = {{ base = '1045', natural_ra = 0 }}
         stock = {{ diameter = 102, z = [-400, 0] }}
         tool = [{{ number = 1, type = 'turn', nose_radius = 0.8, taylor = {{ c = 400, n = 0.25, feed = 0, depth = 0 }} }}]"
    );
    let tools = analyze(&config, "G21 G99\nT0101\nG97 S600 M3\nG0 X98. Z2.\nG1 Z-402. F0.2\nM30\n").totals.tools;
    let life_min = (400.0 / (std::f64::consts::PI * 0.1 * 600.0)).powi(4);
    assert_within(0.02, tools[0].life_used.unwrap(), 400.0 / 120.0 / life_min);
    assert_within(0.01, tools[0].ra_um.unwrap(), 1000.0 * 0.04 / (18.0 * 3_f64.sqrt() * 0.8));
}
