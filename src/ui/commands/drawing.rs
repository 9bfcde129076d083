//! Commands for how the editor's view is drawn, and for why the player's view lacks something.

use crate::{
    edit::selection::Selection,
    host::shading::{self, Shading, ViewShading},
    notices::{Severity, notify},
    ui::{
        kit::theme::icon,
        shell::{
            command::{Availability, EditorCommand, Place},
            ids,
        },
    },
    view::{colliders, draw_modes::DrawModes, rig::Rig, unseen},
};
use bevy::prelude::*;

const MODES: Place = Place::under("View", 1, "Draw mode");

/// Choosing the one that is on goes back to the game's own.
fn shading(id: &'static str, name: &str, icon: &'static str, shading: Shading) -> EditorCommand {
    EditorCommand::built_in(id, format!("Draw: {name}"), icon, move |world| {
        let wanted = &mut world.resource_mut::<ViewShading>().into_inner().wanted;
        *wanted = if *wanted == shading {
            Shading::Lit
        } else {
            shading
        };
    })
    .checked_if(move |world| world.resource::<ViewShading>().wanted == shading)
    .at(MODES)
}

fn in_3d(world: &World) -> Availability {
    match world.resource::<Rig>().is_flat() {
        true => Err("The 2D view has no light and no normals."),
        false => Ok(()),
    }
}

pub fn commands() -> Vec<EditorCommand> {
    vec![
        shading("draw.lit", "Lit", icon::SUN, Shading::Lit).description("As the game draws it."),
        shading(
            "draw.wireframe",
            "Wireframe",
            icon::POLYGON,
            Shading::Wireframe,
        )
        .enabled_if(|world| {
            let can = world.resource::<Rig>().is_flat() || shading::can_draw_wireframes(world);
            can.then_some(())
                .ok_or("This graphics device cannot draw 3D wireframes. None can in a browser.")
        }),
        shading("draw.unlit", "Unlit", icon::PAINT_BRUSH, Shading::Unlit)
            .description("The materials' own colours, with no light or shadow.")
            .enabled_if(in_3d),
        shading(
            "draw.normals",
            "Normals",
            icon::ARROWS_OUT_CARDINAL,
            Shading::Normals,
        )
        .description("Which way each surface faces: red for +X, green for +Y and blue for +Z.")
        .enabled_if(in_3d),
        EditorCommand::built_in("draw.bounds", "Draw: Bounds", icon::BOUNDING_BOX, |world| {
            world.resource_mut::<DrawModes>().bounds ^= true
        })
        .description("The boxes by which the engine decides what is in view.")
        .checked_if(|world| world.resource::<DrawModes>().bounds)
        .at(MODES),
        EditorCommand::built_in(
            "draw.colliders",
            "Draw: Colliders",
            icon::SHAPES,
            toggle_colliders,
        )
        .checked_if(|world| world.resource::<DrawModes>().colliders)
        .enabled_if(|world| {
            colliders::are_known(world)
                .then_some(())
                .ok_or("The game uses neither avian nor rapier.")
        })
        .at(MODES),
        EditorCommand::built_in(
            ids::WHY_UNSEEN,
            "Why can't I see it?",
            icon::EYE,
            unseen::report,
        )
        .description("Says of each selected entity whether the player sees it, and logs that.")
        .enabled_if(|world| {
            world
                .resource::<Selection>()
                .primary()
                .map(drop)
                .ok_or("Select an entity first.")
        })
        .at(Place::new("View", 1)),
    ]
}

fn toggle_colliders(world: &mut World) {
    let mut modes = world.resource_mut::<DrawModes>();
    modes.colliders ^= true;
    if modes.colliders
        && let Some(library) = colliders::untraced_library(world)
    {
        let text = format!(
            "{library} does not reflect the shapes of its colliders. To see them, add this to your app: .add_plugins(bevy_vantage::colliders!({library}))"
        );
        notify(world, Severity::Info, text);
    }
}
