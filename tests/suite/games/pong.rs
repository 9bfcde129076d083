use super::demo;
use crate::{
    program::demos::{
        Demo,
        pong::{Ball, Control, Paddle},
    },
    support::Game,
};
use KeyCode::*;
use bevy::prelude::*;

fn launch(game: &mut Game, from: Vec2, velocity: Vec2) {
    game.change::<Transform>("Ball").translation = from.extend(1.0);
    let mut ball = game.change::<Ball>("Ball");
    (ball.velocity, ball.wait) = (velocity, 0.0);
}

fn scores(game: &mut Game) -> [String; 2] {
    ["Left score", "Right score"].map(|name| game.named::<Text2d>(name).0)
}

#[test]
fn paddles_stay_inside_the_gutters_and_a_second_player_can_take_over() {
    let mut game = demo(Demo::Pong);
    game.press(&[KeyP]);
    assert_eq!(
        game.named::<Paddle>("Right paddle").control,
        Control::Arrows
    );
    game.key(KeyW, true);
    game.hold(ArrowDown, 50);
    assert_eq!(
        [
            game.place_of("Left paddle").y,
            game.place_of("Right paddle").y
        ],
        [235.0, -235.0]
    );
}

#[test]
fn no_speed_takes_the_ball_through_a_paddle_or_a_gutter() {
    let mut game = demo(Demo::Pong);
    for speed in [2e3, 3e4, 1e6, 1e12] {
        launch(&mut game, Vec2::ZERO, vec2(-speed, 0.0));
        game.frames(40);
        launch(&mut game, Vec2::ZERO, vec2(0.0, speed));
        game.frames(20);
        assert!(game.place_of("Ball").y.abs() <= 280.01);
        assert_eq!(scores(&mut game), ["0", "0"], "{speed}");
    }
}

#[test]
fn the_computer_returns_a_flat_ball_and_misses_a_steep_one_which_is_served_again() {
    let mut game = demo(Demo::Pong);
    launch(&mut game, Vec2::ZERO, vec2(500.0, 150.0));
    game.frames(80);
    assert!(game.named::<Ball>("Ball").velocity.x < 0.0);

    launch(&mut game, vec2(-100.0, 250.0), vec2(800.0, -620.0));
    game.frames(64);
    assert_eq!(scores(&mut game), ["1", "0"]);
    assert_eq!(game.place_of("Ball"), Vec2::ZERO);
    game.frames(70);
    assert!(game.place_of("Ball").x > 0.0);
}

#[test]
fn a_rally_is_the_same_at_any_frame_rate() {
    let [slow, fast] = [16, 128].map(|rate| {
        let mut game = demo(Demo::Pong);
        game.set_frame_rate(rate);
        game.frames(3 * rate);
        game.place_of("Ball")
    });
    assert!(slow == fast && slow != Vec2::ZERO);
}
