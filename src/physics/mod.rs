//! From contact, feed and speed to loads. Pure functions, one model to a file; `docs/models.md` gives their sources.

mod along;
pub(crate) mod cost;
mod deflection;
mod finish;
mod force;
pub(crate) mod merchant;
mod shapes;
mod temperature;
#[cfg(test)]
mod tests;
pub(crate) mod wear;

pub(crate) use along::{Stretch, stretches};

use crate::config::{Job, Machine, Material, Tool, USUAL_MC};
use crate::ir::Section;
use crate::stock::Contact;
use std::f64::consts::TAU;

/// One tool in one material on one machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutting<'a> {
    pub(crate) tool: &'a Tool,
    pub(crate) material: Option<&'a Material>,
    pub(crate) machine: &'a Machine,
    /// kc11 with all its factors. With no material it is 1, which still compares one cut with another.
    specific_n_mm2: f64,
    /// `1 - mc`
    pub(crate) exponent: f64,
}

/// Loads at one place, averaged over a turn of the spindle.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loads {
    pub(crate) chip_mm: f64,
    pub(crate) force_n: f64,
    pub(crate) torque_nm: f64,
    /// At the motor.
    pub(crate) power_kw: f64,
    pub(crate) speed_m_min: f64,
}

impl Loads {
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            chip_mm: self.chip_mm.max(other.chip_mm),
            force_n: self.force_n.max(other.force_n),
            torque_nm: self.torque_nm.max(other.torque_nm),
            power_kw: self.power_kw.max(other.power_kw),
            speed_m_min: self.speed_m_min.max(other.speed_m_min),
        }
    }
}

pub(crate) fn speed_m_min(radius_mm: f64, rpm: f64) -> f64 {
    TAU * radius_mm * rpm / 1000.0
}

impl<'a> Cutting<'a> {
    pub(crate) fn new(tool: &'a Tool, job: &'a Job) -> Self {
        let material = job.material.as_ref();
        Self {
            tool,
            material,
            machine: &job.machine,
            specific_n_mm2: material.map_or(1.0, |material| material.kc11_n_mm2 * force::correction(tool, material)),
            exponent: 1.0 - material.map_or(USUAL_MC, |material| material.mc),
        }
    }

    /// One for each operation whose tool is known.
    pub(crate) fn by_section(job: &'a Job, sections: &[Section]) -> Vec<Option<Self>> {
        sections.iter().map(|section| job.tools.get(&section.tool).map(|tool| Self::new(tool, job))).collect()
    }

    pub(crate) fn teeth(&self) -> f64 {
        f64::from(self.tool.flutes)
    }

    #[inline]
    pub(crate) fn loads(&self, contact: &Contact, per_rev_mm: f64, rpm: f64) -> Loads {
        let (chip_mm, force_n, torque_nm) = self.kienzle(contact, per_rev_mm);
        let speed_m_min = speed_m_min(f64::from(contact.radius_mm), rpm);
        Loads { chip_mm, force_n, torque_nm, power_kw: self.machine.motor_kw(torque_nm, rpm), speed_m_min }
    }
}
