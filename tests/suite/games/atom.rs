//! The atom, with no editor.

use crate::{
    atom::{self, Orbit, Trace},
    support::engine,
};
use bevy::prelude::*;

fn atom_alone() -> App {
    let mut app = engine();
    app.add_plugins(atom::plugin)
        .add_systems(Startup, atom::spawn)
        .finish();
    app.cleanup();
    app
}

#[test]
fn the_electron_follows_its_formula_and_its_trace_is_always_full() {
    let mut app = atom_alone();
    for _ in 0..200 {
        app.update();
        let seconds = app.world().resource::<Time>().elapsed_secs();
        let mut electrons = app
            .world_mut()
            .query_filtered::<(&Transform, &Trace), With<Orbit>>();
        let (transform, trace) = electrons.single(app.world()).unwrap();
        let expected = Quat::from_rotation_z((seconds * 0.1).sin())
            * vec3(seconds.cos(), 0.0, seconds.sin())
            * 2.0;
        assert!(transform.translation.abs_diff_eq(expected, 1e-3));
        assert_eq!(trace.positions.len(), 3770);
        assert!(trace.positions[0].distance(expected) < 0.05);
    }
}

#[test]
fn a_copy_of_a_trace_such_as_the_past_holds_draws_the_same_line() {
    let mut app = atom_alone();
    (0..30).for_each(|_| app.update());
    let mut electrons = app.world_mut().query::<(&Trace, &Orbit)>();
    let (trace, orbit) = electrons.single(app.world()).unwrap();
    let copy: Trace = trace.reflect_clone().unwrap().take().unwrap();
    let [kept, copied] = [trace, &copy].map(|it| it.line(orbit));
    assert_eq!(copied.len(), 3770);
    assert!(kept.iter().zip(copied).all(|(a, b)| a.distance(b) < 0.05));
}
