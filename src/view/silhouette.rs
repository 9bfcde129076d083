//! Outlining the selection.

use super::{
    lens::FieldOfView,
    overlays::{Highlights, MOST_HIGHLIGHTS, SELECTED},
    rig::Rig,
};
use crate::{edit::selection::Selection, index::bounds};
use bevy::{
    camera::primitives::Aabb,
    mesh::{morph::MeshMorphWeights, skinning::SkinnedMesh},
    platform::collections::HashMap,
    prelude::*,
};

/// Vertices traced in a frame. Meshes beyond that get a box.
const VERTEX_BUDGET: usize = 60_000;

struct Edge {
    ends: [Vec3; 2],
    normal: Vec3,
    /// `None` at the rim of an open surface.
    other_normal: Option<Vec3>,
}

/// The edges of the meshes that were outlined last frame.
#[derive(Default)]
pub(super) struct EdgeCache(HashMap<AssetId<Mesh>, Vec<Edge>>);

type Shape<'a> = (
    &'a GlobalTransform,
    Option<&'a Aabb>,
    Option<&'a Mesh3d>,
    Option<&'a Mesh2d>,
    Has<SkinnedMesh>,
    Has<MeshMorphWeights>,
);

#[derive(bevy::ecs::system::SystemParam)]
pub(super) struct Scene<'w, 's> {
    shapes: Query<'w, 's, Shape<'static>>,
    children: Query<'w, 's, &'static Children>,
    meshes: Res<'w, Assets<Mesh>>,
    mesh_events: MessageReader<'w, 's, AssetEvent<Mesh>>,
}

pub(super) fn draw(
    mut lines: Gizmos<Highlights>,
    mut scene: Scene,
    mut cache: Local<EdgeCache>,
    selection: Res<Selection>,
    rig: Res<Rig>,
) {
    let mut stale = std::mem::take(&mut cache.0);
    for event in scene.mesh_events.read() {
        if let AssetEvent::Modified { id } = event {
            stale.remove(id);
        }
    }
    let lens = rig.lens();
    let mut budget = VERTEX_BUDGET;
    let with_descendants =
        |root: &Entity| std::iter::once(*root).chain(scene.children.iter_descendants(*root));
    for entity in selection
        .entities()
        .iter()
        .flat_map(with_descendants)
        .take(MOST_HIGHLIGHTS)
    {
        let Ok((transform, aabb, solid, flat, is_skinned, is_morphed)) = scene.shapes.get(entity)
        else {
            continue;
        };
        if solid.is_some() == rig.is_flat() {
            continue;
        }
        let is_selected = selection.contains(entity);
        let color = SELECTED.with_alpha(if is_selected { 1.0 } else { 0.6 });
        let traceable = (solid.map(|mesh| mesh.id()).or(flat.map(|mesh| mesh.id())))
            .filter(|_| !is_skinned && !is_morphed)
            .and_then(|id| Some((id, scene.meshes.get(id)?)))
            .and_then(|(id, mesh)| {
                Some((
                    id,
                    mesh,
                    budget.checked_sub(bounds::positions(mesh)?.len())?,
                ))
            });
        let mut is_traced = false;
        if let Some((id, mesh, left)) = traceable {
            budget = left;
            let edges = cache
                .0
                .entry(id)
                .or_insert_with(|| stale.remove(&id).unwrap_or_else(|| edges_of(mesh)));
            let to_local = transform.affine().inverse();
            let eye = to_local.transform_point3(lens.position);
            let ahead = to_local.transform_vector3(lens.rotation * Vec3::NEG_Z);
            for Edge {
                ends: [from, to],
                normal,
                other_normal,
            } in edges.iter()
            {
                let sight = match lens.field {
                    FieldOfView::Perspective(_) => from - eye,
                    FieldOfView::Orthographic(_) => ahead,
                };
                let faces_us = |normal: Vec3| normal.dot(sight) < -1e-5;
                if other_normal.is_none_or(|other| faces_us(other) != faces_us(*normal)) {
                    lines.line(
                        transform.transform_point(*from),
                        transform.transform_point(*to),
                        color,
                    );
                    is_traced = true;
                }
            }
        }
        match aabb {
            Some(aabb) if !is_traced => draw_bounds(&mut lines, transform, aabb, color),
            Some(aabb) if is_selected && !rig.is_flat() => {
                draw_bounds(&mut lines, transform, aabb, color.with_alpha(0.12));
            }
            _ => {}
        }
    }
}

fn draw_bounds(
    lines: &mut Gizmos<Highlights>,
    transform: &GlobalTransform,
    aabb: &Aabb,
    color: Color,
) {
    let local = Transform::from_translation(aabb.center.into())
        .with_scale((aabb.half_extents * 2.0).into());
    lines.cube(*transform * local, color);
}

fn edges_of(mesh: &Mesh) -> Vec<Edge> {
    // Vertices are matched by position, since meshes repeat them along seams and creases.
    let extent = bounds::of_mesh(mesh).map_or(1.0, |aabb| aabb.half_extents.max_element());
    let key = |point: Vec3| (point / extent * 1e5).round().as_i64vec3().to_array();
    let mut edges: HashMap<_, Edge> = HashMap::new();
    for [a, b, c] in bounds::triangles(mesh) {
        let normal = (b - a).cross(c - a).try_normalize();
        let Some(normal) =
            normal.filter(|_| key(a) != key(b) && key(b) != key(c) && key(c) != key(a))
        else {
            continue;
        };
        for ends in [[a, b], [b, c], [c, a]] {
            let mut keys = ends.map(key);
            keys.sort_unstable();
            edges
                .entry(keys)
                .and_modify(|edge| edge.other_normal = Some(normal))
                .or_insert(Edge {
                    ends,
                    normal,
                    other_normal: None,
                });
        }
    }
    edges.into_values().collect()
}
