//! The player's picture, and the controls that move it about.

use super::{editor_view::select, outlines};
use crate::{
    host::{
        input::{GameViewArea, InputOwner},
        redirect::Picture,
    },
    index::game_cameras::GameCameras,
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{
            buttons, focus, ids,
            layout::{Corner, Layout, Screen},
        },
    },
};
use bevy::prelude::{Rect as WindowRect, World};
use bevy_egui::egui::{
    self, Align, Align2, CursorIcon, Id, Rect, Sense, Stroke, StrokeKind, Ui, vec2,
};

pub fn show(ui: &mut Ui, world: &mut World, screen: &Screen) {
    let (frame, picture) = (screen.game_frame, screen.game_picture);
    let response = ui.interact(frame, Id::new("game view"), Sense::CLICK | Sense::DRAG);
    ui.painter().rect_filled(frame, 0, theme::BACKDROP);
    if world.resource::<GameCameras>().on_screen().next().is_some() {
        ui.painter().add(Picture::Game.shape(picture));
        outline_selected_nodes(ui, world, screen);
    } else {
        widgets::within(
            ui,
            response.id.with("empty"),
            picture,
            egui::Layout::top_down(Align::Min),
            |ui| {
                let next_step = "The player's view appears here once the game has one.";
                widgets::empty_state(
                    ui,
                    icon::VIDEO_CAMERA_SLASH,
                    "The game has no active camera",
                    next_step,
                );
            },
        );
    }
    select::pick_in_game_view(world, &response, picture);
}

/// Beside a world, UI nodes are in no other view. So they are outlined here, except during play.
fn outline_selected_nodes(ui: &Ui, world: &World, screen: &Screen) {
    if *world.resource::<InputOwner>() == InputOwner::Game {
        return;
    }
    let picture = screen.game_picture;
    let scale = picture.width() / (screen.window.width() * world.resource::<Layout>().zoom);
    outlines::paint(&ui.painter_at(picture), world, |at| {
        Some(picture.min + vec2(at.x, at.y) * scale)
    });
}

/// Drawn after the panels, since the border and the buttons stick out from the picture.
pub fn show_controls(ui: &mut Ui, world: &mut World, screen: &Screen) {
    if let Some(inset) = screen.inset {
        ui.painter().rect_stroke(
            inset,
            0,
            Stroke::new(1.0, theme::HOVER),
            StrokeKind::Outside,
        );
    }
    let border = match *world.resource::<InputOwner>() {
        InputOwner::Game => Some(theme::PLAYING),
        InputOwner::Editor => focus::is_picking_in_game(world).then_some(theme::ACCENT),
    };
    if let Some(color) = border {
        ui.painter().rect_stroke(
            screen.game_picture,
            0,
            Stroke::new(2.0, color),
            StrokeKind::Inside,
        );
    }
    let Some(inset) = screen.inset.filter(|inset| inset.height() > 60.0) else {
        return;
    };
    let corner = world.resource::<Layout>().corner.align();
    let size = vec2(28.0, 4.0 * theme::ROW + 4.0);
    let beside = inset.translate(vec2(-corner.to_sign().x * (inset.width() + 7.0), 0.0));
    let strip = corner.align_size_within_rect(
        size,
        beside
            .with_min_y(beside.top().max(screen.middle.top()))
            .shrink2(vec2(0.0, 7.0)),
    );
    ui.interact(strip, Id::new("inset controls"), Sense::CLICK | Sense::DRAG);
    ui.painter()
        .rect_filled(strip, 6, theme::PANEL.gamma_multiply(0.92));
    widgets::within(
        ui,
        Id::new("inset buttons"),
        strip.shrink(2.0),
        egui::Layout::top_down(Align::Center),
        |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let grip = widgets::icon_button(ui, icon::DOTS_SIX, "Move the corner view", false)
                .interact(Sense::DRAG)
                .on_hover_cursor(CursorIcon::Grab)
                .on_hover_text("Drag to another corner");
            drag_to_corner(world, &grip, screen, inset);
            for id in [ids::SWAP, ids::SIDE_BY_SIDE, ids::PLAYER_VIEW] {
                buttons::tool_button(ui, world, id);
            }
        },
    );
}

fn drag_to_corner(world: &mut World, grip: &egui::Response, screen: &Screen, inset: Rect) {
    let Some(at) = grip.ctx.pointer_latest_pos() else {
        return;
    };
    let corner = Corner::towards(at - screen.stage.center());
    if grip.dragged() {
        grip.ctx.set_cursor_icon(CursorIcon::Grabbing);
        let painter = grip
            .ctx
            .layer_painter(egui::LayerId::new(egui::Order::Foreground, grip.id));
        let target = corner
            .align()
            .align_size_within_rect(inset.size(), screen.stage);
        let stroke = Stroke::new(2.0, theme::ACCENT);
        painter.rect(
            target,
            0,
            theme::ACCENT.gamma_multiply(0.2),
            stroke,
            StrokeKind::Inside,
        );
        painter.text(
            target.center(),
            Align2::CENTER_CENTER,
            "Drop here",
            theme::body(),
            theme::STRONG,
        );
    } else if grip.drag_stopped() && !grip.clicked() {
        world.resource_mut::<Layout>().corner = corner;
    }
}

/// Tells the input router where a click would land on the game.
pub fn publish_area(context: &egui::Context, world: &mut World, screen: &Screen) {
    let zoom = world.resource::<Layout>().zoom;
    let in_window = |rect: Rect| {
        let rect = rect * zoom;
        WindowRect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y)
    };
    // A click beside a menu only closes it.
    let is_captured = context.any_popup_open()
        || context.memory(|memory| memory.top_modal_layer().is_some())
        || focus::is_picking_in_game(world);
    let covered = context.memory(|memory| {
        let layers = memory.areas().visible_layer_ids().into_iter();
        let floating = layers
            .filter(|layer| !matches!(layer.order, egui::Order::Background | egui::Order::Tooltip));
        let rects = floating.filter_map(|layer| memory.area_rect(layer.id));
        rects
            .chain(is_captured.then_some(screen.window))
            .map(in_window)
            .collect()
    });
    world.insert_resource(GameViewArea::Scaled {
        picture: in_window(screen.game_picture),
        covered,
    });
}
