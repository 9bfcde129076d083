//! Giving each entity of a frame a live one to play it, and taking the others out of sight.

use super::{
    stage::{Aim, Stage},
    state::Deleted,
};
use crate::{
    index::presence::Parked,
    timeline::{record::census::Standing, reviving::Understudies},
};
use bevy::{
    ecs::{entity_disabling::Disabled, resource::IsResource},
    prelude::*,
};

/// What is left to do for an entity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It gets the components that it had.
    Shown,
    /// As that, and all their values, since it was not there a moment ago.
    Entering,
    /// It is veiled, and loses its links.
    Hidden,
    /// A ghost that loses its links, and is then despawned.
    Leaving,
}

/// `None` for an entity that is to be left alone.
pub fn cast(stage: &mut Stage, understudies: &mut Understudies, entity: Entity) -> Option<Role> {
    let (home, live) = (
        stage.visit.home(stage.record, entity),
        stage.visit.live_id(entity),
    );
    let standing = |archetype| stage.visit.census.standing(archetype);
    let was = home.map(standing);
    let Ok(mut actor) = stage.world.get_entity_mut(live) else {
        return (was == Some(Standing::Ordinary) && stage.aim != Aim::Resume).then(|| {
            let ghost = understudies.spawn_for(stage.world, entity);
            stage.visit.ghosts.insert(entity, ghost);
            stage.visit.roles.insert(ghost, entity);

            Role::Entering
        });
    };
    let (archetype, parked) = (actor.archetype().id(), actor.get::<Parked>().copied());
    let is_shared = standing(archetype) == Standing::Shared;
    let visit = &mut *stage.visit;
    let is_veiled = visit.veiled.contains(&live);
    match (home, parked) {
        _ if actor.contains::<IsResource>() => Some(Role::Shown),
        (Some(_), None) => Some(Role::Shown),
        _ if stage.aim == Aim::Resume => is_veiled.then_some(Role::Hidden),
        (Some(_), Some(marker)) => {
            if !visit.veiled.remove(&live) && !visit.roles.contains_key(&live) {
                visit
                    .deleted
                    .entry(entity)
                    .or_insert(Deleted { marker, archetype });
            }
            actor.remove::<Parked>();
            Some(Role::Entering)
        }
        (None, _) if stage.aim == Aim::Present && live != entity => Some(Role::Leaving),
        (None, Some(_)) => None,
        (None, None) if is_shared => None,
        (None, None) => Some(match visit.deleted.get(&entity) {
            Some(deleted) => {
                actor.insert(deleted.marker);
                Role::Entering
            }
            None => {
                let was_disabled = actor.contains::<Disabled>();
                visit
                    .veiled
                    .insert(actor.insert(Parked { was_disabled }).id());
                Role::Hidden
            }
        }),
    }
}
