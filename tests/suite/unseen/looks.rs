//! Causes that lie in a thing's mesh, material, image or text.

use super::{answer, assert_fixed, assert_seen, assert_unseen, flat, solid};
use crate::support::{Game, files::update_until};
use bevy::{
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    render::render_resource::AsBindGroup,
};
use bevy_vantage::internals::view::unseen;

fn paint(game: &mut Game, cube: Entity, material: StandardMaterial) {
    let material = game.world_mut().add_asset(material);
    game.insert(cube, MeshMaterial3d::<StandardMaterial>(material));
}

fn wait_for_failure(game: &mut Game, entity: Entity) {
    update_until(game, |world| {
        unseen::examine(world, entity)
            .to_string()
            .contains("failed")
    });
}

#[test]
fn no_mesh_or_no_material() {
    let (mut game, cube) = solid();
    let material = game
        .world_mut()
        .entity_mut(cube)
        .take::<MeshMaterial3d<StandardMaterial>>();
    assert_fixed(&mut game, cube, "no material", "Give it a plain material");
    game.insert(cube, (Mesh3d::default(), material.unwrap()));
    assert_unseen(&mut game, cube, "no mesh");
    game.world_mut().entity_mut(cube).remove::<Mesh3d>();
    assert_unseen(&mut game, cube, "It has no mesh.");

    let mut game = Game::flat();
    let mesh = game.world_mut().add_asset(Circle::new(30.0));
    let disc = game.spawn("Disc", Mesh2d(mesh));
    assert_fixed(&mut game, disc, "no material", "Give it a plain material");
}

#[test]
fn an_asset_that_is_loading_or_has_failed_is_named_by_its_path() {
    let (mut game, cube) = solid();
    let texture = game.world().load_asset("bark.png");
    paint(&mut game, cube, texture.into());
    wait_for_failure(&mut game, cube);
    assert_unseen(
        &mut game,
        cube,
        "texture bark.png has failed to load: there is no such file",
    );

    let model = game.world().load_asset("tree.glb#Scene0");
    let tree = game.spawn("Tree", WorldAssetRoot(model));
    wait_for_failure(&mut game, tree);
    assert_unseen(&mut game, tree, "model tree.glb#Scene0 has failed");

    // Its result is taken in during a frame, and none runs.
    let (mut game, sprite) = flat();
    let image = game.world().load_asset("hero.png");
    game.get_mut::<Sprite>(sprite).image = image;
    let answer = unseen::examine(game.world_mut(), sprite).to_string();
    assert_eq!(answer, "Its image hero.png is still loading.");
}

#[test]
fn an_alpha_of_zero_where_it_counts() {
    let (mut game, cube) = solid();
    let clear = |alpha_mode| StandardMaterial {
        alpha_mode,
        ..Color::WHITE.with_alpha(0.0).into()
    };
    paint(&mut game, cube, clear(AlphaMode::Opaque));
    assert_seen(&mut game, cube);
    paint(&mut game, cube, clear(AlphaMode::Blend));
    assert_fixed(
        &mut game,
        cube,
        "material has an alpha of zero",
        "Set the alpha to 1",
    );
    paint(&mut game, cube, clear(AlphaMode::Mask(0.5)));
    assert_fixed(&mut game, cube, "below the cutoff", "Set the alpha to 1");

    let (mut game, sprite) = flat();
    game.get_mut::<Sprite>(sprite).color = Color::NONE;
    assert_fixed(
        &mut game,
        sprite,
        "colour has an alpha of zero",
        "Set the alpha to 1",
    );
}

#[test]
fn text_is_judged_with_its_spans() {
    let mut game = Game::flat();
    let text = game.spawn("Score", Text2d::new(""));
    assert_unseen(&mut game, text, "text is empty");
    let span = game.spawn(
        "Points",
        (TextSpan::new("12"), TextColor(Color::NONE), ChildOf(text)),
    );
    assert_fixed(
        &mut game,
        text,
        "text has an alpha of zero",
        "Set the alpha to 1",
    );
    game.redo();
    assert_seen(&mut game, span);
}

#[test]
fn a_surface_that_faces_away_or_is_seen_from_its_edge() {
    let (mut game, cube) = solid();
    let facing = |game: &mut Game, normal| {
        let mesh = game.world_mut().add_asset(Plane3d::new(normal, Vec2::ONE));
        game.insert(cube, Mesh3d(mesh));
    };
    facing(&mut game, Vec3::NEG_Z);
    assert_fixed(
        &mut game,
        cube,
        "faces away from Camera",
        "Draw both its sides",
    );
    facing(&mut game, Vec3::Y);
    assert_unseen(&mut game, cube, "from its edge");
    facing(&mut game, Vec3::Z);
    assert_seen(&mut game, cube);
    // A mirror image is wound the other way, and the engine does not make up for that.
    game.insert(cube, Transform::from_scale(vec3(-1.0, 1.0, 1.0)));
    assert_unseen(&mut game, cube, "faces away");
}

#[test]
fn black_for_want_of_light() {
    let (mut game, cube) = solid();
    game.insert_resource(GlobalAmbientLight::NONE);
    assert_fixed(&mut game, cube, "black for want of light", "Add a light");
    let lamp = game.spawn(
        "Lamp",
        (PointLight::default(), Transform::from_xyz(0.0, 0.0, 50.0)),
    );
    assert_unseen(&mut game, cube, "want of light");
    game.insert(lamp, Transform::from_xyz(0.0, 0.0, 5.0));
    assert_seen(&mut game, cube);
    game.insert(lamp, Visibility::Hidden);
    assert_unseen(&mut game, cube, "want of light");
    paint(
        &mut game,
        cube,
        StandardMaterial {
            unlit: true,
            ..default()
        },
    );
    assert_seen(&mut game, cube);
}

#[derive(Asset, AsBindGroup, TypePath, Clone)]
struct Ripples {}

impl MaterialExtension for Ripples {}

#[test]
fn a_custom_shader_leaves_doubt_unless_something_else_hides_it() {
    let (mut game, cube) = solid();
    let water = game.cube("Water", vec3(0.0, 0.0, 5.0));
    let material = MeshMaterial3d::<ExtendedMaterial<StandardMaterial, Ripples>>::default();
    game.world_mut()
        .entity_mut(water)
        .remove::<MeshMaterial3d<StandardMaterial>>()
        .insert(material);
    assert_unseen(&mut game, water, "cannot tell: a custom shader");
    assert_unseen(&mut game, cube, "cannot tell: Water is in the way");
    game.insert(water, Transform::from_xyz(0.0, 0.0, 20.0));
    assert_eq!(answer(&mut game, water), "It is behind the camera, Camera.");
}
