//! The pieces that all panels are made of.

use super::theme::{self, Glyph, icon};
use bevy_egui::egui::{
    self, Align, Align2, Color32, Id, Layout, Rect, Response, RichText, Sense, Stroke, StrokeKind,
    TextWrapMode, Ui, UiBuilder, WidgetInfo, WidgetType, pos2, vec2,
};

/// Lays out `contents` within exactly `rect`, whatever else is on screen.
pub fn within<T>(
    ui: &mut Ui,
    id: Id,
    rect: Rect,
    layout: Layout,
    contents: impl FnOnce(&mut Ui) -> T,
) -> T {
    let rect = Rect::from_min_size(rect.min, rect.size().max(egui::Vec2::ZERO));
    let mut child = ui.new_child(UiBuilder::new().id(id).max_rect(rect).layout(layout));
    child.shrink_clip_rect(rect);
    contents(&mut child)
}

pub fn panel(ui: &mut Ui, name: &str, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    let id = Id::new(("panel", name));
    ui.painter().rect(
        rect,
        0,
        theme::PANEL,
        Stroke::new(1.0, theme::LINE),
        StrokeKind::Middle,
    );
    within(ui, id, rect, Layout::top_down(Align::Min), contents);
}

/// A strip across a panel, with its contents in a padded line.
pub fn bar<T>(ui: &mut Ui, name: &str, height: f32, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let spacing = std::mem::take(&mut ui.spacing_mut().item_spacing.y);
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    ui.spacing_mut().item_spacing.y = spacing;
    let inner = rect.shrink2(vec2(theme::PADDING, 0.0));
    within(
        ui,
        ui.id().with(name),
        inner,
        Layout::left_to_right(Align::Center),
        contents,
    )
}

/// The rest of a line, filled from its right end.
pub fn from_right<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ui.with_layout(Layout::right_to_left(Align::Center), contents)
        .inner
}

/// `name` is what a screen reader says; the caller adds the tooltip.
pub fn icon_button(ui: &mut Ui, icon: &str, name: &str, is_on: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(24.0, theme::ROW), Sense::click());
    response.widget_info(|| WidgetInfo::selected(WidgetType::Button, ui.is_enabled(), is_on, name));
    let (fill, color) = match (is_on, response.hovered()) {
        (true, _) => (theme::SELECTION, theme::STRONG),
        (false, true) => (theme::HOVER, theme::STRONG),
        (false, false) => (Color32::TRANSPARENT, theme::TEXT),
    };
    ui.painter().rect_filled(rect, theme::CORNER, fill);
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        icon,
        theme::icon_font(),
        color,
    );
    response
}

/// A small icon within a row, at a place of the caller's choosing.
pub fn row_button(ui: &Ui, id: Id, centre: egui::Pos2, icon: &str, name: &str) -> Response {
    let response = ui.interact(
        Rect::from_center_size(centre, vec2(18.0, theme::ROW)),
        id,
        Sense::CLICK,
    );
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
    let color = if response.hovered() {
        theme::STRONG
    } else {
        theme::MUTED
    };
    ui.painter()
        .text(centre, Align2::CENTER_CENTER, icon, theme::body(), color);
    response
}

pub fn caret(is_open: bool) -> &'static str {
    if is_open {
        icon::CARET_DOWN
    } else {
        icon::CARET_RIGHT
    }
}

/// Paints one line of text from the left of `rect`, cut short to fit. Returns where it ends, and
/// whether it was cut.
pub fn paint_text(ui: &Ui, rect: Rect, text: &str, color: Color32) -> (f32, bool) {
    let galley = egui::WidgetText::from(text).into_galley(
        ui,
        Some(TextWrapMode::Truncate),
        rect.width().max(0.0),
        theme::body(),
    );
    let (size, is_cut) = (galley.size(), galley.elided);
    if rect.width() > 8.0 {
        ui.painter().galley(
            pos2(rect.left(), rect.center().y - size.y / 2.0),
            galley,
            color,
        );
    }
    (rect.left() + size.x, is_cut)
}

pub fn paint_glyph(ui: &Ui, centre: egui::Pos2, glyph: &Glyph) {
    ui.painter().text(
        centre,
        Align2::CENTER_CENTER,
        glyph.icon,
        theme::icon_font(),
        glyph.color,
    );
}

pub fn paint_row_background(ui: &Ui, rect: Rect, is_selected: bool, is_hovered: bool) {
    if is_selected || is_hovered {
        let fill = if is_selected {
            theme::SELECTION
        } else {
            theme::FIELD
        };
        ui.painter().rect_filled(rect, 0, fill);
    }
}

/// A full-width row of a list: an icon, a label, and a note at the right.
pub fn list_row(
    ui: &mut Ui,
    glyph: &Glyph,
    label: &str,
    note: &str,
    is_selected: bool,
) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, is_selected, label));
    if ui.is_rect_visible(rect) {
        paint_row_background(ui, rect, is_selected, response.hovered());
        paint_glyph(ui, rect.left_center() + vec2(16.0, 0.0), glyph);
        let end = rect.right_center() - vec2(theme::PADDING, 0.0);
        let note = ui.painter().text(
            end,
            Align2::RIGHT_CENTER,
            note,
            theme::small(),
            theme::MUTED,
        );
        let space = rect
            .with_min_x(rect.left() + 30.0)
            .with_max_x(note.left() - 6.0);
        paint_text(ui, space, label, theme::TEXT);
    }
    response
}

pub fn search_field(ui: &mut Ui, text: &mut String, hint: &str) -> Response {
    let field = egui::TextEdit::singleline(text)
        .id(ui.id().with(("search", hint)))
        .hint_text(RichText::new(format!("{}  {hint}", icon::MAGNIFYING_GLASS)).color(theme::FAINT))
        .margin(egui::Margin {
            left: 6,
            right: 20,
            top: 3,
            bottom: 3,
        })
        .desired_width(ui.available_width());
    let response = ui.add(field);
    ui.ctx()
        .accesskit_node_builder(response.id, |node| node.set_label(hint));
    let end = response.rect.right_center() - vec2(10.0, 0.0);
    if !text.is_empty()
        && row_button(ui, response.id.with("clear"), end, icon::X, "Clear search").clicked()
    {
        text.clear();
    }
    response
}

/// Says why a panel is empty, and what to do about it.
pub fn empty_state(ui: &mut Ui, icon: &str, why: &str, next_step: &str) {
    ui.add_space((ui.available_height() / 2.0 - 50.0).clamp(4.0, 48.0));
    egui::Frame::NONE
        .inner_margin(egui::Margin::symmetric(16, 0))
        .show(ui, |ui| {
            ui.vertical_centered(|ui| {
                ui.label(RichText::new(icon).size(26.0).color(theme::FAINT));
                ui.label(why);
                ui.label(RichText::new(next_step).color(theme::MUTED));
            });
        });
}

/// A search field over a list that the arrow keys walk through.
#[derive(Clone, Default)]
pub struct Chooser {
    pub query: String,
    highlighted: usize,
    last_drawn: u64,
}

impl Chooser {
    /// Shows the search field. A chooser that has just appeared starts empty.
    pub fn search(&mut self, ui: &mut Ui, hint: &str) {
        let pass = ui.ctx().cumulative_pass_nr();
        if std::mem::replace(&mut self.last_drawn, pass) + 1 < pass {
            (self.query, self.highlighted) = Default::default();
        }
        let field = search_field(ui, &mut self.query, hint);
        if field.changed() {
            self.highlighted = 0;
        }
        if !field.has_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            field.request_focus();
        }
    }

    /// Shows `count` rows, and returns the one that was chosen.
    pub fn list(
        &mut self,
        ui: &mut Ui,
        count: usize,
        mut row: impl FnMut(&mut Ui, usize, bool) -> Response,
    ) -> Option<usize> {
        const MOST_ROWS: usize = 12;
        let Some(last) = count.checked_sub(1) else {
            ui.label(RichText::new("Nothing matches.").color(theme::MUTED));
            return None;
        };
        let presses = |key| ui.input(|input| input.num_presses(key));
        let before = self.highlighted;
        self.highlighted = (before + presses(egui::Key::ArrowDown))
            .saturating_sub(presses(egui::Key::ArrowUp))
            .min(last);
        let mut chosen = (presses(egui::Key::Enter) > 0).then_some(self.highlighted);
        let height = count.min(MOST_ROWS) as f32 * theme::ROW;
        let mut area = egui::ScrollArea::vertical()
            .id_salt(&self.query)
            .min_scrolled_height(height)
            .max_height(height);
        if before != self.highlighted {
            area = area.vertical_scroll_offset(
                self.highlighted.saturating_sub(MOST_ROWS / 2) as f32 * theme::ROW,
            );
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        area.show_rows(ui, theme::ROW, count, |ui, rows| {
            for index in rows {
                if row(ui, index, index == self.highlighted).clicked() {
                    chosen = Some(index);
                }
            }
        });
        chosen
    }
}

/// A popup under `button` that stays open while its contents are used.
pub fn popup_under(button: &Response, width: f32, contents: impl FnOnce(&mut Ui)) {
    egui::Popup::from_toggle_button_response(button)
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| {
            ui.set_width(width);
            contents(ui);
        });
}

/// A floating window in the middle of the screen. Returns whether it is still open.
pub fn dialog(context: &egui::Context, title: &str, contents: impl FnOnce(&mut Ui)) -> bool {
    let mut is_open = true;
    let screen = context.content_rect();
    egui::Window::new(title)
        .open(&mut is_open)
        .collapsible(false)
        .resizable(false)
        .pivot(Align2::CENTER_CENTER)
        .default_pos(screen.center())
        .show(context, contents);
    is_open && !context.input(|input| input.key_pressed(egui::Key::Escape))
}

/// A menu's row, with room for an icon whether or not there is one.
pub fn menu_button<'a>(icon: &str, color: egui::Color32, label: &str) -> egui::Button<'a> {
    let color = if icon.is_empty() {
        Color32::TRANSPARENT
    } else {
        color
    };
    let icon = RichText::new(if icon.is_empty() { icon::SQUARE } else { icon })
        .font(theme::icon_font())
        .color(color);
    egui::Button::new((icon, label.to_owned())).min_size(egui::vec2(170.0, theme::ROW))
}

/// A menu's row for something that is not a command. Returns whether it was clicked.
pub fn menu_entry(ui: &mut Ui, icon: &str, label: &str, why_not: Option<&str>) -> bool {
    let response = ui.add_enabled(why_not.is_none(), menu_button(icon, theme::MUTED, label));
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, why_not.is_none(), label));
    response
        .on_disabled_hover_text(why_not.unwrap_or_default())
        .clicked()
}

pub fn paint_list_caret(ui: &Ui, rect: Rect, visuals: &egui::style::WidgetVisuals, _is_open: bool) {
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        icon::CARET_DOWN,
        theme::body(),
        visuals.text_color(),
    );
}

/// Text to click, which is cut short only where a whole line is too little for it.
pub fn link(ui: &mut Ui, text: &str) -> Response {
    let room = match ui.layout().main_wrap {
        true => ui.max_rect().width(),
        false => ui.available_width(),
    };
    let text = egui::WidgetText::from(RichText::new(text).color(theme::ACCENT));
    ui.link(text.into_galley(ui, Some(TextWrapMode::Truncate), room, theme::body()))
}
