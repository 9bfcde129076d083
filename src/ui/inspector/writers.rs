//! Who wrote each of the components that the inspector shows.

use crate::{
    edit::changes,
    host::{holding, wrapping::sentries::Stamp},
    systems::authors::{self, Author},
};
use bevy::{
    ecs::component::ComponentId,
    platform::collections::HashMap,
    prelude::{Entity, World},
};

/// One entity's component. A resource is one too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot {
    pub entity: Entity,
    pub component: ComponentId,
}

struct Written {
    stamp: Stamp,
    /// Found when it is first shown, and kept, since the ledger forgets.
    author: Option<Author>,
}

#[derive(Default)]
pub struct Writers {
    components: HashMap<Slot, Written>,
    spawn: Option<(Entity, Author)>,
}

impl Writers {
    /// Beforehand, since the engine tells the line only to those who could write.
    pub fn update(&mut self, world: &mut World, entities: &[Entity]) {
        let mut before = std::mem::take(&mut self.components);
        // The engine's ticks and lines are not those of the frame that is shown.
        for entity in entities
            .iter()
            .copied()
            .filter(|_| !holding::is_in_the_past(world))
            .collect::<Vec<_>>()
        {
            let components = world.inspect_entity(entity).into_iter().flatten();
            for component in components.map(|info| info.id()).collect::<Vec<_>>() {
                let location = changes::last_writer(world, entity, component);
                let ticks = world
                    .get_entity(entity)
                    .ok()
                    .and_then(|it| it.get_change_ticks_by_id(component));
                let (slot, stamp) = (
                    Slot { entity, component },
                    ticks.map(|it| Stamp {
                        tick: it.changed,
                        location,
                    }),
                );
                let known = before.remove(&slot).filter(|it| Some(it.stamp) == stamp);
                let written = known.or(stamp.map(|stamp| Written {
                    stamp,
                    author: None,
                }));
                self.components.extend(written.map(|it| (slot, it)));
            }
        }
    }

    pub fn of(&mut self, world: &World, slot: Slot) -> Option<Author> {
        let Written { stamp, author } = self.components.get_mut(&slot)?;
        let find = || Author::of_write(world, slot.entity, slot.component, *stamp);
        Some(author.get_or_insert_with(find).clone())
    }

    pub fn of_spawn(&mut self, world: &World, entity: Entity) -> Option<Author> {
        if self
            .spawn
            .as_ref()
            .is_none_or(|(known, _)| *known != entity)
        {
            self.spawn = authors::passage_of(world, entity)
                .map(|it| (entity, Author::of_passage(world, it)));
        }
        self.spawn.as_ref().map(|(_, author)| author.clone())
    }
}
