//! Properties of the optimizer on seeded random programs, and the fuzz targets' promises on stored inputs.

#[path = "common/promises.rs"]
mod promises;
#[path = "common/random.rs"]
mod random;

use chipload::{Job, Mode, OptimizeOptions, Severity};
use fastrand::Rng;

/// A program with its F and S words and its blanks taken out.
fn skeleton(program: &[u8]) -> String {
    let words = regex::Regex::new(r"[FS][\d.]+| ").unwrap();
    words.replace_all(&String::from_utf8_lossy(program), "").into_owned()
}

/// The limits are those that the jobs in `promises` state, the force less the default margin.
fn holds_its_limits(config: &str, generate: fn(&mut Rng) -> String, chip_mm: f64, force_n: f64) {
    let job = Job::from_toml(config).unwrap();
    for seed in 0..40 {
        let program = generate(&mut Rng::with_seed(seed));
        let mut options = OptimizeOptions::default();
        options.split = seed % 4 == 3;
        let Some(output) = promises::rewrite(&job, program.as_bytes(), &options) else {
            panic!("seed {seed}: {:?}\n{program}", job.optimize("a.nc", program.as_bytes(), &options).unwrap().refusal);
        };
        assert!(options.split || skeleton(&output) == skeleton(program.as_bytes()), "seed {seed}");
        let analysis = job.analyze("a.nc", &output).unwrap();
        let peak = analysis.totals.peak;
        assert!(peak.chip_mm.unwrap_or(0.0) <= chip_mm * 1.001, "seed {seed}: {peak:?}");
        assert!(peak.force_n.unwrap_or(0.0) <= force_n * 0.9 * 1.001, "seed {seed}: {peak:?}");
        assert!(analysis.program.diagnostics.iter().all(|finding| finding.severity != Severity::Error), "seed {seed}");
    }
}

#[test]
fn random_mill_programs_keep_their_path_hold_their_limits_and_settle() {
    holds_its_limits(promises::MILL, random::mill, 0.07, 700.0);
}

#[test]
fn random_lathe_programs_keep_their_path_hold_their_limits_and_settle() {
    holds_its_limits(promises::LATHE, random::lathe, 0.35, 1800.0);
}

#[test]
fn air_only_leaves_the_loads_as_they_were() {
    let job = Job::from_toml(promises::MILL).unwrap();
    let program = b"G21\nT1 M6\nS3000 M3\nG0 X-90. Y20.\nG43 H1 Z-1.\nG1 X-10. F200.\nX70.\nM30\n";
    let mut options = OptimizeOptions::default();
    options.mode = Mode::AirOnly;
    let result = job.optimize("a.nc", program, &options).unwrap();
    assert!(result.changed);
    assert_eq!(result.after.peak.force_n, result.before.peak.force_n);
}

#[test]
fn a_peck_drill_reaches_its_chip_limit() {
    let job = Job::from_toml(&promises::MILL.replace("max_force = 700", "taylor = { c = 900 }")).unwrap();
    let program = b"G21\nT3 M6\nS900 M3\nG0 X30. Y20.\nG43 H3 Z9.\nG83 Z-15. R2. Q3. F20.\nG80\nM30\n";
    let peak = job.optimize("a.nc", program, &OptimizeOptions::default()).unwrap().after.peak;
    assert!((0.069..=0.07001).contains(&peak.chip_mm.unwrap()), "{peak:?}");
}

#[test]
fn a_stated_feed_range_replaces_the_rules_of_thumb() {
    let config =
        promises::LATHE.replace("max_chip = 0.35, max_force = 1800", "feed_range = [0.1, 0.7]").replace("3.2", "50");
    let program = b"G21 G99\nT0101\nG97 S600 M3\nG0 X49. Z2.\nG1 Z-70. F0.1\nM30\n";
    let result = Job::from_toml(&config).unwrap().optimize("a.nc", program, &OptimizeOptions::default()).unwrap();
    assert!(String::from_utf8(result.output.unwrap()).unwrap().contains("F0.7"));
}

fn optimized(config: &str, body: &str) -> String {
    let program = format!("G21\nT1 M6\nS3000 M3\nG0 X-10. Y8.\nG43 H1 Z-1.\n{body}\nM30\n");
    let result = Job::from_toml(config).unwrap().optimize("a.nc", program.as_bytes(), &OptimizeOptions::default());
    String::from_utf8(result.unwrap().output.unwrap()).unwrap()
}

#[test]
fn a_cut_after_one_that_the_control_may_skip_keeps_its_feed() {
    let body = "IF [#500 EQ 1] GOTO 5\nG1 X70. F100.\nN5 G0 Z-1.1\nG1 X-10. F90.";
    assert!(optimized(promises::MILL, body).contains(body));
    assert!(!optimized(&format!("setup.variables.500 = 0{}", promises::MILL), body).contains("F90."));
}

#[test]
fn a_speed_that_starts_the_next_tool_too_is_not_raised() {
    let body = "G1 X70. F100.\nG0 Z9.\nT2 M6\nM3\nG43 H2 Z9.\nY30.\nZ-1.\nG1 X-10.";
    assert!(optimized(promises::MILL, body).contains("T1 M6\nS3000 M3"));
}

#[test]
fn a_protected_region_keeps_the_feed_that_it_inherited() {
    let output = optimized(promises::MILL, "G1 X70. F100.\n(chipload: off)\nY30.\nX-10.\n(chipload: on)");
    let governing = output.split("X-10.\n(chipload: on)").next().unwrap().rsplit('F').next().unwrap();
    assert!(governing.starts_with("100."), "{output}");
}

#[test]
fn stored_inputs_keep_every_promise() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fuzz-cases")).unwrap() {
        let found = std::fs::read(entry.unwrap().path()).unwrap();
        // The length picks the control and the mode, so this tries them all.
        for extra in 0..13 {
            let bytes = [found.clone(), vec![b'\n'; extra]].concat();
            [promises::parses, promises::interprets, promises::rewrites].iter().for_each(|check| check(&bytes));
        }
    }
}
