//! Keeping a file formatted that was, and its line endings as they were.

use super::{error::ReflectError, progress::Watcher};
use crate::platform::process;
use std::path::Path;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How a file was saved, for tools that know only plain lines.
#[derive(Clone, Copy)]
pub struct Saved {
    has_mark: bool,
    has_crlf: bool,
}

impl Saved {
    pub fn of(text: &str) -> Self {
        Self {
            has_mark: text.starts_with(BYTE_ORDER_MARK),
            has_crlf: text.contains("\r\n"),
        }
    }

    pub fn plain(text: &str) -> String {
        text.trim_start_matches(BYTE_ORDER_MARK)
            .replace("\r\n", "\n")
    }

    pub fn restore(self, plain: &str) -> String {
        let mark = if self.has_mark { BYTE_ORDER_MARK } else { "" };
        let ending = if self.has_crlf { "\r\n" } else { "\n" };
        format!("{mark}{}", plain.replace('\n', ending))
    }
}

/// `after` as rustfmt would have it, if it would leave `before` alone. Without rustfmt, as it is.
pub fn keep_formatted(
    path: &Path,
    edition: &str,
    before: &str,
    after: String,
    watcher: Watcher,
) -> Result<String, ReflectError> {
    let saved = Saved::of(before);
    let format = |text: &str| {
        // It looks for its settings from the folder that it runs in.
        let mut rustfmt = process::tool("rustfmt", path.parent().unwrap_or(path));
        match watcher.run(rustfmt.args(["--edition", edition]), &Saved::plain(text)) {
            Ok(ended) if ended.is_success && !ended.output.is_empty() => {
                Ok(Some(saved.restore(&Saved::plain(&ended.output))))
            }
            Err(ReflectError::Cancelled) => Err(ReflectError::Cancelled),
            _ => Ok(None),
        }
    };
    match format(before)?.is_some_and(|formatted| formatted == before) {
        true => Ok(format(&after)?.unwrap_or(after)),
        false => Ok(after),
    }
}
