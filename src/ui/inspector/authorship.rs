//! Who last wrote a component, and what to do when the game keeps overwriting an edit.

use super::{Action, Inspection, rows};
use crate::{
    edit::{
        changes::{self, Changes},
        field::Owner,
    },
    engine::showing,
    ui::kit::theme,
};
use bevy::{
    ecs::resource::IsResource,
    platform::collections::HashMap,
    prelude::{Entity, World},
};
use bevy_egui::egui::{self, Align2, Response, Ui};
use std::{panic::Location, path::Path};

pub type Writers = HashMap<Owner, &'static Location<'static>>;

/// Looked up beforehand, since the engine tells only those who could write.
pub fn writers(world: &mut World, entities: impl IntoIterator<Item = Entity>) -> Writers {
    let mut writers = Writers::new();
    for entity in entities {
        let components = world.inspect_entity(entity).into_iter().flatten();
        let components: Vec<_> = components
            .filter_map(|info| Some((info.id(), info.type_id()?)))
            .collect();
        for (id, type_id) in components
            .into_iter()
            .filter(|(_, type_id)| *type_id != std::any::TypeId::of::<IsResource>())
        {
            writers.extend(
                changes::last_writer(world, entity, id)
                    .map(|location| (Owner::Component { entity, type_id }, location)),
            );
        }
    }
    writers
}

fn short(location: &Location) -> String {
    let file = Path::new(location.file());
    let place = format!(
        "{}:{}",
        crate::files::current::file_name(file),
        location.line()
    );
    let package = file
        .ancestors()
        .find(|above| above.ends_with("src"))
        .and_then(|source| source.parent()?.file_name()?.to_str()?.split('-').next());
    match package.filter(|package| crate::engine::is_engine(package)) {
        _ if changes::is_editors(location) => "the editor".into(),
        Some(showing::ECS_CRATE) => "the engine".into(),
        Some(package) => format!("{package}/{place}"),
        None => place,
    }
}

/// Writes the file and line into a section's bar, if its title leaves room.
pub fn paint_writer(
    ui: &Ui,
    inspection: &Inspection,
    section: &Response,
    title: &str,
    owner: Owner,
) {
    let Some(location) = inspection
        .tools
        .writers
        .get(&owner)
        .filter(|_| ui.is_rect_visible(section.rect))
    else {
        return;
    };
    // A dependency's path starts with where Cargo has unpacked it, which tells nothing.
    let file = Path::new(location.file());
    let within = file
        .ancestors()
        .find(|above| above.ends_with("src"))
        .and_then(|source| file.strip_prefix(source.parent()?.parent()?).ok());
    section.clone().on_hover_text(format!(
        "Last changed at {}:{}",
        within
            .filter(|_| file.is_absolute())
            .unwrap_or(file)
            .display(),
        location.line()
    ));
    let width = |text: String, font| {
        ui.painter()
            .layout_no_wrap(text, font, theme::FAINT)
            .size()
            .x
    };
    if width(title.into(), theme::body()) + width(short(location), theme::small()) + 66.0
        < section.rect.width()
    {
        let at = section.rect.right_center() - egui::vec2(32.0, 0.0);
        ui.painter().text(
            at,
            Align2::RIGHT_CENTER,
            short(location),
            theme::small(),
            theme::FAINT,
        );
    }
}

pub fn contested_fields(ui: &mut Ui, inspection: &mut Inspection, owner: Owner) {
    for (field, change) in inspection.world.resource::<Changes>().contested(owner) {
        let name = field.path.to_string();
        let name = if name.is_empty() {
            "this"
        } else {
            name.trim_start_matches('.')
        };
        let text = match change.overwritten.and_then(|overwritten| overwritten.by) {
            _ if change.is_pinned => format!("{name} is pinned to your value."),
            Some(location) => format!("The game overwrote {name}, at {}.", short(location)),
            None => format!("The game overwrote {name}."),
        };
        let choices: &[_] = if change.is_pinned {
            &[("Unpin", false)]
        } else {
            &[("Pin my value", true), ("Dismiss", false)]
        };
        rows::note(ui, |ui| {
            ui.add_space(2.0);
            ui.colored_label(
                if change.is_pinned {
                    theme::ACCENT
                } else {
                    theme::WARNING
                },
                text,
            );
            ui.horizontal(|ui| {
                for (label, is_pinned) in choices {
                    if ui.button(*label).clicked() {
                        inspection.actions.push(Action::Pin {
                            field: field.clone(),
                            is_pinned: *is_pinned,
                        });
                    }
                }
            });
        });
    }
}
