//! Saving pictures, as far as that needs no graphics device. `window::pictures` has the rest.

use crate::support::{Game, files::update_until};
use bevy::prelude::*;
use bevy_vantage::internals::{
    host::redirect::Picture,
    notices::Notices,
    timeline::rewind::{self, Rewind},
    view::pictures::{
        animation::{Filming, Stretch},
        gif_writer::GifWriter,
    },
};
use image::{Rgb, RgbImage};

/// Each frame as a viewer shows it, with its centiseconds.
pub fn play_gif(bytes: &[u8]) -> Vec<(RgbImage, u16)> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder = options.read_info(bytes).unwrap();
    let mut shown = RgbImage::new(decoder.width().into(), decoder.height().into());
    let frames = decoder.into_iter().map(|frame| {
        let frame = frame.unwrap();
        for (at, [red, green, blue, alpha]) in (0..).zip(frame.buffer.as_chunks().0) {
            let width = u32::from(frame.width);
            let (x, y) = (
                u32::from(frame.left) + at % width,
                u32::from(frame.top) + at / width,
            );
            if *alpha > 0 {
                shown.put_pixel(x, y, Rgb([*red, *green, *blue]));
            }
        }
        (shown.clone(), frame.delay)
    });
    frames.collect()
}

#[test]
fn a_gif_shows_each_picture_and_stores_only_what_has_changed() {
    let ball_at = |left: u32| {
        RgbImage::from_fn(200, 100, |x, y| {
            match (left..left + 9).contains(&x) && (40..49).contains(&y) {
                true => Rgb([0, 0, 0]),
                false => Rgb([(x * y % 200) as u8, 90, 200]),
            }
        })
    };
    let write = |lefts: &[u32]| {
        let mut writer = GifWriter::new(uvec2(200, 100), 640).unwrap();
        lefts
            .iter()
            .for_each(|left| writer.add(ball_at(*left), 7).unwrap());
        writer.finish().unwrap()
    };
    let lefts = [0, 5, 5, 30, 191];
    assert!(play_gif(&write(&lefts)) == lefts.map(|left| (ball_at(left), 7)));
    assert!(write(&lefts).len() < write(&[0]).len() * 5 / 4);
}

#[test]
fn a_large_picture_is_shrunk_in_proportion() {
    let mut writer = GifWriter::new(uvec2(1170, 2532), 320).unwrap();
    writer
        .add(RgbImage::from_pixel(1170, 2532, Rgb([9, 200, 40])), 4)
        .unwrap();
    let expected = RgbImage::from_pixel(148, 320, Rgb([9, 200, 40]));
    assert!(play_gif(&writer.finish().unwrap()) == [(expected, 4)]);
}

fn paused_after_two_seconds() -> Game {
    let mut game = Game::new();
    game.frames(128);
    game.command("time.pause");
    game
}

#[test]
fn a_stretch_keeps_the_games_pace_in_either_direction() {
    let game = paused_after_two_seconds();
    let stretch = |from, to| {
        Stretch {
            view: Picture::Game,
            from,
            to,
            longest: 320,
        }
        .shots(game.world())
    };
    let forwards = stretch(1.0, 0.0);
    let frames = Vec::from_iter(forwards.iter().map(|shot| shot.frames_back));
    assert_eq!((frames.len(), frames[0], frames[25]), (26, 64, 0));
    assert_eq!(
        forwards.iter().map(|shot| shot.centiseconds).sum::<u16>(),
        104
    );
    assert!(stretch(0.0, 1.0).iter().rev().eq(&forwards));
}

#[test]
fn cancelling_returns_to_the_frame_that_was_shown_and_writes_nothing() {
    let mut game = paused_after_two_seconds();
    rewind::seek(game.world_mut(), 100);
    game.frames(3);
    game.command("picture.save_gif");
    game.frames(2);
    assert!(game.shows("1.6 s in 40 frames"));
    game.point_at(game.widget("Save the GIF").center());
    game.button(MouseButton::Left, true);
    game.button(MouseButton::Left, false);
    assert!(game.world().contains_resource::<Filming>());
    game.press(&[KeyCode::Escape]);
    assert!(!game.world().contains_resource::<Filming>());
    assert_eq!(
        (game.resource::<Rewind>().frames_back(), game.notices()),
        (100, String::new())
    );
}

#[test]
fn with_no_graphics_device_a_notice_says_so() {
    let mut game = Game::new();
    game.command("picture.save_png");
    update_until(&mut game, |world| !world.resource::<Notices>().0.is_empty());
    game.assert_notice("No PNG was saved: this program has no graphics device.");
}
