//! Choosing what an entity is called: its name, else the most telling of the game's components,
//! else its text or file, else its kind.
//!
//! Two things keep a label still as components come and go. Those that the entity was spawned with
//! count before later ones, and a label that has been shown is remembered.

use super::{
    kind::Kind,
    name_of, one_line,
    telling::{self, Telling},
};
use crate::engine::{
    bare_name, libraries,
    ownership::{Party, party_of},
};
use bevy::{
    asset::AssetPath,
    ecs::{
        change_detection::Tick,
        component::{ComponentId, ComponentInfo},
        entity::EntityHashMap,
        resource::IsResource,
    },
    prelude::*,
    world_serialization::{DynamicWorldRoot, WorldAssetRoot},
};
use std::{
    any::TypeId,
    borrow::Cow,
    cmp::Reverse,
    mem,
    sync::{Mutex, MutexGuard, PoisonError},
};

/// Each system and observer that runs takes a tick, so a frame takes some hundreds.
const TICKS_OF_ONE_SPAWN: u32 = 64;
const TICKS_OF_A_FEW_FRAMES: u32 = 4096;

/// What an entity is called, in a form that is cheap to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label<'w> {
    Plain(&'w str),
    Quoted(&'w str),
    Component(ComponentId),
}

impl<'w> Label<'w> {
    pub fn text(self, world: &World) -> Cow<'w, str> {
        match self {
            Self::Plain(text) => text.into(),
            Self::Quoted(text) => format!("“{text}”").into(),
            Self::Component(id) => {
                let name = world.components().get_name(id);
                name.map(|name| name.shortname().to_string())
                    .unwrap_or_default()
                    .into()
            }
        }
    }
}

/// What an unnamed entity is called after.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    Component(ComponentId),
    Kind(Kind),
    Noun(&'static str),
}

impl Basis {
    /// Such a label gives way to any that says something.
    fn says_nothing(self) -> bool {
        matches!(self, Self::Kind(Kind::Entity | Kind::Group))
    }
}

/// What the entities of one archetype can be called after.
struct Choices {
    /// The best first.
    components: Vec<(ComponentId, Telling)>,
    otherwise: Basis,
}

impl Choices {
    fn of(world: &World, entity: EntityRef) -> Self {
        let kind = Kind::of(entity);
        let ids = entity.archetype().components().iter();
        let mut all: Vec<_> = ids
            .filter_map(|id| world.components().get_info(*id))
            .collect();
        if kind == Kind::Bookkeeping {
            let own = all
                .iter()
                .find(|info| info.type_id() != Some(TypeId::of::<IsResource>()));
            return Self {
                components: Vec::new(),
                otherwise: own.map_or(Basis::Kind(kind), |info| Basis::Component(info.id())),
            };
        }
        all.sort_by_cached_key(|info| info.name().to_string());
        let body = libraries::noun_for(all.iter().map(|info| info.name().to_string()));
        all.retain(|info| party_of(world, &info.name()) == Party::Game);
        let is_required = |id| {
            all.iter().any(|other| {
                other
                    .required_components()
                    .iter_ids()
                    .any(|each| each == id)
            })
        };
        let may_name = |info: &&&ComponentInfo| match kind {
            Kind::Camera => telling::names_a_camera(&info.name()),
            _ => kind != Kind::Window,
        };
        let mut components: Vec<_> = (all.iter().filter(may_name))
            .map(|info| {
                (
                    info.id(),
                    Telling::of(
                        &info.name(),
                        info.layout().size() == 0,
                        is_required(info.id()),
                    ),
                )
            })
            .collect();
        components.sort_by_key(|(_, telling)| Reverse(*telling));
        let body = body.filter(|_| Basis::Kind(kind).says_nothing());
        let otherwise = body.map_or(Basis::Kind(kind), Basis::Noun);
        let has_better =
            !otherwise.says_nothing() || components.iter().any(|(_, telling)| !telling.is_grouping);
        components.retain(|(_, telling)| !(telling.is_grouping && has_better));
        Self {
            components,
            otherwise,
        }
    }

    fn choose(&self, world: &World, entity: EntityRef) -> Basis {
        if self.components.is_empty() {
            return self.otherwise;
        }
        let early = self.components.iter().filter_map(|(id, telling)| {
            let lateness = lateness(world, entity, *id)?;
            let is_better_than_none = telling.names_a_thing && self.otherwise.says_nothing();
            let counts = lateness <= TICKS_OF_A_FEW_FRAMES || is_better_than_none;
            counts.then_some((*id, telling.names_a_thing, lateness))
        });
        let first = early
            .clone()
            .map(|(.., lateness)| lateness)
            .min()
            .unwrap_or_default();
        let best = early.min_by_key(|(_, names_a_thing, lateness)| {
            (!names_a_thing, lateness - first > TICKS_OF_ONE_SPAWN)
        });
        best.map_or(self.actor().unwrap_or(self.otherwise), |(id, ..)| {
            Basis::Component(id)
        })
    }

    /// A model is often made the player only once it has loaded. That much may come late.
    fn actor(&self) -> Option<Basis> {
        let actor = self
            .components
            .iter()
            .find(|(_, telling)| telling.names_a_thing && telling.names_an_actor);
        actor.map(|(id, _)| Basis::Component(*id))
    }
}

/// Behind a lock, since labels are asked for by code that only reads the world.
#[derive(Resource, Default)]
pub struct LabelMemory(Mutex<Memory>);

#[derive(Default)]
struct Memory {
    by_archetype: Vec<Option<Choices>>,
    shown: EntityHashMap<Basis>,
    /// How many of those the last pruning left.
    kept: usize,
}

fn lock(world: &World) -> Option<MutexGuard<'_, Memory>> {
    let memory = world.get_resource::<LabelMemory>()?;
    Some(memory.0.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Labels entities. It has the memory to itself while it lives, so use one at a time.
pub struct Labeller<'w> {
    world: &'w World,
    memory: Memory,
}

impl Drop for Labeller<'_> {
    fn drop(&mut self) {
        if let Some(mut home) = lock(self.world) {
            *home = mem::take(&mut self.memory);
        }
    }
}

impl<'w> Labeller<'w> {
    pub fn new(world: &'w World) -> Self {
        let memory = lock(world).map(|mut home| mem::take(&mut *home));
        Self {
            world,
            memory: memory.unwrap_or_default(),
        }
    }

    /// The label, for an entity that is only being searched or counted.
    pub fn peek(&mut self, entity: EntityRef<'w>) -> Label<'w> {
        name_of(entity)
            .map(Label::Plain)
            .unwrap_or_else(|| spell(self.world, entity, self.basis(entity)))
    }

    /// The label, but not from a button's text, which is another entity's and is often changed.
    pub(super) fn for_file(&mut self, entity: EntityRef<'w>) -> Label<'w> {
        name_of(entity)
            .map(Label::Plain)
            .unwrap_or_else(|| match self.basis(entity) {
                Basis::Kind(Kind::Button) => Label::Plain(Kind::Button.noun()),
                basis => spell(self.world, entity, basis),
            })
    }

    /// The label, which from now on stays.
    pub fn show(&mut self, entity: EntityRef<'w>) -> Label<'w> {
        name_of(entity).map(Label::Plain).unwrap_or_else(|| {
            let basis = self.basis(entity);
            let Memory { shown, kept, .. } = &mut self.memory;
            if shown.len() > 2 * *kept {
                shown.retain(|each, _| self.world.entities().contains_spawned(*each));
                *kept = shown.len();
            }
            shown.insert(entity.id(), basis);
            spell(self.world, entity, basis)
        })
    }

    fn basis(&mut self, entity: EntityRef) -> Basis {
        let shown = self.memory.shown.get(&entity.id()).copied();
        if let Some(shown @ Basis::Component(_)) = shown {
            return shown;
        }
        let (all, index) = (
            &mut self.memory.by_archetype,
            entity.archetype().id().index(),
        );
        if all.len() <= index {
            all.resize_with(index + 1, || None);
        }
        let choices = all[index].get_or_insert_with(|| Choices::of(self.world, entity));
        if let Some(shown) = shown.filter(|shown| !shown.says_nothing()) {
            return choices.actor().unwrap_or(shown);
        }
        match choices.choose(self.world, entity) {
            Basis::Kind(Kind::Entity) => shown.unwrap_or(Basis::Kind(Kind::Entity)),
            chosen => chosen,
        }
    }
}

/// Whether the entity has had a component of the game's by this name from the start.
pub fn is_spawned_with(world: &World, entity: Entity, name: &str) -> bool {
    let all = world.inspect_entity(entity).into_iter().flatten();
    all.filter(|info| {
        bare_name(&info.name()) == name && party_of(world, &info.name()) == Party::Game
    })
    .filter_map(|info| lateness(world, world.get_entity(entity).ok()?, info.id()))
    .any(|ticks| ticks <= TICKS_OF_A_FEW_FRAMES)
}

/// How many ticks after its entity a component came.
fn lateness(world: &World, entity: EntityRef, component: ComponentId) -> Option<u32> {
    let age = |tick: Tick| world.read_change_tick().get().wrapping_sub(tick.get());
    // A scene's entities are spawned empty, and filled some frames later.
    let shown_since = entity.get_change_ticks::<InheritedVisibility>();
    let born = shown_since.map_or(entity.spawn_tick(), |ticks| ticks.added);
    Some(age(born).saturating_sub(age(entity.get_change_ticks_by_id(component)?.added)))
}

fn spell<'w>(world: &'w World, entity: EntityRef<'w>, basis: Basis) -> Label<'w> {
    match basis {
        Basis::Component(id) => Label::Component(id),
        Basis::Noun(noun) => Label::Plain(noun),
        Basis::Kind(kind) => content(world, entity, kind).unwrap_or(Label::Plain(kind.noun())),
    }
}

/// The text or the file that an entity of this kind shows.
fn content<'w>(world: &'w World, entity: EntityRef<'w>, kind: Kind) -> Option<Label<'w>> {
    let file =
        |path: Option<&'w AssetPath>| Some(Label::Plain(path?.path().file_name()?.to_str()?));
    match kind {
        Kind::Text => text_of(entity),
        Kind::Button => {
            let first = entity
                .get::<Children>()
                .and_then(|children| children.first());
            text_of(entity).or_else(|| text_of(world.get_entity(*first?).ok()?))
        }
        Kind::Model => match entity.get::<WorldAssetRoot>() {
            Some(model) => file(model.0.path()),
            None => file(entity.get::<DynamicWorldRoot>()?.0.path()),
        },
        Kind::Mesh => file(entity.get::<Mesh3d>()?.0.path()),
        Kind::Sprite => file(entity.get::<Sprite>()?.image.path()),
        Kind::Node => file(entity.get::<ImageNode>()?.image.path()),
        Kind::Sound => file(entity.get::<AudioPlayer>()?.0.path()),
        _ => None,
    }
}

fn text_of(entity: EntityRef<'_>) -> Option<Label<'_>> {
    let text = (entity.get::<Text>().map(|text| &text.0))
        .or_else(|| entity.get::<Text2d>().map(|text| &text.0))
        .or_else(|| entity.get::<TextSpan>().map(|text| &text.0))?;
    Some(one_line(text))
        .filter(|line| !line.is_empty())
        .map(Label::Quoted)
}
