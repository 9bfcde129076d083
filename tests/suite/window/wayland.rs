//! The main path under Wayland.

use crate::{
    report::Report,
    support::desktop::{Desktop, pixels_where},
};
use bevy::prelude::*;

fn is_red([red, green, blue]: [u8; 3]) -> bool {
    red > 180 && green < 90 && blue < 60
}

/// Waits until the game's red background fills most of `area`, or next to none of it.
#[track_caller]
fn wait_for_background(desktop: &mut Desktop, area: Rect, is_there: bool) {
    let area = Rect::from_corners(area.min * desktop.scale, area.max * desktop.scale);
    desktop.retry("the picture", |desktop| {
        let red = pixels_where(&desktop.screenshot(), area, is_red).len();
        let share = red as f32 / area.size().element_product();
        (if is_there { share > 0.8 } else { share < 0.01 }).then_some(())
    });
}

#[test]
fn an_orbit_is_selected_edited_put_back_and_paused() {
    let mut desktop = Desktop::on_wayland(1);
    desktop.play("atom", &[]);
    let electron = |report: &Report| report.positions["Electron"];
    let has_radius =
        |radius: f32| move |report: &Report| (electron(report).length() - radius).abs() < 1e-3;
    desktop.click_on("Electron");
    desktop.wait_for_editor("the selection", |editor| editor.selected == ["Electron"]);
    desktop.click_on("Radius");
    desktop.enter("3.5");
    desktop.wait_for("the wider orbit", has_radius(3.5));
    desktop.press("ctrl+z");
    desktop.wait_for("the undo", has_radius(2.0));

    desktop.press("F9");
    let paused_at = desktop.retry("the pause", |desktop| {
        let at = electron(&desktop.report());
        (electron(&desktop.frames(5)) == at).then_some(at)
    });
    desktop.press("F9");
    desktop.wait_for("it to move on", |report| {
        electron(report).distance(paused_at) > 0.5
    });
    desktop.close_window();
    desktop.assert_quiet_log();
}

#[test]
fn the_game_is_played_in_the_corner_and_alone() {
    play_in_the_corner_and_alone(Desktop::on_wayland(1));
}

#[test]
fn the_game_is_played_on_a_dense_display() {
    play_in_the_corner_and_alone(Desktop::on_wayland(2));
}

fn play_in_the_corner_and_alone(mut desktop: Desktop) {
    desktop.play("still", &[]);
    let corner = Rect::new(640.0, 0.0, 960.0, 200.0);
    let editor = desktop.wait_for_editor("the corner", |editor| editor.game_picture == corner);
    let view = editor.editor_view;
    let beside_corner = Rect::new(view.min.x, view.min.y, corner.min.x, view.max.y);
    wait_for_background(&mut desktop, corner, true);
    wait_for_background(&mut desktop, beside_corner, false);

    let cube = desktop.editor().seen_at["Green"];
    desktop.click(cube);
    desktop.wait_for_editor("the pick", |editor| editor.selected == ["Green"]);
    desktop.press("ctrl+shift+a");
    desktop.wait_for_editor("the editor's key", |editor| editor.selected.is_empty());
    let heard = desktop.report().heard;
    assert_eq!((heard.keys, heard.picked), (vec![], vec![]));

    desktop.click(corner.min + corner.size() * 0.2);
    desktop.wait_for("the button", |report| report.heard.button_presses == 1);
    desktop.press("w");
    desktop.wait_for("the game's key", |report| {
        report.heard.keys == [KeyCode::KeyW]
    });
    desktop.press("shift+Escape");
    desktop.wait_for_editor("the input to return", |editor| !editor.game_has_input);

    desktop.press("F11");
    desktop.wait_for_editor("the game alone", |editor| editor.is_player_view);
    wait_for_background(&mut desktop, Rect::new(0.0, 0.0, 960.0, 600.0), true);
    desktop.click(Vec2::new(480.0, 300.0));
    desktop.wait_for("the game's pick", |report| report.heard.picked == ["Green"]);
    desktop.press("F11");
    let editor = desktop.wait_for_editor("the editor", |editor| !editor.is_player_view);
    assert!(!editor.game_has_input && editor.selected.is_empty());
    wait_for_background(&mut desktop, beside_corner, false);
    wait_for_background(&mut desktop, corner, true);
    desktop.close_window();
    desktop.assert_quiet_log();
}
