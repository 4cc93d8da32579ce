//! Seeded random programs must give the same path here as in LinuxCNC's own interpreter. It comes with Debian's
//! `linuxcnc-uspace`; run this with `cargo test --test rs274 -- --ignored`.

use fastrand::Rng;
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;
use std::process::{Command, Stdio};

const JOB: &str = "
machine = { dialect = 'linuxcnc', kind = 'mill' }
setup.start = [0, 0, 0]
tool = [{ number = 1, diameter = 6.35, compensation = 'full' }]";

/// A few blocks that use one feature, and leave the modes as they found them.
fn feature(rng: &mut Rng, label: u32) -> String {
    let [x, y, z, a, b] = [(); 5].map(|()| f64::from(rng.i32(-4000..4000)) / 100.0);
    let (turn, size, count) = (rng.u8(2..4), f64::from(rng.u32(500..2000)) / 100.0, rng.u8(1..4));
    match rng.u8(..13) {
        0 => format!("G1 X{x} Y{y} Z{z}"),
        1 => format!("G91 G1 X{x} Z{z}\nG0 Y{y}\nG90"),
        2 => format!("G91 G{turn} X{} Y{} Z{z} I{a} J{b} P{count}\nG90", a - b, a + b),
        3 => format!("G18 G91 G{turn} X{} Z{} I{a} K{b}\nG90 G17", a - b, a + b),
        4 => format!("G19 G91 G{turn} Y{x} Z{y} R{}\nG90 G17", if rng.bool() { 60 } else { -60 }),
        5 => format!("G20\nG1 X{} Y{} F10\nG21\nF300", x / 16.0, y / 16.0),
        6 => {
            let cycle = ["81", "82 P0.1", "83 Q3", "73 Q4", "85", "86 P0.1", "89 P0.1"][rng.usize(..7)];
            format!("G{} G{cycle} X{x} Y{y} Z{} R{z}\nX{a}\nG80", rng.u8(98..100), z - size)
        }
        7 => format!("G91 G{} G81 X{x} Z-{size} R-2 L{count}\nG80 G90", rng.u8(98..100)),
        8 => format!(
            "#1 = {x}\n#<b> = [ABS[#1] ** 0.5 + FIX[{y}] MOD 7]\nG1 X[#<b> * COS[{z}]] Y[ATAN[{a}]/[{size}] / 4]"
        ),
        9 => format!("#2 = 0\no{label} while [#2 LT {count}]\no9 call [#2] [{x}]\n#2 = [#2 + 1]\no{label} endwhile"),
        10 => format!("G1 @{size} ^{}", x * 4.0),
        _ => {
            // A zigzag whose legs are long enough for the tool at every corner.
            let legs: String = (1..=4).map(|leg| format!("X{} Y{}\n", leg * 40, rng.i32(-25..25))).collect();
            format!(
                "G0 X-40 Y0\nG{} G1 X0 Y{}\n{legs}G1 X200 Y0\nG{turn} X260 Y0 R90\nG40 G1 X300 Y{y}",
                rng.u8(41..43),
                x / 4.0
            )
        }
    }
}

/// The lengths fed and traversed, and the last position, from rs274's canonical calls.
fn reference(program: &str) -> ([f64; 2], DVec3) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ngc"), program).unwrap();
    std::fs::write(folder.path().join("a.tbl"), "T1 P1 D0.25 Z0\n").unwrap();
    let mut command = Command::new("rs274");
    let output =
        command.args(["-g", "-t", "a.tbl", "a.ngc"]).current_dir(&folder).stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{}\n{program}", String::from_utf8_lossy(&output.stderr));
    let (mut lengths, mut at, mut unit, mut axes) = ([0.0; 2], DVec3::ZERO, 1.0, [0, 1, 2]);
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let Some((call, arguments)) = line.trim_end_matches(')').split_once('(') else { continue };
        let values: Vec<f64> = arguments.split(',').filter_map(|value| value.trim().parse().ok()).collect();
        match call.rsplit(' ').next().unwrap() {
            "USE_LENGTH_UNITS" => unit = if arguments.contains("INCH") { 25.4 } else { 1.0 },
            "SELECT_PLANE" if arguments.ends_with("XY") => axes = [0, 1, 2],
            "SELECT_PLANE" => axes = if arguments.ends_with("XZ") { [2, 0, 1] } else { [1, 2, 0] },
            name @ ("STRAIGHT_FEED" | "STRAIGHT_TRAVERSE") => {
                let to = DVec3::from_slice(&values) * unit;
                lengths[usize::from(name == "STRAIGHT_TRAVERSE")] += at.distance(to);
                at = to;
            }
            "ARC_FEED" => {
                let [end, center] = [0, 2].map(|first| DVec2::from_slice(&values[first..]) * unit);
                let (start, turns, height) = (DVec2::new(at[axes[0]], at[axes[1]]), values[4], values[5] * unit);
                let angle = ((start - center).angle_to(end - center) * turns.signum()).rem_euclid(TAU);
                lengths[0] += ((angle + (turns.abs() - 1.0) * TAU) * end.distance(center)).hypot(height - at[axes[2]]);
                (at[axes[0]], at[axes[1]], at[axes[2]]) = (end.x, end.y, height);
            }
            _ => {}
        }
    }
    (lengths, at)
}

/// A cycle or a thread on a lathe, with X as a radius or as a diameter.
fn turning_feature(rng: &mut Rng, label: u32) -> String {
    let [a, b, c] = [(); 3].map(|()| f64::from(rng.u32(100..900)) / 100.0);
    let profile = format!("o{label} sub\nG0 X10 Z2\nG1 Z-{a}\nX{} Z-{}\nZ-25\nX30\no{label} endsub", 10.0 + b, a + c);
    let body = match rng.u8(..4) {
        0 => format!("G33 X{} Z-{b} K1.5", 30.0 + a),
        1 => format!(
            "G76 P1.5 Z-20 I-{a} J0.4 K1.7 R1.{} Q{} H{} E1 L{}",
            rng.u8(..9),
            rng.u8(..31),
            rng.u8(..3),
            rng.u8(..4)
        ),
        2 => format!("{profile}\nG71 Q{label} I{} R0.3", 0.5 + c / 4.0),
        _ => format!("{profile}\nG70 Q{label}"),
    };
    format!("G18 G{}\nG0 X30 Z2\n{body}", rng.u8(7..9))
}

fn compare(config: &str, feature: fn(&mut Rng, u32) -> String, programs: u64) {
    let job = chipload::Job::from_toml(config).unwrap();
    for seed in 0..programs {
        let mut rng = Rng::with_seed(seed);
        let body: String = (10..18).map(|label| feature(&mut rng, label) + "\n").collect();
        let program = format!("o9 sub\nG1 X[#1 * 3] Y#2\no9 endsub\nG21 G90 G17 F300\nT1 M6\nS1000 M3\n{body}M2\n");
        let (lengths, end) = reference(&program);
        let ours = job.analyze_without_stock("a.ngc", program.as_bytes()).unwrap();
        let found = [ours.length.feed_mm, ours.length.rapid_mm];
        let agrees =
            (0..2).all(|kind| (found[kind] - lengths[kind]).abs() < 0.03) && end.distance(ours.end.into()) < 0.003;
        assert!(
            ours.program.complete && agrees,
            "seed {seed}: {found:?} {:?}, not {lengths:?} {end}\n{program}",
            ours.end
        );
    }
}

/// One test, as two copies of rs274 cannot run at once.
#[test]
#[ignore = "needs rs274"]
fn random_programs_take_the_same_path() {
    compare(JOB, feature, 300);
    compare("machine = { dialect = 'linuxcnc', kind = 'lathe' }\nsetup.start = [0, 0, 0]", turning_feature, 100);
}
