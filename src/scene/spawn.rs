//! Putting a document into a world, a little at a time.

mod globals;

pub use super::decode::Resolved;

use super::{
    decode::Decoder,
    document::{Document, Entry, PartEdit},
    error::Warnings,
    migrate,
    model::{self, ModelParts},
    records::{ForeignComponents, Kept, Orphan, Orphans, SceneRecords},
};
use crate::{engine, value};
use bevy::{
    asset::{LoadState, uuid::Uuid},
    ecs::reflect::ReflectResource,
    platform::{collections::HashMap, time::Instant},
    prelude::*,
    reflect::{TypeRegistration, TypeRegistry},
    utils::prelude::ShortName,
};
use std::{any::TypeId, cmp::Reverse, collections::BTreeMap, sync::Arc, time::Duration};

/// Says why the engine could not run with a value.
pub type Check = fn(&dyn Reflect, &World) -> Result<(), &'static str>;

pub struct Spawning {
    pub records: SceneRecords,
    pub warnings: Warnings,
    /// The file's entities, in its order.
    pub entities: Vec<Entity>,
    pub check: Check,
    /// What the file's roots become children of.
    pub parent: Option<Entity>,
    /// Whether the file's resources replace the world's.
    pub with_resources: bool,
    document: Arc<Document>,
    paths: HashMap<String, Resolved>,
    ids: HashMap<u64, Entity>,
    types: HashMap<String, KnownType>,
    asset_positions: HashMap<Uuid, usize>,
    /// `None` for one that could not be made.
    assets: HashMap<Uuid, Option<UntypedHandle>>,
    unknown_types: BTreeMap<String, usize>,
    /// Each entity is filled, and then each is linked to its children.
    steps_done: usize,
    models: Vec<Entity>,
}

/// What a type path of the file means, worked out once.
#[derive(Clone, Copy)]
struct KnownType {
    type_id: Option<TypeId>,
    is_computed: bool,
    is_storable: bool,
}

impl Spawning {
    pub fn new(
        world: &mut World,
        document: Arc<Document>,
        paths: HashMap<String, Resolved>,
    ) -> Self {
        let mut entities: Vec<_> = document
            .entities
            .iter()
            .map(|_| world.spawn_empty().id())
            .collect();
        // Roots are listed by index, and so keep the file's order.
        entities.sort_unstable_by_key(|entity| entity.index_u32());
        let ids: HashMap<_, _> = document
            .entities
            .iter()
            .zip(&entities)
            .rev()
            .map(|(stored, entity)| (stored.id, *entity))
            .collect();
        Self {
            records: SceneRecords {
                #[cfg(feature = "editor")]
                ids: ids.iter().map(|(id, entity)| (*entity, *id)).collect(),
                ..default()
            },
            warnings: document.warnings.clone(),
            asset_positions: document
                .assets
                .iter()
                .enumerate()
                .map(|(position, asset)| (asset.id, position))
                .collect(),
            check: |_, _| Ok(()),
            parent: None,
            with_resources: true,
            entities,
            document,
            paths,
            ids,
            types: default(),
            assets: default(),
            unknown_types: default(),
            steps_done: 0,
            models: Vec::new(),
        }
    }

    #[cfg(feature = "editor")]
    pub fn progress(&self) -> f32 {
        self.steps_done as f32 / (2 * self.entities.len()).max(1) as f32
    }

    #[cfg(feature = "editor")]
    pub fn roots(&self) -> impl Iterator<Item = Entity> {
        let all = self.document.entities.iter().zip(&self.entities);
        all.filter(|(stored, _)| stored.parent.is_none())
            .map(|(_, entity)| *entity)
    }

    /// Works for about `budget`, and returns whether all is done. Models take further frames.
    pub fn advance(&mut self, world: &mut World, budget: Duration) -> bool {
        let (start, document) = (Instant::now(), self.document.clone());
        let registry = world.resource::<AppTypeRegistry>().clone();
        let registry = registry.read();
        let count = self.entities.len();
        while self.steps_done < 2 * count {
            let position = self.steps_done % count;
            let (stored, entity) = (&document.entities[position], self.entities[position]);
            if self.steps_done < count {
                self.fill(
                    world,
                    &registry,
                    entity,
                    &stored.components,
                    &format_args!("Entity {}", stored.id),
                );
                if !stored.comments.0.is_empty()
                    && let Ok(mut entity) = world.get_entity_mut(entity)
                {
                    entity.insert(stored.comments.clone());
                }
                if model::asset_of(world, entity).is_some() {
                    self.models.push(entity);
                    #[cfg(feature = "editor")]
                    world.entity_mut(entity).insert(model::Tended);
                }
            } else {
                attach(
                    world,
                    self.parent.filter(|_| stored.parent.is_none()),
                    entity,
                );
                stored
                    .children
                    .iter()
                    .for_each(|child| attach(world, Some(entity), self.entities[*child]));
            }
            self.steps_done += 1;
            if self.steps_done.is_multiple_of(32) && start.elapsed() > budget {
                return false;
            }
        }
        self.models
            .retain(|root| is_loading(world, *root, &mut self.warnings));
        if self.models.is_empty() {
            self.finish(world, &registry, &document);
        }
        self.models.is_empty()
    }

    fn finish(&mut self, world: &mut World, registry: &TypeRegistry, document: &Document) {
        let mut parts: HashMap<Entity, HashMap<String, Entity>> = HashMap::new();
        for edit in &document.model_edits {
            let Some(&root) = self.ids.get(&edit.model) else {
                self.warnings.push(format!("Dangling reference: there are edits for the model {}, which is not in the file.", edit.model));
                continue;
            };
            let by_path = parts.entry(root).or_insert_with(|| {
                let parts = world.get::<ModelParts>(root);
                parts.map(ModelParts::by_path).unwrap_or_default()
            });
            match by_path.get(&edit.part) {
                Some(part) => self.edit_part(world, registry, *part, edit),
                None => {
                    self.warnings.push(format!(
                        "The model of entity {} has no part {:?}. Its edits are kept.",
                        edit.model, edit.part
                    ));
                    let orphan = Orphan {
                        part: edit.part.clone(),
                        without: edit.without.clone(),
                        children: edit
                            .children
                            .iter()
                            .filter_map(|id| self.ids.get(id))
                            .copied()
                            .collect(),
                        stored: Some(edit.clone()),
                        ..default()
                    };
                    if let Ok(mut root) = world.get_entity_mut(root) {
                        root.entry::<Orphans>()
                            .or_default()
                            .into_mut()
                            .0
                            .push(orphan);
                    }
                }
            }
        }
        let resources = self.with_resources.then_some(&document.resources);
        for entry in resources.into_iter().flatten() {
            let kept = self
                .resource(world, registry, entry)
                .unwrap_or_else(|| (entry.type_path.to_string(), Kept::Text(entry.text.clone())));
            self.records.resources.insert(kept.0, kept.1);
        }
        // Components that are kept as text may refer to any of the rest.
        self.records.comments = document.comments.clone();
        for asset in &document.assets {
            self.make_asset(world, registry, asset.id, 0);
            self.records
                .asset_comments
                .insert(asset.id, asset.comments.clone());
        }
        for (path, count) in std::mem::take(&mut self.unknown_types) {
            let uses = if count == 1 {
                "its value is".into()
            } else {
                format!("its {count} values are")
            };
            self.warnings.push(format!(
                "{path} is not a type that this program knows, so {uses} kept as text."
            ));
        }
    }

    fn edit_part(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        part: Entity,
        edit: &PartEdit,
    ) {
        let Ok(mut target) = world.get_entity_mut(part) else {
            return;
        };
        if edit.is_deleted {
            return target.despawn();
        }
        for removed in edit
            .without
            .iter()
            .filter_map(|path| migrate::find_type(path, registry)?.data::<ReflectComponent>())
        {
            removed.remove(&mut target);
        }
        #[cfg(feature = "editor")]
        let before = model::pose::BeforeEdit::of(
            world,
            part,
            self.ids.get(&edit.model).copied().into_iter(),
        );
        self.fill(world, registry, part, &edit.components, &edit.part);
        #[cfg(feature = "editor")]
        before.and_then(|before| before.finish(world));
        for child in edit.children.iter().filter_map(|id| self.ids.get(id)) {
            let mut ancestors = std::iter::successors(Some(part), |entity| {
                world.get::<ChildOf>(*entity).map(ChildOf::parent)
            });
            match ancestors.any(|above| above == *child) {
                true => self.warnings.push(format!(
                    "Parent cycle: {:?} cannot hold the entity that it is part of.",
                    edit.part
                )),
                false => attach(world, Some(part), *child),
            }
        }
    }

    fn know_type(&mut self, path: &str, registry: &TypeRegistry) -> KnownType {
        *self.types.entry_ref(path).or_insert_with(|| {
            let found = migrate::find_type(path, registry);
            KnownType {
                type_id: found.map(TypeRegistration::type_id),
                is_computed: engine::former::was_computed(path),
                is_storable: found.is_some_and(|found| {
                    !found.contains::<ReflectResource>()
                        && engine::is_storable(found.type_info().type_path())
                }),
            }
        })
    }

    fn find_type<'r>(
        &mut self,
        path: &str,
        registry: &'r TypeRegistry,
    ) -> Option<&'r TypeRegistration> {
        let known = self.know_type(path, registry).type_id;
        let registration = known.and_then(|type_id| registry.get(type_id));
        if registration.is_none() {
            *self.unknown_types.entry(path.into()).or_default() += 1;
        }
        registration
    }

    fn fill(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        entity: Entity,
        entries: &[Entry],
        owner: &dyn std::fmt::Display,
    ) {
        let (mut values, mut foreign) = (Vec::new(), Vec::new());
        for entry in entries {
            let known = self.know_type(&entry.type_path, registry);
            if known.is_computed {
                continue;
            }
            let Some(registration) = self.find_type(&entry.type_path, registry) else {
                foreign.push(entry.clone());
                continue;
            };

            let access = registration
                .data::<ReflectComponent>()
                .filter(|_| known.is_storable)
                .ok_or_else(|| "it is not a component that a scene can hold".into());
            let decoded = access.and_then(|access| {
                Ok((
                    access,
                    self.decode(world, registry, entry, registration, owner)?,
                ))
            });
            values.push((
                entry,
                decoded.map(|(access, value)| {
                    let id = access.register_component(world);
                    (
                        world
                            .components()
                            .get_info(id)
                            .map_or(0, |info| info.required_components().iter_ids().count()),
                        value,
                    )
                }),
            ));
        }
        // Those that require the most go first, so the engine never sees half a camera.
        values.sort_by_key(|(_, decoded)| {
            Reverse(
                decoded
                    .as_ref()
                    .map_or(0, |(requirements, _)| *requirements),
            )
        });
        for (entry, decoded) in values {
            let inserted = decoded.and_then(|(_, value)| {
                value::insert(world, registry, entity, &*value).map_err(|error| error.to_string())
            });
            if let Err(problem) = inserted {
                self.warnings.push(format!(
                    "{owner}: {} is kept as text, since {problem}.",
                    ShortName(&entry.type_path)
                ));
                foreign.push(entry.clone());
            }
        }
        if let Some(mut entity) = world
            .get_entity_mut(entity)
            .ok()
            .filter(|_| !foreign.is_empty())
        {
            entity.insert(ForeignComponents(foreign));
        }
    }

    fn decoder<'a>(&'a self, world: &'a World, registry: &'a TypeRegistry) -> Decoder<'a> {
        Decoder {
            registry,
            server: world.get_resource(),
            extensions: self.document.extensions,
            entities: &self.ids,
            paths: &self.paths,
            assets: &self.assets,
            warnings: Vec::new(),
            has_met_serde: false,
        }
    }

    fn decode(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        entry: &Entry,
        registration: &TypeRegistration,
        owner: &dyn std::fmt::Display,
    ) -> Result<value::Value, String> {
        if !self.asset_positions.is_empty() {
            entry
                .uuids()
                .for_each(|id| self.make_asset(world, registry, id, 0));
        }
        let mut decoder = self.decoder(world, registry);
        let value = decoder.value(&entry.text, registration)?;
        for warning in decoder.warnings {
            self.warnings.push(format!(
                "{owner}, {}: {warning}.",
                ShortName(&entry.type_path)
            ));
        }
        (self.check)(&*value, world)?;
        Ok(value)
    }
}

/// The game runs while a large scene spawns, and may have despawned either end.
fn attach(world: &mut World, parent: Option<Entity>, child: Entity) {
    if let Some(parent) = parent.filter(|parent| world.get_entity(*parent).is_ok())
        && let Ok(mut child) = world.get_entity_mut(child)
    {
        child.insert(ChildOf(parent));
    }
}

fn is_loading(world: &World, root: Entity, warnings: &mut Warnings) -> bool {
    let is_waiting = world.get::<ModelParts>(root).is_none()
        && world
            .get::<bevy::ecs::entity_disabling::Disabled>(root)
            .is_none();
    let Some((model, server)) = model::asset_of(world, root)
        .zip(world.get_resource::<AssetServer>())
        .filter(|_| is_waiting)
    else {
        return false;
    };
    match server.get_load_state(model) {
        Some(LoadState::Failed(error)) => {
            if !matches!(*error, bevy::asset::AssetLoadError::AssetReaderError(_)) {
                warnings.push(format!("A model could not be loaded: {error}"));
            }
            false
        }
        Some(_) => true,
        None => false,
    }
}
