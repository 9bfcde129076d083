//! The one list of commands, and what is made from it.

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::internals::{
    ui::shell::{
        command_list::{self, CommandList},
        keymap::Keymap,
    },
    view::settings::ViewSettings,
};
use std::{fs, path::Path};

#[test]
fn no_two_commands_share_a_key() {
    let game = Game::new();
    let keymap = game.resource::<Keymap>();
    let mut keys: Vec<_> = game
        .resource::<CommandList>()
        .iter()
        .flat_map(|command| keymap.keys(command))
        .map(ToString::to_string)
        .collect();
    keys.sort();
    assert!(keys.len() > 30);
    assert_eq!(keys.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn every_released_command_id_still_exists() {
    let mut game = Game::with(|app| {
        app.add_plugins(crate::program::demo_menu::plugin);
    });
    game.save("recent.scn.ron");
    game.frames(1);
    let ids = include_str!("../files/command-ids.txt").lines();
    let commands = game.resource::<CommandList>();
    assert_eq!(
        Vec::from_iter(ids.filter(|id| commands.get(id).is_none())),
        [""; 0]
    );
}

#[test]
fn the_manual_lists_the_real_keys() {
    let table = command_list::key_table(Game::new().world());
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/keys.md");
    let page = fs::read_to_string(&path).unwrap();
    let (prose, listed) = page.split_at(page.find("| Keys | Command |").unwrap());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, format!("{prose}{table}")).unwrap();
    } else {
        assert_eq!(
            listed, table,
            "UPDATE_DOCS=1 scripts/test rewrites the table"
        );
    }
}

#[test]
fn the_palette_reaches_commands_and_entities() {
    let mut game = Game::new();
    let boss = game.spawn("Final boss", ());
    let choose = |game: &mut Game, query| {
        game.press(&[KeyCode::ControlLeft, KeyCode::KeyP]);
        game.type_text(query);
        game.press(&[KeyCode::Enter]);
    };
    choose(&mut game, "grid ax");
    assert!(!game.resource::<ViewSettings>().grid);
    choose(&mut game, "duplic");
    game.assert_notice("Select an entity first");
    choose(&mut game, "fin boss");
    assert_eq!(game.selected(), [boss]);
    choose(&mut game, "add cube");
    assert_eq!(game.history(), ["Add Cube"]);
}

#[test]
fn the_palette_starts_empty_however_soon_it_is_opened_again() {
    let mut game = Game::new();
    game.press(&[KeyCode::ControlLeft, KeyCode::KeyP]);
    game.type_text("grid ax");
    game.key(KeyCode::Enter, true);
    command_list::queue(game.world_mut(), "help.palette");
    game.key(KeyCode::Enter, false);
    game.frames(2);
    game.type_text("add cube");
    game.press(&[KeyCode::Enter]);
    assert_eq!(game.history(), ["Add Cube"]);
}

#[test]
fn menus_run_commands() {
    let mut game = Game::new();
    game.click_on("View");
    game.click_on("Grid and axes");
    assert!(!game.resource::<ViewSettings>().grid);
}
