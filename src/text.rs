//! Reading text files however an editor has saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// UTF-8 or UTF-16, with or without a byte order mark. Anything else is taken as Windows-1252,
/// in which every byte means something.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding: &'static Encoding = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte order mark overrules the guess.
    encoding.decode(bytes).0
}
