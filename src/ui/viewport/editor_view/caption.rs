//! The line of notes at the top of the editor's view.

use crate::{
    edit::selection::Selection,
    host::shading::{Shading, ViewShading, can_draw_wireframes},
    index::describe,
    timeline::{
        playback::Playback,
        rewind::{self, Rewind},
    },
    ui::kit::{figures::short_number, theme},
    view::{
        colliders,
        draw_modes::DrawModes,
        grid,
        manipulate::{GizmoSettings, Tool},
        rig::{Attachment, Rig},
        settings::ViewSettings,
    },
};
use bevy::{core_pipeline::prepass::DeferredPrepass, prelude::World};
use bevy_egui::egui::{self, Rect, Ui};

const MARGIN: f32 = 14.0;

/// Says what is unusual about the view just now.
pub fn paint(ui: &Ui, world: &mut World, area: Rect, is_looking: bool) {
    let is_cut_short = std::mem::take(&mut world.resource_mut::<DrawModes>().is_cut_short);
    let world = &*world;
    let (rig, settings) = (world.resource::<Rig>(), world.resource::<ViewSettings>());
    let is_scaling = world.resource::<GizmoSettings>().tool == Tool::Scale
        && world.resource::<Selection>().primary().is_some();
    let notes = [
        time_note(world),
        match rig.attachment {
            Attachment::Following { entity, .. } => {
                Some(format!("Following {}", describe::label(world, entity)))
            }
            Attachment::LookingThrough(camera) => Some(format!(
                "Looking through {}",
                describe::label(world, camera)
            )),
            Attachment::Free => None,
        },
        (is_looking && !rig.is_flat()).then(|| {
            format!(
                "Flying at {} units/s",
                short_number((settings.fly_speed * rig.bearings.scale).into())
            )
        }),
        ((rig.is_flat() || rig.bearings.scale != 1.0) && settings.grid).then(|| {
            format!(
                "Grid {}",
                short_number(grid::cell_size(rig, settings).into())
            )
        }),
        rig.page.map(|_| "The game is all UI".into()),
        shading_note(world),
        collider_note(world),
        is_cut_short.then(|| "Too many lines to draw them all".into()),
        is_scaling.then(|| "Scaling along local axes".into()),
    ];
    let text = notes.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    if !text.is_empty() {
        let room = (area.width() - 2.0 * MARGIN).max(1.0);
        let galley = ui.painter().layout(text, theme::small(), theme::TEXT, room);
        let at = area.min + egui::vec2(MARGIN, 12.0);
        let plate = Rect::from_min_size(at, galley.size()).expand2(egui::vec2(6.0, 4.0));
        ui.painter()
            .rect_filled(plate, theme::CORNER, theme::PANEL.gamma_multiply(0.9));
        ui.painter().galley(at, galley, theme::TEXT);
    }
}

/// What to say over the view while the game is not simply running.
fn time_note(world: &World) -> Option<String> {
    let playback = world.resource::<Playback>();
    let rewind = world.resource::<Rewind>();
    let Some(differences) = rewind.differences() else {
        return playback.is_paused.then(|| "Paused".into());
    };
    let outlook = match differences.summary().as_slice() {
        [] => String::new(),
        [only] => format!(" · Not put back: {only}"),
        [first, more @ ..] => format!(" · Not put back: {first} and {} more", more.len()),
    };
    let (ago, frames) = (
        playback.now - rewind::shown_time(world),
        rewind.frames_back(),
    );
    Some(format!("{ago:.2} s in the past ({frames} frames){outlook}"))
}

fn shading_note(world: &World) -> Option<String> {
    let (shading, rig) = (world.resource::<ViewShading>(), world.resource::<Rig>());
    let name = match shading.wanted {
        Shading::Wireframe if !rig.is_flat() && !can_draw_wireframes(world) => {
            return Some("This graphics device cannot draw 3D wireframes".into());
        }
        Shading::Wireframe => "Wireframe",
        Shading::Unlit if !rig.is_flat() => "Unlit",
        Shading::Normals if !rig.is_flat() => "Normals",
        _ => return None,
    };
    let exception = match shading.passed_over() {
        _ if rig.is_flat() => String::new(),
        _ if world.get::<DeferredPrepass>(rig.camera()).is_some() => {
            ", except for deferred materials".into()
        }
        0 => String::new(),
        1 => ", except for 1 mesh with a custom shader".into(),
        count => format!(", except for {count} meshes with custom shaders"),
    };
    Some(format!("{name}{exception}"))
}

fn collider_note(world: &World) -> Option<String> {
    let library = world
        .resource::<DrawModes>()
        .colliders
        .then(|| colliders::untraced_library(world))??;
    Some(format!(
        "The colliders' own shapes need bevy_vantage::colliders!({library})"
    ))
}
