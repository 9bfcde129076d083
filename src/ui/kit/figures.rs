//! Writing numbers for people to read.

/// As few characters as tell the value well enough, so that three fit in a row.
pub fn short_number(value: f64) -> String {
    let size = value.abs();
    if value.is_finite() && size != 0.0 && !(1e-4..1e9).contains(&size) {
        return if size < 1e-6 && size > 1e-9 {
            "0".into()
        } else {
            format!("{value:.1e}")
        };
    }
    let decimals = if size < 0.01 {
        4
    } else {
        3_usize.saturating_sub(size.log10() as usize)
    };
    let text = format!("{value:.decimals$}");
    let text = if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        &text
    };
    if text == "-0" {
        "0".into()
    } else {
        text.into()
    }
}
