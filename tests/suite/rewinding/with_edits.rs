//! The past, and the editor's files and history.

use super::{resume, seek};
use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{internals::edit::changes::Changes, prelude::*};

fn moved_cube() -> (Game, Entity) {
    let mut game = Game::standalone();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.frames(10);
    game.edit(Edit::new("Move").set_field::<Transform>(cube, "translation.x", 8.0_f32));
    seek(&mut game, 6);
    assert_eq!(game.position(cube).x, 0.0);
    (game, cube)
}

#[test]
fn saving_the_past_leaves_the_presents_edits_unsaved() {
    let (mut game, _) = moved_cube();
    assert!(!game.saved_text().contains("8.0"));
    seek(&mut game, 0);
    assert!(game.is_unsaved());
}

#[test]
fn the_past_neither_undoes_the_presents_steps_nor_erases_its_changes() {
    let (mut game, cube) = moved_cube();
    game.undo();
    game.assert_notice("belongs to the present");
    game.edit(Edit::new("Try").set_field::<Transform>(cube, "translation.x", 6.0_f32));
    game.undo();
    game.redo();
    assert_eq!(game.position(cube).x, 6.0);
    seek(&mut game, 0);
    let changes = game.resource::<Changes>().fields.values();
    assert_eq!(
        Vec::from_iter(changes.map(|it| it.edited.downcast_ref::<f32>())),
        [Some(&8.0)]
    );
    game.undo();
    assert_eq!(game.position(cube).x, 0.0);
}

#[test]
fn an_entity_of_the_open_file_that_has_come_back_is_saved() {
    let mut game = Game::new();
    let path = {
        let mut author = Game::standalone();
        author.spawn("Coin", Transform::default());
        game.write("level.scn.ron", author.saved_text())
    };
    game.open(&path);
    game.frames(5);
    let coin = game.find("Coin").unwrap();
    game.world_mut().despawn(coin);
    game.frames(2);
    seek(&mut game, 3);
    resume(&mut game);
    assert!(game.saved_text().contains("Coin"));
}

#[test]
fn a_component_that_is_removed_in_the_past_stays_so_after_a_resume() {
    use avian3d::prelude::*;
    let mut game = Game::with(|app| {
        app.add_plugins(PhysicsPlugins::default());
    });
    let door = game.spawn("Door", (Collider::sphere(1.0), Sensor));
    game.frames(5);
    game.insert(door, Visibility::Hidden);
    seek(&mut game, 3);
    game.edit(Edit::new("Remove").remove::<Sensor>(door));
    resume(&mut game);
    assert!(game.world().get::<Sensor>(door).is_none());
}
