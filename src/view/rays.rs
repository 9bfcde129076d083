//! Casting rays at the game's meshes and sprites.

use crate::index::{bounds, game_cameras::Dimension};
use bevy::{
    camera::{primitives::Aabb, visibility::RenderLayers},
    ecs::query::QueryFilter,
    math::Affine3A,
    mesh::skinning::SkinnedMesh,
    prelude::*,
};
use std::{ops::Range, sync::Mutex};

/// What `examine` returns for the visible shapes that pass `is_near`, in no order.
///
/// All shapes come before `is_near`, so nothing is read for it but their places and boxes.
pub(super) fn find_shapes<T: Send>(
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

/// A sphere around the box rules out nearly everything, without inverting a matrix.
fn passes_near(ray: Ray3d, placed: &Affine3A, aabb: &Aabb) -> bool {
    let reach = (placed.matrix3.abs() * aabb.half_extents).length_squared();
    let offset = placed.transform_point3a(aabb.center) - Vec3A::from(ray.origin);
    offset.cross(Vec3A::from(*ray.direction)).length_squared() <= reach * 1.01
}

/// The shapes that a ray passes through, nearest first.
pub fn along_ray(
    world: &mut World,
    ray: Ray3d,
    dimension: Dimension,
    layers: &RenderLayers,
) -> Vec<Entity> {
    let mut hits = find_shapes(
        world,
        dimension,
        layers,
        move |placed, aabb| passes_near(ray, placed, aabb),
        |world, entity, placed, aabb| Some((hit(world, entity, ray, placed, aabb)?, entity)),
    );
    hits.sort_by(|a, b| {
        a.0.total_cmp(&b.0)
            .then(b.1.index_u32().cmp(&a.1.index_u32()))
    });
    hits.into_iter().map(|(_, entity)| entity).collect()
}

/// How far each ray goes before it meets a 3D mesh, in one walk through them all.
pub(super) fn first_hits<const N: usize>(
    world: &mut World,
    rays: [Ray3d; N],
    layers: &RenderLayers,
) -> [Option<f32>; N] {
    let hits = find_shapes(
        world,
        Dimension::Three,
        layers,
        |placed, aabb| rays.iter().any(|ray| passes_near(*ray, placed, aabb)),
        |world, entity, placed, aabb| Some(rays.map(|ray| hit(world, entity, ray, placed, aabb))),
    );
    std::array::from_fn(|ray| {
        hits.iter()
            .filter_map(|each| each[ray])
            .min_by(f32::total_cmp)
    })
}

/// A ray in a shape's own space. It is not normalised, so that distances along it are still the world's.
#[derive(Clone, Copy)]
pub(super) struct LocalRay {
    pub origin: Vec3,
    pub direction: Vec3,
}

impl LocalRay {
    pub(super) fn new(ray: Ray3d, mut placed: Affine3A) -> Option<Self> {
        // 2D games often leave the Z scale at zero.
        if placed.matrix3.z_axis == Vec3A::ZERO {
            placed.matrix3.z_axis = placed.matrix3.x_axis.cross(placed.matrix3.y_axis);
        }
        let to_local = placed.inverse();
        to_local.is_finite().then(|| Self {
            origin: to_local.transform_point3(ray.origin),
            direction: to_local.transform_vector3(*ray.direction),
        })
    }
}

fn hit(world: &World, entity: Entity, ray: Ray3d, placed: Affine3A, aabb: Aabb) -> Option<f32> {
    let ray = LocalRay::new(ray, placed)?;
    let span = box_span(ray, aabb)?;
    let to_box = if span.start < 0.0 {
        span.end
    } else {
        span.start
    };

    let solid = world.get::<Mesh3d>(entity).map(|mesh| mesh.id());
    let mesh = (solid.or(world.get::<Mesh2d>(entity).map(|mesh| mesh.id())))
        // A skinned mesh is not where its vertices say.
        .filter(|_| world.get::<SkinnedMesh>(entity).is_none())
        .and_then(|id| world.get_resource::<Assets<Mesh>>()?.get(id))
        .filter(|mesh| bounds::triangles(mesh).next().is_some());
    mesh.map_or(Some(to_box), |mesh| {
        let distances =
            bounds::triangles(mesh).filter_map(|corners| triangle_distance(ray, corners));
        distances.min_by(f32::total_cmp)
    })
}

/// The distances at which the ray enters the box and leaves it.
pub(super) fn box_span(LocalRay { origin, direction }: LocalRay, aabb: Aabb) -> Option<Range<f32>> {
    let to_min = (Vec3::from(aabb.min()) - origin) / direction;
    let to_max = (Vec3::from(aabb.max()) - origin) / direction;
    let (enters, leaves) = (
        to_min.min(to_max).max_element(),
        to_min.max(to_max).min_element(),
    );
    (enters <= leaves && leaves >= 0.0).then_some(enters..leaves)
}

/// The Möller–Trumbore test, for either side of the triangle.
pub(super) fn triangle_distance(
    LocalRay { origin, direction }: LocalRay,
    [a, b, c]: [Vec3; 3],
) -> Option<f32> {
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
