//! The record of what was done to a model so that Bevy loads it.

use crate::scene::error::Warnings;

#[derive(Default)]
pub struct Repairs {
    pub warnings: Warnings,
    pub is_mended: bool,
}

impl Repairs {
    /// A change that the user should know of.
    pub fn tell(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
        self.is_mended = true;
    }

    /// Notes a change that loses nothing, if one was made.
    pub fn note(&mut self, is_changed: bool) {
        self.is_mended |= is_changed;
    }
}
