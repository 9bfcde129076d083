//! Whether a mesh, sprite or text is where a camera looks, and large enough there.

use super::{
    cameras::Viewer,
    cause::{Cause, Doubt, Finding, Side},
    fix::Fix,
    lineage,
    looks::Looks,
    surfaces,
};
use crate::index::{bounds, game_cameras::Dimension};
use bevy::{
    camera::{
        primitives::Aabb,
        visibility::{NoFrustumCulling, VisibilityRange},
    },
    prelude::*,
};

/// In pixels. Even multisampling shows next to nothing of a thinner thing.
const THINNEST: f32 = 0.05;

/// Returns where the camera shows it, in logical pixels of its target.
pub fn check(
    world: &World,
    entity: Entity,
    viewer: &Viewer,
    looks: Looks,
) -> Result<Rect, Finding> {
    let placed = world
        .get::<GlobalTransform>(entity)
        .copied()
        .unwrap_or_default();
    let own = bounds::local(world, entity);
    distance_out_of_range(world, entity, viewer).map_or(Ok(()), |(distance, range)| {
        Err(Cause::OutOfRange {
            camera: viewer.name(world),
            distance,
            start: range.start_margin.start,
            end: range.end_margin.end,
        })
    })?;
    // The engine draws such a thing wherever its box is, and its shader may put it anywhere.
    if looks == Looks::Custom && world.get::<NoFrustumCulling>(entity).is_some() {
        return Err(Doubt::CustomShader.into());
    }
    let corners =
        corners_of(own.ok_or(Doubt::NoBounds)?).map(|corner| placed.transform_point(corner));
    let view_from_world = viewer.placed.affine().inverse();
    let in_view = corners.map(|corner| view_from_world.transform_point3(corner));
    let clipped = in_view.map(|corner| viewer.camera.clip_from_view() * corner.extend(1.0));
    if !clipped.iter().all(|corner| corner.is_finite()) {
        return Err(match view_from_world.is_finite() {
            true => Doubt::NoBounds.into(),
            false => Cause::BrokenCamera(viewer.name(world))
                .mended_by(Fix::MendTransform(viewer.listed.entity)),
        });
    }
    let is_behind =
        viewer.listed.dimension == Dimension::Three && in_view.iter().all(|corner| corner.z >= 0.0);
    check_planes(&clipped, is_behind, || viewer.name(world))?;

    let viewport = viewer.viewport();
    // Around the eye, a box has no outline on the screen.
    if clipped.iter().any(|corner| corner.w <= 0.0) {
        return Ok(viewport);
    }
    let on_screen = clipped.map(|corner| {
        viewport.center() + corner.xy() / corner.w * vec2(0.5, -0.5) * viewport.size()
    });
    let area = on_screen
        .into_iter()
        .fold(Rect::EMPTY, |area, corner| area.union_point(corner));
    let pixels = area.size() * viewer.camera.target_scaling_factor().unwrap_or(1.0);
    let has_faces = surfaces::mesh_of(world, entity)
        .is_none_or(|mesh| bounds::triangles(mesh).next().is_some());
    let cause = match pixels {
        _ if pixels.max_element() < 1.0 => Some(Cause::TooSmall),
        _ if pixels.min_element() < THINNEST && has_faces => Some(Cause::EdgeOn),
        _ => None,
    };
    match cause {
        Some(cause) => lineage::check_no_axis_is_zero(world, entity).and(Err(cause.into())),
        None => Ok(area.intersect(viewport)),
    }
}

/// The distance and the range, if the thing has a `VisibilityRange` and the camera is outside it.
pub fn distance_out_of_range<'w>(
    world: &'w World,
    entity: Entity,
    viewer: &Viewer,
) -> Option<(f32, &'w VisibilityRange)> {
    let (range, placed) = (
        world.get::<VisibilityRange>(entity)?,
        world.get::<GlobalTransform>(entity)?,
    );
    let centre = world
        .get::<Aabb>(entity)
        .filter(|_| range.use_aabb)
        .map(|aabb| aabb.center);
    let distance = (placed.transform_point(centre.unwrap_or_default().into()))
        .distance(viewer.placed.translation());
    (!range.is_visible_at_all(distance)).then_some((distance, range))
}

fn corners_of(aabb: Aabb) -> [Vec3; 8] {
    std::array::from_fn(|corner| {
        let is_high = BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0);
        Vec3::select(is_high, aabb.max().into(), aabb.min().into())
    })
}

/// Depth runs from `w` at the near plane to zero at the far one, which a perspective camera never reaches.
fn check_planes(
    corners: &[Vec4; 8],
    is_behind: bool,
    camera: impl Fn() -> String,
) -> Result<(), Cause> {
    let all = |is_outside: fn(&Vec4) -> bool| corners.iter().all(is_outside);
    let least = |excess: fn(&Vec4) -> f32| corners.iter().map(excess).fold(f32::MAX, f32::min);
    let sides = [
        (Side::Left, least(|at| -at.x - at.w)),
        (Side::Right, least(|at| at.x - at.w)),
        (Side::Above, least(|at| at.y - at.w)),
        (Side::Below, least(|at| -at.y - at.w)),
    ];
    let outside = sides.into_iter().filter(|(_, excess)| *excess > 0.0);
    let farthest = outside.max_by(|(_, a), (_, b)| a.total_cmp(b));
    Err(match () {
        () if all(|at| at.z > at.w) && is_behind => Cause::Behind(camera()),
        () if all(|at| at.z > at.w) => Cause::TooNear(camera()),
        () if all(|at| at.z < 0.0) => Cause::TooFar(camera()),
        () => match farthest {
            Some((side, _)) => Cause::OffSide {
                camera: camera(),
                side,
            },
            None => return Ok(()),
        },
    })
}
