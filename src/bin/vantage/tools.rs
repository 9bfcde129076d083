//! `vantage check` and `vantage convert`, which need no window or graphics device.

use crate::{demos, windowless};
use bevy::prelude::*;
use bevy_vantage::{SceneFile, VantageScenePlugin};
use serde::Serialize;
use std::{
    io::{Write, stdout},
    path::{Path, PathBuf},
    process::ExitCode,
};

/// One line of `check --json`.
#[derive(Serialize, Default)]
struct Verdict {
    file: String,
    ok: bool,
    entities: usize,
    meshes: usize,
    warnings: Vec<String>,
    error: Option<String>,
}

/// Knows the demos' types and assets, but runs none of their systems.
fn headless_app() -> App {
    let mut app = windowless::app(default());
    app.add_plugins((VantageScenePlugin::default(), demos::media::plugin))
        .finish();
    app.cleanup();
    app
}

fn examine(path: &Path) -> Verdict {
    let (mut app, file) = (headless_app(), path.display().to_string());
    match SceneFile::open(&mut app, path) {
        Ok(scene) => {
            let draws = |entity: &&Entity| {
                app.world().get::<Mesh3d>(**entity).is_some()
                    || app.world().get::<Mesh2d>(**entity).is_some()
            };
            let (entities, meshes) = (
                scene.entities().len(),
                scene.entities().iter().filter(draws).count(),
            );
            Verdict {
                file,
                ok: true,
                entities,
                meshes,
                warnings: scene.warnings().to_vec(),
                error: None,
            }
        }
        Err(error) => Verdict {
            error: Some(format!("{file}: {error}")),
            file,
            ..default()
        },
    }
}

pub fn check(files: &[PathBuf], as_json: bool) -> ExitCode {
    let mut all_open = true;
    for verdict in files.iter().map(|file| examine(file)) {
        all_open &= verdict.ok;
        let Verdict {
            file,
            entities,
            meshes,
            warnings,
            error,
            ..
        } = &verdict;
        let text = match error {
            _ if as_json => serde_json::to_string(&verdict).unwrap_or_default(),
            Some(error) => format!("error: {error}"),
            None => {
                let warnings: String = warnings
                    .iter()
                    .map(|warning| format!("\n  warning: {warning}"))
                    .collect();
                format!("ok: {file} (entities: {entities}, meshes: {meshes}){warnings}")
            }
        };
        // Whoever reads the output may have stopped, as `head` does.
        writeln!(stdout(), "{text}").ok();
    }
    if all_open {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

pub fn convert(input: &Path, output: &Path) -> ExitCode {
    let mut app = headless_app();
    let converted = SceneFile::open(&mut app, input)
        .map_err(|error| format!("{}: {error}", input.display()))
        .and_then(|mut scene| {
            let left_out = scene
                .save(app.world(), output)
                .map_err(|error| format!("cannot write {}: {error}", output.display()))?;
            Ok([scene.warnings(), &left_out].concat())
        });
    match &converted {
        Ok(warnings) => warnings
            .iter()
            .for_each(|warning| eprintln!("warning: {warning}")),
        Err(error) => eprintln!("error: {error}"),
    }
    converted.map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS)
}
