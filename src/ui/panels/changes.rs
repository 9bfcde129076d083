//! The fields edited in this run, and the tweaks that are kept for the next.

use super::Additions;
use crate::{
    edit::{
        changes::{ChangedField, Changes},
        field::{Field, Owner},
        history::{self, Edit},
        op::Op,
        selection::Selection,
    },
    host::egui_context::EditorEgui,
    index::describe,
    notices::{Severity, notify},
    timeline::watches,
    tweaks::{
        address::Address,
        keeping,
        kept::{InForce, KeptTweaks, Status},
        rust,
        unkept::{offer::Offers, record::Entry, replay::Replay},
    },
    ui::{
        inspector,
        kit::{
            figures::short_number,
            theme::{self, Glyph, icon},
            widgets,
        },
        shell::{
            buttons,
            command::{Availability, EditorCommand, Place},
            drawer::DrawerPanel,
        },
    },
    value,
};
use bevy::{
    prelude::{AppTypeRegistry, PartialReflect, World},
    reflect::TypeRegistry,
};
use bevy_egui::egui::{self, Ui, vec2};

const KEEP: &str = "tweaks.keep";
const COPY_ALL: &str = "tweaks.copy_as_rust";
const TWEAKS: Place = Place::new("Edit", 4);

type Deferred = Box<dyn FnOnce(&mut World)>;

pub(super) fn register(editor: &mut Additions) {
    editor
        .panels
        .push(DrawerPanel::new("Changes", show).with_badge(badge));
    editor.commands.extend([
        EditorCommand::built_in(KEEP, "Keep tweaks", icon::PUSH_PIN, keeping::keep)
            .description(
                "Writes the changed fields to a file, so that the next run starts with them.",
            )
            .enabled_if(|world| {
                if world.resource::<KeptTweaks>().tweaks.is_empty() {
                    has_changes(world)
                } else {
                    Ok(())
                }
            })
            .at(TWEAKS),
        EditorCommand::built_in(COPY_ALL, "Copy all as Rust", icon::CODE, copy_all)
            .description("Copies a statement for each changed field.")
            .enabled_if(has_changes)
            .at(TWEAKS),
    ]);
}

fn has_changes(world: &World) -> Availability {
    world
        .resource::<Changes>()
        .fields
        .first()
        .map(drop)
        .ok_or("No field has been changed.")
}

fn badge(world: &World) -> Option<egui::RichText> {
    let has_problem = world
        .resource::<KeptTweaks>()
        .tweaks
        .iter()
        .any(|(_, status)| !matches!(status, Status::Applied(_)))
        || world.resource::<Replay>().pending().next().is_some();
    match world.resource::<Changes>().fields.len() {
        0 => has_problem.then(|| egui::RichText::new(icon::WARNING).color(theme::WARNING)),
        count => Some(
            egui::RichText::new(count.to_string()).color(if has_problem {
                theme::WARNING
            } else {
                theme::ACCENT
            }),
        ),
    }
}

fn show(ui: &mut Ui, world: &mut World) {
    widgets::bar(ui, "actions", theme::BAR, |ui| {
        buttons::text_button(ui, world, KEEP);
        buttons::text_button(ui, world, COPY_ALL);
        if world.resource::<Offers>().is_put_off {
            let button = ui
                .button("Recover…")
                .on_hover_text("Offers an earlier run's unkept changes again.");
            if button.clicked() {
                world.resource_mut::<Offers>().look();
            }
        }
        widgets::paint_text(
            ui,
            ui.available_rect_before_wrap(),
            &world.resource::<KeptTweaks>().path.display().to_string(),
            theme::FAINT,
        );
    });
    let registry = world.resource::<AppTypeRegistry>().clone();
    let (changes, kept) = (
        &world.resource::<Changes>().fields,
        &world.resource::<KeptTweaks>().tweaks,
    );
    let tweaks = kept
        .iter()
        .filter(|(_, status)| !matches!(status, Status::Applied(_)))
        .map(|(tweak, status)| (Unapplied::Tweak(&tweak.address), status));
    let recovered = world.resource::<Replay>().pending();
    let unapplied: Vec<_> = tweaks
        .chain(recovered.map(|(entry, status)| (Unapplied::Recovered(entry), status)))
        .collect();
    let in_force = world.resource::<KeptTweaks>().in_force();
    if changes.is_empty() && unapplied.is_empty() {
        return widgets::empty_state(
            ui,
            icon::SLIDERS_HORIZONTAL,
            "No field has been changed",
            "What you tune in the inspector is listed here.",
        );
    }
    let mut deferred: Vec<Deferred> = Vec::new();
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        theme::ROW,
        unapplied.len() + changes.len(),
        |ui, rows| {
            for row in rows {
                if let Some((what, status)) = unapplied.get(row) {
                    deferred.extend(unapplied_row(ui, *what, status));
                } else if let Some((field, change)) = changes.get_index(row - unapplied.len()) {
                    deferred.extend(change_row(
                        ui,
                        world,
                        &registry.read(),
                        &in_force,
                        field,
                        change,
                    ));
                }
            }
        },
    );
    drop(in_force);
    deferred.into_iter().for_each(|action| action(world));
}

fn label(world: &World, registry: &TypeRegistry, field: &Field, change: &ChangedField) -> String {
    let address = Address::of(world, registry, field, change.through);
    address.map_or_else(
        || {
            format!(
                "{}{}",
                describe::type_name(field.owner.type_id(), registry),
                field.path
            )
        },
        |address| address.label(),
    )
}

fn brief(value: &dyn PartialReflect) -> String {
    let numbers = watches::numbers_of(value).map(|numbers| {
        numbers
            .into_iter()
            .map(short_number)
            .collect::<Vec<_>>()
            .join(", ")
    });
    let color = || Some(value::as_color(value)?.to_srgba().to_hex());
    let text = inspector::number_text(value)
        .or(numbers)
        .or_else(color)
        .or_else(|| match value.reflect_ref() {
            bevy::reflect::ReflectRef::List(items) => Some(format!("{} items", items.len())),
            _ => rust::literal(value),
        });
    text.unwrap_or_else(|| value.reflect_short_type_path().into())
        .trim_end_matches(".into()")
        .chars()
        .take(80)
        .collect()
}

fn button(ui: &Ui, row: &egui::Response, place: f32, icon: &str, name: &str) -> bool {
    let at = row.rect.right_center() - vec2(20.0 + place * 24.0, 0.0);
    widgets::row_button(ui, row.id.with(name), at, icon, name)
        .on_hover_text(name)
        .clicked()
}

fn change_row(
    ui: &mut Ui,
    world: &World,
    registry: &TypeRegistry,
    in_force: &InForce,
    field: &Field,
    change: &ChangedField,
) -> Option<Deferred> {
    let around = world.resource::<Changes>().around(field);
    let is_kept = around
        .into_iter()
        .chain([(field, change)])
        .any(|(field, change)| in_force.holds(field, change, registry));
    let glyph = if is_kept {
        Glyph {
            icon: icon::PUSH_PIN,
            color: theme::ACCENT,
        }
    } else {
        Glyph {
            icon: icon::PENCIL_SIMPLE,
            color: theme::MUTED,
        }
    };
    let name = label(world, registry, field, change);
    let present = field
        .read(world, registry)
        .map_or_else(|_| "gone".into(), brief);
    let text = format!(
        "{name}:  {}  →  {present}",
        brief(change.first.as_partial_reflect())
    );
    let row = widgets::list_row(
        ui,
        &glyph,
        &text,
        &format!("{}{:22}", if is_kept { "" } else { "not kept" }, ""),
        false,
    );
    if button(ui, &row, 1.0, icon::CODE, "Copy as Rust") {
        ui.ctx()
            .copy_text(rust::statement(world, registry, field, &*change.edited));
    }
    if button(ui, &row, 0.0, icon::ARROW_COUNTER_CLOCKWISE, "Revert") {
        let revert = Op::Set {
            field: field.clone(),
            value: value::copy(change.first.as_partial_reflect(), registry)?,
        };
        return Some(Box::new(move |world| {
            history::queue(world, Edit::of(format!("Revert {name}"), [revert]))
        }));
    }
    let entity = match field.owner {
        Owner::Component { entity, .. } => {
            Some(entity).filter(|entity| !describe::is_bookkeeping_entity(world, *entity))
        }
        Owner::Asset(_) => change.through,
    };
    entity.filter(|_| row.clicked()).map(|entity| {
        Box::new(move |world: &mut World| world.resource_mut::<Selection>().set([entity]))
            as Deferred
    })
}

#[derive(Clone, Copy)]
enum Unapplied<'u> {
    Tweak(&'u Address),
    Recovered(&'u Entry),
}

fn unapplied_row(ui: &mut Ui, what: Unapplied, status: &Status) -> Option<Deferred> {
    let why = match status {
        Status::Several(count) => format!("matches {count} things, so it is not applied"),
        Status::Refused(reason) => format!("is not applied: {reason}"),
        _ => "matches nothing yet".into(),
    };
    let label = match what {
        Unapplied::Tweak(address) => address.label(),
        Unapplied::Recovered(entry) => format!("Recovered “{}”", entry.label()),
    };
    let row = widgets::list_row(
        ui,
        &theme::severity(Severity::Warning),
        &format!("{label} {why}"),
        &" ".repeat(12),
        false,
    );
    match what {
        Unapplied::Tweak(address) => button(ui, &row, 0.0, icon::TRASH, "Remove from the file")
            .then(|| {
                let address = address.clone();
                Box::new(move |world: &mut World| keeping::discard(world, &address)) as Deferred
            }),
        Unapplied::Recovered(entry) => {
            button(ui, &row, 0.0, icon::TRASH, "Give up on it").then(|| {
                let entry = entry.clone();
                Box::new(move |world: &mut World| world.resource_mut::<Replay>().give_up(&entry))
                    as Deferred
            })
        }
    }
}

/// A statement for each change, under a comment that names what it is for.
pub fn all_as_rust(world: &World) -> String {
    let registry = world.resource::<AppTypeRegistry>().read();
    let statements = world
        .resource::<Changes>()
        .fields
        .iter()
        .map(|(field, change)| {
            // A line break in a name would end the comment.
            let label: String = label(world, &registry, field, change)
                .chars()
                .map(|each| if each.is_control() { ' ' } else { each })
                .collect();
            format!(
                "// {label}\n{}\n",
                rust::statement(world, &registry, field, &*change.edited)
            )
        });
    statements.collect()
}

fn copy_all(world: &mut World) {
    world
        .resource::<EditorEgui>()
        .context
        .copy_text(all_as_rust(world));
    notify(world, Severity::Info, "Copied the changes as Rust.");
}
