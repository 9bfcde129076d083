//! Restoring the order of a relationship's members, and that in which queries find entities.

use super::{
    slot::Slot,
    stage::{Dirty, Stage},
};
use crate::timeline::{
    raw,
    record::{
        batch::{Boxed, Stored},
        kinds::{Kind, Way},
    },
    reviving::Revived,
};
use bevy::{
    ecs::{entity::EntityHashMap, resource::IsResource, storage::TableId},
    prelude::*,
    reflect::TypeRegistry,
};
use std::any::TypeId;

pub fn order_members(stage: &mut Stage, dirty: &Dirty) {
    let serial = stage.serial;
    let mut source = stage.source();
    for (id, entities) in &dirty.values {
        let Some(track) = source.record.tracks.get(id) else {
            continue;
        };
        let Ok(Way::Members { source: link }) = track.kind.way else {
            continue;
        };
        for (entity, sample) in track.values_at(serial, entities.clone()) {
            let live = source.visit.live_id(entity);
            let (Stored::Boxed(Boxed::Members(recorded)), Some(mut members)) =
                (sample.value, raw::related(source.world, live, *id))
            else {
                continue;
            };
            let recorded = recorded.order.iter().map(|it| source.visit.live_id(*it));
            let places: EntityHashMap<usize> = recorded.zip(0..).collect();
            let place = |member: &Entity| places.get(member).copied().unwrap_or(usize::MAX);
            if !members.is_sorted_by_key(place) {
                if track.kind.type_id == TypeId::of::<Children>() {
                    (source.world.get_mut::<Children>(live).iter_mut())
                        .for_each(|it| it.sort_by_key(place));
                } else if let Some(link) = source.record.kind(link) {
                    members.sort_by_key(place);
                    for member in members {
                        link_again(source.world, source.registry, link, member);
                    }
                }
            }
            source.stamp(track.kind, Slot { entity, id: *id }, Some(sample.ticks));
        }
    }
}

/// That makes it the last member.
pub fn link_again(
    world: &mut World,
    registry: &TypeRegistry,
    link: Kind,
    member: Entity,
) -> Option<()> {
    let ticks = world
        .get_entity(member)
        .ok()?
        .get_change_ticks_by_id(link.id)?;
    let same = Revived::from_live(world, registry, link, member).filter(Revived::is_complete)?;
    let same = same.build(world, registry, link)?;
    raw::insert_all(world, member, vec![(link.id, same)]);
    raw::set_ticks(world, member, link.id, ticks);
    Some(())
}

/// An entity that gets this and loses it again has changed places with the last of its table.
#[derive(Component)]
struct Aside;

/// Queries go through tables in the order of their making. With the marker on, the sets of components
/// that an entity has on its way make no table that the game will use.
pub fn set_aside(world: &mut World, entity: Entity) {
    if let Some(mut entity) = world
        .get_entity_mut(entity)
        .ok()
        .filter(|it| !it.contains::<IsResource>())
    {
        entity.insert_if_new(Aside);
    }
}

pub fn bring_all_back(world: &mut World) {
    let id = world.component_id::<Aside>();
    let marked = world
        .archetypes()
        .iter()
        .filter(|it| id.is_some_and(|id| it.contains(id)));
    for entity in Vec::from_iter(marked.flat_map(|it| it.entities()).map(|it| it.id())) {
        if let Ok(mut entity) = world.get_entity_mut(entity) {
            entity.remove::<Aside>();
        }
    }
}

/// Puts those of `wanted` that are in the table first, in that order. A game that draws a random
/// number for each entity of a query depends on it.
pub fn order_rows(
    world: &mut World,
    table: TableId,
    wanted: &[Entity],
    ghosts: &EntityHashMap<Entity>,
) {
    let rows = |world: &World| {
        world
            .storages()
            .tables
            .get(table)
            .map(|it| it.entities().len())
    };
    let is_in_order = |it: &bevy::ecs::storage::Table| raw::are_same(it.entities(), wanted);
    let Some(last) = rows(world).and_then(|it| it.checked_sub(1)) else {
        return;
    };
    if world.storages().tables.get(table).is_some_and(is_in_order) {
        return;
    }
    let mut row = 0;
    for entity in wanted.iter().map(|it| *ghosts.get(it).unwrap_or(it)) {
        let place = world.entities().get_spawned(entity).ok();
        let Some(at) = place
            .filter(|it| it.table_id == table)
            .map(|it| it.table_row.index())
        else {
            continue;
        };
        let occupant =
            (world.storages().tables.get(table)).and_then(|it| it.entities().get(row).copied());
        let swapped = [(at != last).then_some(entity), occupant]
            .into_iter()
            .flatten();
        for each in swapped.filter(|_| at != row) {
            if let Ok(mut each) = world.get_entity_mut(each) {
                each.insert(Aside).remove::<Aside>();
            }
        }
        row += 1;
    }
}
