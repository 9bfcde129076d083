//! Delayed commands across a rewind.
//!
//! A command is a closure that runs once. So the record looks at the world just before and after it,
//! and a resume from a frame at which it was still waiting gives it those changes to make again.

use super::{
    frame::{Deed, Written},
    observers::{Deaf, Gags},
    raw::{self, Loose},
    record::{
        batch::Values,
        census::{Move, Standing},
        kinds::{Kind, Way},
        ticks::Span,
    },
    recording::Recording,
    reviving::{Revived, Understudies},
};
use crate::index::presence::Parked;
use bevy::{
    ecs::{
        component::ComponentId,
        entity::{EntityHashMap, EntityHashSet},
        resource::IsResource,
        world::CommandQueue,
    },
    prelude::*,
    time::DelayedCommandQueue,
};
use std::{collections::BTreeMap, sync::Arc};

/// Each costs two looks at the whole world.
const MOST_IN_A_FRAME: usize = 16;

pub(super) fn watch_new(
    new: Query<(Entity, &mut DelayedCommandQueue), Added<DelayedCommandQueue>>,
) {
    for (entity, mut delayed) in new {
        watch(entity, &mut delayed.bypass_change_detection().queue);
    }
}

fn watch(entity: Entity, queue: &mut CommandQueue) {
    fn look(world: &mut World, then: impl FnOnce(&World, &mut Recording)) {
        world.try_resource_scope(|world, mut recording: Mut<Recording>| {
            if !recording.frames.is_empty() && recording.open.deeds.len() < MOST_IN_A_FRAME {
                recording.look(world, default());
                then(world, &mut recording);
            }
        });
    }
    let mut watched = CommandQueue::default();
    watched.push(|world: &mut World| look(world, |_, _| {}));
    watched.append(queue);
    watched.push(move |world: &mut World| look(world, |world, it| keep_deed(world, it, entity)));
    *queue = watched;
}

fn keep_deed(world: &World, recording: &mut Recording, queue: Entity) {
    let Recording { record, open, .. } = recording;
    // A queue that a resume has made new again is watched twice.
    let is_kept = open.deeds.iter().any(|it| it.queue == queue);
    let (false, [.., before, delta]) = (is_kept, &*open.deltas) else {
        return;
    };
    let registry = world.resource::<AppTypeRegistry>().read();
    let span = Span::between(before.tick, delta.tick);
    // A hook would add its effects to those that are recorded.
    let runs_hooks = |each: &Move| {
        let [had, has] = [each.from, each.to].map(|it| {
            record
                .kinds_in(world, it)
                .into_iter()
                .filter(|it| it.has_hooks)
                .count()
        });
        had != has
    };
    let is_whole = !delta.shuffle.moves.iter().any(runs_hooks)
        && record
            .tracks
            .values()
            .all(|it| it.kind.way.is_ok() || it.changed_live(world, span).is_empty());
    let tracks = record
        .tracks
        .values()
        .filter(|track| track.kind.has_values());
    let values = tracks.filter_map(|track| {
        let (kind, mut entities) = (
            track.kind,
            Vec::from_iter(track.changed(before.serial, delta.serial)),
        );
        let mut values = (!entities.is_empty()).then(|| Values::new(kind))?;
        entities.retain(|it| values.push_live(world, &registry, &mut record.tools, kind, *it));
        Some(Written {
            kind,
            entities,
            values,
        })
    });
    let (values, moves) = (values.collect(), delta.shuffle.moves.clone());
    open.deeds.push(Deed {
        queue,
        is_whole,
        moves,
        values,
    });
}

/// What a deed did to one entity.
#[derive(Default)]
struct Effect {
    is_spawned: bool,
    is_despawned: bool,
    removed: Vec<ComponentId>,
    values: Vec<(Kind, Revived)>,
}

/// Gives each queue that has come back empty the changes that its commands made. Returns the entities
/// that those will spawn, which wait out of sight.
pub fn refill(
    world: &mut World,
    recording: &Recording,
    ghosts: &EntityHashMap<Entity>,
    is_pending: impl Fn(Entity) -> bool,
) -> EntityHashSet {
    let all = recording
        .frames
        .iter()
        .chain([&recording.open])
        .flat_map(|it| &it.deeds);
    let deeds =
        Vec::from_iter(all.filter(|it| ghosts.contains_key(&it.queue) && is_pending(it.queue)));
    let (mut names, mut understudies) = (ghosts.clone(), Understudies::default());
    let mut unborn = EntityHashSet::new();
    let is_resource = |it| recording.record.census.standing(it) == Standing::Resource;
    for each in deeds.iter().flat_map(|it| &it.moves) {
        if each.from.is_none() && !each.to.is_some_and(is_resource) {
            let mut live = names.get(&each.entity).copied().unwrap_or(each.entity);
            if world.get_entity(live).is_err() {
                live = understudies.spawn_for(world, each.entity);
                world.entity_mut(live).insert(Parked {
                    was_disabled: false,
                });
                names.insert(each.entity, live);
            }
            unborn.insert(live);
        }
    }
    understudies.dismiss(world);
    let names = Arc::new(names);
    for deed in deeds {
        let (effects, names) = (effects_of(world, recording, deed), names.clone());
        let queue = names.get(&deed.queue).copied().unwrap_or(deed.queue);
        if let Some(mut delayed) = world.get_mut::<DelayedCommandQueue>(queue) {
            delayed
                .queue
                .push(move |world: &mut World| repeat(world, effects, &names));
            watch(queue, &mut delayed.queue);
        }
    }
    unborn
}

fn effects_of(world: &mut World, recording: &Recording, deed: &Deed) -> BTreeMap<Entity, Effect> {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let mut effects = BTreeMap::<Entity, Effect>::new();
    for each in &deed.moves {
        let kept = recording.record.kinds_in(world, each.to);
        let had = recording.record.kinds_in(world, each.from).into_iter();
        let lost = had.filter(|had| kept.iter().all(|it| it.id != had.id));
        let effect = effects.entry(each.entity).or_default();
        effect.removed = lost
            .filter(|it| !matches!(it.way, Ok(Way::Members { .. })))
            .map(|it| it.id)
            .collect();
        (effect.is_spawned, effect.is_despawned) = (each.from.is_none(), each.to.is_none());
    }
    for Written {
        kind,
        entities,
        values,
    } in &deed.values
    {
        for (at, entity) in entities.iter().enumerate() {
            let sample = values.get(at);
            let value =
                sample.and_then(|it| Revived::from_sample(world, &registry.read(), *kind, it));
            (effects.entry(*entity).or_default().values)
                .extend(value.map(|(value, _)| (*kind, value)));
        }
    }
    effects
}

/// The observers that the command set off are part of its changes, and so do not run again.
fn repeat(world: &mut World, effects: BTreeMap<Entity, Effect>, names: &EntityHashMap<Entity>) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let mut gags = Gags::default();
    gags.put_on(world, Deaf::Game);
    for (entity, effect) in effects {
        let live = names.get(&entity).copied().unwrap_or(entity);
        let built = effect.values.into_iter().filter_map(|(kind, mut value)| {
            value.rename(world, &registry.read(), kind, names);
            let is_there = world.get_by_id(live, kind.id).is_some();
            let value = Some(value).filter(|it| it.is_complete() || !is_there)?;
            Some((kind, value.build(world, &registry.read(), kind)?))
        });
        let mut new: Vec<(ComponentId, Loose)> = Vec::new();
        for (kind, mut value) in built.collect::<Vec<_>>() {
            match kind.is_mutable && value.swap(world, live, kind.id) {
                true => world
                    .get_mut_by_id(live, kind.id)
                    .iter_mut()
                    .for_each(|it| it.set_changed()),
                false => new.push((kind.id, value)),
            }
        }
        if let Some(mut unborn) = world
            .get_entity_mut(live)
            .ok()
            .filter(|_| effect.is_spawned)
        {
            unborn.remove::<Parked>();
        }
        raw::insert_all(world, live, new);
        match world.get_entity_mut(live) {
            Ok(entity) if effect.is_despawned && !entity.contains::<IsResource>() => {
                entity.despawn()
            }
            Ok(mut entity) => drop(entity.remove_by_ids(&effect.removed)),
            Err(_) => {}
        }
    }
    gags.take_off(world);
}
