//! `--screenshot`: writing the window to a file once it has settled.

use bevy::{
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        render_resource::PipelineCache,
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    winit::WinitSettings,
};
use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
};

/// How many frames in a row must be drawn with no shader still compiling.
const QUIET_FRAMES: u32 = 12;

pub fn plugin(path: PathBuf) -> impl Plugin {
    move |app: &mut App| {
        let quiet = Arc::new(AtomicU32::new(0));
        let (counter, path) = (quiet.clone(), path.clone());
        let count = move |pipelines: Res<PipelineCache>| match pipelines.waiting_pipelines().next()
        {
            Some(_) => counter.store(0, Relaxed),
            None => drop(counter.fetch_add(1, Relaxed)),
        };
        if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
            render_app.add_systems(Render, count.in_set(RenderSystems::Cleanup));
        }
        let waiting = quiet.clone();
        let wait = move || waiting.store(0, Relaxed);
        let capture = move |mut commands: Commands, mut is_taken: Local<bool>| {
            if quiet.load(Relaxed) >= QUIET_FRAMES && !std::mem::replace(&mut *is_taken, true) {
                commands
                    .spawn(Screenshot::primary_window())
                    .observe(save_and_exit(path.clone()));
            }
        };
        app.add_systems(Last, wait.run_if(bevy_vantage::is_opening_file))
            .insert_resource(WinitSettings::continuous())
            .add_systems(Last, capture);
    }
}

fn save_and_exit(path: PathBuf) -> impl Fn(On<ScreenshotCaptured>, MessageWriter<AppExit>) {
    move |captured, mut exit| {
        let picture = captured
            .image
            .clone()
            .try_into_dynamic()
            .map_err(|error| error.to_string());
        let saved = picture.and_then(|picture| {
            picture
                .to_rgb8()
                .save(&path)
                .map_err(|error| error.to_string())
        });
        if let Err(error) = &saved {
            eprintln!("vantage: cannot write {}: {error}", path.display());
        }
        exit.write(if saved.is_ok() {
            AppExit::Success
        } else {
            AppExit::error()
        });
    }
}
