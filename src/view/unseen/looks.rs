//! Whether a thing has what it is drawn from: its mesh, material, image or font, and any colour.

use super::{
    cause::{Cause, Doubt, Finding},
    fix::{Fix, Tint},
};
use crate::{
    edit::field::Owner,
    engine::{self, showing},
    index::{bounds, describe, tree},
};
use bevy::{
    asset::{
        AssetLoadError, LoadState, UntypedAssetId, VisitAssetDependencies, io::AssetReaderError,
    },
    camera::visibility::{NoFrustumCulling, VisibilityClass},
    prelude::*,
    sprite_render::AlphaMode2d,
};
use std::any::TypeId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Looks {
    /// It is black without light.
    Lit,
    SelfLit,
    /// A shader that the editor knows nothing of.
    Custom,
}

/// Of any type.
pub fn has_material(world: &World, entity: EntityRef) -> bool {
    let mut names =
        (entity.archetype().components().iter()).filter_map(|id| world.components().get_name(*id));
    names.any(|name| showing::MATERIAL_HOLDERS.contains(&engine::bare_name(&name)))
}

/// Passes any asset that is not being loaded from a file.
pub fn check_load(world: &World, what: &'static str, id: UntypedAssetId) -> Result<(), Finding> {
    let Some(server) = world.get_resource::<AssetServer>() else {
        return Ok(());
    };
    let path = || {
        (server.get_path(id))
            .map(|path| describe::asset_path(&path))
            .unwrap_or_default()
    };
    match server.get_load_state(id) {
        Some(LoadState::Loading) => Err(Cause::Loading { what, path: path() }.into()),
        Some(LoadState::Failed(error)) => {
            let why = match &*error {
                AssetLoadError::AssetReaderError(AssetReaderError::NotFound(_)) => {
                    "there is no such file".into()
                }
                AssetLoadError::MissingLabel { label, .. } => {
                    format!("the file has no part named {label}")
                }
                other => other
                    .to_string()
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches('.')
                    .into(),
            };
            Err(Cause::Failed {
                what,
                path: path(),
                why,
            }
            .into())
        }
        _ => Ok(()),
    }
}

pub fn asset<'w, A: Asset>(
    world: &'w World,
    what: &'static str,
    id: AssetId<A>,
) -> Result<&'w A, Finding> {
    match world
        .get_resource::<Assets<A>>()
        .and_then(|all| all.get(id))
    {
        Some(asset) => Ok(asset),
        None => check_load(world, what, id.into()).and(Err(Cause::Dangling(what).into())),
    }
}

/// The renderer waits for all of a material's textures.
fn check_textures(world: &World, material: &impl VisitAssetDependencies) -> Result<(), Finding> {
    let mut textures = Vec::new();
    material.visit_dependencies(&mut |id| textures.extend(id.try_typed::<Image>()));
    textures
        .into_iter()
        .try_for_each(|id| asset(world, "texture", id).map(drop))
}

pub fn check_alpha(
    what: &'static str,
    color: Color,
    owner: Owner,
    path: &str,
) -> Result<(), Finding> {
    match color.alpha() > 0.0 {
        true => Ok(()),
        false => {
            Err(Cause::ZeroAlpha(what)
                .mended_by(Tint::new(color, owner, path).map(Fix::MakeOpaque)))
        }
    }
}

fn check_mask(cutoff: f32, color: Color, owner: Owner, path: &str) -> Result<(), Finding> {
    match color.alpha() >= cutoff {
        true => Ok(()),
        false => {
            Err(Cause::MaskedOut.mended_by(Tint::new(color, owner, path).map(Fix::MakeOpaque)))
        }
    }
}

/// For a mesh, a sprite or 2D text.
pub fn check(world: &World, entity: Entity) -> Result<Looks, Finding> {
    let live = world.get_entity(entity).map_err(|_| Cause::NothingToDraw)?;
    let mesh =
        (live.get::<Mesh3d>().map(|mesh| mesh.id())).or(live.get::<Mesh2d>().map(|mesh| mesh.id()));
    if let Some(mesh) = mesh {
        if bounds::positions(asset(world, "mesh", mesh)?).is_some_and(<[_]>::is_empty) {
            return Err(Cause::EmptyMesh.into());
        }
        return check_material(world, live);
    }
    match live.get::<Sprite>() {
        Some(sprite) => {
            asset(world, "image", sprite.image.id())?;
            check_alpha(
                "colour",
                sprite.color,
                Owner::component::<Sprite>(entity),
                "color",
            )?;
        }
        None => check_text(world, entity)?,
    }
    Ok(Looks::SelfLit)
}

fn check_material(world: &World, entity: EntityRef) -> Result<Looks, Finding> {
    let is_solid = entity.contains::<Mesh3d>();
    if let Some(handle) = entity
        .get::<MeshMaterial3d<StandardMaterial>>()
        .filter(|_| is_solid)
    {
        let material = asset(world, "material", handle.id())?;
        check_textures(world, material)?;
        let (color, owner) = (material.base_color, Owner::Asset(handle.id().into()));
        match material.alpha_mode {
            AlphaMode::Opaque => {}
            AlphaMode::Premultiplied if color.luminance() > 0.0 => {}
            AlphaMode::Mask(cutoff) => check_mask(cutoff, color, owner, "base_color")?,
            _ => check_alpha("material", color, owner, "base_color")?,
        }
        let glows = material.unlit || material.emissive.to_vec3().max_element() > 0.0;
        return Ok(if glows { Looks::SelfLit } else { Looks::Lit });
    }
    if let Some(handle) = entity
        .get::<MeshMaterial2d<ColorMaterial>>()
        .filter(|_| !is_solid)
    {
        let material = asset(world, "material", handle.id())?;
        check_textures(world, material)?;
        let (color, owner) = (material.color, Owner::Asset(handle.id().into()));
        match material.alpha_mode {
            AlphaMode2d::Opaque => {}
            AlphaMode2d::Mask(cutoff) => check_mask(cutoff, color, owner, "color")?,
            AlphaMode2d::Blend => check_alpha("material", color, owner, "color")?,
        }
        return Ok(Looks::SelfLit);
    }
    // One of the engine's, but for the other dimension, draws nothing.
    let is_misfit = entity.contains::<MeshMaterial3d<StandardMaterial>>()
        || entity.contains::<MeshMaterial2d<ColorMaterial>>();
    match has_material(world, entity) && !is_misfit {
        true => Ok(Looks::Custom),
        false if has_own_pipeline(entity) => Err(Doubt::OwnRenderer.into()),
        false => Err(Cause::NoMaterial.mended_by(Fix::AddMaterial(entity.id()))),
    }
}

/// By the usual signs of a mesh that the game queues for drawing itself.
fn has_own_pipeline(entity: EntityRef) -> bool {
    let engines = [TypeId::of::<Mesh2d>(), TypeId::of::<Mesh3d>()];
    let classes = entity.get::<VisibilityClass>();
    entity.contains::<NoFrustumCulling>()
        || classes.is_some_and(|classes| classes.iter().any(|class| !engines.contains(class)))
}

/// For text in the world or in the UI, with its spans.
pub fn check_text(world: &World, root: Entity) -> Result<(), Finding> {
    let words = |entity: Entity| {
        (world.get::<TextSpan>(entity).map(|text| &text.0))
            .or(world.get::<Text>(entity).map(|text| &text.0))
            .or(world.get::<Text2d>(entity).map(|text| &text.0))
    };
    let mut spans = tree::subtree_where(world, root, |each| world.get::<TextSpan>(each).is_some());
    spans.retain(|span| words(*span).is_some_and(|words| !words.trim().is_empty()));
    for font in spans.iter().filter_map(|span| world.get::<TextFont>(*span)) {
        if let FontSource::Handle(font) = &font.font {
            asset(world, "font", font.id())?;
        }
    }
    let colors = spans.into_iter().map(|span| {
        let color = world.get::<TextColor>(span).copied().unwrap_or_default();
        check_alpha("text", color.0, Owner::component::<TextColor>(span), "0")
    });
    colors
        .reduce(|first, next| next.or(first))
        .unwrap_or(Err(Cause::EmptyText.into()))
}
