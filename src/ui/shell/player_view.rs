//! The game filling the window, with no trace of the editor.

use crate::{
    edit::selection::Selection,
    host::{
        input::InputOwner,
        watchdog::{self, Fault, GivenUp},
    },
};
use bevy::prelude::*;

#[derive(Resource, Default)]
pub struct PlayerView {
    /// While it is on, who gets the input afterwards.
    owner_before: Option<InputOwner>,
}

impl PlayerView {
    pub fn is_on(&self) -> bool {
        self.owner_before.is_some()
    }
}

pub fn toggle(world: &mut World) {
    world.remove_resource::<GivenUp>();
    let owner = *world.resource::<InputOwner>();
    let mut view = world.resource_mut::<PlayerView>();
    let before = view.owner_before.take();
    view.owner_before = before.is_none().then_some(owner);
    world.insert_resource(before.unwrap_or(InputOwner::Game));
}

pub fn return_to_editor(world: &mut World) {
    world.remove_resource::<GivenUp>();
    world.insert_resource(PlayerView::default());
    world.insert_resource(InputOwner::Editor);
}

/// Gives the game its window if the editor cannot draw. The key for this view tries again.
pub fn take_over_on_fault(world: &mut World) {
    let Some(fault) = watchdog::take_fault(world) else {
        return;
    };
    error!("Vantage cannot draw, so the game has the whole window. The cause: {fault}.");
    if !world.resource::<PlayerView>().is_on() {
        toggle(world);
    }
    world.insert_resource(GivenUp);
    // The likeliest cause is a widget of the selection's, which would panic again.
    if matches!(fault, Fault::Panic(_)) {
        world.resource_mut::<Selection>().clear();
    }
}
