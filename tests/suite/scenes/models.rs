//! glTF models, and edits made inside them.

use crate::support::{
    Game,
    files::{cart, write_model},
};
use bevy::prelude::*;
use bevy_vantage::{
    internals::{
        edit::{field::Owner, op::Op, slot::Slot},
        index::{game_cameras::GameCameras, tree},
    },
    prelude::*,
};
use serde_json::{Value, json};
use std::fs;

fn with_model(model: &Value) -> Game {
    let mut game = Game::standalone();
    game.open(&write_model(
        game.folder.path(),
        "модели #2/Cart.GLTF",
        model,
    ));
    game
}

fn wheels(game: &mut Game) -> Vec<Entity> {
    let body = game.find("Body").unwrap();
    tree::children(game.world(), body)
        .iter()
        .copied()
        .filter(|child| game.get::<Name>(*child).as_str() == "Wheel")
        .collect()
}

#[test]
fn a_model_of_any_size_is_framed_in_both_views_with_a_light() {
    for scale in [1e-3, 1.0, 1e5] {
        let mut model = cart();
        model["nodes"][0]["scale"] = json!([scale, scale, scale]);
        let mut game = with_model(&model);
        assert_eq!(
            (
                game.notices(),
                game.count::<Mesh3d>(),
                game.count::<DirectionalLight>()
            ),
            (String::new(), 3, 1)
        );
        assert!(game.find("Main").is_some() && !game.is_unsaved());
        let camera = game.find("Camera").unwrap();
        let ends = [Vec3::NEG_X, Vec3::X * 2.0].map(|end| end * scale);
        let for_player = ends.map(|end| {
            game.get::<Camera>(camera)
                .world_to_viewport(game.get(camera), end)
                .unwrap()
        });
        assert!(
            for_player
                .iter()
                .all(|end| Rect::new(0.0, 0.0, 1280.0, 720.0).contains(*end))
                && for_player[0].distance(for_player[1]) > 300.0
        );
        let for_us = ends.map(|end| game.seen_at(end));
        assert!(
            for_us.iter().all(|end| game.editor_view().contains(*end))
                && for_us[0].distance(for_us[1]) > 200.0,
            "{for_us:?}"
        );
    }
}

#[test]
fn a_saved_model_returns_once_with_the_edits_made_inside_it() {
    let mut game = with_model(&cart());
    let (root, body, pair) = (
        game.find("Cart").unwrap(),
        game.find("Body").unwrap(),
        wheels(&mut game),
    );
    let untouched = game.saved_text();
    assert!(
        untouched.contains(r#"Path("./модели #2/Cart.GLTF#Scene1")"#)
            && !untouched.contains("Wheel")
            && !untouched.contains("//~"),
        "{untouched}"
    );

    let material = game
        .named::<MeshMaterial3d<StandardMaterial>>("Plate.Paint")
        .id()
        .untyped();
    game.apply(Op::Set {
        field: Owner::Asset(material).field("metallic").unwrap(),
        value: Box::new(0.125_f32),
    });
    game.edit(
        Edit::new("Edit")
            .set_field::<Transform>(root, "translation.z", 4.0_f32)
            .set_field::<Transform>(pair[1], "translation.y", 2.0_f32)
            .delete(pair[0]),
    );
    let lamp = game.spawn("Lamp", PointLight::default());
    game.apply(Op::Place {
        entity: lamp,
        slot: Slot::last_under(Some(body)),
    });
    let text = game.saved_text();
    assert_eq!(game.warnings(), "");

    game.open(&game.folder.path().join("saved.scn.ron"));
    game.frames(10);
    let pair = wheels(&mut game);
    assert_eq!(
        (game.count::<Mesh3d>(), pair.len(), game.position(pair[0])),
        (2, 1, vec3(1.0, 2.0, 4.0))
    );
    assert_eq!(
        game.named::<ChildOf>("Lamp").parent(),
        game.find("Body").unwrap()
    );
    let material = game.named::<MeshMaterial3d<StandardMaterial>>("Plate.Paint");
    let material = game
        .resource::<Assets<StandardMaterial>>()
        .get(&material)
        .unwrap();
    assert_eq!(
        (
            material.metallic,
            material.cull_mode,
            material.base_color_texture.is_some()
        ),
        (0.125, None, true)
    );
    assert_eq!(game.saved_text(), text);

    let scene = game.write("copy.scn.ron", &text);
    fs::remove_dir_all(game.folder.path().join("модели #2")).unwrap();
    game.open(&scene);
    assert_eq!(game.saved_text(), text, "the edits outlive a missing model");
}

#[test]
fn a_duplicate_of_a_model_has_its_edits_and_spawns_nothing_twice() {
    let mut game = with_model(&cart());
    let (root, pair) = (game.find("Cart").unwrap(), wheels(&mut game));
    game.edit(Edit::new("Delete").delete(pair[0]));
    game.select([root]);
    for command in [
        "edit.duplicate",
        "edit.copy",
        "edit.paste",
        "edit.delete",
        "edit.undo",
    ] {
        game.command(command);
    }
    game.frames(10);
    assert_eq!(game.count::<Mesh3d>(), 6);
    assert_eq!(Game::opening(&game.save("a.scn.ron")).count::<Mesh3d>(), 6);
}

#[test]
fn an_animation_plays_from_the_inspector_and_leaves_no_edit() {
    let mut game = with_model(&cart());
    let (wheel, text) = (wheels(&mut game)[0], game.saved_text());
    game.click_on("Slide");
    game.frames(30);
    assert!(game.position(wheel).x > 2.0);
    assert_eq!(game.saved_text(), text);
    game.click_on("Slide");
    assert_eq!(game.position(wheel).x, -1.0);
}

#[test]
fn an_imported_model_is_undone_and_leaves_the_game_its_camera() {
    let mut model = cart();
    model["cameras"] =
        json!([{ "type": "perspective", "perspective": { "yfov": 1.0, "znear": 0.1 } }]);
    model["nodes"][2]["camera"] = json!(0);
    let mut game = Game::new();
    game.import(&write_model(game.folder.path(), "cart.gltf", &model));
    assert_eq!(
        (
            game.count::<Mesh3d>(),
            game.resource::<GameCameras>().on_screen().count()
        ),
        (3, 1)
    );
    game.undo();
    assert_eq!(game.count::<Mesh3d>(), 0);
    assert_eq!(
        with_model(&model).resource::<GameCameras>().active.len(),
        1,
        "opened alone, it uses its own"
    );
}

#[test]
fn what_bevy_cannot_load_is_refused_with_its_cause() {
    let mut game = with_model(&cart());
    for (pointer, value, message) in [
        (
            "/extensionsRequired",
            json!(["KHR_draco_mesh_compression"]),
            "Draco compression (KHR_draco_mesh_compression), which Bevy cannot read. Import it",
        ),
        (
            "/extensionsRequired",
            json!(["EXT_meshopt_compression"]),
            "meshopt",
        ),
        (
            "/meshes/0/primitives/0",
            json!({ "attributes": {}, "mode": 6 }),
            "triangle fan",
        ),
        ("/asset/version", json!("1.0"), "not glTF 2.0"),
        (
            "/accessors/0/count",
            json!(2),
            "the index 2, out of range for its 2 vertices",
        ),
        (
            "/accessors/2/count",
            json!(900),
            "accessor 2 is out of range",
        ),
        (
            "/bufferViews/1/byteLength",
            json!(900),
            "buffer view 1 is out of range",
        ),
        ("/nodes/2", json!({ "children": [0] }), "parent cycle"),
        (
            "/buffers/0/uri",
            json!("gone.bin"),
            "gone.bin cannot be read",
        ),
        ("/nodes/1/mesh", json!(5), "nodes[1].mesh"),
    ] {
        let mut model = cart();
        model["extensionsRequired"] = json!([]);
        *model.pointer_mut(pointer).unwrap() = value;
        game.open(&write_model(game.folder.path(), "bad.gltf", &model));
        game.assert_notice(message);
    }
    assert_eq!(game.count::<Mesh3d>(), 3, "the open scene stays");
}

#[test]
fn a_bad_texture_or_an_odd_extension_costs_only_a_warning() {
    let mut model = cart();
    model["images"][0]["uri"] = json!("gone%20away.png");
    model["extensionsRequired"] = json!(["KHR_materials_sheen"]);
    model.as_object_mut().unwrap().remove("scenes");
    let mut game = with_model(&model);
    assert_eq!(game.count::<Mesh3d>(), 3, "{}", game.notices());
    assert!(
        [
            "away.png cannot be read",
            "KHR_materials_sheen",
            "has no scene"
        ]
        .iter()
        .all(|part| game.warnings().contains(part))
    );
}

#[test]
fn what_would_turn_a_material_white_is_left_out() {
    let mut model = cart();
    model["images"] = json!([{ "uri": "paint.png" }, { "uri": "missing.png" }]);
    model["textures"] = json!([{ "source": 0 }, { "source": 1 }]);
    let paint = &mut model["materials"][0];
    paint["extensions"] = json!({ "KHR_materials_anisotropy": { "anisotropyStrength": 1 } });
    (paint["emissiveFactor"], paint["emissiveTexture"]) = (json!([1, 1, 1]), json!({ "index": 1 }));
    let mut game = with_model(&model);
    let handle = game.named::<MeshMaterial3d<StandardMaterial>>("Plate.Paint");
    let material = game
        .resource::<Assets<StandardMaterial>>()
        .get(&handle)
        .unwrap();
    assert_eq!(
        (material.anisotropy_strength, material.emissive.red),
        (0.0, 0.0)
    );
    assert!(game.warnings().contains("anisotropy is left out"));
}

#[test]
fn a_binary_model_opens() {
    let mut json = cart().to_string().into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let [whole, chunk] = [json.len() + 20, json.len()].map(|length| (length as u32).to_le_bytes());
    let parts: [&[u8]; 6] = [
        b"glTF",
        &2_u32.to_le_bytes(),
        &whole,
        &chunk,
        b"JSON",
        &json,
    ];
    let mut game = Game::standalone();
    game.write("paint.png", crate::support::files::png([255, 0, 0]));
    game.open(&game.write("cart.glb", parts.concat()));
    assert_eq!(
        (game.count::<Mesh3d>(), game.warnings()),
        (3, String::new())
    );
}
