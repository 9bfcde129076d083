//! Edits inside a model outlast its animations and a reload of its file.

use crate::support::{
    Game,
    files::{cart, update_until, write_model},
};
use bevy::{prelude::*, world_serialization::WorldAsset};
use bevy_vantage::{
    internals::edit::{field::Owner, op::Op, slot::Slot},
    prelude::*,
};
use serde_json::{Value, json};

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
struct Watches(Entity);

#[derive(Component)]
struct Unreflected;

/// The cart, with wheels called Left, which its clip slides, and Right.
fn model() -> Value {
    let mut model = cart();
    model["nodes"][1]["name"] = json!("Left");
    model["nodes"][2]["name"] = json!("Right");
    model
}

fn game_with_model() -> Game {
    let mut game = Game::standalone();
    game.open(&write_model(game.folder.path(), "cart.gltf", &model()));
    game
}

/// Does to the cart's asset what the engine does when its file has been exported again.
fn export_again(game: &mut Game, model: &Value) {
    let mut other = Game::standalone();
    other.open(&write_model(other.folder.path(), "cart.gltf", model));
    let id = other.named::<WorldAssetRoot>("cart").id();
    let mut new = other
        .resource_mut::<Assets<WorldAsset>>()
        .remove(id)
        .unwrap();
    // Those are handles of the other app.
    let drawn: Vec<_> = (new.world.query_filtered::<Entity, With<Mesh3d>>())
        .iter(&new.world)
        .collect();
    let parts = (
        game.named::<Mesh3d>("Plate.Paint"),
        game.named::<MeshMaterial3d<StandardMaterial>>("Plate.Paint"),
    );
    for entity in drawn {
        new.world.entity_mut(entity).insert(parts.clone());
    }
    let id = game.named::<WorldAssetRoot>("cart").id();
    game.frames(6);
    let mut assets = game.resource_mut::<Assets<WorldAsset>>();
    assets.insert(id, new).unwrap();
    game.frames(6);
}

fn lift(game: &mut Game, name: &str, height: f32) {
    let part = game.find(name).unwrap();
    game.edit(Edit::new("Lift").set_field::<Transform>(part, "translation.y", height));
}

#[test]
fn a_reload_brings_the_files_changes_and_keeps_the_edits() {
    let mut game = game_with_model();
    let right = game.find("Right").unwrap();
    let lamp = game.spawn("Lamp", (Transform::default(), Watches(right)));
    game.insert(right, Unreflected);
    game.apply(Op::Place {
        entity: lamp,
        slot: Slot::last_under(Some(right)),
    });
    lift(&mut game, "Right", 7.0);

    let mut new = model();
    new["nodes"][1]["translation"] = json!([-5, 0, 0]);
    new["nodes"][2]["translation"] = json!([5, 0, 0]);
    new["nodes"][0]["children"] = json!([1, 2, 3]);
    (new["nodes"].as_array_mut().unwrap()).push(json!({ "name": "Spare", "mesh": 0 }));
    export_again(&mut game, &new);

    assert_eq!(game.named::<Transform>("Left").translation.x, -5.0);
    assert_eq!(game.position(lamp), vec3(1.0, 7.0, 0.0));
    assert_eq!(game.find("Right"), Some(right));
    assert_eq!(
        (game.count::<Mesh3d>(), game.count::<Unreflected>()),
        (4, 1)
    );
    game.undo();
    assert_eq!(game.position(right).y, 0.0);
    assert_eq!(game.notices(), "");
}

#[test]
fn the_edits_of_a_part_that_goes_are_saved_and_return_with_it() {
    let mut game = game_with_model();
    let (lamp, right) = (game.spawn("Lamp", Transform::default()), game.find("Right"));
    game.apply(Op::Place {
        entity: lamp,
        slot: Slot::last_under(right),
    });
    lift(&mut game, "Right", 7.0);
    let left = game.find("Left").unwrap();
    game.edit(Edit::new("Delete").delete(left));

    let mut renamed = model();
    renamed["nodes"][2]["name"] = json!("Starboard");
    export_again(&mut game, &renamed);
    game.assert_notice("no longer has the part \"Main/Body/Right\"");
    assert!(game.find("Right").is_none() && game.find("Left").is_none());
    let mut next = Game::opening(&game.save("a.scn.ron"));
    let saved_lamp = next.find("Lamp").unwrap();
    assert_eq!(next.position(saved_lamp), vec3(1.0, 7.0, 0.0));

    export_again(&mut game, &model());
    assert_eq!(game.position(lamp), vec3(1.0, 7.0, 0.0));
    assert!(game.find("Starboard").is_none());
}

#[test]
fn an_edited_material_outlasts_a_real_reload() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_model(folder.path(), "cart.gltf", &model());
    let mut game = Game::with_assets(folder.path());
    game.open(&path);
    let material = game.named::<MeshMaterial3d<StandardMaterial>>("Plate.Paint");
    game.apply(Op::Set {
        field: Owner::Asset(material.id().untyped())
            .field("metallic")
            .unwrap(),
        value: Box::new(0.125_f32),
    });
    lift(&mut game, "Right", 7.0);

    let mut new = model();
    new["nodes"][1]["name"] = json!("Port");
    new["materials"][0]["pbrMetallicRoughness"]["roughnessFactor"] = json!(0.25);
    write_model(folder.path(), "cart.gltf", &new);
    game.resource::<AssetServer>().reload("cart.gltf");
    update_until(&mut game, |world| {
        (world.query::<&Name>().iter(world)).any(|name| name.as_str() == "Port")
    });
    game.frames(6);
    let paint = game
        .resource::<Assets<StandardMaterial>>()
        .get(&material)
        .unwrap();
    assert_eq!((paint.metallic, paint.perceptual_roughness), (0.125, 0.25));
    assert_eq!(game.named::<Transform>("Right").translation.y, 7.0);
    assert_eq!(game.count::<Mesh3d>(), 3);
}

#[test]
fn while_a_clip_plays_edits_are_saved_and_its_pose_is_not() {
    let mut game = game_with_model();
    lift(&mut game, "Left", 2.0);
    let root = game.find("cart").unwrap();
    game.select([root]);
    game.click_on("Slide");
    game.frames(30);
    let left = game.find("Left").unwrap();
    assert!(game.position(left).x > 2.0);
    lift(&mut game, "Right", 7.0);
    game.edit(Edit::new("Grow").set_field::<Transform>(left, "scale.x", 3.0_f32));
    game.edit(Edit::new("Push").set_field::<Transform>(left, "translation.x", 50.0_f32));
    game.frames(5);
    game.undo();

    let path = game.save("a.scn.ron");
    assert_eq!(game.warnings(), "");
    game.click_on("Slide");
    for game in [&mut game, &mut Game::opening(&path)] {
        assert_eq!(
            game.named::<Transform>("Left"),
            Transform::from_xyz(-1.0, 2.0, 0.0).with_scale(vec3(3.0, 1.0, 1.0))
        );
        assert_eq!(game.named::<Transform>("Right").translation.y, 7.0);
    }
}

#[test]
fn a_scene_within_a_scene_is_saved_as_a_reference_with_its_edits() {
    let mut game = Game::standalone();
    let transform = "bevy_transform::components::transform::Transform";
    let at_origin =
        "(translation: (0.0, 0.0, 0.0), rotation: (0.0, 0.0, 0.0, 1.0), scale: (1.0, 1.0, 1.0))";
    game.write(
        "door.scn.ron",
        format!(
            r#"(resources: {{}}, entities: {{
                7: (components: {{"bevy_ecs::name::Name": "Door", "{transform}": {at_origin}}}),
                8: (components: {{"bevy_ecs::name::Name": "Frame"}}),
            }})"#
        ),
    );
    game.open(&game.write(
        "house.scn.ron",
        r#"(entities: {7: (components: {"bevy_world_serialization::components::DynamicWorldRoot": (Path("./door.scn.ron"))})})"#,
    ));
    let untouched = game.saved_text();
    assert!(
        untouched.contains("./door.scn.ron") && !untouched.contains("Door"),
        "{untouched}"
    );
    lift(&mut game, "Door", 7.0);
    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(next.named::<Transform>("Door").translation.y, 7.0);
    assert_eq!(next.count::<Name>(), game.count::<Name>());
    assert_eq!(next.warnings(), "");
}

#[test]
fn an_animation_graph_of_the_games_is_named_and_not_blanked() {
    let mut game = game_with_model();
    let graph = game
        .resource_mut::<Assets<AnimationGraph>>()
        .add(AnimationGraph::new());
    let body = game.find("Body").unwrap();
    game.insert(body, AnimationGraphHandle(graph));
    assert!(!game.saved_text().contains("AnimationGraphHandle"));
    assert!(
        game.warnings()
            .contains("Body, AnimationGraphHandle: left out its AnimationGraph")
    );
}
