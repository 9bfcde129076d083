//! Turning the editor's camera to look at things.

use super::rig::Rig;
use crate::index::{bounds, game_cameras::Dimension, tree};
use bevy::{
    math::bounding::{Aabb3d, BoundingVolume},
    prelude::*,
};

pub fn look_from(world: &mut World, direction: Vec3) {
    world
        .resource_mut::<Rig>()
        .glide(|pose| pose.look_from(direction));
}

/// For a new scene, whose scale may be nothing like the last one's.
pub fn frame_at_once(world: &mut World, entities: &[Entity]) {
    let shapes: Vec<_> = entities
        .iter()
        .flat_map(|root| tree::subtree(world, *root))
        .collect();
    let has_camera = shapes
        .iter()
        .any(|entity| world.get::<Camera>(*entity).is_some());
    let is_model = entities
        .iter()
        .all(|root| world.get::<WorldAssetRoot>(*root).is_some());
    // A scene with a camera starts beside that, as a game does.
    if has_camera && !is_model {
        return world.resource_mut::<Rig>().reset();
    }
    let has = |test: fn(EntityRef) -> bool| {
        shapes
            .iter()
            .filter_map(|entity| world.get_entity(*entity).ok())
            .any(test)
    };
    let is_flat = !has(|entity| entity.contains::<Mesh3d>())
        && has(|entity| entity.contains::<Sprite>() || entity.contains::<Mesh2d>());
    let mut rig = world.resource_mut::<Rig>();
    rig.dimension = if is_flat {
        Dimension::Two
    } else {
        Dimension::Three
    };
    if !is_flat {
        rig.glide(|pose| (pose.yaw, pose.pitch) = (0.8, 0.4));
    }
    frame(world, entities);
    world.resource_mut::<Rig>().arrive();
}

pub fn frame(world: &mut World, entities: &[Entity]) {
    let Some(bounds) = on_page(world, entities).or_else(|| bounds::of_subtrees(world, entities))
    else {
        return;
    };
    let mut rig = world.resource_mut::<Rig>();
    let (size, is_flat) = (rig.size(), rig.is_flat());
    let radius = match bounds.half_size().length() {
        0.0 if is_flat => 100.0,
        0.0 => 1.0,
        radius => radius,
    };
    rig.glide(|pose| {
        let depth = pose.focus.z;
        pose.frame(bounds.center().into(), radius, size.x / size.y);
        if is_flat {
            pose.focus.z = depth;
        }
    });
}

fn on_page(world: &World, nodes: &[Entity]) -> Option<Aabb3d> {
    let page = world.resource::<Rig>().page?;
    let corners = nodes
        .iter()
        .filter_map(|node| page.corners_of(world, *node))
        .flatten();
    corners
        .map(|corner| Aabb3d::new(corner, Vec3::ZERO))
        .reduce(|all, each| all.merge(&each))
}
