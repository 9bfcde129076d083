//! The game that the tests play in a real window: `probe SCENE REPORT_FILE [plain]`.

#[path = "../../src/bin/vantage/demos/atom.rs"]
mod atom;
mod faults;
mod labels;
mod report;
mod scenes;

use bevy::{
    diagnostic::FrameCount,
    prelude::*,
    render::{Render, RenderApp, RenderSystems, render_resource::PipelineCache},
    window::PrimaryWindow,
    winit::WinitSettings,
};
use bevy_vantage::{
    egui,
    internals::{
        host::input::InputOwner,
        notices::Notices,
        ui::shell::{layout::Screen, player_view::PlayerView},
        view::rig::Rig,
    },
    prelude::*,
};
use labels::Labels;
use report::{EditorReport, Heard, Report};
use std::{
    collections::BTreeMap,
    env, fs,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

static SETTLED_FRAMES: AtomicU32 = AtomicU32::new(0);

fn main() -> AppExit {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [scene, report_file, options @ ..] = arguments.as_slice() else {
        eprintln!("This program is run by the tests.");
        return AppExit::error();
    };
    let has = |option: &str| options.iter().any(|each| each == option);
    let mut window = Window {
        title: "probe".into(),
        resolution: (960, 600).into(),
        ..default()
    };
    if has("unscaled") {
        window.resolution.set_scale_factor_override(Some(1.0));
    }
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(WindowPlugin {
        primary_window: Some(window),
        ..default()
    }))
    .insert_resource(WinitSettings::continuous())
    .init_resource::<Heard>();
    let mut editor = VantagePlugin::default()
        .owns_world(scene != "still")
        .tweaks_file("vantage-tweaks.ron")
        .never_pause("probe::main");
    match scene.as_str() {
        "atom" => app
            .add_plugins(atom::plugin)
            .add_systems(Startup, atom::spawn),
        "menu" => app.add_systems(Startup, scenes::menu),
        "still" => app.add_plugins(scenes::still),
        file => {
            editor = editor.open(file);
            app.add_plugins(atom::plugin)
        }
    };
    if has("lit") {
        app.add_plugins(scenes::lit_cube);
    }
    if has("console") {
        app.add_plugins(scenes::console);
    }
    if has("other_console") {
        app.add_plugins(scenes::other_console);
    }
    options
        .iter()
        .for_each(|option| faults::add(&mut app, option));
    if !has("plain") {
        app.add_plugins(editor)
            .add_systems(Startup, Labels::install);
    }
    let (file, draft) = (report_file.clone(), format!("{report_file}.draft"));
    app.add_systems(Last, move |world: &mut World| {
        fs::write(&draft, serde_json::to_vec(&report(world)).unwrap()).unwrap();
        fs::rename(&draft, &file).unwrap();
    });
    app.sub_app_mut(RenderApp)
        .add_systems(Render, count_settled_frames.in_set(RenderSystems::Cleanup));
    app.run()
}

fn count_settled_frames(pipelines: Res<PipelineCache>) {
    let is_busy = pipelines.waiting_pipelines().next().is_some();
    SETTLED_FRAMES.store(
        if is_busy {
            0
        } else {
            SETTLED_FRAMES.load(Relaxed) + 1
        },
        Relaxed,
    );
}

fn report(world: &mut World) -> Report {
    let mut named = world.query::<(&Name, &GlobalTransform)>();
    let positions = named
        .iter(world)
        .map(|(name, at)| (name.to_string(), at.translation()))
        .collect();
    let mut windows = world.query_filtered::<&Window, With<PrimaryWindow>>();
    Report {
        frame: world.resource::<FrameCount>().0,
        settled_frames: SETTLED_FRAMES.load(Relaxed),
        window: windows.single(world).map_or(Vec2::ZERO, Window::size),
        heard: world.resource::<Heard>().clone(),
        editor: editor_report(world, &positions),
        positions,
    }
}

fn editor_report(world: &World, positions: &BTreeMap<String, Vec3>) -> Option<EditorReport> {
    let (screen, lens) = (
        world.get_resource::<Screen>()?,
        world.resource::<Rig>().lens(),
    );
    let convert = |rect: egui::Rect| Rect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y);
    let editor_view = convert(screen.editor_view);
    let on_screen = |point| Some(editor_view.min + lens.project(point)?);
    let selected = world.resource::<Selection>().entities().iter();
    Some(EditorReport {
        eye: lens.position,
        game_has_input: *world.resource::<InputOwner>() == InputOwner::Game,
        is_player_view: world.resource::<PlayerView>().is_on(),
        game_picture: convert(screen.game_picture),
        editor_view,
        selected: selected
            .filter_map(|entity| Some(world.get::<Name>(*entity)?.to_string()))
            .collect(),
        seen_at: positions
            .iter()
            .filter_map(|(name, at)| Some((name.clone(), on_screen(*at)?)))
            .collect(),
        x_axis: on_screen(Vec3::X)
            .zip(on_screen(Vec3::ZERO))
            .map_or(Vec2::ZERO, |(to, from)| (to - from).normalize_or_zero()),
        widgets: world.resource::<Labels>().widgets(),
        notices: world
            .resource::<Notices>()
            .0
            .iter()
            .map(|notice| notice.text.clone())
            .collect(),
    })
}
