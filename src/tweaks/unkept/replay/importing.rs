//! Bringing back the entities that were made in the editor.

use super::Replay;
use crate::{
    edit::parking,
    files::{
        current::{self, OpenScene, Purpose},
        opening::Opened,
    },
    index::tree,
    tweaks::unkept::{
        added,
        folder::RunFolder,
        record::{Added, Entry, Subject},
    },
};
use bevy::{platform::collections::HashMap, prelude::*};

pub(super) struct Import {
    folder: RunFolder,
    added: Added,
    /// The changes that name its entities.
    entries: Vec<Entry>,
    has_begun: bool,
}

impl Import {
    pub fn new(folder: RunFolder, added: Added, entries: Vec<Entry>) -> Self {
        Self {
            folder,
            added,
            entries,
            has_begun: false,
        }
    }
}

pub(super) fn advance(world: &mut World) {
    let (is_idle, is_loading) = (
        current::is_idle(world).is_ok(),
        world.resource::<OpenScene>().loading().is_some(),
    );
    let mut replay = world.resource_mut::<Replay>();
    match replay.imports.front_mut() {
        // It has failed and said why. Its folder stays on disk.
        Some(import) if import.has_begun && !is_loading => {
            replay.imports.pop_front();
        }
        Some(import) if is_idle => {
            import.has_begun = true;
            let path = import.folder.scene();
            current::load_then(world, &path, Purpose::Import(Vec3::ZERO), on_spawned);
        }
        _ => {}
    }
}

fn on_spawned(world: &mut World, opened: &mut Opened) {
    let Some(Import {
        folder,
        added,
        mut entries,
        ..
    }) = world.resource_mut::<Replay>().imports.pop_front()
    else {
        return;
    };
    let spawned: HashMap<_, _> = opened
        .records
        .ids
        .iter()
        .map(|(entity, id)| (*id, *entity))
        .collect();
    for guest in added.guests.iter().filter_map(|id| spawned.get(id)) {
        if tree::parent(world, *guest).is_some()
            && let Ok(mut entity) = world.get_entity_mut(*guest)
        {
            entity.remove::<ChildOf>();
            opened.roots.push(*guest);
        }
    }
    for stand_in in added.stand_ins.iter().filter_map(|id| spawned.get(id)) {
        parking::despawn(world, *stand_in);
    }
    for subject in entries.iter_mut().flat_map(Entry::subjects_mut) {
        if let Subject::Added(id) = subject {
            *id = added::id_of(spawned.get(id).copied().unwrap_or(Entity::PLACEHOLDER));
        }
    }
    let mut replay = world.resource_mut::<Replay>();
    replay.take_on(entries);
    replay.spent.push(folder);
}
