//! A scene that stands still, and uses what tends to break beside a second camera.

use super::report::Heard;
use bevy::{
    camera::Hdr,
    input::mouse::AccumulatedMouseMotion,
    prelude::*,
    window::{CursorGrabMode, CursorOptions},
};
use bevy_vantage::EditorAppExt;

pub fn still(app: &mut App) {
    app.add_plugins(MeshPickingPlugin)
        .add_systems(Startup, spawn)
        .add_systems(Update, (listen, obey))
        .add_observer(
            |click: On<Pointer<Click>>, names: Query<&Name>, mut heard: ResMut<Heard>| {
                heard
                    .picked
                    .extend(names.get(click.entity).map(Name::to_string));
            },
        );
}

fn camera() -> impl Bundle {
    (
        Name::new("Camera"),
        Camera3d::default(),
        Camera {
            clear_color: Color::srgb(1.0, 0.0, 0.0).into(),
            ..default()
        },
        Hdr,
        Msaa::Off,
        Transform::from_xyz(0.0, 2.0, 8.0).looking_at(Vec3::ZERO, Vec3::Y),
    )
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn(camera());
    commands.spawn((
        Name::new("Lamp"),
        PointLight::default(),
        Transform::from_xyz(2.0, 4.0, 4.0),
    ));
    for (name, x, color) in [
        ("Green", 0.0, Color::srgb(0.0, 1.0, 0.0)),
        ("Blue", 3.0, Color::srgb(0.0, 0.0, 1.0)),
    ] {
        let material = materials.add(StandardMaterial {
            unlit: true,
            ..color.into()
        });
        commands.spawn((
            Name::new(name),
            Mesh3d(meshes.add(Cuboid::default())),
            MeshMaterial3d(material),
            Transform::from_xyz(x, 0.0, 0.0),
        ));
    }
    commands.spawn((
        Name::new("Button"),
        Button,
        Node {
            width: percent(25),
            height: percent(25),
            ..default()
        },
        BackgroundColor(Color::srgb(1.0, 1.0, 0.0)),
        children![(Text::new("Press"), TextColor::BLACK)],
    ));
}

/// One that the lamp shines on, with a hit box of the game's own.
pub fn lit_cube(app: &mut App) {
    #[derive(Component)]
    struct HitBox;

    app.add_editor_colliders(|_: &HitBox| vec![[Vec3::NEG_ONE, Vec3::ONE]]);
    let world = app.world_mut();
    let looks = (
        Mesh3d(world.add_asset(Cuboid::default())),
        MeshMaterial3d::<StandardMaterial>(world.add_asset(Color::srgb(0.8, 0.5, 0.9))),
    );
    world.spawn((
        Name::new("Lit"),
        HitBox,
        looks,
        Transform::from_xyz(-2.0, 0.0, 0.0),
    ));
}

fn listen(
    buttons: Query<&Interaction, Changed<Interaction>>,
    keys: Res<ButtonInput<KeyCode>>,
    motion: Res<AccumulatedMouseMotion>,
    mut heard: ResMut<Heard>,
) {
    heard.button_presses += buttons
        .iter()
        .filter(|each| **each == Interaction::Pressed)
        .count() as u32;
    heard.keys.extend(keys.get_just_pressed());
    heard.mouse_travel += motion.delta.length();
}

/// L locks the cursor, X despawns the camera, N spawns a new one and I logs a line.
fn obey(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    cameras: Query<Entity, With<Camera>>,
    mut cursor: Single<&mut CursorOptions>,
) {
    for key in keys.get_just_pressed() {
        match key {
            KeyCode::KeyL => cursor.grab_mode = CursorGrabMode::Confined,
            KeyCode::KeyI => info!("The probe says hello."),
            KeyCode::KeyX => cameras
                .iter()
                .for_each(|camera| commands.entity(camera).despawn()),
            KeyCode::KeyN => {
                commands.spawn(camera());
            }
            _ => {}
        }
    }
}

/// The game's own egui: one magenta button, in the bottom left of its window.
macro_rules! console {
    ($name:ident, $version:ident) => {
        pub fn $name(app: &mut App) {
            use $version::{EguiContexts, EguiPlugin, EguiPrimaryContextPass, egui};
            let draw = |mut contexts: EguiContexts, mut heard: ResMut<Heard>| {
                let Ok(context) = contexts.ctx_mut() else {
                    return;
                };
                let button = egui::Button::new("")
                    .fill(egui::Color32::MAGENTA)
                    .min_size(egui::vec2(200.0, 150.0));
                let area = egui::Area::new("console".into())
                    .fixed_pos([20.0, 400.0])
                    .fade_in(false);
                let is_clicked = area.show(context, |ui| ui.add(button).clicked()).inner;
                heard.button_presses += u32::from(is_clicked);
            };
            // Software Vulkan has no bindless textures, and asking for them logs a warning.
            let plugin = EguiPlugin {
                bindless_mode_array_size: None,
                ..default()
            };
            app.add_plugins(plugin)
                .add_systems(EguiPrimaryContextPass, draw);
        }
    };
}

console!(console, bevy_egui);
console!(other_console, bevy_egui_other);

/// Nothing but UI: a yellow square with a green one in its middle.
pub fn menu(mut commands: Commands) {
    let square = |side, color: Color| {
        let node = Node {
            width: px(side),
            height: px(side),
            margin: auto().all(),
            ..default()
        };
        (node, BackgroundColor(color))
    };
    commands.spawn(Camera2d);
    commands.spawn((
        square(300, Color::srgb(1.0, 1.0, 0.0)),
        children![(Name::new("Middle"), square(100, Color::srgb(0.0, 1.0, 0.0)))],
    ));
}
