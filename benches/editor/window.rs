//! Whole frames in a real window. A process has one event loop, so each run is a process.

use crate::{
    apps,
    arguments::Mode,
    report::Report,
    row::{Row, median},
};
use bevy::{
    log::LogPlugin, prelude::*, render::RenderPlugin, window::PresentMode, winit::WinitSettings,
};
use bevy_vantage::{VantagePlugin, internals::timeline::recording::RecordingSettings};
use clap::ValueEnum;
use std::{env, process::Command};

const SIDE: usize = 20;
const ROUNDS: usize = 5;
const WARM_UP: usize = 15;
const FRAMES: usize = 40;

pub fn run(report: &Report, case: &'static str, mode: Mode) {
    let frame_time = |mode: Mode| {
        let name = mode.to_possible_value().unwrap();
        let output = Command::new(env::current_exe().unwrap())
            .args(["--play", name.get_name()])
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout)
            .trim()
            .parse::<f64>()
            .unwrap()
    };
    let (ours, theirs) = (0..ROUNDS)
        .map(|_| (frame_time(mode), frame_time(Mode::NoPlugin)))
        .unzip();
    report.add(Row::new(case, SIDE * SIDE, ours, theirs));
}

pub fn play(mode: Mode) {
    let window = Window {
        present_mode: PresentMode::AutoNoVsync,
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        })
        .set(RenderPlugin {
            synchronous_pipeline_compilation: true,
            ..default()
        })
        .disable::<LogPlugin>();
    let mut app = App::new();
    app.add_plugins(plugins)
        .insert_resource(WinitSettings::continuous())
        .add_systems(Startup, spawn)
        .add_systems(Update, (spin, time_frames));
    if mode != Mode::NoPlugin {
        apps::add_editor(
            &mut app,
            VantagePlugin::default().start_in_player_view(mode == Mode::PlayerView),
        );
        app.add_systems(Startup, move |mut recording: ResMut<RecordingSettings>| {
            recording.is_on = mode == Mode::BothViews
        });
    }
    app.run();
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let shape = (
        Mesh3d(meshes.add(Cuboid::from_length(0.7))),
        MeshMaterial3d(materials.add(Color::srgb(0.9, 0.5, 0.2))),
    );
    for number in 0..SIDE * SIDE {
        let place = vec3((number % SIDE) as f32, 0.0, (number / SIDE) as f32)
            - vec3(0.5, 0.0, 0.5) * SIDE as f32;
        commands.spawn((shape.clone(), Transform::from_translation(place)));
    }
    commands.spawn((
        DirectionalLight::default(),
        Transform::default().looking_to(vec3(-1.0, -2.0, -1.0), Vec3::Y),
    ));
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 12.0, 16.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
}

fn spin(mut cubes: Query<&mut Transform, With<Mesh3d>>) {
    // By the frame, so that every run draws the same pictures.
    cubes.iter_mut().for_each(|mut cube| cube.rotate_y(0.02));
}

fn time_frames(
    time: Res<Time<Real>>,
    mut times: Local<Vec<f64>>,
    mut exit: MessageWriter<AppExit>,
) {
    times.push(time.delta_secs_f64() * 1000.0);
    if times.len() == WARM_UP + FRAMES {
        println!("{}", median(times[WARM_UP..].to_vec()));
        exit.write(AppExit::Success);
    }
}
