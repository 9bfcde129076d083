//! Who wrote a component, and who spawned or despawned an entity.

use crate::{
    rewinding::{resume, seek},
    support::Game,
};
use bevy::{
    diagnostic::FrameCount,
    ecs::{
        schedule::{ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor, Stepping},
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
        timing::Timing,
        tripwires::{self, Tripwires},
    },
    timeline::playback::Playback,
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

/// The place of the one line of this file that ends so.
fn line(end: &str) -> String {
    let mut lines = include_str!("authors.rs").lines().zip(1..);
    let (_, number) = lines.find(|(text, _)| text.ends_with(end)).unwrap();
    format!("authors.rs:{number}")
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

fn trip_on<C: Component>(game: &mut Game, entity: Entity) {
    let id = game.world().component_id::<C>().unwrap();
    tripwires::toggle(game.world_mut(), entity, id);
}

fn is_paused(game: &Game) -> bool {
    game.resource::<Playback>().is_paused
}

#[test]
fn a_change_pauses_and_names_who_made_it_rather_than_who_touched_it_last() {
    fn knock_back(mut place: Single<&mut Transform, With<Health>>) {
        place.translation.x += 1.0; // knocks
    }
    fn clamp(mut place: Single<&mut Transform, With<Health>>) {
        place.translation.x = place.translation.x.min(100.0);
    }
    let mut game =
        cued_game(|app| _ = app.add_systems(Update, (knock_back.run_if(is_cued), clamp).chain()));
    let hero = game.spawn("Hero", (Health(0), Transform::default()));
    trip_on::<Transform>(&mut game, hero);
    game.frames(5);
    assert!(!is_paused(&game));
    cue(&mut game);
    assert!(is_paused(&game));
    game.assert_notice(&format!(
        "Paused: Transform of Hero was changed by knock_back, at {}.",
        line("// knocks")
    ));

    // Going back changes it too.
    seek(&mut game, 3);
    resume(&mut game);
    game.frames(5);
    assert!(!is_paused(&game));
    game.click_on("Pauses on 1 change");
    cue(&mut game);
    assert!(!is_paused(&game));
}

#[test]
fn an_unreflected_component_pauses_on_a_write_and_on_its_removal_but_an_edit_does_not() {
    fn heal(all: Query<&mut Health>) {
        all.into_iter().for_each(bump);
    }
    fn curse(mut commands: Commands, all: Query<Entity, With<Enemy>>) {
        all.iter()
            .for_each(|it| _ = commands.entity(it).remove::<Health>());
    }
    let mut game = cued_game(|app| _ = app.add_systems(FixedUpdate, (heal.run_if(is_cued), curse)));
    let hero = game.spawn("Hero", (Health(0), Visibility::default()));
    trip_on::<Health>(&mut game, hero);
    trip_on::<Visibility>(&mut game, hero);
    game.select([hero]);
    game.command("edit.hide");
    assert!(!is_paused(&game));
    cue(&mut game);
    game.assert_notice("Paused: Health of Hero was changed by heal");
    game.command("time.pause");
    assert!(!is_paused(&game));
    game.insert(hero, Enemy);
    game.assert_notice("Paused: Health of Hero was removed by curse.");
    assert_eq!(game.resource::<Tripwires>().all().len(), 1);
}

#[test]
fn an_entity_says_where_it_was_spawned_and_by_which_line_it_was_despawned() {
    fn set_up(mut commands: Commands) {
        commands.spawn((Name::new("Ork"), Enemy)); // spawns
    }
    fn slay(mut commands: Commands, ork: Single<Entity, With<Enemy>>) {
        commands.entity(*ork).despawn(); // slays
    }
    let mut game = cued_game(|app| {
        _ = app
            .add_systems(Startup, set_up)
            .add_systems(Update, slay.run_if(is_cued))
    });
    game.click_on("Ork");
    assert!(game.shows("Spawned") && game.shows("set_up") && game.shows(&line("// spawns")));
    cue(&mut game);
    game.assert_notice(&format!(
        "Ork was despawned by slay, at {}.",
        line("// slays")
    ));
    assert!(game.shows("Ork was despawned") && game.shows(&line("// slays")));
    game.click_on("Camera");
    assert!(!game.shows("Ork was despawned"));
}

#[test]
fn a_child_goes_by_its_parents_line_even_when_their_ids_are_used_again_at_once() {
    fn next_level(mut commands: Commands, level: Single<Entity, With<Enemy>>) {
        commands.entity(*level).despawn(); // clears
        commands.queue(|world: &mut World| {
            world
                .spawn_batch((0..1000).map(|_| Health(0)))
                .for_each(drop)
        });
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, next_level.run_if(is_cued)));
    let level = game.spawn("Level", (Enemy, Transform::default()));
    let brick = game.spawn("Brick", (Transform::default(), ChildOf(level)));
    game.world_mut()
        .spawn_batch((0..500).map(|_| ChildOf(level)))
        .for_each(drop);
    game.select([brick]);
    cue(&mut game);
    game.assert_notice(&format!(
        "Brick was despawned with Level by next_level, at {}.",
        line("// clears")
    ));
}

#[test]
fn try_despawn_keeps_no_line_but_its_system_is_named_and_a_delete_says_nothing() {
    fn reap(mut commands: Commands, all: Query<Entity, With<Enemy>>) {
        all.iter().for_each(|it| commands.entity(it).try_despawn());
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, reap.run_if(is_cued)));
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    game.command("edit.delete");
    assert!(!game.notices().contains("despawned"));
    let orks = ["Ork", "Chief"].map(|name| game.spawn(name, (Enemy, Transform::default())));
    game.select(orks);
    cue(&mut game);
    game.assert_notice("Chief and 1 more were despawned by reap.");
}

#[test]
fn a_resume_from_the_past_trips_nothing_and_blames_nobody_for_what_it_put_back() {
    fn damage(all: Query<&mut Health>) {
        all.into_iter().for_each(bump);
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, damage.run_if(is_cued)));
    let hero = game.spawn("Hero", Health(0));
    trip_on::<Health>(&mut game, hero);
    game.frames(5);
    cue(&mut game);
    seek(&mut game, 3);
    resume(&mut game);
    game.frames(2);
    assert!(!is_paused(&game) && game.get::<Health>(hero).0 == 0);
    assert_eq!(writer::<Health>(&mut game, hero), "the editor");
}

#[test]
fn a_writer_is_named_though_the_entity_then_changes_its_components_or_goes() {
    fn convert(mut commands: Commands, all: Query<(Entity, &mut Health), With<Enemy>>) {
        for (entity, mut health) in all {
            health.0 += 1;
            commands.entity(entity).remove::<Enemy>();
        }
    }
    fn rest(_: Query<&mut Health, Without<Enemy>>) {}
    fn slay(mut commands: Commands, all: Query<(Entity, &mut Health)>) {
        for (entity, health) in all {
            bump(health);
            commands.entity(entity).despawn();
        }
    }
    let mut game = cued_game(|app| {
        app.add_systems(
            Update,
            (slay.run_if(is_cued), convert, rest, |_: &mut World| {}).chain_ignore_deferred(),
        );
    });
    let ork = game.spawn("Ork", (Health(0), Enemy));
    assert_eq!(writer::<Health>(&mut game, ork), "convert");
    trip_on::<Health>(&mut game, ork);
    cue(&mut game);
    game.assert_notice("Health of Ork was changed by slay");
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
fn a_game_with_no_wrappers_still_pauses_on_a_change_and_on_a_slow_frame() {
    let mut game = Game::with(|app| {
        _ = app
            .init_resource::<Stepping>()
            .add_systems(Update, (on_even, on_odd))
    });
    let hero = game.spawn("Hero", Health(0));
    game.resource_mut::<Timing>().pause_over = Some(std::time::Duration::ZERO);
    game.frames(2);
    game.assert_notice("its systems were not timed");
    game.command("time.pause");
    trip_on::<Health>(&mut game, hero);
    game.frames(1);
    game.assert_notice("Health of Hero was changed by on_");
}

#[test]
fn what_is_picked_up_after_it_was_selected_goes_with_its_new_parent() {
    fn slay(mut commands: Commands, ork: Single<Entity, With<Enemy>>) {
        commands.entity(*ork).despawn();
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, slay.run_if(is_cued)));
    let (ork, sword) = (game.spawn("Ork", Enemy), game.spawn("Sword", ()));
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube, sword]);
    game.insert(sword, ChildOf(ork));
    cue(&mut game);
    assert!(game.shows("Sword was despawned with Ork") && game.selected() == [cube]);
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
    let mut game = Game::with(|app| {
        app.add_systems(Update, take_turn)
            .add_systems(Turn, could_write);
    });
    let hero = game.spawn("Hero", Health(0));
    assert_eq!(writer::<Health>(&mut game, hero), "take_turn");
}

#[test]
fn a_resource_that_is_only_lent_out_is_not_taken_for_removed() {
    #[derive(Resource, Reflect, Default)]
    struct Board(u32);
    fn take_turn(world: &mut World) {
        world.resource_scope(|world, mut board: Mut<Board>| {
            board.0 += u32::from(world.resource::<Cue>().0);
            world.run_schedule(Turn);
        });
    }
    let mut game = cued_game(|app| {
        app.register_type::<Board>().init_resource::<Board>();
        app.add_systems(Update, take_turn)
            .add_systems(Turn, |_: Commands| {});
    });
    let id = game.world().component_id::<Board>().unwrap();
    let holder = game.world().resource_entities().get(id).unwrap();
    trip_on::<Board>(&mut game, holder);
    game.frames(3);
    assert!(!is_paused(&game), "{}", game.notices());
    cue(&mut game);
    game.assert_notice("Paused: Board was changed by take_turn");
}

#[test]
fn a_removal_by_a_late_system_pauses_and_is_not_blamed_on_the_next_schedule() {
    fn curse(mut commands: Commands, all: Query<Entity, With<Enemy>>) {
        all.iter()
            .for_each(|it| _ = commands.entity(it).remove::<Health>());
    }
    for schedule in [
        Update.intern(),
        PostUpdate.intern(),
        Last.intern(),
        FixedUpdate.intern(),
    ] {
        let mut game = Game::with(|app| _ = app.add_systems(FixedPostUpdate, |_: Commands| {}));
        game.add_systems(schedule, curse);
        let hero = game.spawn("Hero", Health(0));
        trip_on::<Health>(&mut game, hero);
        game.insert(hero, Enemy);
        game.assert_notice("Paused: Health of Hero was removed.");
    }
}
