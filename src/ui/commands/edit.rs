//! Commands that edit the selection.

use crate::{
    edit::{
        duplicate::{self, CopiedEntities},
        history::{self, Edit, History, Request},
        op::Op,
        selection::Selection,
        slot::Slot,
        switching,
    },
    index::{
        describe::{self, Listing},
        tree,
    },
    ui::{
        kit::theme::icon,
        panels::hierarchy,
        shell::{
            command::{Availability, EditorCommand, Place},
            focus::{self, Focus},
            ids,
            shortcut::Shortcut,
        },
    },
    view::manipulate::{GizmoSettings, Tool},
};
use bevy::prelude::*;

const HISTORY: Place = Place::new("Edit", 0);
const CLIPBOARD: Place = Place::new("Edit", 1);
const ENTITY: Place = Place::new("Edit", 2);
const SELECT: Place = Place::under("Edit", 3, "Select");
const GIZMO: Place = Place::under("Edit", 3, "Gizmo");

pub fn commands() -> Vec<EditorCommand> {
    let on_selection = |id, label, icon, action: fn(&mut World)| {
        EditorCommand::built_in(id, label, icon, action).enabled_if(has_selection)
    };
    let tool = |id, label, icon, tool: Tool, key| {
        EditorCommand::built_in(id, label, icon, move |world| {
            world.resource_mut::<GizmoSettings>().tool = tool
        })
        .key(key)
        .at(GIZMO)
    };
    vec![
        EditorCommand::built_in(ids::UNDO, "Undo", icon::ARROW_U_UP_LEFT, |world| {
            history::request(world, Request::Undo)
        })
        .ctrl_key(KeyCode::KeyZ)
        .repeating()
        .enabled_if(|world| {
            world
                .resource::<History>()
                .done
                .back()
                .map(drop)
                .ok_or("There is nothing to undo.")
        })
        .at(HISTORY),
        EditorCommand::built_in(ids::REDO, "Redo", icon::ARROW_U_UP_RIGHT, |world| {
            history::request(world, Request::Redo)
        })
        .shortcut(Shortcut::new(KeyCode::KeyZ).ctrl().shift())
        .ctrl_key(KeyCode::KeyY)
        .repeating()
        .enabled_if(|world| {
            world
                .resource::<History>()
                .undone
                .last()
                .map(drop)
                .ok_or("There is nothing to redo.")
        })
        .at(HISTORY),
        on_selection("edit.cut", "Cut", icon::SCISSORS, |world| {
            copy(world);
            edit_each(world, "Cut", |entity| Op::Delete { entity });
        })
        .ctrl_key(KeyCode::KeyX)
        .at(CLIPBOARD),
        on_selection(ids::COPY, "Copy", icon::COPY, copy)
            .ctrl_key(KeyCode::KeyC)
            .at(CLIPBOARD),
        EditorCommand::built_in(ids::PASTE, "Paste", icon::CLIPBOARD, paste)
            .ctrl_key(KeyCode::KeyV)
            .enabled_if(|world| {
                world
                    .resource::<CopiedEntities>()
                    .0
                    .first()
                    .map(drop)
                    .ok_or("Copy an entity first.")
            })
            .at(CLIPBOARD),
        on_selection(ids::DUPLICATE, "Duplicate", icon::COPY_SIMPLE, |world| {
            edit_selection(world, "Duplicate", |entities| {
                vec![Op::Duplicate { entities }]
            })
        })
        .ctrl_key(KeyCode::KeyD)
        .at(CLIPBOARD),
        on_selection(ids::DELETE, "Delete", icon::TRASH, |world| {
            edit_each(world, "Delete", |entity| Op::Delete { entity })
        })
        .key(KeyCode::Delete)
        .ctrl_key(KeyCode::Backspace)
        .at(CLIPBOARD),
        on_selection(
            ids::RENAME,
            "Rename",
            icon::PENCIL_SIMPLE,
            hierarchy::rename_selected,
        )
        .key(KeyCode::F2)
        .at(ENTITY),
        on_selection(ids::HIDE, "Hide or show", icon::EYE_SLASH, |world| {
            let selected = world.resource::<Selection>().entities().to_vec();
            switching::toggle_hidden(world, &selected);
        })
        .key(KeyCode::KeyH)
        .at(ENTITY),
        on_selection(ids::DISABLE, "Disable or enable", icon::POWER, |world| {
            let selected = world.resource::<Selection>().entities().to_vec();
            switching::toggle_disabled(world, &selected);
        })
        .description("A disabled entity and its descendants are skipped by the game's systems.")
        .at(ENTITY),
        on_selection(
            ids::UNPARENT,
            "Move to the top level",
            icon::ARROW_LINE_LEFT,
            |world| {
                edit_each(world, "Unparent", |entity| Op::Reparent {
                    entity,
                    slot: Slot::Root,
                });
            },
        )
        .at(ENTITY),
        EditorCommand::built_in("select.all", "Select all", icon::SELECTION_ALL, select_all)
            .ctrl_key(KeyCode::KeyA)
            .at(SELECT),
        on_selection(
            "select.none",
            "Select nothing",
            icon::SELECTION_SLASH,
            |world| world.resource_mut::<Selection>().clear(),
        )
        .shortcut(Shortcut::new(KeyCode::KeyA).ctrl().shift())
        .at(SELECT),
        on_selection(
            "select.parent",
            "Select the parent",
            icon::ARROW_ELBOW_LEFT_UP,
            select_parents,
        )
        .key(KeyCode::KeyP)
        .at(SELECT),
        EditorCommand::built_in(
            ids::PICK_IN_GAME,
            "Pick in the game view",
            icon::CURSOR_CLICK,
            |world| world.resource_mut::<Focus>().picks_in_game ^= true,
        )
        .description("While on, a click in the game view selects what is there, UI included.")
        .key(KeyCode::KeyG)
        .checked_if(focus::is_picking_in_game)
        .at(SELECT),
        tool(
            ids::MOVE,
            "Move",
            icon::ARROWS_OUT_CARDINAL,
            Tool::Move,
            KeyCode::Digit1,
        )
        .description("Drag an arrow. Ctrl snaps to the grid and Esc cancels.")
        .checked_if(|world| world.resource::<GizmoSettings>().tool == Tool::Move),
        tool(
            ids::ROTATE,
            "Rotate",
            icon::ARROWS_CLOCKWISE,
            Tool::Rotate,
            KeyCode::Digit2,
        )
        .description("Drag a ring. Ctrl snaps to 15° and Esc cancels.")
        .checked_if(|world| world.resource::<GizmoSettings>().tool == Tool::Rotate),
        tool(
            ids::SCALE,
            "Scale",
            icon::RESIZE,
            Tool::Scale,
            KeyCode::Digit3,
        )
        .description("Drag a handle. Ctrl snaps to tenths and Esc cancels.")
        .checked_if(|world| world.resource::<GizmoSettings>().tool == Tool::Scale),
        EditorCommand::built_in(ids::LOCAL_AXES, "Local axes", icon::CUBE_FOCUS, |world| {
            world.resource_mut::<GizmoSettings>().local_axes ^= true
        })
        .description("Turns the gizmo with the entity instead of keeping to the world's axes.")
        .key(KeyCode::Digit4)
        .enabled_if(|world| match world.resource::<GizmoSettings>().tool {
            Tool::Scale => Err("Scaling always uses the entity's own axes."),
            _ => Ok(()),
        })
        .checked_if(|world| world.resource::<GizmoSettings>().uses_local_axes())
        .at(GIZMO),
    ]
}

pub fn has_selection(world: &World) -> Availability {
    world
        .resource::<Selection>()
        .primary()
        .map(drop)
        .ok_or("Select an entity first.")
}

fn edit_each(world: &mut World, verb: &str, op: impl Fn(Entity) -> Op) {
    edit_selection(world, verb, |entities| {
        entities.into_iter().map(op).collect()
    });
}

fn edit_selection(world: &mut World, verb: &str, ops: impl FnOnce(Vec<Entity>) -> Vec<Op>) {
    let entities = tree::topmost(world, world.resource::<Selection>().entities());
    let label = format!("{verb} {}", describe::label_all(world, &entities));
    history::queue(world, Edit::of(label, ops(entities)));
}

fn copy(world: &mut World) {
    let selected = world.resource::<Selection>().entities().to_vec();
    duplicate::copy(world, &selected);
}

fn paste(world: &mut World) {
    let templates = world.resource::<CopiedEntities>().0.clone();
    let label = format!("Paste {}", describe::label_all(world, &templates));
    history::queue(world, Edit::of(label, [Op::Paste { templates }]));
}

fn select_all(world: &mut World) {
    let listed = world
        .archetypes()
        .iter()
        .filter(|archetype| Listing::of(world, archetype) == Listing::Always);
    let all: Vec<_> = listed
        .flat_map(|archetype| archetype.entities())
        .map(|entity| entity.id())
        .collect();
    world.resource_mut::<Selection>().set(all);
}

fn select_parents(world: &mut World) {
    let selected = world.resource::<Selection>().entities().iter();
    let parents: Vec<_> = selected
        .map(|entity| tree::parent(world, *entity).unwrap_or(*entity))
        .collect();
    world.resource_mut::<Selection>().set(parents);
}
