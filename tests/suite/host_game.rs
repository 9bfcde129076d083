//! The game does not notice the editor.

use crate::support::{Game, engine};
use bevy::{camera::visibility::RenderLayers, ecs::entity_disabling::Disabled, prelude::*};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPrimaryContextPass, input::EguiWantsInput};
use bevy_inspector_egui::quick::WorldInspectorPlugin;
use bevy_panorbit_camera::{ActiveCameraData, PanOrbitCamera, PanOrbitCameraPlugin};
use bevy_vantage::{
    egui,
    internals::{ui::shell::layout::Screen, view::rig::Rig},
    prelude::*,
};
use std::collections::BTreeSet;

#[derive(Resource, Default)]
struct Sightings(BTreeSet<(&'static str, usize)>);

fn count(when: &'static str) -> impl Fn(Query<&Camera>, ResMut<Sightings>) {
    move |cameras, mut seen| {
        seen.0.insert((when, cameras.iter().count()));
    }
}

#[derive(Event)]
struct Look;

#[test]
fn every_kind_of_query_finds_only_the_games_camera() {
    let game = Game::with(|app| {
        app.init_resource::<Sightings>()
            .add_plugins(EguiPlugin::default())
            .add_systems(Startup, count("Startup"))
            .add_systems(First, count("First"))
            .add_systems(FixedUpdate, count("FixedUpdate"))
            .add_systems(
                Update,
                (count("Update"), |mut commands: Commands| {
                    commands.trigger(Look)
                }),
            )
            .add_systems(EguiPrimaryContextPass, count("egui pass"))
            .add_systems(
                PostUpdate,
                count("condition").run_if(|cameras: Query<&Camera>| cameras.iter().count() == 1),
            )
            .add_systems(
                Last,
                (count("Last"), |world: &mut World| {
                    let found = world
                        .query_filtered::<&Camera, Allow<Disabled>>()
                        .iter(world)
                        .count();
                    world
                        .resource_mut::<Sightings>()
                        .0
                        .insert(("ad hoc", found));
                }),
            )
            .add_observer(
                |_: On<Look>, cameras: Query<&Camera>, seen: ResMut<Sightings>| {
                    count("observer")(cameras, seen)
                },
            );
    });
    let places = [
        "Startup",
        "First",
        "FixedUpdate",
        "Update",
        "egui pass",
        "condition",
        "Last",
        "ad hoc",
        "observer",
    ];
    assert_eq!(
        game.resource::<Sightings>().0,
        places.map(|place| (place, 1)).into()
    );
}

#[test]
fn the_hud_keeps_its_camera_and_size_in_every_arrangement() {
    let mut game = Game::new();
    let hud = game.spawn(
        "Hud",
        Node {
            width: percent(100),
            height: percent(50),
            ..default()
        },
    );
    let camera = game.find("Camera");
    for command in [
        "view.panels",
        "view.swap",
        "view.side_by_side",
        "view.player",
        "view.player",
    ] {
        game.command(command);
        assert_eq!(game.get::<ComputedUiTargetCamera>(hud).get(), camera);
        assert_eq!(game.get::<ComputedNode>(hud).size(), vec2(1280.0, 360.0));
        assert!(game.get::<Camera>(camera.unwrap()).viewport.is_none());
    }
}

#[test]
fn it_works_beside_the_games_own_plugins_in_either_order() {
    for editor_first in [true, false] {
        let mut game = Game::custom(|app, editor| {
            let theirs = (EguiPlugin::default(), PanOrbitCameraPlugin);
            match editor_first {
                true => app
                    .add_plugins(editor)
                    .add_plugins(theirs)
                    .add_plugins(WorldInspectorPlugin::new()),
                false => app
                    .add_plugins(theirs)
                    .add_plugins(WorldInspectorPlugin::new())
                    .add_plugins(editor),
            };
            app.world_mut().spawn((
                Name::new("Camera"),
                PanOrbitCamera::default(),
                Transform::from_xyz(0.0, 1.0, 5.0),
            ));
        });
        assert!(game.shows("Hierarchy"));
        let camera = game.find("Camera").unwrap();
        let before = game.position(camera);
        game.point_at(game.editor_view().center());
        game.scroll(3.0);
        game.frames(20);
        assert_eq!(game.position(camera), before, "the editor has the input");

        game.click(game.in_corner(vec2(1000.0, 600.0)));
        game.scroll(3.0);
        game.frames(20);
        assert_eq!(game.resource::<ActiveCameraData>().entity, Some(camera));
        assert!(game.position(camera).length() < before.length() * 0.8);
    }
}

#[test]
fn the_games_own_egui_window_and_the_panels_both_take_input() {
    #[derive(Resource, Default)]
    struct Clicks(u32);
    fn console(mut contexts: EguiContexts, mut clicks: ResMut<Clicks>) -> Result {
        egui::Area::new("console".into())
            .fixed_pos([0.0, 0.0])
            .show(contexts.ctx_mut()?, |ui| {
                clicks.0 += u32::from(
                    ui.add_sized([300.0, 300.0], egui::Button::new("Run"))
                        .clicked(),
                );
            });
        Ok(())
    }
    let mut game = Game::with(|app| {
        app.add_plugins(EguiPlugin::default())
            .init_resource::<Clicks>()
            .add_systems(EguiPrimaryContextPass, console);
    });
    game.click_on("Camera");
    assert_eq!((game.selected().len(), game.resource::<Clicks>().0), (1, 0));
    game.click_on("Name");
    assert!(
        !game.resource::<EguiWantsInput>().wants_any_input(),
        "the editor's focus is not the game's"
    );
    game.click(game.in_corner(vec2(150.0, 150.0)));
    assert_eq!(game.resource::<Clicks>().0, 1);
}

#[test]
fn another_version_of_egui_gets_its_own_context_in_either_order() {
    use bevy_egui_other::{EguiPlugin as OtherPlugin, PrimaryEguiContext};
    for editor_first in [true, false] {
        let mut game = Game::custom(|app, editor| {
            match editor_first {
                true => app.add_plugins((editor, OtherPlugin::default())),
                false => app.add_plugins((OtherPlugin::default(), editor)),
            };
            app.add_systems(bevy_egui_other::EguiPrimaryContextPass, || {});
            app.world_mut().spawn((Name::new("Camera"), Camera2d));
        });
        let camera = game.find("Camera").unwrap();
        let camera = game.world().entity(camera);
        assert!(
            camera.contains::<PrimaryEguiContext>() && !camera.contains::<bevy_egui::EguiContext>()
        );
        assert!(
            game.world()
                .contains_resource::<bevy_egui::EguiManagedTextures>()
                && game.shows("Hierarchy")
        );
    }
}

#[test]
fn a_game_that_watches_disabled_hears_only_of_its_own_entities() {
    #[derive(Resource, Default)]
    struct Heard(usize);
    fn by_observers(app: &mut App) {
        app.add_observer(|_: On<Add, Disabled>, mut heard: ResMut<Heard>| heard.0 += 1);
    }
    fn by_removals(app: &mut App) {
        app.add_systems(
            Update,
            |mut gone: RemovedComponents<Disabled>, mut heard: ResMut<Heard>| {
                heard.0 += gone.read().count()
            },
        );
    }
    for (watch, editor_first) in [
        (by_observers as fn(&mut App), true),
        (by_observers, false),
        (by_removals, true),
        (by_removals, false),
    ] {
        let mut game = Game::custom(|app, editor| {
            app.init_resource::<Heard>().init_resource::<Sightings>();
            match editor_first {
                true => app.add_plugins((editor, watch)),
                false => app.add_plugins((watch, editor)),
            };
            app.add_observer(
                |_: On<Look>, cameras: Query<&Camera>, seen: ResMut<Sightings>| {
                    count("observer")(cameras, seen)
                },
            )
            .add_systems(Update, |mut commands: Commands| commands.trigger(Look));
        });
        game.world_mut().spawn(Disabled).remove::<Disabled>();
        game.frames(5);
        assert_eq!(game.resource::<Heard>().0, 1);
        assert_eq!(game.resource::<Sightings>().0, [("observer", 0)].into());
    }
}

#[test]
fn a_window_with_no_cursor_icon_gets_none_from_a_text_field() {
    let mut game = Game::new();
    game.click_on("Name or component");
    assert!(
        game.world()
            .get::<bevy::window::CursorIcon>(game.window)
            .is_none()
    );
}

#[test]
fn a_request_to_close_asks_for_the_frame_that_closing_takes() {
    use bevy::window::{RequestRedraw, WindowCloseRequested};
    let mut game = Game::new();
    game.command("view.player");
    game.resource_mut::<Messages<RequestRedraw>>().clear();
    game.frames(1);
    assert!(game.resource::<Messages<RequestRedraw>>().is_empty());
    let window = game.window;
    game.send(WindowCloseRequested { window });
    game.frames(1);
    assert!(!game.resource::<Messages<RequestRedraw>>().is_empty());
}

#[test]
fn the_panels_outlive_the_games_camera() {
    let mut game = Game::new();
    let camera = game.find("Camera").unwrap();
    game.world_mut().despawn(camera);
    game.frames(3);
    assert!(game.shows("The game has no active camera") && game.shows("Hierarchy"));
    game.spawn("Next", Camera2d);
    assert!(!game.shows("The game has no active camera"));
    assert!(game.resource::<Rig>().is_flat());
}

#[test]
fn the_editors_camera_sees_what_the_games_does() {
    let mut game = Game::new();
    let (theirs, ours) = (
        game.find("Camera").unwrap(),
        game.resource::<Rig>().camera(),
    );
    let sky = bevy::light::Skybox {
        brightness: 77.0,
        ..default()
    };
    game.insert(
        theirs,
        (
            RenderLayers::layer(3),
            bevy::camera::Exposure { ev100: 4.0 },
            sky,
            Msaa::Off,
        ),
    );
    game.get_mut::<Camera>(theirs).clear_color = Color::WHITE.into();
    game.frames(2);
    assert!(
        game.get::<RenderLayers>(ours)
            .intersects(&RenderLayers::layer(3))
    );
    assert!(
        !game
            .get::<RenderLayers>(ours)
            .intersects(&RenderLayers::layer(0))
    );
    assert_eq!(game.get::<bevy::camera::Exposure>(ours).ev100, 4.0);
    assert_eq!(game.get::<bevy::light::Skybox>(ours).brightness, 77.0);
    assert_eq!(*game.get::<Msaa>(theirs), Msaa::Off);
    assert!(matches!(
        game.get::<Camera>(ours).clear_color,
        ClearColorConfig::Default
    ));
    game.command("view.camera_background");
    assert!(matches!(
        game.get::<Camera>(ours).clear_color,
        ClearColorConfig::Custom(Color::WHITE)
    ));
}

#[test]
fn with_no_renderer_or_no_window_it_stays_out() {
    let mut bare = App::new();
    bare.add_plugins(MinimalPlugins);
    let mut windowless = engine();
    let window = windowless
        .world_mut()
        .query_filtered::<Entity, With<Window>>()
        .single(windowless.world())
        .unwrap();
    windowless
        .insert_resource(bevy_vantage::internals::host::RunHeadless)
        .world_mut()
        .despawn(window);
    for mut app in [bare, engine(), windowless] {
        app.add_plugins(VantagePlugin::default()).finish();
        app.cleanup();
        app.update();
        assert!(!app.world().contains_resource::<Screen>() && !app.is_plugin_added::<EguiPlugin>());
        assert!(app.world().contains_resource::<Selection>());
    }
}
