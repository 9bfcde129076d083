//! Finding the game's systems that draw gizmo lines, which a paused game still has use for.

use bevy::{ecs::schedule::SystemWithAccess, prelude::*};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Painter {
    /// It writes to no component or resource.
    OnlyDraws,
    AlsoWrites,
}

pub fn classify(system: &mut SystemWithAccess, world: &mut World) -> Option<Painter> {
    // `Gizmos` is a deferred parameter that reads this resource.
    let store = world.component_id::<GizmoConfigStore>()?;
    if system.is_exclusive() || !system.has_deferred() {
        return None;
    }
    // Only initialising tells a system's access. A second time it resets nothing but this tick.
    let last_run = system.get_last_run();
    let access = system.initialize(world);
    system.set_last_run(last_run);
    let access = access.combined_access();
    let draws = access.has_read(store) && !access.has_write(store) && !access.has_read_all();
    draws.then(|| {
        if access.has_any_write() {
            Painter::AlsoWrites
        } else {
            Painter::OnlyDraws
        }
    })
}
