//! Opening and saving from code, with no window, through the same steps as the editor.

use super::{
    mounts::{self, Mounts},
    opening::{Opening, Progress},
    saving::{Extent, Provenance},
    staging,
};
use crate::{
    index::tree,
    scene::{error::SceneError, plugin::VantageScenePlugin},
};
use bevy::prelude::*;
use std::path::Path;

/// A scene or model that has been spawned into an app, for tools that check or convert files.
pub struct SceneFile {
    roots: Vec<Entity>,
    provenance: Provenance,
    entities: Vec<Entity>,
    warnings: Vec<String>,
}

impl SceneFile {
    /// Opens a scene or a glTF model, whatever its name, updating `app` until all of it is spawned.
    ///
    /// The app needs Bevy's default plugins and [`VantageScenePlugin`],
    /// and must be past `finish` and `cleanup`. A model gets a light and a camera if it has none.
    pub fn open(app: &mut App, path: impl AsRef<Path>) -> Result<Self, SceneError> {
        if !app.is_plugin_added::<VantageScenePlugin>() {
            return Err(std::io::Error::other("the app lacks VantageScenePlugin").into());
        }
        let mut opening = Opening::begin(path.as_ref(), Mounts::default());
        let mut opened = loop {
            match opening.advance(app.world_mut())? {
                Progress::Done(opened) => break opened,
                Progress::Accepted => {}
                // Frames are only for models, and cost more the larger the scene has grown.
                Progress::Working if opening.share_done().is_some_and(|share| share < 1.0) => {}
                Progress::Working => {
                    app.update();
                    // The file is read on another thread, which may have to share this core.
                    bevy::platform::thread::sleep(std::time::Duration::from_millis(2));
                }
            }
        };
        let entities = opened
            .roots
            .iter()
            .flat_map(|root| tree::subtree(app.world(), *root))
            .collect();
        if mounts::is_model(path.as_ref()) {
            let added = staging::complete(app.world_mut(), &opened.roots);
            opened.roots.extend(added);
        }
        let provenance = Provenance {
            records: opened.records,
            mounts: opened.mounts,
            models: opened.models,
        };
        Ok(Self {
            roots: opened.roots,
            provenance,
            entities,
            warnings: opened.warnings,
        })
    }

    /// The entities of the file, with those of its models.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// The parts of the file that could not be used, and why.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes it as a scene, whole or not at all, and returns what had to be left out.
    pub fn save(
        &mut self,
        world: &World,
        path: impl AsRef<Path>,
    ) -> Result<Vec<String>, SceneError> {
        self.provenance
            .save(world, &self.roots, Extent::WholeScene, path.as_ref())
    }
}
