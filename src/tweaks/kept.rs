//! Tweaks that outlast the run: keeping them, and applying them to whatever turns up.

use super::{
    address::Address,
    file::{self, Tweak},
};
use crate::{
    edit::{
        changes::{self, Changes},
        field::{Field, Owner},
        origins,
    },
    files::current::file_name,
    host::holding,
    notices::{Severity, notify},
    platform,
    value::{self, Value},
};
use bevy::{
    prelude::*,
    reflect::{
        ReflectFromReflect, TypeRegistry,
        serde::{TypedReflectDeserializer, TypedReflectSerializer},
    },
};
use serde::de::DeserializeSeed;
use std::{io, path::PathBuf};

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
    pub tweaks: Vec<(Tweak, Status)>,
    /// The file could not be read, so it must not be written over.
    is_damaged: bool,
    frame: u32,
}

pub fn load(world: &mut World, path: PathBuf) {
    let read = match platform::read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        bytes => bytes
            .map_err(Into::into)
            .and_then(|bytes| file::read(&bytes)),
    };
    if let Err(error) = &read {
        notify(
            world,
            Severity::Error,
            format!("No tweaks were applied. {}: {error}.", path.display()),
        );
    }
    let is_damaged = read.is_err();
    let tweaks = read
        .unwrap_or_default()
        .into_iter()
        .map(|tweak| (tweak, Status::NoMatch))
        .collect();
    world.insert_resource(KeptTweaks {
        path,
        tweaks,
        is_damaged,
        frame: 0,
    });
}

pub(super) fn apply(world: &mut World) {
    // A rewound world is only on show.
    if world.resource::<KeptTweaks>().tweaks.is_empty() || holding::is_on(world) {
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
        for (turn, (tweak, status)) in (0_u32..).zip(&mut kept.tweaks) {
            let is_settled = match status {
                Status::Applied(field) => field.owner.read(world, &registry).is_ok(),
                Status::Refused(_) => true,
                _ => frame != 0 && !frame.wrapping_add(turn).is_multiple_of(interval),
            };
            if !is_settled {
                *status = match tweak.address.find(world, &registry).as_slice() {
                    [] => Status::NoMatch,
                    [(entity, field)] => set(world, &registry, *entity, field, &tweak.value)
                        .map_or_else(Status::Refused, |()| Status::Applied(field.clone())),
                    several => Status::Several(several.len()),
                };
            }
        }
    });
}

/// Part of the game's starting state, so it is listed as a change but is no step to undo.
fn set(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    field: &Field,
    text: &str,
) -> Result<(), String> {
    let live = field
        .read(world, registry)
        .map_err(|error| error.to_string())?;
    let new = decode(text, live, registry)?;
    origins::before_write(world, field.owner);
    if let Some(old) = field
        .swap(world, registry, new)
        .map_err(|error| error.to_string())?
    {
        changes::note(world, registry, field, &*old);
        world
            .resource_mut::<Changes>()
            .fields
            .get_mut(field)
            .into_iter()
            .for_each(|change| change.through = Some(entity));
    }
    Ok(())
}

fn decode(text: &str, like: &dyn PartialReflect, registry: &TypeRegistry) -> Result<Value, String> {
    let misfit = || format!("{text} is not a {}", like.reflect_short_type_path());
    let registration = like
        .get_represented_type_info()
        .and_then(|info| registry.get(info.type_id()))
        .ok_or_else(misfit)?;
    let mut reader = ron::Deserializer::from_str(text).map_err(|_| misfit())?;
    let read = TypedReflectDeserializer::new(registration, registry)
        .deserialize(&mut reader)
        .map_err(|_| misfit())?;
    let convert = |dynamic: Box<dyn PartialReflect>| {
        match registration.data::<ReflectFromReflect>() {
            Some(convert) => convert.from_reflect(&*dynamic),
            // Tuples and arrays register no way to be built.
            None => value::copy(like, registry)
                .and_then(|mut copy| copy.try_apply(&*dynamic).ok().map(|()| copy)),
        }
    };
    read.try_into_reflect()
        .or_else(|dynamic| convert(dynamic).ok_or_else(misfit))
}

fn encode(value: &dyn PartialReflect, registry: &TypeRegistry) -> Option<String> {
    // Entities and handles are other numbers in each run.
    let mut is_passing = |part: &dyn PartialReflect| {
        part.try_downcast_ref::<Entity>().is_some() || value::as_handle(part, registry).is_some()
    };
    let style = ron::ser::PrettyConfig::default().depth_limit(0);
    ron::ser::to_string_pretty(&TypedReflectSerializer::new(value, registry), style)
        .ok()
        .filter(|_| !value::any_part(value, &mut is_passing))
}

/// Whether what a tweak was applied to has left the world, as it does with a closed scene.
fn is_gone(world: &World, registry: &TypeRegistry, tweak: &Tweak, field: &Field) -> bool {
    match field.owner {
        Owner::Asset(_) => tweak.address.find(world, registry).is_empty(),
        owner => owner.read(world, registry).is_err(),
    }
}

/// Writes this run's changes to the file, beside the tweaks that are there.
pub fn keep(world: &mut World) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let (changes, mut tweaks) = (
        &world.resource::<Changes>().fields,
        world.resource::<KeptTweaks>().tweaks.clone(),
    );
    // One that was applied, and is no longer a change, has been reverted or is the game's own value now.
    tweaks.retain(|(tweak, status)| match status {
        Status::Applied(field) if !changes.contains_key(field) => {
            is_gone(world, &registry, tweak, field)
        }
        _ => true,
    });
    let mut left_out = Vec::new();
    for (field, change) in changes {
        let address = Address::of(world, &registry, field, change.through);
        let Some((address, value)) = address
            .clone()
            .zip(encode(change.edited.as_partial_reflect(), &registry))
        else {
            left_out.push(address.map_or_else(
                || {
                    format!(
                        "{}{}",
                        crate::index::describe::type_name(field.owner.type_id(), &registry),
                        field.path
                    )
                },
                |address| address.label(),
            ));
            continue;
        };
        let status = match address.find(world, &registry).len() {
            0 | 1 => Status::Applied(field.clone()),
            several => Status::Several(several),
        };
        let earlier = tweaks.iter().position(|(tweak, old)| {
            tweak.address == address || *old == Status::Applied(field.clone())
        });
        match earlier.and_then(|position| tweaks.get_mut(position)) {
            // An entity that was renamed is still spawned under its old name.
            Some(earlier) => (earlier.0.value, earlier.1) = (value, status),
            None => tweaks.push((Tweak { address, value }, status)),
        }
    }
    let (count, unclear) = (
        tweaks.len(),
        tweaks
            .iter()
            .filter(|(_, status)| matches!(status, Status::Several(_)))
            .count(),
    );
    if store(world, tweaks) {
        let name = file_name(&world.resource::<KeptTweaks>().path);
        notify(
            world,
            Severity::Info,
            format!(
                "{name} now holds {count} {}.",
                if count == 1 { "tweak" } else { "tweaks" }
            ),
        );
        if unclear > 0 {
            notify(
                world,
                Severity::Warning,
                format!(
                    "{unclear} of them fit several entities and will not be applied. Give those entities a Name each."
                ),
            );
        }
    }
    if !left_out.is_empty() {
        left_out.truncate(10);
        let text = format!(
            "Not kept, since they refer to entities or assets of this run only: {}.",
            left_out.join(", ")
        );
        notify(world, Severity::Warning, text);
    }
}

/// Takes one tweak out of the file. The value stays as it is for this run.
pub fn discard(world: &mut World, address: &Address) {
    let mut tweaks = world.resource::<KeptTweaks>().tweaks.clone();
    tweaks.retain(|(tweak, _)| tweak.address != *address);
    store(world, tweaks);
}

fn store(world: &mut World, tweaks: Vec<(Tweak, Status)>) -> bool {
    let mut kept = world.resource_mut::<KeptTweaks>();
    let written = match kept.is_damaged && platform::is_file(&kept.path) {
        true => Err(io::Error::other(
            "it could not be read at startup; mend it and restart, or delete it",
        )),
        false => platform::write(
            &kept.path,
            file::write(tweaks.iter().map(|(tweak, _)| tweak)).as_bytes(),
        ),
    };
    match &written {
        Ok(()) => (kept.tweaks, kept.is_damaged) = (tweaks, false),
        Err(error) => {
            let text = format!("Cannot write {}: {error}.", kept.path.display());
            notify(world, Severity::Error, text);
        }
    }
    written.is_ok()
}
