//! The game's systems: their order, their cost, and a page for each.

mod chart;
mod commands;
mod frames;
mod list;
mod listing;
mod page;

pub use list::List;

use super::Additions;
use crate::{
    host::wrapping::SystemIndex,
    notices::{Severity, notify},
    systems::{catalog::Catalog, timing::Timing},
    ui::{
        kit::{
            number::NumberField,
            state::with_state,
            theme::{self, icon},
            widgets,
        },
        shell::{
            buttons,
            drawer::{self, DrawerPanel},
            ids,
            layout::Layout,
            systems_view::{self, Link, SystemsView, Tab},
        },
    },
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{self, Align, Rect, Ui, vec2};
use std::{mem, time::Duration};

/// The usual drawer has room for five rows.
const LEAST_HEIGHT: f32 = 260.0;
const WIDEST_SIDE: f32 = 440.0;

#[derive(Resource)]
pub struct Panel {
    pub list: List,
    frames: frames::Frames,
    page: page::Page,
    slow_milliseconds: f32,
    has_been_shown: bool,
}

impl Default for Panel {
    fn default() -> Self {
        Self {
            list: List::default(),
            frames: frames::Frames::default(),
            page: page::Page::default(),
            slow_milliseconds: 33.0,
            has_been_shown: false,
        }
    }
}

/// What a click in the panel asks for.
enum Request {
    Follow(Link),
    Switch { system: SystemIndex, is_on: bool },
    ClosePage,
}

pub(super) fn register(editor: &mut Additions) {
    let show = |ui: &mut Ui, world: &mut World| {
        with_state(world, |world, panel: &mut Panel| panel.show(ui, world))
    };
    editor.panels.push(DrawerPanel::new(drawer::SYSTEMS, show));
    editor.commands.extend(commands::all());
}

impl Panel {
    fn show(&mut self, ui: &mut Ui, world: &mut World) {
        let mut layout = world.resource_mut::<Layout>();
        if !mem::replace(&mut self.has_been_shown, true)
            && layout.drawer_height == Layout::default().drawer_height
        {
            layout.drawer_height = LEAST_HEIGHT;
        }
        widgets::bar(ui, "controls", theme::BAR, |ui| self.controls(ui, world));

        let view = world.resource::<SystemsView>();
        let (tab, system, area) = (view.tab, view.system, ui.available_rect_before_wrap());
        let side_width = match system.is_some() || tab == Tab::Frame {
            true => (area.width() * 0.36).min(WIDEST_SIDE),
            false => 0.0,
        };
        let (main, side) = area.split_left_right_at_x((area.right() - side_width).round());
        let column = egui::Layout::top_down(Align::Min);
        let from_main = widgets::within(ui, ui.id().with("main"), main, column, |ui| match tab {
            Tab::Frame => self.frames.show(ui, world),
            _ => self.list.show(ui, world),
        });
        let from_side = side_pane(ui, side, system, |ui| match system {
            Some(system) => self.page.show(ui, world, system),
            None => self.frames.summary(ui, world),
        });
        match from_main.or(from_side) {
            Some(Request::Follow(link)) => systems_view::follow(ui.ctx(), world, link),
            Some(Request::ClosePage) => world.resource_mut::<SystemsView>().system = None,
            Some(Request::Switch { system, is_on }) => {
                if let Err(why) = world.resource_mut::<Catalog>().switch(system, is_on) {
                    notify(world, Severity::Info, why);
                }
            }
            None => {}
        }
    }

    fn controls(&mut self, ui: &mut Ui, world: &mut World) {
        let has_off = !world.resource::<Catalog>().switched_off().is_empty();
        let mut view = world.resource_mut::<SystemsView>();
        view.only_off &= has_off;
        for (tab, title) in [
            (Tab::InOrder, "In order"),
            (Tab::ByCost, "By cost"),
            (Tab::Frame, "One frame"),
        ] {
            ui.selectable_value(&mut view.tab, tab, title);
        }
        if view.tab != Tab::Frame {
            let filter = &mut self.list.filter;
            let size = vec2((ui.available_width() * 0.25).clamp(80.0, 220.0), theme::BAR);
            ui.allocate_ui(size, |ui| {
                widgets::search_field(ui, &mut filter.text, "Search systems")
            });
            ui.checkbox(&mut filter.libraries, "Libraries");
            ui.checkbox(&mut filter.engine, "Engine");
            if has_off {
                ui.checkbox(&mut view.only_off, "Only those off");
                buttons::tool_button(ui, world, ids::SWITCH_ALL_ON);
            }
        }
        widgets::from_right(ui, |ui| {
            buttons::tool_button(ui, world, ids::SAVE_TRACE);
            buttons::tool_button(ui, world, ids::KEEP_TIMING);
            self.slow_frame_setting(ui, &mut world.resource_mut::<Timing>());
        });
    }

    fn slow_frame_setting(&mut self, ui: &mut Ui, timing: &mut Timing) {
        NumberField::new("Slow frame", self.slow_milliseconds)
            .range(0.1_f32..=60_000.0)
            .speed(0.2)
            .suffix(" ms")
            .edit(ui, 64.0, &mut self.slow_milliseconds);
        let mut is_armed = timing.pause_over.is_some();
        let label = match ui.available_width() < 200.0 {
            true => format!("{} over", icon::PAUSE),
            false => "Pause on a frame over".into(),
        };
        ui.checkbox(&mut is_armed, label)
            .on_hover_text("Pauses the game once, after the next frame that takes longer.");
        let limit = Duration::try_from_secs_f32(self.slow_milliseconds / 1e3).ok();
        timing.pause_over = limit.filter(|_| is_armed);
    }
}

fn side_pane(
    ui: &mut Ui,
    rect: Rect,
    system: Option<SystemIndex>,
    contents: impl FnOnce(&mut Ui) -> Option<Request>,
) -> Option<Request> {
    if rect.width() < 1.0 {
        return None;
    }
    ui.painter()
        .vline(rect.left(), rect.y_range(), (1.0, theme::LINE));
    widgets::within(
        ui,
        ui.id().with("side"),
        rect,
        egui::Layout::top_down(Align::Min),
        |ui| {
            let area = egui::ScrollArea::vertical()
                .id_salt(system)
                .auto_shrink(false);
            let margin = egui::Margin::symmetric(theme::PADDING as i8 + 2, 2);
            area.show(ui, |ui| {
                egui::Frame::NONE
                    .inner_margin(margin)
                    .show(ui, contents)
                    .inner
            })
            .inner
        },
    )
}
