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
fn a_gamepad_tells_a_resumed_game_only_how_it_has_changed() {
    use GamepadButton::{East, North, South};
    use bevy::input::gamepad::{
        GamepadEvent, RawGamepadAxisChangedEvent, RawGamepadButtonChangedEvent, RawGamepadEvent,
    };
    #[derive(Resource, Default)]
    struct Heard(Vec<String>);
    fn listen(
        pad: Single<&Gamepad>,
        mut events: MessageReader<GamepadEvent>,
        mut heard: ResMut<Heard>,
    ) {
        heard
            .0
            .extend(pad.get_just_pressed().map(|button| format!("+{button:?}")));
        heard
            .0
            .extend(pad.get_just_released().map(|button| format!("-{button:?}")));
        heard.0.extend(
            events
                .read()
                .filter(|event| matches!(event, GamepadEvent::Axis(_)))
                .map(|_| "stick".into()),
        );
    }
    let mut game = Game::with(|app| {
        app.init_resource::<Heard>().add_systems(Update, listen);
    });
    let pad = game.spawn("Pad", Gamepad::default());
    let set = |game: &mut Game, button, value| {
        game.world_mut()
            .write_message(RawGamepadEvent::from(RawGamepadButtonChangedEvent::new(
                pad, button, value,
            )));
        game.frames(1);
    };
    set(&mut game, East, 1.0);
    assert_eq!(
        game.resource::<Heard>().0,
        ["+East"],
        "while the editor has the keyboard"
    );
    game.press(&[F9]);
    for step in 1..=50 {
        let moved =
            RawGamepadAxisChangedEvent::new(pad, GamepadAxis::LeftStickX, step as f32 / 50.0);
        game.world_mut().write_message(RawGamepadEvent::from(moved));
        game.frames(1);
    }
    for (button, value) in [(East, 0.0), (North, 1.0), (South, 1.0), (South, 0.0)] {
        set(&mut game, button, value);
    }
    game.resource_mut::<Playback>().is_paused = false;
    game.frames(3);
    assert_eq!(
        game.resource::<Heard>().0,
        ["+East", "+North", "-East", "stick"]
    );
}

#[test]
fn what_is_let_go_during_a_pause_is_just_released_after_it() {
    use bevy::input::{keyboard::KeyboardFocusLost, touch::TouchPhase};
    fn listen(
        keys: Res<ButtonInput<KeyCode>>,
        buttons: Res<ButtonInput<MouseButton>>,
        touches: Res<Touches>,
        mut counts: ResMut<Counts>,
    ) {
        counts.0[0] += u32::from(keys.just_released(KeyW));
        counts.0[1] += u32::from(buttons.just_released(MouseButton::Left));
        counts.0[2] += u32::from(touches.just_released(1));
    }
    let ways: [fn(&mut Game); 2] = [
        |game| game.key(KeyW, false),
        |game| _ = game.world_mut().write_message(KeyboardFocusLost),
    ];
    for let_go in ways {
        let mut game = Game::with(|app| {
            app.init_resource::<Counts>().add_systems(Update, listen);
        });
        let window = game.window;
        let touch = |phase| TouchInput {
            phase,
            position: Vec2::ONE,
            window,
            force: None,
            id: 1,
        };
        game.command("view.player");
        game.key(KeyW, true);
        game.button(MouseButton::Left, true);
        game.send(touch(TouchPhase::Started));
        game.frames(2);
        game.press(&[F9]);
        let_go(&mut game);
        game.button(MouseButton::Left, false);
        game.send(touch(TouchPhase::Ended));
        game.frames(5);
        assert_eq!(advance(&mut game, |game| game.press(&[F9])), [1; 3]);
        assert_eq!(advance(&mut game, |game| game.frames(5)), [0; 3]);
    }
}

#[test]
fn a_paused_game_that_is_closed_saves_its_present() {
    use bevy::window::{ExitSystems, WindowCloseRequested};
    #[derive(Resource, Default)]
    struct Saved(Vec<f32>);
    fn save(
        mut exits: MessageReader<AppExit>,
        camera: Single<&Transform, With<Camera>>,
        mut saved: ResMut<Saved>,
    ) {
        saved
            .0
            .extend(exits.read().last().map(|_| camera.translation.x));
    }
    let ways: [fn(&mut Game); 3] = [
        |game| {
            game.send(WindowCloseRequested {
                window: game.window,
            })
        },
        |game| game.command("file.quit"),
        // As Ctrl+C in the terminal does.
        |game| _ = game.world_mut().write_message(AppExit::from_code(130)),
    ];
    for close in ways {
        let mut game = Game::with(|app| {
            app.init_resource::<Saved>()
                .add_systems(Last, save.after(ExitSystems));
        });
        let camera = game.find("Camera").unwrap();
        game.insert(camera, Transform::from_xyz(7.0, 0.0, 0.0));
        (0..6).for_each(|_| game.command("time.step_back"));
        assert_eq!(game.position(camera).x, 0.0);
        close(&mut game);
        // The runner stops after the frame that ends with the message there.
        let _ = (0..5).find(|_| {
            game.frames(1);
            game.should_exit().is_some()
        });
        assert_eq!(game.resource::<Saved>().0.first(), Some(&7.0));
    }
}

#[test]
fn slower_and_faster_work_where_the_brackets_need_alt_gr() {
    let mut game = Game::new();
    game.key(AltRight, true);
    for (key, typed, speed) in [(Digit9, ']', 2.0), (Digit8, '[', 1.0), (Digit8, '[', 0.5)] {
        game.send_key(key, true, Some(typed));
        game.send_key(key, false, Some(typed));
        game.frames(3);
        assert_eq!(game.resource::<Playback>().speed, speed);
    }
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

#[test]
fn after_a_click_in_its_view_what_is_held_counts_on_the_next_step() {
    #[derive(Resource, Default)]
    struct Heard(Vec<[bool; 4]>);
    let mut game = Game::with(|app| {
        app.init_resource::<Heard>().add_systems(
            Update,
            |keys: Res<ButtonInput<KeyCode>>,
             mouse: Res<ButtonInput<MouseButton>>,
             mut heard: ResMut<Heard>| {
                let (jumps, rises) = (
                    keys.just_pressed(KeyCode::Space),
                    keys.pressed(KeyCode::Space),
                );
                heard.0.push([
                    jumps,
                    rises,
                    keys.pressed(KeyCode::KeyE),
                    mouse.just_pressed(MouseButton::Left),
                ]);
            },
        );
    });
    game.press(&[KeyCode::F9]);
    game.click(game.game_picture().center());
    game.resource_mut::<Heard>().0.clear();
    game.press(&[KeyCode::KeyE]);
    game.key(KeyCode::Space, true);
    game.press(&[KeyCode::F10]);
    game.button(MouseButton::Left, true);
    game.press(&[KeyCode::F10]);
    game.key(KeyCode::Space, false);
    game.press(&[KeyCode::F10]);
    assert_eq!(
        game.resource::<Heard>().0,
        [
            [true, true, false, false],
            [false, true, false, true],
            [false; 4]
        ]
    );
}

#[test]
fn a_state_that_the_game_asked_for_waits_but_one_asked_for_during_the_pause_does_not() {
    #[derive(States, Default, Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct Level(u8);
    let mut game = Game::with(|app| {
        app.init_state::<Level>();
    });
    game.resource_mut::<Playback>().is_paused = true;
    for (next, shown) in [(1, 0), (2, 2)] {
        game.resource_mut::<NextState<Level>>().set(Level(next));
        game.frames(3);
        assert_eq!(*game.resource::<State<Level>>().get(), Level(shown));
    }
}
