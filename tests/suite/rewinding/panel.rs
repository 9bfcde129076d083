//! The Timeline panel, and the inspector in the past.

use super::seek;
use crate::support::{Game, panels::panels};
use bevy::prelude::*;
use bevy_vantage::{
    internals::timeline::{playback::Playback, rewind::Rewind},
    prelude::*,
};
use egui_kittest::kittest::Queryable;

#[derive(States, Reflect, Default, Clone, Debug, PartialEq, Eq, Hash)]
enum Screen {
    #[default]
    Menu,
    Playing,
}

#[derive(Component)]
struct Brick;

#[derive(Component)]
struct Solid;

fn frames_back(game: &Game) -> usize {
    game.resource::<Rewind>().frames_back()
}

/// Where a frame is on a track, given as a share of their height.
fn place(game: &Game, frames_back: usize, height: f32) -> Vec2 {
    let tracks = game.widget("Recorded frames");
    let x = tracks.max.x - 5.0 - frames_back as f32 / 640.0 * (tracks.width() - 10.0);
    vec2(x, tracks.min.y + 16.0 + height * (tracks.height() - 16.0))
}

#[test]
fn hovering_names_an_event_and_a_click_goes_to_its_frame() {
    let mut game = Game::with(|app| {
        app.init_state::<Screen>()
            .register_type_mutable_state::<Screen>();
    });
    game.click_on("Timeline");
    let (cube, brick) = (
        game.cube("Cube", Vec3::ZERO),
        game.world_mut().spawn((Solid, Brick)).id(),
    );
    game.insert(cube, Solid);
    game.select([cube]);
    type Cause<'c> = &'c dyn Fn(&mut World);
    let events: [(Cause, _, _); 4] = [
        (&|world| _ = world.despawn(brick), 0.32, "Despawned Brick"),
        (
            &|world| {
                world
                    .resource_mut::<NextState<Screen>>()
                    .set(Screen::Playing)
            },
            0.48,
            "Screen became Playing",
        ),
        (
            &|world| {
                world
                    .resource_mut::<EditQueue>()
                    .push(Edit::new("Grow").set_field::<Transform>(cube, "scale.x", 2.0_f32))
            },
            0.78,
            "Grow",
        ),
        (
            &|world| _ = world.entity_mut(cube).insert(Visibility::Hidden),
            0.93,
            "Changed Visibility",
        ),
    ];
    for (cause, ..) in &events {
        game.frames(20);
        cause(game.world_mut());
        game.frames(30);
    }
    game.resource_mut::<Playback>().is_paused = true;
    game.frames(1);
    for (back, (_, height, text)) in [179, 129, 79, 29].into_iter().zip(events) {
        let beside = place(&game, back, height) + Vec2::X * 3.0;
        game.point_at(beside);
        game.frames(3);
        game.widget(text);
        game.click(beside);
        game.frames(1);
        assert_eq!(frames_back(&game), back, "{text}");
    }
}

#[test]
fn the_wheel_zooms_about_the_pointer() {
    let mut game = Game::new();
    game.frames(640);
    game.command("time.pause");
    game.click_on("Timeline");
    let (middle, further) = (place(&game, 320, 0.63), place(&game, 480, 0.63));
    game.point_at(middle);
    game.scroll(6.0);
    game.frames(30);
    game.click(middle);
    assert!((318..=322).contains(&frames_back(&game)));
    game.click(further);
    assert!(
        (325..=400).contains(&frames_back(&game)),
        "{}",
        frames_back(&game)
    );
    (0..6).for_each(|_| game.click_on("Zoom out"));
    game.click(further);
    assert!((478..=482).contains(&frames_back(&game)));
}

#[test]
fn the_past_plays_either_way_at_the_chosen_speed_and_stops_at_its_end() {
    let mut game = Game::new();
    game.frames(100);
    game.command("time.pause");
    game.click_on("Timeline");
    for (button, speed, moved) in [
        ("Play the past backwards", 2.0, 40),
        ("Play the past forwards", 0.5, -10),
    ] {
        game.resource_mut::<Playback>().speed = speed;
        game.click_on(button);
        let before = frames_back(&game) as i32;
        game.frames(20);
        assert_eq!(frames_back(&game) as i32 - before, moved);
    }
    game.frames(150);
    assert_eq!(
        (frames_back(&game), game.resource::<Rewind>().playing()),
        (0, None)
    );
    assert!(game.resource::<Playback>().is_paused);
}

#[test]
fn the_inspector_marks_the_fields_that_differ_from_the_present() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    game.frames(3);
    game.get_mut::<Transform>(cube).scale.x = 3.0;
    game.frames(2);
    let marked = |game: &Game| {
        ["Translation", "Scale"].map(|it| game.shows(&format!("{it} differs from the present")))
    };
    seek(&mut game, 3);
    assert_eq!(marked(&game), [false, true]);
    seek(&mut game, 1);
    assert_eq!(marked(&game), [false, false]);
}

#[test]
fn the_panel_says_what_will_differ_and_offers_to_reflect_it() {
    #[derive(Resource)]
    struct Diary(Vec<u32>);
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.never_pause("suite::labels"))
            .insert_resource(Diary(Vec::new()));
    });
    game.click_on("Timeline");
    game.resource_mut::<Diary>().0.push(1);
    game.frames(3);
    seek(&mut game, 1);
    let mut harness = panels(game);
    harness.run_steps(2);
    harness.get_by_label_contains("Nothing that we can see will differ");
    assert!(
        harness
            .query_by_label_contains("Reflect the game")
            .is_none()
    );
    seek(harness.state_mut(), 4);
    harness.run_steps(2);
    harness.get_by_label_contains("Diary: not reflected");
    harness.get_by_label_contains("Reflect the game");
}
