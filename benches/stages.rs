//! Each benchmark runs the pipeline up to one stage, so a stage's own cost is the difference from the one before.

mod programs;

use chipload::{Job, OptimizeOptions};
use criterion::{Criterion, Throughput};

const BLOCKS: u32 = 40_000;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("stages");
    group.throughput(Throughput::Elements(BLOCKS.into()));
    let load = |config: &str| Job::from_toml(config).expect("the job is valid");
    let (config, text) = programs::surfacing(BLOCKS);
    let (planned, ideal) = (load(&config), load(&config.replace("dialect", "planner = 'ideal', dialect")));
    // Blocks after the end are parsed and not run.
    let unrun = format!("M2\n{text}");
    for (name, job, text) in [("parse", &ideal, &unrun), ("interpret", &ideal, &text), ("plan", &planned, &text)] {
        group.bench_function(name, |bencher| bencher.iter(|| job.analyze_without_stock("a.nc", text.as_bytes())));
    }
    let shapes = [
        ("surfacing", (config, text)),
        ("clearing", programs::clearing(BLOCKS)),
        ("turning", programs::turning(BLOCKS)),
    ];
    for (shape, (config, text)) in shapes {
        let (job, bytes, options) = (load(&config), text.as_bytes(), OptimizeOptions::default());
        group.bench_function(format!("cut/{shape}"), |bencher| bencher.iter(|| job.analyze("a.nc", bytes)));
        group.bench_function(format!("optimize/{shape}"), |bencher| {
            bencher.iter(|| job.optimize("a.nc", bytes, &options))
        });
    }
    group.finish();
    criterion.final_summary();
}
