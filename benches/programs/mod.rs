//! Generated programs, each with its job.

use std::f64::consts::TAU;

const MILL: &str = "machine = { base = 'generic-vmc', dialect = 'linuxcnc' }
material.base = 'al-6061'
stock = { min = [0, 0, -40], max = [200, 200, 0] }
optimize.max_ra = 1.6
";

/// A ball end mill rasters a wavy surface in short lines.
pub(crate) fn surfacing(blocks: u32) -> (String, String) {
    let side = f64::from(blocks).sqrt().round();
    let mut text = String::from("G21 G90 G64 P0.01\nT1 M6\nS9000 M3\nG0 X0 Y0 Z5\nG1 Z-2 F1500\n");
    for index in (0..blocks).map(f64::from) {
        let (row, column) = ((index / side).floor(), index % side);
        let (x, y) = (0.2 * if row % 2.0 == 0.0 { column } else { side - 1.0 - column }, 0.2 * row);
        text += &format!("X{x:.3} Y{y:.3} Z{:.3}\n", (x / 9.0).sin() * (y / 13.0).cos() - 2.0);
    }
    (format!("{MILL}tool = [{{ number = 1, type = 'ball', diameter = 6, flutes = 2 }}]"), text + "G0 Z5\nM2\n")
}

/// An end mill spirals out at its full depth with a light stepover, as adaptive clearing does.
pub(crate) fn clearing(blocks: u32) -> (String, String) {
    let mut text = String::from("G21 G90 G64 P0.01\nT1 M6\nS9000 M3\nG0 X100 Y100 Z5\nG1 Z-25 F200\nF2500\n");
    let mut angle = 0.0_f64;
    for _ in 0..blocks {
        let radius = 0.8 * angle / TAU;
        text += &format!("X{:.3} Y{:.3}\n", 100.0 + radius * angle.cos(), 100.0 + radius * angle.sin());
        angle += (0.5 / radius).min(0.3);
    }
    (format!("{MILL}tool = [{{ number = 1, diameter = 12, flutes = 3, flute_length = 30 }}]"), text + "G0 Z5\nM2\n")
}

/// Twenty passes along a wavy shaft.
pub(crate) fn turning(blocks: u32) -> (String, String) {
    let job = "machine = { base = 'generic-lathe', dialect = 'fanuc' }
material.base = 'steel-1045'
stock = { diameter = 100, z = [-420, 0] }
tool = [{ number = 1, type = 'turn', nose_radius = 0.8, insert_angle = 35 }]";
    let mut text = String::from("G21 G99\nT0101\nG50 S3000\nG96 S200 M3\nG0 X110. Z3. F0.2\n");
    for pass in (1..=20).map(f64::from) {
        text += &format!("G0 X{:.3}\nG1\n", 100.0 - 2.0 * pass);
        for z in (0..blocks / 20).map(|step| 8000.0 * f64::from(step) / f64::from(blocks)) {
            text += &format!("X{:.3} Z{:.3}\n", 100.0 - 2.0 * pass + (z / 9.0).sin(), -z);
        }
        text += "X110.\nG0 Z3.\n";
    }
    (job.into(), text + "M30\n")
}
