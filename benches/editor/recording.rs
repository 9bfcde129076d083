//! A whole frame in which every transform changes, with recording on and off.

use crate::{apps, report::Report, row::Row};
use bevy::prelude::*;

const MOVING: usize = 10_000;

fn drift(time: Res<Time>, mut transforms: Query<&mut Transform, Without<Camera>>) {
    transforms
        .iter_mut()
        .for_each(|mut transform| transform.translation.x += time.delta_secs());
}

pub fn run(report: &Report) {
    let [mut on, mut off] = [true, false].map(|records| {
        let mut app = apps::edited(records);
        app.add_systems(Update, drift).world_mut().spawn_batch(
            (0..MOVING).map(|number| (Name::new(format!("Entity {number}")), Transform::default())),
        );
        // Until the record is full, and drops a frame for each that it takes.
        apps::frames(&mut app, if records { 650 } else { 20 });
        app
    });
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..15 {
        ours.extend(apps::frames(&mut on, 20));
        theirs.extend(apps::frames(&mut off, 20));
    }
    report.add(Row::new("record", MOVING, ours, theirs));
}
