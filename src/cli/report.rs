//! `chipload report`

use super::arguments::Report;
use super::batch::Batch;
use super::output::{Console, write_file};
use super::{Status, inputs};
use crate::analysis::{Depth, Program};
use crate::error::{Error, Result};
use crate::optimize::{Mode, Stage, optimize};
use crate::report::html::{self, Sheet};
use crate::report::pictures::Pictures;
use crate::report::quote::Quote;
use crate::report::{Table, csv, safe};
use crate::text::{duration, figure};

/// What the pictures of all programs may take together, and how many programs get any.
const PICTURE_BYTES: usize = 3_600_000;
const MOST_PICTURED: usize = 40;

pub(super) fn run(arguments: &Report, console: &Console) -> Result<Status> {
    let as_page = match arguments.out.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref()
    {
        Some("html" | "htm") => true,
        Some("csv") => false,
        _ => return Err(Error::new("--out must end in .html or .csv")),
    };
    let (batch, inputs) = (Batch::new(&arguments.programs, console)?, inputs::find(&arguments.programs.paths, None)?);
    let budget = PICTURE_BYTES / inputs.len().min(MOST_PICTURED);
    let plain = |stage: &Stage| {
        let (analysis, blank_mm3) = (
            stage.program.analysis(&stage.run),
            stage.run.engagement.as_ref().and_then(|engagement| engagement.blank_mm3()),
        );
        Sheet {
            quote: Quote::of(&analysis, &stage.program.job, blank_mm3, &arguments.quantity),
            analysis,
            optimized: None,
            pictures: None,
        }
    };
    let (sheets, status) = batch.run(&inputs, |index, program: Program| {
        if !as_page || index >= MOST_PICTURED {
            return Ok(plain(&Stage { run: program.run(Depth::Stock)?, program }));
        }
        let ((sheet, pictures), optimized) =
            optimize(program, Mode::Full, false, |stage| (plain(stage), Pictures::of(stage, budget)))?;
        let changed = optimized.result.changed;
        let data = pictures.json(
            &optimized.last,
            &optimized.bindings,
            changed,
            console.style.units(sheet.analysis.program.inch),
        );
        Ok(Sheet {
            optimized: changed.then_some(optimized.result.after),
            pictures: Some((data, pictures.filled())),
            ..sheet
        })
    });
    if status == Status::CouldNotRun {
        return Ok(status);
    }
    let quotes: Vec<&Quote> = sheets.iter().map(|sheet| &sheet.quote).collect();
    let sum = Quote::sum(&quotes);
    let all = || quotes.iter().copied().chain(&sum);
    let mut bytes = Vec::new();
    if as_page {
        bytes = html::page(&sheets, sum.as_ref(), console.style).into_bytes();
    } else {
        csv::quotes(all(), &mut bytes).map_err(|error| Error::io(&arguments.out, &error))?;
    }
    write_file(&arguments.out, &bytes)?;
    let quantities = arguments.quantity.iter().map(|&quantity| format!("Each at {}", figure(f64::from(quantity))));
    let mut table = Table::new(
        ["<Program".to_owned(), "Cycle".to_owned()]
            .into_iter()
            .chain(quantities)
            .chain(["<".to_owned(), "<".to_owned()]),
    );
    for quote in all() {
        let prices = quote.prices.iter().map(|price| format!("{:.2}", price.each));
        table.row(
            [safe(&quote.name), duration(quote.cycle_s)]
                .into_iter()
                .chain(prices)
                .chain([quote.currency.clone(), if quote.gaps.is_empty() { "" } else { "partial" }.to_owned()]),
        );
    }
    console.print(&table.render(console.style))?;
    console.say(&format!("Wrote {}, with what each price assumes.\n", safe(&arguments.out.display().to_string())));
    Ok(Status::found_if(sheets.iter().any(|sheet| !sheet.analysis.program.complete)))
}
