//! What is saved comes back.

use crate::support::{
    Game,
    files::{png, project_file, update_until},
};
use bevy::{asset::RenderAssetUsages, prelude::*};
use bevy_vantage::{
    internals::{files::current, index::tree},
    prelude::*,
};
use std::fs;

#[derive(Component)]
struct Secret;

#[derive(Resource, Reflect, Default)]
#[reflect(Resource)]
struct Difficulty(u8);

#[test]
fn assets_made_in_code_are_embedded_once_and_come_back_the_same() {
    let mut game = Game::standalone();
    let picture = Image::from_dynamic(
        image::load_from_memory(&png([1, 2, 3])).unwrap(),
        true,
        default(),
    );
    let texture = game.resource_mut::<Assets<Image>>().add(picture.clone());
    let material = StandardMaterial {
        base_color_texture: Some(texture),
        cull_mode: None,
        metallic: 0.25,
        ..default()
    };
    let parts = (
        Mesh3d(game.resource_mut::<Assets<Mesh>>().add(Torus::default())),
        MeshMaterial3d(
            game.resource_mut::<Assets<StandardMaterial>>()
                .add(material),
        ),
    );
    game.spawn("First", parts.clone());
    game.spawn("Second", parts);
    let text = game.saved_text();
    assert_eq!(
        (
            text.matches("topology:").count(),
            text.matches("metallic:").count(),
            game.warnings()
        ),
        (1, 1, String::new())
    );
    assert!(!text.contains("GlobalTransform") && !text.contains("Aabb"));

    let mut next = Game::opening(&game.save("a.scn.ron"));
    let (mesh, material) = (
        next.named::<Mesh3d>("First"),
        next.named::<MeshMaterial3d<StandardMaterial>>("Second"),
    );
    assert_eq!(mesh, next.named("Second"));
    assert!(*next.resource::<Assets<Mesh>>().get(&mesh).unwrap() == Mesh::from(Torus::default()));
    let material = next
        .resource::<Assets<StandardMaterial>>()
        .get(&material)
        .unwrap();
    assert_eq!((material.cull_mode, material.metallic), (None, 0.25));
    assert_eq!(
        next.resource::<Assets<Image>>()
            .get(material.base_color_texture.as_ref().unwrap())
            .unwrap()
            .data,
        picture.data
    );
    assert_eq!(next.saved_text(), text);
}

#[test]
fn everything_in_the_add_menu_is_saved_without_loss() {
    let mut game = Game::standalone();
    crate::editing::ADD_COMMANDS
        .into_iter()
        .for_each(|command| game.command(command));
    let camera = game.find("Camera").unwrap();
    game.get_mut::<Camera>(camera).viewport = Some(default());
    game.insert(camera, bevy::camera::Exposure::SUNLIGHT);
    let text = game.saved_text();
    assert_eq!(game.warnings(), "");
    assert!(text.contains("Exposure\": 15.0"));
    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(next.warnings(), "");
    assert_eq!(next.saved_text(), text);
}

#[test]
fn one_tweak_is_a_one_line_diff() {
    let mut game = Game::opening(&project_file("scenes/atom.scn.ron"));
    let core = game.find("Core").unwrap();
    let material = game.get::<MeshMaterial3d<StandardMaterial>>(core).id();
    let mut before = game.saved_text();
    let tweaks: [&dyn Fn(&mut Game); 2] = [
        &|game| game.edit(Edit::new("Move").set_field::<Transform>(core, "translation.y", 1.5_f32)),
        &|game| {
            game.resource_mut::<Assets<StandardMaterial>>()
                .get_mut(material)
                .unwrap()
                .metallic = 0.5
        },
    ];
    for tweak in tweaks {
        tweak(&mut game);
        let after = game.saved_text();
        assert_eq!(before.lines().count(), after.lines().count());
        assert_eq!(
            before
                .lines()
                .zip(after.lines())
                .filter(|(a, b)| a != b)
                .count(),
            1
        );
        before = after;
    }
}

#[test]
fn the_projects_scenes_open_whole_and_save_to_the_same_bytes() {
    for name in ["scenes/atom.scn.ron", "scenes/showcase.scn.ron"] {
        let mut game = Game::opening(&project_file(name));
        assert_eq!(game.notices(), "");
        assert!(
            game.saved_text() == fs::read_to_string(project_file(name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn a_scene_of_the_first_format_opens_whole() {
    let mut game = Game::opening(&project_file("tests/files/format-1/scene.scn.ron"));
    assert_holds_the_first_scene(&mut game);
}

#[test]
fn a_scene_of_the_second_format_opens_whole() {
    use super::linked_types::Likes;
    let path = project_file("tests/files/format-2/scene.scn.ron");
    let mut game = Game::opening(&path);
    assert_eq!(
        game.warnings().lines().collect::<Vec<_>>(),
        ["other_game::Loot is not a type that this program knows, so its value is kept as text."]
    );
    assert_eq!(game.named::<Likes>("Sign").0, game.find("Body").unwrap());
    assert_eq!(game.named::<Transform>("Body").translation, Vec3::Y * 3.0);
    assert_eq!(game.named::<Transform>("Post").translation, Vec3::X * 2.0);
    let image = game.named::<Sprite>("Sign").image;
    update_until(&mut game, |world| {
        world.resource::<Assets<Image>>().contains(&image)
    });
    let image = game.resource::<Assets<Image>>().get(&image).unwrap();
    assert!(!image.texture_descriptor.format.is_srgb());
    assert!(game.saved_text().contains("// It points the way."));
}

/// The editor was killed in `/tmp/example/game/scene.scn.ron`, after the light had been renamed.
#[test]
fn a_recovery_file_of_the_first_format_is_offered_and_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let program = std::env::current_exe().unwrap();
    let preferences = folder.path().join("vantage");
    let recovery = preferences
        .join("recovery")
        .join(program.file_stem().unwrap());
    for (from, to) in [
        ("format-1", folder.path().join("game")),
        ("recovery-1", recovery),
    ] {
        fs::create_dir_all(&to).unwrap();
        for file in fs::read_dir(project_file("tests/files").join(from))
            .unwrap()
            .flatten()
        {
            fs::copy(file.path(), to.join(file.file_name())).unwrap();
        }
    }
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.owns_world(true).preferences_folder(preferences));
    });
    game.click_on("Recover");
    game.finish_opening();
    assert_eq!(
        game.get::<Window>(game.window).title,
        "scene.scn.ron * - Vantage"
    );
    assert!(game.find("Unsaved lamp").is_some() && game.find("Light").is_none());
    assert_holds_the_first_scene(&mut game);
}

fn assert_holds_the_first_scene(game: &mut Game) {
    assert_eq!(
        game.warnings().lines().collect::<Vec<_>>(),
        ["other_game::Loot is not a type that this program knows, so its value is kept as text."]
    );
    assert_eq!(game.named::<crate::atom::Orbit>("Electron").radius, 2.0);
    assert_eq!(
        game.named::<Transform>("Body").translation,
        Vec3::Y * 3.0,
        "an edit inside the model"
    );
    assert_eq!(
        game.named::<ChildOf>("Flag").parent(),
        game.find("Body").unwrap()
    );
    assert_eq!(game.resource::<ClearColor>().0, Color::BLACK);
    let material = game.named::<MeshMaterial3d<StandardMaterial>>("Flag");
    let texture = game
        .resource::<Assets<StandardMaterial>>()
        .get(&material)
        .unwrap()
        .base_color_texture
        .clone()
        .unwrap();
    assert_eq!(
        game.resource::<Assets<Image>>()
            .get(&texture)
            .unwrap()
            .size(),
        UVec2::splat(2)
    );
    assert_eq!(game.count::<Mesh3d>(), 5);
}

#[test]
fn an_image_from_a_file_is_referred_to_and_found_again() {
    let mut game = Game::standalone();
    game.write("assets/art/héro #1.PNG", png([9, 9, 9]));
    let entity = r#"7: (components: {"bevy_ecs::name::Name": "Hero", "bevy_sprite::sprite::Sprite": (image: Path("art/héro #1.PNG"))})"#;
    game.open(&game.write(
        "assets/levels/one.scn.ron",
        format!("(entities: {{{entity}}})"),
    ));
    for (name, reference) in [
        ("assets/two.scn.ron", "art/héro #1.PNG"),
        ("other/two.scn.ron", "../assets/art/héro #1.PNG"),
    ] {
        let path = game.save(name);
        assert!(
            fs::read_to_string(&path)
                .unwrap()
                .contains(&format!("Path(\"{reference}\")")),
            "{name}"
        );
        let mut next = Game::opening(&path);
        let image = next.named::<Sprite>("Hero").image;
        update_until(&mut next, |world| {
            world.resource::<Assets<Image>>().contains(&image)
        });
    }
}

#[test]
fn a_missing_asset_is_a_warning_and_its_reference_is_kept() {
    let mut game = Game::opening_entities(
        r#"7: (components: {"bevy_sprite::sprite::Sprite": (image: Path("art/gone.png"))}),
           8: (components: {"bevy_world_serialization::components::WorldAssetRoot": (Path("./gone.glb#Scene0"))})"#,
    );
    assert!(
        game.warnings().contains("art/gone.png is missing")
            && game.warnings().contains("./gone.glb is missing"),
        "{}",
        game.warnings()
    );
    let text = game.saved_text();
    assert!(
        text.contains(r#"Path("art/gone.png")"#) && text.contains(r#"Path("./gone.glb#Scene0")"#)
    );
}

#[test]
fn the_loss_of_a_marker_does_not_read_as_that_of_the_entity_called_after_it() {
    let mut game = Game::standalone();
    let cube = game.cube("Secret", Vec3::X);
    game.insert(cube, Secret);
    game.save("a.scn.ron");
    let warnings = game.warnings();
    assert!(
        warnings.contains("Secret, its component Secret: left out all of it"),
        "{warnings}"
    );
}

#[test]
fn what_cannot_be_saved_is_listed_and_the_rest_is_kept() {
    let mut game = Game::standalone();
    let cube = game.cube("Cube", Vec3::X);
    let mut mesh = Mesh::from(Cuboid::default());
    mesh.asset_usage = RenderAssetUsages::RENDER_WORLD;
    mesh.take_gpu_data().unwrap();
    let mesh = game.resource_mut::<Assets<Mesh>>().add(mesh);
    game.insert(cube, (Secret, Mesh3d(mesh)));
    let path = game.save("a.scn.ron");
    assert!(
        game.warnings().contains("Cube, Secret: left out all of it"),
        "{}",
        game.warnings()
    );
    assert!(game.warnings().contains(
        "Cube, Mesh3d: left out its Mesh, since its vertices are on the graphics device only"
    ));
    assert_eq!(
        Game::opening(&path).named::<Transform>("Cube").translation,
        Vec3::X
    );
}

#[test]
fn a_family_keeps_its_order_and_places_without_links_to_what_was_left_out() {
    let mut game = Game::standalone();
    let parent = game.cube("Parent", vec3(5.0, 0.0, 0.0));
    let [b, deleted, a] = ["B", "Deleted", "A"].map(|name| game.cube(name, Vec3::Y));
    game.world_mut()
        .entity_mut(parent)
        .add_children(&[a, deleted, b])
        .with_child(Observer::new(|_: On<Add, Secret>| {}));
    game.edit(Edit::new("Delete").delete(deleted));

    let mut next = Game::opening(&game.save("a.scn.ron"));
    let [parent, first, second] = ["Parent", "A", "B"].map(|name| next.find(name).unwrap());
    assert_eq!(
        (tree::children(next.world(), parent), next.warnings()),
        (&[first, second][..], String::new())
    );
    assert_eq!(next.position(second), vec3(5.0, 1.0, 0.0));
    next.insert(parent, Transform::from_xyz(0.0, 0.0, 2.0));
    assert_eq!(next.position(first), vec3(0.0, 1.0, 2.0));

    game.select([a]);
    let path = game.folder.path().join("part.scn.ron");
    current::save_selection(game.world_mut(), &path);
    next.open(&path);
    assert_eq!((next.count::<Mesh3d>(), next.count::<ChildOf>()), (1, 0));
    assert_eq!(
        next.named::<Transform>("A").translation,
        vec3(5.0, 1.0, 0.0)
    );
}

#[test]
fn edited_resources_are_saved_and_go_with_their_scene() {
    let mut game = Game::standalone();
    game.init_resource::<Difficulty>();
    game.edit(
        Edit::new("Tune")
            .set_resource_field::<ClearColor>("0", Color::WHITE)
            .set_resource_field::<Difficulty>("0", 3_u8),
    );
    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(
        (
            next.resource::<ClearColor>().0,
            next.resource::<Difficulty>().0
        ),
        (Color::WHITE, 3)
    );
    next.command("file.new");
    assert_eq!(next.resource::<ClearColor>().0, ClearColor::default().0);
}

#[test]
fn unknown_components_are_shown_edited_as_text_and_written_back_unchanged() {
    let odd = "Chest( gold : 0x10, /* keep */ note: r#\"a \"b\"\"#, key: 8 )";
    let mut game = Game::opening_entities(&format!(
        r#"7: (components: {{"bevy_ecs::name::Name": "Box", "gone::Loot<u8>": {odd}}}), 8: (components: {{}})"#
    ));
    assert!(game.warnings().contains("gone::Loot<u8> is not a type"));
    let text = game.saved_text();
    assert!(
        text.contains(&format!("\"gone::Loot<u8>\": {odd},")) && text.contains("\n    8: ("),
        "{text}"
    );

    game.click_on("Box");
    game.click_on("Loot<u8> text");
    game.press(&[KeyCode::ControlLeft, KeyCode::KeyA]);
    game.type_text("Bag(1");
    assert_eq!(
        game.saved_text(),
        text,
        "unfinished text never reaches a file"
    );
    game.type_text(")");
    assert!(game.saved_text().contains("\"gone::Loot<u8>\": Bag(1),"));
}

#[test]
fn encodings_line_ends_comments_and_odd_names_make_no_difference() {
    let text = fs::read_to_string(project_file("scenes/atom.scn.ron"))
        .unwrap()
        .replace("\"Core\"", "\"Ядро 核\"");
    let commented = text.replace(
        "entities: {",
        "entities /* a /* nested */ b */ : { // \"c\n",
    );
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let mut game = Game::standalone();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        commented.into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
    ] {
        game.command("file.new");
        game.open(&game.write("мой уровень/My Scene.SCN.RON", bytes));
        let saved = game.saved_text();
        let saved = saved.replace("    /* a /* nested */ b */\n    // \"c\n", "");
        assert!(saved == text, "{}", game.notices());
    }
}

#[test]
fn a_transform_is_written_as_bevy_writes_it_and_read_back_exactly() {
    let mut game = Game::standalone();
    let odd = Transform {
        translation: vec3(1e-7, -0.0, 1e20),
        rotation: Quat::from_rotation_y(0.3),
        scale: vec3(f32::MIN_POSITIVE, 0.1, 16_777_216.0),
    };
    game.spawn("Odd", odd);
    let packed: String = game.saved_text().split_whitespace().collect();
    assert!(
        packed
            .replace(",)", ")")
            .contains(&ron::to_string(&odd).unwrap()),
        "{packed}"
    );
    let path = game.save("odd.scn.ron");
    assert_eq!(Game::opening(&path).named::<Transform>("Odd"), odd);
}

#[test]
fn what_a_scene_spawns_is_not_marked_as_edited() {
    use bevy_vantage::internals::edit::changes::{is_editors, last_writer};

    let mut game = Game::standalone();
    game.spawn("Rock", Transform::from_xyz(1.0, 2.0, 3.0));
    let path = game.save("rock.scn.ron");
    let mut game = Game::opening(&path);
    let rock = game.find("Rock").unwrap();
    let world = game.world_mut();
    for id in [
        world.component_id::<Name>(),
        world.component_id::<Transform>(),
    ] {
        let writer = last_writer(world, rock, id.unwrap()).unwrap();
        assert!(!is_editors(writer), "{writer}");
    }
}

#[test]
fn a_font_and_an_image_from_files_are_loaded_again() {
    let mut game = Game::standalone();
    game.write("mono.ttf", bevy::text::DEFAULT_FONT_DATA);
    let sign = r#"(entities: {1: (components: {"bevy_ecs::name::Name": "Sign", "bevy_text::text::TextFont": (font: Handle(Path("./mono.ttf")))})})"#;
    game.open(&game.write("sign.scn.ron", sign));
    let image = game.resource::<AssetServer>().load("hero.png");
    game.spawn("Hero", Sprite::from_image(image));

    let mut next = Game::opening(&game.save("again.scn.ron"));
    let FontSource::Handle(font) = next.named::<TextFont>("Sign").font else {
        panic!("not a file")
    };
    let image = next.named::<Sprite>("Hero").image;
    for (handle, file) in [(font.untyped(), "mono.ttf"), (image.untyped(), "hero.png")] {
        assert!(
            handle.path().unwrap().path().ends_with(file),
            "{}",
            next.warnings()
        );
        update_until(&mut next, |world| {
            world.resource::<AssetServer>().is_loaded(&handle)
        });
    }
}
