//! The File menu, and the guards on unsaved edits.

use crate::support::{
    Game,
    files::{cart, project_file, update_until, write_model},
};
use KeyCode::*;
use bevy::{prelude::*, window::WindowCloseRequested};
use bevy_vantage::internals::files::current::{self, Intent, OpenScene};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// A saved scene with a cube, and an unsaved sphere.
fn with_unsaved_edit() -> (Game, PathBuf) {
    let mut game = Game::standalone();
    game.command("add.cube");
    let path = game.save("level.scn.ron");
    game.command("add.sphere");
    (game, path)
}

fn title(game: &Game) -> &str {
    &game.get::<Window>(game.window).title
}

#[test]
fn the_title_marks_unsaved_edits_and_undo_clears_the_mark() {
    let (mut game, path) = with_unsaved_edit();
    assert_eq!(title(&game), "level.scn.ron * - Vantage");
    game.undo();
    assert_eq!(title(&game), "level.scn.ron - Vantage");
    game.command("add.cone");
    game.press(&[ControlLeft, KeyS]);
    assert_eq!(title(&game), "level.scn.ron - Vantage");
    assert!(fs::read_to_string(path).unwrap().contains("\"Cone\""));
}

#[test]
fn save_as_asks_for_a_name_and_open_recent_finds_it() {
    let (mut game, path) = with_unsaved_edit();
    game.press(&[ControlLeft, ShiftLeft, KeyS]);
    game.frames(5);
    game.press(&[ControlLeft, KeyA]);
    game.type_text("second");
    game.press(&[Enter]);
    assert!(
        path.with_file_name("second.scn.ron").exists() && !game.is_unsaved(),
        "{}",
        game.notices()
    );
    game.command("file.recent.1");
    game.finish_opening();
    assert_eq!(
        (game.find("Sphere"), title(&game)),
        (None, "level.scn.ron - Vantage")
    );
}

#[test]
fn opening_or_closing_over_unsaved_edits_asks_first() {
    let (mut game, path) = with_unsaved_edit();
    current::request(
        game.world_mut(),
        Intent::Open(project_file("scenes/atom.scn.ron")),
    );
    game.frames(3);
    game.click_on("Cancel");
    assert!(game.is_unsaved() && game.find("Sphere").is_some());

    game.command("view.player");
    let window = game.window;
    game.send(WindowCloseRequested { window });
    game.frames(5);
    assert!(game.world().get_entity(window).is_ok());
    game.click_on("Save");
    assert!(game.world().get_entity(window).is_err());
    assert!(fs::read_to_string(path).unwrap().contains("\"Sphere\""));

    let (mut game, _) = with_unsaved_edit();
    game.press(&[ControlLeft, KeyN]);
    game.click_on("Don't save");
    assert_eq!((game.count::<Mesh3d>(), game.history().len()), (0, 0));
}

#[test]
fn in_a_game_opening_adds_to_the_world_and_saving_keeps_to_the_file() {
    let (editor, path) = with_unsaved_edit();
    let mut game = Game::new();
    game.cube("Player", Vec3::ZERO);
    game.open(&path);
    game.command("add.torus");
    assert_eq!(game.count::<Mesh3d>(), 3);
    let text = game.saved_text();
    assert!(
        text.contains("\"Cube\"") && text.contains("\"Torus\"") && !text.contains("\"Player\"")
    );
    game.command("file.new");
    assert_eq!(game.count::<Mesh3d>(), 3);
    drop(editor);
}

#[test]
fn a_file_changed_on_disk_reloads_or_asks() {
    let (mut game, path) = with_unsaved_edit();
    let rename = |from: &str, to: &str| {
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(from, to)).unwrap()
    };
    rename("\"Cube\"", "\"Crate\"");
    game.frames(70);
    game.click_on("Keep mine");
    game.frames(70);
    assert!(game.find("Sphere").is_some() && !game.shows("Reload"));
    rename("\"Crate\"", "\"Barrel\"");
    game.frames(70);
    game.click_on("Reload");
    game.finish_opening();
    assert!(game.find("Sphere").is_none() && game.find("Barrel").is_some());
    rename("\"Barrel\"", "\"Box\"");
    game.frames(70);
    game.finish_opening();
    assert_eq!(
        (game.find("Box").is_some(), game.count::<Mesh3d>()),
        (true, 1)
    );
}

#[test]
fn models_are_placed_by_dropping_them_or_from_the_assets_panel() {
    let (mut game, _) = with_unsaved_edit();
    let (window, path_buf) = (
        game.window,
        write_model(game.folder.path(), "cart.gltf", &cart()),
    );
    game.send(FileDragAndDrop::DroppedFile { window, path_buf });
    game.frames(1);
    game.finish_opening();
    game.click_on("Assets");
    update_until(&mut game, |world| {
        crate::support::find_widget(
            &world.resource::<crate::labels::Labels>().widgets(),
            "cart.gltf",
        )
        .is_some()
    });
    game.click_on("cart.gltf");
    game.finish_opening();
    assert_eq!(
        game.history()[2..],
        ["Import cart.gltf", "Import cart.gltf"]
    );
    assert_eq!(game.count::<Mesh3d>(), 8);
}

#[test]
fn a_long_load_shows_progress_over_several_frames() {
    let mut game = Game::standalone();
    // Names alone could all be spawned within the frames that it takes to look.
    let ballast = r#"
        "bevy_transform::components::transform::Transform": (translation: (x: 1.0, y: 2.0, z: 3.0)),
        "bevy_camera::visibility::Visibility": Hidden"#;
    let entities: String = (2..40_000)
        .map(|id| format!(r#"{id}: (components: {{"bevy_ecs::name::Name": "N{id}", {ballast}}}),"#))
        .collect();
    let path = game.write("big.scn.ron", format!("(entities: {{{entities}}})"));
    current::request(game.world_mut(), Intent::Open(path));
    update_until(&mut game, |world| {
        world
            .resource::<OpenScene>()
            .loading()
            .unwrap()
            .share_done()
            .is_some()
    });
    assert!(game.shows("Opening big.scn.ron") && game.count::<Name>() < 39_000);
    game.finish_opening();
    assert!(game.find("N39999").is_some());
}

#[cfg(unix)]
#[test]
fn saving_keeps_permissions_and_symlinks_and_a_failure_keeps_the_old_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (mut game, path) = with_unsaved_edit();
    let (link, before) = (
        path.with_file_name("link.scn.ron"),
        fs::read(&path).unwrap(),
    );
    symlink("level.scn.ron", &link).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
    for target in [link.clone(), path.join("not a folder.scn.ron")] {
        assert!(!current::save(game.world_mut(), &target));
    }
    game.assert_notice("read-only");
    assert!(game.is_unsaved() && fs::read(&path).unwrap() == before);

    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    game.save("link.scn.ron");
    assert!(link.is_symlink() && fs::read(&path).unwrap() != before);
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn unsaved_edits_are_backed_up_and_offered_once_their_editor_is_gone() {
    let (mut game, path) = with_unsaved_edit();
    let restart = || {
        Game::custom(|app, editor| {
            app.add_plugins(
                editor
                    .owns_world(true)
                    .preferences_folder(path.parent().unwrap()),
            );
        })
    };
    game.frames(3 * 64);
    game.command("add.cone");
    assert!(
        !restart().shows("Recover"),
        "the first editor is still running"
    );
    game.insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(
        std::time::Duration::from_secs(1),
    ));
    game.frames(31);
    let Game {
        app, folder: _kept, ..
    } = game;
    drop(app);

    let mut next = restart();
    next.click_on("Recover");
    next.finish_opening();
    assert_eq!(
        (next.count::<Mesh3d>(), title(&next)),
        (3, "level.scn.ron * - Vantage")
    );
    next.press(&[ControlLeft, KeyS]);
    drop(next);
    assert!(!restart().shows("Recover"));
}

#[test]
fn the_palette_stays_shut_until_a_question_is_answered() {
    let (mut game, _) = with_unsaved_edit();
    game.press(&[ControlLeft, KeyN]);
    game.press(&[ControlLeft, KeyP]);
    assert!(!game.shows("Command or entity"));
    game.click_on("Cancel");
    game.press(&[ControlLeft, KeyP]);
    assert!(game.shows("Command or entity"));
}

#[test]
fn an_import_brings_entities_and_leaves_the_resources_alone() {
    let mut game = Game::standalone();
    let before = game.resource::<ClearColor>().0;
    let path = game.write(
        "red.scn.ron",
        r#"(
            resources: {"bevy_camera::clear_color::ClearColor": (Srgba((red: 1.0, green: 0.0, blue: 0.0, alpha: 1.0)))},
            entities: {1: (components: {"bevy_ecs::name::Name": "Guest"})},
        )"#,
    );
    game.import(&path);
    assert!(game.find("Guest").is_some());
    assert_eq!(game.resource::<ClearColor>().0, before);

    game.undo();
    assert!(game.find("Guest").is_none());

    game.open(&path);
    assert_eq!(game.resource::<ClearColor>().0, Color::srgb(1.0, 0.0, 0.0));
}

#[test]
fn saving_the_selection_does_not_make_it_part_of_the_open_scene() {
    let mut game = Game::new();
    let player = game.cube("Player", Vec3::ZERO);
    game.open(&project_file("tests/files/format-1/scene.scn.ron"));
    game.select([player]);
    let apart = game.folder.path().join("player.scn.ron");
    current::save_selection(game.world_mut(), &apart);
    assert!(fs::read_to_string(apart).unwrap().contains("\"Player\""));
    assert!(!game.saved_text().contains("\"Player\""));
}

#[test]
fn a_file_that_holds_the_games_own_world_is_not_loaded_over_it() {
    let mut game = Game::new();
    game.cube("Player", Vec3::ZERO);
    let text = game.saved_text();
    game.write("saved.scn.ron", format!("{text}\n// changed"));
    game.frames(200);
    game.assert_notice("it is not reloaded");
    assert!(!game.shows("Reload"));
    assert_eq!(game.count::<Mesh3d>(), 1);
}

/// Renames the cube on disk in a way that neither the file's length nor its time gives away.
fn change_unnoticeably(path: &Path) -> String {
    let modified = path.metadata().unwrap().modified().unwrap();
    let text = fs::read_to_string(path)
        .unwrap()
        .replace("\"Cube\"", "\"Cusp\"");
    fs::write(path, &text).unwrap();
    let file = fs::File::options().write(true).open(path).unwrap();
    file.set_modified(modified).unwrap();
    text
}

#[test]
fn saving_over_a_change_on_disk_asks_first() {
    let (mut game, path) = with_unsaved_edit();
    let theirs = change_unnoticeably(&path);
    game.press(&[ControlLeft, KeyS]);
    assert!(game.shows("level.scn.ron has changed on disk"));
    game.press(&[Escape]);
    assert!(game.is_unsaved() && !game.shows("Replace"));
    let sphere = game.find("Sphere").unwrap();
    game.select([sphere]);
    current::save_selection(game.world_mut(), &path);
    game.frames(3);
    game.click_on("Cancel");
    assert_eq!(fs::read_to_string(&path).unwrap(), theirs);

    // The answer holds for the file that was asked about, and for no later one.
    game.press(&[ControlLeft, KeyS]);
    fs::write(&path, format!("{theirs}// later")).unwrap();
    game.click_on("Replace");
    assert!(fs::read_to_string(&path).unwrap().ends_with("// later"));
    game.click_on("Replace");
    assert!(!game.is_unsaved() && fs::read_to_string(&path).unwrap().contains("\"Sphere\""));

    change_unnoticeably(&path);
    game.press(&[ControlLeft, KeyS]);
    game.click_on("Reload");
    game.finish_opening();
    assert!(game.find("Cusp").is_some());
    assert!(current::save(game.world_mut(), &path));
}

#[test]
fn saving_before_quitting_asks_about_a_change_on_disk_and_then_quits() {
    let (mut game, path) = with_unsaved_edit();
    let (theirs, window) = (change_unnoticeably(&path), game.window);
    game.send(WindowCloseRequested { window });
    game.frames(5);
    game.click_on("Save");
    assert!(game.world().get_entity(window).is_ok());
    game.click_on("Save as…");
    game.frames(5);
    game.press(&[ControlLeft, KeyA]);
    game.type_text("mine");
    game.press(&[Enter]);
    assert!(game.world().get_entity(window).is_err());
    assert!(path.with_file_name("mine.scn.ron").exists());
    assert_eq!(fs::read_to_string(&path).unwrap(), theirs);
}

#[test]
fn keep_mine_allows_the_next_save_and_escape_does_not() {
    for keeps_mine in [true, false] {
        let (mut game, path) = with_unsaved_edit();
        fs::write(&path, "(entities: {})").unwrap();
        game.frames(70);
        match keeps_mine {
            true => game.click_on("Keep mine"),
            false => game.press(&[Escape]),
        }
        game.press(&[ControlLeft, KeyS]);
        assert_eq!(
            (game.is_unsaved(), game.shows("Replace")),
            (!keeps_mine, !keeps_mine)
        );
    }
}

#[test]
fn a_file_written_again_with_the_same_content_raises_no_question() {
    let (mut game, path) = with_unsaved_edit();
    let file = fs::File::options().write(true).open(&path).unwrap();
    file.set_modified(std::time::SystemTime::UNIX_EPOCH)
        .unwrap();
    game.frames(70);
    assert!(!game.shows("Reload"));
    game.press(&[ControlLeft, KeyS]);
    assert!(!game.is_unsaved());
}

#[test]
fn a_changed_file_of_the_games_whole_world_is_not_replaced_unasked() {
    let mut game = Game::new();
    game.cube("Cube", Vec3::ZERO);
    let path = game.save("world.scn.ron");
    fs::write(&path, "// theirs").unwrap();
    game.frames(200);
    game.press(&[ControlLeft, KeyS]);
    assert!(!game.shows("Reload") && fs::read_to_string(&path).unwrap() == "// theirs");
    game.click_on("Replace");
    assert!(fs::read_to_string(&path).unwrap().contains("\"Cube\""));
}

#[test]
fn recovered_edits_do_not_replace_a_file_that_has_changed_since_the_crash() {
    let (mut game, path) = with_unsaved_edit();
    game.frames(3 * 64);
    let Game { app, folder, .. } = game;
    drop(app);
    let theirs = change_unnoticeably(&path);
    let mut next = Game::custom(|app, editor| {
        app.add_plugins(editor.owns_world(true).preferences_folder(folder.path()));
    });
    next.click_on("Recover");
    next.finish_opening();
    next.press(&[ControlLeft, KeyS]);
    assert!(next.shows("Replace") && fs::read_to_string(&path).unwrap() == theirs);
}

#[test]
fn a_recovery_note_with_a_fingerprint_names_its_scene() {
    let folder = tempfile::tempdir().unwrap();
    let program = std::env::current_exe().unwrap();
    let recovery = folder
        .path()
        .join("recovery")
        .join(program.file_stem().unwrap());
    fs::create_dir_all(&recovery).unwrap();
    fs::write(recovery.join("1-1.scn.ron"), "(entities: {})").unwrap();
    fs::copy(
        project_file("tests/files/recovery-note-2.lock"),
        recovery.join("1-1.scn.lock"),
    )
    .unwrap();
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.owns_world(true).preferences_folder(folder.path()));
    });
    game.click_on("Recover");
    game.finish_opening();
    assert_eq!(title(&game), "scene.scn.ron * - Vantage");
}
