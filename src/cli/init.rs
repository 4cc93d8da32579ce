//! `chipload init`. A figure that is written out counts as stated, and findings on it become errors, so whatever is
//! only a guess is written as a comment.

use super::arguments::Init;
use super::inputs::{Loader, is_stream};
use super::output::{Console, write_file};
use crate::analysis::{Depth, Program, Run};
use crate::config::{Named, Table, tool_toml};
use crate::error::{Error, Result};
use crate::report::safe;
use crate::syntax::Source;
use crate::text::decimal;
use std::path::Path;

/// Gives what goes to standard output.
pub(super) fn run(arguments: &Init, console: &Console) -> Result<String> {
    let folder = arguments.program.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let target = arguments.out.clone().unwrap_or_else(|| folder.join("chipload.toml"));
    if target.exists() && !arguments.force && !is_stream(&target) {
        return Err(Error::new(format!("{} is there already", target.display()))
            .help("give --force to replace it, or --out for another name"));
    }
    let loader = Loader::new(&arguments.job)?;
    let context = crate::analysis::Context {
        stated: loader.overrides.layer.clone(),
        folder: Some(folder.to_owned()),
        ..Default::default()
    };
    let source = arguments.program.as_deref().map_or_else(
        || Ok(Source::new("", Vec::new())),
        |path| super::inputs::source(path, context.stated.file_size_limit()),
    )?;
    let program = Program::load(source, context.into())?;
    if let Some((language, _)) = program.survey.foreign {
        return Err(Error::new(crate::survey::refusal(language)));
    }
    let text = form(&program, &program.run(Depth::Stock)?);
    if is_stream(&target) {
        return Ok(text);
    }
    write_file(&target, text.as_bytes())?;
    console.say(&format!(
        "Wrote {}. Check the lines marked as guesses, and fill in your rates.\n",
        safe(&target.display().to_string())
    ));
    Ok(String::new())
}

/// A key with its remark, as a comment unless it is sure.
fn line(sure: bool, assignment: &str, remark: &str) -> String {
    format!("{:<34} # {remark}\n", format!("{}{assignment}", if sure { "" } else { "# " }))
}

fn form(program: &Program, run: &Run) -> String {
    let (job, stated) = (&program.job, &program.context.stated.root);
    let (machine, control) = (stated.table("machine"), &job.machine.control);
    let mut text = String::from(
        "# A line that starts with # is a guess or an example: check it, then remove the #.\n# Bare numbers are metric; a string carries its unit, as in \"1/2 in\".\nformat = 1\n\n[machine]\n",
    );
    text += &line(machine.stated("base"), &format!("base = \"{}\"", job.machine.name), "see `chipload list machines`");
    let judged = |key: &str| if machine.stated(key) { "as given" } else { "guess, from the program's codes" };
    text += &line(machine.stated("kind"), &format!("kind = \"{}\"", control.kind.name()), judged("kind"));
    text += &line(machine.stated("dialect"), &format!("dialect = \"{}\"", control.dialect.name()), judged("dialect"));
    let material = job.material.as_ref();
    text += "\n[material]\n";
    text += &line(
        material.is_some_and(|material| material.stated),
        &format!("base = \"{}\"", material.map_or("al-6061", |material| &material.name)),
        "see `chipload list materials`",
    );
    text += &format!("\n[stock]\n{}", stock(program, run));
    for (number, _) in run.by_tool().iter().filter(|(_, tally)| tally.length.feed_mm > 0.0) {
        text += &tool(program, *number);
    }
    text += "\n[cost]\n";
    let costs = [
        ("rate = 80", "money per hour"),
        ("setup = \"30 min\"", "per batch"),
        ("handling = \"1 min\"", "per part"),
        ("markup = \"20 %\"", "on all costs"),
        ("currency = \"EUR\"", "shown beside prices"),
    ];
    text.extend(costs.map(|(assignment, remark)| line(false, assignment, remark)));
    text + "\n[optimize]\n" + &line(false, "max_ra = 3.2", "µm; without it no surface gets rougher than programmed")
}

fn stock(program: &Program, run: &Run) -> String {
    let part = run.engagement.as_ref().and_then(|engagement| engagement.machined.first());
    let remark = if part.is_some() { "guess, from the cuts" } else { "example" };
    let example =
        crate::ir::Bounds { min: glam::DVec3::new(-25.0, -25.0, -50.0), max: glam::DVec3::new(25.0, 25.0, 0.0) };
    let bounds = part.map_or(example, |part| part.bounds());
    let list = |values: &[f64]| values.iter().map(|&value| decimal(value, 1)).collect::<Vec<_>>().join(", ");
    let keys = if program.job.is_lathe() {
        [format!("diameter = {}", list(&[bounds.size().x])), format!("z = [{}]", list(&[bounds.min.z, bounds.max.z]))]
    } else {
        [format!("min = [{}]", list(&bounds.min.to_array())), format!("max = [{}]", list(&bounds.max.to_array()))]
    };
    keys.iter().map(|key| line(false, key, remark)).collect()
}

fn tool(program: &Program, number: u32) -> String {
    let Some((tool, table)) = program.job.tools.get(&number).zip(program.survey.layer.tools.get(&number)) else {
        let example = if program.job.is_lathe() {
            ["type = \"turn\"", "nose_radius = 0.8"]
        } else {
            ["type = \"flat\"", "diameter = 10"]
        };
        return format!(
            "\n{}# number = {number}\n{}",
            line(false, "[[tool]]", "the program does not describe it"),
            example.map(|key| line(false, key, "example")).concat()
        );
    };
    let open = |table: &Table, key: &str| table.get(key).is_none();
    let guesses = [
        (open(table, "type"), format!("type = \"{}\"", tool.kind.name())),
        (open(table, "flutes") && tool.kind.is_mill(), format!("flutes = {}", tool.flutes)),
        (open(table, "material"), format!("material = \"{}\"", tool.material.name())),
    ];
    let guesses: String = guesses.iter().filter(|(open, _)| *open).map(|(_, key)| line(false, key, "guess")).collect();
    tool_toml(number, table).replacen("[[tool]]\n", &line(true, "[[tool]]", "from the program's comments"), 1)
        + &guesses
}
