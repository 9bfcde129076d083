//! Which of the game's cameras could draw a thing.

use super::{
    cause::{Cause, Doubt, Finding},
    fix::Fix,
};
use crate::{
    host::{hiding::EditorOnly, window},
    index::{
        describe,
        game_cameras::{Dimension, GameCamera, GameCameras},
    },
};
use bevy::{
    camera::{NormalizedRenderTarget, RenderTarget, visibility::RenderLayers},
    prelude::*,
};

/// An active camera of the game's.
#[derive(Clone)]
pub struct Viewer {
    pub listed: GameCamera,
    pub camera: Camera,
    pub placed: GlobalTransform,
    target: Option<NormalizedRenderTarget>,
}

impl Viewer {
    pub fn all(world: &mut World) -> Vec<Self> {
        let primary = window::primary(world);
        let active = world.resource::<GameCameras>().active.iter();
        let viewer = |listed: &GameCamera| {
            let entity = world.get_entity(listed.entity).ok()?;
            Some(Self {
                listed: listed.clone(),
                camera: entity.get::<Camera>()?.clone(),
                placed: *entity.get()?,
                target: entity.get::<RenderTarget>()?.normalize(primary),
            })
        };
        active.filter_map(viewer).collect()
    }

    pub fn name(&self, world: &World) -> String {
        describe::exact_label(world, self.listed.entity)
    }

    /// Whether it draws to the same place as `other`, and afterwards.
    pub fn draws_over(&self, other: &Self) -> bool {
        self.target == other.target && self.camera.order > other.camera.order
    }

    /// Where a point of its target is in the window, if that is a canvas.
    pub fn on_canvas(&self, at: Vec2) -> Option<Vec2> {
        let canvas = self.listed.canvas?;
        Some(canvas.min + at / self.camera.logical_target_size()? * canvas.size())
    }

    /// In logical pixels of its target.
    pub fn viewport(&self) -> Rect {
        self.camera.logical_viewport_rect().unwrap_or_default()
    }

    fn reaches_player(&self) -> bool {
        self.listed.canvas.is_some()
            || matches!(self.target, Some(NormalizedRenderTarget::Window(_)))
    }

    pub fn check_reaches_player(&self, world: &World) -> Result<(), Finding> {
        match self.reaches_player() {
            true => Ok(()),
            false => Err(Doubt::OffScreenCamera(self.name(world)).into()),
        }
    }
}

fn is_of_kind(world: &World, camera: Entity, dimension: Dimension) -> bool {
    match dimension {
        Dimension::Two => world.get::<Camera2d>(camera).is_some(),
        Dimension::Three => world.get::<Camera3d>(camera).is_some(),
    }
}

pub fn layers_of(world: &World, entity: Entity) -> &RenderLayers {
    world.get::<RenderLayers>(entity).unwrap_or_default()
}

fn describe_layers(layers: &RenderLayers) -> String {
    let numbers: Vec<_> = layers.iter().map(|layer| layer.to_string()).collect();
    match numbers.as_slice() {
        [] => "layer none".into(),
        [only] => format!("layer {only}"),
        all => format!("layers {}", all.join(", ")),
    }
}

pub fn switched_off(world: &World, camera: Entity) -> Finding {
    Cause::CameraOff(describe::exact_label(world, camera)).mended_by(Fix::SwitchOn(camera))
}

/// The cameras of its kind that share a layer with a mesh, sprite or text. There is at least one.
pub fn for_shape(
    world: &mut World,
    entity: Entity,
    dimension: Dimension,
) -> Result<Vec<Viewer>, Finding> {
    let all = Viewer::all(world);
    let mut cameras = world.query_filtered::<(Entity, &Camera), Without<EditorOnly>>();
    let (world, own) = (&*world, layers_of(world, entity));
    let fits =
        |camera| is_of_kind(world, camera, dimension) && layers_of(world, camera).intersects(own);
    let fitting: Vec<_> = all
        .iter()
        .filter(|it| fits(it.listed.entity))
        .cloned()
        .collect();
    if !fitting.is_empty() {
        return Ok(fitting);
    }
    if let Some((off, _)) = cameras
        .iter(world)
        .find(|(each, camera)| !camera.is_active && fits(*each))
    {
        return Err(switched_off(world, off));
    }
    let of_kind = all
        .iter()
        .find(|it| is_of_kind(world, it.listed.entity, dimension));
    Err(match (of_kind, all.first()) {
        (Some(viewer), _) => {
            let cause = Cause::OtherLayers {
                own: describe_layers(own),
                camera: viewer.name(world),
                cameras: describe_layers(&viewer.listed.layers),
            };
            cause.mended_by(Fix::SetLayers(entity, viewer.listed.layers.clone()))
        }
        (None, Some(viewer)) => Cause::WrongKind {
            needed: match dimension {
                Dimension::Two => "Camera2d",
                Dimension::Three => "Camera3d",
            },
            camera: viewer.name(world),
        }
        .into(),
        (None, None) => Cause::NoCamera.into(),
    })
}
