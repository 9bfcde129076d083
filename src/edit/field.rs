//! Naming, reading and writing one field of a component, resource or asset.

use super::{error::EditError, guards, limits};
use crate::{
    index::describe,
    value::{self, Value, asset_access},
};
use bevy::{
    asset::UntypedAssetId,
    prelude::*,
    reflect::{Access, ParsedPath, ReflectPath, TypeRegistry},
};
use std::any::TypeId;

/// A whole value in the world. A resource is a component of an entity of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Component { entity: Entity, type_id: TypeId },
    Asset(UntypedAssetId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub owner: Owner,
    pub path: ParsedPath,
}

impl Owner {
    pub fn component<C: Component>(entity: Entity) -> Self {
        let type_id = TypeId::of::<C>();
        Self::Component { entity, type_id }
    }

    pub fn resource(world: &World, type_id: TypeId) -> Option<Self> {
        let id = world.components().get_id(type_id)?;
        let entity = world.resource_entities().get(id)?;
        Some(Self::Component { entity, type_id })
    }

    pub fn type_id(self) -> TypeId {
        match self {
            Self::Component { type_id, .. } => type_id,
            Self::Asset(id) => id.type_id(),
        }
    }

    pub fn whole(self) -> Field {
        let path = ParsedPath(Vec::new());
        Field { owner: self, path }
    }

    pub fn field(self, path: &str) -> Result<Field, EditError> {
        let path = parse_path(path).ok_or_else(|| EditError::NoSuchField(path.into()))?;
        Ok(Field { owner: self, path })
    }

    pub fn read<'w>(
        self,
        world: &'w World,
        registry: &TypeRegistry,
    ) -> Result<&'w dyn Reflect, EditError> {
        match self {
            Self::Component { entity, type_id } => {
                guards::check_present(world, entity)?;
                world.get_reflect(entity, type_id).map_err(|_| {
                    EditError::ComponentMissing(describe::type_name(type_id, registry))
                })
            }
            Self::Asset(id) => asset_access(world, registry, id.type_id())
                .and_then(|assets| assets.get(world, id))
                .ok_or(EditError::AssetGone),
        }
    }
}

/// Reflection calls a field `r#type` just that, and its own parser stops at the `#`.
fn parse_path(text: &str) -> Option<ParsedPath> {
    const RAW: &str = "r\0";
    let steps = text.split('.').map(|step| match step.strip_prefix("r#") {
        Some(name) if name.starts_with(char::is_alphabetic) => format!("{RAW}{name}"),
        _ => step.into(),
    });
    let mut path = ParsedPath::parse(&steps.collect::<Vec<_>>().join(".")).ok()?;
    for step in &mut path.0 {
        step.offset = None;
        if let Access::Field(name) = &mut step.access {
            *name = name.replace(RAW, "r#").into();
        }
    }
    Some(path)
}

impl Field {
    pub fn read<'w>(
        &self,
        world: &'w World,
        registry: &TypeRegistry,
    ) -> Result<&'w dyn PartialReflect, EditError> {
        let whole = self.owner.read(world, registry)?;
        (&self.path)
            .reflect_element(whole.as_partial_reflect())
            .map_err(|_| self.missing())
    }

    /// Writes `new` and returns what was there, or `None` if that was the same.
    pub fn swap(
        &self,
        world: &mut World,
        registry: &TypeRegistry,
        new: Value,
    ) -> Result<Option<Value>, EditError> {
        let live = self.read(world, registry)?;
        if value::equal(live, new.as_partial_reflect()) {
            return Ok(None);
        }
        let old = value::copy(live, registry)
            .ok_or_else(|| EditError::NotCloneable(live.reflect_short_type_path().into()))?;
        if (*old).type_id() != (*new).type_id() {
            return Err(EditError::WrongType {
                expected: old.reflect_short_type_path().into(),
                given: new.reflect_short_type_path().into(),
            });
        }
        if value::has_float(new.as_partial_reflect(), f64::is_nan)
            || value::has_float(new.as_partial_reflect(), f64::is_infinite)
                && !value::has_float(live, f64::is_infinite)
        {
            return Err(EditError::NotFinite);
        }
        if let Some(field) = value::obstacle(live, new.as_partial_reflect()) {
            return Err(EditError::WouldLose(field));
        }
        self.check_limits(world, registry, &*new)?;
        self.write(world, registry, new)?;
        Ok(Some(old))
    }

    /// Writes with no checks, for a value that the world has held before.
    pub fn write(
        &self,
        world: &mut World,
        registry: &TypeRegistry,
        new: Value,
    ) -> Result<(), EditError> {
        match self.owner {
            Owner::Asset(id) => {
                let whole = asset_access(world, registry, id.type_id())
                    .and_then(|assets| assets.get_mut(world, id))
                    .ok_or(EditError::AssetGone)?;
                self.set_within(whole, new)
            }
            Owner::Component { entity, type_id } => {
                if let Ok(mut whole) = world.get_reflect_mut(entity, type_id) {
                    return self.set_within(&mut *whole, new);
                }
                // An immutable component changes by being inserted again, so its hooks run.
                let live = self.owner.read(world, registry)?;
                if let Some(field) = value::uncopyable_field(live.as_partial_reflect()) {
                    return Err(EditError::WouldLose(field));
                }
                let whole = self.edited_copy(world, registry, new)?;
                Ok(value::insert_whole(world, registry, entity, whole)?)
            }
        }
    }

    fn check_limits(
        &self,
        world: &World,
        registry: &TypeRegistry,
        new: &dyn Reflect,
    ) -> Result<(), EditError> {
        let Some(check) = limits::for_type(self.owner.type_id()) else {
            return Ok(());
        };
        let Some(new) = value::copy(new.as_partial_reflect(), registry) else {
            return Ok(());
        };
        let verdict = check(&*self.edited_copy(world, registry, new)?, world);
        // What the game itself has put out of range must not lock the other fields.
        let was = check(self.owner.read(world, registry)?, world);
        match verdict {
            Err(reason) if verdict != was => Err(EditError::OutOfRange(reason)),
            _ => Ok(()),
        }
    }

    fn edited_copy(
        &self,
        world: &World,
        registry: &TypeRegistry,
        new: Value,
    ) -> Result<Value, EditError> {
        let live = self.owner.read(world, registry)?;
        let mut whole = value::copy(live.as_partial_reflect(), registry)
            .ok_or_else(|| EditError::NotCloneable(live.reflect_short_type_path().into()))?;
        self.set_within(&mut *whole, new)?;
        Ok(whole)
    }

    /// Replaces rather than applies, since applying never shortens a list.
    fn set_within(&self, whole: &mut dyn Reflect, new: Value) -> Result<(), EditError> {
        let part = (&self.path).reflect_element_mut(whole.as_partial_reflect_mut());
        let part = part.ok().and_then(PartialReflect::try_as_reflect_mut);
        let part = part.ok_or_else(|| self.missing())?;
        let live = part.as_partial_reflect();
        let has_ignored = value::marked_part(live)
            .or_else(|| value::uncopyable_field(live))
            .is_some();
        if has_ignored && (*part).type_id() == (*new).type_id() {
            value::assign_edit(part.as_partial_reflect_mut(), new.as_partial_reflect());
            return Ok(());
        }
        part.set(new).map_err(|_| self.missing())
    }

    fn missing(&self) -> EditError {
        EditError::NoSuchField(self.path.to_string())
    }
}
