//! The results of `calc` as tables.

use super::units::{Scale, money};
use super::{Style, Table};
use crate::calc::{Calculation, Figures};
use crate::physics::merchant::Orthogonal;
use crate::text::{decimal, duration, figure};

pub(crate) fn text(calculation: &Calculation, per_tooth: bool, style: Style) -> String {
    let units = style.units(false);
    let columns = [calculation.given.as_ref(), Some(&calculation.cheapest), Some(&calculation.fastest)];
    let mut table = Table::new(["<", "Given", "Cheapest", "Fastest", "<"]);
    let mut row = |name: &str, unit: &str, cell: &dyn Fn(&Figures) -> String| {
        let cells = columns.map(|figures| figures.map_or_else(|| "-".to_owned(), cell));
        if cells.iter().any(|cell| cell != "-") {
            table.row([name.to_owned()].into_iter().chain(cells).chain([unit.to_owned()]));
        }
    };
    let plain = |name: &'static str| Scale { name, size: 1.0 };
    type Reading = fn(&Figures) -> Option<f64>;
    let measures: [(&str, Scale, Reading); 13] = [
        ("Spindle", plain("rpm"), |cut| Some(cut.rpm)),
        ("Cutting speed", units.speed(), |cut| Some(cut.speed_m_min)),
        (if per_tooth { "Feed per tooth" } else { "Feed per turn" }, units.length(), |cut| Some(cut.feed_mm)),
        ("Feed rate", units.feed(), |cut| Some(cut.feed_mm_min)),
        ("Peak chip", units.length(), |cut| Some(cut.chip_mm)),
        ("Removal per minute", units.volume(), |cut| Some(cut.removal_mm3_min)),
        ("Main force", units.force(), |cut| Some(cut.force_n)),
        ("Feed force", units.force(), |cut| cut.feed_force_n),
        ("Torque", units.torque(), |cut| Some(cut.torque_nm)),
        ("Power at the motor", units.power(), |cut| Some(cut.power_kw)),
        ("Deflection", units.length(), |cut| cut.deflection_mm),
        ("Ra", units.roughness(), |cut| cut.ra_um),
        ("Tool life", plain("min"), |cut| cut.life_min),
    ];
    for (name, scale, value) in measures {
        row(name, scale.name, &|cut| scale.cell(value(cut)));
    }
    row("Time", "", &|cut| cut.time_s.map_or_else(|| "-".to_owned(), duration));
    row("Cost", "", &|cut| money(cut.cost));
    row("Feed held by", "", &|cut| cut.feed_limit.map_or("-", |limit| limit.words().0).to_owned());
    row("Speed held by", "", &|cut| cut.speed_limit.map_or("-", |limit| limit.words().0).to_owned());
    let exceeds: Vec<String> = calculation.exceeds.iter().map(|limit| limit.words().0.to_owned()).collect();
    table.render(style) + &style.list("Beyond the machine", &exceeds) + &style.list("Assumed", &calculation.assumptions)
}

pub(crate) fn orthogonal(cut: &Orthogonal, style: Style) -> String {
    let (force, angle) = (style.units(false).force(), |degrees: f64| format!("{}°", decimal(degrees, 2)));
    let mut table = Table::new(["<", ""]);
    table.row(["Shear angle".to_owned(), angle(cut.shear_angle_deg)]);
    table.row(["Friction angle".to_owned(), angle(cut.friction_angle_deg)]);
    table.row(["Friction force".to_owned(), force.text(cut.friction_force_n)]);
    table.row(["Normal force".to_owned(), force.text(cut.normal_force_n)]);
    table.row(["Shear force".to_owned(), force.text(cut.shear_force_n)]);
    table.row(["Shear strain".to_owned(), figure(cut.shear_strain)]);
    table.row(["Shear angle of least energy".to_owned(), angle(cut.least_energy_angle_deg)]);
    table.render(style)
}
