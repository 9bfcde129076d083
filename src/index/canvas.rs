//! Finding the image that a game draws its world to and then shows, as pixel-art games do.

use bevy::{
    camera::{primitives::Aabb, visibility::VisibleEntities},
    ecs::system::SystemParam,
    prelude::*,
};
use std::any::TypeId;

/// A smaller picture is a map or a mirror.
const LEAST_SHARE_OF_SCREEN: f32 = 0.3;
/// A camera that sees more things than this shows a world of its own.
const MOST_BESIDE_CANVAS: usize = 64;
/// The same, where the picture may as well be a backdrop that a shader paints.
const MOST_BESIDE_EFFECT: usize = 2;

type Surface<'a> = (
    &'a GlobalTransform,
    &'a Aabb,
    AnyOf<(&'a Sprite, &'a Mesh2d)>,
    Option<&'a MeshMaterial2d<ColorMaterial>>,
);
type Frame<'a> = (
    &'a ComputedNode,
    &'a UiGlobalTransform,
    &'a ComputedUiTargetCamera,
    &'a InheritedVisibility,
    AnyOf<(&'a ImageNode, &'a ViewportNode)>,
);

#[derive(SystemParam)]
pub struct Canvases<'w, 's> {
    cameras: Query<
        'w,
        's,
        (
            &'static Camera,
            &'static GlobalTransform,
            &'static VisibleEntities,
        ),
    >,
    surfaces: Query<'w, 's, Surface<'static>>,
    frames: Query<'w, 's, Frame<'static>>,
    materials: Option<Res<'w, Assets<ColorMaterial>>>,
}

/// A camera that draws to an image.
#[derive(Clone, Copy)]
pub struct Painter {
    pub camera: Entity,
    pub image: AssetId<Image>,
}

/// A camera lists the 3D meshes on its layers too, whether or not it draws them.
fn flat_things(visible: &VisibleEntities) -> impl Iterator<Item = &Entity> {
    let classes = visible
        .entities
        .iter()
        .filter(|(class, _)| **class != TypeId::of::<Mesh3d>());
    classes.flat_map(|(_, entities)| entities)
}

impl Canvases<'_, '_> {
    pub fn sees_a_world(&self, camera: Entity, is_3d: bool) -> bool {
        self.cameras
            .get(camera)
            .is_ok_and(|(.., visible)| match is_3d {
                true => !visible.is_empty(TypeId::of::<Mesh3d>()),
                false => flat_things(visible).nth(MOST_BESIDE_CANVAS).is_some(),
            })
    }

    /// Where in the window `shower` shows the painter's image, if it fills much of its view with it.
    pub fn place_of(&self, painter: Painter, shower: Entity) -> Option<Rect> {
        let (camera, eye, visible) = self.cameras.get(shower).ok()?;
        let view = camera.logical_viewport_rect()?;
        let seen = || flat_things(visible);
        let is_nearly_alone = seen().nth(MOST_BESIDE_EFFECT).is_none();
        let surfaces = self
            .surfaces
            .iter_many(seen())
            .filter(|(_, _, (sprite, _), material)| {
                match (sprite, material) {
                    (Some(sprite), _) => sprite.image.id() == painter.image,
                    (_, Some(material)) => self.texture_of(material) == Some(painter.image),
                    // A material of the game's own cannot be read. Most such screens are an effect on the image.
                    (None, None) => is_nearly_alone,
                }
            });
        let surfaces = surfaces.filter_map(|(placed, aabb, ..)| {
            let on_screen = |corner: Vec3A| {
                camera
                    .world_to_viewport(eye, placed.transform_point(corner.into()))
                    .ok()
            };
            Some(Rect::from_corners(
                on_screen(aabb.min())?,
                on_screen(aabb.max())?,
            ))
        });
        let frames = self
            .frames
            .iter()
            .filter(|(_, _, target, is_visible, (image, viewport))| {
                let shows_it = image.is_some_and(|node| node.image.id() == painter.image)
                    || viewport.is_some_and(|node| Some(painter.camera) == node.camera);
                shows_it && is_visible.get() && target.get() == Some(shower)
            });
        let frames = frames.map(|(node, placed, ..)| {
            let scale = node.inverse_scale_factor();
            Rect::from_center_size(view.min + placed.translation * scale, node.size() * scale)
        });
        let area = |rect: Rect| rect.size().element_product();
        surfaces
            .chain(frames)
            .find(|place| area(place.intersect(view)) >= LEAST_SHARE_OF_SCREEN * area(view))
    }

    fn texture_of(&self, material: &MeshMaterial2d<ColorMaterial>) -> Option<AssetId<Image>> {
        Some(
            self.materials
                .as_ref()?
                .get(material)?
                .texture
                .as_ref()?
                .id(),
        )
    }
}
