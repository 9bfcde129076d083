//! Naming a field in a way that still means it in the next run.

use crate::{
    edit::{
        field::{Field, Owner},
        origins::{self, Origins},
    },
    engine,
    index::{describe::Listing, presence},
    value,
};
use bevy::{ecs::resource::IsResource, prelude::*, reflect::TypeRegistry};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Address {
    /// Names from a root down to the entity. Empty for a resource.
    pub entity: Vec<String>,
    /// The type path of the component or resource.
    pub component: String,
    /// The type path of an asset that the component has a handle to, if the field is that asset's.
    pub asset: Option<String>,
    pub field: String,
}

/// Old and new parents together can form a ring.
const LONGEST_PATH: usize = 1000;

/// From a root down to the entity, as the game spawned them.
fn path_to(world: &World, entity: Entity) -> Vec<(Entity, String)> {
    let (mut path, mut next) = (Vec::new(), Some(entity));
    next.take_if(|entity| world.get::<IsResource>(*entity).is_some());
    while let Some(entity) = next.filter(|_| path.len() < LONGEST_PATH) {
        let origin = origins::origin(world, entity);
        path.push((entity, origin.label));
        next = origin.parent;
    }
    path.reverse();
    path
}

/// Ordered from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    No,
    /// Which of its components an unnamed entity is called after can differ from run to run.
    ByComponent,
    ByLabel,
}

fn fit(world: &World, entity: Entity, names: &[String]) -> Fit {
    let path = path_to(world, entity);
    if path.len() != names.len() {
        return Fit::No;
    }
    let fits = path.into_iter().zip(names).map(|((entity, label), name)| {
        let mut components = world.inspect_entity(entity).into_iter().flatten();
        if label == *name {
            Fit::ByLabel
        } else if world.get::<Name>(entity).is_none()
            && components.any(|info| {
                engine::is_game(&info.name()) && engine::bare_name(&info.name()) == name
            })
        {
            Fit::ByComponent
        } else {
            Fit::No
        }
    });
    fits.min().unwrap_or(Fit::ByLabel)
}

/// The component's first handle to an asset of this type.
fn first_handle(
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
            entity: path_to(world, entity)
                .into_iter()
                .map(|(_, label)| label)
                .collect(),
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
            .map(|entity| (entity, fit(world, entity, &self.entity)))
            .filter(|(_, fit)| *fit != Fit::No)
            .collect();
        let best = fitting.iter().map(|(_, fit)| *fit).max();
        let mut fields: Vec<(Entity, Field)> = Vec::new();
        for (entity, _) in fitting.into_iter().filter(|(_, fit)| Some(*fit) == best) {
            let owner = match &self.asset {
                None => Some(Owner::Component { entity, type_id }),
                Some(asset) => registry.get_with_type_path(asset).and_then(|asset| {
                    first_handle(
                        world.get_reflect(entity, type_id).ok()?,
                        asset.type_id(),
                        registry,
                    )
                }),
            };
            let field = owner
                .and_then(|owner| owner.field(&self.field).ok())
                .filter(|field| field.read(world, registry).is_ok());
            // Entities that share an asset all mean the one field.
            fields.extend(
                field
                    .filter(|field| fields.first().is_none_or(|(_, first)| first != field))
                    .map(|field| (entity, field)),
            );
        }
        fields
    }

    /// Such as "Atom/Electron Orbit.radius".
    pub fn label(&self) -> String {
        let owner = bevy::utils::prelude::ShortName(self.asset.as_ref().unwrap_or(&self.component))
            .to_string();
        format!("{} {owner}{}", self.entity.join("/"), self.field)
            .trim_start()
            .into()
    }
}
