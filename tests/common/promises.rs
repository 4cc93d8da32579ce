//! What must hold for any bytes. The fuzz targets and the property tests both check these.

use chipload::{Job, Mode, OptimizeOptions};
use std::sync::LazyLock;

/// Low enough that a runaway program ends in milliseconds.
const LIMITS: &str = "limits = { blocks = 3000, cycle_passes = 200, stock_memory = 40 }\n";

pub(crate) const MILL: &str = r#"
machine = { base = "haas-vf2", dialect = "fanuc", integers = "whole" }
material = { base = "steel-1045" }
stock = { min = [0, 0, -20], max = [60, 40, 0] }
optimize = { max_ra = 3.2 }
tool = [
  { number = 1, type = "flat", material = "carbide", diameter = 12, flutes = 4, max_chip = 0.07, max_force = 700 },
  { number = 2, type = "ball", material = "carbide", diameter = 8, flutes = 2, max_chip = 0.07, max_force = 700 },
  { number = 3, type = "drill", material = "hss", diameter = 6, max_chip = 0.07, max_force = 700 },
]
"#;

pub(crate) const LATHE: &str = r#"
machine = { base = "generic-lathe", dialect = "fanuc", code_system = "a", integers = "whole" }
material = { base = "steel-1045" }
stock = { diameter = 50, z = [-80, 0] }
optimize = { max_ra = 3.2 }
tool = [
  { number = 1, type = "turn", material = "coated-carbide", nose_radius = 0.8, max_chip = 0.35, max_force = 1800 },
  { number = 2, type = "turn", material = "coated-carbide", nose_radius = 0.4, max_chip = 0.35, max_force = 1800 },
  { number = 3, type = "groove", material = "coated-carbide", width = 3, max_chip = 0.12, max_force = 1800 },
]
"#;

fn job(text: &str) -> Job {
    Job::from_toml(&format!("{LIMITS}{text}")).unwrap()
}

/// No configuration, and every dialect on a mill and on a lathe.
static CONTROLS: LazyLock<Vec<Job>> = LazyLock::new(|| {
    let stated = ["fanuc", "haas", "linuxcnc", "grbl", "mach3", "iso"].into_iter().flat_map(|dialect| {
        ["mill", "lathe"].map(|kind| job(&format!("machine = {{ dialect = '{dialect}', kind = '{kind}' }}")))
    });
    std::iter::once(job("")).chain(stated).collect()
});

static SHOPS: LazyLock<[Job; 3]> = LazyLock::new(|| [job(MILL), job(LATHE), job("material = { base = 'al-6061' }")]);

/// The control is chosen by the input's length, so that every byte stays a part of the program.
fn pick<'a>(jobs: &'a [Job], bytes: &[u8]) -> &'a Job {
    &jobs[bytes.len() % jobs.len()]
}

/// Lines after the end are only parsed. No message carries a control character, and each points into the file.
pub(crate) fn parses(bytes: &[u8]) {
    let program = [b"M30\n", bytes].concat();
    for finding in pick(&CONTROLS, bytes).analyze_without_stock("a.nc", &program).unwrap().program.diagnostics {
        assert!(!finding.message.chars().any(char::is_control), "{:?}", finding.message);
        assert!((1..=program.len() + 1).contains(&(finding.line as usize)));
    }
}

/// Every total is a finite number.
pub(crate) fn interprets(bytes: &[u8]) {
    let analysis = pick(&CONTROLS, bytes).analyze_without_stock("a.nc", bytes).unwrap();
    let totals = [analysis.totals.time.total_s, analysis.length.feed_mm, analysis.length.rapid_mm];
    assert!(totals.iter().all(|total| total.is_finite() && *total >= 0.0), "{totals:?}");
    assert!(analysis.end.iter().all(|value| value.is_finite()), "{:?}", analysis.end);
}

pub(crate) fn rewrites(bytes: &[u8]) {
    let mut options = OptimizeOptions::default();
    options.mode = [Mode::Full, Mode::Full, Mode::AirOnly, Mode::Learn][bytes.len() / 3 % 4];
    rewrite(pick(&*SHOPS, bytes), bytes, &options);
}

/// An output has the original's path, and a second run leaves it as it is.
pub(crate) fn rewrite(job: &Job, bytes: &[u8], options: &OptimizeOptions) -> Option<Vec<u8>> {
    let first = job.optimize("a.nc", bytes, options).unwrap();
    assert!(first.after.time.total_s.is_finite() && first.after.cost.total.is_none_or(f64::is_finite));
    let output = first.output?;
    let [old, new] = [bytes, &output].map(|program| job.analyze_without_stock("a.nc", program).unwrap());
    assert_eq!((old.end, old.length.rapid_mm), (new.end, new.length.rapid_mm));
    assert!((old.length.feed_mm - new.length.feed_mm).abs() <= 1e-5 * old.length.feed_mm);
    let second = job.optimize("a.nc", &output, options).unwrap();
    assert!(second.output.as_ref() == Some(&output), "a second run changes\n{}", String::from_utf8_lossy(&output));
    Some(output)
}
