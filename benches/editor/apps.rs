//! Apps with Bevy's default plugins and no renderer, with the editor and without.

use crate::{report::milliseconds, windowless};
use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_vantage::{
    internals::{
        host::RunHeadless,
        timeline::recording::{Recording, RecordingSettings},
    },
    prelude::*,
};
use std::time::Duration;
use tempfile::TempDir;

#[derive(Resource)]
struct Preferences(TempDir);

/// The editor, with none of the user's preferences or tweaks.
pub fn add_editor(app: &mut App, editor: VantagePlugin) {
    app.insert_resource(Preferences(tempfile::tempdir().unwrap()));
    let folder = app.world().resource::<Preferences>().0.path().to_owned();
    app.add_plugins(
        editor
            .tweaks_file(folder.join("tweaks.ron"))
            .preferences_folder(folder),
    );
}

pub fn headless(setup: impl FnOnce(&mut App)) -> App {
    let mut app = windowless::app(default());
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_micros(
        15_625,
    )));
    app.world_mut().spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 3.0, 10.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    setup(&mut app);
    app.finish();
    app.cleanup();
    app
}

pub fn plain() -> App {
    headless(|app| {
        app.add_plugins(bevy_inspector_egui::DefaultInspectorConfigPlugin);
    })
}

pub fn edited(records: bool) -> App {
    let mut app = headless(|app| add_editor(app.insert_resource(RunHeadless), default()));
    app.world_mut().resource_mut::<RecordingSettings>().is_on = records;
    // In frames this empty it would soon stop by itself, and then not be counted.
    app.world_mut().resource_mut::<Recording>().is_forced = true;
    app
}

pub fn spawn_named(world: &mut World, count: usize) -> Vec<Entity> {
    world
        .spawn_batch((0..count).map(|number| Name::new(format!("Entity {number}"))))
        .collect()
}

pub fn frames(app: &mut App, count: usize) -> Vec<f64> {
    (0..count).map(|_| milliseconds(|| app.update())).collect()
}
