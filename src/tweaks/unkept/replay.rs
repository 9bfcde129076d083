//! Making recovered changes again, as their entities turn up.

mod importing;
mod making;

use super::{
    folder::RunFolder,
    record::{Added, Entry, Sighting},
};
use crate::{
    edit::{
        changes::Changes,
        field::{Field, Owner},
    },
    tweaks::kept::{self, Status},
};
use bevy::{platform::collections::HashMap, prelude::*};
use std::{collections::VecDeque, mem};

/// After a close look at this many entities, the search rests for a frame.
const EFFORT_PER_FRAME: usize = 100;
const LONGEST_REST: usize = 120;

#[derive(Resource, Default)]
pub struct Replay {
    /// Goes up whenever what is unapplied changes.
    pub(super) serial: u64,
    changes: Vec<Recovered>,
    /// An entity is looked for once, since the changes themselves make it harder to find.
    found: HashMap<Sighting, Entity>,
    imports: VecDeque<importing::Import>,
    /// The folders that all has been taken from. They go once this run's own record is written.
    spent: Vec<RunFolder>,
    frames_of_rest: usize,
}

struct Recovered {
    entry: Entry,
    status: Status,
    /// For a field that is applied, the serial of the change that this made.
    serial: Option<u64>,
    through: Option<Entity>,
}

impl Recovered {
    fn new(entry: Entry) -> Self {
        Self {
            entry,
            status: Status::NoMatch,
            serial: None,
            through: None,
        }
    }

    fn is_waiting(&self) -> bool {
        matches!(self.status, Status::NoMatch | Status::Several(_))
    }
}

fn serial_of(world: &World, field: &Field) -> Option<u64> {
    let change = world.resource::<Changes>().fields.get(field);
    change
        .filter(|change| change.is_fresh)
        .map(|change| change.serial)
}

impl Replay {
    pub(super) fn begin(
        &mut self,
        folder: RunFolder,
        entries: impl Iterator<Item = Entry>,
        added: Option<Added>,
    ) {
        let (later, now): (Vec<_>, Vec<_>) = entries.partition(Entry::needs_added);
        self.take_on(now);
        match added {
            Some(added) => self
                .imports
                .push_back(importing::Import::new(folder, added, later)),
            None => self.spent.push(folder),
        }
    }

    fn take_on(&mut self, entries: Vec<Entry>) {
        self.changes.extend(entries.into_iter().map(Recovered::new));
        (self.serial, self.frames_of_rest) = (self.serial + 1, 0);
    }

    /// The changes that have not been made yet, and why.
    pub fn pending(&self) -> impl Iterator<Item = (&Entry, &Status)> {
        let all = self.changes.iter().map(|each| (&each.entry, &each.status));
        all.filter(|(_, status)| !matches!(status, Status::Applied(_)))
    }

    pub(super) fn unapplied(&self) -> impl Iterator<Item = &Entry> {
        self.pending().map(|(entry, _)| entry)
    }

    pub fn give_up(&mut self, entry: &Entry) {
        self.changes.retain(|each| each.entry != *entry);
        self.serial += 1;
    }

    pub(super) fn has_spent_folders(&self) -> bool {
        !self.spent.is_empty()
    }

    /// Unless their changes are safe elsewhere, they stay on disk for the next run.
    pub(super) fn let_go_of_folders(&mut self, is_safe: bool) {
        mem::take(&mut self.spent)
            .into_iter()
            .filter(|_| is_safe)
            .for_each(RunFolder::discard);
    }

    /// Like a tweak, a field is set again if the game spawns its entity anew, until the user edits or keeps it.
    fn review_applied(&mut self, world: &mut World) {
        self.changes.retain_mut(|each| {
            let Status::Applied(field) = &each.status else {
                return true;
            };
            if serial_of(world, field) != each.serial {
                return false;
            }
            if each
                .through
                .is_some_and(|entity| world.get_entity(entity).is_err())
            {
                if matches!(field.owner, Owner::Component { .. }) {
                    world.resource_mut::<Changes>().remove(field);
                }
                (each.status, self.serial) = (Status::NoMatch, self.serial + 1);
            }
            true
        });
    }
}

pub(super) fn advance(world: &mut World) {
    let replay = world.resource::<Replay>();
    if replay.changes.is_empty() && replay.imports.is_empty() || kept::is_in_the_past(world) {
        return;
    }
    importing::advance(world);
    let mut replay = world.resource_mut::<Replay>();
    if let Some(rest) = replay.frames_of_rest.checked_sub(1) {
        replay.frames_of_rest = rest;
        return;
    }
    let mut replay = mem::take(&mut *replay);
    replay.review_applied(world);
    let effort = replay.changes.len() + making::make_what_can_be(world, &mut replay);
    replay.frames_of_rest = (effort / EFFORT_PER_FRAME).min(LONGEST_REST);
    *world.resource_mut::<Replay>() = replay;
}
