//! Reads a tool out of the text of one comment.

use super::Pattern;
use crate::config::{Kind, Origin, Table, fraction, type_named};
use crate::ir::MM_PER_INCH;

static NUMBER: Pattern = Pattern::new(r"^(?:T|TOOL *(?:#|NO\.?|-)? *)(\d{1,5})(?:$|[^\d./A-Z\x22])");
static DIAMETER: Pattern =
    Pattern::new(r"(?:\bD *=|\bDIA(?:METER|M)?\.? *[-=:]?|Ø|^T\d+ *:) *(\d+/\d+|\d*\.?\d+) *(MM|\x22|IN\b)?");
static SIZE: Pattern = Pattern::new(
    r"(?:^|[^A-Z\d.#/])((?:\d+[ -])?\d+/\d+|\d*\.?\d+)\.? *(MM|\x22|IN\b|INCH|DEG|°|-? ?FL(?:UTE|T|\b)|F\b|RAD|LOC|X\b)?",
);
static SHORT_DIAMETER: Pattern = Pattern::new(r"\bD(\d+\.?\d*)(?:$| )");
static CORNER: Pattern = Pattern::new(r"\bCR *= *(\d*\.?\d+)|(\d*\.?\d+) *(?:\x22|MM)? *RAD|\bR *(\d*\.\d+|\d+)\b");
static ANGLE: Pattern = Pattern::new(r"(\d+\.?\d*) *(?:DEG|°)");
static FLUTES: Pattern = Pattern::new(r"(?:^|[^\d./])(\d{1,2})[ -]?(?:FLUTE|FLT?\b|F\b)");
static FLUTE_LENGTH: Pattern = Pattern::new(r"(\d*\.?\d+) *LOC\b");
static METRIC_THREAD: Pattern = Pattern::new(r"\bM(\d+\.?\d*) *X *(\d*\.?\d+)");
static INCH_THREAD: Pattern = Pattern::new(r"(\d+/\d+|#\d+|\b\d{1,2}) *- *(\d{1,2})\b");
static GAUGE: Pattern = Pattern::new(r"(?:#|\bNO\.? *)(\d{1,2}) +(?:[A-Z]+ +)?DRILL|\bLE?TT?E?R?\.? +([A-Z]) +DRILL");
static INSERT: Pattern = Pattern::new(r"\b([CDVTWS])[NCBP][MG][GTAM][ -]?(\d{3,6})?\b");
static NOSE: Pattern = Pattern::new(r"(\d*\.\d+) *(?:NR|TNR|R\b|RAD)|\b(?:NR|TNR|R) *=? *(\d*\.\d+)");
static WIDTH: Pattern = Pattern::new(r"(\d*\.?\d+) *(MM|\x22)? *(?:WIDE|W\b)|(\d*\.?\d+) *(MM|\x22)");

/// Number drills 1 to 60 and letter drills A to Z, in ten-thousandths of an inch (ASME B94.11M).
const NUMBER_DRILLS: [u16; 60] = [
    2280, 2210, 2130, 2090, 2055, 2040, 2010, 1990, 1960, 1935, 1910, 1890, 1850, 1820, 1800, 1770, 1730, 1695, 1660,
    1610, 1590, 1570, 1540, 1520, 1495, 1470, 1440, 1405, 1360, 1285, 1200, 1160, 1130, 1110, 1100, 1065, 1040, 1015,
    995, 980, 960, 935, 890, 860, 820, 810, 785, 760, 730, 700, 670, 635, 595, 550, 520, 465, 430, 420, 410, 400,
];
const LETTER_DRILLS: [u16; 26] = [
    2340, 2380, 2420, 2460, 2500, 2570, 2610, 2660, 2720, 2770, 2810, 2900, 2950, 3020, 3160, 3230, 3320, 3390, 3480,
    3580, 3680, 3770, 3860, 3970, 4040, 4130,
];

#[derive(Debug)]
pub(super) struct Described {
    pub(super) number: Option<u32>,
    pub(super) table: Table,
    /// The comment has the form of a tool's name, and not of a sentence about work that mentions one.
    pub(super) is_name: bool,
}

pub(super) fn describe(comment: &str, machine: Kind, inch: bool) -> Option<Described> {
    let text = comment.to_uppercase();
    if !text.bytes().any(|byte| byte.is_ascii_digit()) && machine == Kind::Mill && !text.contains("DRILL") {
        return None;
    }
    let mut reader = Reader { table: Table::default(), unit_mm: if inch { MM_PER_INCH } else { 1.0 } };
    let numbered = NUMBER.captures(&text).and_then(|found| found.get(1));
    let body = numbered.map_or(text.as_str(), |number| &text[number.end()..]);
    // What follows Mastercam's second bar is offsets and allowances.
    let body = body.trim_start_matches([' ', '|']).split('|').next().unwrap_or_default();
    let named = type_named(body);
    let is_name = match (text.strip_prefix("TOOL/MILL,"), machine, named) {
        (Some(fields), ..) => reader.apt_cutter(fields)?,
        (_, Kind::Lathe, None | Some("bore")) => reader.insert(body)?,
        _ => reader.rotating(&text, body, named)?,
    };
    let words = || body.split(|c: char| !c.is_ascii_alphabetic());
    if words().any(|word| matches!(word, "HSS" | "COBALT")) {
        reader.set("material", "hss");
    } else if words().any(|word| matches!(word, "CARBIDE" | "CRB" | "VHM")) {
        reader.set("material", "carbide");
    }
    let name: String = comment.chars().take(60).collect();
    reader.set("name", name.as_str());
    Some(Described { number: numbered.and_then(|number| number.as_str().parse().ok()), table: reader.table, is_name })
}

struct Reader {
    table: Table,
    unit_mm: f64,
}

impl Reader {
    fn set(&mut self, key: &str, value: impl Into<crate::config::Value>) {
        self.table.set(key, value, Origin::Program);
    }

    fn set_within(&mut self, key: &str, value: Option<f64>, least: f64, most: f64) -> Option<f64> {
        value.filter(|value| (least..=most).contains(value)).inspect(|&value| self.set(key, value))
    }

    /// `TOOL/MILL,diameter,corner radius,length,taper`
    fn apt_cutter(&mut self, fields: &str) -> Option<bool> {
        let values: Vec<f64> = fields.split(',').filter_map(fraction).collect();
        let &[diameter, corner, length, taper] = values.as_slice() else { return None };
        if taper > 0.0 {
            // A tapered cutter is given by its tip.
            let widest = diameter + 2.0 * length * taper.to_radians().tan();
            self.set_within("diameter", Some(widest * self.unit_mm), 0.02, 700.0)?;
            self.set_within("tip_diameter", Some(diameter * self.unit_mm), 0.0, 700.0);
            self.set_within("point_angle", Some(2.0 * taper), 5.0, 179.0)?;
            self.set("type", "chamfer");
        } else {
            self.set_within("diameter", Some(diameter * self.unit_mm), 0.02, 700.0)?;
            self.set_within("corner_radius", Some(corner * self.unit_mm), 0.0, 350.0);
            self.set(
                "type",
                if corner == 0.0 {
                    "flat"
                } else if corner >= diameter / 2.0 {
                    "ball"
                } else {
                    "bull"
                },
            );
        }
        Some(true)
    }

    fn rotating(&mut self, text: &str, body: &str, named: Option<&str>) -> Option<bool> {
        let thread = matches!(named, Some("tap")).then(|| thread(body)).flatten();
        let labelled = DIAMETER.captures(text).and_then(|found| {
            Some((
                fraction(&found[1])?,
                unit_mm(&found[1], found.get(2).map(|unit| unit.as_str())).unwrap_or(self.unit_mm),
            ))
        });
        let leading =
            body.trim_start_matches([' ', '=', '-', ':']).starts_with(|c: char| c.is_ascii_digit() || ".#".contains(c));
        let gauge = gauge(body).filter(|_| named == Some("drill"));
        let (diameter, unit) = match (thread, gauge) {
            (Some((diameter, _)), _) | (_, Some(diameter)) => (diameter, 1.0),
            _ => labelled
                .filter(|_| !leading || text.contains("D="))
                .or_else(|| self.size(body, named?))
                .or(labelled)
                .or_else(|| SHORT_DIAMETER.number(body).filter(|_| self.unit_mm == 1.0).map(|size| (size, 1.0)))?,
        };
        let diameter_mm = self.set_within("diameter", Some(diameter * unit), 0.02, 700.0)?;
        self.set_within("pitch", thread.map(|(_, pitch)| pitch), 0.1, 20.0);
        let corner =
            self.set_within("corner_radius", CORNER.number(body).map(|r| r * unit), 0.0, diameter_mm / 2.0 + 1e-3);
        let angle = ANGLE.number(body).filter(|_| matches!(named, Some("drill" | "spot" | "chamfer") | None));
        // Fusion gives a chamfer mill's angle to the axis, and a drill's across the point.
        let halved = named == Some("chamfer") && body.contains("TAPER=");
        self.set_within("point_angle", angle.map(|angle| if halved { 2.0 * angle } else { angle }), 5.0, 180.0);
        self.set_within("flutes", FLUTES.number(body), 1.0, 40.0);
        self.set_within(
            "flute_length",
            FLUTE_LENGTH.number(body).map(|length| length * unit),
            diameter_mm / 4.0,
            500.0,
        );
        let by_shape = corner.filter(|_| angle.is_none()).map(|corner| match corner {
            0.0 => "flat",
            corner if corner >= diameter_mm / 2.0 - 1e-3 => "ball",
            _ => "bull",
        });
        let kind = match named {
            Some("flat") => by_shape.or(named),
            // With no name in a language that is known, only a radius tells a mill from a drill.
            None => by_shape.filter(|&shape| shape != "flat"),
            _ => named,
        };
        kind.into_iter().for_each(|kind| self.set("type", kind));
        let sentence =
            ["HOLE", "DEEP", "ROUGH ", "FINISH ", "STOCK", "PART", "MATERIAL"].iter().any(|word| body.contains(word));
        Some(named.is_some() && (leading || gauge.is_some() || !sentence))
    }

    /// The first number that is a size, and the millimetres in its unit.
    fn size(&self, body: &str, named: &str) -> Option<(f64, f64)> {
        let mut rest = body;
        let mut bare = None;
        while let Some(found) = SIZE.captures(rest) {
            let (value, suffix) = (fraction(&found[1])?, found.get(2).map(|suffix| suffix.as_str()));
            match unit_mm(&found[1], suffix) {
                Some(_) if bare.is_some() && body.starts_with(|c: char| c.is_ascii_digit() || c == '.') => break,
                Some(unit) => return Some((value, unit)),
                // An inch program names metric tools by a bare number too: no end mill is 6 inches across.
                // A thread mill is named by its pitch, and an engraver by its tip.
                None if suffix.is_none() && bare.is_none() && named != "thread-mill" && !body.contains("TIP") => {
                    let largest_in_inches = if named == "face" { 8.0 } else { 1.5 };
                    bare = Some((value, if value > largest_in_inches { 1.0 } else { self.unit_mm }));
                }
                None => {}
            }
            rest = &rest[found.get(0)?.end()..];
        }
        bare
    }

    fn insert(&mut self, body: &str) -> Option<bool> {
        let has = |words: &[&str]| {
            body.split(|c: char| !c.is_ascii_alphabetic())
                .any(|w| words.iter().any(|k| w == *k || k.len() > 3 && w.starts_with(k)))
        };
        let code = INSERT.captures(body);
        let inside = has(&["ID", "BORE", "BORING", "INTERNAL"]) || body.contains("I.D.");
        let kind = match () {
            () if has(&["THREAD"]) => "thread",
            () if has(&["GROOV", "PARTING", "CUTOFF", "PARTOFF"])
                || body.contains("CUT OFF")
                || body.contains("PART OFF") =>
            {
                "groove"
            }
            () if inside && (code.is_some() || has(&["BAR"])) => "boring-bar",
            () if code.is_some() || has(&["TNR", "NR"]) || has(&["OD", "TURNING"]) && has(&["TOOL", "INSERT"]) => {
                "turn"
            }
            () => return None,
        };
        self.set("type", kind);
        self.set("internal", crate::config::Value::Flag(inside));
        if kind == "groove" {
            let found = WIDTH.captures(body)?;
            let (number, unit) = if found.get(1).is_some() { (1, 2) } else { (3, 4) };
            let unit = unit_mm("", found.get(unit).map(|unit| unit.as_str())).unwrap_or(self.unit_mm);
            self.set_within("width", fraction(&found[number]).map(|width| width * unit), 0.3, 30.0)?;
        }
        if kind == "turn"
            && let Some(corner) = self.set_within("insert_angle", ANGLE.number(body), 30.0, 85.0)
        {
            self.set("edge_angle", if corner < 70.0 { 93.0 } else { 95.0 });
        }
        let mut nose_mm = None;
        if let Some(code) = &code {
            let (edge, corner) = match &code[1] {
                "C" | "W" => (95.0, 80.0),
                "D" => (93.0, 55.0),
                "V" => (93.0, 35.0),
                "T" => (91.0, 60.0),
                _ => (75.0, 90.0),
            };
            self.set("edge_angle", edge);
            self.set("insert_angle", corner);
            self.set("material", "carbide");
            // ANSI 432 ends in sixty-fourths of an inch, ISO 120408 in tenths of a millimetre.
            nose_mm = code.get(2).map(|size| size.as_str()).and_then(|size| match size.len() {
                3 => Some(fraction(&size[2..])? * MM_PER_INCH / 64.0),
                6 => Some(fraction(&size[4..])? / 10.0),
                _ => None,
            });
        }
        let written = NOSE.number(body).map(|radius| if radius < 0.1 { radius * MM_PER_INCH } else { radius });
        self.set_within("nose_radius", written.or(nose_mm), 0.02, 6.0);
        Some(true)
    }
}

/// The unit that a number's suffix or form shows.
fn unit_mm(number: &str, suffix: Option<&str>) -> Option<f64> {
    match suffix {
        Some("MM") => Some(1.0),
        Some("\"" | "IN" | "INCH") => Some(MM_PER_INCH),
        _ => number.contains('/').then_some(MM_PER_INCH),
    }
}

fn gauge(body: &str) -> Option<f64> {
    let size = GAUGE.group(body)?;
    let entry = match size.parse::<usize>() {
        Ok(number) => NUMBER_DRILLS.get(number.checked_sub(1)?),
        Err(_) => LETTER_DRILLS.get(usize::from(size.bytes().next()? - b'A')),
    };
    entry.map(|&size| f64::from(size) * MM_PER_INCH / 1e4)
}

/// Diameter and pitch in mm of `M6X1`, `1/4-20` or `#10-32`.
fn thread(body: &str) -> Option<(f64, f64)> {
    if let Some(found) = METRIC_THREAD.captures(body) {
        return Some((fraction(&found[1])?, fraction(&found[2])?));
    }
    let found = INCH_THREAD.captures(body)?;
    let size = fraction(found[1].trim_start_matches('#'))?;
    let diameter_in = if found[1].contains('/') { size } else { 0.060 + 0.013 * size };
    Some((diameter_in * MM_PER_INCH, MM_PER_INCH / fraction(&found[2])?))
}
