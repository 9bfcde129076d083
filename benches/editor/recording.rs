//! What recording adds to a frame, and what a jump through the record takes.

use crate::{
    apps,
    report::{Report, milliseconds},
    row::Row,
};
use bevy::prelude::*;
use bevy_vantage::internals::timeline::{playback::Playback, recording::Recording, rewind};

const MOVING: usize = 10_000;
const MANY: usize = 1_000_000;
/// Until the record is full, and drops a frame for each that it takes.
const FRAMES_TO_FILL: usize = 650;

#[derive(Component, Reflect, Default)]
#[reflect(Component)]
struct Health {
    points: f32,
    hits: u32,
}

#[derive(Component, Default)]
struct Velocity(Vec3);

fn drift(time: Res<Time>, mut transforms: Query<&mut Transform, Without<Camera>>) {
    transforms
        .iter_mut()
        .for_each(|mut transform| transform.translation.x += time.delta_secs());
}

fn live(time: Res<Time>, mut all: Query<(&mut Transform, &mut Health, &mut Velocity)>) {
    for (mut transform, mut health, mut velocity) in &mut all {
        velocity.0.x += time.delta_secs();
        transform.translation += velocity.0 * time.delta_secs();
        (health.points, health.hits) = (health.points + time.delta_secs(), health.hits + 1);
    }
}

fn filled(records: bool, setup: impl FnOnce(&mut App)) -> App {
    let mut app = apps::edited(records);
    setup(&mut app);
    apps::frames(&mut app, if records { FRAMES_TO_FILL } else { 20 });
    assert_eq!(
        app.world().resource::<Recording>().frame_count() > 100,
        records
    );
    app
}

fn on_against_off(report: &Report, case: &'static str, setup: fn(&mut App)) {
    let [mut on, mut off] = [true, false].map(|records| filled(records, setup));
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..15 {
        ours.extend(apps::frames(&mut on, 20));
        theirs.extend(apps::frames(&mut off, 20));
    }
    report.add(Row::new(case, MOVING, ours, theirs));
}

pub fn transforms(report: &Report) {
    on_against_off(report, "record", |app| {
        app.add_systems(Update, drift).world_mut().spawn_batch(
            (0..MOVING).map(|number| (Name::new(format!("Entity {number}")), Transform::default())),
        );
    });
}

fn add_mixed(app: &mut App) {
    let bundles =
        (0..MOVING).map(|_| (Transform::default(), Health::default(), Velocity::default()));
    app.add_systems(Update, live)
        .world_mut()
        .spawn_batch(bundles);
}

pub fn mixed(report: &Report) {
    on_against_off(report, "record-mixed", add_mixed);
}

/// Each jump is the whole frame that shows it: from the paused present to the oldest frame, or back.
pub fn scrub(report: &Report) {
    let [mut on, mut off] = [true, false].map(|records| filled(records, add_mixed));
    on.world_mut().resource_mut::<Playback>().is_paused = true;
    let (mut backwards, mut forwards, mut theirs) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..15 {
        for (frames_back, ours) in [(usize::MAX, &mut backwards), (0, &mut forwards)] {
            apps::frames(&mut on, 2);
            rewind::seek(on.world_mut(), frames_back);
            ours.extend(apps::frames(&mut on, 1));
        }
        theirs.extend(apps::frames(&mut off, 20));
    }
    report.add(Row::new("scrub", MOVING, backwards, theirs.clone()));
    report.add(Row::new("scrub-return", MOVING, forwards, theirs));
}

/// Those that move are spread evenly among the rest, in one table.
fn add_crowd(app: &mut App) {
    let bundles = (0..MANY).map(|_| (Transform::default(), Velocity::default()));
    let all: Vec<_> = app.world_mut().spawn_batch(bundles).collect();
    let moving: Vec<_> = all.into_iter().step_by(MANY / MOVING).collect();
    app.add_systems(Update, move |mut transforms: Query<&mut Transform>| {
        let mut each = transforms.iter_many_mut(&moving);
        while let Some(mut transform) = each.fetch_next() {
            transform.translation.x += 1.0;
        }
    });
}

pub fn large(report: &Report) {
    let [mut on, mut off] = [true, false].map(|records| filled(records, add_crowd));
    let mut count =
        IntoSystem::into_system(|moved: Query<(), Changed<Transform>>| moved.iter().count());
    count.initialize(off.world_mut());
    count.run((), off.world_mut()).unwrap();
    let (mut added, mut counting) = (Vec::new(), Vec::new());
    for _ in 0..200 {
        let (with, without) = (milliseconds(|| on.update()), milliseconds(|| off.update()));
        added.push(with - without);
        counting.push(milliseconds(|| {
            assert!(count.run((), off.world_mut()).unwrap() >= MOVING)
        }));
    }
    report.add(Row::new("record-large", MANY, added, counting));
}
