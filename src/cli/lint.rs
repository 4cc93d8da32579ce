//! `chipload lint`

use super::arguments::{Lint, LintFormat, Threshold};
use super::batch::Batch;
use super::output::Console;
use super::{Status, inputs};
use crate::analysis::{Depth, Severity};
use crate::error::Result;
use crate::report::{Envelope, findings};

pub(super) fn run(arguments: &Lint, console: &Console) -> Result<Status> {
    let (batch, inputs) = (Batch::new(&arguments.programs, console)?, inputs::find(&arguments.programs.paths, None)?);
    let depth = if arguments.no_stock { Depth::Stream } else { Depth::Stock };
    let (programs, status) = batch.run(&inputs, |_, program| Ok(program.lint(&program.run(depth)?)));
    if programs.is_empty() {
        return Ok(status);
    }
    let style = console.style;
    let all = || programs.iter().flat_map(|program| program.diagnostics.iter().map(move |found| (program, found)));
    let mut shown = all().filter(|(_, found)| !style.quiet || found.severity > Severity::Note);
    match arguments.format {
        LintFormat::Json => console.print_json(&Envelope::new(&programs))?,
        LintFormat::Sarif => console.print_json(&findings::sarif(&programs))?,
        LintFormat::Concise => console.write(|out| {
            shown.try_for_each(|(program, found)| writeln!(out, "{}", findings::concise(program, found)))
        })?,
        LintFormat::Github => console.write(|out| {
            shown.try_for_each(|(program, found)| writeln!(out, "{}", findings::github(program, found)))
        })?,
        LintFormat::Text => console.write(|out| {
            shown.try_for_each(|(_, found)| writeln!(out, "{}", findings::drawn(found, style)))?;
            let context = findings::context(&programs, style);
            if style.quiet {
                Ok(())
            } else {
                writeln!(
                    out,
                    "{}{}{}",
                    context.trim_start(),
                    if context.is_empty() { "" } else { "\n" },
                    findings::summary(&programs)
                )
            }
        })?,
    }
    if matches!(arguments.format, LintFormat::Concise | LintFormat::Github) {
        console.say(&format!("{}\n", findings::summary(&programs)));
    }
    let threshold = if arguments.fail_on == Threshold::Error { Severity::Error } else { Severity::Warning };
    Ok(status.max(Status::found_if(all().any(|(_, found)| found.severity >= threshold))))
}
