//! The timeline: dragging it puts the world back to a recorded frame.

mod lanes;
mod outlook;
mod ruler;
pub mod scrubber;
mod spike;
mod tracks;

use super::Additions;
use crate::{
    timeline::{
        playback::Playback,
        recording::{BUDGETS, LENGTHS, Recording, RecordingSettings, Stop},
        rewind::{self, Rewind},
    },
    ui::{
        kit::{
            number::NumberField,
            state::with_state,
            theme::{self, icon},
            widgets,
        },
        shell::{
            buttons, command_list,
            drawer::{self, DrawerPanel},
            ids,
        },
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Align, Layout, Ui, vec2};
use tracks::Tracks;

const WIDEST_OUTLOOK: f32 = 340.0;

pub(super) fn register(editor: &mut Additions) {
    editor.panels.push(DrawerPanel::new(drawer::TIMELINE, show));
}

fn show(ui: &mut Ui, world: &mut World) {
    widgets::bar(ui, "controls", theme::BAR, |ui| {
        for id in [
            ids::PLAY_BACKWARDS,
            ids::STEP_BACK,
            ids::PAUSE,
            ids::STEP,
            ids::PLAY_FORWARDS,
            ids::TRAILS,
            ids::SAVE_ANIMATION,
        ] {
            buttons::tool_button(ui, world, id);
        }
        zoom_buttons(ui, world);
        if world.resource::<Rewind>().wanted > 0 {
            buttons::text_button(ui, world, ids::PRESENT);
            if ui
                .button("Resume from here")
                .on_hover_text("What was recorded after this frame is dropped.")
                .clicked()
            {
                command_list::queue(world, ids::PAUSE);
            }
        }
        widgets::from_right(ui, |ui| settings(ui, world));
    });
    let recording = world.resource::<Recording>();
    if let Some(stop) = recording.stopped {
        ui.add_space(theme::PADDING);
        ui.vertical_centered(|ui| {
            ui.label(stop.reason());
            let can_force = stop != Stop::TooLarge;
            if !can_force {
                ui.weak("Raise the budget above, then try again.");
            }
            if ui
                .button(if can_force {
                    "Record anyway"
                } else {
                    "Try again"
                })
                .clicked()
            {
                let mut recording = world.resource_mut::<Recording>();
                recording.stopped = None;
                recording.is_forced |= can_force;
            }
        });
    } else if recording.frame_count() < 2 {
        widgets::empty_state(
            ui,
            icon::RECORD,
            "Nothing has been recorded",
            "Let the game run with Record on, then drag back here.",
        );
    } else {
        tracks_and_outlook(ui, world);
    }
}

fn settings(ui: &mut Ui, world: &mut World) {
    let used = world.resource::<Recording>().bytes() as f64 / f64::from(1 << 20);
    let is_past = world.resource::<Rewind>().frames_back() > 0;
    let mut settings = world.resource_mut::<RecordingSettings>();
    NumberField::new("Most memory", settings.megabytes)
        .range(BUDGETS)
        .speed(1.0)
        .suffix(" MB")
        .edit(ui, 68.0, &mut settings.megabytes)
        .on_hover_text("The most memory that the record may take");
    ui.weak(format!("using {used:.1} of"));
    NumberField::new("Time kept", settings.seconds)
        .range(LENGTHS)
        .speed(1.0)
        .suffix(" s")
        .edit(ui, 52.0, &mut settings.seconds)
        .on_hover_text("How much is kept");
    ui.add_enabled(!is_past, egui::Checkbox::new(&mut settings.is_on, "Record"));
}

fn zoom_buttons(ui: &mut Ui, world: &mut World) {
    let (whole, shown) = (
        tracks::length_kept(world),
        world.resource::<Playback>().now - rewind::shown_time(world),
    );
    with_state(world, |_, tracks: &mut Tracks| {
        let buttons = [
            (
                icon::MAGNIFYING_GLASS_MINUS,
                "Zoom out",
                0.5,
                tracks.zoom.is_in(),
            ),
            (
                icon::MAGNIFYING_GLASS_PLUS,
                "Zoom in",
                2.0,
                !tracks.zoom.is_at_its_closest(),
            ),
        ];
        for (icon, name, factor, is_enabled) in buttons {
            let button = |ui: &mut Ui| widgets::icon_button(ui, icon, name, false);
            if ui
                .add_enabled(is_enabled, button)
                .on_hover_text(name)
                .clicked()
            {
                tracks.zoom.magnify(factor, shown, whole);
            }
        }
    });
}

fn tracks_and_outlook(ui: &mut Ui, world: &mut World) {
    let area = ui.available_rect_before_wrap();
    let width = (area.width() * 0.28).min(WIDEST_OUTLOOK);
    let (left, right) = area.split_left_right_at_x((area.right() - width).round());
    let column = Layout::top_down(Align::Min);
    widgets::within(ui, ui.id().with("tracks"), left, column, |ui| {
        with_state(world, |world, tracks: &mut Tracks| tracks.show(ui, world));
    });
    let right = right.shrink2(vec2(theme::PADDING / 2.0, 2.0));
    widgets::within(ui, ui.id().with("outlook"), right, column, |ui| {
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| {
                spike::show(ui, world);
                outlook::show(ui, world)
            });
    });
}
