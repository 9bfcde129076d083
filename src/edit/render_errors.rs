//! Taking back an edit that the graphics device refuses, where the engine would quit.

use super::history::{self, History, Request, Revision};
use crate::notices::{Severity, notify};
use bevy::{
    prelude::*,
    render::error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy},
};

/// Shaders compile in the background, so an error may follow its cause by this many frames.
const FRAMES_SUSPECTED: u32 = 60;

#[derive(Resource)]
pub(super) struct Suspicion {
    games_handler: RenderErrorHandler,
    revision: Revision,
    /// Since the last edit, or since it was taken back.
    frames: u32,
    is_taking_back: bool,
}

pub fn start(world: &mut World) {
    let games_handler = world.remove_resource().unwrap_or_default();
    world.insert_resource(RenderErrorHandler(handle));
    world.insert_resource(Suspicion {
        games_handler,
        revision: default(),
        frames: FRAMES_SUSPECTED,
        is_taking_back: false,
    });
}

pub(super) fn watch(history: Res<History>, mut suspicion: ResMut<Suspicion>) {
    suspicion.frames = suspicion.frames.saturating_add(1);
    if std::mem::replace(&mut suspicion.revision, history.revision) != history.revision {
        // The first change after an error is the undo that it asked for.
        suspicion.is_taking_back &= suspicion.frames == 1;
        suspicion.frames = 0;
    }
}

fn handle(error: &RenderError, world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    let Some(mut suspicion) = world.get_resource_mut::<Suspicion>() else {
        return RenderErrorHandler::default().0(error, world, render_world);
    };
    if error.ty != ErrorType::Validation || suspicion.frames >= FRAMES_SUSPECTED {
        let games = suspicion.games_handler.0;
        return games(error, world, render_world);
    }
    if !std::mem::replace(&mut suspicion.is_taking_back, true) {
        suspicion.frames = 0;
        if let Some(step) = world.resource::<History>().done.back() {
            let text = format!(
                "“{}” was undone, since the graphics device refuses it. The log says why.",
                step.label
            );
            history::request(world, Request::Undo);
            notify(world, Severity::Error, text);
        }
    }
    RenderErrorPolicy::Ignore
}
