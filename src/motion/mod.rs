//! How long each op takes. One look-ahead core serves all planners, which differ in how they cut moves into segments
//! and how fast they take corners.

mod grbl;
mod industrial;
mod kinematics;
mod linuxcnc;
mod look_ahead;
#[cfg(test)]
mod tests;

use crate::config::{Dynamics, Planner};
use crate::ir::{Event, Flags, Move, Op, Speed};
use kinematics::Travel;
use look_ahead::LookAhead;

/// What time is spent on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Feed,
    Rapid,
    Dwell,
    ToolChange,
    Spindle,
    Other,
}

/// Whose time it is: one op, or several that the control runs as one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag {
    pub(crate) first_op: u32,
    pub(crate) last_op: u32,
    pub(crate) section: u32,
    pub(crate) activity: Activity,
}

/// A stretch of time. An op may get several, and they come some ops late.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lap {
    pub(crate) tag: Tag,
    pub(crate) seconds: f64,
}

enum Rules {
    Ideal,
    Grbl(grbl::Grbl),
    LinuxCnc(Box<linuxcnc::LinuxCnc>),
    Industrial(industrial::Industrial),
}

pub(crate) struct Timer<'a> {
    machine: &'a Dynamics,
    rules: Rules,
    core: LookAhead,
    ops: u32,
    signed_rpm: f64,
    /// How long the spindle has had to follow G96 while the tool travelled at rapid.
    rapid_s: f64,
    /// The first tool change and its tool, and the last tool.
    first_change: Option<(Tag, u32)>,
    tool: u32,
    /// What the moves would take with no acceleration.
    pub(crate) unhindered_s: f64,
}

impl<'a> Timer<'a> {
    pub(crate) fn new(machine: &'a Dynamics) -> Self {
        let (rules, blocks) = match machine.planner {
            Planner::Ideal => (Rules::Ideal, 1),
            Planner::Grbl => (Rules::Grbl(grbl::Grbl::default()), grbl::BLOCKS),
            Planner::LinuxCnc => (Rules::LinuxCnc(Box::default()), linuxcnc::SEGMENTS),
            Planner::Industrial => (Rules::Industrial(industrial::Industrial::default()), industrial::BLOCKS),
        };
        let core = LookAhead::new(machine.look_ahead.unwrap_or(blocks));
        Self {
            machine,
            rules,
            core,
            ops: 0,
            signed_rpm: 0.0,
            rapid_s: 0.0,
            first_change: None,
            tool: 0,
            unhindered_s: 0.0,
        }
    }

    /// The laps that are settled so far.
    pub(crate) fn laps(&mut self) -> std::vec::Drain<'_, Lap> {
        self.core.laps.drain(..)
    }

    pub(crate) fn add(&mut self, op: &Op) {
        let tag = Tag { first_op: self.ops, last_op: self.ops, section: op.section(), activity: Activity::Other };
        self.ops = self.ops.saturating_add(1);
        match op {
            Op::Move(step) => self.add_move(step, tag),
            Op::Event { event, .. } => self.add_event(*event, tag),
        }
    }

    /// Brings the machine to rest, so that every lap is settled.
    pub(crate) fn finish(&mut self) {
        self.stop();
        if let Some((tag, _)) =
            self.first_change.take().filter(|&(_, first)| self.machine.keeps_tool && first == self.tool)
        {
            self.core.wait(tag, -self.machine.tool_change_s);
        }
    }

    fn stop(&mut self) {
        match &mut self.rules {
            Rules::Ideal => {}
            Rules::Grbl(rules) => rules.stop(),
            Rules::LinuxCnc(rules) => rules.stop(self.machine, &mut self.core),
            Rules::Industrial(rules) => rules.stop(self.machine, &mut self.core),
        }
        self.core.stop();
    }

    fn pause(&mut self, tag: Tag, activity: Activity, seconds: f64) {
        self.stop();
        self.core.wait(Tag { activity, ..tag }, seconds);
        if matches!(self.rules, Rules::LinuxCnc(_)) {
            self.core.wait(Tag { activity: Activity::Other, ..tag }, linuxcnc::FLUSH_S);
        }
    }

    fn add_move(&mut self, step: &Move, tag: Tag) {
        let tag = Tag { activity: if step.is_rapid() { Activity::Rapid } else { Activity::Feed }, ..tag };
        let Some(travel) = Travel::of(step, self.machine) else { return };
        let unhindered_s = travel.length / travel.speed;
        self.unhindered_s += unhindered_s;
        if let Speed::Surface(_) = step.spindle.speed {
            self.follow_surface_speed(step, tag, unhindered_s);
        }
        // A tap starts from rest, together with its spindle.
        if step.flags.contains(Flags::TAPPING) {
            self.stop();
        }
        match &mut self.rules {
            Rules::Ideal => self.core.wait(tag, unhindered_s),
            Rules::Grbl(rules) => rules.add(step, &travel, tag, self.machine, &mut self.core),
            Rules::LinuxCnc(rules) => rules.add(step, &travel, tag, self.machine, &mut self.core),
            Rules::Industrial(rules) => rules.add(step, &travel, tag, self.machine, &mut self.core),
        }
    }

    /// Under G96 a cut waits until the spindle has caught up with the rapids before it.
    fn follow_surface_speed(&mut self, step: &Move, tag: Tag, seconds: f64) {
        if step.is_rapid() {
            self.rapid_s += seconds;
            return;
        }
        let change = (step.spindle.signed_rpm(step.path.from.x) - self.signed_rpm).abs();
        let wait_s = change / self.machine.spindle_accel_rpm_s - std::mem::take(&mut self.rapid_s);
        if wait_s > 1e-3 {
            self.pause(tag, Activity::Spindle, wait_s);
        }
        self.signed_rpm = step.spindle.signed_rpm(step.path.to.x);
    }

    fn add_event(&mut self, event: Event, tag: Tag) {
        let machine = self.machine;
        match event {
            Event::Dwell { seconds } => self.pause(tag, Activity::Dwell, seconds),
            Event::Spindle { spindle, radius_mm } => {
                let rpm = spindle.signed_rpm(radius_mm);
                let change = (rpm - std::mem::replace(&mut self.signed_rpm, rpm)).abs();
                self.rapid_s = 0.0;
                // An industrial control takes a new S on the fly; the others empty their queue for it.
                let running = change < rpm.abs() && machine.planner == Planner::Industrial && !self.core.is_at_rest();
                if !running {
                    self.pause(tag, Activity::Spindle, change / machine.spindle_accel_rpm_s);
                }
            }
            Event::ToolChange { tool, .. } => {
                self.pause(tag, Activity::ToolChange, machine.tool_change_s);
                self.first_change.get_or_insert((Tag { activity: Activity::ToolChange, ..tag }, tool));
                self.tool = tool;
            }
            Event::Auxiliary { code } => {
                self.pause(tag, Activity::Other, *machine.m_codes_s.get(&code).unwrap_or(&machine.m_code_s))
            }
            Event::Stop { optional } if !optional || machine.optional_stop => {
                self.pause(tag, Activity::Other, machine.program_stop_s)
            }
            Event::End { .. } if machine.planner == Planner::LinuxCnc => {
                self.pause(tag, Activity::Other, linuxcnc::START_S)
            }
            Event::Stop { .. } | Event::LengthOffset { .. } | Event::Branch { .. } | Event::End { .. } => {}
        }
    }
}

/// The time of each op, with `change` applied to it first.
pub(crate) fn seconds_by_op(ops: &[Op], machine: &Dynamics, change: impl Fn(usize, &Op) -> Op) -> Vec<f64> {
    let (mut timer, mut seconds) = (Timer::new(machine), vec![0.0; ops.len()]);
    for (number, op) in ops.iter().enumerate() {
        timer.add(&change(number, op));
        if number % 1024 == 0 {
            timer.laps().for_each(|lap| lap.share_out(ops, &mut seconds));
        }
    }
    timer.finish();
    timer.laps().for_each(|lap| lap.share_out(ops, &mut seconds));
    seconds
}

impl Lap {
    /// Adds the lap to its ops' times, by their lengths.
    pub(crate) fn share_out(&self, ops: &[Op], seconds: &mut [f64]) {
        let range = self.tag.first_op as usize..=self.tag.last_op as usize;
        match (ops.get(range.clone()), seconds.get_mut(range)) {
            (_, Some([only])) => *only += self.seconds,
            (Some(ops), Some(seconds)) => {
                let length = |op: &Op| op.as_move().map_or(0.0, |step| step.path.length());
                let total = ops.iter().map(length).sum::<f64>().max(1e-12);
                ops.iter().zip(seconds).for_each(|(op, own)| *own += self.seconds * length(op) / total);
            }
            _ => {}
        }
    }
}
