//! Finding what lies under the cursor. The game's own picking takes no part and hears nothing.

use super::{
    markers::Markers,
    nodes::nodes_at,
    rays::{along_ray, find_shapes},
    rig::Rig,
};
use crate::index::{game_cameras::GameCameras, tree};
use bevy::{
    camera::primitives::Aabb, ecs::entity::EntityHashSet, math::Affine3A, prelude::*,
    world_serialization::WorldAssetRoot,
};

/// How far from its middle an icon can be clicked, in points.
pub const MARKER_RADIUS: f32 = 12.0;

/// Everything under a point of the editor view, nearest first, each model before its parts.
pub fn in_editor_view(world: &mut World, at: Vec2) -> Vec<Entity> {
    let rig = world.resource::<Rig>();
    let (lens, dimension) = (rig.lens(), rig.dimension);
    let nodes = (rig.page).map(|page| nodes_at(world, page.in_window(lens.ray(at).origin)));
    let mut icons = world.resource::<Markers>().0.clone();
    icons.retain(|icon| {
        lens.project(icon.position)
            .is_some_and(|seen| seen.distance(at) <= MARKER_RADIUS)
    });
    icons.sort_by(|a, b| {
        lens.depth_of(a.position)
            .total_cmp(&lens.depth_of(b.position))
    });
    let layers = world.resource::<GameCameras>().layers(dimension);
    let shapes = along_ray(world, lens.ray(at), dimension, &layers);
    with_model_roots(
        world,
        icons
            .iter()
            .map(|icon| icon.entity)
            .chain(nodes.into_iter().flatten())
            .chain(shapes),
    )
}

/// Everything under a point of the game's window: its UI, then what each camera sees there.
pub fn in_game_view(world: &mut World, at: Vec2) -> Vec<Entity> {
    let mut found = nodes_at(world, at);
    let all = world.resource::<GameCameras>();
    // What is on a canvas comes before the canvas itself.
    let painters = all
        .active
        .iter()
        .rev()
        .filter(|camera| camera.canvas.is_some());
    let cameras: Vec<_> = painters.chain(all.on_screen().rev()).cloned().collect();
    for listed in cameras {
        let ray = world.get_entity(listed.entity).ok().and_then(|entity| {
            let camera = entity.get::<Camera>()?;
            let at = match listed.canvas {
                Some(canvas) => (at - canvas.min) / canvas.size() * camera.logical_target_size()?,
                None => at,
            };
            camera
                .logical_viewport_rect()
                .filter(|viewport| viewport.contains(at))?;
            camera.viewport_to_world(entity.get()?, at).ok()
        });
        if let Some(ray) = ray {
            found.extend(along_ray(world, ray, listed.dimension, &listed.layers));
        }
    }
    with_model_roots(world, found)
}

/// Whatever has its middle within a rectangle of the editor view. A model counts as one thing.
pub fn in_box(world: &mut World, area: Rect) -> Vec<Entity> {
    let rig = world.resource::<Rig>();
    let (lens, dimension) = (rig.lens(), rig.dimension);
    let layers = world.resource::<GameCameras>().layers(dimension);
    let is_inside = |point| lens.project(point).is_some_and(|seen| area.contains(seen));
    let icons = world
        .resource::<Markers>()
        .0
        .iter()
        .filter(|icon| is_inside(icon.position));
    let mut found: Vec<_> = icons.map(|icon| icon.entity).collect();
    found.extend(
        rig.page
            .iter()
            .flat_map(|page| page.nodes_within(world, is_inside)),
    );
    let is_near =
        |placed: &Affine3A, aabb: &Aabb| is_inside(placed.transform_point3(aabb.center.into()));
    let mut shapes = find_shapes(world, dimension, &layers, is_near, |_, entity, _, _| {
        Some(entity)
    });
    shapes.sort_unstable_by_key(|entity| entity.index_u32());
    found.extend(shapes);
    let whole = |entity| model_root(world, entity).unwrap_or(entity);
    without_repeats(found.into_iter().map(whole))
}

/// The outermost model that the entity is a part of.
pub fn model_root(world: &World, entity: Entity) -> Option<Entity> {
    tree::ancestors(world, entity)
        .filter(|above| world.get::<WorldAssetRoot>(*above).is_some())
        .last()
}

fn with_model_roots(world: &World, found: impl IntoIterator<Item = Entity>) -> Vec<Entity> {
    without_repeats(
        found
            .into_iter()
            .flat_map(|part| model_root(world, part).into_iter().chain([part])),
    )
}

fn without_repeats(entities: impl Iterator<Item = Entity>) -> Vec<Entity> {
    let mut seen = EntityHashSet::new();
    entities.filter(|entity| seen.insert(*entity)).collect()
}
