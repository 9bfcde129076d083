//! Finding and replacing the entities within a reflected value.

use super::{any_part, each_part_mut};
use bevy::{
    ecs::{entity::EntityGeneration, reflect::ReflectMapEntities},
    prelude::*,
    reflect::TypeRegistry,
};

/// No real entity is reused this often, so it marks those that have been mapped already.
const MAPPED: EntityGeneration = EntityGeneration::from_bits(u32::MAX);

pub fn holds_entity(value: &dyn PartialReflect) -> bool {
    any_part(value, &mut |part| {
        part.try_downcast_ref::<Entity>().is_some()
    })
}

/// Those that reflection shows, in order, without placeholders.
pub fn entities_in(value: &dyn PartialReflect) -> Vec<Entity> {
    let mut found = Vec::new();
    any_part(value, &mut |part| {
        let entity = part.try_downcast_ref::<Entity>();
        found.extend(entity.filter(|entity| **entity != Entity::PLACEHOLDER));
        false
    });
    found
}

/// Replaces each entity that `new` has an entry for, wherever reflection shows it.
#[cfg(feature = "editor")]
pub fn replace_entities(
    value: &mut dyn PartialReflect,
    new: &bevy::ecs::entity::EntityHashMap<Entity>,
) {
    map_shown(value, &mut |old| new.get(&old).copied().unwrap_or(old));
}

/// Maps each entity exactly once, whether reflection shows it, the type declares it with
/// `#[entities]`, or both.
pub fn map_entities(
    value: &mut dyn Reflect,
    registry: &TypeRegistry,
    map: &mut dyn FnMut(Entity) -> Entity,
) {
    let mut results = Vec::new();
    map_declared(value, registry, &mut |old| {
        let ticket = u32::try_from(results.len()).ok();
        let ticket = ticket.and_then(Entity::from_raw_u32);
        results.push(map(old));
        ticket.map_or(old, |ticket| {
            Entity::from_index_and_generation(ticket.index(), MAPPED)
        })
    });
    let result_of = |ticket: Entity| {
        let result = results.get(ticket.index_u32() as usize).copied();
        result.filter(|_| ticket.generation() == MAPPED)
    };
    map_shown(
        value.as_partial_reflect_mut(),
        &mut |old| match result_of(old) {
            Some(_) => old,
            None => map(old),
        },
    );
    if !results.is_empty() {
        map_declared(value, registry, &mut |old| result_of(old).unwrap_or(old));
    }
}

fn map_shown(value: &mut dyn PartialReflect, map: &mut dyn FnMut(Entity) -> Entity) {
    if holds_entity(value) {
        each_part_mut(value, &mut |part| {
            if let Some(entity) = part.try_downcast_mut::<Entity>() {
                *entity = map(*entity);
            }
        });
    }
}

fn map_declared(
    value: &mut dyn Reflect,
    registry: &TypeRegistry,
    map: &mut dyn FnMut(Entity) -> Entity,
) {
    let Some(registration) = registry.get((*value).type_id()) else {
        return;
    };
    let mut mapper = Mapper {
        map,
        was_used: false,
    };
    if let Some(component) = registration.data::<ReflectComponent>() {
        component.map_entities(value, &mut mapper);
    }
    if let Some(by_trait) = registration.data::<ReflectMapEntities>()
        && !mapper.was_used
    {
        by_trait.map_entities(value.as_partial_reflect_mut(), &mut mapper);
    }
}

struct Mapper<'m> {
    map: &'m mut dyn FnMut(Entity) -> Entity,
    was_used: bool,
}

impl EntityMapper for Mapper<'_> {
    fn get_mapped(&mut self, source: Entity) -> Entity {
        self.was_used = true;
        (self.map)(source)
    }

    fn set_mapped(&mut self, _: Entity, _: Entity) {}
}
