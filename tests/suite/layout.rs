//! Arranging the screen.

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{
    egui,
    internals::{
        notices::{self, Severity},
        ui::shell::layout::{Arrangement, Corner, Layout, Screen},
        view::rig::Rig,
    },
};

#[test]
fn no_panel_covers_the_games_picture_at_any_size() {
    let corners = [
        Corner::TopLeft,
        Corner::TopRight,
        Corner::BottomLeft,
        Corner::BottomRight,
    ];
    let arrangements = [
        Arrangement::GameInCorner,
        Arrangement::EditorInCorner,
        Arrangement::SideBySide,
    ];
    let sizes = [
        [0.0, 0.0],
        [1.0, 1.0],
        [90.0, 700.0],
        [1280.0, 720.0],
        [3000.0, 80.0],
    ];
    for (corner, arrangement) in corners
        .into_iter()
        .flat_map(|corner| arrangements.map(|each| (corner, each)))
    {
        for (size, shape, inset_share) in sizes
            .into_iter()
            .flat_map(|size| [size, [390.0, 844.0], [3440.0, 1440.0]].map(|shape| (size, shape)))
            .flat_map(|(size, shape)| [0.12, 0.33, 0.7].map(|share| (size, shape, share)))
        {
            let layout = Layout {
                corner,
                arrangement,
                inset_share,
                drawer: Some("Log".into()),
                ..default()
            };
            let window = egui::Rect::from_min_size(egui::Pos2::ZERO, size.into());
            let screen = Screen::arrange(window, shape.into(), &layout);
            let picture = screen.game_picture;
            for panel in [
                screen.menu_bar,
                screen.hierarchy,
                screen.inspector,
                screen.drawer,
                screen.status_bar,
            ]
            .map(Option::unwrap)
            {
                assert!(
                    !panel.is_negative() && !panel.intersect(picture).is_positive(),
                    "{layout:?} {size:?}"
                );
            }
            assert!(window.expand(1.0).contains_rect(picture));
            assert!(
                (picture.width() * shape[1] - picture.height() * shape[0]).abs()
                    <= shape[0] + shape[1],
                "stretched"
            );
        }
    }
}

#[test]
fn the_corner_view_is_dragged_swapped_and_laid_side_by_side() {
    let mut game = Game::new();
    assert_eq!(game.game_picture(), Rect::new(853.0, 0.0, 1280.0, 240.0));
    game.drag(
        MouseButton::Left,
        game.widget("Move the corner view").center(),
        vec2(200.0, 600.0),
    );
    assert_eq!(game.game_picture(), Rect::new(0.0, 454.0, 427.0, 694.0));
    game.click_on("Swap the views");
    assert_eq!(game.editor_view(), Rect::new(0.0, 454.0, 427.0, 694.0));
    game.click_on("Side by side");
    assert_eq!(game.editor_view().max.x, game.game_picture().min.x);
    game.press(&[KeyCode::Tab]);
    assert!(!game.shows("Hierarchy"));
    assert_eq!(game.editor_view(), Rect::new(0.0, 0.0, 640.0, 720.0));
}

#[test]
fn a_tiny_or_minimised_window_leaves_the_layout_as_it_was() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    game.click_on("Log");
    game.press(&[KeyCode::F1]);
    let (window, before) = (game.window, game.editor_view());
    for (width, height) in [(300, 200), (40, 30), (1, 1), (0, 0), (1280, 720)] {
        game.get_mut::<Window>(window)
            .resolution
            .set_physical_resolution(width, height);
        game.frames(3);
    }
    assert_eq!(game.editor_view(), before);
    game.press(&[KeyCode::Escape]);
    game.click_on("Camera");
    assert_eq!(game.selected(), [game.find("Camera").unwrap()]);
}

#[test]
fn a_setting_starts_in_the_players_view_with_the_editors_camera_off() {
    let mut game = Game::custom(|app, editor| {
        app.add_plugins(editor.start_in_player_view(true));
    });
    let is_on = |game: &Game| {
        game.get::<Camera>(game.resource::<Rig>().camera())
            .is_active
    };
    assert!(!is_on(&game) && !game.shows("Hierarchy"));
    game.press(&[KeyCode::F11]);
    assert!(is_on(&game) && game.shows("Hierarchy"));
}

#[test]
fn the_logs_filter_leaves_its_buttons_in_sight() {
    let mut game = Game::new();
    game.click_on("Log");
    let [field, warnings, clear] =
        ["Filter the log", "Warnings and errors only", "Clear"].map(|label| game.widget(label));
    assert!(field.max.x <= warnings.min.x && warnings.max.x <= clear.min.x);
    assert!(field.width() > 200.0);
}

#[test]
fn the_file_menu_has_its_pictures_between_saving_and_quitting() {
    let mut game = Game::new();
    game.click_on("File");
    game.frames(2);
    let items = ["Save the selection…", "Save the timeline as a GIF…", "Quit"];
    assert!(items.is_sorted_by_key(|item| game.widget(item).min.y));
}

#[test]
fn a_long_notice_leaves_the_axis_widget_free() {
    let mut game = Game::new();
    let text = "Resumed, with a great deal to tell. ".repeat(4) + "That is all.";
    notices::notify(game.world_mut(), Severity::Info, text.clone());
    game.frames(4);
    assert!(game.widget(&text).min.x > game.widget("Perspective").max.x + 30.0);
}

#[test]
fn notices_have_the_whole_width_of_a_narrow_view() {
    let window = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(800.0, 600.0));
    let screen = Screen::arrange(window, window.size(), &Layout::default());
    assert_eq!(screen.toast_area(false), screen.editor_area);
}
