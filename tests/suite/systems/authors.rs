//! Who wrote a component.

mod passages;
mod tripwires;

use crate::support::{Game, files::project_file};
use bevy::{
    diagnostic::FrameCount,
    ecs::{
        schedule::{ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor},
        system::ParamBuilder,
    },
    prelude::*,
};
use bevy_vantage::internals::{
    edit::changes::last_writer,
    host::wrapping::sentries::Stamp,
    systems::{
        authors::Author,
        lines::{Origin, origin_of_file},
    },
};

#[derive(Component, Default)]
struct Health(u32);

#[derive(Component)]
struct Enemy;

/// Makes the game's systems act, for one frame.
#[derive(Resource, Default)]
struct Cue(bool);

fn is_cued(cue: Res<Cue>) -> bool {
    cue.0
}

fn cued_game(setup: impl FnOnce(&mut App)) -> Game {
    Game::with(|app| setup(app.init_resource::<Cue>()))
}

fn cue(game: &mut Game) {
    for is_on in [true, false] {
        game.resource_mut::<Cue>().0 = is_on;
        game.frames(1);
    }
}

fn author<C: Component>(game: &mut Game, entity: Entity) -> Author {
    let world = game.world_mut();
    let id = world.component_id::<C>().unwrap();
    let stamp = Stamp {
        tick: world
            .entity(entity)
            .get_change_ticks_by_id(id)
            .unwrap()
            .changed,
        location: last_writer(world, entity, id),
    };
    Author::of_write(world, entity, id, stamp)
}

fn writer<C: Component>(game: &mut Game, entity: Entity) -> String {
    author::<C>(game, entity)
        .name(game.resource())
        .unwrap_or_default()
}

/// The place of the one line of the caller's file that ends so.
#[track_caller]
fn line(end: &str) -> String {
    let file = project_file(std::panic::Location::caller().file());
    let source = std::fs::read_to_string(&file).unwrap();
    let mut lines = source.lines().zip(1..);
    let (_, number) = lines.find(|(text, _)| text.ends_with(end)).unwrap();
    format!("{}:{number}", file.file_name().unwrap().display())
}

/// The line is the same for all its callers.
fn bump(mut health: Mut<Health>) {
    health.0 += 1;
}

fn on_even(frame: Res<FrameCount>, all: Query<&mut Health>) {
    all.into_iter()
        .filter(|_| frame.0.is_multiple_of(2))
        .for_each(bump);
}

fn on_odd(frame: Res<FrameCount>, all: Query<&mut Health>) {
    all.into_iter()
        .filter(|_| !frame.0.is_multiple_of(2))
        .for_each(bump);
}

#[test]
fn of_two_systems_that_write_on_alternate_frames_the_right_one_is_named_each_time() {
    for is_serial in [false, true] {
        let mut game = Game::with(|app| {
            app.add_systems(Update, (on_even, on_odd));
            if is_serial {
                app.edit_schedule(Update, |it| {
                    _ = it.set_executor(SingleThreadedExecutor::new())
                });
            }
        });
        let hero = game.spawn("Hero", Health::default());
        game.select([hero]);
        for _ in 0..20 {
            let names = ["on_even", "on_odd"];
            let frame = game.resource::<FrameCount>().0 as usize;
            game.frames(1);
            assert_eq!(writer::<Health>(&mut game, hero), names[frame % 2]);
            assert!(game.shows(names[frame % 2]) && !game.shows(names[(frame + 1) % 2]));
        }
    }
}

#[test]
fn systems_that_write_other_entities_at_the_same_time_are_told_apart() {
    fn foes(all: Query<&mut Health, With<Enemy>>) {
        all.into_iter().for_each(bump);
    }
    fn friends(all: Query<&mut Health, Without<Enemy>>) {
        all.into_iter().for_each(bump);
    }
    let mut game = Game::with(|app| _ = app.add_systems(FixedUpdate, (foes, friends)));
    let [ork, hero] = [
        game.spawn("Ork", (Health(0), Enemy)),
        game.spawn("Hero", Health(0)),
    ];
    for _ in 0..20 {
        game.frames(1);
        assert_eq!(
            [ork, hero].map(|it| writer::<Health>(&mut game, it)),
            ["foes", "friends"]
        );
    }
}

#[test]
fn commands_are_their_own_systems_and_not_the_next_ones() {
    fn reset(commands: &mut Commands, entity: Entity) {
        commands.entity(entity).insert(Health(0)); // inserts
    }
    fn revive(mut commands: Commands, all: Query<Entity, With<Health>>) {
        all.iter().for_each(|it| reset(&mut commands, it));
    }
    fn idle(_: Commands) {}
    fn could_write(_: Query<&mut Health>) {}
    let mut game = Game::with(|app| {
        app.add_systems(
            Update,
            ((idle, revive, idle).chain_ignore_deferred(), could_write).chain(),
        );
    });
    let hero = game.spawn("Hero", Health(0));
    let credit = author::<Health>(&mut game, hero).credit(game.resource());
    assert_eq!(credit, format!(" by revive, at {}", line("// inserts")));
}

#[test]
fn exclusive_systems_observers_late_systems_and_the_editor_are_named() {
    #[derive(Event)]
    struct Hit;
    fn cheat(world: &mut World) {
        world.query::<&mut Health>().iter_mut(world).for_each(bump);
    }
    fn attack(mut commands: Commands) {
        commands.trigger(Hit);
    }
    fn on_hit(_: On<Hit>, mut place: Single<&mut Transform, With<Health>>) {
        place.translation.x += 1.0;
    }
    let mut game = cued_game(|app| {
        _ = app
            .add_systems(Update, (cheat, attack).run_if(is_cued))
            .add_observer(on_hit)
    });
    let hero = game.spawn(
        "Hero",
        (Health(0), Transform::default(), Visibility::default()),
    );
    cue(&mut game);
    assert_eq!(writer::<Health>(&mut game, hero), "cheat");
    assert_eq!(writer::<Transform>(&mut game, hero), "on_hit");
    game.select([hero]);
    game.command("edit.hide");
    assert_eq!(writer::<Visibility>(&mut game, hero), "the editor");
    game.add_systems(PreUpdate, (on_even, on_odd));
    game.frames(2);
    assert!(writer::<Health>(&mut game, hero).starts_with("on_"));
}

#[test]
fn a_line_of_the_engines_is_never_shown() {
    let mut game = Game::with(|app| {
        _ = app.add_systems(Update, |all: Query<&mut Transform>| {
            all.into_iter().for_each(|it| _ = it.into_inner());
        })
    });
    let cube = game.cube("Cube", Vec3::X);
    let of_engine = author::<GlobalTransform>(&mut game, cube);
    assert_eq!(
        of_engine.credit(game.resource()),
        " by sync_simple_transforms"
    );
    for (file, origin) in [
        ("src/player/mod.rs", None),
        ("crates/core/src/lib.rs", None),
        (r"C:\games\bevy_chess\src\main.rs", None),
        (
            "/home/a/.cargo/registry/src/index-1/bevy-0.19.1/examples/games/breakout.rs",
            None,
        ),
        (
            "/home/a/.cargo/registry/src/index-1/bevy_ecs-0.19.1/src/world/mod.rs",
            Some("bevy_ecs"),
        ),
        (
            r"C:\a\.cargo\registry\src\index-1\leafwing-input-0.2.0-rc.1\src\mod.rs",
            Some("leafwing_input"),
        ),
        (
            "/home/a/.cargo/git/checkouts/big_space-5f1e/0a1b2c/src/grid/mod.rs",
            Some("big_space"),
        ),
        (
            "/home/a/bevy/crates/bevy_ui/src/layout/mod.rs",
            Some("bevy_ui"),
        ),
        ("/rustc/0a1b/library/core/src/ops/function.rs", Some("core")),
    ] {
        assert_eq!(
            origin_of_file(file),
            origin.map_or(Origin::Game, |it| Origin::Crate(it.into())),
            "{file}"
        );
    }
}

#[test]
fn the_writer_is_still_known_after_a_long_pause_and_by_its_line_after_long_play() {
    fn poison(all: Query<&mut Transform, With<Health>>) {
        all.into_iter().for_each(|mut it| it.scale.x += 1.0); // poisons
    }
    fn heal(all: Query<&mut Health>) {
        all.into_iter().for_each(bump);
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, (poison, heal).run_if(is_cued)));
    let hero = game.spawn("Hero", (Health(0), Transform::default()));
    cue(&mut game);
    game.command("time.pause");
    game.frames(620);
    assert_eq!(writer::<Health>(&mut game, hero), "heal");
    game.command("time.pause");
    game.frames(620);
    let credit = author::<Transform>(&mut game, hero).credit(game.resource());
    assert_eq!(credit, format!(" by poison, at {}", line("// poisons")));
    assert_eq!(writer::<Health>(&mut game, hero), "bump");
    assert_eq!(
        writer::<GlobalTransform>(&mut game, hero),
        "sync_simple_transforms"
    );
}

#[test]
fn a_system_from_a_builder_is_wrapped_and_a_late_one_blinds_only_its_own_schedule() {
    let mut game = Game::with(|app| {
        let built = (ParamBuilder::of::<Commands>(),)
            .build_state(app.world_mut())
            .build_system(|_: Commands| {});
        app.add_systems(Update, (on_even, on_odd, built.with_name("built")));
    });
    assert_ne!(super::standing(&game, "built"), "not timed");
    game.add_systems(PreUpdate, |_: Commands| {});
    let hero = game.spawn("Hero", Health(0));
    assert!(writer::<Health>(&mut game, hero).starts_with("on_"));
}

#[test]
fn an_exclusive_system_is_not_named_for_what_was_written_before_it_began() {
    fn convert(mut commands: Commands, all: Query<(Entity, &mut Health), With<Enemy>>) {
        for (entity, health) in all {
            bump(health);
            commands.entity(entity).remove::<Enemy>();
        }
    }
    let mut game = Game::with(|app| {
        // As when they have no set order, no sync point lies between.
        let settings = ScheduleBuildSettings {
            auto_insert_apply_deferred: false,
            ..default()
        };
        app.add_systems(Update, (convert, |_: &mut World| {}).chain())
            .edit_schedule(Update, |it| _ = it.set_build_settings(settings.clone()));
    });
    let ork = game.spawn("Ork", (Health(0), Enemy));
    assert_eq!(writer::<Health>(&mut game, ork), "convert");
}

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct Turn;

#[test]
fn an_exclusive_system_is_named_rather_than_the_schedule_that_it_goes_on_to_run() {
    fn take_turn(world: &mut World) {
        for mut health in world.query::<&mut Health>().iter_mut(world) {
            health.0 += 1;
        }
        world.run_schedule(Turn);
    }
    fn could_write(_: Query<&mut Health>) {}
    fn could_do_anything(_: &mut World) {}
    for inner in [could_write.into_configs(), could_do_anything.into_configs()] {
        let mut game = Game::with(|app| {
            app.add_systems(Update, take_turn).add_systems(Turn, inner);
        });
        let hero = game.spawn("Hero", Health(0));
        assert_eq!(writer::<Health>(&mut game, hero), "take_turn");
    }
}

#[test]
fn a_system_that_only_reads_takes_no_further_ticks_but_once_after_each_check_of_them() {
    use bevy::ecs::change_detection::CHECK_TICK_THRESHOLD;
    const READERS: u32 = 50;
    #[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Reading;
    fn ticks_taken(game: &mut Game) -> u32 {
        let before = game.world_mut().change_tick().get();
        game.world_mut().run_schedule(Reading);
        game.world_mut().change_tick().get() - before
    }
    let mut game = Game::with(|app| {
        for _ in 0..READERS {
            app.add_systems(Reading, |_: Query<&Health>| {});
        }
    });
    ticks_taken(&mut game);
    assert_eq!(ticks_taken(&mut game), READERS);

    // The engine would in the end warn of a probe that never ran.
    let world = game.world_mut();
    (0..CHECK_TICK_THRESHOLD).for_each(|_| _ = world.increment_change_tick());
    world.check_change_ticks();
    assert_eq!(ticks_taken(&mut game), 2 * READERS);
    assert_eq!(ticks_taken(&mut game), READERS);
}

#[test]
fn the_writer_is_named_among_systems_that_only_read() {
    fn look(_: Query<&Health>) {}
    fn heal(all: Query<&mut Health>) {
        all.into_iter().for_each(bump);
    }
    fn place(mut commands: Commands, all: Query<Entity, With<Health>>) {
        all.iter()
            .for_each(|it| _ = commands.entity(it).insert(Enemy));
    }
    let mut game = cued_game(|app| {
        app.add_systems(
            Update,
            (look, heal, look, place, look).chain().run_if(is_cued),
        );
    });
    let hero = game.spawn("Hero", Health(0));
    for _ in 0..2 {
        cue(&mut game);
        assert_eq!(writer::<Health>(&mut game, hero), "heal");
        assert_eq!(writer::<Enemy>(&mut game, hero), "place");
    }
}
