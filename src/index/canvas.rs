//! Finding the image that a game draws its world to and then shows, as pixel-art games do.

use bevy::{
    camera::{primitives::Aabb, visibility::VisibleEntities},
    ecs::system::SystemParam,
    prelude::*,
};

/// A smaller picture is a map or a mirror.
const LEAST_SHARE_OF_SCREEN: f32 = 0.3;
/// A camera that sees more things than this shows a world of its own.
const MOST_BESIDE_CANVAS: usize = 64;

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

impl Canvases<'_, '_> {
    /// Where in the window `shower` shows the painter's image, if it fills much of its view with it.
    pub fn place_of(&self, painter: Painter, shower: Entity) -> Option<Rect> {
        let (camera, eye, visible) = self.cameras.get(shower).ok()?;
        let view = camera.logical_viewport_rect()?;
        let seen = || visible.entities.values().flatten();
        if seen().nth(MOST_BESIDE_CANVAS).is_some() {
            return None;
        }
        let surfaces = self
            .surfaces
            .iter_many(seen())
            .filter(|(_, _, (sprite, _), material)| {
                match (sprite, material) {
                    (Some(sprite), _) => sprite.image.id() == painter.image,
                    (_, Some(material)) => self.texture_of(material) == Some(painter.image),
                    // A material of the game's own cannot be read. Most such screens are an effect on the image.
                    (None, None) => true,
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
