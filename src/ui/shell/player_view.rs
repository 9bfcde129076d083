//! The game filling the window, with no trace of the editor.

use crate::host::input::InputOwner;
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
    let owner = *world.resource::<InputOwner>();
    let mut view = world.resource_mut::<PlayerView>();
    let before = view.owner_before.take();
    view.owner_before = before.is_none().then_some(owner);
    world.insert_resource(before.unwrap_or(InputOwner::Game));
}

pub fn return_to_editor(world: &mut World) {
    world.insert_resource(PlayerView::default());
    world.insert_resource(InputOwner::Editor);
}
