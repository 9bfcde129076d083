//! Entities that the engine spawns for itself with nothing but a name.

use bevy::{gizmos_render::LineGizmoEntities, prelude::*};

/// Marks an entity that the engine keeps for itself, and that nothing else tells from a game's.
#[derive(Component)]
pub struct EnginePlaceholder;

pub(super) fn mark(world: &mut World) {
    let Some(gizmos) = world.get_resource::<LineGizmoEntities>() else {
        return;
    };
    for entity in [
        gizmos.line_gizmo_renderer,
        gizmos.line_strip_gizmo_renderer,
        gizmos.line_joint_gizmo_renderer,
    ] {
        if let Ok(mut entity) = world.get_entity_mut(entity.id()) {
            entity.insert(EnginePlaceholder);
        }
    }
}
