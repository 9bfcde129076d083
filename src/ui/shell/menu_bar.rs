//! The menus and the toolbar.

use super::{buttons, command::Place, command_list::CommandList, ids};
use crate::{
    timeline::playback::{Playback, SPEEDS},
    ui::kit::{theme, widgets},
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Ui, containers::menu::SubMenuButton};

const FIRST_MENUS: [&str; 5] = ["File", "Edit", "View", "Add", "Time"];
const LAST_MENU: &str = "Help";

const TOOLBAR: &[&[&str]] = &[
    &[ids::UNDO, ids::REDO],
    &[ids::MOVE, ids::ROTATE, ids::SCALE, ids::LOCAL_AXES],
    &[ids::GRID, ids::PICK_IN_GAME, ids::PALETTE],
];

pub fn show(ui: &mut Ui, world: &mut World) {
    let places = world
        .resource::<CommandList>()
        .iter()
        .filter_map(|command| command.place.as_ref());
    let mut titles = Vec::new();
    for place in places {
        if !titles.contains(&place.menu) {
            titles.push(place.menu.clone());
        }
    }
    titles.sort_by_key(|title| {
        let first = FIRST_MENUS.iter().position(|first| first == title);
        (title == LAST_MENU, first.unwrap_or(usize::MAX))
    });

    widgets::bar(ui, "menus", ui.available_height(), |ui| {
        let end = ui.max_rect().right();
        // A narrow window scrolls the bar rather than losing its end.
        ui.style_mut().always_scroll_the_only_direction = true;
        egui::ScrollArea::horizontal()
            .scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden)
            .show(ui, |ui| {
                egui::MenuBar::new().ui(ui, |ui| {
                    ui.spacing_mut().item_spacing.x = 2.0;
                    ui.spacing_mut().button_padding.x = 7.0;
                    for title in &titles {
                        let menu = ui
                            .menu_button(title.as_ref(), |ui| menu(ui, world, title))
                            .response;
                        open_on_hover(ui, &menu);
                    }
                    ui.add(egui::Separator::default().spacing(14.0).shrink(2.0));
                    for id in [ids::PAUSE, ids::STEP] {
                        buttons::tool_button(ui, world, id);
                    }
                    speed_menu(ui, world);
                    // A group that would be cut off is left to the menus.
                    for group in TOOLBAR {
                        if ui.cursor().left() + 14.0 + 26.0 * group.len() as f32 > end {
                            break;
                        }
                        ui.add(egui::Separator::default().spacing(14.0).shrink(2.0));
                        for id in *group {
                            buttons::tool_button(ui, world, id);
                        }
                    }
                });
            });
    });
}

/// Once one menu is open, moving along the bar opens its neighbours.
fn open_on_hover(ui: &Ui, button: &egui::Response) {
    let (key, popup) = (
        egui::Id::new("open menu"),
        egui::Popup::default_response_id(button),
    );
    let is_open = |id| egui::Popup::is_id_open(ui.ctx(), id);
    if is_open(popup) {
        ui.data_mut(|data| data.insert_temp(key, popup));
    } else if button.hovered() && ui.data(|data| data.get_temp(key)).is_some_and(is_open) {
        egui::Popup::open_id(ui.ctx(), popup);
    }
}

/// The contents of one menu.
pub fn menu(ui: &mut Ui, world: &mut World, title: &str) {
    let commands = world.resource::<CommandList>().iter();
    let mut entries: Vec<(Place, String)> = commands
        .filter_map(|command| {
            Some((
                command.place.clone().filter(|place| place.menu == title)?,
                command.id().into(),
            ))
        })
        .collect();
    entries.sort_by_key(|(place, _)| place.group);
    ui.spacing_mut().item_spacing.y = 0.0;
    for (index, group) in entries
        .chunk_by(|(a, _), (b, _)| a.group == b.group)
        .enumerate()
    {
        if index > 0 {
            ui.separator();
        }
        for run in group.chunk_by(|(a, _), (b, _)| a.submenu == b.submenu) {
            let mut items = |ui: &mut Ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                run.iter()
                    .for_each(|(_, id)| buttons::menu_item(ui, world, id));
            };
            match run.first().and_then(|(place, _)| place.submenu) {
                Some(title) => {
                    let button = widgets::menu_button("", theme::MUTED, title)
                        .right_text(theme::icon::CARET_RIGHT);
                    SubMenuButton::from_button(button).ui(ui, items);
                }
                None => items(ui),
            }
        }
    }
}

/// The contents of one submenu, to show them elsewhere too.
pub fn submenu(ui: &mut Ui, world: &mut World, title: &str) {
    let commands = world.resource::<CommandList>().iter();
    let ids: Vec<String> = commands
        .filter(|command| (command.place.as_ref()).is_some_and(|it| it.submenu == Some(title)))
        .map(|command| command.id().into())
        .collect();
    ui.spacing_mut().item_spacing.y = 0.0;
    ids.iter().for_each(|id| buttons::menu_item(ui, world, id));
}

/// The toolbar's choice of speed.
fn speed_menu(ui: &mut Ui, world: &mut World) {
    let mut playback = world.resource_mut::<Playback>();
    let color = if playback.speed == 1.0 {
        theme::TEXT
    } else {
        theme::WARNING
    };
    let menu = ui.menu_button(
        egui::RichText::new(format!("{}×", playback.speed)).color(color),
        |ui| {
            for speed in SPEEDS {
                ui.selectable_value(&mut playback.speed, speed, format!("{speed}×"));
            }
        },
    );
    menu.response.on_hover_text("The game's speed");
}
