//! Keeping the editor's entities out of the game's queries.
//!
//! For the whole frame [`EditorOnly`] is a default query filter, so every query built during a
//! frame is blind to them, wherever it is built. Only the engine's `PostUpdate` and `Last` systems
//! and the renderer are initialised without it. Queries built before the first frame, as
//! observers' are, lack the filter: for their sake the entities are also [`Disabled`] until
//! `PostUpdate`.

use crate::engine::systems::sees_editor;
use bevy::{
    ecs::{
        entity_disabling::{DefaultQueryFilters, Disabled},
        schedule::ScheduleLabel,
    },
    prelude::*,
};

/// Marks an entity that belongs to the editor.
#[derive(Component, Clone, Copy)]
pub struct EditorOnly;

#[derive(Resource, Default)]
pub(super) struct EditorEntities(Vec<Entity>);

/// Spawns an entity that the game's queries never match.
pub fn spawn_hidden(world: &mut World, bundle: impl Bundle) -> Entity {
    // Not disabled at birth: a game's `On<Add, Camera>` observer may insist on finding its target.
    let entity = world.spawn((bundle, EditorOnly)).id();
    world.resource_mut::<EditorEntities>().0.push(entity);
    entity
}

pub fn hide(world: &mut World) {
    set_filter(world, true);
    for_each_editor_entity(world, |entity| {
        entity.insert(Disabled);
    });
}

pub(super) fn reveal_to_post_update(world: &mut World) {
    for_each_editor_entity(world, |entity| {
        entity.remove::<Disabled>();
    });
    initialize_engine_systems(world, PostUpdate);
}

pub(super) fn reveal_to_last(world: &mut World) {
    initialize_engine_systems(world, Last);
}

pub(super) fn reveal_to_renderer(world: &mut World) {
    set_filter(world, false);
}

fn for_each_editor_entity(world: &mut World, action: impl Fn(&mut EntityWorldMut)) {
    for entity in world.resource::<EditorEntities>().0.clone() {
        if let Ok(mut entity) = world.get_entity_mut(entity) {
            action(&mut entity);
        }
    }
}

fn set_filter(world: &mut World, blind: bool) {
    let marker = world.register_component::<EditorOnly>();
    let Some(mut filters) = world.get_resource_mut::<DefaultQueryFilters>() else {
        return;
    };
    // A filter cannot be unregistered, so the list is made again.
    let mut rebuilt = DefaultQueryFilters::empty();
    let others = filters.disabling_ids().filter(|id| *id != marker);
    for id in others.chain(blind.then_some(marker)) {
        rebuilt.register_disabling_component(id);
    }
    *filters.bypass_change_detection() = rebuilt;
}

/// A system keeps the queries of its first initialisation, so getting there first sticks.
fn initialize_engine_systems(world: &mut World, label: impl ScheduleLabel) {
    let label = label.intern();
    let schedule = world.resource::<Schedules>().get(label);
    if schedule.is_none_or(|schedule| schedule.graph().systems.is_initialized()) {
        return;
    }
    set_filter(world, false);
    world.schedule_scope(label, |world, schedule| {
        let systems = &mut schedule.graph_mut().systems;
        let sighted: Vec<_> = systems
            .iter()
            .filter(|(_, system, _)| sees_editor(&system.name()))
            .map(|(key, ..)| key)
            .collect();
        for key in sighted {
            if let Some(system) = systems.get_mut(key) {
                system.initialize(world);
            }
        }
    });
    set_filter(world, true);
}
