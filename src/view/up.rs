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
        let is_upright = |up: Vec3| right.dot(up).abs() < LEVEL && top.dot(up) > -LEVEL;
        let lies_along_xy = world_size.is_some_and(|size| size.z < 0.5 * size.y);
        let lies_along_xz = world_size.is_some_and(|size| size.y < 0.5 * size.z);
        match (is_upright(Vec3::Y), is_upright(Vec3::Z)) {
            (false, true) => Self::Z,
            // Its right is along X, so it looks either up from Y's ground or down onto Z's.
            (true, true) if ahead.y > 0.6 && !lies_along_xz || ahead.y > 0.2 && lies_along_xy => {
                Self::Z
            }
            _ => Self::Y,
        }
    }
}
