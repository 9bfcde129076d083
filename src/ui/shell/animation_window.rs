//! The window in which a GIF is set up, and the one that shows its progress.

use super::{dialog::Dialog, layout::Screen, prompt};
use crate::{
    host::redirect::Picture,
    index::game_cameras::GameCameras,
    timeline::{
        playback::Playback,
        recording::Recording,
        rewind::{self, Rewind},
    },
    ui::kit::{number::NumberField, theme},
    view::{
        pictures::animation::{self, Filming, Stretch},
        rig::Rig,
    },
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{self, Ui};

const SIZES: [u16; 4] = [320, 480, 640, 960];

#[derive(Resource)]
struct Draft(Stretch);

fn seconds_kept(world: &World) -> f64 {
    let now = world.resource::<Playback>().now;
    (now - world.resource::<Recording>().time_of(0).unwrap_or(now)).max(0.0)
}

fn seconds_rewound(world: &World) -> f64 {
    world.resource::<Playback>().now - rewind::shown_time(world)
}

/// Pauses, so that the record stays as it is. The stretch starts at the frame that is shown.
pub fn open(world: &mut World) {
    let frames_back = world.resource::<Rewind>().wanted;
    rewind::seek(world, frames_back);
    let last = world.get_resource::<Draft>().map(|draft| draft.0);
    world.insert_resource(Draft(Stretch {
        view: last.map_or(Picture::Game, |last| last.view),
        from: match frames_back {
            0 => seconds_kept(world),
            _ => seconds_rewound(world),
        },
        to: 0.0,
        longest: last.map_or(640, |last| last.longest),
    }));
    world.insert_resource(Dialog::Animation);
}

fn why_not(world: &World, view: Picture) -> Option<&'static str> {
    match view {
        Picture::Game if world.resource::<GameCameras>().on_screen().next().is_none() => {
            Some("The game has no active camera.")
        }
        Picture::Editor if world.resource::<Rig>().page.is_some() => {
            Some("The game is all UI, which is drawn in the player's view alone.")
        }
        _ => None,
    }
}

pub fn show(context: &egui::Context, world: &mut World, screen: &Screen) {
    let is_paused = world.resource::<Playback>().is_paused;
    let Some(mut stretch) = (world.get_resource::<Draft>().filter(|_| is_paused)).map(|it| it.0)
    else {
        return world.insert_resource(Dialog::None);
    };
    let (mut is_open, mut is_confirmed) = (true, false);
    // At the side, since the view is flown and scrubbed while it is open.
    egui::Window::new("Save a GIF")
        .open(&mut is_open)
        .collapsible(false)
        .resizable(false)
        .default_pos(screen.middle.min + egui::vec2(theme::PADDING, theme::BAR + theme::PADDING))
        .show(context, |ui| {
            ui.set_width(300.0);
            let grid = egui::Grid::new("gif").spacing([16.0, 8.0]);
            grid.show(ui, |ui| settings(ui, world, &mut stretch));
            let way = if stretch.from < stretch.to {
                ", backwards"
            } else {
                ""
            };
            let (seconds, frames) = (
                (stretch.from - stretch.to).abs(),
                stretch.shots(world).len(),
            );
            let obstacle = why_not(world, stretch.view);
            ui.weak(obstacle.map_or(
                format!("{seconds:.1} s in {frames} frames{way}"),
                String::from,
            ));
            ui.add_enabled_ui(obstacle.is_none(), |ui| {
                is_confirmed = prompt::buttons(ui, &[("Save the GIF", ())]).is_some();
            });
        });
    world.insert_resource(Draft(stretch));
    if is_confirmed {
        animation::start(world, stretch);
    }
    if !is_open || is_confirmed || prompt::escapes(context) {
        world.insert_resource(Dialog::None);
    }
}

fn settings(ui: &mut Ui, world: &World, stretch: &mut Stretch) {
    ui.label("View");
    ui.horizontal(|ui| {
        ui.selectable_value(&mut stretch.view, Picture::Game, "The player's");
        ui.selectable_value(&mut stretch.view, Picture::Editor, "The editor's");
    });
    ui.end_row();
    let kept = seconds_kept(world);
    let ends = [
        ("From", "Start here", &mut stretch.from),
        ("To", "End here", &mut stretch.to),
    ];
    for (name, button, ago) in ends {
        *ago = ago.min(kept);
        ui.label(name);
        ui.horizontal(|ui| {
            let field = NumberField::new(name, (*ago * 100.0).round() / 100.0).range(0.0..=kept);
            field.speed(0.02).suffix(" s ago").edit(ui, 100.0, ago);
            if ui
                .button(button)
                .on_hover_text("At the frame that is shown")
                .clicked()
            {
                *ago = seconds_rewound(world);
            }
        });
        ui.end_row();
    }
    ui.label("Size")
        .on_hover_text("Of the longer side at most, in pixels");
    ui.horizontal(|ui| {
        for size in SIZES {
            ui.selectable_value(&mut stretch.longest, size, size.to_string());
        }
    });
    ui.end_row();
}

pub fn show_progress(context: &egui::Context, world: &mut World) {
    let Some(&Filming { done, total, .. }) = world.get_resource() else {
        return;
    };
    let is_cancelled = prompt::modal(context, "Saving the GIF", |ui| {
        ui.label(format!("{done} of {total} frames"));
        ui.add(egui::ProgressBar::new(done as f32 / total as f32).desired_height(8.0));
        prompt::buttons(ui, &[("Cancel", ())]).is_some()
    });
    if is_cancelled || prompt::escapes(context) {
        animation::cancel(world);
    }
}
