//! Writing this run's changes to the tweaks file, and taking tweaks out of it.

use super::{
    address::Address,
    file::{Tweak, TweakFile},
    kept::{InForce, KeptTweaks, Status},
    merge::{Aim, Conflict, Merge, Side, Wish, WishKind},
    stored::{self, Piece},
};
use crate::{
    edit::{
        changes::{Changes, overlap},
        field::{Field, Owner},
    },
    files::{current::file_name, rewriting::is_same_value},
    index::describe,
    notices::{Severity, notify},
    scene::error::SceneError,
};
use bevy::{platform::collections::HashMap, prelude::*, reflect::TypeRegistry};

enum Errand {
    Keep,
    Discard(Address),
}

/// Present while a write waits for the user to say whose values count.
#[derive(Resource)]
pub struct Dispute {
    errand: Errand,
    pub conflicts: Vec<Conflict>,
}

/// Writes this run's changes to the file, beside the tweaks that are there.
pub fn keep(world: &mut World) {
    carry_out(world, Errand::Keep, &[], Side::Mine);
}

/// Takes one tweak out of the file. The value stays as it is for this run.
pub fn discard(world: &mut World, address: &Address) {
    carry_out(world, Errand::Discard(address.clone()), &[], Side::Mine);
}

/// With no winner, nothing is written.
pub fn settle(world: &mut World, winner: Option<Side>) {
    if let Some((dispute, winner)) = world.remove_resource::<Dispute>().zip(winner) {
        carry_out(world, dispute.errand, &dispute.conflicts, winner);
    }
}

/// `winner` holds for the conflicts that were `shown`. Any other has to be asked about.
fn carry_out(world: &mut World, errand: Errand, shown: &[Conflict], winner: Side) {
    if let Err(error) = try_to_carry_out(world, errand, shown, winner) {
        let path = world.resource::<KeptTweaks>().path.display();
        let text = format!("Cannot write {path}: {error}. The file is as it was.");
        notify(world, Severity::Error, text);
    }
}

fn try_to_carry_out(
    world: &mut World,
    errand: Errand,
    shown: &[Conflict],
    winner: Side,
) -> Result<(), SceneError> {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let kept = world.resource::<KeptTweaks>();
    let file = TweakFile::read(&kept.path)?;
    let wants = match &errand {
        Errand::Keep => Wants::for_keeping(world, &registry, file.exists()),
        Errand::Discard(address) => Wants::for_discarding(address),
    };
    let known = if file.exists() {
        kept.tweaks.as_slice()
    } else {
        &[]
    };
    let find = |address: &Address| match address.find(world, &registry).as_slice() {
        [(_, field)] => Some(field.clone()),
        _ => None,
    };
    let is_mine = |field: &Field, text: &str| {
        let around = world.resource::<Changes>().around(field);
        let edited =
            around.and_then(|(outer, change)| overlap::part(&*change.edited, outer, field));
        edited.is_some_and(|edited| stored::means(text, edited, &registry))
    };
    let merge = Merge::new(known, &file.tweaks, find, is_mine);
    let conflicts = merge.conflicts(&wants.wishes);
    if !conflicts.is_empty() && conflicts != shown {
        world.insert_resource(Dispute { errand, conflicts });
        return Ok(());
    }
    let tweaks = match errand {
        Errand::Discard(_) if !file.exists() => Vec::new(),
        _ => file.amend(&kept.path, merge.amendments(&wants.wishes, winner))?,
    };
    let tweaks = match errand {
        Errand::Keep => with_statuses(tweaks, known, &wants),
        // The rest of what others wrote is left for Keep, which weighs it against this run's edits.
        Errand::Discard(address) => {
            let others = kept
                .tweaks
                .iter()
                .filter(|(tweak, _)| tweak.address != address);
            let spared = tweaks.into_iter().filter(|tweak| tweak.address == address);
            let tweaks = others
                .cloned()
                .chain(spared.map(|tweak| (tweak, Status::NoMatch)))
                .collect();
            let discarded = kept
                .tweaks
                .iter()
                .find(|(tweak, _)| tweak.address == address);
            let status = discarded.map(|(_, status)| status.clone());
            world.resource_mut::<KeptTweaks>().replace(tweaks);
            // Its value is one that no file holds, so Keep writes it again.
            if let Some(Status::Applied(field)) = status
                && let Some(change) = world.resource_mut::<Changes>().fields.get_mut(&field)
            {
                change.is_fresh = true;
            }
            return Ok(());
        }
    };
    world.resource_mut::<KeptTweaks>().replace(tweaks);
    let mut changes = world.resource_mut::<Changes>();
    wants.settled.iter().for_each(|field| changes.settle(field));
    report(world, &merge, wants.left_out);
    Ok(())
}

/// What this run wants of the file.
#[derive(Default)]
struct Wants {
    wishes: Vec<Wish>,
    /// Of the tweaks that are to be set.
    statuses: HashMap<Address, (String, Status)>,
    /// The changes that the file then accounts for.
    settled: Vec<Field>,
    /// The labels of those that it cannot hold.
    left_out: Vec<String>,
}

impl Wants {
    fn for_discarding(address: &Address) -> Self {
        let aim = Aim {
            address: address.clone(),
            field: None,
        };
        Self {
            wishes: vec![Wish {
                aim,
                kind: WishKind::Remove,
            }],
            ..default()
        }
    }

    /// With no file there is nothing to overwrite, so it gets every change.
    fn for_keeping(world: &World, registry: &TypeRegistry, has_file: bool) -> Self {
        let (changes, kept) = (world.resource::<Changes>(), world.resource::<KeptTweaks>());
        let (known, in_force) = match has_file {
            true => (kept.tweaks.as_slice(), kept.in_force()),
            false => (&[][..], InForce::default()),
        };
        let removals = known
            .iter()
            .filter_map(|(tweak, status)| removal(world, registry, tweak, status));
        let mut wants = Self {
            wishes: removals.collect(),
            ..default()
        };
        let mut fields: Vec<_> = changes
            .fields
            .iter()
            .filter(|(_, change)| change.is_fresh || !has_file)
            .collect();
        // Of two entities with one address, the one that was edited last has its way.
        fields.sort_by_key(|(_, change)| change.serial);
        for (field, change) in fields {
            if in_force.holds(field, change, registry) {
                wants.settled.push(field.clone());
                continue;
            }
            let pieces = stored::pieces(changes, field, change, registry);
            let mut is_settled = !pieces.is_empty();
            for piece in pieces {
                is_settled &= wants.set(world, registry, &in_force, piece, change.through);
            }
            wants.settled.extend(is_settled.then(|| field.clone()));
        }
        wants
    }

    /// Returns whether the next run will have the value.
    fn set(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        in_force: &InForce,
        piece: Piece,
        through: Option<Entity>,
    ) -> bool {
        let Piece { field, value } = piece;
        let address = Address::for_file(world, registry, &field, through);
        let Some(((address, fits), value)) = address.clone().zip(value) else {
            let bare = || {
                format!(
                    "{}{}",
                    describe::type_name(field.owner.type_id(), registry),
                    field.path
                )
            };
            self.left_out
                .push(address.map_or_else(bare, |(address, _)| address.label()));
            return false;
        };
        // An entity that was renamed is still spawned under its old name.
        let address = in_force
            .tweak_of(&field)
            .map_or(address, |tweak| tweak.address.clone());
        let field = Some(field).filter(|_| fits <= 1);
        let status = field.clone().map_or(Status::Several(fits), Status::Applied);
        self.statuses
            .insert(address.clone(), (value.clone(), status));
        self.wishes.push(Wish {
            aim: Aim { address, field },
            kind: WishKind::Set(value),
        });
        fits <= 1
    }
}

/// A tweak that was applied, and is no longer a change, has been reverted or is the game's own value now.
fn removal(world: &World, registry: &TypeRegistry, tweak: &Tweak, status: &Status) -> Option<Wish> {
    let Status::Applied(field) = status else {
        return None;
    };
    let changes = world.resource::<Changes>();
    let is_change = changes.fields.contains_key(field)
        || changes
            .around(field)
            .is_some_and(|(_, outer)| !outer.is_fresh);
    if is_change || is_gone(world, registry, tweak, field) {
        return None;
    }
    let does_nothing = field
        .read(world, registry)
        .is_ok_and(|live| stored::means(&tweak.value, live, registry));
    Some(Wish {
        aim: Aim {
            address: tweak.address.clone(),
            field: Some(field.clone()),
        },
        kind: if does_nothing {
            WishKind::Tidy
        } else {
            WishKind::Remove
        },
    })
}

/// Whether what a tweak was applied to has left the world, as it does with a closed scene.
fn is_gone(world: &World, registry: &TypeRegistry, tweak: &Tweak, field: &Field) -> bool {
    match field.owner {
        Owner::Asset(_) => tweak.address.find(world, registry).is_empty(),
        owner => owner.read(world, registry).is_err(),
    }
}

/// What others have written starts unmatched, and so is applied.
fn with_statuses(
    tweaks: Vec<Tweak>,
    known: &[(Tweak, Status)],
    wants: &Wants,
) -> Vec<(Tweak, Status)> {
    let mut before: HashMap<_, Vec<_>> = HashMap::new();
    for (tweak, status) in known {
        before
            .entry(&tweak.address)
            .or_default()
            .push((&tweak.value, status));
    }
    let with_status = |tweak: Tweak| {
        let wanted = wants
            .statuses
            .get(&tweak.address)
            .map(|(value, status)| (value, status));
        let mut sources = wanted
            .into_iter()
            .chain(before.get(&tweak.address).into_iter().flatten().copied());
        let source = sources.find(|(value, _)| is_same_value(value, &tweak.value));
        let status = source.map_or(Status::NoMatch, |(_, status)| status.clone());
        (tweak, status)
    };
    tweaks.into_iter().map(with_status).collect()
}

fn report(world: &mut World, merge: &Merge, mut left_out: Vec<String>) {
    let kept = world.resource::<KeptTweaks>();
    let (name, count) = (file_name(&kept.path), kept.tweaks.len());
    let unclear = kept
        .tweaks
        .iter()
        .filter(|(_, status)| matches!(status, Status::Several(_)))
        .count();
    let mut text = format!(
        "{name} now holds {count} {}.",
        if count == 1 { "tweak" } else { "tweaks" }
    );
    if merge.arrivals > 0 {
        text += &format!(" Someone else had added or changed {}.", merge.arrivals);
    }
    if merge.departures() > 0 {
        text += &format!(
            " Someone else had removed {}; this run keeps the values.",
            merge.departures()
        );
    }
    notify(world, Severity::Info, text);
    if unclear > 0 {
        let text = format!(
            "{unclear} of them fit several entities and will not be applied. Give those entities a Name each."
        );
        notify(world, Severity::Warning, text);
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
