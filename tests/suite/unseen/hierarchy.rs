//! Causes that lie in the entity's own state, or in that of an ancestor.

use super::{answer, assert_fixed, assert_seen, assert_unseen, flat, solid};
use crate::support::Game;
use bevy::{ecs::entity_disabling::Disabled, prelude::*};

/// Returns the grandparent.
fn family(game: &mut Game, child: Entity) -> Entity {
    let placed = (Transform::default(), Visibility::default());
    let top = game.spawn("Castle", placed);
    let parent = game.spawn("Room", (placed, ChildOf(top)));
    game.insert(child, ChildOf(parent));
    top
}

#[test]
fn hidden() {
    let (mut game, cube) = solid();
    game.insert(cube, Visibility::Hidden);
    assert_fixed(&mut game, cube, "It is hidden", "Show Cube");
    let top = family(&mut game, cube);
    game.insert(cube, Visibility::Inherited);
    game.insert(top, Visibility::Hidden);
    assert_fixed(
        &mut game,
        cube,
        "Its ancestor Castle is hidden",
        "Show Castle",
    );
    game.insert(cube, Visibility::Visible);
    assert_seen(&mut game, cube);
}

#[test]
fn disabled() {
    let (mut game, cube) = solid();
    game.insert(cube, Disabled);
    assert_fixed(&mut game, cube, "It is disabled", "Enable Cube");
    let (mut game, cube) = solid();
    let top = family(&mut game, cube);
    game.world_mut()
        .entity_mut(top)
        .insert_recursive::<Children>(Disabled);
    assert_fixed(
        &mut game,
        cube,
        "Its ancestor Castle is disabled",
        "Enable Castle",
    );
}

#[test]
fn a_parent_without_a_transform() {
    let (mut game, cube) = solid();
    let parent = game.spawn("Folder", Visibility::default());
    game.insert(cube, (ChildOf(parent), Transform::from_xyz(2.0, 0.0, 0.0)));
    assert_unseen(&mut game, cube, "Its parent Folder has no Transform");
    game.select([cube]);
    game.click_on("Give Folder a Transform");
    assert_seen(&mut game, cube);
    assert_eq!(game.position(cube).x, 2.0);
    game.undo();
    assert!(game.world().get::<Transform>(parent).is_none());
}

#[test]
fn a_parent_without_visibility_is_named_whether_or_not_it_hides() {
    let (mut game, cube) = solid();
    let parent = game.spawn("Folder", Transform::default());
    game.insert(cube, ChildOf(parent));
    let remark = answer(&mut game, cube);
    assert!(
        remark.starts_with("It is in view") && remark.contains("Folder has no Visibility"),
        "{remark}"
    );

    game.insert(parent, Visibility::Inherited);
    game.insert(parent, Visibility::Hidden);
    game.world_mut()
        .entity_mut(parent)
        .remove_with_requires::<Visibility>();
    assert_unseen(&mut game, cube, "Its parent Folder has no Visibility");
    game.select([cube]);
    game.click_on("Give Folder a Visibility");
    assert_seen(&mut game, cube);
    assert!(game.get::<InheritedVisibility>(cube).get());
    game.undo();
    assert!(game.world().get::<Visibility>(parent).is_none());
}

#[test]
fn a_scale_of_zero() {
    let (mut game, cube) = solid();
    let top = family(&mut game, cube);
    game.insert(top, Transform::from_scale(Vec3::ZERO));
    assert_fixed(
        &mut game,
        cube,
        "Castle has a scale of zero",
        "Mend the transform of Castle",
    );
    game.insert(top, Transform::from_scale(vec3(0.0, 1.0, 1.0)));
    assert_unseen(&mut game, cube, "Castle has a scale of zero");

    let (mut game, sprite) = flat();
    game.insert(sprite, Transform::from_scale(vec3(1.0, 1.0, 0.0)));
    assert_seen(&mut game, sprite);
    game.insert(sprite, Transform::from_scale(vec3(0.0, 2.0, 1.0)));
    assert_fixed(
        &mut game,
        sprite,
        "It has a scale of zero",
        "Mend the transform of Hero",
    );
}

#[test]
fn not_a_number() {
    let (mut game, cube) = solid();
    game.insert(cube, Transform::from_xyz(1.0, f32::NAN, 0.0));
    assert_fixed(&mut game, cube, "It has NaN", "Mend the transform of Cube");
    game.redo();
    assert_eq!(game.position(cube), Vec3::X);
}
