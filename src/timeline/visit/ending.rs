//! The end of a visit. The engine needs one frame to see the last changes; then they are hidden from the game.

use super::{
    ordering, physics,
    retiming::{self, Timing},
    state::Visit,
};
use crate::{
    edit::{field::Owner, history::History, parking},
    files::current::OpenScene,
    index::presence::{self, Parked},
    timeline::{
        delayed,
        observers::{self, Deaf},
        record::ticks::Span,
        recording::Recording,
        watches::Watches,
    },
};
use bevy::{
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        entity_disabling::Disabled,
        error::FallbackErrorHandler,
        message::{MessageRegistry, ShouldUpdateMessages},
    },
    input_focus::InputFocus,
    prelude::*,
    world_serialization::{WorldInstance, WorldInstanceSpawner},
};

pub struct Ending {
    visit: Visit,
    timing: Timing,
    /// The entities that a delayed command is to spawn again, under the ids that others know them by.
    unborn: EntityHashSet,
}

impl Ending {
    pub fn at_present(visit: Visit, world: &mut World) -> Self {
        // A ghost's hook may have taken it.
        if let Some((own, mut focus)) = visit
            .focus
            .clone()
            .zip(world.get_resource_mut::<InputFocus>())
        {
            *focus.bypass_change_detection() = own;
        }
        Self {
            visit,
            timing: Timing::Present,
            unborn: default(),
        }
    }

    pub(super) fn at_shown_frame(
        visit: Visit,
        world: &mut World,
        recording: &mut Recording,
    ) -> Self {
        let abandoned = recording
            .frames
            .back()
            .map(|it| it.anchors)
            .unwrap_or_default();
        let future = recording.forget_after(visit.frame);
        // These stay in the record, since a later resume may be from before this one.
        let later = future.into_iter().flat_map(|frame| frame.deeds);
        recording
            .open
            .deeds
            .extend(later.filter(|it| visit.ghosts.contains_key(&it.queue)));
        let is_pending = |queue| visit.home(&recording.record, queue).is_some();
        let unborn = delayed::refill(world, recording, &visit.ghosts, is_pending);
        expire_messages(world);
        Self {
            visit,
            timing: Timing::Resumed(abandoned),
            unborn,
        }
    }

    pub fn is_resume(&self) -> bool {
        matches!(self.timing, Timing::Resumed(_))
    }

    /// For when it is finished in the frame that began it.
    pub fn hurry(&mut self) {
        if !self.is_resume() {
            self.timing = Timing::PresentUnseen;
        }
    }

    pub fn finish(mut self, world: &mut World, recording: &mut Recording) {
        self.visit.finish_fades(world);
        // The engine has heard of what was removed, and the game must not.
        world.clear_trackers();
        if self.is_resume() {
            self.discard_the_future(world, recording);
        }
        let visit = &mut self.visit;
        visit.gags.put_on(world, Deaf::GameAndPhysics);
        ordering::bring_all_back(world);
        for (table, rows) in recording.record.census.orders() {
            ordering::order_rows(world, table, rows, &visit.ghosts);
        }
        visit.gags.take_off(world);
        let forced = retiming::restore(world, visit, recording, self.timing);
        match visit.error_handler {
            Some(own) => world.insert_resource(own),
            None => drop(world.remove_resource::<FallbackErrorHandler>()),
        }
        if matches!(self.timing, Timing::Resumed(_)) || !visit.ghosts.is_empty() {
            observers::reattach(world, &visit.ghosts);
            adopt(world, &visit.ghosts);
            // Entities that came back are no event of that frame.
            let counts = recording.frames.back().map(|it| (it.spawned, it.despawned));
            recording.catch_up(world, forced);
            if let Some((frame, counts)) = recording.frames.back_mut().zip(counts) {
                (frame.spawned, frame.despawned) = counts;
            }
        }
        if let (Timing::Resumed(anchors), Some(frame)) = (self.timing, recording.frames.back_mut())
        {
            frame.anchors = anchors;
            for model in &mut frame.loading {
                *model = visit.live_id(*model);
                spawn_again(world, *model);
            }
        }
    }

    fn discard_the_future(&mut self, world: &mut World, recording: &Recording) {
        let visit = &mut self.visit;
        let mut veiled = Vec::from_iter(visit.veiled.drain());
        veiled.sort_unstable();
        // A physics library never heard that they were disabled, but has to hear that they go.
        visit.gags.put_on(world, Deaf::GameAndPhysics);
        for entity in &veiled {
            if let Ok(mut entity) = world.get_entity_mut(*entity) {
                entity.remove::<Disabled>();
            }
        }
        visit.gags.put_on(world, Deaf::Game);
        for entity in veiled {
            match world.get_entity_mut(entity) {
                Ok(mut it) if self.unborn.contains(&entity) => _ = it.retain::<Parked>(),
                _ => parking::despawn(world, entity),
            }
        }
        visit
            .ghosts
            .retain(|_, ghost| presence::is_present(world, *ghost));
        for entity in visit.deleted.keys() {
            if presence::is_present(world, *entity) {
                parking::forget_deletion(world, *entity);
            }
        }
        stop_later_sounds(world, visit);
        physics::repeat_removals(world, visit, &recording.record);
        visit.gags.take_off(world);
        if let Some(frame) = recording.frames.back() {
            observers::remove_added_within(
                world,
                Span::between(frame.last_look(), visit.departure),
            );
        }
        expire_messages(world);
    }
}

/// So that a save, or a plot, goes on with the entities that have come back.
fn adopt(world: &mut World, ghosts: &EntityHashMap<Entity>) {
    let rename = |entity: &mut Entity| *entity = *ghosts.get(entity).unwrap_or(entity);
    world.resource_mut::<OpenScene>().adopt(ghosts);
    world
        .resource_mut::<History>()
        .created
        .iter_mut()
        .for_each(rename);
    for watch in &mut world.resource_mut::<Watches>().0 {
        if let Owner::Component { entity, .. } = &mut watch.field.owner {
            rename(entity);
        }
    }
}

fn stop_later_sounds(world: &mut World, visit: &Visit) {
    let player = world.component_id::<AudioPlayer>();
    for slot in visit.originals.keys().filter(|it| Some(it.id) == player) {
        if let Some(mut entity) = world
            .get_entity_mut(slot.entity)
            .ok()
            .filter(|it| !it.contains_id(slot.id))
        {
            entity.remove::<(AudioSink, SpatialAudioSink)>();
        }
    }
}

/// Twice, a frame apart, drops the messages of the future that was left.
fn expire_messages(world: &mut World) {
    if let Some(mut messages) = world.get_resource_mut::<MessageRegistry>()
        && messages.should_update == ShouldUpdateMessages::Waiting
    {
        messages.should_update = ShouldUpdateMessages::Ready;
    }
}

/// Its contents have gone with the future, unless it is loading still.
fn spawn_again(world: &mut World, model: Entity) {
    let (instance, spawner) = (
        world.get::<WorldInstance>(model),
        world.get_resource::<WorldInstanceSpawner>(),
    );
    if instance
        .zip(spawner)
        .is_none_or(|(instance, spawner)| spawner.instance_is_ready(**instance))
    {
        world
            .get_mut::<WorldAssetRoot>(model)
            .iter_mut()
            .for_each(Mut::set_changed);
        world
            .get_mut::<DynamicWorldRoot>(model)
            .iter_mut()
            .for_each(Mut::set_changed);
    }
}
