//! The state that has changed since the shown frame, and that a resume from there cannot put back.

use super::{
    record::{
        census,
        copying::Parts,
        kinds::{Kind, Omission, Way, short_name},
        ticks::Span,
    },
    recording::Recording,
    reviving::Flaw,
    visit::Visit,
};
use crate::{
    engine::{self, ownership::Party, rewinding, showing},
    value,
};
use bevy::{
    ecs::component::ComponentId, prelude::*, time::DelayedCommandQueue, utils::prelude::ShortName,
};
use std::collections::{BTreeMap, BTreeSet};

/// Why something will differ.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// The game's own, which `vantage reflect` would mend.
    Unreflected,
    IgnoredField,
    /// The crate that it belongs to.
    Library(String),
    OptedOut,
    Messages,
    AssetChanged,
    AssetGone,
    DelayedCommand,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Differences {
    /// The short names of the types, by cause.
    pub names: BTreeMap<Cause, BTreeSet<String>>,
    /// A resource of the game's that the frame had and the world lacks. A system that asks for it would panic.
    pub missing_resource: Option<String>,
}

impl Differences {
    pub(super) fn find(world: &World, recording: &Recording, visit: &Visit) -> Self {
        let (mut found, record) = (Self::default(), &recording.record);
        let Some(shown) = recording.frames.get(visit.frame) else {
            return found;
        };
        let last = recording
            .frames
            .back()
            .map(|it| it.last_serial())
            .unwrap_or_default();
        let since = Span::between(shown.last_look(), visit.departure);
        let had = |entity, id| census::has(world, visit.home(record, entity), id);
        let registry = world.resource::<AppTypeRegistry>().read();
        for track in record.tracks.values() {
            let kind = track.kind;
            let differs = match kind.way {
                Err(Omission::Messages) => shown.messages.contains(&kind.id),
                // One of the game's that was added since is taken away.
                Err(Omission::Unreflected) => track
                    .changed_live(world, since)
                    .iter()
                    .any(|it| had(*it, kind.id)),
                Err(_) => !track.changed_live(world, since).is_empty(),
                Ok(Way::Reflection) if kind.party != Party::Engine => {
                    let mut changed = track
                        .changed(shown.last_serial(), last)
                        .filter(|it| had(*it, kind.id));
                    let samples =
                        track.values_at(shown.last_serial(), changed.next().into_iter().collect());
                    let mut values = samples.values().filter_map(|it| it.reflect(&registry));
                    values.any(|it| {
                        it.is::<Parts>() && value::uncopyable_field(Parts::within(it)).is_some()
                    })
                }
                Ok(_) => false,
            };
            if differs {
                found.add(world, kind);
            }
        }
        for (entity, home) in &visit.homes {
            let live = world.get_entity(visit.live_id(*entity)).ok();
            let lost = record.kinds_in(world, *home).into_iter();
            for kind in lost.filter(|kind| live.is_some_and(|it| !it.contains_id(kind.id))) {
                if kind.is_resource
                    && kind.party == Party::Game
                    && kind.way != Err(Omission::OptedOut)
                {
                    found.missing_resource = Some(name_of(world, kind.id));
                }
                if kind.way.is_err() {
                    found.add(world, kind);
                }
            }
        }
        for (slot, flaw) in visit
            .flaws
            .iter()
            .filter(|(slot, _)| had(slot.entity, slot.id))
        {
            let cause = match flaw {
                Flaw::IgnoredField | Flaw::MadeUp => Cause::IgnoredField,
                Flaw::AssetGone => Cause::AssetGone,
                Flaw::Unreflected => Cause::Unreflected,
            };
            found.name(cause, name_of(world, slot.id));
        }
        let later = || recording.frames.iter().skip(visit.frame + 1);
        for asset in later().flat_map(|it| &it.changed_assets) {
            found.name(Cause::AssetChanged, (*asset).into());
        }
        if let Some(id) = world.component_id::<DelayedCommandQueue>() {
            let all_deeds = recording.frames.iter().flat_map(|it| &it.deeds);
            let done = bevy::ecs::entity::EntityHashSet::from_iter(
                all_deeds.filter(|it| it.is_whole).map(|it| it.queue),
            );
            if visit
                .ghosts
                .keys()
                .any(|it| had(*it, id) && !done.contains(it))
            {
                found.name(Cause::DelayedCommand, name_of(world, id));
            }
        }
        found
    }

    fn add(&mut self, world: &World, kind: Kind) {
        let cause = match kind.way {
            Ok(_) => Cause::IgnoredField,
            Err(Omission::Unreflected) => Cause::Unreflected,
            Err(Omission::OptedOut) => Cause::OptedOut,
            Err(Omission::Messages) => Cause::Messages,
            Err(Omission::Library) => {
                let path = world
                    .components()
                    .get_name(kind.id)
                    .map(|it| it.to_string())
                    .unwrap_or_default();
                let held = path.split_once('<').filter(|_| engine::is_engine(&path));
                Cause::Library(engine::crate_of(held.map_or(&*path, |(_, held)| held)).into())
            }
        };
        self.name(cause, name_of(world, kind.id));
    }

    fn name(&mut self, cause: Cause, name: String) {
        self.names.entry(cause).or_default().insert(name);
    }

    /// The types by name, and each library as a whole.
    pub fn summary(&self) -> Vec<String> {
        let each = self.names.iter().flat_map(|(cause, names)| match cause {
            Cause::Library(name) => vec![format!("{name}'s private state")],
            _ => names.iter().cloned().collect(),
        });
        each.collect()
    }
}

/// A state or a message goes by its own name, rather than by that of the resource that holds it.
fn name_of(world: &World, id: ComponentId) -> String {
    let path = world.components().get_name(id);
    let held = path
        .as_deref()
        .and_then(|it| showing::state_in(it).or(rewinding::message_in(it)));
    held.map_or_else(|| short_name(world, id), |held| ShortName(held).to_string())
}
