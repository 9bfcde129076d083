//! Which systems took the time of the frame that is shown.

use crate::{
    systems::{naming::milliseconds, profile::Profile},
    timeline::{playback::Playback, rewind},
    ui::shell::{
        system_links,
        systems_view::{self, Link},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::Ui;

pub fn show(ui: &mut Ui, world: &mut World) {
    if !world.resource::<Playback>().is_paused {
        return;
    }
    let Some(frame) = world
        .resource::<Profile>()
        .frame_at(rewind::shown_time(world))
    else {
        let why = "Systems are timed while the game runs with this panel open, or with Time ▸ Keep timing systems.";
        return drop(
            ui.weak("This frame's systems were not timed.")
                .on_hover_text(why),
        );
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 16.0;
    let heading = ui.horizontal(|ui| {
        ui.label(format!("This frame took {}.", milliseconds(frame.duration)));
        ui.link("Chart it").clicked().then_some(Link::Frame)
    });
    let link = heading
        .inner
        .or(system_links::breakdown(ui, world.resource(), frame, 1));
    ui.add_space(4.0);
    if let Some(link) = link {
        systems_view::follow(ui.ctx(), world, link);
    }
}
