//! Bringing an edited model up to date when its file is loaded again.
//!
//! The engine would despawn its contents and spawn them anew, and so drop the edits, whatever hangs
//! from a part, and every reference to one. Here the entities stay, and take the file's changes.

use super::{changes::Changes, field::Owner, parking, slot::Slot};
use crate::{
    index::{describe, presence::Parked, tree},
    notices::{Severity, notify},
    scene::{
        model::{
            self, ModelParts, Tended,
            compare::{Comparison, Part, with_twins},
            pose::Pose,
            source::{ModelSource, SourcePart},
        },
        records::{Orphan, Orphans},
    },
    value::{self, Value},
};
use bevy::{
    asset::UntypedAssetId,
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        entity_disabling::Disabled,
        system::SystemParam,
    },
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
    world_serialization::{WorldAsset, WorldInstance, WorldInstanceSpawner},
};
use std::{any::TypeId, sync::Arc};

#[derive(SystemParam)]
pub(super) struct ModelEvents<'w, 's> {
    models: Option<MessageReader<'w, 's, AssetEvent<WorldAsset>>>,
    scenes: Option<MessageReader<'w, 's, AssetEvent<DynamicWorld>>>,
}

/// Runs before the engine's spawner reads the same events.
pub(super) fn notice_reloads(mut events: ModelEvents, mut commands: Commands) {
    fn modified<A: Asset>(
        events: &mut Option<MessageReader<AssetEvent<A>>>,
    ) -> Vec<UntypedAssetId> {
        let all = events.iter_mut().flat_map(|events| events.read());
        all.filter_map(|event| match event {
            AssetEvent::Modified { id } => Some(id.untyped()),
            _ => None,
        })
        .collect()
    }
    let assets = [modified(&mut events.models), modified(&mut events.scenes)];
    for asset in HashSet::<_>::from_iter(assets.concat()) {
        commands.queue(move |world: &mut World| reload(world, asset));
    }
}

fn reload(world: &mut World, asset: UntypedAssetId) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    edit_assets_again(world, &registry, asset);
    let roots: Vec<_> = world
        .query_filtered::<Entity, (With<ModelParts>, With<Tended>, Allow<Disabled>)>()
        .iter(world)
        .filter(|root| model::asset_of(world, *root) == Some(asset))
        .collect();
    let source = (!roots.is_empty()).then(|| ModelSource::read(world, asset));
    let Some(source) = source.flatten().map(Arc::new) else {
        return;
    };
    for root in roots {
        if let Some(instance) = world.get::<WorldInstance>(root).map(|instance| **instance)
            && let Some(mut spawner) = world.get_resource_mut::<WorldInstanceSpawner>()
        {
            spawner.unregister_instance(instance);
        }
        if let Some(survey) = Survey::of(world, &registry, root, &source) {
            survey.apply(world, &registry, root, source.clone());
        }
    }
}

/// The model's materials have been replaced along with it.
fn edit_assets_again(world: &mut World, registry: &TypeRegistry, model: UntypedAssetId) {
    let Some(server) = world.get_resource::<AssetServer>() else {
        return;
    };
    let file_of = |id| Some(server.get_path(id)?.without_label().clone_owned());
    let Some(file) = file_of(model) else { return };
    let edits = world.resource::<Changes>().fields.iter();
    let edits: Vec<_> = edits
        .filter(|(field, _)| {
            matches!(field.owner, Owner::Asset(id) if file_of(id).as_ref() == Some(&file))
        })
        .filter_map(|(field, change)| {
            let value = value::copy(change.edited.as_partial_reflect(), registry)?;
            Some((field.clone(), value))
        })
        .collect();
    for (field, value) in edits {
        field.write(world, registry, value).ok();
    }
}

/// One instance as it stands, against its old file and its new one.
struct Survey {
    /// For each part of the new file, what there is of it.
    known: Vec<Option<Known>>,
    /// Parts that the new file lacks, with what was done to them.
    vanished: Vec<(Entity, Orphan)>,
}

struct Known {
    entity: Entity,
    is_in_place: bool,
    /// The components that were changed, added or removed by hand, and so are left as they are.
    edited: HashSet<TypeId>,
    /// Those that the old file had.
    had: Vec<TypeId>,
}

/// The components of a part that differ from its file's.
fn edited_values(
    world: &World,
    registry: &TypeRegistry,
    comparison: &Comparison,
    part: Part,
) -> Vec<Value> {
    let Some(entity) = part.entity else {
        return Vec::new();
    };
    let infos = world.inspect_entity(entity).into_iter().flatten();
    let stored = infos.filter(|info| crate::engine::is_storable(&info.name()));
    let values = stored.filter_map(|info| {
        let live = world.get_reflect(entity, info.type_id()?).ok()?;
        let authored = (comparison.as_authored(part, live))
            .or_else(|| value::copy(live.as_partial_reflect(), registry))?;
        let is_edited = !live.is::<AnimationPlayer>() && comparison.is_edited(part, &*authored);
        is_edited.then_some(authored)
    });
    values.collect()
}

impl Survey {
    fn of(world: &World, registry: &TypeRegistry, root: Entity, new: &ModelSource) -> Option<Self> {
        let comparison = Comparison::new(world, registry, root)?;
        let spawned = &world.get::<ModelParts>(root)?.spawned;
        let all_parts: EntityHashSet = spawned.iter().copied().collect();
        let paths = new.parts.iter().map(|part| &part.path);
        let places: HashMap<&String, usize> = paths.zip(0..).collect();
        let mut survey = Self {
            known: new.parts.iter().map(|_| None).collect(),
            vanished: Vec::new(),
        };
        for (part, entity) in comparison
            .parts
            .iter()
            .copied()
            .zip(spawned.iter().copied())
        {
            let values = edited_values(world, registry, &comparison, part);
            let place = places.get(&part.source.path);
            if let Some(known) = place.and_then(|at| survey.known.get_mut(*at)) {
                let had = Vec::from_iter(part.source.components.iter().map(|it| (**it).type_id()));
                let removed = (had.iter()).filter(|id| world.get_reflect(entity, **id).is_err());
                let changed = values.iter().map(|value| (**value).type_id());
                *known = Some(Known {
                    entity,
                    is_in_place: part.entity.is_some(),
                    edited: changed.chain(removed.copied()).collect(),
                    had,
                });
            } else if part.entity.is_some() {
                let children = tree::children(world, entity).iter().copied();
                let orphan = Orphan {
                    part: part.source.path.clone(),
                    values: values.into_iter().map(Arc::from).collect(),
                    without: comparison.removed(part),
                    children: children.filter(|it| !all_parts.contains(it)).collect(),
                    ..default()
                };
                survey.vanished.push((entity, orphan));
            }
        }
        Some(survey)
    }

    fn apply(
        self,
        world: &mut World,
        registry: &TypeRegistry,
        root: Entity,
        new: Arc<ModelSource>,
    ) {
        let mut orphans = world.get::<Orphans>(root).cloned().unwrap_or_default();
        for (_, orphan) in &self.vanished {
            for child in &orphan.children {
                Slot::last_under(Some(root)).fill(world, *child);
            }
        }
        for (entity, orphan) in self.vanished {
            parking::despawn(world, entity);
            if !orphan.is_empty() {
                let text = format!(
                    "The model of {} no longer has the part {:?}. Its edits are kept.",
                    describe::label(world, root),
                    orphan.part
                );
                notify(world, Severity::Warning, text);
                orphans.0.push(orphan);
            }
        }

        let (mut spawned, mut in_place) = (Vec::new(), Vec::<Option<Entity>>::new());
        for (part, known) in new.parts.iter().zip(&self.known) {
            let parent = (part.parent).map_or(Some(root), |at| *in_place.get(at)?);
            let entity = match known {
                Some(known) => Some(known.entity),
                None => parent.map(|parent| world.spawn(ChildOf(parent)).id()),
            };
            spawned.push(entity.unwrap_or(Entity::PLACEHOLDER));
            in_place.push(entity.filter(|_| known.as_ref().is_none_or(|it| it.is_in_place)));
        }
        let ids = new.parts.iter().map(|part| part.id);
        let twins: EntityHashMap<Entity> = ids.zip(spawned.iter().copied()).collect();
        for ((part, known), entity) in new.parts.iter().zip(&self.known).zip(in_place) {
            let Some(entity) = entity else { continue };
            update_part(world, registry, entity, part, known.as_ref(), &twins);
            if known.is_none() {
                let is_its_own = |orphan: &mut Orphan| orphan.part == part.path && orphan.is_live();
                for orphan in orphans.0.extract_if(.., is_its_own) {
                    adopt(world, registry, root, entity, orphan);
                }
                if orphans.0.iter().any(|orphan| orphan.part == part.path) {
                    let text = format!(
                        "The part {:?} is back. Save and open the scene again to see its edits.",
                        part.path
                    );
                    notify(world, Severity::Warning, text);
                }
                if world.get::<Parked>(root).is_some() {
                    parking::park_one(world, entity);
                }
            }
        }
        if let Ok(mut root) = world.get_entity_mut(root) {
            let source = new;
            root.insert((ModelParts { spawned, source }, orphans));
        }
    }
}

fn update_part(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    new: &SourcePart,
    known: Option<&Known>,
    twins: &EntityHashMap<Entity>,
) {
    let is_free = |type_id: TypeId| known.is_none_or(|known| !known.edited.contains(&type_id));
    if is_free(TypeId::of::<Transform>())
        && is_free(TypeId::of::<MorphWeights>())
        && let Ok(mut part) = world.get_entity_mut(entity)
    {
        part.remove::<Pose>();
    }
    let had = known.into_iter().flat_map(|known| &known.had);
    for type_id in had.filter(|id| is_free(**id) && new.value(**id).is_none()) {
        if let Some(access) = registry.get_type_data::<ReflectComponent>(*type_id)
            && let Ok(mut entity) = world.get_entity_mut(entity)
        {
            access.remove(&mut entity);
        }
    }
    let mut values = Vec::from_iter(new.components.iter().map(|value| &**value));
    values.retain(|value| is_free((**value).type_id()));
    values.sort_by_key(|value| value::insertion_rank(world, (**value).type_id()));
    for original in values {
        let mapped = with_twins(original, twins, registry);
        let value = mapped.as_deref().unwrap_or(original);
        let is_current = world
            .get_reflect(entity, value.type_id())
            .is_ok_and(|live| {
                live.is::<AnimationPlayer>()
                    || value::is_same(live.as_partial_reflect(), value.as_partial_reflect())
            });
        if !is_current {
            value::insert(world, registry, entity, value).ok();
        }
    }
}

/// Gives a part that has come back what it had when it went.
fn adopt(world: &mut World, registry: &TypeRegistry, root: Entity, part: Entity, orphan: Orphan) {
    for value in orphan.values {
        value::insert(world, registry, part, &*value).ok();
    }
    let removed = orphan.without.iter();
    for access in removed.filter_map(|path| registry.get_with_type_path(path)?.data()) {
        if let Ok(mut part) = world.get_entity_mut(part) {
            ReflectComponent::remove(access, &mut part);
        }
    }
    for child in orphan.children {
        if tree::parent(world, child) == Some(root) {
            Slot::last_under(Some(part)).fill(world, child);
        }
    }
}
