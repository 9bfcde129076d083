//! What to call entities and components, and which of them matter to a person.

mod former;
mod kind;
mod labeller;
mod telling;

pub use kind::Kind;
pub use labeller::{Label, LabelMemory, Labeller, is_spawned_with};

use super::presence::Parked;
use crate::host::{hiding::EditorOnly, placeholders::EnginePlaceholder};
use bevy::{
    ecs::{archetype::Archetype, resource::IsResource, system::SystemIdMarker},
    picking::pointer::PointerId,
    prelude::*,
    reflect::TypeRegistry,
    window::Monitor,
};
use serde::{Deserialize, Serialize};
use std::any::TypeId;

/// Whether entities of an archetype are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Always,
    /// Resources, observers, windows and the like.
    OnRequest,
    Never,
}

impl Listing {
    pub fn of(world: &World, archetype: &Archetype) -> Self {
        fn has<C: Component>(world: &World, archetype: &Archetype) -> bool {
            world
                .component_id::<C>()
                .is_some_and(|id| archetype.contains(id))
        }
        let any = |tests: &[fn(&World, &Archetype) -> bool]| {
            tests.iter().any(|test| test(world, archetype))
        };
        if any(&[has::<EditorOnly>, has::<Parked>]) {
            Self::Never
        } else if any(&[
            has::<IsResource>,
            has::<Observer>,
            has::<SystemIdMarker>,
            has::<Window>,
            has::<Monitor>,
            // A `ViewportNode` is a pointer too.
            |world, it| has::<PointerId>(world, it) && !has::<Node>(world, it),
            has::<EnginePlaceholder>,
        ]) {
            Self::OnRequest
        } else {
            Self::Always
        }
    }

    pub fn is_listed(self, with_bookkeeping: bool) -> bool {
        self == Self::Always || self == Self::OnRequest && with_bookkeeping
    }
}

pub fn is_bookkeeping_entity(world: &World, entity: Entity) -> bool {
    (world.get_entity(entity))
        .is_ok_and(|entity| Listing::of(world, entity.archetype()) == Listing::OnRequest)
}

const DESPAWNED: &str = "Despawned entity";

/// The entity's name, or failing that the most telling thing about it.
pub fn label(world: &World, entity: Entity) -> String {
    let label = world
        .get_entity(entity)
        .map(|entity| Labeller::new(world).show(entity));
    label.map_or(DESPAWNED.into(), |label| label.text(world).into())
}

/// For a sentence that points at one entity. Without a name it gets its id, as in the hierarchy: "Mesh 12v0".
pub fn exact_label(world: &World, entity: Entity) -> String {
    match world.get_entity(entity).map(name_of) {
        Ok(None) => format!("{} {entity}", label(world, entity)),
        _ => label(world, entity),
    }
}

/// The labels that a file can address entities by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Naming {
    /// Those of the first release, which a file means unless it says otherwise.
    #[default]
    Former,
    Present,
}

impl Naming {
    pub fn label(self, world: &World, entity: Entity) -> String {
        match (self, world.get_entity(entity)) {
            (_, Err(_)) => DESPAWNED.into(),
            (Self::Former, _) => former::label(world, entity),
            (Self::Present, Ok(entity)) => Labeller::new(world).for_file(entity).text(world).into(),
        }
    }
}

/// "Core" or "3 entities".
pub fn label_all(world: &World, entities: &[Entity]) -> String {
    match entities {
        [entity] => label(world, *entity),
        _ => format!("{} entities", entities.len()),
    }
}

/// "Hero Health", but just "Ledger" for the `Ledger` of an entity that is called after it.
pub fn with_component(path: &str, component: &str) -> String {
    match path.rsplit('/').next() {
        Some("") | None => component.into(),
        Some(last) if last == component => path.into(),
        Some(_) => format!("{path} {component}"),
    }
}

/// The entity's name as one line, if it has one that is not blank.
pub fn name_of(entity: EntityRef<'_>) -> Option<&str> {
    Some(one_line(entity.get::<Name>()?)).filter(|name| !name.is_empty())
}

fn one_line(text: &str) -> &str {
    const LONGEST: usize = 120;
    // A search comes here for every name, and nearly all are one clean line already.
    if let bytes @ [first, .., last] = text.as_bytes()
        && bytes.len() <= LONGEST
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
        && bytes.iter().all(|byte| *byte != b'\n')
    {
        return text;
    }
    let line = text.trim().lines().next().unwrap_or_default();
    if line.len() <= LONGEST {
        return line;
    }
    let end = line.char_indices().nth(LONGEST);
    end.and_then(|(end, _)| line.get(..end)).unwrap_or(line)
}

pub fn type_name(type_id: TypeId, registry: &TypeRegistry) -> String {
    let path = registry
        .get_type_info(type_id)
        .map(|info| info.type_path_table().short_path());
    path.unwrap_or("such component").into()
}

/// An asset's path, or just its file's name where the editor has made the rest up.
pub fn asset_path(path: &bevy::asset::AssetPath) -> String {
    let text = path.to_string();
    let mounted = text
        .strip_prefix("embedded://vantage/")
        .and_then(|rest| rest.split_once('/'));
    mounted.map_or(&*text, |(_, name)| name).into()
}
