//! The tree of entities. Only the rows in sight are looked at.

mod dragging;
mod fold;
mod row;

use crate::{
    edit::selection::Selection,
    index::{
        outline::{Outline, Row},
        presence,
        search::EntitySearch,
        tree,
    },
    ui::{
        kit::{
            state::with_state,
            theme::{self, icon},
            widgets,
        },
        shell::{buttons, command::ADD_MENU, focus::Focus, ids, layout::Layout, menu_bar},
    },
};
use bevy::{
    ecs::entity::EntityHashSet,
    prelude::{Entity, Resource, World},
};
use bevy_egui::egui::{self, Key, Sense, Ui};
use std::ops::Range;

const SEARCH_HELP: &str = "Part of a name or of a component's type, or a query:\n\
    Enemy -Dead finds what has one component and lacks the other.\n\
    Health.points<10 compares a field.";

#[derive(Resource, Default)]
pub struct Hierarchy {
    pub outline: Outline,
    pub query: String,
    /// How many rows the last frame laid out.
    pub rows_drawn: usize,
    pub search: EntitySearch,
    /// The selected entity that has been scrolled to.
    revealed: Option<Entity>,
    /// The row of the fold that was selected last, and the entity that this made the primary one.
    selected_fold: Option<(usize, Entity)>,
    /// The row where a Shift+click's range starts.
    anchor: Option<usize>,
    renaming: Option<row::Renaming>,
    dragged: Vec<Entity>,
    has_opened_first_rows: bool,
    scroll_offset: f32,
}

/// For another game, where the old search and scrolling mean nothing.
pub fn start_over(world: &mut World) {
    world.insert_resource(Hierarchy::default());
    world.resource_mut::<Focus>().is_in_tree = false;
}

pub fn rename_selected(world: &mut World) {
    let Some(entity) = world.resource::<Selection>().primary() else {
        return;
    };
    let renaming = row::Renaming::new(entity);
    world.resource_mut::<Layout>().panels = true;
    let mut tree = world.get_resource_or_init::<Hierarchy>();
    (tree.renaming, tree.revealed) = (Some(renaming), None);
    tree.query.clear();
}

pub fn show(ui: &mut Ui, world: &mut World) {
    with_state(world, |world, tree: &mut Hierarchy| {
        widgets::bar(ui, "title", theme::BAR, |ui| {
            ui.strong("Hierarchy");
            widgets::from_right(ui, |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                let plus = widgets::icon_button(ui, icon::PLUS, "Add an entity", false)
                    .on_hover_text("Add an entity");
                egui::Popup::menu(&plus).show(|ui| menu_bar::menu(ui, world, ADD_MENU));
                buttons::tool_button(ui, world, ids::BOOKKEEPING);
            });
        });
        widgets::bar(ui, "search", theme::ROW + 2.0, |ui| {
            widgets::search_field(ui, &mut tree.query, "Name or component")
                .on_hover_text(SEARCH_HELP)
        });
        ui.add_space(4.0);
        tree.show_rows(ui, world);
    });
}

impl Hierarchy {
    fn is_searching(&self) -> bool {
        !self.query.trim().is_empty()
    }

    fn row_count(&self, world: &World) -> usize {
        if self.is_searching() {
            self.search.count(world)
        } else {
            self.outline.row_count()
        }
    }

    fn rows(&mut self, world: &World, numbers: Range<usize>) -> Vec<(usize, Row)> {
        let rows: Vec<_> = match self.is_searching() {
            true => {
                let found = self.search.results(world).skip(numbers.start);
                numbers
                    .zip(found.map(|entity| Row {
                        entity,
                        depth: 0,
                        fold: None,
                    }))
                    .collect()
            }
            false => numbers
                .filter_map(|number| Some((number, self.outline.row(world, number)?)))
                .collect(),
        };
        rows.into_iter()
            .filter(|(_, row)| presence::is_present(world, row.entity))
            .collect()
    }

    fn number_of(&self, world: &World, entity: Entity) -> Option<usize> {
        match self.is_searching() {
            true => self.search.results(world).position(|found| found == entity),
            false => self.outline.number_of(world, entity),
        }
    }

    /// Brings the rows up to date, and returns one that should be scrolled to.
    fn refresh(&mut self, ui: &Ui, world: &mut World) -> Option<usize> {
        if world.resource::<Focus>().is_in_tree && !ui.ctx().text_edit_focused() {
            self.walk_with_keys(ui, world);
        }
        let selected = world.resource::<Selection>().primary();
        let newly_selected = selected.filter(|_| self.revealed != selected);
        self.revealed = selected;
        if let Some(entity) = newly_selected {
            self.outline.reveal(world, entity);
        }
        let with_bookkeeping = world.resource::<Layout>().show_bookkeeping;
        if self.is_searching() {
            self.search.advance(world, &self.query, with_bookkeeping);
            if !self.search.is_complete() {
                ui.ctx().request_repaint();
            }
        } else {
            self.outline.refresh(world, with_bookkeeping);
            self.open_first_rows(world);
        }
        self.number_of(world, newly_selected?)
    }

    /// A small scene is shown open, so that a newcomer sees what is in it.
    fn open_first_rows(&mut self, world: &World) {
        const FEW: usize = 12;
        let count = self.outline.row_count();
        if count == 0 || std::mem::replace(&mut self.has_opened_first_rows, true) || count > FEW {
            return;
        }
        for (_, row) in self.rows(world, 0..count) {
            if row.fold.is_none() && (1..=FEW).contains(&tree::children(world, row.entity).len()) {
                self.outline.set_expanded(row.entity, true);
            }
        }
    }

    fn show_rows(&mut self, ui: &mut Ui, world: &mut World) {
        let scroll_to = self.refresh(ui, world);
        let space = ui.available_rect_before_wrap();
        let background = ui.interact(space, ui.id().with("background"), Sense::CLICK);
        if background.clicked() {
            world.resource_mut::<Selection>().clear();
        }
        background.context_menu(|ui| {
            buttons::menu_item(ui, world, ids::PASTE);
            ui.separator();
            menu_bar::menu(ui, world, ADD_MENU);
        });
        self.rows_drawn = 0;
        match (self.row_count(world), self.is_searching()) {
            (0, true) if let Some(error) = self.search.error() => widgets::empty_state(
                ui,
                icon::WARNING,
                "This search cannot be made",
                &error.to_string(),
            ),
            (0, true) if !self.search.is_complete() => {
                widgets::empty_state(ui, icon::HOURGLASS, "Searching…", "")
            }
            (0, true) => widgets::empty_state(
                ui,
                icon::MAGNIFYING_GLASS,
                "No entity matches",
                "Try part of a name or of a component's type, or a query such as Enemy -Dead.",
            ),
            (0, false) => widgets::empty_state(
                ui,
                icon::TREE_STRUCTURE,
                "The world is empty",
                "Use the + button to add an entity.",
            ),
            _ => {}
        }

        let mut area = egui::ScrollArea::vertical()
            .id_salt(self.is_searching())
            .auto_shrink(false)
            .scroll_source(egui::scroll_area::ScrollSource {
                drag: false,
                ..Default::default()
            });
        if let Some(top) = scroll_to.map(|number| number as f32 * theme::ROW) {
            let least = (top + theme::ROW - space.height()).min(top);
            area = area.vertical_scroll_offset(self.scroll_offset.clamp(least, top).max(0.0));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        // One spare row, so that there is always empty space to drop on.
        let shown = area.show_rows(ui, theme::ROW, self.row_count(world) + 1, |ui, numbers| {
            let mut target = dragging::Target::Root;
            for (number, row) in self.rows(world, numbers) {
                let rect = match row.fold {
                    Some(fold) => self.show_fold(ui, world, number, row, fold),
                    None => self.show_row(ui, world, number, row),
                };
                target = dragging::Target::within(ui, rect, row).unwrap_or(target);
                self.rows_drawn += 1;
            }
            self.finish_drag(ui, world, space, target);
        });
        self.scroll_offset = shown.state.offset.y;
    }

    fn walk_with_keys(&mut self, ui: &Ui, world: &mut World) {
        let selected = world.resource::<Selection>().primary();
        let pressed = |key| ui.input(|input| input.num_presses(key));
        let (up, down) = (pressed(Key::ArrowUp), pressed(Key::ArrowDown));
        let last = self.row_count(world).saturating_sub(1);
        let (opens, closes) = (pressed(Key::ArrowRight) > 0, pressed(Key::ArrowLeft) > 0);
        let on_fold = (self.selected_fold)
            .filter(|(_, primary)| selected == Some(*primary))
            .map(|(number, _)| number);
        if let Some(fold) = on_fold.and_then(|number| self.outline.row(world, number)?.fold)
            && (opens && !fold.is_open || closes && fold.is_open)
        {
            return self.outline.set_open(fold.id, opens);
        }
        let here = || on_fold.or_else(|| self.number_of(world, selected?));
        let has_children = selected.is_some_and(|entity| !tree::children(world, entity).is_empty());
        let is_open =
            has_children && selected.is_some_and(|entity| self.outline.is_expanded(entity));
        let number = match selected {
            _ if pressed(Key::Home) > 0 => Some(0),
            _ if pressed(Key::End) > 0 => Some(last),
            _ if up + down > 0 => {
                Some(here().map_or(0, |here| (here + down).saturating_sub(up).min(last)))
            }
            Some(_) if opens && on_fold.is_some() => on_fold.map(|here| here + 1),
            Some(entity) if opens && has_children && !is_open || closes && is_open => {
                return self.outline.set_expanded(entity, opens);
            }
            Some(_) if opens && is_open => here().map(|here| here + 1),
            Some(entity) if closes => {
                tree::parent(world, entity).and_then(|parent| self.number_of(world, parent))
            }
            _ => None,
        };
        if let Some(number) = number {
            self.select(world, number, ui.input(|input| input.modifiers));
        }
    }

    /// Selects a row as a click with these modifiers would.
    fn select(&mut self, world: &mut World, number: usize, modifiers: egui::Modifiers) {
        let from = self.anchor.filter(|_| modifiers.shift).unwrap_or(number);
        self.anchor = Some(from);
        let mut rows = self.rows(world, from.min(number)..from.max(number) + 1);
        if number < from {
            rows.reverse();
        }
        let ends_on_fold = rows.last().is_some_and(|(_, row)| row.fold.is_some());
        // Within a range, an open fold's entities have rows of their own.
        let is_range = rows.len() > 1;
        rows.retain(|(_, row)| !(is_range && row.fold.is_some_and(|fold| fold.is_open)));
        let entities: Vec<_> = rows
            .into_iter()
            .flat_map(|(_, row)| self.outline.entities(world, row))
            .collect();
        let mut selection = world.resource_mut::<Selection>();
        match (modifiers.command, modifiers.shift) {
            (true, false) if entities.iter().all(|each| selection.contains(*each)) => {
                let gone: EntityHashSet = entities.into_iter().collect();
                let mut rest = selection.entities().to_vec();
                rest.retain(|each| !gone.contains(each));
                selection.set(rest);
            }
            (true, _) => selection.add(entities),
            (false, _) => selection.set(entities),
        }
        self.selected_fold = selection
            .primary()
            .filter(|_| ends_on_fold)
            .map(|primary| (number, primary));
        if ends_on_fold {
            // Selecting a fold does not open it.
            self.revealed = selection.primary();
        }
    }
}
