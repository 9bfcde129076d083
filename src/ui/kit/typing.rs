//! A line of text that counts only once it is finished, and saying why it was refused.

use super::theme;
use bevy_egui::egui::{
    self, Color32, Id, Key, LayerId, Order, Rect, Response, Sense, StrokeKind, TextEdit, Ui,
    WidgetInfo, WidgetType,
    text::{CCursor, CCursorRange},
};
use std::time::Duration;

const REFUSAL_SECONDS: f64 = 8.0;
const BUBBLE_GAP: f32 = 3.0;

#[derive(Clone, Default)]
struct Draft {
    text: String,
    /// The value may have changed since the field was entered, so comparing texts would not tell.
    is_touched: bool,
    last_drawn: u64,
}

#[derive(Clone, Default)]
struct Refusal {
    why: String,
    at: f64,
}

pub struct Line {
    pub response: Response,
    /// What the user typed, once they have left the field other than by Esc.
    pub finished: Option<String>,
    /// Whether Enter ended the stay, with or without typing.
    pub is_entered: bool,
}

/// A field that was out of sight starts afresh.
fn draft(ui: &Ui, id: Id) -> Option<Draft> {
    let pass = ui.ctx().cumulative_pass_nr();
    ui.data(|data| data.get_temp::<Draft>(id))
        .filter(|draft| draft.last_drawn + 1 >= pass)
}

/// Whether the field has a stay to finish, even if it has just lost the focus.
pub fn is_under_way(ui: &Ui, id: Id) -> bool {
    draft(ui, id).is_some()
}

/// Takes what has been typed so far, so that the field shows its value again.
pub fn take_typed(ui: &Ui, id: Id) -> Option<String> {
    let typed = draft(ui, id).filter(|draft| draft.is_touched);
    ui.data_mut(|data| data.remove::<Draft>(id));
    typed.map(|draft| draft.text)
}

/// Gives a text field the keyboard, with all of its text selected.
pub fn focus(ui: &Ui, id: Id) {
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(usize::MAX));
    let mut state = egui::text_edit::TextEditState::default();
    state.cursor.set_char_range(Some(all));
    state.store(ui.ctx(), id);
    if !ui.memory(|memory| memory.has_focus(id)) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
}

/// Shows `stored` in a field as wide as there is room.
pub fn line(ui: &mut Ui, id: Id, stored: &str, style: impl FnOnce(TextEdit) -> TextEdit) -> Line {
    let earlier = draft(ui, id);
    let was_under_way = earlier.is_some();
    let mut draft = earlier.unwrap_or_else(|| Draft {
        text: stored.into(),
        ..Draft::default()
    });
    let field = TextEdit::singleline(&mut draft.text)
        .id(id)
        .desired_width(ui.available_width());
    let output = style(field).show(ui);
    let response = output.response.response;
    draft.is_touched |= response.changed();
    draft.last_drawn = ui.ctx().cumulative_pass_nr();

    // A click elsewhere may take the field off the screen, so its press already ends the stay.
    if was_under_way
        && ui.input(|input| input.pointer.any_pressed())
        && !response.contains_pointer()
    {
        response.surrender_focus();
    }
    let is_pressed = |key| ui.input(|input| input.key_pressed(key));
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    // Shift+Tab moves the focus a frame late, when the next field's undo step has begun.
    let is_finished = (!has_focus || is_pressed(Key::Tab)) && !is_pressed(Key::Escape);
    let finished = (is_finished && draft.is_touched).then(|| draft.text.clone());
    if has_focus && finished.is_none() {
        if output.galley.size().x > response.rect.width() - 4.0 {
            bubble(ui, id, response.rect, &draft.text, theme::TEXT);
        }
        ui.data_mut(|data| {
            data.remove::<Refusal>(id);
            data.insert_temp(id, draft);
        });
    } else {
        ui.data_mut(|data| data.remove::<Draft>(id));
    }
    Line {
        response,
        finished,
        is_entered: was_under_way && is_pressed(Key::Enter),
    }
}

/// Has [`show_refusal`] say this for a while.
pub fn refuse(ui: &Ui, id: Id, why: String) {
    let at = ui.input(|input| input.time);
    ui.data_mut(|data| data.insert_temp(id, Refusal { why, at }));
}

/// Marks a field whose last text was refused, until the next click.
pub fn show_refusal(ui: &Ui, id: Id, field: Rect) {
    let Some(Refusal { why, at }) = ui.data(|data| data.get_temp(id)) else {
        return;
    };
    let (now, is_pressed) = ui.input(|input| (input.time, input.pointer.any_pressed()));
    if now - at > REFUSAL_SECONDS || is_pressed && now > at {
        return ui.data_mut(|data| data.remove::<Refusal>(id));
    }
    ui.ctx().request_repaint_after(Duration::from_secs(1));
    let outline = (1.0, theme::ERROR);
    ui.painter()
        .rect_stroke(field, theme::CORNER, outline, StrokeKind::Inside);
    bubble(ui, id, field, &why, theme::ERROR);
}

/// The start of a text, for a message to quote.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 24;
    let text = text.trim();
    let mark = text.chars().nth(LONGEST).map(|_| '…');
    text.chars().take(LONGEST).chain(mark).collect()
}

/// Only painted, since a widget would take the clicks meant for the row beneath.
fn bubble(ui: &Ui, id: Id, field: Rect, text: &str, color: Color32) {
    if !ui.is_rect_visible(field) {
        return;
    }
    let (id, frame) = (id.with("bubble"), egui::Frame::popup(ui.style()));
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, id));
    let galley = painter.layout(
        text.into(),
        theme::body(),
        color,
        ui.spacing().tooltip_width,
    );
    let margin = frame.total_margin();
    let (size, screen) = (galley.size() + margin.sum(), ui.ctx().content_rect());
    let below = field.bottom() + BUBBLE_GAP;
    let top = if below + size.y <= screen.bottom() {
        below
    } else {
        field.top() - BUBBLE_GAP - size.y
    };
    let corner = egui::pos2((field.right() - size.x).max(screen.left()), top) + margin.left_top();
    painter.add(frame.paint(Rect::from_min_size(corner, galley.size())));
    painter.galley(corner, galley, color);
    ui.interact(Rect::from_pos(field.right_bottom()), id, Sense::hover())
        .widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, text));
}
