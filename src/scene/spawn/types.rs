//! What each type path of a file means, worked out once.

use crate::{
    engine,
    scene::{document::Document, migrate},
    value::{self, End},
};
use bevy::{
    ecs::{component::ComponentId, reflect::ReflectResource},
    platform::collections::{HashMap, HashSet},
    prelude::*,
};
use std::{any::TypeId, cmp::Reverse};

#[derive(Clone, Copy)]
pub enum KnownType {
    Computed,
    Unknown,
    /// Registered, but no component that a scene can hold.
    Unfit,
    Component(StoredType),
}

#[derive(Clone, Copy)]
pub struct StoredType {
    pub type_id: TypeId,
    pub id: ComponentId,
    pub end: Option<End>,
    pub rank: Reverse<usize>,
}

pub struct KnownTypes(HashMap<String, KnownType>);

impl KnownTypes {
    pub fn of(world: &mut World, document: &Document) -> Self {
        let registry = world.resource::<AppTypeRegistry>().clone();
        let registry = registry.read();
        let entities = document.entities.iter().map(|entity| &entity.components);
        let edits = document.model_edits.iter().map(|edit| &edit.components);
        let entries = entities.chain(edits).flatten();
        let paths: HashSet<&str> = entries.map(|entry| &*entry.type_path).collect();
        let mut paths = Vec::from_iter(paths);
        paths.sort_unstable();
        let kinds = paths.into_iter().map(|path| {
            let kind = match migrate::find_type(path, &registry) {
                _ if engine::former::was_computed(path) => KnownType::Computed,
                None => KnownType::Unknown,
                Some(found) => match found.data::<ReflectComponent>() {
                    Some(access)
                        if !found.contains::<ReflectResource>()
                            && engine::is_storable(found.type_info().type_path()) =>
                    {
                        KnownType::Component(StoredType {
                            type_id: found.type_id(),
                            id: access.register_component(world),
                            end: None,
                            rank: value::insertion_rank(world, found.type_id()),
                        })
                    }
                    _ => KnownType::Unfit,
                },
            };
            (path.to_owned(), kind)
        });
        let mut kinds: HashMap<_, _> = kinds.collect();
        // The engine tells an end of a relationship only once both are registered.
        for kind in kinds.values_mut() {
            if let KnownType::Component(stored) = kind {
                stored.end = End::of(world, stored.id);
            }
        }
        Self(kinds)
    }

    pub fn get(&self, path: &str) -> KnownType {
        self.0.get(path).copied().unwrap_or(KnownType::Unknown)
    }
}
