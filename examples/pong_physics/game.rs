//! The game, which knows nothing of the editor.

use bevy::{camera::ScalingMode, prelude::*};
use bevy_rapier2d::prelude::*;

const COURT: Vec2 = vec2(1200.0, 580.0);
const BALL_RADIUS: f32 = 14.0;

pub fn plugin(app: &mut App) {
    let dt = Time::<Fixed>::default().timestep().as_secs_f32();
    app.insert_resource(TimestepMode::Fixed { dt, substeps: 1 })
        .insert_resource(ClearColor(Color::srgb(0.05, 0.06, 0.1)))
        .add_plugins((
            RapierPhysicsPlugin::<NoUserData>::pixels_per_meter(100.0).in_fixed_schedule(),
            RapierDebugRenderPlugin::default().disabled(),
        ))
        .add_systems(Startup, (spawn_court, spawn_pieces))
        .add_systems(
            FixedUpdate,
            (
                steer_paddles.before(PhysicsSet::SyncBackend),
                (take_hits, govern_speed)
                    .chain()
                    .after(PhysicsSet::Writeback),
            ),
        )
        .add_systems(Update, (toggle_outlines, show_scores));
}

#[derive(Component, Reflect)]
#[reflect(Component)]
pub struct Ball {
    /// The velocity of a serve to the right.
    pub serve: Vec2,
    /// Pixels a second. Each bounce adds speed, so there has to be a cap.
    pub top_speed: f32,
    /// The least speed along the court, so that it never bounces on the spot.
    pub least_advance: f32,
}

#[derive(Component, Reflect)]
#[reflect(Component)]
pub struct Paddle {
    /// Pixels a second.
    pub speed: f32,
    /// How far it goes from the middle.
    pub range: f32,
    /// The key that raises it.
    pub up: KeyCode,
    /// The key that lowers it.
    pub down: KeyCode,
}

/// A sensor behind a paddle.
#[derive(Component, Reflect)]
#[reflect(Component)]
pub struct Goal {
    /// The other player's score.
    #[entities]
    pub counts_for: Entity,
}

#[derive(Component, Reflect)]
#[reflect(Component)]
pub struct Score(pub u32);

fn block(color: Color, size: Vec2, at: Vec2) -> impl Bundle {
    (
        Sprite::from_color(color, size),
        Collider::cuboid(size.x / 2.0, size.y / 2.0),
        Transform::from_translation(at.extend(0.0)),
    )
}

fn spawn_court(mut commands: Commands) {
    let scaling_mode = ScalingMode::AutoMin {
        min_width: 1280.0,
        min_height: 720.0,
    };
    commands.spawn((
        Name::new("Camera"),
        Camera2d,
        Projection::Orthographic(OrthographicProjection {
            scaling_mode,
            ..OrthographicProjection::default_2d()
        }),
    ));
    commands.spawn((
        Name::new("Keys"),
        Text2d::new("W, S and Up, Down: paddles    O: collider outlines"),
        TextFont::from_font_size(26.0),
        Transform::from_xyz(0.0, -335.0, 0.0),
    ));
    for (name, sign) in [("Top wall", 1.0), ("Bottom wall", -1.0)] {
        commands.spawn((
            Name::new(name),
            RigidBody::Fixed,
            block(
                Color::srgb(0.35, 0.38, 0.47),
                vec2(COURT.x, 20.0),
                vec2(0.0, sign * (COURT.y / 2.0 + 10.0)),
            ),
        ));
    }
}

fn spawn_pieces(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<ColorMaterial>>,
) {
    let players = [
        (
            "Left",
            -1.0,
            KeyCode::KeyW,
            KeyCode::KeyS,
            Color::srgb(0.3, 0.75, 1.0),
        ),
        (
            "Right",
            1.0,
            KeyCode::ArrowUp,
            KeyCode::ArrowDown,
            Color::srgb(1.0, 0.5, 0.4),
        ),
    ];
    for (side, sign, up, down, color) in players {
        let size = vec2(24.0, 120.0);
        commands.spawn((
            Name::new(format!("{side} paddle")),
            Paddle {
                speed: 520.0,
                range: (COURT.y - size.y) / 2.0,
                up,
                down,
            },
            RigidBody::KinematicPositionBased,
            block(color, size, vec2(sign * (COURT.x / 2.0 - 60.0), 0.0)),
        ));
        let score = (
            Name::new(format!("{side} score")),
            Score(0),
            Text2d::new("0"),
            TextFont::from_font_size(80.0),
            TextColor(color),
            Transform::from_xyz(sign * 110.0, 210.0, 0.0),
        );
        let counts_for = commands.spawn(score).id();
        commands.spawn((
            Name::new(format!("Goal for {}", side.to_lowercase())),
            Goal { counts_for },
            Sensor,
            block(
                Color::srgb(0.08, 0.1, 0.16),
                vec2(40.0, COURT.y + 40.0),
                vec2(-sign * (COURT.x / 2.0 + 20.0), 0.0),
            ),
        ));
    }
    let serve = vec2(380.0, 25.0);
    commands.spawn((
        Name::new("Ball"),
        Ball {
            serve,
            top_speed: 900.0,
            least_advance: 150.0,
        },
        Mesh2d(meshes.add(Circle::new(BALL_RADIUS))),
        MeshMaterial2d(materials.add(Color::WHITE)),
        Transform::from_xyz(0.0, 0.0, 1.0),
        (
            RigidBody::Dynamic,
            Velocity::linear(serve),
            GravityScale(0.0),
            Ccd::enabled(),
            LockedAxes::ROTATION_LOCKED,
        ),
        (Collider::ball(BALL_RADIUS), ActiveEvents::COLLISION_EVENTS),
        Restitution {
            coefficient: 1.1,
            combine_rule: CoefficientCombineRule::Max,
        },
        Friction {
            coefficient: 0.0,
            combine_rule: CoefficientCombineRule::Min,
        },
    ));
}

fn steer_paddles(
    time: Res<Time>,
    keys: Res<ButtonInput<KeyCode>>,
    mut paddles: Query<(&Paddle, &mut Transform)>,
) {
    for (paddle, mut transform) in &mut paddles {
        let heading = f32::from(keys.pressed(paddle.up)) - f32::from(keys.pressed(paddle.down));
        if heading != 0.0 {
            let wanted = transform.translation.y + heading * paddle.speed * time.delta_secs();
            transform.translation.y = wanted.max(-paddle.range).min(paddle.range);
        }
    }
}

fn take_hits(
    mut collisions: MessageReader<CollisionEvent>,
    mut balls: Query<(
        &Ball,
        &mut Transform,
        &mut Velocity,
        &MeshMaterial2d<ColorMaterial>,
    )>,
    (paddles, goals): (Query<&Sprite, With<Paddle>>, Query<&Goal>),
    mut scores: Query<&mut Score>,
    mut materials: ResMut<Assets<ColorMaterial>>,
) {
    for collision in collisions.read() {
        let &CollisionEvent::Started(first, second, _) = collision else {
            continue;
        };
        let (entity, other) = if balls.contains(first) {
            (first, second)
        } else {
            (second, first)
        };
        let Ok((ball, mut transform, mut velocity, material)) = balls.get_mut(entity) else {
            continue;
        };
        let color = if let Ok(goal) = goals.get(other) {
            if let Ok(mut score) = scores.get_mut(goal.counts_for) {
                score.0 = score.0.saturating_add(1);
            }
            // The serve goes to whoever lost the point.
            velocity.linear = ball.serve * velocity.linear.signum();
            transform.translation *= Vec3::Z;
            Some(Color::WHITE)
        } else {
            paddles.get(other).ok().map(|paddle| paddle.color)
        };
        if let Some(color) = color
            && let Some(mut material) = materials.get_mut(material)
        {
            material.color = color;
        }
    }
}

fn govern_speed(mut balls: Query<(&Ball, &mut Velocity)>) {
    for (ball, mut velocity) in &mut balls {
        let advance = velocity
            .linear
            .x
            .abs()
            .max(ball.least_advance)
            .copysign(velocity.linear.x);
        let linear = velocity
            .linear
            .with_x(advance)
            .clamp_length_max(ball.top_speed.max(0.0));
        velocity.set_if_neq(Velocity {
            linear,
            ..*velocity
        });
    }
}

fn toggle_outlines(keys: Res<ButtonInput<KeyCode>>, mut outlines: ResMut<DebugRenderContext>) {
    if keys.just_pressed(KeyCode::KeyO) {
        outlines.enabled ^= true;
    }
}

fn show_scores(mut scores: Query<(&Score, &mut Text2d), Changed<Score>>) {
    for (score, mut text) in &mut scores {
        text.0 = score.0.to_string();
    }
}
