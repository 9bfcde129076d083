//! A circle that turns and drives along its heading.

use super::stage;
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, drive)
        .add_systems(PostUpdate, draw.after(TransformSystems::Propagate));
}

/// Driven by the arrow keys. It heads along its own X axis.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::steering"]
#[require(Transform, Visibility)]
pub struct Vehicle {
    /// Of the circle.
    pub radius: f32,
    /// Of the circle and its heading.
    pub color: Color,
    /// Radians a second.
    pub turn_speed: f32,
    /// Pixels a second.
    pub drive_speed: f32,
}

impl Default for Vehicle {
    fn default() -> Self {
        Self {
            radius: 20.0,
            color: Color::srgb(1.0, 0.0, 0.0),
            turn_speed: 6.0,
            drive_speed: 180.0,
        }
    }
}

pub fn spawn(mut commands: Commands) {
    stage::spawn(
        &mut commands,
        Color::srgb(0.07, 0.08, 0.1),
        "Left, Right: turn    Up, Down: drive",
    );
    commands.spawn((Name::new("Vehicle"), Vehicle::default()));
}

fn drive(
    time: Res<Time>,
    keys: Res<ButtonInput<KeyCode>>,
    mut vehicles: Query<(&Vehicle, &mut Transform)>,
) {
    let steering = stage::axis(&keys, KeyCode::ArrowRight, KeyCode::ArrowLeft);
    let throttle = stage::axis(&keys, KeyCode::ArrowDown, KeyCode::ArrowUp);
    if steering == 0.0 && throttle == 0.0 {
        return;
    }
    for (vehicle, mut transform) in &mut vehicles {
        let half_turn = steering * vehicle.turn_speed * time.delta_secs() / 2.0;
        let arc = throttle * vehicle.drive_speed * time.delta_secs();
        // Along the arc's chord, so that the path is the same at any frame rate.
        let chord = if half_turn == 0.0 {
            arc
        } else {
            arc * half_turn.sin() / half_turn
        };
        let step = transform.rotation * Vec2::from_angle(half_turn).extend(0.0) * chord;
        transform.translation += step;
        transform.rotation =
            (Quat::from_rotation_z(2.0 * half_turn) * transform.rotation).normalize();
    }
}

fn draw(mut gizmos: Gizmos, vehicles: Query<(&Vehicle, &GlobalTransform, &Visibility)>) {
    for (vehicle, placed, _) in vehicles
        .iter()
        .filter(|(.., shown)| **shown != Visibility::Hidden)
    {
        let centre = placed.translation().xy();
        let reach = placed
            .affine()
            .transform_vector3(Vec3::X * vehicle.radius)
            .xy();
        gizmos.circle_2d(centre, reach.length(), vehicle.color);
        gizmos
            .arrow_2d(centre, centre + reach * 2.0, vehicle.color)
            .with_tip_length(reach.length() / 2.0);
    }
}
