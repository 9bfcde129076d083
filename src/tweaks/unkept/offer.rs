//! What an earlier run has left, until the user has said what is to become of it.

use super::{
    folder::RunFolder,
    record::{Record, Subject},
    replay::Replay,
};
use crate::platform;
use bevy::prelude::*;
use std::path::{Path, PathBuf};

#[derive(Resource, Default)]
pub struct Offers {
    within: PathBuf,
    pub present: Option<Offer>,
    /// The answer was "Not now".
    pub is_put_off: bool,
}

pub struct Offer {
    folder: RunFolder,
    record: Record,
    pub items: Vec<Item>,
    /// What cannot be brought back, a sentence each.
    pub lost: Vec<String>,
}

/// Each can be left behind, since one of them may be what crashed the game.
pub struct Item {
    pub label: String,
    pub is_chosen: bool,
    /// Its place among the record's entries. `None` for the added entities.
    entry: Option<usize>,
}

impl Offers {
    pub(super) fn left_in(within: &Path) -> Self {
        let mut offers = Self {
            within: within.to_owned(),
            ..default()
        };
        offers.look();
        offers
    }

    /// Offers the newest changes that no running game holds.
    pub fn look(&mut self) {
        (self.present, self.is_put_off) = (None, false);
        self.present = RunFolder::newest_abandoned(&self.within).map(Offer::read);
    }

    /// The files stay, for later or for another run.
    pub fn put_off(&mut self) {
        (self.present, self.is_put_off) = (None, true);
    }

    pub fn discard(&mut self) {
        if let Some(offer) = self.present.take() {
            offer.folder.discard();
        }
        self.look();
    }
}

impl Offer {
    fn read(folder: RunFolder) -> Self {
        let path = folder.record();
        let read = platform::read(&path).map_err(|error| error.to_string());
        let mut record = read
            .and_then(|bytes| Record::read(&bytes))
            .unwrap_or_else(|cause| Record {
                lost: vec![format!("All of {}: {cause}.", path.display())],
                ..default()
            });
        let mut lost = record.lost.clone();
        if let Some(added) = record
            .added
            .take_if(|_| !platform::is_file(&folder.scene()))
        {
            lost.push(format!(
                "The added entities ({}): their file is gone.",
                added.names
            ));
        }
        let item = |label, entry| Item {
            label,
            is_chosen: true,
            entry,
        };
        let mut items = Vec::new();
        if let Some(added) = &record.added {
            items.push(item(format!("Add {}", added.names), None));
            lost.extend(added.left_out.iter().cloned());
        }
        for (index, entry) in record.entries.iter().enumerate() {
            match entry.of {
                // Where an added entity hangs is part of adding it.
                Subject::Added(_) => {}
                _ if entry.needs_added() && record.added.is_none() => {
                    lost.push(format!("{}: that entity was not backed up.", entry.label()));
                }
                _ => items.push(item(entry.label(), Some(index))),
            }
        }
        Self {
            folder,
            record,
            items,
            lost,
        }
    }
}

/// Brings back what is chosen of the present offer, and drops the rest of it.
pub fn recover(world: &mut World) {
    let Some(Offer {
        folder,
        record,
        items,
        ..
    }) = world.resource_mut::<Offers>().present.take()
    else {
        return;
    };
    let (mut entries, mut added): (Vec<_>, _) =
        (record.entries.into_iter().map(Some).collect(), record.added);
    for item in items.iter().filter(|item| !item.is_chosen) {
        match item.entry.and_then(|index| entries.get_mut(index)) {
            Some(entry) => *entry = None,
            None => added = None,
        }
    }
    world
        .resource_mut::<Replay>()
        .begin(folder, entries.into_iter().flatten(), added);
    world.resource_mut::<Offers>().look();
}
