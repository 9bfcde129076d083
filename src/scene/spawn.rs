//! Putting a document into a world, a little at a time.

mod disabling;
mod filling;
mod globals;
mod keeping;
mod parts;
mod relations;
mod types;

pub use super::decode::Resolved;

use super::{
    decode::Decoder,
    document::{Document, Entry},
    error::Warnings,
    parallel,
    records::SceneRecords,
};
use bevy::{
    asset::uuid::Uuid,
    ecs::entity::EntityHashSet,
    platform::{
        collections::{HashMap, HashSet},
        time::Instant,
    },
    prelude::*,
    reflect::TypeRegistry,
};
use std::{collections::BTreeMap, ops::Range, sync::Arc, time::Duration};

/// So many entities are decoded side by side, and then inserted.
const BATCH: usize = 1024;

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
    /// The ids of models' parts that have not been found, or not yet.
    awaited: HashSet<u64>,
    types: types::KnownTypes,
    asset_positions: HashMap<Uuid, usize>,
    /// `None` for one that could not be made.
    assets: HashMap<Uuid, Option<UntypedHandle>>,
    unknown_types: BTreeMap<String, usize>,
    /// The entities that keep any text.
    keepers: EntityHashSet,
    filled: usize,
    linked: usize,
    /// Components that refer to a model's part, and so wait for the model.
    postponed: Vec<Site>,
    relations: relations::Unsettled,
    models: parts::Models,
    disabling: disabling::Disabling,
    /// Whether only the disabling is left.
    is_finished: bool,
}

/// What has components in the document, by its position there.
#[derive(Clone, Copy)]
enum Holder {
    Entity(usize),
    PartEdit(usize),
}

/// One component of the document, and the entity that is to have it.
#[derive(Clone, Copy)]
struct Site {
    entity: Entity,
    holder: Holder,
    position: usize,
}

impl Holder {
    fn entries(self, document: &Document) -> &[Entry] {
        let entries = match self {
            Self::Entity(at) => document.entities.get(at).map(|it| &it.components),
            Self::PartEdit(at) => document.model_edits.get(at).map(|it| &it.components),
        };
        entries.map_or(&[], Vec::as_slice)
    }

    fn label(self, document: &Document) -> String {
        let label = match self {
            Self::Entity(at) => (document.entities.get(at)).map(|it| format!("Entity {}", it.id)),
            Self::PartEdit(at) => document.model_edits.get(at).map(|it| it.part.clone()),
        };
        label.unwrap_or_default()
    }
}

impl Site {
    fn entry(self, document: &Document) -> Option<&Entry> {
        self.holder.entries(document).get(self.position)
    }
}

impl Spawning {
    pub fn new(
        world: &mut World,
        document: Arc<Document>,
        paths: HashMap<String, Resolved>,
    ) -> Self {
        let empties = std::iter::repeat_n((), document.entities.len());
        let mut entities: Vec<_> = world.spawn_batch(empties).collect();
        entities.sort_unstable_by_key(|entity| entity.index_u32());
        // So that the roots are listed in the file's order.
        #[cfg(feature = "editor")]
        super::root_order::sort(world, &mut entities);
        let pairs = document.entities.iter().zip(&entities).rev();
        let ids: HashMap<_, _> = pairs.map(|(stored, entity)| (stored.id, *entity)).collect();
        let part_ids = document.model_edits.iter().filter_map(|edit| edit.id);
        let assets = document.assets.iter().map(|asset| asset.id);
        Self {
            records: default(),
            warnings: document.warnings.clone(),
            asset_positions: assets.zip(0..).collect(),
            awaited: part_ids.filter(|id| !ids.contains_key(id)).collect(),
            types: types::KnownTypes::of(world, &document),
            models: parts::Models::new(&document),
            check: |_, _| Ok(()),
            parent: None,
            with_resources: true,
            entities,
            document,
            paths,
            ids,
            assets: default(),
            unknown_types: default(),
            keepers: default(),
            filled: 0,
            linked: 0,
            postponed: Vec::new(),
            relations: default(),
            disabling: default(),
            is_finished: false,
        }
    }

    #[cfg(feature = "editor")]
    pub fn progress(&self) -> f32 {
        match self.entities.len() {
            0 => 1.0,
            count => (self.filled + self.linked) as f32 / (2 * count) as f32,
        }
    }

    #[cfg(feature = "editor")]
    pub fn roots(&self) -> impl Iterator<Item = Entity> {
        let all = self.document.entities.iter().zip(&self.entities);
        all.filter(|(stored, _)| stored.parent.is_none())
            .map(|(_, entity)| *entity)
    }

    /// Works for about `budget`, and returns whether all is done. Models take further frames.
    pub fn advance(&mut self, world: &mut World, budget: Duration) -> bool {
        if self.is_finished {
            self.disabling.finish(world);
            return true;
        }
        let (start, count) = (Instant::now(), self.entities.len());
        let registry = world.resource::<AppTypeRegistry>().clone();
        let registry = registry.read();
        let batch_from = |first: usize| first..count.min(first + BATCH);
        while self.linked < count {
            if self.filled < count {
                let batch = batch_from(self.filled);
                self.filled = batch.end;
                self.fill_entities(world, &registry, batch);
            } else {
                let batch = batch_from(self.linked);
                self.linked = batch.end;
                self.link(world, batch);
            }
            if self.linked < count && start.elapsed() > budget {
                return false;
            }
        }
        self.insert_sources(world, &registry);
        if !self.find_parts(world) {
            return false;
        }
        self.finish(world, &registry);
        self.is_finished = true;
        !self.disabling.hide(world)
    }

    fn fill_entities(&mut self, world: &mut World, registry: &TypeRegistry, batch: Range<usize>) {
        let document = self.document.clone();
        let entities = self.entities.iter().copied().enumerate();
        let batch: Vec<_> = entities.skip(batch.start).take(batch.len()).collect();
        for (at, _) in &batch {
            self.make_assets_of(world, registry, Holder::Entity(*at).entries(&document));
        }
        let decoded = parallel::map(&batch, |(at, entity)| {
            self.decode_all(world, registry, *entity, Holder::Entity(*at))
        });
        for ((at, entity), components) in batch.into_iter().zip(decoded) {
            self.insert_all(world, registry, components);
            let comments = document.entities.get(at).map(|stored| &stored.comments);
            if let Some(comments) = comments.filter(|comments| !comments.0.is_empty())
                && let Ok(mut entity) = world.get_entity_mut(entity)
            {
                entity.insert(comments.clone());
            }
        }
    }

    fn link(&self, world: &mut World, batch: Range<usize>) {
        let all = self.document.entities.iter().zip(&self.entities);
        for (stored, entity) in all.skip(batch.start).take(batch.len()) {
            if let Some(parent) = self.parent.filter(|_| stored.parent.is_none()) {
                attach(world, parent, *entity);
            }
            for child in stored
                .children
                .iter()
                .filter_map(|at| self.entities.get(*at))
            {
                attach(world, *entity, *child);
            }
        }
    }

    fn finish(&mut self, world: &mut World, registry: &TypeRegistry) {
        let document = self.document.clone();
        self.edit_parts(world, registry);
        self.insert_postponed(world, registry);
        self.insert_sources(world, registry);
        self.restore_targets(world, registry);
        for entry in &document.resources {
            if self.with_resources {
                self.resource(world, registry, entry);
            }
        }
        for asset in &document.assets {
            self.make_asset(world, registry, asset.id, 0);
            (self.records.asset_comments).insert(asset.id, asset.comments.clone());
        }
        self.records.comments = document.comments.clone();
        #[cfg(feature = "editor")]
        (self.records.ids).extend(self.ids.iter().map(|(id, entity)| (*entity, *id)));
        #[cfg(feature = "editor")]
        self.note_contexts(world, registry);
        for (path, count) in std::mem::take(&mut self.unknown_types) {
            let uses = match count {
                1 => "its value is".into(),
                _ => format!("its {count} values are"),
            };
            self.warnings.push(format!(
                "{path} is not a type that this program knows, so {uses} kept as text."
            ));
        }
    }

    fn decoder<'a>(&'a self, world: &'a World, registry: &'a TypeRegistry) -> Decoder<'a> {
        Decoder {
            registry,
            world,
            extensions: self.document.extensions,
            entities: &self.ids,
            awaited: &self.awaited,
            paths: &self.paths,
            image_settings: &self.document.image_settings,
            assets: &self.assets,
            warnings: Vec::new(),
            awaits_part: false,
            has_met_serde: false,
        }
    }
}

/// The game runs while a large scene spawns, and may have despawned either end.
fn attach(world: &mut World, parent: Entity, child: Entity) {
    if world.get_entity(parent).is_ok()
        && let Ok(mut child) = world.get_entity_mut(child)
    {
        child.insert(ChildOf(parent));
    }
}
