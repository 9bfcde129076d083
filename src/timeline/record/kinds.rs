//! Which components are recorded, and how.

use super::weighing;
use crate::{
    engine::{
        self,
        ownership::{Party, party_of},
        rewinding, showing,
    },
    host::network::NeverPaused,
    timeline::raw::Shape,
    value::End,
};
use bevy::{
    asset::StrongHandle,
    ecs::{
        component::{ComponentCloneBehavior, ComponentId, ComponentInfo},
        resource::IS_RESOURCE,
    },
    prelude::*,
    reflect::{TypeInfo, TypeRegistry},
};
use std::{any::TypeId, sync::Arc};

/// The starts of the paths that the game has opted in to rewinding, and out of it.
#[derive(Resource, Clone, Debug, Default)]
pub struct RewindChoices {
    pub included: Vec<String>,
    pub excluded: Vec<String>,
}

/// How a component's values are copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Bytes,
    Reflection,
    Cloning,
    /// A relationship's target, of which only the order is kept. Its sources say the rest.
    Members {
        source: ComponentId,
    },
}

/// Why a component that belongs to the game's state is not recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Omission {
    /// It owns memory, and has no reflection.
    Unreflected,
    Library,
    OptedOut,
    Messages,
}

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub id: ComponentId,
    pub type_id: TypeId,
    pub way: Result<Way, Omission>,
    /// For one that is copied as bytes.
    pub shape: Option<Shape>,
    /// A holder of the game's state counts as the game's.
    pub party: Party,
    pub is_resource: bool,
    pub is_mutable: bool,
    /// A relationship's source, such as `ChildOf`.
    pub is_link: bool,
    /// While we only look, it is neither added nor removed, since that would change a simulation.
    pub waits_for_resume: bool,
    /// It is the game's, and has a hook other than those of a relationship.
    pub has_hooks: bool,
    pub may_hold_entities: bool,
    /// Reflection does not show all of it, so its bytes are searched for entities.
    pub is_searched: bool,
    /// A `State<S>`.
    pub is_state: bool,
    pub may_hold_assets: bool,
    /// Whether its values own more memory than their own size.
    pub grows: bool,
}

impl Kind {
    /// `None` for what is none of the game's state: computed, the editor's, or the outside world's.
    pub fn of(
        world: &World,
        registry: &TypeRegistry,
        info: &ComponentInfo,
        sample: Option<Entity>,
    ) -> Option<Self> {
        let (id, type_id, name) = (info.id(), info.type_id()?, info.name());
        let is_resource = (info.required_components().iter_ids()).any(|it| it == IS_RESOURCE);
        let is_engine = engine::is_engine(&name);
        let message = rewinding::message_in(&name);
        let is_state = match message {
            Some(message) => is_games(world, message),
            None if is_engine => rewinding::is_rewound(&name, is_resource),
            None => engine::is_game_or_library(&name) && !rewinding::is_bookkeeping(&name),
        };
        let held = name.split_once('<').map(|(_, held)| held);
        let held = held.filter(|_| is_engine && rewinding::holds_state(&name));
        let owner = held.or(message).unwrap_or(&name);
        if !is_state || world.resource::<NeverPaused>().is_outside(owner) {
            return None;
        }
        let party = party_of(world, owner);
        let is_reflected = registry
            .get_type_data::<ReflectComponent>(type_id)
            .is_some();
        let choices = world.resource::<RewindChoices>();
        let is_among = |starts: &[String]| starts.iter().any(|start| owner.starts_with(start));
        let is_clone = matches!(info.clone_behavior(), ComponentCloneBehavior::Custom(_));
        let is_included = is_among(&choices.included) || rewinding::is_included(&name);
        let end = End::of(world, id);
        let shape = Shape::of(info).or_else(|| Shape::of_generator(world, sample?, id));
        let way = match end {
            _ if message.is_some() => Err(Omission::Messages),
            _ if is_among(&choices.excluded) => Err(Omission::OptedOut),
            _ if party == Party::Library && !is_reflected && !is_included => Err(Omission::Library),
            Some(End::Target { source, .. }) => Ok(Way::Members { source }),
            _ if shape.is_some() => Ok(Way::Bytes),
            _ if is_reflected => Ok(Way::Reflection),
            _ if is_clone && is_included => Ok(Way::Cloning),
            _ if party == Party::Engine && is_included => Err(Omission::Library),
            _ if party == Party::Engine => return None,
            _ => Err(Omission::Unreflected),
        };
        let has_part = |test: fn(TypeId, Option<&TypeInfo>) -> bool| {
            is_reflected && weighing::has_part(type_id, registry, test)
        };
        let is_link = matches!(end, Some(End::Source { .. }));
        let is_searched = way == Ok(Way::Bytes)
            && info.layout().align() >= align_of::<Entity>()
            && (!is_reflected || crate::value::marked_type(type_id, registry).is_some());
        Some(Self {
            id,
            type_id,
            way,
            shape: shape.filter(|_| way == Ok(Way::Bytes)),
            party,
            is_resource,
            is_mutable: info.mutable(),
            is_link,
            waits_for_resume: !is_resource && rewinding::takes_effect_at_once(&name),
            has_hooks: party == Party::Game && end.is_none() && !is_resource && has_hooks(info),
            may_hold_entities: is_link
                || is_searched
                || has_part(|part, _| part == TypeId::of::<Entity>()),
            is_searched,
            is_state: showing::state_in(&name).is_some(),
            may_hold_assets: has_part(|part, _| part == TypeId::of::<Arc<StrongHandle>>()),
            grows: has_part(weighing::grows),
        })
    }

    pub fn is_model(self) -> bool {
        [
            TypeId::of::<WorldAssetRoot>(),
            TypeId::of::<DynamicWorldRoot>(),
        ]
        .contains(&self.type_id)
    }

    /// Whether it holds a value of its own, which a rewind writes.
    pub fn has_values(self) -> bool {
        matches!(self.way, Ok(Way::Bytes | Way::Reflection | Way::Cloning))
    }
}

fn is_games(world: &World, path: &str) -> bool {
    engine::is_game_or_library(path) && party_of(world, path) == Party::Game
}

/// The engine tells only by refusing a second hook.
fn has_hooks(info: &ComponentInfo) -> bool {
    let mut hooks = info.hooks().clone();
    let taken = (hooks.try_on_add(|_, _| {}))
        .and_then(|it| it.try_on_insert(|_, _| {}))
        .and_then(|it| it.try_on_discard(|_, _| {}))
        .and_then(|it| it.try_on_remove(|_, _| {}))
        .and_then(|it| it.try_on_despawn(|_, _| {}));
    taken.is_none()
}

pub fn short_name(world: &World, id: ComponentId) -> String {
    let name = world.components().get_name(id);
    name.map(|it| it.shortname().to_string())
        .unwrap_or_default()
}
