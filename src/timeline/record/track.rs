//! One component's history: its values at the oldest frame, and a batch for each look that found changes.
//!
//! Recording only appends, and looking only reads. Batches of the same entities share their list, so
//! a search, or folding the oldest away, passes over a whole batch with one comparison.

use super::{
    batch::{self, Sample, Tools, Values},
    census::Census,
    kinds::{Kind, Way},
    ticks::Span,
    weighing::ALLOCATION,
};
use crate::timeline::raw::{self, TableColumn};
use bevy::{
    ecs::{
        archetype::{Archetype, ArchetypeId},
        component::StorageType,
        entity::{EntityHashMap, EntityHashSet},
        storage::TableId,
    },
    prelude::*,
    reflect::TypeRegistry,
};
use std::{collections::VecDeque, ops::Range, sync::Arc};

/// Counts the looks at the world. A frame has one, and more if something was looked for within it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Serial(pub u64);

const PAGE: usize = 1024;

struct Batch {
    serial: Serial,
    entities: Arc<[Entity]>,
    values: Values,
    /// Includes the list, unless the batch before has it too.
    bytes: usize,
}

/// The oldest value of each entity.
struct Base {
    entities: Vec<Entity>,
    values: Values,
    /// By entity index: one more than its place in the lists.
    pages: Vec<Option<Box<[u32; PAGE]>>>,
    page_count: usize,
}

pub struct Track {
    pub kind: Kind,
    is_sparse: bool,
    archetypes: Vec<ArchetypeId>,
    tables: Vec<TableId>,
    base: Base,
    batches: VecDeque<Batch>,
    batch_bytes: usize,
    /// The memory of the last batch to go, which spares the next one an allocation.
    spare: Option<Values>,
}

/// What a look passes to each track.
pub struct Look<'a> {
    pub world: &'a World,
    pub registry: &'a TypeRegistry,
    pub census: &'a Census,
    pub tools: &'a mut Tools,
    pub serial: Serial,
    pub span: Span,
}

impl Track {
    pub fn new(world: &World, kind: Kind) -> Self {
        let storage = world
            .components()
            .get_info(kind.id)
            .map(|it| it.storage_type());
        Self {
            kind,
            is_sparse: storage == Some(StorageType::SparseSet),
            archetypes: Vec::new(),
            tables: Vec::new(),
            base: Base {
                entities: Vec::new(),
                values: Values::new(kind),
                pages: Vec::new(),
                page_count: 0,
            },
            batches: VecDeque::new(),
            batch_bytes: 0,
            spare: None,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.base.values.bytes()
            + self.base.entities.capacity() * size_of::<Entity>()
            + self.base.pages.capacity() * size_of::<usize>()
            + self.base.page_count * size_of::<[u32; PAGE]>()
            + self.batches.capacity() * size_of::<Batch>()
            + self.batch_bytes
            + self.spare.as_ref().map_or(0, Values::bytes)
    }

    pub fn archetype_count(&self) -> usize {
        self.archetypes.len()
    }

    pub fn is_found_in(&mut self, archetype: &Archetype) {
        self.archetypes.push(archetype.id());
        if !self.is_sparse && !self.tables.contains(&archetype.table_id()) {
            self.tables.push(archetype.table_id());
        }
    }

    fn runs<'w>(&self, world: &'w World, span: Span) -> Vec<(TableColumn<'w>, Vec<Range<usize>>)> {
        let columns = self.tables.iter();
        let columns = columns.filter_map(|table| TableColumn::of(world, *table, self.kind.id));
        let found = columns.filter_map(|column| {
            let mut runs = Vec::new();
            span.runs(column.changed, |run| runs.push(run));
            (!runs.is_empty()).then_some((column, runs))
        });
        found.collect()
    }

    fn changed_if_sparse(&self, world: &World, span: Span) -> Vec<Entity> {
        let sets = &world.storages().sparse_sets;
        let Some(set) = sets.get(self.kind.id).filter(|_| self.is_sparse) else {
            return Vec::new();
        };
        let archetypes = self
            .archetypes
            .iter()
            .filter_map(|id| world.archetypes().get(*id));
        let entities = archetypes.flat_map(|it| it.entities()).map(|it| it.id());
        entities
            .filter(|entity| {
                set.get_ticks(*entity)
                    .is_some_and(|it| span.contains(it.changed))
            })
            .collect()
    }

    /// The live entities whose component last changed within the span.
    pub fn changed_live(&self, world: &World, span: Span) -> Vec<Entity> {
        let mut found = self.changed_if_sparse(world, span);
        for (column, runs) in self.runs(world, span) {
            found.extend(
                runs.into_iter()
                    .filter_map(|run| column.entities.get(run))
                    .flatten(),
            );
        }
        found
    }

    /// Copies what has changed, and that of `forced` whatever its ticks. Returns how many.
    pub fn record(&mut self, look: &mut Look, forced: &[Entity]) -> usize {
        let (world, kind) = (look.world, self.kind);
        let (tables, sparse) = (
            self.runs(world, look.span),
            self.changed_if_sparse(world, look.span),
        );
        let in_tables = tables.iter().flat_map(|(_, runs)| runs).map(Range::len);
        let count = in_tables.sum::<usize>() + sparse.len() + forced.len();
        if count == 0 {
            self.spare = None;
            return 0;
        }
        let mut values = self.spare.take().unwrap_or_else(|| Values::new(kind));
        values.reset(count);
        let mut entities = Vec::with_capacity(count);
        let mut singly = Vec::new();
        for (column, runs) in &tables {
            for run in runs {
                let rows = column.entities.get(run.clone()).unwrap_or_default();
                match values.push_rows(column, run.clone()) {
                    true => entities.extend_from_slice(rows),
                    false => singly.push(rows),
                }
            }
        }
        for entity in singly.into_iter().flatten().chain(&sparse).chain(forced) {
            if look.census.home(*entity).is_some()
                && values.push_live(world, look.registry, look.tools, kind, *entity)
            {
                entities.push(*entity);
            }
        }
        if look.serial == Serial::default() {
            self.base.start(entities, values);
        } else {
            self.append(look.serial, &entities, values);
        }
        count
    }

    fn append(&mut self, serial: Serial, entities: &[Entity], values: Values) {
        let before = self.batches.back().map(|it| &it.entities);
        let (entities, list_bytes) = match before.filter(|it| raw::are_same(it, entities)) {
            Some(same) => (same.clone(), 0),
            None => (entities.into(), list_bytes(entities)),
        };
        let bytes = values.bytes() + list_bytes;
        self.batch_bytes += bytes;
        self.batches.push_back(Batch {
            serial,
            entities,
            values,
            bytes,
        });
    }

    /// Makes the batch of this look, if there is one, part of the base. `kept` is the last look of
    /// the oldest frame that stays.
    pub fn fold(&mut self, serial: Serial, kept: Serial) {
        let Some(mut batch) = self.batches.pop_front_if(|it| it.serial <= serial) else {
            return;
        };
        self.batch_bytes -= batch.bytes;
        let next = self.batches.front_mut();
        let next = next.filter(|next| Arc::ptr_eq(&next.entities, &batch.entities));
        let is_outdated = next.is_some_and(|next| {
            next.bytes += list_bytes(&next.entities);
            self.batch_bytes += list_bytes(&next.entities);
            next.serial <= kept
        });
        if !is_outdated {
            for (at, entity) in batch.entities.iter().enumerate() {
                self.base.put(*entity, &mut batch.values, at);
            }
        }
        if self.kind.way == Ok(Way::Bytes) {
            self.spare = Some(batch.values);
        }
    }

    pub fn drop_spare(&mut self) {
        self.spare = None;
    }

    pub fn forget_oldest_of(&mut self, entity: Entity) {
        self.base.remove(entity);
    }

    pub fn forget_after(&mut self, serial: Serial) {
        while let Some(batch) = self.batches.pop_back_if(|it| it.serial > serial) {
            self.batch_bytes -= batch.bytes;
        }
    }

    /// The batches after one look and up to another.
    fn between(&self, after: Serial, until: Serial) -> impl DoubleEndedIterator<Item = &Batch> {
        let count = |serial| self.batches.partition_point(|it| it.serial <= serial);
        self.batches
            .range(count(after).min(count(until))..count(until))
    }

    /// Those of [`Self::between`] that are the last with their list, latest first.
    fn distinct(&self, after: Serial, until: Serial) -> impl Iterator<Item = &Batch> {
        let mut later: Option<&Batch> = None;
        self.between(after, until).rev().filter(move |batch| {
            (later.replace(batch)).is_none_or(|it| !Arc::ptr_eq(&it.entities, &batch.entities))
        })
    }

    /// The entities whose value changed after one look and up to another. Some come several times.
    pub fn changed(&self, after: Serial, until: Serial) -> impl Iterator<Item = Entity> {
        self.distinct(after, until)
            .flat_map(|it| it.entities.iter().copied())
    }

    /// The values that these entities had at a look.
    pub fn values_at(
        &self,
        serial: Serial,
        mut wanted: EntityHashSet,
    ) -> EntityHashMap<Sample<'_>> {
        let mut found = EntityHashMap::with_capacity(wanted.len());
        for batch in self.distinct(Serial::default(), serial) {
            if wanted.is_empty() {
                break;
            }
            for (at, entity) in batch.entities.iter().enumerate().rev() {
                if wanted.remove(entity) {
                    found.extend(batch.values.get(at).map(|sample| (*entity, sample)));
                }
            }
        }
        found.extend(
            wanted
                .into_iter()
                .filter_map(|it| Some((it, self.oldest_of(it)?))),
        );
        found
    }

    pub fn oldest_of(&self, entity: Entity) -> Option<Sample<'_>> {
        self.base.values.get(self.base.slot(entity)?)
    }

    /// Each value that one entity took after one look and up to another, oldest first.
    pub fn history_of(
        &self,
        entity: Entity,
        after: Serial,
        until: Serial,
    ) -> impl Iterator<Item = (Serial, Sample<'_>)> {
        let mut known: Option<(&Batch, Option<usize>)> = None;
        self.between(after, until).filter_map(move |batch| {
            let at = match known.filter(|(it, _)| Arc::ptr_eq(&it.entities, &batch.entities)) {
                Some((_, at)) => at,
                None => batch.entities.iter().rposition(|it| *it == entity),
            };
            known = Some((batch, at));
            Some((batch.serial, batch.values.get(at?)?))
        })
    }
}

fn list_bytes(entities: &[Entity]) -> usize {
    size_of_val(entities) + 2 * ALLOCATION
}

impl Base {
    fn start(&mut self, entities: Vec<Entity>, values: Values) {
        for (slot, entity) in entities.iter().enumerate() {
            self.point(*entity, slot + 1);
        }
        (self.entities, self.values) = (entities, values);
    }

    fn set_capacity(&mut self, capacity: usize) {
        batch::set_capacity(&mut self.entities, capacity);
        self.values.set_capacity(capacity);
    }

    /// The place of this entity, or of another with its index.
    fn slot_of_index(&self, entity: Entity) -> Option<usize> {
        let index = entity.index_u32() as usize;
        let page = self.pages.get(index / PAGE)?.as_ref()?;
        (*page.get(index % PAGE)? as usize).checked_sub(1)
    }

    fn slot(&self, entity: Entity) -> Option<usize> {
        let slot = self.slot_of_index(entity);
        slot.filter(|slot| self.entities.get(*slot) == Some(&entity))
    }

    fn point(&mut self, entity: Entity, one_past_slot: usize) {
        let index = entity.index_u32() as usize;
        if self.pages.len() <= index / PAGE {
            self.pages.resize(index / PAGE + 1, None);
        }
        if let Some(page) = self.pages.get_mut(index / PAGE) {
            self.page_count += usize::from(page.is_none());
            let page = page.get_or_insert_with(|| Box::new([0; PAGE]));
            page.get_mut(index % PAGE)
                .into_iter()
                .for_each(|it| *it = one_past_slot as u32);
        }
    }

    fn put(&mut self, entity: Entity, from: &mut Values, at: usize) {
        let slot = self.slot_of_index(entity).unwrap_or(self.entities.len());
        match self.entities.get_mut(slot) {
            Some(known) => *known = entity,
            None => {
                if slot == self.entities.capacity() {
                    self.set_capacity(slot + slot / 8 + 4);
                }
                self.entities.push(entity);
                self.point(entity, slot + 1);
            }
        }
        self.values.put(slot, from, at);
    }

    fn remove(&mut self, entity: Entity) {
        let Some(slot) = self.slot(entity) else {
            return;
        };
        self.entities.swap_remove(slot);
        self.values.swap_remove(slot);
        self.point(entity, 0);
        if let Some(moved) = self.entities.get(slot).copied() {
            self.point(moved, slot + 1);
        }
        if self.entities.len() * 2 + 16 < self.entities.capacity() {
            self.set_capacity(self.entities.len());
        }
    }
}
