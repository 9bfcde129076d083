//! Which components the inspector lists, and in what order.

use crate::engine::{self, ownership::party_of, prominence::Prominence};
use bevy::{
    ecs::{archetype::ArchetypeId, component::ComponentInfo},
    platform::collections::HashSet,
    prelude::{Entity, Name, Reflect, World},
};

pub struct Listed<'w> {
    pub info: &'w ComponentInfo,
    pub path: String,
    pub title: String,
    pub value: Option<&'w dyn Reflect>,
    pub prominence: Prominence,
}

impl Listed<'_> {
    /// Told by its size, which needs no reflection.
    pub fn is_marker(&self) -> bool {
        self.info.layout().size() == 0
    }
}

/// Those that all the selected entities have, the most prominent first.
pub fn shared_components<'w>(
    world: &'w World,
    selected: &[Entity],
    primary: Entity,
) -> Vec<Listed<'w>> {
    // An edit passes over any entity that lacks the component, so a sample is enough.
    const SAMPLES: usize = 1024;
    let mut archetypes: Vec<ArchetypeId> = selected
        .iter()
        .step_by(selected.len().div_ceil(SAMPLES).max(1))
        .filter_map(|entity| Some(world.entities().get_spawned(*entity).ok()?.archetype_id))
        .collect();
    archetypes.dedup();
    let archetypes: HashSet<_> = archetypes.into_iter().collect();
    let is_shared = |info: &&ComponentInfo| {
        archetypes
            .iter()
            .filter_map(|id| world.archetypes().get(*id))
            .all(|archetype| archetype.contains(info.id()))
    };
    let components = world
        .inspect_entity(primary)
        .into_iter()
        .flatten()
        .filter(is_shared);
    let mut listed: Vec<_> = components
        .filter(|info| {
            info.type_id() != Some(std::any::TypeId::of::<Name>())
                && !engine::is_editor(&info.name())
        })
        .map(|info| {
            let value = info
                .type_id()
                .and_then(|type_id| world.get_reflect(primary, type_id).ok());
            let path = info.name().to_string();
            Listed {
                info,
                prominence: Prominence::of(&path, party_of(world, &path), value.is_some()),
                title: info.name().shortname().to_string(),
                path,
                value,
            }
        })
        .collect();
    listed.sort_by(|a, b| (a.prominence, &a.title).cmp(&(b.prominence, &b.title)));
    listed
}
