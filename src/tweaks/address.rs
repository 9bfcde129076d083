//! Naming a field in a way that still means it in the next run.

use crate::{
    edit::{
        field::{Field, Owner},
        origins::{self, Origins},
    },
    engine,
    index::{
        describe::{self, Listing, Naming},
        presence,
    },
    value,
};
use bevy::{ecs::resource::IsResource, prelude::*, reflect::TypeRegistry};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address {
    /// Names from a root down to the entity. Empty for a resource.
    pub entity: Vec<String>,
    /// The labels that stand in there for missing names.
    pub naming: Naming,
    /// The type path of the component or resource.
    pub component: String,
    /// The type path of an asset that the component has a handle to, if the field is that asset's.
    pub asset: Option<String>,
    pub field: String,
}

/// From a root down to the entity, as the game spawned them. Empty for a resource.
pub(super) fn path_to(world: &World, entity: Entity, naming: Naming) -> Vec<String> {
    let mut path: Vec<_> = line_of(world, entity)
        .map(|each| origins::label(world, each, naming))
        .collect();
    path.reverse();
    path
}

/// The entity and then its ancestors. Empty for a resource.
fn line_of(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    let is_resource = world.get::<IsResource>(entity).is_some();
    origins::line(world, entity).filter(move |_| !is_resource)
}

/// The names of the game's components on an entity that has no name of its own.
pub(super) fn aliases(world: &World, entity: Entity) -> impl Iterator<Item = String> {
    let components = world
        .inspect_entity(entity)
        .ok()
        .filter(|_| world.get::<Name>(entity).is_none());
    let names = components.into_iter().flatten().map(|info| info.name());
    names
        .filter(|name| engine::is_game_or_library(name))
        .map(|name| engine::bare_name(&name).to_owned())
}

/// Ordered from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    No,
    /// Which of its components an unnamed entity was formerly called after differs from run to run.
    ByComponent,
    ByLabel,
}

fn fit(world: &World, entity: Entity, names: &[String], naming: Naming) -> Fit {
    if line_of(world, entity).count() != names.len() {
        return Fit::No;
    }
    let mut worst = Fit::ByLabel;
    for (step, name) in line_of(world, entity).zip(names.iter().rev()) {
        if origins::label(world, step, naming) == *name {
            continue;
        }
        if naming == Naming::Present || !aliases(world, step).any(|alias| alias == *name) {
            return Fit::No;
        }
        worst = Fit::ByComponent;
    }
    worst
}

/// Whether each former label that differs is a component that the next run will have too.
fn is_lasting(world: &World, entity: Entity, former: &[String], present: &[String]) -> bool {
    let mut steps = line_of(world, entity).zip(former.iter().rev().zip(present.iter().rev()));
    steps.all(|(step, (former, present))| {
        former == present || describe::is_spawned_with(world, step, former)
    })
}

/// The component's first handle to an asset of this type.
pub(super) fn first_handle(
    component: &dyn Reflect,
    asset_type: std::any::TypeId,
    registry: &TypeRegistry,
) -> Option<Owner> {
    let mut found = None;
    value::any_part(component.as_partial_reflect(), &mut |part| {
        found = value::as_handle(part, registry).filter(|handle| handle.type_id() == asset_type);
        found.is_some()
    });
    found.map(|handle| Owner::Asset(handle.id()))
}

impl Address {
    /// An asset is addressed through an entity that uses it.
    pub fn of(
        world: &World,
        registry: &TypeRegistry,
        field: &Field,
        through: Option<Entity>,
    ) -> Option<Self> {
        Self::by(world, registry, field, through, Naming::Present)
    }

    /// As [`Self::of`], with how many fields it fits. It has the former labels where they are the
    /// same, which keeps a file in the first format, and where only they tell the entity from others.
    pub(super) fn for_file(
        world: &World,
        registry: &TypeRegistry,
        field: &Field,
        through: Option<Entity>,
    ) -> Option<(Self, usize)> {
        let counted = |address: Self| {
            let fits = address.find(world, registry).len();
            (address, fits)
        };
        let present = Self::of(world, registry, field, through)?;
        let former = Self::by(world, registry, field, through, Naming::Former)?;
        let entity = match field.owner {
            Owner::Component { entity, .. } => entity,
            Owner::Asset(_) => through?,
        };
        let is_named = line_of(world, entity).all(|step| world.get::<Name>(step).is_some());
        let [first, second] = match (former.entity == present.entity, is_named) {
            (true, true) => return Some(counted(former)),
            (true, false) => [former, present],
            _ if is_lasting(world, entity, &former.entity, &present.entity) => [present, former],
            _ => return Some(counted(present)),
        };
        let first = counted(first);
        let second = (first.1 > 1).then(|| counted(second));
        Some(second.filter(|(_, fits)| *fits == 1).unwrap_or(first))
    }

    fn by(
        world: &World,
        registry: &TypeRegistry,
        field: &Field,
        through: Option<Entity>,
        naming: Naming,
    ) -> Option<Self> {
        let path_of = |type_id| {
            registry
                .get_type_info(type_id)
                .map(|info| info.type_path().to_owned())
        };
        let (entity, component, asset) = match field.owner {
            Owner::Component { entity, type_id } => (entity, type_id, None),
            Owner::Asset(id) => {
                let entity = through?;
                let leads_there = |type_id: &_| {
                    world.get_reflect(entity, *type_id).is_ok_and(|each| {
                        first_handle(each, id.type_id(), registry) == Some(field.owner)
                    })
                };
                let component = world
                    .inspect_entity(entity)
                    .ok()?
                    .filter_map(|info| info.type_id())
                    .find(leads_there)?;
                (entity, component, Some(path_of(id.type_id())?))
            }
        };
        presence::is_present(world, entity).then_some(())?;
        Some(Self {
            entity: path_to(world, entity, naming),
            naming,
            component: path_of(component)?,
            asset,
            field: field.path.to_string(),
        })
    }

    /// Every field that the address fits.
    pub fn find(&self, world: &World, registry: &TypeRegistry) -> Vec<(Entity, Field)> {
        let Some(type_id) = registry
            .get_with_type_path(&self.component)
            .map(|each| each.type_id())
        else {
            return Vec::new();
        };
        let id = world.components().get_id(type_id);
        let archetypes = world.archetypes().iter().filter(|each| {
            id.is_some_and(|id| each.contains(id)) && Listing::of(world, each) != Listing::Never
        });
        let candidates = archetypes
            .flat_map(|each| each.entities())
            .map(|each| each.id());
        // Comparing the name alone rules out nearly all, and allocates nothing.
        let origins = world.resource::<Origins>();
        let may_fit = |entity: &Entity| {
            origins.has(*entity)
                || world
                    .get::<Name>(*entity)
                    .zip(self.entity.last())
                    .is_none_or(|(name, last)| name.trim().starts_with(last.as_str()))
        };
        let fitting: Vec<_> = candidates
            .filter(may_fit)
            .map(|entity| (entity, fit(world, entity, &self.entity, self.naming)))
            .filter(|(_, fit)| *fit != Fit::No)
            .collect();
        let best = fitting.iter().map(|(_, fit)| *fit).max();
        let mut fields: Vec<(Entity, Field)> = Vec::new();
        for (entity, _) in fitting.into_iter().filter(|(_, fit)| Some(*fit) == best) {
            let field = self.field_on(world, registry, entity);
            // Entities that share an asset all mean the one field.
            fields.extend(
                field
                    .filter(|field| fields.first().is_none_or(|(_, first)| first != field))
                    .map(|field| (entity, field)),
            );
        }
        fields
    }

    /// The field that the address means on this entity, whatever that is called.
    pub(super) fn field_on(
        &self,
        world: &World,
        registry: &TypeRegistry,
        entity: Entity,
    ) -> Option<Field> {
        let type_of = |path| registry.get_with_type_path(path).map(|each| each.type_id());
        let type_id = type_of(&self.component)?;
        let owner = match &self.asset {
            None => Owner::Component { entity, type_id },
            Some(asset) => first_handle(
                world.get_reflect(entity, type_id).ok()?,
                type_of(asset)?,
                registry,
            )?,
        };
        let field = owner.field(&self.field).ok()?;
        field.read(world, registry).is_ok().then_some(field)
    }

    /// Whether `inner` names this field or a part of it, going by their text.
    pub(super) fn encloses(&self, inner: &Self) -> bool {
        let [outer_path, inner_path] = [self, inner].map(|each| each.field.trim_start_matches('.'));
        (&self.entity, &self.component, &self.asset)
            == (&inner.entity, &inner.component, &inner.asset)
            && inner_path.strip_prefix(outer_path).is_some_and(|rest| {
                outer_path.is_empty() || rest.is_empty() || rest.starts_with(['.', '[', '#'])
            })
    }

    /// Such as "Atom/Electron Orbit.radius".
    pub fn label(&self) -> String {
        let owner = bevy::utils::prelude::ShortName(self.asset.as_ref().unwrap_or(&self.component))
            .to_string();
        describe::with_component(&self.entity.join("/"), &owner) + &self.field
    }
}
