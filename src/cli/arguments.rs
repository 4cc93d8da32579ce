//! Commands and flags.

use super::calc::Cut;
use crate::config::{Dialect, Named, Objective, Overrides};
use crate::error::Result;
use clap::builder::PossibleValuesParser;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

/// Lint, time, simulate and optimize CNC G-code for mills and lathes.
#[derive(Debug, Parser)]
#[command(
    name = "chipload",
    version,
    max_term_width = 110,
    after_help = "\
Example:
  chipload optimize part.nc --machine haas-vf2 --material al-6061 --out new.nc

Exit status: 0 done; 1 a finding, a refused or partial program, or a change found by --check; 2 could not run."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", num_args = 0..=1, default_missing_value = "always", help_heading = "Output")]
    pub(super) color: ColorChoice,
    /// Show tables in these units, and not in the program's
    #[arg(long, global = true, help_heading = "Output")]
    pub(super) units: Option<Units>,
    /// Leave out progress, assumptions and notes
    #[arg(long, short, global = true, help_heading = "Output")]
    pub(super) quiet: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Units {
    #[value(alias = "metric")]
    Mm,
    #[value(alias = "in")]
    Inch,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Find mistakes before the machine does
    #[command(after_help = "Example:\n  chipload lint programs/ --fail-on warning --ignore rubbing")]
    Lint(Lint),
    /// Time, removal, loads and cost, in all and by tool
    #[command(after_help = "Example:\n  chipload analyze part.nc --machine haas-vf2 --material 6061")]
    Analyze(Analyze),
    /// Rewrite F and S words for the least cost or time
    #[command(
        after_help = "With none of --out, --in-place, --diff and --check, the savings are printed and nothing is written.\n\nExample:\n  chipload optimize part.nc --machine haas-vf2 --material 6061 --out new.nc"
    )]
    Optimize(Optimize),
    /// Write a quote with pictures as HTML, or as CSV
    #[command(after_help = "Example:\n  chipload report part.nc --out quote.html --quantity 1,10,100")]
    Report(Report),
    /// Work out one cut, with no program
    #[command(
        after_help = "Example:\n  chipload calc mill --material 6061 --diameter 10 --flutes 3 --depth 5 --width 2"
    )]
    Calc {
        #[command(subcommand)]
        cut: Box<Cut>,
    },
    /// Fit constants to your own measurements, and print them as TOML
    #[command(after_help = "Example:\n  chipload calibrate time stopwatch.csv --machine haas-vf2")]
    Calibrate {
        #[command(subcommand)]
        fit: Fit,
    },
    /// Write a chipload.toml from what a program says of itself
    #[command(after_help = "Example:\n  chipload init part.nc --machine haas-vf2 --material 6061")]
    Init(Init),
    /// List the presets or the rules
    #[command(after_help = "Example:\n  chipload list materials")]
    List { what: Listing },
    /// Explain a rule
    #[command(after_help = "Example:\n  chipload explain rapid-into-stock")]
    Explain { rule: String },
    /// Print a LinuxCNC tool table or a Fusion tool library as [[tool]] tables
    #[command(after_help = "Example:\n  chipload import-tools tool.tbl --units inch > tools.toml")]
    ImportTools { file: PathBuf },
    /// Print the configuration's JSON Schema, for editors
    #[command(after_help = "Example:\n  chipload schema > chipload.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  chipload completions bash > ~/.local/share/bash-completion/completions/chipload"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum Listing {
    Machines,
    Materials,
    Rules,
}

#[derive(Debug, Subcommand)]
pub(super) enum Fit {
    /// The planner's parameters, from stopwatch times
    #[command(
        after_help = "Columns: program, seconds; optionally first_line, last_line, feed_override, rapid_override.\n\nExample:\n  chipload calibrate time stopwatch.csv --machine haas-vf2 --keep rapid"
    )]
    Time {
        file: PathBuf,
        /// Parameters that you know, and that must not move
        #[arg(long, value_delimiter = ',', value_name = "KEY")]
        keep: Vec<String>,
        #[command(flatten)]
        job: Job,
    },
    /// kc11 and mc, from forces, torques or spindle loads
    #[command(
        after_help = "Columns: force, torque, power or load; feed, depth; for milling also diameter, width, flutes; for power and load also rpm or speed.\n\nExample:\n  chipload calibrate force cuts.csv --machine haas-st20"
    )]
    Force {
        file: PathBuf,
        #[command(flatten)]
        job: Job,
    },
    /// Taylor's constants, from tool lives
    #[command(
        after_help = "Columns: speed (m/min), life (min); optionally feed, depth.\n\nExample:\n  chipload calibrate life inserts.csv"
    )]
    Life { file: PathBuf },
}

/// What flags say of the job.
#[derive(Debug, Args)]
#[command(next_help_heading = "Job")]
pub(super) struct Job {
    /// A configuration file, over those beside the program
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// A preset (see `list machines`), or a file with a [machine] table
    #[arg(long, value_name = "NAME|FILE")]
    machine: Option<String>,
    /// A preset or alias (see `list materials`), or a file with a [material] table
    #[arg(long, value_name = "NAME|FILE")]
    material: Option<String>,
    /// The control; detected if absent
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = PossibleValuesParser::new(Dialect::NAMES))]
    dialect: Option<String>,
    /// Any key of the configuration, such as machine.power="10 hp"
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Job {
    pub(super) fn overrides(&self) -> Result<Overrides> {
        let mut overrides = Overrides::default();
        self.config.iter().try_for_each(|file| overrides.add_file(file))?;
        self.machine.iter().try_for_each(|name| overrides.add_preset_or_file("machine", name))?;
        self.material.iter().try_for_each(|name| overrides.add_preset_or_file("material", name))?;
        self.dialect.iter().try_for_each(|name| overrides.add("machine", "dialect", name))?;
        overrides.add_assignments(&self.set)?;
        Ok(overrides)
    }
}

#[derive(Debug, Args)]
pub(super) struct Programs {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Which of a file's programs to run, such as O1234; default: the first
    #[arg(long, value_name = "NAME")]
    pub(super) program: Option<String>,
    /// Threads to use; default: one for each core
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) jobs: Option<u16>,
    /// Switch a rule off
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub(super) ignore: Vec<String>,
    #[command(flatten)]
    pub(super) job: Job,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum LintFormat {
    Text,
    Concise,
    Json,
    Github,
    Sarif,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Threshold {
    Error,
    Warning,
}

#[derive(Debug, Args)]
pub(super) struct Lint {
    /// How findings are printed
    #[arg(long, default_value = "text")]
    pub(super) format: LintFormat,
    /// The least severity that gives exit status 1
    #[arg(long, default_value = "error", value_name = "SEVERITY")]
    pub(super) fail_on: Threshold,
    /// Skip the stock, and with it collisions and loads
    #[arg(long)]
    pub(super) no_stock: bool,
    #[command(flatten)]
    pub(super) programs: Programs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum TableFormat {
    Text,
    Json,
    Csv,
}

#[derive(Debug, Args)]
pub(super) struct Analyze {
    /// JSON and CSV are always in millimetres and seconds
    #[arg(long, default_value = "text")]
    pub(super) format: TableFormat,
    /// Add a row for each move
    #[arg(long)]
    pub(super) segments: bool,
    /// Path and time alone
    #[arg(long)]
    pub(super) no_stock: bool,
    /// Write the machined stock as STL, to be the next program's stock
    #[arg(long, value_name = "FILE", conflicts_with = "no_stock")]
    pub(super) export_stock: Option<PathBuf>,
    #[command(flatten)]
    pub(super) programs: Programs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(Debug, Args)]
pub(super) struct Optimize {
    /// Write to this file, or mirror folders into this one; - is standard output
    #[arg(long, short, value_name = "PATH", group = "output")]
    pub(super) out: Option<PathBuf>,
    /// Replace each program
    #[arg(long, group = "output")]
    pub(super) in_place: bool,
    /// Print what would change
    #[arg(long, group = "output")]
    pub(super) diff: bool,
    /// Write nothing, and exit with 1 if anything would change
    #[arg(long, group = "output")]
    pub(super) check: bool,
    /// What to make least; default: cost
    #[arg(long, value_parser = PossibleValuesParser::new(Objective::NAMES))]
    pub(super) objective: Option<String>,
    /// Change only the feeds of moves through air
    #[arg(long, conflicts_with = "learn")]
    pub(super) air_only: bool,
    /// Take each tool's limits from its heaviest steady cut in this proven program
    #[arg(long)]
    pub(super) learn: bool,
    /// Divide long straight moves where their load changes
    #[arg(long)]
    pub(super) split: bool,
    /// How the savings are printed
    #[arg(long, default_value = "text")]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) programs: Programs,
}

#[derive(Debug, Args)]
pub(super) struct Report {
    /// A file that ends in .html or .csv
    #[arg(long, short, value_name = "FILE")]
    pub(super) out: PathBuf,
    /// The batch sizes to price
    #[arg(long, value_delimiter = ',', default_value = "1,10,100", value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) quantity: Vec<u32>,
    #[command(flatten)]
    pub(super) programs: Programs,
}

#[derive(Debug, Args)]
pub(super) struct Init {
    /// The program to take tools, stock and dialect from; without one, a blank form is written
    pub(super) program: Option<PathBuf>,
    /// Where to write; default: chipload.toml beside the program; - is standard output
    #[arg(long, short, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// Replace a file that is there
    #[arg(long)]
    pub(super) force: bool,
    #[command(flatten)]
    pub(super) job: Job,
}
