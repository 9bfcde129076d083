//! Causes that an entity has by itself, or through those above it.

use super::{
    cause::{Cause, Finding, Holder},
    fix::Fix,
};
use crate::{
    edit::parking::is_disabled,
    index::{game_cameras::Dimension, tree},
};
use bevy::prelude::*;

/// The entity, and then its ancestors.
pub fn line(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    std::iter::once(entity).chain(tree::ancestors(world, entity))
}

/// Fails with `cause` if there is a culprit.
pub fn blame(
    world: &World,
    entity: Entity,
    culprit: Option<Entity>,
    cause: fn(Holder) -> Cause,
    fix: fn(Entity) -> Fix,
) -> Result<(), Finding> {
    culprit.map_or(Ok(()), |culprit| {
        Err(cause(Holder::new(world, entity, culprit)).mended_by(fix(culprit)))
    })
}

/// Whether it is enabled and shown.
pub fn check(world: &World, entity: Entity) -> Result<(), Finding> {
    let disabled = line(world, entity).take_while(|each| is_disabled(world, *each));
    blame(world, entity, disabled.last(), Cause::Disabled, Fix::Enable)?;

    // Hiding is handed down only through entities that the engine looks at.
    let deciding = line(world, entity)
        .take_while(|each| !is_disabled(world, *each))
        .map_while(|each| Some((each, *world.get::<Visibility>(each)?)))
        .find(|(_, visibility)| *visibility != Visibility::Inherited);
    let hidden = deciding.filter(|(_, visibility)| *visibility == Visibility::Hidden);
    blame(
        world,
        entity,
        hidden.map(|(each, _)| each),
        Cause::Hidden,
        Fix::Show,
    )?;

    match world.get::<InheritedVisibility>(entity) {
        Some(inherited) if !inherited.get() => check_links(world, entity),
        _ => Ok(()),
    }
}

/// Whether all above it hand their visibility down. If not, it may be seen all the same.
pub fn check_links(world: &World, entity: Entity) -> Result<(), Finding> {
    let above = || tree::ancestors(world, entity);
    let disabled = above().find(|each| is_disabled(world, *each));
    blame(world, entity, disabled, Cause::Disabled, Fix::Enable)?;
    let bare = above().find(|each| world.get::<Visibility>(*each).is_none());
    blame(world, entity, bare, Cause::NoVisibility, Fix::AddVisibility)
}

/// Whether a mesh, sprite or text has a sound place in the world.
pub fn check_placing(world: &World, entity: Entity, dimension: Dimension) -> Result<(), Finding> {
    let having = |test: &dyn Fn(&Transform) -> bool| {
        line(world, entity).find(|each| world.get(*each).is_some_and(test))
    };
    let not_finite = having(&|placed| !placed.is_finite());
    blame(
        world,
        entity,
        not_finite,
        Cause::NotFinite,
        Fix::MendTransform,
    )?;
    // A solid that is squashed along one axis can still be seen.
    let collapsed = having(&|placed| match dimension {
        Dimension::Two => placed.scale.xy().cmpeq(Vec2::ZERO).any(),
        Dimension::Three => placed.scale.cmpeq(Vec3::ZERO).bitmask().count_ones() > 1,
    });
    blame(
        world,
        entity,
        collapsed,
        Cause::ZeroScale,
        Fix::MendTransform,
    )?;

    let meant = tree::world_transform(world, entity);
    let drawn = world
        .get::<GlobalTransform>(entity)
        .map(GlobalTransform::affine);
    if meant
        .zip(drawn)
        .is_some_and(|(meant, drawn)| meant.abs_diff_eq(drawn, 1e-4))
    {
        return Ok(());
    }
    let bare = line(world, entity).find(|each| world.get::<Transform>(*each).is_none());
    blame(world, entity, bare, Cause::NoTransform, Fix::AddTransform)?;
    let disabled = line(world, entity).find(|each| is_disabled(world, *each));
    blame(world, entity, disabled, Cause::Disabled, Fix::Enable)
}

/// For a thing that has turned out too thin to see.
pub fn check_no_axis_is_zero(world: &World, entity: Entity) -> Result<(), Finding> {
    let is_squashed = |placed: &Transform| placed.scale.cmpeq(Vec3::ZERO).any();
    let squashed = line(world, entity).find(|each| world.get(*each).is_some_and(is_squashed));
    blame(
        world,
        entity,
        squashed,
        Cause::ZeroScale,
        Fix::MendTransform,
    )
}
