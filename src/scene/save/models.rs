//! Finding what has been changed inside a model, by comparing it with its file.

use super::{Capture, is_reference_to_model, sort, without_computed_fields};
use crate::{
    engine,
    scene::{
        document::PartEdit,
        model::{self, ModelParts},
    },
    value,
};
use bevy::{
    animation::AnimatedBy,
    ecs::entity::{EntityHashMap, EntityHashSet},
    prelude::*,
};

pub(super) fn parts_in_place(world: &World, root: Entity) -> Option<EntityHashSet> {
    let parts = world
        .get::<ModelParts>(root)
        .filter(|_| is_reference_to_model(world, root))?;
    let pristine = model::pristine(world, root)?;
    let mut twins = EntityHashMap::new();
    for (spawned, original) in parts.spawned.iter().zip(&parts.originals) {
        let expected = pristine
            .get::<ChildOf>(*original)
            .map_or(Some(root), |link| twins.get(&link.parent()).copied());
        if expected.is_some() && world.get::<ChildOf>(*spawned).map(ChildOf::parent) == expected {
            twins.insert(*original, *spawned);
        }
    }
    Some(twins.values().copied().collect())
}

impl Capture<'_> {
    pub(super) fn model_edits(
        &mut self,
        root: Entity,
        in_place: &EntityHashSet,
        edits: &mut Vec<PartEdit>,
    ) -> Option<()> {
        let (world, registry, edited) = (self.world, self.registry, self.request.edited_assets);
        let (parts, pristine, model) = (
            world.get::<ModelParts>(root)?,
            model::pristine(world, root)?,
            *self.encoder.ids.get(&root)?,
        );
        let mut kept_originals = EntityHashSet::new();
        for ((&spawned, &original), part) in parts
            .spawned
            .iter()
            .zip(&parts.originals)
            .zip(parts.paths(pristine))
        {
            if !in_place.contains(&spawned) {
                let is_topmost = pristine
                    .get::<ChildOf>(original)
                    .is_none_or(|link| kept_originals.contains(&link.parent()));
                edits.extend(is_topmost.then(|| PartEdit {
                    model,
                    part,
                    is_deleted: true,
                    ..default()
                }));
                continue;
            }
            kept_originals.insert(original);
            let Ok(source) = pristine.get_entity(original) else {
                continue;
            };
            let before = |type_id| {
                registry
                    .get_type_data::<ReflectComponent>(type_id)?
                    .reflect(source)
            };
            let player = world
                .get::<AnimatedBy>(spawned)
                .and_then(|by| world.get::<AnimationPlayer>(by.0));
            let is_animated =
                player.is_some_and(|player| player.playing_animations().next().is_some());
            let defaults: Vec<_> = world
                .inspect_entity(spawned)
                .into_iter()
                .flatten()
                .flat_map(|info| info.required_components().iter_ids())
                .collect();
            let is_edited = |now: &dyn Reflect| {
                let is_pose = now.is::<Transform>() || now.is::<MorphWeights>();
                if now.is::<AnimationPlayer>()
                    || now.is::<AnimationGraphHandle>()
                    || is_animated && is_pose
                {
                    return false;
                }
                let mut is_edited_asset = |part: &dyn PartialReflect| {
                    value::as_handle(part, registry)
                        .is_some_and(|handle| edited.contains(&handle.id()))
                };
                match before(now.type_id()) {
                    _ if value::any_part(now.as_partial_reflect(), &mut is_edited_asset) => true,
                    // Its joints and the like are other entities in each instance.
                    Some(was) if value::holds_entity(was.as_partial_reflect()) => false,
                    Some(was) => {
                        now.reflect_partial_eq(
                            without_computed_fields(was)
                                .as_deref()
                                .unwrap_or(was)
                                .as_partial_reflect(),
                        ) == Some(false)
                    }
                    None => {
                        let is_required = world
                            .components()
                            .get_id(now.type_id())
                            .is_some_and(|id| defaults.contains(&id));
                        let default =
                            value::default_of(now.type_id(), registry).filter(|_| is_required);
                        default.is_none_or(|default| {
                            now.reflect_partial_eq(default.as_partial_reflect()) == Some(false)
                        })
                    }
                }
            };
            let mut components = self.components(spawned, is_edited);
            sort(&mut components);
            let originals = pristine
                .inspect_entity(original)
                .into_iter()
                .flatten()
                .filter_map(|info| registry.get_type_info(info.type_id()?));
            let is_removed = |type_id| {
                world
                    .get_entity(spawned)
                    .is_ok_and(|part| !part.contains_type_id(type_id))
            };
            let removed = originals
                .filter(|info| engine::is_storable(info.type_path()) && is_removed(info.type_id()));
            let mut without: Vec<String> = removed.map(|info| info.type_path().into()).collect();
            without.sort();
            let children = self.saved_children(spawned);
            if !(components.is_empty() && without.is_empty() && children.is_empty()) {
                edits.push(PartEdit {
                    model,
                    part,
                    components,
                    without,
                    children,
                    ..default()
                });
            }
        }
        Some(())
    }
}
