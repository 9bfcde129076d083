//! The demos and the example games: their rules, and the editor at work on them.

mod atom;
mod falling_stack;
mod in_the_editor;
mod jukebox;
mod multiplayer;
mod physics;
mod pong;
mod sprites;
mod steering;

use crate::{
    program::demos::{self, Demo},
    support::Game,
};
use bevy::{prelude::*, time::TimeUpdateStrategy};
use std::time::Duration;

fn demo(demo: Demo) -> Game {
    Game::plain(|app| {
        app.add_plugins(demos::plugin)
            .add_systems(Startup, move |world: &mut World| demo.spawn(world));
    })
}

impl Game {
    fn set_frame_rate(&mut self, rate: usize) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(
            1.0 / rate as f64,
        )));
    }

    #[track_caller]
    fn change<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
        name: &str,
    ) -> Mut<'_, C> {
        let entity = self.find(name).unwrap();
        self.get_mut(entity)
    }

    #[track_caller]
    fn place_of(&mut self, name: &str) -> Vec2 {
        self.named::<Transform>(name).translation.xy()
    }

    fn text_of(&mut self, name: &str) -> String {
        self.named::<Text>(name).0
    }
}
