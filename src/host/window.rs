//! Finding the window that the editor lives in.

use bevy::{
    prelude::*,
    window::{PrimaryWindow, RequestRedraw, WindowCloseRequested},
};

/// The primary window, found without building a query each frame.
pub fn primary(world: &mut World) -> Option<Entity> {
    #[derive(Resource)]
    struct LastFound(Entity);

    let known = world.get_resource::<LastFound>().map(|found| found.0);
    if let Some(window) = known.filter(|window| world.get::<PrimaryWindow>(*window).is_some()) {
        return Some(window);
    }
    let mut windows = world.query_filtered::<Entity, With<PrimaryWindow>>();
    let window = windows.iter(world).next()?;
    world.insert_resource(LastFound(window));
    Some(window)
}

/// As its close button would, but past the editor's guard.
pub fn ask_to_close(world: &mut World) {
    if let Some(window) = primary(world) {
        world.write_message(WindowCloseRequested { window });
        world.write_message(RequestRedraw);
    }
}
