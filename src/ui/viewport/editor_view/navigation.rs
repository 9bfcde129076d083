//! Flying, looking, orbiting, panning and zooming.

use super::in_view;
use crate::{
    host::clock::EditorClock,
    ui::{
        shell::keys,
        viewport::steering::{FLYING, LOOKING, Steering},
    },
    view::{rig::Rig, settings::ViewSettings},
};
use bevy::prelude::{Vec2, Vec3, Vec3Swizzles, World};
use bevy_egui::egui::{self, Event, MouseWheelUnit, PointerButton, Response, Ui};

/// Radians a second for the keys, and radians a point for the pointer.
const LOOK_SPEED: f32 = 1.5;
const LOOK_PER_POINT: f32 = 0.004;
const ORBIT_PER_POINT: f32 = 0.007;
const SHIFT_BOOST: f32 = 4.0;
const ZOOM_PER_NOTCH: f32 = 0.85;
const POINTS_PER_NOTCH: f32 = 40.0;
/// In 2D the keys cross the view's height in about a second at the default speed.
const VIEW_HEIGHTS_PER_UNIT: f32 = 0.16;

/// Returns whether the left button is busy moving the camera.
pub fn steer(ui: &Ui, world: &mut World, view: &Response) -> bool {
    fly(ui, world);
    if view.hovered() || view.dragged() {
        scroll(ui, world, view);
    }
    // What a drag does is settled when it starts.
    let held = ui.input(|input| input.pointer.any_pressed().then_some(input.modifiers));
    let modifiers = ui.data_mut(|data| {
        let at_press = data.get_temp_mut_or_default::<egui::Modifiers>(view.id);
        *at_press = held.unwrap_or(*at_press);
        *at_press
    });
    let is_dragged = |button| view.dragged_by(button) || view.drag_stopped_by(button);
    let moved = ui.input(|input| {
        if held.is_some() {
            egui::Vec2::ZERO
        } else {
            input.pointer.delta()
        }
    });
    let moved = Vec2::new(moved.x, moved.y);
    let mut rig = world.resource_mut::<Rig>();
    let is_alt_drag = modifiers.alt && is_dragged(PointerButton::Primary);
    let is_look = is_dragged(PointerButton::Secondary);
    if moved == Vec2::ZERO {
        return modifiers.alt;
    }
    if is_dragged(PointerButton::Middle)
        || is_alt_drag && modifiers.shift
        || rig.is_flat() && (is_alt_drag || is_look)
    {
        pan(&mut rig, moved);
    } else if is_alt_drag {
        rig.steer(|pose| pose.orbit(moved * ORBIT_PER_POINT));
    } else if is_look {
        rig.steer(|pose| pose.look(moved * LOOK_PER_POINT));
    }
    modifiers.alt
}

fn fly(ui: &Ui, world: &mut World) {
    let sum = |keys: &[Steering]| -> Vec3 {
        keys.iter()
            .filter(|key| keys::is_held(world, key.id))
            .map(|key| key.direction)
            .sum()
    };
    let (flight, turn) = (sum(&FLYING), sum(&LOOKING).xy());
    if flight == Vec3::ZERO && turn == Vec2::ZERO {
        return;
    }
    ui.ctx().request_repaint();
    // A window that sleeps between events must not leap when it wakes.
    let seconds = world
        .resource::<EditorClock>()
        .delta
        .as_secs_f32()
        .min(0.25);
    let boost = if ui.input(|input| input.modifiers.shift) {
        SHIFT_BOOST
    } else {
        1.0
    };
    let distance = world.resource::<ViewSettings>().fly_speed * boost * seconds;
    let mut rig = world.resource_mut::<Rig>();
    if rig.is_flat() {
        let heading = Vec2::new(flight.x + turn.x, -flight.z - turn.y).normalize_or_zero();
        return rig.steer(|pose| {
            pose.focus += heading.extend(0.0) * distance * VIEW_HEIGHTS_PER_UNIT * pose.height();
            pose.zoom((flight.y * boost * seconds).exp());
        });
    }
    let (is_orthographic, distance) = (rig.orthographic, distance * rig.bearings.scale);
    rig.steer(|pose| {
        if turn != Vec2::ZERO {
            pose.look(turn * LOOK_SPEED * seconds);
        }
        let mut level = flight.with_y(0.0);
        if is_orthographic {
            // Moving ahead would change nothing in the picture.
            pose.zoom((std::mem::take(&mut level.z) * boost * seconds).exp());
        }
        pose.focus +=
            (pose.rotation() * level + pose.up.vector() * flight.y).normalize_or_zero() * distance;
    });
}

fn pan(rig: &mut Rig, by: Vec2) {
    let units = rig.lens().units_per_point(rig.pose().distance);
    rig.steer(|pose| pose.focus += pose.rotation() * Vec3::new(-by.x, by.y, 0.0) * units);
}

/// Reads the wheel's own events: egui's smoothed scrolling lingers after the pointer leaves a panel.
fn scroll(ui: &Ui, world: &mut World, view: &Response) {
    for event in ui.input(|input| input.events.clone()) {
        let (points, modifiers) = match event {
            Event::MouseWheel {
                unit: MouseWheelUnit::Point,
                delta,
                modifiers,
                ..
            } => (delta, modifiers),
            Event::MouseWheel {
                delta, modifiers, ..
            } => (delta * POINTS_PER_NOTCH, modifiers),
            Event::Zoom(factor) => {
                zoom(world, view, 1.0 / factor);
                continue;
            }
            _ => continue,
        };
        let (points, notches) = (Vec2::new(points.x, points.y), points.y / POINTS_PER_NOTCH);
        let mut rig = world.resource_mut::<Rig>();
        let is_looking = ui.input(|input| input.pointer.secondary_down()) && !rig.is_flat();
        if is_looking {
            let mut settings = world.resource_mut::<ViewSettings>();
            settings.fly_speed /= ZOOM_PER_NOTCH.powf(notches);
            settings.mend();
        } else if modifiers.shift {
            pan(&mut rig, points);
        } else if modifiers.alt && !rig.is_flat() {
            rig.steer(|pose| pose.orbit(points * ORBIT_PER_POINT));
        } else {
            zoom(world, view, ZOOM_PER_NOTCH.powf(notches));
        }
    }
}

fn zoom(world: &mut World, view: &Response, factor: f32) {
    let mut rig = world.resource_mut::<Rig>();
    if !rig.is_flat() {
        return rig.glide(|pose| pose.zoom(factor));
    }
    // The point under the cursor stays there.
    let size = rig.size();
    let cursor = view
        .hover_pos()
        .map_or(size / 2.0, |at| in_view(view.rect, at));
    let offset = (cursor - size / 2.0) * Vec2::new(1.0, -1.0) / size.y;
    rig.steer(|pose| {
        let before = pose.height();
        pose.zoom(factor);
        pose.focus += (offset * (before - pose.height())).extend(0.0);
    });
}
