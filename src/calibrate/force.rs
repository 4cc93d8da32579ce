//! Kienzle's constants from measured forces, torques or spindle loads, through the simulator's own model of each cut.

use super::life::{DEPTH, FEED, SPEED};
use super::sheet::{Names, Sheet};
use super::solve::{least_squares, spread};
use crate::calc::Shape;
use crate::config::{Job, Layer, Origin, Table, Tool, Unit};
use crate::error::Result;
use crate::physics::{Cutting, speed_m_min};
use crate::text::{decimal, significant};
use std::path::Path;

const MEASURES: [(Names, Unit); 4] = [
    (&["force", "fc", "cutting_force"], Unit::Newton),
    (&["torque"], Unit::Nm),
    (&["power"], Unit::Kw),
    (&["load:%", "spindle_load:%"], Unit::Share),
];
const TOOL_COLUMNS: [(&str, Names, Unit); 6] = [
    ("flutes", &["flutes", "teeth", "z"], Unit::Plain),
    ("edge_angle", &["edge_angle", "kappa"], Unit::Degrees),
    ("point_angle", &["point_angle"], Unit::Degrees),
    ("rake", &["rake"], Unit::Degrees),
    ("nose_radius", &["nose_radius"], Unit::Mm),
    ("wear_factor", &["wear_factor"], Unit::Plain),
];
/// The chip has to vary by this factor for mc to show.
const LEAST_SPREAD: f64 = 1.25;

struct Measurement {
    tool: Tool,
    shape: Shape,
    per_rev_mm: f64,
    rpm: f64,
    /// Index into `MEASURES`.
    measure: usize,
    value: f64,
}

pub(crate) fn fit_force(path: &Path, stated: &Layer) -> Result<String> {
    let sheet = Sheet::read(path, &MEASURES)?;
    let job_with = |mc: f64| {
        let mut layer = stated.clone();
        layer.set("material", "kc11", 1.0, Origin::Stated);
        layer.set("material", "mc", mc, Origin::Stated);
        Job::resolve(&layer)
    };
    let job = job_with(0.0)?;
    let measurements: Vec<Measurement> =
        (0..sheet.len()).map(|row| measurement(&sheet, row, &job)).collect::<Result<_>>()?;
    // For each row, the logarithm of what was measured over what the model gives for a kc11 of 1.
    let gaps = |mc: f64| -> Result<Vec<f64>> {
        let job = job_with(mc)?;
        let gap = |(row, cut): (usize, &Measurement)| {
            let cutting = Cutting::new(&cut.tool, &job);
            let loads = cutting.loads(
                &cut.shape.contact(&cutting).map_err(|error| sheet.fault(row, &error.message))?,
                cut.per_rev_mm,
                cut.rpm,
            );
            Ok((cut.value
                / [loads.force_n, loads.torque_nm, loads.power_kw, loads.power_kw / job.machine.power_kw_at(cut.rpm)]
                    [cut.measure])
                .ln())
        };
        measurements.iter().enumerate().map(gap).collect()
    };
    // The model is all but linear in mc, so a few Newton steps settle it.
    let (mut mc, mut log_kc11, mut errors) = (0.25, 0.0, Vec::new());
    for _ in 0..4 {
        let (here, nearby) = (gaps(mc)?, gaps(mc + 0.01)?);
        let rows: Vec<(Vec<f64>, f64)> =
            here.iter().zip(&nearby).map(|(here, nearby)| (vec![1.0, (here - nearby) / 0.01], *here)).collect();
        let Some(step) =
            least_squares(&rows).filter(|_| spread(rows.iter().map(|(row, _)| row[1].exp())) >= LEAST_SPREAD)
        else {
            return Err(sheet
                .refusal("the chip thickness must vary by a quarter at least to give mc")
                .help("measure at two or more feeds, well apart"));
        };
        errors = rows.iter().map(|(row, gap)| gap - step[0] - step[1] * row[1]).collect();
        (log_kc11, mc) = (step[0], mc + step[1]);
        if !(-1e-6..=0.85).contains(&mc) {
            return Err(sheet
                .refusal(&format!("the data give mc = {}, which no material has", decimal(mc, 2)))
                .help("take the spindle's idle load off each reading, and check the units"));
        }
    }
    let machine = if measurements.iter().any(|cut| cut.measure >= 2) {
        format!(
            "# Power is taken at the motor of {} ({} kW), with an efficiency of {}.\n",
            job.machine.name, job.machine.power_kw.value, job.machine.efficiency
        )
    } else {
        String::new()
    };
    let base_rake = job.material.as_ref().map_or(6.0, |material| material.base_rake_deg);
    let (scatter, kc11) = (super::scatter_line(&errors, 2), significant(log_kc11.exp(), 4));
    Ok(format!(
        "{scatter}{machine}[material]\nkc11 = {kc11}\nmc = {}\nbase_rake = {base_rake}\n",
        decimal(mc.max(0.0), 3)
    ))
}

fn measurement(sheet: &Sheet, row: usize, job: &Job) -> Result<Measurement> {
    let found = MEASURES.iter().enumerate().find_map(|(index, (names, unit))| {
        sheet.number(row, names, *unit).transpose().map(|value| Ok((index, value?)))
    });
    let (measure, value) =
        found.unwrap_or_else(|| Err(sheet.fault(row, "this row needs `force`, `torque`, `power` or `load`")))?;
    let (width, diameter) =
        (sheet.number(row, &["width", "ae", "woc"], Unit::Mm)?, sheet.number(row, &["diameter", "d"], Unit::Mm)?);
    let operation = sheet
        .text(row, &["operation", "type"])
        .map_or(if width.is_some() { "mill".into() } else { "turn".into() }, str::to_lowercase);
    let needed_diameter = || sheet.required(row, &["diameter", "d"], Unit::Mm);
    let (kind, shape) = match operation.trim_end_matches("ing") {
        "mill" => (
            "face",
            Shape::Side {
                ap: sheet.required(row, DEPTH, Unit::Mm)?,
                ae: width.unwrap_or(needed_diameter()?),
                offset: 0.0,
            },
        ),
        "drill" => (
            "drill",
            Shape::Ring { outer: needed_diameter()?, inner: sheet.number(row, &["bore"], Unit::Mm)?.unwrap_or(0.0) },
        ),
        "turn" => {
            // A force, or a power at a given speed, is the same at any diameter.
            let by_rpm = measure == 1 || measure > 1 && sheet.number(row, SPEED, Unit::MPerMin)?.is_none();
            let outer = if by_rpm { needed_diameter()? } else { diameter.unwrap_or(1000.0) };
            ("turn", Shape::Ring { outer, inner: outer - 2.0 * sheet.required(row, DEPTH, Unit::Mm)? })
        }
        _ => return Err(sheet.fault(row, "`operation` must be turn, mill or drill")),
    };
    let mut table = Table::default();
    [("type", kind), ("material", "carbide")].into_iter().for_each(|(key, text)| table.set(key, text, Origin::Stated));
    let defaults = [
        ("wear_factor", 1.0),
        ("edge_angle", 90.0),
        ("nose_radius", 0.0),
        ("diameter", if kind == "turn" { 1.0 } else { needed_diameter()? }),
    ];
    defaults.into_iter().for_each(|(key, number)| table.set(key, number, Origin::Stated));
    if kind == "face" {
        sheet.required(row, TOOL_COLUMNS[0].1, Unit::Plain)?;
    }
    for (key, names, unit) in TOOL_COLUMNS {
        sheet.number(row, names, unit)?.into_iter().for_each(|number| {
            table.set(key, if key == "flutes" { number.clamp(1.0, 500.0) } else { number }, Origin::Stated)
        });
    }
    if sheet.text(row, &["tool_material"]).is_some_and(|material| material.eq_ignore_ascii_case("hss")) {
        table.set("material", "hss", Origin::Stated);
    }
    let tool = Tool::resolve(0, &table, job.machine.control.kind, None)?
        .ok_or_else(|| sheet.fault(row, "this row needs `diameter`"))?;
    let radius_mm = if let (Shape::Ring { outer, inner }, "turn") = (shape, kind) {
        (outer + inner) / 4.0
    } else {
        tool.radius_mm()
    };
    let rpm = sheet
        .number(row, SPEED, Unit::MPerMin)?
        .map(|speed| speed / speed_m_min(radius_mm, 1.0))
        .or(sheet.number(row, &["rpm"], Unit::Rpm)?);
    let by_rate = sheet.number(row, &["feed_rate", "vf"], Unit::MmPerMin)?.zip(rpm).map(|(feed, rpm)| feed / rpm);
    let per_rev_mm =
        by_rate.map_or_else(|| sheet.required(row, FEED, Unit::MmPerRev).map(|feed| feed * tool.feed_teeth()), Ok)?;
    let rpm = rpm
        .or((measure < 2).then_some(1000.0))
        .ok_or_else(|| sheet.fault(row, "a power or load needs `speed` or `rpm`"))?;
    Ok(Measurement { tool, shape, per_rev_mm, rpm, measure, value })
}
