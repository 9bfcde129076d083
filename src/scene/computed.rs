//! What the engine works out within components that are otherwise settings.

use crate::value::Value;
use bevy::prelude::*;

/// Cameras keep what they work out from the window among their settings.
pub fn without_computed_fields(live: &dyn Reflect) -> Option<Value> {
    if let Some(camera) = live.downcast_ref::<Camera>() {
        return Some(Box::new(Camera {
            computed: default(),
            ..camera.clone()
        }));
    }
    Some(Box::new(match live.downcast_ref::<Projection>()?.clone() {
        Projection::Perspective(lens) => Projection::Perspective(PerspectiveProjection {
            aspect_ratio: 1.0,
            ..lens
        }),
        Projection::Orthographic(lens) => Projection::Orthographic(OrthographicProjection {
            area: Rect::new(-1.0, -1.0, 1.0, 1.0),
            ..lens
        }),
        Projection::Custom(_) => return None,
    }))
}
