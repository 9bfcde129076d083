//! Making `Changed` and `Added` find what they would have found, had nobody looked.

use super::{
    slot::Slot,
    state::{Visit, Writing},
};
use crate::{
    engine::ownership::Party,
    timeline::{
        frame::Frame,
        raw,
        record::{
            Forced,
            ticks::{Anchors, Span},
        },
        recording::Recording,
    },
};
use bevy::{
    ecs::change_detection::{ComponentTicks, Tick},
    prelude::*,
};

/// How the ticks are to be judged.
#[derive(Clone, Copy)]
pub enum Timing {
    Present,
    /// The engine has not seen the return yet, and so must still find it among the changes.
    PresentUnseen,
    /// With the anchors of the last frame that the game's systems ran.
    Resumed(Anchors),
}

/// Returns the values that it touched.
pub fn restore(
    world: &mut World,
    visit: &mut Visit,
    recording: &Recording,
    timing: Timing,
) -> Forced {
    let shift = match timing {
        Timing::Present => {
            restore_placed(world, visit);
            None
        }
        Timing::PresentUnseen => None,
        Timing::Resumed(abandoned) => {
            sign_restored(world, visit);
            let news = add_news(world, visit, recording);
            recording
                .frames
                .back()
                .map(|shown| (news, shown.anchors, abandoned))
        }
    };
    // An older change stays where it is, since a system that has been switched off last ran long ago too.
    let then = |tick| match shift {
        Some((news, shown, abandoned)) if Span::contains(news, tick) => {
            shown.move_to(abandoned, tick)
        }
        _ => tick,
    };
    let (now, mut touched) = (world.change_tick(), Forced::new());
    // The engine and libraries keep state of their own, which has to hear of a resume.
    let settle = |recorded: Tick, live: Tick, is_hidden: bool| {
        let is_hidden = is_hidden || matches!(timing, Timing::Present);
        Some(then(recorded))
            .filter(|it| is_hidden || it.is_newer_than(live, now))
            .unwrap_or(live)
    };
    for (slot, Writing { recorded, stamp }) in &visit.written {
        let live = visit.live_id(slot.entity);
        let ticks = world
            .get_entity(live)
            .ok()
            .and_then(|it| it.get_change_ticks_by_id(slot.id));
        let Some((ticks, kind)) = ticks.zip(recording.record.kind(slot.id)) else {
            continue;
        };
        let added = settle(recorded.added, ticks.added, kind.party != Party::Library);
        let changed = match ticks.changed == *stamp {
            true => settle(recorded.changed, ticks.changed, kind.party == Party::Game),
            false => ticks.changed,
        };
        raw::set_ticks(world, live, slot.id, ComponentTicks { added, changed });
        touched.entry(slot.id).or_default().push(live);
    }
    touched
}

/// Their lines are those of a future that has been given up, and the record keeps no others.
fn sign_restored(world: &mut World, visit: &Visit) {
    for slot in visit.written.keys() {
        if let Ok(mut entity) = world.get_entity_mut(visit.live_id(slot.entity))
            && let Some(ticks) = entity.get_change_ticks_by_id(slot.id)
            && let Ok(mut value) = entity.get_mut_by_id(slot.id)
        {
            value.set_changed();
            raw::set_ticks(world, visit.live_id(slot.entity), slot.id, ticks);
        }
    }
}

fn restore_placed(world: &mut World, visit: &Visit) {
    let ours = Span::between(visit.departure, visit.last_change);
    for (entity, ticks) in &visit.placed {
        let moved = world
            .get_entity(*entity)
            .ok()
            .and_then(|it| it.get_change_ticks::<Transform>());
        if let Some(id) = world.component_id::<GlobalTransform>()
            && moved.is_some_and(|it| ours.contains(it.changed))
        {
            raw::set_ticks(world, *entity, id, *ticks);
        }
    }
}

/// Adds what a system may not have seen yet at the shown frame's end: all since the last fixed step.
fn add_news(world: &World, visit: &mut Visit, recording: &Recording) -> Span {
    let step = world
        .get_resource::<Time<Fixed>>()
        .map_or(0.0, |it| it.timestep().as_secs_f64());
    let mut frames = recording.frames.iter().rev();
    let (shown, oldest) = (frames.next(), recording.frames.front());
    let is_old = |frame: &&Frame| shown.is_some_and(|shown| shown.time - frame.time >= step);
    let Some((before, shown)) = frames.find(is_old).or(oldest).zip(shown) else {
        return Span::ALWAYS;
    };
    for track in recording.record.recorded_tracks() {
        let changed = track.changed(before.last_serial(), shown.last_serial());
        for (entity, sample) in track.values_at(shown.last_serial(), changed.collect()) {
            let (recorded, stamp) = (sample.ticks, sample.ticks.changed);
            let slot = Slot {
                entity,
                id: track.kind.id,
            };
            visit
                .written
                .entry(slot)
                .or_insert(Writing { recorded, stamp });
        }
    }
    Span::between(before.last_look(), shown.last_look())
}
