//! A planner's parameters from stopwatch times. Each parameter is pulled towards its present value, so that one
//! measurement moves a few of them a little and many measurements can move them far.

use super::sheet::{Names, Sheet};
use super::solve::least_squares;
use crate::analysis::Program;
use crate::config::{Dynamics, Planner, Unit};
use crate::error::{Error, Result};
use crate::ir::Op;
use crate::motion::seconds_by_op;
use crate::text::significant;
use rayon::prelude::*;
use std::ops::Range;
use std::path::Path;

const SECONDS: Names = &["seconds", "time", "cycle_time", "minutes:min", "s"];
/// How well a time is taken to be measured: a share of it, and a stopwatch's own error.
const SHARE_ERROR: f64 = 0.005;
const STOPWATCH_S: f64 = 0.3;
const ROUNDS: usize = 12;

struct Parameter {
    key: &'static str,
    /// How far its logarithm is expected to be from the present value.
    doubt: f64,
    most: f64,
    planners: &'static [Planner],
    values: fn(&mut Dynamics) -> &mut [f64],
}

const ANY: &[Planner] = &[Planner::Industrial, Planner::Grbl, Planner::LinuxCnc];
const INDUSTRIAL: &[Planner] = &[Planner::Industrial];

#[rustfmt::skip]
const PARAMETERS: &[Parameter] = {
    use std::slice::from_mut;
    &[
    Parameter { key: "rapid", doubt: 0.1, most: 1e6, planners: ANY, values: |d| &mut d.rapid_mm_min[..3] },
    Parameter { key: "accel", doubt: 0.5, most: 1e5, planners: ANY, values: |d| &mut d.accel_mm_s2[..3] },
    Parameter { key: "junction_deviation", doubt: 0.8, most: 5.0, planners: &[Planner::Industrial, Planner::Grbl], values: |d| from_mut(&mut d.junction_deviation_mm) },
    Parameter { key: "feed_accel", doubt: 0.6, most: 1.0, planners: INDUSTRIAL, values: |d| from_mut(&mut d.feed_accel_share) },
    Parameter { key: "curve_accel", doubt: 0.6, most: 1e5, planners: INDUSTRIAL, values: |d| from_mut(&mut d.curve_accel_mm_s2) },
    Parameter { key: "curve_jerk", doubt: 1.0, most: 1e8, planners: INDUSTRIAL, values: |d| from_mut(&mut d.curve_jerk_mm_s3) },
    Parameter { key: "smoothing", doubt: 0.6, most: 2.0, planners: INDUSTRIAL, values: |d| from_mut(&mut d.smoothing_s) },
    Parameter { key: "block_time", doubt: 0.6, most: 1.0, planners: INDUSTRIAL, values: |d| from_mut(&mut d.block_time_s) },
    Parameter { key: "settle", doubt: 0.6, most: 2.0, planners: INDUSTRIAL, values: |d| from_mut(&mut d.settle_s) },
    Parameter { key: "spindle_accel", doubt: 0.5, most: 1e6, planners: ANY, values: |d| from_mut(&mut d.spindle_accel_rpm_s) },
    Parameter { key: "tool_change", doubt: 0.3, most: 1e4, planners: ANY, values: |d| from_mut(&mut d.tool_change_s) },
    ]
};

/// A program at one setting of the overrides, and the stretches of it that were timed.
struct Timed {
    name: String,
    ops: Vec<Op>,
    overrides: [f64; 2],
    /// The ops, their measured time, and a label.
    stretches: Vec<(Range<usize>, f64, String)>,
}

fn read(path: &Path, load: &dyn Fn(&Path) -> Result<Program>) -> Result<(Vec<Timed>, Program)> {
    let sheet = Sheet::read(path, &[(SECONDS, Unit::Seconds)])?;
    let (mut all, mut first_program): (Vec<Timed>, Option<Program>) = (Vec::new(), None);
    for row in 0..sheet.len() {
        let name = sheet
            .text(row, &["program", "file", "path"])
            .ok_or_else(|| sheet.fault(row, "this row needs `program`"))?;
        let dial = |names: Names| {
            sheet
                .number(row, names, Unit::Share)
                .map(|share| share.map(|share| if share > 3.0 { share / 100.0 } else { share }))
        };
        let dials = [dial(&["feed_override"])?, dial(&["rapid_override"])?];
        let known = all.iter().position(|timed| {
            timed.name == name && (0..2).all(|i| dials[i].is_none_or(|dial| dial == timed.overrides[i]))
        });
        if known.is_none() {
            let program = load(&sheet.folder.join(name)).map_err(|error| error.at(sheet.fault(row, "").place))?;
            let (ops, outcome) = program.interpret();
            if let Some(site) = outcome.gap {
                return Err(sheet
                    .fault(row, &format!("line {} of this program cannot be run, so its time is unknown", site.line))
                    .help("see `chipload lint`"));
            }
            let dynamics = &program.job.machine.dynamics;
            let overrides = [dials[0].unwrap_or(dynamics.feed_override), dials[1].unwrap_or(dynamics.rapid_override)];
            all.push(Timed { name: name.to_owned(), ops, overrides, stretches: Vec::new() });
            first_program.get_or_insert(program);
        }
        let index = known.unwrap_or(all.len() - 1);
        let timed = &mut all[index];
        let (first, last) = (
            sheet.number(row, &["first_line", "from_line"], Unit::Plain)?,
            sheet.number(row, &["last_line", "to_line"], Unit::Plain)?,
        );
        let lines = first.unwrap_or(0.0)..=last.unwrap_or(f64::INFINITY);
        let within = |op: &Op| op.site().file == 0 && lines.contains(&f64::from(op.site().line));
        let ops = timed
            .ops
            .iter()
            .position(within)
            .zip(timed.ops.iter().rposition(within))
            .ok_or_else(|| sheet.fault(row, "nothing happens on these lines"))?;
        let label = if first.or(last).is_some() {
            format!("{name}, lines {} to {}", timed.ops[ops.0].site().line, timed.ops[ops.1].site().line)
        } else {
            name.to_owned()
        };
        timed.stretches.push((ops.0..ops.1 + 1, sheet.required(row, SECONDS, Unit::Seconds)?, label));
    }
    Ok((all, first_program.ok_or_else(|| sheet.refusal("it has no measurements"))?))
}

/// The predicted time of every stretch.
fn predict(all: &[Timed], machine: &Dynamics) -> Vec<f64> {
    let times = |timed: &Timed| {
        let machine =
            Dynamics { feed_override: timed.overrides[0], rapid_override: timed.overrides[1], ..machine.clone() };
        let seconds = seconds_by_op(&timed.ops, &machine, |_, op| *op);
        timed.stretches.iter().map(|(ops, ..)| seconds[ops.clone()].iter().sum::<f64>()).collect::<Vec<f64>>()
    };
    all.par_iter().flat_map_iter(times).collect()
}

/// `keep` names parameters that are known and must not move.
pub(crate) fn fit_time(path: &Path, keep: &[String], load: &dyn Fn(&Path) -> Result<Program>) -> Result<String> {
    if let Some(unknown) = keep.iter().find(|key| PARAMETERS.iter().all(|parameter| parameter.key != *key)) {
        return Err(Error::unknown("parameter", unknown, PARAMETERS.iter().map(|parameter| parameter.key)));
    }
    let (all, program) = read(path, load)?;
    let start = &program.job.machine.dynamics;
    let movable = |p: &&Parameter| {
        p.planners.contains(&start.planner)
            && !keep.iter().any(|key| key == p.key)
            && (p.values)(&mut start.clone())[0].is_normal()
    };
    let free: Vec<&Parameter> = PARAMETERS.iter().filter(movable).collect();
    if free.is_empty() {
        return Err(
            Error::new("this planner has nothing left to fit").help("state a `machine.planner` other than ideal")
        );
    }
    let machine_at = |logs: &[f64]| {
        let mut machine = start.clone();
        for (parameter, log) in free.iter().zip(logs) {
            (parameter.values)(&mut machine)
                .iter_mut()
                .for_each(|value| *value = (*value * log.exp()).min(parameter.most));
        }
        machine
    };
    let measured: Vec<(f64, &str)> =
        all.iter().flat_map(|timed| &timed.stretches).map(|(_, seconds, label)| (*seconds, label.as_str())).collect();
    // In standard deviations. A time far from the model counts for less, as the model's own error grows with the gap.
    let before = predict(&all, start);
    let lone = 1.0 / measured.len() as f64;
    let residuals = |logs: &[f64]| -> Vec<f64> {
        let misses = predict(&all, &machine_at(logs)).into_iter().zip(&measured).zip(&before).map(
            |((predicted, (seconds, _)), first)| {
                (predicted - seconds) / (SHARE_ERROR * seconds).hypot(STOPWATCH_S).hypot(0.1 * lone * (first - seconds))
            },
        );
        misses.chain(logs.iter().zip(&free).map(|(log, parameter)| log / parameter.doubt)).collect()
    };
    let logs = minimize(free.len(), &residuals);
    let mut fitted = machine_at(&logs);
    free.iter().for_each(|p| {
        (p.values)(&mut fitted).iter_mut().for_each(|value| *value = significant(*value, 3).parse().unwrap_or(*value))
    });
    Ok(report(&program, &free, &mut fitted.clone(), &measured, [before, predict(&all, &fitted)]))
}

/// Gauss-Newton, halving each step until it is an improvement.
fn minimize(size: usize, residuals: &dyn Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    const NUDGE: f64 = 0.03;
    const FURTHEST: f64 = 3.0;
    let squares = |residuals: &[f64]| residuals.iter().map(|value| value * value).sum::<f64>();
    let mut logs = vec![0.0; size];
    for _ in 0..ROUNDS {
        let here = residuals(&logs);
        let moved = |step: &dyn Fn(usize) -> f64| {
            logs.iter()
                .enumerate()
                .map(|(index, log)| (log + step(index)).clamp(-FURTHEST, FURTHEST))
                .collect::<Vec<f64>>()
        };
        let nudged: Vec<Vec<f64>> = (0..size)
            .map(|one| {
                residuals(
                    &logs
                        .iter()
                        .enumerate()
                        .map(|(index, log)| log - NUDGE * f64::from(index == one))
                        .collect::<Vec<_>>(),
                )
            })
            .collect();
        let rows: Vec<(Vec<f64>, f64)> = here
            .iter()
            .enumerate()
            .map(|(row, value)| (nudged.iter().map(|column| (value - column[row]) / NUDGE).collect(), -value))
            .collect();
        let Some(step) = least_squares(&rows) else { break };
        let mut tries = [1.0, 0.5, 0.25, 0.1, 0.03].into_iter().map(|share| moved(&|index| share * step[index]));
        match tries.find(|next| squares(&residuals(next)) < squares(&here) * 0.9999) {
            Some(next) => logs = next,
            None => break,
        }
    }
    logs
}

fn report(
    program: &Program,
    free: &[&Parameter],
    fitted: &mut Dynamics,
    measured: &[(f64, &str)],
    predicted: [Vec<f64>; 2],
) -> String {
    const MOST_ROWS: usize = 40;
    let errors = predicted.map(|times| {
        times.iter().zip(measured).map(|(time, (seconds, _))| 100.0 * (time / seconds - 1.0)).collect::<Vec<f64>>()
    });
    let [before, after] = errors
        .each_ref()
        .map(|errors| (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt());
    let mut text = format!(
        "# Error over {}: {before:.1} % before, {after:.1} % after (root mean square).\n#\n#   measured   before    after\n",
        crate::text::count(measured.len(), "time")
    );
    for (index, (seconds, label)) in measured.iter().enumerate().take(MOST_ROWS) {
        text += &format!(
            "# {seconds:>8.1} s {:>+6.1} % {:>+6.1} %  {}\n",
            errors[0][index],
            errors[1][index],
            crate::syntax::printable(label.as_bytes())
        );
    }
    if after > 10.0 {
        text += "#\n# No likely setting explains these times. Look for stops, overrides or the wrong preset.\n";
    }
    text += &format!(
        "\n[machine]\nbase = \"{}\"\nplanner = \"{}\"\n",
        program.job.machine.name,
        crate::config::Named::name(fitted.planner)
    );
    for parameter in free {
        let values: Vec<String> = (parameter.values)(fitted).iter().map(|value| significant(*value, 3)).collect();
        let same = values.iter().all(|value| *value == values[0]);
        text += &format!(
            "{} = {}\n",
            parameter.key,
            if same { values[0].clone() } else { format!("[{}]", values.join(", ")) }
        );
    }
    text
}
