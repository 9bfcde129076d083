//! Each command is defined once. Menus, toolbar, palette, help and keys all read this list.

use super::command::EditorCommand;
use bevy::prelude::*;
use std::mem;

#[derive(Resource, Default)]
pub struct CommandList(Vec<EditorCommand>);

impl CommandList {
    /// Replaces any command with the same id.
    pub fn add(&mut self, command: EditorCommand) {
        self.0.retain(|other| other.id() != command.id());
        self.0.push(command);
    }

    /// Puts these before the game's own, which replace any that have the same id.
    pub fn add_built_in(&mut self, commands: impl IntoIterator<Item = EditorCommand>) {
        let from_game = mem::take(&mut self.0);
        for command in commands.into_iter().chain(from_game) {
            self.add(command);
        }
    }

    pub fn retain(&mut self, keep: impl FnMut(&EditorCommand) -> bool) {
        self.0.retain(keep);
    }

    pub fn get(&self, id: &str) -> Option<&EditorCommand> {
        self.0.iter().find(|command| command.id() == id)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &EditorCommand> {
        self.0.iter()
    }
}

#[derive(Resource, Default)]
pub struct CommandQueue(pub Vec<String>);

pub fn queue(world: &mut World, id: &str) {
    world.resource_mut::<CommandQueue>().0.push(id.into());
}

/// The key table of the manual, in Markdown.
#[cfg(feature = "internals")]
pub fn key_table(world: &World) -> String {
    let bound = world
        .resource::<CommandList>()
        .iter()
        .filter(|command| !command.default_keys().is_empty());
    let rows = bound.map(|command| {
        let keys: Vec<_> = command
            .default_keys()
            .iter()
            .map(ToString::to_string)
            .collect();
        format!(
            "| {} | {} | `{}` |\n",
            keys.join(", "),
            command.full_label(),
            command.id()
        )
    });
    format!(
        "| Keys | Command | Id |\n|---|---|---|\n{}",
        rows.collect::<String>()
    )
}
