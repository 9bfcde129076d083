//! Saved scenes in a game that has no editor.

use crate::support::{
    Game, engine_with_assets,
    files::{cart, update_until, write_model},
};
use bevy::prelude::*;
use bevy_vantage::prelude::*;

/// Saves, under `assets`, a lamp with a child and a model that has been edited inside.
fn saved_level(with_cube: bool) -> Game {
    let mut game = Game::standalone();
    game.import(&write_model(
        game.folder.path(),
        "assets/models/cart.gltf",
        &cart(),
    ));
    let body = game.find("Body").unwrap();
    game.edit(Edit::new("Lift").set_field::<Transform>(body, "translation.y", 3.0_f32));
    let lamp = game.spawn(
        "Lamp",
        (PointLight::default(), Transform::from_xyz(1.0, 0.0, 0.0)),
    );
    game.spawn(
        "Eye",
        (
            Camera3d::default(),
            Transform::from_xyz(0.0, 2.0, 0.0),
            ChildOf(lamp),
        ),
    );
    if with_cube {
        game.cube("Cube", Vec3::Z);
    }
    game.save("assets/levels/one.scn.ron");
    game
}

fn position(app: &mut App, name: &str) -> Vec3 {
    let mut named = app.world_mut().query::<(&Name, &GlobalTransform)>();
    named
        .iter(app.world())
        .find(|(each, _)| each.as_str() == name)
        .unwrap()
        .1
        .translation()
}

#[test]
fn the_scene_plugin_alone_spawns_embedded_assets_and_edits_of_models() {
    #[derive(Component)]
    struct Ready;
    let editor = saved_level(true);
    let mut app = engine_with_assets(&editor.folder.path().join("assets"));
    app.add_plugins(VantageScenePlugin::default()).finish();
    app.cleanup();
    let scene = app
        .world()
        .resource::<AssetServer>()
        .load("levels/one.scn.ron");
    let root = app
        .world_mut()
        .spawn((VantageSceneRoot(scene), Transform::from_xyz(10.0, 0.0, 0.0)))
        .id();
    app.add_observer(|ready: On<VantageSceneReady>, mut commands: Commands| {
        commands.entity(ready.entity).insert(Ready);
    });
    update_until(&mut app, |world| world.get::<Ready>(root).is_some());
    app.update();
    assert_eq!(
        [position(&mut app, "Eye"), position(&mut app, "Body")],
        [vec3(11.0, 2.0, 0.0), vec3(10.0, 3.0, 0.0)]
    );
    let mut meshes = app.world_mut().query::<&Mesh3d>();
    assert_eq!(
        meshes
            .iter(app.world())
            .filter(|mesh| app.world().resource::<Assets<Mesh>>().contains(*mesh))
            .count(),
        4
    );
}

#[test]
fn a_scene_without_embedded_assets_loads_in_plain_bevy() {
    let editor = saved_level(false);
    let mut app = engine_with_assets(&editor.folder.path().join("assets"));
    app.finish();
    app.cleanup();
    let scene = app
        .world()
        .resource::<AssetServer>()
        .load("levels/one.scn.ron");
    app.world_mut().spawn(DynamicWorldRoot(scene));
    update_until(&mut app, |world| {
        world.query::<&Mesh3d>().iter(world).count() == 3
    });
    app.update();
    assert_eq!(position(&mut app, "Eye"), vec3(1.0, 2.0, 0.0));
}
