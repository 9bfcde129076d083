//! Telling the game's code from its libraries' and the engine's.

use crate::support::Game;
use bevy_vantage::internals::engine::ownership::{Ownership, Party};

const LOCK_FILE: &str = r#"
version = 4

[[package]]
name = "bevy_vantage"
source = "git+https://example.org/vantage#1234"

[[package]]
name = "bevy_my-game"

[[package]]
name = "bevy_tnua"

[[package]]
name = "avian_test"

[[package]]
name = "avian3d"

[[package]]
name = "fancy-tiles"
source = "registry+https://example.org/index"

[[package]]
name = "image"
source = "registry+https://example.org/index"
"#;

#[test]
fn the_lock_file_tells_the_workspace_from_what_was_fetched() {
    let known = Ownership::from_lock_file(&LOCK_FILE.replace('\n', "\r\n"), "image").unwrap();
    for (path, party) in [
        ("bevy_my_game::Hero", Party::Game),
        ("bevy_tnua::Controller", Party::Game),
        ("avian_test::Hero", Party::Game),
        ("avian3d::SolverBody", Party::Library),
        ("image::Viewer", Party::Game),
        ("an_example::Hero", Party::Game),
        ("fancy_tiles::Chunk<bevy_my_game::Hero>", Party::Library),
        ("Pipe(fancy_tiles::draw, bevy_my_game::log)", Party::Library),
        (
            "bevy_pbr::MeshMaterial3d<bevy_my_game::Glow>",
            Party::Engine,
        ),
    ] {
        assert_eq!(known.of(path), party, "{path}");
    }
}

#[test]
fn without_a_lock_file_of_the_games_only_libraries_of_renown_are_known() {
    let of_another_project = LOCK_FILE.replace("bevy_vantage", "serde");
    for text in [&of_another_project, "<<<<<<< HEAD", ""] {
        assert!(Ownership::from_lock_file(text, "game").is_none());
    }
    let known = Ownership::default();
    assert_eq!(known.of("avian3d::SolverBody"), Party::Library);
    assert_eq!(known.of("leafwing_input_manager::InputMap"), Party::Library);
    assert_eq!(known.of("bevy_jam_entry::Hero"), Party::Game);
}

#[test]
fn a_running_game_finds_its_lock_file() {
    let game = Game::new();
    assert_eq!(
        game.resource::<Ownership>().of("proptest::Config"),
        Party::Library
    );
    assert_eq!(game.resource::<Ownership>().of(module_path!()), Party::Game);
}
