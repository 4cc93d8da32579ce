//! Comments addressed to chipload: `(chipload: allow RULE)`, `(chipload: off)` and `(chipload: on)`.

use super::source::Source;
use regex::bytes::Regex;
use std::collections::HashSet;
use std::ops::Range;
use std::sync::LazyLock;

static DIRECTIVE: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"(?i-u)chipload[ \t]*:[ \t]*(allow|off|on)\b([^()\r\n;]{0,400})").ok());

#[derive(Debug, Default)]
pub(crate) struct Directives {
    allowed: HashSet<(u32, String)>,
    /// Whole lines, in order.
    off: Vec<Range<u32>>,
}

impl Directives {
    pub(crate) fn of(source: &Source) -> Self {
        let mut found = Self::default();
        let mut off_from = None;
        for captures in DIRECTIVE.iter().flat_map(|pattern| pattern.captures_iter(source.bytes())) {
            let line = source.line_of(captures.get(0).map_or(0, |whole| whole.start() as u32));
            let span = source.line_span(line);
            match captures[1].to_ascii_lowercase().as_slice() {
                b"off" => off_from = off_from.or(Some(span.start)),
                b"on" => found.off.extend(off_from.take().map(|start| start..span.end)),
                _ => {
                    let rules = String::from_utf8_lossy(&captures[2]).to_lowercase();
                    found.allowed.extend(rules.split([' ', ',', '\t']).map(|rule| (line, rule.to_owned())));
                }
            }
        }
        found.off.extend(off_from.map(|start| start..u32::MAX));
        found
    }

    pub(crate) fn allows(&self, line: u32, rule: &str) -> bool {
        !self.allowed.is_empty() && self.allowed.contains(&(line, rule.to_owned()))
    }

    pub(crate) fn is_off(&self, offset: u32) -> bool {
        let next = self.off.partition_point(|range| range.end <= offset);
        self.off.get(next).is_some_and(|range| range.contains(&offset))
    }
}
