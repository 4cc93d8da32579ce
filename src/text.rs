//! Numbers as people read them.

/// With at most so many decimals, and no trailing zeros.
pub(crate) fn decimal(value: f64, places: usize) -> String {
    let text = format!("{value:.places$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".to_owned() } else { text.to_owned() }
}

/// Three significant digits, or the whole number with thousands marked.
pub(crate) fn figure(value: f64) -> String {
    if !value.is_finite() || value.abs() < 999.5 {
        return significant(value, 3);
    }
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

pub(crate) fn significant(value: f64, digits: u8) -> String {
    decimal(value, (f64::from(digits) - 1.0 - value.abs().log10().floor()).clamp(0.0, 7.0) as usize)
}

/// `4.2 s`, `3:07` or `1:02:03`.
pub(crate) fn duration(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match whole {
        ..60 => format!("{seconds:.1} s"),
        60..3600 => format!("{}:{:02}", whole / 60, whole % 60),
        _ => format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60),
    }
}

/// `1 error`, `2 errors`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", figure(number as f64), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_at_a_glance() {
        assert_eq!(
            [18.24, 2400.0, 0.03456, -1234567.0, 0.0].map(figure),
            ["18.2", "2,400", "0.0346", "-1,234,567", "0"]
        );
        assert_eq!([4.24, 187.0, 3723.0].map(duration), ["4.2 s", "3:07", "1:02:03"]);
    }
}
