//! Telling a physics library, at a resume, what it was kept from hearing while we looked.

use super::{ordering, stage::Stage, state::Visit};
use crate::{
    engine::{bare_name, libraries, rewinding},
    timeline::{
        observers::Deaf,
        record::{Record, census, kinds::Kind},
    },
};
use bevy::{
    ecs::{component::ComponentId, entity_disabling::Disabled},
    prelude::*,
};

fn avian_parts(world: &World, entity: Entity) -> Vec<ComponentId> {
    let all = world.inspect_entity(entity).into_iter().flatten();
    all.filter(|it| rewinding::takes_effect_at_once(&it.name()))
        .map(|it| it.id())
        .collect()
}

/// avian listens through observers, so each change is taken back in silence and then made aloud.
pub fn tell_avian(stage: &mut Stage) {
    let Stage {
        world,
        visit,
        record,
        ..
    } = stage;
    let was_disabled = |world: &World, entity| {
        let (home, id) = (
            record.census.home(entity)?,
            world.component_id::<Disabled>()?,
        );
        Some(census::has(world, Some(home), id))
    };
    let (mut toggled, mut sleepers) = (Vec::new(), Vec::new());
    visit.gags.put_on(world, Deaf::GameAndPhysics);
    for entity in Vec::from_iter(visit.homes.keys().copied()) {
        let live = visit.live_id(entity);
        let (parts, was_disabled) = (avian_parts(world, live), was_disabled(world, entity));
        let is_told = !parts.is_empty() && !visit.veiled.contains(&live);
        let then = visit.home(record, entity);
        let sleep = parts.iter().copied().find(|id| {
            world
                .components()
                .get_name(*id)
                .is_some_and(|it| bare_name(&it) == rewinding::AVIAN_SLEEP)
        });
        let later_sleep = sleep.filter(|id| then.is_some() && !census::has(world, then, *id));
        sleepers.extend(later_sleep.map(|id| (live, id)));
        let Some(mut body) = world.get_entity_mut(live).ok().filter(|_| is_told) else {
            continue;
        };
        if live != entity {
            // One of the game's components has required them.
            body.remove_by_ids(&parts);
        } else if was_disabled == Some(!body.contains::<Disabled>()) {
            toggle(&mut body);
            toggled.push(live);
        }
    }
    visit.gags.put_on(world, Deaf::Game);
    // Left to notice by itself, it would wake them a tick late.
    sleepers.sort_unstable();
    for (entity, sleep) in sleepers {
        if let Ok(mut body) = world.get_entity_mut(entity) {
            body.remove_by_id(sleep);
        }
    }
    toggled.sort_unstable();
    for entity in toggled {
        world.get_entity_mut(entity).iter_mut().for_each(toggle);
    }
    let Some(link) = world
        .component_id::<ChildOf>()
        .and_then(|id| record.kind(id))
    else {
        return;
    };
    let originals = visit
        .originals
        .iter()
        .filter(|(slot, _)| slot.id == link.id);
    let moved = originals.filter(|(slot, original)| {
        let parent = original
            .as_ref()
            .and_then(|it| it.reflect(stage.registry)?.try_downcast_ref::<ChildOf>());
        parent != world.get::<ChildOf>(slot.entity) && !avian_parts(world, slot.entity).is_empty()
    });
    for entity in Vec::from_iter(moved.map(|(slot, _)| slot.entity)) {
        ordering::link_again(world, stage.registry, link, entity);
    }
}

fn toggle(entity: &mut EntityWorldMut) {
    match entity.contains::<Disabled>() {
        true => entity.remove::<Disabled>(),
        false => entity.insert(Disabled),
    };
}

/// rapier learns that a `Sensor` or the like has gone only from the message of its removal, which has expired.
pub fn repeat_removals(world: &mut World, visit: &mut Visit, record: &Record) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let is_rapiers = |world: &World, kind: Kind| {
        (world.components().get_name(kind.id)).is_some_and(|it| it.starts_with(libraries::RAPIER))
    };
    for (slot, _) in visit.put_back_removed(world, &registry.read(), record, is_rapiers) {
        if let Ok(mut entity) = world.get_entity_mut(slot.entity) {
            entity.remove_by_id(slot.id);
        }
    }
}
