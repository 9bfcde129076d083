//! What a ray meets of a mesh or a sprite, as the renderer would draw it.

use super::{cameras::Viewer, looks};
use crate::{
    index::bounds,
    view::rays::{LocalRay, box_span, triangle_distance},
};
use bevy::{
    camera::primitives::Aabb,
    mesh::{VertexAttributeValues, morph::MeshMorphWeights, skinning::SkinnedMesh},
    prelude::*,
    render::render_resource::{Face, TextureUsages},
    sprite_render::AlphaMode2d,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Opacity {
    /// What is behind it shows.
    SeeThrough,
    Unknown,
    Solid,
}

pub struct Hit {
    pub distance: f32,
    pub opacity: Opacity,
}

pub fn mesh_of(world: &World, entity: Entity) -> Option<&Mesh> {
    let solid = world.get::<Mesh3d>(entity).map(|mesh| mesh.id());
    let id = solid.or(world.get::<Mesh2d>(entity).map(|mesh| mesh.id()))?;
    world.get_resource::<Assets<Mesh>>()?.get(id)
}

pub struct Surface<'w> {
    world: &'w World,
    pub entity: Entity,
    placed: bevy::math::Affine3A,
    aabb: Aabb,
    /// If it has triangles, and they are where their vertices say.
    mesh: Option<&'w Mesh>,
    /// The side that is not drawn, going by how its triangles are wound in its own space.
    culled: Option<Face>,
}

impl<'w> Surface<'w> {
    pub fn of(world: &'w World, entity: Entity, viewer: &Viewer) -> Option<Self> {
        let live = world.get_entity(entity).ok()?;
        let placed = live.get::<GlobalTransform>()?.affine();
        let is_posed = live.contains::<SkinnedMesh>() || live.contains::<MeshMorphWeights>();
        let is_flipped = (placed.matrix3.determinant() < 0.0) != viewer.camera.invert_culling;
        let culled = standard_material(world, entity).and_then(|material| material.cull_mode);
        Some(Self {
            world,
            entity,
            placed,
            aabb: bounds::local(world, entity)?,
            mesh: mesh_of(world, entity)
                .filter(|mesh| !is_posed && bounds::triangles(mesh).next().is_some()),
            culled: culled.map(|face| match (face == Face::Back) != is_flipped {
                true => Face::Back,
                false => Face::Front,
            }),
        })
    }

    /// About how much work a ray is.
    pub fn vertex_count(&self) -> usize {
        self.mesh.and_then(bounds::positions).map_or(1, <[_]>::len)
    }

    pub fn has_triangles(&self) -> bool {
        self.mesh.is_some()
    }

    fn is_drawn(&self, [a, b, c]: [Vec3; 3], looking: Vec3) -> bool {
        let facing = (b - a).cross(c - a).dot(looking);
        match self.culled {
            Some(Face::Back) => facing < 0.0,
            Some(Face::Front) => facing > 0.0,
            None => true,
        }
    }

    /// The middles of the triangles whose drawn side is towards the camera, in the world.
    pub fn facing_points(&self, viewer: &Viewer) -> impl Iterator<Item = Vec3> {
        let to_local = self.placed.inverse();
        let eye = to_local.transform_point3(viewer.placed.translation());
        let ahead = (to_local * viewer.placed.affine()).transform_vector3(Vec3::NEG_Z);
        let is_parallel = viewer.camera.clip_from_view().w_axis.w == 1.0;
        let all = self.mesh.into_iter().flat_map(bounds::triangles);
        all.filter(move |corners @ [first, ..]| {
            !to_local.is_finite()
                || self.is_drawn(*corners, if is_parallel { ahead } else { first - eye })
        })
        .map(|[a, b, c]| self.placed.transform_point3((a + b + c) / 3.0))
    }

    pub fn is_in_the_way_of(&self, ray: Ray3d) -> bool {
        LocalRay::new(ray, self.placed).is_some_and(|ray| box_span(ray, self.aabb).is_some())
    }

    /// With no triangles to go by, a solid counts from the back of its box: what is beyond that is surely behind it.
    pub fn hit(&self, ray: Ray3d) -> Option<Hit> {
        let ray = LocalRay::new(ray, self.placed)?;
        let span = box_span(ray, self.aabb)?;
        let (distance, opacity) = match (self.mesh, self.world.get::<Sprite>(self.entity)) {
            (Some(mesh), _) => {
                let drawn = bounds::triangles(mesh)
                    .filter(|corners| self.is_drawn(*corners, ray.direction));
                let distances = drawn.filter_map(|corners| triangle_distance(ray, corners));
                (distances.min_by(f32::total_cmp)?, self.material_opacity())
            }
            (None, Some(sprite)) => {
                let at = ray.origin + ray.direction * span.end;
                (span.end, self.sprite_opacity(sprite, at.xy())?)
            }
            // Letters hide nothing wholly.
            (None, None) if self.world.get::<Text2d>(self.entity).is_some() => {
                (span.end, Opacity::SeeThrough)
            }
            (None, None) => (span.end, self.material_opacity().min(Opacity::Unknown)),
        };
        Some(Hit { distance, opacity })
    }

    /// The other way round: nothing that is within its box is surely in front of it.
    pub fn nearest_distance(&self, ray: Ray3d) -> Option<f32> {
        let hit = self.hit(ray)?;
        match self.mesh {
            Some(_) => Some(hit.distance),
            None => Some(
                box_span(LocalRay::new(ray, self.placed)?, self.aabb)?
                    .start
                    .max(0.0),
            ),
        }
    }

    fn material_opacity(&self) -> Opacity {
        let Self { world, entity, .. } = *self;
        let blended = |color: Color, has_texture: bool| match color.alpha() >= 1.0 {
            true if has_texture || self.mesh.is_some_and(has_clear_vertices) => Opacity::Unknown,
            true => Opacity::Solid,
            false => Opacity::SeeThrough,
        };
        let flat = world.get::<MeshMaterial2d<ColorMaterial>>(entity);
        match looks::check(world, entity) {
            Err(_) => Opacity::SeeThrough,
            Ok(looks::Looks::Custom) => Opacity::Unknown,
            Ok(_) => match (
                standard_material(world, entity),
                flat.and_then(|it| looks::asset(world, "", it.id()).ok()),
            ) {
                (Some(material), _) => match material.alpha_mode {
                    _ if material.specular_transmission > 0.0 => Opacity::SeeThrough,
                    AlphaMode::Opaque => Opacity::Solid,
                    AlphaMode::Add | AlphaMode::Multiply => Opacity::SeeThrough,
                    AlphaMode::Mask(_) => {
                        blended(Color::WHITE, material.base_color_texture.is_some())
                    }
                    _ => blended(material.base_color, material.base_color_texture.is_some()),
                },
                (_, Some(material)) if material.alpha_mode == AlphaMode2d::Opaque => Opacity::Solid,
                (_, Some(material)) => blended(material.color, material.texture.is_some()),
                (None, None) => Opacity::Unknown,
            },
        }
    }

    /// `None` where nothing is drawn.
    fn sprite_opacity(&self, sprite: &Sprite, at: Vec2) -> Option<Opacity> {
        let image = self
            .world
            .get_resource::<Assets<Image>>()?
            .get(&sprite.image)?;
        let share = (at - self.aabb.min().xy()) / (2.0 * self.aabb.half_extents.xy());
        let is_flipped = BVec2::new(sprite.flip_x, !sprite.flip_y);
        let share =
            Vec2::select(is_flipped, 1.0 - share, share).clamp(Vec2::ZERO, Vec2::splat(0.9999));
        let cell = (sprite.texture_atlas.as_ref())
            .and_then(|atlas| Some(atlas.texture_rect(self.world.get_resource()?)?.as_rect()))
            .unwrap_or(Rect::from_corners(Vec2::ZERO, image.size_f32()));
        let shown = sprite.rect.map_or(cell, |part| {
            Rect::from_corners(cell.min + part.min, cell.min + part.max)
        });
        let texel = (shown.min + share * shown.size()).as_uvec2();
        // What a camera or a shader draws into it is on the graphics device alone.
        let written = TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING;
        let is_readable = !image.texture_descriptor.usage.intersects(written);
        let color = image
            .get_color_at(texel.x, texel.y)
            .ok()
            .filter(|_| is_readable);
        let alpha = color
            .filter(|_| sprite.image_mode == SpriteImageMode::Auto)
            .map(|color| color.alpha());
        match alpha.map(|alpha| alpha * sprite.color.alpha()) {
            Some(..=0.0) => None,
            Some(1.0..) => Some(Opacity::Solid),
            None if sprite.color.alpha() >= 1.0 => Some(Opacity::Unknown),
            _ => Some(Opacity::SeeThrough),
        }
    }
}

fn has_clear_vertices(mesh: &Mesh) -> bool {
    matches!(mesh.try_attribute(Mesh::ATTRIBUTE_COLOR),
        Ok(VertexAttributeValues::Float32x4(colors)) if colors.iter().any(|[.., alpha]| *alpha < 1.0))
}

fn standard_material(world: &World, entity: Entity) -> Option<&StandardMaterial> {
    let handle = world.get::<MeshMaterial3d<StandardMaterial>>(entity)?;
    world
        .get_resource::<Assets<StandardMaterial>>()?
        .get(handle)
}
