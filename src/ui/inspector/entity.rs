//! The components of the selected entities.

use super::{Inspection, rows, scrolling, sheet::Sheet};
use crate::{
    edit::{components, field::Owner, op::Op, selection::Selection},
    engine::{
        self,
        prominence::{Prominence, is_library},
    },
    index::{
        describe::{self, Kind},
        search::Fuzzy,
    },
    ui::kit::{
        theme::{self, Glyph, icon},
        widgets,
    },
    value,
};
use bevy::{
    ecs::{archetype::ArchetypeId, component::ComponentInfo},
    platform::collections::HashSet,
    prelude::{Entity, Name, Reflect, World},
    reflect::ReflectRef,
};
use bevy_egui::egui::{self, Id, Ui};

struct Listed<'w> {
    info: &'w ComponentInfo,
    path: String,
    title: String,
    value: Option<&'w dyn Reflect>,
    prominence: Prominence,
}

pub fn show(ui: &mut Ui, inspection: &mut Inspection, filter: &mut String) {
    let world = inspection.world;
    let selected = world.resource::<Selection>().entities();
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
    widgets::bar(ui, "filter", theme::ROW + 6.0, |ui| {
        widgets::from_right(ui, |ui| {
            let button = ui.button(format!("{} Add component", icon::PLUS));
            widgets::popup_under(&button, 300.0, |ui| add_component(ui, inspection, selected));
            widgets::search_field(ui, filter, "Filter components");
        });
    });

    let mut listed = shared_components(world, selected, primary);
    listed.sort_by(|a, b| (a.prominence, &a.title).cmp(&(b.prominence, &b.title)));
    let is_filtered = !filter.trim().is_empty();
    let listed = Fuzzy::rank(filter, listed, |component| component.title.clone());
    let (computed, plain): (Vec<_>, Vec<_>) = listed
        .into_iter()
        .partition(|each| each.prominence == Prominence::Computed && !is_filtered);
    if plain.is_empty() && is_filtered {
        return widgets::empty_state(
            ui,
            icon::MAGNIFYING_GLASS,
            "No component matches",
            "Clear the filter to see them all.",
        );
    }
    scrolling(ui, primary, |ui| {
        let is_alone = selected.len() == 1 && !is_filtered;
        if is_alone {
            super::extras::animations(ui, inspection, primary);
        }
        for component in &plain {
            show_component(ui, inspection, selected, component, is_filtered);
        }
        if is_alone {
            super::extras::foreign_components(ui, inspection, primary);
        }
        let title = format!("Computed by the engine ({})", computed.len());
        if !computed.is_empty()
            && rows::section(ui, Id::new("computed"), &title, theme::MUTED, false).is_open
        {
            computed
                .iter()
                .for_each(|component| show_component(ui, inspection, selected, component, false));
        }
        ui.add_space(theme::PADDING);
    });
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

fn shared_components<'w>(
    world: &'w World,
    selected: &[Entity],
    primary: Entity,
) -> Vec<Listed<'w>> {
    // An edit passes over any entity that lacks the component, so a sample is enough.
    const SAMPLES: usize = 1024;
    let mut archetypes: Vec<ArchetypeId> = selected
        .iter()
        .step_by(selected.len().div_ceil(SAMPLES).max(1))
        .filter_map(|entity| Some(world.entities().get_spawned(*entity).ok()?.archetype_id))
        .collect();
    archetypes.dedup();
    let archetypes: HashSet<_> = archetypes.into_iter().collect();
    let is_shared = |info: &&ComponentInfo| {
        archetypes
            .iter()
            .filter_map(|id| world.archetypes().get(*id))
            .all(|archetype| archetype.contains(info.id()))
    };
    let components = world
        .inspect_entity(primary)
        .into_iter()
        .flatten()
        .filter(is_shared);
    components
        .filter(|info| {
            info.type_id() != Some(std::any::TypeId::of::<Name>())
                && !engine::is_editor(&info.name())
        })
        .map(|info| {
            let value = info
                .type_id()
                .and_then(|type_id| world.get_reflect(primary, type_id).ok());
            let path = info.name().to_string();
            Listed {
                info,
                prominence: Prominence::of(&path, value.is_some()),
                title: info.name().shortname().to_string(),
                path,
                value,
            }
        })
        .collect()
}

fn show_component(
    ui: &mut Ui,
    inspection: &mut Inspection,
    selected: &[Entity],
    component: &Listed,
    is_wanted: bool,
) {
    let world = inspection.world;
    let id = Id::new(("component", component.info.id()));
    let is_open_at_first = is_wanted || component.prominence <= Prominence::Layout;
    let is_marker = component.value.is_some_and(|value| matches!(value.reflect_ref(), ReflectRef::Struct(fields) if fields.field_len() == 0));
    let color = if component.value.is_some() && component.prominence != Prominence::Computed {
        theme::TEXT
    } else {
        theme::MUTED
    };
    let section = rows::section(
        ui,
        id.with(is_wanted),
        &component.title,
        color,
        is_open_at_first && !is_marker,
    );
    section.response.clone().on_hover_ui(|ui| {
        ui.monospace(&component.path);
        if let Some(docs) = component
            .value
            .and_then(|value| value.get_represented_type_info()?.docs())
        {
            ui.weak(rows::summary(docs));
        }
    });
    let Some(value) = component.value else {
        if section.is_open {
            explain_missing_reflection(ui, &component.path, &component.title, "Component");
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
    if let Some(&owner) = owners.last() {
        super::authorship::paint_writer(ui, inspection, &section.response, &component.title, owner);
        super::authorship::contested_fields(ui, inspection, owner);
    }
    let mut is_removed = false;
    let mut sheet = Sheet::new(inspection, &owners, id.with(selected.last()));
    if component.prominence != Prominence::Computed {
        let mut menu = |ui: &mut Ui| {
            sheet.value_menu(ui, value.as_partial_reflect());
            ui.separator();
            let needed_by = selected
                .last()
                .and_then(|entity| components::required_by(world, *entity, component.info.id()));
            is_removed |= widgets::menu_entry(
                ui,
                icon::TRASH,
                "Remove component",
                needed_by
                    .map(|other| format!("{other} needs it."))
                    .as_deref(),
            );
        };
        section.response.context_menu(&mut menu);
        let at = section.response.rect.right_center() - egui::vec2(18.0, 0.0);
        let dots = widgets::row_button(
            ui,
            id.with("menu"),
            at,
            icon::DOTS_THREE,
            &format!("{} menu", component.title),
        );
        egui::Popup::menu(&dots).show(menu);
    }
    if section.is_open && is_marker {
        rows::note(ui, |ui| drop(ui.weak("It has no fields.")));
    }
    if section.is_open {
        ui.add_enabled_ui(component.prominence != Prominence::Computed, |ui| {
            sheet.show(ui, &subject, value)
        });
    } else {
        sheet.finish(&subject, value);
    }
    if is_removed {
        let having = selected
            .iter()
            .filter(|entity| world.get_reflect(**entity, type_id).is_ok());
        let ops = having.map(|entity| Op::Remove {
            entity: *entity,
            type_id,
        });
        inspection.edit(format!("Remove {} from {subject}", component.title), ops);
    }
}

/// `role` is the trait that the type's `#[reflect(...)]` should name.
pub fn explain_missing_reflection(ui: &mut Ui, path: &str, title: &str, role: &str) {
    if !engine::is_game_or_library(path) || is_library(path) {
        rows::note(ui, |ui| {
            drop(ui.weak(format!(
                "{} does not reflect this type.",
                engine::crate_of(path)
            )))
        });
    } else if title.contains('<') {
        let why = "Not reflected. A generic type derives Reflect, and is also registered:";
        rows::fix(ui, why, &format!("app.register_type::<{title}>();"));
    } else {
        rows::fix(
            ui,
            "Not reflected. To see its fields, put this on the type:",
            &format!("#[derive(Reflect)] #[reflect({role})]"),
        );
    }
}

fn add_component(ui: &mut Ui, inspection: &mut Inspection, selected: &[Entity]) {
    let Inspection {
        world,
        registry,
        tools,
        ..
    } = inspection;
    tools.chooser.search(ui, "Search components");
    let lacks = |entity: &Entity, type_id| {
        world
            .get_entity(*entity)
            .is_ok_and(|entity| !entity.contains_type_id(type_id))
    };
    let mut offered: Vec<_> = registry
        .iter()
        .filter(|each| {
            components::can_add(each, registry)
                && selected
                    .iter()
                    .rev()
                    .take(32)
                    .any(|entity| lacks(entity, each.type_id()))
        })
        .map(|each| each.type_info())
        .collect();
    offered.sort_by_key(|info| {
        (
            !engine::is_game_or_library(info.type_path()),
            info.type_path_table().short_path(),
        )
    });
    let offered = Fuzzy::rank(&tools.chooser.query, offered, |info| {
        info.type_path_table().short_path()
    });
    let chosen = tools
        .chooser
        .list(ui, offered.len(), |ui, index, is_highlighted| {
            let Some(info) = offered.get(index) else {
                return ui.response();
            };
            let glyph = Glyph {
                icon: icon::PUZZLE_PIECE,
                color: if engine::is_game_or_library(info.type_path()) {
                    theme::ACCENT
                } else {
                    theme::MUTED
                },
            };
            let row = widgets::list_row(
                ui,
                &glyph,
                info.type_path_table().short_path(),
                engine::crate_of(info.type_path()),
                is_highlighted,
            );
            match info.docs() {
                Some(docs) => row.on_hover_text(rows::summary(docs)),
                None => row,
            }
        });
    if let Some(info) = chosen.and_then(|index| offered.get(index)) {
        let lacking = selected
            .iter()
            .filter(|entity| lacks(entity, info.type_id()));
        let ops: Vec<_> = lacking
            .filter_map(|entity| {
                Some(Op::Insert {
                    entity: *entity,
                    component: value::default_of(info.type_id(), registry)?,
                })
            })
            .collect();
        let label = format!(
            "Add {} to {}",
            info.type_path_table().short_path(),
            describe::label_all(world, selected)
        );
        inspection.edit(label, ops);
        ui.close();
    }
}
