//! The paths that the selected entities have taken.

use super::{
    playback::Playback,
    recording::{Recording, RecordingSettings},
    rewind::Rewind,
    shadow::Change,
};
use crate::{edit::selection::Selection, index::tree};
use bevy::{math::Affine3A, prelude::*};
use std::{any::TypeId, collections::VecDeque};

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
    let line = std::iter::once(entity).chain(tree::ancestors(world, entity));
    let mut chain: Vec<_> = line
        .map(|each| rewind.recorded_id(each))
        .map_while(|each| {
            let recorded = recording
                .shadows
                .get(&each)?
                .get(TypeId::of::<Transform>())?;
            Some((each, *recorded.downcast_ref::<Transform>()?))
        })
        .collect();
    let mut path = VecDeque::new();
    if chain.is_empty() {
        return path;
    }
    for frame in recording.frames.iter().rev().skip(rewind.frames_back()) {
        let placed = chain.iter().fold(Affine3A::IDENTITY, |below, (_, above)| {
            above.compute_affine() * below
        });
        path.push_front((frame.time, placed.translation.into()));
        for change in frame.changes.iter().rev() {
            for (each, transform) in &mut chain {
                let before = match change {
                    Change::Entity(changed, _) if changed == each => return path,
                    Change::Component(changed, _, Some(before)) if changed == each => {
                        before.downcast_ref()
                    }
                    Change::Transforms(_, all) => all
                        .iter()
                        .find(|(changed, _)| changed == each)
                        .map(|(_, before)| before),
                    _ => None,
                };
                *transform = *before.unwrap_or(transform);
            }
        }
    }
    path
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
