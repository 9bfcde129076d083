//! Which entities are written out, and which only as edits of a model.

use super::SaveRequest;
use crate::scene::model::{self, ModelParts, compare::Comparison};
use bevy::{
    ecs::{archetype::ArchetypeId, entity::EntityHashSet},
    platform::collections::HashMap,
    prelude::*,
    reflect::TypeRegistry,
};

#[derive(Default)]
pub struct Plan {
    pub entities: Vec<Entity>,
    /// Those of them, and of the parts, that have spawned a model from a file.
    pub models: Vec<Entity>,
    /// The models' parts that are still where their files have them.
    pub parts: Vec<Entity>,
    /// An entity of each archetype among all those.
    pub samples: Vec<Entity>,
}

pub fn is_reference_to_model(world: &World, entity: Entity) -> bool {
    model::handle_of(world, entity).is_some_and(|model| model.path().is_some())
}

impl Plan {
    pub fn make(world: &World, registry: &TypeRegistry, request: &SaveRequest) -> Self {
        let (mut plan, mut in_place) = (Self::default(), EntityHashSet::new());
        let mut seen = EntityHashSet::with_capacity(request.roots.len());
        let mut included = HashMap::<ArchetypeId, bool>::new();
        let mut waiting: Vec<_> = request.roots.iter().rev().copied().collect();
        while let Some(entity) = waiting.pop() {
            let Ok(live) = world.get_entity(entity) else {
                continue;
            };
            let is_included = *included.entry(live.archetype().id()).or_insert_with(|| {
                let is_included = (request.is_included)(live.archetype());
                plan.samples.extend(is_included.then_some(entity));
                is_included
            });
            if !is_included || !seen.insert(entity) {
                continue;
            }
            match in_place.contains(&entity) {
                true => plan.parts.push(entity),
                false => plan.entities.push(entity),
            }
            if live.contains::<ModelParts>()
                && is_reference_to_model(world, entity)
                && let Some(model) = Comparison::new(world, registry, entity)
            {
                in_place.extend(model.parts.iter().filter_map(|part| part.entity));
                plan.models.push(entity);
            }
            let children = live.get::<Children>().into_iter();
            waiting.extend(children.flat_map(|children| children.iter().rev()));
        }
        plan
    }

    pub fn everyone(&self) -> impl Iterator<Item = Entity> {
        self.entities.iter().chain(&self.parts).copied()
    }
}
