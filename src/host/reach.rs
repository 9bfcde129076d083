//! What a system may read and write.

use bevy::{
    ecs::{
        archetype::Archetype,
        component::ComponentId,
        query::{Access, FilteredAccessSet},
        schedule::SystemWithAccess,
    },
    prelude::*,
};

pub struct Reach {
    /// It takes the whole world, and declares nothing.
    pub is_exclusive: bool,
    pub has_commands: bool,
    access: FilteredAccessSet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// With or without writing.
    Read,
    Write,
}

impl Use {
    fn is_in(self, access: &Access, component: ComponentId) -> bool {
        match self {
            Self::Read => access.has_read(component),
            Self::Write => access.has_write(component),
        }
    }
}

impl Reach {
    /// For a system that its schedule has initialised.
    pub fn of(system: &mut SystemWithAccess, world: &mut World) -> Self {
        let (is_exclusive, last_run) = (system.is_exclusive(), system.get_last_run());
        // Only initialising tells a system's access. A second time it resets nothing but this tick,
        // except that an exclusive system would lose its `Local`s.
        let mut access = FilteredAccessSet::new();
        if !is_exclusive {
            access = system.initialize(world);
            system.set_last_run(last_run);
        }
        Self {
            is_exclusive,
            has_commands: system.has_deferred(),
            access,
        }
    }

    /// That of all its parameters together, whatever their filters.
    pub fn combined(&self) -> &Access {
        self.access.combined_access()
    }

    /// Whether it can change nothing in the world, not even by commands.
    pub fn only_reads(&self) -> bool {
        !self.is_exclusive && !self.has_commands && !self.combined().has_any_write()
    }

    /// Whether it asks for the component, of any entity.
    pub fn declares(&self, usage: Use, component: ComponentId) -> bool {
        usage.is_in(self.combined(), component)
    }

    /// Whether it asks for the component of the entities in this archetype.
    pub fn declares_within(
        &self,
        usage: Use,
        component: ComponentId,
        archetype: &Archetype,
    ) -> bool {
        let has = |id| archetype.contains(id);
        self.declares(usage, component)
            && self.access.filtered_accesses().iter().any(|query| {
                usage.is_in(query.access(), component)
                    && (query.filter_sets().iter())
                        .any(|it| it.with().iter().all(has) && !it.without().iter().any(has))
            })
    }

    /// If so, nothing else can touch that component while this system runs.
    pub fn can_write(&self, component: ComponentId, archetype: &Archetype) -> bool {
        self.is_exclusive || self.declares_within(Use::Write, component, archetype)
    }
}
