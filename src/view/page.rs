//! A game that is all UI has no world to look at. The 2D view shows its window instead, as a page.

use super::{lens::camera_transform, nodes};
use crate::index::game_cameras::{Dimension, GameCameras};
use bevy::prelude::*;

/// The game's window, laid in the plane of the 2D view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Page {
    centre: Vec2,
    /// In logical pixels.
    window: Vec2,
    units_per_pixel: f32,
}

impl Page {
    /// Where a 2D camera looks, so that any gizmo lines of the game's meet those on the page.
    pub(super) fn find(world: &World) -> Option<Self> {
        let cameras = world.resource::<GameCameras>();
        let shower = cameras.on_screen().next().filter(|_| cameras.is_all_ui())?;
        let camera = world.get::<Camera>(shower.entity)?;
        let mut page = Self {
            centre: Vec2::ZERO,
            window: camera.logical_target_size()?,
            units_per_pixel: 1.0,
        };
        if shower.dimension == Dimension::Two
            && let Some(Projection::Orthographic(lens)) = world.get(shower.entity)
        {
            let placed = camera_transform(world, shower.entity)?;
            page.centre = placed.transform_point(lens.area.center().extend(0.0)).xy();
            page.units_per_pixel =
                (lens.area.height() * placed.scale.y).abs() / camera.logical_viewport_size()?.y;
        }
        Some(page)
            .filter(|page| page.units_per_pixel.is_normal() && page.window.min_element() > 0.0)
    }

    pub fn area(&self) -> Rect {
        Rect::from_center_size(self.centre, self.window * self.units_per_pixel)
    }

    pub fn in_world(&self, in_window: Vec2) -> Vec3 {
        (self.centre + (in_window - self.window / 2.0) * vec2(1.0, -1.0) * self.units_per_pixel)
            .extend(0.0)
    }

    pub fn in_window(&self, in_world: Vec3) -> Vec2 {
        (in_world.xy() - self.centre) * vec2(1.0, -1.0) / self.units_per_pixel + self.window / 2.0
    }

    /// Where a UI node is in the world.
    pub fn corners_of(&self, world: &World, node: Entity) -> Option<[Vec3; 4]> {
        Some(nodes::node_corners(world, node)?.map(|corner| self.in_world(corner)))
    }

    /// The nodes that draw something and lie wholly within an area, which a backdrop never does by accident.
    pub(super) fn nodes_within(
        &self,
        world: &World,
        is_inside: impl Fn(Vec3) -> bool,
    ) -> Vec<Entity> {
        let is_within = |node: &Entity| {
            self.corners_of(world, *node)
                .is_some_and(|corners| corners.into_iter().all(&is_inside))
        };
        nodes::drawn(world).filter(is_within).collect()
    }
}
