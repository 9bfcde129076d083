//! "Why can't I see it?": each cause, and each fix.

mod cameras;
mod hierarchy;
mod looks;
mod ui_nodes;

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::internals::view::unseen;

const SEEN: &str = "It is in view of the player.";

/// A camera 10 from the origin that looks along −Z, and a cube at the origin.
fn solid() -> (Game, Entity) {
    let mut game = Game::new();
    let camera = game.find("Camera").unwrap();
    game.insert(camera, Transform::from_xyz(0.0, 0.0, 10.0));
    let cube = game.cube("Cube", Vec3::ZERO);
    (game, cube)
}

fn flat() -> (Game, Entity) {
    let mut game = Game::flat();
    let sprite = game.spawn("Hero", Sprite::from_color(Color::WHITE, Vec2::splat(40.0)));
    (game, sprite)
}

fn answer(game: &mut Game, entity: Entity) -> String {
    game.frames(3);
    unseen::examine(game.world_mut(), entity).to_string()
}

#[track_caller]
fn assert_seen(game: &mut Game, entity: Entity) {
    assert_eq!(answer(game, entity), SEEN);
}

#[track_caller]
fn assert_unseen(game: &mut Game, entity: Entity, part: &str) {
    let answer = answer(game, entity);
    assert!(
        answer.contains(part) && !answer.contains("in view"),
        "{answer}"
    );
}

/// The inspector gives the cause, its button makes the entity seen, and one undo brings the cause back.
#[track_caller]
fn assert_fixed(game: &mut Game, entity: Entity, part: &str, fix: &str) {
    assert_unseen(game, entity, part);
    game.point_at(vec2(500.0, 400.0));
    game.select([entity]);
    game.frames(20);
    let before = answer(game, entity);
    assert!(game.shows(&before), "the inspector does not say {before:?}");
    game.click_on(fix);
    assert_seen(game, entity);
    assert_eq!(game.history(), [fix]);
    game.undo();
    assert_eq!(answer(game, entity), before, "{}", game.notices());
    game.redo();
    assert_seen(game, entity);
    game.undo();
}

#[test]
fn the_inspector_follows_the_game_and_the_command_answers_for_each_selected_entity() {
    let (mut game, cube) = solid();
    game.select([cube]);
    assert!(game.shows(SEEN));
    game.get_mut::<Transform>(cube).translation.z = 20.0;
    game.frames(30);
    assert!(game.shows("It is behind the camera, Camera."));
    game.command("view.why_unseen");
    game.assert_notice("Cube: It is behind the camera, Camera.");
    assert!(game.history().is_empty());
}

#[test]
fn the_editors_camera_has_no_say() {
    let (mut game, cube) = solid();
    game.insert(cube, Transform::from_xyz(40.0, 0.0, 0.0));
    game.select([cube]);
    game.command("camera.frame");
    game.frames(60);
    assert!(game.get::<ViewVisibility>(cube).get());
    assert_unseen(&mut game, cube, "off to a side");
}

#[test]
fn a_group_is_seen_if_any_part_is_and_is_otherwise_judged_by_the_nearest_miss() {
    let (mut game, cube) = solid();
    let group = game.spawn("Tower", (Transform::default(), Visibility::default()));
    assert_unseen(&mut game, group, "nothing to draw");
    let roof = game.cube("Roof", vec3(0.0, 50.0, 0.0));
    game.insert(cube, ChildOf(group));
    game.insert(roof, ChildOf(group));
    assert_seen(&mut game, group);
    game.insert(cube, Visibility::Hidden);
    assert_unseen(&mut game, group, "above (judged by its part Roof)");
}

#[test]
fn a_cover_without_a_name_is_told_from_its_like_by_its_id() {
    let (mut game, cube) = solid();
    let wall = game.cube("Wall", vec3(0.0, 0.0, 5.0));
    game.world_mut().entity_mut(wall).remove::<Name>();
    assert_unseen(&mut game, cube, &format!("covered by Mesh {wall}."));
}

#[test]
fn a_cover_within_a_model_is_named_with_its_model() {
    let (mut game, cube) = solid();
    let empty = game
        .world_mut()
        .add_asset::<WorldAsset>(WorldAsset::new(World::new()));
    let level = game.spawn("Level", WorldAssetRoot(empty));
    let wall = game.cube("Wall", vec3(0.0, 0.0, 5.0));
    game.insert(wall, ChildOf(level));
    assert_unseen(&mut game, cube, "covered by Wall of Level.");
}
