//! Names for new entities, and what entities were called before they were edited.

use super::{field::Owner, op::Op};
use crate::index::{describe, presence::Parked, tree};
use bevy::{
    ecs::entity::EntityHashMap,
    platform::{
        collections::{HashMap, HashSet},
        hash::FixedHasher,
    },
    prelude::*,
};
use std::{any::TypeId, hash::BuildHasher};

/// For each parent, or for the roots. It lasts for one edit, which may make any number of copies.
#[derive(Resource, Default)]
pub struct TakenNames(HashMap<Option<Entity>, Siblings>);

struct Siblings {
    name_hashes: HashSet<u64>,
    /// For each stem, the last number that was tried.
    numbers: HashMap<String, u64>,
}

impl Siblings {
    fn of(world: &mut World, entity: Entity) -> Self {
        let names = match tree::parent(world, entity) {
            Some(parent) => {
                let others = tree::children(world, parent)
                    .iter()
                    .filter(|other| **other != entity);
                others
                    .filter_map(|other| world.get::<Name>(*other))
                    .map(|name| hash(name))
                    .collect()
            }
            None => world
                .query_filtered::<(Entity, &Name), (Without<ChildOf>, Without<Parked>)>()
                .iter(world)
                .filter(|(other, _)| *other != entity)
                .map(|(_, name)| hash(name))
                .collect(),
        };
        Self {
            name_hashes: names,
            numbers: HashMap::new(),
        }
    }
}

fn hash(name: &str) -> u64 {
    FixedHasher.hash_one(name)
}

/// `wanted`, or "`wanted` 2" and so on if one of the entity's siblings has that name.
pub fn unused_name(world: &mut World, wanted: &str, entity: Entity) -> String {
    let stem = match wanted.rsplit_once(' ') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => wanted,
    };
    let parent = tree::parent(world, entity);
    world.resource_scope(|world, mut taken: Mut<TakenNames>| {
        let siblings = taken
            .0
            .entry(parent)
            .or_insert_with(|| Siblings::of(world, entity));
        let number = siblings.numbers.entry(stem.to_owned()).or_insert(1);
        let mut name = wanted.to_owned();
        while !siblings.name_hashes.insert(hash(&name)) {
            *number += 1;
            name = format!("{stem} {number}");
        }
        name
    })
}

/// How the game spawned the entities that have been renamed or moved since, and will spawn them again.
#[derive(Resource, Default)]
pub struct Origins(EntityHashMap<Origin>);

#[derive(Clone)]
pub struct Origin {
    pub label: String,
    pub parent: Option<Entity>,
}

impl Origins {
    pub fn has(&self, entity: Entity) -> bool {
        self.0.contains_key(&entity)
    }
}

pub fn origin(world: &World, entity: Entity) -> Origin {
    let known = world.resource::<Origins>().0.get(&entity).cloned();
    known.unwrap_or_else(|| Origin {
        label: describe::label(world, entity),
        parent: tree::parent(world, entity),
    })
}

fn remember(world: &mut World, entity: Entity) {
    let origin = origin(world, entity);
    world.resource_mut::<Origins>().0.insert(entity, origin);
}

/// Call before a field of `owner` is written.
pub fn before_write(world: &mut World, owner: Owner) {
    let telling = [
        TypeId::of::<Name>(),
        TypeId::of::<ChildOf>(),
        TypeId::of::<Text>(),
        TypeId::of::<Text2d>(),
        TypeId::of::<TextSpan>(),
    ];
    if let Owner::Component { entity, type_id } = owner
        && telling.contains(&type_id)
    {
        remember(world, entity);
    }
}

pub(super) fn before_op(world: &mut World, op: &Op) {
    match op {
        Op::Set { field, .. } => before_write(world, field.owner),
        Op::Insert { entity, .. }
        | Op::Remove { entity, .. }
        | Op::Place { entity, .. }
        | Op::Reparent { entity, .. } => remember(world, *entity),
        _ => {}
    }
}
