//! Numbering the entities of a file.

use super::{
    kept::Survey,
    losses::{Losses, Subject},
    plan::Plan,
};
use crate::scene::{
    file_id::{self, FIRST_NEW},
    kept::Mention,
};
use bevy::{ecs::entity::EntityHashMap, platform::collections::HashSet, prelude::*};

/// Entities keep the ids that they had. Where two want one id, it goes to the one that text which is
/// kept knows by it, since a number in such text is best left alone.
pub fn assign(
    plan: &Plan,
    known: &EntityHashMap<u64>,
    texts: &Survey,
    losses: &mut Losses,
) -> EntityHashMap<u64> {
    let mut ids: EntityHashMap<u64> = plan.everyone().map(|it| (it, file_id::NOBODY)).collect();
    let mut unnumbered = ids.len();
    let mut used = HashSet::with_capacity(unnumbered);
    let mut give = |entity: Entity, id: u64| {
        let place = ids.get_mut(&entity).filter(|id| **id == file_id::NOBODY);
        if let Some(place) = place.filter(|_| id != file_id::NOBODY && used.insert(id)) {
            *place = id;
            unnumbered -= 1;
        }
    };
    let (own, foreign): (Vec<&Mention>, Vec<&Mention>) = (texts.mentions.iter())
        .partition(|mention| known.get(&mention.entity) == Some(&mention.id));
    for mention in own {
        give(mention.entity, mention.id);
    }
    for mention in foreign.iter().filter(|it| file_id::is_ambiguous(it.id)) {
        give(mention.entity, mention.id);
    }
    for entity in plan.everyone() {
        let is_usable =
            |id: &&u64| Entity::try_from_bits(**id).is_some() || texts.numbers.contains(*id);
        if let Some(id) = known.get(&entity).filter(is_usable) {
            give(entity, *id);
        }
    }

    if unnumbered > 0 {
        // An entity that has been deleted may come back.
        used.extend(known.values().chain(&texts.numbers));
        let mut unused = (FIRST_NEW..).filter(|id| !used.contains(id));
        for entity in plan.everyone() {
            if let Some(place) = ids.get_mut(&entity).filter(|id| **id == file_id::NOBODY) {
                *place = unused.next().unwrap_or_default();
            }
        }
    }
    for entity in plan.everyone().filter(|_| !texts.numbers.is_empty()) {
        if let Some(id) = (ids.get(&entity)).filter(|id| Entity::try_from_bits(**id).is_none()) {
            let what = format!(
                "plain Bevy rejects the entity id {id}, but it is kept, since a component of an unknown type may refer to it"
            );
            losses.add(Subject::Entity(entity), "", what);
        }
    }
    ids
}
