//! The `vantage` program: the editor around a demo, a scene file or a model.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod command_line;
mod demo_menu;
mod demos;
#[cfg(not(target_arch = "wasm32"))]
mod reflect;
#[cfg(not(target_arch = "wasm32"))]
mod screenshot;
#[cfg(not(target_arch = "wasm32"))]
mod tools;
#[cfg(not(target_arch = "wasm32"))]
mod windowless;

use bevy::{log::LogPlugin, prelude::*};
use bevy_vantage::VantagePlugin;
use std::process::ExitCode;

/// What the editor opens on.
enum Subject {
    Demo(demos::Demo),
    #[cfg(not(target_arch = "wasm32"))]
    File(std::path::PathBuf),
}

fn main() -> ExitCode {
    cfg_select! {
        target_arch = "wasm32" => browser::run(),
        _ => command_line::run(),
    }
}

fn editor_app(subject: Subject) -> App {
    let window = Window {
        title: "Vantage".into(),
        fit_canvas_to_parent: true,
        ..default()
    };
    let mut log = LogPlugin::default();
    if cfg!(target_arch = "wasm32") {
        // Each warns that WebGL2 cannot run it, and no demo needs it.
        log.filter += ",bevy_core_pipeline::oit=error,bevy_core_pipeline::prepass=error,bevy_pbr::ssao=error,bevy_pbr::atmosphere=error";
    }
    let mut app = App::new();
    app.add_plugins((
        DefaultPlugins.set(log).set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        }),
        demos::plugin,
        demo_menu::plugin,
    ));
    let editor = VantagePlugin::default().owns_world(true);
    match subject {
        Subject::Demo(demo) => app
            .add_plugins(editor)
            .add_systems(Startup, move |world: &mut World| demo.spawn(world)),
        #[cfg(not(target_arch = "wasm32"))]
        Subject::File(file) => app.add_plugins(editor.open(file)),
    };
    app
}
