//! A falling stack in each physics library, under pause, edits and rewinding.

use crate::{
    rewinding::{differences, resume, seek},
    support::Game,
};
use KeyCode::*;
use bevy::prelude::*;
use bevy_vantage::{internals::timeline::differences::Cause, prelude::*};

const BOXES: [&str; 4] = ["Box 0", "Box 1", "Box 2", "Box 3"];

/// Boxes with sides of 1, and a floor whose top is at 0.
struct Library {
    name: &'static str,
    add: fn(&mut App),
    spawn: fn(&mut EntityWorldMut, Vec3, bool),
}

const AVIAN: Library = Library {
    name: "avian3d",
    add: |app| _ = app.add_plugins(avian3d::PhysicsPlugins::default()),
    spawn: |entity, size, falls| {
        use avian3d::prelude::*;
        let body = if falls {
            RigidBody::Dynamic
        } else {
            RigidBody::Static
        };
        entity.insert((body, Collider::cuboid(size.x, size.y, size.z)));
    },
};

const RAPIER: Library = Library {
    name: "bevy_rapier2d",
    add: |app| {
        use bevy_rapier2d::prelude::*;
        app.add_plugins(RapierPhysicsPlugin::<NoUserData>::default());
    },
    spawn: |entity, size, falls| {
        use bevy_rapier2d::prelude::*;
        let body = if falls {
            RigidBody::Dynamic
        } else {
            RigidBody::Fixed
        };
        entity.insert((
            body,
            Velocity::zero(),
            Collider::cuboid(size.x / 2.0, size.y / 2.0),
        ));
    },
};

impl Library {
    fn add_box(&self, game: &mut Game, name: &'static str, at: Vec3) -> Entity {
        let mut entity = game
            .world_mut()
            .spawn((Name::new(name), Transform::from_translation(at)));
        (self.spawn)(&mut entity, Vec3::ONE, true);
        entity.id()
    }

    fn stack(&self) -> Game {
        let mut game = Game::with(self.add);
        let mut floor = game
            .world_mut()
            .spawn((Name::new("Floor"), Transform::from_xyz(0.0, -0.5, 0.0)));
        (self.spawn)(&mut floor, vec3(40.0, 1.0, 40.0), false);
        for (level, name) in BOXES.into_iter().enumerate() {
            self.add_box(
                &mut game,
                name,
                vec3(0.05 * level as f32, 1.0 + 1.3 * level as f32, 0.0),
            );
        }
        game.frames(1);
        game
    }
}

fn place(game: &mut Game, name: &str) -> Vec3 {
    game.named::<Transform>(name).translation
}

fn places(game: &mut Game) -> [Vec3; 4] {
    BOXES.map(|name| place(game, name))
}

fn largest_gap(a: [Vec3; 4], b: [Vec3; 4]) -> f32 {
    (a.iter().zip(b))
        .map(|(a, b)| a.distance(b))
        .fold(0.0, f32::max)
}

fn future(game: &mut Game, frames: usize) -> Vec<[Vec3; 4]> {
    let each = (0..frames).map(|_| {
        game.frames(1);
        places(game)
    });
    each.collect()
}

fn pause_step_move_delete_and_undo(library: Library) {
    let expected = future(&mut library.stack(), 12);
    let mut game = library.stack();
    game.frames(9);
    game.press(&[F9]);
    game.frames(10);
    let paused = expected
        .iter()
        .position(|it| *it == places(&mut game))
        .unwrap();
    game.press(&[F10]);
    assert_eq!(places(&mut game), expected[paused + 1]);

    let [top, floor] = ["Box 3", "Floor"].map(|name| game.find(name).unwrap());
    game.edit(Edit::new("Move").set_field::<Transform>(top, "translation.x", 5.0_f32));
    game.press(&[F9]);
    game.frames(120);
    assert!(
        game.position(top).abs_diff_eq(vec3(5.0, 0.5, 0.0), 0.05),
        "{}",
        game.position(top)
    );

    let lands = |game: &mut Game| {
        let new = library.add_box(game, "New", vec3(-5.0, 1.0, 0.0));
        game.frames(50);
        let has_landed = game.position(new).y > 0.4;
        game.world_mut().despawn(new) && has_landed
    };
    game.edit(Edit::new("Delete").delete(floor));
    assert!(!lands(&mut game));
    game.undo();
    assert!(lands(&mut game));
}

/// A box is added and another taken away, both while the stack is landing.
fn eventful(library: &Library) -> Game {
    let mut game = library.stack();
    let doomed = library.add_box(&mut game, "Doomed", vec3(-4.0, 2.0, 0.0));
    game.frames(30);
    library.add_box(&mut game, "Late", vec3(-4.0, 0.5, 0.0));
    game.world_mut().despawn(doomed);
    game.frames(15);
    game
}

fn looking_leaves_no_trace(library: Library) {
    let mut undisturbed = eventful(&library);
    let expected = future(&mut undisturbed, 80);
    let mut game = eventful(&library);
    for back in [40, 3, 20, 45, 0] {
        seek(&mut game, back);
    }
    game.command("time.pause");
    let at = expected
        .iter()
        .position(|it| *it == places(&mut game))
        .unwrap();
    assert_eq!(future(&mut game, 79 - at), expected[at + 1..]);
    assert_eq!(place(&mut game, "Late"), place(&mut undisturbed, "Late"));
}

fn a_resume_repeats_the_fall(library: Library) {
    let expected = future(&mut library.stack(), 260);
    for (later, back) in [(0, 35), (0, 17), (300, 335)] {
        let mut game = eventful(&library);
        game.frames(later);
        seek(&mut game, back);
        let mut differing = differences(&game);
        differing.retain(|(cause, _)| !matches!(cause, Cause::Library(_)));
        assert_eq!(differing, []);
        resume(&mut game);
        let seen = future(&mut game, 200);
        let gaps = seen
            .iter()
            .zip(&expected[46 + later - back..])
            .map(|(a, b)| largest_gap(*a, *b));
        let largest = gaps.fold(0.0, f32::max);
        println!("{}, {back} back: at most {largest} apart", library.name);
        assert!(largest < 0.02, "{largest}");
        // It would rest on the later box if that were still in the simulation, and fall for ever with no collider.
        let doomed = place(&mut game, "Doomed");
        assert!(
            doomed.abs_diff_eq(vec3(-4.0, 0.5, 0.0), 0.05) && game.find("Late").is_none(),
            "{doomed}"
        );
    }
}

macro_rules! with_each_library {
    ($($test:ident),*) => {$(
        mod $test {
            #[test]
            fn avian() {
                super::$test(super::AVIAN);
            }

            #[test]
            fn rapier() {
                super::$test(super::RAPIER);
            }
        }
    )*};
}

with_each_library!(
    pause_step_move_delete_and_undo,
    looking_leaves_no_trace,
    a_resume_repeats_the_fall
);

#[test]
fn an_avian_body_comes_back_though_required_by_a_marker_or_disabled_since() {
    use avian3d::prelude::*;
    #[derive(Component)]
    #[require(RigidBody::Dynamic, Collider::cuboid(1.0, 1.0, 1.0))]
    struct Crate;
    let mut game = AVIAN.stack();
    let [dies, rests] = [("Dies", 4.0), ("Rests", 8.0)]
        .map(|(name, x)| game.spawn(name, (Crate, Transform::from_xyz(x, 3.0, 0.0))));
    game.frames(5);
    game.world_mut().despawn(dies);
    game.insert(rests, bevy::ecs::entity_disabling::Disabled);
    seek(&mut game, 4);
    resume(&mut game);
    game.frames(120);
    let heights = ["Dies", "Rests"].map(|name| place(&mut game, name).y);
    assert!(
        heights.iter().all(|y| (y - 0.5).abs() < 0.05),
        "{heights:?}"
    );
}

#[test]
fn rapier_hears_that_a_marker_from_the_future_has_gone() {
    let mut game = RAPIER.stack();
    let floor = game.find("Floor").unwrap();
    game.frames(5);
    game.insert(floor, bevy_rapier2d::prelude::ColliderDisabled);
    game.frames(5);
    seek(&mut game, 8);
    resume(&mut game);
    game.frames(90);
    assert!(place(&mut game, "Box 0").y > 0.4);
}
