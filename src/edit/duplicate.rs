//! Duplicating, copying and pasting subtrees.

use super::{
    entities,
    error::EditError,
    guards, naming, parking,
    slot::{self, Slot},
};
use crate::{
    engine,
    index::{presence::Parked, tree},
    notices::{Severity, notify},
    scene::model::{ModelParts, Tended},
};
use bevy::{
    ecs::{
        change_detection::Tick,
        component::ComponentId,
        entity::{EntityCloner, EntityHashMap},
        entity_disabling::Disabled,
    },
    prelude::*,
    world_serialization::{WorldAssetRoot, WorldInstance},
};
use std::collections::BTreeSet;

/// Parked copies, so that pasting gives what was copied however the originals have changed.
#[derive(Resource, Default)]
pub struct CopiedEntities(pub Vec<Entity>);

/// Clones a subtree. References within it lead to the clones.
pub fn clone_subtree(world: &mut World, root: Entity) -> Entity {
    let originals = tree::subtree(world, root);
    let mut clones: EntityHashMap<Entity> = originals
        .iter()
        .map(|original| (*original, world.spawn_empty().id()))
        .collect();
    let ties = super::physics::ties(world);
    let mut builder = EntityCloner::build_opt_out(world);
    builder.deny_by_ids(ties.clone());
    builder.deny::<(ChildOf, Children, Parked, Disabled, WorldInstance)>();
    let mut cloner = builder.finish();
    let long_ago = Tick::new(world.change_tick().get().wrapping_sub(Tick::MAX.get()));
    let mut left_out = BTreeSet::new();
    for original in originals {
        let clone = cloner.clone_entity_mapped(world, original, &mut clones);
        left_out.extend(missing_from(world, original, clone, &ties));
        let has_contents = !tree::children(world, original).is_empty();
        let is_disabled = match world.get::<Parked>(original) {
            Some(parked) => parked.was_disabled,
            None => parking::is_disabled(world, original),
        };
        let parent = tree::parent(world, original).and_then(|parent| clones.get(&parent));
        let Ok(mut clone) = world.get_entity_mut(clone) else {
            continue;
        };
        // Its contents are cloned too, edits and all, so the engine must not take it for new.
        if let Some(mut model) = clone.get_mut::<WorldAssetRoot>().filter(|_| has_contents) {
            model.set_last_changed(long_ago);
        }
        if let Some(mut model) = clone.get_mut::<DynamicWorldRoot>().filter(|_| has_contents) {
            model.set_last_changed(long_ago);
        }
        if clone.contains::<ModelParts>() {
            clone.insert(Tended);
        }
        if is_disabled {
            clone.insert(Disabled);
        }
        if let Some(parent) = parent.filter(|_| original != root) {
            clone.insert(ChildOf(*parent));
        }
    }
    world.flush();
    if !left_out.is_empty() {
        let names = Vec::from_iter(left_out).join(", ");
        let text = format!("The copy lacks {names}: derive Clone or Reflect to have it copied.");
        notify(world, Severity::Warning, text);
    }
    clones.get(&root).copied().unwrap_or(root)
}

fn missing_from(
    world: &World,
    original: Entity,
    clone: Entity,
    on_purpose: &[ComponentId],
) -> Vec<String> {
    let (Ok(components), Ok(clone)) = (world.inspect_entity(original), world.get_entity(clone))
    else {
        return Vec::new();
    };
    components
        .filter(|info| !clone.contains_id(info.id()) && engine::is_game(&info.name()))
        .filter(|info| info.relationship_accessor().is_none() && !on_purpose.contains(&info.id()))
        .map(|info| info.name().shortname().to_string())
        .collect()
}

/// Puts each copy just after its original, and returns the copies.
pub(super) fn duplicate(world: &mut World, originals: &[Entity]) -> Result<Vec<Entity>, EditError> {
    let mut copies = Vec::with_capacity(originals.len());
    for original in originals {
        let last = Slot::last_under(tree::parent(world, *original));
        match guards::check_unprotected(world, *original)
            .and_then(|()| paste(world, *original, last))
        {
            Ok(copy) => copies.push(copy),
            Err(error) => {
                copies
                    .into_iter()
                    .rev()
                    .for_each(|copy| parking::despawn(world, copy));
                return Err(error);
            }
        }
    }
    let leaders = copies.iter().copied().zip(originals.iter().copied());
    slot::put_after(world, &leaders.collect());
    Ok(copies)
}

pub(super) fn paste(world: &mut World, template: Entity, slot: Slot) -> Result<Entity, EditError> {
    world
        .get_entity(template)
        .map_err(|_| EditError::EntityGone)?;
    slot.check(world)?;
    let clone = clone_subtree(world, template);
    world.get_entity(clone).map_err(|_| EditError::EntityGone)?;
    slot.fill(world, clone);
    if let Some(name) = world.get::<Name>(clone).map(Name::to_string) {
        let name = naming::unused_name(world, &name, clone);
        world.entity_mut(clone).insert(Name::new(name));
    }
    for entity in tree::subtree(world, clone) {
        // Two active cameras of one order would fight over the window.
        if let Some(mut camera) = world.get_mut::<Camera>(entity) {
            camera.is_active = false;
        }
    }
    Ok(clone)
}

/// Remembers the subtrees for pasting, placed as they are in the world.
pub fn copy(world: &mut World, entities: &[Entity]) {
    let mut originals = tree::topmost(world, entities);
    originals.retain(|entity| guards::check_unprotected(world, *entity).is_ok());
    let copies = originals.into_iter().map(|original| {
        let copy = clone_subtree(world, original);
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
        copy
    });
    let copies = copies.collect();
    for old in std::mem::replace(&mut world.resource_mut::<CopiedEntities>().0, copies) {
        parking::discard(world, old);
    }
}
