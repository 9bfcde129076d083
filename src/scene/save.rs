//! Making a document of entities in a world.

mod models;

use super::{
    computed::without_computed_fields,
    document::{Document, Entry, FileEntity, PartEdit, StoredAsset},
    encode::{Encoder, Gathered},
    error::Warnings,
    model::{self, compare::Comparison},
    records::{ForeignComponents, Kept, Orphans, SceneRecords},
    syntax::Node as Syntax,
    write::{COMPONENT_INDENT, RESOURCE_INDENT},
};
use crate::{engine, value};
use bevy::{
    asset::{AssetPath, UntypedAssetId},
    camera::Exposure,
    ecs::{
        archetype::ArchetypeId,
        entity::{EntityHashMap, EntityHashSet},
    },
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
    render::view::ColorGrading,
    world_serialization::WorldAssetRoot,
};
use std::{any::TypeId, cell::RefCell, rc::Rc};

/// Ids below this are left to other people's files; 1 is the engine's placeholder.
const FIRST_ID: u64 = 100;

pub struct SaveRequest<'a> {
    /// These are saved with their descendants.
    pub roots: &'a [Entity],
    pub is_included: &'a dyn Fn(Entity) -> bool,
    pub name_of: &'a dyn Fn(Entity) -> String,
    pub edited_assets: &'a HashSet<UntypedAssetId>,
    /// Otherwise the resources are left out, and the entities do not become part of the scene.
    pub is_whole_scene: bool,
    pub spell: &'a dyn Fn(&AssetPath) -> String,
}

/// The document's warnings say what could not be saved.
pub fn capture(world: &World, records: &mut SceneRecords, request: &SaveRequest) -> Document {
    let registry = world.resource::<AppTypeRegistry>().read();
    let plan = Plan::make(world, &registry, request);
    let mut warnings = Warnings::default();
    let ids = assign_ids(world, &plan.entities, &records.ids, &mut warnings);
    // Having an id is what makes a game's entity part of the open scene.
    if request.is_whole_scene {
        records.ids.extend(&ids);
    }
    let resources = records.resources.clone();
    let state = RefCell::new(Gathered {
        records,
        assets: default(),
        losses: Vec::new(),
        in_progress: default(),
    });
    let encoder = Encoder {
        world,
        registry: &registry,
        ids: &ids,
        edited_assets: request.edited_assets,
        spell: request.spell,
        state,
    };
    let cut_loose = request
        .roots
        .iter()
        .copied()
        .filter(|root| world.get::<ChildOf>(*root).is_some())
        .collect();
    let mut capture = Capture {
        world,
        registry: &registry,
        encoder,
        request,
        warnings,
        cut_loose,
        columns: default(),
    };

    let mut document = Document::default();
    document
        .entities
        .extend(plan.entities.iter().map(|entity| capture.entity(*entity)));
    document.entities.sort_by_key(|entity| entity.id);
    for root in &plan.entities {
        let orphans = world
            .get::<Orphans>(*root)
            .into_iter()
            .flat_map(|all| &all.0);
        for (orphan, model) in orphans.filter_map(|orphan| Some((orphan, *ids.get(root)?))) {
            let mut edit = orphan.stored.clone().unwrap_or_default();
            (edit.components.iter()).for_each(|entry| capture.encoder.carry_assets_of(entry));
            let values = orphan.values.iter();
            edit.components.extend(
                values.filter_map(|value| capture.encoder.entry(&**value, COMPONENT_INDENT).ok()),
            );
            document.model_edits.push(PartEdit {
                model,
                part: orphan.part.clone(),
                without: orphan.without.clone(),
                children: orphan
                    .children
                    .iter()
                    .filter_map(|child| ids.get(child))
                    .copied()
                    .collect(),
                ..edit
            });
        }
    }
    for root in &plan.models {
        capture.model_edits(*root, &mut document.model_edits);
    }
    document
        .model_edits
        .sort_by(|a, b| (a.model, &a.part).cmp(&(b.model, &b.part)));
    let resources = resources.into_iter().filter(|_| request.is_whole_scene);
    document
        .resources
        .extend(resources.filter_map(|(path, kept)| capture.resource(path, kept)));
    let Gathered {
        assets, records, ..
    } = capture.encoder.state.into_inner();
    document
        .assets
        .extend(assets.into_iter().map(|(id, entries)| StoredAsset {
            id,
            entries,
            comments: records.asset_comments.get(&id).cloned().unwrap_or_default(),
        }));
    if request.is_whole_scene {
        document.comments = records.comments.clone();
    }
    document.warnings = capture.warnings;
    document
}

/// Which entities are written out, and which only as edits of a model.
#[derive(Default)]
struct Plan {
    entities: Vec<Entity>,
    models: Vec<Entity>,
}

fn is_reference_to_model(world: &World, entity: Entity) -> bool {
    model::handle_of(world, entity).is_some_and(|model| model.path().is_some())
}

impl Plan {
    fn make(world: &World, registry: &TypeRegistry, request: &SaveRequest) -> Self {
        let (mut plan, mut seen, mut parts) =
            (Self::default(), EntityHashSet::new(), EntityHashSet::new());
        let mut waiting: Vec<_> = request.roots.iter().rev().copied().collect();
        while let Some(entity) = waiting.pop() {
            if !(request.is_included)(entity) || !seen.insert(entity) {
                continue;
            }
            if !parts.contains(&entity) {
                plan.entities.push(entity);
                if is_reference_to_model(world, entity)
                    && let Some(model) = Comparison::new(world, registry, entity)
                {
                    parts.extend(model.parts.iter().filter_map(|part| part.entity));
                    plan.models.push(entity);
                }
            }
            waiting.extend(
                world
                    .get::<Children>(entity)
                    .into_iter()
                    .flat_map(|children| children.iter().rev()),
            );
        }
        plan
    }
}

/// Entities keep the ids that they had in the file, since text that is kept may refer to them.
fn assign_ids(
    world: &World,
    entities: &[Entity],
    known: &EntityHashMap<u64>,
    warnings: &mut Warnings,
) -> EntityHashMap<u64> {
    let is_valid =
        |id: &u64| Entity::try_from_bits(*id).is_some_and(|entity| entity != Entity::PLACEHOLDER);
    let mut mentioned = HashSet::new();
    if !known.values().all(is_valid) {
        let foreign = entities
            .iter()
            .filter_map(|entity| world.get::<ForeignComponents>(*entity))
            .flat_map(|all| &all.0);
        for value in foreign.filter_map(|entry| Syntax::parse(&entry.text).ok()) {
            mentioned.extend(
                value
                    .atoms()
                    .into_iter()
                    .filter_map(|atom| atom.parse::<u64>().ok()),
            );
        }
    }
    let taken: HashSet<_> = known.values().copied().collect();
    let mut unused = (FIRST_ID..).filter(|id| !taken.contains(id));
    let ids = entities.iter().map(|entity| {
        let kept = known.get(entity).copied().filter(|id| is_valid(id) || mentioned.contains(id));
        let id = kept.or_else(|| unused.next()).unwrap_or_default();
        if Entity::try_from_bits(id).is_none() {
            warnings.push(format!("Plain Bevy rejects the entity id {id}, but it is kept, since a component of an unknown type may refer to it."));
        }
        (*entity, id)
    });
    ids.collect()
}

/// One component of an archetype that belongs in a file.
struct Column {
    /// `None` if it is not reflected.
    type_id: Option<TypeId>,
    name: String,
}

struct Capture<'a> {
    world: &'a World,
    registry: &'a TypeRegistry,
    encoder: Encoder<'a>,
    request: &'a SaveRequest<'a>,
    warnings: Warnings,
    /// Entities saved without their parents, which must keep their places in the world.
    cut_loose: EntityHashSet,
    columns: HashMap<ArchetypeId, Rc<[Column]>>,
}

impl<'a> Capture<'a> {
    fn columns(&mut self, entity: EntityRef) -> Rc<[Column]> {
        let columns = self
            .columns
            .entry(entity.archetype().id())
            .or_insert_with(|| {
                let infos = entity
                    .archetype()
                    .components()
                    .iter()
                    .filter_map(|id| self.world.components().get_info(*id));
                let columns = infos
                    .filter(|info| {
                        engine::is_storable(&info.name()) && !engine::is_editor(&info.name())
                    })
                    .filter_map(|info| {
                        let type_id = info.type_id().filter(|id| {
                            self.registry
                                .get_type_data::<ReflectComponent>(*id)
                                .is_some()
                        });
                        // What the engine does not reflect is its own bookkeeping.
                        (type_id.is_some() || engine::is_game(&info.name())).then(|| Column {
                            type_id,
                            name: info.name().shortname().to_string(),
                        })
                    });
                columns.collect()
            });
        columns.clone()
    }

    fn report(&mut self, owner: impl Fn() -> String, component: &str, problem: Option<String>) {
        let losses = std::mem::take(&mut self.encoder.state.borrow_mut().losses);
        let whole = problem.map(|problem| format!("all of it, since {problem}"));
        for loss in whole.into_iter().chain(losses) {
            self.warnings
                .push(format!("{}, {component}: left out {loss}.", owner()));
        }
    }

    /// The entries of those of an entity's components that pass `is_wanted`.
    fn components(
        &mut self,
        entity: Entity,
        as_wanted: impl Fn(&dyn Reflect) -> Option<Option<value::Value>>,
    ) -> Vec<Entry> {
        let (world, name_of) = (self.world, self.request.name_of);
        let Ok(source) = world.get_entity(entity) else {
            return Vec::new();
        };
        let mut foreign = source
            .get::<ForeignComponents>()
            .map(|all| all.0.clone())
            .unwrap_or_default();
        let mut entries = Vec::new();
        for column in self.columns(source).iter() {
            let Some(live) = column
                .type_id
                .and_then(|type_id| world.get_reflect(entity, type_id).ok())
            else {
                self.report(
                    || name_of(entity),
                    &column.name,
                    Some("it lacks #[derive(Reflect)] or #[reflect(Component)]".into()),
                );
                continue;
            };
            let Some(adjusted) = as_wanted(live) else {
                continue;
            };
            let adjusted = adjusted.or_else(|| self.adjusted(source, live));
            let value = adjusted.as_deref().unwrap_or(live);
            // Contents that have no file are saved as plain entities, so they must not spawn again.
            let spawns_again = (value.is::<DynamicWorldRoot>() || value.is::<WorldAssetRoot>())
                && !is_reference_to_model(world, entity);
            if spawns_again || is_implied(source, value) {
                continue;
            }
            // A value that could not be read wins over a default that only filled its place.
            if foreign
                .iter()
                .any(|entry| entry.type_path == value.reflect_type_path())
            {
                if self.is_default(value) {
                    continue;
                }
                foreign.retain(|entry| entry.type_path != value.reflect_type_path());
            }
            let problem = self
                .encoder
                .entry(value, COMPONENT_INDENT)
                .map(|entry| entries.push(entry))
                .err();
            self.report(|| name_of(entity), &column.name, problem);
        }
        foreign
            .iter()
            .for_each(|entry| self.encoder.carry_assets_of(entry));
        entries.extend(foreign);
        entries
    }

    fn is_default(&self, live: &dyn Reflect) -> bool {
        let default = value::default_of(live.type_id(), self.registry);
        default.is_some_and(|default| {
            live.reflect_partial_eq(default.as_partial_reflect()) != Some(false)
        })
    }

    /// A component as the file should have it, where that differs from the world.
    fn adjusted(&self, entity: EntityRef, live: &dyn Reflect) -> Option<value::Value> {
        if live.is::<Transform>() && self.cut_loose.contains(&entity.id()) {
            return Some(Box::new(
                entity.get::<GlobalTransform>()?.compute_transform(),
            ));
        }
        without_computed_fields(live)
    }

    fn saved_children(&self, entity: Entity) -> Vec<u64> {
        let children = self.world.get::<Children>(entity).into_iter().flatten();
        children
            .filter_map(|child| self.encoder.ids.get(child).copied())
            .collect()
    }

    fn entity(&mut self, entity: Entity) -> FileEntity {
        let mut components = self.components(entity, |_| Some(None));
        let parent = self
            .world
            .get::<ChildOf>(entity)
            .and_then(|link| self.encoder.ids.get(&link.parent()));
        components.extend(parent.map(|id| Entry {
            type_path: ChildOf::type_path().into(),
            text: format!("({id})"),
        }));
        let children = Some(self.saved_children(entity)).filter(|children| !children.is_empty());
        components.extend(children.map(|ids| Entry {
            type_path: Children::type_path().into(),
            text: format!("({ids:?})"),
        }));
        sort(&mut components);
        FileEntity {
            id: self.encoder.ids.get(&entity).copied().unwrap_or_default(),
            components,
            comments: self.world.get(entity).cloned().unwrap_or_default(),
            ..default()
        }
    }

    fn resource(&mut self, type_path: String, kept: Kept<TypeId, String>) -> Option<Entry> {
        let type_id = match kept {
            Kept::Live(type_id) => type_id,
            Kept::Text(text) => {
                return Some(Entry {
                    type_path: type_path.into(),
                    text,
                })
                .inspect(|entry| self.encoder.carry_assets_of(entry));
            }
        };
        let home = self
            .world
            .resource_entities()
            .get(self.world.components().get_id(type_id)?)?;
        let entry = self
            .encoder
            .entry(self.world.get_reflect(home, type_id).ok()?, RESOURCE_INDENT);
        self.report(
            || "Resources".into(),
            engine::bare_name(&type_path),
            entry.as_ref().err().cloned(),
        );
        entry.ok()
    }
}

/// Plain Bevy cannot read these two, so they are left to the camera to bring while at their defaults.
fn is_implied(entity: EntityRef, value: &dyn Reflect) -> bool {
    let is_default = match value.downcast_ref::<Exposure>() {
        Some(exposure) => exposure.ev100 == Exposure::default().ev100,
        None => value.downcast_ref::<ColorGrading>().is_some_and(|grading| {
            format!("{grading:?}") == format!("{:?}", ColorGrading::default())
        }),
    };
    is_default && entity.contains::<Camera3d>()
}

/// The name first, as a title.
fn sort(components: &mut [Entry]) {
    components.sort_by(|a, b| {
        (a.type_path != Name::type_path(), &a.type_path)
            .cmp(&(b.type_path != Name::type_path(), &b.type_path))
    });
}
