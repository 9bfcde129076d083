//! Finding what each recovered change was made to, and making it again.

use super::{Recovered, Replay, serial_of};
use crate::{
    edit::{
        changes::Author,
        field::Owner,
        history::{self, Edit, Gesture},
        op::Op,
        slot::Slot,
    },
    index::{presence, tree},
    tweaks::{
        kept::{self, Status},
        stored,
        unkept::{
            census::Census,
            record::{Change, Entry, Sighting, Subject},
        },
    },
    value,
};
use bevy::{
    ecs::entity::EntityHashSet,
    platform::collections::HashMap,
    prelude::*,
    reflect::{TypeRegistration, TypeRegistry},
    utils::prelude::ShortName,
};
use std::{cmp::Reverse, mem};

/// Makes the edits one step of the history, though each may be refused alone.
const RECOVERING: Gesture = Gesture(u64::MAX);
const MOST_EDITS: usize = 256;

/// Returns the effort of the search.
pub(super) fn make_what_can_be(world: &mut World, replay: &mut Replay) -> usize {
    if !replay.changes.iter().any(Recovered::is_waiting) {
        return 0;
    }
    let registry = world.resource::<AppTypeRegistry>().clone();
    let search = Search::make(world, &registry.read(), replay);
    let mut ops = Ops::default();
    let mut has_caught_up = false;
    let Replay {
        changes,
        found,
        serial,
        ..
    } = replay;
    changes.retain_mut(|each| {
        if !each.is_waiting() {
            return true;
        }
        let targets = match search.targets(world, &registry.read(), found, &each.entry) {
            Ok(targets) => targets,
            Err(status) => {
                each.status = status;
                return true;
            }
        };
        let Change::Set { value, .. } = &each.entry.change else {
            let made = ops.add(world, &registry.read(), &each.entry.change, targets);
            *serial += 1;
            let Err(reason) = made else {
                return false;
            };
            each.status = Status::Refused(reason);
            return true;
        };
        let field = (each.entry.change.address())
            .and_then(|address| address.field_on(world, &registry.read(), targets.entity));
        // A component that is about to be replaced would lose the value.
        let Some(field) = field.filter(|_| !ops.refitted.contains(&targets.entity)) else {
            each.status = Status::NoMatch;
            return true;
        };
        if !mem::replace(&mut has_caught_up, true) {
            kept::catch_up(world);
        }
        each.through = Some(targets.entity);
        let set = stored::set(
            world,
            &registry.read(),
            each.through,
            &field,
            value,
            Author::User,
        );
        (each.serial, *serial) = (serial_of(world, &field), *serial + 1);
        each.status = set.map_or_else(Status::Refused, |()| Status::Applied(field));
        true
    });
    ops.queue(world);
    search.effort
}

#[derive(Clone, Copy)]
struct Targets {
    entity: Entity,
    new_parent: Option<Entity>,
}

struct Search {
    /// How many entities each might be that was not found.
    doubts: HashMap<Sighting, usize>,
    effort: usize,
}

impl Search {
    /// Looks for all at once, before any change is made.
    fn make(world: &World, registry: &TypeRegistry, replay: &mut Replay) -> Self {
        let Replay { changes, found, .. } = replay;
        found.retain(|_, entity| world.get_entity(*entity).is_ok());
        let subjects = changes
            .iter()
            .filter(|each| each.is_waiting())
            .flat_map(|each| each.entry.subjects());
        let wanted = subjects.filter_map(|subject| match subject {
            Subject::Entity(sighting) if !found.contains_key(sighting) => Some(sighting),
            _ => None,
        });
        let wanted: Vec<_> = wanted.collect();
        let names = wanted
            .iter()
            .filter_map(|each| each.path.last())
            .map(String::as_str);
        let (census, mut doubts) = (Census::take(world, registry, names), HashMap::new());
        for sighting in &wanted {
            match census.find(sighting) {
                Ok(entity) => found.extend([((*sighting).clone(), entity)]),
                Err(count) => doubts.extend([((*sighting).clone(), count)]),
            }
        }
        Self {
            doubts,
            effort: census.effort,
        }
    }

    fn targets(
        &self,
        world: &World,
        registry: &TypeRegistry,
        found: &HashMap<Sighting, Entity>,
        entry: &Entry,
    ) -> Result<Targets, Status> {
        let kind = match &entry.change {
            Change::Set { component, .. } => {
                Some(kind_of(component, registry).map_err(Status::Refused)?)
            }
            _ => None,
        };
        let locate = |subject: &Subject| match subject {
            Subject::Entity(sighting) => (found.get(sighting).copied()).ok_or_else(|| {
                Status::unmatched(self.doubts.get(sighting).copied().unwrap_or_default())
            }),
            Subject::Added(id) => Entity::try_from_bits(*id)
                .filter(|entity| world.get_entity(*entity).is_ok())
                .ok_or_else(|| Status::Refused("the added entity is not there".into())),
            Subject::Resource => match kind.and_then(|kind| Owner::resource(world, kind.type_id()))
            {
                Some(Owner::Component { entity, .. }) => Ok(entity),
                _ => Err(Status::NoMatch),
            },
        };
        let present = |subject| {
            locate(subject).and_then(|entity| {
                presence::is_present(world, entity)
                    .then_some(entity)
                    .ok_or(Status::NoMatch)
            })
        };
        Ok(Targets {
            entity: present(&entry.of)?,
            new_parent: entry.subjects().nth(1).map(present).transpose()?,
        })
    }
}

fn kind_of<'r>(path: &str, registry: &'r TypeRegistry) -> Result<&'r TypeRegistration, String> {
    (registry.get_with_type_path(path))
        .ok_or_else(|| format!("{} is no longer a reflected type", ShortName(path)))
}

/// The edits of one frame, in the order that they must be made in.
#[derive(Default)]
struct Ops {
    first: Vec<Op>,
    /// By index, once all that move have joined their families.
    seatings: Vec<(usize, Op)>,
    deletions: Vec<Entity>,
    refitted: EntityHashSet,
}

impl Ops {
    fn add(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        change: &Change,
        targets: Targets,
    ) -> Result<(), String> {
        let Targets { entity, new_parent } = targets;
        match change {
            Change::Insert { component, value } => {
                let kind = kind_of(component, registry)?;
                let made = match value {
                    Some(text) => stored::decode_as(text, kind, registry),
                    None => value::default_of(kind.type_id(), registry),
                };
                let component = made
                    .ok_or_else(|| format!("its value no longer fits {}", ShortName(component)))?;
                self.first.push(Op::Insert { entity, component });
                self.refitted.insert(entity);
            }
            Change::Remove { component } => {
                let type_id = kind_of(component, registry)?.type_id();
                let has_it = world.get_reflect(entity, type_id).is_ok();
                self.first
                    .extend(has_it.then_some(Op::Remove { entity, type_id }));
            }
            Change::Move { to, transform } => {
                self.first.push(Op::Place {
                    entity,
                    slot: Slot::last_under(new_parent),
                });
                self.first.extend(transform.map(|local| Op::Insert {
                    entity,
                    component: Box::new(local),
                }));
                if let Some((parent, index)) = new_parent.zip(to.as_ref().map(|seat| seat.index)) {
                    self.seatings.push((
                        index,
                        Op::Place {
                            entity,
                            slot: Slot::Child { parent, index },
                        },
                    ));
                }
            }
            Change::Disable => self.first.push(Op::SetDisabled {
                entity,
                disabled: true,
            }),
            Change::Enable => self.first.push(Op::SetDisabled {
                entity,
                disabled: false,
            }),
            Change::Delete => self.deletions.push(entity),
            Change::Set { .. } => {}
        }
        Ok(())
    }

    fn queue(mut self, world: &mut World) {
        self.seatings.sort_by_key(|(index, _)| *index);
        // A child goes before its parent, which would take it along.
        self.deletions
            .sort_by_cached_key(|entity| Reverse(tree::ancestors(world, *entity).count()));
        let mut ops = self.first;
        ops.extend(self.seatings.into_iter().map(|(_, op)| op));
        ops.extend(
            self.deletions
                .into_iter()
                .map(|entity| Op::Delete { entity }),
        );
        let (size, mut ops) = (ops.len().div_ceil(MOST_EDITS), ops.into_iter().peekable());
        while ops.peek().is_some() {
            let edit = Edit::of("Recover unkept changes", ops.by_ref().take(size));
            history::queue(world, edit.during(RECOVERING));
        }
    }
}
