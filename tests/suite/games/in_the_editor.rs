//! What the demos ask of the editor.

use crate::{
    program::{
        demo_menu,
        demos::{self, steering::Vehicle},
    },
    support::Game,
};
use KeyCode::*;
use bevy::prelude::*;
use bevy_vantage::{
    internals::{index::game_cameras::GameCameras, timeline::rewind, view::rig::Rig},
    prelude::*,
};

fn program() -> Game {
    Game::custom(|app, editor| {
        app.add_plugins((demos::plugin, demo_menu::plugin, editor.owns_world(true)));
    })
}

fn names(game: &mut Game) -> Vec<String> {
    let mut names: Vec<_> = game
        .world_mut()
        .query::<&Name>()
        .iter(game.world())
        .map(Name::to_string)
        .collect();
    names.sort();
    names
}

#[test]
fn the_menu_switches_demos_without_leftovers_and_asks_about_unsaved_edits() {
    let mut game = program();
    let choose = |game: &mut Game, demo| {
        game.click_on("Demos");
        game.click_on(demo);
        game.frames(6);
    };
    choose(&mut game, "Steering");
    let (first, count) = (names(&mut game), game.world().entity_count());
    for demo in ["Atom", "Jukebox", "Sprites", "Pong", "Steering"] {
        game.press(&[F9]);
        choose(&mut game, demo);
        assert_eq!(game.resource::<Rig>().is_flat(), demo != "Atom");
        assert_eq!(game.resource::<GameCameras>().active.len(), 1);
    }
    assert_eq!(names(&mut game), first);
    assert!(game.world().entity_count() <= count + 2);

    let vehicle = game.find("Vehicle").unwrap();
    game.edit(Edit::new("Tweak").set_field::<Vehicle>(vehicle, "radius", 9.0_f32));
    choose(&mut game, "Pong");
    game.click_on("Cancel");
    assert!(game.find("Vehicle").is_some());
    choose(&mut game, "Pong");
    game.click_on("Don't save");
    assert!(game.find("Ball").is_some() && game.history().is_empty());
}

#[test]
fn each_demo_saves_whole_and_opens_again() {
    for demo in ["steering", "jukebox", "sprites", "pong"] {
        let mut game = program();
        game.command(&format!("demo.{demo}"));
        game.frames(3);
        let (before, path) = (names(&mut game), game.save("demo.scn.ron"));
        assert_eq!(game.warnings(), "", "{demo}");
        game.open(&path);
        assert_eq!((names(&mut game), game.warnings()), (before, String::new()));
    }
}

/// The middle of all that the game has drawn with gizmos.
fn drawn_at(game: &Game) -> Vec2 {
    let handles = game.resource::<bevy::gizmos::GizmoHandles>().handles();
    let handle = handles[&std::any::TypeId::of::<DefaultGizmoConfigGroup>()]
        .as_ref()
        .unwrap();
    let points = &game
        .resource::<Assets<GizmoAsset>>()
        .get(handle)
        .unwrap()
        .strip_positions;
    let circle: Vec<_> = points
        .iter()
        .filter(|point| point.is_finite())
        .skip(1)
        .collect();
    circle.iter().map(|point| point.xy()).sum::<Vec2>() / circle.len() as f32
}

#[test]
fn a_thing_drawn_with_gizmos_is_picked_and_follows_edits_and_rewinding_while_paused() {
    let mut game = program();
    game.command("demo.steering");
    game.frames(6);
    let vehicle = game.find("Vehicle").unwrap();
    game.click(game.seen_at(Vec3::ZERO));
    assert_eq!(game.selected(), [vehicle]);

    game.click(game.game_picture().center());
    game.hold(ArrowUp, 64);
    game.press(&[F9]);
    assert!(drawn_at(&game).abs_diff_eq(vec2(180.0, 0.0), 1.0));
    game.edit(Edit::new("Move").set_field::<Transform>(vehicle, "translation.y", 50.0_f32));
    game.frames(5);
    assert!(drawn_at(&game).abs_diff_eq(vec2(180.0, 50.0), 1.0));
    rewind::seek(game.world_mut(), 70);
    game.frames(5);
    assert!(drawn_at(&game).abs_diff_eq(Vec2::ZERO, 1.0));
}

#[test]
fn a_system_that_draws_and_also_writes_stays_paused_and_a_named_one_runs_on() {
    #[derive(Resource, Default)]
    struct Runs([u32; 2]);
    fn draw_and_count(mut gizmos: Gizmos, mut runs: ResMut<Runs>) {
        gizmos.line(Vec3::ZERO, Vec3::X, Color::WHITE);
        runs.0[0] += 1;
    }
    fn keep_in_touch(mut runs: ResMut<Runs>) {
        runs.0[1] += 1;
    }
    let mut game = Game::custom(|app, editor| {
        app.init_resource::<Runs>()
            .add_systems(Update, (draw_and_count, keep_in_touch))
            .add_plugins(editor.never_pause(std::any::type_name_of_val(&keep_in_touch)));
    });
    game.command("time.pause");
    let [drawn, kept] = game.resource::<Runs>().0;
    game.edit(Edit::new("Add").spawn(Name::new("New")));
    game.frames(3);
    assert_eq!(game.resource::<Runs>().0, [drawn, kept + 5]);
}

#[test]
fn a_button_is_picked_and_outlined_in_the_corner_and_its_text_comes_before_its_layout() {
    let mut game = program();
    game.command("demo.jukebox");
    game.frames(4);
    game.press(&[KeyG]);
    let middle = game.in_corner(vec2(640.0, 450.0));
    game.click(middle);
    assert!(game.shows("Text") && !game.shows("Display"));
    game.click(middle);
    let button = game.find("Play button").unwrap();
    assert_eq!(game.selected(), [button]);
    let [far, _, near, _] =
        bevy_vantage::internals::view::nodes::node_corners(game.world(), button).unwrap();
    assert!(near.abs_diff_eq(vec2(512.0, 410.0), 1.0) && far.abs_diff_eq(vec2(768.0, 490.0), 1.0));
}
