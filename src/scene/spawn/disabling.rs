//! Disabling models and their parts last. The engine spawns no model for a disabled entity, and goes
//! on drawing what it merely stops hearing about, so for one frame they are hidden instead.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

#[derive(Default)]
pub(super) struct Disabling {
    waiting: Vec<(Entity, Option<Visibility>)>,
}

impl Disabling {
    pub fn put_off(&mut self, entity: Entity) {
        self.waiting.push((entity, None));
    }

    /// Returns whether there was any, so that a frame must pass before [`Self::finish`].
    pub fn hide(&mut self, world: &mut World) -> bool {
        for (entity, was) in &mut self.waiting {
            let visibility = world.get_mut::<Visibility>(*entity);
            *was = visibility.map(|mut it| std::mem::replace(&mut *it, Visibility::Hidden));
        }
        !self.waiting.is_empty()
    }

    pub fn finish(&mut self, world: &mut World) {
        for (entity, was) in self.waiting.drain(..) {
            if let Ok(mut entity) = world.get_entity_mut(entity) {
                was.map(|visibility| entity.insert(visibility));
                entity.insert(Disabled);
            }
        }
    }
}
