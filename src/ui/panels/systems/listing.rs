//! Which rows the list of systems has.

use crate::{
    engine::ownership::Party,
    host::wrapping::SystemIndex,
    systems::{
        catalog::{Catalog, Place, ScheduleIndex, SystemEntry},
        costs::Costs,
        observers::{self, ObserverEntry},
        ordering,
    },
};
use bevy::prelude::{Schedules, World};
use std::mem;

#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    pub text: String,
    pub libraries: bool,
    pub engine: bool,
    pub only_off: bool,
    pub by_cost: bool,
    /// The groups that the user has opened or closed.
    pub toggled: Vec<Group>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Group {
    Schedule(ScheduleIndex),
    /// A game can have dozens of these schedules.
    Transitions,
    Observers,
}

pub enum Row {
    Heading(Heading),
    /// The transition and the sets of the systems under it, the outermost first.
    Sets(String),
    System {
        system: SystemIndex,
        depth: u8,
    },
    Observer(ObserverEntry),
}

pub struct Heading {
    pub group: Group,
    pub title: String,
    pub count: usize,
    /// Of the systems that are listed, in seconds.
    pub mean: f32,
    pub is_open: bool,
}

#[derive(Default)]
pub struct Listing {
    pub rows: Vec<Row>,
    /// How many more would match with the libraries' and the engine's.
    pub left_out: usize,
}

struct Lister<'a> {
    catalog: &'a Catalog,
    costs: &'a Costs,
    filter: &'a Filter,
    words: Vec<String>,
    listing: Listing,
}

impl Listing {
    pub fn of(world: &World, filter: &Filter) -> Self {
        let (catalog, schedules) = (world.resource::<Catalog>(), world.resource::<Schedules>());
        let mut lister = Lister {
            catalog,
            costs: world.resource(),
            filter,
            words: filter
                .text
                .split_whitespace()
                .map(str::to_lowercase)
                .collect(),
            listing: Self::default(),
        };
        let all = catalog.schedules_in_order().into_iter();
        let mut flat: Vec<_> = all
            .flat_map(|it| catalog.systems_in_order(schedules, it))
            .collect();
        flat.retain(|it| {
            catalog
                .system(*it)
                .is_some_and(|it| lister.takes_system(it))
        });
        if !filter.by_cost {
            for systems in
                mem::take(&mut flat).chunk_by(|a, b| group_of(catalog, *a) == group_of(catalog, *b))
            {
                lister.add_group(systems);
            }
        }
        // The bits of a positive number sort as it does.
        flat.sort_by_cached_key(|it| std::cmp::Reverse(lister.mean(*it).to_bits()));
        lister.listing.rows.extend(
            flat.into_iter()
                .map(|system| Row::System { system, depth: 0 }),
        );
        if !filter.only_off {
            lister.add_observers(observers::list(world));
        }
        lister.listing
    }
}

fn group_of(catalog: &Catalog, system: SystemIndex) -> Option<Group> {
    let schedule = catalog.system(system)?.schedule;
    Some(match ordering::is_transition(catalog.schedule(schedule)?) {
        true => Group::Transitions,
        false => Group::Schedule(schedule),
    })
}

impl Lister<'_> {
    fn takes<'t>(&mut self, party: Party, texts: impl Iterator<Item = &'t str>) -> bool {
        if !self.words.is_empty() {
            let text = Vec::from_iter(texts).join(" ").to_lowercase();
            if !self.words.iter().all(|word| text.contains(word)) {
                return false;
            }
        }
        let is_wanted = match party {
            Party::Game => true,
            Party::Library => self.filter.libraries,
            Party::Engine => self.filter.engine,
        };
        self.listing.left_out += usize::from(!is_wanted);
        is_wanted
    }

    fn takes_system(&mut self, system: &SystemEntry) -> bool {
        if self.filter.only_off {
            return system.is_off();
        }
        let (catalog, path) = (self.catalog, system.path.as_str());
        let texts = [path, catalog.schedule_name(system)]
            .into_iter()
            .chain(catalog.set_names(system));
        self.takes(system.party, texts)
    }

    fn mean(&self, system: SystemIndex) -> f32 {
        self.costs.of(system).map_or(0.0, |cost| cost.mean)
    }

    /// Returns whether the group's rows are to follow.
    fn add_heading(&mut self, mut heading: Heading) -> bool {
        heading.is_open |= self.filter.only_off || !self.words.is_empty();
        heading.is_open ^= self.filter.toggled.contains(&heading.group);
        let is_open = heading.is_open;
        self.listing
            .rows
            .extend((heading.count > 0).then_some(Row::Heading(heading)));
        is_open
    }

    fn add_group(&mut self, systems: &[SystemIndex]) -> Option<()> {
        let (catalog, first) = (self.catalog, *systems.first()?);
        let (group, schedule) = (
            group_of(catalog, first)?,
            catalog.schedule(catalog.system(first)?.schedule)?,
        );
        let is_transition = group == Group::Transitions;
        let is_open = self.add_heading(Heading {
            group,
            title: if is_transition {
                "State transitions"
            } else {
                &schedule.name
            }
            .into(),
            count: systems.len(),
            mean: systems.iter().map(|it| self.mean(*it)).sum(),
            is_open: !is_transition && !matches!(schedule.place, Place::Startup(_)),
        });
        let mut last_sets = Vec::new();
        for system in systems.iter().copied().filter(|_| is_open) {
            let entry = catalog.system(system)?;
            let transition = is_transition.then(|| catalog.schedule_name(entry));
            let sets: Vec<_> = transition
                .into_iter()
                .chain(catalog.set_names(entry))
                .collect();
            if sets != last_sets && !sets.is_empty() {
                self.listing.rows.push(Row::Sets(sets.join(" › ")));
            }
            let depth = if sets.is_empty() { 1 } else { 2 };
            self.listing.rows.push(Row::System { system, depth });
            last_sets = sets;
        }
        Some(())
    }

    fn add_observers(&mut self, mut all: Vec<ObserverEntry>) {
        const TITLE: &str = "Observers";
        all.retain(|it| self.takes(it.party, [&it.path, &it.trigger, TITLE].into_iter()));
        let is_open = self.add_heading(Heading {
            group: Group::Observers,
            title: TITLE.into(),
            count: all.len(),
            mean: 0.0,
            is_open: true,
        });
        self.listing
            .rows
            .extend(all.into_iter().filter(|_| is_open).map(Row::Observer));
    }
}
