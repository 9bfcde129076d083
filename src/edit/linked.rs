//! Entities that go with another through a `linked_spawn` relationship, as children go with a parent.

use crate::{
    index::tree,
    value::{self, End},
};
use bevy::{
    ecs::{archetype::Archetype, entity::EntityHashSet},
    prelude::*,
};

/// Those that the engine would despawn with `entity`, other than its children, as far as
/// reflection shows either end.
fn owned_by(world: &World, entity: Entity) -> Vec<Entity> {
    let hierarchy = world.component_id::<Children>();
    let infos = world.inspect_entity(entity).into_iter().flatten();
    let owned = infos
        .filter(|info| Some(info.id()) != hierarchy)
        .flat_map(|info| {
            let Some(End::Target {
                source,
                is_linked: true,
            }) = End::of(world, info.id())
            else {
                return Vec::new();
            };
            let shown = |entity, id| {
                let type_id = world.components().get_info(id)?.type_id()?;
                let end = world.get_reflect(entity, type_id).ok()?;
                Some(value::entities_in(end.as_partial_reflect()))
            };
            let mut members = shown(entity, info.id()).unwrap_or_else(|| {
                let is_readable = |each: &&Archetype| {
                    (each.entities().first())
                        .is_some_and(|first| shown(first.id(), source).is_some())
                };
                let archetypes = world
                    .archetypes()
                    .iter()
                    .filter(|each| each.contains(source));
                let archetypes = archetypes.filter(is_readable);
                let sources = archetypes
                    .flat_map(|each| each.entities())
                    .map(|each| each.id());
                let leads_here =
                    |it: &Entity| shown(*it, source).is_some_and(|to| to.contains(&entity));
                sources.filter(leads_here).collect()
            });
            members.retain(|it| world.get_entity(*it).is_ok_and(|it| it.contains_id(source)));
            members
        });
    owned.collect()
}

/// The tops of all that goes with the subtrees of `roots` and lies outside them. Only entities that
/// pass `keep` count.
pub(super) fn beyond(
    world: &World,
    roots: &[Entity],
    keep: impl Fn(Entity) -> bool,
) -> Vec<Entity> {
    let mut waiting: Vec<_> = roots
        .iter()
        .flat_map(|root| tree::subtree(world, *root))
        .collect();
    let mut seen: EntityHashSet = waiting.iter().copied().collect();
    let (mut tops, roots) = (Vec::new(), EntityHashSet::from_iter(roots.iter().copied()));
    while let Some(entity) = waiting.pop() {
        for owned in owned_by(world, entity) {
            // What holds one of the roots is not theirs to take along.
            let holds_a_root = || {
                tree::subtree(world, owned)
                    .iter()
                    .any(|it| roots.contains(it))
            };
            if !seen.contains(&owned) && keep(owned) && !holds_a_root() {
                tops.push(owned);
                let subtree = tree::subtree(world, owned).into_iter();
                waiting.extend(subtree.filter(|each| seen.insert(*each)));
            }
        }
    }
    tops.retain(|top| tree::parent(world, *top).is_none_or(|parent| !seen.contains(&parent)));
    tops
}
