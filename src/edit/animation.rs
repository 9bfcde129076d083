//! Playing a model's animations to look at them. This is not an edit: stopping restores the pose.

use crate::scene::model::{
    ModelParts,
    pose::{Animated, Pose, Previewed},
};
use bevy::{animation::AnimatedBy, gltf::Gltf, prelude::*, world_serialization::WorldAssetRoot};

/// On a model's root while one of its clips is played from the inspector.
#[derive(Component)]
pub struct Previewing {
    pub clip: AssetId<AnimationClip>,
    pose: Vec<(Entity, Pose)>,
    players: Vec<(Entity, AnimationPlayer, Option<AnimationGraphHandle>)>,
}

pub struct Clip {
    pub name: String,
    pub seconds: f32,
    pub handle: Handle<AnimationClip>,
}

/// The model that an entity is, or is a part of.
pub fn model_of(world: &World, entity: Entity) -> Option<Entity> {
    std::iter::once(entity)
        .chain(crate::index::tree::ancestors(world, entity))
        .find(|each| world.get::<ModelParts>(*each).is_some())
}

/// Those of the model's clips that are loaded, in the file's order.
pub fn clips(world: &World, root: Entity) -> Vec<Clip> {
    let found = || {
        let (server, loaded) = (
            world.get_resource::<AssetServer>()?,
            world.get_resource::<Assets<AnimationClip>>()?,
        );
        let file = world.get::<WorldAssetRoot>(root)?.0.path()?.without_label();
        let gltf = world
            .get_resource::<Assets<Gltf>>()?
            .get(&server.get_handle::<Gltf>(file)?)?;
        let clips = gltf
            .animations
            .iter()
            .enumerate()
            .filter_map(|(index, handle)| {
                let name = gltf
                    .named_animations
                    .iter()
                    .find(|(_, named)| *named == handle)
                    .map(|(name, _)| name.to_string());
                Some(Clip {
                    name: name.unwrap_or_else(|| format!("Animation {index}")),
                    seconds: loaded.get(handle)?.duration(),
                    handle: handle.clone(),
                })
            });
        Some(clips.collect())
    };
    found().unwrap_or_default()
}

pub fn play(world: &mut World, root: Entity, clip: Handle<AnimationClip>) -> Option<()> {
    stop(world, root);
    let parts = world.get::<ModelParts>(root)?.spawned.clone();
    let animated = parts
        .iter()
        .filter_map(|part| world.get_entity(*part).ok())
        .filter(|part| part.contains::<AnimatedBy>());
    let pose = animated
        .filter_map(|part| Some((part.id(), Pose::live(world, part.id())?)))
        .collect();
    let players: Vec<_> = parts
        .iter()
        .filter_map(|part| {
            Some((
                *part,
                world.get::<AnimationPlayer>(*part)?.clone(),
                world.get(*part).cloned(),
            ))
        })
        .collect();
    let (graph, node) = AnimationGraph::from_clip(clip.clone());
    let graph = AnimationGraphHandle(
        world
            .get_resource_mut::<Assets<AnimationGraph>>()?
            .add(graph),
    );
    for (entity, ..) in &players {
        let mut player = AnimationPlayer::default();
        player.play(node).repeat();
        world
            .get_entity_mut(*entity)
            .ok()?
            .insert((player, graph.clone(), Previewed));
    }
    world.get_entity_mut(root).ok()?.insert(Previewing {
        clip: clip.id(),
        pose,
        players,
    });
    Some(())
}

pub fn stop(world: &mut World, root: Entity) -> Option<()> {
    let Previewing { pose, players, .. } = world.get_entity_mut(root).ok()?.take()?;
    // Only what the clip moved goes back, and to where it was last put by hand, if it ever was.
    for (part, before) in pose {
        let rest = world.get::<Pose>(part).unwrap_or(&before);
        let still = Pose::live(world, part).map(|now| now.stilled(Animated::of(world, part), rest));
        if let Some((still, mut part)) = still.zip(world.get_entity_mut(part).ok()) {
            part.insert(still.transform);
            still.weights.map(|weights| part.insert(weights));
        }
    }
    for (entity, player, graph) in players {
        if let Ok(mut entity) = world.get_entity_mut(entity) {
            entity.remove::<Previewed>();
            match graph {
                Some(graph) => entity.insert((player, graph)),
                None => entity.insert(player).remove::<AnimationGraphHandle>(),
            };
        }
    }
    Some(())
}
