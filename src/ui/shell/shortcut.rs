//! A key with its modifiers, and how that is spelled.

use crate::host::egui_events::portable_shortcut;
use bevy::prelude::KeyCode;
use bevy_egui::{
    egui::{Key, KeyboardShortcut, Modifiers},
    helpers::bevy_to_egui_physical_key,
};
use std::fmt;

/// A key with the modifiers that go with it.
///
/// ```
/// # use bevy::prelude::KeyCode;
/// # use bevy_vantage::Shortcut;
/// let redo = Shortcut::new(KeyCode::KeyZ).ctrl().shift();
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcut {
    /// `None` for a key that the interface cannot tell, such as a modifier alone.
    key: Option<Key>,
    modifiers: Modifiers,
}

impl Shortcut {
    /// The key alone. A letter means the key labelled with it, on any keyboard layout.
    pub fn new(key: KeyCode) -> Self {
        Self {
            key: bevy_to_egui_physical_key(&key),
            modifiers: Modifiers::NONE,
        }
    }

    /// With Ctrl held, or Cmd on macOS.
    pub fn ctrl(mut self) -> Self {
        self.modifiers.command = true;
        self
    }

    /// With Shift held.
    pub fn shift(mut self) -> Self {
        self.modifiers.shift = true;
        self
    }

    /// With Alt held.
    pub fn alt(mut self) -> Self {
        self.modifiers.alt = true;
        self
    }

    pub(crate) fn pressed(key: Key, held: Modifiers) -> Self {
        Self {
            key: Some(key),
            modifiers: portable_shortcut(held, key).modifiers,
        }
    }

    pub(crate) fn to_egui(self) -> Option<KeyboardShortcut> {
        Some(KeyboardShortcut::new(self.modifiers, self.key?))
    }

    /// Reads what `Display` writes, on any system.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let mut parts = text.split('+').map(str::trim);
        let mut shortcut = Self {
            key: Some(Key::from_name(parts.next_back()?)?),
            modifiers: Modifiers::NONE,
        };
        for modifier in parts {
            shortcut = match modifier {
                "Ctrl" | "Cmd" => shortcut.ctrl(),
                "Shift" => shortcut.shift(),
                "Alt" => shortcut.alt(),
                _ => return None,
            };
        }
        Some(shortcut)
    }
}

impl fmt::Display for Shortcut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ctrl = if cfg!(target_os = "macos") {
            "Cmd+"
        } else {
            "Ctrl+"
        };
        let Modifiers {
            command,
            alt,
            shift,
            ..
        } = self.modifiers;
        for (_, name) in [(command, ctrl), (alt, "Alt+"), (shift, "Shift+")]
            .iter()
            .filter(|(is_held, _)| *is_held)
        {
            out.write_str(name)?;
        }
        out.write_str(match self.key {
            Some(Key::Escape) => "Esc",
            Some(Key::OpenBracket) => "[",
            Some(Key::CloseBracket) => "]",
            Some(key) => key.name(),
            None => "unknown key",
        })
    }
}
