use crate::{
    multiplayer::{
        client,
        protocol::Player,
        screen::{Status, Transcript},
        server,
    },
    support::Game,
};
use KeyCode::*;
use bevy::{prelude::*, window::WindowCloseRequested};
use bevy_vantage::{internals::timeline::rewind, prelude::*};
use std::net::{SocketAddr, UdpSocket};

/// A server and its clients on loopback, each with the editor. The server comes first.
struct Network(Vec<Game>, SocketAddr);

impl Network {
    fn of_two_clients() -> Self {
        let address = UdpSocket::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap();
        let server = Game::custom(|app, editor| {
            app.add_plugins((server::plugin(address), editor));
        });
        let mut network = Self(vec![server], address);
        (0..2).for_each(|_| network.join());
        network
    }

    fn join(&mut self) {
        let (address, players) = (self.1, self.0.len());
        let mut client = Game::custom(|app, editor| {
            app.add_plugins((client::plugin(address), editor));
        });
        client.command("view.player");
        self.0.push(client);
        self.until("all to see the newcomer", |game| {
            game.count::<Player>() == players
        });
    }

    fn frames(&mut self, count: usize) {
        (0..count).for_each(|_| self.0.iter_mut().for_each(|game| game.update()));
    }

    #[track_caller]
    fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Game) -> bool) {
        let is_met = (0..600).any(|_| {
            self.frames(1);
            self.0.iter_mut().all(&mut holds)
        });
        assert!(is_met, "waited in vain for {what}");
    }

    fn say(&mut self, client: usize, line: &str) {
        self.0[client].press(&[Enter]);
        self.0[client].type_text(line);
        self.0[client].press(&[Enter]);
    }
}

fn has_heard(game: &Game, line: &str) -> bool {
    game.resource::<Transcript>()
        .0
        .iter()
        .any(|each| each == line)
}

#[test]
fn players_join_move_chat_and_leave_and_the_servers_edits_reach_them() {
    let mut network = Network::of_two_clients();
    let colors = ["Player 1", "Player 2"].map(|name| network.0[0].named::<Player>(name).color);
    assert_ne!(colors[0], colors[1]);
    assert_eq!(network.0[1].named::<Sprite>("Player 2").color, colors[1]);

    let [first, second] = ["Player 1", "Player 2"].map(|name| network.0[0].place_of(name));
    network.0[1].key(ArrowRight, true);
    network.until("a walk", |game| {
        game.place_of("Player 1").x > first.x + 50.0
    });
    network.0[1].key(ArrowRight, false);
    assert_eq!(network.0[2].place_of("Player 2"), second);

    network.say(2, "hello there");
    network.until("the chat", |game| has_heard(game, "Player 2: hello there"));

    let player = network.0[0].find("Player 2").unwrap();
    network.0[0].edit(
        Edit::new("Tweak")
            .set_field::<Player>(player, "color", Color::WHITE)
            .set_field::<Transform>(player, "translation.x", 400.0_f32),
    );
    network.until("the edit", |game| {
        game.named::<Sprite>("Player 2").color == Color::WHITE
            && game.place_of("Player 2").x == 400.0
    });

    let mut leaver = network.0.remove(1);
    let window = leaver.window;
    leaver.send(WindowCloseRequested { window });
    leaver.frames(2);
    network.until("the leaving", |game| {
        game.count::<Player>() == 1 && has_heard(game, "Player 1 has left.")
    });
}

#[test]
fn pausing_and_rewinding_either_side_drops_no_connection_and_no_chat() {
    let mut network = Network::of_two_clients();
    for side in [0, 1] {
        let line = format!("during pause {side}");
        rewind::seek(network.0[side].world_mut(), usize::MAX);
        network.frames(3);
        network.say(2, &line);
        // Beyond the 15 s after which a silent peer is dropped.
        network.0.iter_mut().for_each(|game| game.set_frame_rate(8));
        network.frames(8 * 20);
        network
            .0
            .iter_mut()
            .for_each(|game| game.set_frame_rate(64));
        let heard = format!("Player 2: {line}");
        assert!(!has_heard(&network.0[side], &heard));
        network.0[side].command("time.present");
        network.0[side].command("time.pause");
        network.until("the chat", |game| {
            has_heard(game, &heard) && game.count::<Player>() == 2
        });
    }
    rewind::seek(network.0[0].world_mut(), 30);
    network.frames(3);
    network.0[0].command("time.pause");
    let start = network.0[0].place_of("Player 1");
    network.0[1].key(ArrowUp, true);
    network.until("a walk", |game| {
        game.place_of("Player 1").y > start.y + 50.0
    });
    assert!(network.0[0].resource::<Status>().0.ends_with("Players: 2"));
}
