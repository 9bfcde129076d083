//! Drawing the colliders of a physics library that the editor does not depend on.
//!
//! Neither avian nor rapier reflects a collider's shape. So the game hands over a function that traces
//! one, which [`colliders!`](crate::colliders) writes. Without it, avian's reflected boxes are drawn.

use super::{
    draw_modes::{DrawModes, MOST_LINES},
    overlays::Outlines,
    rig::Rig,
};
use crate::engine::{self, libraries};
use bevy::{
    ecs::{
        change_detection::Tick, component::ComponentId, entity::EntityHashMap, system::SystemState,
    },
    math::{DVec2, DVec3},
    prelude::*,
    reflect::GetPath,
};
use std::{any::TypeId, sync::Arc};

const COLOR: Color = Color::srgb(0.35, 0.95, 0.55);

type Trace = dyn Fn(EntityRef) -> Vec<[Vec3; 2]> + Send + Sync;

struct Tracer {
    component: ComponentId,
    trace: Arc<Trace>,
    traced: EntityHashMap<Outline>,
}

struct Outline {
    /// When the collider had last changed.
    as_of: Tick,
    lines: Vec<[Vec3; 2]>,
}

#[derive(Resource, Default)]
pub struct Colliders {
    tracers: Vec<Tracer>,
}

pub fn add_tracer<C: Component>(world: &mut World, trace: fn(&C) -> Vec<[Vec3; 2]>) {
    let component = world.register_component::<C>();
    let tracers = &mut world
        .get_resource_or_init::<Colliders>()
        .into_inner()
        .tracers;
    tracers.retain(|tracer| tracer.component != component);
    tracers.push(Tracer {
        component,
        trace: Arc::new(move |entity| entity.get().map(trace).unwrap_or_default()),
        traced: default(),
    });
}

/// The components of physics libraries that go by this name.
fn physics_components<'w>(
    world: &'w World,
    name: &'w str,
) -> impl Iterator<Item = &'w bevy::ecs::component::ComponentInfo> {
    world.components().iter_registered().filter(move |info| {
        let path = info.name();
        engine::bare_name(&path) == name && libraries::is_physics_engine(&path)
    })
}

/// The crate of a physics library whose colliders the game has given no way to trace.
pub fn untraced_library(world: &World) -> Option<String> {
    let tracers = &world.resource::<Colliders>().tracers;
    physics_components(world, libraries::COLLIDER)
        .find(|info| tracers.iter().all(|tracer| tracer.component != info.id()))
        .map(|info| engine::crate_of(&info.name()).into())
}

pub fn are_known(world: &World) -> bool {
    !world.resource::<Colliders>().tracers.is_empty() || untraced_library(world).is_some()
}

/// The enabled entities that have the component.
fn holders(world: &World, component: ComponentId) -> impl Iterator<Item = EntityRef<'_>> {
    let disabled = world.component_id::<bevy::ecs::entity_disabling::Disabled>();
    let archetypes = world.archetypes().iter().filter(move |archetype| {
        archetype.contains(component) && !disabled.is_some_and(|id| archetype.contains(id))
    });
    let all = archetypes.flat_map(|archetype| archetype.entities());
    all.filter_map(|each| world.get_entity(each.id()).ok())
}

impl Tracer {
    /// Adds the outlines, nearest first, for as long as there is room. Says whether all had room.
    fn trace_all(&mut self, world: &World, eye: Vec3, lines: &mut Vec<[Vec3; 2]>) -> bool {
        let mut all: Vec<_> = holders(world, self.component)
            .filter_map(|entity| Some((entity, entity.get::<GlobalTransform>()?)))
            .collect();
        all.sort_by_cached_key(|(_, placed)| placed.translation().distance_squared(eye).to_bits());
        let mut known = std::mem::take(&mut self.traced);
        let mut is_whole = true;
        for (entity, placed) in all {
            if lines.len() >= MOST_LINES {
                return false;
            }
            let as_of = (entity.get_change_ticks_by_id(self.component))
                .map(|ticks| ticks.changed)
                .unwrap_or_default();
            let outline = known
                .remove(&entity.id())
                .filter(|outline| outline.as_of == as_of);
            let outline = outline.unwrap_or_else(|| Outline {
                as_of,
                lines: (self.trace)(entity),
            });
            // The libraries have put the entity's scale into the shape. A flat one may have no Z scale.
            let mut affine = placed.affine();
            if affine.matrix3.z_axis == Vec3A::ZERO {
                affine.matrix3.z_axis = Vec3A::Z;
            }
            let (_, rotation, translation) = affine.to_scale_rotation_translation();
            // One huge terrain must leave room for what stands on it.
            let room = (MOST_LINES - lines.len()).min(MOST_LINES / 2);
            is_whole &= outline.lines.len() <= room;
            let own = outline.lines.iter().take(room);
            lines.extend(own.map(|ends| ends.map(|end| translation + rotation * end)));
            self.traced.insert(entity.id(), outline);
        }
        is_whole
    }
}

/// The boxes that avian keeps around its colliders, in any dimension and precision.
fn reflected_boxes(world: &World) -> Vec<Transform> {
    let corner = |aabb: &dyn Reflect, name: &str| {
        let value = aabb.reflect_path(name).ok()?;
        let flat = (value.try_downcast_ref::<Vec2>().copied()).or_else(|| {
            value
                .try_downcast_ref()
                .copied()
                .map(|it: DVec2| it.as_vec2())
        });
        (value.try_downcast_ref::<Vec3>().copied())
            .or_else(|| {
                value
                    .try_downcast_ref()
                    .copied()
                    .map(|it: DVec3| it.as_vec3())
            })
            .or(flat.map(|flat| flat.extend(0.0)))
            .filter(|corner| corner.is_finite())
    };
    let box_of = |entity: Entity, type_id: Option<TypeId>| {
        let aabb = world.get_reflect(entity, type_id?).ok()?;
        let (min, max) = (corner(aabb, "min")?, corner(aabb, "max")?);
        Some(Transform::from_translation(min.midpoint(max)).with_scale(max - min))
    };
    physics_components(world, libraries::COLLIDER_BOX)
        .flat_map(|info| {
            holders(world, info.id()).filter_map(move |it| box_of(it.id(), info.type_id()))
        })
        .take(MOST_LINES / 12)
        .collect()
}

pub(super) fn draw(world: &mut World, gizmos: &mut SystemState<Gizmos<Outlines>>) {
    let eye = world.resource::<Rig>().lens().position;
    let (mut lines, mut is_whole) = (Vec::new(), true);
    world.resource_scope(|world, mut colliders: Mut<Colliders>| {
        for tracer in &mut colliders.tracers {
            is_whole &= tracer.trace_all(world, eye, &mut lines);
        }
    });
    let boxes = untraced_library(world)
        .map(|_| reflected_boxes(world))
        .unwrap_or_default();
    world.resource_mut::<DrawModes>().is_cut_short |= !is_whole || boxes.len() == MOST_LINES / 12;
    if let Ok(mut gizmos) = gizmos.get_mut(world) {
        lines
            .into_iter()
            .for_each(|[from, to]| gizmos.line(from, to, COLOR));
        boxes
            .into_iter()
            .for_each(|placed| gizmos.cube(placed, COLOR));
    }
    gizmos.apply(world);
}
