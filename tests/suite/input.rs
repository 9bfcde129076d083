//! Input has one owner.

use crate::support::Game;
use KeyCode::*;
use bevy::{
    input::mouse::MouseWheel,
    prelude::*,
    window::{CursorGrabMode, CursorOptions, WindowEvent},
};
use bevy_vantage::internals::{
    host::input::InputOwner,
    ui::shell::layout::Layout,
    view::{rig::Rig, settings::ViewSettings},
};

#[derive(Resource, Default)]
struct Heard {
    keys: Vec<KeyCode>,
    events: usize,
    notches: usize,
    presses: usize,
    cursor: Option<Vec2>,
    grab: CursorGrabMode,
}

fn listen(
    (keys, window): (Res<ButtonInput<KeyCode>>, Single<(&Window, &CursorOptions)>),
    (mut events, mut wheel): (MessageReader<WindowEvent>, MessageReader<MouseWheel>),
    buttons: Query<&Interaction, Changed<Interaction>>,
    mut heard: ResMut<Heard>,
) {
    heard.keys.extend(keys.get_just_pressed());
    heard.events += events.read().count();
    heard.notches += wheel.read().count();
    heard.presses += buttons
        .iter()
        .filter(|each| **each == Interaction::Pressed)
        .count();
    (heard.cursor, heard.grab) = (window.0.cursor_position(), window.1.grab_mode);
}

fn listening_game() -> Game {
    let mut game = Game::with(|app| {
        app.init_resource::<Heard>().add_systems(Update, listen);
    });
    game.cube("Scenery", Vec3::NEG_Y * 50.0);
    game.spawn(
        "Button",
        (
            Button,
            Node {
                width: px(300),
                height: px(300),
                ..default()
            },
        ),
    );
    game
}

fn owner(game: &Game) -> InputOwner {
    *game.resource::<InputOwner>()
}

#[test]
fn the_game_hears_nothing_until_its_view_is_clicked() {
    let mut game = listening_game();
    game.click_on("Camera");
    game.press(&[KeyW]);
    game.point_at(game.game_picture().center());
    game.scroll(1.0);
    let heard = game.resource::<Heard>();
    assert_eq!(
        (
            heard.events,
            heard.notches,
            heard.presses,
            heard.keys.len(),
            heard.cursor
        ),
        (0, 0, 0, 0, None)
    );

    game.click(game.in_corner(vec2(150.0, 120.0)));
    let pose = game.resource::<Rig>().pose();
    game.press(&[KeyW, Space]);
    game.scroll(1.0);
    let heard = game.resource::<Heard>();
    assert_eq!(
        (heard.presses, heard.notches, heard.keys.as_slice()),
        (1, 1, &[KeyW, Space][..])
    );
    assert!(heard.cursor.unwrap().abs_diff_eq(vec2(150.0, 120.0), 0.01));
    assert_eq!(game.resource::<Rig>().pose(), pose);
    assert!(game.resource::<ViewSettings>().grid);
}

#[test]
fn the_side_that_loses_the_input_gets_its_releases() {
    let mut game = listening_game();
    game.key(KeyW, true);
    game.click(game.game_picture().center());
    let pose = game.resource::<Rig>().pose();
    game.key(KeyA, true);
    game.frames(5);
    assert_eq!(
        game.resource::<Rig>().pose(),
        pose,
        "the editor's camera has stopped"
    );
    assert!(game.resource::<ButtonInput<KeyCode>>().pressed(KeyA));

    game.press(&[ShiftLeft, Escape]);
    assert_eq!(owner(&game), InputOwner::Editor);
    assert_eq!(
        game.resource::<ButtonInput<KeyCode>>()
            .get_pressed()
            .count(),
        0
    );
    assert!(!game.resource::<Heard>().keys.contains(&Escape));

    game.click(game.game_picture().center());
    game.click_on("Camera");
    assert_eq!(
        (owner(&game), game.selected().len()),
        (InputOwner::Editor, 1)
    );
}

#[test]
fn a_grabbed_cursor_is_freed_for_the_editor_without_the_game_knowing() {
    let mut game = listening_game();
    game.click(game.game_picture().center());
    let window = game.window;
    game.get_mut::<CursorOptions>(window).grab_mode = CursorGrabMode::Locked;
    game.frames(1);
    game.click_on("Camera");
    assert_eq!(owner(&game), InputOwner::Game);
    assert_eq!(
        game.get::<CursorOptions>(window).grab_mode,
        CursorGrabMode::Locked
    );

    game.press(&[ShiftLeft, Escape]);
    assert_eq!(
        game.get::<CursorOptions>(window).grab_mode,
        CursorGrabMode::None,
        "what the system is told"
    );
    assert_eq!(
        game.resource::<Heard>().grab,
        CursorGrabMode::Locked,
        "what the game reads"
    );
    game.click(game.game_picture().center());
    assert_eq!(
        game.get::<CursorOptions>(window).grab_mode,
        CursorGrabMode::Locked
    );
}

#[test]
fn a_menu_over_the_game_view_takes_the_click() {
    let mut game = listening_game();
    game.resource_mut::<Layout>().arrangement =
        bevy_vantage::internals::ui::shell::layout::Arrangement::EditorInCorner;
    game.frames(2);
    game.click_on("View");
    game.click(game.game_picture().center());
    assert_eq!(
        (owner(&game), game.resource::<Heard>().events),
        (InputOwner::Editor, 0)
    );
}

#[test]
fn scrolling_a_panel_never_zooms() {
    let mut game = listening_game();
    for index in 0..200 {
        game.world_mut().spawn(Name::new(format!("Row {index}")));
    }
    game.frames(2);
    let pose = game.resource::<Rig>().pose();
    game.point_at(game.widget("Row 3").center());
    (0..10).for_each(|_| game.scroll(-3.0));
    game.point_at(game.editor_view().center());
    game.frames(30);
    assert!(!game.shows("Row 3"));
    assert_eq!(
        (
            game.resource::<Rig>().pose(),
            game.resource::<Heard>().notches
        ),
        (pose, 0)
    );
}

#[test]
fn typing_fires_no_bound_key() {
    let mut game = listening_game();
    let cube = game.cube("", Vec3::ZERO);
    game.select([cube]);
    let pose = game.resource::<Rig>().pose();
    game.click_on("Name");
    game.type_text("wasd fh 123");
    game.press(&[Delete]);
    assert_eq!(game.get::<Name>(cube).as_str(), "wasd fh 123");
    assert_eq!(game.resource::<Rig>().pose(), pose);
    assert!(game.resource::<ViewSettings>().grid && game.resource::<Heard>().keys.is_empty());
    assert_eq!(game.history(), ["Rename"]);
}

#[test]
fn a_drag_belongs_to_where_it_began() {
    let mut game = listening_game();
    let (view, panel) = (game.editor_view().center(), vec2(100.0, 500.0));
    let before = game.resource::<Rig>().pose();
    game.key(AltLeft, true);
    game.drag(MouseButton::Left, panel, view);
    assert_eq!(game.resource::<Rig>().pose(), before);

    game.start_drag(MouseButton::Left, view, vec2(200.0, view.y));
    let at_edge = game.resource::<Rig>().pose().yaw;
    game.point_at(vec2(50.0, view.y));
    assert!(game.resource::<Rig>().pose().yaw > at_edge + 0.5);
    game.point_at(game.game_picture().center());
    game.button(MouseButton::Left, false);
    assert_eq!(
        (owner(&game), game.resource::<Heard>().events),
        (InputOwner::Editor, 0)
    );
}

#[test]
fn a_click_and_what_follows_it_in_one_slow_frame_both_land() {
    use bevy::input::{ButtonState, mouse::MouseButtonInput};
    let mut game = listening_game();
    let (window, row) = (game.window, game.widget("Button").center());
    game.send(CursorMoved {
        window,
        position: row,
        delta: None,
    });
    for state in [ButtonState::Pressed, ButtonState::Released] {
        game.send(MouseButtonInput {
            button: MouseButton::Left,
            state,
            window,
        });
    }
    game.point_at(vec2(600.0, 600.0));
    game.frames(2);
    assert_eq!(game.selected(), [game.find("Button").unwrap()]);
}

#[test]
fn scrolling_an_open_list_zooms_no_camera() {
    let mut game = Game::new();
    let cubes: Vec<_> = (0..30)
        .map(|number| game.cube(&format!("Cube {number:02}"), Vec3::ZERO))
        .collect();
    game.select([cubes[0]]);
    game.click_on("Material: Made in code");
    game.frames(10);
    let eye = |game: &Game| {
        game.resource::<bevy_vantage::internals::view::rig::Rig>()
            .lens()
            .position
    };
    let listed = |game: &Game| -> Vec<_> {
        let widgets = game
            .resource::<crate::labels::Labels>()
            .widgets()
            .into_iter();
        widgets
            .filter(|each| each.label.starts_with("Of Cube"))
            .map(|each| (each.label, each.rect))
            .collect()
    };
    let (before, rows) = (eye(&game), listed(&game));
    game.point_at(rows[3].1.center());
    (0..20).for_each(|_| game.scroll(-5.0));
    game.frames(30);
    assert!(!listed(&game).is_empty() && listed(&game) != rows);
    assert_eq!(eye(&game), before);
}

#[test]
fn a_click_counts_though_a_slow_frame_comes_between_press_and_release() {
    let mut game = Game::new();
    let slow = std::time::Duration::from_secs(2);
    game.insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(slow));
    game.click_on("Systems");
    assert!(game.shows("Search systems"));
}
