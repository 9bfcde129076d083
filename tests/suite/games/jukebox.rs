use super::demo;
use crate::{
    program::demos::{
        Demo,
        jukebox::{Jukebox, PlayButton},
    },
    support::{Game, files::update_until},
};
use bevy::prelude::*;

#[test]
fn the_volume_goes_from_nothing_to_ten_and_is_shown() {
    let mut game = demo(Demo::Jukebox);
    for (keys, shown) in [("++", 7), ("+++++++", 10), ("-", 9), ("------------", 0)] {
        game.type_text(keys);
        assert_eq!(game.text_of("Volume"), format!("Volume {shown} of 10"));
    }
}

#[test]
fn the_button_has_three_looks_and_pauses_the_tune() {
    let mut game = demo(Demo::Jukebox);
    let looks = PlayButton::default();
    let state = |game: &mut Game| {
        (
            game.named::<BackgroundColor>("Play button").0,
            game.text_of("Action"),
        )
    };
    assert_eq!(state(&mut game), (looks.normal, "Pause".into()));
    game.point_at(vec2(640.0, 450.0));
    assert_eq!(state(&mut game), (looks.hovered, "Pause".into()));
    game.button(MouseButton::Left, true);
    let turned = game.named::<Transform>("Jukebox");
    game.frames(9);
    assert_eq!(state(&mut game), (looks.pressed, "Play".into()));
    assert_eq!(game.named::<Transform>("Jukebox"), turned);
    game.type_text("p");
    assert!(game.named::<Jukebox>("Jukebox").is_playing);
}

#[test]
fn it_says_when_there_is_no_sound_device() {
    let mut game = demo(Demo::Jukebox);
    assert_eq!(game.text_of("Trouble"), "");
    update_until(&mut game, |world| {
        world
            .query::<&Text>()
            .iter(world)
            .any(|text| text.contains("no sound device"))
    });
}
