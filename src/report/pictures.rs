//! What the report's page draws, thinned to a budget. Thinning keeps the heaviest of whatever it joins.

use super::Units;
use crate::analysis::clipped_line;
use crate::ir::{Flags, Op};
use crate::optimize::{Binding, Stage};
use crate::stock::Machined;
use glam::DVec3;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

/// What one stroke of the path costs in the page, with the text of its line.
const STROKE_BYTES: usize = 190;
const MOST_STROKES: usize = 18_000;
const MEASURES: usize = 4;

fn rounded(value: f64) -> f64 {
    crate::text::significant(value, 3).parse().unwrap_or(0.0)
}

/// Hundredths of a millimetre.
fn whole(mm: f64) -> i64 {
    (mm * 100.0).round() as i64
}

#[derive(Clone, Copy)]
struct Stroke {
    from: DVec3,
    to: DVec3,
    op: usize,
    /// Zero for a rapid.
    feed_mm_min: f64,
    load: f64,
}

/// Power, force, chip and feed over time: in each bucket the peak, the line where it is, and the limit there.
struct Series {
    total_s: f64,
    buckets: Vec<[(f64, u32, f64); MEASURES]>,
}

impl Series {
    /// Also gives each op's peak load: power, or the chip where there is no material.
    fn of(stage: &Stage, buckets: usize) -> (Self, Vec<f32>) {
        let (job, run) = (&stage.program.job, &stage.run);
        let mut series = Self {
            total_s: run.seconds.iter().sum::<f64>().max(1e-9),
            buckets: vec![[(0.0, 0, 0.0); MEASURES]; buckets],
        };
        let mut by_op = vec![0.0_f32; run.ops.len()];
        stage.program.moments(run, |moment| {
            let mut values =
                [(0.0, 0.0), (0.0, 0.0), (0.0, 0.0), (moment.feed_mm_min, job.machine.dynamics.max_feed_mm_min.value)];
            if let Some((loads, cutting)) =
                moment.loads.filter(|(_, cutting)| !cutting.tool.kind.cuts_threads() || job.material.is_some())
            {
                let (advice, known) = (&cutting.tool.advice, f64::from(job.material.is_some()));
                values[0] = (loads.power_kw * known, job.machine.power_kw_at(moment.rpm));
                values[1] = (loads.force_n * known, advice.max_force_n.value);
                values[2] = if cutting.tool.kind.cuts_threads() {
                    (0.0, 0.0)
                } else {
                    (loads.chip_mm, advice.max_chip_mm.value)
                };
                by_op[moment.op] = by_op[moment.op].max(values[if job.material.is_some() { 0 } else { 2 }].0 as f32);
            }
            let [first, last] = [moment.from_s, moment.to_s]
                .map(|time| ((time / series.total_s * buckets as f64) as usize).min(buckets - 1));
            let site = run.ops[moment.op].site();
            for bucket in &mut series.buckets[first..=last.max(first)] {
                for (peak, (value, limit)) in bucket.iter_mut().zip(values).filter(|(peak, (value, _))| *value > peak.0)
                {
                    *peak = (
                        value,
                        if site.file == 0 { site.line } else { 0 },
                        if limit.is_finite() { limit } else { 0.0 },
                    );
                }
            }
        });
        (series, by_op)
    }

    fn json(&self) -> Value {
        let column = |measure: usize, part: fn(&(f64, u32, f64)) -> f64| {
            self.buckets.iter().map(|bucket| part(&bucket[measure])).collect::<Vec<f64>>()
        };
        let measure = |m: usize| json!({ "values": column(m, |p| rounded(p.0)), "lines": self.buckets.iter().map(|b| b[m].1).collect::<Vec<_>>(), "limits": column(m, |p| rounded(p.2)) });
        json!({ "seconds": self.total_s, "measures": (0..MEASURES).map(measure).collect::<Vec<_>>() })
    }
}

/// The original program's pictures, waiting for what the optimizer makes of it.
pub(crate) struct Pictures {
    strokes: Vec<(Stroke, u32, usize)>,
    before: Series,
    stock: Value,
    lines: BTreeMap<u32, String>,
    has_power: bool,
    lathe: bool,
}

impl Pictures {
    pub(crate) fn of(stage: &Stage, budget_bytes: usize) -> Self {
        let (run, source) = (&stage.run, &stage.program.source);
        let (before, loads) = Series::of(stage, (budget_bytes / 2000).clamp(40, 600));
        // Optimizing may add events, so a stroke finds its move again by counting moves.
        let move_numbers: Vec<usize> = run
            .ops
            .iter()
            .scan(0, |seen, op| Some(std::mem::replace(seen, *seen + usize::from(op.as_move().is_some()))))
            .collect();
        let line_of = |op: usize| Some(run.ops[op].site()).filter(|site| site.file == 0).map_or(0, |site| site.line);
        let strokes: Vec<(Stroke, u32, usize)> =
            thinned(&run.ops, &loads, (budget_bytes * 6 / 10 / STROKE_BYTES).min(MOST_STROKES))
                .into_iter()
                .map(|stroke| (stroke, line_of(stroke.op), move_numbers[stroke.op]))
                .collect();
        let shown: BTreeSet<u32> = strokes
            .iter()
            .map(|(_, line, _)| *line)
            .chain(before.buckets.iter().flatten().map(|peak| peak.1))
            .collect();
        let text = |line: u32| {
            clipped_line(source, source.line_span(line), source.line_span(line)).0.chars().take(70).collect()
        };
        let part = run.engagement.as_ref().and_then(|engagement| engagement.machined.first());
        Self {
            strokes,
            before,
            stock: part.map_or(Value::Null, |part| {
                stock(part, ((budget_bytes / 60) as f64).sqrt().clamp(16.0, 220.0) as usize)
            }),
            lines: shown.into_iter().filter(|&line| line > 0).map(|line| (line, text(line))).collect(),
            has_power: stage.program.job.material.is_some(),
            lathe: stage.program.job.is_lathe(),
        }
    }

    /// `last` is the program after optimizing, with what sets the feed of each of its ops.
    pub(crate) fn json(&self, last: &Stage, bindings: &[Option<Binding>], changed: bool, units: Units) -> Value {
        let by_move: Vec<Option<Binding>> = last
            .run
            .ops
            .iter()
            .zip(bindings)
            .filter(|(op, _)| op.as_move().is_some())
            .map(|(_, binding)| *binding)
            .collect();
        let limits: Vec<Binding> = by_move.iter().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let row = |(stroke, line, number): &(Stroke, u32, usize)| {
            let limit = by_move
                .get(*number)
                .copied()
                .flatten()
                .and_then(|binding| limits.iter().position(|&known| known == binding));
            let corners = stroke.from.to_array().into_iter().chain(stroke.to.to_array()).map(|mm| json!(whole(mm)));
            corners
                .chain([
                    json!(stroke.feed_mm_min.round() as i64),
                    json!(rounded(stroke.load)),
                    json!(limit.map_or(-1, |index| index as i64)),
                    json!(line),
                ])
                .collect::<Vec<_>>()
        };
        json!({
            "lathe": self.lathe,
            "strokes": self.strokes.iter().map(row).collect::<Vec<_>>(),
            "limits": limits.iter().map(|binding| binding.words().0).collect::<Vec<_>>(),
            "stock": self.stock,
            "before": self.before.json(),
            "after": changed.then(|| Series::of(last, self.before.buckets.len()).0.json()),
            "lines": self.lines,
            "scales": [units.power(), units.force(), units.length(), units.feed()],
            "loadMeasure": if self.has_power { 0 } else { 2 },
        })
    }

    /// Which of the charts have anything to show: path, stock, then the four measures.
    pub(crate) fn filled(&self) -> [bool; 2 + MEASURES] {
        std::array::from_fn(|chart| match chart {
            0 => !self.strokes.is_empty(),
            1 => !self.stock.is_null(),
            _ => self.before.buckets.iter().any(|bucket| bucket[chart - 2].0 > 0.0),
        })
    }
}

fn thinned(ops: &[Op], loads: &[f32], most: usize) -> Vec<Stroke> {
    let mut strokes = Vec::new();
    let known = |(_, op): &(usize, &Op)| {
        op.as_move().is_some_and(|step| {
            !step.flags.intersects(Flags::FROM_UNKNOWN | Flags::TO_UNKNOWN | Flags::MACHINE_COORDINATES)
        })
    };
    for (op, step) in ops.iter().enumerate().filter(known).filter_map(|(number, op)| Some((number, op.as_move()?))) {
        let (mut from, feed_mm_min) = (step.path.from, step.feed_mm_min(step.mean_rpm()).unwrap_or(0.0));
        let tolerance_mm =
            step.path.radius().map_or(1.0, |radius| radius / if ops.len() > most { 20.0 } else { 300.0 });
        for to in step.path.flattened(tolerance_mm).take(1000) {
            strokes.push(Stroke {
                from: std::mem::replace(&mut from, to),
                to,
                op,
                feed_mm_min,
                load: f64::from(loads[op]),
            });
        }
    }
    let heavier = |a: Stroke, b: Stroke| if b.load > a.load { b } else { a };
    for tolerance_mm in [0.005, 0.02, 0.05, 0.15] {
        if strokes.len() > most {
            strokes.dedup_by(|next, last| {
                let off_line = (last.to - last.from).reject_from(next.to - last.from).length();
                let joins = last.to == next.from
                    && (last.feed_mm_min > 0.0) == (next.feed_mm_min > 0.0)
                    && off_line < tolerance_mm
                    && (next.to - next.from).dot(last.to - last.from) > 0.0;
                if joins {
                    *last = Stroke { from: last.from, to: next.to, ..heavier(*last, *next) };
                }
                joins
            });
        }
    }
    // What is still too much is shown as unbroken runs, each the one of its group that holds the heaviest stroke.
    const RUN: usize = 40;
    let runs: Vec<&[Stroke]> = strokes.chunks(RUN).collect();
    let peak = |run: &&&[Stroke]| run.iter().map(|stroke| stroke.load).fold(0.0, f64::max);
    let groups = runs.chunks(strokes.len().div_ceil(most.max(RUN)).max(1));
    groups
        .filter_map(|group| group.iter().max_by(|a, b| peak(a).total_cmp(&peak(b))))
        .flat_map(|run| run.iter().copied())
        .collect()
}

fn stock(part: &Machined, cells: usize) -> Value {
    let bounds = part.bounds();
    let (min, max) = (bounds.min.to_array().map(whole), bounds.max.to_array().map(whole));
    match part {
        Machined::Milled(surface) => {
            let relief = surface.relief(cells);
            json!({ "min": min, "max": max, "columns": relief.columns, "tops": relief.spans.iter().map(|span| span.map(|[_, top]| whole(top))).collect::<Vec<_>>() })
        }
        Machined::Turned(section) => {
            let outline = section.outline(bounds.size().z / cells as f64 / 20.0);
            let rings = outline
                .iter()
                .step_by(outline.len().div_ceil(cells * cells / 4))
                .map(|ring| ring.to_array().map(whole));
            json!({ "min": min, "max": max, "rings": rings.collect::<Vec<_>>() })
        }
    }
}
