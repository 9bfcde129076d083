//! What has been changed inside a model, found by comparing it with its file.

use super::{ModelParts, pose, source::SourcePart};
use crate::{
    engine,
    scene::computed::without_computed_fields,
    value::{self, Value},
};
use bevy::{ecs::entity::EntityHashMap, prelude::*, reflect::TypeRegistry};

pub struct Comparison<'w> {
    world: &'w World,
    registry: &'w TypeRegistry,
    pub parts: Vec<Part<'w>>,
    /// From the file's entities to those that are in place.
    twins: EntityHashMap<Entity>,
}

#[derive(Clone, Copy)]
pub struct Part<'w> {
    pub source: &'w SourcePart,
    /// `None` if it has been deleted or moved, alone or with a part above it.
    pub entity: Option<Entity>,
    /// Whether the part above it is where the file has it.
    pub has_its_parent: bool,
}

impl<'w> Comparison<'w> {
    pub fn new(world: &'w World, registry: &'w TypeRegistry, root: Entity) -> Option<Self> {
        let model = world.get::<ModelParts>(root)?;
        let (mut parts, mut twins) = (Vec::<Part>::new(), EntityHashMap::new());
        for (source, spawned) in model.source.parts.iter().zip(&model.spawned) {
            let expected = (source.parent).map_or(Some(root), |at| parts.get(at)?.entity);
            let parent = world.get::<ChildOf>(*spawned).map(ChildOf::parent);
            let entity = Some(*spawned).filter(|_| expected.is_some() && parent == expected);
            twins.extend(entity.map(|entity| (source.id, entity)));
            parts.push(Part {
                source,
                entity,
                has_its_parent: expected.is_some(),
            });
        }
        Some(Self {
            world,
            registry,
            parts,
            twins,
        })
    }

    /// A component without what an animation or the engine has done to it, if that is anything.
    pub fn as_authored(&self, part: Part, live: &dyn Reflect) -> Option<Value> {
        pose::at_rest(self.world, part.entity?, part.source, live)
            .or_else(|| without_computed_fields(live))
    }

    /// `authored` has been through [`Self::as_authored`].
    pub fn is_edited(&self, part: Part, authored: &dyn Reflect) -> bool {
        let Some(original) = part.source.value(authored.type_id()) else {
            return !self.is_implied(part, authored);
        };
        let adjusted = without_computed_fields(original)
            .or_else(|| with_twins(original, &self.twins, self.registry));
        let original = adjusted.as_deref().unwrap_or(original);
        !value::is_same(authored.as_partial_reflect(), original.as_partial_reflect())
    }

    /// Whether another component brings it along just as it is.
    fn is_implied(&self, part: Part, live: &dyn Reflect) -> bool {
        let id = self.world.components().get_id(live.type_id());
        let others = (part.entity).and_then(|entity| self.world.inspect_entity(entity).ok());
        let mut required =
            (others.into_iter().flatten()).flat_map(|info| info.required_components().iter_ids());
        required.any(|each| Some(each) == id)
            && value::default_of(live.type_id(), self.registry).is_some_and(|default| {
                value::is_same(live.as_partial_reflect(), default.as_partial_reflect())
            })
    }

    /// The type paths of the file's components that the part no longer has, in order.
    pub fn removed(&self, part: Part) -> Vec<String> {
        let entity = (part.entity).and_then(|entity| self.world.get_entity(entity).ok());
        let gone = part.source.components.iter().filter(|value| {
            engine::is_storable(value.reflect_type_path())
                && entity.is_some_and(|entity| !entity.contains_type_id((***value).type_id()))
        });
        let mut paths = Vec::from_iter(gone.map(|value| value.reflect_type_path().to_owned()));
        paths.sort();
        paths
    }

    /// Whether the parts under this one are still in the file's order.
    pub fn keeps_order(&self, part: Part) -> bool {
        let expected = part.source.children.iter();
        let mut live = (part.entity.and_then(|it| self.world.get::<Children>(it)))
            .into_iter()
            .flatten();
        expected
            .filter_map(|at| self.parts.get(*at)?.entity)
            .all(|child| live.any(|each| *each == child))
    }
}

/// A component of the file with its references leading into one instance, if it has any.
pub fn with_twins(
    original: &dyn Reflect,
    twins: &EntityHashMap<Entity>,
    registry: &TypeRegistry,
) -> Option<Value> {
    value::holds_entity(original.as_partial_reflect()).then_some(())?;
    let mut copy = value::copy(original.as_partial_reflect(), registry)?;
    value::map_entities(&mut *copy, registry, &mut |id| {
        twins.get(&id).copied().unwrap_or(Entity::PLACEHOLDER)
    });
    Some(copy)
}
