//! Telling which entity of a spawned model is which entity of its file.
//!
//! A model is whatever a `WorldAssetRoot` or a `DynamicWorldRoot` spawns: glTF, or another scene.

#[cfg(feature = "editor")]
pub mod compare;
#[cfg(feature = "editor")]
pub mod pose;
pub mod source;

use bevy::{
    asset::UntypedAssetId,
    ecs::entity::EntityHashSet,
    platform::collections::HashMap,
    prelude::*,
    world_serialization::{WorldAssetRoot, WorldInstanceReady, WorldInstanceSpawner},
};
use source::{ModelSource, SourcePart, Sources};
use std::{collections::VecDeque, sync::Arc};

/// Among look-alikes, so many are compared in full with each part.
const MOST_COMPARED: usize = 64;

/// On the entity that has spawned a model.
#[derive(Component, Clone)]
pub struct ModelParts {
    /// One for each part of the source, or a placeholder where that was never spawned.
    #[entities]
    pub spawned: Vec<Entity>,
    pub source: Arc<ModelSource>,
}

/// On a model whose contents are someone's work, which the engine must not throw away on a reload.
#[cfg(feature = "editor")]
#[derive(Component, Clone)]
pub struct Tended;

pub fn handle_of(world: &World, root: Entity) -> Option<UntypedHandle> {
    let model = world.get::<WorldAssetRoot>(root);
    (model.map(|model| model.0.clone().untyped()))
        .or_else(|| Some(world.get::<DynamicWorldRoot>(root)?.0.clone().untyped()))
}

pub fn asset_of(world: &World, root: Entity) -> Option<UntypedAssetId> {
    handle_of(world, root).map(|handle| handle.id())
}

impl ModelParts {
    /// Each part's entity, by the names that lead to it.
    pub fn by_path(&self) -> HashMap<String, Entity> {
        let paths = self.source.parts.iter().map(|part| part.path.clone());
        let pairs = paths.zip(self.spawned.iter().copied());
        pairs
            .filter(|(_, entity)| *entity != Entity::PLACEHOLDER)
            .collect()
    }
}

pub(super) fn note_parts(ready: On<WorldInstanceReady>, world: &World, mut commands: Commands) {
    let root = ready.entity;
    let (Some(source), Some(spawner)) = (
        (world.get_resource::<Sources>()).and_then(|sources| sources.of(world, root)),
        world.get_resource::<WorldInstanceSpawner>(),
    ) else {
        return;
    };
    let instance: EntityHashSet = spawner.iter_instance_entities(ready.instance_id).collect();
    let children = |entity| {
        let all = world.get::<Children>(entity).into_iter().flatten();
        all.copied().filter(|child| instance.contains(child))
    };
    let mut tops = Tops::new(world, children(root));
    let mut spawned = vec![Entity::PLACEHOLDER; source.parts.len()];
    for (at, part) in source.parts.iter().enumerate() {
        let twin = match part.parent {
            None => tops.take_twin(part),
            Some(_) => spawned.get(at).copied(),
        };
        let Some(twin) = twin else { continue };
        let below = part.children.iter().copied().zip(children(twin));
        for (at, entity) in below.chain([(at, twin)]) {
            if let Some(place) = spawned.get_mut(at) {
                *place = entity;
            }
        }
    }
    // The engine does not know of the contents of a copy, or of a model that was reloaded in place.
    let earlier = world.get::<ModelParts>(root).into_iter();
    for stale in earlier.flat_map(|earlier| &earlier.spawned) {
        if world.get::<ChildOf>(*stale) == Some(&ChildOf(root)) && !instance.contains(stale) {
            commands.entity(*stale).try_despawn();
        }
    }
    commands
        .entity(root)
        .try_insert(ModelParts { spawned, source });
}

/// The topmost entities of an instance, which the engine spawns in no order.
struct Tops<'w> {
    world: &'w World,
    by_looks: HashMap<Looks, VecDeque<Entity>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Looks {
    name: Option<Name>,
    place: [u32; 3],
}

impl Looks {
    fn new(name: Option<&Name>, transform: Option<&Transform>) -> Self {
        let place = transform.map_or(Vec3::ZERO, |transform| transform.translation);
        Self {
            name: name.cloned(),
            place: place.to_array().map(f32::to_bits),
        }
    }
}

impl<'w> Tops<'w> {
    fn new(world: &'w World, entities: impl Iterator<Item = Entity>) -> Self {
        let mut by_looks = HashMap::<_, VecDeque<_>>::new();
        for entity in entities {
            let looks = Looks::new(world.get(entity), world.get(entity));
            by_looks.entry(looks).or_default().push_back(entity);
        }
        Self { world, by_looks }
    }

    fn take_twin(&mut self, part: &SourcePart) -> Option<Entity> {
        let (world, looks) = (self.world, Looks::new(part.get(), part.get()));
        let alike = match self.by_looks.get(&looks).is_some_and(|all| !all.is_empty()) {
            true => self.by_looks.get_mut(&looks)?,
            // The game has moved it already.
            false => {
                let mut all = self.by_looks.iter_mut();
                all.find(|(other, all)| other.name == looks.name && !all.is_empty())?
                    .1
            }
        };
        let differences = |entity: Entity| {
            let scores = part.components.iter().map(|value| {
                match world.get_reflect(entity, (**value).type_id()) {
                    Ok(live) => usize::from(
                        live.reflect_partial_eq(value.as_partial_reflect()) == Some(false),
                    ),
                    Err(_) => 2,
                }
            });
            let count = world.inspect_entity(entity).map_or(0, Iterator::count);
            (scores.sum::<usize>(), count)
        };
        let candidates = alike.iter().take(MOST_COMPARED).enumerate();
        let (best, _) = candidates.min_by_key(|(_, entity)| differences(**entity))?;
        alike.remove(best)
    }
}
