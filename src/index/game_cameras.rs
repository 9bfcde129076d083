//! The game's cameras, as the editor needs to know them.

use super::canvas::{Canvases, Painter};
use bevy::{
    camera::{RenderTarget, visibility::RenderLayers},
    ecs::system::SystemParam,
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
    /// Where in that window its image is shown, if it draws the world to one.
    pub canvas: Option<Rect>,
    order: isize,
}

/// The active cameras: those that draw to a canvas, those on screen and then the rest, each group in the order it draws.
#[derive(Resource, Default)]
pub struct GameCameras {
    pub active: Vec<GameCamera>,
    is_all_ui: bool,
}

impl GameCameras {
    pub fn on_screen(&self) -> impl DoubleEndedIterator<Item = &GameCamera> {
        self.active.iter().filter(|camera| camera.is_on_screen)
    }

    /// Whether they have UI to show, and no mesh or sprite.
    pub fn is_all_ui(&self) -> bool {
        self.is_all_ui
    }

    /// Those that the player sees the world through. Beside a canvas, the others only show that.
    fn of_world(&self) -> impl Iterator<Item = &GameCamera> + Clone {
        let has_canvas = self.active.iter().any(|camera| camera.canvas.is_some());
        self.active.iter().filter(move |camera| match has_canvas {
            true => camera.canvas.is_some(),
            false => camera.is_on_screen,
        })
    }

    /// A game with any 3D view is a 3D game: its 2D cameras are for the HUD.
    pub fn dimension(&self) -> Option<Dimension> {
        if self.is_all_ui {
            return Some(Dimension::Two);
        }
        let solid = self
            .of_world()
            .find(|camera| camera.dimension == Dimension::Three);
        solid
            .or(self.of_world().next())
            .map(|camera| camera.dimension)
    }

    pub fn main(&self, dimension: Dimension) -> Option<Entity> {
        let camera = self
            .active
            .iter()
            .find(|camera| camera.dimension == dimension);
        camera.map(|camera| camera.entity)
    }

    /// The layers that the game shows in this dimension.
    pub fn layers(&self, dimension: Dimension) -> RenderLayers {
        let union = |cameras: &mut dyn Iterator<Item = &GameCamera>| {
            let fitting = cameras.filter(|camera| camera.dimension == dimension);
            fitting
                .map(|camera| camera.layers.clone())
                .reduce(|all, layers| all.union(&layers))
        };
        union(&mut self.of_world())
            .or_else(|| union(&mut self.active.iter()))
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

type IsShape = Or<(With<Mesh3d>, With<Mesh2d>, With<Sprite>, With<Text2d>)>;

/// Which kinds of thing the world has any of.
#[derive(SystemParam)]
pub struct Contents<'w, 's> {
    shapes: Query<'w, 's, (), IsShape>,
    placed: Query<'w, 's, (), (With<Transform>, Without<Camera>)>,
    nodes: Query<'w, 's, (), With<Node>>,
    buttons: Query<'w, 's, (), With<Button>>,
}

impl Contents<'_, '_> {
    fn is_all_ui(&self, has_3d_camera: bool) -> bool {
        // With a world and no button, the game draws with gizmos or is loading, and its UI is a HUD.
        let has_world = has_3d_camera || !self.placed.is_empty();
        let has_ui = if has_world {
            !self.buttons.is_empty()
        } else {
            !self.nodes.is_empty()
        };
        has_ui && self.shapes.is_empty()
    }
}

pub fn list(
    cameras: Query<CameraFacts>,
    primary: Query<(), With<PrimaryWindow>>,
    canvases: Canvases,
    contents: Contents,
    mut list: ResMut<GameCameras>,
) {
    let active = cameras.iter().filter(|(_, camera, ..)| camera.is_active);
    list.active = active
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
            canvas: None,
            order: camera.order,
        })
        .collect();
    let is_solid = list
        .on_screen()
        .any(|camera| camera.dimension == Dimension::Three);
    list.is_all_ui = list.on_screen().next().is_some() && contents.is_all_ui(is_solid);
    let shows_a_world = (list.on_screen())
        .any(|camera| canvases.sees_a_world(camera.entity, camera.dimension == Dimension::Three));
    let showers: Vec<_> = list
        .on_screen()
        .map(|camera| camera.entity)
        .filter(|_| !shows_a_world)
        .collect();
    for listed in &mut list.active {
        if let Ok((camera, _, RenderTarget::Image(target), ..)) = cameras.get(listed.entity) {
            let painter = Painter {
                camera,
                image: target.handle.id(),
            };
            listed.canvas = showers
                .iter()
                .find_map(|shower| canvases.place_of(painter, *shower));
        }
    }
    list.active.sort_by_key(|camera| {
        (
            camera.canvas.is_none(),
            !camera.is_on_screen,
            camera.order,
            camera.entity.index_u32(),
        )
    });
}
