//! Marking the models that have been edited inside.

use crate::{
    index::tree,
    scene::model::{ModelParts, Tended},
};
use bevy::prelude::*;

/// Marks each model that `entity` is in, so that its contents outlast a reload.
pub(super) fn tend(world: &mut World, entity: Entity) {
    let above = tree::ancestors(world, entity).filter(|above| {
        world.get::<ModelParts>(*above).is_some() && world.get::<Tended>(*above).is_none()
    });
    for root in Vec::from_iter(above) {
        world.entity_mut(root).insert(Tended);
    }
}
