//! Saving the open scene or a part of it, but never over what someone else has written unasked.

use super::{Intent, OpenScene, Question, content_of, file_name, proceed, remember, with_scene};
use crate::{
    edit::{
        history::{self, History},
        selection::Selection,
    },
    files::{mounts, saving::Extent},
    host::holding,
    index::tree,
    notices::{Severity, notify},
    platform::{self, Fingerprint},
};
use bevy::prelude::*;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq)]
pub enum Save {
    /// With what to do once the scene is saved.
    Scene(PathBuf, Option<Intent>),
    Selection(PathBuf),
}

/// Returns whether the scene is now safely in the file.
#[cfg(feature = "internals")]
pub fn save(world: &mut World, path: &Path) -> bool {
    store(world, Save::Scene(path.to_owned(), None))
}

pub fn save_selection(world: &mut World, path: &Path) {
    store(world, Save::Selection(path.to_owned()));
}

/// Saves, or asks first if that would replace changes to the open file. Returns whether it saved.
pub fn store(world: &mut World, save: Save) -> bool {
    let known = world.resource::<OpenScene>().content;
    replace(world, save, known)
}

/// As [`store`], where the open file may be replaced if it holds `expected`.
pub fn replace(world: &mut World, save: Save, expected: Option<Fingerprint>) -> bool {
    if matches!(save, Save::Scene(_, Some(_))) && holding::is_in_the_past(world) {
        // The file would lack the edits made since, and the scene is about to go.
        let text = "Not saved: this is the past. Return to the present, or resume from here, and save again.";
        notify(world, Severity::Warning, text);
        return false;
    }
    let (Save::Scene(path, _) | Save::Selection(path)) = &save;
    let path = mounts::normalize(path);
    let mut scene = world.resource_mut::<OpenScene>();
    let is_open = (scene.save_path()).is_some_and(|open| platform::is_same_file(&open, &path));
    if is_open && platform::is_file(&path) {
        let content = content_of(&path);
        if content != expected {
            // The watch need not ask about the same change again.
            scene.stamp = platform::stamp(&path);
            scene.question = Some(Question::Replace(save, content));
            return false;
        }
    }
    match save {
        Save::Scene(_, next) => {
            let is_saved = with_scene(world, |world, scene| write_scene(world, scene, path));
            if let Some(intent) = next.filter(|_| is_saved) {
                proceed(world, intent);
            }
            is_saved
        }
        Save::Selection(_) => {
            let roots = tree::topmost(world, world.resource::<Selection>().entities());
            with_scene(world, |world, scene| {
                write(world, scene, &roots, Extent::EntitiesOnly, &path)
            })
        }
    }
}

fn write_scene(world: &mut World, scene: &mut OpenScene, path: PathBuf) -> bool {
    let roots = scene.scene_roots(world);
    let is_saved = write(world, scene, &roots, Extent::WholeScene, &path);
    if is_saved {
        remember(world, &path);
        history::seal(world);
        // A file of the past lacks the present's edits, so those stay unsaved.
        scene.saved =
            (!holding::is_in_the_past(world)).then(|| world.resource::<History>().revision);
        (scene.stamp, scene.content) = (platform::stamp(&path), content_of(&path));
        scene.path = Some(path);
    }
    is_saved
}

fn write(
    world: &mut World,
    scene: &mut OpenScene,
    roots: &[Entity],
    extent: Extent,
    path: &Path,
) -> bool {
    let name = file_name(path);
    match scene.provenance.save(world, roots, extent, path) {
        Ok(left_out) => {
            let is_partial = extent == Extent::WholeScene && scene.roots.is_some();
            let scope = if is_partial {
                " It holds the file's entities and those you added, not the game's own."
            } else {
                ""
            };
            notify(world, Severity::Info, format!("Saved {name}.{scope}"));
            scene.report(
                world,
                format!("Not everything could be saved in {name}"),
                left_out,
            );
            true
        }
        Err(error) => {
            notify(
                world,
                Severity::Error,
                format!(
                    "Cannot save {}: {error}. The file is as it was; try Save As.",
                    path.display()
                ),
            );
            false
        }
    }
}
