//! Who wrote a component, who can, and who spawned or despawned the entity.

use super::{Action, Inspection, writers::Slot};
use crate::{
    engine::ownership::Party,
    host::reach::Use,
    systems::{
        authors::{Author, Who},
        catalog::Catalog,
        despawns::Vigil,
        relations,
        tripwires::Tripwires,
    },
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{system_links::system_link, systems_view::Link},
    },
};
use bevy::prelude::Entity;
use bevy_egui::egui::{
    self, Id, Rect, Response, RichText, Sense, TextWrapMode, Ui, WidgetInfo, WidgetType,
};

/// What a section's bar has beside its title: the caret, the menu's button, and a gap.
const BAR_MARGINS: f32 = 66.0;
const GAP: f32 = 7.0;
const LEAST_ROOM: f32 = 36.0;

fn link_to_page(author: &Author) -> Option<Link> {
    match author.who {
        Who::System(system) => Some(Link::System(system)),
        _ => None,
    }
}

/// Writes the system and its line into a section's bar.
pub fn in_bar(ui: &Ui, inspection: &mut Inspection, section: &Response, title: &str, slot: Slot) {
    let world = inspection.world;
    let author = ui
        .is_rect_visible(section.rect)
        .then(|| inspection.tools.writers.of(world, slot));
    let Some(author) = author.flatten() else {
        return;
    };
    let catalog = world.resource::<Catalog>();
    let width = |text: &str, font| {
        ui.painter()
            .layout_no_wrap(text.into(), font, theme::FAINT)
            .size()
            .x
    };
    let mut room = section.rect.with_max_x(section.rect.right() - 32.0);
    room.min.x += width(title, theme::body()) + BAR_MARGINS - 32.0;
    let mut put = |part: &str, text: String, hint: String, link: Option<Link>| {
        let response = small_text(ui, section.id.with(part), &mut room, text, link.is_some());
        if response.is_some_and(|it| it.on_hover_text(hint).clicked()) {
            inspection.actions.extend(link.map(Action::Follow));
        }
        room.width()
    };
    let (name, credit) = (
        author.name(catalog),
        format!("Last written{}.", author.credit(catalog)),
    );
    let mut left = section.rect.width() - width(title, theme::body()) - BAR_MARGINS;
    if world
        .resource::<Tripwires>()
        .is_on(slot.entity, slot.component)
    {
        left = put(
            "pauses",
            icon::PAUSE_CIRCLE.into(),
            "The game pauses when this changes.".into(),
            None,
        );
    }
    let name_width = name
        .as_deref()
        .map_or(0.0, |it| width(it, theme::small()) + GAP);
    if let Some(line) = author.line {
        let fits = name_width + width(&line.short(), theme::small()) <= left;
        let text = if fits {
            line.short()
        } else {
            format!("{} {}", icon::CODE, line.0.line())
        };
        put(
            "line",
            text,
            format!("Open {}", line.long()),
            Some(Link::Line(line)),
        );
    }
    if let Some(name) = name {
        put("writer", name, credit, link_to_page(&author));
    }
}

/// Puts text at the right end of `room`, and takes that from it.
fn small_text(ui: &Ui, id: Id, room: &mut Rect, text: String, is_link: bool) -> Option<Response> {
    let galley = egui::WidgetText::from(&text).into_galley(
        ui,
        Some(TextWrapMode::Truncate),
        room.width().max(0.0) + 1.0,
        theme::small(),
    );
    if galley.elided && room.width() < LEAST_ROOM {
        return None;
    }
    let rect = egui::Align2::RIGHT_CENTER.align_size_within_rect(galley.size(), *room);
    room.max.x = rect.left() - GAP;
    let response = ui.interact(
        rect,
        id,
        if is_link {
            Sense::CLICK
        } else {
            Sense::hover()
        },
    );
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Link, is_link, &text));
    let is_lit = is_link && response.hovered();
    let color = if is_lit {
        theme::ACCENT
    } else {
        theme::FAINT.lerp_to_gamma(theme::MUTED, 0.5)
    };
    ui.painter().galley(rect.min, galley, color);
    Some(if is_lit {
        response.on_hover_cursor(egui::CursorIcon::PointingHand)
    } else {
        response
    })
}

/// The part of a component's menu that is about systems.
pub fn menu(ui: &mut Ui, inspection: &mut Inspection, slot: Slot) {
    let (world, Slot { entity, component }) = (inspection.world, slot);
    let catalog = world.resource::<Catalog>();
    ui.spacing_mut().item_spacing.y = 0.0;
    let label = match world.resource::<Tripwires>().is_on(entity, component) {
        true => "Stop pausing when this changes",
        false => "Pause when this changes",
    };
    if widgets::menu_entry(ui, icon::PAUSE, label, None) {
        inspection.actions.push(Action::ToggleTripwire(slot));
    }
    if let Some(line) = inspection
        .tools
        .writers
        .of(world, slot)
        .and_then(|it| it.line)
        && widgets::menu_entry(ui, icon::CODE, &format!("Open {}", line.short()), None)
    {
        inspection.actions.push(Action::Follow(Link::Line(line)));
    }
    for (usage, icon, title) in [
        (Use::Write, icon::PENCIL_SIMPLE, "Systems that can write it"),
        (Use::Read, icon::EYE, "Systems that read it"),
    ] {
        let button = widgets::menu_button(icon, theme::MUTED, title).right_text(icon::CARET_RIGHT);
        let (response, _) =
            egui::containers::menu::SubMenuButton::from_button(button).ui(ui, |ui| {
                let users = relations::users_of(world, entity, component, usage);
                let unknown = catalog
                    .systems()
                    .filter(|(_, it)| it.party == Party::Game && it.reach.is_none())
                    .count();
                if unknown > 0 {
                    ui.weak(format!(
                        "Not counting {unknown} whose schedule has not run yet."
                    ));
                }
                if users.is_empty() {
                    ui.weak(
                        "None asks for it. Commands, observers and exclusive systems need not.",
                    );
                }
                ui.spacing_mut().item_spacing.y = 0.0;
                egui::ScrollArea::vertical()
                    .max_height(14.0 * theme::ROW)
                    .show(ui, |ui| {
                        for (index, system) in users
                            .into_iter()
                            .filter_map(|it| Some((it, catalog.system(it)?)))
                        {
                            let note =
                                RichText::new(catalog.schedule_name(system)).color(theme::MUTED);
                            let entry = widgets::menu_button(
                                icon::GEAR_SIX,
                                theme::party(system.party),
                                &system.name,
                            );
                            let response =
                                ui.add(entry.right_text(note)).on_hover_text(&system.path);
                            response.widget_info(|| {
                                WidgetInfo::labeled(WidgetType::Button, true, &system.name)
                            });
                            if response.clicked() {
                                inspection.actions.push(Action::Follow(Link::System(index)));
                            }
                        }
                    });
            });
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, title));
    }
}

/// `what` is such as "Spawned". Its system and its line are links.
fn sentence(ui: &mut Ui, inspection: &mut Inspection, what: &str, author: &Author) {
    let catalog = inspection.world.resource::<Catalog>();
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.weak(what);
    let mut link = None;
    match (&author.who, author.name(catalog)) {
        (Who::System(system), _) => {
            ui.weak("by");
            link = system_link(ui, catalog, *system);
        }
        (_, Some(name)) => drop(ui.weak(format!("by {name}"))),
        (_, None) => {}
    }
    if let Some(line) = author.line {
        ui.weak("at");
        let response =
            widgets::link(ui, &line.short()).on_hover_text(format!("Open {}", line.long()));
        link = link.or(response.clicked().then_some(Link::Line(line)));
    }
    inspection.actions.extend(link.map(Action::Follow));
}

fn paragraph(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let margin = egui::Margin::symmetric(theme::PADDING as i8 + 2, 2);
    egui::Frame::NONE.inner_margin(margin).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.horizontal_wrapped(contents)
    });
}

pub fn spawner(ui: &mut Ui, inspection: &mut Inspection, entity: Entity) {
    let author = inspection.tools.writers.of_spawn(inspection.world, entity);
    if let Some(author) = author.filter(|it| it.who != Who::Unknown || it.line.is_some()) {
        paragraph(ui, |ui| sentence(ui, inspection, "Spawned", &author));
    }
}

/// For an entity that was selected.
pub fn despawner(ui: &mut Ui, inspection: &mut Inspection) {
    if let Some(loss) = &inspection.world.resource::<Vigil>().last {
        paragraph(ui, |ui| sentence(ui, inspection, &loss.what, &loss.author));
    }
}
