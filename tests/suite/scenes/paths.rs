//! Scenes hold paths with `/`, whichever system wrote them.

use crate::support::{
    Game,
    files::{png, update_until},
};
use bevy::prelude::*;
use bevy_vantage::internals::files::spelling::Rules;
use std::{
    fs,
    path::{Path, PathBuf},
};

fn write_scene(game: &Game, name: &str, image: &str) -> PathBuf {
    let sprite = format!(r#""bevy_sprite::sprite::Sprite": (image: Path({image:?}))"#);
    let hero = format!(r#"7: (components: {{"bevy_ecs::name::Name": "Hero", {sprite}}})"#);
    game.write(name, format!("(entities: {{{hero}}})"))
}

#[track_caller]
fn assert_refers_to(scene: &Path, reference: &str) {
    let text = fs::read_to_string(scene).unwrap();
    assert!(
        text.contains(&format!("Path({reference:?})")),
        "no {reference} in {text}"
    );
}

#[track_caller]
fn assert_shows(scene: &Path, color: [u8; 3]) {
    let mut game = Game::opening(scene);
    assert_eq!(game.warnings(), "");
    let image = game.named::<Sprite>("Hero").image;
    update_until(&mut game, |world| {
        world.resource::<Assets<Image>>().contains(&image)
    });
    let image = game.resource::<Assets<Image>>().get(&image).unwrap();
    assert_eq!(image.data.as_ref().unwrap()[..3], color);
}

#[test]
fn on_windows_a_file_is_named_from_the_scene_or_else_by_its_drive_or_share() {
    #[rustfmt::skip]
    let cases = [
        (r"C:\game", r"C:\game\art\a.png", "./art/a.png"),
        (r"C:\game\levels", r"c:\game\art\a.png", "../art/a.png"),
        (r"C:\", r"C:\art\a.png", "./art/a.png"),
        (r"C:\game", r"C:\a.png", "../a.png"),
        (r"C:\game", r"\\?\C:\game\art\a.png", "./art/a.png"),
        (r"\\?\C:\game", r"C:\game/art\a.png", "./art/a.png"),
        (r"C:\game", r"D:\game\héro #1.png", "D:/game/héro #1.png"),
        (r"C:\game", r"\\?\D:\art\a.png", "D:/art/a.png"),
        (r"C:\game", r"\\nas\art\a.png", "//nas/art/a.png"),
        (r"C:\game", r"\\?\UNC\nas\art\a.png", "//nas/art/a.png"),
        (r"\\nas\art", r"\\?\UNC\NAS\art\old\a.png", "./old/a.png"),
        (r"\\nas\art\levels", r"\\nas\art\a.png", "../a.png"),
        (r"\\nas\levels\one", r"\\nas\art\a.png", "//nas/art/a.png"),
        (r"\\nas\levels", r"C:\art\a.png", "C:/art/a.png"),
    ];
    for (folder, file, saved) in cases {
        assert_eq!(Rules::Windows.route(folder, file), saved, "from {folder}");
    }
}

#[test]
fn a_path_with_backslashes_finds_its_file_and_is_saved_with_slashes() {
    for (written, file, saved) in [
        (r"art\a.png", "assets/art/a.png", "art/a.png"),
        (r"art\a #1.png", "assets/art/a #1.png", "art/a #1.png"),
        (
            r".\art\a.png",
            "assets/levels/art/a.png",
            "levels/art/a.png",
        ),
        (r"..\..\art\a.png", "art/a.png", "../../art/a.png"),
    ] {
        let mut game = Game::standalone();
        // Where `.\art` would lead from the asset folder.
        game.write("assets/art/a.png", png([0, 0, 0]));
        game.write(file, png([1, 2, 3]));
        game.open(&write_scene(&game, "assets/levels/one.scn.ron", written));
        let scene = game.save("assets/levels/two.scn.ron");
        assert_refers_to(&scene, saved);
        assert_shows(&scene, [1, 2, 3]);
    }
}

// Windows would look for the share on the network.
#[cfg(unix)]
#[test]
fn a_missing_file_of_another_system_is_named_and_saved_with_slashes() {
    for (written, saved) in [
        (r"Q:\art\gone.png", "Q:/art/gone.png"),
        (r"\\?\Q:\art\gone.png", "Q:/art/gone.png"),
        ("Q:/art/gone.png#Part", "Q:/art/gone.png#Part"),
        (r"\\nas\art\gone.png", "//nas/art/gone.png"),
        ("//nas/art/gone.png", "//nas/art/gone.png"),
        ("/nowhere/art/gone.png", "/nowhere/art/gone.png"),
        (r".\art\gone.png", "../../levels/art/gone.png"),
        (r"..\art\gone.png", "../../art/gone.png"),
    ] {
        let mut game = Game::standalone();
        game.open(&write_scene(&game, "levels/one.scn.ron", written));
        let warnings = game.warnings();
        assert!(
            warnings.contains("art/gone.png is missing"),
            "{written}: {warnings}"
        );
        assert_refers_to(&game.save("some/other/two.scn.ron"), saved);
    }
}

#[test]
fn text_that_is_kept_keeps_its_absolute_paths_as_they_are() {
    let value = r#"(map: Path("Q:\\art\\gone.png"), route: Path("/north/gate"))"#;
    let mut game =
        Game::opening_entities(&format!(r#"7: (components: {{"game::Unknown": {value}}})"#));
    let text = fs::read_to_string(game.save("other/two.scn.ron")).unwrap();
    assert!(text.contains(value), "{text}");
}

#[cfg(unix)]
#[test]
fn a_backslash_in_a_files_own_name_stays() {
    for (written, saved) in [
        (r"art\a.png", r"art\a.png"),
        (r"./art\a.png", r"./art\a.png"),
        (r"Q:\a.png", r"Q:\a.png"),
    ] {
        let mut game = Game::standalone();
        game.write(written, png([1, 2, 3]));
        game.write("art/a.png", png([0, 0, 0]));
        game.open(&write_scene(&game, "one.scn.ron", written));
        let scene = game.save("two.scn.ron");
        assert_refers_to(&scene, saved);
        assert_shows(&scene, [1, 2, 3]);
    }

    // With its file missing there is no telling which was meant.
    let mut game = Game::standalone();
    game.open(&write_scene(&game, "one.scn.ron", r"art\gone.png"));
    assert_refers_to(&game.save("two.scn.ron"), r"art\gone.png");
}
