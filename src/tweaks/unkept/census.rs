//! Telling apart the game's entities that are called the same, as most are in a game that names nothing.

use super::record::{Sighting, Spot, Turn};
use crate::{
    edit::{
        changes::Changes,
        field::Owner,
        origins::{self, Origins},
        reshaping::Reshaped,
    },
    index::{
        describe::{Listing, Naming},
        presence,
    },
    tweaks::address,
};
use bevy::{
    ecs::{archetype::Archetype, resource::IsResource},
    math::DVec3,
    platform::collections::HashMap,
    prelude::*,
    reflect::TypeRegistry,
};
use std::cell::OnceCell;

/// More entities of one kind than this are told apart by their spots alone.
const CROWD: usize = 1000;

/// The entities that go by some names, found in one walk of the world.
pub(super) struct Census<'w> {
    world: &'w World,
    registry: &'w TypeRegistry,
    /// In the order of their spawning.
    by_name: HashMap<&'w str, Vec<Candidate>>,
    crowd: Vec<Entity>,
    crowd_by_spot: OnceCell<HashMap<Spot, Vec<Entity>>>,
    /// Roughly how many entities had a close look.
    pub effort: usize,
}

struct Candidate {
    entity: Entity,
    /// Its path by the present labels.
    path: Vec<String>,
    /// For each step from it up to a root, all that the step answers to in an older file.
    former_names: Vec<Vec<String>>,
    spot: Spot,
}

fn former_names(world: &World, entity: Entity) -> Vec<String> {
    let label = origins::label(world, entity, Naming::Former);
    address::aliases(world, entity).chain([label]).collect()
}

/// All that the entity answers to, in a file of any age.
fn names_of(world: &World, entity: Entity) -> Vec<String> {
    let mut names = former_names(world, entity);
    names.push(origins::label(world, entity, Naming::Present));
    names.sort_unstable();
    names.dedup();
    names
}

impl Candidate {
    fn of(world: &World, registry: &TypeRegistry, entity: Entity) -> Self {
        Self {
            entity,
            path: address::path_to(world, entity, Naming::Present),
            former_names: origins::line(world, entity)
                .map(|step| former_names(world, step))
                .collect(),
            spot: spot_of(world, registry, entity),
        }
    }

    fn fits(&self, path: &[String], naming: Naming) -> bool {
        let mut steps = self.former_names.iter().rev().zip(path);
        match naming {
            Naming::Present => self.path == path,
            Naming::Former => {
                self.path.len() == path.len() && steps.all(|(names, name)| names.contains(name))
            }
        }
    }
}

/// The sum of the translations down to the entity, before any edit. It only has to differ between twins.
fn spot_of(world: &World, registry: &TypeRegistry, entity: Entity) -> Spot {
    let changes = world.resource::<Changes>();
    let first_translation = |entity| {
        let (live, field) = (
            world.get::<Transform>(entity)?,
            Owner::component::<Transform>(entity).whole(),
        );
        let first = changes.first_value(&field, live, registry)?;
        Some(first.downcast_ref::<Transform>()?.translation.as_dvec3())
    };
    let sum: DVec3 = origins::line(world, entity)
        .filter_map(first_translation)
        .sum();
    let spot = (sum * 1000.0).round().as_i64vec3();
    Spot(spot.x, spot.y, spot.z)
}

impl<'w> Census<'w> {
    pub fn take(
        world: &'w World,
        registry: &'w TypeRegistry,
        names: impl Iterator<Item = &'w str>,
    ) -> Self {
        let mut walk = Walk {
            world,
            found: names.map(|name| (name, Vec::new())).collect(),
            crowd: Vec::new(),
            effort: 0,
        };
        if !walk.found.is_empty() {
            walk.through_world();
        }
        let Walk {
            found,
            mut crowd,
            mut effort,
            ..
        } = walk;
        let (reshaped, mut by_name) = (world.resource::<Reshaped>(), HashMap::new());
        for (name, mut entities) in found {
            if entities.len() > CROWD {
                crowd.append(&mut entities);
            }
            entities.retain(|entity| !reshaped.is_added(world, *entity));
            entities.sort_by_cached_key(|entity| {
                let tick = world
                    .get_entity(*entity)
                    .map(|each| each.spawn_tick().get());
                (tick.ok(), entity.index_u32())
            });
            entities.dedup();
            effort += entities.len();
            let candidates = entities
                .into_iter()
                .map(|entity| Candidate::of(world, registry, entity));
            by_name.insert(name, candidates.collect());
        }
        Self {
            world,
            registry,
            by_name,
            effort: effort + crowd.len(),
            crowd,
            crowd_by_spot: OnceCell::new(),
        }
    }

    fn twins(&self, path: &[String], naming: Naming) -> Vec<&Candidate> {
        let candidates = path.last().and_then(|name| self.by_name.get(name.as_str()));
        candidates
            .into_iter()
            .flatten()
            .filter(|each| each.fits(path, naming))
            .collect()
    }

    /// The census must have been taken for the path's last name.
    pub fn sight(&self, entity: Entity, path: Vec<String>) -> Sighting {
        let (twins, spot) = (
            self.twins(&path, Naming::Present),
            spot_of(self.world, self.registry, entity),
        );
        let is_shared = twins
            .iter()
            .any(|twin| twin.entity != entity && twin.spot == spot);
        let index = twins.iter().position(|twin| twin.entity == entity);
        Sighting {
            spot: (!is_shared).then_some(spot),
            turn: index.map(|index| Turn {
                index,
                among: twins.len(),
            }),
            path,
            naming: Naming::Present,
        }
    }

    /// `Err` counts the entities that it might be.
    pub fn find(&self, sighting: &Sighting) -> Result<Entity, usize> {
        let twins = self.twins(&sighting.path, sighting.naming);
        let there = twins.iter().filter(|twin| Some(twin.spot) == sighting.spot);
        let mut there: Vec<_> = there.map(|twin| twin.entity).collect();
        there.extend(self.in_crowd(sighting));
        there.sort_unstable();
        there.dedup();
        let in_turn = sighting
            .turn
            .filter(|turn| turn.among == twins.len())
            .and_then(|turn| twins.get(turn.index));
        match (there.as_slice(), in_turn) {
            ([only], _) => Ok(*only),
            (_, Some(twin)) => Ok(twin.entity),
            (_, None) => Err(twins.len().max(there.len())),
        }
    }

    fn in_crowd(&self, sighting: &Sighting) -> impl Iterator<Item = Entity> {
        let Self {
            world, registry, ..
        } = *self;
        let by_spot = self.crowd_by_spot.get_or_init(|| {
            let mut by_spot: HashMap<_, Vec<_>> = HashMap::new();
            for entity in &self.crowd {
                by_spot
                    .entry(spot_of(world, registry, *entity))
                    .or_default()
                    .push(*entity);
            }
            by_spot
        });
        let there = sighting
            .spot
            .and_then(|spot| by_spot.get(&spot))
            .filter(|there| there.len() <= CROWD);
        there.into_iter().flatten().copied().filter(move |entity| {
            !world.resource::<Reshaped>().is_added(world, *entity)
                && Candidate::of(world, registry, *entity).fits(&sighting.path, sighting.naming)
        })
    }
}

/// Whether entities with its components can have different labels, from their text or their file.
fn is_labelled_by_content(entity: EntityRef) -> bool {
    entity.contains::<Text>()
        || entity.contains::<Text2d>()
        || entity.contains::<TextSpan>()
        || entity.contains::<Node>()
        || entity
            .get::<Mesh3d>()
            .is_some_and(|mesh| mesh.0.path().is_some())
        || entity.contains::<Sprite>()
        || entity.contains::<WorldAssetRoot>()
        || entity.contains::<AudioPlayer>()
}

struct Walk<'w> {
    world: &'w World,
    found: HashMap<&'w str, Vec<Entity>>,
    crowd: Vec<Entity>,
    effort: usize,
}

impl Walk<'_> {
    fn through_world(&mut self) {
        let world = self.world;
        let resources = world.component_id::<IsResource>();
        for archetype in world.archetypes().iter().filter(|each| !each.is_empty()) {
            if !resources.is_some_and(|id| archetype.contains(id))
                && Listing::of(world, archetype) != Listing::Never
            {
                self.through(archetype);
            }
        }
        // What the user has deleted is there again in the next run.
        let deleted = &world.resource::<Reshaped>().deleted;
        for entity in world.resource::<Origins>().entities() {
            if presence::is_present(world, entity)
                || deleted.contains(&entity) && world.get_entity(entity).is_ok()
            {
                self.file(&names_of(world, entity), [entity].into_iter());
            }
        }
    }

    fn through(&mut self, archetype: &Archetype) {
        let world = self.world;
        let origins = world.resource::<Origins>();
        let members = archetype
            .entities()
            .iter()
            .map(|each| each.id())
            .filter(|each| !origins.has(*each));
        let Some(first) = members.clone().next() else {
            return;
        };
        let names = |entity| names_of(world, entity);
        // All that have the same components of the game's, and no name, are called the same.
        if address::aliases(world, first).any(|alias| alias == Naming::Present.label(world, first))
        {
            self.file(&names(first), members);
        } else if world.get::<Name>(first).is_none() && archetype.entities().len() > CROWD {
            if names(first)
                .iter()
                .any(|name| self.found.contains_key(name.as_str()))
                || world.get_entity(first).is_ok_and(is_labelled_by_content)
            {
                self.crowd.extend(members);
            }
        } else {
            // Comparing the name alone rules out nearly all, and allocates nothing.
            for entity in members {
                let name = world.get::<Name>(entity).map(|name| name.trim());
                let is_label =
                    |name: &&str| (1..=120).contains(&name.len()) && !name.contains(['\n', '\r']);
                if name
                    .filter(is_label)
                    .is_none_or(|name| self.found.contains_key(name))
                {
                    self.file(&names(entity), [entity].into_iter());
                }
            }
        }
    }

    fn file(&mut self, names: &[String], entities: impl Iterator<Item = Entity> + Clone) {
        self.effort += 1;
        for name in names {
            if let Some(found) = self.found.get_mut(name.as_str()) {
                found.extend(entities.clone());
            }
        }
    }
}
