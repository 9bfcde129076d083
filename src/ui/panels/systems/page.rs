//! One system's page.

use super::Request;
use crate::{
    engine::ownership::Party,
    host::wrapping::{SystemIndex, conditions::Verdict},
    systems::{
        catalog::{Catalog, SystemEntry},
        costs::Costs,
        naming::milliseconds,
        relations::{Conflict, Data, Neighbour, Relations},
        switching,
    },
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{system_links::system_link, systems_view::Link},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, RichText, Ui, vec2};

const TITLE_WIDTH: f32 = 58.0;
/// A longer list ends in a link to the rest.
const FEW: usize = 6;

#[derive(Default)]
pub struct Page {
    /// The system and the catalog's revision that `relations` are of.
    known: Option<(SystemIndex, usize)>,
    relations: Option<Relations>,
}

impl Page {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        world: &World,
        index: SystemIndex,
    ) -> Option<Request> {
        let catalog = world.resource::<Catalog>();
        let (system, wanted) = (catalog.system(index)?, Some((index, catalog.revision)));
        if std::mem::replace(&mut self.known, wanted) != wanted {
            self.relations = Relations::of(world, index);
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = 17.0;
        let request = heading(ui, index, system);
        ui.add(egui::Label::new(RichText::new(&system.path).monospace().weak()).truncate());
        ui.add_space(2.0);
        facts(ui, catalog, world.resource(), index, system);
        let Some(relations) = &self.relations else {
            ui.weak("What it reads and writes is known once its schedule has run.");
            return request;
        };
        for (title, data) in [("Writes", &relations.writes), ("Reads", &relations.reads)] {
            entry(ui, title, |ui| ui.label(describe(data)));
        }
        let mut link = None;
        for (title, all) in [("After", &relations.after), ("Before", &relations.before)] {
            link = link.or(neighbours(ui, catalog, title, all));
        }
        link = link.or(conflicts(ui, catalog, &relations.conflicts));
        request.or(link.map(Request::Follow))
    }
}

fn heading(ui: &mut Ui, index: SystemIndex, system: &SystemEntry) -> Option<Request> {
    let contents = |ui: &mut Ui| {
        let closes =
            widgets::icon_button(ui, icon::X, "Close the page", false).on_hover_text("Close");
        let refusal = switching::refusal(system);
        let button = egui::Button::new(if system.is_off() {
            "Switch on"
        } else {
            "Switch off"
        });
        let switch = ui.add_enabled(refusal.is_none(), button);
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.add(
                egui::Label::new(RichText::new(&system.name).heading().color(theme::STRONG))
                    .truncate(),
            )
        });
        match switch
            .on_disabled_hover_text(refusal.unwrap_or_default())
            .clicked()
        {
            true => Some(Request::Switch {
                system: index,
                is_on: system.is_off(),
            }),
            false => closes.clicked().then_some(Request::ClosePage),
        }
    };
    let size = vec2(ui.available_width(), theme::ROW);
    ui.allocate_ui_with_layout(
        size,
        egui::Layout::right_to_left(egui::Align::Center),
        contents,
    )
    .inner
}

fn facts(ui: &mut Ui, catalog: &Catalog, costs: &Costs, index: SystemIndex, system: &SystemEntry) {
    let place = [catalog.schedule_name(system)]
        .into_iter()
        .chain(catalog.set_names(system));
    entry(ui, "In", |ui| ui.label(Vec::from_iter(place).join(" › ")));
    let cost = costs.of(index).map(|cost| {
        format!(
            "{} a frame, {} at worst",
            milliseconds(cost.mean),
            milliseconds(cost.worst)
        )
    });
    let standing = match system.tap {
        Err(why) => Some(format!("Not timed. {}", why.reason())),
        Ok(_) => catalog.standing(index, costs),
    };
    for (title, text) in [("Takes", cost), ("Now", standing)] {
        text.map(|text| entry(ui, title, |ui| ui.label(text)));
    }
    for guard in catalog.guards(system) {
        let (answer, color) = match guard.condition.verdict.as_ref().map(Verdict::is_no) {
            Some(true) => ("no", theme::WARNING),
            Some(false) => ("yes", theme::PLAYING),
            None => ("", theme::MUTED),
        };
        entry(ui, "Runs if", |ui| {
            ui.label(&guard.condition.name);
            guard.set.map(|set| ui.weak(format!("of {set}")));
            ui.colored_label(color, answer)
        });
    }
}

/// A title, and beside it contents that wrap.
fn entry<T>(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let line = |ui: &mut Ui| {
        let width = ui.horizontal(|ui| ui.weak(title)).inner.rect.width();
        ui.add_space((TITLE_WIDTH - width).max(0.0));
        ui.vertical(|ui| ui.horizontal_wrapped(contents).inner)
            .inner
    };
    ui.horizontal_top(line).inner
}

fn describe(data: &Data) -> String {
    match data {
        Data::Everything => "the whole world".into(),
        Data::Listed(names) if names.is_empty() => "nothing".into(),
        Data::Listed(names) => names.join(", "),
    }
}

/// Shows the first few items and a link to the rest, until that is clicked.
fn some_of<T>(ui: &mut Ui, title: &str, all: &[T], mut show: impl FnMut(&mut Ui, &T)) {
    let id = ui.id().with(("all", title));
    let count = if ui.data(|data| data.get_temp(id)) == Some(true) {
        all.len()
    } else {
        FEW
    };
    all.iter().take(count).for_each(|item| show(ui, item));
    if all.len() > count {
        let text = RichText::new(format!("Show {} more", all.len() - count)).color(theme::MUTED);
        if ui.small_button(text).clicked() {
            ui.data_mut(|data| data.insert_temp(id, true));
        }
    }
}

fn neighbours(ui: &mut Ui, catalog: &Catalog, title: &str, all: &[Neighbour]) -> Option<Link> {
    let mut link = None;
    if !all.is_empty() {
        entry(ui, title, |ui| {
            ui.spacing_mut().item_spacing.x = 10.0;
            some_of(ui, title, all, |ui, neighbour| match neighbour {
                Neighbour::System(other) => link = system_link(ui, catalog, *other).or(link.take()),
                Neighbour::Set(name) => drop(ui.label(name)),
            });
        });
    }
    link
}

fn conflicts(ui: &mut Ui, catalog: &Catalog, all: &[Conflict]) -> Option<Link> {
    ui.add_space(4.0);
    if all.is_empty() {
        ui.weak("Its order is set against each system that shares its data.");
        return None;
    }
    let is_games = |it: &&Conflict| {
        catalog
            .system(it.other)
            .is_some_and(|it| it.party == Party::Game)
    };
    let games = all.iter().take_while(is_games).count();
    let color = if games > 0 {
        theme::WARNING
    } else {
        theme::MUTED
    };
    ui.colored_label(color, format!("{} Conflicts, in no set order ({})", icon::WARNING, all.len())).on_hover_text(
        "These use data that this one uses, and one of the two writes it. Either may run first, which is the usual \
         cause of one-frame jitter. Order them with .before, .after or .chain.",
    );
    let mut link = None;
    some_of(ui, "conflicts", all, |ui, conflict| {
        ui.horizontal_wrapped(|ui| {
            link = system_link(ui, catalog, conflict.other).or(link.take());
            ui.weak(format!("over {}", describe(&conflict.over)));
        });
    });
    link
}
