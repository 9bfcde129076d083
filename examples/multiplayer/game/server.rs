//! The server, which alone moves the players.

use super::{
    protocol::{self, Chat, ChatChannel, LONGEST_LINE, Player, Steer, TICK},
    screen::{self, Status, Transcript},
};
use bevy::prelude::*;
use lightyear::prelude::{server::*, *};
use std::net::SocketAddr;

pub fn plugin(address: SocketAddr) -> impl Plugin {
    move |app: &mut App| {
        let listen = move |mut commands: Commands| {
            let server = (
                Name::new("Server"),
                NetcodeServer::new(default()),
                LocalAddr(address),
                ServerUdpIo::default(),
            );
            commands.spawn(server).trigger(|entity| Start { entity });
        };
        app.add_plugins((
            ServerPlugins {
                tick_duration: TICK,
            },
            protocol::plugin,
            screen::plugin,
        ))
        .init_resource::<Rules>()
        .add_message::<Announcement>()
        .add_systems(Startup, listen)
        .add_systems(FixedUpdate, walk)
        .add_systems(Update, (listen_to_clients, announce, show_status).chain())
        .add_observer(prepare_link)
        .add_observer(join)
        .add_observer(leave);
    }
}

/// What a new player starts with.
#[derive(Resource, Reflect)]
#[reflect(Resource)]
pub struct Rules {
    /// The side of a player's square.
    pub size: f32,
    /// Pixels a second.
    pub speed: f32,
    /// For how many seconds an input holds if no other follows.
    pub patience: f32,
    /// How many players there have been.
    pub joined: u32,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            size: 48.0,
            speed: 220.0,
            patience: 0.5,
            joined: 0,
        }
    }
}

/// A player's last input.
#[derive(Component, Reflect, Default)]
#[reflect(Component)]
struct Intent {
    heading: Vec2,
    seconds_left: f32,
}

#[derive(Message)]
struct Announcement(String);

fn prepare_link(added: On<Add, LinkOf>, mut commands: Commands) {
    commands
        .entity(added.entity)
        .insert((Name::new("Connection"), ReplicationSender));
}

fn join(connected: On<Add, Connected>, mut commands: Commands, mut rules: ResMut<Rules>) {
    rules.joined = rules.joined.saturating_add(1);
    // By the golden angle, so that no two are alike.
    let turn = rules.joined as f32 * 137.5;
    let name = format!("Player {}", rules.joined);
    commands.write_message(Announcement(format!("{name} has joined.")));
    commands.spawn((
        Name::new(name),
        Player {
            color: Color::hsl(turn % 360.0, 0.75, 0.6),
            size: rules.size,
            speed: rules.speed,
        },
        Intent::default(),
        Transform::from_translation((Vec2::from_angle(turn.to_radians()) * 120.0).extend(0.0)),
        (
            Replicate::to_clients(NetworkTarget::All),
            DisableReplicateHierarchy,
        ),
        ControlledBy {
            owner: connected.entity,
            lifetime: Lifetime::SessionBased,
        },
    ));
}

fn leave(
    left: On<Despawn, Player>,
    names: Query<&Name>,
    mut announcements: MessageWriter<Announcement>,
) {
    if let Ok(name) = names.get(left.entity) {
        announcements.write(Announcement(format!("{name} has left.")));
    }
}

fn listen_to_clients(
    rules: Res<Rules>,
    // A link gets each receiver with its first message of that kind.
    mut links: Query<AnyOf<(&mut MessageReceiver<Steer>, &mut MessageReceiver<Chat>)>>,
    mut players: Query<(&Name, &ControlledBy, &mut Intent)>,
    mut announcements: MessageWriter<Announcement>,
) {
    for (name, control, mut intent) in &mut players {
        let Ok((mut steering, mut chat)) = links.get_mut(control.owner) else {
            continue;
        };
        // Nothing that a client sends is trusted.
        if let Some(Steer(heading)) = steering.iter_mut().flat_map(|all| all.receive()).last() {
            *intent = Intent {
                heading: heading.normalize_or_zero(),
                seconds_left: rules.patience,
            };
        }
        for Chat(line) in chat.iter_mut().flat_map(|all| all.receive()) {
            let line: String = line
                .chars()
                .filter(|each| !each.is_control())
                .take(LONGEST_LINE)
                .collect();
            announcements.write(Announcement(format!("{name}: {line}")));
        }
    }
}

fn walk(time: Res<Time>, mut players: Query<(&Player, &mut Intent, &mut Transform)>) {
    for (player, mut intent, mut transform) in &mut players {
        if intent.seconds_left > 0.0 && intent.heading != Vec2::ZERO {
            intent.seconds_left -= time.delta_secs();
            let wanted =
                transform.translation.xy() + intent.heading * player.speed * time.delta_secs();
            transform.translation = wanted
                .clamp(-screen::FIELD / 2.0, screen::FIELD / 2.0)
                .extend(transform.translation.z);
        }
    }
}

fn announce(
    mut announcements: MessageReader<Announcement>,
    mut links: Query<&mut MessageSender<Chat>, With<Connected>>,
    mut transcript: ResMut<Transcript>,
) {
    for Announcement(line) in announcements.read() {
        links
            .iter_mut()
            .for_each(|mut link| link.send::<ChatChannel>(Chat(line.clone())));
        transcript.add(line.clone());
    }
}

fn show_status(
    servers: Query<&LocalAddr, With<Started>>,
    players: Query<&Player>,
    mut status: ResMut<Status>,
) {
    status.set_if_neq(Status(match servers.iter().next() {
        Some(address) => format!("Serving on {}. Players: {}", address.0, players.count()),
        None => "Not serving. Is the address in use?".into(),
    }));
}
