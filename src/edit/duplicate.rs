//! Duplicating, copying and pasting subtrees.

use super::{
    cloning::{self, Clones},
    entities,
    error::EditError,
    guards, naming, parking,
    slot::{self, Slot},
};
use crate::index::{presence::Parked, tree};
use bevy::{ecs::entity_disabling::Disabled, prelude::*};

/// Parked copies, so that pasting gives what was copied however the originals have changed.
#[derive(Resource, Default)]
pub struct CopiedEntities(pub Vec<Entity>);

/// Puts each copy just after its original, and returns the copies.
pub(super) fn duplicate(world: &mut World, originals: &[Entity]) -> Result<Vec<Entity>, EditError> {
    let slot_of = |world: &World, original| Slot::last_under(tree::parent(world, original));
    for original in originals {
        guards::check_unprotected(world, *original)?;
        slot_of(world, *original).check(world)?;
    }
    let Clones { roots, linked } = cloning::clone_group(world, originals);
    let pairs = roots.iter().copied().zip(originals.iter().copied());
    let pairs = Vec::from_iter(pairs.chain(linked));
    for (copy, original) in pairs.iter().copied() {
        let slot = slot_of(world, original);
        introduce(world, copy, slot);
    }
    slot::put_after(world, &pairs.into_iter().collect());
    Ok(survivors(world, roots))
}

/// Returns the new roots.
pub(super) fn paste(world: &mut World, templates: &[Entity]) -> Result<Vec<Entity>, EditError> {
    if templates.iter().any(|it| world.get_entity(*it).is_err()) {
        return Err(EditError::EntityGone);
    }
    let Clones { roots, linked } = cloning::clone_group(world, templates);
    let linked = linked.into_iter().map(|(copy, _)| copy);
    for copy in roots.iter().copied().chain(linked) {
        introduce(world, copy, Slot::Root);
    }
    Ok(survivors(world, roots))
}

/// The game's observers may despawn a copy at once.
fn survivors(world: &World, mut copies: Vec<Entity>) -> Vec<Entity> {
    copies.retain(|copy| world.get_entity(*copy).is_ok());
    copies
}

fn introduce(world: &mut World, copy: Entity, slot: Slot) {
    if world.get_entity(copy).is_err() || slot.check(world).is_err() {
        return;
    }
    slot.fill(world, copy);
    if let Some(name) = world.get::<Name>(copy).map(Name::to_string) {
        let name = naming::unused_name(world, &name, copy);
        world.entity_mut(copy).insert(Name::new(name));
    }
    for entity in tree::subtree(world, copy) {
        // Two active cameras of one order would fight over the window.
        if let Some(mut camera) = world.get_mut::<Camera>(entity) {
            camera.is_active = false;
        }
    }
}

/// Remembers the subtrees for pasting, placed as they are in the world.
pub fn copy(world: &mut World, entities: &[Entity]) {
    let mut originals = tree::topmost(world, entities);
    originals.retain(|entity| guards::check_unprotected(world, *entity).is_ok());
    let Clones { roots, linked } = cloning::clone_group(world, &originals);
    for (copy, original) in roots.iter().copied().zip(originals).chain(linked) {
        if let Some(placed) = tree::world_transform(world, original)
            && tree::parent(world, original).is_some()
            && let Some(mut transform) = world.get_mut::<Transform>(copy)
        {
            *transform = entities::decompose(placed, *transform);
        }
        for entity in tree::subtree(world, copy) {
            let was_disabled = parking::is_disabled(world, entity);
            if let Ok(mut entity) = world.get_entity_mut(entity) {
                entity.insert((Parked { was_disabled }, Disabled));
            }
        }
    }
    for old in std::mem::replace(&mut world.resource_mut::<CopiedEntities>().0, roots) {
        parking::discard(world, old);
    }
}
