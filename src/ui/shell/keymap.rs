//! Which keys run which command.

use super::{command::EditorCommand, shortcut::Shortcut};
use bevy::prelude::Resource;
use std::collections::BTreeMap;

/// Keys that differ from the commands' own, by command id.
#[derive(Resource, Default)]
pub struct Keymap {
    pub from_game: BTreeMap<String, Vec<Shortcut>>,
    /// These win over the game's.
    pub from_user: BTreeMap<String, Vec<Shortcut>>,
}

impl Keymap {
    pub fn keys<'a>(&'a self, command: &'a EditorCommand) -> &'a [Shortcut] {
        let rebound = self
            .from_user
            .get(command.id())
            .or_else(|| self.from_game.get(command.id()));
        rebound.map_or(command.default_keys(), Vec::as_slice)
    }

    /// The command's first shortcut, or nothing.
    pub fn hint(&self, command: &EditorCommand) -> String {
        self.keys(command)
            .first()
            .map(Shortcut::to_string)
            .unwrap_or_default()
    }
}
