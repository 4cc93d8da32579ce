//! `chipload optimize`

use super::Status;
use super::arguments::{Format, Optimize};
use super::batch::Batch;
use super::inputs::{self, Input, is_stream};
use super::output::{Console, write_file};
use crate::analysis::Program;
use crate::error::{Error, Result};
use crate::optimize::{Mode, Optimization, optimize};
use crate::report::{Envelope, diff, findings, optimization, safe};
use crate::syntax::Source;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

struct Done {
    input: usize,
    result: Optimization,
    /// The original, while it may still be needed.
    original: Option<Arc<Source>>,
    /// The files that it calls.
    calls: Vec<PathBuf>,
    diff: Vec<u8>,
    outcome: String,
}

pub(super) fn run(arguments: &Optimize, console: &Console) -> Result<Status> {
    let mut batch = Batch::new(&arguments.programs, console)?;
    arguments
        .objective
        .iter()
        .try_for_each(|objective| batch.loader.overrides.add("optimize", "objective", objective))?;
    let inputs = inputs::find(&arguments.programs.paths, arguments.out.as_deref())?;
    let targets = targets(arguments, &inputs)?;
    let mode = if arguments.learn {
        Mode::Learn
    } else if arguments.air_only {
        Mode::AirOnly
    } else {
        Mode::Full
    };
    let (mut all, mut status) = batch.run(&inputs, |input, program: Program| {
        let original = Arc::clone(&program.source);
        let ((), optimized) = optimize(program, mode, arguments.split, |_| {})?;
        let outcome = &optimized.last.run.outcome;
        let calls = outcome.files.iter().filter_map(|file| file.path.as_ref()?.canonicalize().ok()).collect();
        let diff = if arguments.diff && optimized.result.changed {
            diff::unified(&original, &optimized.last.program.source)
        } else {
            Vec::new()
        };
        Ok(Done {
            input,
            original: Some(original).filter(|_| inputs.len() > 1),
            result: optimized.result,
            calls,
            diff,
            outcome: String::new(),
        })
    });
    // Nothing is written until every program has been read, since one may be another's subprogram.
    let called: HashSet<PathBuf> = all.iter().flat_map(|done| done.calls.iter().cloned()).collect();
    for done in &mut all {
        if let Some(original) = done.original.take().filter(|_| {
            !called.is_empty() && inputs[done.input].path.canonicalize().is_ok_and(|path| called.contains(&path))
        }) {
            done.result.keep(original.encoded().into_owned(), "Everything: other programs call this one.");
            done.diff.clear();
        }
        done.outcome = deliver(done, targets[done.input].as_deref(), arguments, console).unwrap_or_else(|error| {
            console.complain(&error);
            status = Status::CouldNotRun;
            "Not written.".into()
        });
    }
    report(&all, arguments, console)?;
    Ok(status.max(Status::found_if(
        all.iter().any(|done| done.result.refusal.is_some() || arguments.check && done.result.changed),
    )))
}

/// Where each input's output goes.
fn targets(arguments: &Optimize, inputs: &[Input]) -> Result<Vec<Option<PathBuf>>> {
    let paths = &arguments.programs.paths;
    let one_file = paths.len() == 1 && !paths[0].is_dir();
    let target = |input: &Input| match &arguments.out {
        None if arguments.in_place && is_stream(&input.path) => {
            Err(Error::new("standard input cannot be changed in place").help("use --out"))
        }
        None => Ok(arguments.in_place.then(|| input.path.clone())),
        Some(out) if one_file && !out.is_dir() && !out.to_string_lossy().ends_with(std::path::is_separator) => {
            Ok(Some(out.clone()))
        }
        Some(out) if is_stream(out) || is_stream(&input.path) => {
            Err(Error::new("a stream takes one program, and --out one file"))
        }
        Some(out) => Ok(Some(out.join(&input.relative))),
    };
    let targets: Vec<Option<PathBuf>> = inputs.iter().map(target).collect::<Result<_>>()?;
    let mut seen = HashSet::new();
    match targets.iter().flatten().find(|target| !seen.insert(*target)) {
        Some(twice) => Err(Error::new(format!("two programs would both be written to {}", twice.display()))),
        None => Ok(targets),
    }
}

/// Writes one output, and says what became of it.
fn deliver(done: &mut Done, target: Option<&Path>, arguments: &Optimize, console: &Console) -> Result<String> {
    let changed = done.result.changed;
    let Some(output) = done.result.output.take() else {
        return Ok(format!("Refused: {}.", done.result.refusal.as_deref().unwrap_or_default()));
    };
    match target {
        Some(target) if is_stream(target) => console.write(|out| out.write_all(&output))?,
        Some(target) if changed || !arguments.in_place => write_file(target, &output)?,
        _ => console.write(|out| out.write_all(&done.diff))?,
    }
    Ok(match (target.filter(|target| !is_stream(target)), changed) {
        (Some(target), true) => format!("Wrote {}.", safe(&target.display().to_string())),
        (Some(target), false) if !arguments.in_place => {
            format!("Nothing to change; copied to {}.", safe(&target.display().to_string()))
        }
        (_, false) => "Nothing to change.".into(),
        (None, true) if target.is_some() => "Rewritten.".into(),
        (None, true) if arguments.check || arguments.diff => "Would change.".into(),
        (None, true) => "Nothing written: give --out, --in-place or --diff.".into(),
    })
}

fn report(all: &[Done], arguments: &Optimize, console: &Console) -> Result<()> {
    // Standard output is taken when it carries a diff or a program.
    let aside = arguments.diff || arguments.out.as_deref().is_some_and(is_stream);
    let style = if aside { console.error_style } else { console.style };
    let text = match (arguments.format, all) {
        (_, []) => return Ok(()),
        (Format::Json, _) => {
            let results: Vec<&Optimization> = all.iter().map(|done| &done.result).collect();
            serde_json::to_string_pretty(&Envelope::new(results)).map_err(|error| Error::new(error.to_string()))? + "\n"
        }
        (Format::Text, [only]) => optimization::text(&only.result, &only.outcome, style),
        (Format::Text, _) => {
            let programs: Vec<_> = all
                .iter()
                .map(|done| crate::analysis::Lint {
                    skipped: Vec::new(),
                    diagnostics: Vec::new(),
                    ..done.result.program.clone()
                })
                .collect();
            let context = if style.quiet {
                String::new()
            } else {
                findings::context(&programs, style).trim_start().to_owned() + "\n"
            };
            context + &optimization::summary(all.iter().map(|done| (&done.result, done.outcome.as_str())), style)
        }
    };
    if aside {
        console.say(&text);
        return Ok(());
    }
    console.print(&text)
}
