//! Drawing the paths that the selected entities have taken.

use super::overlays::{Highlights, SELECTED};
use crate::timeline::trails::Trails;
use bevy::prelude::*;

pub fn draw(mut lines: Gizmos<Highlights>, trails: Res<Trails>) {
    for (_, path) in &trails.paths {
        let fading = path.iter().enumerate().map(|(index, (_, place))| {
            (
                *place,
                SELECTED.with_alpha(0.1 + 0.9 * index as f32 / path.len() as f32),
            )
        });
        lines.linestrip_gradient(fading);
    }
}
