//! The inspector's foot, which says whether the player sees the selection.

use crate::{
    edit::{
        history::{History, Revision},
        selection::Selection,
    },
    host::clock::EditorClock,
    index::describe,
    ui::kit::{
        state::with_state,
        theme::{self, icon},
        widgets,
    },
    view::unseen::{self, Answer, Verdict, cause::Cause},
};
use bevy::{
    platform::time::Instant,
    prelude::{Entity, Resource, World},
};
use bevy_egui::egui::{self, Align, Rect, RichText, Sense, Ui, vec2};
use std::time::Duration;

/// How long an answer stands while the game runs.
const LEAST_REST: Duration = Duration::from_millis(250);
/// It rests at least this many times as long as it took, so a large world stays smooth.
const REST_PER_WORK: u32 = 100;
/// An edit is applied after the interface has run, and the engine takes a frame more to work it through.
const FRAMES_AFTER_EDIT: u8 = 2;
const ICON_WIDTH: f32 = 28.0;
const MARGIN: f32 = 5.0;

#[derive(Resource, Default)]
struct Sight {
    last: Option<Examined>,
    revision: Revision,
    /// Frames until the last edit shows.
    settling: u8,
    height: f32,
}

struct Examined {
    entity: Entity,
    answer: Answer,
    stands_until: Duration,
}

impl Sight {
    fn update(&mut self, world: &mut World, entity: Entity, is_dragging: bool) {
        let (now, revision) = (
            world.resource::<EditorClock>().elapsed,
            world.resource::<History>().revision,
        );
        let has_settled = self.settling == 1 && !is_dragging;
        self.settling = match std::mem::replace(&mut self.revision, revision) == revision {
            true => self.settling.saturating_sub(1),
            false => FRAMES_AFTER_EDIT,
        };
        self.last
            .take_if(|last| last.entity != entity || now >= last.stands_until || has_settled);
        self.last.get_or_insert_with(|| {
            let started = Instant::now();
            let answer = unseen::examine(world, entity);
            let stands_until = now + LEAST_REST.max(started.elapsed() * REST_PER_WORK);
            Examined {
                entity,
                answer,
                stands_until,
            }
        });
    }
}

/// Draws at the bottom of `panel`, and returns what is left of that.
pub fn show(ui: &mut Ui, world: &mut World, panel: Rect) -> Rect {
    let selection = world.resource::<Selection>();
    let (Some(entity), is_alone) = (selection.primary(), selection.entities().len() == 1) else {
        return panel;
    };
    with_state(world, |world, sight: &mut Sight| {
        let is_same = sight
            .last
            .as_ref()
            .is_some_and(|last| last.entity == entity);
        sight.update(world, entity, ui.input(|input| input.pointer.any_down()));
        let Some(Examined { answer, .. }) = &sight.last else {
            return panel;
        };
        let (glyph, color) = match &answer.verdict {
            Verdict::Seen(None) => (icon::EYE, theme::MUTED),
            Verdict::Seen(Some(_)) => (icon::EYE, theme::WARNING),
            Verdict::Unseen(Cause::NothingToDraw) => (icon::EYE_SLASH, theme::FAINT),
            Verdict::Unseen(_) => (icon::EYE_SLASH, theme::WARNING),
            Verdict::Unsure(_) => (icon::QUESTION, theme::MUTED),
        };
        let text = match is_alone {
            true => answer.to_string(),
            false => format!("{}: {answer}", describe::label(world, entity)),
        };
        let room = (panel.width() - ICON_WIDTH - theme::PADDING).max(1.0);
        let text = ui
            .painter()
            .layout(text, egui::FontId::proportional(12.0), color, room);
        let button = answer.fix.as_ref().map_or(0.0, |_| theme::ROW + 2.0);
        let wanted = (text.size().y + button + 2.0 * MARGIN)
            .min(panel.height() / 2.0)
            .round();
        // Growing must not cover what the pointer is on, and shrinking would scroll the rows.
        let still_within = match wanted > sight.height {
            true => panel
                .with_min_y(panel.bottom() - wanted)
                .with_max_y(panel.bottom() - sight.height),
            false => panel,
        };
        if !(is_same && ui.rect_contains_pointer(still_within)) {
            sight.height = wanted;
        }
        let (rest, foot) =
            panel.split_top_bottom_at_y((panel.bottom() - sight.height).max(panel.top()));
        ui.interact(foot, ui.id().with("foot"), Sense::CLICK);
        ui.painter().rect_filled(foot, 0, theme::SUNKEN);
        let first_line = foot.min + vec2(ICON_WIDTH / 2.0 + 1.0, MARGIN + 7.0);
        ui.painter().text(
            first_line,
            egui::Align2::CENTER_CENTER,
            glyph,
            theme::body(),
            color,
        );
        let inner = Rect::from_min_max(
            foot.min + vec2(ICON_WIDTH, MARGIN),
            foot.max - vec2(theme::PADDING, 0.0),
        );
        let column = egui::Layout::top_down(Align::Min);
        let chosen = widgets::within(ui, ui.id().with("sight"), inner, column, |ui| {
            ui.label(text);
            let fix = answer.fix.as_ref()?;
            let button = egui::Button::new(RichText::new(fix.label(world))).truncate();
            ui.add(button).clicked().then(|| fix.clone())
        });
        if let Some(fix) = chosen {
            fix.queue(world);
        }
        rest
    })
}
