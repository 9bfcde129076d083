//! The paddles, and who moves them.

use super::{Ball, Gutter, Side, bounds, stage};
use bevy::{math::bounding::BoundingVolume, prelude::*};

/// Who moves a paddle.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[type_path = "vantage::pong"]
pub enum Control {
    WAndS,
    Arrows,
    Computer,
}

/// Sends the ball back to the other side.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::pong"]
#[require(Sprite)]
pub struct Paddle {
    /// The side that it defends.
    pub side: Side,
    /// Who moves it.
    pub control: Control,
    /// Pixels a second, for a person.
    pub speed: f32,
    /// Pixels a second, for the computer. A steep ball outruns it.
    pub computer_speed: f32,
}

impl Default for Paddle {
    fn default() -> Self {
        Self {
            side: Side::Left,
            control: Control::WAndS,
            speed: 520.0,
            computer_speed: 230.0,
        }
    }
}

type Placed<'a> = (&'a Sprite, &'a Transform);

pub fn steer(
    (time, keys): (Res<Time>, Res<ButtonInput<KeyCode>>),
    mut paddles: Query<(&Paddle, &Sprite, &mut Transform)>,
    balls: Query<(&Ball, &Transform), Without<Paddle>>,
    gutters: Query<Placed, (With<Gutter>, Without<Paddle>)>,
) {
    for (paddle, sprite, mut transform) in &mut paddles {
        let now = transform.translation.y;
        let by_keys = |down, up| stage::axis(&keys, down, up) * paddle.speed * time.delta_secs();
        let mut wanted = now
            + match paddle.control {
                Control::WAndS => by_keys(KeyCode::KeyS, KeyCode::KeyW),
                Control::Arrows => by_keys(KeyCode::ArrowDown, KeyCode::ArrowUp),
                Control::Computer => {
                    // It follows the ball, and never looks ahead.
                    let coming = balls
                        .iter()
                        .find(|(ball, _)| ball.velocity.x * paddle.side.sign() > 0.0);
                    let gap = coming.map_or(0.0, |(_, ball)| ball.translation.y) - now;
                    gap.abs()
                        .min(paddle.computer_speed * time.delta_secs())
                        .copysign(gap)
                }
            };
        let reach = bounds(sprite, &transform).half_size().y;
        for gutter in gutters
            .iter()
            .map(|(sprite, transform)| bounds(sprite, transform))
        {
            wanted = if gutter.center().y > 0.0 {
                wanted.min(gutter.min.y - reach)
            } else {
                wanted.max(gutter.max.y + reach)
            };
        }
        if wanted != now {
            transform.translation.y = wanted;
        }
    }
}

pub fn swap_opponent(keys: Res<ButtonInput<KeyCode>>, mut paddles: Query<&mut Paddle>) {
    for mut paddle in paddles
        .iter_mut()
        .filter(|paddle| paddle.side == Side::Right && keys.just_pressed(KeyCode::KeyP))
    {
        paddle.control = if paddle.control == Control::Computer {
            Control::Arrows
        } else {
            Control::Computer
        };
    }
}
