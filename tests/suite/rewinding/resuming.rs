//! What comes back with a resume, and what is said of the rest.

use super::{differences, resume, seek};
use crate::support::Game;
use bevy::{
    animation::{AnimatedBy, AnimationTargetId, animated_field},
    prelude::*,
};
use bevy_vantage::internals::timeline::{differences::Cause, playback::Playback};

#[derive(Resource, Default)]
struct Score(u32);

#[derive(Component)]
struct Bomb(u32);

#[derive(Component, Clone)]
struct Route(Vec<u32>);

#[derive(EntityEvent)]
struct Poke(Entity);

fn poke(_: On<Poke>, mut score: ResMut<Score>) {
    score.0 += 1;
}

fn scoring_game() -> Game {
    Game::with(|app| {
        app.init_resource::<Score>();
    })
}

#[test]
fn delayed_commands_that_have_run_since_happen_again_and_later_ones_never() {
    let mut game = scoring_game();
    let [fuse, wall] = ["Fuse", "Wall"].map(|name| game.spawn(name, Bomb(0)));
    let mut commands = game.world_mut().commands();
    let mut delayed = commands.delayed();
    let mut later = delayed.secs(0.25);
    later.entity(fuse).despawn();
    later.entity(wall).insert(Bomb(5));
    later.spawn((Name::new("Smoke"), ChildOf(wall)));
    later.queue(|world: &mut World| world.resource_mut::<Score>().0 += 10);
    drop(delayed);
    game.world_mut().flush();
    let facts = |game: &mut Game| {
        let smoke = game
            .find("Smoke")
            .map(|it| game.get::<ChildOf>(it).parent());
        (
            game.find("Fuse").is_some(),
            game.get::<Bomb>(wall).0,
            smoke,
            game.resource::<Score>().0,
        )
    };
    let when_it_happens = |game: &mut Game| {
        while facts(game) == (true, 0, None, 0) && game.resource::<Time>().elapsed_secs() < 2.0 {
            game.frames(1);
        }
        assert_eq!(facts(game), (false, 5, Some(wall), 10));
        game.resource::<Time>().elapsed()
    };
    let first = when_it_happens(&mut game);
    game.world_mut()
        .commands()
        .delayed()
        .secs(0.1)
        .insert_resource(Score(99));
    game.world_mut().flush();
    game.frames(2);
    for back in [8, 34] {
        seek(&mut game, back);
        assert_eq!(differences(&game), []);
        resume(&mut game);
        assert_eq!(when_it_happens(&mut game), first);
        game.frames(20);
        assert_eq!(game.resource::<Score>().0, 10);
    }
}

#[test]
fn an_animation_goes_on_from_the_frame_and_sends_no_event_to_a_look() {
    #[derive(bevy::animation::AnimationEvent, Clone)]
    struct Footstep;
    let mut game = scoring_game();
    let target = AnimationTargetId::from_name(&Name::new("Runner"));
    let mut clip = AnimationClip::default();
    let curve = UnevenSampleAutoCurve::new([(0.0, Vec3::ZERO), (1.0, Vec3::X * 64.0)]).unwrap();
    clip.add_curve_to_target(
        target,
        AnimatableCurve::new(animated_field!(Transform::translation), curve),
    );
    clip.add_event(0.2, Footstep);
    let world = game.world_mut();
    world.add_observer(|_: On<Footstep>, mut score: ResMut<Score>| score.0 += 1);
    let (graph, node) = AnimationGraph::from_clip(world.add_asset(clip));
    let (mut player, graph) = (
        AnimationPlayer::default(),
        AnimationGraphHandle(world.add_asset(graph)),
    );
    player.play(node);
    let runner = game.spawn("Runner", (player, graph, target, Transform::default()));
    game.insert(runner, AnimatedBy(runner));
    let facts = |game: &mut Game| {
        (
            game.find("Runner").map(|it| game.position(it).x),
            game.resource::<Score>().0,
        )
    };
    let expected = Vec::from_iter((0..30).map(|_| {
        game.frames(1);
        facts(&mut game)
    }));
    game.world_mut().despawn(runner);
    game.frames(1);
    for back in 1..26 {
        seek(&mut game, back);
        assert_eq!(facts(&mut game), expected[30 - back]);
    }
    resume(&mut game);
    for expected in &expected[6..] {
        assert_eq!(facts(&mut game), *expected);
        game.frames(1);
    }
    assert_eq!(game.resource::<Score>().0, 1);
}

#[test]
fn an_entity_comes_back_with_its_observers_and_one_added_since_goes() {
    let mut game = scoring_game();
    let [button, other] = ["Button", "Other"].map(|name| game.spawn(name, ()));
    game.world_mut().entity_mut(button).observe(poke);
    game.frames(30);
    game.world_mut().entity_mut(other).observe(poke);
    game.world_mut().despawn(button);
    game.frames(2);
    for _ in 0..2 {
        seek(&mut game, 8);
        resume(&mut game);
        for name in ["Button", "Other"] {
            let entity = game.find(name).unwrap();
            game.world_mut().trigger(Poke(entity));
        }
        assert_eq!(game.resource::<Score>().0, 1);
    }
}

#[test]
fn a_model_comes_back_once() {
    let mut game = Game::new();
    let mut contents = World::new();
    contents.spawn(Name::new("Wheel"));
    let model = game.world_mut().add_asset(WorldAsset::new(contents));
    let cart = game.spawn("Cart", WorldAssetRoot(model));
    game.frames(10);
    game.world_mut().despawn(cart);
    game.frames(3);
    seek(&mut game, 5);
    resume(&mut game);
    game.frames(10);
    let cart = game.find("Cart").unwrap();
    assert_eq!(
        game.get::<Children>(cart).to_vec(),
        [game.find("Wheel").unwrap()]
    );
}

#[test]
fn only_what_changed_since_and_cannot_be_put_back_is_named() {
    #[derive(Resource)]
    struct Diary(Vec<u32>);
    #[derive(Resource)]
    struct Options(u32);
    #[derive(Component)]
    struct Untouched(#[expect(dead_code)] String);
    #[derive(Message)]
    struct Shout;
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.never_rewind(std::any::type_name::<Options>()))
            .add_message::<Shout>()
            .insert_resource(Diary(Vec::new()))
            .insert_resource(Options(0));
    });
    let [walker, stays] =
        ["Walker", "Stays"].map(|name| game.spawn(name, (Route(vec![1]), Bomb(1))));
    game.insert(stays, Untouched("text".into()));
    game.frames(5);
    let steps: [&dyn Fn(&mut World); 5] = [
        &|world| _ = world.write_message(Shout),
        &|world| _ = world.despawn(walker),
        &|world| world.resource_mut::<Options>().0 = 1,
        &|world| world.resource_mut::<Diary>().0.push(1),
        &|world| {
            world.entity_mut(stays).insert(Bomb(2));
            world.spawn(Route(vec![]));
        },
    ];
    for step in steps {
        step(game.world_mut());
        game.frames(1);
    }
    let named = |cause: Cause, name: &str| (cause, name.to_owned());
    let (diary, route) = (
        named(Cause::Unreflected, "Diary"),
        named(Cause::Unreflected, "Route"),
    );
    let (options, shout) = (
        named(Cause::OptedOut, "Options"),
        named(Cause::Messages, "Shout"),
    );
    let expected = [
        vec![],
        vec![diary.clone()],
        vec![diary.clone(), options.clone()],
        vec![diary.clone(), route.clone(), options.clone(), shout],
        vec![diary, route, options],
    ];
    for (back, expected) in (1..).zip(expected) {
        seek(&mut game, back);
        assert_eq!(differences(&game), expected, "{back} back");
    }
    assert_eq!(
        (game.resource::<Options>().0, game.get::<Bomb>(stays).0),
        (1, 1)
    );
    resume(&mut game);
    game.assert_notice("Not put back: Diary, ");
}

#[test]
fn a_game_opts_in_a_type_that_is_clone() {
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.also_rewind(std::any::type_name::<Route>()));
    });
    let walker = game.spawn("Walker", Route(vec![1]));
    game.frames(3);
    game.get_mut::<Route>(walker).0.push(2);
    game.frames(1);
    game.world_mut().despawn(walker);
    game.frames(1);
    for (back, route) in [(1, vec![1, 2]), (2, vec![1])] {
        seek(&mut game, back);
        let ghost = game.find("Walker").unwrap();
        assert_eq!(
            (&game.get::<Route>(ghost).0, differences(&game)),
            (&route, vec![])
        );
    }
}

#[test]
fn what_owns_memory_without_reflection_stays_for_a_look_and_goes_with_a_resume() {
    let mut game = Game::new();
    let walker = game.spawn("Walker", ());
    game.frames(3);
    game.insert(walker, Route(vec![1]));
    seek(&mut game, 3);
    seek(&mut game, 0);
    assert_eq!(game.get::<Route>(walker).0, [1]);
    seek(&mut game, 3);
    resume(&mut game);
    assert!(game.world().get::<Route>(walker).is_none());
}

#[test]
fn a_gamepad_is_neither_unplugged_nor_plugged_in_again() {
    let mut game = Game::new();
    let old = game.spawn("Old", Gamepad::default());
    game.frames(3);
    game.world_mut().entity_mut(old).remove::<Gamepad>();
    let new = game.spawn("New", Gamepad::default());
    seek(&mut game, 3);
    resume(&mut game);
    let mut plugged_in = game.world_mut().query_filtered::<Entity, With<Gamepad>>();
    assert_eq!(Vec::from_iter(plugged_in.iter(game.world())), [new]);
}

#[test]
fn the_messages_of_the_future_that_was_left_are_not_read() {
    #[derive(Message)]
    struct Goal;
    let mut game = Game::with(|app| {
        app.init_resource::<Score>()
            .add_message::<Goal>()
            .add_systems(
                Update,
                |mut goals: MessageReader<Goal>, mut score: ResMut<Score>| {
                    score.0 += goals.read().count() as u32
                },
            );
    });
    for (back, score) in [(0, 1), (3, 1)] {
        game.frames(10);
        game.resource_mut::<Playback>().is_paused = true;
        game.frames(1);
        game.world_mut().write_message(Goal);
        seek(&mut game, 5);
        seek(&mut game, back);
        resume(&mut game);
        game.frames(2);
        assert_eq!(game.resource::<Score>().0, score);
    }
}

#[test]
fn one_delayed_command_finds_what_another_has_spawned_again() {
    for frames in [20, 50] {
        let mut game = Game::new();
        let mut commands = game.world_mut().commands();
        let mut delayed = commands.delayed();
        let flash = delayed.secs(0.25).spawn(Bomb(1)).id();
        delayed.secs(0.5).entity(flash).insert(Bomb(2));
        delayed.secs(0.6).entity(flash).despawn();
        drop(delayed);
        game.world_mut().flush();
        game.frames(frames);
        seek(&mut game, frames - 3);
        resume(&mut game);
        let mut seen = Vec::from_iter((0..50).map(|_| {
            game.frames(1);
            let mut bombs = game.world_mut().query::<&Bomb>();
            Vec::from_iter(bombs.iter(game.world()).map(|it| it.0))
        }));
        seen.dedup();
        assert_eq!(seen, [vec![], vec![1], vec![2], vec![]], "from {frames}");
    }
}
