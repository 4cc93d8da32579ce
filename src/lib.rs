//! Lints, times, simulates and optimizes CNC G-code for mills and lathes.
//!
//! Load a [`Job`], then lint, analyze or optimize a program's bytes with it:
//!
//! ```
//! use chipload::{Job, OptimizeOptions};
//!
//! let job = Job::from_toml(
//!     r#"
//!     machine = { base = "haas-vf2" }
//!     material = { base = "al-6061" }
//!     stock = { min = [0, 0, -20], max = [100, 60, 0] }
//!     tool = [{ number = 1, type = "flat", material = "carbide", diameter = 10, flutes = 3 }]
//!     optimize = { max_ra = 3.2 }
//!     "#,
//! )?;
//! let program = b"G21 G90\nT1 M6\nS6000 M3\nG0 X-10. Y30.\nG43 H1 Z-2.\nG1 X110. F300.\nG0 Z50.\nM30\n";
//!
//! assert!(job.lint("slot.nc", program)?.diagnostics.is_empty());
//!
//! // A slot of 100 × 10 × 2 mm.
//! let removed = job.analyze("slot.nc", program)?.removed_mm3.unwrap_or(0.0);
//! assert!((removed - 2000.0).abs() < 20.0);
//!
//! let optimized = job.optimize("slot.nc", program, &OptimizeOptions::default())?;
//! assert!(optimized.after.time.total_s < optimized.before.time.total_s);
//! assert!(optimized.output.is_some());
//! # Ok::<(), chipload::Error>(())
//! ```
//!
//! The results serialize to the JSON that the command line prints.

#![forbid(unsafe_code)]

mod analysis;
mod api;
mod calc;
mod calibrate;
mod cli;
mod config;
mod error;
mod interp;
mod ir;
mod lint;
mod motion;
mod optimize;
mod physics;
mod report;
mod stock;
mod survey;
mod syntax;
#[cfg(test)]
mod testing;
mod text;

pub use analysis::{
    Analysis, Cost, Diagnostic, Extent, Length, Lint, Operation, Peak, Severity, Time, ToolUse, Totals,
};
pub use api::{Job, OptimizeOptions};
pub use error::Error;
pub use optimize::{Mode, Optimization};

/// The `chipload` binary, which reads the process's arguments.
#[doc(hidden)]
pub use cli::main as run_command_line;
