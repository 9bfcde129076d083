//! Finding the game's systems that draw gizmo lines, which a paused game still has use for.

use super::reach::Reach;
use bevy::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Painter {
    /// It writes to no component or resource.
    OnlyDraws,
    AlsoWrites,
}

pub fn classify(reach: &Reach, world: &World) -> Option<Painter> {
    // `Gizmos` is a deferred parameter that reads this resource.
    let (store, access) = (world.component_id::<GizmoConfigStore>()?, reach.combined());
    let draws = access.has_read(store) && !access.has_write(store) && !access.has_read_all();
    (draws && reach.has_commands).then(|| {
        if access.has_any_write() {
            Painter::AlsoWrites
        } else {
            Painter::OnlyDraws
        }
    })
}
