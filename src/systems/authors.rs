//! Who wrote, spawned or despawned something.
//!
//! The ledger knows the system for the last seconds. After that, the line that the engine keeps tells it.

use super::{
    catalog::{Catalog, SystemEntry},
    functions::Functions,
    ledger::{self, Finding, Target},
    lines::{Origin, SourceLine},
};
use crate::{
    engine::{self, ownership::Party, showing},
    host::{
        reach::{Reach, Use},
        wrapping::{
            SystemIndex,
            sentries::{Removal, Stamp},
        },
    },
};
use bevy::{
    ecs::{archetype::ArchetypeId, change_detection::Tick, component::ComponentId},
    prelude::*,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Who {
    Editor,
    System(SystemIndex),
    /// An observer, or a function that some system called.
    Function(String),
    Crate(String),
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Author {
    pub who: Who,
    /// Only ever one of the game's own.
    pub line: Option<SourceLine>,
}

impl Author {
    pub fn of_write(world: &World, entity: Entity, component: ComponentId, stamp: Stamp) -> Self {
        let place = world.entities().get_spawned(entity);
        Self::of_write_within(
            world,
            place.map_or(ArchetypeId::EMPTY, |it| it.archetype_id),
            component,
            stamp,
        )
    }

    pub(super) fn of_write_within(
        world: &World,
        archetype: ArchetypeId,
        component: ComponentId,
        stamp: Stamp,
    ) -> Self {
        let archetype = world.archetypes().get(archetype);
        Self::find(
            world,
            stamp,
            archetype.map(|archetype| Target {
                component,
                archetype,
            }),
        )
    }

    pub(super) fn of_removal(catalog: &Catalog, removal: Removal) -> Self {
        let is_able = |it: &Reach| it.is_exclusive || it.has_commands;
        let schedule_of = |system: Option<SystemIndex>| Some(catalog.system(system?)?.schedule);
        let own = schedule_of(removal.missed_after);
        // Between two schedules any other may have run.
        let has_crossed = schedule_of(removal.seen_after) != own;
        let is_in_doubt = (catalog.schedules())
            .any(|(index, it)| it.has_untimed && (has_crossed || Some(index) == own));
        let remover = (removal.missed_after)
            .filter(|it| !is_in_doubt && catalog.reach(*it).is_some_and(is_able));
        let who = match remover {
            Some(system) if catalog.is_editors(system) => Who::Editor,
            system => system.map_or(Who::Unknown, Who::System),
        };
        Self { who, line: None }
    }

    /// Of a spawn or a despawn.
    pub fn of_passage(world: &World, stamp: Stamp) -> Self {
        Self::find(world, stamp, None)
    }

    fn find(world: &World, stamp: Stamp, target: Option<Target>) -> Self {
        let (catalog, line) = (world.resource::<Catalog>(), stamp.location.map(SourceLine));
        let origin = line.map(SourceLine::origin);
        let own_line = line.filter(|_| origin == Some(Origin::Game));
        let found = find_by_tick(world, stamp.tick, target);
        let is_editors = |it: &Finding| catalog.is_editors(it.system);
        // What happens between two frames seems to be the doing of the editor's first system.
        let (editors, found) = (found.filter(is_editors), found.filter(|it| !is_editors(it)));
        let who = match (origin, found) {
            (Some(Origin::Editor), _) => Who::Editor,
            (Some(Origin::Crate(name)), _) if name == showing::ECS_CRATE && editors.is_some() => {
                Who::Editor
            }
            (None, _) if editors.is_some() => Who::Editor,
            (_, Some(found)) => (own_line.and_then(|line| overrule(world, found, line, target)))
                .unwrap_or(Who::System(found.system)),
            (Some(Origin::Crate(name)), None) => {
                let only = line
                    .zip(target)
                    .and_then(|(line, target)| only_writer(catalog, &name, line, target));
                only.map_or(Who::Crate(name), Who::System)
            }
            (_, None) => own_line
                .and_then(|line| find_by_line(world, line))
                .unwrap_or(Who::Unknown),
        };
        Self {
            who,
            line: own_line,
        }
    }

    pub fn name(&self, catalog: &Catalog) -> Option<String> {
        match &self.who {
            Who::Editor => Some("the editor".into()),
            Who::System(system) => Some(catalog.name(*system).into()),
            // It writes for others, and forgets for whom.
            Who::Crate(name) if name == showing::ECS_CRATE => Some("the engine".into()),
            Who::Function(name) | Who::Crate(name) => Some(name.clone()),
            Who::Unknown => None,
        }
    }

    /// To follow a verb: " by jump, at player.rs:52".
    pub fn credit(&self, catalog: &Catalog) -> String {
        let name = self.name(catalog).map(|name| format!(" by {name}"));
        let line = self.line.map(|line| format!(" at {}", line.short()));
        Vec::from_iter(name.into_iter().chain(line)).join(",")
    }
}

/// When and where the entity was spawned, or if it has only just gone, despawned.
pub fn passage_of(world: &World, entity: Entity) -> Option<Stamp> {
    let entities = world.entities();
    Some(Stamp {
        tick: entities.entity_get_spawn_or_despawn_tick(entity)?,
        location: entities
            .entity_get_spawned_or_despawned_by(entity)
            .into_option()
            .flatten(),
    })
}

fn find_by_tick(world: &World, tick: Tick, target: Option<Target>) -> Option<Finding> {
    let catalog = world.resource::<Catalog>();
    let could_have = |reach: &Reach| {
        reach.is_exclusive
            || reach.has_commands
            || target.is_some_and(|it| reach.can_write(it.component, it.archetype))
    };
    let mixed = catalog
        .schedules()
        .filter(|(_, it)| it.has_untimed)
        .flat_map(|(_, it)| it.by_key.values());
    let unseen = mixed.filter_map(|index| Some((*index, catalog.system(*index)?)));
    let unseen = Vec::from_iter(
        unseen.filter(|(_, it)| it.tap.is_err() && it.reach.as_deref().is_some_and(could_have)),
    );
    if let Some((system, _)) = unseen
        .iter()
        .find(|(_, system)| last_run(world, system) == Some(tick))
    {
        return Some(Finding {
            system: *system,
            is_direct: false,
        });
    }
    // The ledger gives what an untimed system did to whoever came next.
    ledger::find(world, tick, target).filter(|found| {
        let schedule = catalog.system(found.system).map(|it| it.schedule);
        unseen.iter().all(|(_, it)| Some(it.schedule) != schedule)
    })
}

/// The line knows better if it is in an observer, or in another system that the ledger could not tell from this one.
fn overrule(
    world: &World,
    found: Finding,
    line: SourceLine,
    target: Option<Target>,
) -> Option<Who> {
    let catalog = world.resource::<Catalog>();
    let named = find_by_line(world, line)?;
    let is_better = match &named {
        Who::Function(name) => {
            !found.is_direct && world.resource::<Functions>().is_observer(world, name)
        }
        Who::System(other) => {
            let other = catalog.system(*other)?;
            // The entity's components, by which the ledger rules systems out, may have changed since.
            let can_write = other.reach.as_ref().zip(target).is_some_and(|(reach, it)| {
                reach.is_exclusive || reach.declares(Use::Write, it.component)
            });
            // One that runs a schedule ends after the systems in it.
            let may_enclose = other.reach.as_ref().is_some_and(|it| it.is_exclusive);
            other.path != catalog.system(found.system)?.path
                && (other.tap.is_err() || can_write && (found.is_direct || may_enclose))
        }
        _ => false,
    };
    is_better.then_some(named)
}

fn last_run(world: &World, system: &SystemEntry) -> Option<Tick> {
    let label = world.resource::<Catalog>().schedule(system.schedule)?.label;
    let mut all = world
        .get_resource::<Schedules>()?
        .get(label)?
        .systems()
        .ok()?;
    all.find(|(key, _)| *key == system.key)
        .map(|(_, it)| it.get_last_run())
}

fn is_in_module(system: &SystemEntry, line: SourceLine) -> bool {
    line.module()
        .is_none_or(|module| system.path.split("::").any(|step| step == module))
}

/// Of those that share a path, as one function in two schedules does, the first.
fn sole<'c>(
    mut systems: impl Iterator<Item = (SystemIndex, &'c SystemEntry)>,
) -> Option<SystemIndex> {
    let (index, first) = systems.next()?;
    systems
        .all(|(_, other)| other.path == first.path)
        .then_some(index)
}

fn find_by_line(world: &World, line: SourceLine) -> Option<Who> {
    let function = world.resource::<Functions>().around(line)?;
    let systems = world.resource::<Catalog>().systems().filter(|(_, system)| {
        system.party == Party::Game
            && engine::bare_name(&system.path) == function
            && is_in_module(system, line)
    });
    Some(sole(systems).map_or(Who::Function(function), Who::System))
}

/// The one system in the line's crate and module that can write the target.
fn only_writer(
    catalog: &Catalog,
    package: &str,
    line: SourceLine,
    target: Target,
) -> Option<SystemIndex> {
    sole(catalog.systems().filter(|(_, system)| {
        let reach = system.reach.as_deref();
        reach.is_some_and(|it| it.declares_within(Use::Write, target.component, target.archetype))
            && engine::crate_of(&system.path) == package
            && is_in_module(system, line)
    }))
}
