//! Figures in the units that a shop reads.

use crate::text::{decimal, figure};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub(crate) inch: bool,
}

/// A unit's name, and its size in the metric unit that results come in.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Scale {
    pub(crate) name: &'static str,
    pub(crate) size: f64,
}

impl Scale {
    /// The bare figure, or a dash for what is unknown.
    pub(crate) fn cell(self, value: impl Into<Option<f64>>) -> String {
        value.into().map_or_else(|| "-".to_owned(), |value| figure(value / self.size))
    }

    pub(crate) fn text(self, value: impl Into<Option<f64>>) -> String {
        value.into().map_or_else(|| "unknown".to_owned(), |value| format!("{} {}", self.cell(value), self.name))
    }

    pub(crate) fn title(self, what: &str) -> String {
        format!("{what} {}", self.name)
    }
}

impl Units {
    fn pick(self, metric: (&'static str, f64), inch: (&'static str, f64)) -> Scale {
        let (name, size) = if self.inch { inch } else { metric };
        Scale { name, size }
    }

    pub(crate) fn length(self) -> Scale {
        self.pick(("mm", 1.0), ("in", 25.4))
    }

    pub(crate) fn feed(self) -> Scale {
        self.pick(("mm/min", 1.0), ("in/min", 25.4))
    }

    pub(crate) fn speed(self) -> Scale {
        self.pick(("m/min", 1.0), ("sfm", 0.3048))
    }

    pub(crate) fn volume(self) -> Scale {
        self.pick(("cm³", 1000.0), ("in³", 16_387.064))
    }

    pub(crate) fn force(self) -> Scale {
        self.pick(("N", 1.0), ("lbf", 4.448_222))
    }

    pub(crate) fn torque(self) -> Scale {
        self.pick(("N·m", 1.0), ("lbf·ft", 1.355_818))
    }

    pub(crate) fn power(self) -> Scale {
        self.pick(("kW", 1.0), ("hp", 0.745_699_872))
    }

    pub(crate) fn roughness(self) -> Scale {
        self.pick(("µm", 1.0), ("µin", 0.0254))
    }

    /// To the precision that programs are written in.
    pub(crate) fn coordinate(self, mm: f64) -> String {
        decimal(mm / self.length().size, if self.inch { 4 } else { 3 })
    }
}

pub(super) fn money(amount: impl Into<Option<f64>>) -> String {
    amount.into().map_or_else(|| "-".to_owned(), |amount| format!("{amount:.2}"))
}

/// Parts per edge, which beyond ten thousand no estimate can tell.
pub(super) fn parts_per_edge(life_used: Option<f64>) -> String {
    match life_used {
        Some(life) if life > 1e-4 => figure(1.0 / life),
        Some(life) if life > 0.0 => ">10,000".to_owned(),
        _ => "-".to_owned(),
    }
}
