//! Editing with a real mouse and keyboard.

use crate::support::desktop::{Desktop, pixels_where};
use bevy::prelude::*;

#[test]
fn the_orbit_radius_is_tweaked_live() {
    let mut desktop = Desktop::playing("atom");
    let has_radius = |radius: f32| {
        move |report: &crate::report::Report| {
            (report.positions["Electron"].length() - radius).abs() < 1e-3
        }
    };
    desktop.wait_for("the first orbit", has_radius(2.0));
    desktop.click_on("Electron");
    desktop.click_on("Radius");
    desktop.enter("3.5");
    desktop.wait_for("the wider orbit", has_radius(3.5));
    desktop.press("ctrl+z");
    desktop.wait_for("the undo", has_radius(2.0));
    desktop.assert_quiet_log();
}

#[test]
fn the_core_is_picked_moved_and_put_back() {
    let mut desktop = Desktop::playing("atom");
    let editor = desktop.editor();
    let core_in_both_views = |desktop: &mut Desktop| {
        let picture = desktop.screenshot();
        let is_core = |[red, green, blue]: [u8; 3]| {
            (145..185).contains(&red) && (170..205).contains(&green) && blue > 235
        };
        [editor.editor_view, editor.game_picture].map(|view| {
            let pixels = pixels_where(&picture, view, is_core);
            assert!(pixels.len() > 50, "the core is drawn");
            pixels.iter().sum::<Vec2>() / pixels.len() as f32
        })
    };
    let at_first = core_in_both_views(&mut desktop);
    let centre = editor.seen_at["Core"];
    desktop.click(centre);
    if desktop.editor().selected == ["Electron"] {
        desktop.click(centre);
    }
    assert_eq!(desktop.editor().selected, ["Core"]);

    let arrow = centre + editor.x_axis * 42.0;
    desktop.drag(arrow, arrow + editor.x_axis * 45.0);
    let moved_to = desktop.report().positions["Core"];
    assert!(
        moved_to.x > 0.5 && moved_to.yz() == Vec2::ZERO,
        "{moved_to}"
    );
    for (before, after) in at_first.into_iter().zip(core_in_both_views(&mut desktop)) {
        assert!(before.distance(after) > 12.0, "{before} {after}");
    }

    desktop.press("ctrl+z");
    assert_eq!(desktop.report().positions["Core"], Vec3::ZERO);
    for (before, after) in at_first.into_iter().zip(core_in_both_views(&mut desktop)) {
        assert!(before.distance(after) < 4.0, "{before} {after}");
    }
    desktop.assert_quiet_log();
}

#[test]
fn what_is_deleted_leaves_the_picture_and_undo_brings_it_back() {
    let mut desktop = Desktop::playing("still");
    let corner = desktop.editor().game_picture.as_urect();
    let in_corner = |desktop: &mut Desktop| {
        image::imageops::crop_imm(
            &desktop.screenshot(),
            corner.min.x,
            0,
            corner.width(),
            corner.height(),
        )
        .to_image()
    };
    let whole = in_corner(&mut desktop);
    for name in ["Green", "Button", "Camera"] {
        desktop.click_on(name);
        desktop.press("Delete");
        assert!(in_corner(&mut desktop) != whole, "{name} is still drawn");
        desktop.press("ctrl+z");
        // Undo selects it, and a selected node is outlined in the corner.
        desktop.press("ctrl+shift+a");
        assert!(in_corner(&mut desktop) == whole, "{name} did not come back");
    }
    desktop.assert_quiet_log();
}

#[test]
fn a_scale_of_zero_does_not_stop_the_renderer() {
    let mut desktop = Desktop::playing("still");
    for name in ["Green", "Lamp", "Camera"] {
        desktop.click_on(name);
        desktop.click_on("Scale X");
        desktop.enter("0");
        desktop.frames(5);
    }
    assert!(!desktop.log().contains("ERROR"), "{}", desktop.log());
}

#[test]
fn the_log_panel_shows_what_the_game_logs() {
    let mut desktop = Desktop::playing("still");
    for key in ["F11", "i", "F11"] {
        desktop.press(key);
    }
    desktop.click_on("Log");
    desktop.click_on("The probe says hello.");
    desktop.assert_quiet_log();
}
