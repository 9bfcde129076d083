//! What an entity with no name is called.

use crate::support::Game;
use bevy::prelude::*;
use bevy_rapier2d::prelude::{Collider as Shape, NoUserData, RapierPhysicsPlugin, RigidBody};
use bevy_vantage::internals::index::describe;

macro_rules! components {
    ($($name:ident $(($field:ty))?),*) => { $(#[derive(Component, Default)] struct $name $((#[expect(dead_code)] $field))?;)* };
}

components!(
    Brick,
    Collider,
    Solid,
    Wall,
    Burning,
    Quarry,
    Building,
    LevelOnly,
    MinimapCamera,
    Outline,
    Actor,
    LocalPlayer,
    Mover(f32),
    MoverInput(f32),
    CameraConfig(f32),
    Knight(f32),
    KnightShield
);

#[derive(Component)]
#[require(Actor)]
struct Zombie;

fn label(game: &Game, entity: Entity) -> String {
    describe::label(game.world(), entity)
}

fn label_of(game: &mut Game, bundle: impl Bundle) -> String {
    let entity = game.world_mut().spawn(bundle).id();
    game.frames(3);
    label(game, entity)
}

#[test]
fn it_is_the_component_that_says_what_the_thing_is() {
    let game = &mut Game::new();
    assert_eq!(label_of(game, (Collider, Brick)), "Brick");
    assert_eq!(label_of(game, (Solid, Wall)), "Wall");
    assert_eq!(label_of(game, (Burning, Building)), "Building");
    assert_eq!(
        label_of(game, (Knight(1.0), KnightShield, LevelOnly)),
        "Knight"
    );
    assert_eq!(
        label_of(
            game,
            (Mover(1.0), MoverInput(1.0), CameraConfig(1.0), LocalPlayer)
        ),
        "LocalPlayer"
    );
    assert_eq!(label_of(game, Zombie), "Zombie");
    assert_eq!(label_of(game, Solid), "Solid");
    assert_eq!(
        label_of(game, (LevelOnly, PointLight::default())),
        "Point light"
    );
    assert_eq!(label_of(game, (Camera2d, Outline)), "Camera");
    assert_eq!(
        label_of(game, (Camera2d, Outline, MinimapCamera)),
        "MinimapCamera"
    );
}

#[test]
fn failing_that_it_is_its_text_its_file_or_its_kind() {
    let game = &mut Game::new();
    let image: Handle<Image> = game.resource::<AssetServer>().load("art/coin.png");
    assert_eq!(
        label_of(game, (Button, children![Text::new("Play")])),
        "“Play”"
    );
    assert_eq!(label_of(game, ImageNode::new(image.clone())), "coin.png");
    assert_eq!(label_of(game, Sprite::from_image(image)), "coin.png");
    assert_eq!(
        label_of(game, (Name::new(" "), Sprite::default())),
        "Sprite"
    );
}

#[test]
fn it_is_never_a_component_of_a_library() {
    let game = &mut Game::with(|app| {
        app.add_plugins(RapierPhysicsPlugin::<NoUserData>::default());
    });
    let body = || (RigidBody::Fixed, Shape::ball(1.0), Transform::default());
    assert_eq!(label_of(game, body()), "Rigid body");
    assert_eq!(
        label_of(game, (Shape::ball(1.0), Transform::default())),
        "Collider"
    );
    assert_eq!(label_of(game, (body(), Sprite::default())), "Sprite");
    assert_eq!(label_of(game, (body(), Wall)), "Wall");
}

#[test]
fn it_stays_as_components_come_and_go() {
    let mut game = Game::new();
    let shown = game.world_mut().spawn((Wall, Solid)).id();
    let plain = game.world_mut().spawn(Sprite::default()).id();
    let empty = game.world_mut().spawn(Transform::default()).id();
    game.frames(3);
    game.insert(shown, LocalPlayer);
    game.insert(plain, Quarry);
    game.world_mut().entity_mut(shown).remove::<Wall>();
    game.insert(empty, Quarry);
    assert_eq!(
        [shown, plain, empty].map(|each| label(&game, each)),
        ["Wall", "Sprite", "Quarry"]
    );
    game.insert(plain, LocalPlayer);
    assert_eq!(
        label(&game, plain),
        "LocalPlayer",
        "once it has a part to play"
    );
}

#[test]
fn it_is_the_same_whenever_it_is_first_seen_and_whatever_else_there_is() {
    for others in [0, 30] {
        let mut game = Game::new();
        game.command("view.player");
        for _ in 0..others {
            game.world_mut().spawn((Brick, Sprite::default()));
            game.world_mut().spawn((Brick, Wall));
        }
        let brick = game
            .world_mut()
            .spawn((Brick, Quarry, Sprite::default()))
            .id();
        let plain = game.world_mut().spawn(Sprite::default()).id();
        game.frames(60);
        game.insert(brick, LocalPlayer);
        game.insert(plain, Quarry);
        assert_eq!(
            [brick, plain].map(|each| label(&game, each)),
            ["Brick", "Sprite"]
        );
    }
}
