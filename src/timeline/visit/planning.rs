//! Comparing the components that an entity has with those that it had.

use super::{
    casting::Role,
    slot::Slot,
    stage::{Aim, Dirty, Source, Stage},
};
use crate::{
    engine::ownership::Party,
    timeline::{
        raw,
        record::{
            kinds::{Kind, Omission, Way},
            ticks::Span,
        },
        reviving::Revived,
    },
};
use bevy::{
    ecs::{component::ComponentId, entity_disabling::Disabled},
    prelude::*,
};
use std::{any::TypeId, mem};

/// Returns what is to be removed, and adds to `wanted` what is to be inserted.
pub fn compare(
    stage: &mut Stage,
    entity: Entity,
    role: Role,
    dirty: &mut Dirty,
    wanted: &mut Dirty,
) -> Vec<ComponentId> {
    let (live, is_resume) = (stage.visit.live_id(entity), stage.aim == Aim::Resume);
    let place = stage.world.entities().get_spawned(live).ok();
    let has = stage
        .record
        .kinds_in(stage.world, place.map(|it| it.archetype_id));
    let is_disabled = stage.world.get::<Disabled>(live).is_some();
    if matches!(role, Role::Hidden | Role::Leaving) {
        stage
            .visit
            .to_disable
            .extend((!is_disabled).then_some(live));
        let goes = |kind: &Kind| match is_resume {
            // They go a frame before the rest, so that the game's systems never hear of their removal.
            true => kind.party == Party::Game,
            // A ghost's hooks run now, while the resources that they may need are there.
            false => kind.has_values() && (kind.is_link || kind.has_hooks && live != entity),
        };
        let going = has.into_iter().filter(goes);
        let going = going.filter(|kind| put_aside(&mut stage.source(), *kind, entity));
        return going.map(|kind| kind.id).collect();
    }
    let had = stage
        .record
        .kinds_in(stage.world, stage.wanted_home(entity));
    let is_switch = |kind: &Kind| kind.type_id == TypeId::of::<Disabled>();
    let is_toggled = !is_resume && had.iter().any(is_switch) != is_disabled;
    let mut surplus = Vec::new();
    match is_disabled {
        true if is_toggled => surplus.extend(stage.world.component_id::<Disabled>()),
        false if is_toggled => _ = stage.visit.to_disable.insert(live),
        _ => _ = stage.visit.to_disable.remove(&live),
    }
    let is_among = |kinds: &[Kind], kind: &Kind| kinds.iter().any(|it| it.id == kind.id);
    for kind in had
        .iter()
        .filter(|kind| kind.way.is_ok() && !is_switch(kind))
    {
        let (slot, is_missing) = (
            Slot {
                entity,
                id: kind.id,
            },
            !is_among(&has, kind),
        );
        if is_missing && kind.has_values() {
            if stage.is_put_off(*kind) == is_resume && !stage.visit.edited.contains(&slot) {
                wanted.add(slot);
            }
        } else if is_missing || role == Role::Entering || is_toggled {
            dirty.add(slot);
        }
    }
    for kind in has
        .iter()
        .filter(|kind| !is_among(&had, kind) && !is_switch(kind))
    {
        if may_remove(stage, *kind, live) && put_aside(&mut stage.source(), *kind, entity) {
            surplus.push(kind.id);
        }
    }
    surplus
}

fn may_remove(stage: &Stage, kind: Kind, live: Entity) -> bool {
    let is_edited = || {
        let visit = Span::between(stage.visit.departure, stage.world.read_change_tick());
        let ticks = stage
            .world
            .get_entity(live)
            .ok()
            .and_then(|it| it.get_change_ticks_by_id(kind.id));
        let slot = Slot {
            entity: stage.visit.recorded_id(live),
            id: kind.id,
        };
        ticks.is_some_and(|it| visit.contains(it.added)) && !stage.visit.written.contains_key(&slot)
    };
    match (kind.way, stage.aim) {
        // A library may have added it once and for all, and insist on it.
        _ if kind.is_resource && kind.party != Party::Game => false,
        (Ok(Way::Members { .. }), aim) => {
            aim != Aim::Past
                && raw::related(stage.world, live, kind.id).is_some_and(|it| it.is_empty())
        }
        (Ok(_) | Err(Omission::Unreflected), Aim::Resume) => !is_edited(),
        // Its hook would make the engine forget the model's entities.
        (Ok(_), Aim::Past) if kind.is_model() => false,
        (Ok(_), _) => !stage.is_put_off(kind),
        (Err(_), _) => false,
    }
}

/// Keeps a copy of a value of the present that is about to go. `false` if it could not come back whole.
fn put_aside(source: &mut Source, kind: Kind, entity: Entity) -> bool {
    if source.aim != Aim::Past || source.visit.ghosts.contains_key(&entity) {
        return true;
    }
    let slot = Slot {
        entity,
        id: kind.id,
    };
    let copy = Revived::from_live(source.world, source.registry, kind, entity);
    let is_complete = copy.as_ref().is_some_and(Revived::is_complete);
    if is_complete {
        source.visit.originals.entry(slot).or_insert(copy);
    }
    is_complete
        || source
            .visit
            .originals
            .get(&slot)
            .is_some_and(Option::is_none)
}

/// Their hooks keep indexes in step, so they are inserted rather than written.
pub fn take_immutables(stage: &mut Stage, dirty: &mut Dirty, wanted: &mut Dirty) {
    for (id, entities) in &mut dirty.values {
        let Some(kind) = stage
            .record
            .kind(*id)
            .filter(|it| !it.is_mutable && it.has_values())
        else {
            continue;
        };
        for slot in mem::take(entities)
            .into_iter()
            .map(|entity| Slot { entity, id: *id })
        {
            let is_there = stage
                .world
                .get_by_id(stage.visit.live_id(slot.entity), *id)
                .is_some();
            if stage.is_put_off(kind) && stage.aim != Aim::Resume {
                stage.visit.postponed.insert(slot);
            } else if is_there && stage.should_have(slot) && !stage.visit.edited.contains(&slot) {
                wanted.add(slot);
            }
        }
    }
}
