//! Aligned memory for values of a type that is only known at run time.

use bevy::ecs::component::ComponentInfo;
use std::{
    alloc::{self, Layout},
    any::TypeId,
    num::NonZero,
    ptr::{self, NonNull},
};

/// It never drops a value. Padding is uninitialised, so only [`Self::frozen`] shows bytes as numbers.
pub struct Buffer {
    pub type_id: TypeId,
    pub item: Layout,
    start: NonNull<u8>,
    len: usize,
    capacity: usize,
}

// SAFETY: It owns its memory, and is only made for components that are `Send`.
unsafe impl Send for Buffer {}
// SAFETY: As above, for `Sync`.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// `None` for a component that is no Rust type.
    pub fn of(info: &ComponentInfo) -> Option<Self> {
        let type_id = info.type_id().filter(|_| info.is_send_and_sync())?;
        Some(Self::empty(type_id, info.layout()))
    }

    pub fn empty(type_id: TypeId, item: Layout) -> Self {
        let aligned = NonZero::new(item.align()).unwrap_or(NonZero::<usize>::MIN);
        Self {
            type_id,
            item,
            start: NonNull::without_provenance(aligned),
            len: 0,
            capacity: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn heap_bytes(&self) -> usize {
        self.capacity * self.item.size()
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    fn whole(&self, capacity: usize) -> Layout {
        let size = self.item.size().saturating_mul(capacity);
        Layout::from_size_align(size, self.item.align())
            .unwrap_or_else(|_| alloc::handle_alloc_error(self.item))
    }

    /// Makes room for exactly this many values, or for those that it has.
    pub fn set_capacity(&mut self, capacity: usize) {
        let capacity = capacity.max(self.len);
        let (old, new) = (self.whole(self.capacity), self.whole(capacity));
        let start = match (old.size(), new.size()) {
            (old, new) if old == new => self.start.as_ptr(),
            (_, 0) => return *self = Self::empty(self.type_id, self.item),
            // SAFETY: The size is not zero.
            (0, _) => unsafe { alloc::alloc(new) },
            // SAFETY: `old` is the layout that it was allocated with, and `new` is a valid one.
            _ => unsafe { alloc::realloc(self.start.as_ptr(), old, new.size()) },
        };
        self.start = NonNull::new(start).unwrap_or_else(|| alloc::handle_alloc_error(new));
        self.capacity = capacity;
    }

    pub fn get(&self, at: usize) -> Option<NonNull<u8>> {
        // SAFETY: The offset is within the allocation.
        (at < self.len).then(|| unsafe { self.start.add(at * self.item.size()) })
    }

    /// Its bytes, with padding as some number rather than undefined. `None` where that cannot be had.
    pub fn frozen(&mut self) -> Option<&mut [u8]> {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        // SAFETY: It has no instructions, but the compiler must assume that it has written through the
        // pointer, so every byte counts as initialised. They are ours, and within the allocation.
        return Some(unsafe {
            std::arch::asm!("/* {0} */", in(reg) self.start.as_ptr(), options(nostack, preserves_flags));
            std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len * self.item.size())
        });
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        None
    }

    /// # Safety
    /// `values` points to `count` values of this buffer's type, outside the buffer.
    pub unsafe fn append(&mut self, values: *const u8, count: usize) {
        if self.len + count > self.capacity {
            self.set_capacity((self.len + count).max(self.len + self.len / 4));
        }
        let size = self.item.size();
        // SAFETY: There is room now, and the caller vouches for the source. The copy is untyped, so
        // padding may be uninitialised.
        unsafe {
            let end = self.start.add(self.len * size);
            ptr::copy_nonoverlapping(values, end.as_ptr(), count * size);
        }
        self.len += count;
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if self.heap_bytes() > 0 {
            // SAFETY: It was allocated with this layout.
            unsafe { alloc::dealloc(self.start.as_ptr(), self.whole(self.capacity)) };
        }
    }
}
