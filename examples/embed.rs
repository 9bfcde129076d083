//! An ordinary game, with the editor added in one line.

use bevy::prelude::*;
use bevy_vantage::VantagePlugin;

fn main() -> AppExit {
    App::new()
        .add_plugins(DefaultPlugins)
        .add_plugins(VantagePlugin::default())
        .add_systems(Startup, setup)
        .add_systems(Update, (spin, reverse_on_click))
        .run()
}

/// Reflection is all that a component needs to be edited.
#[derive(Component, Reflect)]
#[reflect(Component)]
struct Spin {
    /// Radians a second.
    speed: f32,
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Name::new("Cube"),
        Spin { speed: 0.8 },
        Mesh3d(meshes.add(Cuboid::default())),
        MeshMaterial3d(materials.add(Color::srgb(0.95, 0.55, 0.2))),
        Transform::from_xyz(0.0, 0.5, 0.0),
    ));
    commands.spawn((
        Name::new("Floor"),
        Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(2.5)))),
        MeshMaterial3d(materials.add(Color::srgb(0.3, 0.4, 0.35))),
    ));
    commands.spawn((
        PointLight {
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::from_xyz(3.0, 5.0, 2.0),
    ));
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(-2.5, 3.0, 6.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Button,
        Node {
            margin: px(24).all(),
            padding: px(20).all(),
            align_self: AlignSelf::Start,
            ..default()
        },
        BackgroundColor(Color::srgb(0.2, 0.35, 0.7)),
        children![Text::new("Reverse")],
    ));
}

fn spin(time: Res<Time>, mut spinners: Query<(&Spin, &mut Transform)>) {
    for (spin, mut transform) in &mut spinners {
        transform.rotate_y(spin.speed * time.delta_secs());
    }
}

fn reverse_on_click(
    buttons: Query<&Interaction, Changed<Interaction>>,
    mut spinners: Query<&mut Spin>,
) {
    if buttons
        .iter()
        .any(|interaction| *interaction == Interaction::Pressed)
    {
        spinners
            .iter_mut()
            .for_each(|mut spin| spin.speed = -spin.speed);
    }
}
