//! Where the game's UI nodes are in its window.

use crate::index::game_cameras::GameCameras;
use bevy::{
    prelude::*,
    ui::{CalculatedClip, UiStack},
};

/// The nodes that draw something, bottom first.
pub(super) fn drawn(world: &World) -> impl DoubleEndedIterator<Item = Entity> {
    let stack = world
        .get_resource::<UiStack>()
        .into_iter()
        .flat_map(|stack| &stack.uinodes);
    stack
        .copied()
        .filter(|node| world.get_entity(*node).is_ok_and(draws))
}

/// The node's camera, if that draws to the window.
fn camera_on_screen<'w>(world: &'w World, node: EntityRef) -> Option<&'w Camera> {
    let camera = node.get::<ComputedUiTargetCamera>()?.get()?;
    world
        .resource::<GameCameras>()
        .on_screen()
        .find(|listed| listed.entity == camera)?;
    world.get(camera)
}

fn draws(node: EntityRef) -> bool {
    let has_looks = node.contains::<Text>()
        || node.contains::<ImageNode>()
        || node.contains::<Button>()
        || node
            .get::<BackgroundColor>()
            .is_some_and(|color| color.0.alpha() > 0.0);
    has_looks
        && node
            .get::<InheritedVisibility>()
            .is_some_and(|is_visible| is_visible.get())
}

/// The UI nodes that draw something at a point of the window, topmost first.
pub(super) fn nodes_at(world: &World, at: Vec2) -> Vec<Entity> {
    let is_hit = |entity: Entity| {
        let node = world.get_entity(entity).ok()?;
        let camera = camera_on_screen(world, node)?;
        let point =
            at * camera.target_scaling_factor()? - camera.physical_viewport_rect()?.min.as_vec2();
        Some(
            node.get::<CalculatedClip>()
                .is_none_or(|clip| clip.clip.contains(point))
                && node
                    .get::<ComputedNode>()?
                    .contains_point(*node.get()?, point),
        )
    };
    drawn(world)
        .rev()
        .filter(|entity| is_hit(*entity) == Some(true))
        .collect()
}

/// Where a UI node is in the game's window, in logical coordinates.
pub fn node_corners(world: &World, entity: Entity) -> Option<[Vec2; 4]> {
    let node = world.get_entity(entity).ok()?;
    let camera = camera_on_screen(world, node)?;
    let (origin, scale) = (
        camera.physical_viewport_rect()?.min.as_vec2(),
        camera.target_scaling_factor()?,
    );
    let (half, placed) = (
        node.get::<ComputedNode>()?.size() / 2.0,
        node.get::<UiGlobalTransform>()?,
    );
    let corners = [half, half.with_x(-half.x), -half, half.with_y(-half.y)];
    Some(corners.map(|corner| (origin + placed.transform_point2(corner)) / scale))
        .filter(|all| all.iter().all(|corner| corner.is_finite()))
}
