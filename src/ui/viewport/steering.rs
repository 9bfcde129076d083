//! The keys that fly and turn the editor's camera.

use bevy::prelude::*;

/// A key that moves the camera for as long as it is held.
pub struct Steering {
    pub id: &'static str,
    pub label: &'static str,
    pub key: KeyCode,
    pub direction: Vec3,
}

const fn steering(
    id: &'static str,
    label: &'static str,
    key: KeyCode,
    direction: Vec3,
) -> Steering {
    Steering {
        id,
        label,
        key,
        direction,
    }
}

pub const FLYING: [Steering; 6] = [
    steering("fly.forward", "Fly forward", KeyCode::KeyW, Vec3::NEG_Z),
    steering("fly.left", "Fly left", KeyCode::KeyA, Vec3::NEG_X),
    steering("fly.back", "Fly back", KeyCode::KeyS, Vec3::Z),
    steering("fly.right", "Fly right", KeyCode::KeyD, Vec3::X),
    steering("fly.up", "Fly up", KeyCode::KeyE, Vec3::Y),
    steering("fly.down", "Fly down", KeyCode::KeyQ, Vec3::NEG_Y),
];

/// Directions are the screen's: right and down.
pub const LOOKING: [Steering; 4] = [
    steering("look.left", "Look left", KeyCode::ArrowLeft, Vec3::NEG_X),
    steering("look.right", "Look right", KeyCode::ArrowRight, Vec3::X),
    steering("look.up", "Look up", KeyCode::ArrowUp, Vec3::NEG_Y),
    steering("look.down", "Look down", KeyCode::ArrowDown, Vec3::Y),
];
