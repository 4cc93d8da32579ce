//! Why a command could not run.

use crate::syntax::printable;
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A text file that messages can point into.
#[derive(Debug)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) text: String,
}

/// A range in a [`Document`].
pub(crate) type Place = (Arc<Document>, Range<usize>);

/// A fault in the configuration, the arguments or the file system. Faults in a program are never errors of this
/// kind: they are reported as [`Diagnostic`](crate::Diagnostic)s.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) message: String,
    pub(crate) help: Option<String>,
    pub(crate) place: Option<Place>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        Self { message: shortened(message.as_ref()), help: None, place: None }
    }

    pub(crate) fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::new(format!("{}: {error}", path.display()))
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn at(self, place: Option<Place>) -> Self {
        Self { place: self.place.or(place), ..self }
    }

    /// A name that is not among the known ones, with the nearest of them as help.
    pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let wanted: String = name.to_lowercase().chars().take(80).collect();
        let likeness = |candidate: &&str| strsim::jaro_winkler(&wanted, candidate);
        let error = Self::new(format!("unknown {what} `{name}`"));
        match known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
            None => error,
        }
    }
}

/// Text from a file, cut to a length that suits a message.
pub(crate) fn shortened(text: &str) -> String {
    const MOST: usize = 400;
    match text.char_indices().nth(MOST) {
        Some((cut, _)) => printable(&text.as_bytes()[..cut]) + "…",
        None => printable(text.as_bytes()),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((document, range)) = &self.place {
            let line = document.text.bytes().take(range.start).filter(|&byte| byte == b'\n').count() + 1;
            write!(f, "{}:{line}: ", document.name)?;
        }
        f.write_str(&self.message)?;
        self.help.as_ref().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

impl std::error::Error for Error {}
