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

/// Such as "60 fps · 16.7 ms", for a frame of so many seconds. However slow, it is never "0 fps".
pub fn frame_rate(seconds: f32) -> String {
    let rate = 1.0 / seconds;
    match seconds {
        ..0.1 => format!("{rate:.0} fps · {:.1} ms", seconds * 1000.0),
        ..1.0 => format!("{rate:.1} fps · {:.0} ms", seconds * 1000.0),
        _ => format!("{seconds:.1} s a frame"),
    }
}
