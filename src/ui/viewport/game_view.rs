//! The player's picture.

use super::{editor_view::select, outlines};
use crate::{
    host::{
        input::InputOwner,
        redirect::Picture,
        screen::{self, PlayersScreen, ScreenSize},
        view_area::GameViewArea,
    },
    index::game_cameras::GameCameras,
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{
            focus,
            layout::{self, Layout, Screen},
        },
    },
    view::{screens, settings::ViewSettings},
};
use bevy::prelude::{Rect as WindowRect, World};
use bevy_egui::egui::{self, Align, Id, Rect, Sense, Stroke, StrokeKind, Ui, vec2};

pub fn show(ui: &mut Ui, world: &mut World, screen: &Screen) {
    let (frame, picture) = (screen.game_frame, screen.game_picture);
    let response = ui.interact(frame, Id::new("game view"), Sense::CLICK | Sense::DRAG);
    let shape = shape(world);
    ui.painter().rect_filled(frame, 0, theme::BACKDROP);
    if world.resource::<GameCameras>().on_screen().next().is_some() {
        ui.painter().add(Picture::Game.shape(picture));
        paint_guides(ui, world, picture);
        outline_selected_nodes(ui, world, picture, shape);
    } else {
        widgets::within(
            ui,
            response.id.with("empty"),
            frame,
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
    select::pick_in_game_view(world, &response, picture, shape);
}

/// Beside a world, UI nodes are in no other view. So they are outlined here, except during play.
fn outline_selected_nodes(ui: &Ui, world: &World, picture: Rect, shape: egui::Vec2) {
    if *world.resource::<InputOwner>() == InputOwner::Game {
        return;
    }
    let scale = picture.size() / shape;
    outlines::paint(&ui.painter_at(picture), world, |at| {
        Some(picture.min + vec2(at.x, at.y) * scale)
    });
}

/// Over the picture, and never in it, so that a saved one has none.
fn paint_guides(ui: &Ui, world: &World, picture: Rect) {
    let settings = world.resource::<ViewSettings>();
    let painter = ui.painter_at(picture);
    // A dark line under a light one shows on any picture.
    let strokes = |color| {
        [
            Stroke::new(3.0, theme::BACKDROP.gamma_multiply(0.3)),
            Stroke::new(1.0, color),
        ]
    };
    if settings.thirds {
        for stroke in strokes(theme::STRONG.gamma_multiply(0.7)) {
            for share in [1.0 / 3.0, 2.0 / 3.0] {
                let at = picture.lerp_inside(vec2(share, share));
                painter.vline(at.x, picture.y_range(), stroke);
                painter.hline(picture.x_range(), at.y, stroke);
            }
        }
    }
    if settings.safe_area {
        let safe = screens::safe_area(world.resource::<PlayersScreen>().chosen());
        let [min, max] = [safe.min, safe.max].map(|at| picture.lerp_inside(vec2(at.x, at.y)));
        for stroke in strokes(theme::WARNING) {
            painter.rect_stroke(Rect::from_min_max(min, max), 0, stroke, StrokeKind::Inside);
        }
    }
}

/// The player's view of a screen that is not the window's: its picture, between black bars.
pub fn show_letterboxed(ui: &mut Ui, world: &mut World) {
    let window = ui.ctx().content_rect();
    let picture = layout::fit(shape(world), window);
    ui.painter().rect_filled(window, 0, theme::BACKDROP);
    ui.painter().add(Picture::Game.shape(picture));
    world.insert_resource(GameViewArea::Letterboxed {
        picture: to_window_rect(picture),
    });
}

/// The logical size of the game's screen.
pub fn shape(world: &mut World) -> egui::Vec2 {
    let size = screen::believed(world).map(ScreenSize::logical);
    size.unwrap_or_default().to_array().into()
}

fn to_window_rect(rect: Rect) -> WindowRect {
    WindowRect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y)
}

/// Tells the input router where a click would land on the game.
pub fn publish_area(context: &egui::Context, world: &mut World, screen: &Screen) {
    let zoom = world.resource::<Layout>().zoom;
    let in_window = |rect: Rect| to_window_rect(rect * zoom);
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
