//! What the server and its clients tell each other.

use bevy::prelude::*;
use lightyear::prelude::*;
use serde::{Deserialize, Serialize};
use std::time::Duration;

pub const TICK: Duration = Duration::from_micros(15_625);
pub const LONGEST_LINE: usize = 80;

/// Replicated to every client, with the entity's `Name` and `Transform`.
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Component)]
pub struct Player {
    /// Of the square.
    pub color: Color,
    /// The square's side.
    pub size: f32,
    /// Pixels a second.
    pub speed: f32,
}

/// The way that a client wants to walk. It is sent on every tick.
#[derive(Serialize, Deserialize, Clone, Debug)]
pub struct Steer(pub Vec2);

/// A line of chat: from a client as typed, and from the server with its speaker.
#[derive(Serialize, Deserialize, Clone, Debug)]
pub struct Chat(pub String);

pub struct InputChannel;
pub struct ChatChannel;

/// Goes after lightyear's own plugins.
pub fn plugin(app: &mut App) {
    app.component::<Name>().replicate();
    app.component::<Transform>().replicate();
    app.component::<Player>().replicate();
    app.register_message::<Steer>()
        .add_direction(NetworkDirection::ClientToServer);
    app.register_message::<Chat>()
        .add_direction(NetworkDirection::Bidirectional);
    app.add_channel::<InputChannel>(ChannelSettings {
        mode: ChannelMode::SequencedUnreliable,
        ..default()
    })
    .add_direction(NetworkDirection::ClientToServer);
    app.add_channel::<ChatChannel>(ChannelSettings {
        mode: ChannelMode::OrderedReliable(default()),
        ..default()
    })
    .add_direction(NetworkDirection::Bidirectional);
}
