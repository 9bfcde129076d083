//! The editor's 3D and 2D cameras. One of them is on at a time.

use super::{
    lens::{FieldOfView, Lens},
    pose::{FIELD_OF_VIEW, FLAT_DEPTH, Pose},
};
use crate::{
    host::{
        clock::EditorClock, egui_context::size_camera, hiding::spawn_hidden, redirect::DrawsTo,
    },
    index::{
        game_cameras::{Dimension, GameCameras},
        presence, tree,
    },
};
use bevy::{
    camera::{RenderTarget, ScalingMode},
    prelude::*,
    window::RequestRedraw,
};

/// A new game camera is often put in its place over its first few frames.
const SETTLING_FRAMES: u8 = 4;

#[derive(Resource)]
pub struct Rig {
    pub dimension: Dimension,
    pub orthographic: bool,
    /// The view's size in points, and how many pixels make one; `None` while it is not shown.
    pub screen: Option<ViewSize>,
    pub attachment: Attachment,
    solid: Mount,
    flat: Mount,
    game_dimension: Option<Dimension>,
    /// The exact view of the camera being looked through.
    borrowed: Option<(Transform, FieldOfView)>,
}

#[derive(Clone, Copy)]
pub struct ViewSize {
    pub points: Vec2,
    pub pixels_per_point: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attachment {
    Free,
    Following { entity: Entity, last_seen: Vec3 },
    LookingThrough(Entity),
}

struct Mount {
    camera: Entity,
    pose: Pose,
    /// Where the pose is easing to.
    goal: Pose,
    /// The game camera that the pose was set from, and for how many frames; `None` once the
    /// user has moved it.
    placement: Option<(Entity, u8)>,
}

pub fn spawn(world: &mut World) {
    let shared = || {
        let camera = Camera {
            is_active: false,
            ..default()
        };
        (
            camera,
            RenderTarget::None { size: UVec2::ONE },
            DrawsTo::EditorPicture,
        )
    };
    let mount = |camera, pose| Mount {
        camera,
        pose,
        goal: pose,
        placement: Some((Entity::PLACEHOLDER, 0)),
    };
    let solid = mount(
        spawn_hidden(world, (shared(), Camera3d::default())),
        default(),
    );
    let flat = mount(
        spawn_hidden(world, (shared(), Camera2d)),
        Pose::flat(Vec3::ZERO, 900.0),
    );
    world.insert_resource(Rig {
        dimension: default(),
        orthographic: false,
        screen: None,
        attachment: Attachment::Free,
        solid,
        flat,
        game_dimension: None,
        borrowed: None,
    });
}

pub fn is_shown(rig: Option<Res<Rig>>) -> bool {
    rig.is_some_and(|rig| rig.screen.is_some())
}

impl Rig {
    fn mount(&self) -> &Mount {
        if self.is_flat() {
            &self.flat
        } else {
            &self.solid
        }
    }

    fn mount_mut(&mut self) -> &mut Mount {
        if self.is_flat() {
            &mut self.flat
        } else {
            &mut self.solid
        }
    }

    pub fn is_flat(&self) -> bool {
        self.dimension == Dimension::Two
    }

    pub fn camera(&self) -> Entity {
        self.mount().camera
    }

    pub fn pose(&self) -> Pose {
        self.mount().pose
    }

    pub fn size(&self) -> Vec2 {
        self.screen
            .map_or(Vec2::splat(600.0), |screen| screen.points.max(Vec2::ONE))
    }

    /// Moves at once, as under the user's hand.
    pub fn steer(&mut self, change: impl Fn(&mut Pose)) {
        self.glide(&change);
        let mount = self.mount_mut();
        let mut pose = mount.pose;
        change(&mut pose);
        mount.pose = if pose.is_sound() { pose } else { mount.goal };
    }

    /// Moves smoothly.
    pub fn glide(&mut self, change: impl Fn(&mut Pose)) {
        if matches!(self.attachment, Attachment::LookingThrough(_)) {
            (self.attachment, self.borrowed) = (Attachment::Free, None);
        }
        let mount = self.mount_mut();
        mount.placement = None;
        let mut goal = mount.goal;
        change(&mut goal);
        if goal.is_sound() {
            mount.goal = goal;
        }
    }

    /// Goes back to the first view, of the game's camera and what it sees.
    pub fn reset(&mut self) {
        (self.attachment, self.orthographic) = (Attachment::Free, false);
        self.mount_mut().placement = Some((Entity::PLACEHOLDER, 0));
    }

    /// For another game, which may have another dimension.
    pub fn start_over(&mut self) {
        self.reset();
        self.game_dimension = None;
        for mount in [&mut self.solid, &mut self.flat] {
            mount.placement = Some((Entity::PLACEHOLDER, 0));
        }
    }

    pub fn lens(&self) -> Lens {
        let (pose, size) = (self.pose(), self.size());
        if let Some((
            Transform {
                translation: position,
                rotation,
                ..
            },
            field,
        )) = self.borrowed
        {
            return Lens {
                position,
                rotation,
                field,
                size,
            };
        }
        Lens {
            position: if self.is_flat() {
                pose.focus
            } else {
                pose.eye()
            },
            rotation: pose.rotation(),
            field: match self.is_flat() || self.orthographic {
                true => FieldOfView::Orthographic(pose.height()),
                false => FieldOfView::Perspective(FIELD_OF_VIEW),
            },
            size,
        }
    }

    /// Skips the rest of a glide.
    pub fn arrive(&mut self) {
        self.jump(self.mount().goal);
    }

    fn jump(&mut self, pose: Pose) {
        if pose.is_sound() {
            let mount = self.mount_mut();
            (mount.pose, mount.goal) = (pose, pose);
        }
    }

    /// Until the user takes over, keeps the game's camera in view.
    fn place_by(&mut self, world: &World, camera: Entity) {
        let Some((known, frames)) = &mut self.mount_mut().placement else {
            return;
        };
        if *known != camera {
            (*known, *frames) = (camera, 0);
        }
        if *frames == SETTLING_FRAMES {
            return;
        }
        *frames += 1;
        let Some(placed) = camera_transform(world, camera) else {
            return;
        };
        let size = self.size();
        self.jump(match (self.dimension, world.get::<Projection>(camera)) {
            (Dimension::Two, Some(Projection::Orthographic(lens))) => {
                let area = (lens.area.size() * placed.scale.truncate()).abs();
                let height = 1.25 * area.y.max(area.x * size.y / size.x);
                let centre = placed.transform_point(lens.area.center().extend(0.0));
                Pose::flat(centre, height.max(1e-3))
            }
            (Dimension::Two, _) => Pose::flat(placed.translation, 900.0),
            (Dimension::Three, _) => Pose::overlooking(placed.translation, placed.rotation),
        });
    }

    fn follow(&mut self, world: &World) -> Option<()> {
        match self.attachment {
            Attachment::Free => {}
            Attachment::Following { entity, last_seen } => {
                let now = camera_transform(world, entity)?.translation;
                let mount = self.mount_mut();
                mount.pose.focus += now - last_seen;
                mount.goal.focus += now - last_seen;
                self.attachment = Attachment::Following {
                    entity,
                    last_seen: now,
                };
            }
            Attachment::LookingThrough(camera) => {
                let placed = camera_transform(world, camera)?;
                let field = match world.get::<Projection>(camera)? {
                    Projection::Perspective(lens) => FieldOfView::Perspective(lens.fov),
                    Projection::Orthographic(lens) => FieldOfView::Orthographic(
                        (lens.area.height() * placed.scale.y).abs().max(1e-3),
                    ),
                    Projection::Custom(_) => FieldOfView::Perspective(FIELD_OF_VIEW),
                };
                let is_3d = world.get::<Camera3d>(camera).is_some();
                self.dimension = if is_3d {
                    Dimension::Three
                } else {
                    Dimension::Two
                };
                self.mount_mut().placement = None;
                self.jump(match field {
                    FieldOfView::Orthographic(height) if !is_3d => {
                        Pose::flat(placed.translation, height)
                    }
                    _ => Pose::of_camera(placed.translation, placed.rotation, self.pose().distance),
                });
                self.borrowed = Some((placed, field));
            }
        }
        Some(())
    }
}

fn camera_transform(world: &World, entity: Entity) -> Option<Transform> {
    let placed = tree::world_transform(world, entity).filter(|placed| placed.is_finite())?;
    presence::is_present(world, entity).then(|| crate::edit::entities::decompose(placed, default()))
}

pub(super) fn track(world: &mut World) {
    world.resource_scope(|world, mut rig: Mut<Rig>| {
        let Mount { pose, goal, .. } = &mut rig.solid;
        pose.ease_to(*goal, world.resource::<EditorClock>().delta);
        let cameras = world.resource::<GameCameras>();
        if let Some(dimension) = cameras.dimension()
            && rig.game_dimension.replace(dimension) != Some(dimension)
        {
            rig.dimension = dimension;
        }
        if let Some(camera) = cameras.main(rig.dimension) {
            rig.place_by(world, camera);
        }
        rig.borrowed = None;
        if rig.follow(world).is_none() {
            rig.attachment = Attachment::Free;
        }
    });
}

pub(super) fn present(world: &mut World) {
    world.resource_scope(|world, mut rig: Mut<Rig>| {
        rig.flat.pose = rig.flat.goal;
        let pixels =
            (rig.screen).map(|screen| (screen.points * screen.pixels_per_point).round().as_uvec2());
        for camera in [rig.solid.camera, rig.flat.camera] {
            size_camera(world, camera, pixels.filter(|_| camera == rig.camera()));
        }
        if pixels.is_some() && rig.pose() != rig.mount().goal {
            world.write_message(RequestRedraw);
        }
        if pixels.is_some()
            && let Ok(mut camera) = world.get_entity_mut(rig.camera())
        {
            let lens = rig.lens();
            if let Some(mut transform) = camera.get_mut::<Transform>() {
                transform.set_if_neq(
                    Transform::from_translation(lens.position).with_rotation(lens.rotation),
                );
            }
            if let Some(mut live) = camera.get_mut::<Projection>() {
                *live = projection(&rig, lens.field);
            }
        }
    });
}

fn projection(rig: &Rig, field: FieldOfView) -> Projection {
    let distance = rig.pose().distance;
    match field {
        FieldOfView::Perspective(fov) => {
            let near = (distance * 0.01).min(0.05);
            Projection::Perspective(PerspectiveProjection {
                fov,
                near,
                near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near),
                far: (distance * 100.0).max(5000.0),
                ..default()
            })
        }
        FieldOfView::Orthographic(height) => Projection::Orthographic(OrthographicProjection {
            scaling_mode: ScalingMode::FixedVertical {
                viewport_height: height,
            },
            near: -FLAT_DEPTH,
            far: FLAT_DEPTH + if rig.is_flat() { 0.0 } else { 2.0 * distance },
            ..OrthographicProjection::default_3d()
        }),
    }
}
