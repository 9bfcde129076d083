//! Asking for memory before it is needed.
//!
//! What a wrapper costs is mostly its cache misses. Those of its probe can pass while the system runs.

#![allow(unsafe_code)]
#![deny(clippy::undocumented_unsafe_blocks)]

const CACHE_LINE: usize = 64;

/// Only a hint, so it does no harm if something else lies there.
#[inline(always)]
pub fn after<T>(first: &T, bytes: usize) {
    let mut offset = CACHE_LINE;
    while offset < bytes {
        line(std::ptr::from_ref(first).cast::<i8>().wrapping_add(offset));
        offset += CACHE_LINE;
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: Every x86-64 has the instruction, and it faults on no address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[cfg(not(target_arch = "x86_64"))]
fn line(_: *const i8) {}
