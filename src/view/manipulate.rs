//! Turning a gizmo's movement in the world into edits of local transforms.

use crate::{
    edit::{entities::decompose, field::Owner, op::Op},
    index::{presence, tree},
};
use bevy::{math::Affine3A, prelude::*};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tool {
    #[default]
    Move,
    Rotate,
    Scale,
}

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct GizmoSettings {
    pub tool: Tool,
    pub local_axes: bool,
}

impl GizmoSettings {
    /// A `Transform` can only be scaled along its own axes.
    pub fn uses_local_axes(self) -> bool {
        self.local_axes || self.tool == Tool::Scale
    }
}

/// Where the gizmo sits: amid the selection, turned as the last selected entity if axes are local.
pub fn pivot(world: &World, selected: &[Entity], settings: GizmoSettings) -> Option<Transform> {
    /// Enough to find the middle of any selection.
    const SAMPLES: usize = 256;
    let sample = selected
        .iter()
        .rev()
        .step_by(selected.len().div_ceil(SAMPLES).max(1));
    let placed: Vec<_> = sample
        .filter_map(|entity| Some((*entity, tree::world_transform(world, *entity)?)))
        .filter(|(_, placed)| placed.is_finite())
        .collect();
    let (last, _) = placed.first()?;
    let sum: Vec3A = placed.iter().map(|(_, placed)| placed.translation).sum();
    let rotation = match settings.uses_local_axes() {
        true => {
            let parent = decompose(tree::parent_transform(world, *last), default());
            parent.rotation * mirrored_by(parent, world.get::<Transform>(*last)?.rotation)
        }
        false => Quat::IDENTITY,
    };
    let rotation = Vec4::from(rotation)
        .try_normalize()
        .map_or(Quat::IDENTITY, Quat::from_vec4);
    Some(Transform::from_translation((sum / placed.len() as f32).into()).with_rotation(rotation))
}

/// A mirrored parent decomposes to a negative X scale, which reverses turns about Y and Z.
fn mirrored_by(parent: Transform, turn: Quat) -> Quat {
    match parent.scale.x < 0.0 {
        true => Quat::from_xyzw(turn.x, -turn.y, -turn.z, turn.w),
        false => turn,
    }
}

/// A drag never scales by less than this, which would lose the proportions and the spacing.
const LEAST_FACTOR: f32 = 0.01;
/// What has been shrunk to less than this share could not be dragged back in one go.
const SQUASHED: f32 = 0.2;

/// What the last drag of a scale handle left, so that the next can go on from the size before it.
pub struct Shrinkage {
    scales: Vec<(Entity, Vec3)>,
    /// Of the former size, on each axis.
    share: Vec3,
}

/// A drag in progress. Each frame's result is worked out from the start, so errors never add up.
pub struct Manipulation {
    tool: Tool,
    pivot: Transform,
    subjects: Vec<Subject>,
    /// How much of their former size the subjects start with. A handle's length is worth all of that size.
    share: Vec3,
}

struct Subject {
    entity: Entity,
    start: Transform,
    parent: Affine3A,
}

impl Manipulation {
    pub fn begin(world: &World, selected: &[Entity], tool: Tool, pivot: Transform) -> Self {
        let subjects = tree::topmost(world, selected)
            .into_iter()
            .filter_map(|entity| {
                let parent = tree::parent_transform(world, entity);
                let start = *world.get::<Transform>(entity)?;
                parent.inverse().is_finite().then_some(Subject {
                    entity,
                    start,
                    parent,
                })
            });
        Self {
            tool,
            pivot,
            subjects: subjects.collect(),
            share: Vec3::ONE,
        }
    }

    /// Takes up from the last drag, if that squashed these entities and they are still as it left them.
    pub fn after(mut self, last: Option<&Shrinkage>) -> Self {
        let scales = self.subjects.iter().map(|it| (it.entity, it.start.scale));
        if let Some(last) = last.filter(|last| scales.eq(last.scales.iter().copied())) {
            self.share = last
                .share
                .map(|share| if share < SQUASHED { share } else { 1.0 });
        }
        self
    }

    /// For a drag that ends with the gizmo at `now`.
    pub fn shrinkage(&self, now: Transform) -> Shrinkage {
        let scaled = |it: &Subject| (it.entity, self.scaled(it.start.scale, now));
        Shrinkage {
            scales: self.subjects.iter().map(scaled).collect(),
            share: self.share * self.factor(now),
        }
    }

    fn factor(&self, now: Transform) -> Vec3 {
        (1.0 + (now.scale - 1.0) / self.share).max(LEAST_FACTOR / self.share)
    }

    /// No factor would get a scale away from zero, so there the handle adds to it.
    fn scaled(&self, start: Vec3, now: Transform) -> Vec3 {
        let from_zero = (now.scale - 1.0).max(Vec3::ZERO);
        Vec3::select(start.cmpeq(Vec3::ZERO), from_zero, start * self.factor(now))
    }

    pub fn entities(&self) -> Vec<Entity> {
        self.subjects.iter().map(|subject| subject.entity).collect()
    }

    /// The edits that make the entities follow the gizmo from its pivot to `now`.
    pub fn follow(&self, world: &World, now: Transform) -> Vec<Op> {
        let is_turned = !now.rotation.abs_diff_eq(self.pivot.rotation, 1e-6);
        let turn = if is_turned {
            now.rotation * self.pivot.rotation.inverse()
        } else {
            Quat::IDENTITY
        };
        let mut ops = Vec::new();
        for Subject {
            entity,
            start,
            parent,
        } in &self.subjects
        {
            let mut set = |path, value: Box<dyn Reflect>| {
                let field = Owner::component::<Transform>(*entity).field(path);
                ops.extend(
                    field
                        .ok()
                        .filter(|_| presence::is_present(world, *entity))
                        .map(|field| Op::Set { field, value }),
                );
            };
            let arm = parent.transform_point3(start.translation) - self.pivot.translation;
            let shift = match self.tool {
                Tool::Move => now.translation - self.pivot.translation,
                Tool::Rotate => {
                    let above = decompose(*parent, default());
                    let local =
                        mirrored_by(above, above.rotation.inverse() * turn * above.rotation);
                    let rotation = if is_turned {
                        (local * start.rotation).normalize()
                    } else {
                        start.rotation
                    };
                    set("rotation", Box::new(rotation));
                    turn * arm - arm
                }
                Tool::Scale => {
                    set("scale", Box::new(self.scaled(start.scale, now)));
                    self.pivot.rotation
                        * ((self.factor(now) - 1.0) * (self.pivot.rotation.inverse() * arm))
                }
            };
            if self.tool == Tool::Move || self.subjects.len() > 1 {
                set(
                    "translation",
                    Box::new(start.translation + parent.inverse().transform_vector3(shift)),
                );
            }
        }
        ops
    }
}
