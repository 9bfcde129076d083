//! What a model's file holds. It is a copy, since a reload replaces the asset before anyone is told.

use super::asset_of;
use crate::{
    engine,
    value::{self, Value},
};
use bevy::{
    asset::UntypedAssetId,
    camera::primitives::Aabb,
    ecs::{entity::EntityHashMap, resource::IsResource},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
    world_serialization::WorldAsset,
};
use std::{
    any::TypeId,
    sync::{Arc, Mutex, PoisonError, Weak},
};

pub struct ModelSource {
    /// Parents come before their children.
    pub parts: Vec<SourcePart>,
}

pub struct SourcePart {
    /// What the other parts' components call it.
    #[cfg(feature = "editor")]
    pub id: Entity,
    /// Such as `Scene/Truck/Wheel[2]` for the second of that name.
    pub path: String,
    /// Positions in [`ModelSource::parts`].
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub components: Vec<Value>,
}

impl SourcePart {
    pub fn value(&self, type_id: TypeId) -> Option<&dyn Reflect> {
        let mut all = self.components.iter().map(|value| &**value);
        all.find(|value| (**value).type_id() == type_id)
    }

    pub fn get<C: Reflect>(&self) -> Option<&C> {
        self.value(TypeId::of::<C>())?.downcast_ref()
    }
}

/// One entity of the asset, before it has its place among the parts.
#[derive(Default)]
struct Loose {
    has_parent: bool,
    children: Vec<Entity>,
    components: Vec<Value>,
}

impl Loose {
    fn new<'v>(
        values: impl Iterator<Item = &'v dyn PartialReflect>,
        registry: &TypeRegistry,
    ) -> Self {
        let mut loose = Self::default();
        for value in values {
            let Some(info) = value.get_represented_type_info() else {
                continue;
            };
            if info.is::<ChildOf>() {
                loose.has_parent = true;
            } else if info.is::<Children>() {
                loose.children = value::entities_in(value);
            } else if engine::is_storable(info.type_path()) || info.is::<Aabb>() {
                loose.components.extend(value::copy(value, registry));
            }
        }
        loose
    }
}

impl ModelSource {
    /// `None` unless the asset is a model that has loaded.
    pub fn read(world: &World, asset: UntypedAssetId) -> Option<Self> {
        let registry = world.get_resource::<AppTypeRegistry>()?.read();
        if let Ok(id) = asset.try_typed::<DynamicWorld>() {
            let scene = world.get_resource::<Assets<DynamicWorld>>()?.get(id)?;
            let entities = scene.entities.iter().map(|entity| {
                let values = entity.components.iter().map(|value| &**value);
                (entity.entity, Loose::new(values, &registry))
            });
            return Some(Self::arrange(entities.collect()));
        }
        let models = world.get_resource::<Assets<WorldAsset>>()?;
        let inner = &models.get(asset.try_typed::<WorldAsset>().ok()?)?.world;
        let entities = inner.iter_entities();
        let entities = entities.filter(|entity| !entity.contains::<IsResource>());
        let entities = entities.map(|entity| {
            let infos = inner.inspect_entity(entity.id()).into_iter().flatten();
            let values = infos.filter_map(|info| {
                let access = registry.get_type_data::<ReflectComponent>(info.type_id()?)?;
                Some(access.reflect(entity)?.as_partial_reflect())
            });
            (entity.id(), Loose::new(values, &registry))
        });
        // Saved files count the topmost of one name from the last.
        let mut entities: Vec<_> = entities.collect();
        entities.reverse();
        Some(Self::arrange(entities))
    }

    fn arrange(entities: Vec<(Entity, Loose)>) -> Self {
        let tops = entities.iter().filter(|(_, loose)| !loose.has_parent);
        let mut waiting: Vec<(Entity, Option<usize>)> = tops.map(|(id, _)| (*id, None)).collect();
        waiting.reverse();
        let mut unplaced: EntityHashMap<Loose> = entities.into_iter().collect();
        let mut parts = Vec::<SourcePart>::new();
        let (mut uses, mut taken) = (HashMap::<String, usize>::new(), HashSet::new());
        while let Some((id, parent)) = waiting.pop() {
            let (Some(loose), at) = (unplaced.remove(&id), parts.len()) else {
                continue;
            };
            let mut values = loose.components.iter();
            let name = values.find_map(|value| value.downcast_ref::<Name>());
            let name = name.map_or("", Name::as_str);
            let plain = match parent.and_then(|parent| parts.get_mut(parent)) {
                Some(parent) => {
                    parent.children.push(at);
                    format!("{}/{name}", parent.path)
                }
                None => name.to_owned(),
            };
            let count = uses.entry(plain.clone()).or_default();
            let path = loop {
                *count += 1;
                let path = match *count {
                    1 => plain.clone(),
                    count => format!("{plain}[{count}]"),
                };
                if taken.insert(path.clone()) {
                    break path;
                }
            };
            waiting.extend(loose.children.iter().rev().map(|child| (*child, Some(at))));
            parts.push(SourcePart {
                #[cfg(feature = "editor")]
                id,
                path,
                parent,
                children: Vec::new(),
                components: loose.components,
            });
        }
        Self { parts }
    }
}

/// So that all instances of a model share one copy.
#[derive(Resource, Default)]
pub struct Sources(Mutex<HashMap<UntypedAssetId, Weak<ModelSource>>>);

impl Sources {
    pub fn of(&self, world: &World, root: Entity) -> Option<Arc<ModelSource>> {
        let asset = asset_of(world, root)?;
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.get(&asset).and_then(Weak::upgrade).or_else(|| {
            let source = Arc::new(ModelSource::read(world, asset)?);
            known.insert(asset, Arc::downgrade(&source));
            Some(source)
        })
    }
}

pub fn forget_changed<A: Asset>(
    events: Option<MessageReader<AssetEvent<A>>>,
    mut sources: ResMut<Sources>,
) {
    let known = (sources.0.get_mut()).unwrap_or_else(PoisonError::into_inner);
    let Some(mut events) = events else { return };
    for event in events.read() {
        if let AssetEvent::Modified { id } | AssetEvent::Removed { id } = event {
            known.remove(&id.untyped());
        }
    }
}
