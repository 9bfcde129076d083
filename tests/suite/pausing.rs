//! Pause, step and speed.

use crate::support::Game;
use KeyCode::*;
use bevy::{prelude::*, window::WindowEvent};
use bevy_vantage::{
    internals::{host::input::InputOwner, timeline::playback::Playback, view::rig::Rig},
    prelude::*,
};

#[derive(Resource, Default, Clone, Copy, Debug, PartialEq)]
struct Counts([u32; 3]);

fn count<const PLACE: usize>(mut counts: ResMut<Counts>) {
    counts.0[PLACE] += 1;
}

fn counting_game() -> Game {
    Game::with(|app| {
        // An odd timestep, so that frames and ticks do not keep pace by luck.
        app.init_resource::<Counts>()
            .insert_resource(Time::<Fixed>::from_hz(23.0));
        app.add_systems(Update, count::<0>)
            .add_systems(FixedUpdate, count::<1>)
            .add_systems(PostUpdate, count::<2>);
    })
}

fn advance(game: &mut Game, action: impl FnOnce(&mut Game)) -> [u32; 3] {
    let before = game.resource::<Counts>().0;
    action(game);
    std::array::from_fn(|place| game.resource::<Counts>().0[place] - before[place])
}

#[test]
fn a_paused_game_advances_by_nothing_and_a_step_by_exactly_one() {
    let mut game = counting_game();
    game.press(&[Tab]);
    game.key(F9, true);
    assert_eq!(advance(&mut game, |game| game.frames(50)), [0; 3]);
    game.press(&[Tab]);
    assert!(game.resource::<Playback>().is_paused);
    for _ in 0..20 {
        assert_eq!(advance(&mut game, |game| game.press(&[F10])), [1; 3]);
    }
    game.click_on("Pause");
    assert_eq!(advance(&mut game, |game| game.frames(64)), [64, 23, 64]);
}

#[test]
fn the_camera_flies_and_edits_show_while_paused() {
    let mut game = counting_game();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.click(game.game_picture().center());
    game.press(&[F9]);
    let before = game.resource::<Rig>().lens().position;
    game.hold(KeyE, 64);
    assert!(
        game.resource::<Rig>()
            .lens()
            .position
            .abs_diff_eq(before + Vec3::Y * 5.0, 1e-2)
    );
    game.edit(Edit::new("Move").set_field::<Transform>(cube, "translation.x", 2.0_f32));
    assert_eq!(game.position(cube).x, 2.0);
    game.press(&[F9]);
    assert_eq!(*game.resource::<InputOwner>(), InputOwner::Game);
}

#[test]
fn the_games_clock_has_no_jump_and_keeps_its_own_settings() {
    let mut game = counting_game();
    game.resource_mut::<Time<Virtual>>().set_relative_speed(0.5);
    game.command("time.pause");
    let elapsed = |game: &Game| game.resource::<Time<Virtual>>().elapsed_secs_f64();
    let before = elapsed(&game);
    game.frames(100);
    assert!(!game.resource::<Time<Virtual>>().is_paused());
    game.command("time.pause");
    assert_eq!(elapsed(&game) - before, 0.5 / 64.0);

    for (command, times, speed) in [("time.faster", 5, 4.0), ("time.slower", 9, 0.1)] {
        (0..times).for_each(|_| game.command(command));
        let before = elapsed(&game);
        game.frames(64);
        assert!((elapsed(&game) - before - 0.5 * speed).abs() < 1e-4);
    }
    game.resource_mut::<Time<Virtual>>().pause();
    ["time.pause", "time.step", "time.pause"]
        .into_iter()
        .for_each(|command| game.command(command));
    let clock = game.resource::<Time<Virtual>>();
    assert!(clock.is_paused() && clock.relative_speed() == 0.5);
}

#[test]
fn no_message_of_the_games_is_lost_and_no_stale_input_piles_up() {
    #[derive(Message)]
    struct Ping;
    #[derive(Resource, Default)]
    struct Heard {
        by_system: usize,
        by_set: usize,
        input: usize,
    }
    #[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
    struct OnPing;
    let mut game = Game::with(|app| {
        let by_system = |mut pings: MessageReader<Ping>, mut heard: ResMut<Heard>| {
            heard.by_system += pings.read().count()
        };
        app.add_message::<Ping>()
            .init_resource::<Heard>()
            .init_resource::<Counts>()
            .configure_sets(Update, OnPing.run_if(on_message::<Ping>))
            .add_systems(
                Update,
                (
                    by_system.run_if(on_message::<Ping>),
                    (|mut heard: ResMut<Heard>| heard.by_set += 1).in_set(OnPing),
                ),
            )
            .add_systems(
                Update,
                |mut events: MessageReader<WindowEvent>, mut heard: ResMut<Heard>| {
                    heard.input += events.read().count()
                },
            )
            .add_systems(
                Last,
                (count::<0>, |mut pings: MessageWriter<Ping>| {
                    pings.write(Ping);
                }),
            );
    });
    game.command("view.player");
    game.key(KeyW, true);
    game.press(&[F9]);
    game.key(KeyW, false);
    let before = game.resource::<Heard>().input;
    for step in 0..300 {
        game.point_at(Vec2::splat(step as f32));
        game.press(&[KeyA]);
    }
    assert!(
        game.resource::<Messages<WindowEvent>>().len() < 5
            && game.resource::<Messages<CursorMoved>>().is_empty()
    );
    assert!(game.resource::<Messages<AssetEvent<GizmoAsset>>>().len() < 20);
    game.press(&[F9]);
    let (heard, sent) = (
        game.resource::<Heard>(),
        game.resource::<Counts>().0[0] as usize,
    );
    assert_eq!((heard.by_system, heard.by_set), (sent - 1, sent - 1));
    assert_eq!(
        heard.input - before,
        1,
        "only the release of the key that it held"
    );
    assert!(!game.resource::<ButtonInput<KeyCode>>().pressed(KeyW));
}

#[test]
fn the_keys_work_while_the_player_sprints_or_crouches() {
    let mut game = counting_game();
    game.command("view.player");
    game.press(&[ShiftLeft, F9]);
    assert!(game.resource::<Playback>().is_paused);
    assert_eq!(
        advance(&mut game, |game| game.press(&[ControlLeft, F10])),
        [1; 3]
    );
}

#[test]
fn a_held_step_key_repeats() {
    use bevy::input::{
        ButtonState,
        keyboard::{Key, KeyboardInput},
    };
    let mut game = counting_game();
    game.press(&[F9]);
    let held = KeyboardInput {
        key_code: F10,
        logical_key: Key::F10,
        state: ButtonState::Pressed,
        text: None,
        repeat: true,
        window: game.window,
    };
    let hold = |game: &mut Game| {
        game.key(F10, true);
        for _ in 0..3 {
            game.frames(2);
            game.send(held.clone());
        }
        game.frames(3);
    };
    assert_eq!(advance(&mut game, hold), [4; 3]);
}

#[test]
fn a_stick_that_is_moved_meanwhile_brings_no_burst() {
    use bevy::input::gamepad::{GamepadAxisChangedEvent, GamepadEvent};
    let mut game = counting_game();
    game.press(&[F9]);
    let moved = GamepadAxisChangedEvent::new(game.window, GamepadAxis::LeftStickX, 0.5);
    for _ in 0..50 {
        game.world_mut().write_message(moved);
        game.world_mut().write_message(GamepadEvent::Axis(moved));
        game.frames(1);
    }
    assert!(game.resource::<Messages<GamepadEvent>>().len() <= 2);
    assert!(game.resource::<Messages<GamepadAxisChangedEvent>>().len() <= 2);
}

#[test]
fn an_animation_stands_still() {
    use crate::support::files::{cart, write_model};
    let mut game = Game::standalone();
    game.open(&write_model(game.folder.path(), "cart.gltf", &cart()));
    game.click_on("Slide");
    let mut places = game
        .world_mut()
        .query_filtered::<&GlobalTransform, With<Mesh3d>>();
    let mut moves = |game: &mut Game| {
        let before: Vec<_> = places.iter(game.world()).copied().collect();
        game.frames(5);
        !places.iter(game.world()).eq(&before)
    };
    assert!(moves(&mut game));
    game.press(&[F9]);
    assert!(!moves(&mut game));
}
