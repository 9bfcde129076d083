//! Which assets there are, and who uses them.

use super::describe::{self, Listing};
use crate::{
    engine::showing,
    value::{self, as_handle, asset_access, part_types},
};
use bevy::{
    asset::{ReflectHandle, UntypedAssetId},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
};
use std::any::TypeId;

/// A loaded asset that a handle can be pointed at.
#[derive(Clone)]
pub struct KnownAsset {
    pub id: UntypedAssetId,
    pub label: String,
    /// How many entities use it.
    pub users: usize,
    /// An entity or resource that holds a handle to it.
    holder: Option<Entity>,
}

fn can_hold(holder: TypeId, asset_type: TypeId, registry: &TypeRegistry) -> bool {
    let (mut seen, mut waiting) = (HashSet::new(), vec![holder]);
    while let Some(registration) = waiting.pop().map(|type_id| registry.get(type_id)) {
        let Some(registration) = registration.filter(|each| seen.insert(each.type_id())) else {
            continue;
        };
        match registration.data::<ReflectHandle>() {
            Some(handle) if handle.asset_type_id() == asset_type => return true,
            Some(_) => {}
            None => waiting.extend(part_types(registration.type_info())),
        }
    }
    false
}

fn handles_in(
    world: &World,
    registry: &TypeRegistry,
    entity: Entity,
    components: &[TypeId],
) -> Vec<UntypedHandle> {
    let mut handles = Vec::new();
    for component in components
        .iter()
        .filter_map(|type_id| world.get_reflect(entity, *type_id).ok())
    {
        value::any_part(component.as_partial_reflect(), &mut |part| {
            handles.extend(as_handle(part, registry));
            false
        });
    }
    handles
}

/// The assets of one type, by label. Takes time in proportion to the entities that use any.
pub fn survey(world: &World, registry: &TypeRegistry, asset_type: TypeId) -> Vec<KnownAsset> {
    let mut uses: HashMap<UntypedAssetId, (Entity, usize)> = HashMap::new();
    let mut holders: HashMap<TypeId, bool> = HashMap::new();
    for archetype in world
        .archetypes()
        .iter()
        .filter(|archetype| !archetype.is_empty())
    {
        let types = archetype
            .components()
            .iter()
            .filter_map(|id| world.components().get_info(*id)?.type_id());
        let types: Vec<_> = types
            .filter(|id| {
                *holders
                    .entry(*id)
                    .or_insert_with(|| can_hold(*id, asset_type, registry))
            })
            .collect();
        let listing = Listing::of(world, archetype);
        if types.is_empty() || listing == Listing::Never {
            continue;
        }
        for entity in archetype.entities().iter().map(|entity| entity.id()) {
            let ids: HashSet<_> = handles_in(world, registry, entity, &types)
                .iter()
                .map(UntypedHandle::id)
                .collect();
            for id in ids {
                uses.entry(id).or_insert((entity, 0)).1 += usize::from(listing == Listing::Always);
            }
        }
    }
    let server = world.get_resource::<AssetServer>();
    let ids = asset_access(world, registry, asset_type)
        .into_iter()
        .flat_map(|assets| assets.ids(world));
    let mut assets: Vec<_> = ids
        .filter_map(|id| {
            let (holder, users) = uses
                .get(&id)
                .map_or((None, 0), |(holder, users)| (Some(*holder), *users));
            let path = server
                .and_then(|server| server.get_path(id))
                .map(|path| describe::asset_path(&path));
            let is_built_in = path
                .as_ref()
                .is_some_and(|path| path.starts_with(showing::BUILT_IN_ASSETS));
            let label = path.or_else(|| Some(format!("Of {}", describe::label(world, holder?))))?;
            (!is_built_in).then_some(KnownAsset {
                id,
                label,
                users,
                holder,
            })
        })
        .collect();
    assets.sort_by(|a, b| a.label.cmp(&b.label));
    assets
}

impl KnownAsset {
    /// A handle that keeps the asset alive.
    pub fn handle(&self, world: &World, registry: &TypeRegistry) -> Option<UntypedHandle> {
        let held = self.holder.and_then(|holder| {
            let types: Vec<_> = world
                .inspect_entity(holder)
                .ok()?
                .filter_map(|info| info.type_id())
                .collect();
            handles_in(world, registry, holder, &types)
                .into_iter()
                .find(|handle| handle.id() == self.id)
        });
        held.or_else(|| {
            world
                .get_resource::<AssetServer>()?
                .get_id_handle_untyped(self.id)
        })
    }
}
