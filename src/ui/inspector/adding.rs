//! Choosing a component to add.

use super::{Inspection, rows};
use crate::{
    edit::{components, op::Op},
    engine::{
        self,
        ownership::{Party, party_of},
    },
    index::{describe, search::Fuzzy},
    ui::kit::{
        theme::{self, Glyph, icon},
        widgets,
    },
    value,
};
use bevy::prelude::Entity;
use bevy_egui::egui::Ui;

pub fn show(ui: &mut Ui, inspection: &mut Inspection, selected: &[Entity]) {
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
            party_of(world, info.type_path()),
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
                color: if party_of(world, info.type_path()) == Party::Game {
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
