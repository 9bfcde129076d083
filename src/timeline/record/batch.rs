//! The values that one component had on some entities at one moment.

use super::{
    assets::{AssetMemory, Ticketed},
    copying::{Copier, Parts},
    kinds::{Kind, Way},
    weighing::{self, ALLOCATION},
};
use crate::{
    engine::ownership::Party,
    timeline::raw::{self, Loose, Plain, TableColumn},
};
use bevy::{ecs::change_detection::ComponentTicks, prelude::*, reflect::TypeRegistry};
use std::{any::TypeId, ops::Range};

/// What a clone that we cannot see into is taken to weigh.
const UNSEEN_BYTES: usize = 512;

/// A value that owns memory.
pub enum Boxed {
    Reflected(Ticketed),
    Cloned(Box<Loose>),
    Members(Box<Members>),
}

/// A relationship's target.
pub struct Members {
    pub order: Box<[Entity]>,
    /// Its other fields, which is all that the engine clones of it.
    pub emptied: Option<Loose>,
}

/// One recorded value.
#[derive(Clone, Copy)]
pub struct Sample<'r> {
    pub value: Stored<'r>,
    pub ticks: ComponentTicks,
}

#[derive(Clone, Copy)]
pub enum Stored<'r> {
    Bytes(&'r Plain, usize),
    Boxed(&'r Boxed),
}

impl<'r> Sample<'r> {
    /// Its handles are tickets.
    pub fn reflect(self, registry: &TypeRegistry) -> Option<&'r dyn Reflect> {
        match self.value {
            Stored::Bytes(values, at) => values.reflect(at, registry),
            Stored::Boxed(Boxed::Reflected(it)) => Some(&*it.value),
            Stored::Boxed(_) => None,
        }
    }
}

/// What copying needs besides the world.
#[derive(Default)]
pub struct Tools {
    copier: Copier,
    pub assets: AssetMemory,
}

struct Cell {
    value: Option<Boxed>,
    bytes: usize,
}

enum Cells {
    Bytes(Plain),
    Boxed(Vec<Cell>),
}

/// Values and their ticks, in an order that the owner knows.
pub struct Values {
    cells: Cells,
    ticks: Vec<ComponentTicks>,
    owned_bytes: usize,
}

impl Values {
    pub fn new(kind: Kind) -> Self {
        let plain = kind.shape.map(Plain::new);
        Self {
            cells: plain.map_or(Cells::Boxed(Vec::new()), Cells::Bytes),
            ticks: Vec::new(),
            owned_bytes: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        let cells = match &self.cells {
            Cells::Bytes(values) => values.heap_bytes(),
            Cells::Boxed(cells) => cells.capacity() * size_of::<Cell>(),
        };
        cells
            + self.ticks.capacity() * size_of::<ComponentTicks>()
            + self.owned_bytes
            + 2 * ALLOCATION
    }

    /// Empties it, and makes room for exactly so many.
    pub fn reset(&mut self, capacity: usize) {
        self.ticks.clear();
        self.owned_bytes = 0;
        match &mut self.cells {
            Cells::Bytes(values) => values.clear(),
            Cells::Boxed(cells) => cells.clear(),
        }
        self.set_capacity(capacity);
    }

    /// Makes room for exactly so many, and keeps those that it has.
    pub fn set_capacity(&mut self, capacity: usize) {
        set_capacity(&mut self.ticks, capacity);
        match &mut self.cells {
            Cells::Bytes(values) => values.set_capacity(capacity),
            Cells::Boxed(cells) => set_capacity(cells, capacity),
        }
    }

    pub fn get(&self, at: usize) -> Option<Sample<'_>> {
        let value = match &self.cells {
            Cells::Bytes(values) => Stored::Bytes(values, at),
            Cells::Boxed(cells) => Stored::Boxed(cells.get(at)?.value.as_ref()?),
        };
        let ticks = *self.ticks.get(at)?;
        Some(Sample { value, ticks })
    }

    /// The fast path. `false` if these values are not plain.
    pub fn push_rows(&mut self, column: &TableColumn, rows: Range<usize>) -> bool {
        let (Cells::Bytes(values), Some(added), Some(changed)) = (
            &mut self.cells,
            column.added.get(rows.clone()),
            column.changed.get(rows.clone()),
        ) else {
            return false;
        };
        values.push_rows(column, rows) && {
            let pairs = added.iter().zip(changed);
            self.ticks
                .extend(pairs.map(|(&added, &changed)| ComponentTicks { added, changed }));
            true
        }
    }

    /// `false` if the entity lacks the component.
    pub fn push_live(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        tools: &mut Tools,
        kind: Kind,
        entity: Entity,
    ) -> bool {
        let live = world.get_entity(entity).ok();
        let Some(ticks) = live.and_then(|it| it.get_change_ticks_by_id(kind.id)) else {
            return false;
        };
        match &mut self.cells {
            Cells::Bytes(values) => {
                if !values.push_live(world, entity, kind.id) {
                    return false;
                }
            }
            Cells::Boxed(cells) => {
                let value = Boxed::of(world, registry, tools, kind, entity);
                let mut bytes = value.as_ref().map_or(0, |it| it.bytes(kind));
                if kind.way == Ok(Way::Cloning)
                    && kind.party == Party::Library
                    && ticks.added != ticks.changed
                {
                    bytes += weighing::shape_bytes(world, entity);
                }
                self.owned_bytes += bytes;
                cells.push(Cell { value, bytes });
            }
        }
        self.ticks.push(ticks);
        true
    }

    /// Moves one of `other`'s values into a slot, or to the end if there is no such slot.
    pub fn put(&mut self, slot: usize, other: &mut Self, at: usize) {
        let Some(ticks) = other.ticks.get(at) else {
            return;
        };
        let is_new = slot >= self.ticks.len();
        match self.ticks.get_mut(slot) {
            Some(old) => *old = *ticks,
            None => self.ticks.push(*ticks),
        }
        match (&mut self.cells, &mut other.cells) {
            (Cells::Bytes(ours), Cells::Bytes(theirs)) if is_new => _ = ours.push_from(theirs, at),
            (Cells::Bytes(ours), Cells::Bytes(theirs)) => ours.set_from(slot, theirs, at),
            (Cells::Boxed(ours), Cells::Boxed(theirs)) => {
                let new = Cell {
                    bytes: theirs.get(at).map_or(0, |it| it.bytes),
                    value: theirs.get_mut(at).and_then(|it| it.value.take()),
                };
                self.owned_bytes += new.bytes;
                match ours.get_mut(slot) {
                    Some(old) => self.owned_bytes -= std::mem::replace(old, new).bytes,
                    None => ours.push(new),
                }
            }
            _ => {}
        }
    }

    pub fn swap_remove(&mut self, slot: usize) {
        if slot >= self.ticks.len() {
            return;
        }
        self.ticks.swap_remove(slot);
        match &mut self.cells {
            Cells::Bytes(values) => values.swap_remove(slot),
            Cells::Boxed(cells) => self.owned_bytes -= cells.swap_remove(slot).bytes,
        }
    }
}

impl Boxed {
    fn of(
        world: &World,
        registry: &TypeRegistry,
        tools: &mut Tools,
        kind: Kind,
        entity: Entity,
    ) -> Option<Self> {
        Some(match kind.way.ok()? {
            Way::Members { .. } => {
                let order: Box<[_]> = raw::related(world, entity, kind.id)?.into();
                let has_more = order.is_empty() || kind.type_id != TypeId::of::<Children>();
                let emptied = has_more
                    .then(|| Loose::from_live(world, entity, kind.id))
                    .flatten();
                Self::Members(Box::new(Members { order, emptied }))
            }
            Way::Bytes | Way::Cloning => {
                Self::Cloned(Box::new(Loose::from_live(world, entity, kind.id)?))
            }
            Way::Reflection => {
                let access = registry.get_type_data::<ReflectComponent>(kind.type_id)?;
                let live = access.reflect(world.get_entity(entity).ok()?)?;
                let copy = tools.copier.copy(live, registry)?;
                Self::Reflected(match kind.may_hold_assets {
                    true => tools.assets.take_handles_from(copy, registry),
                    false => Ticketed::without_handles(copy),
                })
            }
        })
    }

    fn bytes(&self, kind: Kind) -> usize {
        ALLOCATION
            + match self {
                Self::Cloned(_) => UNSEEN_BYTES,
                Self::Members(it) => {
                    let emptied = it.emptied.as_ref().map_or(0, |_| UNSEEN_BYTES);
                    size_of::<Members>() + ALLOCATION + size_of_val(&*it.order) * 2 + emptied
                }
                Self::Reflected(it) => {
                    let grows = kind.grows || it.value.is::<Parts>();
                    let owned = grows.then(|| weighing::owned_bytes(it.value.as_partial_reflect()));
                    size_of_val(&*it.value) + owned.unwrap_or(0) + it.ticket_bytes()
                }
            }
    }
}

pub fn set_capacity<T>(list: &mut Vec<T>, capacity: usize) {
    list.shrink_to(capacity);
    list.reserve_exact(capacity.saturating_sub(list.len()));
}
