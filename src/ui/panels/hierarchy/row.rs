//! One row of the tree.

use super::Hierarchy;
use crate::{
    edit::{
        history::{self, Edit},
        parking,
        selection::Selection,
        switching,
    },
    index::{
        describe::{self, Kind},
        outline::Row,
        tree,
    },
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{buttons, focus::Focus, ids},
    },
    view::framing,
};
use bevy::prelude::{Camera, Entity, Name, Visibility, World};
use bevy_egui::egui::{
    self, Id, Rect, Sense, Ui, WidgetInfo, WidgetType, pos2,
    text::{CCursor, CCursorRange},
    vec2,
};

pub struct Renaming {
    entity: Entity,
    text: String,
    has_focus: bool,
}

impl Renaming {
    pub fn new(entity: Entity) -> Self {
        Self {
            entity,
            text: String::new(),
            has_focus: false,
        }
    }
}

/// Where a row's caret is, from the left. Very deep rows stop moving right, to stay readable.
pub fn indent(rect: Rect, depth: usize) -> f32 {
    rect.left() + 12.0 + (depth as f32 * theme::INDENT).min(rect.width() * 0.6)
}

/// The button that opens and closes the row with this id and title.
pub fn caret(ui: &Ui, row: Id, at: egui::Pos2, is_open: bool, title: &str) -> egui::Response {
    let name = format!("{} {title}", if is_open { "Collapse" } else { "Expand" });
    widgets::row_button(ui, row.with("caret"), at, widgets::caret(is_open), &name)
}

impl Hierarchy {
    pub(super) fn show_row(
        &mut self,
        ui: &mut Ui,
        world: &mut World,
        number: usize,
        row: Row,
    ) -> Rect {
        let (entity, id) = (row.entity, Id::new(("entity row", row.entity)));
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), theme::ROW));
        let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
        let is_selected = world.resource::<Selection>().contains(entity);
        let is_hovered = ui.rect_contains_pointer(rect) && ui.ctx().dragged_id().is_none();
        let label = describe::label(world, entity);
        response.widget_info(|| {
            WidgetInfo::selected(WidgetType::SelectableLabel, true, is_selected, &label)
        });
        widgets::paint_row_background(ui, rect, is_selected, is_hovered);

        let (left, middle) = (indent(rect, row.depth), rect.center().y);
        if !self.is_searching() && !tree::children(world, entity).is_empty() {
            let is_open = self.outline.is_expanded(entity);
            if caret(ui, id, pos2(left, middle), is_open, &label).clicked() {
                let is_deep = ui.input(|input| input.modifiers.alt || input.modifiers.shift);
                let all = if is_deep {
                    tree::subtree(world, entity)
                } else {
                    vec![entity]
                };
                for parent in all
                    .into_iter()
                    .filter(|each| !tree::children(world, *each).is_empty())
                {
                    self.outline.set_expanded(parent, !is_open);
                }
            }
        }

        let visibility = world.get::<Visibility>(entity).copied();
        let (is_hidden, is_disabled) = (
            visibility == Some(Visibility::Hidden),
            parking::is_disabled(world, entity),
        );
        let mut glyph = theme::kind(world.get_entity(entity).map_or(Kind::Entity, Kind::of));
        let mut color = if is_selected {
            theme::STRONG
        } else {
            theme::TEXT
        };
        if is_hidden || is_disabled {
            (glyph.color, color) = (theme::FAINT, theme::MUTED);
        }
        widgets::paint_glyph(ui, pos2(left + 16.0, middle), &glyph);

        let end = pos2(rect.right() - 17.0, middle);
        let mut text_space = rect.with_min_x(left + 29.0).with_max_x(rect.right() - 4.0);
        if is_disabled || visibility.is_some() && (is_hovered || is_hidden) {
            text_space.max.x = end.x - 10.0;
            let (icon, name) = match (is_disabled, is_hidden) {
                (true, _) => (icon::POWER, "Enable"),
                (_, true) => (icon::EYE_SLASH, "Show"),
                _ => (icon::EYE, "Hide"),
            };
            if widgets::row_button(ui, id.with("eye"), end, icon, name)
                .on_hover_text(name)
                .clicked()
            {
                match is_disabled {
                    true => switching::toggle_disabled(world, &[entity]),
                    false => switching::toggle_hidden(world, &[entity]),
                }
            }
        }
        if self
            .renaming
            .as_ref()
            .is_some_and(|renaming| renaming.entity == entity)
        {
            self.show_name_field(ui, world, text_space, &label);
        } else {
            let (text_end, is_cut) = widgets::paint_text(ui, text_space, &label, color);
            if is_cut {
                response.clone().on_hover_text(&label);
            } else if world.get::<Name>(entity).is_none() {
                widgets::paint_text(
                    ui,
                    text_space.with_min_x(text_end + 6.0),
                    &entity.to_string(),
                    if is_selected {
                        theme::MUTED
                    } else {
                        theme::FAINT
                    },
                );
            }
        }
        self.respond(ui, world, &response, number, entity);
        rect
    }

    fn respond(
        &mut self,
        ui: &Ui,
        world: &mut World,
        response: &egui::Response,
        number: usize,
        entity: Entity,
    ) {
        let is_selected = world.resource::<Selection>().contains(entity);
        if response.clicked() || response.secondary_clicked() && !is_selected {
            self.select(world, number, ui.input(|input| input.modifiers));
            world.resource_mut::<Focus>().is_in_tree = true;
        }
        if response.double_clicked() {
            framing::frame(world, &[entity]);
        }
        if response.drag_started_by(egui::PointerButton::Primary) {
            self.dragged = match is_selected {
                true => tree::topmost(world, world.resource::<Selection>().entities()),
                false => vec![entity],
            };
        }
        response.context_menu(|ui| menu(ui, world, entity));
    }

    fn show_name_field(&mut self, ui: &mut Ui, world: &mut World, rect: Rect, old: &str) {
        let Some(renaming) = &mut self.renaming else {
            return;
        };
        let id = Id::new("rename");
        if !std::mem::replace(&mut renaming.has_focus, true) {
            // The label may be cut short, or not a name at all.
            renaming.text = world
                .get::<Name>(renaming.entity)
                .map_or(old, Name::as_str)
                .into();
            let mut state = egui::text_edit::TextEditState::default();
            let all =
                CCursorRange::two(CCursor::new(0), CCursor::new(renaming.text.chars().count()));
            state.cursor.set_char_range(Some(all));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field = ui.place(
            rect.shrink2(vec2(0.0, 1.0)),
            egui::TextEdit::singleline(&mut renaming.text).id(id),
        );
        if field.has_focus() {
            return;
        }
        let name = renaming.text.trim();
        if !name.is_empty() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            let edit = Edit::new(format!("Rename {old}"))
                .insert(renaming.entity, Name::new(name.to_owned()));
            history::queue(world, edit);
        }
        self.renaming = None;
    }
}

/// What a right-click offers. It acts on the selection, of which `entity` is part.
pub fn menu(ui: &mut Ui, world: &mut World, entity: Entity) {
    let for_cameras = [ids::LOOK_THROUGH, ids::ALIGN];
    let groups: [&[&str]; 4] = [
        &[
            ids::RENAME,
            ids::DUPLICATE,
            ids::COPY,
            ids::PASTE,
            ids::DELETE,
        ],
        &[ids::HIDE, ids::DISABLE, ids::UNPARENT],
        &[ids::FRAME, ids::FOLLOW],
        if world.get::<Camera>(entity).is_some() {
            &for_cameras
        } else {
            &[]
        },
    ];
    ui.spacing_mut().item_spacing.y = 0.0;
    for (index, group) in groups
        .into_iter()
        .filter(|group| !group.is_empty())
        .enumerate()
    {
        if index > 0 {
            ui.separator();
        }
        group
            .iter()
            .for_each(|id| buttons::menu_item(ui, world, id));
    }
}
