//! Adding and removing components, which is all that runs hooks.

use super::{
    casting::{self, Role},
    ordering, planning,
    slot::Slot,
    stage::{Dirty, Source, Stage},
    state::Visit,
};
use crate::{
    edit::parking,
    engine::ownership::Party,
    timeline::{
        raw::{self, Loose},
        record::track::Serial,
        record::{
            batch::{Boxed, Sample, Stored},
            kinds::{Kind, Way},
        },
        reviving::{Flaw, Revived, Understudies},
    },
};
use bevy::{
    ecs::{
        change_detection::ComponentTicks,
        component::ComponentId,
        entity::{EntityHashMap, EntityHashSet},
        resource::IsResource,
    },
    prelude::*,
};
use std::{any::TypeId, collections::BTreeMap, mem};

#[derive(Default)]
struct Plan {
    remove: Vec<ComponentId>,
    insert: Vec<Insertion>,
}

struct Insertion {
    kind: Kind,
    value: Loose,
    ticks: Option<ComponentTicks>,
}

/// By live ids and in their order, so that a move always goes the same way.
type Plans = BTreeMap<Entity, Plan>;

/// Says whether it had anything to do.
pub fn restore(stage: &mut Stage, dirty: &mut Dirty) -> bool {
    let (mut plans, mut wanted, mut leaving) = (Plans::new(), Dirty::default(), Vec::new());
    let mut entities = Vec::from_iter(mem::take(&mut dirty.entities));
    entities.sort_unstable();
    let (mut has_acted, mut understudies) = (false, Understudies::default());
    for entity in entities {
        let Some(role) = casting::cast(stage, &mut understudies, entity) else {
            continue;
        };
        has_acted |= role != Role::Shown;
        ordering::set_aside(stage.world, stage.visit.live_id(entity));
        let remove = planning::compare(stage, entity, role, dirty, &mut wanted);
        if !remove.is_empty() {
            plans.entry(stage.visit.live_id(entity)).or_default().remove = remove;
        }
        if role == Role::Leaving {
            leaving.extend(stage.visit.ghosts.remove(&entity));
        }
    }
    understudies.dismiss(stage.world);
    planning::take_immutables(stage, dirty, &mut wanted);
    let serial = stage.serial;
    let targets = targets_to_keep(stage, dirty);
    for entity in targets.values.values().flatten() {
        ordering::set_aside(stage.world, stage.visit.live_id(*entity));
    }
    let mut source = stage.source();
    for (id, entities) in wanted.values {
        let Some(track) = source.record.tracks.get(&id) else {
            continue;
        };
        let samples = track.values_at(serial, entities.clone());
        for entity in entities {
            let slot = Slot { entity, id };
            plan_insertion(
                &mut source,
                &mut plans,
                track.kind,
                slot,
                samples.get(&entity).copied(),
            );
        }
    }
    has_acted |= !plans.is_empty();

    // Hooks may need any resource, so those come first and go last.
    let is_resource =
        |entity: &Entity, _: &mut Plan| source.world.get::<IsResource>(*entity).is_some();
    let mut resources = Plans::from_iter(plans.extract_if(.., is_resource));
    insert(&mut source, &mut resources);
    if runs_hooks(&source, &plans) {
        let Visit {
            hook_view,
            originals,
            ..
        } = source.visit;
        hook_view.lend(source.world, source.registry, source.record, originals);
    }
    remove(source.world, &plans);
    keep_targets(&mut source, serial, targets);
    insert(&mut source, &mut plans);
    for ghost in leaving {
        parking::despawn(source.world, ghost);
        source.visit.veiled.remove(&ghost);
    }
    source
        .visit
        .hook_view
        .take_back(source.world, |slot| resources.contains_key(&slot.entity));
    remove(source.world, &resources);
    has_acted
}

fn runs_hooks(source: &Source, plans: &Plans) -> bool {
    plans.values().any(|plan| {
        let removed = plan.remove.iter().filter_map(|id| source.record.kind(*id));
        removed
            .chain(plan.insert.iter().map(|it| it.kind))
            .any(|kind| kind.has_hooks)
    })
}

fn plan_insertion(
    source: &mut Source,
    plans: &mut Plans,
    kind: Kind,
    slot: Slot,
    sample: Option<Sample>,
) {
    let Some(value) = source.fetch(kind, slot, sample) else {
        return;
    };
    let (live, ticks) = (source.visit.live_id(slot.entity), sample.map(|it| it.ticks));
    let is_there = source.world.get_by_id(live, kind.id).is_some();
    // The engine's own types are made to be built from what shows.
    let is_flawed = !value.is_complete() && kind.party != Party::Engine;
    let value = value.build(source.world, source.registry, kind);
    if is_flawed || value.is_none() {
        source.note_flaw(
            slot,
            Some(if is_there {
                Flaw::IgnoredField
            } else {
                Flaw::MadeUp
            }),
        );
    }
    let Some(mut value) = value.filter(|_| !(is_flawed && is_there)) else {
        return;
    };
    if source.is_original(slot) {
        let copy = Revived::from_live(source.world, source.registry, kind, live);
        source.visit.originals.insert(slot, copy);
    }
    let target = value.link_mut(source.world, kind.id).copied();
    if target.is_some() && raw::related(source.world, live, kind.id) == target.map(|it| vec![it]) {
        value.swap(source.world, live, kind.id);
        return source.stamp(kind, slot, ticks);
    }
    if target.is_some_and(|it| source.world.get_entity(it).is_err()) {
        return;
    }
    let plan = plans.entry(live).or_default();
    // All old links go first, so that no two ever form a circle, or compete for one target.
    plan.remove
        .extend((is_there && kind.is_link).then_some(kind.id));
    plan.insert.push(Insertion { kind, value, ticks });
}

fn remove(world: &mut World, plans: &Plans) {
    for (entity, plan) in plans.iter().filter(|(_, plan)| !plan.remove.is_empty()) {
        if let Ok(mut entity) = world.get_entity_mut(*entity) {
            entity.remove_by_ids(&plan.remove);
        }
    }
}

fn insert(source: &mut Source, plans: &mut Plans) {
    for live in parents_first(source.world, plans) {
        let insertions = plans
            .get_mut(&live)
            .map(|it| mem::take(&mut it.insert))
            .unwrap_or_default();
        let stamps = Vec::from_iter(insertions.iter().map(|it| (it.kind, it.ticks)));
        let parts = insertions.into_iter().map(|it| (it.kind.id, it.value));
        raw::insert_all(source.world, live, parts.collect());
        let entity = source.visit.recorded_id(live);
        for (kind, ticks) in stamps {
            source.stamp(
                kind,
                Slot {
                    entity,
                    id: kind.id,
                },
                ticks,
            );
        }
    }
}

/// A child's hooks and observers look for its parent's components.
fn parents_first(world: &World, plans: &mut Plans) -> Vec<Entity> {
    let parent_of = |(entity, plan): (&Entity, &mut Plan)| {
        let link = plan
            .insert
            .iter_mut()
            .find(|it| it.kind.type_id == TypeId::of::<ChildOf>());
        let planned = link.and_then(|it| it.value.link_mut(world, it.kind.id).copied());
        Some((
            *entity,
            planned.or_else(|| Some(world.get::<ChildOf>(*entity)?.parent()))?,
        ))
    };
    let parents: EntityHashMap<_> = plans.iter_mut().filter_map(parent_of).collect();
    let (mut order, mut seen) = (Vec::new(), EntityHashSet::new());
    for entity in plans.keys() {
        let line = std::iter::successors(Some(*entity), |it| parents.get(it).copied());
        let unseen = Vec::from_iter(line.take_while(|it| seen.insert(*it)));
        order.extend(unseen.into_iter().rev());
    }
    order
}

fn targets_to_keep(stage: &Stage, dirty: &Dirty) -> Dirty {
    let mut targets = Dirty::default();
    for (id, entities) in &dirty.values {
        if stage
            .record
            .kind(*id)
            .is_some_and(|it| matches!(it.way, Ok(Way::Members { .. })))
        {
            let entities = entities.iter().copied();
            targets.add_all(
                *id,
                entities.filter(|&entity| stage.should_have(Slot { entity, id: *id })),
            );
        }
    }
    targets
}

/// The engine removes a relationship's target with its last member, and makes it anew with defaults.
fn keep_targets(source: &mut Source, serial: Serial, targets: Dirty) {
    for (id, mut entities) in targets.values {
        entities.retain(|it| {
            source
                .world
                .get_by_id(source.visit.live_id(*it), id)
                .is_none()
        });
        let track = source.record.tracks.get(&id);
        for (entity, sample) in track
            .into_iter()
            .flat_map(|it| it.values_at(serial, entities.clone()))
        {
            let Stored::Boxed(Boxed::Members(recorded)) = sample.value else {
                continue;
            };
            let empty = recorded
                .emptied
                .as_ref()
                .and_then(|it| it.try_clone(source.world, id));
            let is_lost = empty.is_none() && recorded.order.is_empty();
            source.note_flaw(Slot { entity, id }, is_lost.then_some(Flaw::Unreflected));
            raw::insert_all(
                source.world,
                source.visit.live_id(entity),
                Vec::from_iter(empty.map(|it| (id, it))),
            );
        }
    }
}
