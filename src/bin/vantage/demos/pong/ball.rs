//! The ball's flight, bounces and serves.

use super::{COURT, Gutter, Paddle, Scored, Side, bounds};
use bevy::{
    math::bounding::{Aabb2d, AabbCast2d, BoundingVolume},
    prelude::*,
};

/// A ball that would bounce more often in one tick loses the rest of that tick.
const MOST_BOUNCES: usize = 16;

/// Flies, bounces, and scores when it leaves the court.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::pong"]
#[require(Sprite)]
pub struct Ball {
    /// Pixels a second.
    pub velocity: Vec2,
    /// The factor by which each paddle speeds it up.
    pub speed_up: f32,
    /// The most that paddles speed it up to.
    pub top_speed: f32,
    /// The angle at which it leaves a paddle's very end, in radians.
    pub steepest: f32,
    /// How far from the net it is out.
    pub goal_line: f32,
    /// The velocity of a serve to the right.
    pub serve: Vec2,
    /// Seconds between a point and the serve.
    pub serve_delay: f32,
    /// Seconds until it moves.
    pub wait: f32,
}

impl Default for Ball {
    fn default() -> Self {
        let serve = vec2(420.0, 130.0);
        Self {
            velocity: serve,
            speed_up: 1.07,
            top_speed: 1300.0,
            steepest: 0.95,
            goal_line: COURT.x / 2.0,
            serve,
            serve_delay: 1.0,
            wait: 1.0,
        }
    }
}

type Obstacle<'a> = (&'a Sprite, &'a Transform, AnyOf<(&'a Paddle, &'a Gutter)>);

pub fn fly(
    mut commands: Commands,
    time: Res<Time>,
    mut balls: Query<(Entity, &mut Ball, &Sprite, &mut Transform)>,
    obstacles: Query<Obstacle, Without<Ball>>,
) {
    for (entity, mut ball, sprite, mut transform) in &mut balls {
        if ball.wait > 0.0 {
            ball.wait = (ball.wait - time.delta_secs()).max(0.0);
            continue;
        }
        let mut seconds = time.delta_secs();
        // The whole path is swept, so no speed carries the ball through anything.
        for _ in 0..MOST_BOUNCES {
            let Ok((heading, speed)) = Dir2::new_and_length(ball.velocity) else {
                break;
            };
            let body = bounds(sprite, &transform);
            let sweep = AabbCast2d::new(
                Aabb2d::new(Vec2::ZERO, body.half_size()),
                body.center(),
                heading,
                speed * seconds,
            );
            let hits = obstacles
                .iter()
                .filter_map(|(sprite, transform, (paddle, _))| {
                    let obstacle = bounds(sprite, transform);
                    let approach = paddle.map_or(obstacle.center().y * heading.y, |paddle| {
                        paddle.side.sign() * heading.x
                    });
                    Some((
                        sweep
                            .aabb_collision_at(obstacle)
                            .filter(|_| approach > 0.0)?,
                        obstacle,
                        paddle,
                    ))
                });
            let first = hits.min_by(|a, b| a.0.total_cmp(&b.0));
            let distance = first.map_or(speed * seconds, |(distance, ..)| distance);
            transform.translation += (heading * distance).extend(0.0);
            seconds -= distance / speed;
            match first {
                None => break,
                Some((_, _, None)) => ball.velocity.y *= -1.0,
                Some((_, face, Some(paddle))) => {
                    let offset = (transform.translation.y - face.center().y)
                        / (face.half_size().y + body.half_size().y).max(1.0);
                    let speed = (speed * ball.speed_up).min(ball.top_speed.max(speed));
                    ball.velocity = Vec2::from_angle(offset * ball.steepest)
                        * vec2(-paddle.side.sign(), 1.0)
                        * speed;
                }
            }
        }
        if transform.translation.x.abs() > ball.goal_line {
            let by = if transform.translation.x > 0.0 {
                Side::Left
            } else {
                Side::Right
            };
            commands.trigger(Scored { ball: entity, by });
        }
    }
}

/// The serve goes to whoever lost the point, upwards or downwards as the ball last flew.
pub fn serve(scored: On<Scored>, mut balls: Query<(&mut Ball, &mut Transform)>) {
    if let Ok((mut ball, mut transform)) = balls.get_mut(scored.ball) {
        transform.translation *= Vec3::Z;
        ball.velocity = ball.serve * vec2(-scored.by.sign(), ball.velocity.y.signum());
        ball.wait = ball.serve_delay;
    }
}
