//! The heap that the editor adds, with recording off.

use crate::{HEAP, apps};
use bevy::prelude::*;

const ENTITIES: usize = 100_000;
const IDLE_FRAMES: usize = 100_000;

fn growth(app: &mut App, work: impl FnOnce(&mut App)) -> f64 {
    let before = HEAP.current_usage() as f64;
    work(app);
    HEAP.current_usage() as f64 - before
}

fn idle(app: &mut App, frames: usize) {
    (0..frames).for_each(|_| app.update());
}

pub fn run() {
    let [with, without] = [apps::edited(false), apps::plain()].map(|mut app| {
        idle(&mut app, 100);
        growth(&mut app, |app| {
            apps::spawn_named(app.world_mut(), ENTITIES);
            idle(app, 100);
        })
    });
    println!(
        "The editor adds {:.2} bytes for each of {ENTITIES} entities.",
        (with - without) / ENTITIES as f64
    );

    // With recording on, which is full after 640 frames.
    let mut app = apps::edited(true);
    apps::spawn_named(app.world_mut(), 1000);
    idle(&mut app, 2000);
    let grown = growth(&mut app, |app| idle(app, IDLE_FRAMES));
    println!("The heap grows by {grown} bytes over {IDLE_FRAMES} idle frames.");
}
