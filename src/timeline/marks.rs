//! Reading events out of the record, for the timeline's tracks.

use super::{
    record::{
        census::Passage,
        kinds::{Kind, short_name},
        track::Track,
    },
    recording::Recording,
    rewind::Rewind,
};
use crate::{engine::ownership::Party, index::describe};
use bevy::{
    ecs::{archetype::ArchetypeId, component::ComponentId, entity::EntityHashSet},
    prelude::*,
};
use std::collections::BTreeMap;

const MOST_NAMED: usize = 3;

/// What the entities are called that a frame spawned, or else those that it despawned.
pub fn comers_or_goers(world: &World, frame: usize, passage: Passage) -> Vec<String> {
    let recording = world.resource::<Recording>();
    let moves = recording
        .frames
        .get(frame)
        .into_iter()
        .flat_map(|it| it.moves());
    let ends = moves.filter_map(|each| {
        let (found, home) = recording.record.census.passage(each)?;
        (found == passage).then_some((each.entity, home))
    });
    let lived_at = frame.saturating_sub(usize::from(passage == Passage::Despawn));
    ends.take(MOST_NAMED)
        .map(|(entity, home)| label(world, lived_at, entity, home))
        .collect()
}

/// By its name at that frame, or else by the most particular of the game's components that it had.
fn label(world: &World, frame: usize, entity: Entity, home: ArchetypeId) -> String {
    let (recording, live) = (
        world.resource::<Recording>(),
        world.resource::<Rewind>().live_id(entity),
    );
    if crate::index::presence::is_present(world, live) {
        return describe::label(world, live);
    }
    let name = || {
        let track = recording
            .record
            .tracks
            .get(&world.component_id::<Name>()?)?;
        let serial = recording.frames.get(frame)?.last_serial();
        let sample = track
            .values_at(serial, EntityHashSet::from_iter([entity]))
            .remove(&entity)?;
        let registry = world.resource::<AppTypeRegistry>().read();
        Some(
            sample
                .reflect(&registry)?
                .downcast_ref::<Name>()?
                .to_string(),
        )
    };
    let kinds = recording.record.kinds_in(world, Some(home));
    let spread = |kind: &&Kind| {
        recording
            .record
            .tracks
            .get(&kind.id)
            .map(Track::archetype_count)
    };
    let own = || {
        kinds
            .iter()
            .filter(|kind| kind.party == Party::Game)
            .min_by_key(spread)
    };
    name()
        .or_else(|| own().map(|kind| short_name(world, kind.id)))
        .unwrap_or_else(|| "Entity".into())
}

/// For each frame from `first` on in which an entity changed, the components that did.
pub fn changes_of(world: &World, live: Entity, first: usize) -> BTreeMap<usize, Vec<ComponentId>> {
    let (recording, rewind) = (world.resource::<Recording>(), world.resource::<Rewind>());
    let (frames, entity) = (&recording.frames, rewind.recorded_id(live));
    let serial_of = |at: usize| frames.get(at).map(|it| it.last_serial());
    let mut found = BTreeMap::<_, Vec<_>>::new();
    let after = serial_of(first.saturating_sub(1));
    let Some((after, until)) = after.zip(serial_of(frames.len().saturating_sub(1))) else {
        return found;
    };
    let archetype = world
        .entities()
        .get_spawned(live)
        .ok()
        .map(|it| it.archetype_id);
    for Kind { id, .. } in recording.record.kinds_in(world, archetype) {
        let history = recording.record.tracks.get(&id).into_iter();
        for (serial, _) in history.flat_map(|track| track.history_of(entity, after, until)) {
            let ids = found
                .entry(frames.partition_point(|it| it.last_serial() < serial))
                .or_default();
            ids.extend((ids.last() != Some(&id)).then_some(id));
        }
    }
    found
}
