//! Giving the game another screen than its window.

use crate::support::Game;
use bevy::{camera::Viewport, prelude::*, window::WindowResized};
use bevy_vantage::internals::{
    host::{
        input::InputOwner,
        screen::{self, Refusal, ScreenSize},
        view_area::GameViewArea,
    },
    timeline::rewind,
    ui::shell::layout::Screen,
    view::screens::{self, PRESETS},
};

const PHONE: Vec2 = vec2(390.0, 844.0);
const WINDOW: Vec2 = vec2(1280.0, 720.0);

/// What the game's own systems have found.
#[derive(Resource, Default)]
struct Found {
    window: Window,
    camera: Vec2,
    layout: Vec2,
    resizes: Vec<Vec2>,
    cursor_moves: Vec<Vec2>,
    presses: usize,
}

#[derive(Component)]
struct Page;

fn look(
    (window, camera): (Single<&Window>, Single<&Camera>),
    page: Single<&ComputedNode, With<Page>>,
    buttons: Query<&Interaction, Changed<Interaction>>,
    (mut resizes, mut moves): (MessageReader<WindowResized>, MessageReader<CursorMoved>),
    mut found: ResMut<Found>,
) {
    found.window = window.clone();
    found.camera = camera.logical_viewport_size().unwrap_or_default();
    found.layout = page.size * page.inverse_scale_factor;
    (found.resizes).extend(resizes.read().map(|it| vec2(it.width, it.height)));
    (found.cursor_moves).extend(moves.read().map(|it| it.position));
    found.presses += buttons
        .iter()
        .filter(|it| **it == Interaction::Pressed)
        .count();
}

/// With a button of 100×100 in the bottom right corner.
fn game() -> Game {
    Game::with(|app| {
        let page = Node {
            width: percent(100),
            height: percent(100),
            ..default()
        };
        let button = Node {
            position_type: PositionType::Absolute,
            right: px(0),
            bottom: px(0),
            width: px(100),
            height: px(100),
            ..default()
        };
        app.world_mut()
            .spawn((Page, page, children![(Name::new("Fire"), Button, button)]));
        app.init_resource::<Found>().add_systems(Update, look);
    })
}

fn choose(game: &mut Game, id: &str) {
    game.command(id);
    game.frames(3);
}

#[track_caller]
fn assert_believes(game: &Game, size: Vec2) {
    let found = game.resource::<Found>();
    let told = found.resizes.last().copied().unwrap_or_default();
    assert_eq!(
        [found.window.size(), found.camera, found.layout, told],
        [size; 4]
    );
}

#[test]
fn the_game_believes_in_each_screen_while_the_real_window_stays() {
    let mut game = game();
    let real = game.get::<Window>(game.window).resolution.clone();
    for preset in &PRESETS {
        choose(&mut game, "screen.phone_landscape");
        choose(&mut game, preset.id);
        assert_believes(&game, preset.size.logical());
        assert_eq!(
            game.resource::<Found>().window.physical_size(),
            preset.size.pixels()
        );
        assert_eq!(game.get::<Window>(game.window).resolution, real);
        assert_eq!(game.resource::<Screen>().window.width(), WINDOW.x);
        let (corner, shape) = (game.game_picture().size(), preset.size.logical());
        assert!(
            (corner.y * shape.x / shape.y - corner.x).abs() < 2.0,
            "{}",
            preset.name
        );
    }
    game.resource_mut::<Found>().resizes.clear();
    choose(&mut game, "screen.window");
    assert_believes(&game, WINDOW);
    assert_eq!(game.resource::<Found>().resizes.len(), 1);
}

#[test]
fn the_menu_on_the_games_view_names_its_size_and_offers_the_others() {
    let mut game = game();
    game.click_on("Player's screen: 1280×720");
    game.click_on("Screen: Steam Deck");
    game.frames(3);
    assert_believes(&game, vec2(1280.0, 800.0));
    assert!(game.shows("Player's screen: 1280×800"));
}

#[test]
fn a_resize_of_the_real_window_reaches_the_game_only_once_it_has_the_window_again() {
    let mut game = game();
    choose(&mut game, "screen.phone_portrait");
    let window = game.window;
    game.get_mut::<Window>(window).resolution.set(1000.0, 640.0);
    game.send(WindowResized {
        window,
        width: 1000.0,
        height: 640.0,
    });
    game.frames(3);
    assert!(
        game.resource::<Found>()
            .resizes
            .iter()
            .all(|size| *size == PHONE)
    );
    assert_eq!(game.resource::<Screen>().window.width(), 1000.0);
    choose(&mut game, "screen.window");
    assert_believes(&game, vec2(1000.0, 640.0));
}

#[test]
fn a_game_that_asks_for_a_size_keeps_the_screen_and_leaves_the_real_window_alone() {
    let mut game = game();
    choose(&mut game, "screen.phone_portrait");
    let ask = |mut window: Single<&mut Window>| window.resolution.set(500.0, 500.0);
    game.add_systems(PreUpdate, ask);
    game.frames(4);
    let found = game.resource::<Found>();
    assert_eq!(
        (found.camera, found.layout, found.resizes.len()),
        (PHONE, PHONE, 1)
    );
    assert_eq!(game.get::<Window>(game.window).size(), WINDOW);
    let window = game.window;
    game.edit(bevy_vantage::Edit::new("Widen").set_field::<Window>(
        window,
        "resolution.physical_width",
        900_u32,
    ));
    game.assert_notice("choose “Screen: This window” first");
}

#[test]
fn viewports_are_right_on_each_screen_and_come_back_whole() {
    #[derive(Component)]
    struct RightHalf;

    fn split(
        mut resizes: MessageReader<WindowResized>,
        window: Single<&Window>,
        mut camera: Single<&mut Camera, With<RightHalf>>,
    ) {
        if resizes.read().count() > 0 {
            let half = window.physical_size() / uvec2(2, 1);
            camera.viewport = Some(Viewport {
                physical_position: half.with_y(0),
                physical_size: half,
                ..default()
            });
        }
    }
    let mut game = Game::with(|app| {
        app.add_systems(Update, split);
    });
    let inset = |order| {
        let viewport = Viewport {
            physical_position: uvec2(1000, 20),
            physical_size: uvec2(201, 101),
            ..default()
        };
        (
            Camera3d::default(),
            Camera {
                order,
                viewport: Some(viewport),
                ..default()
            },
        )
    };
    let (half, map) = (
        game.spawn("Half", (inset(1), RightHalf)),
        game.spawn("Map", inset(2)),
    );
    let shown = |game: &Game, camera| game.get::<Camera>(camera).physical_viewport_rect().unwrap();
    let first = shown(&game, map);
    choose(&mut game, "screen.phone_portrait");
    assert_eq!(shown(&game, half), URect::new(585, 0, 1170, 2532));
    choose(&mut game, "screen.tablet_landscape");
    assert_eq!(shown(&game, map), URect::new(2000, 40, 2360, 242));
    choose(&mut game, "screen.window");
    assert_eq!(
        [half, map].map(|it| shown(&game, it)),
        [URect::new(640, 0, 1280, 720), first]
    );
}

#[test]
fn a_resume_from_before_the_choice_tells_the_game_of_its_screen_again() {
    #[derive(Resource, Default)]
    struct FittedTo(f32);

    let mut game = Game::with(|app| {
        let fit = |mut resizes: MessageReader<WindowResized>, mut fitted: ResMut<FittedTo>| {
            resizes.read().for_each(|resized| fitted.0 = resized.width);
        };
        app.init_resource::<FittedTo>().add_systems(Update, fit);
    });
    game.frames(20);
    choose(&mut game, "screen.4k");
    rewind::seek(game.world_mut(), 15);
    game.frames(3);
    assert_eq!(game.resource::<FittedTo>().0, 0.0);
    choose(&mut game, "time.pause");
    assert_eq!(game.resource::<FittedTo>().0, 3840.0);
}

#[test]
fn a_resume_from_before_the_choice_leaves_a_viewport_its_size_on_each_screen() {
    let mut game = Game::new();
    let camera = Camera {
        order: 1,
        viewport: Some(Viewport {
            physical_size: UVec2::splat(200),
            ..default()
        }),
        ..default()
    };
    let map = game.spawn("Map", (Camera3d::default(), camera));
    let size = |game: &Game| game.get::<Camera>(map).logical_viewport_size();
    game.frames(20);
    choose(&mut game, "screen.phone_portrait");
    rewind::seek(game.world_mut(), 15);
    game.frames(3);
    for command in ["time.pause", "screen.window"] {
        assert_eq!(size(&game), Some(Vec2::splat(200.0)));
        choose(&mut game, command);
    }
    assert_eq!(size(&game), Some(Vec2::splat(200.0)));
}

#[test]
fn a_scale_factor_that_the_game_insists_on_holds_on_a_phone() {
    let mut game = game();
    let window = game.window;
    (game.get_mut::<Window>(window).resolution).set_scale_factor_override(Some(1.0));
    choose(&mut game, "screen.phone_portrait");
    assert_believes(&game, PHONE * 3.0);
}

#[test]
fn a_screen_that_is_chosen_during_a_pause_is_heard_of_afterwards() {
    let mut game = game();
    game.command("time.pause");
    choose(&mut game, "screen.phone_portrait");
    game.frames(50);
    choose(&mut game, "time.pause");
    assert_believes(&game, PHONE);
}

#[test]
fn a_click_lands_on_the_games_button_in_the_corner_and_between_the_bars_of_f11() {
    let mut game = game();
    choose(&mut game, "screen.phone_portrait");
    let button = PHONE - 50.0;
    let on = |picture: Rect| picture.min + button / PHONE * picture.size();
    game.click(on(game.game_picture()));
    let found = game.resource::<Found>();
    assert_eq!(found.presses, 1);
    for at in [
        found.window.cursor_position(),
        found.cursor_moves.last().copied(),
    ] {
        assert!(at.unwrap().distance(button) < 0.1, "{at:?}");
    }

    game.press(&[KeyCode::F11]);
    let GameViewArea::Letterboxed { picture } = *game.resource() else {
        panic!("F11 does not letterbox");
    };
    assert_eq!(picture, Rect::new(474.0, 0.0, 807.0, 720.0));
    game.click(on(picture));
    game.click(vec2(1200.0, 700.0));
    let found = game.resource::<Found>();
    assert_eq!((found.presses, found.window.cursor_position()), (2, None));
    assert_eq!(*game.resource::<InputOwner>(), InputOwner::Game);
}

#[test]
fn picking_in_the_games_view_goes_by_its_screen() {
    let mut game = game();
    choose(&mut game, "screen.phone_portrait");
    game.command("select.in_game_view");
    game.click(game.game_picture().max - 5.0);
    assert_eq!(game.selected(), [game.find("Fire").unwrap()]);
}

#[test]
fn a_screen_of_ones_own_is_typed_in_and_one_too_large_is_refused_with_the_limit() {
    let mut game = game();
    let set = |game: &mut Game, fields: &[(&str, &str)]| {
        for (field, text) in fields {
            game.click_on(field);
            game.type_text(text);
            game.press(&[KeyCode::Enter]);
        }
        game.click_on("Use this screen");
        game.frames(3);
    };
    choose(&mut game, "screen.own");
    set(&mut game, &[("Width", "99999")]);
    game.assert_notice("at most 8192 pixels");
    assert_eq!(game.resource::<Found>().window.size(), WINDOW);
    set(
        &mut game,
        &[("Width", "800"), ("Height", "600"), ("Scale factor", "2")],
    );
    assert_believes(&game, vec2(400.0, 300.0));

    for (size, refusal) in [
        (ScreenSize::new(0, 600, 1.0), Refusal::Empty),
        (ScreenSize::new(8000, 8000, 1.0), Refusal::TooLarge),
        (ScreenSize::new(800, 600, f32::NAN), Refusal::ScaleFactor),
    ] {
        assert_eq!(screen::choose(game.world_mut(), Some(size)), Err(refusal));
    }
}

#[test]
fn the_safe_area_leaves_out_a_phones_cut_out_and_a_televisions_edges() {
    let phone = screens::safe_area(Some(ScreenSize::new(1170, 2532, 3.0)));
    assert_eq!((phone.min * PHONE).round(), vec2(0.0, 47.0));
    assert_eq!((phone.max * PHONE).round(), vec2(390.0, 810.0));
    assert_eq!(screens::safe_area(None), Rect::new(0.05, 0.05, 0.95, 0.95));
}
