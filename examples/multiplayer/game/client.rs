//! A client, which sends its input and shows what the server replicates.

use super::{
    protocol::{self, Chat, ChatChannel, InputChannel, LONGEST_LINE, Steer, TICK},
    screen::{self, Status, Transcript},
};
use bevy::{input::keyboard::KeyboardInput, prelude::*};
use lightyear::prelude::{client::*, *};
use std::{
    hash::{BuildHasher, RandomState},
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
};

pub fn plugin(server: SocketAddr) -> impl Plugin {
    move |app: &mut App| {
        app.add_plugins((
            ClientPlugins {
                tick_duration: TICK,
            },
            protocol::plugin,
            screen::plugin,
        ))
        .init_resource::<Draft>()
        .add_systems(Startup, move |commands: Commands| connect(commands, server))
        .add_systems(FixedUpdate, steer)
        .add_systems(Update, (type_chat, hear_chat, show_status).chain())
        .add_systems(
            PostUpdate,
            leave
                .run_if(on_message::<bevy::window::WindowCloseRequested>)
                .before(ConnectionSystems::Send),
        );
    }
}

/// The line of chat that is being typed, if any.
#[derive(Resource, Reflect, Default)]
#[reflect(Resource)]
pub struct Draft(pub Option<String>);

fn connect(mut commands: Commands, server: SocketAddr) -> Result {
    // With a key that everyone knows, anyone who reaches the server can join.
    let ticket = Authentication::Manual {
        server_addr: server,
        client_id: RandomState::new().hash_one(()),
        private_key: default(),
        protocol_id: 0,
    };
    let local = match server {
        _ if server.ip().is_loopback() => server.ip(),
        SocketAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
        SocketAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
    };
    // Time enough for the server to open its window.
    let netcode = NetcodeClient::new(
        ticket,
        NetcodeConfig {
            client_timeout_secs: 15,
            ..default()
        },
    )?;
    commands
        .spawn((
            Name::new("Connection"),
            netcode,
            LocalAddr(SocketAddr::new(local, 0)),
            UdpIo::default(),
            ReplicationReceiver,
        ))
        .trigger(|entity| Connect { entity });
    Ok(())
}

fn leave(mut commands: Commands, links: Query<Entity, With<Connected>>) {
    links
        .iter()
        .for_each(|entity| commands.trigger(Disconnect { entity }));
}

fn steer(
    keys: Res<ButtonInput<KeyCode>>,
    mut links: Query<&mut MessageSender<Steer>, With<Connected>>,
) {
    let axis = |less, more| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let heading = vec2(
        axis(KeyCode::ArrowLeft, KeyCode::ArrowRight),
        axis(KeyCode::ArrowDown, KeyCode::ArrowUp),
    );
    links
        .iter_mut()
        .for_each(|mut link| link.send::<InputChannel>(Steer(heading)));
}

fn type_chat(
    mut keys: MessageReader<KeyboardInput>,
    mut draft: ResMut<Draft>,
    mut links: Query<&mut MessageSender<Chat>, With<Connected>>,
) {
    for key in keys.read().filter(|key| key.state.is_pressed()) {
        match (key.key_code, &mut draft.0) {
            (KeyCode::Enter, None) => draft.0 = Some(String::new()),
            (KeyCode::Enter, line) => {
                if let Some(line) = line.take().filter(|line| !line.trim().is_empty()) {
                    links
                        .iter_mut()
                        .for_each(|mut link| link.send::<ChatChannel>(Chat(line.clone())));
                }
            }
            (KeyCode::Escape, line) => *line = None,
            (KeyCode::Backspace, Some(line)) => drop(line.pop()),
            (_, Some(line)) if line.len() < LONGEST_LINE => line.extend(
                key.text
                    .iter()
                    .flat_map(|text| text.chars())
                    .filter(|each| !each.is_control()),
            ),
            _ => {}
        }
    }
}

fn hear_chat(mut links: Query<&mut MessageReceiver<Chat>>, mut transcript: ResMut<Transcript>) {
    for mut link in &mut links {
        link.receive().for_each(|Chat(line)| transcript.add(line));
    }
}

fn show_status(
    links: Query<(Has<Connected>, Has<Connecting>), With<Client>>,
    draft: Res<Draft>,
    mut status: ResMut<Status>,
) {
    status.set_if_neq(Status(match (links.iter().next(), &draft.0) {
        (Some((true, _)), Some(line)) => format!("Say: {line}_"),
        (Some((true, _)), None) => "Arrows: move    Enter: chat".into(),
        (Some((_, true)), _) => "Connecting...".into(),
        _ => "Not connected to a server.".into(),
    }));
}
