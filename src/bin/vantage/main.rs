//! The `vantage` program: the editor around a demo.

mod demos;
mod screenshot;

use bevy::prelude::*;
use bevy_vantage::VantagePlugin;
use clap::Parser;
use std::path::PathBuf;

/// An editor that lives inside a running Bevy game.
#[derive(Parser)]
#[command(name = "vantage", version)]
struct Arguments {
    /// The demo to open
    #[arg(long, value_name = "NAME", default_value = "atom")]
    demo: demos::Demo,
    /// Wait until everything is drawn, write the window to this file and exit
    #[arg(long, value_name = "PNG", value_parser = screenshot::png_path)]
    screenshot: Option<PathBuf>,
}

fn main() -> AppExit {
    let arguments = Arguments::parse();
    if !has_display() {
        eprintln!(
            "vantage: there is no display to open a window on (neither DISPLAY nor WAYLAND_DISPLAY is set)."
        );
        return AppExit::error();
    }
    let window = Window {
        title: "Vantage".into(),
        ..default()
    };
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(WindowPlugin {
        primary_window: Some(window),
        ..default()
    }))
    .add_plugins((VantagePlugin::default(), demos::plugin(arguments.demo)));
    if let Some(path) = arguments.screenshot {
        app.add_plugins(screenshot::plugin(path));
    }
    app.run()
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux")
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
}
