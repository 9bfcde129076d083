//! What is in the way at points of the screen, for things in the world and in the UI alike.

use super::{
    cameras::Viewer,
    cause::{Cause, Doubt, Finding},
    lineage, looks,
    surfaces::Opacity,
};
use crate::{index::describe, view::picking::model_root};
use bevy::{
    image::TRANSPARENT_IMAGE_HANDLE,
    prelude::*,
    ui::{CalculatedClip, UiStack},
};

/// Across the thing's outline. The outermost find what peeps past an edge.
const SHARES: [f32; 7] = [0.5, 0.16, 0.84, 0.33, 0.67, 0.02, 0.98];

/// What stops a ray.
#[derive(Clone, Copy)]
pub struct Blocker {
    pub entity: Entity,
    pub opacity: Opacity,
}

/// The middle first, and then by diagonals, so that the first few are far apart.
pub fn points_within(area: Rect) -> impl Iterator<Item = Vec2> {
    let all = (0..SHARES.len()).flat_map(|shift| {
        let ys = SHARES.into_iter().cycle().skip(shift);
        SHARES.into_iter().zip(ys).map(Vec2::from)
    });
    all.map(move |share| area.min + share * area.size())
}

/// What it means that each ray met one of these.
pub fn conclude(world: &World, blockers: &[Blocker]) -> Result<(), Finding> {
    // A whole level is often one model, whose name alone would tell nothing.
    let name = |blocker: &Blocker| {
        let part = describe::exact_label(world, blocker.entity);
        match model_root(world, blocker.entity).filter(|model| *model != blocker.entity) {
            Some(model) => format!("{part} of {}", describe::exact_label(world, model)),
            None => part,
        }
    };
    match (
        blockers.iter().find(|it| it.opacity == Opacity::Unknown),
        blockers.first(),
    ) {
        (Some(unsure), _) => Err(Doubt::MaybeCovered(name(unsure)).into()),
        (None, Some(first)) => Err(Cause::Covered(name(first)).into()),
        (None, None) => Ok(()),
    }
}

/// The most opaque of a camera's nodes at a point of its target. With `above`, of those that lie over that one.
pub fn in_ui(
    world: &World,
    viewer: &Viewer,
    at: Vec2,
    above: Option<Entity>,
    whole: Entity,
) -> Option<Blocker> {
    let point = (at - viewer.viewport().min) * viewer.camera.target_scaling_factor()?;
    let opacity = |entity: Entity| {
        let node = world.get_entity(entity).ok()?;
        let is_there = node.get::<InheritedVisibility>()?.get()
            && node.get::<ComputedUiTargetCamera>()?.get() == Some(viewer.listed.entity)
            && node
                .get::<CalculatedClip>()
                .is_none_or(|it| it.clip.contains(point))
            && node
                .get::<ComputedNode>()?
                .contains_point(*node.get()?, point);
        let is_opaque = |color: Color| color.alpha() >= 1.0;
        let opacity = match () {
            () if !is_there || lineage::line(world, entity).any(|each| each == whole) => {
                return None;
            }
            () if node
                .get::<BackgroundColor>()
                .is_some_and(|it| is_opaque(it.0)) =>
            {
                Opacity::Solid
            }
            () if node
                .get::<ImageNode>()
                .is_some_and(|it| is_opaque(it.color) && it.image != TRANSPARENT_IMAGE_HANDLE)
                || node.contains::<BackgroundGradient>()
                || node.contains::<ViewportNode>()
                || looks::has_material(world, node) =>
            {
                Opacity::Unknown
            }
            () => return None,
        };
        Some(Blocker { entity, opacity })
    };
    let stack = world
        .get_resource::<UiStack>()?
        .uinodes
        .iter()
        .rev()
        .copied();
    let over = stack.take_while(|node| Some(*node) != above);
    over.filter_map(opacity)
        .max_by_key(|blocker| blocker.opacity)
}
