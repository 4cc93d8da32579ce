use crate::config::Level;
use crate::ir::{Event, Flags, Op, Turn};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};

pub(super) const RULE: Rule = Rule {
    name: "spindle-off",
    group: "state",
    summary: "A cut with the spindle stopped.",
    why: "The tool breaks. A tool change stops the spindle, so each tool needs its M3. A program that never \
        starts a spindle is taken to be for a router switched by hand.",
    advice: "start the spindle with S and M3 before the cut",
    example: "G0 X-10. Y30.\nG0 Z-4.\nM5\nG1 X20. F300.",
    watch: Some(|| Box::new(SpindleOff::default())),
    ..Rule::BLANK
};

const MOST_HELD: usize = 1000;

#[derive(Default)]
struct SpindleOff {
    ever_started: bool,
    ever_had_speed: bool,
    /// The first move of each run with the spindle standing, whether it is known to cut, and what stopped it.
    suspects: Vec<(Op, usize, Option<bool>, Option<crate::ir::Site>)>,
    reported: bool,
    last_change: Option<crate::ir::Site>,
}

impl Watch for SpindleOff {
    fn scan(&mut self, ops: &[Op], first: usize, scene: &Scene<'_>, _: &mut Findings<'_>) {
        for (number, op) in (first..).zip(ops) {
            match op {
                Op::Event { event: Event::Spindle { spindle, .. }, site, .. } => {
                    self.ever_started |= spindle.turn != Turn::Stopped;
                    self.ever_had_speed |= spindle.set_rpm(1.0) > 0.0;
                    (self.reported, self.last_change) = (false, Some(*site));
                }
                Op::Move(step) if !self.reported && !step.is_rapid() && step.spindle.rpm(1.0) == 0.0 => {
                    let (cuts, path) = (scene.cuts(number), step.path);
                    // With no stock to go by, a feed that leaves the work or only sets a place is no cut.
                    let positions =
                        step.flags.intersects(Flags::FROM_UNKNOWN | Flags::BEYOND_STOCK | Flags::MACHINE_COORDINATES)
                            || path.to.z > path.from.z
                            || path.length() == 0.0;
                    if cuts.unwrap_or(!positions) && self.suspects.len() < MOST_HELD {
                        self.suspects.push((*op, number, cuts, self.last_change));
                        self.reported = true;
                    }
                }
                _ => {}
            }
        }
    }

    fn finish(&mut self, scene: &Scene<'_>, out: &mut Findings<'_>) {
        for &(op, number, cuts, cause) in &self.suspects {
            let Op::Move(step) = op else { continue };
            let stopped = step.spindle.turn == Turn::Stopped;
            if self.ever_started && (stopped || self.ever_had_speed) {
                let certain = cuts.is_some()
                    && scene.job.stock_stated
                    && scene.job.tools.get(&scene.tool_number(&step)).is_some_and(|tool| tool.stated);
                let (level, does) = if certain { (Level::Error, "cuts") } else { (Level::Warning, "feeds") };
                let message =
                    format!("the tool {does} with the spindle {}", if stopped { "stopped" } else { "at 0 rpm" });
                out.add(&op, number, level, 0.0, || {
                    Detail::new(message).because(cause, "the spindle was last set here")
                });
            }
        }
    }
}
