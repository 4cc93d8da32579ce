//! One cut with no program, on the simulator's own physics.

use crate::config::{Job, Objective, Tool, ToolType};
use crate::error::{Error, Result};
use crate::optimize::{Binding, best_setting};
use crate::physics::{Cutting, cost, speed_m_min};
use crate::stock::Contact;
use serde::Serialize;

/// The shape of a cut, in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    /// Turning, boring, drilling and tapping remove the ring between two diameters.
    Ring {
        outer: f64,
        inner: f64,
    },
    Side {
        ap: f64,
        ae: f64,
        offset: f64,
    },
}

impl Shape {
    pub(crate) fn contact(self, cutting: &Cutting<'_>) -> Result<Contact> {
        match self {
            Self::Ring { outer, inner } if inner >= 0.0 && inner < outer => Ok(cutting.ring_cut(outer, inner)),
            Self::Ring { .. } => Err(Error::new("the depth of cut or the bore does not fit within the diameter")),
            Self::Side { ap, ae, offset }
                if ap > 0.0 && ae > 0.0 && ae + offset <= cutting.tool.diameter_mm * (1.0 + 1e-9) =>
            {
                Ok(cutting.side_cut(ap, ae, offset))
            }
            Self::Side { .. } => Err(Error::new("the width of cut does not fit within the cutter's diameter")),
        }
    }
}

/// The feed and speed that were asked about, each in whichever form was given.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub(crate) rpm: Option<f64>,
    pub(crate) speed_m_min: Option<f64>,
    /// Per tooth for a mill, per revolution for the rest.
    pub(crate) feed_mm: Option<f64>,
    pub(crate) feed_mm_min: Option<f64>,
    pub(crate) length_mm: Option<f64>,
}

/// A cut at one feed and speed.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figures {
    pub(crate) rpm: f64,
    pub(crate) speed_m_min: f64,
    pub(crate) feed_mm: f64,
    pub(crate) feed_mm_min: f64,
    pub(crate) chip_mm: f64,
    pub(crate) removal_mm3_min: f64,
    pub(crate) force_n: f64,
    pub(crate) feed_force_n: Option<f64>,
    pub(crate) torque_nm: f64,
    pub(crate) power_kw: f64,
    pub(crate) deflection_mm: Option<f64>,
    pub(crate) ra_um: Option<f64>,
    pub(crate) life_min: Option<f64>,
    pub(crate) time_s: Option<f64>,
    pub(crate) cost: Option<f64>,
    pub(crate) feed_limit: Option<Binding>,
    pub(crate) speed_limit: Option<Binding>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Calculation {
    pub(crate) given: Option<Figures>,
    pub(crate) cheapest: Figures,
    pub(crate) fastest: Figures,
    /// Which of the machine's limits the given cut exceeds.
    pub(crate) exceeds: Vec<Binding>,
    pub(crate) assumptions: Vec<String>,
}

pub(crate) fn calculate(job: &Job, tool: &Tool, shape: Shape, given: Given) -> Result<Calculation> {
    if job.material.is_none() {
        return Err(Error::new("a cut needs a material").help("give --material, or --kc11 and --mc"));
    }
    let cutting = Cutting::new(tool, job);
    let contact = shape.contact(&cutting)?;
    let rpm = given.rpm.or(given.speed_m_min.map(|speed| speed / speed_m_min(f64::from(contact.radius_mm), 1.0)));
    let taps = tool.kind == ToolType::Tap;
    let per_rev_mm = tool
        .pitch_mm
        .filter(|_| taps)
        .or(given.feed_mm.map(|feed| feed * tool.feed_teeth()))
        .or(given.feed_mm_min.zip(rpm).map(|(feed, rpm)| feed / rpm));
    let figures = |rpm: f64, per_rev_mm: f64| {
        let (loads, wear) =
            (cutting.loads(&contact, per_rev_mm, rpm), cutting.wear_per_minute(&contact, per_rev_mm, rpm));
        let time_s = given.length_mm.map(|length| 60.0 * length / (per_rev_mm * rpm));
        Figures {
            rpm,
            speed_m_min: loads.speed_m_min,
            feed_mm: per_rev_mm / tool.feed_teeth(),
            feed_mm_min: per_rev_mm * rpm,
            chip_mm: loads.chip_mm,
            removal_mm3_min: f64::from(contact.area_mm2) * per_rev_mm * rpm,
            force_n: loads.force_n,
            feed_force_n: (!taps).then(|| cutting.side_forces_n(&contact, loads.force_n)[0]),
            torque_nm: loads.torque_nm,
            power_kw: loads.power_kw,
            deflection_mm: cutting.compliance_mm_n().map(|compliance| compliance * loads.force_n),
            ra_um: cutting.finish(&contact).map(|finish| finish.ra_um(per_rev_mm)),
            life_min: wear.map(f64::recip),
            time_s,
            cost: time_s.zip(wear).map(|(seconds, wear)| {
                cost::of_machine(job, seconds) + seconds / 60.0 * wear * cost::of_edge(job, tool)
            }),
            feed_limit: None,
            speed_limit: None,
        }
    };
    let best = |objective: Objective| {
        let setting = best_setting(job, cutting, &contact, per_rev_mm, objective);
        Figures {
            feed_limit: setting.feed_binding,
            speed_limit: setting.speed_binding,
            ..figures(setting.rpm, setting.per_rev_mm)
        }
    };
    let (asked, cheapest, machine) =
        (rpm.zip(per_rev_mm).map(|(rpm, feed)| figures(rpm, feed)), best(Objective::Cost), &job.machine);
    let checked = asked.as_ref().unwrap_or(&cheapest);
    let limits = [
        (Binding::Power, checked.power_kw > machine.power_kw_at(checked.rpm)),
        (Binding::Torque, checked.torque_nm > machine.torque_nm.value),
        (Binding::Rpm, checked.rpm > machine.max_rpm.value),
        (Binding::AxisFeed, checked.feed_mm_min > machine.dynamics.max_feed_mm_min.value),
    ];
    let mut assumptions = job.assumptions();
    assumptions.extend(
        job.tool_guesses.get(&tool.number).map(|guess| guess.replacen(&format!("T{}", tool.number), "The tool", 1)),
    );
    assumptions.push(format!(
        "Forces include a wear factor of {}, and power an efficiency of {}.",
        tool.wear_factor, machine.efficiency
    ));
    Ok(Calculation {
        exceeds: limits.iter().filter(|(_, over)| *over).map(|(limit, _)| *limit).collect(),
        given: asked,
        cheapest,
        fastest: best(Objective::Time),
        assumptions,
    })
}
