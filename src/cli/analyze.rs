//! `chipload analyze`

use super::arguments::{Analyze, TableFormat};
use super::batch::Batch;
use super::output::{Console, write_file};
use super::{Status, inputs};
use crate::analysis::{Analysis, Depth, Run, Segment};
use crate::error::{Error, Result};
use crate::report::{Envelope, analysis, csv};
use serde::Serialize;
use std::path::Path;

#[derive(Serialize)]
struct Analyzed {
    #[serde(flatten)]
    analysis: Analysis,
    #[serde(skip_serializing_if = "Option::is_none")]
    segments: Option<Vec<Segment>>,
}

pub(super) fn run(arguments: &Analyze, console: &Console) -> Result<Status> {
    let (batch, inputs) = (Batch::new(&arguments.programs, console)?, inputs::find(&arguments.programs.paths, None)?);
    if arguments.export_stock.is_some() && inputs.len() > 1 {
        return Err(Error::new("--export-stock takes one program"));
    }
    let depth = match (arguments.no_stock, arguments.segments) {
        (true, false) => Depth::Stream,
        (true, true) => Depth::Ops,
        (false, _) => Depth::Stock,
    };
    let (results, status) = batch.run(&inputs, |_, program| {
        let run = program.run(depth)?;
        arguments.export_stock.iter().try_for_each(|path| export(&run, path))?;
        Ok(Analyzed {
            analysis: program.analysis(&run),
            segments: arguments.segments.then(|| program.segments(&run).collect()),
        })
    });
    let (style, analyses) = (console.style, || results.iter().map(|result| &result.analysis));
    match arguments.format {
        _ if results.is_empty() => {}
        TableFormat::Json => console.print_json(&Envelope::new(&results))?,
        TableFormat::Csv if arguments.segments => {
            let rows = results.iter().flat_map(|result| {
                result.segments.iter().flatten().map(|row| (result.analysis.program.path.as_str(), row))
            });
            console.write(|out| csv::segments(rows, out))?;
        }
        TableFormat::Csv => console.write(|out| csv::analyses(analyses(), out))?,
        TableFormat::Text => console.write(|out| {
            for (index, Analyzed { analysis, segments }) in results.iter().enumerate() {
                write!(out, "{}{}", if index > 0 { "\n" } else { "" }, analysis::text(analysis, style))?;
                segments
                    .iter()
                    .try_for_each(|rows| write!(out, "\n{}", analysis::segments(rows, &analysis.program, style)))?;
            }
            if results.len() > 1 { write!(out, "\n{}", analysis::summary(analyses(), style)) } else { Ok(()) }
        })?,
    }
    Ok(status.max(Status::found_if(analyses().any(|analysis| !analysis.program.complete))))
}

fn export(run: &Run, path: &Path) -> Result<()> {
    let whole = run.engagement.as_ref().filter(|engagement| engagement.gaps.is_empty() && run.is_complete());
    let part = whole.and_then(|engagement| engagement.machined.first());
    let part = part.ok_or_else(|| {
        Error::new("the stock could not be simulated to the program's end, so it is not exported")
            .help("run without --export-stock to see why")
    })?;
    write_file(path, &part.stl().map_err(|error| Error::io(path, &error))?)
}
