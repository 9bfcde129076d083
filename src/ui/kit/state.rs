//! What a part of the interface keeps between frames.

use bevy::prelude::*;

/// Lends a panel its own state together with the world.
pub fn with_state<S: Resource + Default, T>(
    world: &mut World,
    show: impl FnOnce(&mut World, &mut S) -> T,
) -> T {
    world.init_resource::<S>();
    world.resource_scope(|world, mut state: Mut<S>| show(world, &mut state))
}
