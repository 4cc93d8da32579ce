//! Fits constants to a shop's own measurements. Each fit gives TOML, with its scatter in comments.

mod force;
mod life;
mod sheet;
mod solve;
mod time;

pub(crate) use force::fit_force;
pub(crate) use life::fit_life;
pub(crate) use time::fit_time;

/// The root mean square of errors in the logarithm, as a percentage, given how many constants were fitted.
fn scatter_line(errors: &[f64], fitted: usize) -> String {
    match errors.len().saturating_sub(fitted) {
        0 => format!("# {} measurements fit exactly, so the scatter is unknown.\n", errors.len()),
        spare => {
            let deviation = (errors.iter().map(|error| error * error).sum::<f64>() / spare as f64).sqrt();
            format!("# Fitted to {} measurements, with a scatter of {:.1} %.\n", errors.len(), 100.0 * deviation)
        }
    }
}
