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

fn stored_text(folder: &std::path::Path) -> String {
    fs::read_to_string(folder.join(FILE_NAME)).unwrap()
}

#[test]
fn two_games_keep_each_others_settings_keys_and_lists() {
    use bevy_vantage::internals::{
        files::current::RecentFiles,
        ui::shell::{keymap::Keymap, preferences::StartInPlayerView},
    };
    let (mut one, folder) = game_with_file(
        br#"(keys: {"view.swap": ["J"]}, recent_files: ["/old", "/older"], start_in_player_view: ["a", "b"])"#,
    );
    let mut other = Game::with_preferences_in(folder.path());
    one.resource_mut::<ViewSettings>().grid_cells = 3;
    one.resource_mut::<Keymap>().from_user.remove("view.swap");
    one.resource_mut::<Keymap>()
        .from_user
        .insert("view.grid".into(), Vec::new());
    one.resource_mut::<RecentFiles>().0.insert(0, "/one".into());
    one.resource_mut::<StartInPlayerView>().0 = ["b".into(), "c".into()].into();
    one.frames(1);
    for size in [2.0, 4.0] {
        other.resource_mut::<ViewSettings>().cell_size = size;
        other
            .resource_mut::<Keymap>()
            .from_user
            .insert("view.markers".into(), Vec::new());
        other.resource_mut::<RecentFiles>().0 = vec!["/older".into(), "/old".into()];
        other
            .resource_mut::<StartInPlayerView>()
            .0
            .insert("d".into());
        other.frames(1);
    }

    let next = Game::with_preferences_in(folder.path());
    let view = next.resource::<ViewSettings>();
    assert_eq!((view.grid_cells, view.cell_size), (3, 4.0));
    assert_eq!(
        Vec::from_iter(next.resource::<Keymap>().from_user.keys()),
        ["view.grid", "view.markers"]
    );
    assert_eq!(
        next.resource::<RecentFiles>().0,
        ["/older", "/one", "/old"].map(std::path::PathBuf::from)
    );
    assert_eq!(
        Vec::from_iter(&next.resource::<StartInPlayerView>().0),
        ["b", "c", "d"]
    );
    assert_eq!(one.notices() + &other.notices() + &next.notices(), "");
}

#[test]
fn a_change_leaves_the_rest_of_a_hand_written_file_as_it_is() {
    let text = "// Mine.\r\n(\r\n  view: (grid: true /* lines */, glow: Soft(2)),\r\n  keys: {\"view.swap\": [\"Hyper+?!\"]}, // odd\r\n  hologram: [1, 2]\r\n)\r\n";
    let (mut game, folder) = game_with_file(text.as_bytes());
    game.press(&[KeyCode::Space]);
    assert_eq!(
        stored_text(folder.path()),
        text.replace("grid: true", "grid: false")
    );
}

#[test]
fn a_file_that_turns_damaged_or_newer_is_left_until_it_is_mended() {
    for (spoilt, notice) in [
        ("<<<<<<< HEAD\n(view: (grid_cells: 7))", "it is damaged"),
        ("(version: 2, view: [Reshaped])", "newer Vantage"),
    ] {
        let (mut game, folder) = game_with_file(b"(version: 1)");
        fs::write(folder.path().join(FILE_NAME), spoilt).unwrap();
        game.press(&[KeyCode::Space]);
        game.frames(3 * 64);
        game.assert_notice(notice);
        assert_eq!(stored_text(folder.path()), spoilt);

        fs::write(folder.path().join(FILE_NAME), "(view: (grid_cells: 7))").unwrap();
        game.frames(3 * 64);
        let next = Game::with_preferences_in(folder.path());
        let view = next.resource::<ViewSettings>();
        assert_eq!((view.grid, view.grid_cells), (false, 7));
    }
}

#[test]
fn a_file_damaged_at_startup_is_replaced_unless_it_has_been_mended_or_is_newer() {
    let (mut game, folder) = game_with_file(b"(view: (grid_cel");
    game.press(&[KeyCode::Space]);
    assert!(stored_text(folder.path()).contains("grid: false"));

    let (mut game, folder) = game_with_file(b"(view: (grid_cel");
    fs::write(
        folder.path().join(FILE_NAME),
        "(view: (grid_cells: 7, grid: true))",
    )
    .unwrap();
    game.press(&[KeyCode::Space]);
    assert_eq!(
        stored_text(folder.path()),
        "(view: (grid_cells: 7, grid: false))"
    );

    let newer = "(version: 2, view: [Reshaped])";
    let (mut game, folder) = game_with_file(newer.as_bytes());
    game.press(&[KeyCode::Space]);
    assert_eq!(stored_text(folder.path()), newer);
}
