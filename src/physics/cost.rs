//! Rao's cost of a part: `rate · (cycle + handling + setup / batch) + Σ life_used · (edge_cost + rate · edge_change)`.

use crate::config::{Job, Objective, Tool};

pub(crate) fn of_time(job: &Job, seconds: f64) -> f64 {
    job.cost.rate_per_hour * seconds / 3600.0
}

/// The machine's share of one part.
pub(crate) fn of_machine(job: &Job, cycle_s: f64) -> f64 {
    of_time(job, cycle_s + job.cost.handling_s + job.cost.setup_s / job.cost.batch)
}

/// One edge, with the time to change it.
pub(crate) fn of_edge(job: &Job, tool: &Tool) -> f64 {
    tool.advice.edge_cost + of_time(job, tool.advice.edge_change_s)
}

/// What an edge weighs in seconds of machine time, under an objective.
pub(crate) fn edge_in_seconds(job: &Job, tool: &Tool, objective: Objective) -> f64 {
    match objective {
        Objective::Time => tool.advice.edge_change_s,
        Objective::Cost => {
            tool.advice.edge_change_s + tool.advice.edge_cost * 3600.0 / job.cost.rate_per_hour.max(1e-6)
        }
    }
}
