//! What a scene holds besides entities: embedded assets and resources.

use super::Spawning;
use crate::{
    engine::{self, belongs_in_scene},
    scene::{document::Entry, records::Kept, syntax::DEEPEST},
    value,
};
use bevy::{
    asset::uuid::Uuid,
    ecs::{reflect::ReflectResource, resource::IsResource},
    prelude::*,
    reflect::TypeRegistry,
    utils::prelude::ShortName,
};
use std::any::TypeId;

impl Spawning {
    /// Assets are made when first needed, so that a model's own loader gets to its textures first.
    pub(super) fn make_asset(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        id: Uuid,
        depth: usize,
    ) {
        let document = self.document.clone();
        let stored = self
            .asset_positions
            .get(&id)
            .and_then(|position| document.assets.get(*position));
        let Some((entry, entries)) =
            stored.and_then(|stored| Some((stored.entries.first()?, &stored.entries)))
        else {
            return;
        };
        if depth > DEEPEST || self.assets.contains_key(&id) {
            return;
        }
        self.assets.insert(id, None);
        self.records.assets.insert(id, Kept::Text(entries.clone()));
        entry
            .uuids()
            .for_each(|needed| self.make_asset(world, registry, needed, depth + 1));
        let Some(registration) = self.find_type(&entry.type_path, registry) else {
            return;
        };
        let mut decoder = self.decoder(world, registry);
        let decoded = decoder.asset(entries, registration);
        let mut problems = decoder.warnings;
        match decoded.and_then(|asset| {
            value::add_asset(world, registry, asset).ok_or("this app has no such assets".into())
        }) {
            Ok(handle) => {
                self.records.asset_ids.insert(handle.id(), id);
                self.records.assets.insert(id, Kept::Live(handle.clone()));
                self.assets.insert(id, Some(handle));
            }
            Err(problem) => problems.push(format!("it is kept as text, since {problem}")),
        }
        for problem in problems {
            self.warnings.push(format!(
                "Embedded {} {id}: {problem}.",
                ShortName(&entry.type_path)
            ));
        }
    }

    /// Applies a resource, and returns its path and type if that could be done.
    pub(super) fn resource(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        entry: &Entry,
    ) -> Option<(String, Kept<TypeId, String>)> {
        let path = engine::former::present_resource(&entry.type_path);
        if !belongs_in_scene(path) {
            return None;
        }
        let registration = self.find_type(path, registry)?;
        let access = registration
            .data::<ReflectResource>()
            .and(registration.data::<ReflectComponent>());
        let applied = access
            .ok_or("it is not a resource".into())
            .and_then(|access| {
                let new = self.decode(world, registry, entry, registration, &"Resources")?;
                let id = access.register_component(world);
                let home = world
                    .resource_entities()
                    .get(id)
                    .unwrap_or_else(|| world.spawn(IsResource::new(id)).id());
                let old = world.get_reflect(home, registration.type_id()).ok();
                self.records
                    .displaced
                    .extend(old.and_then(|old| value::copy(old.as_partial_reflect(), registry)));
                value::insert(world, registry, home, &*new).map_err(|error| error.to_string())
            });
        if let Err(problem) = &applied {
            self.warnings.push(format!(
                "The resource {} is kept as text, since {problem}.",
                ShortName(&entry.type_path)
            ));
        }
        applied.ok().map(|()| {
            (
                registration.type_info().type_path().into(),
                Kept::Live(registration.type_id()),
            )
        })
    }
}
