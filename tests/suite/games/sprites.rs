use super::demo;
use crate::{
    program::demos::{
        Demo,
        sprites::{Hero, Round},
    },
    support::Game,
};
use KeyCode::*;
use bevy::prelude::*;

fn step_on_gem(game: &mut Game) {
    game.change::<Transform>("Hero").translation = game.place_of("Gem").extend(1.0);
    game.frames(1);
}

#[test]
fn the_hero_walks_at_200_in_any_direction_and_at_any_frame_rate() {
    for rate in [8, 120] {
        let mut game = demo(Demo::Sprites);
        game.set_frame_rate(rate);
        game.hold(ArrowLeft, rate);
        assert!(game.place_of("Hero").abs_diff_eq(vec2(-200.0, 0.0), 0.01));
        game.key(ArrowRight, true);
        let from = game.place_of("Hero");
        game.key(ArrowUp, true);
        game.frames(rate - 1);
        assert!((game.place_of("Hero").distance(from) - 200.0).abs() < 0.01);
    }
}

#[test]
fn a_gem_scores_with_a_sound_and_a_bounce_however_fast_the_hero() {
    let mut game = demo(Demo::Sprites);
    game.change::<Hero>("Hero").speed = 64.0 * 600.0;
    game.hold(ArrowRight, 1);
    assert_eq!(game.text_of("Score"), "Score 1 of 10");
    assert_eq!(
        game.named::<AudioPlayer>("Sound").0,
        game.named::<Round>("Round").collect_sound
    );
    game.frames(10);
    assert!(
        game.named::<Transform>("Hero").scale.x > 1.01,
        "12 frames of 64 are under 0.2 s"
    );
    game.frames(1);
    assert!(
        game.named::<Transform>("Hero")
            .scale
            .abs_diff_eq(Vec3::ONE, 1e-5)
    );
}

#[test]
fn ten_gems_win_and_r_restarts() {
    let mut game = demo(Demo::Sprites);
    (0..9).for_each(|_| step_on_gem(&mut game));
    assert_eq!(game.text_of("Victory"), "");
    (0..3).for_each(|_| step_on_gem(&mut game));
    assert_eq!(game.text_of("Score"), "Score 10 of 10");
    assert!(game.text_of("Victory").starts_with("You win"));
    assert_eq!(
        game.named::<AudioPlayer>("Sound").0,
        game.named::<Round>("Round").win_sound
    );
    assert_eq!(game.count::<AudioPlayer>(), 1);
    game.press(&[KeyR]);
    assert_eq!(
        (
            game.text_of("Score"),
            game.text_of("Victory"),
            game.place_of("Hero")
        ),
        ("Score 0 of 10".into(), String::new(), Vec2::ZERO)
    );
}
