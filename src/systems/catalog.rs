//! Every system and schedule of the main world.

use crate::{
    engine::{self, ownership::Party},
    host::{
        reach::Reach,
        wrapping::{SystemIndex, Tap, conditions::Verdict},
    },
};
use bevy::{
    ecs::schedule::{InternedScheduleLabel, SystemKey, SystemSetKey},
    platform::collections::HashMap,
    prelude::*,
};
use std::sync::{Arc, Weak};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScheduleIndex(pub(super) usize);

/// Why a system has no wrapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Untimed {
    Late,
    Initialized,
    /// Its breakpoints know a system by its type, which a wrapper would change.
    Stepping,
    Observer,
}

impl Untimed {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Late => "It was added after start-up.",
            Self::Initialized => "It was initialised before the editor could wrap it.",
            Self::Stepping => {
                "The game uses Bevy's Stepping, which would not know it in a wrapper."
            }
            Self::Observer => {
                "An observer cannot be wrapped. Its time counts for the system that set it off."
            }
        }
    }
}

pub struct Condition {
    pub name: String,
    /// `None` if it could not be wrapped.
    pub verdict: Option<Verdict>,
}

pub struct SystemEntry {
    pub path: String,
    pub name: String,
    pub party: Party,
    pub schedule: ScheduleIndex,
    pub key: SystemKey,
    pub tap: Result<Arc<Tap>, Untimed>,
    /// The rest is known once its schedule has run.
    pub reach: Option<Arc<Reach>>,
    pub conditions: Vec<Condition>,
    /// All that it is in, the outermost first.
    pub sets: Vec<SystemSetKey>,
    /// The entry stays, for the frames that were timed with it.
    pub(super) is_removed: bool,
}

impl SystemEntry {
    pub fn is_off(&self) -> bool {
        self.tap.as_ref().is_ok_and(|tap| tap.is_off())
    }
}

pub struct SetEntry {
    /// `None` for that of a tuple with a condition, or of a system's type.
    pub name: Option<String>,
    pub conditions: Vec<Condition>,
}

/// When a schedule runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Its position among those of its kind.
    Startup(usize),
    Frame(usize),
    Within {
        parent: ScheduleIndex,
        position: usize,
    },
    /// Some system runs it, and has not been seen to.
    Unknown,
}

pub struct ScheduleEntry {
    pub label: InternedScheduleLabel,
    pub name: String,
    pub place: Place,
    pub by_key: HashMap<SystemKey, SystemIndex>,
    pub sets: HashMap<SystemSetKey, SetEntry>,
    pub has_untimed: bool,
    /// Dies with the schedule, which a game can replace with another of the same label.
    pub(super) life: Weak<()>,
}

/// A condition that a system waits for.
pub struct Guard<'c> {
    pub condition: &'c Condition,
    /// The name of the set that has it for all its members.
    pub set: Option<&'c str>,
}

#[derive(Resource, Default)]
pub struct Catalog {
    pub(super) systems: Vec<SystemEntry>,
    pub(super) schedules: Vec<ScheduleEntry>,
    pub(super) by_label: HashMap<InternedScheduleLabel, ScheduleIndex>,
    /// Those that are switched off.
    pub(super) off: Vec<SystemIndex>,
    /// Changes when something is added, placed or switched.
    pub revision: usize,
}

impl Catalog {
    pub fn system(&self, index: SystemIndex) -> Option<&SystemEntry> {
        self.systems.get(index.0 as usize)
    }

    pub fn systems(&self) -> impl Iterator<Item = (SystemIndex, &SystemEntry)> {
        let all = (0..).map(SystemIndex).zip(&self.systems);
        all.filter(|(_, it)| !it.is_removed)
    }

    pub fn schedule(&self, index: ScheduleIndex) -> Option<&ScheduleEntry> {
        self.schedules.get(index.0)
    }

    pub fn schedules(&self) -> impl Iterator<Item = (ScheduleIndex, &ScheduleEntry)> {
        (0..).map(ScheduleIndex).zip(&self.schedules)
    }

    pub fn name(&self, index: SystemIndex) -> &str {
        self.system(index).map_or("", |system| &system.name)
    }

    pub fn schedule_name(&self, system: &SystemEntry) -> &str {
        self.schedule(system.schedule).map_or("", |it| &it.name)
    }

    pub fn reach(&self, index: SystemIndex) -> Option<&Reach> {
        self.system(index)?.reach.as_deref()
    }

    pub fn is_editors(&self, index: SystemIndex) -> bool {
        self.system(index)
            .is_some_and(|it| engine::is_editor(&it.path))
    }

    /// Whether its schedule has a system whose work could pass for this one's.
    pub(super) fn is_beside_untimed(&self, index: SystemIndex) -> bool {
        let schedule = self.system(index).and_then(|it| self.schedule(it.schedule));
        schedule.is_some_and(|it| it.has_untimed)
    }

    pub fn switched_off(&self) -> &[SystemIndex] {
        &self.off
    }

    fn sets_of<'c>(&'c self, system: &'c SystemEntry) -> impl Iterator<Item = &'c SetEntry> {
        let schedule = self.schedule(system.schedule);
        (system.sets.iter()).filter_map(move |key| schedule?.sets.get(key))
    }

    /// The outermost first.
    pub fn set_names<'c>(&'c self, system: &'c SystemEntry) -> impl Iterator<Item = &'c str> {
        self.sets_of(system).filter_map(|set| set.name.as_deref())
    }

    /// Those of its sets, and then its own.
    pub fn guards<'c>(&'c self, system: &'c SystemEntry) -> impl Iterator<Item = Guard<'c>> {
        let of_sets = self
            .sets_of(system)
            .map(|set| (set.name.as_deref(), &set.conditions));
        (of_sets.chain([(None, &system.conditions)]))
            .flat_map(|(set, all)| all.iter().map(move |condition| Guard { condition, set }))
    }
}
