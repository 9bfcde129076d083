//! What the record knows of one frame.

use super::record::{
    Delta, batch::Values, census::Move, kinds::Kind, ticks::Anchors, track::Serial,
};
use bevy::{
    ecs::{change_detection::Tick, component::ComponentId},
    prelude::*,
};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    State,
    Warning,
    Edit,
}

/// Something that the timeline shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub topic: Topic,
    pub text: String,
}

/// What a delayed command did. It can run only once, so a resume from before it repeats this instead.
pub struct Deed {
    /// The entity that held the command.
    pub queue: Entity,
    /// It changed nothing that is not recorded.
    pub is_whole: bool,
    pub moves: Vec<Move>,
    pub values: Vec<Written>,
}

pub struct Written {
    pub kind: Kind,
    pub entities: Vec<Entity>,
    pub values: Values,
}

#[derive(Default)]
pub struct Frame {
    /// When it ended, in seconds of play.
    pub time: f64,
    /// How long it really took.
    pub duration: Duration,
    pub spawned: u32,
    pub despawned: u32,
    pub notes: Vec<Note>,
    pub(super) anchors: Anchors,
    pub(super) deltas: Vec<Delta>,
    pub(super) deeds: Vec<Deed>,
    /// The entities whose model had not appeared yet.
    pub(super) loading: Vec<Entity>,
    /// The game's kinds of message that it sent.
    pub(super) messages: Vec<ComponentId>,
    /// The kinds of recorded asset that it changed in place.
    pub(super) changed_assets: Vec<&'static str>,
    pub(super) bytes: usize,
}

impl Frame {
    pub(super) fn last_serial(&self) -> Serial {
        self.deltas.last().map(|it| it.serial).unwrap_or_default()
    }

    pub(super) fn last_look(&self) -> Tick {
        self.deltas.last().map(|it| it.tick).unwrap_or_default()
    }

    pub(super) fn moves(&self) -> impl DoubleEndedIterator<Item = &Move> {
        self.deltas.iter().flat_map(|it| &it.shuffle.moves)
    }

    /// Takes in what happened after its end, during a pause.
    pub(super) fn absorb(&mut self, later: Self) {
        self.spawned += later.spawned;
        self.despawned += later.despawned;
        self.notes.extend(later.notes);
        self.deltas.extend(later.deltas);
        self.deeds.extend(later.deeds);
        self.changed_assets.extend(later.changed_assets);
    }

    pub(super) fn weigh(&mut self) {
        /// Its place in a list that is up to half empty, and its small allocations.
        const OWN: usize = 2 * size_of::<Frame>() + 128;
        self.deltas.shrink_to_fit();
        let deltas = self
            .deltas
            .iter()
            .map(|it| size_of_val(it) + it.shuffle.bytes());
        let notes = self.notes.iter().map(|it| size_of_val(it) + it.text.len());
        let deeds = self.deeds.iter().map(|deed| {
            let values = deed.values.iter();
            let values =
                values.map(|it| size_of_val(it) + size_of_val(&*it.entities) + it.values.bytes());
            size_of_val(deed) + size_of_val(&*deed.moves) + values.sum::<usize>()
        });
        self.bytes =
            OWN + size_of_val(&*self.loading) + deltas.chain(notes).chain(deeds).sum::<usize>();
    }
}
