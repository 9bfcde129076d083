//! The small axes that show which way the view faces, and snap it to a side.

use crate::{
    ui::{
        kit::theme,
        shell::{command_list, ids},
    },
    view::{framing, rig::Rig},
};
use bevy::prelude::{Vec2, Vec3, World};
use bevy_egui::egui::{self, Align2, Rect, Sense, Stroke, Ui, WidgetInfo, WidgetType, vec2};

const ARM: f32 = 28.0;
const KNOB: f32 = 8.0;

pub fn show(ui: &mut Ui, world: &mut World, area: Rect) {
    let rig = world.resource::<Rig>();
    if rig.is_flat() || area.size().min_elem() < 160.0 {
        return;
    }
    let (to_view, is_orthographic) = (rig.lens().rotation.inverse(), rig.orthographic);
    let centre = area.left_bottom() + vec2(52.0, -72.0);
    let disc = Rect::from_center_size(centre, egui::Vec2::splat(2.0 * (ARM + KNOB + 4.0)));
    let ball = ui.interact(disc, ui.id().with("axes"), Sense::DRAG);
    let shade = if ui.rect_contains_pointer(disc) {
        0.6
    } else {
        0.3
    };
    ui.painter().circle_filled(
        centre,
        disc.width() / 2.0,
        theme::SUNKEN.gamma_multiply(shade),
    );
    let turn = ball.drag_delta() * 0.02;
    if turn != egui::Vec2::ZERO && !ball.drag_started() {
        world
            .resource_mut::<Rig>()
            .steer(|pose| pose.orbit(Vec2::new(turn.x, turn.y)));
    }

    let axes = Vec3::AXES.into_iter().zip(["X", "Y", "Z"]).enumerate();
    let mut knobs: Vec<_> = axes
        .flat_map(|(index, (axis, name))| [(index, axis, name), (index, -axis, name)])
        .collect();
    knobs.sort_by(|a, b| (to_view * a.1).z.total_cmp(&(to_view * b.1).z));
    for (index, direction, letter) in knobs {
        let (seen, is_positive) = (to_view * direction, direction.element_sum() > 0.0);
        let at = centre + vec2(seen.x, -seen.y) * ARM;
        let name = format!("Look from {}{letter}", if is_positive { '+' } else { '-' });
        let knob = ui.interact(
            Rect::from_center_size(at, egui::Vec2::splat(2.0 * KNOB)),
            ui.id().with(&name),
            Sense::CLICK,
        );
        knob.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &name));
        let color = theme::axis(index).lerp_to_gamma(theme::PANEL, 0.2 - 0.2 * seen.z);
        let ring = Stroke::new(1.5, if knob.hovered() { theme::STRONG } else { color });
        if is_positive {
            ui.painter()
                .line_segment([centre, at], Stroke::new(2.0, color));
            ui.painter().circle(at, KNOB - 1.0, color, ring);
            ui.painter().text(
                at,
                Align2::CENTER_CENTER,
                letter,
                theme::small(),
                theme::BACKDROP,
            );
        } else {
            ui.painter().circle(at, KNOB - 2.5, theme::PANEL, ring);
        }
        if knob.on_hover_text(name).clicked() {
            // A second click goes round to the other side.
            framing::look_from(
                world,
                if seen.z > 0.999 {
                    -direction
                } else {
                    direction
                },
            );
        }
    }

    let label = if is_orthographic {
        "Orthographic"
    } else {
        "Perspective"
    };
    let button = egui::Button::new(egui::RichText::new(label).font(theme::small()))
        .fill(theme::PANEL.gamma_multiply(0.8));
    let place = Rect::from_center_size(centre + vec2(0.0, 54.0), vec2(84.0, 18.0));
    if ui
        .put(place, button)
        .on_hover_text("Switch between perspective and orthographic")
        .clicked()
    {
        command_list::queue(world, ids::ORTHOGRAPHIC);
    }
}
