//! Recording, rewinding, plots and trails.

mod assets;
mod panel;
mod random_games;
mod raw_values;
mod resuming;
mod traces;
mod with_edits;

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{
    internals::{
        index::tree,
        timeline::{
            differences::Cause,
            playback::Playback,
            recording::{Recording, RecordingSettings, Stop},
            rewind::{self, Rewind},
            trails::Trails,
            watches::Watches,
        },
    },
    prelude::*,
};

/// A deterministic game that spawns, despawns, reparents, and adds and removes components.
#[derive(Resource, Reflect, Default, Clone, Debug)]
#[reflect(Resource)]
struct Arena {
    frame: u32,
    seed: u32,
    ticks: u32,
    burns: u32,
    balls: Vec<Entity>,
}

#[derive(Component, Reflect, Debug)]
#[reflect(Component)]
struct Ball {
    born: u32,
    speed: f32,
}

#[derive(Component, Reflect, Debug)]
#[reflect(Component)]
struct Burning;

fn play(
    mut commands: Commands,
    mut arena: ResMut<Arena>,
    mut balls: Query<(&Ball, &mut Transform, Has<Burning>)>,
    time: Res<Time>,
) {
    arena.frame += 1;
    arena.seed = arena
        .seed
        .wrapping_mul(1_664_525)
        .wrapping_add(1_013_904_223);
    for (ball, mut transform, is_burning) in &mut balls {
        transform.translation.x +=
            ball.speed * time.delta_secs() + f32::from(is_burning) * time.elapsed_secs();
    }
    let roll = (arena.seed >> 16) as usize;
    let chosen = arena
        .balls
        .get(roll / 8 % arena.balls.len().max(1))
        .copied();
    match (roll % 8, chosen) {
        (0, Some(ball)) => {
            commands.entity(ball).despawn();
            arena.balls.retain(|other| *other != ball);
        }
        (1, Some(ball)) => {
            commands.entity(ball).insert(Burning);
        }
        (2, Some(ball)) => {
            commands.entity(ball).remove::<Burning>();
        }
        (3, Some(ball)) => {
            commands.entity(ball).with_child((
                Name::new(format!("Spark {}", arena.frame)),
                Transform::default(),
            ));
        }
        (4 | 5, _) => {
            let ball = commands
                .spawn((
                    Ball {
                        born: arena.frame,
                        speed: roll as f32 / 1000.0,
                    },
                    Transform::default(),
                ))
                .id();
            arena.balls.push(ball);
        }
        _ => {}
    }
}

fn arena() -> Game {
    Game::with(|app| {
        app.init_resource::<Arena>()
            .insert_resource(Time::<Fixed>::from_hz(23.0))
            .add_systems(Update, play)
            .add_systems(FixedUpdate, |mut arena: ResMut<Arena>| arena.ticks += 1)
            .add_observer(|_: On<Add, Burning>, mut arena: ResMut<Arena>| arena.burns += 1);
    })
}

/// The game's state, without entity ids.
fn state(game: &mut Game) -> String {
    let Arena {
        frame,
        seed,
        ticks,
        burns,
        balls,
    } = game.resource::<Arena>().clone();
    let describe = |ball: &Entity| {
        let sparks: Vec<_> = tree::children(game.world(), *ball)
            .iter()
            .map(|spark| game.get::<Name>(*spark))
            .collect();
        format!(
            "{:?}",
            (
                game.get::<Ball>(*ball),
                game.position(*ball).x,
                game.world().get::<Burning>(*ball),
                sparks
            )
        )
    };
    let balls: Vec<_> = balls.iter().map(describe).collect();
    format!(
        "{:?}",
        (
            frame,
            seed,
            ticks,
            burns,
            game.resource::<Time>().elapsed(),
            game.count::<Ball>(),
            game.count::<Name>(),
            balls
        )
    )
}

/// The state after each frame of an undisturbed run, by frame number.
fn undisturbed() -> Vec<String> {
    let mut game = arena();
    let mut states = vec![String::new(); game.resource::<Arena>().frame as usize + 1];
    while states.len() < 300 {
        game.frames(1);
        states.push(state(&mut game));
    }
    states
}

fn frame(game: &Game) -> usize {
    game.resource::<Arena>().frame as usize
}

pub fn seek(game: &mut Game, frames_back: usize) {
    rewind::seek(game.world_mut(), frames_back);
    game.frames(2);
}

/// Up to the end of the first frame that the game runs.
pub fn resume(game: &mut Game) {
    let is_past = game.resource::<Rewind>().frames_back() > 0;
    game.resource_mut::<Playback>().is_paused = false;
    game.frames(1 + usize::from(is_past));
}

/// Without the tests' own list of widgets, which changes on each frame.
pub fn differences(game: &Game) -> Vec<(Cause, String)> {
    let all = &game.resource::<Rewind>().differences().unwrap().names;
    let each = all
        .iter()
        .flat_map(|(cause, names)| names.iter().map(|it| (cause.clone(), it.clone())));
    each.filter(|(_, name)| name != "Labels").collect()
}

#[track_caller]
fn assert_runs_as(game: &mut Game, expected: &[String], frames: usize) {
    game.resource_mut::<Playback>().is_paused = false;
    for _ in 0..frames {
        game.frames(1);
        assert_eq!(state(game), expected[frame(game)]);
    }
}

#[test]
fn pausing_or_scrubbing_and_returning_ends_as_an_undisturbed_run_does() {
    let (expected, mut game) = (undisturbed(), arena());
    assert_runs_as(&mut game, &expected, 60);
    game.command("time.pause");
    game.frames(30);
    assert_runs_as(&mut game, &expected, 90);
    let (present, balls) = (frame(&game), game.resource::<Arena>().balls.clone());
    for frames_back in [1, 40, 140, 7, 90, 0] {
        seek(&mut game, frames_back);
        assert_eq!(
            state(&mut game),
            expected[present - frames_back],
            "{frames_back} back"
        );
    }
    assert_eq!(
        game.resource::<Arena>().balls,
        balls,
        "the very same entities"
    );
    assert_runs_as(&mut game, &expected, 100);
    assert_eq!(game.notices(), "");
}

#[test]
fn resumed_from_the_past_it_repeats_the_same_frames_and_can_be_rewound_again() {
    let (expected, mut game) = (undisturbed(), arena());
    game.frames(200);
    for (frames_back, frames) in [(120, 40), (80, 150)] {
        let present = frame(&game);
        seek(&mut game, frames_back);
        assert_eq!(frame(&game), present - frames_back);
        assert_runs_as(&mut game, &expected, frames);
    }
}

#[test]
fn the_timeline_is_dragged() {
    let mut game = arena();
    game.frames(700);
    game.click_on("Timeline");
    let track = game.widget("Recorded frames");
    game.drag(
        MouseButton::Left,
        vec2(track.max.x - 20.0, track.center().y),
        track.center() + Vec2::Y * 20.0,
    );
    let past = frame(&game);
    game.press(&[KeyCode::F10]);
    assert_eq!(frame(&game), past + 1);
    game.click_on("Return to the present");
    assert!(
        (319..=321).contains(&(frame(&game) - past)),
        "half of ten seconds"
    );
}

#[test]
fn fields_that_reflection_ignores_survive_a_visit_to_the_past() {
    #[derive(Component, Reflect, Default)]
    #[reflect(Component)]
    struct Diary {
        days: Vec<u32>,
        #[reflect(ignore)]
        secrets: u32,
    }
    let mut game = arena();
    let diary = game.spawn("Diary", Diary::default());
    game.insert(
        diary,
        Diary {
            days: vec![1, 2],
            secrets: 7,
        },
    );
    seek(&mut game, 3);
    assert!(game.get::<Diary>(diary).days.is_empty());
    seek(&mut game, 0);
    assert_eq!(
        (
            game.get::<Diary>(diary).days.len(),
            game.get::<Diary>(diary).secrets
        ),
        (2, 7)
    );
}

#[test]
fn edits_survive_a_rewind_and_an_edit_in_the_past_lasts_only_if_resumed() {
    let mut game = arena();
    let [cube, doomed] = ["Cube", "Doomed"].map(|name| game.cube(name, Vec3::ZERO));
    game.frames(20);
    game.command("time.pause");
    game.edit(
        Edit::new("Now")
            .set_field::<Transform>(cube, "translation.x", 1.0_f32)
            .delete(doomed),
    );
    seek(&mut game, 10);
    assert_eq!(
        (game.position(cube), game.find("Doomed")),
        (Vec3::ZERO, Some(doomed))
    );
    game.edit(Edit::new("Then").set_field::<Transform>(cube, "scale.x", 5.0_f32));
    seek(&mut game, 0);
    game.assert_notice("only if you resume");
    assert_eq!(
        (*game.get::<Transform>(cube), game.find("Doomed")),
        (Transform::from_xyz(1.0, 0.0, 0.0), None)
    );
    game.command("time.pause");
    game.undo();
    game.undo();
    assert_eq!(game.find("Doomed"), Some(doomed));
}

#[test]
fn memory_stays_within_the_budget_over_a_long_run() {
    #[derive(Component, Reflect)]
    #[reflect(Component)]
    struct Hoard(Vec<u64>);
    let mut game = Game::with(|app| {
        app.add_systems(Update, |mut hoards: Query<&mut Hoard>| {
            hoards.iter_mut().for_each(|mut hoard| hoard.0[0] += 1)
        });
    });
    game.resource_mut::<RecordingSettings>().megabytes = 1;
    let hoard = game.spawn("Hoard", Hoard(vec![0; 1024]));
    for _ in 0..1000 {
        game.frames(1);
        let recording = game.resource::<Recording>();
        // Each frame holds a copy of 8 kB, whatever the record's own count says.
        assert!(recording.bytes() <= 1 << 20 && recording.frame_count() * 8192 <= 1 << 20);
    }
    assert!(game.resource::<Recording>().frame_count() > 80);
    game.insert(hoard, Hoard(vec![0; 1 << 18]));
    assert_eq!(
        (
            game.resource::<Recording>().stopped,
            game.resource::<Recording>().bytes()
        ),
        (Some(Stop::TooLarge), 0)
    );
    game.assert_notice("exceeds its memory budget");

    game.resource_mut::<RecordingSettings>().megabytes = 64;
    game.click_on("Timeline");
    game.click_on("Try again");
    assert!(game.resource::<Recording>().frame_count() > 0);
}

#[test]
fn recording_stops_when_it_takes_over_a_quarter_of_the_frame() {
    /// Copying one takes far longer than all the rest of a frame.
    #[derive(Component, Reflect)]
    #[reflect(Component, Clone)]
    struct Sluggish(Vec<u8>);
    impl Clone for Sluggish {
        fn clone(&self) -> Self {
            std::thread::sleep(std::time::Duration::from_millis(100));
            Self(self.0.clone())
        }
    }
    let mut game = Game::with(|app| {
        app.add_systems(Update, |mut all: Query<&mut Sluggish>| {
            all.iter_mut().for_each(|mut each| each.set_changed())
        });
    });
    game.resource_mut::<Recording>().is_forced = false;
    game.spawn("Slow", Sluggish(Vec::new()));
    crate::support::files::update_until(&mut game, |world| {
        world.resource::<Recording>().stopped == Some(Stop::TooSlow)
    });
    game.assert_notice("over a quarter of the frame");
}

fn moving_cube() -> (Game, Entity) {
    let mut game = Game::with(|app| {
        app.add_systems(Update, |mut cubes: Query<&mut Transform, With<Mesh3d>>| {
            cubes
                .iter_mut()
                .for_each(|mut cube| cube.translation.x += 1.0)
        });
    });
    let cube = game.cube("Cube", Vec3::ZERO);
    (game, cube)
}

#[test]
fn a_value_is_plotted_and_pauses_the_game_when_it_crosses_a_threshold() {
    let (mut game, cube) = moving_cube();
    game.select([cube]);
    game.point_at(game.widget("Translation").center());
    game.button(MouseButton::Right, true);
    game.button(MouseButton::Right, false);
    game.frames(2);
    game.click_on("Pause when it crosses…");
    game.click_on("Threshold");
    game.type_text("100.5");
    game.press(&[KeyCode::Enter]);
    game.resource_mut::<Playback>().is_paused = false;
    game.frames(150);
    assert_eq!(game.position(cube).x, 101.0);
    game.assert_notice("Cube translation has crossed 100.5");
    let samples = &game.resource::<Watches>().0[0].samples;
    assert!(samples.len() > 50 && samples.back().unwrap().values == [101.0, 0.0, 0.0]);
}

#[test]
fn the_trail_shows_where_the_selection_was_before_it_was_selected() {
    let (mut game, cube) = moving_cube();
    let rider = game.spawn("Rider", (Transform::from_xyz(0.0, 1.0, 0.0), ChildOf(cube)));
    game.frames(30);
    game.select([rider]);
    game.press(&[KeyCode::KeyT]);
    let path: Vec<_> = game.resource::<Trails>().paths[0]
        .1
        .iter()
        .map(|(_, place)| *place)
        .collect();
    let expected: Vec<_> = (3..=game.position(cube).x as u32)
        .map(|x| vec3(x as f32, 1.0, 0.0))
        .collect();
    assert_eq!(path, expected);
}

#[test]
fn what_is_added_or_deleted_in_the_past_is_not_so_in_the_present() {
    let (mut game, cube) = moving_cube();
    game.frames(20);
    seek(&mut game, 10);
    game.edit(Edit::new("Ignite").insert(cube, Burning));
    game.edit(Edit::new("Delete").delete(cube));
    game.command("add.sphere");
    seek(&mut game, 0);
    assert_eq!((game.count::<Mesh3d>(), game.count::<Burning>()), (1, 0));
    assert_eq!((game.find("Sphere"), game.history().len()), (None, 0));
    game.redo();
    assert_eq!(game.count::<Burning>(), 1);
}

#[test]
fn an_entity_is_shown_without_what_it_got_later_and_enabled_as_it_was() {
    use bevy::ecs::entity_disabling::Disabled;
    let mut game = Game::new();
    game.frames(10);
    let bullet = game.spawn("Bullet", ());
    game.frames(8);
    game.insert(bullet, (Burning, Disabled));
    game.frames(8);
    let has = |game: &Game| {
        let bullet = game.world().entity(bullet);
        (bullet.contains::<Burning>(), bullet.contains::<Disabled>())
    };
    for way in [[15, 15], [25, 15]] {
        way.into_iter().for_each(|back| seek(&mut game, back));
        assert_eq!(has(&game), (false, false), "by way of {way:?}");
        seek(&mut game, 0);
        assert_eq!(has(&game), (true, true));
    }
}
