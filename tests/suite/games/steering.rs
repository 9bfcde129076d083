use super::demo;
use crate::program::demos::Demo;
use KeyCode::*;
use bevy::prelude::*;

#[test]
fn it_drives_and_turns_at_its_speeds_along_one_path_at_any_frame_rate() {
    for rate in [5, 30, 144] {
        let mut game = demo(Demo::Steering);
        game.set_frame_rate(rate);
        game.hold(ArrowUp, rate);
        assert!(game.place_of("Vehicle").abs_diff_eq(vec2(180.0, 0.0), 0.01));
        game.hold(ArrowDown, rate);

        game.key(ArrowLeft, true);
        let heading = |game: &mut crate::support::Game| {
            (game.named::<Transform>("Vehicle").rotation * Vec3::X).xy()
        };
        let first = heading(&mut game);
        game.key(ArrowUp, true);
        game.frames(rate - 1);
        let turned = Vec2::from_angle(6.0).rotate(first);
        assert!(heading(&mut game).abs_diff_eq(turned, 1e-3));
        // A circle of radius 180 / 6.
        assert!(
            game.place_of("Vehicle")
                .abs_diff_eq((first - turned).perp() * 30.0, 0.05),
            "{rate}"
        );
    }
}
