//! The library's entry points.

use crate::analysis::{Analysis, Context, Depth, Lint, Program};
use crate::config::{Layer, Overrides};
use crate::error::Error;
use crate::optimize::{self, Mode, Optimization};
use crate::syntax::Source;
use std::path::Path;
use std::sync::Arc;

/// A machine, stock, material, tools and costs. Whatever it leaves open is judged from each program, and listed among
/// the result's assumptions; the default job leaves everything open.
#[derive(Clone, Debug, Default)]
pub struct Job {
    context: Arc<Context>,
}

/// How to optimize. Start from the default and set the fields that you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// What may change.
    pub mode: Mode,
    /// Divide long straight moves where their load changes.
    pub split: bool,
}

impl Job {
    fn new(stated: Layer, folder: Option<&Path>) -> Result<Self, Error> {
        let job =
            Self { context: Arc::new(Context { stated, folder: folder.map(Path::to_owned), ..Context::default() }) };
        // Faults that show only when the tables are put together are reported now, and not with the first program.
        job.program("", b"")?;
        Ok(job)
    }

    /// The job in a configuration's text. Paths in it count from the current folder.
    ///
    /// # Errors
    /// If the text is not a valid configuration.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::new(Layer::parse("configuration", text.to_owned(), Path::new(""))?.expanded()?, None)
    }

    /// The job in a configuration file.
    ///
    /// # Errors
    /// If the file cannot be read, or is not a valid configuration.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Layer::load(path.as_ref())?, None)
    }

    /// The job that the command line would use for a program: the nearest `chipload.toml` and the program's own
    /// `<stem>.chipload.toml`. Subprograms are looked for in the program's folder.
    ///
    /// # Errors
    /// If one of those files cannot be read, or is not a valid configuration.
    pub fn for_program(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Overrides::default().stated_for(path.as_ref())?, path.as_ref().parent())
    }

    fn program(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        Program::load(Source::new(name, bytes.to_vec()), Arc::clone(&self.context))
    }

    /// Checks a program. `name` appears in the result, and its extension helps to tell the dialect.
    ///
    /// # Errors
    /// If the job cannot be applied, as when the stock's STL file is unreadable. Faults in the program are findings.
    pub fn lint(&self, name: &str, program: &[u8]) -> Result<Lint, Error> {
        Ok(self.analyze(name, program)?.program)
    }

    /// Time, removal, loads and cost, with the findings.
    ///
    /// # Errors
    /// As for [`lint`](Self::lint).
    pub fn analyze(&self, name: &str, program: &[u8]) -> Result<Analysis, Error> {
        self.analyze_to(Depth::Stock, name, program)
    }

    /// Path and time alone, without simulating the stock. It is many times faster, and keeps no moves in memory.
    ///
    /// # Errors
    /// As for [`lint`](Self::lint).
    pub fn analyze_without_stock(&self, name: &str, program: &[u8]) -> Result<Analysis, Error> {
        self.analyze_to(Depth::Stream, name, program)
    }

    fn analyze_to(&self, depth: Depth, name: &str, bytes: &[u8]) -> Result<Analysis, Error> {
        let program = self.program(name, bytes)?;
        Ok(program.analysis(&program.run(depth)?))
    }

    /// Rewrites feeds and speeds, and proves the result. A program that cannot be rewritten safely gives a
    /// [`refusal`](Optimization::refusal) and no output.
    ///
    /// # Errors
    /// As for [`lint`](Self::lint).
    pub fn optimize(&self, name: &str, program: &[u8], options: &OptimizeOptions) -> Result<Optimization, Error> {
        Ok(optimize::optimize(self.program(name, program)?, options.mode, options.split, |_| {})?.1.result)
    }
}
