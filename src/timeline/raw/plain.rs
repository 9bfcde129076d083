//! Lists of values that own nothing, copied out of the world's own storage.

use super::buffer::Buffer;
use bevy::{
    ecs::{
        change_detection::Tick,
        component::{ComponentId, ComponentInfo},
        storage::{Table, TableId, TableRow},
    },
    prelude::*,
    ptr::Ptr,
    reflect::{ReflectFromPtr, TypeRegistry},
};
use std::{alloc::Layout, any::TypeId, cell::UnsafeCell, ops::Range, ptr, slice};

/// One component of all the entities in a table.
pub struct TableColumn<'w> {
    pub entities: &'w [Entity],
    pub added: &'w [Tick],
    pub changed: &'w [Tick],
    table: &'w Table,
    info: &'w ComponentInfo,
}

impl<'w> TableColumn<'w> {
    pub fn of(world: &'w World, table: TableId, id: ComponentId) -> Option<Self> {
        let read = |cells: &'w [UnsafeCell<Tick>]| {
            // SAFETY: A cell has the layout of its contents, which nothing writes while the whole
            // world is shared.
            unsafe { slice::from_raw_parts(cells.as_ptr().cast::<Tick>(), cells.len()) }
        };
        let table = world.storages().tables.get(table)?;
        Some(Self {
            entities: table.entities(),
            added: read(table.get_added_ticks_slice_for(id)?),
            changed: read(table.get_changed_ticks_slice_for(id)?),
            table,
            info: world.components().get_info(id)?,
        })
    }

    fn start_of(&self, rows: &Range<usize>) -> Option<Ptr<'w>> {
        let is_within = rows.start < rows.end && rows.end <= self.table.entities().len();
        let row = u32::try_from(rows.start).ok().filter(|_| is_within)?;
        let row = TableRow::new(row.try_into().ok()?);
        // SAFETY: The row is within the table.
        unsafe { self.table.get_component(self.info.id(), row) }
    }
}

/// ChaCha's state always starts with these.
const CHACHA_CONSTANTS: &[u8] = b"expand 32-byte k";

/// Proof that the values of a type own nothing.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    type_id: TypeId,
    item: Layout,
}

impl Shape {
    /// For a type with no drop function.
    pub fn of(info: &ComponentInfo) -> Option<Self> {
        let buffer = Buffer::of(info).filter(|_| info.drop().is_none())?;
        Some(Self {
            type_id: buffer.type_id,
            item: buffer.item,
        })
    }

    /// For a type around one of rand's usual generators, which have a drop function only to wipe
    /// themselves. It is aligned too loosely to hold a pointer, and a live value shows ChaCha's constants.
    pub fn of_generator(world: &World, entity: Entity, id: ComponentId) -> Option<Self> {
        let info = world.components().get_info(id);
        let buffer = Buffer::of(info.filter(|it| it.layout().align() < align_of::<usize>())?)?;
        let mut copy = Plain(buffer);
        copy.push_live(world, entity, id);
        let (type_id, item) = (copy.0.type_id, copy.0.item);
        let mut windows = copy.0.frozen()?.windows(CHACHA_CONSTANTS.len());
        windows
            .any(|it| it == CHACHA_CONSTANTS)
            .then_some(Self { type_id, item })
    }
}

/// Values of one type that owns nothing. A method that is given another type, or a place that is not
/// there, does nothing and says so.
pub struct Plain(pub(super) Buffer);

impl Plain {
    pub fn new(shape: Shape) -> Self {
        Self(Buffer::empty(shape.type_id, shape.item))
    }

    pub fn emptied(&self) -> Self {
        Self(Buffer::empty(self.0.type_id, self.0.item))
    }

    pub fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    pub fn clear(&mut self) {
        self.0.truncate(0);
    }

    pub fn set_capacity(&mut self, capacity: usize) {
        self.0.set_capacity(capacity);
    }

    fn push(&mut self, type_id: Option<TypeId>, values: Option<*mut u8>, count: usize) -> bool {
        let values = values.filter(|_| type_id == Some(self.0.type_id));
        // SAFETY: Each caller passes `count` values of `type_id`, which `&mut self` keeps apart from ours.
        values.is_some_and(|values| unsafe {
            self.0.append(values, count);
            true
        })
    }

    pub fn push_rows(&mut self, column: &TableColumn, rows: Range<usize>) -> bool {
        let start = column.start_of(&rows).map(Ptr::as_ptr);
        self.push(column.info.type_id(), start, rows.len())
    }

    pub fn push_live(&mut self, world: &World, entity: Entity, id: ComponentId) -> bool {
        let type_id = world.components().get_info(id).and_then(|it| it.type_id());
        self.push(type_id, world.get_by_id(entity, id).map(Ptr::as_ptr), 1)
    }

    pub fn push_from(&mut self, other: &Self, at: usize) -> bool {
        let value = other.0.get(at).map(|it| it.as_ptr());
        self.push(Some(other.0.type_id), value, 1)
    }

    pub fn set_from(&mut self, slot: usize, other: &Self, at: usize) {
        if let Some((to, from)) = self.0.get(slot).zip(other.0.get(at))
            && self.0.type_id == other.0.type_id
        {
            // SAFETY: Both are whole values of one type, in two buffers.
            unsafe { ptr::copy_nonoverlapping(from.as_ptr(), to.as_ptr(), self.0.item.size()) };
        }
    }

    pub fn swap_remove(&mut self, slot: usize) {
        let last = self.0.len().saturating_sub(1);
        if let Some((to, from)) = self.0.get(slot).zip(self.0.get(last)) {
            // SAFETY: Both are whole values in this buffer, and `copy` lets them be the same one.
            unsafe { ptr::copy(from.as_ptr(), to.as_ptr(), self.0.item.size()) };
            self.0.truncate(last);
        }
    }

    pub fn reflect(&self, at: usize, registry: &TypeRegistry) -> Option<&dyn Reflect> {
        reflect(&self.0, at, registry)
    }
}

pub(super) fn reflector(type_id: TypeId, registry: &TypeRegistry) -> Option<&ReflectFromPtr> {
    let reflector = registry.get_type_data::<ReflectFromPtr>(type_id);
    reflector.filter(|it| ReflectFromPtr::type_id(it) == type_id)
}

pub(super) fn reflect<'b>(
    buffer: &'b Buffer,
    at: usize,
    registry: &TypeRegistry,
) -> Option<&'b dyn Reflect> {
    let (reflector, value) = (reflector(buffer.type_id, registry)?, buffer.get(at)?);
    // SAFETY: It is an aligned value of the reflector's type, and lives as long as the buffer's borrow.
    Some(unsafe { reflector.as_reflect(Ptr::new(value)) })
}
