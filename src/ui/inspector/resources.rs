//! The world's resources and states.

use super::{
    Inspection, authorship, contested, rows, scrolling,
    sheet::{Item, Sheet},
    unreflected,
    writers::Slot,
};
use crate::{
    edit::{field::Owner, op::Op},
    engine::{
        self,
        ownership::{Party, party_of},
        showing,
    },
    index::search::Fuzzy,
    ui::kit::{
        theme::{self, icon},
        widgets,
    },
};
use bevy::{
    ecs::component::ComponentInfo,
    prelude::World,
    state::reflect::{ReflectFreelyMutableState, ReflectState},
};
use bevy_egui::egui::{Id, Ui};

/// With more of the game's own resources than this, they start closed.
const MOST_OPEN: usize = 16;

fn all_resources(world: &World) -> impl Iterator<Item = &ComponentInfo> {
    let ids = world
        .resource_entities()
        .iter()
        .map(|(id, _)| id)
        .filter(|id| world.contains_resource_by_id(*id));
    ids.filter_map(|id| world.components().get_info(id))
}

pub fn show_resources(ui: &mut Ui, inspection: &mut Inspection, filter: &mut String) {
    let Inspection {
        world, registry, ..
    } = *inspection;
    widgets::bar(ui, "filter", theme::ROW + 6.0, |ui| {
        widgets::search_field(ui, filter, "Filter resources")
    });
    let mut listed: Vec<_> = all_resources(world)
        .filter_map(|info| {
            let (name, owner) = (info.name(), Owner::resource(world, info.type_id()?)?);
            let value = owner.read(world, registry).ok();
            let party = party_of(world, &name);
            let is_listed = engine::is_game_or_library(&name)
                || value.is_some()
                    && !engine::is_editor(&name)
                    && !name.starts_with(showing::STATE_MODULE);
            is_listed.then(|| (party, name.shortname().to_string(), info, owner, value))
        })
        .collect();
    listed.sort_by(|a, b| (a.0, a.4.is_none(), &a.1).cmp(&(b.0, b.4.is_none(), &b.1)));
    let listed = Fuzzy::rank(filter, listed, |(_, title, ..)| title.clone());
    if listed.is_empty() {
        return widgets::empty_state(
            ui,
            icon::MAGNIFYING_GLASS,
            "No resource matches",
            "Clear the filter to see them all.",
        );
    }
    let showing = listed
        .iter()
        .filter(|(party, .., value)| *party == Party::Game && value.is_some());
    let are_few = showing.count() <= MOST_OPEN;
    scrolling(ui, "resources", |ui| {
        for (party, title, info, owner, value) in listed {
            let id = Id::new(("resource", info.id()));
            let color = if value.is_some() {
                theme::TEXT
            } else {
                theme::MUTED
            };
            let section = rows::section(
                ui,
                id,
                &title,
                color,
                party == Party::Game && value.is_some() && are_few,
            );
            if let Owner::Component { entity, .. } = owner {
                let slot = Slot {
                    entity,
                    component: info.id(),
                };
                authorship::in_bar(ui, inspection, &section.response, &title, slot);
                rows::bar_menu(ui, &section.response, &title, |ui| {
                    authorship::menu(ui, inspection, slot)
                });
            }
            contested::note(ui, inspection, owner);
            if section.is_open {
                match value {
                    Some(value) => Sheet::new(inspection, &[owner], id).show(ui, &title, value),
                    None => unreflected::show(ui, inspection, &info.name()),
                }
            }
        }
    });
}

pub fn show_states(ui: &mut Ui, inspection: &mut Inspection) {
    let Inspection {
        world, registry, ..
    } = *inspection;
    let names = all_resources(world).map(|info| info.name());
    let mut paths: Vec<String> = names
        .filter_map(|name| showing::state_in(&name).map(String::from))
        .collect();
    paths.sort();
    if paths.is_empty() {
        return widgets::empty_state(
            ui,
            icon::FLOW_ARROW,
            "The game has no states",
            "Those added with init_state appear here.",
        );
    }
    scrolling(ui, "states", |ui| {
        for path in paths {
            let (id, title) = (
                Id::new(("state", &path)),
                bevy::utils::prelude::ShortName(&path).to_string(),
            );
            if !rows::section(ui, id, &title, theme::TEXT, true).is_open {
                continue;
            }
            // Reflection may know the type by another path than the compiler does.
            let mut states = registry
                .iter()
                .filter(|each| each.contains::<ReflectState>());
            let registration = registry.get_with_type_path(&path).or_else(|| {
                states.find(|each| each.type_info().type_path_table().short_path() == title)
            });
            let Some(current) =
                registration.and_then(|state| state.data::<ReflectState>()?.reflect(world))
            else {
                if party_of(world, &path) == Party::Game {
                    unreflected::show(ui, inspection, &path);
                    continue;
                }
                let why = "To see and set this state, derive Reflect on it and add:";
                rows::fix(
                    ui,
                    why,
                    &format!("app.register_type_mutable_state::<{title}>();"),
                );
                continue;
            };
            let can_set =
                registration.is_some_and(|state| state.contains::<ReflectFreelyMutableState>());
            let show = |ui: &mut Ui| {
                let item = Item::new("Current", current.as_partial_reflect());
                Sheet::new(inspection, &[], id).detached_copy(ui, item)
            };
            if let Some(state) = ui.add_enabled_ui(can_set, show).inner {
                inspection.edit(format!("Set {title}"), [Op::SetState { state }]);
            }
        }
    });
}
