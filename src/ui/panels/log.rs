//! The game's log, and the editor's past notices.

use super::Additions;
use crate::{
    engine::warnings::is_about_the_machine,
    host::log_capture::{self, LogLine},
    notices::{Notices, Severity},
    ui::{
        kit::{
            state::with_state,
            theme::{self, Glyph, icon},
            widgets,
        },
        shell::drawer::DrawerPanel,
    },
};
use bevy::{
    log::Level,
    prelude::{Resource, World},
};
use bevy_egui::egui::{self, RichText, Ui};

#[derive(Resource, Default)]
struct LogFilter {
    text: String,
    problems_only: bool,
    shows_notices: bool,
}

pub(super) fn register(editor: &mut Additions) {
    editor
        .panels
        .push(DrawerPanel::new("Log", show).with_badge(badge));
}

fn severity(level: Level) -> Severity {
    match level {
        Level::ERROR => Severity::Error,
        Level::WARN => Severity::Warning,
        _ => Severity::Info,
    }
}

/// The panel lists every warning, but only those that the user can act on are counted.
fn badge(_: &World) -> Option<RichText> {
    log_capture::read(|lines| {
        let problems = || {
            lines
                .iter()
                .filter(|line| {
                    line.level == Level::ERROR || !is_about_the_machine(&line.source, &line.text)
                })
                .map(|line| severity(line.level))
                .filter(|each| *each > Severity::Info)
        };
        let worst = theme::severity(problems().max()?);
        Some(RichText::new(problems().count().to_string()).color(worst.color))
    })
}

fn show(ui: &mut Ui, world: &mut World) {
    with_state(world, |world, filter: &mut LogFilter| {
        widgets::bar(ui, "filter", theme::BAR, |ui| {
            ui.selectable_value(&mut filter.shows_notices, false, "Game log");
            ui.selectable_value(&mut filter.shows_notices, true, "Editor notices");
            widgets::from_right(ui, |ui| {
                if widgets::icon_button(ui, icon::BROOM, "Clear", false)
                    .on_hover_text("Clear")
                    .clicked()
                {
                    match filter.shows_notices {
                        true => world.resource_mut::<Notices>().0.clear(),
                        false => log_capture::clear(),
                    }
                }
                let name = "Warnings and errors only";
                filter.problems_only ^=
                    widgets::icon_button(ui, icon::WARNING, name, filter.problems_only)
                        .on_hover_text(name)
                        .clicked();
                let size = ui
                    .available_size()
                    .clamp(egui::Vec2::ZERO, egui::vec2(280.0, theme::BAR));
                ui.allocate_ui(size, |ui| {
                    widgets::search_field(ui, &mut filter.text, "Filter the log")
                });
            });
        });
        let wanted = filter.text.to_lowercase();
        let is_shown = |line: &&LogLine| {
            (!filter.problems_only || severity(line.level) > Severity::Info)
                && (wanted.is_empty()
                    || [&line.text, &line.source]
                        .iter()
                        .any(|text| text.to_lowercase().contains(&wanted)))
        };
        // Copied out, since egui may itself log while it draws.
        let lines: Vec<LogLine> = match filter.shows_notices {
            true => notice_lines(world)
                .iter()
                .filter(is_shown)
                .cloned()
                .collect(),
            false => log_capture::read(|lines| lines.iter().filter(is_shown).cloned().collect()),
        };
        if lines.is_empty() {
            return widgets::empty_state(
                ui,
                icon::SCROLL,
                "Nothing to show",
                "Lines that pass the filter appear here.",
            );
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = egui::ScrollArea::vertical()
            .auto_shrink(false)
            .stick_to_bottom(true);
        area.show_rows(ui, theme::ROW, lines.len(), |ui, rows| {
            lines
                .get(rows)
                .into_iter()
                .flatten()
                .for_each(|line| row(ui, line));
        });
    });
}

fn notice_lines(world: &World) -> Vec<LogLine> {
    let lines = world.resource::<Notices>().0.iter().map(|notice| LogLine {
        level: match notice.severity {
            Severity::Info => Level::INFO,
            Severity::Warning => Level::WARN,
            Severity::Error => Level::ERROR,
        },
        source: String::new(),
        text: notice.text.clone(),
        repeats: 1,
    });
    lines.collect()
}

fn row(ui: &mut Ui, line: &LogLine) {
    let glyph: Glyph = theme::severity(severity(line.level));
    let note = match line.repeats {
        1 => line.source.clone(),
        repeats => format!("×{repeats}  {}", line.source),
    };
    let response = widgets::list_row(
        ui,
        &glyph,
        line.text.lines().next().unwrap_or_default(),
        &note,
        false,
    );
    let response = response.on_hover_ui_at_pointer(|ui| {
        ui.label(&line.text);
        ui.weak("Click to copy");
    });
    if response.clicked() {
        ui.ctx().copy_text(line.text.clone());
    }
}
