//! Telling which entity of a spawned model is which entity of its file.

use bevy::{
    ecs::{entity::EntityHashMap, resource::IsResource},
    platform::collections::HashMap,
    prelude::*,
    world_serialization::{WorldAsset, WorldAssetRoot, WorldInstanceReady, WorldInstanceSpawner},
};

/// On the entity that has spawned a model. Parents come before their children.
#[derive(Component, Clone, Default)]
pub struct ModelParts {
    #[entities]
    pub spawned: Vec<Entity>,
    /// The same parts in the model's own world.
    pub originals: Vec<Entity>,
}

/// The untouched world that an entity's model was spawned from.
pub fn pristine(world: &World, root: Entity) -> Option<&World> {
    let handle = world.get::<WorldAssetRoot>(root)?;
    Some(
        &world
            .get_resource::<Assets<WorldAsset>>()?
            .get(&handle.0)?
            .world,
    )
}

pub(super) fn note_parts(ready: On<WorldInstanceReady>, world: &World, mut commands: Commands) {
    let (Some(original), Some(spawner)) = (
        pristine(world, ready.entity),
        world.get_resource::<WorldInstanceSpawner>(),
    ) else {
        return;
    };
    let is_top = |entity: &Entity| {
        world
            .get::<ChildOf>(*entity)
            .is_some_and(|link| link.parent() == ready.entity)
    };
    let mut tops: Vec<_> = spawner
        .iter_instance_entities(ready.instance_id)
        .filter(is_top)
        .collect();
    let originals = original
        .iter_entities()
        .filter(|entity| !entity.contains::<ChildOf>() && !entity.contains::<IsResource>());
    let mut waiting: Vec<_> = originals
        .filter_map(|top| {
            let twin = tops
                .iter()
                .position(|spawned| world.get::<Name>(*spawned) == top.get::<Name>())?;
            Some((tops.swap_remove(twin), top.id()))
        })
        .collect();
    let mut parts = ModelParts::default();
    while let Some((spawned, source)) = waiting.pop() {
        parts.spawned.push(spawned);
        parts.originals.push(source);
        if let Some((ours, theirs)) = world
            .get::<Children>(spawned)
            .zip(original.get::<Children>(source))
        {
            waiting.extend(ours.iter().zip(theirs.iter()).rev());
        }
    }
    commands.entity(ready.entity).try_insert(parts);
}

impl ModelParts {
    /// Each part's path of names, such as `Scene/Truck/Wheel[2]` for the second of that name.
    pub fn paths(&self, pristine: &World) -> Vec<String> {
        let (mut known, mut uses) = (
            EntityHashMap::<String>::new(),
            HashMap::<String, usize>::new(),
        );
        let paths = self.originals.iter().map(|part| {
            let name = pristine.get::<Name>(*part).map_or("", Name::as_str);
            let above = pristine
                .get::<ChildOf>(*part)
                .and_then(|link| known.get(&link.parent()));
            let path = above.map_or_else(|| name.to_owned(), |above| format!("{above}/{name}"));
            let count = uses.entry(path.clone()).or_default();
            *count += 1;
            let path = if *count == 1 {
                path
            } else {
                format!("{path}[{count}]")
            };
            known.insert(*part, path.clone());
            path
        });
        paths.collect()
    }
}
