use crate::{
    pong_physics::{self, Ball},
    support::Game,
};
use KeyCode::*;
use bevy::prelude::*;
use bevy_rapier2d::prelude::*;
use bevy_vantage::{internals::timeline::rewind, prelude::*};

fn edited() -> (Game, Entity) {
    let mut game = Game::custom(|app, editor| {
        app.add_plugins((pong_physics::plugin, editor));
    });
    let ball = game.find("Ball").unwrap();
    (game, ball)
}

fn launch(game: &mut Game, from: Vec2, linear: Vec2) {
    game.change::<Transform>("Ball").translation = from.extend(1.0);
    game.change::<Velocity>("Ball").linear = linear;
}

fn velocity(game: &mut Game) -> Vec2 {
    game.named::<Velocity>("Ball").linear
}

#[test]
fn a_paddle_speeds_the_ball_up_to_its_cap_and_colours_it_and_a_goal_scores() {
    let mut game = Game::plain(|app| {
        app.add_plugins(pong_physics::plugin);
    });
    launch(&mut game, vec2(400.0, 0.0), vec2(400.0, 0.0));
    game.frames(30);
    assert!(
        velocity(&mut game).abs_diff_eq(vec2(-440.0, 0.0), 2.0),
        "{}",
        velocity(&mut game)
    );
    let material = game.named::<MeshMaterial2d<ColorMaterial>>("Ball");
    let color = game
        .resource::<Assets<ColorMaterial>>()
        .get(&material)
        .unwrap()
        .color;
    assert_eq!(color, game.named::<Sprite>("Right paddle").color);

    launch(&mut game, vec2(-400.0, 0.0), vec2(-880.0, 0.0));
    game.frames(20);
    assert!(
        velocity(&mut game).abs_diff_eq(vec2(900.0, 0.0), 1.0),
        "{}",
        velocity(&mut game)
    );

    game.key(KeyS, true);
    game.hold(ArrowUp, 30);
    game.frames(60);
    assert_eq!(
        ["Left paddle", "Right paddle"].map(|name| game.place_of(name).y),
        [-230.0, 230.0]
    );
    assert_eq!(
        ["Left score", "Right score"].map(|name| game.named::<Text2d>(name).0),
        ["1", "0"]
    );
    assert!(game.place_of("Ball").x < 300.0);
    game.press(&[KeyO]);
    assert!(game.resource::<DebugRenderContext>().enabled);
}

#[test]
fn pause_step_rewind_and_the_gizmo_reach_the_simulation() {
    let (mut game, ball) = edited();
    let tick = game.get::<Ball>(ball).serve / 64.0;
    game.frames(20);
    game.press(&[F9]);
    let paused = game.place_of("Ball");
    game.frames(20);
    game.press(&[F10]);
    assert!(game.place_of("Ball").abs_diff_eq(paused + tick, 0.01));

    rewind::seek(game.world_mut(), 11);
    game.frames(2);
    game.press(&[F9]);
    game.press(&[F9]);
    let resumed = game.place_of("Ball");
    assert!(resumed.x < paused.x - tick.x && resumed.perp_dot(tick).abs() < 0.1);

    game.select([ball]);
    let from = game.seen_at(game.position(ball)) - Vec2::Y * 50.0;
    game.drag(MouseButton::Left, from, from - Vec2::Y * 60.0);
    let moved = game.place_of("Ball");
    assert!(moved.y > resumed.y + 50.0);
    game.press(&[F10]);
    assert!(game.place_of("Ball").abs_diff_eq(moved + tick, 0.01));
}

#[test]
fn a_deleted_body_leaves_the_simulation_until_that_is_undone() {
    let (mut game, _) = edited();
    let wall = game.find("Top wall").unwrap();
    let bounces = |game: &mut Game| {
        launch(game, vec2(0.0, 250.0), vec2(160.0, 400.0));
        game.frames(20);
        velocity(game).y < 0.0
    };
    game.command("time.pause");
    game.edit(Edit::new("Delete").delete(wall));
    game.frames(5);
    game.command("time.pause");
    assert!(!bounces(&mut game) && game.find("Top wall").is_none());
    game.undo();
    assert!(bounces(&mut game));
    assert_eq!(*game.get::<Visibility>(wall), Visibility::Inherited);
}

#[test]
fn a_duplicate_is_a_body_of_its_own() {
    let (mut game, ball) = edited();
    game.select([ball]);
    game.command("edit.duplicate");
    launch(&mut game, vec2(0.0, -200.0), vec2(-200.0, 0.0));
    game.frames(20);
    assert!(game.place_of("Ball").x < -50.0 && game.place_of("Ball 2").x > 50.0);
    assert_eq!(game.notices(), "");
}

#[test]
fn the_games_own_components_come_before_the_librarys() {
    let (mut game, ball) = edited();
    game.select([ball]);
    assert!(game.shows("Top speed") && !game.shows("Collider"));
}
