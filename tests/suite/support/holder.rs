//! The inspector over one value of any type.

use super::{
    Game,
    panels::{Panels, panels},
};
use bevy::{
    prelude::*,
    reflect::{GetTypeRegistration, Typed},
};
use std::fmt::Debug;

/// Holds a value of any type, in a row called "Held".
#[derive(Component, Reflect)]
#[reflect(Component)]
pub struct Holder<T> {
    pub held: T,
}

pub trait Holdable:
    FromReflect + Typed + GetTypeRegistration + TypePath + PartialEq + Debug + Clone
{
}
impl<T: FromReflect + Typed + GetTypeRegistration + TypePath + PartialEq + Debug + Clone> Holdable
    for T
{
}

/// An inspector that shows one value at a time.
pub struct Bench {
    pub panels: Panels,
    entity: Entity,
}

impl Bench {
    pub fn new() -> Self {
        Self {
            panels: panels(Game::new()),
            entity: Entity::PLACEHOLDER,
        }
    }

    pub fn holding<T: Holdable>(held: T) -> Self {
        let mut bench = Self::new();
        bench.hold(held);
        bench
    }

    pub fn hold<T: Holdable>(&mut self, held: T) {
        let game = self.panels.state_mut();
        game.resource::<AppTypeRegistry>()
            .write()
            .register::<Holder<T>>();
        self.entity = game.spawn("Subject", Holder { held });
        game.select([self.entity]);
        self.panels.run_steps(3);
    }

    pub fn held<T: Holdable>(&self) -> T {
        self.panels
            .state()
            .get::<Holder<T>>(self.entity)
            .held
            .clone()
    }

    pub fn steps(&self) -> usize {
        self.panels.state().history().len()
    }
}
