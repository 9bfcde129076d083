//! Keeping what the player sees in the editor's view, until the user takes the camera or selects something.
//!
//! A real game places its camera and spawns its world only after loading, and again for each level.
//! So the view is judged whenever either has changed much, and moves if it no longer serves.

use super::{
    lens::{FieldOfView, camera_transform},
    pose::Pose,
    rig::Rig,
    survey::Survey,
};
use crate::{
    edit::selection::Selection,
    host::{clock::EditorClock, input::InputOwner},
    index::game_cameras::{Dimension, GameCameras},
};
use bevy::{camera::primitives::Aabb, prelude::*};
use std::time::Duration;

/// A new game camera is often put in its place over its first few frames.
const SETTLING_FRAMES: u8 = 4;
/// A survey casts rays through the whole world.
const BETWEEN_SURVEYS: Duration = Duration::from_secs(1);

/// What the view was last placed for. When that changes, it starts afresh.
#[derive(Clone, Copy, PartialEq)]
struct Occasion {
    camera: Entity,
    dimension: Dimension,
    resets: u32,
}

#[derive(Default)]
pub(super) struct Placement {
    occasion: Option<Occasion>,
    frames: u8,
    surveyed: Surveyed,
}

/// How things stood at the last survey.
#[derive(Default)]
struct Surveyed {
    at: Duration,
    camera: Transform,
    reach: f32,
    most_meshes: usize,
}

type Meshes = QueryState<(), (With<Mesh3d>, With<Aabb>)>;

pub(super) fn place(world: &mut World, meshes: &mut Meshes, mut placement: Local<Placement>) {
    let (rig, cameras) = (world.resource::<Rig>(), world.resource::<GameCameras>());
    let of_page = rig
        .page
        .and(cameras.on_screen().next())
        .map(|camera| camera.entity);
    let Some(camera) = of_page.or(cameras.main(rig.dimension)) else {
        return;
    };
    let occasion = Some(Occasion {
        camera,
        dimension: rig.dimension,
        resets: rig.resets,
    });
    if placement.occasion != occasion {
        *placement = Placement {
            occasion,
            ..default()
        };
    }
    let is_settling = placement.frames < SETTLING_FRAMES;
    placement.frames = SETTLING_FRAMES.min(placement.frames + 1);
    let is_users = rig.is_steered() || world.resource::<Selection>().primary().is_some();
    let Some(placed) = camera_transform(world, camera).filter(|_| is_settling || !is_users) else {
        return;
    };
    let pose = match rig.dimension {
        Dimension::Two => {
            let pose = match rig.page {
                Some(page) => fitting(
                    page.area().center().extend(0.0),
                    page.area().size(),
                    rig.size(),
                ),
                None => facing(world.get(camera), placed, rig.size()),
            };
            Some(pose).filter(|pose| is_settling || !serves(rig, pose.focus, pose.distance))
        }
        Dimension::Three => {
            let meshes = meshes.query(world).count();
            let is_due = is_settling || placement.surveyed.is_stale(world, placed, meshes);
            is_due
                .then(|| {
                    placement
                        .surveyed
                        .renew(world, camera, placed, meshes, is_settling)
                })
                .flatten()
        }
    };
    if let Some(pose) = pose {
        world.resource_mut::<Rig>().suggest(pose, is_settling);
    }
}

impl Surveyed {
    fn is_stale(&self, world: &World, camera: Transform, meshes: usize) -> bool {
        let has_moved = camera.translation.distance(self.camera.translation) > 0.6 * self.reach;
        // A player looks about all the time.
        let has_turned = *world.resource::<InputOwner>() == InputOwner::Editor
            && camera.rotation.angle_between(self.camera.rotation) > 0.5;
        let has_grown = meshes > self.most_meshes + self.most_meshes / 4;
        (has_moved || has_turned || has_grown)
            && world.resource::<EditorClock>().elapsed >= self.at + BETWEEN_SURVEYS
    }

    /// Returns where the view should go, if anywhere.
    fn renew(
        &mut self,
        world: &mut World,
        camera: Entity,
        placed: Transform,
        meshes: usize,
        is_settling: bool,
    ) -> Option<Pose> {
        let field = FieldOfView::of(world.get(camera)?, &placed);
        let layers = world.get(camera).cloned().unwrap_or_default();
        let survey = Survey::take(world, placed, field, &layers);
        // The first sight of the world outweighs a view that was placed without one.
        let is_first_sight = meshes > 4 * self.most_meshes.max(4);
        *self = Self {
            at: world.resource::<EditorClock>().elapsed,
            camera: placed,
            reach: survey.reach,
            most_meshes: self.most_meshes.max(meshes),
        };
        let rig = world.resource::<Rig>();
        let is_served = serves(rig, survey.bearings.centre, survey.distance())
            && rig.bearings.up == survey.bearings.up;
        if is_served && !is_settling && !is_first_sight {
            return None;
        }
        let mut rig = world.resource_mut::<Rig>();
        rig.bearings = survey.bearings;
        let up = rig.up();
        Some(survey.overlook(world, up, &layers))
    }
}

/// Whether the subject is well within the view, at about the size that it has from `distance`.
fn serves(rig: &Rig, subject: Vec3, distance: f32) -> bool {
    let (lens, goal) = (rig.lens_at_goal(), rig.goal());
    let middle = Rect::from_center_size(lens.size / 2.0, lens.size * 0.6);
    let away = if rig.is_flat() {
        goal.distance
    } else {
        lens.depth_of(subject)
    };
    lens.project(subject).is_some_and(|at| middle.contains(at))
        && (0.3..=2.5).contains(&(away / distance))
}

/// With all of a 2D camera's picture in a view of this size.
fn facing(projection: Option<&Projection>, camera: Transform, size: Vec2) -> Pose {
    let Some(Projection::Orthographic(lens)) = projection else {
        return Pose::flat(camera.translation, 900.0);
    };
    let area = (lens.area.size() * camera.scale.truncate()).abs();
    fitting(
        camera.transform_point(lens.area.center().extend(0.0)),
        area,
        size,
    )
}

fn fitting(centre: Vec3, area: Vec2, size: Vec2) -> Pose {
    let height = 1.25 * area.y.max(area.x * size.y / size.x);
    Pose::flat(centre, height.max(1e-3))
}
