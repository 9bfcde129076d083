//! Where the editor's camera is, and the ways it moves.

use super::up::UpAxis;
use bevy::prelude::*;
use std::{
    f32::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU},
    time::Duration,
};

pub const FIELD_OF_VIEW: f32 = FRAC_PI_4;
const NEAREST: f32 = 1e-4;
const FARTHEST: f32 = 1e7;
/// A glide covers nine tenths of its way in a seventh of a second.
const GLIDE_RATE: f32 = 16.0;
const STEEPEST: f32 = FRAC_PI_2 - 0.01;

/// A camera `distance` away from the point that it orbits. In 2D the angles stay at zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub focus: Vec3,
    pub yaw: f32,
    /// Positive looks down.
    pub pitch: f32,
    pub distance: f32,
    /// What it yaws about.
    pub up: UpAxis,
}

impl Default for Pose {
    fn default() -> Self {
        Self {
            focus: Vec3::ZERO,
            yaw: 0.6,
            pitch: 0.45,
            distance: 12.0,
            up: UpAxis::Y,
        }
    }
}

impl Pose {
    /// Looking along -Z at a picture `height` units tall.
    pub fn flat(centre: Vec3, height: f32) -> Self {
        Self {
            focus: centre,
            yaw: 0.0,
            pitch: 0.0,
            distance: Self::distance_for(height),
            up: UpAxis::Y,
        }
    }

    /// The pose of a camera, without its roll.
    pub fn of_camera(position: Vec3, rotation: Quat, distance: f32, up: UpAxis) -> Self {
        let (yaw, pitch, _) = (up.basis().inverse() * rotation).to_euler(EulerRot::YXZ);
        let focus = position + rotation * Vec3::NEG_Z * distance;
        Self {
            focus,
            yaw,
            pitch: -pitch,
            distance,
            up,
        }
    }

    /// From how far away this much of the world is in view, from top to bottom.
    pub fn distance_for(height: f32) -> f32 {
        height / Self::height_at(1.0)
    }

    fn height_at(distance: f32) -> f32 {
        2.0 * distance * (FIELD_OF_VIEW / 2.0).tan()
    }

    /// How much of the world is in view at the focus, from top to bottom.
    pub fn height(&self) -> f32 {
        Self::height_at(self.distance)
    }

    pub fn rotation(&self) -> Quat {
        self.up.basis() * Quat::from_euler(EulerRot::YXZ, self.yaw, -self.pitch, 0.0)
    }

    pub fn eye(&self) -> Vec3 {
        self.focus + self.rotation() * Vec3::Z * self.distance
    }

    pub fn is_sound(&self) -> bool {
        self.focus.is_finite() && (self.yaw + self.pitch + self.distance).is_finite()
    }

    /// Goes as much of the way to `goal` as a glide does in this time.
    pub fn ease_to(&mut self, goal: Self, time: Duration) {
        let share = 1.0 - (-GLIDE_RATE * time.as_secs_f32()).exp();
        let eased = Self {
            focus: self.focus + (goal.focus - self.focus) * share,
            yaw: self.yaw.lerp(goal.yaw, share),
            pitch: self.pitch.lerp(goal.pitch, share),
            distance: self.distance.lerp(goal.distance, share),
            up: goal.up,
        };
        let way_left = eased.focus.distance(goal.focus) + (eased.distance - goal.distance).abs();
        let turn_left = (eased.yaw - goal.yaw).abs() + (eased.pitch - goal.pitch).abs();
        let is_near = way_left / goal.distance + turn_left < 1e-4;
        // Far from the origin, the last steps are too small to change a number.
        let is_stuck = share > 0.0 && eased == *self;
        *self = if is_near || is_stuck { goal } else { eased };
    }

    /// Circles the focus. `by` is radians to the right and down.
    pub fn orbit(&mut self, by: Vec2) {
        self.yaw -= by.x;
        self.pitch = (self.pitch + by.y).clamp(-STEEPEST, STEEPEST);
    }

    /// Turns on the spot.
    pub fn look(&mut self, by: Vec2) {
        let eye = self.eye();
        self.orbit(by);
        self.focus += eye - self.eye();
    }

    /// A factor below 1 moves closer.
    pub fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance * factor).clamp(NEAREST, FARTHEST);
    }

    /// Looks from the side that `direction` points to, turning the short way round.
    pub fn look_from(&mut self, direction: Vec3) {
        let direction = self.up.basis().inverse() * direction;
        let yaw = if direction.y.abs() > 0.99 {
            0.0
        } else {
            direction.x.atan2(direction.z)
        };
        self.turn_to(yaw);
        self.pitch = direction.y.atan2(direction.xz().length());
    }

    /// Takes this yaw, or one a whole turn from it that is nearer.
    pub fn turn_to(&mut self, yaw: f32) {
        self.yaw += (yaw - self.yaw + PI).rem_euclid(TAU) - PI;
    }

    /// Fits a sphere into a view of this aspect ratio.
    pub fn frame(&mut self, centre: Vec3, radius: f32, aspect: f32) {
        self.focus = centre;
        let distance = 1.5 * radius / (FIELD_OF_VIEW / 2.0).sin() / aspect.clamp(0.2, 1.0);
        self.distance = distance.clamp(NEAREST, FARTHEST);
    }
}
