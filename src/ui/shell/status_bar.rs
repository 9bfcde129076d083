//! The drawer's tabs, who has the input, and how the game is doing.

use super::{
    command_list::{self, CommandList},
    drawer, focus, ids,
    keymap::Keymap,
    systems_view::{self, Link},
};
use crate::{
    edit::selection::Selection,
    host::{clock::EditorClock, input::InputOwner},
    index::describe::Listing,
    systems::{catalog::Catalog, tripwires::Tripwires},
    ui::kit::{
        figures,
        state::with_state,
        theme::{self, icon},
        widgets,
    },
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{RichText, Ui, WidgetInfo, WidgetType};
use std::time::Duration;

/// Figures that change on every frame cannot be read.
const REFRESH: Duration = Duration::from_millis(500);

#[derive(Resource, Default)]
struct FrameMeter {
    frames: u32,
    time: Duration,
    frame_time: Option<Duration>,
}

pub fn show(ui: &mut Ui, world: &mut World) {
    let frame_time = with_state(world, |world, meter: &mut FrameMeter| {
        meter.frames += 1;
        meter.time += world.resource::<EditorClock>().delta;
        if meter.time >= REFRESH {
            *meter = FrameMeter {
                frame_time: Some(meter.time / meter.frames),
                ..Default::default()
            };
        }
        meter.frame_time
    });
    widgets::bar(ui, "status", ui.available_height(), |ui| {
        drawer::tabs(ui, world);
        reminders(ui, world);
        widgets::from_right(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 16.0;
            let mut figure = |text: String| ui.label(RichText::new(text).color(theme::MUTED));
            if let Some(seconds) = frame_time.map(|time| time.as_secs_f32()) {
                figure(figures::frame_rate(seconds));
            }
            figure(entity_count(world));
            if let Some(title) = world
                .resource::<crate::files::current::OpenScene>()
                .title(world)
            {
                ui.label(title);
            }
            ui.add(bevy_egui::egui::Label::new(hint(world)).truncate());
        });
    });
}

/// What makes the game behave otherwise than it would, and is easily forgotten.
fn reminders(ui: &mut Ui, world: &mut World) {
    let chip = |ui: &mut Ui, icon: &str, text: String| {
        ui.add_space(theme::PADDING);
        let response = ui.button(RichText::new(format!("{icon} {text}")).color(theme::WARNING));
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &text));
        response
    };
    let catalog = world.resource::<Catalog>();
    let names = Vec::from_iter(catalog.switched_off().iter().map(|it| catalog.name(*it)));
    if !names.is_empty() {
        let noun = if names.len() == 1 {
            "system"
        } else {
            "systems"
        };
        let response = chip(ui, icon::POWER, format!("{} {noun} off", names.len()));
        if response.on_hover_text(names.join("\n")).clicked() {
            systems_view::follow(ui.ctx(), world, Link::SwitchedOff);
        }
    }
    let wires = world.resource::<Tripwires>().all();
    if !wires.is_empty() {
        let noun = if wires.len() == 1 {
            "change"
        } else {
            "changes"
        };
        let response = chip(ui, icon::PAUSE, format!("Pauses on {} {noun}", wires.len()));
        let response = response.on_hover_ui(|ui| {
            wires.iter().for_each(|wire| drop(ui.label(&wire.label)));
            ui.weak("Click to stop that");
        });
        if response.clicked() {
            command_list::queue(world, ids::CLEAR_TRIPWIRES);
        }
    }
}

fn entity_count(world: &World) -> String {
    let occupied = world
        .archetypes()
        .iter()
        .filter(|archetype| !archetype.is_empty());
    let listed = occupied.filter(|archetype| Listing::of(world, archetype) == Listing::Always);
    let count: u32 = listed.map(|archetype| archetype.len()).sum();
    let noun = if count == 1 { "entity" } else { "entities" };
    match world.resource::<Selection>().entities().len() {
        0 | 1 => format!("{count} {noun}"),
        selected => format!("{selected} of {count} {noun}"),
    }
}

fn hint(world: &World) -> RichText {
    let key = |id| {
        let command = world.resource::<CommandList>().get(id);
        command
            .map(|command| world.resource::<Keymap>().hint(command))
            .unwrap_or_default()
    };
    if *world.resource::<InputOwner>() == InputOwner::Game {
        let text = format!(
            "{}  The game has the input · {} takes it back",
            icon::GAME_CONTROLLER,
            key(ids::TAKE_INPUT)
        );
        RichText::new(text).color(theme::PLAYING)
    } else if focus::is_picking_in_game(world) {
        RichText::new("Click in the game view to select · Esc stops").color(theme::ACCENT)
    } else {
        RichText::new(format!(
            "Click the game view to play · {} for keys",
            key(ids::HELP)
        ))
        .color(theme::FAINT)
    }
}
