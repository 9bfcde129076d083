//! Pausing the game when a component changes.

use super::{
    authors::{Author, Who},
    catalog::Catalog,
    naming,
};
use crate::{
    host::{
        holding,
        wrapping::{
            Instruments,
            sentries::{Change, Sentry},
        },
    },
    index::describe,
    notices::{Severity, notify},
    timeline::playback::Playback,
};
use bevy::{
    ecs::{component::ComponentId, resource::IsResource},
    prelude::*,
};
use std::{mem, sync::Arc};

pub struct Tripwire {
    sentry: Arc<Sentry>,
    /// As "Health of Player".
    pub label: String,
}

#[derive(Resource, Default)]
pub struct Tripwires(Vec<Tripwire>);

impl Tripwires {
    pub fn all(&self) -> &[Tripwire] {
        &self.0
    }

    pub fn is_on(&self, entity: Entity, component: ComponentId) -> bool {
        self.0.iter().any(|wire| wire.is_on(entity, component))
    }
}

impl Tripwire {
    /// What to say of the first change since the last look that was not the editor's.
    fn take_report(&self, world: &World) -> Option<String> {
        let (catalog, component) = (world.resource::<Catalog>(), self.sentry.component);
        let is_resource = world.get::<IsResource>(self.sentry.entity).is_some();
        self.sentry.take_changes().into_iter().find_map(|change| {
            let (verb, author) = match change {
                Change::Written(stamp, archetype) => (
                    "changed",
                    Author::of_write_within(world, archetype, component, stamp),
                ),
                // `resource_scope` takes one out for a while.
                Change::Removed(_) if is_resource && !self.is_cut(world) => return None,
                Change::Removed(removal) => ("removed", Author::of_removal(catalog, removal)),
            };
            let report = format!(
                "Paused: {} was {verb}{}.",
                self.label,
                author.credit(catalog)
            );
            (author.who != Who::Editor).then_some(report)
        })
    }

    fn is_on(&self, entity: Entity, component: ComponentId) -> bool {
        (self.sentry.entity, self.sentry.component) == (entity, component)
    }

    fn is_cut(&self, world: &World) -> bool {
        !world
            .get_entity(self.sentry.entity)
            .is_ok_and(|it| it.contains_id(self.sentry.component))
    }
}

/// It stays until it is toggled again, or the component goes.
pub fn toggle(world: &mut World, entity: Entity, component: ComponentId) {
    if world.resource::<Tripwires>().is_on(entity, component) {
        return retain(world, |_, wire| !wire.is_on(entity, component));
    }
    let name = world
        .components()
        .get_name(component)
        .map(|it| naming::short(&it));
    let label = match world.get::<IsResource>(entity) {
        Some(_) => name.unwrap_or_default(),
        None => format!(
            "{} of {}",
            name.unwrap_or_default(),
            describe::label(world, entity)
        ),
    };
    let sentry = world
        .resource::<Instruments>()
        .clone()
        .sentries
        .post(world, entity, component);
    world
        .resource_mut::<Tripwires>()
        .0
        .push(Tripwire { sentry, label });
}

pub fn clear(world: &mut World) {
    retain(world, |_, _| false);
}

fn retain(world: &mut World, keep: impl Fn(&World, &Tripwire) -> bool) {
    for wire in mem::take(&mut world.resource_mut::<Tripwires>().0) {
        match keep(world, &wire) {
            true => world.resource_mut::<Tripwires>().0.push(wire),
            false => world
                .resource::<Instruments>()
                .sentries
                .dismiss(&wire.sentry),
        }
    }
}

/// The end of a pause, and of a visit to the past, moves ticks that no system of the game has written under.
pub(super) fn pass_over_pause(
    wires: Res<Tripwires>,
    playback: Res<Playback>,
    mut was_held: Local<bool>,
) {
    if mem::replace(&mut *was_held, !playback.has_run()) {
        wires
            .0
            .iter()
            .for_each(|wire| drop(wire.sentry.take_changes()));
    }
}

pub(super) fn check(world: &mut World) {
    // For what systems without a wrapper have done since the last one with.
    world
        .resource::<Instruments>()
        .clone()
        .sentries
        .look(world, None);
    let wires = world.resource::<Tripwires>().all().iter();
    let reports = wires.filter_map(|wire| wire.take_report(world));
    let reports: Vec<_> = reports
        .filter(|_| world.resource::<Playback>().has_run())
        .collect();
    // The past may lack what the present has.
    if !holding::is_in_the_past(world) {
        retain(world, |world, wire| !wire.is_cut(world));
    }
    for report in reports {
        world.resource_mut::<Playback>().is_paused = true;
        notify(world, Severity::Info, report);
    }
}
