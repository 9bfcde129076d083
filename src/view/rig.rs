//! The editor's 3D and 2D cameras. One of them is on at a time.

use super::{
    lens::{FieldOfView, Lens, camera_transform},
    page::Page,
    pose::{FIELD_OF_VIEW, Pose},
    settings::ViewSettings,
    survey::Bearings,
    up::UpAxis,
};
use crate::{
    host::{
        clock::EditorClock, egui_context::size_camera, hiding::spawn_hidden, redirect::DrawsTo,
    },
    index::game_cameras::{Dimension, GameCameras},
    platform,
};
use bevy::{
    camera::{RenderTarget, ScalingMode},
    prelude::*,
    window::RequestRedraw,
};

/// The clipping planes are at least this far apart, and farther if the game's are.
const NEAR: f32 = 0.05;
const DEPTH: f32 = 2000.0;

#[derive(Resource)]
pub struct Rig {
    pub dimension: Dimension,
    pub orthographic: bool,
    /// The view's size in points, and how many pixels make one; `None` while it is not shown.
    pub screen: Option<ViewSize>,
    pub attachment: Attachment,
    /// As the game's camera suggests.
    pub bearings: Bearings,
    /// While the 2D view shows a game that is all UI.
    pub page: Option<Page>,
    /// The name that the user's choice of up is kept under.
    pub program: String,
    /// How often the first view has been asked for.
    pub(super) resets: u32,
    chosen_up: Option<UpAxis>,
    near: f32,
    depth: f32,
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
    /// The user has moved it.
    is_steered: bool,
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
        is_steered: false,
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
        bearings: default(),
        page: None,
        program: platform::program_name(),
        resets: 0,
        chosen_up: None,
        near: NEAR,
        depth: DEPTH,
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

    pub(super) fn goal(&self) -> Pose {
        self.mount().goal
    }

    pub(super) fn is_steered(&self) -> bool {
        self.mount().is_steered
    }

    /// Of the 3D view.
    pub fn up(&self) -> UpAxis {
        self.chosen_up.unwrap_or(self.bearings.up)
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
        mount.is_steered = true;
        let mut goal = mount.goal;
        change(&mut goal);
        if goal.is_sound() {
            mount.goal = goal;
        }
    }

    /// Goes back to the first view, of the game's camera and what it sees.
    pub fn reset(&mut self) {
        (self.attachment, self.orthographic) = (Attachment::Free, false);
        self.mount_mut().is_steered = false;
        self.resets += 1;
    }

    /// For another game, which may have another dimension.
    pub fn start_over(&mut self) {
        self.reset();
        (self.game_dimension, self.bearings) = default();
        (self.solid.is_steered, self.flat.is_steered) = (false, false);
    }

    pub fn lens(&self) -> Lens {
        self.lens_at(self.pose())
    }

    /// As it will be when the glide ends.
    pub(super) fn lens_at_goal(&self) -> Lens {
        self.lens_at(self.goal())
    }

    fn lens_at(&self, pose: Pose) -> Lens {
        let (size, depth) = (self.size(), self.depth);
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
                depth,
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
            depth,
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

    /// Goes to a view that the editor has chosen, unless the user has chosen one.
    pub(super) fn suggest(&mut self, pose: Pose, at_once: bool) {
        if self.is_steered() || !pose.is_sound() {
            return;
        }
        let Mount {
            pose: now, goal, ..
        } = self.mount_mut();
        // A glide over a long way would show nothing but a blur.
        if at_once || now.up != pose.up || now.focus.distance(pose.focus) > 4.0 * pose.distance {
            return self.jump(pose);
        }
        *goal = Pose {
            yaw: now.yaw,
            ..pose
        };
        goal.turn_to(pose.yaw);
    }

    /// So that the editor's view cuts off nothing that the game's camera shows.
    fn take_planes_of(&mut self, games: Option<&Projection>) {
        let (near, depth) = match games {
            Some(Projection::Perspective(lens)) => (lens.near, lens.far),
            Some(Projection::Orthographic(lens)) => {
                (NEAR, 2.0 * lens.far.abs().max(lens.near.abs()))
            }
            _ => (NEAR, DEPTH),
        };
        let scale = if self.is_flat() {
            1.0
        } else {
            self.bearings.scale
        };
        self.near = crate::value::within(near, 1e-6 * scale..=NEAR * scale);
        // A far plane at infinity would leave an orthographic view no depth to sort by.
        self.depth = crate::value::within(depth, DEPTH * scale..=1e4 * DEPTH * scale);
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
                let field = FieldOfView::of(world.get(camera)?, &placed);
                let is_3d = world.get::<Camera3d>(camera).is_some();
                self.dimension = if is_3d {
                    Dimension::Three
                } else {
                    Dimension::Two
                };
                self.mount_mut().is_steered = true;
                self.jump(match field {
                    FieldOfView::Orthographic(height) if !is_3d => {
                        Pose::flat(placed.translation, height)
                    }
                    _ => Pose::of_camera(
                        placed.translation,
                        placed.rotation,
                        self.pose().distance,
                        self.up(),
                    ),
                });
                self.borrowed = Some((placed, field));
            }
        }
        Some(())
    }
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
        rig.page = Page::find(world).filter(|_| rig.is_flat());
        let games = cameras
            .main(rig.dimension)
            .and_then(|camera| world.get(camera));
        rig.take_planes_of(games);
        rig.chosen_up = world
            .resource::<ViewSettings>()
            .up_axes
            .get(&rig.program)
            .copied();
        (rig.solid.pose.up, rig.solid.goal.up) = (rig.up(), rig.up());
        rig.borrowed = None;
        if rig.follow(world).is_none() {
            rig.attachment = Attachment::Free;
        }
    });
}

pub(super) fn present(world: &mut World) {
    world.resource_scope(|world, mut rig: Mut<Rig>| {
        let Mount {
            pose,
            goal,
            is_steered,
            ..
        } = &mut rig.flat;
        match is_steered {
            true => *pose = *goal,
            false => pose.ease_to(*goal, world.resource::<EditorClock>().delta),
        }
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
            let near = (distance * 0.01).min(rig.near);
            Projection::Perspective(PerspectiveProjection {
                fov,
                near,
                near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near),
                far: (distance * 100.0).max(2.5 * rig.depth),
                ..default()
            })
        }
        FieldOfView::Orthographic(height) => Projection::Orthographic(OrthographicProjection {
            scaling_mode: ScalingMode::FixedVertical {
                viewport_height: height,
            },
            near: -rig.depth,
            far: rig.depth + if rig.is_flat() { 0.0 } else { 2.0 * distance },
            ..OrthographicProjection::default_3d()
        }),
    }
}
