//! Writing entities to a file.

use super::mounts::{self, Mounts};
use crate::{
    edit::{history::History, parking},
    index::describe::{self, Listing},
    platform,
    scene::{
        error::SceneError,
        kept::Kept,
        records::SceneRecords,
        root_order,
        save::{self, Captured, SaveRequest},
    },
};
use bevy::prelude::*;
use std::path::{Path, PathBuf};

pub const EXTENSION: &str = ".scn.ron";

/// What ties the world to the files that it came from.
#[derive(Default)]
pub struct Provenance {
    pub records: SceneRecords,
    pub mounts: Mounts,
    pub models: Vec<Handle<bevy::gltf::Gltf>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    WholeScene,
    EntitiesOnly,
}

/// The same name, ending in `.scn.ron`.
pub fn with_scene_extension(path: &Path) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if name.to_lowercase().ends_with(EXTENSION) {
        return path.to_owned();
    }
    let stem = [".ron", ".scn", ".gltf", ".glb"].iter().find_map(|ending| {
        let (stem, rest) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
        rest.eq_ignore_ascii_case(ending).then_some(stem)
    });
    path.with_file_name(format!("{}{EXTENSION}", stem.unwrap_or(&name)))
}

/// Every entity without a parent that is not the engine's or the editor's own.
pub fn all_roots(world: &World) -> Vec<Entity> {
    let child_of = world.component_id::<ChildOf>();
    let archetypes = world.archetypes().iter().filter(|each| {
        Listing::of(world, each) == Listing::Always && !child_of.is_some_and(|id| each.contains(id))
    });
    let mut roots: Vec<_> = archetypes
        .flat_map(|each| each.entities())
        .map(|entity| entity.id())
        .collect();
    root_order::sort(world, &mut roots);
    roots
}

impl Provenance {
    /// Returns what had to be left out.
    pub fn save(
        &mut self,
        world: &World,
        roots: &[Entity],
        extent: Extent,
        path: &Path,
    ) -> Result<Vec<String>, SceneError> {
        let path = mounts::normalize(path);
        let history = world.get_resource::<History>();
        let registry = world.resource::<AppTypeRegistry>().read();
        let mut left_out = Vec::new();
        for info in history
            .into_iter()
            .flat_map(|history| &history.edited_resources)
            .filter_map(|type_id| registry.get_type_info(*type_id))
        {
            if crate::engine::belongs_in_scene(info.type_path()) {
                let live = Kept::Live(info.type_id());
                if let Some(Kept::Text(_)) = self.records.resources.get(info.type_path()) {
                    left_out.push(format!(
                        "Resources, {}: left out the text that could not be read, since the resource has been changed.",
                        info.type_path_table().short_path()
                    ));
                }
                self.records.resources.insert(info.type_path().into(), live);
            } else if extent == Extent::WholeScene {
                left_out.push(format!(
                    "Resources, {}: left out, since it is a setting of the engine.",
                    info.type_path_table().short_path()
                ));
            }
        }
        let folder = path.parent().unwrap_or(&path);
        let request = SaveRequest {
            roots,
            is_included: &|archetype| Listing::of(world, archetype) == Listing::Always,
            disguises: &parking::disguises(world),
            name_of: &|entity| describe::label(world, entity),
            edited_assets: &history
                .map(|history| history.edited_assets.clone())
                .unwrap_or_default(),
            is_whole_scene: extent == Extent::WholeScene,
            spell: &|asset, old| self.mounts.spell(asset, old, folder),
        };
        let Captured {
            text,
            left_out: lost,
        } = save::capture(world, &mut self.records, &request);
        // A file that could not be opened again must not replace one that can.
        if text.len() as u64 > crate::scene::document::LARGEST_FILE {
            return Err(SceneError::TooLarge);
        }
        mounts::spare_model(&path)?;
        platform::write(&path, text.as_bytes())?;
        left_out.extend(lost);
        Ok(left_out)
    }
}
