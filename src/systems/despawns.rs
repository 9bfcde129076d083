//! Saying who despawned what was selected.

use super::{
    authors::{self, Author, Who},
    catalog::Catalog,
};
use crate::{
    edit::selection::Selection,
    host::{holding, wrapping::sentries::Stamp},
    index::describe,
    notices::{Severity, notify},
};
use bevy::{
    ecs::{change_detection::Tick, entity::EntityHashMap, system::SystemChangeTick},
    prelude::*,
};
use std::iter;

/// Of a larger selection, those that were selected last.
const MOST_WATCHED: usize = 256;
const MOST_ANCESTORS: usize = 64;

/// What has to be known beforehand, since a despawned entity tells nothing.
struct Watched {
    label: String,
    parent: Option<Entity>,
    despawn: Option<Stamp>,
}

pub struct Loss {
    /// As "Brick was despawned".
    pub what: String,
    pub author: Author,
}

#[derive(Resource, Default)]
pub struct Vigil {
    selected: Vec<Entity>,
    /// Those and their ancestors.
    watched: EntityHashMap<Watched>,
    selection_changed: Tick,
    /// Until something else is selected.
    pub last: Option<Loss>,
}

/// The engine keeps the line only until the entity's index is used again, which can be in the same frame.
pub(super) fn note(
    despawn: On<Despawn, (Transform, Node)>,
    ticks: SystemChangeTick,
    mut vigil: ResMut<Vigil>,
) {
    if let Some(watched) = vigil.watched.get_mut(&despawn.entity) {
        watched.despawn = Some(Stamp {
            tick: ticks.this_run(),
            location: despawn.caller().into_option(),
        });
    }
}

pub(super) fn follow_selection(world: &mut World) {
    let selection = world.resource_ref::<Selection>();
    let (changed, vigil) = (selection.last_changed(), world.resource::<Vigil>());
    let parent_of = |entity: &Entity| world.get::<ChildOf>(*entity).map(ChildOf::parent);
    let has_moved = |(entity, known): (&Entity, &Watched)| {
        world.get_entity(*entity).is_ok() && parent_of(entity) != known.parent
    };
    if changed == vigil.selection_changed && !vigil.watched.iter().any(has_moved) {
        return;
    }
    let selected: Vec<_> = selection
        .entities()
        .iter()
        .rev()
        .take(MOST_WATCHED)
        .copied()
        .collect();
    let mut watched = EntityHashMap::new();
    for entity in selected
        .iter()
        .flat_map(|it| iter::successors(Some(*it), parent_of).take(MOST_ANCESTORS))
    {
        watched.entry(entity).or_insert_with(|| Watched {
            label: describe::label(world, entity),
            parent: parent_of(&entity),
            despawn: None,
        });
    }
    let mut vigil = world.resource_mut::<Vigil>();
    if selected.iter().any(|it| !vigil.watched.contains_key(it)) {
        vigil.last = None;
    }
    (vigil.selected, vigil.watched, vigil.selection_changed) = (selected, watched, changed);
}

pub(super) fn report(world: &mut World) {
    let vigil = world.resource::<Vigil>();
    let is_gone = |entity: &Entity| world.get_entity(*entity).is_err();
    let gone: Vec<_> = vigil.selected.iter().copied().filter(is_gone).collect();
    let Some(first) = gone.first() else {
        return;
    };
    let despawn = explain(world, *first, gone.len() - 1);
    let despawn =
        despawn.filter(|it| it.author.who != Who::Editor && !holding::is_in_the_past(world));
    if let Some(Loss { what, author }) = &despawn {
        let text = format!("{what}{}.", author.credit(world.resource::<Catalog>()));
        notify(world, Severity::Info, text);
    }
    let mut vigil = world.resource_mut::<Vigil>();
    vigil.selected.retain(|it| !gone.contains(it));
    vigil.last = despawn;
}

fn explain(world: &World, entity: Entity, others: usize) -> Option<Loss> {
    let vigil = world.resource::<Vigil>();
    let all = &vigil.watched;
    let author_of = |entity: Entity| {
        let stamp = all
            .get(&entity)?
            .despawn
            .or(authors::passage_of(world, entity));
        Some(Author::of_passage(world, stamp?))
    };
    let gone_parent = |it: &Entity| {
        all.get(it)?
            .parent
            .filter(|it| world.get_entity(*it).is_err())
    };
    // A child goes by a line of the engine's, after the game's line has taken its ancestor.
    let mut lineage = iter::successors(Some(entity), gone_parent).take(MOST_ANCESTORS);
    let cause = lineage
        .find(|it| author_of(*it).is_some_and(|it| it.line.is_some() || it.who == Who::Editor));
    let label = &all.get(&entity)?.label;
    let mut what = match others {
        0 => format!("{label} was despawned"),
        _ if vigil.selected.len() == MOST_WATCHED => {
            format!("{label} and at least {others} more were despawned")
        }
        _ => format!("{label} and {others} more were despawned"),
    };
    if let Some(ancestor) = cause.filter(|it| *it != entity).and_then(|it| all.get(&it)) {
        what += &format!(" with {}", ancestor.label);
    }
    let author = author_of(cause.unwrap_or(entity)).unwrap_or(Author {
        who: Who::Unknown,
        line: None,
    });
    Some(Loss { what, author })
}
