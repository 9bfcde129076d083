//! An authoritative server and its clients on lightyear, each with the editor added.
//!
//! With no arguments it starts a server and two clients.

mod game;

use bevy::prelude::*;
use bevy_vantage::VantagePlugin;
use clap::{Parser, ValueEnum};
use std::{
    env, io,
    net::SocketAddr,
    process::{Child, Command},
};

/// Squares that walk about and chat.
#[derive(Parser)]
struct Arguments {
    /// Without this, a server and two clients start
    role: Option<Role>,
    /// Where the server listens
    #[arg(long, default_value = "127.0.0.1:5757")]
    address: SocketAddr,
    /// The window's place on the screen, counted from the top left
    #[arg(long, default_value_t = 0, hide = true)]
    place: i32,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Role {
    Server,
    Client,
}

fn main() -> io::Result<AppExit> {
    let Arguments {
        role,
        address,
        place,
    } = Arguments::parse();
    let clients = (1..=2)
        .filter(|_| role.is_none())
        .map(|place| start_client(address, place));
    let clients = clients.collect::<io::Result<Vec<_>>>()?;

    let role = role.unwrap_or(Role::Server);
    let window = Window {
        title: format!("{role:?}"),
        resolution: (960, 540).into(),
        position: WindowPosition::At(ivec2(place % 2 * 960, place / 2 * 570)),
        ..default()
    };
    let mut app = App::new();
    app.add_plugins((
        DefaultPlugins.set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        }),
        VantagePlugin::default(),
    ));
    match role {
        Role::Server => app.add_plugins(game::server::plugin(address)),
        Role::Client => app.add_plugins(game::client::plugin(address)),
    };
    let exit = app.run();
    for mut client in clients {
        client.kill()?;
        client.wait()?;
    }
    Ok(exit)
}

fn start_client(server: SocketAddr, place: i32) -> io::Result<Child> {
    Command::new(env::current_exe()?)
        .args([
            "client",
            "--address",
            &server.to_string(),
            "--place",
            &place.to_string(),
        ])
        .spawn()
}
