//! The editor's interface. It reads the world and queues edits, and never changes the game itself.

pub mod commands;
pub mod inspector;
pub mod kit;
pub mod panels;
pub mod shell;
pub mod viewport;

use crate::{
    edit::history::{self, Gesture, Request},
    files::current::OpenScene,
    host::{
        EditorSystems, Interlude, egui_context,
        screen::{self, PlayersScreen},
        view_area::GameViewArea,
        watchdog::GivenUp,
    },
    view::{framing, manipulate::GizmoSettings, rig::Rig},
};
use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use kit::{theme, widgets};
use panels::{hierarchy, timeline::scrubber};
use shell::{
    animation_window,
    command_list::{CommandList, CommandQueue},
    dialog::Dialog,
    drawer, file_dialog, file_prompts, help, keymap, keys,
    layout::{Layout, Screen},
    menu_bar, palette,
    player_view::{self, PlayerView},
    preferences, screen_window, settings_window, splitters, status_bar, toasts, tweak_prompts,
};
use viewport::{editor_view, frames, game_view};

/// Leaves drawing the interface to a test harness.
#[derive(Resource)]
pub struct DrawnElsewhere;

pub fn plugin(app: &mut App) {
    app.init_resource::<Layout>()
        .init_resource::<Screen>()
        .init_resource::<Dialog>()
        .init_resource::<shell::focus::Focus>()
        .init_resource::<Gesture>()
        .init_resource::<GizmoSettings>()
        .init_resource::<shell::component_places::ComponentPlaces>()
        .init_resource::<PlayerView>()
        .init_resource::<keymap::Keymap>()
        .init_resource::<keys::KeyState>()
        .init_resource::<CommandList>()
        .init_resource::<CommandQueue>()
        .init_resource::<drawer::DrawerPanels>()
        .init_resource::<shell::systems_view::SystemsView>()
        .init_resource::<inspector::CustomWidgets>()
        .init_resource::<crate::notices::Notices>()
        .add_systems(
            Interlude::BeforePostUpdate,
            (
                commands::file::list_recent_files
                    .run_if(resource_changed::<crate::files::current::RecentFiles>),
                frame,
                shell::systems_view::ask_for_timing,
            )
                .chain()
                .in_set(EditorSystems::Interface),
        );
    #[cfg(not(target_arch = "wasm32"))]
    app.insert_resource(shell::reflecting::Reflecting::new(
        crate::source::reflect::job::GameSource::of_this_program(),
    ));
    let (world, built_in) = (app.world_mut(), panels::built_in());
    world
        .resource_mut::<CommandList>()
        .add_built_in(commands::built_in().chain(built_in.commands));
    world
        .resource_mut::<drawer::DrawerPanels>()
        .add_built_in(built_in.panels);
}

fn frame(world: &mut World) {
    file_dialog::take_dropped_file(world);
    #[cfg(not(target_arch = "wasm32"))]
    shell::code_editor::report_failure(world);
    player_view::take_over_on_fault(world);
    if world.contains_resource::<GivenUp>() {
        file_prompts::quit_without_asking(world);
        // Nothing could paint another screen's picture.
        screen::choose(world, None).ok();
    } else {
        file_prompts::claim_screen(world);
    }
    let batch = keys::take_batch(world);
    commands::run_queued(world);
    if world.resource::<PlayerView>().is_on() {
        world.resource_mut::<Rig>().screen = None;
        if world.resource::<PlayersScreen>().is_pretended() {
            egui_context::run(world, 1.0, batch, game_view::show_letterboxed);
        } else {
            world
                .resource_mut::<GameViewArea>()
                .set_if_neq(GameViewArea::WholeWindow);
            egui_context::skip(world);
        }
    } else if !world.contains_resource::<DrawnElsewhere>() {
        let zoom = world.resource::<Layout>().zoom;
        egui_context::run(world, zoom, batch, draw);
    }
    preferences::save_if_changed(world);
}

/// Lays out the whole interface.
pub fn draw(ui: &mut Ui, world: &mut World) {
    if !theme::is_installed(ui.ctx()) {
        theme::install(ui.ctx());
        // Fonts and style take effect on the next frame.
        return ui.ctx().request_repaint();
    }
    track_gesture(ui, world);
    let shape = game_view::shape(world);
    let screen = Screen::arrange(ui.ctx().content_rect(), shape, world.resource());
    world.insert_resource(screen.clone());

    // Beside a small view that is narrower than the panel under it, nothing else is drawn.
    for side in screen
        .inset
        .iter()
        .flat_map(|inset| {
            [screen.hierarchy, screen.inspector].map(|panel| {
                panel.map(|panel| {
                    egui::Rect::from_x_y_ranges(panel.x_range(), inset.whole.y_range())
                })
            })
        })
        .flatten()
    {
        ui.painter().rect_filled(side, 0, theme::PANEL);
    }
    // The small view comes second, to lie on top.
    let mut views: [fn(&mut Ui, &mut World, &Screen); 2] = [editor_view::show, game_view::show];
    if screen.is_swapped {
        views.reverse();
    }
    for view in views {
        view(ui, world, &screen);
    }
    let panels = [
        (
            "menu",
            screen.menu_bar,
            menu_bar::show as fn(&mut Ui, &mut World),
        ),
        ("hierarchy", screen.hierarchy, hierarchy::show),
        ("inspector", screen.inspector, inspector::show),
        ("drawer", screen.drawer, drawer::show),
        ("status", screen.status_bar, status_bar::show),
    ];
    for (name, rect, show) in panels {
        if let Some(rect) = rect.filter(|rect| rect.is_positive()) {
            widgets::panel(ui, name, rect, |ui| show(ui, world));
        }
    }
    splitters::show(ui, world, &screen);
    frames::show(ui, world, &screen);
    let has_scrubber = scrubber::show(ui.ctx(), world, screen.scrubber);
    match *world.resource::<Dialog>() {
        Dialog::None => {}
        Dialog::Help => help::show(ui.ctx(), world),
        Dialog::Preferences => settings_window::show(ui.ctx(), world),
        Dialog::Palette => palette::show(ui.ctx(), world),
        Dialog::OwnScreen => screen_window::show(ui.ctx(), world),
        Dialog::Animation => animation_window::show(ui.ctx(), world, &screen),
    }
    animation_window::show_progress(ui.ctx(), world);
    file_dialog::show(ui.ctx(), world);
    turn_to_opened_scene(world);
    file_prompts::show(ui.ctx(), world);
    tweak_prompts::show(ui.ctx(), world, screen.editor_area);
    #[cfg(not(target_arch = "wasm32"))]
    shell::reflecting::show(ui.ctx(), world, screen.editor_area);
    toasts::show(ui.ctx(), world, screen.toast_area(has_scrubber));
    game_view::publish_area(ui.ctx(), world, &screen);
    #[cfg(not(target_arch = "wasm32"))]
    kit::fonts::find_missing(ui.ctx());
    keys::note_focus(ui.ctx(), world);
    commands::run_queued(world);
}

fn turn_to_opened_scene(world: &mut World) {
    let to_frame = std::mem::take(&mut world.resource_mut::<OpenScene>().to_frame);
    if !to_frame.is_empty() {
        framing::frame_at_once(world, &to_frame);
        if world.resource::<OpenScene>().owns_world {
            hierarchy::start_over(world);
        }
    }
}

/// Each press of the pointer and each move of the keyboard's focus starts a new undo step.
fn track_gesture(ui: &Ui, world: &mut World) {
    let focus = ui.memory(|memory| memory.focused());
    let last_focus = ui.data_mut(|data| {
        std::mem::replace(
            data.get_temp_mut_or_default::<Option<egui::Id>>(egui::Id::new("focus")),
            focus,
        )
    });
    let (is_pressed, is_down, escapes) = ui.input(|input| {
        (
            input.pointer.any_pressed(),
            input.pointer.any_down(),
            input.key_pressed(egui::Key::Escape),
        )
    });
    let gesture = *world.resource::<Gesture>();
    if escapes && (is_down || last_focus.is_some()) {
        history::request(world, Request::Cancel(gesture));
    }
    if is_pressed || focus != last_focus && !is_down {
        world.insert_resource(Gesture(gesture.0 + 1));
    }
}
