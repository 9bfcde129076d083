//! States and generic types end up in the running game's registry.

use crate::support::crates::{SmallGame, assert_has, text};

const MAIN: &str = r#"#![allow(dead_code)]
use bevy::{prelude::*, state::app::StatesPlugin};
use std::marker::PhantomData;

#[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Screen { #[default] Menu, Playing }

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct InGame;
impl ComputedStates for InGame {
    type SourceStates = Screen;
    fn compute(screen: Screen) -> Option<Self> { (screen == Screen::Playing).then_some(Self) }
}

#[derive(Component)]
struct Stat<T: Send + Sync + 'static> { value: f32, kind: PhantomData<T> }
#[derive(Component)]
struct Unused<T: Send + Sync + 'static>(T);
struct Health;
struct Mana;
struct Speed;

fn regenerate<T: Send + Sync + 'static>(_: Query<&mut Stat<T>>) {}

mod lonely {
    use super::*;
    #[derive(States, Clone, Debug, PartialEq, Eq, Hash)]
    pub struct Level(pub u8);
    pub fn run(_: Query<&Stat<Speed>>) {}
}

fn plugin(app: &mut App) {
    // The screens.
    app.init_state::<Screen>().add_computed_state::<InGame>();
    app.add_systems(Update, (regenerate::<Mana>, |_: Query<&Stat<Health>>| {}));
}

fn main() {
    let (mut app, first) = (App::new(), lonely::Level(1));
    app.add_plugins((StatesPlugin, plugin)).insert_state(first);
    for each in app.world().resource::<AppTypeRegistry>().read().iter() {
        let roles = [
            ("component", each.contains::<ReflectComponent>()),
            ("state", each.contains::<ReflectState>()),
            ("settable", each.contains::<ReflectFreelyMutableState>()),
        ];
        let roles = Vec::from_iter(roles.iter().filter(|role| role.1).map(|role| role.0));
        println!("[{} {}]", each.type_info().type_path_table().short_path(), roles.join(" "));
    }
}
"#;

#[test]
fn the_running_game_has_its_states_and_each_use_of_a_generic_type() {
    let game = SmallGame::new("registering", &[("src/main.rs", MAIN)]);
    let report = game.reflect(&[]);
    assert_has(
        text(&game.succeed("cargo", &["run"]).stdout),
        &[
            "[Screen state settable]",
            "[State<Screen> component]",
            "[InGame state]",
            "[Level state settable]",
            "[Stat<Health> component]",
            "[Stat<Mana> component]",
            "[Stat<Speed> component]",
        ],
    );
    let source = game.read("src/main.rs");
    assert!(
        source.contains("    // The screens.\n    app.init_state"),
        "{source}"
    );
    assert_has(
        &report,
        &["Unused: it is generic, and no concrete use", "4 of 5"],
    );
}
