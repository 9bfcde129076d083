//! Keeping what the player sees in the editor's view, until the user takes the camera or selects something.
//!
//! A real game places its camera and spawns its world only after loading, and again for each level.
//! So the view is judged whenever either has changed much, and moves if it no longer serves.

use super::{
    lens::{FieldOfView, camera_transform},
    pose::Pose,
    rig::Rig,
    survey::{Bearings, Survey},
};
use crate::{
    edit::selection::Selection,
    host::clock::EditorClock,
    index::game_cameras::{Dimension, GameCameras},
};
use bevy::{camera::primitives::Aabb, prelude::*};
use std::time::Duration;

/// A new game camera is often put in its place over its first few frames.
const SETTLING_FRAMES: u8 = 4;
/// A survey casts rays through the whole world. Each that changes nothing doubles the wait.
const SHORTEST_WAIT: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(16);
/// For this long after a world has appeared, a turn of its camera is the game's rather than the player's.
const OPENING: Duration = Duration::from_secs(5);

/// What the view was last placed for. When that changes, it starts afresh.
#[derive(Clone, Copy, PartialEq)]
struct Occasion {
    dimension: Dimension,
    resets: u32,
}

#[derive(Default)]
pub(super) struct Placement {
    occasion: Option<Occasion>,
    camera: Option<Entity>,
    /// How many more frames the view is placed in, come what may.
    settling: u8,
    surveyed: Surveyed,
}

/// How things stood at the last survey.
#[derive(Default)]
struct Surveyed {
    at: Duration,
    wait: Duration,
    opened_at: Duration,
    sight: Option<Sight>,
    reach: f32,
    most_meshes: usize,
}

#[derive(Clone, Copy, PartialEq)]
struct Sight {
    camera: Transform,
    field: FieldOfView,
    meshes: usize,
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
    let is_users = rig.is_steered() || world.resource::<Selection>().primary().is_some();
    let occasion = Some(Occasion {
        dimension: rig.dimension,
        resets: rig.resets,
    });
    if placement.occasion != occasion || placement.camera != Some(camera) && !is_users {
        *placement = Placement {
            occasion,
            camera: Some(camera),
            settling: SETTLING_FRAMES,
            ..default()
        };
    }
    let is_settling = placement.settling > 0;
    placement.settling = placement.settling.saturating_sub(1);
    let (Some(placed), Some(projection)) = (camera_transform(world, camera), world.get(camera))
    else {
        return;
    };
    let may_move = is_settling || !is_users;
    let pose = match rig.dimension {
        Dimension::Two => {
            let pose = match rig.page {
                Some(page) => fitting(
                    page.area().center().extend(0.0),
                    page.area().size(),
                    rig.size(),
                ),
                None => facing(projection, placed, rig.size()),
            };
            Some(pose).filter(|pose| is_settling || !serves(rig, pose.focus, pose.distance))
        }
        Dimension::Three => {
            let sight = Sight {
                camera: placed,
                field: FieldOfView::of(projection, &placed),
                meshes: meshes.query(world).count(),
            };
            let (surveyed, now) = (
                &mut placement.surveyed,
                world.resource::<EditorClock>().elapsed,
            );
            let is_fresh = is_settling && surveyed.sight != Some(sight) || surveyed.is_first(sight);
            let is_due = is_fresh || !is_users && surveyed.is_stale(sight, now);
            is_due
                .then(|| surveyed.renew(world, camera, sight, is_fresh))
                .flatten()
        }
    };
    if let Some(pose) = pose.filter(|_| may_move) {
        world.resource_mut::<Rig>().suggest(pose, is_settling);
    }
}

impl Surveyed {
    /// Whether a world has appeared where there was next to none.
    fn is_first(&self, sight: Sight) -> bool {
        sight.meshes > 4 * self.most_meshes.max(4)
    }

    fn is_stale(&self, sight: Sight, now: Duration) -> bool {
        let Some(before) = self.sight else {
            return true;
        };
        let moved = sight.camera.translation.distance(before.camera.translation) / self.reach;
        let has_turned = now < self.opened_at + OPENING
            && sight.camera.rotation.angle_between(before.camera.rotation) > 0.5;
        let has_grown = sight.meshes > self.most_meshes + self.most_meshes / 4;
        let wait = if moved > 2.0 || has_grown {
            SHORTEST_WAIT
        } else {
            self.wait
        };
        (moved > 0.6 || has_turned || has_grown) && now >= self.at + wait
    }

    /// Takes the bearings, and returns where the view should go, if anywhere.
    fn renew(
        &mut self,
        world: &mut World,
        camera: Entity,
        sight: Sight,
        is_fresh: bool,
    ) -> Option<Pose> {
        let layers = world.get(camera).cloned().unwrap_or_default();
        let survey = Survey::take(world, sight.camera, sight.field, &layers);
        self.at = world.resource::<EditorClock>().elapsed;
        let is_new_world = self.most_meshes == 0 || sight.meshes > 2 * self.most_meshes;
        (self.sight, self.reach) = (Some(sight), survey.reach);
        self.most_meshes = self.most_meshes.max(sight.meshes);
        if is_fresh {
            self.opened_at = self.at;
        }
        let mut rig = world.resource_mut::<Rig>();
        // A player may come to look straight up. Only a new world can have another up.
        let may_tilt = self.at < self.opened_at + OPENING || is_new_world;
        let up = if may_tilt {
            survey.bearings.up
        } else {
            rig.bearings.up
        };
        if !is_fresh
            && up == rig.bearings.up
            && serves(&rig, survey.bearings.centre, survey.distance())
        {
            self.wait = (2 * self.wait).clamp(SHORTEST_WAIT, LONGEST_WAIT);
            return None;
        }
        self.wait = SHORTEST_WAIT;
        rig.bearings = Bearings {
            up,
            ..survey.bearings
        };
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
fn facing(projection: &Projection, camera: Transform, size: Vec2) -> Pose {
    let Projection::Orthographic(lens) = projection else {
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
