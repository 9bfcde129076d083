//! Tweaks that outlast the run, and applying them to whatever turns up.

use super::{
    file::{Tweak, TweakFile},
    stored,
};
use crate::{
    edit::{
        changes::{Author, ChangedField, overlap},
        field::{Field, Owner},
    },
    host::holding,
    notices::{Severity, notify},
    timeline::rewind::Rewind,
};
use bevy::{platform::collections::HashMap, prelude::*, reflect::TypeRegistry};
use std::path::PathBuf;

pub const FILE_NAME: &str = "vantage-tweaks.ron";
/// In a larger world each tweak is looked for less often.
const ENTITIES_PER_FRAME: u32 = 2000;

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    NoMatch,
    Several(usize),
    Applied(Field),
    Refused(String),
}

#[derive(Resource, Default)]
pub struct KeptTweaks {
    pub path: PathBuf,
    /// The file as this run last knew it.
    pub tweaks: Vec<(Tweak, Status)>,
    /// At 0 every tweak is looked for, even in a pause.
    frame: u32,
}

/// The tweaks that are in force, by what they were applied to.
#[derive(Default)]
pub struct InForce<'k>(HashMap<Owner, Vec<(&'k Field, &'k Tweak)>>);

impl KeptTweaks {
    pub(super) fn replace(&mut self, tweaks: Vec<(Tweak, Status)>) {
        (self.tweaks, self.frame) = (tweaks, 0);
    }

    pub fn in_force(&self) -> InForce<'_> {
        let mut all = InForce::default();
        for (tweak, status) in &self.tweaks {
            if let Status::Applied(field) = status {
                all.0.entry(field.owner).or_default().push((field, tweak));
            }
        }
        all
    }
}

impl<'k> InForce<'k> {
    fn beside(&self, field: &Field) -> impl DoubleEndedIterator<Item = (&'k Field, &'k Tweak)> {
        self.0.get(&field.owner).into_iter().flatten().copied()
    }

    pub(super) fn tweak_of(&self, field: &Field) -> Option<&'k Tweak> {
        self.beside(field)
            .rfind(|(each, _)| *each == field)
            .map(|(_, tweak)| tweak)
    }

    /// Whether the next run starts with this change.
    pub fn holds(&self, field: &Field, change: &ChangedField, registry: &TypeRegistry) -> bool {
        let agrees = |(inner, tweak): (&Field, &Tweak)| {
            overlap::part(&*change.edited, field, inner)
                .is_some_and(|part| stored::means(&tweak.value, part, registry))
        };
        let mut rivals = self
            .beside(field)
            .filter(|(each, _)| overlap::overlaps(field, each));
        match change.is_fresh {
            true => self.tweak_of(field).is_some() && rivals.all(agrees),
            false => rivals.next().is_some(),
        }
    }
}

pub fn load(world: &mut World, path: PathBuf) {
    let file = TweakFile::read(&path).unwrap_or_else(|error| {
        let text = format!("No tweaks were applied. {}: {error}.", path.display());
        notify(world, Severity::Error, text);
        default()
    });
    let tweaks = file
        .tweaks
        .into_iter()
        .map(|tweak| (tweak, Status::NoMatch))
        .collect();
    world.insert_resource(KeptTweaks {
        path,
        tweaks,
        frame: 0,
    });
}

/// A rewound world is only on show.
pub(super) fn is_in_the_past(world: &World) -> bool {
    world.resource::<Rewind>().frames_back() > 0
}

/// Looks for every tweak's field at once, so that none is applied over what comes next.
pub(super) fn catch_up(world: &mut World) {
    world.resource_mut::<KeptTweaks>().frame = 0;
    apply(world);
}

pub(super) fn apply(world: &mut World) {
    let kept = world.resource::<KeptTweaks>();
    if kept.tweaks.is_empty() || holding::is_on(world) && (kept.frame != 0 || is_in_the_past(world))
    {
        return;
    }
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    world.resource_scope(|world, mut kept: Mut<KeptTweaks>| {
        let (frame, interval) = (
            kept.frame,
            (world.entities().len() / ENTITIES_PER_FRAME).clamp(1, 120),
        );
        kept.frame = frame.wrapping_add(1);
        let mut written: HashMap<Owner, Vec<Field>> = HashMap::new();
        for (turn, (tweak, status)) in (0_u32..).zip(&mut kept.tweaks) {
            let (through, field) = match status {
                Status::Refused(_) => continue,
                Status::Applied(field) if field.owner.read(world, &registry).is_ok() => {
                    // A later line wins, even over one that has found its field only now.
                    let mut earlier = written.get(&field.owner).into_iter().flatten();
                    if !earlier.any(|earlier| overlap::overlaps(earlier, field)) {
                        continue;
                    }
                    (None, field.clone())
                }
                Status::NoMatch | Status::Several(_)
                    if frame != 0 && !frame.wrapping_add(turn).is_multiple_of(interval) =>
                {
                    continue;
                }
                _ => match tweak.address.find(world, &registry).as_slice() {
                    [(entity, field)] => (Some(*entity), field.clone()),
                    others => {
                        *status = Status::unmatched(others.len());
                        continue;
                    }
                },
            };
            *status = match stored::set(
                world,
                &registry,
                through,
                &field,
                &tweak.value,
                Author::KeptTweak,
            ) {
                Ok(()) => {
                    written.entry(field.owner).or_default().push(field.clone());
                    Status::Applied(field)
                }
                Err(reason) => Status::Refused(reason),
            };
        }
    });
}

impl Status {
    /// For something that fits this many things, and so none of them for sure.
    pub(super) fn unmatched(count: usize) -> Self {
        match count {
            0 | 1 => Self::NoMatch,
            several => Self::Several(several),
        }
    }
}
