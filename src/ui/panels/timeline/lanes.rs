//! What each of the timeline's tracks shows of a frame.

use crate::{
    edit::selection::Selection,
    systems::{
        naming::milliseconds,
        profile::{NOT_TIMED, Profile},
    },
    timeline::{
        frame::{Frame, Topic},
        marks,
        record::{census::Passage, kinds::short_name},
        recording::Recording,
        rewind::Rewind,
    },
    ui::kit::theme,
};
use bevy::{ecs::component::ComponentId, prelude::*};
use bevy_egui::egui::Color32;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    FrameTime,
    Entities,
    States,
    Warnings,
    Edits,
    Selection,
}

/// The changes to the selected entity, read out of the record once.
#[derive(Default)]
pub struct SelectionChanges {
    entity: Option<Entity>,
    resumes: usize,
    read_until: f64,
    /// By the bits of the frame's time, which sort as the times do.
    by_time: BTreeMap<u64, Vec<ComponentId>>,
}

impl SelectionChanges {
    pub fn update(&mut self, world: &World) {
        let (entity, resumes) = (
            world.resource::<Selection>().primary(),
            world.resource::<Rewind>().resumes,
        );
        if (self.entity, self.resumes) != (entity, resumes) {
            *self = Self {
                entity,
                resumes,
                ..default()
            };
        }
        let frames = world.resource::<Recording>().frames();
        let first = frames.partition_point(|frame| frame.time < self.read_until);
        let changes = entity
            .into_iter()
            .flat_map(|it| marks::changes_of(world, it, first));
        self.by_time
            .extend(changes.filter_map(|(at, ids)| Some((frames.get(at)?.time.to_bits(), ids))));
        if let Some((oldest, newest)) = frames.front().zip(frames.back()) {
            self.by_time = self.by_time.split_off(&oldest.time.to_bits());
            self.read_until = newest.time;
        }
    }

    fn of(&self, frame: &Frame) -> &[ComponentId] {
        self.by_time
            .get(&frame.time.to_bits())
            .map_or(&[], Vec::as_slice)
    }
}

impl Lane {
    pub const ALL: [Self; 6] = [
        Self::FrameTime,
        Self::Entities,
        Self::States,
        Self::Warnings,
        Self::Edits,
        Self::Selection,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::FrameTime => "Frame time",
            Self::Entities => "Spawns",
            Self::States => "States",
            Self::Warnings => "Warnings",
            Self::Edits => "Your edits",
            Self::Selection => "Selection",
        }
    }

    /// Its share of the height.
    pub fn weight(self) -> f32 {
        match self {
            Self::FrameTime => 1.6,
            Self::Entities => 1.2,
            _ => 1.0,
        }
    }

    pub fn color(self) -> Color32 {
        match self {
            Self::FrameTime => theme::FAINT,
            Self::Entities => theme::PLAYING,
            Self::States => Color32::from_rgb(0xC5, 0x92, 0xFF),
            Self::Warnings => theme::WARNING,
            Self::Edits => theme::TEXT,
            Self::Selection => theme::ACCENT,
        }
    }

    fn notes(self, frame: &Frame) -> impl Iterator<Item = &str> {
        let topic = match self {
            Self::States => Some(Topic::State),
            Self::Warnings => Some(Topic::Warning),
            Self::Edits => Some(Topic::Edit),
            _ => None,
        };
        let notes = frame
            .notes
            .iter()
            .filter(move |note| Some(note.topic) == topic);
        notes.map(|note| note.text.as_str())
    }

    pub fn has_event(self, frame: &Frame, selection: &SelectionChanges) -> bool {
        match self {
            Self::FrameTime => true,
            Self::Entities => frame.spawned + frame.despawned > 0,
            Self::Selection => !selection.of(frame).is_empty(),
            _ => self.notes(frame).next().is_some(),
        }
    }

    /// What happened, a line for each thing.
    pub fn describe(self, world: &World, at: usize, selection: &SelectionChanges) -> Vec<String> {
        let Some(frame) = world.resource::<Recording>().frames().get(at) else {
            return Vec::new();
        };
        let entities = |verb: &str, count: u32, passage: Passage| {
            let names = marks::comers_or_goers(world, at, passage);
            let more = match (count as usize).saturating_sub(names.len()) {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            (count > 0).then(|| format!("{verb} {}{more}", names.join(", ")))
        };
        match self {
            Self::FrameTime => {
                let timed = world.resource::<Profile>().frame_at(frame.time);
                let cause = match timed {
                    Some(timed) => timed.main_cause(world.resource()),
                    None => NOT_TIMED.into(),
                };
                vec![format!(
                    "Took {}: {cause}",
                    milliseconds(frame.duration.as_secs_f32())
                )]
            }
            Self::Entities => (entities("Spawned", frame.spawned, Passage::Spawn).into_iter())
                .chain(entities("Despawned", frame.despawned, Passage::Despawn))
                .collect(),
            Self::Selection => {
                let names = selection.of(frame).iter().map(|id| short_name(world, *id));
                vec![format!("Changed {}", Vec::from_iter(names).join(", "))]
            }
            _ => self.notes(frame).map(String::from).collect(),
        }
    }
}
