//! Numbers and vectors that are plotted over time, or that pause the game at a value.

use super::{playback::Playback, recording::RecordingSettings};
use crate::{
    edit::field::Field,
    engine,
    notices::{Severity, notify},
};
use bevy::{prelude::*, reflect::ReflectRef};
use std::collections::VecDeque;

const MOST_SAMPLES: usize = 20_000;

pub struct Sample {
    pub time: f64,
    /// One for a number, and one for each axis of a vector.
    pub values: Vec<f64>,
}

pub struct Watch {
    pub field: Field,
    pub label: String,
    pub samples: VecDeque<Sample>,
    /// The game pauses when any of the values crosses this.
    pub threshold: Option<f64>,
}

#[derive(Resource, Default)]
pub struct Watches(pub Vec<Watch>);

impl Watches {
    /// Starts to watch a field, unless it is watched already.
    pub fn watch(&mut self, field: Field, label: String, threshold: Option<f64>) {
        match self.0.iter_mut().find(|watch| watch.field == field) {
            Some(watch) => watch.threshold = threshold.or(watch.threshold),
            None => self.0.push(Watch {
                field,
                label,
                samples: VecDeque::new(),
                threshold,
            }),
        }
    }

    pub(super) fn forget_after(&mut self, time: f64) {
        self.0
            .iter_mut()
            .for_each(|watch| watch.samples.retain(|sample| sample.time <= time));
    }
}

pub(super) fn forget(mut watches: ResMut<Watches>) {
    watches.0.clear();
}

/// `None` for anything but a number or a vector.
pub fn numbers_of(value: &dyn PartialReflect) -> Option<Vec<f64>> {
    fn number(value: &dyn PartialReflect) -> Option<f64> {
        macro_rules! any_of {
            ($($number:ty),*) => { crate::value::as_float(value)$(.or_else(|| value.try_downcast_ref::<$number>().map(|number| *number as f64)))* };
        }
        any_of!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize)
    }
    match value.reflect_ref() {
        ReflectRef::Struct(axes) if engine::is_math(value.reflect_type_path()) => {
            axes.iter_fields().map(|(_, axis)| number(axis)).collect()
        }
        _ => number(value).map(|number| vec![number]),
    }
}

pub(super) fn sample(world: &mut World) {
    if world.resource::<Watches>().0.is_empty() {
        return;
    }
    let (time, kept) = (
        world.resource::<Playback>().now,
        f64::from(world.resource::<RecordingSettings>().seconds),
    );
    let registry = world.resource::<AppTypeRegistry>().clone();
    world.resource_scope(|world, mut watches: Mut<Watches>| {
        for watch in &mut watches.0 {
            let Some(values) = watch
                .field
                .read(world, &registry.read())
                .ok()
                .and_then(numbers_of)
            else {
                continue;
            };
            if let Some((threshold, last)) = watch.threshold.zip(watch.samples.back())
                && last.values.iter().zip(&values).any(|(before, now)| {
                    *before != threshold && (before - threshold) * (now - threshold) <= 0.0
                })
            {
                world.resource_mut::<Playback>().is_paused = true;
                notify(
                    world,
                    Severity::Info,
                    format!("Paused: {} has crossed {threshold}.", watch.label),
                );
            }
            watch.samples.push_back(Sample { time, values });
            while watch.samples.len() > MOST_SAMPLES
                || watch
                    .samples
                    .front()
                    .is_some_and(|oldest| time - oldest.time > kept)
            {
                watch.samples.pop_front();
            }
        }
    });
}
