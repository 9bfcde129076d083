//! The frames and strips that set the views apart, with their labels and buttons.

use crate::{
    host::{
        input::InputOwner,
        screen::{self, PlayersScreen},
    },
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{
            buttons, focus, ids,
            layout::{Corner, Inset, Layout, Screen},
            menu_bar,
        },
    },
    view::screens,
};
use bevy::prelude::World;
use bevy_egui::egui::{
    self, Align, Align2, CursorIcon, Id, Rect, RichText, Sense, Stroke, StrokeKind, TextWrapMode,
    Ui, WidgetInfo, WidgetType, vec2,
};

/// The room that a strip keeps for its label. Buttons that do not fit are left to the View menu.
const LEAST_LABEL: f32 = 90.0;
const BUTTON: f32 = 24.0;

/// Drawn after the panels, since the frame sticks out from the picture.
pub fn show(ui: &mut Ui, world: &mut World, screen: &Screen) {
    if let Some(inset) = screen.inset.filter(|_| screen.is_swapped) {
        strip(ui, "editor", inset.bar, |ui| {
            arranging_buttons(ui, world, screen, Some(inset));
            from_left(ui, |ui| {
                ui.add_space(theme::PADDING);
                ui.label(quiet("Editor's view"));
            });
        });
    }
    strip(ui, "game", screen.game_bar, |ui| {
        if !screen.is_swapped {
            arranging_buttons(ui, world, screen, screen.inset);
        }
        from_left(ui, |ui| screen_menu(ui, world));
    });
    if let Some(inset) = screen.inset {
        for (width, color) in [(3.0, theme::LINE), (1.5, theme::FAINT)] {
            let stroke = Stroke::new(width, color);
            (ui.painter()).rect_stroke(inset.whole, 0, stroke, StrokeKind::Outside);
        }
    }
    let border = match *world.resource::<InputOwner>() {
        InputOwner::Game => Some(theme::PLAYING),
        InputOwner::Editor => focus::is_picking_in_game(world).then_some(theme::ACCENT),
    };
    if let Some(color) = border {
        let stroke = Stroke::new(2.0, color);
        (ui.painter()).rect_stroke(screen.game_picture, 0, stroke, StrokeKind::Inside);
    }
}

/// It is filled from the right.
fn strip(ui: &mut Ui, name: &str, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    if !rect.is_positive() {
        return;
    }
    let id = Id::new(("view bar", name));
    ui.interact(rect, id.with("plate"), Sense::CLICK | Sense::DRAG);
    ui.painter().rect(
        rect,
        0,
        theme::SUNKEN,
        (1.0, theme::LINE),
        StrokeKind::Inside,
    );
    let layout = egui::Layout::right_to_left(Align::Center);
    widgets::within(ui, id, rect.shrink2(vec2(2.0, 0.0)), layout, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        contents(ui);
    });
}

fn from_left(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.with_layout(egui::Layout::left_to_right(Align::Center), contents);
}

fn quiet(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::small()).color(theme::MUTED)
}

fn arranging_buttons(ui: &mut Ui, world: &mut World, screen: &Screen, inset: Option<Inset>) {
    let has_room = |ui: &Ui| ui.available_width() >= LEAST_LABEL + BUTTON;
    if let Some(inset) = inset {
        let grip = widgets::icon_button(ui, icon::DOTS_SIX, "Move the corner view", false)
            .interact(Sense::DRAG)
            .on_hover_cursor(CursorIcon::Grab)
            .on_hover_text("Drag to another corner");
        drag_to_corner(world, &grip, screen, inset.whole);
    }
    for id in [
        ids::PLAYER_VIEW,
        ids::SIDE_BY_SIDE,
        ids::SWAP,
        ids::SAVE_PICTURE,
    ] {
        if has_room(ui) {
            buttons::tool_button(ui, world, id);
        }
    }
}

/// The label that names the player's screen, and opens the menu of others.
fn screen_menu(ui: &mut Ui, world: &mut World) {
    let Some(size) = screen::believed(world).map(screens::describe) else {
        return;
    };
    let chosen = world.resource::<PlayersScreen>().chosen();
    let name = (chosen.and_then(screens::preset_of)).map_or("Player's view", |preset| preset.name);
    let color = chosen.map_or(theme::MUTED, |_| theme::ACCENT);
    let room = ui.available_width() - 2.0 * ui.spacing().button_padding.x;
    let lay_out = |text: String| {
        let text = quiet(format!("{text} {}", icon::CARET_DOWN)).color(color);
        egui::WidgetText::from(text).into_galley(
            ui,
            Some(TextWrapMode::Truncate),
            room,
            theme::small(),
        )
    };
    let label = Some(lay_out(format!("{name} · {size}"))).filter(|whole| !whole.elided);
    let label = label.unwrap_or_else(|| lay_out(size.clone()));
    let button = ui
        .add(egui::Button::new(label).frame_when_inactive(false))
        .on_hover_text("Choose the player's screen, show guides, or save a picture");
    button.widget_info(|| {
        WidgetInfo::labeled(WidgetType::Button, true, format!("Player's screen: {size}"))
    });
    egui::Popup::menu(&button).show(|ui| {
        menu_bar::submenu(ui, world, ids::SCREEN_MENU);
        ui.separator();
        for id in [ids::SAVE_PICTURE, ids::SAVE_ANIMATION] {
            buttons::menu_item(ui, world, id);
        }
    });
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
