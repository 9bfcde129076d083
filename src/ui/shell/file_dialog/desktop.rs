//! The file dialog, drawn with egui.

use super::{Errand, can_open, carry_out, suggested_name, working_folder};
use crate::{
    files::{current, saving},
    notices::{Severity, notify},
    platform,
    ui::kit::theme::icon,
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog, Filter};

#[derive(Resource)]
struct OpenDialog {
    dialog: FileDialog,
    errand: Errand,
}

pub fn is_open(world: &World) -> bool {
    world.contains_resource::<OpenDialog>()
}

pub fn ask(world: &mut World, errand: Errand) {
    const OPENABLE: &str = "Scenes and models";
    let mut dialog = FileDialog::new()
        .title(match errand {
            Errand::Open => "Open",
            Errand::Import => "Import",
            Errand::SaveAs(_) => "Save as",
            Errand::SaveSelection => "Save the selection",
        })
        .initial_directory(working_folder(world))
        .anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO)
        .default_size([720.0, 420.0])
        .default_file_icon(icon::FILE)
        .default_folder_icon(icon::FOLDER)
        .default_file_name(&suggested_name(world, &errand).to_string_lossy());
    if matches!(errand, Errand::Open | Errand::Import) {
        dialog = dialog
            .add_file_filter(OPENABLE, Filter::new(can_open))
            .default_file_filter(OPENABLE);
        dialog.pick_file();
    } else {
        dialog.save_file();
    }
    world.insert_resource(OpenDialog { dialog, errand });
}

pub fn show(context: &egui::Context, world: &mut World) {
    let Some(mut open) = world.remove_resource::<OpenDialog>() else {
        return;
    };
    open.dialog.update(context);
    let Some(path) = open.dialog.take_picked() else {
        if *open.dialog.state() == DialogState::Open {
            world.insert_resource(open);
        }
        return;
    };
    if matches!(open.errand, Errand::Open | Errand::Import) {
        return carry_out(world, open.errand, path);
    }
    let scene_path = saving::with_scene_extension(&path);
    // The dialog has asked about overwriting the name as it was typed, not this one.
    if scene_path != path && platform::is_file(&scene_path) {
        let name = current::file_name(&scene_path);
        notify(
            world,
            Severity::Warning,
            format!("Nothing was saved: {name} exists. Choose it by its full name to replace it."),
        );
        return ask(world, open.errand);
    }
    carry_out(world, open.errand, scene_path);
}
