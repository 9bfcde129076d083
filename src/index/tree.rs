//! Questions about the entity hierarchy that stay safe if a game has tied it in a knot.

use super::presence::is_present;
use bevy::{ecs::entity::EntityHashSet, math::Affine3A, prelude::*};

/// Deeper than any real hierarchy; bounds walks through a cycle.
const DEEPEST: usize = 1024;

pub fn parent(world: &World, entity: Entity) -> Option<Entity> {
    world.get::<ChildOf>(entity).map(ChildOf::parent)
}

pub fn children(world: &World, entity: Entity) -> &[Entity] {
    world
        .get::<Children>(entity)
        .map_or(&[], |children| children)
}

/// Nearest first.
pub fn ancestors(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    std::iter::successors(parent(world, entity), |entity| parent(world, *entity)).take(DEEPEST)
}

/// The entity and its descendants, each parent before its children.
pub fn subtree(world: &World, root: Entity) -> Vec<Entity> {
    subtree_where(world, root, |_| true)
}

/// As [`subtree`], leaving out whole each branch whose top fails `keep`.
pub fn subtree_where(world: &World, root: Entity, keep: impl Fn(Entity) -> bool) -> Vec<Entity> {
    let (mut found, mut waiting) = (Vec::new(), vec![root]);
    while let Some(entity) = waiting.pop() {
        found.push(entity);
        let children = children(world, entity).iter().rev().copied();
        waiting.extend(children.filter(|child| *child != root && keep(*child)));
    }
    found
}

/// Those of `entities` that are present and do not lie under another of them.
pub fn topmost(world: &World, entities: &[Entity]) -> Vec<Entity> {
    let all: EntityHashSet = entities.iter().copied().collect();
    let is_top = |entity: &Entity| {
        is_present(world, *entity) && !ancestors(world, *entity).any(|above| all.contains(&above))
    };
    entities.iter().copied().filter(is_top).collect()
}

/// Where the entity is now. `GlobalTransform` is a frame old when the editor runs.
pub fn world_transform(world: &World, entity: Entity) -> Option<Affine3A> {
    let local = world.get::<Transform>(entity)?.compute_affine();
    Some(parent_transform(world, entity) * local)
}

pub fn parent_transform(world: &World, entity: Entity) -> Affine3A {
    ancestors(world, entity)
        .map_while(|above| world.get::<Transform>(above))
        .fold(Affine3A::IDENTITY, |below, above| {
            above.compute_affine() * below
        })
}
