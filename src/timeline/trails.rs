//! The paths that the selected entities have taken.

use super::{
    playback::Playback,
    record::batch::Sample,
    recording::{Recording, RecordingSettings},
    rewind::Rewind,
};
use crate::{edit::selection::Selection, index::tree};
use bevy::{math::Affine3A, prelude::*};
use std::collections::VecDeque;

const MOST_TRAILS: usize = 8;

#[derive(Resource, Default)]
pub struct Trails {
    pub is_on: bool,
    /// Times and places, oldest first.
    pub paths: Vec<(Entity, VecDeque<(f64, Vec3)>)>,
    frames_back: usize,
}

/// Reads the paths out of the record whenever the selection or the shown frame changes.
pub(super) fn retrace(world: &mut World) {
    let (trails, rewind) = (world.resource::<Trails>(), world.resource::<Rewind>());
    let wanted = world
        .resource::<Selection>()
        .entities()
        .iter()
        .copied()
        .take(if trails.is_on { MOST_TRAILS } else { 0 });
    let frames_back = rewind.frames_back();
    if trails.frames_back == frames_back
        && wanted
            .clone()
            .eq(trails.paths.iter().map(|(entity, _)| *entity))
    {
        return;
    }
    let paths = wanted
        .map(|entity| (entity, recorded_path(world, entity)))
        .collect();
    let mut trails = world.resource_mut::<Trails>();
    (trails.paths, trails.frames_back) = (paths, frames_back);
}

fn recorded_path(world: &World, entity: Entity) -> VecDeque<(f64, Vec3)> {
    let (recording, rewind) = (world.resource::<Recording>(), world.resource::<Rewind>());
    let registry = world.resource::<AppTypeRegistry>().read();
    let tracks = &recording.record.tracks;
    let shown = recording.frames.len().saturating_sub(rewind.frames_back());
    let last = shown.checked_sub(1).and_then(|at| recording.frames.get(at));
    let Some((track, last)) = world
        .component_id::<Transform>()
        .and_then(|id| tracks.get(&id))
        .zip(last)
    else {
        return default();
    };
    let read = |sample: Sample| {
        sample
            .reflect(&registry)?
            .downcast_ref::<Transform>()
            .copied()
    };
    let line = std::iter::once(entity).chain(tree::ancestors(world, entity));
    let placed = line.take_while(|each| world.get::<Transform>(*each).is_some());
    let mut chain: Vec<_> = placed
        .map(|each| rewind.recorded_id(each))
        .map(|each| {
            let later = track
                .history_of(each, default(), last.last_serial())
                .peekable();
            (track.oldest_of(each).and_then(read), later)
        })
        .collect();
    let frames = recording
        .frames
        .iter()
        .take(if chain.is_empty() { 0 } else { shown });
    let places = frames.filter_map(|frame| {
        for (transform, later) in &mut chain {
            while let Some((_, sample)) = later.next_if(|(at, _)| *at <= frame.last_serial()) {
                *transform = read(sample);
            }
        }
        let mut above = chain.iter().map(|(transform, _)| *transform);
        let placed = above.try_fold(Affine3A::IDENTITY, |below, it| {
            Some(it?.compute_affine() * below)
        })?;
        Some((frame.time, placed.translation.into()))
    });
    places.collect()
}

pub(super) fn extend(
    mut trails: ResMut<Trails>,
    placed: Query<&GlobalTransform>,
    playback: Res<Playback>,
    settings: Res<RecordingSettings>,
) {
    for (entity, path) in &mut trails.paths {
        let place = placed.get(*entity).ok().map(GlobalTransform::translation);
        path.extend(
            place
                .filter(|place| path.back().is_none_or(|(_, last)| last != place))
                .map(|place| (playback.now, place)),
        );
        while path
            .front()
            .is_some_and(|(time, _)| playback.now - time > f64::from(settings.seconds))
        {
            path.pop_front();
        }
    }
}
