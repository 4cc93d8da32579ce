//! Local, common, named and system variables.

use super::codes::{FeedMode, Motion};
use super::frames::G54;
use super::{Interpreter, Step, refuse};
use crate::config::Job;
use crate::ir::{Event, FaultKind, Plane, Speed};
use crate::syntax::{Block, Name, Variable};
use std::collections::HashMap;

const MOST_VARIABLES: usize = 1_000_000;
/// From here on a Fanuc or Haas keeps variables between programs.
const FIRST_KEPT: u32 = 500;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Address {
    Number(u32),
    Name(String),
}

/// An address, its new value, and the unknown variable that the value rests on.
pub(super) type Assignment = (Address, Option<f64>, Option<u32>);

#[derive(Clone, Debug)]
pub(super) struct Locals {
    pub(super) numbered: [Option<f64>; 34],
    named: HashMap<String, f64>,
    /// Turns left in each O-word `repeat`.
    pub(super) repeats: HashMap<Name, u64>,
}

impl Default for Locals {
    fn default() -> Self {
        Self { numbered: [None; 34], named: HashMap::new(), repeats: HashMap::new() }
    }
}

#[derive(Debug, Default)]
pub(super) struct Variables {
    pub(super) locals: Locals,
    common: HashMap<Address, Option<f64>>,
    /// Variables whose value rests on one that only the control holds.
    doubtful: HashMap<Address, u32>,
    /// The first such variable that the current expression has read.
    pub(super) doubt: Option<u32>,
    /// The expression is the value of a coordinate, feed or speed.
    pub(super) in_address: bool,
}

impl Variables {
    pub(super) fn new(job: &Job) -> Self {
        let mut variables = Self::default();
        for (name, &value) in &job.setup.variables {
            variables.store(
                name.parse().map_or_else(|_| Address::Name(name.clone()), Address::Number),
                Some(value),
                33,
            );
        }
        variables
    }

    fn store(&mut self, address: Address, value: Option<f64>, last_local: u32) {
        match address {
            Address::Number(number) if number <= last_local => self.locals.numbered[number as usize] = value,
            Address::Name(name) if !name.starts_with('_') => _ = self.locals.named.insert(name, value.unwrap_or(0.0)),
            address => _ = self.common.insert(address, value),
        }
    }

    pub(super) fn set_returned(&mut self, value: Option<f64>) {
        self.common.insert(Address::Name("_value".into()), value.or(Some(0.0)));
        self.common.insert(Address::Name("_value_returned".into()), Some(f64::from(value.is_some())));
    }
}

/// The work offset and axis behind #5221 to #5383, or #7001 on.
fn offset_variable(number: u32) -> Option<(u16, usize)> {
    let (first, from) = match number {
        5221..=5383 => (G54, 5221),
        7001..=7943 => (101, 7001),
        _ => return None,
    };
    Some((first + ((number - from) / 20) as u16, ((number - from) % 20) as usize)).filter(|(_, axis)| *axis < 3)
}

impl Interpreter<'_> {
    fn last_local(&self) -> u32 {
        if self.traits.ngc { 30 } else { 33 }
    }

    pub(super) fn address(&mut self, variable: &Variable) -> Step<Address> {
        match variable {
            Variable::Named(name) => Ok(Address::Name(name.clone())),
            Variable::Numbered(index) => match self.number(index)?.round() {
                number @ 0.0..1e9 => Ok(Address::Number(number as u32)),
                number => refuse(FaultKind::Macro, format!("there is no variable #{number}")),
            },
        }
    }

    fn stored(&self, address: &Address) -> Option<Option<f64>> {
        match address {
            Address::Number(number) if *number <= self.last_local() => {
                Some(self.variables.locals.numbered[*number as usize])
            }
            Address::Name(name) if !name.starts_with('_') => self.variables.locals.named.get(name).copied().map(Some),
            address => self.variables.common.get(address).copied(),
        }
    }

    pub(super) fn exists(&mut self, address: &Address) -> bool {
        self.stored(address).is_some() || self.system(address).is_some()
    }

    pub(super) fn read(&mut self, address: &Address) -> Step<Option<f64>> {
        if !self.variables.doubtful.is_empty() {
            self.variables.doubt = self.variables.doubt.or(self.variables.doubtful.get(address).copied());
        }
        let unset = self.traits.ngc.then_some(0.0);
        match (self.stored(address).or_else(|| self.system(address).map(Some)), address) {
            (Some(value), _) => Ok(value.or(unset)),
            (None, Address::Name(name)) => {
                refuse(FaultKind::Macro, format!("#<{}> has not been set", crate::error::shortened(name)))
            }
            (None, &Address::Number(number)) if number >= if self.traits.ngc { 5000 } else { FIRST_KEPT } => {
                self.variables.doubt.get_or_insert(number);
                let system = (1000..10_000).contains(&number) || self.traits.ngc;
                self.assume(format!(
                    "#{number} lives in the control and is taken to be {}.",
                    if system { "0" } else { "vacant" }
                ));
                Ok(system.then_some(0.0))
            }
            (None, _) => Ok(unset),
        }
    }

    /// The system variables that follow from the program itself.
    fn system(&mut self, address: &Address) -> Option<f64> {
        let number = match address {
            Address::Number(number) => *number,
            Address::Name(name) => match name.as_str() {
                "_x" => 5420,
                "_y" => 5421,
                "_z" => 5422,
                "_current_tool" => 5400,
                "_feed" => 4109,
                "_rpm" => 4119,
                "_metric" | "_imperial" => return Some(f64::from(self.modes.inch == (name == "_imperial"))),
                "_absolute" | "_incremental" => {
                    return Some(f64::from(self.modes.incremental == (name == "_incremental")));
                }
                "_task" => return Some(1.0),
                _ => return None,
            },
        };
        self.outcome.reads_feed_or_speed |= matches!(number, 4109 | 4119);
        let (modes, ngc, unit_mm) = (&self.modes, self.traits.ngc, self.unit_mm());
        let programmed = self.frames.to_programmed(self.frames.position) / unit_mm;
        let coordinate = |axis: u32| match (axis, self.has_increment_words()) {
            (0, _) => programmed.x * if modes.diameter { 2.0 } else { 1.0 },
            (1, false) => programmed.y,
            _ => programmed.z,
        };
        let tool = modes.tool.and_then(|number| self.job.tools.get(&number));
        Some(match number {
            5001..=5003 | 5041..=5043 if !ngc => coordinate((number - 1) % 10),
            5420..=5422 if ngc => coordinate(number - 5420),
            4001 => match modes.motion {
                Some(Motion::Line) => 1.0,
                Some(Motion::Arc { counter_clockwise }) => 2.0 + f64::from(counter_clockwise),
                _ => 0.0,
            },
            4002 => [Plane::Xy, Plane::Zx, Plane::Yz].iter().position(|&plane| plane == modes.plane)? as f64 + 17.0,
            4003 => 90.0 + f64::from(modes.incremental),
            4005 if !self.is_lathe() => 94.0 + f64::from(modes.feed_mode == FeedMode::PerRevolution),
            4006 => 21.0 - f64::from(modes.inch),
            4010 => 99.0 - f64::from(modes.return_to_start),
            4014 if self.frames.active <= 6 => 53.0 + f64::from(self.frames.active),
            4109 => modes.feed.map_or(0.0, |feed| feed.value / unit_mm),
            4119 => match modes.spindle.speed {
                Speed::Rpm(value) | Speed::Surface(value) => value,
            },
            4120 => f64::from(modes.next_tool.unwrap_or(0)),
            3026 | 5400 if ngc == (number == 5400) => f64::from(modes.tool.unwrap_or(0)),
            5410 if ngc => tool?.diameter_mm / unit_mm,
            5220 if ngc => f64::from(self.frames.active),
            _ => {
                let (offset, axis) = offset_variable(number)?;
                self.frames.offset(offset).zero?[axis] / unit_mm
            }
        })
    }

    pub(super) fn assign(&mut self, block: &Block, (address, value, doubt): Assignment) -> Step {
        match address {
            Address::Number(0) => return refuse(FaultKind::Macro, "#0 cannot be set"),
            Address::Number(3000) if !self.traits.ngc => {
                let text = block.comments.first().map(|&span| self.source().comment(span)).unwrap_or_default();
                self.end();
                return refuse(FaultKind::Macro, format!("the program raises its own alarm: {text}"));
            }
            Address::Number(3006) if !self.traits.ngc => self.event(Event::Stop { optional: false }),
            Address::Number(number) if doubt.is_none() && offset_variable(number).is_some() => {
                if let Some((offset, axis)) = offset_variable(number) {
                    let mut zero = self.frames.zero(offset);
                    zero[axis] = value.unwrap_or(0.0) * self.unit_mm();
                    self.place_offset(offset, zero);
                }
            }
            _ if self.variables.common.len() + self.variables.doubtful.len() > MOST_VARIABLES => {
                return refuse(FaultKind::Limit, "the program sets more than the limit of 1,000,000 variables");
            }
            address => {
                match doubt {
                    Some(number) => _ = self.variables.doubtful.insert(address.clone(), number),
                    None if self.variables.doubtful.is_empty() => {}
                    None => _ = self.variables.doubtful.remove(&address),
                }
                self.variables.store(address, value, self.last_local());
            }
        }
        Ok(())
    }
}
