//! The world's observers, one entry for each function.

use super::naming;
use crate::engine::{self, ownership::Party};
use bevy::{
    ecs::{component::ComponentId, entity_disabling::Disabled},
    prelude::*,
};
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct ObserverEntry {
    pub path: String,
    pub name: String,
    pub party: Party,
    /// As `On<Add, Health>`.
    pub trigger: String,
    /// There is often one for each entity that is observed.
    pub count: usize,
}

fn for_each(world: &World, action: impl FnMut(&Observer)) {
    if let Some(mut all) = world.try_query_filtered::<&Observer, Allow<Disabled>>() {
        all.iter(world).for_each(action);
    }
}

/// The game's first.
pub fn list(world: &World) -> Vec<ObserverEntry> {
    let mut by_path: BTreeMap<String, ObserverEntry> = BTreeMap::new();
    for_each(world, |observer| {
        let path = observer.system_name();
        match by_path.get_mut(&*path) {
            Some(entry) => entry.count += 1,
            None => {
                let entry = ObserverEntry {
                    path: path.as_string(),
                    name: naming::of_system(&path),
                    party: naming::party_of_system(world, &path),
                    trigger: trigger_of(world, observer),
                    count: 1,
                };
                by_path.insert(path.as_string(), entry);
            }
        }
    });
    let mut all: Vec<_> = by_path.into_values().collect();
    all.sort_by_key(|entry| entry.party);
    all
}

pub(super) fn has_one_named(world: &World, function: &str) -> bool {
    let mut is_found = false;
    for_each(world, |it| {
        is_found |= engine::bare_name(&it.system_name()) == function
    });
    is_found
}

fn trigger_of(world: &World, observer: &Observer) -> String {
    let name = |id: ComponentId| Some(naming::short(&world.components().get_name(id)?));
    // An event is registered as a component that wraps it.
    let events = observer.descriptor().event_keys().iter().filter_map(|key| {
        Some(
            name(key.component_id())?
                .split_once('<')?
                .1
                .strip_suffix('>')?
                .to_owned(),
        )
    });
    let components = observer
        .descriptor()
        .components()
        .iter()
        .filter_map(|id| name(*id));
    format!(
        "On<{}>",
        Vec::from_iter(events.chain(components)).join(", ")
    )
}
