//! The components of the selected entities.

use super::{
    Inspection, adding, authorship, contested,
    listing::{Listed, shared_components},
    placing, removing, rows, scrolling,
    sheet::Sheet,
    tags, unreflected,
    writers::Slot,
};
use crate::{
    edit::{field::Owner, op::Op, selection::Selection},
    engine::{self, prominence::Prominence},
    index::{
        describe::{self, Kind},
        search::Fuzzy,
    },
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::component_places::{ComponentPlace, ComponentPlaces},
    },
};
use bevy::prelude::{Entity, Name};
use bevy_egui::egui::{self, Id, Ui};
use std::{collections::BTreeMap, mem};

pub fn show(ui: &mut Ui, inspection: &mut Inspection, filter: &mut String) {
    let world = inspection.world;
    let selected = world.resource::<Selection>().entities();
    authorship::despawner(ui, inspection);
    let Some(&primary) = selected.last() else {
        return widgets::empty_state(
            ui,
            icon::CURSOR_CLICK,
            "Nothing is selected",
            "Click an entity in the view or in the hierarchy.",
        );
    };
    widgets::bar(ui, "name", theme::ROW + 4.0, |ui| {
        heading(ui, inspection, selected, primary)
    });
    if selected.len() == 1 {
        authorship::spawner(ui, inspection, primary);
    }
    widgets::bar(ui, "filter", theme::ROW + 6.0, |ui| {
        widgets::from_right(ui, |ui| {
            let button = ui.button(format!("{} Add component", icon::PLUS));
            widgets::popup_under(&button, 300.0, |ui| adding::show(ui, inspection, selected));
            widgets::search_field(ui, filter, "Filter components");
        });
    });

    let listed = shared_components(world, selected, primary);
    if filter.trim().is_empty() {
        return scrolling(ui, primary, |ui| {
            show_all(ui, inspection, selected, &listed)
        });
    }
    let found = Fuzzy::rank(filter, listed, |component| component.title.clone());
    if found.is_empty() {
        return widgets::empty_state(
            ui,
            icon::MAGNIFYING_GLASS,
            "No component matches",
            "Clear the filter to see them all.",
        );
    }
    scrolling(ui, primary, |ui| {
        show_group(ui, inspection, selected, found.iter().collect(), true);
    });
}

/// What is pinned, the game's and the engine's components, and then a fold for each library, for what
/// is computed and for what is hidden.
fn show_all(ui: &mut Ui, inspection: &mut Inspection, selected: &[Entity], listed: &[Listed]) {
    let (mut plain, mut computed) = (Vec::new(), Vec::new());
    let mut libraries: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    let (mut pinned, mut hidden) = (Vec::new(), Vec::new());
    for component in listed {
        let place = inspection
            .world
            .resource::<ComponentPlaces>()
            .of(&component.path);
        match component.prominence {
            _ if place == Some(ComponentPlace::Pinned) => pinned.push(component),
            _ if place == Some(ComponentPlace::Hidden) => hidden.push(component),
            Prominence::Computed => computed.push(component),
            Prominence::Library => libraries
                .entry(engine::crate_of(&component.path))
                .or_default()
                .push(component),
            _ => plain.push(component),
        }
    }
    show_group(ui, inspection, selected, pinned, true);
    if let [alone] = selected {
        super::extras::animations(ui, inspection, *alone);
    }
    show_group(ui, inspection, selected, plain, false);
    if let [alone] = selected {
        super::extras::foreign_components(ui, inspection, *alone);
    }
    let computed = (!computed.is_empty()).then_some(("Computed by the engine", computed));
    let hidden = (!hidden.is_empty()).then_some(("Hidden", hidden));
    for (name, components) in libraries.into_iter().chain(computed).chain(hidden) {
        let title = format!("{name} ({})", components.len());
        if rows::section(ui, Id::new(("fold", name)), &title, theme::MUTED, false).is_open {
            let inset = egui::Margin {
                left: 8,
                ..Default::default()
            };
            egui::Frame::NONE.inner_margin(inset).show(ui, |ui| {
                show_group(ui, inspection, selected, components, false)
            });
        }
    }
    ui.add_space(theme::PADDING);
}

fn show_group(
    ui: &mut Ui,
    inspection: &mut Inspection,
    selected: &[Entity],
    components: Vec<&Listed>,
    is_wanted: bool,
) {
    let (markers, others): (Vec<_>, Vec<_>) =
        components.into_iter().partition(|each| each.is_marker());
    tags::show(ui, inspection, selected, &markers);
    let mut has_explained = false;
    for component in others {
        // The same advice under each would push all that can be edited out of sight.
        let is_repeat = component.value.is_none() && mem::replace(&mut has_explained, true);
        let opening = match component.prominence {
            _ if is_wanted => Opening::Wanted,
            prominence if prominence <= Prominence::Layout && !is_repeat => Opening::Open,
            _ => Opening::Closed,
        };
        show_component(ui, inspection, selected, component, opening);
    }
}

/// How a component's section starts.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Closed,
    Open,
    /// It is pinned, or the filter has found it. It is open, whatever it was before.
    Wanted,
}

fn heading(ui: &mut Ui, inspection: &mut Inspection, selected: &[Entity], primary: Entity) {
    let world = inspection.world;
    if selected.len() > 1 {
        ui.strong(format!("{} entities", selected.len()));
        ui.weak("showing what they share");
        return;
    }
    let glyph = theme::kind(world.get_entity(primary).map_or(Kind::Entity, Kind::of));
    ui.label(
        egui::RichText::new(glyph.icon)
            .font(theme::icon_font())
            .color(glyph.color),
    );
    widgets::from_right(ui, |ui| {
        ui.colored_label(theme::FAINT, primary.to_string())
            .on_hover_text("The entity's id");
        let mut name = world
            .get::<Name>(primary)
            .map(Name::to_string)
            .unwrap_or_default();
        let field = egui::TextEdit::singleline(&mut name)
            .id(Id::new(("name", primary)))
            .hint_text(describe::label(world, primary));
        let response = ui.add(
            field
                .margin(egui::vec2(6.0, 3.0))
                .desired_width(ui.available_width()),
        );
        ui.ctx()
            .accesskit_node_builder(response.id, |node| node.set_label("Name"));
        if response.changed() {
            inspection.edit(
                "Rename".into(),
                [Op::Insert {
                    entity: primary,
                    component: Box::new(Name::new(name)),
                }],
            );
        }
    });
}

fn show_component(
    ui: &mut Ui,
    inspection: &mut Inspection,
    selected: &[Entity],
    component: &Listed,
    opening: Opening,
) {
    let world = inspection.world;
    let id = Id::new(("component", component.info.id()));
    let color = if component.value.is_some() && component.prominence != Prominence::Computed {
        theme::TEXT
    } else {
        theme::MUTED
    };
    let section = rows::section(
        ui,
        id.with(opening == Opening::Wanted),
        &component.title,
        color,
        opening != Opening::Closed,
    );
    section
        .response
        .clone()
        .on_hover_ui(|ui| rows::describe_type(ui, &component.path, component.value));
    let Some(&entity) = selected.last() else {
        return;
    };
    let slot = Slot {
        entity,
        component: component.info.id(),
    };
    authorship::in_bar(ui, inspection, &section.response, &component.title, slot);
    let Some(value) = component.value else {
        rows::bar_menu(ui, &section.response, &component.title, |ui| {
            placing::menu(ui, inspection, &component.path);
            authorship::menu(ui, inspection, slot)
        });
        if section.is_open {
            unreflected::show(ui, inspection, &component.path);
        }
        return;
    };

    let type_id = value.type_id();
    let owners: Vec<_> = selected
        .iter()
        .map(|entity| Owner::Component {
            entity: *entity,
            type_id,
        })
        .collect();
    let subject = describe::label_all(world, selected);
    contested::note(ui, inspection, Owner::Component { entity, type_id });
    let mut is_removed = false;
    let mut sheet = Sheet::new(inspection, &owners, id.with(selected.last()));
    rows::bar_menu(ui, &section.response, &component.title, |ui| {
        placing::menu(ui, sheet.inspection, &component.path);
        authorship::menu(ui, sheet.inspection, slot);
        if component.prominence != Prominence::Computed {
            ui.separator();
            sheet.value_menu(ui, value.as_partial_reflect());
            ui.separator();
            is_removed |= removing::menu_entry(ui, world, selected, component);
        }
    });
    if section.is_open {
        ui.add_enabled_ui(component.prominence != Prominence::Computed, |ui| {
            sheet.show(ui, &subject, value)
        });
    } else {
        sheet.finish(&subject, value);
    }
    if is_removed {
        removing::remove(inspection, selected, component);
    }
}
