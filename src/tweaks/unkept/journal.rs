//! Keeping this run's record of unkept changes up to date on disk.

use super::{
    added::AddedEntities,
    folder::RunFolder,
    gathering::{self, Gathered, Subjects},
    pacing::Pacing,
    record::{Added, Entry, Record},
    replay::Replay,
};
use crate::{
    edit::{
        changes::Changes,
        history::{History, Revision},
        origins,
        reshaping::Reshaped,
    },
    files::current::OpenScene,
    host::clock::EditorClock,
    notices::{Severity, notify},
    platform,
    tweaks::kept,
};
use bevy::{prelude::*, window::RequestRedraw};
use std::{
    io, mem,
    path::{Path, PathBuf},
    time::Duration,
};

/// This many changes, entities or bytes cost as much again as writing one.
const CHANGES_PER_WRITE: usize = 50;
const ENTITIES_PER_WRITE: usize = 200;
const BYTES_PER_WRITE: u64 = 1 << 20;
/// A record of more changes than this would make a drag stutter, so it waits for a lull.
const MOST_CHANGES_AT_ONCE: usize = 1000;
const LULL: Duration = Duration::from_millis(500);

#[derive(Resource)]
pub struct Journal {
    within: PathBuf,
    folder: Option<RunFolder>,
    seen: Marks,
    changed_at: Duration,
    changed_last_frame: bool,
    is_behind: bool,
    subjects: Subjects,
    written: Record,
    scene: Option<SavedScene>,
    record_pacing: Pacing,
    scene_pacing: Pacing,
    has_complained: bool,
    /// How often the changes have been gathered.
    pub passes: usize,
}

/// All that is looked at in a frame without an edit.
#[derive(Clone, Copy, Default, PartialEq)]
struct Marks {
    revision: Revision,
    changes: u64,
    replay: u64,
    has_file: bool,
    has_unsaved_edits: bool,
}

struct SavedScene {
    signature: u64,
    /// `Err` says why it could not be written.
    added: Result<Added, String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Haste {
    /// Edits are coming on every frame.
    Drag,
    Usual,
    Now,
}

impl Marks {
    fn of(world: &World) -> Self {
        let scene = world.resource::<OpenScene>();
        Self {
            revision: world.resource::<History>().revision,
            changes: world.resource::<Changes>().serial,
            replay: world.resource::<Replay>().serial,
            has_file: scene.path.is_some(),
            has_unsaved_edits: scene.has_unsaved_edits(world),
        }
    }
}

pub(super) fn keep_up(world: &mut World) {
    let (marks, now) = (Marks::of(world), world.resource::<EditorClock>().elapsed);
    let size =
        world.resource::<Changes>().fields.len() + world.get_resource().map_or(0, Reshaped::count);
    let has_inherited = world.resource::<Replay>().has_spent_folders();
    let is_in_the_past = kept::is_in_the_past(world);
    let Some(mut journal) = world.get_resource_mut::<Journal>() else {
        return;
    };
    let has_changed = mem::replace(&mut journal.seen, marks) != marks;
    let is_drag = mem::replace(&mut journal.changed_last_frame, has_changed) && has_changed;
    if has_changed {
        (journal.is_behind, journal.changed_at) = (true, now);
    }
    // Edits made in the past last only if the game resumes from there.
    if !journal.is_behind || is_in_the_past {
        return;
    }
    let is_calm = size <= MOST_CHANGES_AT_ONCE
        || journal.changed_at + LULL <= now
        || journal.record_pacing.is_overdue(now);
    if has_inherited {
        write(world, Haste::Now);
    } else if is_calm && journal.record_pacing.allows(now, is_drag) {
        write(world, if is_drag { Haste::Drag } else { Haste::Usual });
    }
    // A window that sleeps between events would otherwise never catch up.
    if world.resource::<Journal>().is_behind {
        world.write_message(RequestRedraw);
    }
}

/// A normal exit leaves only the recovered changes that are still waiting for their entities.
/// One with an error code, as after Ctrl+C, is no such exit, nor is one that the editor could not ask about.
pub(super) fn note_exit(world: &mut World) {
    let Some(exits) = world
        .get_resource::<Messages<AppExit>>()
        .filter(|exits| !exits.is_empty())
    else {
        return;
    };
    let is_normal = exits.get_cursor().read(exits).all(AppExit::is_success)
        && !world.contains_resource::<crate::host::watchdog::GivenUp>();
    let pending = world.resource::<Replay>().pending();
    let waiting = pending.filter(|(_, status)| **status == kept::Status::NoMatch);
    let entries = waiting.map(|(entry, _)| entry.clone()).collect();
    let Some(mut journal) = world.get_resource_mut::<Journal>() else {
        return;
    };
    if is_normal {
        journal.leave(entries);
    } else if journal.is_behind && !kept::is_in_the_past(world) {
        write(world, Haste::Now);
    }
}

fn write(world: &mut World, haste: Haste) {
    forget_the_files_entities(world);
    world.resource_scope(
        |world, mut journal: Mut<Journal>| match journal.write(world, haste) {
            Ok(()) => {
                journal.has_complained = false;
                let is_whole = journal
                    .scene
                    .as_ref()
                    .is_none_or(|scene| scene.added.is_ok());
                world.resource_mut::<Replay>().let_go_of_folders(is_whole);
            }
            Err(error) => {
                world.resource_mut::<Replay>().let_go_of_folders(false);
                if !mem::replace(&mut journal.has_complained, true) {
                    let text = format!(
                        "Unkept changes cannot be backed up in {}: {error}.",
                        journal.within.display()
                    );
                    notify(world, Severity::Warning, text);
                }
            }
        },
    );
}

/// What is done to the open file's entities is that file's business, even after it has been closed.
fn forget_the_files_entities(world: &mut World) {
    let mut reshaped = mem::take(&mut *world.resource_mut::<Reshaped>());
    if let Some(is_in_file) = world.resource::<OpenScene>().members(world) {
        reshaped.forget(|entity| origins::line(world, entity).any(&is_in_file));
    }
    *world.resource_mut::<Reshaped>() = reshaped;
}

impl Journal {
    pub(super) fn new(within: &Path) -> Self {
        Self {
            within: within.to_owned(),
            folder: None,
            seen: default(),
            changed_at: Duration::ZERO,
            changed_last_frame: false,
            is_behind: false,
            subjects: default(),
            written: default(),
            scene: None,
            record_pacing: Pacing::new(Duration::from_millis(100), 32),
            scene_pacing: Pacing::new(Duration::from_secs(1), 8),
            has_complained: false,
            passes: 0,
        }
    }

    fn clear(&mut self) {
        (self.written, self.scene, self.is_behind) = (default(), None, false);
        if let Some(folder) = self.folder.take() {
            folder.discard();
        }
    }

    fn leave(&mut self, mut entries: Vec<Entry>) {
        // The scene of added entities goes, and with it what refers to them.
        entries.retain(|entry| !entry.needs_added());
        let record = Record {
            entries,
            ..default()
        };
        let text = record.to_text().ok().filter(|_| !record.is_empty());
        match text.zip(self.folder.as_ref()) {
            // If this fails, the fuller record stays.
            Some((text, folder)) => drop(platform::write(&folder.record(), text.as_bytes())),
            None => self.clear(),
        }
    }

    fn folder(&mut self) -> io::Result<&RunFolder> {
        Ok(match &mut self.folder {
            Some(folder) => folder,
            none => none.insert(RunFolder::create(&self.within)?),
        })
    }

    fn write(&mut self, world: &World, haste: Haste) -> io::Result<()> {
        let (scene, now) = (
            world.resource::<OpenScene>(),
            world.resource::<EditorClock>().elapsed,
        );
        (self.is_behind, self.passes) = (false, self.passes + 1);
        let mut record = Record {
            entries: world.resource::<Replay>().unapplied().cloned().collect(),
            ..default()
        };
        let mut size = world.resource::<Changes>().fields.len() + record.entries.len();
        // A file of the whole world holds every change up to its saving.
        if !scene.holds_games_world() || scene.has_unsaved_edits(world) {
            let (added, members) = (AddedEntities::find(world), scene.members(world));
            let is_in_file = members.as_ref().map(|test| test as &dyn Fn(Entity) -> bool);
            let Gathered { entries, lost } =
                gathering::gather(world, &mut self.subjects, &added, is_in_file);
            size += entries.len() + added.count();
            record.entries.extend(entries);
            record.lost = lost;
            self.write_scene(world, &added, haste, &mut record)?;
        }
        self.record_pacing.spend(now, size / CHANGES_PER_WRITE);
        if record.is_empty() {
            self.clear();
            return Ok(());
        }
        let states = world.resource::<Reshaped>().states.iter();
        record
            .lost
            .extend(states.map(|state| format!("The state {state}: the game starts in its own.")));
        if record != self.written {
            let text = record.to_text().map_err(io::Error::other)?;
            platform::write_unsynced(&self.folder()?.record(), text.as_bytes())?;
            self.written = record;
        }
        Ok(())
    }

    /// Notes in the record what the scene on disk holds and lacks.
    fn write_scene(
        &mut self,
        world: &World,
        added: &AddedEntities,
        haste: Haste,
        record: &mut Record,
    ) -> io::Result<()> {
        if added.count() == 0 {
            self.scene = None;
            return Ok(());
        }
        let (signature, now) = (
            added.signature(world),
            world.resource::<EditorClock>().elapsed,
        );
        let is_due = match haste {
            Haste::Drag if self.scene.is_some() => self.scene_pacing.is_overdue(now),
            Haste::Drag | Haste::Usual => self.scene_pacing.allows(now, false),
            Haste::Now => true,
        };
        let is_stale = self
            .scene
            .as_ref()
            .is_none_or(|scene| scene.signature != signature);
        self.is_behind = added.is_in_flux(world);
        if is_stale && is_due {
            let path = self.folder()?.scene();
            let saved = added.save(world, &path).map_err(|error| error.to_string());
            let megabytes =
                platform::stamp(&path).map_or(0, |stamp| stamp.length / BYTES_PER_WRITE);
            self.scene_pacing
                .spend(now, added.count() / ENTITIES_PER_WRITE + megabytes as usize);
            self.scene = Some(SavedScene {
                signature,
                added: saved,
            });
        } else if is_stale {
            self.is_behind = true;
            let names = added.names(world);
            record.lost.push(format!(
                "The last edits of the added entities ({names}): they came just before the end."
            ));
        }
        match self.scene.as_ref().map(|scene| &scene.added) {
            Some(Ok(saved)) => record.added = Some(saved.clone()),
            Some(Err(cause)) => record.lost.push(format!(
                "The added entities ({}): {cause}.",
                added.names(world)
            )),
            None => {}
        }
        Ok(())
    }
}
