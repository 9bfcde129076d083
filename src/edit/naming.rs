//! Names for new entities.

use super::effort;
use crate::index::{presence::Parked, tree};
use bevy::{
    platform::{
        collections::{HashMap, HashSet},
        hash::FixedHasher,
    },
    prelude::*,
};
use std::hash::BuildHasher;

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
        let hashes: Vec<_> = match tree::parent(world, entity) {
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
        effort::note(world, hashes.len());
        Self {
            name_hashes: hashes.into_iter().collect(),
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
            effort::note(world, 1);
            *number += 1;
            name = format!("{stem} {number}");
        }
        name
    })
}
