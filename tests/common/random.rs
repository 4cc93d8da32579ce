//! Seeded programs that suit the jobs in `promises`.

use fastrand::Rng;

fn between(rng: &mut Rng, least: f64, most: f64) -> f64 {
    ((least + (most - least) * rng.f64()) * 100.0).round() / 100.0
}

/// An F word, or now and then none.
fn feed(rng: &mut Rng, least: f64, most: f64) -> String {
    if rng.u8(..3) == 0 { format!(" F{:.2}", between(rng, least, most)) } else { String::new() }
}

/// Slots, arcs, ramps, holes and a subprogram run at several depths, fed anywhere from too slowly to too fast.
pub(crate) fn mill(rng: &mut Rng) -> String {
    let mut text = String::from("G21 G90 G17\n");
    for _ in 0..rng.u8(1..4) {
        let tool = rng.u8(1..4);
        text += &format!("T{tool} M6\nS{} M3\nG0 G43 H{tool} Z10.\n", rng.u32(800..7000));
        text += &format!("X{:.2} Y{:.2}\nF{}.\n", between(rng, 0.0, 60.0), between(rng, 0.0, 40.0), rng.u32(40..900));
        if tool == 3 {
            text += &format!("G98 G83 Z-{}. R2. Q3.\nX{:.2}\nG80\n", rng.u8(3..15), between(rng, 0.0, 60.0));
            continue;
        }
        text += &format!("G1 Z-{:.2}\n", between(rng, 0.2, 3.0));
        for _ in 0..rng.u8(2..9) {
            text += &match rng.u8(..8) {
                0 => format!("G{} I{:.2}", rng.u8(2..4), between(rng, 2.0, 9.0)),
                1 => format!("G1 X{:.2} Z-{:.2}", between(rng, -15.0, 75.0), between(rng, 0.2, 4.0)),
                2 => "M98 P9 L2\nG1".into(),
                _ => format!("G1 X{:.2} Y{:.2}", between(rng, -15.0, 75.0), between(rng, -10.0, 50.0)),
            };
            text += &(feed(rng, 60.0, 3000.0) + "\n");
        }
        text += "G0 Z10.\n";
    }
    text + "M30\nO9\nG91 G1 Z-0.5 F120.\nX12. F400.\nX-12.\nG90\nM99\n"
}

/// Plain passes, box cycles, a roughing cycle with its finish, and grooves, under G96 and G97.
pub(crate) fn lathe(rng: &mut Rng) -> String {
    let (mut text, mut diameter) = (String::from("G21 G18 G99\nG50 S3000\n"), 50.0);
    for label in 1..=rng.u8(1..4) {
        let speed =
            if rng.bool() { format!("G96 S{}", rng.u32(60..400)) } else { format!("G97 S{}", rng.u32(400..2500)) };
        text += &format!("T0{0}0{0}\n{speed} M3\nG0 X54. Z3. F{1:.2}\n", rng.u8(1..3), between(rng, 0.05, 0.6));
        diameter -= between(rng, 0.5, 7.0);
        let (end, feed) = (between(rng, 15.0, 60.0), feed(rng, 0.05, 0.6));
        text += &match rng.u8(..3) {
            0 => format!("G90 X{diameter:.2} Z-{end:.2}{feed}\n"),
            1 => format!("G0 X{diameter:.2}\nG1 Z-{end:.2}{feed}\nX54.\n"),
            _ => format!(
                "G71 U1.5 R0.5\nG71 P{label}1 Q{label}2 U0.4 W0.1 F0.25\nN{label}1 G0 X{diameter:.2}\n\
                 G1 Z-{end:.2} F0.1\nN{label}2 X54.\nG70 P{label}1 Q{label}2\n"
            ),
        };
        text += "G0 X100. Z50.\n";
    }
    if rng.bool() {
        text += &format!(
            "T0303\nG96 S90 M3\nG0 X54. Z-8.\nG1 X{:.2} F{:.2}\nG0 X100.\n",
            diameter - 6.0,
            between(rng, 0.03, 0.3)
        );
    }
    text + "M30\n"
}
