//! The move, rotate and scale handles.

use crate::{
    edit::{
        history::{self, Edit, Gesture},
        selection::Selection,
    },
    index::describe,
    ui::kit::{state::with_state, theme},
    view::{
        grid,
        lens::{FieldOfView, Lens},
        manipulate::{self, GizmoSettings, Manipulation, Shrinkage, Tool},
        rig::Rig,
        settings::ViewSettings,
    },
};
use bevy::{
    math::{DMat4, DQuat, DVec3},
    prelude::{Resource, Transform, World},
};
use bevy_egui::egui::{self, Pos2, Response, Ui, epaint::Vertex};
use transform_gizmo_egui::{
    EnumSet, Gizmo, GizmoConfig, GizmoInteraction, GizmoMode, GizmoOrientation, GizmoVisuals, math,
};

/// The length of an arrow, in points.
pub const SIZE: f32 = 80.0;

#[derive(Resource, Default)]
struct Handles {
    gizmo: Gizmo,
    drag: Option<Drag>,
    /// The present press has dragged a handle, so it is no click.
    has_dragged: bool,
    shrinkage: Option<Shrinkage>,
}

struct Drag {
    manipulation: Manipulation,
    /// The one transform that the gizmo moves, on behalf of the selection.
    proxy: math::Transform,
    grabbed_at: Pos2,
    gesture: Gesture,
    label: String,
}

/// Returns whether the handles have the pointer's present press.
pub fn show(ui: &Ui, world: &mut World, view: &Response, may_grab: bool) -> bool {
    with_state(world, |world, handles: &mut Handles| {
        let (is_pressed, is_down, escapes) = ui.input(|input| {
            (
                input.pointer.primary_pressed(),
                input.pointer.primary_down(),
                input.key_pressed(egui::Key::Escape),
            )
        });
        handles.has_dragged &= !is_pressed;
        let settings = *world.resource::<GizmoSettings>();
        let lens = world.resource::<Rig>().lens();
        let pivot = manipulate::pivot(world, world.resource::<Selection>().entities(), settings)
            .filter(|pivot| lens.project(pivot.translation).is_some());
        let Some(pivot) = pivot.filter(|_| !escapes) else {
            (handles.gizmo, handles.drag) = Default::default();
            return handles.has_dragged;
        };
        let cursor = ui.ctx().pointer_latest_pos().unwrap_or(Pos2::ZERO);
        handles
            .gizmo
            .update_config(config(ui, world, view.rect, lens));
        let mut interaction = GizmoInteraction {
            cursor_pos: (cursor.x, cursor.y),
            hovered: view.hovered() && may_grab && (is_pressed || !is_down),
            drag_started: is_pressed && is_down,
            // The frame of the release still carries a last movement.
            dragging: is_down || handles.drag.is_some(),
        };
        let proxy = handles
            .drag
            .as_ref()
            .map_or_else(|| to_gizmo(pivot), |drag| drag.proxy);
        let moved = handles
            .gizmo
            .update(interaction, &[proxy])
            .and_then(|(_, moved)| moved.first().copied());
        if interaction.drag_started && handles.gizmo.is_focused() {
            handles.drag = Some(begin(
                world,
                settings.tool,
                pivot,
                cursor,
                handles.shrinkage.as_ref(),
            ));
        }
        if let Some((drag, moved)) = handles.drag.as_mut().zip(moved) {
            drag.proxy = moved;
            handles.has_dragged |= cursor != drag.grabbed_at;
            if handles.has_dragged {
                let ops = drag.manipulation.follow(world, from_gizmo(moved));
                history::queue(world, Edit::of(&drag.label, ops).during(drag.gesture));
            }
        }
        let is_taken = handles.has_dragged || is_down && handles.drag.is_some();
        if !is_down && let Some(drag) = handles.drag.take() {
            if settings.tool == Tool::Scale && handles.has_dragged {
                handles.shrinkage = Some(drag.manipulation.shrinkage(from_gizmo(drag.proxy)));
            }
            interaction.dragging = false;
            handles.gizmo.update(interaction, &[drag.proxy]);
        }
        paint(ui, &handles.gizmo);
        is_taken
    })
}

fn begin(
    world: &World,
    tool: Tool,
    pivot: Transform,
    grabbed_at: Pos2,
    last: Option<&Shrinkage>,
) -> Drag {
    let manipulation =
        Manipulation::begin(world, world.resource::<Selection>().entities(), tool, pivot)
            .after(last);
    Drag {
        label: format!(
            "{tool:?} {}",
            describe::label_all(world, &manipulation.entities())
        ),
        manipulation,
        proxy: to_gizmo(pivot),
        grabbed_at,
        gesture: *world.resource::<Gesture>(),
    }
}

fn config(ui: &Ui, world: &World, viewport: egui::Rect, lens: Lens) -> GizmoConfig {
    let (rig, settings) = (world.resource::<Rig>(), *world.resource::<GizmoSettings>());
    let aspect = f64::from(lens.size.x / lens.size.y);
    let distance = f64::from(rig.pose().distance);
    let mut eye = lens.position.as_dvec3();
    let projection = match lens.field {
        FieldOfView::Perspective(angle) => {
            DMat4::perspective_rh_gl(angle.into(), aspect, distance * 1e-3, distance * 1e4)
        }
        FieldOfView::Orthographic(height) => {
            let (half, depth) = (f64::from(height) / 2.0, f64::from(lens.depth));
            // The gizmo sees nothing behind its eye, as an orthographic camera does.
            eye += (lens.rotation * bevy::math::Vec3::Z).as_dvec3() * depth;
            DMat4::orthographic_rh_gl(
                -half * aspect,
                half * aspect,
                -half,
                half,
                0.0,
                2.0 * (depth + distance),
            )
        }
    };
    let view =
        DMat4::from_rotation_translation(lens.rotation.as_dquat().normalize(), eye).inverse();
    GizmoConfig {
        view_matrix: view.transpose().to_cols_array_2d().into(),
        projection_matrix: projection.transpose().to_cols_array_2d().into(),
        viewport,
        modes: modes(settings.tool, rig.is_flat()),
        orientation: if settings.uses_local_axes() {
            GizmoOrientation::Local
        } else {
            GizmoOrientation::Global
        },
        snapping: ui.input(|input| input.modifiers.command),
        snap_angle: 15_f32.to_radians(),
        snap_distance: grid::cell_size(rig, world.resource::<ViewSettings>()),
        snap_scale: 0.1,
        visuals: GizmoVisuals {
            x_color: theme::axis(0),
            y_color: theme::axis(1),
            z_color: theme::axis(2),
            s_color: theme::MUTED,
            inactive_alpha: 0.8,
            stroke_width: 3.5,
            gizmo_size: SIZE,
            ..Default::default()
        },
        pixels_per_point: ui.pixels_per_point(),
        ..Default::default()
    }
}

fn modes(tool: Tool, is_flat: bool) -> EnumSet<GizmoMode> {
    use GizmoMode::*;
    match (tool, is_flat) {
        (Tool::Move, false) => GizmoMode::all_translate(),
        (Tool::Rotate, false) => GizmoMode::all_rotate(),
        (Tool::Scale, false) => ScaleX | ScaleY | ScaleZ | ScaleUniform,
        (Tool::Move, true) => TranslateX | TranslateY | TranslateView,
        (Tool::Rotate, true) => RotateZ.into(),
        (Tool::Scale, true) => ScaleX | ScaleY | ScaleUniform,
    }
}

fn to_gizmo(transform: Transform) -> math::Transform {
    math::Transform {
        scale: transform.scale.as_dvec3().to_array().into(),
        rotation: transform.rotation.as_dquat().to_array().into(),
        translation: transform.translation.as_dvec3().to_array().into(),
    }
}

fn from_gizmo(transform: math::Transform) -> Transform {
    Transform {
        scale: DVec3::from_array(transform.scale.into()).as_vec3(),
        rotation: DQuat::from_array(transform.rotation.into()).as_quat(),
        translation: DVec3::from_array(transform.translation.into()).as_vec3(),
    }
}

fn paint(ui: &Ui, gizmo: &Gizmo) {
    let drawn = gizmo.draw();
    let vertices =
        drawn
            .vertices
            .into_iter()
            .zip(drawn.colors)
            .map(|(at, [red, green, blue, alpha])| Vertex {
                pos: at.into(),
                uv: egui::epaint::WHITE_UV,
                color: egui::Rgba::from_rgba_premultiplied(red, green, blue, alpha).into(),
            });
    ui.painter().add(egui::Mesh {
        indices: drawn.indices,
        vertices: vertices.collect(),
        ..Default::default()
    });
}
