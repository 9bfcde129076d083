//! What wrapping the game's systems adds to a frame.

use crate::{apps, report::Report, row::Row};
use bevy::{ecs::schedule::SingleThreadedExecutor, prelude::*};
use bevy_vantage::internals::{
    host::RunHeadless,
    systems::{catalog::Catalog, profile::Profile, surveying::Unwrapped, timing::Timing},
    timeline::recording::RecordingSettings,
};

const SYSTEMS: usize = 2000;
/// Until the ledger and the profile drop a frame for each that they take.
const FRAMES_TO_FILL: usize = 700;
/// Where an app happens to lie in memory moves its time by as much as the wrappers do.
const PAIRS: usize = 6;
/// Over fewer, two runs differ by as much as its goal allows.
const IDLE_PAIRS: usize = 24;

#[derive(Clone, Copy, PartialEq)]
enum Wrapping {
    None,
    Idle,
    Timed,
}

#[derive(Clone, Copy, PartialEq)]
enum Load {
    Readers,
    ReadersOnOneThread,
    Commanders,
}

/// None conflicts with another, which would make the executor's own share larger.
fn small(time: Res<Time>, cameras: Query<&Transform, With<Camera>>, mut sum: Local<f32>) {
    *sum += cameras
        .iter()
        .map(|it| it.translation.y * time.delta_secs())
        .sum::<f32>();
}

/// One that could write, whose wrapper therefore notes where each run lies.
fn commanding(
    _: Commands,
    time: Res<Time>,
    cameras: Query<&Transform, With<Camera>>,
    sum: Local<f32>,
) {
    small(time, cameras, sum);
}

fn game(wrapping: Wrapping, load: Load) -> App {
    let mut app = apps::headless(|app| {
        apps::add_editor(app.insert_resource(RunHeadless), default());
        for number in 0..SYSTEMS {
            let system = match load {
                Load::Commanders => commanding.into_configs(),
                _ => small.into_configs(),
            };
            match number % 10 {
                0 => app.add_systems(Update, system.run_if(resource_exists::<Time>)),
                _ => app.add_systems(Update, system),
            };
        }
        if load == Load::ReadersOnOneThread {
            app.edit_schedule(Update, |update| {
                _ = update.set_executor(SingleThreadedExecutor::new())
            });
        }
        if wrapping == Wrapping::None {
            app.insert_resource(Unwrapped);
        }
    });
    app.world_mut().resource_mut::<RecordingSettings>().is_on = false;
    app.world_mut().resource_mut::<Timing>().is_kept_on = wrapping == Wrapping::Timed;
    apps::frames(&mut app, FRAMES_TO_FILL);
    let world = app.world();
    let wrapped = world
        .resource::<Catalog>()
        .systems()
        .filter(|(_, it)| it.tap.is_ok());
    assert_eq!(wrapped.count() > SYSTEMS, wrapping != Wrapping::None);
    assert_eq!(
        world.resource::<Profile>().frames().is_empty(),
        wrapping != Wrapping::Timed
    );
    app
}

fn compare(report: &Report, case: &'static str, wrapping: Wrapping, load: Load) {
    let pairs = match (wrapping, load) {
        (Wrapping::Idle, Load::Readers) => IDLE_PAIRS,
        _ => PAIRS,
    };
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for pair in 0..pairs {
        let mut sides = [(wrapping, &mut ours), (Wrapping::None, &mut theirs)];
        sides.rotate_left(pair % 2);
        let mut sides = sides.map(|(wrapping, times)| (game(wrapping, load), times));
        for _ in 0..30 {
            for (app, times) in &mut sides {
                times.extend(apps::frames(app, 10));
            }
        }
    }
    report.add(Row::new(case, SYSTEMS, ours, theirs));
}

pub fn idle(report: &Report) {
    compare(report, "systems-idle", Wrapping::Idle, Load::Readers);
}

pub fn timed(report: &Report) {
    compare(report, "systems-timed", Wrapping::Timed, Load::Readers);
}

pub fn serial(report: &Report) {
    compare(
        report,
        "systems-serial",
        Wrapping::Idle,
        Load::ReadersOnOneThread,
    );
}

pub fn commands(report: &Report) {
    compare(report, "systems-commands", Wrapping::Idle, Load::Commanders);
}
