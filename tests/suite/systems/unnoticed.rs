//! The game cannot tell that its systems are wrapped.

use super::{standing, switch};
use crate::support::Game;
use bevy::{
    ecs::{
        error::{ErrorContext, FallbackErrorHandler},
        schedule::SingleThreadedExecutor,
        system::NonSendMarker,
    },
    prelude::*,
};
use bevy_vantage::internals::systems::{
    catalog::Catalog, surveying::Unwrapped, switching, timing::Timing,
};
use std::{
    collections::{BTreeMap, BTreeSet},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Mutex,
        atomic::{AtomicU32, Ordering::SeqCst},
    },
    time::{Duration, Instant},
};

#[derive(Component, Default)]
struct Health(u32);

#[derive(Resource, Default)]
struct Diary(Vec<String>);

#[derive(Resource, Default)]
struct Count(u32);

#[derive(Message)]
struct Ping;

#[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Mode {
    #[default]
    Menu,
    Playing,
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Combat;

fn heal(mut all: Query<&mut Health>, mut frame: Local<u32>) {
    *frame += 1;
    all.iter_mut()
        .filter(|_| frame.is_multiple_of(3))
        .for_each(|mut it| it.0 += 1);
}

fn hurt(_: Query<&mut Health>) {}

fn recruit(mut commands: Commands, mut pings: MessageWriter<Ping>, mut frame: Local<u32>) {
    *frame += 1;
    if frame.is_multiple_of(4) {
        commands.spawn(Health::default());
        pings.write(Ping);
    }
}

fn count_changes(all: Query<Ref<Health>>) -> [usize; 2] {
    [
        all.iter().filter(Ref::is_added).count(),
        all.iter().filter(Ref::is_changed).count(),
    ]
}

fn note_changes(In(counts): In<[usize; 2]>, mut diary: ResMut<Diary>) {
    diary.0.push(format!("{counts:?}"));
}

fn note_alone(world: &mut World, mut frame: Local<u32>) {
    *frame += 1;
    let changed = world
        .query_filtered::<(), Changed<Health>>()
        .iter(world)
        .count();
    world
        .resource_mut::<Diary>()
        .0
        .push(format!("alone {} {changed}", *frame));
    if *frame == 5 {
        world.resource_mut::<NextState<Mode>>().set(Mode::Playing);
    }
}

fn note(text: &'static str) -> impl Fn(ResMut<Diary>) {
    move |mut diary| diary.0.push(text.into())
}

/// It has each kind of system and condition, and conflicts.
fn varied_game(app: &mut App) {
    let any_changed = |changed: Query<(), Changed<Health>>| !changed.is_empty();
    let story = (
        recruit,
        heal.in_set(Combat),
        count_changes.pipe(note_changes),
        note("ping").run_if(on_message::<Ping>),
        note("once").run_if(run_once),
        (note("changed"), note("twice")).chain().run_if(any_changed),
        note_alone,
    );
    app.init_resource::<Diary>()
        .init_state::<Mode>()
        .add_message::<Ping>()
        .configure_sets(Update, Combat.run_if(in_state(Mode::Playing)))
        .add_systems(Update, (story.chain(), hurt, |_: NonSend<Unsendable>| {}))
        .add_systems(FixedUpdate, (hurt, |_: Query<&Health>| {}))
        .add_systems(OnEnter(Mode::Playing), note("entered"))
        .insert_non_send(Unsendable);
}

struct Unsendable;

#[derive(Debug, PartialEq)]
struct Plan {
    order: Vec<String>,
    conflicts: BTreeSet<[String; 3]>,
}

/// That of each schedule that has run.
fn plans(world: &World) -> BTreeMap<String, Plan> {
    let plan = |schedule: &Schedule| {
        let systems: Vec<_> = schedule.systems().ok()?.collect();
        let name = |key| {
            systems
                .iter()
                .find(|(each, _)| *each == key)
                .unwrap()
                .1
                .name()
                .to_string()
        };
        let conflicts = schedule
            .graph()
            .conflicting_systems()
            .iter()
            .map(|(a, b, shared)| {
                let shared = shared
                    .iter()
                    .map(|id| world.components().get_name(*id).unwrap().to_string());
                let mut pair = [name(*a), name(*b)];
                pair.sort();
                let [a, b] = pair;
                [a, b, format!("{:?}", BTreeSet::from_iter(shared))]
            });
        let order = systems
            .iter()
            .map(|(_, it)| format!("{} {:?}", it.name(), it.flags().bits()));
        Some(Plan {
            order: order.collect(),
            conflicts: conflicts.collect(),
        })
    };
    let all = world.resource::<Schedules>().iter();
    all.filter_map(|(label, it)| Some((format!("{label:?}"), plan(it)?)))
        .collect()
}

fn with_physics(app: &mut App) {
    varied_game(app.add_plugins(avian3d::PhysicsPlugins::default()));
}

#[test]
fn each_schedule_has_the_same_order_and_conflicts_wrapped_or_not() {
    let mut wrapped = Game::with(with_physics);
    let mut bare = Game::with(|app| with_physics(app.insert_resource(Unwrapped)));
    assert_eq!(bare.resource::<Catalog>().systems().count(), 0);
    wrapped.frames(3);
    bare.frames(3);
    let (wrapped, bare) = (plans(wrapped.world()), plans(bare.world()));
    assert!(wrapped.len() > 20 && wrapped["PostUpdate"].order.len() > 80);
    assert_eq!(Vec::from_iter(wrapped.keys()), Vec::from_iter(bare.keys()));
    for (name, plan) in &wrapped {
        assert_eq!(*plan, bare[name], "{name}");
    }
}

#[test]
fn each_schedule_has_the_same_order_and_conflicts_with_the_editor_as_without() {
    let [with, without] = [Game::with(with_physics), Game::plain(with_physics)].map(|mut game| {
        game.frames(3);
        plans(game.world())
    });
    let conflicts = &without["Update"].conflicts;
    assert!(
        conflicts.iter().any(|[a, b, over]| a.ends_with("heal")
            && b.ends_with("hurt")
            && over.contains("Health"))
    );
    for (name, plain) in &without {
        // The editor and egui have systems and sync points of their own in some.
        let is_shared = |system: &str| {
            plain.order.iter().any(|it| it.starts_with(system)) && system != &*ApplyDeferred.name()
        };
        let shared = |plan: &Plan| {
            Vec::from_iter(
                plan.conflicts
                    .iter()
                    .filter(|[a, b, _]| is_shared(a) && is_shared(b))
                    .cloned(),
            )
        };
        assert_eq!(shared(&with[name]), shared(plain), "{name}");
        if with[name].order.len() == plain.order.len() {
            assert_eq!(with[name].order, plain.order, "{name}");
        }
    }
    for name in ["FixedUpdate", "PhysicsSchedule", "StateTransition"] {
        assert_eq!(with[name], without[name], "{name}");
    }
}

#[test]
fn changes_locals_and_conditions_are_as_without_the_editor_on_either_executor() {
    for is_serial in [false, true] {
        let setup = |app: &mut App| {
            varied_game(app);
            if is_serial {
                app.edit_schedule(Update, |it| {
                    _ = it.set_executor(SingleThreadedExecutor::new())
                });
            }
        };
        let (mut with, mut without) = (Game::with(setup), Game::plain(setup));
        with.frames(10);
        with.resource_mut::<Timing>().is_kept_on = true;
        with.frames(20);
        without.frames(30);
        let diary = &without.resource::<Diary>().0;
        assert!(
            ["ping", "once", "twice", "entered", "[1, 1]"]
                .iter()
                .all(|it| diary.contains(&it.to_string()))
        );
        assert_eq!(with.resource::<Diary>().0, *diary);
    }
}

#[test]
fn two_systems_that_can_run_at_once_still_do() {
    static INSIDE: AtomicU32 = AtomicU32::new(0);
    static MEETINGS: AtomicU32 = AtomicU32::new(0);
    fn meet() {
        let (start, before) = (Instant::now(), MEETINGS.load(SeqCst));
        if INSIDE.fetch_add(1, SeqCst) == 1 {
            MEETINGS.fetch_add(1, SeqCst);
        }
        while MEETINGS.load(SeqCst) == before && start.elapsed() < Duration::from_millis(50) {
            std::thread::yield_now();
        }
        INSIDE.fetch_sub(1, SeqCst);
    }
    // One is on the main thread, since a small machine has only one other.
    let here = |_: NonSendMarker, _: Query<&mut Health>| meet();
    let elsewhere = |_: Query<&mut Transform>| meet();
    let mut game = Game::with(|app| _ = app.add_systems(Update, (here, elsewhere.run_if(|| true))));
    for is_timed in [false, true] {
        game.resource_mut::<Timing>().is_kept_on = is_timed;
        game.frames(1);
        let before = MEETINGS.load(SeqCst);
        // Other tests share the threads, so that some frames have only one.
        crate::support::files::update_until(&mut game, |_| MEETINGS.load(SeqCst) > before);
    }
}

#[test]
fn errors_reach_the_games_handler_under_their_own_names() {
    static HEARD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    fn hear(error: BevyError, context: ErrorContext) {
        let text = format!(
            "{} {}: {}",
            context.kind(),
            context.name(),
            error.to_string().lines().next().unwrap()
        );
        HEARD.lock().unwrap().insert(text);
    }
    fn fail() -> Result {
        Err("no luck".into())
    }
    fn needs(_: Res<Count>) {}
    fn asks(_: Res<Count>) -> bool {
        true
    }
    fn skips(_: Single<&Health>) {}
    let setup = |app: &mut App| {
        app.insert_resource(FallbackErrorHandler(hear))
            .add_systems(Update, (fail, needs, skips, hurt.run_if(asks)));
    };
    let [with, without] = [Game::with, Game::plain].map(|start| {
        start(setup);
        std::mem::take(&mut *HEARD.lock().unwrap())
    });
    assert_eq!(without.len(), 3, "{without:?}");
    assert_eq!(with, without);
}

#[test]
fn a_panic_names_the_system() {
    fn needs(_: Res<Count>) {}
    let mut game = Game::with(|app| _ = app.init_resource::<Count>().add_systems(Update, needs));
    game.world_mut().remove_resource::<Count>();
    let panic = catch_unwind(AssertUnwindSafe(|| game.frames(1))).unwrap_err();
    let text = panic.downcast_ref::<String>().unwrap();
    assert!(
        text.contains(&format!("`{}`", std::any::type_name_of_val(&needs))),
        "{text}"
    );
}

fn count(mut count: ResMut<Count>, mut own: Local<u32>) {
    *own += 1;
    count.0 = *own;
}

fn counting_game() -> Game {
    Game::with(|app| _ = app.init_resource::<Count>().add_systems(Update, count))
}

#[test]
fn a_system_that_is_switched_off_runs_no_times_and_then_resumes() {
    let mut game = counting_game();
    let before = game.resource::<Count>().0;
    switch(&mut game, "count", false).unwrap();
    game.frames(10);
    for _ in 0..2 {
        game.command("time.pause");
    }
    assert_eq!(game.resource::<Count>().0, before);
    switch(&mut game, "count", true).unwrap();
    game.frames(3);
    assert_eq!(game.resource::<Count>().0, before + 3);
}

#[test]
fn nothing_stays_off_in_the_next_run() {
    let mut first = counting_game();
    switch(&mut first, "count", false).unwrap();
    first.click_on("Systems");
    let next = Game::custom(|app, editor| {
        app.add_plugins(editor.preferences_folder(first.folder.path()));
        app.init_resource::<Count>().add_systems(Update, count);
    });
    assert!(next.shows("Search systems"));
    assert_eq!(next.resource::<Count>().0, 6);
}

#[test]
fn what_the_editor_needs_refuses_and_all_the_rest_can_be_off_at_once() {
    let mut game = Game::with(varied_game);
    let cube = game.cube("Cube", Vec3::ZERO);
    game.spawn("Label", (Text::new("Hello"), Button));
    for (name, why) in [
        ("time_system", "clocks"),
        ("keyboard_input_system", "keyboard"),
        ("sync_simple_transforms", "views"),
    ] {
        assert!(
            switch(&mut game, name, false).unwrap_err().contains(why),
            "{name}"
        );
    }
    let catalog = game.resource::<Catalog>();
    let willing = catalog
        .systems()
        .filter(|(_, it)| switching::refusal(it).is_none());
    let willing: Vec<_> = willing.map(|(index, _)| index).collect();
    assert!(willing.len() > 50);
    willing
        .into_iter()
        .for_each(|it| game.resource_mut::<Catalog>().switch(it, false).unwrap());
    game.spawn("Another", (Text::new("Hello"), Button));
    game.click_on("Cube");
    assert_eq!(game.selected(), [cube]);
    game.command("systems.switch_all_on");
    assert_eq!(game.resource::<Catalog>().switched_off(), []);
}

#[test]
fn late_systems_and_schedules_run_and_are_listed_as_not_timed() {
    #[derive(bevy::ecs::schedule::ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Mods;
    let mut game = Game::with(|app| _ = app.init_resource::<Count>());
    game.add_systems(Update, count).add_systems(Mods, hurt);
    game.world_mut().run_schedule(Mods);
    game.frames(3);
    assert_eq!(game.resource::<Count>().0, 3);
    assert_eq!(
        [standing(&game, "count"), standing(&game, "hurt")],
        ["not timed"; 2]
    );
    assert!(
        switch(&mut game, "count", false)
            .unwrap_err()
            .contains("after start-up")
    );
}

#[test]
fn a_system_that_was_initialised_early_keeps_its_access() {
    let mut game = Game::with(|app| {
        app.add_systems(FixedUpdate, (heal, hurt));
        app.world_mut()
            .schedule_scope(FixedUpdate, |world, it| it.graph_mut().initialize(world));
    });
    game.frames(2);
    assert_eq!(standing(&game, "heal"), "not timed");
    assert_eq!(plans(game.world())["FixedUpdate"].conflicts.len(), 1);
}

#[test]
fn pausing_leaves_the_order_as_it_was() {
    let mut game = Game::with(varied_game);
    let before = plans(game.world());
    for _ in 0..4 {
        game.command("time.pause");
        let now = plans(game.world());
        for (name, plan) in &before {
            assert_eq!(now[name].order, plan.order, "{name}");
        }
    }
}

#[test]
fn a_pause_holds_what_has_no_wrapper_and_leaves_its_conditions_unasked() {
    static ASKED: AtomicU32 = AtomicU32::new(0);
    // Its commands keep it from being wrapped.
    fn asks(_: Commands) -> bool {
        ASKED.fetch_add(1, SeqCst);
        true
    }
    let mut game = Game::with(|app| _ = app.init_resource::<Count>().init_resource::<Diary>());
    game.add_systems(Update, count)
        .add_systems(PreUpdate, note("late").run_if(asks));
    let seen = |game: &Game| {
        [
            game.resource::<Count>().0,
            game.resource::<Diary>().0.len() as u32,
            ASKED.load(SeqCst),
        ]
    };
    game.frames(2);
    game.command("time.pause");
    let before = seen(&game);
    game.add_systems(Update, note("later"));
    game.frames(5);
    assert_eq!(seen(&game), before);
    game.command("time.step");
    assert_eq!(seen(&game), [before[0] + 1, before[1] + 2, before[2] + 1]);
}

#[test]
fn a_schedule_that_takes_anothers_place_is_listed_and_paused() {
    let mut game = Game::with(|app| _ = app.init_resource::<Count>().add_systems(Update, hurt));
    let mut new = Schedule::new(Update);
    new.add_systems(count);
    game.add_schedule(new);
    game.frames(2);
    game.command("time.pause");
    let before = game.resource::<Count>().0;
    game.click_on("Systems");
    assert!(game.shows("count") && !game.shows("hurt"));
    assert!(before > 0 && game.resource::<Count>().0 == before);
}

#[test]
fn a_system_that_the_game_removes_is_no_longer_listed_or_counted_as_off() {
    use bevy::ecs::schedule::ScheduleCleanupPolicy::RemoveSystemsOnly;
    let mut game = counting_game();
    switch(&mut game, "count", false).unwrap();
    game.remove_systems_in_set(Update, count, RemoveSystemsOnly)
        .unwrap();
    game.frames(1);
    let catalog = game.resource::<Catalog>();
    assert_eq!(catalog.switched_off(), []);
    assert!(catalog.systems().all(|(_, it)| it.name != "count"));
}

#[test]
fn a_condition_that_is_first_asked_after_hours_sees_what_changed_before() {
    use bevy::ecs::change_detection::CHECK_TICK_THRESHOLD;
    let is_playing = |diary: Res<Diary>| !diary.0.is_empty();
    let mut game = Game::with(|app| {
        let when = is_playing.and_then(|all: Query<(), Changed<Health>>| !all.is_empty());
        app.init_resource::<Diary>()
            .init_resource::<Count>()
            .add_systems(Update, count.run_if(when));
    });
    game.spawn("Hero", Health(0));
    // After that many, a tick that the engine has not moved up seems new.
    for _ in 0..3 {
        let world = game.world_mut();
        (0..CHECK_TICK_THRESHOLD).for_each(|_| _ = world.increment_change_tick());
        game.frames(1);
    }
    game.resource_mut::<Diary>().0.push("play".into());
    game.frames(1);
    assert_eq!(game.resource::<Count>().0, 1);
}
