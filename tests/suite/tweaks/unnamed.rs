//! Tweaks of entities with no name, which are addressed by their labels.

use crate::support::Game;
use bevy::prelude::*;
use bevy_rapier2d::prelude::{Collider, RigidBody};
use bevy_vantage::prelude::*;
use std::{fs, path::Path};

#[derive(Component)]
struct Hero;

#[derive(Component)]
struct Stamina;

#[derive(Component)]
struct Enemy;

#[derive(Component)]
struct Flying;

#[derive(Component)]
struct MapCamera;

/// Each is one that the first release called otherwise, or that now shares its label.
fn spawn_all(world: &mut World) -> Vec<Entity> {
    let placed = Transform::default;
    // So that `Hero` and `Enemy` are not the rarest components.
    world.spawn((Name::new("Statue"), Hero, Enemy));
    let hero = world.spawn((Hero, Stamina, placed())).id();
    vec![
        hero,
        world.spawn((Sprite::default(), ChildOf(hero))).id(),
        world.spawn((Enemy, placed())).id(),
        world.spawn((Enemy, Flying, placed())).id(),
        world.spawn((RigidBody::Fixed, placed())).id(),
        world.spawn(Sprite::default()).id(),
        world.spawn((Sprite::default(), Collider::ball(1.0))).id(),
        world.spawn((Camera2d, MapCamera)).id(),
        world.spawn(Text2d::new("Game over")).id(),
    ]
}

fn run_with(file: &Path) -> (Game, Vec<Entity>) {
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.tweaks_file(file));
    });
    let all = spawn_all(game.world_mut());
    game.frames(4);
    (game, all)
}

/// Where each entity is along X in a new run.
fn places_with(file: &Path) -> Vec<f32> {
    let (game, all) = run_with(file);
    all.iter()
        .map(|each| game.get::<Transform>(*each).translation.x)
        .collect()
}

#[test]
fn a_file_of_the_first_release_applies_to_the_same_entities() {
    let folder = tempfile::tempdir().unwrap();
    let (file, text) = (
        folder.path().join("tweaks.ron"),
        include_str!("../../files/tweaks-v1-unnamed.ron"),
    );
    fs::write(&file, text).unwrap();
    assert_eq!(places_with(&file), [1., 2., 3., 4., 5., 6., 7., 8., 9.]);
    run_with(&file).0.command("tweaks.keep");
    assert_eq!(fs::read_to_string(&file).unwrap(), text);
}

#[test]
fn a_new_file_has_the_present_labels_wherever_those_tell_entities_apart() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("tweaks.ron");
    let (mut game, all) = run_with(&file);
    for (number, entity) in (1_u8..).zip(all) {
        game.edit(Edit::new("Move").set_field::<Transform>(
            entity,
            "translation.x",
            f32::from(number),
        ));
    }
    game.command("tweaks.keep");
    let text = fs::read_to_string(&file).unwrap();
    // The sprite with a collider cannot be told from the plain one, and must not land on it.
    assert_eq!(places_with(&file), [1., 2., 3., 4., 5., 6., 0., 8., 9.]);
    assert_eq!(text, include_str!("../../files/tweaks-v2.ron"));
}

#[test]
fn a_tweak_of_a_buttons_text_holds_though_the_button_is_labelled_by_it() {
    let folder = tempfile::tempdir().unwrap();
    let start = || {
        let (mut game, _) = run_with(&folder.path().join("tweaks.ron"));
        let button = game.world_mut().spawn(Button).id();
        let text = game
            .world_mut()
            .spawn((Text::new("Play"), ChildOf(button)))
            .id();
        game.frames(4);
        (game, text)
    };
    let (mut game, text) = start();
    game.edit(Edit::new("Reword").set_field::<Text>(text, "0", String::from("Start")));
    game.command("tweaks.keep");
    let (next, text) = start();
    assert_eq!(next.get::<Text>(text).0, "Start");
}
