//! The command palette: every command, panel and entity by name.

use super::{
    command::Trigger,
    command_list::{self, CommandList},
    dialog::Dialog,
    drawer::DrawerPanels,
    keymap::Keymap,
    layout::Layout,
};
use crate::{
    edit::selection::Selection,
    index::{
        describe::{self, Kind},
        search::{EntitySearch, Fuzzy},
    },
    notices::{Severity, notify},
    ui::kit::{
        state::with_state,
        theme::{self, Glyph, icon},
        widgets::{self, Chooser},
    },
};
use bevy::prelude::{Entity, Resource, World};
use bevy_egui::egui::{self, Align2, vec2};

const MOST_ENTITIES: usize = 100;

#[derive(Resource, Default)]
struct Palette {
    chooser: Chooser,
    search: EntitySearch,
}

struct Entry {
    glyph: Glyph,
    label: String,
    note: String,
    target: Target,
}

enum Target {
    Command(String),
    Unavailable(&'static str),
    Panel(String),
    Entity(Entity),
}

pub fn show(context: &egui::Context, world: &mut World) {
    with_state(world, |world, palette: &mut Palette| {
        let id = egui::Id::new("palette");
        let area = egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 70.0));
        let modal = egui::Modal::new(id)
            .area(area)
            .backdrop_color(theme::BACKDROP.gamma_multiply(0.25));
        let shown = modal.show(context, |ui| {
            ui.set_width(
                480.0_f32
                    .min(context.content_rect().width() - 30.0)
                    .max(60.0),
            );
            palette.chooser.search(ui, "Command or entity");
            let mut entries = entries(world, palette);
            let chosen = palette
                .chooser
                .list(
                    ui,
                    entries.len(),
                    |ui, index, is_highlighted| match entries.get(index) {
                        Some(entry) => widgets::list_row(
                            ui,
                            &entry.glyph,
                            &entry.label,
                            &entry.note,
                            is_highlighted,
                        ),
                        None => ui.response(),
                    },
                );
            chosen.map(|index| entries.swap_remove(index).target)
        });
        if shown.inner.is_some() || shown.should_close() {
            world.insert_resource(Dialog::None);
            // In a slow game it may be opened again on the very next frame.
            palette.chooser = Chooser::default();
        }
        match shown.inner {
            Some(Target::Command(id)) => command_list::queue(world, &id),
            Some(Target::Unavailable(reason)) => notify(world, Severity::Info, reason),
            Some(Target::Entity(entity)) => world.resource_mut::<Selection>().set([entity]),
            Some(Target::Panel(title)) => {
                let mut layout = world.resource_mut::<Layout>();
                (layout.panels, layout.drawer) = (true, Some(title));
            }
            None => {}
        }
    });
}

fn entries(world: &World, palette: &mut Palette) -> Vec<Entry> {
    let query = palette.chooser.query.as_str();
    let runnable = world
        .resource::<CommandList>()
        .iter()
        .filter(|command| command.trigger() != Trigger::WhileHeld);
    let commands = runnable.map(|command| {
        let availability = command.availability(world);
        Entry {
            glyph: Glyph {
                icon: command.icon,
                color: if availability.is_ok() {
                    theme::TEXT
                } else {
                    theme::FAINT
                },
            },
            label: command.full_label(),
            note: availability
                .map_or_else(str::to_owned, |()| world.resource::<Keymap>().hint(command)),
            target: availability.map_or_else(Target::Unavailable, |()| {
                Target::Command(command.id().into())
            }),
        }
    });
    let panels = world
        .resource::<DrawerPanels>()
        .titles()
        .map(|title| Entry {
            glyph: Glyph {
                icon: icon::SQUARE_HALF_BOTTOM,
                color: theme::TEXT,
            },
            label: format!("{title} panel"),
            note: String::new(),
            target: Target::Panel(title.into()),
        });
    let mut all: Vec<_> = commands.chain(panels).collect();
    all.sort_by_key(|entry| matches!(entry.target, Target::Unavailable(_)));
    if !query.trim().is_empty() {
        palette.search.advance(world, query, false);
        all.extend(
            palette
                .search
                .results(world)
                .take(MOST_ENTITIES)
                .filter_map(|entity| {
                    Some(Entry {
                        glyph: theme::kind(Kind::of(world.get_entity(entity).ok()?)),
                        label: describe::label(world, entity),
                        note: "Select".into(),
                        target: Target::Entity(entity),
                    })
                }),
        );
    }
    Fuzzy::rank(query, all, |entry| entry.label.clone())
}
