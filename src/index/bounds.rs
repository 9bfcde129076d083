//! The extent and surface of things, read without trusting their data.

use super::tree;
use bevy::{
    camera::primitives::Aabb,
    math::{
        Affine3A,
        bounding::{Aabb3d, BoundingVolume},
    },
    mesh::PrimitiveTopology,
    prelude::*,
};

/// `None` if the mesh keeps its vertices on the graphics device only.
pub fn positions(mesh: &Mesh) -> Option<&[[f32; 3]]> {
    mesh.try_attribute(Mesh::ATTRIBUTE_POSITION)
        .ok()?
        .as_float3()
}

pub fn of_mesh(mesh: &Mesh) -> Option<Aabb> {
    Aabb::enclosing(positions(mesh)?.iter().copied().map(Vec3::from))
}

/// Empty for points and lines. Triangles with an index out of range are left out.
pub fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    use bevy::mesh::Indices;
    let points = positions(mesh).unwrap_or_default();
    let indices = mesh.try_indices().ok();
    let corners = indices.map_or(points.len(), Indices::len);
    let (count, stride) = match mesh.primitive_topology() {
        PrimitiveTopology::TriangleList => (corners / 3, 3),
        PrimitiveTopology::TriangleStrip => (corners.saturating_sub(2), 1),
        _ => (0, 1),
    };
    let point = move |corner: usize| {
        let index = match indices {
            Some(Indices::U16(list)) => usize::from(*list.get(corner)?),
            Some(Indices::U32(list)) => *list.get(corner)? as usize,
            None => corner,
        };
        points.get(index).copied().map(Vec3::from)
    };
    (0..count).filter_map(move |triangle| {
        let first = triangle * stride;
        // Every other triangle of a strip is wound backwards.
        let flip = usize::from(stride == 1 && triangle % 2 == 1);
        Some([
            point(first + flip)?,
            point(first + 1 - flip)?,
            point(first + 2)?,
        ])
    })
}

/// The entity's own box, in its own space.
pub fn local(world: &World, entity: Entity) -> Option<Aabb> {
    let entity = world.get_entity(entity).ok()?;
    let from_mesh = || {
        let solid = entity.get::<Mesh3d>().map(|mesh| mesh.id());
        let id = solid.or(entity.get::<Mesh2d>().map(|mesh| mesh.id()))?;
        of_mesh(world.get_resource::<Assets<Mesh>>()?.get(id)?)
    };
    let from_sprite = || {
        let sprite = entity.get::<Sprite>()?;
        let image = || {
            Some(
                world
                    .get_resource::<Assets<Image>>()?
                    .get(&sprite.image)?
                    .size_f32(),
            )
        };
        let half = (sprite.custom_size.or_else(image)? / 2.0).extend(0.0);
        Some(Aabb::from_min_max(-half, half))
    };
    entity
        .get::<Aabb>()
        .copied()
        .or_else(from_mesh)
        .or_else(from_sprite)
}

/// The box around an entity's own, where it is placed. `None` if that is not finite.
pub fn in_world(own: Aabb, placed: Affine3A) -> Option<Aabb3d> {
    let around = Aabb3d::new(
        placed.transform_point3a(own.center),
        placed.matrix3.abs() * own.half_extents.abs(),
    );
    (around.min.is_finite() && around.max.is_finite()).then_some(around)
}

/// The box around the entities and their descendants, in the world. Things without a size count
/// only if nothing has one.
pub fn of_subtrees(world: &World, roots: &[Entity]) -> Option<Aabb3d> {
    let (mut solid, mut points) = (None, None);
    for entity in roots.iter().flat_map(|root| tree::subtree(world, *root)) {
        let Some(placed) = tree::world_transform(world, entity) else {
            continue;
        };
        let (own, all) = match local(world, entity) {
            Some(aabb) => (aabb, &mut solid),
            None => (Aabb::default(), &mut points),
        };
        if let Some(own) = in_world(own, placed) {
            *all = Some(all.map_or(own, |all: Aabb3d| all.merge(&own)));
        }
    }
    solid.or(points)
}
