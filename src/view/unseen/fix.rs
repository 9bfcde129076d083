//! The edits that make a thing seen, where there is one clear way.

use crate::{
    edit::{
        field::{Field, Owner},
        history::{self, Edit},
        op::Op,
        parking,
    },
    index::{describe, tree},
};
use bevy::{
    camera::{Hdr, visibility::RenderLayers},
    prelude::*,
};

#[derive(Clone, Debug)]
pub enum Fix {
    /// With all below it that is disabled.
    Enable(Entity),
    Show(Entity),
    AddTransform(Entity),
    AddVisibility(Entity),
    /// Gives each part that is not finite, and each scale of zero, its usual value.
    MendTransform(Entity),
    AddMaterial(Entity),
    MakeOpaque(Tint),
    SwitchOn(Entity),
    SetLayers(Entity, RenderLayers),
    /// Has the camera draw on into the texture of those before it.
    StopClearing(Entity, Format),
    DrawBothSides(Entity),
    /// One that shines the way that this camera looks.
    AddLight(Entity),
    Display(Entity),
}

/// A colour, and the field that holds it.
#[derive(Clone, Debug)]
pub struct Tint {
    pub color: Color,
    pub field: Field,
}

impl Tint {
    pub fn new(color: Color, owner: Owner, path: &str) -> Option<Self> {
        let field = owner.field(path).ok()?;
        Some(Self { color, field })
    }
}

/// What decides which texture a camera draws into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub is_hdr: bool,
    pub msaa: Msaa,
}

impl Format {
    pub fn of(world: &World, camera: Entity) -> Self {
        Self {
            is_hdr: world.get::<Hdr>(camera).is_some(),
            msaa: world.get(camera).copied().unwrap_or_default(),
        }
    }
}

impl Fix {
    pub fn label(&self, world: &World) -> String {
        let name = |entity: &Entity| describe::label(world, *entity);
        match self {
            Self::Enable(entity) => format!("Enable {}", name(entity)),
            Self::Show(entity) => format!("Show {}", name(entity)),
            Self::AddTransform(entity) => format!("Give {} a Transform", name(entity)),
            Self::AddVisibility(entity) => format!("Give {} a Visibility", name(entity)),
            Self::MendTransform(entity) => format!("Mend the transform of {}", name(entity)),
            Self::AddMaterial(_) => "Give it a plain material".into(),
            Self::MakeOpaque(_) => "Set the alpha to 1".into(),
            Self::SwitchOn(camera) => format!("Switch {} on", name(camera)),
            Self::SetLayers(..) => "Put it on the camera's layers".into(),
            Self::StopClearing(camera, _) => format!("Stop {} clearing", name(camera)),
            Self::DrawBothSides(_) => "Draw both its sides".into(),
            Self::AddLight(_) => "Add a light".into(),
            Self::Display(entity) => format!("Display {}", name(entity)),
        }
    }

    pub fn queue(self, world: &mut World) {
        if let Some(edit) = self.edit(world) {
            history::queue(world, edit);
        }
    }

    fn edit(self, world: &mut World) -> Option<Edit> {
        let label = self.label(world);
        let edit = Edit::new(&label);
        Some(match self {
            Self::Enable(top) => {
                let all = tree::subtree(world, top).into_iter();
                let off = all.filter(|each| parking::is_disabled(world, *each));
                Edit::of(
                    label,
                    off.map(|entity| Op::SetDisabled {
                        entity,
                        disabled: false,
                    }),
                )
            }
            Self::Show(entity) | Self::AddVisibility(entity) => {
                edit.insert(entity, Visibility::Inherited)
            }
            Self::AddTransform(entity) => edit.insert(entity, Transform::IDENTITY),
            Self::MendTransform(entity) => match world.get::<UiTransform>(entity) {
                Some(placed) => edit.insert(entity, mended_in_ui(*placed)),
                None => edit.insert(entity, mended(*world.get(entity)?)),
            },
            Self::AddMaterial(entity) if world.get::<Mesh3d>(entity).is_some() => edit.insert(
                entity,
                MeshMaterial3d(new_asset(world, StandardMaterial::default())?),
            ),
            Self::AddMaterial(entity) => edit.insert(
                entity,
                MeshMaterial2d(new_asset(world, ColorMaterial::default())?),
            ),
            Self::MakeOpaque(Tint { color, field }) => {
                let value = Box::new(color.with_alpha(1.0));
                Edit::of(label, [Op::Set { field, value }])
            }
            Self::SwitchOn(camera) => edit.set_field::<Camera>(camera, "is_active", true),
            Self::SetLayers(entity, layers) => edit.insert(entity, layers),
            Self::StopClearing(camera, Format { is_hdr, msaa }) => {
                let edit = edit
                    .set_field::<Camera>(camera, "clear_color", ClearColorConfig::None)
                    .insert(camera, msaa);
                match (Format::of(world, camera).is_hdr, is_hdr) {
                    (false, true) => edit.insert(camera, Hdr),
                    (true, false) => edit.remove::<Hdr>(camera),
                    _ => edit,
                }
            }
            // In a copy, since an edit cannot reach `cull_mode`, which is not reflected.
            Self::DrawBothSides(entity) => {
                let old = world.get::<MeshMaterial3d<StandardMaterial>>(entity)?;
                let material = StandardMaterial {
                    cull_mode: None,
                    double_sided: true,
                    ..world
                        .get_resource::<Assets<StandardMaterial>>()?
                        .get(old)?
                        .clone()
                };
                edit.insert(entity, MeshMaterial3d(new_asset(world, material)?))
            }
            Self::AddLight(camera) => edit.spawn((
                Name::new("Directional light"),
                DirectionalLight {
                    illuminance: light_consts::lux::OVERCAST_DAY * 3.0,
                    ..default()
                },
                Transform::from_rotation(world.get::<GlobalTransform>(camera)?.rotation()),
                world
                    .get::<RenderLayers>(camera)
                    .cloned()
                    .unwrap_or_default(),
            )),
            Self::Display(entity) => edit.set_field::<Node>(entity, "display", Display::Flex),
        })
    }
}

fn new_asset<A: Asset>(world: &mut World, asset: A) -> Option<Handle<A>> {
    Some(world.get_resource_mut::<Assets<A>>()?.add(asset))
}

fn sound_scale(scale: f32) -> f32 {
    if scale.is_finite() && scale != 0.0 {
        scale
    } else {
        1.0
    }
}

fn mended(placed: Transform) -> Transform {
    Transform {
        translation: Vec3::select(
            placed.translation.is_finite_mask(),
            placed.translation,
            Vec3::ZERO,
        ),
        rotation: if placed.rotation.is_finite() {
            placed.rotation
        } else {
            Quat::IDENTITY
        },
        scale: placed.scale.map(sound_scale),
    }
}

fn mended_in_ui(placed: UiTransform) -> UiTransform {
    UiTransform {
        rotation: if placed.rotation.is_finite() {
            placed.rotation
        } else {
            Rot2::IDENTITY
        },
        scale: placed.scale.map(sound_scale),
        ..placed
    }
}
