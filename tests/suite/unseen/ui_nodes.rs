//! Causes that are particular to UI.

use super::{assert_fixed, assert_seen, assert_unseen};
use crate::support::Game;
use bevy::prelude::*;

fn square(left: i32, side: i32) -> (Node, BackgroundColor) {
    let node = Node {
        position_type: PositionType::Absolute,
        left: px(left),
        width: px(side),
        height: px(side),
        ..default()
    };
    (node, BackgroundColor(Color::WHITE))
}

/// A panel of 300 with a badge of 50 in it.
fn hud() -> (Game, Entity, Entity) {
    let mut game = Game::new();
    let panel = game.spawn("Panel", square(0, 300));
    let badge = game.spawn("Badge", (square(10, 50), ChildOf(panel)));
    assert_seen(&mut game, badge);
    (game, panel, badge)
}

#[test]
fn display_none() {
    let (mut game, panel, badge) = hud();
    game.get_mut::<Node>(panel).display = Display::None;
    assert_fixed(
        &mut game,
        badge,
        "Its parent Panel has Display::None",
        "Display Panel",
    );
}

#[test]
fn no_size() {
    let (mut game, _, badge) = hud();
    game.get_mut::<Node>(badge).height = Val::Auto;
    assert_unseen(&mut game, badge, "no size: it comes to 50×0");
    let stray = game.spawn("World", (Transform::default(), Visibility::default()));
    let label = game.spawn("Label", (Text::new("Hello"), ChildOf(stray)));
    assert_unseen(&mut game, label, "Its parent World is no UI node");
}

#[test]
fn clipped_or_off_screen() {
    let (mut game, panel, badge) = hud();
    game.insert(badge, square(400, 50));
    assert_seen(&mut game, badge);
    game.get_mut::<Node>(panel).overflow = Overflow::clip();
    assert_unseen(&mut game, badge, "clipped away by Panel");
    game.insert(panel, square(-2000, 300));
    assert_unseen(&mut game, badge, "off screen, to the left");
}

#[test]
fn covered_by_another_node_but_not_by_its_own_children() {
    let (mut game, panel, badge) = hud();
    game.insert(badge, square(0, 300));
    assert_seen(&mut game, panel);
    game.spawn("Curtain", (square(0, 500), GlobalZIndex(1)));
    assert_unseen(&mut game, badge, "covered by Curtain");
}

#[test]
fn a_clear_node_is_seen_by_what_it_holds() {
    let (mut game, panel, badge) = hud();
    game.insert(panel, BackgroundColor(Color::NONE));
    assert_seen(&mut game, panel);
    game.insert(badge, BackgroundColor(Color::NONE));
    assert_fixed(
        &mut game,
        badge,
        "background has an alpha of zero",
        "Set the alpha to 1",
    );
    game.insert(badge, Text::new("3"));
    assert_seen(&mut game, badge);
}

#[test]
fn a_scale_of_zero_or_a_camera_that_is_off() {
    let (mut game, panel, badge) = hud();
    game.insert(panel, UiTransform::from_scale(Vec2::ZERO));
    assert_fixed(
        &mut game,
        badge,
        "Panel has a scale of zero",
        "Mend the transform of Panel",
    );
    game.insert(panel, UiTransform::IDENTITY);
    let camera = game.find("Camera").unwrap();
    game.get_mut::<Camera>(camera).is_active = false;
    assert_fixed(&mut game, badge, "No active camera", "Switch Camera on");
}
