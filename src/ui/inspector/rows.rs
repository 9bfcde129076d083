//! The inspector's rows: section titles, and a label beside its value.

use crate::ui::kit::{theme, widgets};
use bevy_egui::egui::{
    self, Align, Color32, Id, Layout, Rect, Response, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2,
};

/// Whether a folding row is open.
pub fn is_open(ui: &Ui, id: Id, at_first: bool) -> bool {
    ui.memory(|memory| {
        memory.everything_is_visible() || memory.data.get_temp(id.with("open")).unwrap_or(at_first)
    })
}

pub fn set_open(ui: &Ui, id: Id, is_open: bool) {
    ui.data_mut(|data| data.insert_temp(id.with("open"), is_open));
}

pub struct Section {
    pub response: Response,
    pub is_open: bool,
}

/// The bar that a component or resource folds under.
pub fn section(
    ui: &mut Ui,
    id: Id,
    title: &str,
    color: Color32,
    is_open_at_first: bool,
) -> Section {
    ui.add_space(2.0);
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), theme::ROW + 2.0));
    let response = ui.interact(rect, id, Sense::CLICK);
    let is_open = is_open(ui, id, is_open_at_first) != response.clicked();
    if response.clicked() {
        set_open(ui, id, is_open);
    }
    if ui.is_rect_visible(rect) {
        response.widget_info(|| WidgetInfo::labeled(WidgetType::CollapsingHeader, true, title));
        ui.painter().rect_filled(
            rect,
            0,
            if response.hovered() {
                theme::FIELD
            } else {
                theme::RAISED
            },
        );
        let caret = pos2(rect.left() + 13.0, rect.center().y);
        ui.painter().text(
            caret,
            egui::Align2::CENTER_CENTER,
            widgets::caret(is_open),
            theme::body(),
            theme::MUTED,
        );
        widgets::paint_text(
            ui,
            rect.with_min_x(rect.left() + 24.0)
                .with_max_x(rect.right() - 28.0),
            title,
            color,
        );
    }
    if is_open {
        ui.add_space(3.0);
    }
    Section { response, is_open }
}

/// A row that has been given its place.
pub struct FieldRow {
    pub id: Id,
    pub label: Response,
    pub is_label_cut: bool,
    /// Where the value goes.
    pub value: Rect,
}

pub struct RowLabel<'a> {
    pub text: &'a str,
    pub depth: usize,
    /// `Some` for a row that folds, saying whether it is open.
    pub fold: Option<bool>,
    pub color: Color32,
    /// Whether the value is small enough to give a long label some of its room.
    pub may_widen: bool,
}

/// `None` if the row is out of sight.
pub fn field(ui: &mut Ui, id: Id, label: RowLabel, extra_height: f32) -> Option<FieldRow> {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), theme::ROW + 1.0));
    // A little beyond the edge, so that Tab can move on to the next field.
    if !ui.is_rect_visible(rect.expand2(vec2(0.0, 2.0 * theme::ROW + extra_height))) {
        return None;
    }
    let start = rect.left() + 24.0 + (label.depth as f32 * 10.0).min(rect.width() * 0.15);
    let text = ui
        .painter()
        .layout_no_wrap(label.text.into(), theme::body(), label.color);
    let share = ((start - rect.left() + text.size().x + 8.0) / rect.width()).max(0.4);
    let share = share.min(if label.may_widen { 0.68 } else { 0.44 });
    let (left, right) = rect.split_left_right_at_x((rect.left() + rect.width() * share).round());
    let response = ui.interact(left, id.with("label"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, label.text));
    if let Some(is_open) = label.fold {
        let at = pos2(start - 11.0, left.center().y);
        ui.painter().text(
            at,
            egui::Align2::CENTER_CENTER,
            widgets::caret(is_open),
            theme::small(),
            theme::MUTED,
        );
    }
    let color = if response.hovered() {
        theme::TEXT
    } else {
        label.color
    };
    let (_, is_label_cut) = widgets::paint_text(
        ui,
        left.with_min_x(start).with_max_x(left.right() - 4.0),
        label.text,
        color,
    );
    let value = right
        .with_max_x(right.right() - theme::PADDING - 2.0)
        .shrink2(vec2(0.0, 1.5));
    Some(FieldRow {
        id,
        label: response,
        is_label_cut,
        value,
    })
}

impl FieldRow {
    /// Lays out the value's widgets in a line.
    pub fn show<T>(&self, ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
        cell(ui, self.id.with("value"), self.value, contents)
    }
}

pub fn cell<T>(ui: &mut Ui, id: Id, rect: Rect, contents: impl FnOnce(&mut Ui) -> T) -> T {
    widgets::within(ui, id, rect, Layout::left_to_right(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 5.0;
        contents(ui)
    })
}

/// Wrapped text across the panel.
pub fn note(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let margin = egui::Margin {
        left: 24,
        right: 10,
        top: 2,
        bottom: 4,
    };
    egui::Frame::NONE.inner_margin(margin).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        contents(ui);
    });
}

/// A line of code that would fix something, to copy with a click.
pub fn fix(ui: &mut Ui, why: &str, code: &str) {
    note(ui, |ui| {
        ui.weak(why);
        let button = egui::Button::new(egui::RichText::new(code).monospace())
            .fill(theme::SUNKEN)
            .wrap();
        if ui.add(button).on_hover_text("Click to copy").clicked() {
            ui.ctx().copy_text(code.into());
        }
    });
}

/// `base_color` as "Base color".
pub fn humanize(name: &str) -> String {
    let spaced = name
        .trim_start_matches("r#")
        .trim_matches('_')
        .replace('_', " ");
    let mut characters = spaced.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect()
}

/// The first paragraph of a doc comment, as plain text.
pub fn summary(docs: &str) -> String {
    let lines = docs
        .trim()
        .lines()
        .map(str::trim)
        .take_while(|line| !line.is_empty());
    lines
        .collect::<Vec<_>>()
        .join(" ")
        .replace(['[', ']', '`'], "")
}

/// The tooltip of a component.
pub fn describe_type(ui: &mut Ui, path: &str, value: Option<&dyn bevy::reflect::Reflect>) {
    ui.monospace(path);
    if let Some(docs) = value.and_then(|value| value.get_represented_type_info()?.docs()) {
        ui.weak(summary(docs));
    }
}

/// The button at the end of a section's bar, and the menu that it and a right click open.
pub fn bar_menu(ui: &Ui, section: &Response, title: &str, mut contents: impl FnMut(&mut Ui)) {
    section.context_menu(&mut contents);
    let at = section.rect.right_center() - egui::vec2(18.0, 0.0);
    let dots = widgets::row_button(
        ui,
        section.id.with("menu"),
        at,
        theme::icon::DOTS_THREE,
        &format!("{title} menu"),
    );
    egui::Popup::menu(&dots).show(contents);
}
