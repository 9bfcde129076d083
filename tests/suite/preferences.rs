//! What is kept between runs.

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::internals::{
    ui::shell::{
        layout::{Corner, Layout},
        preferences::FILE_NAME,
    },
    view::settings::ViewSettings,
};
use std::fs;

fn game_with_file(bytes: &[u8]) -> (Game, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(FILE_NAME), bytes).unwrap();
    (Game::with_preferences_in(folder.path()), folder)
}

#[test]
fn layout_settings_and_rebound_keys_survive_a_restart() {
    let mut game = Game::new();
    game.drag(MouseButton::Left, vec2(222.0, 400.0), vec2(300.0, 400.0));
    game.press(&[KeyCode::Space]);
    game.press(&[KeyCode::F1]);
    game.click_on("Space");
    game.press(&[KeyCode::KeyH]);
    game.assert_notice("H no longer runs “Hide or show”");

    let mut next = Game::with_preferences_in(game.folder.path());
    assert_eq!(next.resource::<Layout>().hierarchy_width, 300.0);
    next.press(&[KeyCode::Space]);
    assert!(!next.resource::<ViewSettings>().grid);
    next.press(&[KeyCode::KeyH]);
    assert!(next.resource::<ViewSettings>().grid);
    assert_eq!(next.notices(), "");
}

#[test]
fn a_file_of_the_first_format_opens_however_it_was_saved() {
    let text = include_str!("../files/preferences-v1.ron");
    let utf16: Vec<u8> = format!("\u{feff}{}", text.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [text.as_bytes(), &utf16] {
        let (mut game, _folder) = game_with_file(bytes);
        assert_eq!(
            (
                game.resource::<Layout>().corner,
                game.resource::<ViewSettings>().grid_cells
            ),
            (Corner::BottomLeft, 25)
        );
        game.press(&[KeyCode::ControlLeft, KeyCode::KeyG]);
        assert!(game.resource::<ViewSettings>().grid);
        assert_eq!(game.notices(), "");
    }
}

#[test]
fn a_damaged_file_gives_the_defaults_a_notice_and_a_backup() {
    let (game, folder) = game_with_file(b"(layout: (corner: Bott");
    assert_eq!(*game.resource::<Layout>(), Layout::default());
    game.assert_notice("is damaged");
    assert_eq!(
        fs::read(folder.path().join("preferences.ron.damaged")).unwrap(),
        b"(layout: (corner: Bott"
    );
}

#[test]
fn absurd_values_are_brought_within_range() {
    let (game, _folder) = game_with_file(br#"(layout: (inset_share: NaN, zoom: -4), view: (grid_cells: 4000000000), keys: {"view.grid": ["Hyper+?!"]})"#);
    assert!(game.game_picture().width() > 100.0);
    assert_eq!(game.resource::<ViewSettings>().grid_cells, 200);
    game.assert_notice("is not a key");
}

#[test]
fn a_newer_file_is_read_but_never_overwritten() {
    let newer = b"(version: 2, view: (grid_cells: 7), hologram: true)";
    let (mut game, folder) = game_with_file(newer);
    game.press(&[KeyCode::Space]);
    assert_eq!(game.resource::<ViewSettings>().grid_cells, 7);
    assert_eq!(fs::read(folder.path().join(FILE_NAME)).unwrap(), newer);
}

#[test]
fn a_flying_key_is_rebound_to_the_key_that_was_pressed_on_any_layout() {
    use bevy_vantage::internals::view::rig::Rig;
    let mut game = Game::new();
    let press_j_labelled_n = |game: &mut Game| {
        for is_down in [true, false] {
            game.send_key(KeyCode::KeyJ, is_down, Some('n'));
            game.frames(10);
        }
    };
    game.press(&[KeyCode::F1]);
    game.click_on("Search commands");
    game.type_text("fly forward");
    game.click_on("W");
    press_j_labelled_n(&mut game);
    game.press(&[KeyCode::Escape]);
    let before = game.resource::<Rig>().pose().focus;
    press_j_labelled_n(&mut game);
    assert!(game.resource::<Rig>().pose().focus.distance(before) > 0.3);
}
