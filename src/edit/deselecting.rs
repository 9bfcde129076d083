//! Dropping from the selection the entities that have left the world.

use super::{
    history::{History, Revision},
    selection::Selection,
};
use crate::index::presence;
use bevy::prelude::*;

/// A larger selection is checked a part at a time, unless an edit may have deleted some of it.
const CHECKED_AT_ONCE: usize = 1024;

#[derive(Default)]
pub(super) struct Sweep {
    next: usize,
    revision: Revision,
}

pub(super) fn forget_the_gone(world: &mut World, mut sweep: Local<Sweep>) {
    let (selected, revision) = (
        world.resource::<Selection>().entities(),
        world.resource::<History>().revision,
    );
    let is_edited = std::mem::replace(&mut sweep.revision, revision) != revision;
    let (first, count) = match sweep.next {
        _ if is_edited => (0, selected.len()),
        next if next < selected.len() && selected.len() > CHECKED_AT_ONCE => {
            (next, CHECKED_AT_ONCE)
        }
        _ => (0, CHECKED_AT_ONCE),
    };
    sweep.next = first + count;
    let is_present = |entity: &Entity| presence::is_present(world, *entity);
    if !selected
        .iter()
        .skip(first)
        .take(count)
        .chain(selected.last())
        .all(is_present)
    {
        let kept: Vec<_> = selected.iter().copied().filter(is_present).collect();
        world.resource_mut::<Selection>().set(kept);
    }
}
