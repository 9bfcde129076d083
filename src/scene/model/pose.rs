//! Telling what an animation does to a model's part from what a person has done to it.

use super::{ModelParts, source::SourcePart};
use crate::value::Value;
use bevy::{
    animation::{
        AnimatedBy, AnimationTargetId, animation_curves::EvaluatorId, graph::AnimationNodeType,
    },
    prelude::*,
};
use std::any::TypeId;

/// On a player whose clip is only being looked at.
#[derive(Component)]
pub struct Previewed;

/// All that a model's animations move. As a component: how a part was last put by hand.
#[derive(Component, Clone)]
pub struct Pose {
    pub transform: Transform,
    pub weights: Option<MorphWeights>,
}

/// Which of it the clips of a part's player move.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Animated {
    translation: bool,
    rotation: bool,
    scale: bool,
    weights: bool,
}

impl Animated {
    /// A clip that has ended leaves its last pose behind, so those that are not playing count too.
    pub fn of(world: &World, part: Entity) -> Self {
        let mut animated = Self::default();
        let found = || {
            let graph = world.get::<AnimationGraphHandle>(world.get::<AnimatedBy>(part)?.0)?;
            Some((
                *world.get::<AnimationTargetId>(part)?,
                world.get_resource::<Assets<AnimationGraph>>()?.get(graph)?,
                world.get_resource::<Assets<AnimationClip>>()?,
            ))
        };
        let Some((target, graph, clips)) = found() else {
            return animated;
        };
        let curves = graph.graph.node_weights().filter_map(|node| {
            let AnimationNodeType::Clip(clip) = &node.node_type else {
                return None;
            };
            clips.get(clip)?.curves_for_target(target)
        });
        for curve in curves.flatten() {
            match curve.0.evaluator_id() {
                EvaluatorId::ComponentField(field) => match **field {
                    (component, _) if component != TypeId::of::<Transform>() => {}
                    (_, 0) => animated.translation = true,
                    (_, 1) => animated.rotation = true,
                    _ => animated.scale = true,
                },
                EvaluatorId::Type(_) => animated.weights = true,
            }
        }
        animated
    }
}

impl Pose {
    pub fn live(world: &World, part: Entity) -> Option<Self> {
        Some(Self {
            transform: *world.get(part)?,
            weights: world.get(part).cloned(),
        })
    }

    fn in_file(source: &SourcePart) -> Self {
        Self {
            transform: source.get().copied().unwrap_or_default(),
            weights: source.get().cloned(),
        }
    }

    /// This, with what is animated taken from `rest`.
    pub fn stilled(self, animated: Animated, rest: &Self) -> Self {
        let pick = |is_animated| if is_animated { rest } else { &self };
        Self {
            transform: Transform {
                translation: pick(animated.translation).transform.translation,
                rotation: pick(animated.rotation).transform.rotation,
                scale: pick(animated.scale).transform.scale,
            },
            weights: pick(animated.weights).weights.clone(),
        }
    }

    fn at_rest(world: &World, part: Entity, source: &SourcePart) -> Option<Self> {
        let rest = world.get::<Self>(part).cloned();
        let rest = rest.unwrap_or_else(|| Self::in_file(source));
        Some(Self::live(world, part)?.stilled(Animated::of(world, part), &rest))
    }
}

/// A component of a part as it would be with no animation, if it is one that animations move.
pub fn at_rest(
    world: &World,
    part: Entity,
    source: &SourcePart,
    live: &dyn Reflect,
) -> Option<Value> {
    if live.is::<Transform>() {
        Some(Box::new(Pose::at_rest(world, part, source)?.transform))
    } else if live.is::<MorphWeights>() {
        Some(Box::new(Pose::at_rest(world, part, source)?.weights?))
    } else {
        None
    }
}

/// A part just before an edit, so that the edit can be told from the animation afterwards.
pub struct BeforeEdit {
    part: Entity,
    live: Pose,
    rest: Pose,
}

impl BeforeEdit {
    /// `None` for what no model's animation can move.
    pub fn of(world: &World, part: Entity, models: impl Iterator<Item = Entity>) -> Option<Self> {
        world.get::<AnimatedBy>(part)?;
        let mut models = models.filter_map(|root| world.get::<ModelParts>(root));
        let source = models.find_map(|model| {
            let at = model.spawned.iter().position(|each| *each == part)?;
            model.source.parts.get(at)
        })?;
        Some(Self {
            part,
            live: Pose::live(world, part)?,
            rest: Pose::at_rest(world, part, source)?,
        })
    }

    /// The pose at rest, if an animation may hide it, so that undoing the edit must put it back.
    pub fn hidden_rest(&self, world: &World) -> Option<Pose> {
        (Animated::of(world, self.part) != Animated::default()).then(|| self.rest.clone())
    }

    /// Makes whatever has changed since part of the pose at rest.
    pub fn finish(self, world: &mut World) -> Option<()> {
        let (now, was, mut rest) = (Pose::live(world, self.part)?, self.live, self.rest);
        let (new, old, kept) = (now.transform, was.transform, &mut rest.transform);
        let merge = |new: Vec3, old, kept| Vec3::select(new.cmpne(old), new, kept);
        kept.translation = merge(new.translation, old.translation, kept.translation);
        kept.scale = merge(new.scale, old.scale, kept.scale);
        if new.rotation != old.rotation {
            kept.rotation = new.rotation;
        }
        if now.weights.as_ref().map(MorphWeights::weights)
            != was.weights.as_ref().map(MorphWeights::weights)
        {
            rest.weights = now.weights;
        }
        world.get_entity_mut(self.part).ok()?.insert(rest);
        Some(())
    }
}
