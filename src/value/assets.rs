//! Copying an asset of any reflected type.

use super::{Value, add_asset, asset_access, copy};
use bevy::{
    asset::{ReflectHandle, UntypedAssetId},
    prelude::*,
    reflect::TypeRegistry,
};

/// Adds a copy of an asset, and returns a typed handle to it.
pub fn copy_asset(world: &mut World, registry: &TypeRegistry, id: UntypedAssetId) -> Option<Value> {
    let assets = asset_access(world, registry, id.type_id())?;
    let asset = copy(assets.get(world, id)?.as_partial_reflect(), registry)?;
    let handle = add_asset(world, registry, asset)?;
    Some(
        registry
            .get_type_data::<ReflectHandle>(assets.handle_type_id())?
            .typed(handle),
    )
}
