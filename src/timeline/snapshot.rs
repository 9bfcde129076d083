//! Which components are recorded, what they cost, and how one is written back.

use crate::{
    edit::assets::part_types,
    engine,
    scene::spawn::belongs_in_scene,
    value::{self, Value},
};
use bevy::{
    ecs::{component::ComponentInfo, reflect::ReflectResource},
    platform::collections::HashSet,
    prelude::*,
    reflect::{ReflectMut, ReflectRef, TypeInfo, TypeRegistry},
};
use std::any::TypeId;

/// A recorded kind of component.
#[derive(Clone, Copy)]
pub struct Column {
    pub id: bevy::ecs::component::ComponentId,
    pub type_id: TypeId,
    /// Whether its values own more memory than their own size.
    grows: bool,
}

impl Column {
    pub fn of(info: &ComponentInfo, registry: &TypeRegistry) -> Option<Self> {
        let registration = registry
            .get(info.type_id()?)
            .filter(|each| each.contains::<ReflectComponent>())?;
        let path = registration.type_info().type_path();
        let is_recorded = match engine::bare_name(path) {
            _ if engine::is_game(path) => true,
            _ if !engine::is_engine(path) => false,
            "Time" => !path.contains("Real"),
            "ChildOf" | "Children" | "State" | "NextState" => true,
            // A sound that came back would play again.
            "AudioPlayer" | "Disabled" => false,
            _ if registration.contains::<ReflectResource>() => belongs_in_scene(path),
            _ => engine::is_storable(path),
        };
        is_recorded.then(|| Self {
            id: info.id(),
            type_id: registration.type_id(),
            grows: grows(registration.type_id(), registry),
        })
    }

    /// About how much memory a recorded value takes, with its place in the record.
    pub fn bytes(self, value: Option<&Value>) -> usize {
        const OVERHEAD: usize = 96;
        let Some(value) = value else { return OVERHEAD };
        let mut bytes = OVERHEAD + size_of_val(&**value);
        if self.grows {
            value::any_part(value.as_partial_reflect(), &mut |part| {
                bytes += match part.reflect_ref() {
                    ReflectRef::List(items) => items.get(0).map_or(0, size_of_val) * items.len(),
                    ReflectRef::Set(items) => {
                        2 * items.iter().next().map_or(0, size_of_val) * items.len()
                    }
                    ReflectRef::Map(map) => {
                        2 * map
                            .iter()
                            .next()
                            .map_or(0, |(key, item)| size_of_val(key) + size_of_val(item))
                            * map.len()
                    }
                    _ => part.try_downcast_ref::<String>().map_or(0, String::len),
                };
                false
            });
        }
        bytes
    }
}

fn grows(type_id: TypeId, registry: &TypeRegistry) -> bool {
    let (mut seen, mut waiting) = (HashSet::new(), vec![type_id]);
    while let Some(type_id) = waiting.pop() {
        match registry
            .get_type_info(type_id)
            .filter(|_| seen.insert(type_id))
        {
            Some(TypeInfo::List(_) | TypeInfo::Map(_) | TypeInfo::Set(_)) => return true,
            Some(info) if info.is::<String>() => return true,
            Some(info) => waiting.extend(part_types(info)),
            None => {}
        }
    }
    false
}

/// Makes `live` equal `recorded`, leaving alone any fields that could not be recorded.
pub fn assign(live: &mut dyn PartialReflect, recorded: &dyn PartialReflect) {
    if let (Ok(exact), Some(live)) = (recorded.reflect_clone(), live.try_as_reflect_mut()) {
        live.set(exact).ok();
        return;
    }
    match (live.reflect_mut(), recorded.reflect_ref()) {
        (ReflectMut::Struct(live), ReflectRef::Struct(recorded)) => {
            for (name, field) in recorded.iter_fields() {
                live.field_mut(name)
                    .into_iter()
                    .for_each(|live| assign(live, field));
            }
        }
        (ReflectMut::List(items), ReflectRef::List(wanted)) => {
            while items.len() > wanted.len() {
                items.pop();
            }
            items.try_apply(recorded).ok();
        }
        _ => drop(live.try_apply(recorded)),
    }
}
