//! A program's bytes: their encoding, and where lines start.

use super::block::Span;
use std::borrow::Cow;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// ASCII and everything that extends it: parsed as it stands.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

/// One file. UTF-16 is held as UTF-8, byte-order mark included, and goes back out as it came in.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    bytes: Vec<u8>,
    encoding: Encoding,
    /// False when decoding dropped something, so that writing back would change more than was edited.
    pub(crate) round_trips: bool,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, raw: Vec<u8>) -> Self {
        let encoding = sniff(&raw);
        let (bytes, round_trips) = match encoding {
            Encoding::Bytes => (raw, true),
            Encoding::Utf16 { big_endian } => {
                let codec = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
                let (text, damaged) = codec.decode_without_bom_handling(&raw);
                (text.into_owned().into_bytes(), !damaged)
            }
        };
        Self { name: name.into(), bytes, encoding, round_trips, line_starts: OnceLock::new() }
    }

    /// The same file with other (decoded) content.
    pub(crate) fn edited(&self, bytes: Vec<u8>) -> Self {
        Self { name: self.name.clone(), bytes, line_starts: OnceLock::new(), ..*self }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn slice(&self, span: Span) -> &[u8] {
        self.bytes.get(span.range()).unwrap_or_default()
    }

    /// The content in the file's own encoding.
    pub(crate) fn encoded(&self) -> Cow<'_, [u8]> {
        match self.encoding {
            Encoding::Bytes => Cow::Borrowed(&self.bytes),
            Encoding::Utf16 { big_endian } => String::from_utf8_lossy(&self.bytes)
                .encode_utf16()
                .flat_map(|unit| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() })
                .collect(),
        }
    }

    /// Where the line that holds `from` ends.
    pub(crate) fn line_end(&self, from: usize) -> usize {
        let rest = self.bytes.get(from..).unwrap_or_default();
        from + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
    }

    /// Where the next line starts. One LF with the CRs around it is a single line end, and so is a lone CR.
    pub(crate) fn after_line_end(&self, end: usize) -> usize {
        if let [b'\n', b' '..=b'~', ..] | [b'\r', b'\n', b' '..=b'~', ..] = self.bytes.get(end..).unwrap_or_default() {
            return end + 1 + usize::from(self.bytes[end] == b'\r');
        }
        let returns = |from: usize| self.bytes.iter().skip(from).take(3).take_while(|&&byte| byte == b'\r').count();
        let feed = end + returns(end);
        if self.bytes.get(feed) == Some(&b'\n') {
            feed + 1 + returns(feed + 1)
        } else {
            (end + 1).min(self.bytes.len())
        }
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let next = |&start: &u32| {
                let end = self.line_end(start as usize);
                (end < self.bytes.len()).then(|| self.after_line_end(end) as u32)
            };
            std::iter::successors(Some(0), next).collect()
        })
    }

    /// The line, from 1, that holds an offset.
    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// A line without its line end; empty past the end of the file.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let start = self.line_starts().get((line as usize).wrapping_sub(1)).map_or(self.bytes.len(), |&s| s as usize);
        Span::new(start, self.line_end(start))
    }

    /// The text of a comment without its delimiters.
    pub(crate) fn comment(&self, span: Span) -> String {
        let text = match self.slice(span) {
            [b'(', inner @ .., b')'] | [b'(' | b';' | b'!' | b'[', inner @ ..] | [b'/', b'/', inner @ ..] => inner,
            other => other,
        };
        printable(&text[..text.len().min(400)]).trim().to_owned()
    }
}

fn sniff(raw: &[u8]) -> Encoding {
    match raw {
        [0xFF, 0xFE, ..] => Encoding::Utf16 { big_endian: false },
        [0xFE, 0xFF, ..] => Encoding::Utf16 { big_endian: true },
        // Without a mark, text in UTF-16 shows as every other byte being zero.
        [1..=255, 0, 1..=255, 0, 1..=255, 0, ..] => Encoding::Utf16 { big_endian: false },
        [0, 1..=255, 0, 1..=255, 0, 1..=255, ..] => Encoding::Utf16 { big_endian: true },
        _ => Encoding::Bytes,
    }
}

fn lenient(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// A whole text file (TOML, CSV, a tool table) as editors save it, with LF for every line end.
pub(crate) fn decode_text(raw: Vec<u8>) -> String {
    let source = Source::new("", raw);
    let bytes = source.bytes();
    let text = lenient(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes));
    text.trim_end_matches(['\x1a', '\0']).replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Bytes from a file as text that is safe on a terminal: UTF-8 or else Windows-1252, one character for each, with
/// control and direction characters replaced.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let safe = |c: char| match c {
        '\t' | '\u{FEFF}' => ' ',
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '?',
        c if c.is_control() => '?',
        c => c,
    };
    lenient(bytes).chars().map(safe).collect()
}
