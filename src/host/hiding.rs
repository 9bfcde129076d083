//! Keeping the editor's entities out of the game's queries.
//!
//! From the moment that the plugin is added, [`EditorOnly`] is a default query filter, so every
//! query that the game builds is blind to them. Only the engine's `PostUpdate` and `Last` systems
//! and the renderer are initialised without it.
//!
//! An observer builds its queries at once, so those that were added earlier lack the filter. For
//! their sake the entities are also [`Disabled`] until `PostUpdate`, unless the game would hear of that.

use crate::engine::{
    self,
    ownership::{Party, party_of},
    systems::sees_editor,
};
use bevy::{
    ecs::{
        entity_disabling::{DefaultQueryFilters, Disabled},
        lifecycle::{ADD, DISCARD, INSERT, REMOVE},
        schedule::ScheduleLabel,
    },
    prelude::*,
};

/// Marks an entity that belongs to the editor.
#[derive(Component, Clone, Copy)]
pub struct EditorOnly;

#[derive(Resource, Default)]
pub(super) struct EditorEntities(Vec<Entity>);

/// The observers of the game and its libraries that were there before the filter.
#[derive(Resource)]
struct EarlyObservers(Vec<Entity>);

/// Call as early as can be, though after the engine's plugins.
pub fn start(world: &mut World) {
    let mut observers = world.query::<(Entity, &Observer)>();
    let early = observers
        .iter(world)
        .filter(|(_, observer)| engine::is_game_or_library(&observer.system_name()));
    world.insert_resource(EarlyObservers(early.map(|(entity, _)| entity).collect()));
    set_filter(world, true);
}

/// The game's own observers that would run if one of the editor's entities were disabled or enabled.
/// A physics library has some too, but they pass over what is no body.
fn watchers_of_disabling(world: &World) -> impl Iterator<Item = Entity> {
    let disabled = world.component_id::<Disabled>();
    [ADD, INSERT, DISCARD, REMOVE]
        .into_iter()
        .filter_map(|event| world.observers().try_get_observers(event))
        .flat_map(move |all| {
            let of_disabled = disabled.and_then(|id| all.component_observers().get(&id));
            let of_disabled = of_disabled
                .into_iter()
                .flat_map(|some| some.global_observers().keys());
            all.global_observers().keys().chain(of_disabled).copied()
        })
        .filter(|each| {
            world
                .get::<Observer>(*each)
                .is_some_and(|it| party_of(world, &it.system_name()) == Party::Game)
        })
}

fn needs_disabling(world: &World) -> bool {
    let early = &world.resource::<EarlyObservers>().0;
    if early.is_empty() {
        return false;
    }
    let watchers: Vec<_> = watchers_of_disabling(world).collect();
    if !watchers.is_empty() && early.iter().any(|each| !watchers.contains(each)) {
        info_once!(
            "The game observes `Disabled`, so observers that were added before VantagePlugin can \
             find the editor's cameras. Add it right after DefaultPlugins to prevent that."
        );
    }
    watchers.is_empty()
}

/// Spawns an entity that the game's queries never match.
pub fn spawn_hidden(world: &mut World, bundle: impl Bundle) -> Entity {
    // Not disabled at birth: a game's `On<Add, Camera>` observer may insist on finding its target.
    let entity = world.spawn((bundle, EditorOnly)).id();
    world.resource_mut::<EditorEntities>().0.push(entity);
    entity
}

pub fn hide(world: &mut World) {
    set_filter(world, true);
    if needs_disabling(world) {
        for_each_editor_entity(world, |entity| {
            entity.insert_if_new(Disabled);
        });
    }
}

pub(super) fn reveal_to_post_update(world: &mut World) {
    for_each_editor_entity(world, |entity| {
        if entity.contains::<Disabled>() {
            entity.remove::<Disabled>();
        }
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
