//! The highest feed that one contact allows at a given speed. Each limit is a power law in the feed, so each has a
//! closed form.

use crate::config::{Job, Limit, ToolType};
use crate::physics::Cutting;
use crate::stock::{Contact, Touch};
use serde::Serialize;

/// What keeps a move from going faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Binding {
    Power,
    Torque,
    Force,
    Deflection,
    Chip,
    Plunge,
    FeedRange,
    Finish,
    ToolLife,
    /// A faster feed would cost more in wear than it saves in time.
    Wear,
    AxisFeed,
    /// With no machine stated, nothing goes faster than the program already does.
    ProgramsOwn,
    AirFeed,
    NearStock,
    /// What looks like air on a guessed stock may be material.
    GuessedStock,
    LeftAlone,
    Rpm,
    SpeedRange,
}

impl Binding {
    /// Its name, and the setting that moves it.
    pub(crate) fn words(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Power => ("power", Some("machine.power")),
            Self::Torque => ("torque", Some("machine.torque")),
            Self::Force => ("force", Some("tool.max_force")),
            Self::Deflection => ("deflection", Some("tool.max_deflection")),
            Self::Chip => ("chip", Some("tool.max_chip")),
            Self::Plunge => ("plunge", Some("tool.plunge")),
            Self::FeedRange => ("feed range", Some("tool.feed_range")),
            Self::Finish => ("finish", Some("optimize.max_ra")),
            Self::ToolLife => ("tool life", Some("optimize.min_tool_life")),
            Self::Wear => ("cost of wear", None),
            Self::AxisFeed => ("axis feed", Some("machine.max_feed")),
            Self::ProgramsOwn => ("program's highest", Some("machine.base")),
            Self::AirFeed => ("air feed", Some("optimize.air_feed")),
            Self::NearStock => ("near stock", None),
            Self::GuessedStock => ("guessed stock", Some("stock")),
            Self::LeftAlone => ("left alone", None),
            Self::Rpm => ("rpm", Some("machine.max_rpm")),
            Self::SpeedRange => ("speed range", Some("tool.speed_range")),
        }
    }
}

/// The least of several limits on a feed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cap {
    pub(super) value: f64,
    pub(super) binding: Binding,
    /// The least of the limits of other kinds, and the least of those that the user stated.
    pub(super) next: f64,
    pub(super) stated: f64,
}

impl Cap {
    pub(super) const NONE: Self =
        Self { value: f64::INFINITY, binding: Binding::LeftAlone, next: f64::INFINITY, stated: f64::INFINITY };

    #[inline]
    pub(super) fn lower(&mut self, value: f64, binding: Binding, stated: bool) {
        self.merge(Self { value, binding, next: f64::INFINITY, stated: if stated { value } else { f64::INFINITY } });
    }

    #[inline]
    pub(super) fn merge(&mut self, other: Self) {
        // The guard near the stock repeats the tool's own limits, so a tie is theirs.
        let takes_tie = self.binding == Binding::NearStock && other.value == self.value;
        let (low, high) = if other.value < self.value || takes_tie { (other, *self) } else { (*self, other) };
        let rival = if high.binding == low.binding { high.next } else { high.value };
        *self = Self { next: low.next.min(rival), stated: low.stated.min(high.stated), ..low };
    }

    pub(super) fn at_least(self, floor: f64) -> Self {
        Self { value: self.value.max(floor), ..self }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, next: self.next * factor, stated: self.stated * factor, ..self }
    }
}

/// The loads that a tool is known to bear.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Proven {
    pub(super) chip_mm: f64,
    pub(super) force_n: f64,
    pub(super) torque_nm: f64,
}

/// One tool's limits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits<'a> {
    pub(super) job: &'a Job,
    pub(super) cutting: Cutting<'a>,
    /// In place of the rules of thumb.
    pub(super) proven: Option<Proven>,
    compliance_mm_n: f64,
}

/// How a contact is being cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conditions {
    pub(super) rpm: f64,
    /// The sine of the angle of descent.
    pub(super) descent: f64,
    /// `None` for a cut that is not in a program.
    pub(super) programmed_per_rev_mm: Option<f64>,
    /// With the speed fixed, the default least life is not worth crawling for.
    pub(super) speed_is_free: bool,
}

impl<'a> Limits<'a> {
    pub(super) fn new(job: &'a Job, cutting: Cutting<'a>, proven: Option<Proven>) -> Self {
        Self { job, cutting, proven, compliance_mm_n: cutting.compliance_mm_n().unwrap_or(0.0) }
    }

    /// The least feed per revolution worth running a contact at. Upper limits come first.
    pub(super) fn least_per_rev_mm(&self, contact: &Contact) -> f64 {
        let (tool, advice) = (self.cutting.tool, &self.cutting.tool.advice);
        let by_chip = advice.min_chip_mm.value * self.cutting.teeth() / f64::from(contact.chip).max(0.2);
        (advice.feed_mm[0].value * tool.feed_teeth()).max(by_chip)
    }

    /// The feed per revolution that cannot overload the edge however the tool meets material.
    pub(super) fn safe_per_rev_mm(&self, descent: f64) -> f64 {
        let advice = &self.cutting.tool.advice;
        let chip_mm = self.proven.map_or(advice.max_chip_mm.value, |proven| proven.chip_mm);
        let range = if self.proven.is_some() {
            2.5 * chip_mm * self.cutting.teeth()
        } else {
            advice.feed_mm[1].value * self.cutting.tool.feed_teeth()
        };
        let plunging = chip_mm / self.cutting.tool.point_thinning() * self.cutting.teeth() * self.plunge_share(descent);
        if descent > 0.1 { range.min(plunging) } else { range }
    }

    /// A ramp is a plunge in part, and wholly from 30° on.
    fn plunge_share(&self, descent: f64) -> f64 {
        let tool = self.cutting.tool;
        if tool.kind.is_mill() { 1.0 - (1.0 - tool.advice.plunge_share) * (2.0 * descent).min(1.0) } else { 1.0 }
    }

    /// The limit that the finish sets, if the contact leaves a surface.
    pub(super) fn finish(&self, contact: &Contact, conditions: &Conditions, cap: &mut Cap) {
        let tool = self.cutting.tool;
        let as_programmed = conditions.programmed_per_rev_mm.unwrap_or(f64::INFINITY);
        match (self.cutting.finish(contact), self.job.max_ra_um(tool)) {
            (Some(finish), Some(ra_um)) if finish.feed_for(ra_um) > 0.0 => {
                cap.lower(finish.feed_for(ra_um), Binding::Finish, true)
            }
            (Some(_), _) => cap.lower(as_programmed, Binding::Finish, true),
            // A reamed hole's size and finish follow its feed in a way that no model here gives.
            (None, _) if tool.kind == ToolType::Reamer => cap.lower(as_programmed, Binding::Finish, true),
            (None, _) => {}
        }
    }

    /// The highest feed per revolution for a contact that cuts.
    #[inline]
    pub(super) fn cap(&self, contact: &Contact, conditions: &Conditions) -> Cap {
        let (cutting, machine, advice) = (&self.cutting, &self.job.machine, &self.cutting.tool.advice);
        let (teeth, rpm) = (cutting.teeth(), conditions.rpm);
        let unit = cutting.loads(contact, teeth, rpm);
        // Loads as multiples of those at 1 mm per tooth; they share one exponent, so one root serves them all.
        let mut loads = Cap::NONE;
        let mut cap = Cap::NONE;
        let counts = |limit: Limit| limit.stated || self.proven.is_none();
        if self.job.material.is_some() {
            let usable = 1.0 - self.job.goal.margin;
            let by_load = [
                (Binding::Power, Limit { value: machine.power_kw_at(rpm) * usable, ..machine.power_kw }, unit.power_kw),
                (
                    Binding::Torque,
                    Limit { value: machine.torque_nm.value * usable, ..machine.torque_nm },
                    unit.torque_nm,
                ),
                (
                    Binding::Force,
                    Limit { value: advice.max_force_n.value * usable, ..advice.max_force_n },
                    unit.force_n,
                ),
                (Binding::Deflection, advice.max_deflection_mm, unit.force_n * self.compliance_mm_n),
            ];
            by_load
                .into_iter()
                .filter(|(_, limit, _)| counts(*limit))
                .for_each(|(binding, limit, load)| loads.lower(limit.value / load, binding, limit.stated));
        }
        if counts(advice.max_chip_mm) {
            let chip = advice.max_chip_mm.value * teeth / unit.chip_mm;
            cap.lower(chip, Binding::Chip, advice.max_chip_mm.stated);
            if contact.touch.contains(Touch::CENTER) {
                cap.lower(chip * self.plunge_share(conditions.descent), Binding::Plunge, false);
            }
        }
        if counts(advice.feed_mm[1]) {
            cap.lower(
                advice.feed_mm[1].value * cutting.tool.feed_teeth(),
                Binding::FeedRange,
                advice.feed_mm[1].stated,
            );
        }
        let root = |ratio: f64| if ratio.is_finite() { teeth * ratio.powf(1.0 / cutting.exponent) } else { ratio };
        let value = root(loads.value);
        if value < cap.next || loads.stated.is_finite() {
            cap.merge(Cap {
                value,
                binding: loads.binding,
                next: f64::INFINITY,
                stated: if loads.stated == loads.value { value } else { root(loads.stated) },
            });
        }
        if let Some(proven) = self.proven {
            let mut learned = Cap::NONE;
            learned.lower(proven.chip_mm * teeth / unit.chip_mm, Binding::Chip, false);
            learned.lower(
                root((proven.force_n / unit.force_n).min(proven.torque_nm / unit.torque_nm)),
                Binding::Force,
                false,
            );
            learned.lower(
                if contact.touch.contains(Touch::CENTER) { 0.0 } else { self.safe_per_rev_mm(0.0) },
                Binding::FeedRange,
                false,
            );
            // Whatever the program does already is proven too.
            cap.lower(learned.value.max(conditions.programmed_per_rev_mm.unwrap_or(0.0)), learned.binding, false);
        }
        self.finish(contact, conditions, &mut cap);
        self.life(contact, conditions, &mut cap);
        cap
    }

    #[inline]
    fn life(&self, contact: &Contact, conditions: &Conditions, cap: &mut Cap) {
        let least = self.job.goal.min_tool_life_min;
        let applies = least.value > 0.0 && cap.value.is_finite() && (least.stated || conditions.speed_is_free);
        let Some(taylor) =
            self.cutting.tool.advice.taylor.filter(|taylor| applies && taylor.feed > 0.0 && self.proven.is_none())
        else {
            return;
        };
        let shortfall = self.cutting.wear_per_minute(contact, cap.value, conditions.rpm).unwrap_or(0.0) * least.value;
        if shortfall > 1.0 {
            let feed = cap.value / shortfall.powf(taylor.n / taylor.feed);
            cap.lower(feed.max(self.least_per_rev_mm(contact).min(cap.value)), Binding::ToolLife, least.stated);
        }
    }

    /// The highest cutting speed for a contact, whatever its feed.
    pub(super) fn top_speed_m_min(&self, contact: &Contact) -> (Limit, Binding) {
        let (advice, least) = (&self.cutting.tool.advice, self.job.goal.min_tool_life_min);
        let by_life = advice.taylor.filter(|_| least.value > 0.0).and_then(|taylor| {
            let rpm = 1000.0;
            let wear = self.cutting.wear_per_minute(contact, self.least_per_rev_mm(contact).max(1e-4), rpm)?;
            Some(crate::physics::speed_m_min(f64::from(contact.radius_mm), rpm) / (wear * least.value).powf(taylor.n))
        });
        match by_life.filter(|&speed| speed < advice.speed_m_min[1].value) {
            Some(value) => (Limit { value, stated: least.stated }, Binding::ToolLife),
            None => (advice.speed_m_min[1], Binding::SpeedRange),
        }
    }

    /// Wear goes with this power of the feed. Above 1, a faster feed wears more for the same path.
    pub(super) fn wear_power(&self) -> f64 {
        self.cutting.tool.advice.taylor.map_or(0.0, |taylor| taylor.feed / taylor.n)
    }
}

/// What a set of cuts costs at one feed, in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Expense {
    pub(super) time_s: f64,
    pub(super) wear_s: f64,
}

impl Expense {
    /// The share of the feed at which the sum is least, up to 1, and the sum there.
    pub(super) fn cheapest(self, wear_power: f64, least_share: f64) -> (f64, f64) {
        let pays = wear_power > 1.0 && self.wear_s > 0.0;
        let share = if pays {
            (self.time_s / ((wear_power - 1.0) * self.wear_s)).powf(1.0 / wear_power).max(least_share).min(1.0)
        } else {
            1.0
        };
        (
            share,
            if share == 1.0 {
                self.time_s + self.wear_s
            } else {
                self.time_s / share + self.wear_s * share.powf(wear_power - 1.0)
            },
        )
    }
}
