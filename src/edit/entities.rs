//! Deleting, restoring, disabling and moving entities within the hierarchy.

use super::{
    error::EditError,
    field::Owner,
    guards::{self, check_unprotected},
    op::Op,
    parking,
};
use crate::index::{
    presence::{self, Parked},
    tree,
};
use bevy::{prelude::*, reflect::TypeRegistry};

/// A place in the hierarchy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Root,
    /// `index` counts the other children; past the last means at the end.
    Child {
        parent: Entity,
        index: usize,
    },
}

impl Slot {
    pub fn of(world: &World, entity: Entity) -> Self {
        tree::parent(world, entity).map_or(Self::Root, |parent| {
            let mut siblings = tree::children(world, parent).iter();
            let index = siblings
                .position(|child| *child == entity)
                .unwrap_or(usize::MAX);
            Self::Child { parent, index }
        })
    }

    pub fn last_under(parent: Option<Entity>) -> Self {
        parent.map_or(Self::Root, |parent| Self::Child {
            parent,
            index: usize::MAX,
        })
    }

    pub fn parent(self) -> Option<Entity> {
        match self {
            Self::Root => None,
            Self::Child { parent, .. } => Some(parent),
        }
    }

    pub(super) fn check(self, world: &World) -> Result<(), EditError> {
        match self.parent() {
            Some(parent) if !presence::is_present(world, parent) => Err(EditError::ParentGone),
            Some(parent) => check_unprotected(world, parent),
            None => Ok(()),
        }
    }

    pub(super) fn fill(self, world: &mut World, entity: Entity) {
        world.entity_mut(entity).remove::<ChildOf>();
        world.flush();
        if let Self::Child { parent, index } = self {
            world.entity_mut(entity).insert(ChildOf(parent));
            world.flush();
            // Rotated into place, since the engine's own insertion reorders the other children.
            if let Some(mut children) = world.get_mut::<Children>(parent) {
                for at in (index.saturating_add(1)..children.len()).rev() {
                    children.swap(at - 1, at);
                }
            }
        }
    }
}

pub(super) fn delete(world: &mut World, entity: Entity) -> Result<Vec<Op>, EditError> {
    guards::check_present(world, entity)?;
    let mut subtree = tree::subtree(world, entity).into_iter();
    if subtree.any(|each| world.get::<Window>(each).is_some()) {
        return Err(EditError::Protected("its window"));
    }
    check_unprotected(world, entity)?;
    let slot = Slot::of(world, entity);
    Slot::Root.fill(world, entity);
    parking::park(world, entity);
    Ok(vec![Op::Undelete { entity, slot }])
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

/// As [`place`], keeping the entity where it is in the world.
pub(super) fn reparent(
    world: &mut World,
    registry: &TypeRegistry,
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
    super::op::apply_all(world, registry, ops)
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
