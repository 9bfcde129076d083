//! Commands that arrange the screen.

use crate::{
    host::window,
    ui::{
        kit::theme::icon,
        shell::{
            command::{EditorCommand, Place, Trigger},
            dialog::Dialog,
            ids,
            layout::{Arrangement, Layout},
            player_view,
            shortcut::Shortcut,
        },
    },
    view::settings::ViewSettings,
};
use bevy::{prelude::*, window::WindowMode};

const SCREEN: Place = Place::new("View", 0);
const OVERLAYS: Place = Place::new("View", 1);

/// A command that flips one of a resource's flags, and is checked while that is set.
macro_rules! toggle {
    ($id:expr, $label:expr, $icon:expr, $resource:ident.$flag:ident) => {
        EditorCommand::built_in($id, $label, $icon, |world| {
            world.resource_mut::<$resource>().$flag ^= true
        })
        .checked_if(|world| world.resource::<$resource>().$flag)
    };
}

pub fn commands() -> Vec<EditorCommand> {
    vec![
        EditorCommand::built_in(
            ids::PLAYER_VIEW,
            "Player's view",
            icon::CORNERS_OUT,
            player_view::toggle,
        )
        .description("The game fills the window and gets the input. The same key returns.")
        .key(KeyCode::F11)
        .in_browser(Shortcut::new(KeyCode::F8))
        .triggered(Trigger::Always)
        .at(SCREEN),
        EditorCommand::built_in(
            "view.fullscreen",
            "Full screen",
            icon::MONITOR,
            toggle_fullscreen,
        )
        .shortcut(Shortcut::new(KeyCode::F11).shift())
        .in_browser(Shortcut::new(KeyCode::F8).shift())
        .triggered(Trigger::Always)
        .at(SCREEN),
        EditorCommand::built_in(
            ids::TAKE_INPUT,
            "Take the input back from the game",
            icon::KEYBOARD,
            player_view::return_to_editor,
        )
        .shortcut(Shortcut::new(KeyCode::Escape).shift())
        .in_browser(Shortcut::new(KeyCode::F4))
        .triggered(Trigger::Always),
        EditorCommand::built_in(ids::SWAP, "Swap the views", icon::SWAP, |world| {
            arrange(world, Arrangement::EditorInCorner)
        })
        .description("Shows the game large and the editor's view in the corner.")
        .checked_if(|world| world.resource::<Layout>().arrangement == Arrangement::EditorInCorner)
        .at(SCREEN),
        EditorCommand::built_in(
            ids::SIDE_BY_SIDE,
            "Side by side",
            icon::SQUARE_SPLIT_HORIZONTAL,
            |world| arrange(world, Arrangement::SideBySide),
        )
        .description("Lays the two views next to each other.")
        .checked_if(|world| world.resource::<Layout>().arrangement == Arrangement::SideBySide)
        .at(SCREEN),
        toggle!(ids::PANELS, "Panels", icon::SIDEBAR, Layout.panels)
            .key(KeyCode::Tab)
            .at(SCREEN),
        EditorCommand::built_in(
            "view.reset_layout",
            "Reset the layout",
            icon::ARROW_COUNTER_CLOCKWISE,
            |world| {
                let zoom = world.resource::<Layout>().zoom;
                world.insert_resource(Layout { zoom, ..default() });
            },
        )
        .at(SCREEN),
        toggle!(
            ids::GRID,
            "Grid and axes",
            icon::GRID_FOUR,
            ViewSettings.grid
        )
        .key(KeyCode::Space)
        .at(OVERLAYS),
        toggle!(
            "view.markers",
            "Icons and frusta",
            icon::LIGHTBULB,
            ViewSettings.markers
        )
        .description("Marks cameras, lights and sounds in the editor's view.")
        .at(OVERLAYS),
        toggle!(
            "view.overlays_in_game",
            "Overlays in the game view",
            icon::STACK,
            ViewSettings.overlays_in_game
        )
        .description(
            "Draws the grid and outlines in the game view too, though never in the player's view.",
        )
        .at(OVERLAYS),
        toggle!(
            "view.camera_background",
            "Game camera's background",
            icon::PAINT_BUCKET,
            ViewSettings.camera_background
        )
        .description(
            "Clears the editor's view to the game camera's own colour instead of the world's.",
        )
        .at(OVERLAYS),
        toggle!(
            ids::BOOKKEEPING,
            "Engine entities",
            icon::GEAR,
            Layout.show_bookkeeping
        )
        .description("Lists windows, observers and resources in the hierarchy.")
        .at(OVERLAYS),
        EditorCommand::built_in("edit.preferences", "Preferences", icon::SLIDERS, |world| {
            open(world, Dialog::Preferences)
        })
        .at(Place::new("Edit", 9)),
        EditorCommand::built_in(
            ids::PALETTE,
            "Command palette",
            icon::MAGNIFYING_GLASS,
            |world| open(world, Dialog::Palette),
        )
        .description("Finds any command or entity by name.")
        .ctrl_key(KeyCode::KeyP)
        .triggered(Trigger::EvenWhileTyping)
        .at(Place::new("Help", 0)),
        EditorCommand::built_in(ids::HELP, "Keys", icon::KEYBOARD, |world| {
            open(world, Dialog::Help)
        })
        .description("Lists every key, and lets you change them.")
        .key(KeyCode::F1)
        .at(Place::new("Help", 0)),
    ]
}

fn open(world: &mut World, dialog: Dialog) {
    let mut open = world.resource_mut::<Dialog>();
    *open = if *open == dialog {
        Dialog::None
    } else {
        dialog
    };
}

fn arrange(world: &mut World, wanted: Arrangement) {
    let mut layout = world.resource_mut::<Layout>();
    layout.arrangement = if layout.arrangement == wanted {
        default()
    } else {
        wanted
    };
}

fn toggle_fullscreen(world: &mut World) {
    if let Some(mut window) =
        window::primary(world).and_then(|window| world.get_mut::<Window>(window))
    {
        window.mode = match window.mode {
            WindowMode::Windowed => WindowMode::BorderlessFullscreen(MonitorSelection::Current),
            _ => WindowMode::Windowed,
        };
    }
}
