//! Choosing a file, in a dialog or by dropping it on the window.

use super::theme::icon;
use crate::{
    files::{
        current::{self, Intent, OpenScene, Purpose, RecentFiles},
        mounts, saving,
    },
    host::egui_events::EditorInput,
    notices::{Severity, notify},
    view::rig::Rig,
};
use bevy::prelude::{Resource, Vec3, World};
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog, Filter};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub enum Errand {
    Open,
    Import,
    /// With what to do once the scene is saved.
    SaveAs(Option<Intent>),
    SaveSelection,
}

#[derive(Resource)]
pub struct OpenDialog {
    dialog: FileDialog,
    errand: Errand,
}

pub fn can_open(path: &Path) -> bool {
    mounts::is_model(path)
        || path.extension().is_some_and(|extension| {
            ["ron", "scn"]
                .iter()
                .any(|each| extension.eq_ignore_ascii_case(each))
        })
}

/// Where the present scene's files are likely to be.
pub fn working_folder(world: &World) -> PathBuf {
    let scene = world.resource::<OpenScene>();
    let beside = |path: &PathBuf| path.parent().map(Path::to_owned);
    (scene.path.as_ref().and_then(beside))
        .or_else(|| {
            scene
                .asset_folder
                .clone()
                .filter(|folder| crate::platform::is_folder(folder))
        })
        .or_else(|| world.resource::<RecentFiles>().0.first().and_then(beside))
        .unwrap_or_else(|| mounts::normalize(Path::new(".")))
}

pub fn ask(world: &mut World, errand: Errand) {
    const OPENABLE: &str = "Scenes and models";
    let name = match (&errand, &world.resource::<OpenScene>().path) {
        (Errand::SaveSelection, _) => "selection".into(),
        (_, Some(path)) => current::file_name(path),
        (_, None) => "scene".into(),
    };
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
        .default_file_name(&saving::with_scene_extension(Path::new(&name)).to_string_lossy());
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
    let scene_path = saving::with_scene_extension(&path);
    match open.errand {
        Errand::Open => current::request(world, Intent::Open(path)),
        Errand::Import => import(world, &path),
        // The dialog has asked about overwriting the name as it was typed, not this one.
        _ if scene_path != path && crate::platform::is_file(&scene_path) => {
            let name = current::file_name(&scene_path);
            notify(
                world,
                Severity::Warning,
                format!(
                    "Nothing was saved: {name} exists. Choose it by its full name to replace it."
                ),
            );
            ask(world, open.errand);
        }
        Errand::SaveSelection => current::save_selection(world, &scene_path),
        Errand::SaveAs(next) => {
            if current::save(world, &scene_path)
                && let Some(intent) = next
            {
                current::proceed(world, intent);
            }
        }
    }
}

/// A model goes where the view is looking.
pub fn import(world: &mut World, path: &Path) {
    let rig = world.resource::<Rig>();
    let at = if rig.is_flat() {
        Vec3::ZERO
    } else {
        (rig.pose().focus * 100.0).round() / 100.0
    };
    current::load(world, path, Purpose::Import(at));
}

/// A dropped scene is opened, and a dropped model joins the present scene.
pub fn take_dropped_file(world: &mut World) {
    let scene = world.resource::<OpenScene>();
    if scene.loading().is_some()
        || scene.question.is_some()
        || world.resource::<EditorInput>().dropped_files.is_empty()
    {
        return;
    }
    let path = world.resource_mut::<EditorInput>().dropped_files.remove(0);
    if mounts::is_model(&path) {
        import(world, &path);
    } else if can_open(&path) {
        current::request(world, Intent::Open(path));
    } else {
        notify(
            world,
            Severity::Warning,
            format!(
                "{} is not a .scn.ron, .gltf or .glb file.",
                current::file_name(&path)
            ),
        );
    }
}
