//! Cloning a group of subtrees, so that references within the group lead to the clones.

use super::{linked, parking, physics};
use crate::{
    engine,
    index::{presence::Parked, tree},
    notices::{Severity, notify},
    scene::model::{ModelParts, Tended},
    value::{self, End},
};
use bevy::{
    ecs::{
        change_detection::Tick,
        component::{ComponentCloneBehavior, ComponentId, ComponentInfo},
        entity::{EntityCloner, EntityHashMap},
        entity_disabling::Disabled,
        observer::ObservedBy,
    },
    prelude::*,
    reflect::{TypeInfo, TypeRegistry},
    world_serialization::{WorldAssetRoot, WorldInstance},
};
use std::collections::BTreeSet;

pub(super) struct Clones {
    /// Of the roots that were asked for, in their order. None has a parent yet.
    pub roots: Vec<Entity>,
    /// Of the entities that are linked to them, each with its original. Nor have these.
    pub linked: Vec<(Entity, Entity)>,
}

pub(super) fn clone_group(world: &mut World, roots: &[Entity]) -> Clones {
    // What was deleted stays behind, but all that waits to be pasted is parked.
    let is_parked = |entity| world.get::<Parked>(entity).is_some();
    let are_parked = roots.first().copied().is_some_and(is_parked);
    let linked = linked::beyond(world, roots, |entity| is_parked(entity) == are_parked);
    let tops = roots.iter().chain(&linked);
    let originals: Vec<_> = tops.flat_map(|top| tree::subtree(world, *top)).collect();
    let mut clones: EntityHashMap<Entity> = originals
        .iter()
        .map(|original| (*original, world.spawn_empty().id()))
        .collect();

    let registry = world.resource::<AppTypeRegistry>().clone();
    let mut cloning = Cloning {
        ties: physics::ties(world),
        registry: &registry.read(),
        left_out: default(),
        not_shared: default(),
        uncopied: default(),
    };
    let mut cloner = cloning.cloner(world, &[]);
    for original in originals.iter().copied() {
        let mut exclusive = cloning.exclusive_links(world, original, &clones);
        let links = links_of(world, original);
        let clone = match exclusive.is_empty() {
            true => cloner.clone_entity_mapped(world, original, &mut clones),
            false => (cloning.cloner(world, &exclusive)).clone_entity_mapped(
                world,
                original,
                &mut clones,
            ),
        };
        exclusive.extend(give_back(world, original, clone, links));
        cloning.note_missing(world, original, clone, &exclusive);
        finish(world, original, clone, &clones);
    }
    world.flush();
    for original in originals {
        cloning.redirect(world, original, &clones);
    }
    cloning.report(world);
    let clone_of = |original: &Entity| clones.get(original).copied();
    Clones {
        roots: roots.iter().filter_map(clone_of).collect(),
        linked: (linked.iter().filter_map(|it| Some((clone_of(it)?, *it)))).collect(),
    }
}

struct Cloning<'r> {
    registry: &'r TypeRegistry,
    ties: Vec<ComponentId>,
    left_out: BTreeSet<String>,
    not_shared: BTreeSet<String>,
    uncopied: BTreeSet<String>,
}

impl Cloning<'_> {
    fn cloner(&self, world: &mut World, without: &[ComponentId]) -> EntityCloner {
        // The engine makes these as their sources arrive. A clone of one would push those out again.
        let ids = world.components().iter_registered().map(ComponentInfo::id);
        let targets = ids.filter(|id| matches!(End::of(world, *id), Some(End::Target { .. })));
        let denied = Vec::from_iter(targets.chain(without.iter().copied()));
        let mut builder = EntityCloner::build_opt_out(world);
        builder.deny_by_ids(self.ties.clone());
        builder.deny::<(ChildOf, Parked, Disabled, WorldInstance)>();
        builder.without_required_by_components(|builder| {
            builder.deny_by_ids(denied);
        });
        builder.finish()
    }

    /// One-to-one links out of the group, which a clone would take away from its original.
    fn exclusive_links(
        &self,
        world: &World,
        original: Entity,
        clones: &EntityHashMap<Entity>,
    ) -> Vec<ComponentId> {
        let infos = world.inspect_entity(original).into_iter().flatten();
        let links = infos.filter(|info| {
            let Some(End::Source { target }) = End::of(world, info.id()) else {
                return false;
            };
            let link = info
                .type_id()
                .and_then(|id| world.get_reflect(original, id).ok());
            let others = link.map(|link| value::entities_in(link.as_partial_reflect()));
            others.is_some_and(|others| others.iter().any(|other| !clones.contains_key(other)))
                && self.is_one_to_one(world, target)
        });
        links.map(ComponentInfo::id).collect()
    }

    fn is_one_to_one(&self, world: &World, target: ComponentId) -> bool {
        let Some(info) = world.components().get_info(target) else {
            return false;
        };
        let fields = info
            .type_id()
            .and_then(|id| self.registry.get_type_info(id));
        let mut fields = fields.into_iter().flat_map(value::part_types);
        // Any collection of several owns memory.
        info.drop().is_none()
            || fields.any(|id| {
                self.registry
                    .get_type_info(id)
                    .is_some_and(TypeInfo::is::<Entity>)
            })
    }

    fn note_missing(
        &mut self,
        world: &World,
        original: Entity,
        clone: Entity,
        exclusive: &[ComponentId],
    ) {
        let (Ok(infos), Ok(clone)) = (world.inspect_entity(original), world.get_entity(clone))
        else {
            return;
        };
        for info in infos {
            let (name, end) = (info.name(), End::of(world, info.id()));
            let uncopied = (info.type_id().filter(|_| engine::is_game_or_library(&name)))
                .filter(|_| matches!(info.clone_behavior(), ComponentCloneBehavior::Default))
                .and_then(|id| world.get_reflect(original, id).ok())
                .and_then(|live| value::uncopyable_field(live.as_partial_reflect()));
            if clone.contains_id(info.id()) {
                self.uncopied
                    .extend(uncopied.map(|field| format!("the value of {field}")));
            } else if let Some(field) = uncopied {
                self.uncopied
                    .insert(format!("{} with its {field}", name.shortname()));
            } else if exclusive.contains(&info.id()) {
                self.not_shared.insert(name.shortname().to_string());
            } else if engine::is_game_or_library(&name)
                && !matches!(end, Some(End::Target { .. }))
                && !self.ties.contains(&info.id())
            {
                self.left_out.insert(name.shortname().to_string());
            }
        }
    }

    /// The engine has mapped what is marked `#[entities]`. This does the rest, and orders the targets.
    fn redirect(
        &self,
        world: &mut World,
        original: Entity,
        clones: &EntityHashMap<Entity>,
    ) -> Option<()> {
        let clone = *clones.get(&original)?;
        let infos = world.inspect_entity(original).ok()?;
        let components =
            Vec::from_iter(infos.filter_map(|info| Some((info.id(), info.type_id()?))));
        for (id, type_id) in components {
            let is_target = matches!(End::of(world, id), Some(End::Target { .. }));
            let Ok(live) = world.get_reflect(if is_target { original } else { clone }, type_id)
            else {
                continue;
            };
            let others = value::entities_in(live.as_partial_reflect());
            let is_stale = others.iter().any(|other| clones.contains_key(other));
            let is_needed = is_stale || is_target && others.is_empty();
            if !is_needed || live.is::<Children>() || live.is::<ObservedBy>() {
                continue;
            }
            if !is_target && let Ok(mut live) = world.get_reflect_mut(clone, type_id) {
                value::replace_entities(live.as_partial_reflect_mut(), clones);
                continue;
            }
            let live = world
                .get_reflect(if is_target { original } else { clone }, type_id)
                .ok()?;
            let Some(mut copy) = value::copy(live.as_partial_reflect(), self.registry) else {
                continue;
            };
            if is_target {
                value::retain_members(&mut *copy, &|member| clones.contains_key(&member));
            }
            value::replace_entities(copy.as_partial_reflect_mut(), clones);
            match is_target {
                true => value::restore_target(world, self.registry, clone, copy).ok(),
                false => value::insert_whole(world, self.registry, clone, copy).ok(),
            };
        }
        Some(())
    }

    fn report(self, world: &mut World) {
        let causes = [
            (self.left_out, ": derive Clone or Reflect to have it copied"),
            (self.uncopied, ", which is neither reflected nor cloned"),
            (
                self.not_shared,
                ", since its target can have only one such link",
            ),
        ];
        for (names, cause) in causes.into_iter().filter(|(names, _)| !names.is_empty()) {
            let names = Vec::from_iter(names).join(", ");
            notify(
                world,
                Severity::Warning,
                format!("The copy lacks {names}{cause}."),
            );
        }
    }
}

fn links_of(world: &World, entity: Entity) -> Vec<ComponentId> {
    let ids = world
        .inspect_entity(entity)
        .into_iter()
        .flatten()
        .map(ComponentInfo::id);
    ids.filter(|id| matches!(End::of(world, *id), Some(End::Source { .. })))
        .collect()
}

/// Where a link is not reflected, only its loss shows that it was exclusive. Returns those.
fn give_back(
    world: &mut World,
    original: Entity,
    clone: Entity,
    mut links: Vec<ComponentId>,
) -> Vec<ComponentId> {
    let has = |entity: Entity, id| world.get_entity(entity).map(|it| it.contains_id(id));
    links.retain(|id| has(original, *id) == Ok(false) && has(clone, *id) == Ok(true));
    if !links.is_empty() {
        let mut builder = EntityCloner::build_opt_in(world);
        builder.without_required_components(|builder| {
            builder.allow_by_ids(links.clone());
        });
        builder.clone_entity(clone, original);
        world.flush();
    }
    links
}

/// Gives a clone what the cloner was kept from.
fn finish(world: &mut World, original: Entity, clone: Entity, clones: &EntityHashMap<Entity>) {
    let long_ago = Tick::new(world.change_tick().get().wrapping_sub(Tick::MAX.get()));
    let has_contents = !tree::children(world, original).is_empty();
    let is_disabled = match world.get::<Parked>(original) {
        Some(parked) => parked.was_disabled,
        None => parking::is_disabled(world, original),
    };
    let parent = tree::parent(world, original).and_then(|parent| clones.get(&parent));
    let Ok(mut clone) = world.get_entity_mut(clone) else {
        return;
    };
    // Its contents are cloned too, edits and all, so the engine must not take it for new.
    if let Some(mut model) = clone.get_mut::<WorldAssetRoot>().filter(|_| has_contents) {
        model.set_last_changed(long_ago);
    }
    if let Some(mut model) = clone.get_mut::<DynamicWorldRoot>().filter(|_| has_contents) {
        model.set_last_changed(long_ago);
    }
    if clone.contains::<ModelParts>() {
        clone.insert(Tended);
    }
    if is_disabled {
        clone.insert(Disabled);
    }
    if let Some(parent) = parent {
        clone.insert(ChildOf(*parent));
    }
}
