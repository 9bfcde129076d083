//! The game's cameras, as the editor needs to know them.

use bevy::{
    camera::{RenderTarget, visibility::RenderLayers},
    prelude::*,
    window::{PrimaryWindow, WindowRef},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dimension {
    Two,
    #[default]
    Three,
}

#[derive(Clone, Debug)]
pub struct GameCamera {
    pub entity: Entity,
    pub dimension: Dimension,
    pub layers: RenderLayers,
    /// Whether it draws to the primary window.
    pub is_on_screen: bool,
    order: isize,
}

/// The active cameras: those on screen first, each group in the order it draws.
#[derive(Resource, Default)]
pub struct GameCameras(pub Vec<GameCamera>);

impl GameCameras {
    pub fn on_screen(&self) -> impl DoubleEndedIterator<Item = &GameCamera> {
        self.0.iter().filter(|camera| camera.is_on_screen)
    }

    /// A game with any 3D view is a 3D game: its 2D cameras are for the HUD.
    pub fn dimension(&self) -> Option<Dimension> {
        let solid = self
            .on_screen()
            .find(|camera| camera.dimension == Dimension::Three);
        solid
            .or(self.on_screen().next())
            .map(|camera| camera.dimension)
    }

    pub fn main(&self, dimension: Dimension) -> Option<Entity> {
        let camera = self.0.iter().find(|camera| camera.dimension == dimension);
        camera.map(|camera| camera.entity)
    }

    /// The layers that the game shows in this dimension.
    pub fn layers(&self, dimension: Dimension) -> RenderLayers {
        let cameras = || self.0.iter().filter(|camera| camera.dimension == dimension);
        let any_on_screen = cameras().any(|camera| camera.is_on_screen);
        cameras()
            .filter(|camera| camera.is_on_screen == any_on_screen)
            .map(|camera| camera.layers.clone())
            .reduce(|all, layers| all.union(&layers))
            .unwrap_or_default()
    }
}

type CameraFacts<'a> = (
    Entity,
    &'a Camera,
    &'a RenderTarget,
    Option<&'a RenderLayers>,
    Has<Camera3d>,
);

pub fn list(
    cameras: Query<CameraFacts>,
    primary: Query<(), With<PrimaryWindow>>,
    mut list: ResMut<GameCameras>,
) {
    let active = cameras.iter().filter(|(_, camera, ..)| camera.is_active);
    list.0 = active
        .map(|(entity, camera, target, layers, is_3d)| GameCamera {
            entity,
            dimension: if is_3d {
                Dimension::Three
            } else {
                Dimension::Two
            },
            layers: layers.cloned().unwrap_or_default(),
            is_on_screen: match target {
                RenderTarget::Window(WindowRef::Primary) => true,
                RenderTarget::Window(WindowRef::Entity(window)) => primary.contains(*window),
                _ => false,
            },
            order: camera.order,
        })
        .collect();
    list.0.sort_by_key(|camera| {
        (
            !camera.is_on_screen,
            camera.order,
            camera.entity.index_u32(),
        )
    });
}
