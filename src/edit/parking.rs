//! Deleting without despawning.
//!
//! A despawned entity cannot come back under its id. So a deleted one is only disabled, which
//! keeps its unreflected components and every reference to it, until history forgets it.

use super::physics;
use crate::{
    host::holding,
    index::{presence::Parked, tree},
    scene::{model::ModelParts, save::Disguise},
    value::Value,
};
use bevy::{
    ecs::{entity::EntityHashMap, entity_disabling::Disabled},
    prelude::*,
    world_serialization::WorldInstance,
};
use std::time::Duration;

/// Entities that become [`Disabled`] when this frame ends. The renderer keeps showing what it
/// merely stops hearing about, so for one frame it sees them switched off.
#[derive(Resource, Default)]
pub(super) struct Fading(EntityHashMap<Showing>);

struct Showing {
    visibility: Option<Visibility>,
    camera_is_active: Option<bool>,
    /// For a body, the fixed time when it was switched off. It waits until the physics has run.
    switched_off_at: Option<Duration>,
}

/// Marks a sound that was playing when its entity was disabled.
#[derive(Component)]
struct Silenced;

pub fn is_disabled(world: &World, entity: Entity) -> bool {
    world.get::<Disabled>(entity).is_some() || world.resource::<Fading>().0.contains_key(&entity)
}

pub(super) fn disable(world: &mut World, entity: Entity) {
    if is_disabled(world, entity) {
        return;
    }
    let switched_off_at = physics::switch_off(world, entity).then(|| fixed_time(world));
    let Ok(mut target) = world.get_entity_mut(entity) else {
        return;
    };
    let showing = Showing {
        switched_off_at,
        visibility: (target.get_mut::<Visibility>())
            .map(|mut visibility| std::mem::replace(&mut *visibility, Visibility::Hidden)),
        camera_is_active: (target.get_mut::<Camera>())
            .map(|mut camera| std::mem::take(&mut camera.is_active)),
    };
    if let Some(sink) = sink(&target).filter(|sink| !sink.is_paused()) {
        sink.pause();
        target.insert(Silenced);
    }
    world.resource_mut::<Fading>().0.insert(entity, showing);
}

pub(super) fn enable(world: &mut World, entity: Entity) {
    let fading = world.resource_mut::<Fading>().0.remove(&entity);
    let Ok(mut target) = world.get_entity_mut(entity) else {
        return;
    };
    if let Some(showing) = fading {
        showing.restore(&mut target);
    }
    target.remove::<Disabled>();
    switch_on(&mut target);
    // The engine recomputes only what has changed since it last looked.
    if let Some(mut visibility) = target.get_mut::<Visibility>() {
        visibility.set_changed();
    }
    if let Some(mut transform) = target.get_mut::<Transform>() {
        transform.set_changed();
    }
    if !target.contains::<WorldInstance>() && !target.contains::<ModelParts>() {
        target
            .get_mut::<WorldAssetRoot>()
            .iter_mut()
            .for_each(Mut::set_changed);
        target
            .get_mut::<DynamicWorldRoot>()
            .iter_mut()
            .for_each(Mut::set_changed);
    }
    if let Some(mut projection) = target.get_mut::<Projection>() {
        projection.set_changed();
    }
}

/// Its body and its sound, which take no notice of [`Disabled`].
fn switch_on(entity: &mut EntityWorldMut) {
    physics::switch_on(entity);
    if entity.take::<Silenced>().is_some()
        && let Some(sink) = sink(entity)
    {
        sink.play();
    }
}

pub fn finish_fading(world: &mut World) {
    if world.resource::<Fading>().0.is_empty() {
        return;
    }
    // The fixed clock of a held game moves only by a rewind, which runs no physics.
    let (now, is_held) = (fixed_time(world), holding::is_on(world));
    let mut fading = world.resource_mut::<Fading>();
    let faded: Vec<_> = fading
        .0
        .extract_if(|_, showing| {
            showing
                .switched_off_at
                .is_none_or(|then| then != now && !is_held)
        })
        .collect();
    for (entity, showing) in faded {
        if let Ok(mut entity) = world.get_entity_mut(entity) {
            showing.restore(&mut entity);
            entity.insert(Disabled);
        }
    }
}

/// How the entities that are being disabled, and the bodies that are, should be saved.
pub fn disguises(world: &World) -> EntityHashMap<Disguise> {
    let mut all = EntityHashMap::<Disguise>::new();
    for (entity, switches) in physics::switches(world) {
        all.entry(entity).or_default().put_on = switches;
    }
    for (entity, showing) in world
        .get_resource::<Fading>()
        .into_iter()
        .flat_map(|it| &it.0)
    {
        let real = &mut all.entry(*entity).or_default().real;
        real.push(Box::new(Disabled));
        real.extend(showing.visibility.map(|it| Box::new(it) as Value));
        if let Some((is_active, camera)) =
            showing.camera_is_active.zip(world.get::<Camera>(*entity))
        {
            real.push(Box::new(Camera {
                is_active,
                ..camera.clone()
            }));
        }
    }
    all
}

fn fixed_time(world: &World) -> Duration {
    world
        .get_resource::<Time<Fixed>>()
        .map(Time::elapsed)
        .unwrap_or_default()
}

impl Showing {
    fn restore(self, entity: &mut EntityWorldMut) {
        if let (Some(was), Some(mut visibility)) = (self.visibility, entity.get_mut()) {
            *visibility = was;
        }
        if let (Some(was), Some(mut camera)) = (self.camera_is_active, entity.get_mut::<Camera>()) {
            camera.is_active = was;
        }
    }
}

fn sink<'a>(entity: &'a EntityWorldMut) -> Option<&'a dyn AudioSinkPlayback> {
    let plain = entity
        .get::<AudioSink>()
        .map(|sink| sink as &dyn AudioSinkPlayback);
    plain.or_else(|| Some(entity.get::<SpatialAudioSink>()?))
}

pub fn park(world: &mut World, root: Entity) {
    tree::subtree(world, root)
        .into_iter()
        .for_each(|entity| park_one(world, entity));
}

pub fn unpark(world: &mut World, root: Entity) {
    tree::subtree(world, root)
        .into_iter()
        .for_each(|entity| unpark_one(world, entity));
}

pub fn park_one(world: &mut World, entity: Entity) {
    let was_disabled = is_disabled(world, entity);
    disable(world, entity);
    if let Ok(mut entity) = world.get_entity_mut(entity) {
        entity.insert_if_new(Parked { was_disabled });
    }
}

pub fn unpark_one(world: &mut World, entity: Entity) {
    let parked = world
        .get_entity_mut(entity)
        .ok()
        .and_then(|mut entity| entity.take::<Parked>());
    if parked.is_some_and(|parked| !parked.was_disabled) {
        enable(world, entity);
    }
}

/// Drops what deleting an entity left on it, once a rewind has given it all its values again.
pub fn forget_deletion(world: &mut World, entity: Entity) {
    world.resource_mut::<Fading>().0.remove(&entity);
    if let Ok(mut entity) = world.get_entity_mut(entity) {
        switch_on(&mut entity);
    }
}

/// Despawns a deleted subtree for good.
pub fn discard(world: &mut World, root: Entity) {
    if world.get::<Parked>(root).is_some() {
        despawn(world, root);
    }
}

pub fn despawn(world: &mut World, root: Entity) {
    // The engine's observers tidy up after despawned entities, but do not see disabled ones.
    for entity in tree::subtree(world, root) {
        if let Ok(mut entity) = world.get_entity_mut(entity) {
            entity.remove::<Disabled>();
        }
    }
    world.try_despawn(root).ok();
}
