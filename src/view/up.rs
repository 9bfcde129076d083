//! Which way is up in the game's world.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::f32::consts::FRAC_PI_2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum UpAxis {
    #[default]
    Y,
    Z,
}

impl UpAxis {
    /// Turns what is laid out with Y up to stand in this world.
    pub fn basis(self) -> Quat {
        match self {
            Self::Y => Quat::IDENTITY,
            Self::Z => Quat::from_rotation_x(FRAC_PI_2),
        }
    }

    pub fn vector(self) -> Vec3 {
        match self {
            Self::Y => Vec3::Y,
            Self::Z => Vec3::Z,
        }
    }

    /// By a game's camera, which seldom rolls and seldom looks up, and by the size of its world.
    pub fn guess(camera: Quat, world_size: Option<Vec3>) -> Self {
        const LEVEL: f32 = 0.02;
        let (right, top, ahead) = (camera * Vec3::X, camera * Vec3::Y, camera * Vec3::NEG_Z);
        let is_thin = |thickness: f32, breadth: Vec2| thickness < 0.5 * breadth.min_element();
        let lies_along_xy = world_size.is_some_and(|size| is_thin(size.z, size.xy()));
        let lies_along_xz = world_size.is_some_and(|size| is_thin(size.y, size.xz()));
        // One that looks along Z and rolls, as in a shake or a bank, is upright about Z too.
        let would_be_on_its_side = (right.y.abs() > 0.5 || top.y < -0.1) && ahead.z.abs() < 0.97;
        let would_look_up = ahead.y > 0.6 && !lies_along_xz || ahead.y > 0.2 && lies_along_xy;
        let is_z =
            right.z.abs() < LEVEL && top.z > -LEVEL && (would_be_on_its_side || would_look_up);
        if is_z { Self::Z } else { Self::Y }
    }
}
