//! The timeline: dragging it puts the world back to a recorded frame.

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
            theme::{self, icon},
            widgets,
        },
        shell::{buttons, command_list, drawer::DrawerPanel, ids},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Align2, Sense, Stroke, Ui, pos2, vec2};

pub(super) fn register(editor: &mut Additions) {
    editor.panels.push(DrawerPanel::new("Timeline", show));
}

fn show(ui: &mut Ui, world: &mut World) {
    widgets::bar(ui, "controls", theme::BAR, |ui| {
        for id in [ids::STEP_BACK, ids::PAUSE, ids::STEP, ids::TRAILS] {
            buttons::tool_button(ui, world, id);
        }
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
        widgets::bar(ui, "track", 52.0, |ui| track(ui, world));
        egui::ScrollArea::vertical().show(ui, |ui| {
            egui::Frame::NONE
                .inner_margin(theme::PADDING)
                .show(ui, |ui| ui.weak(limits(world.resource())));
        });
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

fn limits(recording: &Recording) -> String {
    const MOST_NAMED: usize = 8;
    let names: Vec<_> = recording
        .scanner
        .unreflected
        .iter()
        .take(MOST_NAMED)
        .map(String::as_str)
        .collect();
    let more = if recording.scanner.unreflected.len() > MOST_NAMED {
        ", …"
    } else {
        ""
    };
    let names = if names.is_empty() {
        String::new()
    } else {
        format!(" ({}{more})", names.join(", "))
    };
    format!(
        "Not rewound: state without reflection{names}, Locals, messages, assets, sound and the outside world."
    )
}

fn track(ui: &mut Ui, world: &mut World) {
    let (recording, span) = (
        world.resource::<Recording>(),
        f64::from(world.resource::<RecordingSettings>().seconds),
    );
    let (count, present) = (recording.frame_count(), world.resource::<Playback>().now);
    let (whole, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 46.0), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Slider, true, "Recorded frames")
    });
    let rail = whole
        .shrink2(vec2(14.0, 0.0))
        .with_min_y(whole.top() + 4.0)
        .with_max_y(whole.bottom() - 18.0);
    let x_of = |time: f64| rail.right() - ((present - time) / span) as f32 * rail.width();
    let painter = ui.painter();
    painter.rect_filled(rail, theme::CORNER, theme::SUNKEN);
    painter.rect_filled(
        rail.with_min_x(x_of(recording.time_of(0).unwrap_or(present)).max(rail.left())),
        theme::CORNER,
        theme::SELECTION,
    );
    let gap = [1, 2, 5, 10, 30, 60]
        .into_iter()
        .find(|gap| span / *gap as f64 <= f64::from(rail.width() / 60.0))
        .unwrap_or(120);
    for seconds in (0..=span as usize).step_by(gap) {
        let x = x_of(present - seconds as f64);
        painter.vline(
            x,
            rail.bottom() - 5.0..=rail.bottom(),
            Stroke::new(1.0, theme::FAINT),
        );
        let label = if seconds == 0 {
            "now".into()
        } else {
            format!("−{seconds} s")
        };
        painter.text(
            pos2(x, rail.bottom() + 3.0),
            Align2::CENTER_TOP,
            label,
            theme::small(),
            theme::MUTED,
        );
    }
    let cursor = x_of(rewind::shown_time(world)).max(rail.left());
    painter.rect_filled(
        egui::Rect::from_center_size(
            pos2(cursor, rail.center().y),
            vec2(5.0, rail.height() + 6.0),
        ),
        2,
        theme::STRONG,
    );

    if let Some(at) = response
        .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
        .interact_pointer_pos()
    {
        let later = (0..count).rev().take_while(|frame| {
            recording
                .time_of(*frame)
                .is_some_and(|time| x_of(time) > at.x + 0.5)
        });
        let frames_back = later.count();
        rewind::seek(world, frames_back);
    }
}
