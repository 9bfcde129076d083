//! Whether a thing turns a drawn side to a camera, and whether anything is in front of that.
//!
//! Rays are cast at it through a few dozen points of the screen. One that gets through is enough.

use super::{
    blockers::{self, Blocker, conclude, points_within},
    cameras::Viewer,
    cause::{Cause, Doubt, Finding, Side},
    fix::Fix,
    lineage, placement,
    surfaces::{Opacity, Surface},
};
use crate::view::rays::find_shapes;
use bevy::{camera::primitives::Aabb, math::Affine3A, prelude::*};

/// For a thing such as a fence, most of whose outline is holes.
const MOST_AIMED_RAYS: usize = 16;
/// No further ray is cast once this many vertices and entities have been looked at.
const MOST_WORK: usize = 2_000_000;
/// Distances that differ by no more than this share are the same, and either thing may be on top.
const SAME_DEPTH: f32 = 2e-7;

/// What all the parts and cameras of one answer share.
pub struct Inquiry {
    /// What was asked about. Its parts do not count as covering each other.
    pub whole: Entity,
    work: usize,
}

impl Inquiry {
    pub fn about(whole: Entity) -> Self {
        Self { whole, work: 0 }
    }
}

/// The shapes that a camera draws which may reach into an area of its target.
fn shapes_within(world: &mut World, viewer: &Viewer, area: Rect) -> Vec<Entity> {
    let view_from_world = viewer.placed.affine().inverse();
    let clip_from_world = viewer.camera.clip_from_view() * Mat4::from(view_from_world);
    let viewport = viewer.viewport();
    let [low, high] =
        [area.min, area.max].map(|at| (at - viewport.center()) / viewport.size() * vec2(2.0, -2.0));
    let [x, y, w] = [0, 1, 3].map(|row| clip_from_world.row(row));
    let planes = [x - low.x * w, high.x * w - x, y - high.y * w, low.y * w - y]
        .map(|plane| plane / plane.xyz().length());
    let is_near = |placed: &Affine3A, aabb: &Aabb| {
        let reach = (placed.matrix3.abs() * aabb.half_extents).length();
        let centre = placed.transform_point3a(aabb.center).extend(1.0);
        planes.iter().all(|plane| plane.dot(centre) >= -reach)
    };
    let (dimension, layers) = (viewer.listed.dimension, &viewer.listed.layers);
    let mut found = find_shapes(world, dimension, layers, is_near, |world, entity, _, _| {
        placement::distance_out_of_range(world, entity, viewer)
            .is_none()
            .then_some(entity)
    });
    found.sort_unstable();
    found
}

/// One camera's share of what may be in the way.
struct Layer<'w> {
    viewer: &'w Viewer,
    surfaces: Vec<Surface<'w>>,
}

impl Layer<'_> {
    /// The most opaque thing nearer than `distance`, and of those the nearest.
    fn blocker(&self, at: Vec2, distance: f32, work: &mut usize) -> Option<Blocker> {
        let ray = self
            .viewer
            .camera
            .viewport_to_world(&self.viewer.placed, at)
            .ok();
        let ray = ray.filter(|_| self.viewer.viewport().contains(at))?;
        let near = self
            .surfaces
            .iter()
            .filter(|surface| surface.is_in_the_way_of(ray));
        let hits = near.filter_map(|surface| {
            *work += surface.vertex_count();
            Some((surface.entity, surface.hit(ray)?))
        });
        let hits = hits.filter_map(|(entity, mut hit)| {
            if hit.distance >= distance * (1.0 - SAME_DEPTH) {
                hit.opacity = hit.opacity.min(Opacity::Unknown);
            }
            let is_in_front = hit.distance <= distance * (1.0 + SAME_DEPTH);
            (is_in_front && hit.opacity > Opacity::SeeThrough).then_some((entity, hit))
        });
        let (entity, hit) = hits.max_by(|(_, a), (_, b)| {
            a.opacity
                .cmp(&b.opacity)
                .then(b.distance.total_cmp(&a.distance))
        })?;
        Some(Blocker {
            entity,
            opacity: hit.opacity,
        })
    }
}

/// `area` is where the viewer shows the thing's box.
pub fn check(
    world: &mut World,
    entity: Entity,
    Inquiry { whole, work }: &mut Inquiry,
    viewer: &Viewer,
    area: Rect,
) -> Result<(), Finding> {
    if *work > MOST_WORK {
        return Err(Doubt::TooMuchWork.into());
    }
    *work += world.entities().len() as usize;
    let (whole, all) = (*whole, Viewer::all(world));
    let mut viewers = Vec::from_iter(all.iter().filter(|it| it.draws_over(viewer)).cloned());
    viewers.insert(0, viewer.clone());
    let shapes: Vec<_> = viewers
        .iter()
        .map(|each| shapes_within(world, each, area))
        .collect();
    let world = &*world;
    let is_other = |shape: &Entity| match whole == entity {
        true => *shape != entity,
        false => lineage::line(world, *shape).all(|each| each != whole),
    };
    let layers: Vec<_> = (viewers.iter().zip(shapes))
        .map(|(viewer, shapes)| Layer {
            viewer,
            surfaces: shapes
                .into_iter()
                .filter(is_other)
                .filter_map(|it| Surface::of(world, it, viewer))
                .collect(),
        })
        .collect();
    let Some(own) = Surface::of(world, entity, viewer) else {
        return Ok(());
    };
    if own.has_triangles() && own.facing_points(viewer).next().is_none() {
        return Err(Cause::FacesAway(viewer.name(world)).mended_by(Fix::DrawBothSides(entity)));
    }
    let aimed = std::iter::once(()).flat_map(|()| {
        let on_screen = own
            .facing_points(viewer)
            .filter_map(|point| viewer.camera.world_to_viewport(&viewer.placed, point).ok());
        let all: Vec<_> = on_screen
            .filter(|at| viewer.viewport().contains(*at))
            .collect();
        let step = all.len().div_ceil(MOST_AIMED_RAYS).max(1);
        all.into_iter().step_by(step)
    });

    let mut blockers = Vec::new();
    for at in points_within(area).chain(aimed) {
        if *work > MOST_WORK && !blockers.is_empty() || *work > 2 * MOST_WORK {
            (blockers.iter_mut()).for_each(|it: &mut Blocker| it.opacity = Opacity::Unknown);
            return conclude(world, &blockers).and(Err(Doubt::TooMuchWork.into()));
        }
        *work += own.vertex_count();
        let ray = viewer.camera.viewport_to_world(&viewer.placed, at).ok();
        let Some(distance) = ray.and_then(|ray| own.nearest_distance(ray)) else {
            continue;
        };
        let reaches = std::iter::once(distance).chain(std::iter::repeat(f32::INFINITY));
        let in_world = layers
            .iter()
            .zip(reaches)
            .filter_map(|(layer, reach)| layer.blocker(at, reach, work));
        let in_ui = viewers
            .iter()
            .filter_map(|each| blockers::in_ui(world, each, at, None, whole));
        let over_canvas = (all.iter().filter(|each| each.listed.is_on_screen))
            .filter_map(|each| blockers::in_ui(world, each, viewer.on_canvas(at)?, None, whole))
            // The canvas itself may be one of those images.
            .filter(|blocker| blocker.opacity == Opacity::Solid);
        match in_world
            .chain(in_ui)
            .chain(over_canvas)
            .max_by_key(|blocker| blocker.opacity)
        {
            Some(blocker) => blockers.push(blocker),
            None => return Ok(()),
        }
    }
    if blockers.is_empty() && world.get::<Sprite>(entity).is_some() {
        return Err(Doubt::ClearImage.into());
    }
    // Its box reaches into the view, but none of its triangles does.
    let is_cut = viewer.viewport().inflate(-0.5).intersect(area) != area;
    if blockers.is_empty() && own.has_triangles() && is_cut {
        let (camera, side) = (viewer.name(world), Side::Edge);
        return Err(Cause::OffSide { camera, side }.into());
    }
    conclude(world, &blockers)
}
