//! What systems cost, why they do not run, and the trace.

use super::{index_of, spin, standing};
use crate::{
    rewinding::{resume, seek},
    support::Game,
};
use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_vantage::internals::{
    systems::{
        catalog::Catalog,
        costs::{Cost, Costs},
        profile::Profile,
        relations::{Data, Neighbour, Relations},
        timing::Timing,
    },
    timeline::{playback::Playback, recording::Recording},
};
use serde_json::Value;
use std::{fs, time::Duration};

#[derive(Component)]
struct Player;

#[derive(Resource, Default)]
struct Delay(u64);

#[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Mode {
    #[default]
    Menu,
    Playing,
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Combat;

fn timed(setup: impl FnOnce(&mut App)) -> Game {
    let mut game = Game::with(setup);
    game.resource_mut::<Timing>().is_kept_on = true;
    game.frames(6);
    game
}

fn cost(game: &Game, name: &str) -> Cost {
    game.resource::<Costs>().of(index_of(game, name)).unwrap()
}

fn find_paths() {
    spin(4);
}

fn stall(mut delay: ResMut<Delay>) {
    spin(std::mem::take(&mut delay.0));
}

#[test]
fn a_cost_is_for_a_frame_with_the_commands_and_without_nested_schedules() {
    fn orders(mut commands: Commands) {
        commands.queue(|_: &mut World| spin(3));
    }
    let game = timed(|app| {
        app.add_systems(FixedUpdate, find_paths)
            .add_systems(Update, orders);
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_micros(
            31_250,
        )));
    });
    let paths = cost(&game, "find_paths");
    assert!(
        paths.runs_per_frame == 2.0 && paths.mean >= 0.008 && paths.worst >= paths.mean,
        "{paths:?}"
    );
    assert!(cost(&game, "orders").mean >= 0.003 && cost(&game, "orders").runs_per_frame == 1.0);
    let (frame, runner) = (
        game.resource::<Profile>().frames().back().unwrap(),
        index_of(&game, "run_fixed_main_schedule"),
    );
    let run = frame.runs.iter().find(|it| it.system == runner).unwrap();
    assert!(run.end - run.start - run.own >= 0.008);
}

#[test]
fn nothing_is_timed_until_a_panel_shows_it_except_start_up() {
    let mut game = Game::with(|app| _ = app.add_systems(Startup, find_paths));
    assert!(game.resource::<Profile>().frames().is_empty());
    game.click_on("Systems");
    game.click_on("Systems");
    let count = game.resource::<Profile>().frames().len();
    game.frames(5);
    assert!(count > 0 && game.resource::<Profile>().frames().len() == count);
    assert!(standing(&game, "find_paths").starts_with("ran earlier, for "));
}

#[test]
fn a_system_that_does_not_run_says_what_held_it_back() {
    fn always() -> bool {
        true
    }
    fn never() -> bool {
        false
    }
    fn attack() {}
    fn defend() {}
    fn jump(_: Single<&Player>) {}
    fn greet() {}
    let mut game = timed(|app| {
        app.init_state::<Mode>()
            .configure_sets(Update, Combat.run_if(in_state(Mode::Playing)))
            .add_systems(
                Update,
                (
                    attack.run_if(always).in_set(Combat),
                    defend.run_if(never).run_if(always),
                    jump,
                ),
            )
            .add_systems(OnEnter(Mode::Playing), greet);
    });
    let all = |game: &Game| ["attack", "defend", "jump", "greet"].map(|name| standing(game, name));
    let expected = [
        "held back by in_state<Mode>",
        "held back by never",
        "skipped, no matching entities: Single<&Player>",
        "has not run yet",
    ];
    assert_eq!(all(&game), expected);
    game.command("time.pause");
    assert_eq!(all(&game), expected);
    game.command("time.pause");
    game.resource_mut::<NextState<Mode>>().set(Mode::Playing);
    game.spawn("Player", Player);
    assert_eq!(all(&game), ["", "held back by never", "", ""]);
}

#[test]
fn schedules_are_in_the_order_that_they_run_a_librarys_too() {
    let game = timed(|app| {
        app.add_plugins(avian3d::PhysicsPlugins::default())
            .init_state::<Mode>();
        app.add_systems(OnEnter(Mode::Playing), || {})
            .add_systems(OnExit(Mode::Menu), || {});
        app.add_systems(FixedUpdate, || {});
    });
    let catalog = game.resource::<Catalog>();
    let expected = [
        "Startup",
        "First",
        "PreUpdate",
        "StateTransition",
        "OnExit(Menu)",
        "OnEnter(Playing)",
        "FixedUpdate",
        "FixedPostUpdate",
        "PhysicsSchedule",
        "SubstepSchedule",
        "Update",
        "PostUpdate",
        "Last",
    ];
    let names = catalog
        .schedules_in_order()
        .into_iter()
        .map(|it| catalog.schedule(it).unwrap().name.as_str());
    assert_eq!(
        Vec::from_iter(names.filter(|it| expected.contains(it))),
        expected
    );
}

#[test]
fn a_page_knows_access_order_and_conflicts() {
    fn steer(_: Query<&mut Transform, With<Player>>, _: Res<Delay>) {}
    fn follow(_: Query<&Transform>) {}
    fn aim(_: Query<&Transform>, _: Commands) {}
    fn drift(_: Query<&mut Transform, Without<Player>>) {}
    let game = Game::with(|app| {
        app.init_resource::<Delay>()
            .configure_sets(FixedUpdate, Combat)
            .add_systems(
                FixedUpdate,
                (steer.after(aim).before(Combat), follow, aim, drift),
            );
    });
    let steer = Relations::of(game.world(), index_of(&game, "steer")).unwrap();
    let listed = |name: &str| Data::Listed(vec![name.into()]);
    assert_eq!(
        [steer.writes, steer.reads],
        [listed("Transform"), listed("Delay")]
    );
    assert_eq!(steer.after, [Neighbour::System(index_of(&game, "aim"))]);
    assert_eq!(steer.before, [Neighbour::Set("Combat".into())]);
    let conflicts = Vec::from_iter(steer.conflicts.into_iter().map(|it| (it.other, it.over)));
    assert_eq!(
        conflicts,
        [(index_of(&game, "follow"), listed("Transform"))]
    );
}

#[test]
fn the_spike_on_the_timeline_is_the_frame_in_which_the_system_was_slow() {
    let mut game = timed(|app| _ = app.init_resource::<Delay>().add_systems(Update, stall));
    game.resource_mut::<Delay>().0 = 300;
    game.frames(4);
    let spike = game
        .resource::<Recording>()
        .frames()
        .iter()
        .nth_back(3)
        .unwrap();
    assert!(spike.duration >= Duration::from_millis(300));
    let frame = game.resource::<Profile>().frame_at(spike.time).unwrap();
    let share = frame
        .dearest(usize::MAX)
        .into_iter()
        .find(|it| it.system == index_of(&game, "stall"));
    assert!(share.unwrap().seconds >= 0.3);

    // A resume gives up the frames that followed.
    let time = spike.time;
    seek(&mut game, 5);
    resume(&mut game);
    game.frames(5);
    let again = game
        .resource::<Profile>()
        .frames()
        .iter()
        .filter(|it| it.time == time);
    assert_eq!(again.count(), 1);
}

#[test]
fn the_game_pauses_once_on_a_slow_frame() {
    let mut game = Game::with(|app| _ = app.init_resource::<Delay>().add_systems(Update, stall));
    game.resource_mut::<Timing>().pause_over = Some(Duration::from_secs(3600));
    game.frames(3);
    assert!(!game.resource::<Playback>().is_paused);
    game.resource_mut::<Timing>().pause_over = Some(Duration::from_millis(900));
    game.resource_mut::<Delay>().0 = 1000;
    game.frames(1);
    assert!(game.resource::<Playback>().is_paused);
    game.assert_notice("ms in stall.");
    assert_eq!(game.resource::<Timing>().pause_over, None);
}

#[test]
fn the_trace_has_each_run_and_its_spans_nest_on_each_thread() {
    let name = "a \"quoted\" \\ name";
    let mut game = timed(|app| {
        app.add_systems(
            FixedUpdate,
            IntoSystem::into_system(find_paths).with_name(name),
        );
    });
    game.command("time.pause");
    game.command("systems.save_trace");
    game.assert_notice("vantage-trace.json");
    let trace: Value =
        serde_json::from_slice(&fs::read(game.folder.path().join("vantage-trace.json")).unwrap())
            .unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    assert!(
        events
            .iter()
            .any(|it| it["ph"] == "M" && it["args"]["name"] == "Main thread")
    );
    let runs: Vec<_> = events.iter().filter(|it| it["name"] == name).collect();
    assert_eq!(runs.len(), game.resource::<Profile>().frames().len());
    assert!(
        runs.iter()
            .all(|it| it["cat"] == "FixedUpdate" && it["dur"].as_f64().unwrap() >= 4000.0)
    );

    let nanoseconds = |value: &Value| (value.as_f64().unwrap() * 1e3).round() as i64;
    let spans = events.iter().filter(|it| it["ph"] == "X");
    let spans = spans.map(|it| {
        (
            it["tid"].as_u64(),
            nanoseconds(&it["ts"]),
            -nanoseconds(&it["dur"]),
        )
    });
    let (mut spans, mut open) = (Vec::from_iter(spans), Vec::new());
    spans.sort();
    for (thread, start, minus_length) in spans {
        open.retain(|(other, end)| *other == thread && *end > start);
        assert!(
            open.iter().all(|(_, end)| *end >= start - minus_length),
            "at {start}"
        );
        open.push((thread, start - minus_length));
    }
}

#[test]
fn a_trace_that_cannot_be_written_says_why() {
    let mut game = timed(|_| {});
    fs::create_dir(game.folder.path().join("vantage-trace.json")).unwrap();
    game.command("systems.save_trace");
    game.assert_notice("The trace could not be saved to");
}

#[test]
fn the_wait_between_frames_is_no_systems_and_work_between_nested_schedules_is() {
    #[derive(bevy::ecs::schedule::ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Substep;
    fn simulate(world: &mut World) {
        for _ in 0..3 {
            world.run_schedule(Substep);
            spin(2);
        }
    }
    let mut game = timed(|app| {
        _ = app
            .add_systems(Substep, find_paths)
            .add_systems(Update, simulate)
    });
    assert!(cost(&game, "simulate").mean >= 0.006);
    spin(50);
    game.frames(1);
    assert!(
        game.resource::<Profile>()
            .frames()
            .back()
            .unwrap()
            .waiting()
            >= 0.049
    );
}

#[test]
fn a_frame_that_runs_a_schedule_without_end_keeps_only_so_many_runs() {
    #[derive(bevy::ecs::schedule::ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Year;
    const YEARS: usize = 100_000;
    fn make_history(world: &mut World) {
        if std::mem::take(&mut world.resource_mut::<Delay>().0) > 0 {
            (0..YEARS).for_each(|_| world.run_schedule(Year));
        }
    }
    let mut game = timed(|app| {
        app.init_resource::<Delay>()
            .add_systems(Update, (make_history, find_paths).chain())
            .add_systems(Year, || {})
            .edit_schedule(Year, |it| {
                _ = it.set_executor(bevy::ecs::schedule::SingleThreadedExecutor::new())
            });
    });
    game.resource_mut::<Delay>().0 = 1;
    game.frames(1);
    let runs = &game.resource::<Profile>().frames().back().unwrap().runs;
    assert!((YEARS / 2..YEARS).contains(&runs.len()), "{}", runs.len());
    for name in ["make_history", "find_paths"] {
        let slow = index_of(&game, name);
        assert!(runs.iter().any(|it| it.system == slow), "{name}");
    }
}
