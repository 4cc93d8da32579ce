//! The two output streams, and files.

use crate::error::{Error, Result};
use crate::report::{Style, findings};
use clap::ColorChoice;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

pub(super) struct Console {
    /// For standard output, and for standard error.
    pub(super) style: Style,
    pub(super) error_style: Style,
}

impl Console {
    pub(super) fn new(choice: ColorChoice, style: Style) -> Self {
        let unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let on = |terminal: bool| Style {
            color: choice == ColorChoice::Always || choice == ColorChoice::Auto && terminal && !unwanted,
            ..style
        };
        Self { style: on(io::stdout().is_terminal()), error_style: on(io::stderr().is_terminal()) }
    }

    /// Writes results. A reader that has gone away is no fault.
    pub(super) fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut out = QuietPipe(io::BufWriter::with_capacity(1 << 16, io::stdout().lock()), false);
        content(&mut out).and_then(|()| out.flush()).map_err(|error| Error::new(format!("standard output: {error}")))
    }

    pub(super) fn print(&self, text: &str) -> Result<()> {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    pub(super) fn print_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write(|out| {
            serde_json::to_writer_pretty(&mut *out, value).map_err(io::Error::from).and_then(|()| writeln!(out))
        })
    }

    /// A message that `--quiet` leaves out.
    pub(super) fn say(&self, text: &str) {
        if !self.style.quiet {
            _ = io::stderr().write_all(text.as_bytes());
        }
    }

    pub(super) fn complain(&self, error: &Error) {
        _ = io::stderr().write_all(findings::error(error, self.error_style).as_bytes());
    }
}

/// Drops everything once the pipe is closed, which the flag records.
struct QuietPipe<W>(W, bool);

impl<W> QuietPipe<W> {
    fn attempt<T>(&mut self, dropped: T, action: impl FnOnce(&mut W) -> io::Result<T>) -> io::Result<T> {
        if self.1 {
            return Ok(dropped);
        }
        action(&mut self.0).or_else(|error| {
            self.1 = error.kind() == io::ErrorKind::BrokenPipe;
            if self.1 { Ok(dropped) } else { Err(error) }
        })
    }
}

impl<W: Write> Write for QuietPipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(bytes.len(), |out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), Write::flush)
    }
}

/// Writes a whole file or nothing: the bytes go to a new file beside it, which then takes its name.
pub(super) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = target.metadata().ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            return std::fs::write(&target, bytes);
        } else if existing.as_ref().is_some_and(|about| about.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // Made like any new file, and not for its owner alone.
        let mut file =
            tempfile::Builder::new().prefix(".chipload-").make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        existing.map_or(Ok(()), |about| file.as_file().set_permissions(about.permissions()))?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::io(path, &error))
}
