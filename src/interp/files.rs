//! The program's own file, and the neighbouring files that hold its subprograms.

use super::Interpreter;
use super::index::Index;
use crate::syntax::{Block, Cursor, Directives, Flow, Name, Source};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

const MOST_FILES: usize = 1000;
const MOST_NEIGHBOURS: usize = 5000;
const LARGEST_SUBPROGRAM_BYTES: u64 = 1 << 30;
const HEADER_BYTES: u64 = 512;

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) source: Arc<Source>,
    /// `None` for the program itself.
    pub(crate) path: Option<PathBuf>,
    pub(crate) directives: Directives,
    index: OnceLock<Index>,
}

impl File {
    pub(crate) fn new(source: Arc<Source>, path: Option<PathBuf>) -> Self {
        Self { directives: Directives::of(&source), source, path, index: OnceLock::new() }
    }
}

fn read(path: &Path, most_bytes: u64) -> Option<Source> {
    let mut bytes = Vec::new();
    std::fs::File::open(path).ok()?.take(most_bytes).read_to_end(&mut bytes).ok()?;
    Some(Source::new(path.display().to_string(), bytes))
}

fn is_named(path: &Path, name: &Name) -> bool {
    let [whole, stem] =
        [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy().to_lowercase());
    match name {
        Name::Number(number) => stem.trim_start_matches('o').parse() == Ok(*number),
        Name::Text(text) => *text == stem || *text == whole,
    }
}

impl Interpreter<'_> {
    pub(super) fn index_of(&self, file: u16) -> &Index {
        let file = &self.outcome.files[usize::from(file)];
        file.index.get_or_init(|| Index::of(&file.source, self.flavor))
    }

    pub(super) fn index(&self) -> &Index {
        self.index_of(self.file)
    }

    /// Where a program or O-word subroutine starts: in this file, one already open, or a neighbour.
    pub(super) fn locate(&mut self, name: &Name, o_word: bool) -> Option<(u16, Cursor)> {
        let entry = |this: &Self, file: u16| {
            let index = this.index_of(file);
            let start = if o_word {
                index.o_word(name, &[Flow::Sub], Cursor::START, true).map(|mark| mark.after)
            } else {
                index.program(name)
            };
            start.map(|start| (file, start))
        };
        if let Some(found) = entry(self, self.file) {
            return Some(found);
        } else if let Some(known) = self.calls.located.get(name) {
            return *known;
        }
        let open = (0..self.outcome.files.len() as u16).find_map(|file| entry(self, file));
        let found = open.or_else(|| {
            let path = self.neighbour(name).filter(|_| self.outcome.files.len() < MOST_FILES)?;
            let source = read(&path, LARGEST_SUBPROGRAM_BYTES)?;
            // Its blocks are the file's own the first time through.
            self.progress.allowance += source.bytes().len() as u64 / 8;
            self.outcome.files.push(File::new(Arc::new(source), Some(path)));
            let file = self.outcome.files.len() as u16 - 1;
            entry(self, file).or((!o_word).then_some((file, Cursor::START)))
        });
        self.calls.located.insert(name.clone(), found);
        found
    }

    /// A file named for the program, or else the only one that starts with its number.
    fn neighbour(&self, name: &Name) -> Option<PathBuf> {
        let folders = self.folder.into_iter().chain(self.control.subprogram_folders.iter().map(PathBuf::as_path));
        let is_program = |path: &PathBuf| {
            path.is_file()
                && path.extension().is_none_or(|e| {
                    !["toml", "bak", "stl", "csv", "html", "pdf"].iter().any(|other| e.eq_ignore_ascii_case(other))
                })
        };
        folders.into_iter().find_map(|folder| {
            let listing =
                std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder }).ok()?;
            let mut files: Vec<PathBuf> =
                listing.take(MOST_NEIGHBOURS).flatten().map(|entry| folder.join(entry.file_name())).collect();
            files.sort();
            files.iter().find(|path| is_named(path, name) && is_program(path)).cloned().or_else(|| {
                let mut holders = files.iter().filter(|path| is_program(path) && self.starts_with(path, name));
                holders.next().filter(|_| holders.next().is_none()).cloned()
            })
        })
    }

    fn starts_with(&self, path: &Path, name: &Name) -> bool {
        let Some(source) = read(path, HEADER_BYTES) else { return false };
        let (mut cursor, mut block) = (Cursor::START, Block::default());
        while cursor.read(&source, self.flavor, &mut block) && !block.has_code() {
            if let Some(found) = block.program_name() {
                return found == name;
            }
        }
        false
    }
}
