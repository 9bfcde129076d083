//! Carrying the viewports of the game's cameras from one screen to another.
//!
//! The engine would scale them after the game has fitted them to the new screen, and cut those that the
//! game sets only once down to the smallest screen that was ever tried.

use super::ScreenSize;
use bevy::{
    camera::{NormalizedRenderTarget, RenderTarget, Viewport},
    ecs::entity::EntityHashMap,
    prelude::*,
};

#[derive(Default)]
pub(super) struct Viewports(EntityHashMap<Carried>);

struct Carried {
    /// As the game set it, and the scale factor then.
    games: Viewport,
    scale_factor: f32,
    /// What became of it on the last screen.
    left: [UVec2; 2],
}

fn place(viewport: &Viewport) -> [UVec2; 2] {
    [viewport.physical_position, viewport.physical_size]
}

/// A viewport on a target of `size` pixels, whose scale factor is `growth` times the one that it was set for.
pub fn fit_viewport(viewport: &Viewport, growth: f32, size: UVec2) -> Viewport {
    let [physical_position, physical_size] =
        place(viewport).map(|pixels| (pixels.as_vec2() * growth).as_uvec2());
    let mut fitted = Viewport {
        physical_position,
        physical_size: physical_size.max(viewport.physical_size.min(UVec2::ONE)),
        ..viewport.clone()
    };
    fitted.clamp_to_size(size);
    fitted
}

impl Viewports {
    pub(super) fn carry_over(
        &mut self,
        world: &mut World,
        window: Entity,
        before: ScreenSize,
        now: ScreenSize,
    ) {
        let mut known = std::mem::take(&mut self.0);
        let mut cameras = world.query::<(Entity, &mut Camera, &RenderTarget)>();
        for (entity, mut camera, target) in cameras.iter_mut(world) {
            let is_on_window = matches!(target.normalize(Some(window)),
                Some(NormalizedRenderTarget::Window(it)) if it.entity() == window);
            let Some(live) = camera.viewport.clone().filter(|_| is_on_window) else {
                continue;
            };
            let untouched = known.remove(&entity).filter(|it| it.left == place(&live));
            let (games, scale_factor) = untouched.map_or((live, before.scale_factor), |it| {
                (it.games, it.scale_factor)
            });
            let fitted = fit_viewport(&games, now.scale_factor / scale_factor, now.pixels());
            let left = place(&fitted);
            camera.viewport = Some(fitted);
            // So that the engine finds nothing to scale by.
            if let Some(target) = &mut camera.computed.target_info {
                target.scale_factor = now.scale_factor;
            }
            self.0.insert(
                entity,
                Carried {
                    games,
                    scale_factor,
                    left,
                },
            );
        }
    }
}
