//! Listing what has been done to the game's own world and is in no file.

use super::{
    added::{self, AddedEntities},
    census::Census,
    record::{Change, Entry, Seat, Sighting, Subject},
};
use crate::{
    edit::{
        changes::{ChangedField, Changes},
        components,
        field::{Field, Owner},
        origins,
        reshaping::{Exchange, Reshaped},
        slot::Slot,
    },
    engine,
    index::{
        describe::{self, Listing},
        presence, tree,
    },
    tweaks::{
        address,
        kept::KeptTweaks,
        stored::{self, Piece},
    },
    value,
};
use bevy::{
    asset::UntypedAssetId,
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        resource::IsResource,
    },
    platform::collections::HashMap,
    prelude::*,
    reflect::TypeRegistry,
};
use std::any::TypeId;

const MOST_LOST: usize = 200;

/// How each edited thing is known, worked out once. So a change outlives what it was made to.
#[derive(Default)]
pub(super) struct Subjects {
    entities: EntityHashMap<Subject>,
    /// `None` if none of the game's entities leads to it.
    assets: HashMap<UntypedAssetId, Option<Holder>>,
    /// The serials of changes that belong to a scene, and still do once that has been closed.
    elsewhere: HashMap<Field, u64>,
}

/// A component, or a resource.
#[derive(Clone, Copy)]
struct Holder {
    entity: Entity,
    type_id: TypeId,
}

#[derive(Default)]
pub(super) struct Gathered {
    pub entries: Vec<Entry>,
    pub lost: Vec<String>,
}

/// A change whose entities are still this run's.
struct Draft {
    entity: Entity,
    change: Change,
    /// For a move.
    slot: Slot,
}

struct Gathering<'g> {
    world: &'g World,
    registry: &'g TypeRegistry,
    reshaped: &'g Reshaped,
    is_in_file: Option<&'g dyn Fn(Entity) -> bool>,
    drafts: Vec<Draft>,
    lost: Vec<String>,
}

/// `is_in_file` tells the entities of the open file, which has a recovery of its own.
pub(super) fn gather(
    world: &World,
    subjects: &mut Subjects,
    added: &AddedEntities,
    is_in_file: Option<&dyn Fn(Entity) -> bool>,
) -> Gathered {
    let registry = world.resource::<AppTypeRegistry>().read();
    let reshaped = world.resource::<Reshaped>();
    let mut gathering = Gathering {
        world,
        registry: &registry,
        reshaped,
        is_in_file,
        drafts: Vec::new(),
        lost: Vec::new(),
    };
    for (owner, exchange) in &reshaped.components {
        gathering.exchange(*owner, exchange);
    }
    gathering.fields(subjects);
    gathering.hierarchy(added);
    gathering.finish(subjects)
}

impl Gathering<'_> {
    fn is_games(&self, entity: Entity) -> bool {
        let is_in_file =
            |test: &dyn Fn(Entity) -> bool| origins::line(self.world, entity).any(test);
        !self.reshaped.is_added(self.world, entity) && !self.is_in_file.is_some_and(is_in_file)
    }

    /// Whether edits of this entity still matter, and are not backed up with a scene.
    fn concerns(&self, entity: Entity) -> bool {
        let is_deleted = |each| self.reshaped.deleted.contains(&each);
        self.is_games(entity)
            && (presence::is_present(self.world, entity)
                || !origins::line(self.world, entity).any(is_deleted))
    }

    fn path_of(&self, type_id: TypeId) -> String {
        self.registry
            .get_type_info(type_id)
            .map(|info| info.type_path().into())
            .unwrap_or_default()
    }

    fn push(&mut self, entity: Entity, change: Change) {
        self.drafts.push(Draft {
            entity,
            change,
            slot: Slot::Root,
        });
    }

    fn lose(&mut self, entity: Entity, type_id: TypeId, field: &str) {
        let (owner, name) = (
            describe::label(self.world, entity),
            describe::type_name(type_id, self.registry),
        );
        self.lost.push(format!("{owner} {name}{field}: its value holds an entity, an asset or something else of that run only."));
    }

    fn exchange(&mut self, owner: Owner, exchange: &Exchange) {
        let Owner::Component { entity, type_id } = owner else {
            return;
        };
        if !self.concerns(entity) {
            return;
        }
        let component = self.path_of(type_id);
        let Some(inserted) = exchange.inserted.as_deref() else {
            return self.push(entity, Change::Remove { component });
        };
        let is_default = value::default_of(type_id, self.registry).is_some_and(|default| {
            inserted.reflect_partial_eq(default.as_partial_reflect()) != Some(false)
        });
        let id = self.world.components().get_id(type_id);
        let is_required =
            || id.is_some_and(|id| components::required_by(self.world, entity, id).is_some());
        if !engine::is_storable(&component) || is_default && is_required() {
            return;
        }
        match stored::encode(inserted, self.registry) {
            None if !is_default => self.lose(entity, type_id, ""),
            value => self.push(entity, Change::Insert { component, value }),
        }
    }

    fn fields(&mut self, subjects: &mut Subjects) {
        let (changes, registry) = (self.world.resource::<Changes>(), self.registry);
        let in_force = self.world.resource::<KeptTweaks>().in_force();
        let mut unkept: Vec<_> = changes.fields.iter().collect();
        unkept
            .retain(|(field, change)| change.is_fresh && !in_force.holds(field, change, registry));
        unkept.sort_by_key(|(field, change)| (change.serial, field.path.0.len()));
        for (field, change) in unkept {
            if subjects.elsewhere.get(field) != Some(&change.serial) {
                self.field(subjects, field, change);
            }
        }
    }

    fn field(&mut self, subjects: &mut Subjects, field: &Field, change: &ChangedField) {
        let (holder, asset) = match field.owner {
            Owner::Component { entity, type_id } => (Holder { entity, type_id }, None),
            Owner::Asset(id) => {
                let holder = subjects
                    .assets
                    .entry(id)
                    .or_insert_with(|| self.holder_of(id, change.through));
                let Some(holder) = *holder else {
                    // The scene that has its user has the asset too.
                    if change.through.is_none_or(|user| self.is_games(user)) {
                        let name = describe::type_name(id.type_id(), self.registry);
                        self.lost.push(format!(
                            "{name}{}: no component leads straight to that asset.",
                            field.path
                        ));
                    } else {
                        subjects.elsewhere.insert(field.clone(), change.serial);
                    }
                    return;
                };
                (holder, Some(self.path_of(id.type_id())))
            }
        };
        let Holder { entity, type_id } = holder;
        let component = self.path_of(type_id);
        let is_removed = self
            .reshaped
            .components
            .get(&field.owner)
            .is_some_and(|each| each.inserted.is_none());
        let is_files_resource = self.is_in_file.is_some()
            && asset.is_none()
            && self.world.get::<IsResource>(entity).is_some()
            && engine::belongs_in_scene(&component);
        if is_files_resource || !self.is_games(entity) {
            subjects.elsewhere.insert(field.clone(), change.serial);
            return;
        }
        if is_removed || asset.is_none() && !self.concerns(entity) {
            return;
        }
        let changes = self.world.resource::<Changes>();
        for Piece { field, value } in stored::pieces(changes, field, change, self.registry) {
            let (component, asset, path) =
                (component.clone(), asset.clone(), field.path.to_string());
            match value {
                Some(value) => self.push(
                    entity,
                    Change::Set {
                        component,
                        asset,
                        field: path,
                        value,
                    },
                ),
                None => self.lose(entity, field.owner.type_id(), &path),
            }
        }
    }

    /// One of the game's components with a handle to the asset, by choice on the entity that it was edited through.
    fn holder_of(&self, asset: UntypedAssetId, through: Option<Entity>) -> Option<Holder> {
        let world = self.world;
        let handle_in = |Holder { entity, type_id }| {
            address::first_handle(
                world.get_reflect(entity, type_id).ok()?,
                asset.type_id(),
                self.registry,
            )
        };
        let holders_on = |entity| {
            let infos = world.inspect_entity(entity).into_iter().flatten();
            infos.filter_map(move |info| {
                Some(Holder {
                    entity,
                    type_id: info.type_id()?,
                })
            })
        };
        let listed = world
            .archetypes()
            .iter()
            .filter(|each| Listing::of(world, each) != Listing::Never);
        let anywhere = listed.flat_map(|archetype| {
            let members = || archetype.entities().iter().map(|each| each.id());
            let kinds = members()
                .take(1)
                .flat_map(holders_on)
                .filter(|holder| handle_in(*holder).is_some());
            kinds.flat_map(move |kind| members().map(move |entity| Holder { entity, ..kind }))
        });
        let mut all = through.into_iter().flat_map(holders_on).chain(anywhere);
        all.find(|holder| {
            handle_in(*holder) == Some(Owner::Asset(asset)) && self.concerns(holder.entity)
        })
    }

    fn hierarchy(&mut self, added: &AddedEntities) {
        let Self {
            world, reshaped, ..
        } = *self;
        let moved = reshaped
            .moved
            .keys()
            .filter(|each| presence::is_present(world, **each) && self.is_games(**each));
        let moves = moved.map(|entity| (*entity, None));
        let guests = added
            .tops
            .iter()
            .filter(|top| world.get::<ChildOf>(**top).is_some());
        let moves: Vec<_> = moves
            .chain(guests.map(|top| (*top, world.get::<Transform>(*top).copied())))
            .collect();
        // Each family is read once, since thousands of copies may share a parent.
        let parents: EntityHashSet = moves
            .iter()
            .filter_map(|(entity, _)| tree::parent(world, *entity))
            .collect();
        let slots = parents.into_iter().flat_map(|parent| {
            let children = tree::children(world, parent).iter().enumerate();
            children.map(move |(index, child)| (*child, Slot::Child { parent, index }))
        });
        let slots: EntityHashMap<Slot> = slots.collect();
        for (entity, transform) in moves {
            let slot = slots.get(&entity).copied().unwrap_or(Slot::Root);
            self.drafts.push(Draft {
                entity,
                change: Change::Move {
                    to: None,
                    transform,
                },
                slot,
            });
        }
        for (entity, is_disabled) in &reshaped.switched {
            if self.concerns(*entity) {
                self.push(
                    *entity,
                    if *is_disabled {
                        Change::Disable
                    } else {
                        Change::Enable
                    },
                );
            }
        }
        for entity in &reshaped.deleted {
            if self.is_games(*entity) {
                self.push(*entity, Change::Delete);
            }
        }
    }

    fn finish(mut self, subjects: &mut Subjects) -> Gathered {
        let mentioned = self
            .drafts
            .iter()
            .flat_map(|draft| [Some(draft.entity), draft.slot.parent()]);
        subjects.learn(self.world, self.registry, mentioned.flatten());
        let mut entries = Vec::new();
        for Draft {
            entity,
            mut change,
            slot,
        } in self.drafts
        {
            if let (Change::Move { to, .. }, Slot::Child { parent, index }) = (&mut change, slot) {
                *to = subjects
                    .entities
                    .get(&parent)
                    .cloned()
                    .map(|parent| Seat { parent, index });
            }
            match subjects.entities.get(&entity).cloned() {
                Some(of) => entries.push(Entry { of, change }),
                None => {
                    let of = Subject::Entity(Sighting {
                        path: vec!["an entity".into()],
                        naming: describe::Naming::Present,
                        spot: None,
                        turn: None,
                    });
                    self.lost.push(format!(
                        "{}: the game despawned it straight away.",
                        Entry { of, change }.label()
                    ));
                }
            }
        }
        if self.lost.len() > MOST_LOST {
            let more = self.lost.split_off(MOST_LOST).len();
            self.lost.push(format!("…and {more} more."));
        }
        Gathered {
            entries,
            lost: self.lost,
        }
    }
}

impl Subjects {
    fn learn(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        entities: impl Iterator<Item = Entity>,
    ) {
        let mut paths: EntityHashMap<Vec<String>> = EntityHashMap::new();
        for entity in entities {
            if self.entities.contains_key(&entity)
                || paths.contains_key(&entity)
                || world.get_entity(entity).is_err()
            {
                continue;
            }
            if world.get::<IsResource>(entity).is_some() {
                self.entities.insert(entity, Subject::Resource);
            } else if world.resource::<Reshaped>().is_added(world, entity) {
                self.entities
                    .insert(entity, Subject::Added(added::id_of(entity)));
            } else {
                paths.insert(
                    entity,
                    address::path_to(world, entity, describe::Naming::Present),
                );
            }
        }
        let names = paths
            .values()
            .filter_map(|path| path.last())
            .map(String::as_str);
        let census = Census::take(world, registry, names);
        for (entity, path) in &paths {
            self.entities.insert(
                *entity,
                Subject::Entity(census.sight(*entity, path.clone())),
            );
        }
    }
}
