//! Who is in the world, with which components and in which order.

use crate::{
    engine::rewinding, host::network::NeverPaused, index::describe::Listing, timeline::raw,
};
use bevy::{
    ecs::{
        archetype::{Archetype, ArchetypeId},
        component::ComponentId,
        entity::EntityGeneration,
        resource::IS_RESOURCE,
        storage::TableId,
    },
    prelude::*,
};

/// Rows are compared this many at a time.
const BLOCK: usize = 512;

/// What an archetype's entities are to a rewind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Ordinary,
    Resource,
    /// A device, or an entity that others on a network know of. It is neither taken away nor brought back.
    Shared,
    /// The editor's, deleted, or the engine's bookkeeping. Such an entity counts as absent.
    Unrecorded,
}

impl Standing {
    pub fn of(world: &World, archetype: &Archetype, holds_state: bool) -> Self {
        let mut names =
            (archetype.iter_components()).filter_map(|id| world.components().get_name(id));
        let outside = world.resource::<NeverPaused>();
        match Listing::of(world, archetype) {
            _ if archetype.contains(IS_RESOURCE) && holds_state => Self::Resource,
            Listing::Never | Listing::OnRequest => Self::Unrecorded,
            _ if names.any(|it| outside.is_outside(&it) || rewinding::is_device(&it)) => {
                Self::Shared
            }
            Listing::Always => Self::Ordinary,
        }
    }
}

/// An entity has come, gone, or changed its set of components.
#[derive(Clone, Copy)]
pub struct Move {
    pub entity: Entity,
    pub from: Option<ArchetypeId>,
    pub to: Option<ArchetypeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passage {
    Spawn,
    Despawn,
}

/// Whether the entities of an archetype have a component. An absent entity has none.
pub fn has(world: &World, home: Option<ArchetypeId>, id: ComponentId) -> bool {
    let archetype = home.and_then(|it| world.archetypes().get(it));
    archetype.is_some_and(|it| it.contains(id))
}

/// What one update found, and enough to take it back.
#[derive(Default)]
pub struct Shuffle {
    pub moves: Vec<Move>,
    tables: Vec<FormerRows>,
}

struct FormerRows {
    roster: usize,
    length: usize,
    rows: Vec<(usize, Entity)>,
}

impl Shuffle {
    pub fn bytes(&self) -> usize {
        let rows = self.tables.iter().map(|it| it.rows.capacity() + 1);
        self.moves.capacity() * size_of::<Move>()
            + self.tables.capacity() * size_of::<FormerRows>()
            + rows.sum::<usize>() * size_of::<(usize, Entity)>()
    }
}

#[derive(Clone)]
struct Roster {
    table: TableId,
    /// Those that share the table differ in their sparse components.
    archetypes: Vec<ArchetypeId>,
    /// The only one of them with entities at the last update.
    sole: Option<ArchetypeId>,
    rows: Vec<Entity>,
}

#[derive(Clone, Default)]
pub struct Census {
    /// By archetype.
    standings: Vec<Standing>,
    rosters: Vec<Roster>,
    /// By entity index.
    homes: Vec<Option<(EntityGeneration, ArchetypeId)>>,
    /// How many entities the last update had to look up.
    pub visited: usize,
}

impl Census {
    pub fn bytes(&self) -> usize {
        let rows: usize = self.rosters.iter().map(|it| it.rows.capacity()).sum();
        rows * size_of::<Entity>()
            + self.homes.capacity() * size_of::<Option<(EntityGeneration, ArchetypeId)>>()
    }

    pub fn archetype_count(&self) -> usize {
        self.standings.len()
    }

    /// Takes in the next of the world's archetypes.
    pub fn add(&mut self, world: &World, archetype: &Archetype, standing: Standing) {
        self.standings.push(standing);
        let table = archetype.table_id();
        match self.rosters.iter_mut().rfind(|it| it.table == table) {
            Some(roster) => roster.archetypes.push(archetype.id()),
            None if standing == Standing::Unrecorded => {}
            None => {
                let all = world.archetypes().iter().take(self.standings.len());
                let sharing = all.filter(|it| it.table_id() == table);
                self.rosters.push(Roster {
                    table,
                    archetypes: sharing.map(Archetype::id).collect(),
                    sole: None,
                    rows: Vec::new(),
                });
            }
        }
    }

    /// Takes in the archetypes that another has and it lacks.
    pub fn learn_from(&mut self, world: &World, other: &Self) {
        let all = world.archetypes().iter().zip(&other.standings);
        for (archetype, standing) in all.skip(self.standings.len()) {
            self.add(world, archetype, *standing);
        }
    }

    /// Which of the two a move is, if either, and what the entity was made of. A resource is no entity here.
    pub fn passage(&self, each: &Move) -> Option<(Passage, ArchetypeId)> {
        let (passage, home) = match (each.from, each.to) {
            (None, Some(home)) => (Passage::Spawn, home),
            (Some(home), None) => (Passage::Despawn, home),
            _ => return None,
        };
        (self.standing(home) != Standing::Resource).then_some((passage, home))
    }

    pub fn standing(&self, archetype: ArchetypeId) -> Standing {
        let known = self.standings.get(archetype.index());
        known.copied().unwrap_or(Standing::Unrecorded)
    }

    pub fn home(&self, entity: Entity) -> Option<ArchetypeId> {
        let (generation, archetype) = (*self.homes.get(entity.index_u32() as usize)?)?;
        (generation == entity.generation()).then_some(archetype)
    }

    /// Each table's entities, in the order in which queries find them.
    pub fn orders(&self) -> impl Iterator<Item = (TableId, &[Entity])> {
        self.rosters.iter().map(|it| (it.table, &*it.rows))
    }

    pub fn update(&mut self, world: &World) -> Shuffle {
        let (mut shuffle, mut suspects) = (Shuffle::default(), Vec::new());
        for at in 0..self.rosters.len() {
            let Some(roster) = self.rosters.get_mut(at) else {
                continue;
            };
            let live = world.storages().tables.get(roster.table);
            let live = live.map_or(&[][..], |table| table.entities());
            if !raw::are_same(&roster.rows, live) {
                shuffle.tables.push(roster.follow(at, live, &mut suspects));
            }
            let all = roster.archetypes.iter();
            let mut filled =
                all.filter_map(|id| world.archetypes().get(*id).filter(|it| !it.is_empty()));
            let first = filled.next();
            let sole = first
                .filter(|_| filled.clone().next().is_none())
                .map(Archetype::id);
            if std::mem::replace(&mut roster.sole, sole) != sole || sole.is_none() {
                for archetype in first.into_iter().chain(filled).collect::<Vec<_>>() {
                    let home = self.recorded(archetype.id());
                    let entities = archetype.entities().iter().map(|it| it.id());
                    suspects.extend(entities.filter(|it| self.home(*it) != home));
                }
            }
        }
        self.visited = suspects.len();
        for entity in suspects {
            let place = world.entities().get_spawned(entity).ok();
            let to = place.and_then(|it| self.recorded(it.archetype_id));
            self.relocate(entity, to, &mut shuffle.moves);
        }
        shuffle.moves.shrink_to_fit();
        shuffle
    }

    fn recorded(&self, archetype: ArchetypeId) -> Option<ArchetypeId> {
        (self.standing(archetype) != Standing::Unrecorded).then_some(archetype)
    }

    fn relocate(&mut self, entity: Entity, to: Option<ArchetypeId>, moves: &mut Vec<Move>) {
        let (from, index) = (self.home(entity), entity.index_u32() as usize);
        if from == to {
            return;
        }
        if self.homes.len() <= index {
            self.homes
                .reserve_exact(index + index / 8 + 1 - self.homes.len());
            self.homes.resize(self.homes.capacity(), None);
        }
        let Some(slot) = self.homes.get_mut(index) else {
            return;
        };
        let former = std::mem::replace(slot, to.map(|to| (entity.generation(), to)));
        // An entity that had this index, and whose going has not been noted yet.
        moves.extend(
            former
                .filter(|_| from.is_none())
                .map(|(generation, home)| Move {
                    entity: Entity::from_index_and_generation(entity.index(), generation),
                    from: Some(home),
                    to: None,
                }),
        );
        moves.push(Move { entity, from, to });
    }

    /// Takes back an update. The latest goes first.
    pub fn undo(&mut self, shuffle: &Shuffle) {
        for each in shuffle.moves.iter().rev() {
            self.relocate(each.entity, each.from, &mut Vec::new());
        }
        for former in &shuffle.tables {
            let Some(roster) = self.rosters.get_mut(former.roster) else {
                continue;
            };
            roster.rows.resize(former.length, Entity::PLACEHOLDER);
            for (row, entity) in &former.rows {
                roster
                    .rows
                    .get_mut(*row)
                    .into_iter()
                    .for_each(|it| *it = *entity);
            }
        }
        if !shuffle.moves.is_empty() {
            self.rosters.iter_mut().for_each(|it| it.sole = None);
        }
    }
}

impl Roster {
    fn follow(&mut self, roster: usize, live: &[Entity], suspects: &mut Vec<Entity>) -> FormerRows {
        let (length, mut rows) = (self.rows.len(), Vec::new());
        let blocks = self.rows.chunks_mut(BLOCK).zip(live.chunks(BLOCK));
        for (block, (known, live)) in blocks.enumerate() {
            if raw::are_same(known, live) {
                continue;
            }
            for (row, (known, now)) in (block * BLOCK..).zip(known.iter_mut().zip(live)) {
                if known != now {
                    rows.push((row, std::mem::replace(known, *now)));
                    suspects.push(*now);
                }
            }
        }
        let shared = length.min(live.len());
        rows.extend((shared..).zip(self.rows.drain(shared..)));
        let appended = live.get(shared..).unwrap_or_default();
        self.rows.extend(appended);
        suspects.extend(rows.iter().map(|(_, entity)| entity).chain(appended));
        rows.shrink_to_fit();
        FormerRows {
            roster,
            length,
            rows,
        }
    }
}
