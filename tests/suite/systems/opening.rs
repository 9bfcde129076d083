//! Opening a line in the user's code editor, which here is a script that notes its arguments.

#![cfg(unix)]

use crate::support::{
    Game,
    files::{project_file, update_until},
    panels::{Using, panels},
};
use bevy::prelude::*;
use bevy_vantage::internals::{
    notices::Notices,
    source::opening::{self, Position},
    ui::shell::code_editor::CodeEditor,
};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// The start of a command, and the file that it writes.
fn stand_in(folder: &Path) -> (String, PathBuf) {
    let script = folder.join("my editor.sh");
    let text = r#"printf '%s\n' "$@" > "$0.draft"; mv "$0.draft" "$0.heard""#;
    fs::write(&script, text).unwrap();
    (
        format!("sh \"{}\"", script.display()),
        folder.join("my editor.sh.heard"),
    )
}

fn heard(game: &mut Game, file: &Path) -> Vec<String> {
    update_until(game, |_| file.exists());
    let text = fs::read_to_string(file).unwrap();
    fs::remove_file(file).unwrap();
    text.lines().map(Into::into).collect()
}

#[test]
fn a_path_is_one_argument_whatever_it_holds() {
    let mut game = Game::new();
    let (editor, notes) = stand_in(game.folder.path());
    let file = "/my games/it's \"$HOME\"; `id` {line} é/main.rs";
    let at = Position {
        file: Path::new(file),
        line: 12,
        column: 5,
    };
    opening::open(
        &format!("{editor} --goto {{file}}:{{line}}:{{column}}"),
        &at,
    )
    .unwrap();
    assert_eq!(
        heard(&mut game, &notes),
        ["--goto", &format!("{file}:12:5")]
    );
    opening::open(&format!("{editor} +{{line}}"), &at).unwrap();
    assert_eq!(heard(&mut game, &notes), ["+12", file]);
}

fn game_with_a_line() -> (Game, u32) {
    let mut game = Game::new();
    let (rock, line) = (game.world_mut().spawn(Name::new("Rock")).id(), line!());
    game.select([rock]);
    (game, line)
}

#[test]
fn a_click_on_a_line_opens_it_and_a_bad_command_says_what_is_wrong() {
    let (mut game, line) = game_with_a_line();
    let (editor, notes) = stand_in(game.folder.path());
    let missing = game.folder.path().join("missing").display().to_string();
    for (command, problem) in [
        (missing.as_str(), "missing could not be started"),
        ("\"open", "a quote that is not closed"),
    ] {
        game.resource_mut::<CodeEditor>().0 = command.into();
        game.click_on(&format!("opening.rs:{line}"));
        game.assert_notice(problem);
    }
    game.resource_mut::<CodeEditor>().0 = format!("{editor} {{file}} {{line}}");
    game.click_on(&format!("opening.rs:{line}"));
    assert_eq!(
        heard(&mut game, &notes),
        [
            project_file(file!()).display().to_string(),
            line.to_string()
        ]
    );
}

#[test]
fn a_preset_is_chosen_in_preferences_and_kept() {
    let mut game = Game::new();
    game.command("edit.preferences");
    let mut panels = panels(game);
    panels.click("Code editor");
    panels.click("Zed");
    let next = Game::with_preferences_in(panels.state().folder.path());
    assert_eq!(
        next.resource::<CodeEditor>().0,
        "zed {file}:{line}:{column}"
    );
}

#[test]
fn an_editor_that_starts_and_then_fails_is_told_of() {
    let (mut game, line) = game_with_a_line();
    game.resource_mut::<CodeEditor>().0 = "false {file}".into();
    game.click_on(&format!("opening.rs:{line}"));
    update_until(&mut game, |world| !world.resource::<Notices>().0.is_empty());
    game.assert_notice(&format!(
        "opening.rs:{line} may not have opened, since false failed"
    ));
}
