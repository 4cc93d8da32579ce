//! From paths to programs.

use super::arguments::Job;
use crate::analysis::{Context, Program};
use crate::config::Overrides;
use crate::error::{Error, Result};
use crate::syntax::{Block, Cursor, Flavor, Source};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const EXTENSIONS: [&str; 11] = ["nc", "ngc", "tap", "cnc", "gcode", "gc", "eia", "min", "mpf", "spf", "fnc"];
/// Files with these extensions, or none, are programs if they look like it.
const UNSURE: [&str; 3] = ["txt", "iso", "prg"];
const SNIFF_BYTES: u64 = 8192;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Input {
    pub(super) path: PathBuf,
    /// Its place in a mirror of the paths that were given.
    pub(super) relative: PathBuf,
}

pub(super) fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The programs under some paths, sorted. Nothing under `except` is taken from a folder.
pub(super) fn find(paths: &[PathBuf], except: Option<&Path>) -> Result<Vec<Input>> {
    let except = except.and_then(|folder| folder.canonicalize().ok());
    let mut inputs = Vec::new();
    for path in paths {
        let name = PathBuf::from(path.file_name().unwrap_or_default());
        if is_stream(path) || !path.metadata().map_err(|error| Error::io(path, &error))?.is_dir() {
            inputs.push(Input { path: path.clone(), relative: name });
            continue;
        }
        let (before, except) = (inputs.len(), except.clone());
        let skips = move |entry: &ignore::DirEntry| {
            entry.depth() > 0 && except.is_some() && entry.path().is_dir() && entry.path().canonicalize().ok() == except
        };
        for entry in ignore::WalkBuilder::new(path).require_git(false).filter_entry(move |entry| !skips(entry)).build()
        {
            let found = entry.map_err(|error| Error::new(error.to_string()))?.into_path();
            if found.is_file() && is_program(&found) {
                let within = found.strip_prefix(path).unwrap_or(&found);
                inputs.push(Input {
                    relative: if paths.len() == 1 { within.to_owned() } else { name.join(within) },
                    path: found,
                });
            }
        }
        if inputs.len() == before {
            return Err(Error::new(format!("there are no programs in {}", path.display()))
                .help("name a file with an unusual extension directly"));
        }
    }
    inputs.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    inputs.dedup_by(|a, b| a.path == b.path);
    Ok(inputs)
}

fn is_program(path: &Path) -> bool {
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    match extension.as_deref() {
        Some(known) if EXTENSIONS.contains(&known) => true,
        Some(other) if !UNSURE.contains(&other) && other.parse::<u32>().is_err() => false,
        _ => read(path, SNIFF_BYTES).is_ok_and(|bytes| {
            let (source, mut cursor, mut block) = (Source::new("", bytes), Cursor::START, Block::default());
            let (mut moves, mut unreadable) = (0, 0);
            while cursor.read(&source, Flavor::default(), &mut block) {
                unreadable += usize::from(block.error.is_some());
                moves +=
                    usize::from(block.error.is_none() && block.words.iter().any(|word| b"GMXZ".contains(&word.letter)));
            }
            moves >= 2 && moves > unreadable
        }),
    }
}

fn read(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let result = if is_stream(path) {
        std::io::stdin().lock().take(most_bytes).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| {
            bytes.try_reserve_exact(file.metadata()?.len().min(most_bytes) as usize + 1)?;
            file.take(most_bytes).read_to_end(&mut bytes)
        })
    };
    result.map(|_| bytes).map_err(|error| Error::io(path, &error))
}

/// One byte more than the limit is read, which shows that a stream is over it.
pub(super) fn source(path: &Path, limit_bytes: u64) -> Result<Source> {
    Ok(Source::new(path.display().to_string(), read(path, limit_bytes.saturating_add(1))?))
}

/// Reads programs with the configuration that applies to each.
pub(super) struct Loader {
    pub(super) overrides: Overrides,
    pub(super) select: Option<String>,
    pub(super) ignored: Vec<String>,
}

impl Loader {
    pub(super) fn new(job: &Job) -> Result<Self> {
        Ok(Self { overrides: job.overrides()?, select: None, ignored: Vec::new() })
    }

    pub(super) fn load(&self, path: &Path) -> Result<Program> {
        let stated = self.overrides.stated_for(path)?;
        let too_large = !is_stream(path) && path.metadata().is_ok_and(|about| about.len() > stated.file_size_limit());
        let source = source(path, if too_large { 0 } else { stated.file_size_limit() })?;
        let context = Context {
            folder: path.parent().map(Path::to_owned),
            select: self.select.clone(),
            ignored: self.ignored.clone(),
            too_large,
            stated,
        };
        Program::load(source, Arc::new(context))
    }
}
