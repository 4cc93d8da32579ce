//! Worked examples through `calc` and `calibrate`. The sources are Tschätsch, *Applied Machining Technology*; Rao,
//! *Manufacturing Technology II*; and Kalpakjian and Schmid's chapters on machining.

#[path = "common/shop.rs"]
mod shop;

use serde_json::{Value, json};
use shop::{Shop, assert_within};

fn calc(arguments: &str) -> Value {
    Shop::new().run(&format!("calc {arguments} --format json")).json()
}

/// Tschätsch takes a dull tool and an old drive throughout.
#[track_caller]
fn tschaetsch(arguments: &str, share: f64, expected: &[(&str, f64)]) {
    let given = &calc(&format!("{arguments} --wear-factor 1.3 --efficiency 0.7"))["given"];
    expected.iter().for_each(|(field, value)| assert_within(share, &given[field], *value));
}

#[test]
fn turning_tschaetsch_7_11() {
    tschaetsch(
        "turn --material s275 --diameter 100 --depth 4 --feed 1 --rpm 450 --edge-angle 70 --rake 10 --nose-radius 0 --length 604",
        0.01,
        &[("force_n", 8980.0), ("time_s", 1.34 * 60.0), ("power_kw", 29.0)],
    );
}

#[test]
fn drilling_tschaetsch_9_10() {
    let cut = "drill --kc11 2220 --mc 0.14 --tool-material hss --diameter 15.75 --feed 0.25 --rpm 400";
    tschaetsch(cut, 0.01, &[("torque_nm", 42.2), ("power_kw", 2.53)]);
}

#[test]
fn counterboring_tschaetsch_9_10() {
    let cut = "drill --material e295 --tool-material hss --diameter 20 --bore 14 --flutes 4 --point-angle 180 --feed 0.1 --rpm 224";
    tschaetsch(cut, 0.01, &[("torque_nm", 23.8), ("power_kw", 0.80)]);
}

/// The book takes the mean chip, which gives up to 3 % more than the integral over the arc.
#[test]
fn milling_tschaetsch_11_10() {
    let face = "mill --kc11 1160 --mc 0.26 --set material.base_rake=2 --diameter 500 --flutes 26 --edge-angle 75 --rake 8 \
                --corner-radius 0 --width 370 --offset 37 --depth 10 --feed 0.3 --speed 100";
    tschaetsch(face, 0.03, &[("power_kw", 106.0)]);
    let slab = "mill --kc11 2110 --mc 0.17 --tool-material hss --diameter 100 --flutes 8 --rake 12 --width 6 --depth 100 \
                --rpm 71 --feed-rate 102";
    // The mean chip gives 9.22 before rounding.
    tschaetsch(slab, 0.04, &[("power_kw", 9.3)]);
}

/// A constant energy per volume is Kienzle's law with mc = 0.
#[test]
fn turning_and_face_milling_kalpakjian() {
    let plain = "--mc 0 --wear-factor 1 --efficiency 1";
    let turned =
        &calc(&format!("turn {plain} --kc11 4000 --diameter 12.5 --depth 0.25 --rpm 400 --feed-rate 200 --length 150"))
            ["given"];
    for (field, expected) in [("removal_mm3_min", 1924.0), ("time_s", 45.0), ("power_kw", 0.128), ("torque_nm", 3.1)] {
        assert_within(0.015, &turned[field], expected);
    }
    // The book's 1.1 J/mm³ includes the factor of 1.2 for milling.
    let kc11 = 1100.0 / 1.2;
    let faced = &calc(&format!(
        "mill {plain} --kc11 {kc11} --diameter 150 --width 60 --depth 3 --flutes 10 --rpm 100 --feed-rate 600"
    ))["given"];
    assert_within(0.005, &faced["removal_mm3_min"], 108_000.0);
    assert_within(0.005, &faced["power_kw"], 1.98);
}

#[test]
fn cheapest_and_fastest_speeds_rao_2_4() {
    for (edge_cost, change_min, cheapest, fastest) in
        [(10.875, 2.0, [199.5, 10.63], [308.7, 14.02]), (5.0, 1.5, [232.4, 9.74], [328.9, 11.39])]
    {
        let shop = Shop::new();
        shop.write(
            "job.toml",
            format!(
                "cost = {{ rate = 52, handling = '5 min', setup = 0 }}
                 optimize.min_tool_life = 0
                 [[tool]]
                 number = 1
                 taylor = {{ c = 475, n = 0.22, feed = 0, depth = 0 }}
                 speed_range = [10, 900]
                 feed_range = [0.25, 0.25]
                 edge_cost = {edge_cost}
                 edge_change = '{change_min} min'"
            ),
        );
        let found = shop
            .run("calc turn --config job.toml --material 1045 --diameter 151 --depth 1 --length 600 --format json")
            .json();
        for (name, [speed, cost]) in [("cheapest", cheapest), ("fastest", fastest)] {
            assert_within(0.005, &found[name]["speed_m_min"], speed);
            assert_within(0.005, &found[name]["cost"], cost);
        }
    }
}

#[test]
fn orthogonal_cutting_rao_2_2() {
    let found = calc("orthogonal --rake 10 --chip-ratio 0.3 --cutting-force 1290 --thrust-force 1650");
    for (field, expected) in
        [("shear_angle_deg", 17.31), ("friction_force_n", 1849.0), ("normal_force_n", 984.0), ("shear_force_n", 741.0)]
    {
        assert_within(0.002, &found[field], expected);
    }
}

fn calibrated(what: &str, sheet: &str) -> Option<Value> {
    let shop = Shop::new();
    shop.write("data.csv", sheet);
    assert!(shop.read("data.csv").is_some());
    let ran = shop.run(&format!("calibrate {what} data.csv"));
    (ran.status == 0).then(|| json!(ran.out.parse::<toml::Table>().unwrap()))
}

/// From Rohini College's notes on tool life.
#[test]
fn taylors_constants_from_two_lives() {
    let taylor = &calibrated("life", "speed,life\n25,90\n35,20\n").unwrap()["taylor"];
    assert_within(0.005, &taylor["n"], 0.223);
    assert_within(0.005, &taylor["c"], 68.2);
    assert!(calibrated("life", "speed,life\n25,90\n25,80\n").is_none());
}

#[test]
fn a_missing_or_broken_cell_is_refused_and_a_row_of_units_is_read() {
    assert!(calibrated("life", "speed,feed,life\n150,,60\n200,0.2,19\n250,0.3,7\n180,0.4,20\n").is_none());
    assert!(calibrated("life", "speed,life\n25,90\n#N/A,40\n35,20\n").is_none());
    let in_feet = calibrated("life", "speed,life\nsfm,min\n25,90\n35,20\n").unwrap();
    assert_within(0.005, &in_feet["taylor"]["c"], 68.2 * 0.3048);
}

#[test]
fn kienzles_constants_from_forces_in_a_spreadsheet() {
    let row = |feed: f64| format!("{feed};2;{:.1}\r\n", 2.0 * 1800.0 * feed.powf(0.75)).replace('.', ",");
    let sheet = format!("\u{FEFF}Cuts on Monday;;\r\nFeed;Depth;Force\r\n{}", [0.1, 0.2, 0.4].map(row).concat());
    let material = &calibrated("force", &sheet).unwrap()["material"];
    assert_within(0.002, &material["kc11"], 1800.0);
    assert_within(0.005, &material["mc"], 0.25);
    assert!(calibrated("force", "feed,depth,force\n0.2,1,500\n0.2,2,1000\n").is_none());
}
