//! A stay in the past: making the live world show a recorded frame, and leaving again.
//!
//! The present is not rebuilt from the record but put aside. Its values are swapped out and back, its
//! entities are veiled rather than despawned, and afterwards its ticks and its order are restored.

mod casting;
mod ending;
mod hook_view;
mod ordering;
mod physics;
mod planning;
mod retiming;
mod slot;
mod stage;
mod state;
mod structure;
mod values;
mod veiling;

pub use {ending::Ending, slot::Slot, state::Visit, veiling::plugin};

use super::{
    frame::Frame,
    observers::Deaf,
    record::{
        Record,
        kinds::{Kind, Omission},
        ticks::Span,
        track::Serial,
    },
    recording::Recording,
};
use bevy::prelude::*;
use stage::{Aim, Dirty, Stage};

/// Hooks may undo each other's undoing for ever.
const MOST_PASSES: usize = 6;

impl Visit {
    /// Shows another frame. At the newest, the visit is ready to end.
    pub fn travel(
        &mut self,
        world: &mut World,
        recording: &mut Recording,
        to: usize,
        has_edits: bool,
    ) {
        let Recording { frames, record, .. } = recording;
        let mut dirty = Dirty::default();
        let (first, last) = (self.frame.min(to), self.frame.max(to));
        let crossed = frames
            .iter()
            .take(last + 1)
            .skip(first + 1)
            .flat_map(|it| it.moves());
        let homes: Vec<_> = match to < self.frame {
            true => crossed.rev().map(|it| (it.entity, it.from)).collect(),
            false => crossed.map(|it| (it.entity, it.to)).collect(),
        };
        dirty
            .entities
            .extend(homes.iter().map(|(entity, _)| entity));
        self.homes.extend(homes);
        let serial_of = |at: usize| {
            frames
                .get(at)
                .map(|it| it.last_serial())
                .unwrap_or_default()
        };
        for track in record.recorded_tracks() {
            dirty.add_all(
                track.kind.id,
                track.changed(serial_of(first), serial_of(last)),
            );
        }
        let aim = if to + 1 == frames.len() {
            Aim::Present
        } else {
            Aim::Past
        };
        if aim == Aim::Present {
            self.written.keys().for_each(|slot| dirty.add(*slot));
            dirty.entities.extend(self.ghosts.keys());
        }
        self.frame = to;
        self.spares_hooks |= frames
            .get(to)
            .is_some_and(|it| hooks_may_do_harm(world, record, self, it));
        let edits = has_edits.then(|| Span::between(self.last_change, world.change_tick()));
        self.perform(world, record, serial_of(to), aim, |stage| {
            if let Some(edits) = edits {
                stage.note_changes(edits, &mut dirty);
            }
            dirty
        });
    }

    fn perform(
        &mut self,
        world: &mut World,
        record: &mut Record,
        serial: Serial,
        aim: Aim,
        find_work: impl FnOnce(&mut Stage) -> Dirty,
    ) {
        let registry = world.resource::<AppTypeRegistry>().clone();
        let deaf = if aim == Aim::Resume {
            Deaf::Game
        } else {
            Deaf::GameAndPhysics
        };
        self.gags.put_on(world, deaf);
        let mut stage = Stage {
            world,
            registry: &registry.read(),
            record,
            visit: self,
            serial,
            aim,
        };
        let mut dirty = find_work(&mut stage);
        let ghosts_before = stage.visit.roles.len();
        stage.take_census();
        for _ in 0..MOST_PASSES {
            let since = stage.world.increment_change_tick();
            if !structure::restore(&mut stage, &mut dirty) {
                break;
            }
            // A hook cannot be held back, so what it did is found and put right.
            let span = Span::between(since, stage.world.change_tick());
            stage.note_changes(span, &mut dirty);
        }
        stage.visit.hook_view.take_back(stage.world, |_| true);
        values::restore(&mut stage, &dirty);
        if stage.visit.roles.len() != ghosts_before {
            values::mend_dangling(&mut stage);
        }
        ordering::order_members(&mut stage, &dirty);
        for entity in self.to_disable.drain() {
            veiling::begin_fade(world, entity);
        }
        self.gags.take_off(world);
        self.last_change = world.increment_change_tick();
    }

    /// Call at the start of each frame. Says whether the world has changed.
    pub fn finish_fades(&mut self, world: &mut World) -> bool {
        let is_fading = veiling::is_fading(world);
        if is_fading {
            self.gags.put_on(world, Deaf::GameAndPhysics);
            veiling::finish_fades(world);
            self.gags.take_off(world);
        }
        is_fading
    }

    /// Makes the shown frame the present. The game can run once the ending is finished, a frame later.
    pub fn resume(mut self, world: &mut World, recording: &mut Recording) -> Ending {
        let serial = recording.frames.get(self.frame).map(|it| it.last_serial());
        let edits = Span::between(self.last_change, world.change_tick());
        self.perform(
            world,
            &mut recording.record,
            serial.unwrap_or_default(),
            Aim::Resume,
            |stage| {
                stage.visit.edited = stage.changed_slots(edits).into_iter().collect();
                for each in stage.take_census() {
                    let entity = stage.visit.recorded_id(each.entity);
                    let had = stage.record.kinds_in(stage.world, each.from).into_iter();
                    let removed =
                        had.filter(|it| stage.world.get_by_id(each.entity, it.id).is_none());
                    stage
                        .visit
                        .edited
                        .extend(removed.map(|it| Slot { entity, id: it.id }));
                }
                physics::tell_avian(stage);
                lend_resources(stage);
                let mut dirty = Dirty::default();
                dirty.entities.extend(stage.visit.homes.keys());
                stage
                    .visit
                    .postponed
                    .iter()
                    .for_each(|slot| dirty.add(*slot));
                dirty
            },
        );
        Ending::at_shown_frame(self, world, recording)
    }
}

/// Whether a resource that is not recorded has changed or gone since the frame. A hook may be what
/// writes it, and then nothing could take that back.
fn hooks_may_do_harm(world: &World, record: &Record, visit: &Visit, frame: &Frame) -> bool {
    let is_unrecorded = |kind: Kind| {
        kind.is_resource && matches!(kind.way, Err(Omission::Unreflected | Omission::OptedOut))
    };
    let since = Span::between(frame.last_look(), visit.departure);
    let mut tracks = record.tracks.values().filter(|it| is_unrecorded(it.kind));
    tracks.any(|track| {
        let entity = world.resource_entities().get(track.kind.id);
        let has_gone = entity.is_some_and(|it| visit.homes.contains_key(&it));
        has_gone || !track.changed_live(world, since).is_empty()
    })
}

/// The hooks of the entities that a resume discards may need the present's resources once more.
fn lend_resources(stage: &mut Stage) {
    let is_resource = |_: &World, kind: Kind| kind.is_resource;
    for (slot, kind) in
        stage
            .visit
            .put_back_removed(stage.world, stage.registry, stage.record, is_resource)
    {
        stage.source().stamp(kind, slot, None);
    }
}
