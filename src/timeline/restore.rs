//! Making the live world match the record's shadow.

use super::{
    copying::Parts,
    shadow::{Change, Shadow},
    snapshot::{self, Column},
};
use crate::{
    edit::parking,
    engine,
    host::network::NeverPaused,
    index::{describe, presence::Parked},
    value::{self, Value},
};
use bevy::{
    ecs::{change_detection::Tick, entity::EntityHashMap, resource::IsResource},
    prelude::*,
    reflect::TypeRegistry,
};
use std::{any::TypeId, collections::BTreeSet};

/// How the live world differs from the record in its entities.
#[derive(Default)]
pub struct StandIns {
    /// For each despawned entity that is shown again, the new entity that plays it.
    pub ghosts: EntityHashMap<Entity>,
    /// Entities that do not exist at this frame, but do at another.
    pub hidden: Vec<Entity>,
    /// Entities that the editor has deleted, shown as they were before.
    pub undeleted: bevy::ecs::entity::EntityHashSet,
    /// The types that an ignored field has kept from being put back as they were.
    pub inexact: BTreeSet<String>,
}

/// For each entity, the components to write; `None` means all of them.
#[derive(Default)]
pub struct Dirty(EntityHashMap<Option<Vec<Column>>>);

impl Dirty {
    pub fn note(&mut self, change: &Change) {
        match change {
            Change::Entity(entity, _) => drop(self.0.insert(*entity, None)),
            Change::Component(entity, column, _) => self.note_column(*entity, *column),
            Change::Transforms(column, all) => all
                .iter()
                .for_each(|(entity, _)| self.note_column(*entity, *column)),
        }
    }

    pub fn note_column(&mut self, entity: Entity, column: Column) {
        if let Some(columns) = self.0.entry(entity).or_insert(Some(Vec::new()))
            && columns.iter().all(|other| other.id != column.id)
        {
            columns.push(column);
        }
    }
}

/// Those of the shadow, and those that the live entity has only at other frames.
fn all_columns(
    world: &World,
    registry: &TypeRegistry,
    live: Entity,
    shadow: &Shadow,
) -> Vec<Column> {
    let live = world.get_entity(live).ok();
    let surplus = live
        .iter()
        .flat_map(|live| snapshot::columns_of(world, registry, live.archetype()))
        .flatten()
        .filter(|column| shadow.get(column.type_id).is_none());
    shadow.columns().chain(surplus).collect()
}

/// Makes a live component as it was recorded, or says that it could not be, for an ignored field.
fn put(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    type_id: TypeId,
    recorded: &dyn Reflect,
) -> Result<(), Inexact> {
    let wanted = Parts::within(recorded);
    let is_games =
        recorded.is::<Parts>() || engine::is_game_or_library(recorded.reflect_type_path());
    let live = world
        .get_reflect(entity, type_id)
        .ok()
        .map(|it| it.as_partial_reflect());
    // Half of it could leave an index pointing past its list.
    if live.is_some_and(|live| is_games && value::obstacle(live, wanted).is_some()) {
        return Err(Inexact);
    }
    let is_there = live.is_some();
    if let Ok(mut live) = world.get_reflect_mut(entity, type_id) {
        value::assign(live.as_partial_reflect_mut(), wanted);
        return Ok(());
    }
    if !is_games {
        value::insert(world, registry, entity, recorded).ok();
        return Ok(());
    }
    let is_whole = value::uncopyable_field(wanted).is_none();
    let built = Parts::build(recorded, type_id, registry).filter(|_| is_whole || !is_there);
    value::insert_whole(world, registry, entity, built.ok_or(Inexact)?).ok();
    is_whole.then_some(()).ok_or(Inexact)
}

struct Inexact;

impl StandIns {
    fn live(&self, recorded: Entity) -> Entity {
        self.ghosts.get(&recorded).copied().unwrap_or(recorded)
    }

    pub fn restore(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        shadows: &EntityHashMap<Shadow>,
        Dirty(dirty): Dirty,
    ) {
        let mut dirty: Vec<_> = dirty.into_iter().collect();
        // In the order of their rows, so that queries find the entities in the same order again.
        dirty.sort_by_cached_key(|(entity, _)| {
            (
                world
                    .entities()
                    .get_spawned(*entity)
                    .ok()
                    .map(|at| at.archetype_row.index()),
                entity.index_u32(),
            )
        });
        let ghosts_before = self.ghosts.clone();
        for (entity, _) in dirty
            .iter()
            .rev()
            .filter(|(entity, _)| !shadows.contains_key(entity))
        {
            self.hide(world, shadows, *entity);
        }
        for entity in self
            .hidden
            .extract_if(.., |entity| shadows.contains_key(entity))
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
        {
            parking::unpark_one(world, entity);
        }
        for (entity, _) in dirty
            .iter()
            .filter(|(entity, columns)| columns.is_none() && shadows.contains_key(entity))
        {
            if world.get_entity(self.live(*entity)).is_err() {
                self.ghosts.insert(*entity, world.spawn_empty().id());
            } else if world.get::<Parked>(*entity).is_some() {
                parking::unpark_one(world, *entity);
                self.undeleted.insert(*entity);
            }
        }
        if self.ghosts != ghosts_before {
            // A reference may have dangled, unchanged, ever since its entity was despawned.
            dirty.extend(shadows.iter().filter_map(|(entity, shadow)| {
                let referring = shadow
                    .values()
                    .filter(|(_, value)| value::holds_entity(value.as_partial_reflect()));
                let columns: Vec<_> = referring.map(|(column, _)| column).collect();
                (!columns.is_empty()).then_some((*entity, Some(columns)))
            }));
        }
        let present = || {
            dirty
                .iter()
                .filter_map(|(entity, columns)| Some((*entity, shadows.get(entity)?, columns)))
        };
        for (entity, shadow, columns) in present() {
            let mut columns = columns
                .clone()
                .unwrap_or_else(|| all_columns(world, registry, self.live(entity), shadow));
            // Those that require the most go first, so the engine never sees half a camera.
            columns.sort_by_key(|column| {
                std::cmp::Reverse(
                    world
                        .components()
                        .get_info(column.id)
                        .map(|info| info.required_components().iter_ids().count()),
                )
            });
            for column in columns {
                self.write(
                    world,
                    registry,
                    self.live(entity),
                    column,
                    shadow.get(column.type_id),
                );
            }
        }
        for (entity, shadow, _) in present() {
            self.order_children(world, entity, shadow);
        }
    }

    fn hide(&mut self, world: &mut World, shadows: &EntityHashMap<Shadow>, recorded: Entity) {
        let Ok(mut entity) = world.get_entity_mut(self.live(recorded)) else {
            return;
        };
        // A resource stays once it exists: the game's systems may insist on it.
        let is_shared = entity
            .resource::<NeverPaused>()
            .is_shared(entity.world(), entity.archetype());
        if is_shared || entity.contains::<IsResource>() || entity.contains::<Parked>() {
            return;
        }
        // A deleted subtree keeps its links, so that undo brings all of it back.
        let is_deleted = self.undeleted.remove(&recorded);
        let parent = entity.get::<ChildOf>().map(ChildOf::parent);
        if !is_deleted || parent.is_some_and(|parent| shadows.contains_key(&parent)) {
            entity.remove::<ChildOf>();
        }
        if self.ghosts.remove(&recorded).is_some() {
            entity.detach_all_children();
            entity.despawn();
        } else {
            parking::park_one(world, recorded);
            self.hidden.extend((!is_deleted).then_some(recorded));
        }
    }

    fn write(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        entity: Entity,
        column: Column,
        recorded: Option<&dyn Reflect>,
    ) {
        // The engine keeps such a list in step with the components that point to it.
        let is_derived = world
            .components()
            .get_info(column.id)
            .and_then(|info| info.relationship_accessor())
            .is_some_and(|link| {
                matches!(
                    link,
                    bevy::ecs::relationship::RelationshipAccessor::RelationshipTarget { .. }
                )
            });
        if is_derived || world.get_entity(entity).is_err() {
            return;
        }
        let Some(recorded) = recorded else {
            // What could not be put back exactly is not taken away.
            let can_return = world
                .get_reflect(entity, column.type_id)
                .is_ok_and(|live| live.reflect_clone().is_ok());
            if can_return && world.get::<IsResource>(entity).is_none() {
                world.entity_mut(entity).remove_by_id(column.id);
                world.flush();
            }
            return;
        };
        let adapted = self.adapt(world, registry, entity, recorded);
        let wanted = adapted.as_deref().unwrap_or(recorded);
        let live = world.get_reflect(entity, column.type_id);
        if live.is_ok_and(|live| value::equal(live.as_partial_reflect(), Parts::within(wanted))) {
            return;
        }
        if put(world, registry, entity, column.type_id, wanted).is_err() {
            self.inexact
                .insert(describe::type_name(column.type_id, registry));
        }
        // A model's contents are recorded as entities of their own, so it must not spawn them again.
        let long_ago = Tick::new(world.change_tick().get().wrapping_sub(Tick::MAX.get()));
        if let Some(mut model) = world
            .get_mut::<WorldAssetRoot>(entity)
            .filter(|_| column.type_id == TypeId::of::<WorldAssetRoot>())
        {
            model.set_last_changed(long_ago);
        }
    }

    /// The value as the live world needs it, where that differs from the record.
    fn adapt(
        &self,
        world: &World,
        registry: &TypeRegistry,
        entity: Entity,
        recorded: &dyn Reflect,
    ) -> Option<Value> {
        if let Some((recorded, live)) = recorded
            .downcast_ref::<Camera>()
            .zip(world.get::<Camera>(entity))
        {
            // The window may have been resized since.
            let mut camera = Camera {
                computed: live.computed.clone(),
                ..recorded.clone()
            };
            camera
                .viewport
                .iter_mut()
                .zip(live.physical_target_size())
                .for_each(|(viewport, size)| viewport.clamp_to_size(size));
            return Some(Box::new(camera));
        }
        let mut copy = (!self.ghosts.is_empty()
            && value::holds_entity(recorded.as_partial_reflect()))
        .then(|| Parts::copy(recorded, registry))??;
        value::replace_entities(copy.as_partial_reflect_mut(), &self.ghosts);
        Some(copy)
    }

    fn order_children(&self, world: &mut World, entity: Entity, shadow: &Shadow) {
        let Some(recorded) = shadow
            .get(TypeId::of::<Children>())
            .and_then(|children| children.downcast_ref::<Children>())
        else {
            return;
        };
        let places: EntityHashMap<usize> = recorded
            .iter()
            .enumerate()
            .map(|(place, child)| (self.live(child), place))
            .collect();
        if let Some(mut children) = world
            .get_mut::<Children>(self.live(entity))
            .filter(|children| !children.iter().is_sorted_by_key(|child| places.get(&child)))
        {
            children.sort_by_key(|child| places.get(child).copied());
        }
    }
}
