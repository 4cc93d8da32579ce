//! Judges the machine's kind and its control's settings from a tally.

use super::Survey;
use super::tally::{Signs, Tally, quantile};
use crate::config::{Dialect, Kind, Layer, Named, Origin, StockShape, Table, ToolType};
use crate::syntax::Source;

const GRBL_CODES: &[f64] = &[
    0.0, 1.0, 2.0, 3.0, 4.0, 10.0, 17.0, 18.0, 19.0, 20.0, 21.0, 28.0, 28.1, 30.0, 30.1, 38.2, 40.0, 49.0, 53.0, 54.0,
    55.0, 56.0, 57.0, 58.0, 59.0, 61.0, 80.0, 90.0, 91.0, 92.0, 93.0, 94.0,
];

impl Survey {
    fn judge(&mut self, key: &str, value: &str, sentence: Option<String>) {
        self.layer.set("machine", key, value, Origin::Program);
        self.assumptions.extend(sentence);
    }

    pub(super) fn judge_control(&mut self, source: &Source, tally: &Tally, stated: &Layer, machine: &Table) -> Kind {
        let kind = machine.choice("kind").unwrap_or_else(|| {
            let kind = kind(tally, stated);
            self.judge(
                "kind",
                kind.name(),
                Some(format!("The program is taken to be for a {}, by its codes.", kind.name())),
            );
            kind
        });
        let dialect = machine.choice("dialect").unwrap_or_else(|| {
            let (dialect, why) = dialect(source, tally, kind);
            self.judge(
                "dialect",
                dialect.name(),
                Some(format!("The dialect is taken to be {}, by {why}.", dialect.name())),
            );
            dialect
        });
        let open = |key: &str| machine.get(key).is_none();
        let fanuc_like = matches!(dialect, Dialect::Fanuc | Dialect::Haas);
        (self.habits.uses_m6, self.habits.names_tools) = (tally.any_m(&[6]), tally.words(b'T') > 0);
        let [incremental, absolute] = tally.arc_centers;
        let may_be_set = !machine.stated("dialect") || matches!(dialect, Dialect::Mach3 | Dialect::Iso);
        if open("arc_centers")
            && may_be_set
            && absolute >= 3
            && absolute > 10 * incremental
            && !tally.any_g(&[90.1, 91.1])
        {
            self.judge(
                "arc_centers",
                "absolute",
                Some("I, J and K are taken as absolute, as the arcs close only that way.".into()),
            );
        }
        if kind == Kind::Lathe && dialect == Dialect::Fanuc && open("code_system") {
            self.judge_code_system(tally);
        }
        let increments = fanuc_like && self.judge_integers(tally, machine);
        if let Some(inch) = tally.first_units.filter(|_| open("units")) {
            // The machine is taken to be set to the units that its programs use.
            self.judge("units", if inch { "inch" } else { "mm" }, None);
        } else if open("units") && tally.pointed + tally.integers.len() > 0 {
            let inch = !increments && looks_like_inch(tally, kind);
            let (units, why) = if inch {
                ("inch", "inches are assumed, by the size of its numbers")
            } else {
                ("mm", "millimetres are assumed")
            };
            self.judge("units", units, Some(format!("The program does not state its units: {why}.")));
        }
        if kind == Kind::Lathe && fanuc_like && open("feed_mode") && !tally.any_g(&[95.0, 98.0, 99.0]) {
            // No lathe feeds 5 mm or 5 inches per revolution.
            let per_minute = quantile(&tally.feeds, 0.5).is_some_and(|feed| feed >= 5.0);
            let mode = if per_minute { "per-minute" } else { "per-revolution" };
            let sentence =
                format!("The program sets no feed mode: feeds are taken {}, by their size.", mode.replace('-', " "));
            self.judge("feed_mode", mode, Some(sentence));
        }
        let [code, prose] = tally.after_semicolon;
        let credible = machine.stated("dialect") || tally.signs.contains(Signs::LAST_SEMICOLON);
        if (fanuc_like || dialect == Dialect::Iso) && open("semicolon") && code > 0 {
            let (role, does) = if code > prose && credible {
                ("end-of-block", "end the block")
            } else {
                ("comment", "start a comment")
            };
            self.judge("semicolon", role, Some(format!("Code follows a `;`, which is taken to {does}.")));
        }
        kind
    }

    fn judge_code_system(&mut self, tally: &Tally) {
        let system = match tally.signs {
            signs if signs.contains(Signs::SYSTEM_C | Signs::ISO_UNITS) => "c",
            signs if signs.contains(Signs::SYSTEM_B) && !signs.contains(Signs::SYSTEM_A) && !tally.any_g(&[99.0]) => {
                "b"
            }
            signs if signs.contains(Signs::SYSTEM_B) && tally.any_g(&[77.0, 78.0, 79.0]) => "b",
            _ => "a",
        };
        self.judge(
            "code_system",
            system,
            Some(format!("The lathe is taken to use G-code system {}.", system.to_uppercase())),
        );
    }

    /// Whether the program is written in increments throughout.
    fn judge_integers(&mut self, tally: &Tally, machine: &Table) -> bool {
        let (integers, pointed) = (tally.integers.len(), tally.pointed);
        let large = quantile(&tally.integers, 0.5).is_some_and(|size| size >= 1500.0);
        let odd = (integers <= 2 && pointed >= 2 * integers) || integers * 20 < pointed;
        if let Some(meaning) = machine.text("integers") {
            self.habits.odd_integers = meaning == "increments" && pointed >= integers;
            return meaning == "increments" && integers > pointed;
        }
        self.habits.odd_integers = odd;
        // On a control that is named, an odd word means what that control makes of it by default.
        let increments = large || (odd && machine.stated("dialect"));
        let meaning = if increments { "increments of 0.001 mm or 0.0001 in" } else { "whole units" };
        let sentence = (integers > 0).then(|| format!("Lengths without a decimal point are read as {meaning}."));
        self.judge("integers", if increments { "increments" } else { "whole" }, sentence);
        large && integers > pointed
    }
}

fn kind(tally: &Tally, stated: &Layer) -> Kind {
    let (x, y) = (tally.words(b'X') + tally.words(b'U'), tally.words(b'Y'));
    let inserts = stated.tools.values().any(|tool| tool.choice("type").is_some_and(ToolType::is_insert));
    let bar = matches!(StockShape::resolve(stated.root.table("stock")), Ok(Some(StockShape::Bar { .. })));
    let weak =
        tally.any_g(&[7.0, 18.0, 32.0, 33.0, 76.0, 95.0, 97.0, 99.0]) || tally.signs.contains(Signs::ZX_ARCS) || bar;
    let flat = y == 0 && tally.words(b'A') == 0 && x > 0 && tally.words(b'Z') + tally.words(b'W') > 0;
    let milling = tally.any_g(&[17.0, 43.0]) && !tally.any_g(&[7.0, 18.0]);
    let turned = tally.signs.contains(Signs::LATHE) && (y * 4 <= x || !tally.any_g(&[43.0]));
    let incremental = tally.words(b'U') + tally.words(b'W') > 0;
    if inserts || turned || flat && (weak || incremental) && !milling { Kind::Lathe } else { Kind::Mill }
}

fn dialect(source: &Source, tally: &Tally, kind: Kind) -> (Dialect, &'static str) {
    let sign = |signs: Signs| tally.signs.intersects(signs);
    let head = source.bytes()[..source.bytes().len().min(1500)].to_ascii_uppercase();
    let says = |word: &str| memchr::memmem::find(&head, word.as_bytes()).is_some();
    let named = |extension: &str| source.name.to_lowercase().ends_with(extension);
    let (mill, numbered) = (kind == Kind::Mill, sign(Signs::PROGRAM_NUMBER));
    let haas_codes =
        tally.any_g(&[103.0, 154.0, 187.0]) || tally.any_m(&[97]) || mill && numbered && tally.any_g(&[12.0, 13.0]);
    let haas_habits =
        sign(Signs::ONE_BLOCK_CYCLE | Signs::FIVE_DIGIT_NUMBER) || numbered && sign(Signs::DWELL_IN_SECONDS);
    let linuxcnc_codes = tally.any_g(&[7.0, 33.1, 41.1, 42.1, 43.1, 59.1, 61.1, 90.1]) && !numbered
        || !mill && !numbered && tally.any_g(&[8.0]);
    let fanuc_codes = tally.any_g(&[54.1, 65.0, 66.0]) || tally.any_m(&[29]) && tally.any_g(&[84.0]);
    let iso_lathe = sign(Signs::ISO_UNITS) && !sign(Signs::SYSTEM_A | Signs::SYSTEM_C) && tally.words(b'Q') == 0;
    let clues = [
        (sign(Signs::LINUXCNC) || linuxcnc_codes, Dialect::LinuxCnc, "codes that only LinuxCNC has"),
        (sign(Signs::STAR_ENDS_BLOCK), Dialect::Iso, "the `*` that ends its blocks"),
        (haas_codes, Dialect::Haas, "codes that only Haas has"),
        (says("HAAS"), Dialect::Haas, "a comment"),
        (says("FANUC"), Dialect::Fanuc, "a comment"),
        (named(".ngc") && !sign(Signs::MACRO_B), Dialect::LinuxCnc, "the file's extension"),
        (
            haas_habits && !sign(Signs::TWO_BLOCK_CYCLE) && !fanuc_codes,
            Dialect::Haas,
            "its number, dwells or one-block cycles",
        ),
        (sign(Signs::MACRO_B | Signs::DWELL_IN_MS_OR_X) || fanuc_codes, Dialect::Fanuc, "its macros, dwells or codes"),
        (
            says("MACH3") || says("NEWFANGLED") || says("GRBL"),
            if says("GRBL") { Dialect::Grbl } else { Dialect::Mach3 },
            "a comment",
        ),
        (!mill && iso_lathe, Dialect::Iso, "G70 or G71 for units"),
        (!mill, Dialect::Fanuc, "its turning codes"),
        (numbered, Dialect::Fanuc, "its program number"),
        (sign(Signs::ISO_UNITS) && !tally.any_g(&[20.0, 21.0, 91.1]), Dialect::Iso, "G70 or G71 for units"),
        (
            named(".tap") || sign(Signs::ISO_UNITS) || tally.any_g(&[50.0, 91.1]),
            Dialect::Mach3,
            "its extension or safety line",
        ),
        (tally.any_m(&[98, 99]) || tally.any_g(&[16.0, 51.0, 68.0]), Dialect::Fanuc, "its calls or transformations"),
        (
            tally.only_g(GRBL_CODES) && !sign(Signs::EXPRESSIONS) && !tally.any_m(&[6]),
            Dialect::Grbl,
            "its small set of codes",
        ),
    ];
    let found = clues.into_iter().find(|(seen, ..)| *seen);
    found.map_or((Dialect::LinuxCnc, "the lack of any other control's marks"), |(_, dialect, why)| (dialect, why))
}

fn looks_like_inch(tally: &Tally, kind: Kind) -> bool {
    // A lathe program may do all of its feeding in cycles.
    let small = quantile(&tally.lengths, 0.9).map_or(kind == Kind::Lathe, |length| length < 12.0);
    let feed = quantile(&tally.feeds, 0.5).unwrap_or(f64::INFINITY);
    let fine = tally.four_decimals * 10 > tally.pointed;
    small
        && if kind == Kind::Lathe {
            feed < 0.035 || fine
        } else {
            feed <= 30.0 && tally.pointed > 4 || fine && feed <= 200.0
        }
}
