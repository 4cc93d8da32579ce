//! The best feed and speed for one steady cut, by the same limits as for a program.

use super::limits::{Binding, Cap, Conditions, Expense, Limits};
use super::speeds::{least_of, shortfall_penalty};
use crate::config::{Job, Objective};
use crate::physics::{Cutting, cost, speed_m_min};
use crate::stock::Contact;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub(crate) rpm: f64,
    pub(crate) per_rev_mm: f64,
    /// `None` for a tap, whose feed is its pitch.
    pub(crate) feed_binding: Option<Binding>,
    /// `None` where the speed is the balance of time against wear.
    pub(crate) speed_binding: Option<Binding>,
}

/// `programmed_per_rev_mm` holds the finish where the job gives no `max_ra`.
pub(crate) fn best_setting(
    job: &Job,
    cutting: Cutting<'_>,
    contact: &Contact,
    programmed_per_rev_mm: Option<f64>,
    objective: Objective,
) -> Setting {
    let limits = Limits::new(job, cutting, None);
    let per_rpm = speed_m_min(f64::from(contact.radius_mm), 1.0);
    if let Some(pitch) = programmed_per_rev_mm.filter(|_| cutting.tool.kind == crate::config::ToolType::Tap) {
        return tapping(job, cutting, contact, pitch, objective);
    }
    let (top_speed, by) = limits.top_speed_m_min(contact);
    let (most, by) = if top_speed.value / per_rpm < job.machine.max_rpm.value {
        (top_speed.value / per_rpm, by)
    } else {
        (job.machine.max_rpm.value, Binding::Rpm)
    };
    let least = (cutting.tool.advice.speed_m_min[0].value / per_rpm).clamp(most / 100.0, most);
    let at = |rpm: f64| {
        let mut cap =
            limits.cap(contact, &Conditions { rpm, descent: 0.0, programmed_per_rev_mm, speed_is_free: true });
        cap.lower(job.machine.dynamics.max_feed_mm_min.value / rpm, Binding::AxisFeed, true);
        let time_s = 60.0 / (cap.value * rpm);
        let wear = cutting.wear_per_minute(contact, cap.value, rpm).unwrap_or(0.0);
        let least_share = limits.least_per_rev_mm(contact) / cap.value;
        let (share, seconds) =
            Expense { time_s, wear_s: wear * time_s / 60.0 * cost::edge_in_seconds(job, cutting.tool, objective) }
                .cheapest(limits.wear_power(), least_share);
        (
            seconds * shortfall_penalty(least_share),
            cap.value * share,
            if share < 1.0 { Binding::Wear } else { cap.binding },
        )
    };
    let rpm = least_of(least, most, |rpm| at(rpm).0);
    let (_, per_rev_mm, feed_binding) = at(rpm);
    let speed_binding =
        if rpm > most * 0.999 { Some(by) } else { (rpm < least * 1.001).then_some(Binding::SpeedRange) };
    Setting { rpm, per_rev_mm, feed_binding: Some(feed_binding), speed_binding }
}

/// Only the speed is free.
fn tapping(job: &Job, cutting: Cutting<'_>, contact: &Contact, pitch_mm: f64, objective: Objective) -> Setting {
    let (machine, unit) = (&job.machine, cutting.loads(contact, pitch_mm, 1.0));
    let mut most = Cap::NONE;
    most.lower(cutting.tool.advice.speed_m_min[1].value / unit.speed_m_min, Binding::SpeedRange, true);
    most.lower(machine.max_rpm.value, Binding::Rpm, true);
    most.lower(machine.dynamics.max_feed_mm_min.value / pitch_mm, Binding::AxisFeed, true);
    most.lower(machine.power_kw.value * (1.0 - job.goal.margin) / unit.power_kw, Binding::Power, true);
    let edge_min = cost::edge_in_seconds(job, cutting.tool, objective) / 60.0;
    let least = (cutting.tool.advice.speed_m_min[0].value / unit.speed_m_min).clamp(most.value / 100.0, most.value);
    let rpm = least_of(least, most.value, |rpm| {
        (1.0 + edge_min * cutting.wear_per_minute(contact, pitch_mm, rpm).unwrap_or(0.0)) / rpm
    });
    Setting {
        rpm,
        per_rev_mm: pitch_mm,
        feed_binding: None,
        speed_binding: (rpm > most.value * 0.999).then_some(most.binding),
    }
}
