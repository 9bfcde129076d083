//! Numbering the entities of a file.

use super::{
    kept::Survey,
    losses::{Losses, Subject},
    plan::Plan,
};
use crate::scene::{
    file_id::{self, FIRST_NEW, NOBODY},
    kept::Mention,
};
use bevy::{ecs::entity::EntityHashMap, platform::collections::HashSet, prelude::*};

struct Numbering {
    ids: EntityHashMap<Option<u64>>,
    used: HashSet<u64>,
}

impl Numbering {
    /// Does nothing if the entity is not saved or has an id, or if the id is taken.
    fn offer(&mut self, entity: Entity, id: u64) {
        if let Some(place @ None) = self.ids.get_mut(&entity) {
            *place = self.used.insert(id).then_some(id);
        }
    }
}

/// Entities keep the ids that they had. Where two want one id, it goes to the one that text which is
/// kept knows by it, since a number in such text is best left alone.
pub fn assign(
    plan: &Plan,
    known: &EntityHashMap<u64>,
    texts: &Survey,
    losses: &mut Losses,
) -> EntityHashMap<u64> {
    let mut numbering = Numbering {
        ids: plan.everyone().map(|entity| (entity, None)).collect(),
        used: HashSet::with_capacity(plan.entities.len()),
    };
    let (own, foreign): (Vec<&Mention>, Vec<&Mention>) = (texts.mentions.iter())
        .partition(|mention| known.get(&mention.entity) == Some(&mention.id));
    for mention in own {
        numbering.offer(mention.entity, mention.id);
    }
    for Mention { id, entity } in &texts.missing_parts {
        if !numbering.used.insert(*id) {
            let what = format!("references to its missing part {id} now lead to another entity");
            losses.add(Subject::Entity(*entity), "", what);
        }
    }
    for mention in foreign.iter().filter(|it| file_id::is_ambiguous(it.id)) {
        numbering.offer(mention.entity, mention.id);
    }
    let is_valid = |id: u64| id != NOBODY && Entity::try_from_bits(id).is_some();
    for (entity, id) in plan
        .everyone()
        .filter_map(|it| Some((it, *known.get(&it)?)))
    {
        if is_valid(id) || texts.numbers.contains(&id) {
            numbering.offer(entity, id);
        }
    }

    let Numbering { ids, used } = numbering;
    // An entity that has been deleted may come back.
    let reserved = std::cell::LazyCell::new(|| HashSet::<_>::from_iter(known.values()));
    let mut unused = (FIRST_NEW..)
        .filter(|id| !used.contains(id) && !texts.numbers.contains(id) && !reserved.contains(&id));
    let mut numbered = EntityHashMap::with_capacity(ids.len());
    for entity in plan.everyone() {
        let id = ids.get(&entity).copied().flatten();
        let id = id.or_else(|| unused.next()).unwrap_or_default();
        if Entity::try_from_bits(id).is_none() {
            let what = format!(
                "plain Bevy rejects the entity id {id}, but it is kept, since a component of an unknown type may refer to it"
            );
            losses.add(Subject::Entity(entity), "", what);
        }
        numbered.insert(entity, id);
    }
    // A reference that leads nowhere must not lead to the entity that has kept its usual number.
    if used.contains(&NOBODY) {
        numbered.extend(unused.next().map(|id| (Entity::PLACEHOLDER, id)));
    }
    numbered
}
