//! What both sides show: the players, the chat, and a line of status.

use super::protocol::Player;
use bevy::{camera::ScalingMode, prelude::*};

pub const FIELD: Vec2 = vec2(960.0, 540.0);
const LINES_KEPT: usize = 6;

pub fn plugin(app: &mut App) {
    app.init_resource::<Transcript>()
        .init_resource::<Status>()
        .insert_resource(ClearColor(Color::srgb(0.08, 0.1, 0.14)))
        .add_systems(Startup, spawn)
        .add_systems(Update, (show_players, label_players, show_text));
}

/// The latest lines of chat, oldest first.
#[derive(Resource, Reflect, Default)]
#[reflect(Resource)]
pub struct Transcript(pub Vec<String>);

impl Transcript {
    pub fn add(&mut self, line: String) {
        self.0.push(line);
        self.0.drain(..self.0.len().saturating_sub(LINES_KEPT));
    }
}

/// The last line on the screen.
#[derive(Resource, Reflect, Default, PartialEq)]
#[reflect(Resource)]
pub struct Status(pub String);

#[derive(Component, Reflect)]
#[reflect(Component)]
struct Console;

fn spawn(mut commands: Commands) {
    let scaling_mode = ScalingMode::AutoMin {
        min_width: FIELD.x,
        min_height: FIELD.y,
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
        Name::new("Console"),
        Console,
        Text::default(),
        Node {
            position_type: PositionType::Absolute,
            left: px(16),
            bottom: px(12),
            ..default()
        },
    ));
}

fn show_players(mut commands: Commands, players: Query<(Entity, &Player), Changed<Player>>) {
    for (entity, player) in &players {
        commands
            .entity(entity)
            .try_insert(Sprite::from_color(player.color, Vec2::splat(player.size)));
    }
}

type Relabelled = (With<Player>, Or<(Added<Player>, Changed<Name>)>);

fn label_players(mut commands: Commands, players: Query<(Entity, &Name), Relabelled>) {
    for (entity, name) in &players {
        let label = (
            Name::new("Label"),
            Text2d::new(name.as_str()),
            Transform::from_xyz(0.0, 44.0, 1.0),
        );
        commands
            .entity(entity)
            .despawn_children()
            .insert_if_new(Visibility::default())
            .with_child(label);
    }
}

fn show_text(
    transcript: Res<Transcript>,
    status: Res<Status>,
    mut consoles: Query<&mut Text, With<Console>>,
) {
    for mut text in &mut consoles {
        text.set_if_neq(Text(format!("{}\n\n{}", transcript.0.join("\n"), status.0)));
    }
}
