//! Numbers that carry their unit: `"1/2 in"`, `"30 hp"`.

use crate::error::{Error, Result};

/// What a number measures, named for the unit that a bare number has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Plain,
    Mm,
    /// A feed per tooth or per revolution.
    MmPerRev,
    Um,
    MmPerMin,
    MPerMin,
    MmPerS2,
    Rpm,
    RpmPerS,
    Kw,
    Nm,
    Newton,
    NPerMm2,
    Seconds,
    Minutes,
    Degrees,
    Share,
    GPerCm3,
}

impl Unit {
    /// Spellings with their size. The first is the unit of a bare number.
    fn spellings(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Plain => &[("", 1.0)],
            Self::Mm => &[
                ("mm", 1.0),
                ("cm", 10.0),
                ("m", 1e3),
                ("um", 1e-3),
                ("in", 25.4),
                ("inch", 25.4),
                ("inches", 25.4),
                ("\"", 25.4),
                ("ft", 304.8),
                ("thou", 0.0254),
            ],
            Self::MmPerRev => &[
                ("mm", 1.0),
                ("mm/rev", 1.0),
                ("mm/tooth", 1.0),
                ("um", 1e-3),
                ("in", 25.4),
                ("inch", 25.4),
                ("\"", 25.4),
                ("ipr", 25.4),
                ("ipt", 25.4),
                ("in/rev", 25.4),
                ("in/tooth", 25.4),
                ("thou", 0.0254),
            ],
            Self::Um => &[("um", 1.0), ("mm", 1e3), ("uin", 0.0254), ("microinch", 0.0254)],
            Self::MmPerMin => &[
                ("mm/min", 1.0),
                ("m/min", 1e3),
                ("mm/s", 60.0),
                ("ipm", 25.4),
                ("in/min", 25.4),
                ("in/s", 1524.0),
                ("deg/min", 1.0),
                ("deg/s", 60.0),
                ("rpm", 360.0),
            ],
            Self::MPerMin => &[("m/min", 1.0), ("m/s", 60.0), ("sfm", 0.3048), ("ft/min", 0.3048), ("fpm", 0.3048)],
            Self::MmPerS2 => &[("mm/s2", 1.0), ("m/s2", 1e3), ("in/s2", 25.4), ("g", 9806.65), ("deg/s2", 1.0)],
            Self::Rpm => &[("rpm", 1.0), ("1/min", 1.0)],
            Self::RpmPerS => &[("rpm/s", 1.0)],
            Self::Kw => &[("kW", 1.0), ("W", 1e-3), ("hp", 0.745_699_872)],
            Self::Nm => &[
                ("Nm", 1.0),
                ("lbfft", 1.355_818),
                ("lbft", 1.355_818),
                ("ftlb", 1.355_818),
                ("ftlbf", 1.355_818),
                ("lbfin", 0.112_985),
                ("inlb", 0.112_985),
            ],
            Self::Newton => &[("N", 1.0), ("kN", 1e3), ("lbf", 4.448_222), ("lb", 4.448_222), ("kgf", 9.806_65)],
            Self::NPerMm2 => &[("N/mm2", 1.0), ("MPa", 1.0), ("ksi", 6.894_757), ("psi", 0.006_894_757)],
            Self::Seconds => &[("s", 1.0), ("sec", 1.0), ("ms", 1e-3), ("min", 60.0), ("h", 3600.0)],
            Self::Minutes => &[("min", 1.0), ("s", 1.0 / 60.0), ("h", 60.0)],
            Self::Degrees => &[("deg", 1.0), ("°", 1.0), ("degrees", 1.0)],
            Self::Share => &[("", 1.0), ("%", 0.01)],
            Self::GPerCm3 => &[("g/cm3", 1.0), ("kg/m3", 1e-3), ("lb/in3", 27.6799)],
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        self.spellings()[0].0
    }

    /// Reads a number and an optional unit into this unit.
    pub(crate) fn parse(self, text: &str) -> Result<f64> {
        let text = text.trim();
        let split = text.find(|c: char| !(c.is_ascii_digit() || "+-./ ,\u{a0}".contains(c))).unwrap_or(text.len());
        let (number, unit) = text.split_at(split);
        if number.contains(',') {
            return Err(Error::new(format!("`{text}` has a comma in its number"))
                .help("write a decimal point, and no thousands separator"));
        }
        let value = fraction(number).ok_or_else(|| Error::new(format!("`{text}` does not start with a number")))?;
        let unit = unit.to_lowercase().replace([' ', '·', '-', '*', '^', '.'], "").replace(['µ', 'μ'], "u");
        let unit = unit.replace('²', "2").replace('³', "3").replace(['″', '”'], "\"");
        let known = self.spellings();
        match known.iter().find(|(name, _)| name.eq_ignore_ascii_case(&unit)) {
            Some((_, size)) => Ok(value * size),
            None if unit.is_empty() => Ok(value),
            None => {
                let names: Vec<&str> = known.iter().map(|&(name, _)| name).filter(|name| !name.is_empty()).collect();
                let help =
                    if names.is_empty() { "write a bare number".into() } else { format!("use {}", names.join(", ")) };
                Err(Error::new(format!("`{text}` is not in a unit that fits here")).help(help))
            }
        }
    }
}

/// `0.5`, `1/2`, `1 1/2` or `1-1/2`.
pub(crate) fn fraction(text: &str) -> Option<f64> {
    let text = text.trim();
    let Some((top, bottom)) = text.split_once('/') else { return text.parse().ok().filter(|v: &f64| v.is_finite()) };
    let (sign, top) = top.trim().strip_prefix('-').map_or((1.0, top.trim()), |rest| (-1.0, rest));
    let (whole, top) = top.split_once([' ', '-']).unwrap_or(("0", top));
    let [whole, top, bottom] = [whole, top, bottom].map(|part| part.trim().parse::<f64>().ok());
    Some(sign * (whole? + top? / bottom?)).filter(|value| value.is_finite())
}
