//! A screen that is easy to read, and on which nothing moves under the pointer.

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{
    egui,
    internals::{
        engine::warnings::is_about_the_machine,
        timeline::rewind::Rewind,
        ui::{
            kit::figures::frame_rate,
            shell::layout::{Corner, Layout, Screen},
        },
    },
    prelude::*,
};

#[test]
fn the_drawer_leaves_the_inspector_its_height() {
    let window = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1280.0, 720.0));
    for corner in [
        Corner::TopLeft,
        Corner::TopRight,
        Corner::BottomLeft,
        Corner::BottomRight,
    ] {
        let inspector = |drawer| {
            Screen::arrange(
                window,
                window.size(),
                &Layout {
                    corner,
                    drawer,
                    ..default()
                },
            )
            .inspector
        };
        assert_eq!(inspector(Some("Log".into())), inspector(None), "{corner:?}");
    }
}

#[test]
fn the_corners_buttons_cover_none_of_the_inspectors_tabs_in_a_small_window() {
    let mut game = Game::new();
    for (width, height) in [(1280, 720), (800, 450), (640, 360)] {
        let window = game.window;
        (game.get_mut::<Window>(window).resolution).set_physical_resolution(width, height);
        game.frames(3);
        for button in [
            "Move the corner view",
            "Player's view",
            "Side by side",
            "Swap the views",
        ] {
            for tab in ["Inspector", "Resources", "States"] {
                assert!(
                    game.widget(button).intersect(game.widget(tab)).is_empty(),
                    "{button}"
                );
            }
        }
    }
}

#[test]
fn a_type_is_pinned_to_the_top_or_hidden_for_good() {
    let folder = tempfile::tempdir().unwrap();
    let inspecting = || {
        let mut game = Game::with_preferences_in(folder.path());
        let thing = game.spawn("Thing", (Transform::default(), Visibility::default()));
        game.select([thing]);
        game
    };
    let is_above =
        |game: &Game| game.widget("Visibility menu").min.y < game.widget("Transform menu").min.y;
    let mut game = inspecting();
    assert!(!is_above(&game));
    game.click_on("Visibility menu");
    game.click_on("Pin to the top");
    assert!(is_above(&game) && is_above(&inspecting()));
    game.click_on("Transform menu");
    game.click_on("Hide this type");

    let mut game = inspecting();
    assert!(!game.shows("Transform menu"));
    game.click_on("Hidden (1)");
    game.click_on("Transform menu");
    game.click_on("Stop hiding this type");
    assert!(!game.shows("Hidden (1)") && game.shows("Transform menu"));
}

#[test]
fn the_notice_of_an_overwritten_field_moves_and_covers_no_row() {
    let mut game = Game::with(|app| {
        app.add_systems(Update, |mut cube: Single<&mut Transform, With<Mesh3d>>| {
            cube.translation.y = 0.0
        });
    });
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    let rows = |game: &Game| ["Translation", "Rotation", "Scale"].map(|row| game.widget(row));
    let before = rows(&game);
    game.edit(Edit::new("Lift").set_field::<Transform>(cube, "translation.y", 3.0_f32));
    game.frames(2);
    assert_eq!(rows(&game), before);
    assert!(game.widget("Dismiss").max.x < game.resource::<Screen>().inspector.unwrap().left());
}

#[test]
fn a_slow_game_is_never_said_to_run_at_no_frames_a_second() {
    assert_eq!(
        [1.0 / 60.0, 0.4, 3.2].map(frame_rate),
        ["60 fps · 16.7 ms", "2.5 fps · 400 ms", "3.2 s a frame"]
    );
}

#[test]
fn only_warnings_about_the_machine_go_uncounted() {
    assert!(is_about_the_machine(
        "winit::platform_impl::linux::x11",
        "error setting XSETTINGS"
    ));
    assert!(!is_about_the_machine(
        "bevy_render::camera",
        "Camera order ambiguities detected"
    ));
    assert!(!is_about_the_machine("my_game", "No audio device"));
}

#[test]
fn a_pause_shows_a_scrubber_unless_the_timeline_is_open() {
    let mut game = Game::new();
    game.frames(100);
    let view = game.editor_view();
    assert!(!game.shows("Rewind"));
    game.press(&[KeyCode::F9]);
    assert_eq!(game.editor_view(), view);
    let rail = game.widget("Rewind");
    game.drag(
        MouseButton::Left,
        rail.center().with_x(rail.max.x - 4.0),
        rail.center(),
    );
    assert!((48..58).contains(&game.resource::<Rewind>().frames_back()));
    game.click(rail.center().with_x(rail.max.x - 2.0));
    assert_eq!(game.resource::<Rewind>().frames_back(), 0);
    game.click_on("Timeline");
    assert!(!game.shows("Rewind"));
}
