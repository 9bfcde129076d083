//! The editor's own commands, and running those that were asked for.

mod add;
mod camera;
mod drawing;
mod edit;
pub mod file;
mod pictures;
mod screen;
mod time;
mod view;

use super::{
    panels::hierarchy,
    shell::{
        command::EditorCommand,
        command_list::{CommandList, CommandQueue},
    },
};
use crate::{
    files::current::{self, Intent, OpenScene},
    timeline::playback::Playback,
    view::rig::Rig,
};
use bevy::prelude::*;
use std::mem;

/// In the order of the palette. A drawer panel brings its own.
pub(super) fn built_in() -> impl Iterator<Item = EditorCommand> {
    [
        file::commands(),
        edit::commands(),
        view::commands(),
        screen::commands(),
        drawing::commands(),
        pictures::commands(),
        camera::commands(),
        add::commands(),
        time::commands(),
    ]
    .into_iter()
    .flatten()
}

pub fn run_queued(world: &mut World) {
    for id in mem::take(&mut world.resource_mut::<CommandQueue>().0) {
        let command = world.resource::<CommandList>().get(&id);
        if let Some(command) = command.filter(|command| command.availability(world).is_ok()) {
            match command.fills_new_scene {
                true => current::request(world, Intent::NewFor(id)),
                false => command.action.clone()(world),
            }
            world.write_message(bevy::window::RequestRedraw);
        }
    }
    let to_fill = world.resource_mut::<OpenScene>().to_fill.take();
    if let Some(command) = to_fill.and_then(|id| world.resource::<CommandList>().get(&id)) {
        command.action.clone()(world);
        world.resource_mut::<Playback>().is_paused = false;
        world.resource_mut::<Rig>().start_over();
        hierarchy::start_over(world);
    }
}
