//! The command line: arguments, files, progress and exit status.

mod analyze;
mod arguments;
mod batch;
mod calc;
mod init;
mod inputs;
mod lint;
mod listing;
mod optimize;
mod output;
mod report;

use crate::error::Result;
use crate::report::Style;
use arguments::{Arguments, Command, Fit};
use clap::{CommandFactory, Parser};
use output::Console;
use std::process::ExitCode;

/// How a command ended. Where several programs differ, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// A finding, a program that did not run to its end or was refused, or something to change.
    Found = 1,
    CouldNotRun = 2,
}

impl Status {
    fn found_if(condition: bool) -> Self {
        if condition { Self::Found } else { Self::Done }
    }
}

/// Runs the `chipload` command with the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(
        arguments.color,
        Style {
            color: false,
            inch: arguments.units.map(|units| units == arguments::Units::Inch),
            quiet: arguments.quiet,
        },
    );
    let status = run(&arguments.command, &console).unwrap_or_else(|error| {
        console.complain(&error);
        Status::CouldNotRun
    });
    ExitCode::from(status as u8)
}

fn run(command: &Command, console: &Console) -> Result<Status> {
    let text = match command {
        Command::Lint(arguments) => return lint::run(arguments, console),
        Command::Analyze(arguments) => return analyze::run(arguments, console),
        Command::Optimize(arguments) => return optimize::run(arguments, console),
        Command::Report(arguments) => return report::run(arguments, console),
        Command::Init(arguments) => init::run(arguments, console)?,
        Command::Calc { cut } => calc::run(cut, console.style)?,
        Command::Calibrate { fit: Fit::Life { file } } => crate::calibrate::fit_life(file)?,
        Command::Calibrate { fit: Fit::Force { file, job } } => {
            crate::calibrate::fit_force(file, &job.overrides()?.stated_for(file)?)?
        }
        Command::Calibrate { fit: Fit::Time { file, keep, job } } => {
            let loader = inputs::Loader::new(job)?;
            crate::calibrate::fit_time(file, keep, &|path| loader.load(path))?
        }
        Command::List { what } => listing::list(*what, console.style)?,
        Command::Explain { rule } => crate::lint::Rule::named(rule)?.explanation(),
        Command::Schema => format!("{:#}\n", crate::config::json_schema()),
        Command::ImportTools { file } => {
            let tools = crate::config::import_tools(file, console.style.inch)?;
            tools
                .iter()
                .map(|(number, tool)| crate::config::tool_toml(*number, tool))
                .collect::<String>()
                .trim_start()
                .to_owned()
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "chipload", &mut script);
            String::from_utf8_lossy(&script).into_owned()
        }
    };
    console.print(&text).map(|()| Status::Done)
}
