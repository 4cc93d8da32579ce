//! Finds the comments that describe tools, stock and material, and the tool number that each belongs to.

use super::tool_text::{Described, describe};
use super::{Pattern, Survey};
use crate::config::{Kind, Layer, Material, Origin, Table, fraction};
use crate::ir::MM_PER_INCH;
use crate::syntax::{Block, Cursor, Flavor, Name, Source};
use glam::DVec3;
use regex::bytes::Regex;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

const MOST_COMMENTS: usize = 20_000;
/// How many blocks may stand between a comment and the T word that it describes.
const REACH: usize = 8;

static BLOCK_SIZE: Pattern =
    Pattern::new(r"^X *= *([\d.]+) *(MM|IN)?[A-Z]*,? *Y *= *([\d.]+)[ A-Z]*,? *Z *= *([\d.]+)");
static CORNER: Pattern = Pattern::new(r"^STOCK(MIN|MAX): *(-?[\d.]+)(MM|IN)?, *(-?[\d.]+)[A-Z]*, *(-?[\d.]+)");
static BAR: Pattern = Pattern::new(r"(\d+/\d+|\d*\.?\d+) *(\x22|MM|DIA|OD\b)");

/// A size without a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StockHint {
    Block { size_mm: DVec3 },
    Bar { diameter_mm: f64 },
}

/// How sure it is that a comment describes a tool number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tie {
    Nearby,
    SameBlock,
    Named,
}

impl Survey {
    pub(super) fn read_comments(
        &mut self,
        source: &Source,
        within: Range<usize>,
        kind: Kind,
        inch: bool,
        stated: &Layer,
    ) {
        // `None` marks a number that is described in two ways.
        let mut tools: BTreeMap<u32, (Tie, Option<Table>)> = BTreeMap::new();
        let (mut block, mut from, mut budget) = (Block::default(), within.start, MOST_COMMENTS);
        let mut after_size_title = false;
        while let Some(found) =
            memchr::memchr2(b'(', b';', &source.bytes()[from.min(within.end)..within.end]).filter(|_| budget > 0)
        {
            let at = from + found;
            from = source.line_end(at);
            if from - at < 4 {
                continue;
            }
            let start = Cursor::on_line(source, at);
            let mut cursor = start;
            cursor.read(source, Flavor::default(), &mut block);
            for &span in &block.comments {
                budget = budget.saturating_sub(1);
                let comment = source.comment(span);
                let text = comment.to_uppercase();
                self.read_stock(&text, inch, after_size_title, stated);
                after_size_title = text.contains("MATERIAL SIZE");
                let Some(described) = describe(&comment, kind, inch) else { continue };
                let Some((tie, number)) = owner(source, &described, &block, start, cursor) else { continue };
                let number = if kind == Kind::Lathe && number >= 100 { number / 100 } else { number };
                let differs = |known: &Table| {
                    let sizes = known.number("diameter").zip(described.table.number("diameter"));
                    sizes.is_some_and(|(a, b)| (a - b).abs() > 0.02 * a)
                };
                match tools.get_mut(&number) {
                    Some((known_tie, known))
                        if *known_tie == tie && tie != Tie::Nearby && known.as_ref().is_some_and(differs) =>
                    {
                        *known = None;
                    }
                    Some((known_tie, known)) if *known_tie >= tie => {
                        // A second description of the same tool fills in what the first left out.
                        if let Some(known) = known.as_mut().filter(|known| tie != Tie::Nearby && !differs(known)) {
                            let first = std::mem::replace(known, described.table);
                            known.merge(&first);
                        }
                    }
                    _ => drop(tools.insert(number, (tie, Some(described.table)))),
                }
            }
        }
        for (number, (_, table)) in tools {
            match table {
                Some(table) => drop(self.layer.tools.insert(number, table)),
                None => {
                    self.assumptions.push(format!("Comments give T{number} two different sizes, so neither is used."))
                }
            }
        }
    }

    fn read_stock(&mut self, text: &str, inch: bool, after_size_title: bool, stated: &Layer) {
        let unit = |name: Option<regex::Match<'_>>| match name.map(|name| name.as_str()) {
            Some("MM") => 1.0,
            Some("IN" | "\"") => MM_PER_INCH,
            _ if inch => MM_PER_INCH,
            _ => 1.0,
        };
        let triple = |found: &regex::Captures<'_>, [x, scale, y, z]: [usize; 4]| {
            let point =
                DVec3::new(fraction(&found[x])?, fraction(&found[y])?, fraction(&found[z])?) * unit(found.get(scale));
            (point.abs().max_element() < 1e4).then_some(point)
        };
        if after_size_title && let Some(size) = BLOCK_SIZE.captures(text).and_then(|found| triple(&found, [1, 2, 3, 4]))
        {
            self.stock_hint = (size.min_element() > 0.0).then_some(StockHint::Block { size_mm: size });
        }
        if !["STOCK", "MATERIAL", "MATL", "MAT'L"].iter().any(|word| text.contains(word)) || text.contains("TO LEAVE") {
            return;
        }
        if let Some(found) = CORNER.captures(text) {
            self.corners[usize::from(&found[1] == "MAX")] = triple(&found, [2, 3, 4, 5]);
            if let [Some(min), Some(max)] = self.corners
                && min.cmplt(max).all()
            {
                self.layer.set("stock", "min", crate::config::Value::numbers(&min.to_array()), Origin::Program);
                self.layer.set("stock", "max", crate::config::Value::numbers(&max.to_array()), Origin::Program);
            }
        } else if let Some(found) =
            BAR.captures(text).filter(|_| ["BAR", "DIA", "ROD"].iter().any(|word| text.contains(word)))
        {
            let diameter =
                fraction(&found[1]).map(|size| size * unit(found.get(2))).filter(|size| (0.5..5e3).contains(size));
            self.stock_hint = diameter.map(|diameter_mm| StockHint::Bar { diameter_mm }).or(self.stock_hint);
        }
        let open = stated.root.table("material").is_empty() && self.layer.root.table("material").is_empty();
        // A bare 304 or 1018 may as well be a size, unless the comment says that it is the material.
        let mut names = text
            .split([' ', ',', ':', '='])
            .filter(|word| word.len() > 2 && (text.contains("MAT") || fraction(word).is_none()));
        if open && let Some(name) = names.find(|word| Material::is_known(word)) {
            self.layer.set("material", "base", name, Origin::Program);
            self.assumptions.push(format!("The material is taken to be {}, by a comment.", name.to_lowercase()));
        }
    }
}

/// The bytes of the program that is run, with the subprograms after it. A control's backup holds many programs, which
/// use the same T numbers for other tools.
pub(super) fn own_bytes(source: &Source, select: Option<&str>) -> Range<usize> {
    static MARKS: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"(?i-u)[\r\n%][O:]([0-9]+)|M(?:30|0?2)\b").ok());
    let wanted = match select.map(Name::typed) {
        Some(Name::Number(number)) => Some(number),
        _ => None,
    };
    let (mut start, mut ended, mut header) = (wanted.is_none().then_some(0), false, None);
    for mark in MARKS.iter().flat_map(|marks| marks.captures_iter(source.bytes())) {
        match (mark.get(1), start, header) {
            (Some(number), None, _) if String::from_utf8_lossy(number.as_bytes()).parse().ok() == wanted => {
                start = Some(number.start())
            }
            (Some(number), ..) if ended => header = Some(number.start()),
            (None, Some(start), Some(next_program)) => return start..next_program,
            (None, Some(_), None) => ended = true,
            _ => {}
        }
    }
    start.unwrap_or(0)..source.bytes().len()
}

fn owner(source: &Source, described: &Described, block: &Block, start: Cursor, mut next: Cursor) -> Option<(Tie, u32)> {
    let tool_in =
        |block: &Block| block.word(b'T').filter(|word| word.expression.is_none()).map(|word| word.value as u32);
    if let Some(number) = described.number {
        return Some((Tie::Named, number));
    }
    if let Some(number) = tool_in(block) {
        return Some((Tie::SameBlock, number));
    }
    if !described.is_name || block.program_name().is_some() || block.words.iter().any(|word| word.letter != b'N') {
        return None;
    }
    let mut other = Block::default();
    let before = source.bytes()[..start.offset as usize].iter().rposition(|byte| !b"\r\n".contains(byte));
    if before.is_some_and(|at| Cursor::on_line(source, at).read(source, Flavor::default(), &mut other))
        && let Some(number) = tool_in(&other)
    {
        return Some((Tie::Nearby, number));
    }
    for _ in 0..REACH {
        let read = next.read(source, Flavor::default(), &mut other);
        let works = other.word(b'X').or(other.word(b'Y')).is_some() && !other.has(b'G', 28.0) && !other.has(b'G', 53.0);
        match tool_in(&other) {
            Some(number) if read => return Some((Tie::Nearby, number)),
            _ if !read || works => break,
            _ => {}
        }
    }
    // A program with no T word at all works with tool 0.
    let is_cutter = described.table.text("name").is_some_and(|name| name.starts_with("TOOL/MILL"));
    is_cutter.then_some((Tie::SameBlock, 0))
}
