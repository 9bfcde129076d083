//! The two views, and who has the input.

use crate::support::desktop::{Desktop, pixels_where};
use bevy::prelude::*;
use image::RgbImage;

fn is_red([red, green, blue]: [u8; 3]) -> bool {
    red > 180 && green < 90 && blue < 60
}

fn is_green([red, green, blue]: [u8; 3]) -> bool {
    green > 150 && red < 110 && blue < 110
}

fn is_yellow([red, green, blue]: [u8; 3]) -> bool {
    red > 240 && green > 240 && blue < 20
}

fn share(picture: &RgbImage, area: Rect, test: fn([u8; 3]) -> bool) -> f32 {
    pixels_where(picture, area, test).len() as f32 / area.size().element_product()
}

/// The corner holds the whole of the player's picture, and the editor's view its own.
#[track_caller]
fn assert_both_views_draw(desktop: &mut Desktop) {
    let (picture, editor) = (desktop.screenshot(), desktop.editor());
    let in_pixels =
        |rect: Rect| Rect::from_corners(rect.min * desktop.scale, rect.max * desktop.scale);
    let (corner, view) = (
        in_pixels(editor.game_picture),
        in_pixels(editor.editor_view),
    );
    assert!(
        share(&picture, corner, is_red) > 0.8,
        "the game's background"
    );
    assert!(share(&picture, corner, is_green) > 0.005, "the game's cube");
    let button = share(&picture, corner, is_yellow);
    assert!(
        (0.05..0.07).contains(&button),
        "the HUD covers a sixteenth, not {button}"
    );
    let beside_corner = Rect::new(
        view.min.x,
        view.min.y,
        corner.min.x.min(view.max.x),
        view.max.y,
    );
    assert!(
        share(&picture, beside_corner, is_red) < 0.01,
        "the editor keeps its own background"
    );
    assert!(
        share(&picture, beside_corner, is_yellow) == 0.0,
        "the HUD stays in the game's view"
    );
    assert!(
        share(&picture, beside_corner, |pixel| pixel == [0; 3]) < 0.01,
        "no black area"
    );
    assert!(
        share(&picture, view, is_green) > 0.001,
        "the cube in the editor's view"
    );
}

#[test]
fn the_players_view_has_the_same_pixels_as_the_game_alone() {
    let mut desktop = Desktop::new();
    desktop.play("still", &["plain"]);
    let alone = desktop.screenshot();
    desktop.play("still", &[]);
    assert_both_views_draw(&mut desktop);
    desktop.click_on("Green");
    assert!(desktop.screenshot() != alone);

    desktop.press("F11");
    assert!(desktop.editor().game_has_input);
    assert!(
        desktop.screenshot() == alone,
        "F11 leaves a trace of the editor"
    );
    desktop.press("F11");
    assert!(!desktop.editor().game_has_input);
    assert_both_views_draw(&mut desktop);
    desktop.assert_quiet_log();
}

#[test]
fn flying_and_the_grid_change_only_the_editors_view() {
    let mut desktop = Desktop::playing("still");
    let (before, editor) = (desktop.screenshot(), desktop.editor());
    let crop = |picture: &RgbImage, rect: Rect| {
        let rect = rect.as_urect();
        image::imageops::crop_imm(picture, rect.min.x, rect.min.y, rect.width(), rect.height())
            .to_image()
    };
    let is_z_axis = |[red, _, blue]: [u8; 3]| blue > 150 && (30..90).contains(&red);
    let axis_pixels =
        |picture: &RgbImage| pixels_where(picture, editor.editor_view, is_z_axis).len();
    desktop.press("space");
    let without_grid = desktop.screenshot();
    assert!(axis_pixels(&before) > axis_pixels(&without_grid) + 40);

    desktop.xdotool(&["keydown", "e"]);
    desktop.wait_for_editor("the camera to rise", |now| now.eye.y > editor.eye.y + 1.0);
    desktop.xdotool(&["keyup", "e"]);
    let after = desktop.screenshot();
    assert!(crop(&after, editor.editor_view) != crop(&without_grid, editor.editor_view));
    assert!(crop(&after, editor.game_picture) == crop(&before, editor.game_picture));
    assert_eq!(desktop.report().heard.keys, []);
    desktop.assert_quiet_log();
}

#[test]
fn the_game_is_played_in_the_corner() {
    let mut desktop = Desktop::playing("still");
    let corner = desktop.editor().game_picture;
    let within = |x, y| corner.min + Vec2::new(x, y) * corner.size();
    // Where the button would be at full size, a panel is.
    desktop.click(Vec2::new(100.0, 140.0));
    assert_eq!(desktop.report().heard.button_presses, 0);
    assert_eq!(desktop.report().heard.mouse_travel, 0.0);

    desktop.click(within(0.2, 0.2));
    desktop.wait_for("the button", |report| report.heard.button_presses == 1);
    desktop.click(within(0.5, 0.5));
    desktop.wait_for("the pick", |report| report.heard.picked == ["Green"]);

    // With the cursor grabbed, a click anywhere is the game's.
    desktop.press("l");
    desktop.xdotool(&["mousemove_relative", "--", "-3000", "100"]);
    desktop.wait_for("mouse look", |report| report.heard.mouse_travel > 100.0);
    let pointer_x = |desktop: &Desktop| {
        let location = desktop.xdotool(&["getmouselocation", "--shell"]);
        location
            .lines()
            .find_map(|line| line.strip_prefix("X=")?.parse::<i32>().ok())
            .unwrap()
    };
    assert!(
        pointer_x(&desktop) > 100,
        "the cursor is held within the window"
    );
    desktop.xdotool(&["click", "1"]);
    assert!(desktop.frames(3).editor.unwrap().game_has_input);
    desktop.press("shift+Escape");
    desktop.wait_for_editor("the input to return", |editor| !editor.game_has_input);
    desktop.frames(2);
    desktop.xdotool(&["mousemove_relative", "--", "-3000", "0"]);
    assert_eq!(pointer_x(&desktop), 0, "the cursor is free");
    assert_eq!(
        desktop.report().heard.keys,
        [KeyCode::KeyL, KeyCode::ShiftLeft]
    );

    desktop.click(within(0.8, 0.9));
    desktop.press("x");
    desktop.wait_for_editor("the notice", |editor| {
        crate::support::find_widget(&editor.widgets, "The game has no active camera").is_some()
    });
    desktop.press("n");
    desktop.press("shift+Escape");
    assert_both_views_draw(&mut desktop);
    desktop.assert_quiet_log();
}

#[test]
fn the_corner_and_the_window_can_be_resized() {
    let mut desktop = Desktop::playing("still");
    let corner = desktop.editor().game_picture;
    assert_eq!(corner, Rect::new(640.0, 0.0, 960.0, 200.0));
    desktop.drag(Vec2::new(637.0, 170.0), Vec2::new(576.0, 170.0));
    assert_eq!(
        desktop.editor().game_picture,
        Rect::new(576.0, 0.0, 960.0, 240.0)
    );

    for [width, height] in [[90, 60], [1, 1], [1100, 500]] {
        desktop.on_window("windowsize", &[&width.to_string(), &height.to_string()]);
        desktop.wait_for("the new size", |report| {
            report.window.x <= width.max(200) as f32 && report.window.x >= width as f32
        });
        desktop.frames(3);
    }
    assert_eq!(
        desktop.editor().game_picture,
        Rect::new(660.0, 0.0, 1100.0, 200.0)
    );
    assert_both_views_draw(&mut desktop);

    desktop.on_window("windowminimize", &[]);
    desktop.frames(3);
    desktop.on_window("windowactivate", &[]);
    desktop.frames(5);
    desktop.press("shift+F11");
    desktop.wait_for("full screen", |report| {
        report.window == Vec2::new(2000.0, 1300.0)
    });
    desktop.press("shift+F11");
    desktop.wait_for("the window", |report| {
        report.window == Vec2::new(1100.0, 500.0)
    });
    assert_both_views_draw(&mut desktop);
    desktop.assert_quiet_log();

    desktop.play("still", &[]);
    assert_eq!(
        desktop.editor().game_picture,
        Rect::new(576.0, 0.0, 960.0, 240.0),
        "the size is kept"
    );
}

#[test]
fn the_corner_is_right_on_a_dense_display() {
    let mut desktop = Desktop::new();
    desktop.scale = 2.0;
    desktop.play("still", &[]);
    assert_both_views_draw(&mut desktop);
    let corner = desktop.editor().game_picture;
    desktop.click(corner.min + corner.size() * 0.2);
    desktop.wait_for("the button", |report| report.heard.button_presses == 1);

    desktop.play("still", &["unscaled"]);
    desktop.scale = 1.0;
    let window = desktop.report().window;
    let corner = desktop.editor().game_picture;
    assert_eq!(
        (corner.size(), corner.max.x),
        ((window / 3.0).round(), window.x)
    );
    assert_both_views_draw(&mut desktop);
    desktop.assert_quiet_log();
}

#[test]
fn the_games_own_egui_of_either_version_shows_in_the_corner_and_takes_clicks_there() {
    let mut desktop = Desktop::new();
    for version in ["console", "other_console"] {
        desktop.play("still", &[version]);
        let find_button = |desktop: &mut Desktop| {
            let (picture, corner) = (desktop.screenshot(), desktop.editor().game_picture);
            let button = pixels_where(&picture, corner, |[red, green, blue]| {
                red > 150 && green < 110 && blue > 150
            });
            assert!(button.len() > 2000, "{version}: {} pixels", button.len());
            assert!(share(&picture, desktop.editor().editor_view, is_green) > 0.001);
            button.iter().sum::<Vec2>() / button.len() as f32
        };
        let button = find_button(&mut desktop);
        // The editor's panel lies where the button would be in the whole window.
        desktop.click(vec2(100.0, 470.0));
        desktop.click(button);
        desktop.wait_for("the button", |report| report.heard.button_presses == 1);
        desktop.click_on("Green");
        assert_eq!(desktop.editor().selected, ["Green"]);

        desktop.press("F9");
        assert!(find_button(&mut desktop).distance(button) < 2.0);
        desktop.click(vec2(100.0, 470.0));
        desktop.click_on("Blue");
        assert_eq!(desktop.editor().selected, ["Blue"]);
        assert_eq!(desktop.report().heard.button_presses, 1);
        desktop.assert_quiet_log();
    }
}

#[test]
fn when_the_editor_cannot_draw_the_game_has_the_window_and_the_log_says_why() {
    let mut desktop = Desktop::new();
    for (fault, cause) in [
        ("bad_shader", "its shader does not compile"),
        (
            "lost_camera",
            "the game has despawned or changed the camera",
        ),
        ("bad_panel", "its interface panicked: the widget gives up"),
    ] {
        desktop.play("still", &[fault]);
        if fault == "bad_panel" {
            desktop.click_on("Green");
        }
        let window = desktop
            .wait_for("the player's view", |report| {
                report.editor.as_ref().is_some_and(|it| it.is_player_view)
            })
            .window;
        let picture = desktop.screenshot();
        assert!(
            share(&picture, Rect::from_corners(Vec2::ZERO, window), is_red) > 0.8,
            "{fault}"
        );
        assert!(desktop.log().contains(cause), "{}", desktop.log());
        desktop.press("k");
        desktop.wait_for("the key", |report| {
            report.heard.keys.contains(&KeyCode::KeyK)
        });
    }
}

#[test]
fn a_game_that_is_all_ui_is_shown_true_when_zoomed_past_the_windows_edge() {
    let mut desktop = Desktop::playing("menu");
    desktop.press("Tab");
    desktop.press("space");
    let view = desktop.editor().editor_view;
    let below_corner = Rect::new(view.min.x, view.center().y, view.max.x, view.max.y);
    let green_square = |desktop: &mut Desktop| {
        let pixels = pixels_where(&desktop.screenshot(), below_corner, is_green);
        pixels
            .iter()
            .fold(Rect::EMPTY, |all, pixel| all.union_point(*pixel))
    };
    let before = green_square(&mut desktop);
    desktop.point_at(view.center());
    desktop.xdotool(&["click", "--repeat", "6", "4"]);
    desktop.frames(10);
    let after = green_square(&mut desktop);
    assert!(after.width() > 2.0 * before.width(), "{before:?} {after:?}");
    assert!(
        (after.width() / after.height() - 2.0).abs() < 0.1,
        "half of a square, not {after:?}"
    );
    desktop.click(after.center());
    assert_eq!(desktop.editor().selected, ["Middle"]);
    desktop.assert_quiet_log();
}

#[test]
fn what_moves_before_an_hdr_camera_leaves_no_trail() {
    let mut desktop = Desktop::playing("still");
    let (before, editor) = (desktop.screenshot(), desktop.editor());
    let around_its_place = Rect::from_center_size(editor.editor_view.center(), Vec2::splat(240.0));
    let areas = [editor.game_picture, around_its_place];
    for area in areas {
        assert!(
            share(&before, area, is_green) > 0.005,
            "the cube in {area:?}"
        );
    }
    desktop.click_on("Green");
    desktop.click_on("Translation Y");
    desktop.enter("500");
    desktop.press("ctrl+shift+a");
    desktop.press("space");
    let picture = desktop.screenshot();
    for area in areas {
        assert_eq!(share(&picture, area, is_green), 0.0);
    }
}

#[test]
fn a_full_screen_that_is_smaller_than_the_window_was_is_drawn() {
    let mut desktop = Desktop::playing("still");
    desktop.on_window("windowsize", &["2010", "600"]);
    desktop.wait_for("the wide window", |report| report.window.x == 2010.0);
    desktop.press("shift+F11");
    desktop.wait_for("full screen", |report| report.window.x == 2000.0);
    assert_both_views_draw(&mut desktop);
    desktop.assert_quiet_log();
}
