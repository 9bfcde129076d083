//! Waiting for a scene's models, and applying the edits that were made inside them.

use super::{Holder, Spawning, attach};
use crate::scene::{
    document::{Document, PartEdit},
    error::Warnings,
    load_failure, migrate,
    model::{self, ModelParts},
    records::{Orphan, Orphans},
};
use bevy::{
    asset::{AssetLoadError, LoadState},
    ecs::{entity::EntityHashMap, entity_disabling::Disabled},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
    world_serialization::WorldAssetRoot,
};
use std::mem;

pub(super) struct Models {
    loading: Vec<Entity>,
    /// Positions among the document's edits.
    unfound: Vec<usize>,
    found: Vec<(usize, Entity)>,
    edited: HashSet<u64>,
    /// The model of each part that has an id.
    outer: HashMap<u64, u64>,
    by_path: EntityHashMap<HashMap<String, Entity>>,
}

impl Models {
    pub fn new(document: &Document) -> Self {
        Self {
            loading: Vec::new(),
            unfound: (0..document.model_edits.len()).collect(),
            found: Vec::new(),
            edited: document.model_edits.iter().map(|edit| edit.model).collect(),
            outer: (document.model_edits.iter())
                .filter_map(|edit| Some((edit.id?, edit.model)))
                .collect(),
            by_path: default(),
        }
    }

    pub fn has_edits(&self, model: u64) -> bool {
        self.edited.contains(&model)
    }

    pub fn wait_for(&mut self, world: &mut World, root: Entity) {
        self.loading.push(root);
        tend(world, root);
    }

    fn part(&mut self, world: &World, root: Entity, path: &str) -> Option<Entity> {
        let parts = world.get::<ModelParts>(root)?;
        let by_path = self.by_path.entry(root).or_insert_with(|| parts.by_path());
        by_path.get(path).copied()
    }
}

#[cfg(feature = "editor")]
fn tend(world: &mut World, root: Entity) {
    if let Ok(mut root) = world.get_entity_mut(root) {
        root.insert(model::Tended);
    }
}

#[cfg(not(feature = "editor"))]
fn tend(_: &mut World, _: Entity) {}

impl Spawning {
    /// Returns whether there is no more to wait for. A part may be a model in its turn.
    pub(super) fn find_parts(&mut self, world: &mut World) -> bool {
        let document = self.document.clone();
        loop {
            (self.models.loading).retain(|root| is_loading(world, *root, &mut self.warnings));
            if !self.models.loading.is_empty() {
                return false;
            }
            let before = self.models.found.len();
            for at in mem::take(&mut self.models.unfound) {
                let edit = document.model_edits.get(at);
                let part = edit.and_then(|edit| {
                    (self.models).part(world, *self.ids.get(&edit.model)?, &edit.part)
                });
                let Some((edit, part)) = edit.zip(part) else {
                    self.models.unfound.push(at);
                    continue;
                };
                self.models.found.push((at, part));
                if let Some(id) = edit.id.filter(|id| self.awaited.remove(id)) {
                    self.ids.insert(id, part);
                    if model::asset_of(world, part).is_some() {
                        self.models.wait_for(world, part);
                    }
                }
            }
            if self.models.found.len() == before {
                return true;
            }
        }
    }

    pub(super) fn edit_parts(&mut self, world: &mut World, registry: &TypeRegistry) {
        for (at, part) in mem::take(&mut self.models.found) {
            self.edit_part(world, registry, part, at);
        }
        let document = self.document.clone();
        let unfound = mem::take(&mut self.models.unfound).into_iter();
        for edit in unfound.filter_map(|at| document.model_edits.get(at)) {
            self.keep_edit(world, edit);
        }
    }

    fn edit_part(&mut self, world: &mut World, registry: &TypeRegistry, part: Entity, at: usize) {
        let document = self.document.clone();
        let (Some(edit), Ok(mut target)) =
            (document.model_edits.get(at), world.get_entity_mut(part))
        else {
            return;
        };
        if edit.is_deleted {
            return target.despawn();
        }
        let removed = edit.without.iter();
        for access in removed.filter_map(|path| migrate::find_type(path, registry)?.data()) {
            ReflectComponent::remove(access, &mut target);
        }
        if !edit.comments.0.is_empty() {
            target.insert(edit.comments.clone());
        }

        #[cfg(feature = "editor")]
        let root = self.ids.get(&edit.model).copied();
        #[cfg(feature = "editor")]
        let before = model::pose::BeforeEdit::of(world, part, root.into_iter());
        self.make_assets_of(world, registry, &edit.components);
        let decoded = self.decode_all(world, registry, part, Holder::PartEdit(at));
        self.insert_all(world, registry, decoded);
        #[cfg(feature = "editor")]
        before.and_then(|before| before.finish(world));

        for child in edit.children.iter().filter_map(|id| self.ids.get(id)) {
            let mut ancestors = std::iter::successors(Some(part), |entity| {
                world.get::<ChildOf>(*entity).map(ChildOf::parent)
            });
            match ancestors.any(|above| above == *child) {
                true => self.warnings.push(format!(
                    "Parent cycle: {:?} cannot hold the entity that it is part of.",
                    edit.part
                )),
                false => attach(world, part, *child),
            }
        }
    }

    /// An edit whose part is missing stays with the nearest model that is there.
    fn keep_edit(&mut self, world: &mut World, edit: &PartEdit) {
        let outer = &self.models.outer;
        let models = std::iter::successors(Some(edit.model), |id| outer.get(id).copied());
        let mut models = models.take(outer.len() + 1);
        let Some(root) = models.find_map(|id| self.ids.get(&id).copied()) else {
            return self.warnings.push(format!(
                "Dangling reference: there are edits for the model {}, which is not in the file.",
                edit.model
            ));
        };
        self.warnings.push(format!(
            "The model of entity {} has no part {:?}. Its edits are kept.",
            edit.model, edit.part
        ));
        let children = edit.children.iter().filter_map(|id| self.ids.get(id));
        let orphan = Orphan {
            part: edit.part.clone(),
            without: edit.without.clone(),
            children: children.copied().collect(),
            inner_model: Some(edit.model).filter(|id| !self.ids.contains_key(id)),
            stored: Some(edit.clone()),
            values: Vec::new(),
        };
        self.keepers.insert(root);
        if let Ok(mut root) = world.get_entity_mut(root) {
            let orphans = root.entry::<Orphans>().or_default();
            orphans.into_mut().0.push(orphan);
        }
    }
}

fn is_loading(world: &World, root: Entity, warnings: &mut Warnings) -> bool {
    // The engine passes over an entity that names two models.
    let is_waiting = world.get_entity(root).is_ok_and(|root| {
        let names_two = root.contains::<DynamicWorldRoot>() && root.contains::<WorldAssetRoot>();
        !names_two && !root.contains::<ModelParts>() && !root.contains::<Disabled>()
    });
    let model = model::handle_of(world, root).filter(|_| is_waiting);
    let Some((model, server)) = model.zip(world.get_resource::<AssetServer>()) else {
        return false;
    };
    match server.get_load_state(&model) {
        Some(LoadState::Failed(error)) => {
            if !matches!(*error, AssetLoadError::AssetReaderError(_)) {
                warnings.push(load_failure::warning(model.path(), &error));
            }
            false
        }
        Some(_) => true,
        None => false,
    }
}
