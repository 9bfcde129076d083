//! The field that every number is typed into, or dragged in.

mod amount;
mod arithmetic;
mod decimal;
mod refusal;

pub use amount::{Amount, Number};

use super::{theme, typing, widgets};
use arithmetic::Measure;
use bevy_egui::egui::{
    self, Align, Color32, CursorIcon, Id, Key, Layout, Modifiers, Rect, Response, Sense, Ui,
    WidgetInfo, accesskit::Action,
};
use decimal::Decimal;
use refusal::Refusal;
use std::ops::RangeInclusive;

/// The room that the text leaves on each side.
const MARGIN: f32 = 2.0;

#[derive(Clone, Copy)]
pub struct NumberField<'a> {
    name: &'a str,
    amount: Amount,
    least: Amount,
    greatest: Amount,
    can_be_zero: bool,
    speed: Option<f64>,
    drag_speed: Option<f64>,
    snap: f64,
    suffix: &'a str,
}

pub struct Outcome {
    pub response: Response,
    /// What the user has typed or dragged to.
    pub new: Option<Amount>,
    /// Whether Enter was pressed on something that the field accepts.
    pub is_entered: bool,
}

/// Steps too small to change the value must still add up.
#[derive(Clone, Copy)]
struct Drag {
    start: Amount,
    by: f64,
}

impl Outcome {
    pub fn value<N: Number>(&self) -> Option<N> {
        N::from_amount(self.new?)
    }
}

impl<'a> NumberField<'a> {
    /// `name` is what a screen reader says.
    pub fn new<N: Number>(name: &'a str, value: N) -> Self {
        let amount = value.amount();
        Self {
            name,
            amount,
            least: N::LEAST.amount(),
            greatest: N::GREATEST.amount(),
            can_be_zero: N::CAN_BE_ZERO,
            speed: None,
            drag_speed: None,
            snap: 1.0,
            suffix: if matches!(amount, Amount::Time(_)) {
                " s"
            } else {
                ""
            },
        }
    }

    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// The range must be of the value's own type.
    pub fn range<N: Number>(self, range: RangeInclusive<N>) -> Self {
        let (least, greatest) = (range.start().amount(), range.end().amount());
        Self {
            least: self.clamped(least),
            greatest: self.clamped(if greatest < least { least } else { greatest }),
            ..self
        }
    }

    /// The change for each point dragged. Without one, it suits the size of the value.
    pub fn speed(self, speed: f64) -> Self {
        let speed = Some(speed).filter(|speed| speed.is_normal() && *speed > 0.0);
        Self { speed, ..self }
    }

    /// As `speed`, but the arrow keys keep their step.
    pub fn drag_speed(self, speed: f64) -> Self {
        let drag_speed = Some(speed).filter(|speed| speed.is_normal() && *speed > 0.0);
        Self { drag_speed, ..self }
    }

    /// What Ctrl rounds to while dragging.
    pub fn snap(self, snap: f64) -> Self {
        Self { snap, ..self }
    }

    pub fn suffix(self, suffix: &'a str) -> Self {
        Self { suffix, ..self }
    }

    /// Takes the next place in the layout, and writes what the user gives to `value`.
    pub fn edit<N: Number>(self, ui: &mut Ui, width: f32, value: &mut N) -> Response {
        let (_, rect) = ui.allocate_space(egui::vec2(width, ui.spacing().interact_size.y));
        let outcome = self.show(ui, ui.id().with(self.name), rect);
        *value = outcome.value().unwrap_or(*value);
        outcome.response
    }

    pub fn show(mut self, ui: &mut Ui, id: Id, rect: Rect) -> Outcome {
        let rect = Rect::from_min_size(rect.min, rect.size().max(egui::Vec2::ZERO));
        // Before it is drawn, so that Tab finds it ready for typing.
        let has_focus = ui.is_enabled()
            && ui.memory_mut(|memory| {
                memory.interested_in_focus(id, ui.layer_id());
                memory.has_focus(id)
            });
        let stepped = self.stepped(ui, id, has_focus);
        self.amount = stepped.unwrap_or(self.amount);
        let mut outcome = match has_focus || typing::is_under_way(ui, id) {
            true => self.show_typing(ui, id, rect),
            false => self.show_dragging(ui, id, rect),
        };
        outcome.new = outcome.new.or(stepped);
        ui.ctx().accesskit_node_builder(id, |node| {
            node.set_label(self.name);
            node.add_action(Action::Increment);
            node.add_action(Action::Decrement);
        });
        typing::show_refusal(ui, id, rect);
        outcome
    }

    fn show_typing(&self, ui: &mut Ui, id: Id, rect: Rect) -> Outcome {
        if !typing::is_under_way(ui, id) {
            typing::focus(ui, id);
        }
        let layout = Layout::left_to_right(Align::Center);
        let line = widgets::within(ui, id.with("cell"), rect, layout, |ui| {
            typing::line(ui, id, &self.amount.to_string(), |text| {
                text.margin(egui::vec2(MARGIN, 2.0))
                    .min_size(rect.size())
                    .vertical_align(Align::Center)
            })
        });
        let read = line.finished.map(|typed| self.read(&typed));
        if let Some(Err(why)) = &read {
            let kept = format!("{why}. It stays {}.", self.text());
            typing::refuse(ui, id, kept);
        }
        Outcome {
            response: line.response,
            is_entered: line.is_entered && !matches!(read, Some(Err(_))),
            new: read.and_then(Result::ok),
        }
    }

    fn show_dragging(&self, ui: &mut Ui, id: Id, rect: Rect) -> Outcome {
        let mut response = ui
            .interact(rect, id, Sense::click_and_drag())
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        if response.clicked() {
            typing::focus(ui, id);
        }
        let whole = self.text();
        response.widget_info(|| WidgetInfo::drag_value(ui.is_enabled(), self.amount.roughly()));
        ui.ctx()
            .accesskit_node_builder(id, |node| node.set_value(whole.as_str()));

        let fits = |text: &str, font| width_of(ui, text, &font) <= rect.width() - 2.0 * MARGIN;
        let (text, font) = if fits(&whole, theme::body()) {
            (whole, theme::body())
        } else if fits(&whole, theme::small()) {
            (whole, theme::small())
        } else {
            response = response.on_hover_text(whole);
            let fits = |text: &str| fits(text, theme::small());
            (
                shortened(&self.amount.to_string(), self.suffix, fits),
                theme::small(),
            )
        };
        let text = ui
            .painter()
            .layout_no_wrap(text, font, Color32::PLACEHOLDER);
        let visuals = ui.style().interact(&response);
        let painter = ui.painter().with_clip_rect(rect);
        painter.rect_filled(rect, visuals.corner_radius, visuals.weak_bg_fill);
        let corner = (rect.center() - text.size() / 2.0).max(rect.min);
        painter.galley(corner, text, visuals.text_color());
        Outcome {
            new: self.dragged(ui, &response),
            response,
            is_entered: false,
        }
    }

    /// The value with all its digits, and its unit.
    pub fn text(&self) -> String {
        self.with_suffix(self.amount)
    }

    fn with_suffix(&self, amount: Amount) -> String {
        format!("{amount}{}", self.suffix)
    }

    fn read(&self, typed: &str) -> Result<Amount, Refusal> {
        let number = if matches!(self.amount, Amount::Time(_)) {
            arithmetic::evaluate(typed, Measure::Seconds)?
        } else {
            let bare = typed.trim().strip_suffix(self.suffix.trim());
            arithmetic::evaluate(bare.unwrap_or(typed), Measure::Plain)?
        };
        if self.amount.is_integer() && !number.is_whole() {
            return Err(Refusal::Fraction);
        }
        if self.amount.is_integer() && typed.contains(",000") {
            return Err(Refusal::GroupedByComma);
        }
        let below = || Refusal::Below(self.with_suffix(self.least));
        let above = || Refusal::Above(self.with_suffix(self.greatest));
        match self.amount.nearest_to(&number) {
            None if number.is_negative => Err(below()),
            None => Err(above()),
            Some(_) if number.is_zero() && !self.can_be_zero => Err(Refusal::Zero),
            Some(new) if new < self.least => Err(below()),
            Some(new) if new > self.greatest => Err(above()),
            Some(new) if new.roughly() == 0.0 && !number.is_zero() => Err(Refusal::TooFine),
            Some(new) => Ok(new),
        }
    }

    fn speed_now(&self) -> f64 {
        let suited = Some(self.amount.roughly().abs() * 0.004).filter(|speed| speed.is_finite());
        let least = if self.amount.is_integer() { 0.2 } else { 0.01 };
        self.speed.unwrap_or(suited.unwrap_or_default().max(least))
    }

    fn clamped(&self, amount: Amount) -> Amount {
        match amount {
            _ if amount < self.least => self.least,
            _ if amount > self.greatest => self.greatest,
            _ => amount,
        }
    }

    /// The nearest that is allowed, for a move in the direction of `by`.
    fn allowed(&self, amount: Amount, by: f64) -> Amount {
        let is_gap = !self.can_be_zero && amount.roughly() == 0.0;
        self.clamped(if is_gap {
            amount.moved(by.signum(), 1.0)
        } else {
            amount
        })
    }

    /// Where the arrow keys, or a screen reader, have moved it.
    fn stepped(&self, ui: &Ui, id: Id, has_focus: bool) -> Option<Amount> {
        let steps = ui.input_mut(|input| {
            let mut count = |key, action| {
                let presses = has_focus.then(|| input.count_and_consume_key(Modifiers::NONE, key));
                (presses.unwrap_or(0) + input.num_accesskit_action_requests(id, action)) as f64
            };
            count(Key::ArrowUp, Action::Increment) - count(Key::ArrowDown, Action::Decrement)
        });
        if steps == 0.0 || !ui.is_enabled() {
            return None;
        }
        let typed = typing::take_typed(ui, id).and_then(|typed| self.read(&typed).ok());
        let step = if self.amount.is_integer() {
            1.0
        } else {
            self.speed_now()
        };
        let moved = typed.unwrap_or(self.amount).moved(steps * step, step);
        Some(self.allowed(moved, steps))
    }

    fn dragged(&self, ui: &Ui, response: &Response) -> Option<Amount> {
        let id = response.id;
        if response.drag_started() {
            ui.data_mut(|data| data.remove::<Drag>(id));
        }
        let points = f64::from(response.drag_delta().x - response.drag_delta().y);
        let (modifiers, is_cancelled) =
            ui.input(|input| (input.modifiers, input.key_pressed(Key::Escape)));
        if points == 0.0 || is_cancelled {
            return None;
        }
        let fineness = if modifiers.shift_only() { 10.0 } else { 1.0 };
        let speed = self.drag_speed.unwrap_or_else(|| self.speed_now()) / fineness;
        let mut drag = ui.data(|data| data.get_temp(id)).unwrap_or(Drag {
            start: self.amount,
            by: 0.0,
        });
        drag.by += points * speed;
        let moved = drag.start.moved(drag.by, speed);
        // So that the way back from a limit starts at once.
        let start = self.clamped(moved);
        let is_at_limit =
            start == self.least && drag.by < 0.0 || start == self.greatest && drag.by > 0.0;
        if is_at_limit {
            drag = Drag { start, by: 0.0 };
        }
        ui.data_mut(|data| data.insert_temp(id, drag));
        let moved = if modifiers.command {
            moved.snapped(self.snap)
        } else {
            moved
        };
        Some(self.allowed(moved, points)).filter(|new| *new != self.amount)
    }
}

fn width_of(ui: &Ui, text: &str, font: &egui::FontId) -> f32 {
    ui.fonts_mut(|fonts| text.chars().map(|each| fonts.glyph_width(font, each)).sum())
}

/// As much of a number as fits. Digits are cut and marked, so it never reads as another value.
fn shortened(number: &str, suffix: &str, fits: impl Fn(&str) -> bool) -> String {
    let first_telling = number.find(|digit| matches!(digit, '1'..='9'));
    let plain = (number.find('.').zip(first_telling))
        .filter(|_| !number.contains('e'))
        .into_iter()
        .flat_map(|(point, first)| (point.max(first + 1)..number.len()).rev())
        .filter_map(|length| Some(format!("{}…", number.get(..length)?.trim_end_matches('.'))));
    let exact = Decimal::parse(number);
    let forms: Vec<_> = plain
        .chain(exact.iter().flat_map(Decimal::scientific_forms))
        .map(|form| form + suffix)
        .collect();
    let shortest = || forms.iter().min_by_key(|form| form.chars().count());
    (forms.iter().find(|form| fits(form)).or_else(shortest))
        .map_or_else(|| format!("{number}{suffix}"), String::clone)
}
