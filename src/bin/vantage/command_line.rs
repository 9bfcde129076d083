//! The program on a desktop: its arguments and exit codes.

use crate::{Subject, demos, editor_app, reflect, screenshot, tools};
use clap::{Parser, Subcommand};
use std::{path::PathBuf, process::ExitCode};

/// An editor that lives inside a running Bevy game.
#[derive(Parser)]
#[command(name = "vantage", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// A .scn.ron, .gltf or .glb file to open
    #[arg(conflicts_with = "demo")]
    file: Option<PathBuf>,
    /// The demo to open
    #[arg(long, value_name = "NAME", default_value = "atom")]
    demo: demos::Demo,
    /// Wait until everything is drawn, write the window to this file and exit
    #[arg(long, value_name = "PNG", value_parser = ending_in(".png"))]
    screenshot: Option<PathBuf>,
    #[command(subcommand)]
    tool: Option<Tool>,
}

#[derive(Subcommand)]
enum Tool {
    /// Try whether files open, with no window; exit 0 if all do
    Check {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Print one JSON object for each file
        #[arg(long)]
        json: bool,
    },
    /// Open a scene or model and save it as a scene, with no window
    Convert {
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[arg(value_name = "OUT.scn.ron", value_parser = ending_in(".scn.ron"))]
        output: PathBuf,
    },
    /// Make a game's components, resources and states derive Reflect; prints a diff unless --write
    Reflect(reflect::Arguments),
}

fn ending_in(ending: &'static str) -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    use clap::builder::{PathBufValueParser, TypedValueParser};
    PathBufValueParser::new().try_map(move |path| {
        match path.to_string_lossy().to_lowercase().ends_with(ending) {
            true => Ok(path),
            false => Err(format!("the file's name must end in {ending}")),
        }
    })
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    match &arguments.tool {
        Some(Tool::Check { files, json }) => tools::check(files, *json),
        Some(Tool::Convert { input, output }) => tools::convert(input, output),
        Some(Tool::Reflect(arguments)) => reflect::run(arguments),
        None if has_display() => edit(arguments),
        None => {
            eprintln!(
                "vantage: there is no display to open a window on (neither DISPLAY nor WAYLAND_DISPLAY is set)."
            );
            ExitCode::FAILURE
        }
    }
}

fn edit(arguments: Arguments) -> ExitCode {
    let subject = arguments
        .file
        .map_or(Subject::Demo(arguments.demo), Subject::File);
    let mut app = editor_app(subject);
    if let Some(path) = arguments.screenshot {
        app.add_plugins(screenshot::plugin(path));
    }
    if app.run().is_success() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux")
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
}
