//! Choosing files in a page: the browser's own picker opens them, and saving downloads.

use super::{Errand, can_open, carry_out, suggested_name};
use crate::{files::mounts, host::egui_events::EditorInput, platform, scene::kind::FileKind};
use bevy::prelude::{Resource, World};
use bevy_egui::egui;

/// What the picker was last opened for. A page is not told when it is cancelled.
#[derive(Resource)]
struct Picking(Errand);

/// The browser's picker takes the keyboard by itself.
pub fn is_open(_: &World) -> bool {
    false
}

pub fn ask(world: &mut World, errand: Errand) {
    if matches!(errand, Errand::Open | Errand::Import) {
        world.insert_resource(Picking(errand));
        return platform::pick_files();
    }
    let path = mounts::normalize(&suggested_name(world, &errand));
    carry_out(world, errand, path);
}

pub fn show(_: &egui::Context, world: &mut World) {
    // The others are what that one needs: a scene's models, or a model's textures.
    let main =
        platform::arrivals()
            .into_iter()
            .min_by_key(|file| match mounts::kind_of(&file.path) {
                Ok(FileKind::Scene) => 0,
                Ok(FileKind::Model) => 1,
                _ => 2 + usize::from(!can_open(&file.path)),
            });
    let Some(file) = main else { return };
    match world.remove_resource().filter(|_| !file.is_dropped) {
        Some(Picking(errand)) => carry_out(world, errand, file.path),
        None => world
            .resource_mut::<EditorInput>()
            .dropped_files
            .push(file.path),
    }
}
