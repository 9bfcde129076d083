//! Who spawned or despawned an entity.

use super::{Enemy, Health, cue, cued_game, is_cued, line};
use bevy::prelude::*;

#[test]
fn an_entity_says_where_it_was_spawned_and_by_which_line_it_was_despawned() {
    fn set_up(mut commands: Commands) {
        commands.spawn((Name::new("Ork"), Enemy)); // spawns
    }
    fn slay(mut commands: Commands, ork: Single<Entity, With<Enemy>>) {
        commands.entity(*ork).despawn(); // slays
    }
    let mut game = cued_game(|app| {
        _ = app
            .add_systems(Startup, set_up)
            .add_systems(Update, slay.run_if(is_cued))
    });
    game.click_on("Ork");
    assert!(game.shows("Spawned") && game.shows("set_up") && game.shows(&line("// spawns")));
    cue(&mut game);
    game.assert_notice(&format!(
        "Ork was despawned by slay, at {}.",
        line("// slays")
    ));
    assert!(game.shows("Ork was despawned") && game.shows(&line("// slays")));
    game.click_on("Camera");
    assert!(!game.shows("Ork was despawned"));
}

#[test]
fn a_child_goes_by_its_parents_line_even_when_their_ids_are_used_again_at_once() {
    fn next_level(mut commands: Commands, level: Single<Entity, With<Enemy>>) {
        commands.entity(*level).despawn(); // clears
        commands.queue(|world: &mut World| {
            world
                .spawn_batch((0..1000).map(|_| Health(0)))
                .for_each(drop)
        });
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, next_level.run_if(is_cued)));
    let level = game.spawn("Level", (Enemy, Transform::default()));
    let brick = game.spawn("Brick", (Transform::default(), ChildOf(level)));
    game.world_mut()
        .spawn_batch((0..500).map(|_| ChildOf(level)))
        .for_each(drop);
    game.select([brick]);
    cue(&mut game);
    game.assert_notice(&format!(
        "Brick was despawned with Level by next_level, at {}.",
        line("// clears")
    ));
}

#[test]
fn try_despawn_keeps_no_line_but_its_system_is_named_and_a_delete_says_nothing() {
    fn reap(mut commands: Commands, all: Query<Entity, With<Enemy>>) {
        all.iter().for_each(|it| commands.entity(it).try_despawn());
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, reap.run_if(is_cued)));
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    game.command("edit.delete");
    assert!(!game.notices().contains("despawned"));
    let orks = ["Ork", "Chief"].map(|name| game.spawn(name, (Enemy, Transform::default())));
    game.select(orks);
    cue(&mut game);
    game.assert_notice("Chief and 1 more were despawned by reap.");
}

#[test]
fn what_is_picked_up_after_it_was_selected_goes_with_its_new_parent() {
    fn slay(mut commands: Commands, ork: Single<Entity, With<Enemy>>) {
        commands.entity(*ork).despawn();
    }
    let mut game = cued_game(|app| _ = app.add_systems(Update, slay.run_if(is_cued)));
    let (ork, sword) = (game.spawn("Ork", Enemy), game.spawn("Sword", ()));
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube, sword]);
    game.insert(sword, ChildOf(ork));
    cue(&mut game);
    assert!(game.shows("Sword was despawned with Ork") && game.selected() == [cube]);
}
