//! Deleting, restoring, disabling and moving entities within the hierarchy.

use super::{
    error::EditError,
    field::Owner,
    guards::{self, check_unprotected},
    linked,
    op::Op,
    parking,
    slot::Slot,
};
use crate::index::{
    presence::{self, Parked},
    tree,
};
use bevy::prelude::*;

/// What the engine would despawn with the entity goes too.
pub(super) fn delete(world: &mut World, entity: Entity) -> Result<Vec<Op>, EditError> {
    // It may have gone with another entity of the same step.
    if world.get::<Parked>(entity).is_some() {
        return Ok(Vec::new());
    }
    guards::check_present(world, entity)?;
    let mut tops = linked::beyond(world, &[entity], |each| presence::is_present(world, each));
    tops.push(entity);
    for top in &tops {
        let mut subtree = tree::subtree(world, *top).into_iter();
        if subtree.any(|each| world.get::<Window>(each).is_some()) {
            return Err(EditError::Protected("its window"));
        }
        check_unprotected(world, *top)?;
    }
    let mut inverse = Vec::new();
    for entity in tops {
        let slot = Slot::of(world, entity);
        Slot::Root.fill(world, entity);
        parking::park(world, entity);
        inverse.push(Op::Undelete { entity, slot });
    }
    inverse.reverse();
    Ok(inverse)
}

pub(super) fn undelete(
    world: &mut World,
    entity: Entity,
    slot: Slot,
) -> Result<Vec<Op>, EditError> {
    world.get::<Parked>(entity).ok_or(EditError::EntityGone)?;
    if let Err(error) = slot.check(world) {
        parking::discard(world, entity);
        return Err(error);
    }
    parking::unpark(world, entity);
    slot.fill(world, entity);
    Ok(vec![Op::Delete { entity }])
}

pub(super) fn set_disabled(
    world: &mut World,
    entity: Entity,
    disabled: bool,
) -> Result<Vec<Op>, EditError> {
    check_unprotected(world, entity)?;
    if parking::is_disabled(world, entity) == disabled {
        return Ok(Vec::new());
    }
    match disabled {
        true => parking::disable(world, entity),
        false => parking::enable(world, entity),
    }
    Ok(vec![Op::SetDisabled {
        entity,
        disabled: !disabled,
    }])
}

pub(super) fn place(world: &mut World, entity: Entity, slot: Slot) -> Result<Vec<Op>, EditError> {
    check_unprotected(world, entity)?;
    slot.check(world)?;
    if let Some(parent) = slot.parent()
        && (parent == entity || tree::ancestors(world, parent).any(|above| above == entity))
    {
        return Err(EditError::ParentCycle);
    }
    let before = Slot::of(world, entity);
    if before != slot {
        slot.fill(world, entity);
    }
    let has_moved = Slot::of(world, entity) != before;
    Ok(Vec::from_iter(has_moved.then_some(Op::Place {
        entity,
        slot: before,
    })))
}

/// The ops that move an entity in the hierarchy and keep it where it is in the world.
pub(super) fn plan_reparenting(
    world: &World,
    entity: Entity,
    slot: Slot,
) -> Result<Vec<Op>, EditError> {
    let mut ops = vec![Op::Place { entity, slot }];
    if let Some(placed) = tree::world_transform(world, entity)
        && tree::parent(world, entity) != slot.parent()
    {
        let parent = slot
            .parent()
            .and_then(|parent| tree::world_transform(world, parent));
        let inverse = parent.unwrap_or_default().inverse();
        if !inverse.is_finite() {
            return Err(EditError::FlatParent);
        }
        let old = world.get::<Transform>(entity).copied().unwrap_or_default();
        ops.push(Op::Set {
            field: Owner::component::<Transform>(entity).whole(),
            value: Box::new(decompose(inverse * placed, old)),
        });
    }
    Ok(ops)
}

/// A flattened matrix has no rotation or scale to read, so those of `fallback` stay.
pub fn decompose(matrix: bevy::math::Affine3A, fallback: Transform) -> Transform {
    let translation = matrix.translation.into();
    if matrix.matrix3.determinant().abs() < f32::MIN_POSITIVE {
        return Transform {
            translation,
            ..fallback
        };
    }
    let (scale, rotation, _) = matrix.to_scale_rotation_translation();
    Transform {
        translation,
        rotation: rotation.normalize(),
        scale,
    }
}
