//! Finding what lies under the cursor. The game's own picking takes no part and hears nothing.

use super::{markers::Markers, rig::Rig};
use crate::index::{
    bounds,
    game_cameras::{Dimension, GameCameras},
    tree,
};
use bevy::{
    camera::{primitives::Aabb, visibility::RenderLayers},
    ecs::{entity::EntityHashSet, query::QueryFilter},
    math::Affine3A,
    mesh::skinning::SkinnedMesh,
    prelude::*,
    ui::{CalculatedClip, UiStack},
    world_serialization::WorldAssetRoot,
};
use std::sync::Mutex;

/// How far from its middle an icon can be clicked, in points.
pub const MARKER_RADIUS: f32 = 12.0;

/// Everything under a point of the editor view, nearest first, each model before its parts.
pub fn in_editor_view(world: &mut World, at: Vec2) -> Vec<Entity> {
    let rig = world.resource::<Rig>();
    let (lens, dimension) = (rig.lens(), rig.dimension);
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
    with_model_roots(world, icons.iter().map(|icon| icon.entity).chain(shapes))
}

/// Everything under a point of the game's window: its UI, then what each camera sees there.
pub fn in_game_view(world: &mut World, at: Vec2) -> Vec<Entity> {
    let mut found = nodes_at(world, at);
    let cameras: Vec<_> = world
        .resource::<GameCameras>()
        .on_screen()
        .rev()
        .cloned()
        .collect();
    for listed in cameras {
        let ray = world.get_entity(listed.entity).ok().and_then(|entity| {
            let camera = entity.get::<Camera>()?;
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

/// What `examine` returns for the visible shapes that pass `is_near`, in no order.
///
/// All shapes come before `is_near`, so nothing is read for it but their places and boxes.
fn find_shapes<T: Send>(
    world: &mut World,
    dimension: Dimension,
    layers: &RenderLayers,
    is_near: impl Fn(&Affine3A, &Aabb) -> bool + Sync,
    examine: impl Fn(&World, Entity, Affine3A, Aabb) -> Option<T> + Sync,
) -> Vec<T> {
    let found = Mutex::new(Vec::new());
    let consider = |world: &World, entity, placed, aabb| {
        let own_layers = world.get::<RenderLayers>(entity);
        if world
            .get::<InheritedVisibility>(entity)
            .is_some_and(|each| each.get())
            && own_layers.unwrap_or_default().intersects(layers)
            && let Some(result) = examine(world, entity, placed, aabb)
            && let Ok(mut found) = found.lock()
        {
            found.push(result);
        }
    };
    match dimension {
        Dimension::Three => for_each_near::<With<Mesh3d>>(world, is_near, consider),
        Dimension::Two => for_each_near::<Or<(With<Mesh2d>, With<Sprite>, With<Text2d>)>>(
            world, is_near, consider,
        ),
    }
    found.into_inner().unwrap_or_default()
}

fn for_each_near<Shapes: QueryFilter>(
    world: &mut World,
    is_near: impl Fn(&Affine3A, &Aabb) -> bool + Sync,
    visit: impl Fn(&World, Entity, Affine3A, Aabb) + Sync,
) {
    let mut boxed = world.query_filtered::<(Entity, &GlobalTransform, &Aabb), Shapes>();
    let mut unboxed = world.query_filtered::<(Entity, &GlobalTransform), (Shapes, Without<Aabb>)>();
    let world = &*world;
    let each = |(entity, transform, aabb): (Entity, &GlobalTransform, &Aabb)| {
        if is_near(&transform.affine(), aabb) {
            visit(world, entity, transform.affine(), *aabb);
        }
    };
    boxed.par_iter(world).for_each(each);
    for (entity, transform) in unboxed.iter(world) {
        if let Some(aabb) = bounds::local(world, entity) {
            each((entity, transform, &aabb));
        }
    }
}

/// The shapes that a ray passes through, nearest first.
pub fn along_ray(
    world: &mut World,
    ray: Ray3d,
    dimension: Dimension,
    layers: &RenderLayers,
) -> Vec<Entity> {
    let (origin, direction) = (Vec3A::from(ray.origin), Vec3A::from(*ray.direction));
    // A sphere around the box rules out nearly everything, without inverting a matrix.
    let is_near = move |placed: &Affine3A, aabb: &Aabb| {
        let reach = (placed.matrix3.abs() * aabb.half_extents).length_squared();
        let offset = placed.transform_point3a(aabb.center) - origin;
        offset.cross(direction).length_squared() <= reach * 1.01
    };
    let mut hits = find_shapes(
        world,
        dimension,
        layers,
        is_near,
        |world, entity, placed, aabb| Some((hit(world, entity, ray, placed, aabb)?, entity)),
    );
    hits.sort_by(|a, b| {
        a.0.total_cmp(&b.0)
            .then(b.1.index_u32().cmp(&a.1.index_u32()))
    });
    hits.into_iter().map(|(_, entity)| entity).collect()
}

fn hit(world: &World, entity: Entity, ray: Ray3d, mut placed: Affine3A, aabb: Aabb) -> Option<f32> {
    // 2D games often leave the Z scale at zero.
    if placed.matrix3.z_axis == Vec3A::ZERO {
        placed.matrix3.z_axis = placed.matrix3.x_axis.cross(placed.matrix3.y_axis);
    }
    let to_local = placed.inverse();
    // Not normalised, so that distances along it are still the world's.
    let direction = to_local.transform_vector3(*ray.direction);
    let origin = to_local.transform_point3(ray.origin);
    let to_box = box_distance(origin, direction, aabb).filter(|_| to_local.is_finite())?;

    let solid = world.get::<Mesh3d>(entity).map(|mesh| mesh.id());
    let mesh = (solid.or(world.get::<Mesh2d>(entity).map(|mesh| mesh.id())))
        // A skinned mesh is not where its vertices say.
        .filter(|_| world.get::<SkinnedMesh>(entity).is_none())
        .and_then(|id| world.get_resource::<Assets<Mesh>>()?.get(id))
        .filter(|mesh| bounds::triangles(mesh).next().is_some());
    mesh.map_or(Some(to_box), |mesh| {
        let distances = bounds::triangles(mesh)
            .filter_map(|corners| triangle_distance(origin, direction, corners));
        distances.min_by(f32::total_cmp)
    })
}

fn box_distance(origin: Vec3, direction: Vec3, aabb: Aabb) -> Option<f32> {
    let to_min = (Vec3::from(aabb.min()) - origin) / direction;
    let to_max = (Vec3::from(aabb.max()) - origin) / direction;
    let (enters, leaves) = (
        to_min.min(to_max).max_element(),
        to_min.max(to_max).min_element(),
    );
    (enters <= leaves && leaves >= 0.0).then_some(if enters < 0.0 { leaves } else { enters })
}

/// The Möller–Trumbore test, for either side of the triangle.
fn triangle_distance(origin: Vec3, direction: Vec3, [a, b, c]: [Vec3; 3]) -> Option<f32> {
    /// Closes the cracks between neighbours.
    const SLACK: f32 = 1e-5;
    let (ab, ac, from_a) = (b - a, c - a, origin - a);
    let across = direction.cross(ac);
    let scale = ab.dot(across);
    let u = from_a.dot(across) / scale;
    if !(-SLACK..=1.0 + SLACK).contains(&u) {
        return None;
    }
    let up = from_a.cross(ab);
    let (v, distance) = (direction.dot(up) / scale, ac.dot(up) / scale);
    (v >= -SLACK && u + v <= 1.0 + SLACK && distance >= 0.0).then_some(distance)
}

/// The UI nodes that draw something at a point of the window, topmost first.
fn nodes_at(world: &World, at: Vec2) -> Vec<Entity> {
    let is_hit = |entity: Entity| {
        let node = world.get_entity(entity).ok()?;
        let camera = node.get::<ComputedUiTargetCamera>()?.get()?;
        world
            .resource::<GameCameras>()
            .on_screen()
            .find(|listed| listed.entity == camera)?;
        let camera = world.get::<Camera>(camera)?;
        let point =
            at * camera.target_scaling_factor()? - camera.physical_viewport_rect()?.min.as_vec2();
        let draws = node.contains::<Text>()
            || node.contains::<ImageNode>()
            || node.contains::<Button>()
            || node
                .get::<BackgroundColor>()
                .is_some_and(|color| color.0.alpha() > 0.0);
        Some(
            draws
                && node.get::<InheritedVisibility>()?.get()
                && node
                    .get::<CalculatedClip>()
                    .is_none_or(|clip| clip.clip.contains(point))
                && node
                    .get::<ComputedNode>()?
                    .contains_point(*node.get()?, point),
        )
    };
    let stack = world
        .get_resource::<UiStack>()
        .into_iter()
        .flat_map(|stack| stack.uinodes.iter().rev());
    stack
        .copied()
        .filter(|entity| is_hit(*entity) == Some(true))
        .collect()
}

/// Where a UI node is in the game's window, in logical coordinates.
pub fn node_corners(world: &World, entity: Entity) -> Option<[Vec2; 4]> {
    let node = world.get_entity(entity).ok()?;
    let camera = node.get::<ComputedUiTargetCamera>()?.get()?;
    world
        .resource::<GameCameras>()
        .on_screen()
        .find(|listed| listed.entity == camera)?;
    let camera = world.get::<Camera>(camera)?;
    let (origin, scale) = (
        camera.physical_viewport_rect()?.min.as_vec2(),
        camera.target_scaling_factor()?,
    );
    let (half, placed) = (
        node.get::<ComputedNode>()?.size() / 2.0,
        node.get::<UiGlobalTransform>()?,
    );
    let corners = [half, half.with_x(-half.x), -half, half.with_y(-half.y)];
    Some(corners.map(|corner| (origin + placed.transform_point2(corner)) / scale))
        .filter(|all| all.iter().all(|corner| corner.is_finite()))
}
