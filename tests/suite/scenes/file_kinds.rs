//! A file is what its content says, whatever its name.

use crate::{
    labels::Labels,
    support::{
        Game, engine_with_assets,
        files::{cart, png, project_file, update_until, write_model},
        find_widget,
        models::{glb, puppet},
    },
};
use bevy::{prelude::*, window::FileDragAndDrop};
use bevy_vantage::{
    SceneError, SceneFile, VantageScenePlugin,
    internals::{
        files::current::{self, OpenScene},
        notices::Notices,
    },
    prelude::*,
};
use serde_json::json;
use std::fs;

const SCENE: &str = r#"(entities: {1: (components: {"bevy_ecs::name::Name": "Guest"})})"#;
const MODEL_NAMES: [&str; 5] = ["a.vrm", "b.bin", "c.scn.ron", "d", "e.png"];

pub fn scene_with_model(path: &str) -> String {
    let root = bevy::world_serialization::WorldAssetRoot::type_path();
    format!(r#"(entities: {{1: (components: {{"{root}": (Path("{path}#Scene0"))}})}})"#)
}

/// A game with the editor, whose asset folder is `assets` in the test's folder.
pub fn game_with_assets() -> Game {
    let folder = tempfile::tempdir().unwrap();
    let mut app = engine_with_assets(&folder.path().join("assets"));
    let editor = VantagePlugin::default()
        .preferences_folder(folder.path())
        .tweaks_file(folder.path().join("tweaks.ron"));
    app.insert_resource(bevy_vantage::internals::host::RunHeadless)
        .add_plugins(editor)
        .finish();
    app.cleanup();
    app.update();
    Game {
        app,
        window: Entity::PLACEHOLDER,
        folder,
    }
}

#[test]
fn a_model_opens_under_any_name_and_is_never_saved_over() {
    let mut game = Game::standalone();
    let text = format!("\u{FEFF}\n  {:#}", puppet());
    for (name, bytes) in MODEL_NAMES
        .iter()
        .flat_map(|name| [(name, glb(&puppet())), (name, text.clone().into())])
    {
        let path = game.write(name, &bytes);
        game.open(&path);
        assert_eq!(
            (game.count::<Mesh3d>(), game.warnings()),
            (1, String::new()),
            "{name}"
        );
        let scene = game.resource::<OpenScene>();
        assert_eq!(
            (scene.path.as_ref(), scene.save_path()),
            (Some(&path), None)
        );

        assert!(!current::save(game.world_mut(), &path));
        game.assert_notice(&format!(
            "{name}: it is a glTF model, which is never written over"
        ));
        assert_eq!(fs::read(&path).unwrap(), bytes);

        let saved = game.save("saved.scn.ron");
        assert!(
            fs::read_to_string(&saved)
                .unwrap()
                .contains(&format!("\"./{name}#Scene0\""))
        );
        game.open(&saved);
        assert_eq!(
            (game.count::<Mesh3d>(), game.warnings()),
            (1, String::new()),
            "{name}"
        );
    }
}

#[test]
fn a_scene_finds_a_model_of_any_name_in_the_asset_folder_and_outside_it() {
    let mut game = game_with_assets();
    for name in MODEL_NAMES {
        for (file, reference) in [
            (format!("assets/models/{name}"), format!("models/{name}")),
            (format!("beside/{name}"), format!("./beside/{name}")),
        ] {
            game.write(&file, glb(&puppet()));
            let before = game.count::<Mesh3d>();
            game.open(&game.write("level.scn.ron", scene_with_model(&reference)));
            let text = game.saved_text();
            assert!(text.contains(&format!("\"{reference}#Scene0\"")), "{text}");
            game.open(&game.folder.path().join("saved.scn.ron"));
            assert_eq!(
                (game.count::<Mesh3d>() - before, game.warnings()),
                (2, String::new())
            );
        }
    }
}

#[test]
fn a_model_is_known_though_its_version_comes_after_much_data() {
    let mut model = puppet();
    model["accessors"][0]["extras"] = json!("\"}".repeat(50_000));
    let mut game = Game::standalone();
    game.open(&game.write("large", model.to_string()));
    assert_eq!(game.count::<Mesh3d>(), 1, "{}", game.notices());
}

#[test]
fn a_scene_named_like_a_model_opens_and_saves_as_a_scene() {
    let mut game = Game::standalone();
    let utf16 = SCENE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let commented = format!("// \"asset\"\n/* {{ */ #![enable(implicit_some)]\n{SCENE}");
    for (name, bytes) in [
        ("a.glb", SCENE.into()),
        ("b.gltf", utf16),
        ("c.glb", commented.into_bytes()),
    ] {
        let path = game.write(name, bytes);
        game.open(&path);
        assert!(game.find("Guest").is_some() && game.count::<DirectionalLight>() == 0);
        assert_eq!(game.resource::<OpenScene>().save_path(), Some(path));
        game.save(name);
    }
}

#[test]
fn what_is_neither_is_named_under_any_name() {
    let stored = |name| fs::read(project_file("tests/files").join(name)).unwrap();
    let conflict = |text: &str| format!("\n<<<<<<< HEAD\n{text}\n=======\n{text}\n>>>>>>> main\n");
    let noise = (1..=255_u8).map(|byte| byte.wrapping_mul(77)).collect();
    let files: [(Vec<u8>, &str); 25] = [
        (Vec::new(), "the file is empty."),
        (" \r\n\t\n".into(), "the file is empty."),
        ("\u{FEFF}".into(), "the file is empty."),
        ("\n".repeat(40_000).into(), "the file is empty."),
        (vec![0; 500], "it is a run of zero bytes"),
        (
            png([1, 2, 3]),
            "it is a PNG image, not a scene or a glTF model.",
        ),
        (b"\xFF\xD8\xFF\xE0\0\x10JFIF".into(), "it is a JPEG image"),
        (
            b"Kaydara FBX Binary  \0\x1A\0".into(),
            "it is an FBX model, not a scene or a glTF model. Open it in Blender",
        ),
        ("; FBX 7.4.0 project file\n".into(), "it is an FBX model"),
        (
            "# Blender 4.2\no Cube\nv 1 1 -1\nf 1 1 1\n".into(),
            "it is an OBJ model",
        ),
        (b"BLENDER-v402REND".into(), "it is a Blender file"),
        (b"PK\x03\x04\x14\0\0\0".into(), "it is a zip archive"),
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 9\n".into(),
            "it is a Git LFS pointer",
        ),
        (
            r#"{"name": "game", "scenes": [], "version": "1.0"}"#.into(),
            "it is some other JSON",
        ),
        (
            r#"{"asset": {"version": "1.1"}, "geometricError": 5, "root": {}}"#.into(),
            "JSON",
        ),
        (r#"[{"id": 1}]"#.into(), "it is some other JSON"),
        ("<!DOCTYPE html>\n<html>".into(), "it is a web page"),
        (
            stored("tweaks-v1.ron"),
            "it is a file of Vantage's kept tweaks",
        ),
        ("// Vantage tweaks format 1\n[\n]\n".into(), "kept tweaks"),
        (
            r#"[(entity: ["Hero"], component: "a::B", field: ".c", value: 1)]"#.into(),
            "kept tweaks",
        ),
        (
            stored("preferences-v1.ron"),
            "it is a file of Vantage's preferences",
        ),
        (noise, "it is binary data"),
        ("Dear diary".into(), "it is some other text"),
        (
            format!("(\n{})", conflict("entities: {},")).into(),
            "line 3, column 1: git has left a merge conflict",
        ),
        (
            conflict(&cart().to_string()).into(),
            "line 2, column 1: git has left a merge conflict",
        ),
    ];
    let mut game = Game::opening(&project_file("scenes/atom.scn.ron"));
    for (bytes, message) in files {
        for name in ["a.scn.ron", "a.glb", "a"] {
            game.resource_mut::<Notices>().0.clear();
            game.open(&game.write(name, &bytes));
            game.assert_notice(message);
        }
    }
    let huge = game.write("huge.blend", "BLENDER-v402");
    let file = fs::File::options().write(true).open(&huge).unwrap();
    file.set_len(257 << 20).unwrap();
    game.open(&huge);
    game.assert_notice("huge.blend: it is a Blender file");
    assert!(game.find("Core").is_some());
}

#[test]
fn a_program_can_tell_a_file_of_the_wrong_kind_from_a_damaged_one() {
    let mut game = Game::plain(|app| {
        app.add_plugins(VantageScenePlugin::default());
    });
    let mut error_of = |text: &str| {
        let path = game.write("a.scn.ron", text);
        SceneFile::open(&mut game, path).err().unwrap()
    };
    assert!(matches!(error_of(""), SceneError::WrongKind(_)));
    for damaged in [
        format!("x{SCENE}x"),
        format!("\x01 {SCENE}"),
        SCENE.replacen("entities", "entitys", 1),
    ] {
        assert!(
            matches!(error_of(&damaged), SceneError::Syntax { line: 1, .. }),
            "{damaged}"
        );
    }
    let cut = error_of(&cart().to_string()[..200]).to_string();
    assert_eq!(cut, "line 1, column 200: the model's JSON is cut short");
}

#[test]
fn a_dropped_file_is_taken_for_what_it_is() {
    let mut game = Game::standalone();
    let drop_file = |game: &mut Game, name: &str, bytes: Vec<u8>| {
        let (window, path_buf) = (game.window, game.write(name, bytes));
        game.send(FileDragAndDrop::DroppedFile { window, path_buf });
        game.frames(1);
        game.finish_opening();
    };
    drop_file(&mut game, "level.glb", SCENE.into());
    drop_file(&mut game, "doll.vrm", glb(&puppet()));
    assert!(game.find("Guest").is_some());
    assert_eq!(game.history(), ["Import doll.vrm"]);
    drop_file(&mut game, "picture.ron", png([0; 3]));
    game.assert_notice("Cannot open picture.ron: it is a PNG image");
    assert_eq!(game.resource::<OpenScene>().question, None);
}

#[test]
fn the_assets_panel_places_only_scenes_and_models() {
    let mut game = Game::standalone();
    game.write("assets/settings.ron", "(volume: 3)");
    game.write("assets/guest.ron", SCENE);
    game.write("assets/doll.vrm", glb(&puppet()));
    game.open(&write_model(game.folder.path(), "cart.gltf", &cart()));
    game.click_on("Assets");
    update_until(&mut game, |world| {
        find_widget(&world.resource::<Labels>().widgets(), "settings.ron").is_some()
    });
    for name in ["settings.ron", "guest.ron", "doll.vrm"] {
        // Long enough for two clicks not to be a double one.
        game.frames(40);
        game.click_on(name);
        game.finish_opening();
    }
    assert_eq!(game.history(), ["Import guest.ron", "Import doll.vrm"]);
    assert_eq!(game.notices(), "");
}

#[test]
fn a_scene_names_an_asset_that_is_empty_or_not_fetched() {
    let mut game = Game::standalone();
    let sprite = Sprite::type_path();
    let scene =
        format!(r#"(entities: {{1: (components: {{"{sprite}": (image: Path("a.png"))}})}})"#);
    for (text, warning) in [
        ("", "a.png: the file is empty."),
        (
            "version https://git-lfs.github.com/spec/v1\n",
            "a.png: the file is only a Git LFS pointer; run",
        ),
    ] {
        game.write("a.png", text);
        game.open(&game.write("level.scn.ron", &scene));
        assert!(game.warnings().contains(warning), "{}", game.warnings());
    }
}

#[test]
fn a_model_at_a_path_that_the_asset_server_forbids_does_not_hold_up_its_scene() {
    let mut game = Game::standalone();
    game.open(&game.write("level.scn.ron", scene_with_model("embedded://../a.glb")));
    game.assert_notice("the game may not load");
}
