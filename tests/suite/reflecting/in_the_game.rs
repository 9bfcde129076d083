//! From the inspector's note to the written source.

use crate::support::{
    Game,
    crates::{BEVY, SmallGame, assert_has, manifest},
    panels::{Panels, Using, panels},
};
use bevy::prelude::*;
use bevy_vantage::internals::{
    source::reflect::job::GameSource, ui::shell::reflecting::Reflecting,
};
use std::time::{Duration, Instant};

#[derive(Component)]
struct Jumper(#[expect(dead_code)] f32);

/// It gives `Jumper` the path that it has here.
const SOURCE: &str = "#![allow(dead_code)]
mod reflecting { pub mod in_the_game {
    use bevy::prelude::*;
    #[derive(Component)]
    struct Jumper(Spring);
    struct Spring(f32);
    #[derive(Resource)]
    struct Score(u32);
} }
fn main() {}
";

/// The game is an example that needs a feature, as a library's demo is.
fn source(name: &str) -> SmallGame {
    let rest = format!(
        "[workspace]\n[features]\ndemo = []\n[[example]]\nname = \"suite\"\npath = \"examples/demo.rs\"\nrequired-features = [\"demo\"]\n[dependencies]\n{BEVY}"
    );
    let files = [
        ("Cargo.toml", &*manifest(name, &rest)),
        ("src/lib.rs", ""),
        ("examples/demo.rs", SOURCE),
    ];
    SmallGame::of_files(name, &files)
}

fn inspecting(source: Option<&SmallGame>) -> Panels {
    let mut game = Game::new();
    let source = source.map(|it| GameSource {
        folder: it.root.clone(),
        program: "suite".into(),
    });
    game.insert_resource(Reflecting::new(source));
    let jumper = game.spawn("Frog", Jumper(1.0));
    game.select([jumper]);
    panels(game)
}

#[track_caller]
fn wait_for(panels: &mut Panels, text: &str) {
    // The first check of Bevy takes minutes, and other tests queue for the same folder.
    let deadline = Instant::now() + Duration::from_mins(30);
    while panels.shows("Reflecting ") && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(200));
        panels.step();
    }
    panels.run_steps(3);
    assert!(panels.shows(text), "{text} did not come");
}

#[test]
fn one_type_is_previewed_and_then_written() {
    let source = source("from_the_note");
    let (before, mut panels) = (source.files(), inspecting(Some(&source)));
    panels.click("Reflect this type");
    wait_for(&mut panels, "#[derive(Component, Reflect)]");
    assert!(panels.shows("1 type and 1 more within") && source.files() == before);

    source.write("notes.txt", "");
    panels.click("Write");
    assert!(panels.shows("uncommitted changes, in notes.txt"));
    assert_eq!(source.read("examples/demo.rs"), SOURCE);
    panels.click("Write anyway");
    assert!(panels.shows("Restart the game to see the fields"));
    assert_has(
        &source.read("examples/demo.rs"),
        &[
            "#[reflect(Component)] struct Jumper",
            "#[derive(Reflect)] struct Spring",
            "#[derive(Resource)] struct Score",
        ],
    );
    panels.click("Close");
    assert!(panels.shows("Reflected in the source") && !panels.shows("Reflect all"));
}

#[test]
fn a_run_can_be_cancelled_and_a_file_that_changed_since_the_preview_is_not_written() {
    let source = source("second_thoughts");
    let (before, mut panels) = (source.files(), inspecting(Some(&source)));
    panels.click("Reflect all");
    assert!(panels.shows("Reflecting the game's types"));
    panels.click("Cancel");
    assert!(!panels.shows("Reflecting ") && source.files() == before);

    panels.state_mut().command("file.reflect");
    panels.run_steps(3);
    wait_for(&mut panels, "2 of 2");
    let edited = format!("{SOURCE}// Mine.\n");
    source.write("examples/demo.rs", &edited);
    source.commit();
    panels.click("Write");
    assert!(panels.shows("examples/demo.rs has changed since it was read"));
    assert_eq!(source.read("examples/demo.rs"), edited);
    panels.click("Try again");
    wait_for(&mut panels, "2 of 2");
    panels.click("Write");
    assert_has(
        &source.read("examples/demo.rs"),
        &["#[reflect(Resource)]", "// Mine."],
    );
}

#[test]
fn with_no_source_at_hand_the_note_names_the_command() {
    let panels = inspecting(None);
    assert!(panels.shows("vantage reflect --write") && !panels.shows("Reflect all"));
}
