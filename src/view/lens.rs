//! Converting between the world and a view's picture.

use crate::index::{presence, tree};
use bevy::prelude::*;

/// A camera as it is this frame. Picture coordinates start at the view's top left.
#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub position: Vec3,
    pub rotation: Quat,
    pub field: FieldOfView,
    pub size: Vec2,
    /// How far it sees both ahead and behind, if it is orthographic.
    pub depth: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldOfView {
    /// The vertical angle, in radians.
    Perspective(f32),
    /// The height, in world units.
    Orthographic(f32),
}

impl FieldOfView {
    /// That of one of the game's cameras.
    pub fn of(projection: &Projection, placed: &Transform) -> Self {
        match projection {
            Projection::Perspective(lens) => Self::Perspective(lens.fov),
            Projection::Orthographic(lens) => {
                Self::Orthographic((lens.area.height() * placed.scale.y).abs().max(1e-3))
            }
            Projection::Custom(_) => Self::Perspective(super::pose::FIELD_OF_VIEW),
        }
    }
}

impl Lens {
    /// How much of the world one point of the picture covers, this far ahead.
    pub fn units_per_point(&self, depth: f32) -> f32 {
        let height = match self.field {
            FieldOfView::Perspective(angle) => 2.0 * depth * (angle / 2.0).tan(),
            FieldOfView::Orthographic(height) => height,
        };
        height / self.size.y.max(1.0)
    }

    pub fn depth_of(&self, point: Vec3) -> f32 {
        (point - self.position).dot(self.rotation * Vec3::NEG_Z)
    }

    /// `None` for a point behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let seen = self.rotation.inverse() * (point - self.position);
        let scale = self.units_per_point(-seen.z);
        let at = self.size / 2.0 + Vec2::new(seen.x, -seen.y) / scale;
        (scale > 0.0 && at.is_finite()).then_some(at)
    }

    pub fn ray(&self, at: Vec2) -> Ray3d {
        let offset = (at - self.size / 2.0) * Vec2::new(1.0, -1.0) * self.units_per_point(1.0);
        let (origin, direction) = match self.field {
            FieldOfView::Perspective(_) => (Vec3::ZERO, offset.extend(-1.0)),
            FieldOfView::Orthographic(_) => (offset.extend(self.depth), Vec3::NEG_Z),
        };
        let direction = Dir3::new(self.rotation * direction).unwrap_or(Dir3::NEG_Z);
        Ray3d::new(self.position + self.rotation * origin, direction)
    }
}

/// Where an entity is now, if it is anywhere.
pub(super) fn camera_transform(world: &World, entity: Entity) -> Option<Transform> {
    let placed = tree::world_transform(world, entity).filter(|placed| placed.is_finite())?;
    presence::is_present(world, entity).then(|| crate::edit::entities::decompose(placed, default()))
}
