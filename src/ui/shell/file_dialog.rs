//! Choosing a file, in a dialog or by dropping it on the window.

#[cfg_attr(target_arch = "wasm32", path = "file_dialog/browser.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "file_dialog/desktop.rs")]
mod chooser;

pub use chooser::{ask, is_open, show};

use crate::{
    files::{
        current::{self, Intent, OpenScene, Purpose, RecentFiles, Save},
        mounts, saving,
    },
    host::egui_events::EditorInput,
    notices::{Severity, notify},
    view::rig::Rig,
};
use bevy::prelude::{Vec3, World};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub enum Errand {
    Open,
    Import,
    /// With what to do once the scene is saved.
    SaveAs(Option<Intent>),
    SaveSelection,
}

/// By the name alone, since the dialog asks it of each file on every frame.
fn can_open(path: &Path) -> bool {
    mounts::is_named_as_model(path)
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

/// Saves, asking for a name if need be, and goes on to `next` only if that worked.
pub fn save_then(world: &mut World, next: Option<Intent>) {
    match world.resource::<OpenScene>().save_path() {
        Some(path) => {
            current::store(world, Save::Scene(path, next));
        }
        None => ask(world, Errand::SaveAs(next)),
    }
}

/// Does what a file was chosen for.
fn carry_out(world: &mut World, errand: Errand, path: PathBuf) {
    match errand {
        Errand::Open => current::request(world, Intent::Open(path)),
        Errand::Import => import(world, &path),
        Errand::SaveSelection => current::save_selection(world, &path),
        Errand::SaveAs(next) => {
            current::store(world, Save::Scene(path, next));
        }
    }
}

fn suggested_name(world: &World, errand: &Errand) -> PathBuf {
    let name = match (errand, &world.resource::<OpenScene>().path) {
        (Errand::SaveSelection, _) => "selection".into(),
        (_, Some(path)) => current::file_name(path),
        (_, None) => "scene".into(),
    };
    saving::with_scene_extension(Path::new(&name))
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
    match mounts::kind_of(&path) {
        _ if mounts::is_model(&path) => import(world, &path),
        // No question about unsaved edits for what could not take their place.
        Ok(kind) if !kind.may_be_scene() => {
            let text = format!(
                "Cannot open {}: {}.",
                current::file_name(&path),
                kind.refusal()
            );
            notify(world, Severity::Warning, text);
        }
        _ => current::request(world, Intent::Open(path)),
    }
}
