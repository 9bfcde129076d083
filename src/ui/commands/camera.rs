//! Commands that move the editor's camera, or the game's.

use super::edit::has_selection;
use crate::{
    edit::{
        entities::decompose,
        field::Owner,
        history::{self, Edit},
        op::Op,
        selection::Selection,
    },
    index::{
        describe,
        game_cameras::{Dimension, GameCameras},
        tree,
    },
    ui::{
        kit::theme::icon,
        shell::{
            command::{Availability, EditorCommand, Place, Trigger},
            ids,
            shortcut::Shortcut,
        },
        viewport::steering::{FLYING, LOOKING},
    },
    view::{
        framing,
        rig::{Attachment, Rig},
        settings::ViewSettings,
        up::UpAxis,
    },
};
use bevy::{math::Affine3A, prelude::*};

const MOVES: Place = Place::new("View", 2);
const ANGLES: Place = Place::under("View", 2, "Viewpoint");
const UP: Place = Place::under("View", 2, "Up axis");

pub fn commands() -> Vec<EditorCommand> {
    let held = FLYING.iter().chain(&LOOKING).map(|steering| {
        EditorCommand::built_in(steering.id, steering.label, "", |_| {})
            .key(steering.key)
            .triggered(Trigger::WhileHeld)
    });
    let angle = |id, label, key, direction: Vec3| {
        EditorCommand::built_in(id, label, icon::CUBE, move |world| {
            framing::look_from(world, world.resource::<Rig>().up().basis() * direction)
        })
        .shortcut(Shortcut::new(key).alt())
        .enabled_if(is_solid)
        .at(ANGLES)
    };
    let others = [
        EditorCommand::built_in(
            ids::FRAME,
            "Frame the selection",
            icon::CROSSHAIR,
            frame_selection,
        )
        .key(KeyCode::KeyF)
        .enabled_if(has_selection)
        .at(MOVES),
        EditorCommand::built_in(
            ids::FOLLOW,
            "Follow the selection",
            icon::FOOTPRINTS,
            toggle_following,
        )
        .description("Keeps the editor's camera with the entity as it moves.")
        .shortcut(Shortcut::new(KeyCode::KeyF).shift())
        .enabled_if(|world| {
            if is_following(world) {
                Ok(())
            } else {
                has_selection(world)
            }
        })
        .checked_if(is_following)
        .at(MOVES),
        EditorCommand::built_in(
            ids::LOOK_THROUGH,
            "Look through the camera",
            icon::EYE,
            toggle_looking_through,
        )
        .description("Shows the view of the selected camera, or else the game's, until you move.")
        .key(KeyCode::Digit0)
        .enabled_if(has_camera)
        .checked_if(|world| {
            matches!(
                world.resource::<Rig>().attachment,
                Attachment::LookingThrough(_)
            )
        })
        .at(MOVES),
        EditorCommand::built_in(
            ids::ALIGN,
            "Move the camera to this view",
            icon::VIDEO_CAMERA,
            align_game_camera,
        )
        .description("Puts the selected camera, or else the game's, where the editor's camera is.")
        .enabled_if(has_camera)
        .at(MOVES),
        angle("camera.front", "Front view", KeyCode::Digit1, Vec3::Z),
        angle("camera.side", "Side view", KeyCode::Digit2, Vec3::X),
        angle("camera.top", "Top view", KeyCode::Digit3, Vec3::Y),
        EditorCommand::built_in(
            ids::ORTHOGRAPHIC,
            "Orthographic",
            icon::PERSPECTIVE,
            |world| {
                world.resource_mut::<Rig>().orthographic ^= true;
            },
        )
        .key(KeyCode::Digit5)
        .enabled_if(is_solid)
        .checked_if(|world| world.resource::<Rig>().orthographic)
        .at(ANGLES),
        EditorCommand::built_in("camera.flat", "2D view", icon::SQUARE, |world| {
            let mut rig = world.resource_mut::<Rig>();
            rig.attachment = Attachment::Free;
            rig.dimension = if rig.is_flat() {
                Dimension::Three
            } else {
                Dimension::Two
            };
        })
        .description("Shows the sprites and 2D meshes instead of the 3D scene.")
        .checked_if(|world| world.resource::<Rig>().is_flat())
        .at(ANGLES),
        EditorCommand::built_in("camera.reset", "Reset the view", icon::HOUSE, |world| {
            world.resource_mut::<Rig>().reset()
        })
        .key(KeyCode::Home)
        .at(ANGLES),
        up_axis("camera.up_auto", "As the game's camera suggests", None)
            .checked_if(|world| chosen_up(world).is_none()),
        up_axis("camera.up_y", "Y is up", Some(UpAxis::Y))
            .checked_if(|world| chosen_up(world) == Some(UpAxis::Y)),
        up_axis("camera.up_z", "Z is up", Some(UpAxis::Z))
            .checked_if(|world| chosen_up(world) == Some(UpAxis::Z)),
    ];
    held.chain(others).collect()
}

fn chosen_up(world: &World) -> Option<UpAxis> {
    let chosen = &world.resource::<ViewSettings>().up_axes;
    chosen.get(&world.resource::<Rig>().program).copied()
}

fn up_axis(id: &'static str, label: &'static str, choice: Option<UpAxis>) -> EditorCommand {
    let choose = move |world: &mut World| {
        let program = world.resource::<Rig>().program.clone();
        let chosen = &mut world.resource_mut::<ViewSettings>().up_axes;
        match choice {
            Some(up) => chosen.insert(program, up),
            None => chosen.remove(&program),
        };
        world.resource_mut::<Rig>().reset();
    };
    EditorCommand::built_in(id, label, icon::ARROW_UP, choose)
        .description("Which way the editor's view stands, and its grid lies, in this game.")
        .enabled_if(is_solid)
        .at(UP)
}

fn is_solid(world: &World) -> Availability {
    (!world.resource::<Rig>().is_flat())
        .then_some(())
        .ok_or("The 2D view has only one angle.")
}

pub fn frame_selection(world: &mut World) {
    let selected = world.resource::<Selection>().entities().to_vec();
    framing::frame(world, &selected);
}

fn is_following(world: &World) -> bool {
    matches!(
        world.resource::<Rig>().attachment,
        Attachment::Following { .. }
    )
}

fn toggle_following(world: &mut World) {
    let target = world
        .resource::<Selection>()
        .primary()
        .filter(|_| !is_following(world));
    let placed = target.and_then(|entity| {
        Some((
            entity,
            Vec3::from(tree::world_transform(world, entity)?.translation),
        ))
    });
    let mut rig = world.resource_mut::<Rig>();
    rig.attachment = Attachment::Free;
    if let Some((entity, last_seen)) = placed {
        rig.glide(|pose| pose.focus = last_seen);
        rig.attachment = Attachment::Following { entity, last_seen };
    }
}

/// The selected camera, or else the game's.
fn chosen_camera(world: &World) -> Option<Entity> {
    let selected = world.resource::<Selection>().primary();
    (selected.filter(|entity| world.get::<Camera>(*entity).is_some())).or_else(|| {
        world
            .resource::<GameCameras>()
            .main(world.resource::<Rig>().dimension)
    })
}

fn has_camera(world: &World) -> Availability {
    chosen_camera(world)
        .map(drop)
        .ok_or("The game has no camera for this view.")
}

fn toggle_looking_through(world: &mut World) {
    let wanted = chosen_camera(world).map_or(Attachment::Free, Attachment::LookingThrough);
    let mut rig = world.resource_mut::<Rig>();
    rig.attachment = if rig.attachment == wanted {
        Attachment::Free
    } else {
        wanted
    };
}

fn align_game_camera(world: &mut World) {
    let Some((camera, old)) =
        chosen_camera(world).and_then(|camera| Some((camera, *world.get::<Transform>(camera)?)))
    else {
        return;
    };
    let rig = world.resource::<Rig>();
    let lens = rig.lens();
    let placed = Affine3A::from_rotation_translation(lens.rotation, lens.position);
    let local = decompose(
        tree::parent_transform(world, camera).inverse() * placed,
        old,
    );
    let new = match rig.is_flat() {
        true => old.with_translation(local.translation.with_z(old.translation.z)),
        false => local.with_scale(old.scale),
    };
    let set = Op::Set {
        field: Owner::component::<Transform>(camera).whole(),
        value: Box::new(new),
    };
    history::queue(
        world,
        Edit::of(
            format!("Move {} to the view", describe::label(world, camera)),
            [set],
        ),
    );
}
