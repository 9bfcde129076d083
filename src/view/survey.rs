//! What a game's 3D camera looks at, and from where the editor had best look on.

use super::{
    lens::{FieldOfView, Lens},
    pose::Pose,
    rays,
    up::UpAxis,
};
use crate::index::bounds;
use bevy::{
    camera::{primitives::Aabb, visibility::RenderLayers},
    math::bounding::{Aabb3d, BoundingVolume},
    prelude::*,
};

/// How far a camera is taken to look when nothing tells.
const USUAL_REACH: f32 = 8.0;
/// The world's size is judged by this many meshes.
const SAMPLES: usize = 2048;

/// How the game's world lies, and how large its things are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bearings {
    pub up: UpAxis,
    /// A power of ten. The flying speed and the grid's cells are this many times their settings.
    pub scale: f32,
    /// Where the play is.
    pub centre: Vec3,
}

impl Default for Bearings {
    fn default() -> Self {
        Self {
            up: UpAxis::Y,
            scale: 1.0,
            centre: Vec3::ZERO,
        }
    }
}

pub(super) struct Survey {
    pub bearings: Bearings,
    /// From the eye to the subject, which is [`Bearings::centre`].
    pub reach: f32,
    /// The game's camera. If it is orthographic, where one with perspective would see as much.
    eye: Vec3,
    rotation: Quat,
}

impl Survey {
    pub fn take(
        world: &mut World,
        camera: Transform,
        field: FieldOfView,
        layers: &RenderLayers,
    ) -> Self {
        let (boxes, ahead) = (sample_boxes(world), camera.rotation * Vec3::NEG_Z);
        let size = (boxes.iter().copied().reduce(|all, each| all.merge(&each)))
            .map(|all| Vec3::from(all.max - all.min));
        let extent = size.map(Vec3::max_element).filter(|extent| *extent > 0.0);
        let seen = depth_of_surfaces(world, camera, field, layers)
            .or_else(|| depth_of_boxes(&boxes, camera));
        // A camera that is aimed right at the origin was meant to be, unless a wall is in its way.
        let to_origin = -camera.translation.dot(ahead);
        let is_aimed =
            to_origin > 0.0 && camera.translation.cross(ahead).length() < 1e-3 * to_origin;
        let aimed =
            Some(to_origin).filter(|depth| is_aimed && seen.is_none_or(|seen| seen > depth / 4.0));
        // With its nose to a wall, a camera is still in a world of ordinary size.
        let least = extent.map_or(0.0, |extent| (0.1 * extent).min(0.5 * USUAL_REACH));
        let depth = aimed
            .or(seen.map(|seen| seen.max(least)))
            .filter(|depth| *depth > 0.0)
            .unwrap_or(USUAL_REACH);
        let reach = match field {
            FieldOfView::Perspective(_) => depth,
            FieldOfView::Orthographic(height) => Pose::distance_for(height),
        };
        let centre = camera.translation + ahead * depth;
        Self {
            bearings: Bearings {
                up: UpAxis::guess(camera.rotation, size),
                scale: scale_of(reach, extent),
                centre,
            },
            reach,
            eye: centre - ahead * reach,
            rotation: camera.rotation,
        }
    }

    /// How far the editor's camera stands from its focus, if it has the room.
    pub fn distance(&self) -> f32 {
        1.9 * self.reach
    }

    /// A little behind and beside the camera, with both it and its subject in view and no wall between.
    pub fn overlook(&self, world: &mut World, up: UpAxis, layers: &RenderLayers) -> Pose {
        let theirs = Pose::of_camera(self.eye, self.rotation, 0.6 * self.reach, up);
        let raised = (theirs.pitch * 0.6 + 0.15).clamp(0.25, 1.0);
        let choices = [
            (0.5, raised),
            (-0.5, raised),
            (0.25, raised + 0.35),
            (0.0, theirs.pitch + 0.2),
        ]
        .map(|(aside, pitch)| Pose {
            yaw: theirs.yaw + aside,
            pitch: pitch.min(1.4),
            distance: self.distance(),
            ..theirs
        });
        let way = |pose: &Pose| theirs.focus - pose.eye();
        let rays = choices
            .map(|pose| Ray3d::new(pose.eye(), Dir3::new(way(&pose)).unwrap_or(Dir3::NEG_Z)));
        let hits = rays::first_hits(world, rays, layers);
        let is_clear =
            |(pose, hit): &(Pose, Option<f32>)| hit.is_none_or(|hit| hit > 0.8 * pose.distance);
        let clear = choices.into_iter().zip(hits).find(is_clear);
        // Indoors, only the game's own camera is sure to see its subject.
        clear.map_or(theirs, |(pose, _)| pose)
    }
}

fn sample_boxes(world: &mut World) -> Vec<Aabb3d> {
    let mut meshes = world.query_filtered::<(&GlobalTransform, &Aabb), With<Mesh3d>>();
    let sampled = meshes.iter(world).take(SAMPLES);
    sampled
        .filter_map(|(placed, aabb)| bounds::in_world(*aabb, placed.affine()))
        .collect()
}

/// The second least of the depths at five points of the camera's picture. The least may be the
/// player's own weapon, and most may be a dome of sky.
fn depth_of_surfaces(
    world: &mut World,
    camera: Transform,
    field: FieldOfView,
    layers: &RenderLayers,
) -> Option<f32> {
    let lens = Lens {
        position: camera.translation,
        rotation: camera.rotation,
        field,
        size: Vec2::splat(100.0),
        depth: 0.0,
    };
    let rays = [
        (50.0, 50.0),
        (30.0, 40.0),
        (70.0, 40.0),
        (30.0, 70.0),
        (70.0, 70.0),
    ]
    .map(|at| lens.ray(at.into()));
    let hits = rays::first_hits(world, rays, layers);
    let mut depths: Vec<_> = (rays.iter().zip(hits))
        .filter_map(|(ray, hit)| Some(lens.depth_of(ray.get_point(hit?))))
        .collect();
    depths.sort_by(f32::total_cmp);
    depths.get(usize::from(depths.len() > 2)).copied()
}

/// The middle one of the depths of the things ahead, where they are too small for a ray to meet.
fn depth_of_boxes(boxes: &[Aabb3d], camera: Transform) -> Option<f32> {
    let seen = boxes
        .iter()
        .map(|each| camera.rotation.inverse() * (Vec3::from(each.center()) - camera.translation));
    let mut depths: Vec<_> = seen
        .filter(|at| at.xy().length() < -at.z)
        .map(|at| -at.z)
        .collect();
    depths.sort_by(f32::total_cmp);
    depths.get(depths.len() / 2).copied()
}

/// 1 for a camera that looks from 1 to 100 units far, and for a nearer one in a world that is not tiny.
fn scale_of(reach: f32, extent: Option<f32>) -> f32 {
    let largest = reach.max(extent.unwrap_or(1.0));
    let decades = match largest < 1.0 {
        true => largest.log10().floor(),
        false => (reach.log10().floor() - 1.0).max(0.0),
    };
    10_f32.powi(decades.clamp(-6.0, 9.0) as i32)
}
