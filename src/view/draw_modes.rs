//! The draw modes that are made of lines. Those that change how meshes are shaded are in `host::shading`.

use super::{overlays::Outlines, rig::Rig};
use crate::{
    host::shading::{Shading, ViewShading, WIRE},
    index::bounds,
};
use bevy::{
    camera::{primitives::Aabb, visibility::VisibleEntities},
    ecs::system::SystemParam,
    prelude::*,
};
use std::any::TypeId;

/// For each mode, in a frame. More would slow the editor down, and be too dense to read.
pub(super) const MOST_LINES: usize = 120_000;
const BOUNDS: Color = Color::srgba(0.45, 0.75, 1.0, 0.6);

#[derive(Resource, Default)]
pub struct DrawModes {
    pub bounds: bool,
    pub colliders: bool,
    /// Whether a mode has left lines out since this was last taken.
    pub is_cut_short: bool,
}

#[derive(SystemParam)]
pub(super) struct InView<'w, 's> {
    rig: Res<'w, Rig>,
    lists: Query<'w, 's, &'static VisibleEntities, Allow<crate::host::hiding::EditorOnly>>,
}

impl InView<'_, '_> {
    /// What the editor's camera draws. It lists the shapes of the other dimension too.
    fn entities(&self) -> impl Iterator<Item = Entity> {
        let lists = self.lists.get(self.rig.camera()).into_iter();
        let classes = lists.flat_map(|visible| &visible.entities);
        classes
            .filter(|(class, _)| (**class == TypeId::of::<Mesh3d>()) != self.rig.is_flat())
            .flat_map(|(_, entities)| entities.iter().copied())
    }
}

pub(super) fn draw_bounds(
    mut lines: Gizmos<Outlines>,
    view: InView,
    boxes: Query<(&GlobalTransform, &Aabb)>,
    mut modes: ResMut<DrawModes>,
) {
    let mut all = boxes.iter_many(view.entities());
    for (placed, aabb) in all.by_ref().take(MOST_LINES / 12) {
        let size = Vec3::from(aabb.half_extents) * 2.0;
        lines.cube(
            *placed * Transform::from_translation(aabb.center.into()).with_scale(size),
            BOUNDS,
        );
    }
    modes.is_cut_short |= all.next().is_some();
}

pub(super) fn wants_flat_wireframes(shading: Res<ViewShading>, rig: Res<Rig>) -> bool {
    shading.wanted == Shading::Wireframe && rig.is_flat()
}

/// Over the shapes, which stay as they are: 2D has a pipeline for each kind of material and sprite.
pub(super) fn draw_flat_wireframes(
    mut lines: Gizmos<Outlines>,
    view: InView,
    shapes: Query<(&GlobalTransform, Option<&Aabb>, Option<&Mesh2d>)>,
    meshes: Res<Assets<Mesh>>,
    mut modes: ResMut<DrawModes>,
) {
    let mut triangles = shapes
        .iter_many(view.entities())
        .flat_map(|(placed, aabb, mesh)| {
            let own = mesh
                .and_then(|mesh| meshes.get(mesh))
                .filter(|mesh| bounds::positions(mesh).is_some());
            let quad = aabb.filter(|_| own.is_none()).into_iter().flat_map(|aabb| {
                let (min, max) = (Vec3::from(aabb.min()), Vec3::from(aabb.max()));
                [[min, min.with_x(max.x), max], [min, max, min.with_y(max.y)]]
            });
            let all = own.into_iter().flat_map(bounds::triangles).chain(quad);
            all.map(|corners| corners.map(|corner| placed.transform_point(corner)))
        });
    for corners in triangles.by_ref().take(MOST_LINES / 3) {
        lines.lineloop(corners, WIRE);
    }
    modes.is_cut_short |= triangles.next().is_some();
}
