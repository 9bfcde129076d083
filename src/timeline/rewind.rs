//! Putting the live world back to a recorded frame, and carrying on from there or from the present.

use super::{
    playback::Playback,
    recording::Recording,
    restore::{Dirty, StandIns},
    shadow::{Change, Shadow},
    watches::Watches,
};
use crate::{
    edit::{
        history::{self, History, Revision},
        parking,
    },
    host::holding,
    notices::{Severity, notify},
    value,
};
use bevy::{ecs::entity::EntityHashMap, prelude::*};
use std::mem;

#[derive(Resource, Default)]
pub struct Rewind {
    /// How many frames before the present the world is to be.
    pub wanted: usize,
    /// How many it is.
    frames_back: usize,
    stand_ins: StandIns,
    /// The history as the last move left it, to tell whether the past has been edited.
    revision: Revision,
}

impl Rewind {
    pub fn frames_back(&self) -> usize {
        self.frames_back
    }

    pub(super) fn recorded_id(&self, live: Entity) -> Entity {
        self.stand_ins
            .ghosts
            .iter()
            .find(|(_, ghost)| **ghost == live)
            .map_or(live, |(recorded, _)| *recorded)
    }
}

/// Pauses, and asks for the frame this many before the present.
pub fn seek(world: &mut World, frames_back: usize) {
    let oldest = world
        .resource::<Recording>()
        .frame_count()
        .saturating_sub(1);
    world.resource_mut::<Rewind>().wanted = frames_back.min(oldest);
    world.resource_mut::<Playback>().is_paused = true;
}

/// When the shown frame ended, by [`Playback::now`].
pub fn shown_time(world: &World) -> f64 {
    let recording = world.resource::<Recording>();
    let frame = match world.resource::<Rewind>().frames_back {
        0 => None,
        back => recording.frame_count().checked_sub(1 + back),
    };
    frame
        .and_then(|frame| recording.time_of(frame))
        .unwrap_or(world.resource::<Playback>().now)
}

pub(super) fn go_to_wanted_frame(world: &mut World) {
    let rewind = world.resource::<Rewind>();
    if rewind.wanted == rewind.frames_back || !holding::is_on(world) {
        return;
    }
    let registry = world.resource::<AppTypeRegistry>().clone();
    world.resource_scope(|world, mut rewind: Mut<Rewind>| {
        world.resource_scope(|world, mut recording: Mut<Recording>| {
            rewind.travel(world, &registry.read(), &mut recording);
        });
    });
}

impl Rewind {
    fn travel(
        &mut self,
        world: &mut World,
        registry: &bevy::reflect::TypeRegistry,
        recording: &mut Recording,
    ) {
        let mut dirty = Dirty::default();
        if self.frames_back == 0 {
            recording.catch_up(world, registry);
        } else if world.resource::<History>().revision != self.revision {
            history::return_to(world, registry, self.revision);
            notify(
                world,
                Severity::Info,
                "Edits made in the past last only if you resume from there. The History panel can bring them back.",
            );
            note_stray_changes(world, recording, &mut dirty);
        }
        self.revision = world.resource::<History>().revision;
        let Recording {
            frames, shadows, ..
        } = recording;
        self.wanted = self.wanted.min(frames.len().saturating_sub(1));
        while self.frames_back != self.wanted {
            let is_backward = self.frames_back < self.wanted;
            let crossed = frames.len() - self.frames_back - usize::from(is_backward);
            let changes = frames
                .get_mut(crossed)
                .into_iter()
                .flat_map(|frame| &mut frame.changes);
            let cross = |change: &mut Change| {
                change.swap_with(shadows);
                dirty.note(change);
            };
            if is_backward {
                changes.rev().for_each(cross)
            } else {
                changes.for_each(cross)
            }
            self.frames_back = if is_backward {
                self.frames_back + 1
            } else {
                self.frames_back - 1
            };
        }
        recording.scanner.last_look = world.increment_change_tick();
        self.stand_ins
            .restore(world, registry, &recording.shadows, dirty);
        // Adding and removing components runs the game's observers, which may have changed others.
        let mut side_effects = Dirty::default();
        note_stray_changes(world, recording, &mut side_effects);
        self.stand_ins
            .restore(world, registry, &recording.shadows, side_effects);
        recording.scanner.last_look = world.increment_change_tick();
        let inexact = Vec::from_iter(mem::take(&mut self.stand_ins.inexact)).join(", ");
        if !inexact.is_empty() {
            let text =
                format!("Not rewound in full, for a field that reflection ignores: {inexact}.");
            notify(world, Severity::Warning, text);
        }
    }
}

/// Notes each recorded component that has changed since the world last matched the shadow.
fn note_stray_changes(world: &World, recording: &Recording, dirty: &mut Dirty) {
    let now = world.read_change_tick();
    for (live, shadow) in recording
        .shadows
        .iter()
        .filter_map(|(entity, shadow)| Some((world.get_entity(*entity).ok()?, shadow)))
    {
        for column in shadow.columns() {
            if live
                .get_change_ticks_by_id(column.id)
                .is_none_or(|ticks| ticks.is_changed(recording.scanner.last_look, now))
            {
                dirty.note_column(live.id(), column);
            }
        }
    }
}

/// Before the game runs again, the shown frame becomes the present.
pub(super) fn settle(world: &mut World) {
    let (playback, rewind) = (world.resource::<Playback>(), world.resource::<Rewind>());
    let stays_held = playback.is_paused && !playback.wants_step;
    if stays_held
        || rewind.frames_back == 0 && rewind.wanted == 0 && rewind.stand_ins.hidden.is_empty()
    {
        return;
    }
    go_to_wanted_frame(world);
    if let Some(name) = missing_resource(world) {
        let mut playback = world.resource_mut::<Playback>();
        (playback.is_paused, playback.wants_step) = (true, false);
        let text = format!(
            "The game cannot resume from here: it has since removed {name}, which cannot be built again. Go to a later frame."
        );
        return notify(world, Severity::Warning, text);
    }
    let now = shown_time(world);
    let Rewind {
        frames_back,
        stand_ins: StandIns { ghosts, hidden, .. },
        ..
    } = mem::take(&mut *world.resource_mut::<Rewind>());
    hidden
        .into_iter()
        .for_each(|entity| parking::discard(world, entity));
    world.resource_mut::<Playback>().now = now;
    world.resource_mut::<Watches>().forget_after(now);
    let mut recording = world.resource_mut::<Recording>();
    let kept = recording.frames.len().saturating_sub(frames_back);
    recording.frames.truncate(kept);
    if !ghosts.is_empty() {
        adopt(&mut recording, &ghosts);
    }
    recording.recount();
}

/// One that the shown frame had and the world lacks. A system that asks for it would panic.
fn missing_resource(world: &World) -> Option<String> {
    if world.resource::<Rewind>().frames_back == 0 {
        return None;
    }
    let shadows = &world.resource::<Recording>().shadows;
    let (id, _) = world.resource_entities().iter().find(|(id, entity)| {
        let mut recorded = shadows.get(entity).into_iter().flat_map(Shadow::columns);
        !world.contains_resource_by_id(*id) && recorded.any(|column| column.id == *id)
    })?;
    Some(world.components().get_name(id)?.shortname().to_string())
}

/// Rewrites the record to speak of the ghosts, which are now the real entities.
fn adopt(recording: &mut Recording, ghosts: &EntityHashMap<Entity>) {
    let rewrite = |shadow: &mut Shadow| shadow.replace_entities(ghosts);
    recording.shadows.values_mut().for_each(rewrite);
    for (recorded, ghost) in ghosts {
        if let Some(shadow) = recording.shadows.remove(recorded) {
            recording.shadows.insert(*ghost, shadow);
        }
    }
    for change in recording
        .frames
        .iter_mut()
        .flat_map(|frame| &mut frame.changes)
    {
        let rename = |entity: &mut Entity| *entity = ghosts.get(entity).copied().unwrap_or(*entity);
        match change {
            Change::Transforms(_, all) => all.iter_mut().for_each(|(entity, _)| rename(entity)),
            Change::Component(entity, _, value) => {
                value.iter_mut().for_each(|value| {
                    value::replace_entities(value.as_partial_reflect_mut(), ghosts)
                });
                rename(entity);
            }
            Change::Entity(entity, shadow) => {
                shadow.as_deref_mut().into_iter().for_each(rewrite);
                rename(entity);
            }
        }
    }
}

/// Leaves the past and drops the record, when the world that it describes is about to go.
pub fn forget(world: &mut World) {
    let Some(mut rewind) = world.get_resource_mut::<Rewind>() else {
        return;
    };
    rewind.wanted = 0;
    go_to_wanted_frame(world);
    world.resource_mut::<Recording>().clear();
}
