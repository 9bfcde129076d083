//! Another screen than the window, and pictures of it.

use crate::{
    pictures::play_gif,
    support::desktop::{Desktop, pixels_where},
};
use bevy::prelude::*;
use image::RgbImage;
use std::fs;

fn is_yellow([red, green, blue]: [u8; 3]) -> bool {
    red > 240 && green > 240 && blue < 20
}

fn whole(picture: &RgbImage) -> Rect {
    Rect::from_corners(Vec2::ZERO, UVec2::from(picture.dimensions()).as_vec2())
}

/// Waits for the notice that names the file.
fn saved(desktop: &mut Desktop, name: &str) -> Vec<u8> {
    desktop.wait_for_editor(name, |editor| {
        editor.notices.iter().any(|it| it.contains(name))
    });
    fs::read(desktop.folder.path().join(name)).unwrap()
}

fn png(desktop: &mut Desktop, name: &str) -> RgbImage {
    desktop.run_command("view as a PNG");
    image::load_from_memory(&saved(desktop, name))
        .unwrap()
        .to_rgb8()
}

#[test]
fn on_a_phone_a_click_presses_the_button_and_the_png_has_its_size() {
    let mut desktop = Desktop::playing("still");
    desktop.run_command("Screen Phone portrait");
    let corner = desktop
        .wait_for_editor("an upright corner", |it| it.game_picture.width() < 200.0)
        .game_picture;
    let picture = png(&mut desktop, "probe-1.png");
    assert_eq!(picture.dimensions(), (1170, 2532));
    let button = pixels_where(&picture, whole(&picture), is_yellow);
    assert_eq!(button.last().unwrap().ceil(), vec2(293.0, 633.0));

    desktop.click(corner.min + corner.size() * 0.2);
    desktop.wait_for("a press in the corner", |report| {
        report.heard.button_presses == 1
    });
    desktop.press("F11");
    let screen = desktop.screenshot();
    assert_eq!(desktop.report().window, vec2(960.0, 600.0));
    let shown = pixels_where(&screen, Rect::new(0.0, 0.0, 960.0, 600.0), |pixel| {
        pixel != [0; 3]
    });
    assert_eq!(
        (shown[0].floor(), shown.last().unwrap().ceil()),
        (vec2(342.0, 0.0), vec2(619.0, 600.0))
    );
    desktop.click(vec2(100.0, 100.0));
    desktop.click(vec2(400.0, 120.0));
    desktop.wait_for("a press under F11", |report| {
        report.heard.button_presses > 1
    });
    assert_eq!(desktop.frames(3).heard.button_presses, 2);
    desktop.assert_quiet_log();
}

#[test]
fn a_png_is_what_the_player_sees_whatever_the_editor_shows_over_it() {
    let mut desktop = Desktop::playing("still");
    desktop.press("F11");
    let players = image::imageops::crop_imm(&desktop.screenshot(), 0, 0, 960, 600).to_image();
    desktop.press("F11");
    desktop.click_on("Green");
    for command in [
        "Overlays in the game view",
        "Safe-area guide",
        "Thirds guide",
    ] {
        desktop.run_command(command);
    }
    desktop.settle();
    assert!(png(&mut desktop, "probe-1.png") == players);
    assert!(png(&mut desktop, "probe-2.png") == players);
    desktop.assert_quiet_log();
}

#[test]
fn a_gif_replays_the_past_from_either_view() {
    let mut desktop = Desktop::playing("atom");
    desktop.frames(8);
    desktop.press("F9");
    let present = desktop.report().positions;
    (0..4).for_each(|_| desktop.press("shift+F10"));
    let past = desktop.frames(2).positions;
    assert_ne!(past, present);
    let view = desktop.editor().editor_view.size();
    for (choice, name, shape) in [
        ("The player's", "probe-1.gif", vec2(960.0, 600.0)),
        ("The editor's", "probe-2.gif", view),
    ] {
        desktop.run_command("timeline as a GIF");
        for label in [choice, "320", "Save the GIF"] {
            desktop.click_on(label);
        }
        let frames = play_gif(&saved(&mut desktop, name));
        assert!(
            (2..=5).contains(&frames.len()) && frames.windows(2).all(|pair| pair[0].0 != pair[1].0)
        );
        assert_eq!(
            whole(&frames[0].0).size(),
            (shape * 320.0 / shape.max_element()).round()
        );
        assert_eq!(desktop.frames(3).positions, past);
    }
    desktop.assert_quiet_log();
}
