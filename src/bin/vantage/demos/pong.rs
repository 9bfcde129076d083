//! Pong, against the computer or a second player. A thing's size is that of its sprite.

mod ball;
mod paddle;

pub use ball::Ball;
pub use paddle::{Control, Paddle};

use super::stage;
use bevy::{math::bounding::Aabb2d, prelude::*};

const COURT: Vec2 = vec2(1200.0, 580.0);

pub fn plugin(app: &mut App) {
    app.add_systems(FixedUpdate, (paddle::steer, ball::fly).chain())
        .add_systems(Update, (paddle::swap_opponent, show_scores))
        .add_observer(count_point)
        .add_observer(ball::serve);
}

/// A half of the court.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[type_path = "vantage::pong"]
pub enum Side {
    #[default]
    Left,
    Right,
}

impl Side {
    fn sign(self) -> f32 {
        if self == Self::Left { -1.0 } else { 1.0 }
    }
}

/// Keeps the ball and the paddles on the side of it where the middle of the court is.
#[derive(Component, Reflect, Default)]
#[reflect(Component, Default)]
#[type_path = "vantage::pong"]
#[require(Sprite)]
pub struct Gutter;

/// One side's half of the scoreboard.
#[derive(Component, Reflect, Default)]
#[reflect(Component, Default)]
#[type_path = "vantage::pong"]
pub struct Score {
    /// Whose it is.
    pub side: Side,
    /// How many they have won.
    pub points: u32,
}

/// A ball has left the court.
#[derive(EntityEvent)]
pub struct Scored {
    #[event_target]
    pub ball: Entity,
    pub by: Side,
}

fn bounds(sprite: &Sprite, transform: &Transform) -> Aabb2d {
    let size = sprite.custom_size.unwrap_or_default() * transform.scale.xy();
    Aabb2d::new(
        transform.translation.xy(),
        (size.abs() / 2.0).max(Vec2::ZERO),
    )
}

fn block(color: Color, size: Vec2, at: Vec2) -> impl Bundle {
    (
        Sprite::from_color(color, size),
        Transform::from_translation(at.extend(0.0)),
    )
}

pub fn spawn(mut commands: Commands) {
    stage::spawn(
        &mut commands,
        Color::srgb(0.05, 0.06, 0.1),
        "W, S: left paddle    P: computer or second player (Up, Down)",
    );
    let grey = Color::srgb(0.35, 0.38, 0.47);
    commands.spawn((
        Name::new("Ball"),
        Ball::default(),
        Sprite::from_color(Color::WHITE, Vec2::splat(20.0)),
        Transform::from_xyz(0.0, 0.0, 1.0),
    ));
    for (side, control, color) in [
        (Side::Left, Control::WAndS, Color::srgb(0.3, 0.75, 1.0)),
        (Side::Right, Control::Computer, Color::srgb(1.0, 0.5, 0.4)),
    ] {
        let at = vec2(side.sign() * (COURT.x / 2.0 - 40.0), 0.0);
        commands.spawn((
            Name::new(format!("{side:?} paddle")),
            Paddle {
                side,
                control,
                ..default()
            },
            block(color, vec2(20.0, 110.0), at),
        ));
        commands.spawn((
            Name::new(format!("{side:?} score")),
            Score { side, points: 0 },
            Text2d::new("0"),
            TextFont::from_font_size(80.0),
            TextColor(color),
            Transform::from_xyz(side.sign() * 110.0, 210.0, 0.0),
        ));
    }
    for (name, sign) in [("Top gutter", 1.0), ("Bottom gutter", -1.0)] {
        commands.spawn((
            Name::new(name),
            Gutter,
            block(
                grey,
                vec2(COURT.x, 16.0),
                vec2(0.0, sign * (COURT.y / 2.0 + 8.0)),
            ),
        ));
    }
    commands
        .spawn((
            Name::new("Net"),
            Transform::default(),
            Visibility::default(),
        ))
        .with_children(|net| {
            for (number, place) in (1..).zip(-7..=7) {
                net.spawn((
                    Name::new(format!("Dot {number}")),
                    block(
                        grey,
                        vec2(8.0, 16.0),
                        vec2(0.0, place as f32 * COURT.y / 15.0),
                    ),
                ));
            }
        });
}

fn count_point(scored: On<Scored>, mut scores: Query<&mut Score>) {
    for mut score in scores.iter_mut().filter(|score| score.side == scored.by) {
        score.points = score.points.saturating_add(1);
    }
}

fn show_scores(mut scores: Query<(&Score, &mut Text2d), Changed<Score>>) {
    for (score, mut text) in &mut scores {
        text.0 = score.points.to_string();
    }
}
