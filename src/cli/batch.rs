//! Runs a command over many programs in parallel.

use super::Status;
use super::arguments::Programs;
use super::inputs::{Input, Loader};
use super::output::Console;
use crate::analysis::Program;
use crate::error::{Error, Result};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use std::collections::HashSet;
use std::io::IsTerminal;
use std::time::Duration;

pub(super) struct Batch<'a> {
    pub(super) loader: Loader,
    console: &'a Console,
}

impl<'a> Batch<'a> {
    pub(super) fn new(programs: &Programs, console: &'a Console) -> Result<Self> {
        programs.ignore.iter().try_for_each(|rule| crate::lint::Rule::named(rule).map(drop))?;
        if let Some(jobs) = programs.jobs {
            rayon::ThreadPoolBuilder::new()
                .num_threads(usize::from(jobs))
                .build_global()
                .map_err(|error| Error::new(error.to_string()))?;
        }
        let loader = Loader {
            select: programs.program.clone(),
            ignored: programs.ignore.clone(),
            ..Loader::new(&programs.job)?
        };
        Ok(Self { loader, console })
    }

    /// The results in the order of the inputs. An input that cannot be handled is reported, and does not stop the rest.
    pub(super) fn run<T: Send>(
        &self,
        inputs: &[Input],
        work: impl Fn(usize, Program) -> Result<T> + Sync,
    ) -> (Vec<T>, Status) {
        let progress = self.progress(inputs.len());
        let one = |(index, input): (usize, &Input)| {
            let result = self.loader.load(&input.path).and_then(|program| work(index, program));
            progress.inc(1);
            result
        };
        let results: Vec<Result<T>> = if inputs.len() == 1 {
            inputs.iter().enumerate().map(one).collect()
        } else {
            inputs.par_iter().with_max_len(1).enumerate().map(one).collect()
        };
        progress.finish_and_clear();
        // One faulty configuration would otherwise be reported for every program under it.
        let mut said = HashSet::new();
        let done = results
            .into_iter()
            .filter_map(|result| {
                result.map_err(|error| said.insert(error.to_string()).then(|| self.console.complain(&error))).ok()
            })
            .collect();
        (done, if said.is_empty() { Status::Done } else { Status::CouldNotRun })
    }

    fn progress(&self, programs: usize) -> ProgressBar {
        if self.console.style.quiet || !std::io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let template = if programs == 1 { "{spinner} {elapsed}" } else { "{bar:40} {pos}/{len} programs, {elapsed}" };
        let bar = ProgressBar::new(programs as u64)
            .with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(Duration::from_millis(150));
        bar
    }
}
