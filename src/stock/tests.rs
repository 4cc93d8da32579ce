use crate::analysis::Depth;
use crate::testing::{analyze, assert_within, program};
use fastrand::Rng;
use std::f64::consts::PI;

fn block(tool: &str) -> String {
    format!(
        "machine.dialect = 'linuxcnc'
         material.base = 'steel-1045'
         stock = {{ min = [0, 0, -30], max = [100, 100, 0] }}
         tool = [{{ number = 1, {tool} }}]"
    )
}

fn milling(body: &str) -> String {
    format!("G21 G90\nT1 M6\nS2000 M3 F400\nG0 Z20\n{body}\nM2\n")
}

fn removed(tool: &str, body: &str) -> f64 {
    analyze(&block(tool), &milling(body)).removed_mm3.unwrap()
}

const FLAT: &str = "type = 'flat', diameter = 10";
const SHAPES: [&str; 3] = [FLAT, "type = 'ball', diameter = 8", "type = 'bull', diameter = 12, corner_radius = 2"];

#[test]
fn a_slot_has_the_section_of_its_tool() {
    let slot = "G0 X-20 Y50\nZ-5\nG1 X120";
    assert_within(0.01, removed(FLAT, slot), 100.0 * 50.0);
    assert_within(0.01, removed("type = 'ball', diameter = 10", slot), 100.0 * PI * 12.5);
    assert_within(0.01, removed(SHAPES[2], slot), 100.0 * (60.0 - 2.0 * (4.0 - PI)));
    assert_within(0.01, removed("type = 'chamfer', diameter = 16, point_angle = 90", slot), 100.0 * 25.0);
}

#[test]
fn a_drilled_hole_is_a_cylinder_and_a_cone() {
    let point = 5.0 / 59_f64.to_radians().tan();
    let expected = PI * 25.0 * (20.0 - point * 2.0 / 3.0);
    assert_within(0.01, removed("type = 'drill', diameter = 10", "G83 X50 Y50 Z-20 R1 Q3"), expected);
}

#[test]
fn a_thin_wall_pass_is_measured_at_any_angle() {
    for degrees in [0.0, 7.0, 30.0, 45.0, 81.0_f64] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let at = |along: f64, aside: f64| {
            format!("X{:.4} Y{:.4}", 50.0 + along * cos - aside * sin, 50.0 + along * sin + aside * cos)
        };
        let pass = |reach: f64, aside: f64| format!("G0 Z5\n{}\nG1 Z-5\n{}\n", at(-reach, aside), at(reach, aside));
        let wall = removed(FLAT, &(pass(35.0, 0.0) + &pass(25.0, 0.2))) - removed(FLAT, &pass(35.0, 0.0));
        // The strip, and the two slivers at its ends.
        assert_within(0.05, wall, 5.0 * (0.2 * 50.0 + 4.0 / 3.0 * 0.2 * 2_f64.sqrt()));
    }
}

/// A path that starts above the stock and wanders down into it.
fn wander(rng: &mut Rng) -> Vec<[f64; 3]> {
    let mut point = |z: f64| [10.0 + 80.0 * rng.f64(), 10.0 + 80.0 * rng.f64(), z - 3.0 * rng.f64()];
    vec![point(5.0), point(-1.0), point(-1.0), point(-2.0), point(-1.0)]
}

fn along(points: &[[f64; 3]], pieces: u32) -> String {
    let mut text = format!("G0 Z5\nX{:.4} Y{:.4}\n", points[0][0], points[0][1]);
    text += &format!("G1 Z{:.4}\n", points[0][2]);
    for (pair, piece) in points.windows(2).flat_map(|pair| (1..=pieces).map(move |piece| (pair, piece))) {
        let [x, y, z] =
            [0, 1, 2].map(|i| pair[0][i] + (pair[1][i] - pair[0][i]) * f64::from(piece) / f64::from(pieces));
        text += &format!("X{x:.4} Y{y:.4} Z{z:.4}\n");
    }
    text
}

#[test]
fn the_result_does_not_depend_on_how_a_move_is_divided() {
    let mut rng = Rng::with_seed(4);
    for tool in SHAPES.repeat(3) {
        let points = wander(&mut rng);
        let [whole, divided] =
            [1, rng.u32(2..150)].map(|pieces| analyze(&block(tool), &milling(&along(&points, pieces))));
        assert_within(0.02, divided.removed_mm3.unwrap(), whole.removed_mm3.unwrap());
        assert_within(0.1, divided.totals.peak.power_kw.unwrap(), whole.totals.peak.power_kw.unwrap());
    }
}

#[test]
fn a_repeated_pass_removes_nothing() {
    let mut rng = Rng::with_seed(5);
    for tool in SHAPES.repeat(3) {
        let pass = along(&wander(&mut rng), 1);
        assert_within(1e-3, removed(tool, &pass.repeat(2)), removed(tool, &pass));
    }
}

#[test]
fn what_the_moves_remove_is_missing_from_the_exported_stock() {
    let mut rng = Rng::with_seed(6);
    for tool in SHAPES {
        let program = program(&block(tool), &milling(&along(&wander(&mut rng), 1)));
        let run = program.run(Depth::Stock).unwrap();
        let stl = run.engagement.as_ref().unwrap().machined[0].stl().unwrap();
        let mesh = stl_io::read_stl(&mut std::io::Cursor::new(stl)).unwrap();
        let corner = |index: usize| glam::DVec3::from_array(mesh.vertices[index].0.map(f64::from));
        let left: f64 =
            mesh.faces.iter().map(|face| face.vertices.map(corner)).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        assert_within(0.02, 100.0 * 100.0 * 30.0 - left, program.analysis(&run).removed_mm3.unwrap());
    }
}

fn turned(tool: &str, body: &str) -> f64 {
    let config = format!(
        "machine = {{ dialect = 'fanuc', kind = 'lathe' }}
         stock = {{ diameter = 50, z = [-60, 0] }}
         tool = [{{ number = 1, {tool} }}]"
    );
    analyze(&config, &format!("G21 G99\nT0101\nG97 S800 M3 F0.2\n{body}\nM30\n")).removed_mm3.unwrap()
}

#[test]
fn a_lathe_removes_rings_cones_and_cylinders() {
    let sharp = "type = 'turn', nose_radius = 0, edge_angle = 90";
    assert_within(0.005, turned(sharp, "G0 X46. Z2.\nG1 Z-40.\nX52."), PI * (625.0 - 529.0) * 40.0);
    let frustum = PI * 30.0 / 3.0 * (625.0 + 25.0 * 22.0 + 484.0);
    assert_within(0.005, turned(sharp, "G0 X44. Z2.\nG1 Z0.\nX50. Z-30."), PI * 625.0 * 30.0 - frustum);
    let hole = PI * 25.0 * (20.0 - 5.0 / 59_f64.to_radians().tan() * 2.0 / 3.0);
    assert_within(0.01, turned("type = 'drill', diameter = 10", "G0 X0. Z2.\nG1 Z-20."), hole);
}

/// A Ø60 bar whose force is 2,000 N for each mm² of chip.
fn sharp_insert(angle: &str) -> String {
    format!(
        "machine = {{ dialect = 'fanuc', kind = 'lathe' }}
         material = {{ kc11 = 2000, mc = 0 }}
         stock = {{ diameter = 60, z = [-80, 0] }}
         tool = [{{ number = 1, type = 'turn', nose_radius = 0, {angle}, wear_factor = 1 }}]"
    )
}

#[test]
fn type_two_roughing_enters_a_pocket_at_its_depth_of_cut() {
    let config = sharp_insert("insert_angle = 35");
    let text = "G21 G99\nT0101\nG97 S500 M3\nG0 X62. Z2.\nG71 U1.5 R0.5\nG71 P1 Q2 F0.2\n\
                N1 G0 X54. Z2.\nG1 Z-10.\nX40. Z-30.\nZ-45.\nN2 X62.\nM30\n";
    let analysis = analyze(&config, text);
    assert!(analysis.program.diagnostics.is_empty(), "{:?}", analysis.program.diagnostics);
    // kc · ap · f, and a little more where the edge leans into the pocket's wall.
    assert!(analysis.totals.peak.force_n.unwrap() < 1.6 * 2000.0 * 1.5 * 0.2, "{:?}", analysis.totals.peak);
    let part = PI * (10.0 * 729.0 + 20.0 / 3.0 * (729.0 + 540.0 + 400.0) + 15.0 * 400.0);
    assert_within(0.01, analysis.removed_mm3.unwrap(), PI * 900.0 * 45.0 - part);
}

#[test]
fn a_leaning_edge_meets_only_the_foot_of_a_shoulder() {
    let config = sharp_insert("edge_angle = 95");
    let text = "G21 G99\nT0101\nG97 S500 M3\nG0 X62. Z2.\nG71 U1. R0.5\nG71 P1 Q2 U0.4 W0.1 F0.05\n\
                N1 G0 X20.\nG1 Z-30. F0.1\nN2 X62.\nG70 P1 Q2\nM30\n";
    // The allowance on the diameter, and as much of the wall as 0.1 mm of travel brings in at 5°.
    let depth = 0.2 + 0.1 / 5_f64.to_radians().tan();
    assert_within(0.3, analyze(&config, text).totals.peak.force_n.unwrap(), 2000.0 * depth * 0.1);
}

#[test]
fn a_parted_off_piece_is_gone() {
    let body = "G0 X54. Z-20.\nG1 X0.\nG0 X54.\nZ-5.\nG1 X10.";
    assert_within(0.005, turned("type = 'groove', width = 3, nose_radius = 0", body), PI * 625.0 * 3.0);
}

#[test]
fn loads_are_unknown_after_a_rotary_move() {
    let analysis = analyze(&block(FLAT), &milling("G0 X-20 Y50\nZ-5\nG1 X120\nG0 A30\nG1 X-20"));
    assert!(analysis.totals.peak.power_kw.is_none());
    assert!(
        analysis.program.assumptions.iter().any(|sentence| sentence.contains("line 9")),
        "{:?}",
        analysis.program.assumptions
    );
}
