//! Pausing when a component changes.

use super::{
    Cue, Enemy, Health, Turn, bump, cue, cued_game, is_cued, line, on_even, on_odd, writer,
};
use crate::{
    rewinding::{resume, seek},
    support::Game,
};
use bevy::{
    ecs::schedule::{ScheduleLabel, Stepping},
    prelude::*,
};
use bevy_vantage::internals::{
    systems::{
        timing::Timing,
        tripwires::{self, Tripwires},
    },
    timeline::playback::Playback,
};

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
