//! Writing recorded values over live ones, in place.

use super::{
    slot::Slot,
    stage::{Dirty, Source, Stage},
};
use crate::{
    engine::ownership::Party,
    host::screen,
    timeline::{
        raw::Loose,
        record::{copying::Parts, kinds::Kind, ticks::Span},
        reviving::{self, Flaw, Revived},
    },
    value,
};
use bevy::{ecs::entity::EntityHashSet, prelude::*};
use std::any::TypeId;

pub fn restore(stage: &mut Stage, dirty: &Dirty) {
    for (id, entities) in &dirty.values {
        let is_wanted = |entity: &Entity| {
            stage.should_have(Slot {
                entity: *entity,
                id: *id,
            }) && stage
                .world
                .get_by_id(stage.visit.live_id(*entity), *id)
                .is_some()
        };
        let wanted: Vec<_> = entities.iter().copied().filter(is_wanted).collect();
        let serial = stage.serial;
        let mut source = stage.source();
        let Some(track) = source
            .record
            .tracks
            .get(id)
            .filter(|it| it.kind.has_values())
        else {
            continue;
        };
        let samples = track.values_at(serial, EntityHashSet::from_iter(wanted.iter().copied()));
        for entity in wanted {
            let (slot, sample) = (Slot { entity, id: *id }, samples.get(&entity).copied());
            if let Some(value) = source.fetch(track.kind, slot, sample) {
                write(&mut source, track.kind, slot, value);
            }
            // Even one that stays as it is may have been out of the engine's sight.
            source.stamp(track.kind, slot, sample.map(|it| it.ticks));
        }
    }
}

fn write(source: &mut Source, kind: Kind, slot: Slot, value: Revived) {
    let (live, is_original) = (source.visit.live_id(slot.entity), source.is_original(slot));
    let former = match value {
        Revived::Whole(mut whole) => {
            if kind.type_id == TypeId::of::<Camera>() {
                fit_to_window(source, live, &mut whole);
            }
            whole
                .swap(source.world, live, kind.id)
                .then_some(Revived::Whole(whole))
        }
        Revived::Parts(parts) => {
            let wanted = Parts::within(&*parts);
            let now = source.world.get_reflect(live, kind.type_id);
            // Half of it could leave an index pointing past its list.
            let is_blocked =
                |now: &dyn Reflect| value::obstacle(now.as_partial_reflect(), wanted).is_some();
            if kind.party != Party::Engine && now.is_ok_and(is_blocked) {
                return source.note_flaw(slot, Some(Flaw::IgnoredField));
            }
            let copy = || Revived::from_live(source.world, source.registry, kind, live);
            let former = is_original.then(copy).flatten();
            if let Ok(mut now) = source.world.get_reflect_mut(live, kind.type_id) {
                value::assign(now.as_partial_reflect_mut(), wanted);
            }
            former
        }
    };
    if is_original {
        source.visit.originals.insert(slot, former);
    }
}

/// The window may have another size and scale factor by now.
fn fit_to_window(source: &Source, live: Entity, recorded: &mut Loose) {
    let recorded = recorded
        .reflect_mut(source.registry)
        .and_then(|it| it.downcast_mut::<Camera>());
    if let Some((recorded, now)) = recorded.zip(source.world.get::<Camera>(live)) {
        let growth = (now
            .target_scaling_factor()
            .zip(recorded.target_scaling_factor()))
        .map_or(1.0, |(now, then)| now / then);
        recorded.computed = now.computed.clone();
        if let Some((viewport, size)) = recorded.viewport.as_mut().zip(now.physical_target_size()) {
            *viewport = screen::fit_viewport(viewport, growth, size);
        }
    }
}

/// A reference may have dangled, unchanged, ever since its entity was despawned.
pub fn mend_dangling(stage: &mut Stage) {
    let mut source = stage.source();
    let tracks = source.record.recorded_tracks();
    for track in
        tracks.filter(|it| it.kind.may_hold_entities && it.kind.has_values() && !it.kind.is_link)
    {
        let kind = track.kind;
        for live in track.changed_live(source.world, Span::ALWAYS) {
            let shown =
                (!kind.is_searched).then(|| source.world.get_reflect(live, kind.type_id).ok());
            if shown
                .flatten()
                .is_some_and(|it| !reviving::mentions(it, &source.visit.ghosts))
            {
                continue;
            }
            let Some(mut value) = Revived::from_live(source.world, source.registry, kind, live)
            else {
                continue;
            };
            if value.rename(source.world, source.registry, kind, &source.visit.ghosts) {
                let slot = Slot {
                    entity: source.visit.recorded_id(live),
                    id: kind.id,
                };
                source.stamp(kind, slot, None);
                write(&mut source, kind, slot, value);
            }
        }
    }
}
