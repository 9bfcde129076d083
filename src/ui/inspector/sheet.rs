//! Walking a reflected value, one row for each field.

use super::{
    Action, CustomWidgets, Inspection,
    change::{self, Change},
    past,
    rows::{self, FieldRow, RowLabel},
};
use crate::{
    edit::{
        field::{Field, Owner},
        op::Op,
    },
    ui::kit::{
        theme::{self, icon},
        widgets,
    },
    value::{self, Value},
};
use bevy::{
    reflect::{Access, ParsedPath, PartialReflect, Reflect, ReflectRef, TypeRegistry},
    time::Timer,
};
use bevy_egui::egui::{self, Id, Ui};
use bevy_inspector_egui::inspector_options::{InspectorOptions, ReflectInspectorOptions, Target};
use std::any::Any;

/// Assets can hold handles to each other in a ring.
const DEEPEST: usize = 16;
/// How many of the selected entities are compared, to tell whether their values differ.
const MOST_COMPARED: usize = 32;

/// One value, and what is known about the field that holds it.
#[derive(Clone, Copy)]
pub struct Item<'v> {
    pub label: &'v str,
    pub value: &'v dyn PartialReflect,
    pub docs: Option<&'static str>,
    /// What `#[inspector(...)]` says of it.
    pub options: &'v dyn Any,
}

impl<'v> Item<'v> {
    pub fn new(label: &'v str, value: &'v dyn PartialReflect) -> Self {
        Self {
            label,
            value,
            docs: None,
            options: &(),
        }
    }
}

/// The rows of one component, resource or asset.
pub struct Sheet<'s, 'a> {
    pub inspection: &'s mut Inspection<'a>,
    /// The same component of each selected entity. Empty within a map, which paths cannot enter.
    pub owners: &'s [Owner],
    pub id: Id,
    pub path: Vec<Access<'static>>,
    pub depth: usize,
    pub changes: Vec<Change>,
    /// How much the next row leaves free at its right end.
    pub room_for_buttons: f32,
}

impl<'s, 'a> Sheet<'s, 'a> {
    pub fn new(inspection: &'s mut Inspection<'a>, owners: &'s [Owner], id: Id) -> Self {
        Self {
            inspection,
            owners,
            id,
            path: Vec::new(),
            depth: 0,
            changes: Vec::new(),
            room_for_buttons: 0.0,
        }
    }

    /// Shows a whole value and queues what the user changes. `subject` names it in the history.
    pub fn show(mut self, ui: &mut Ui, subject: &str, whole: &dyn Reflect) {
        self.contents(ui, Item::new("Value", whole.as_partial_reflect()));
        if let Some(fields) = value::marked_type(whole.type_id(), self.inspection.registry) {
            rows::note(ui, |ui| {
                drop(ui.weak(format!("Reflection ignores {fields}.")))
            });
        }
        self.finish(subject, whole);
    }

    pub fn finish(self, subject: &str, whole: &dyn Reflect) {
        let Self {
            inspection,
            owners,
            changes,
            ..
        } = self;
        for change in changes {
            let name = change.path.iter().find_map(|access| match access {
                Access::Field(name) => Some(name.replace('_', " ")),
                _ => None,
            });
            let what = name.unwrap_or_else(|| whole.reflect_short_type_path().into());
            let ops = set_on_all(inspection, owners, &change);
            inspection.edit(format!("{} {what} of {subject}", change.verb), ops);
        }
    }

    pub fn set(&mut self, value: impl Reflect) {
        self.set_boxed(Box::new(value));
    }

    pub fn set_boxed(&mut self, value: Value) {
        self.changes.push(Change::set(self.path.clone(), value));
    }

    /// As [`Self::set_boxed`], and each owner keeps the fields that reflection ignores.
    pub fn set_what_shows(&mut self, new: Value) {
        self.update("Set", move |live, registry| {
            value::with_reflected_parts(live, new.as_partial_reflect(), registry)
        });
    }

    /// Changes the value here from what it is in each owner. `verb` names that in the history.
    pub fn update(
        &mut self,
        verb: &'static str,
        update: impl Fn(&dyn PartialReflect, &TypeRegistry) -> Option<Value> + 'static,
    ) {
        self.changes
            .push(Change::new(self.path.clone(), verb, update));
    }

    /// Shows a value that no path leads to, and returns the changes to it.
    pub fn detached(&mut self, ui: &mut Ui, id: Id, item: Item) -> Vec<Change> {
        let mut inner = Sheet {
            depth: self.depth,
            room_for_buttons: std::mem::take(&mut self.room_for_buttons),
            ..Sheet::new(self.inspection, &[], id)
        };
        inner.item(ui, item);
        inner.changes
    }

    /// Like [`Self::detached`], and returns all of the value if any part was changed.
    pub fn detached_copy(&mut self, ui: &mut Ui, item: Item) -> Option<Value> {
        let changes = self.detached(ui, self.id.with(item.label), item);
        if changes.is_empty() {
            return None;
        }
        let registry = self.inspection.registry;
        let mut copy = value::copy(item.value, registry)?;
        change::apply_all(&changes, copy.as_partial_reflect_mut(), registry)?;
        Some(copy)
    }

    pub fn within<T>(&mut self, access: Access<'static>, show: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.id;
        self.id = outer.with(&access);
        self.path.push(access);
        let result = show(self);
        self.path.pop();
        self.id = outer;
        result
    }

    pub fn indented(&mut self, show: impl FnOnce(&mut Self)) {
        if self.depth < DEEPEST {
            self.depth += 1;
            show(self);
            self.depth -= 1;
        }
    }

    /// The fields of a struct without a row for the struct itself.
    pub fn contents(&mut self, ui: &mut Ui, item: Item) {
        let item = self.with_type_options(item);
        if self.special(ui, item) {
            return;
        }
        match item.value.reflect_ref() {
            ReflectRef::Struct(fields) if fields.field_len() == 0 => {}
            ReflectRef::TupleStruct(fields) if fields.field_len() == 0 => {}
            ReflectRef::Struct(_) => self.parts(ui, item),
            _ => self.generic(ui, item),
        }
    }

    pub fn item(&mut self, ui: &mut Ui, item: Item) {
        let item = self.with_type_options(item);
        if !self.special(ui, item) {
            self.generic(ui, item);
        }
    }

    fn with_type_options<'v>(&self, item: Item<'v>) -> Item<'v>
    where
        'a: 'v,
    {
        let registry = self.inspection.registry;
        let type_id = item
            .value
            .get_represented_type_info()
            .map(|info| info.type_id());
        match type_id.and_then(|id| registry.get_type_data::<ReflectInspectorOptions>(id)) {
            Some(options) if item.options.is::<()>() => Item {
                options: &options.0,
                ..item
            },
            _ => item,
        }
    }

    /// Shows a type that has a widget of its own, and returns whether it had.
    fn special(&mut self, ui: &mut Ui, item: Item) -> bool {
        let Some(concrete) = item.value.try_as_reflect() else {
            return false;
        };
        let custom = self
            .inspection
            .world
            .resource::<CustomWidgets>()
            .0
            .get(&concrete.type_id());
        match custom {
            Some(widget) => self.edit_copy(ui, item, |ui, copy| widget(ui, copy)),
            None => {
                self.leaf(ui, item)
                    || self.link(ui, item)
                    || self.opaque_set(ui, item)
                    || self.registered_widget(ui, item)
            }
        }
    }

    fn generic(&mut self, ui: &mut Ui, item: Item) {
        match item.value.reflect_ref() {
            ReflectRef::TupleStruct(fields) if fields.field_len() == 1 => self.only_part(ui, item),
            ReflectRef::Struct(_) | ReflectRef::TupleStruct(_) | ReflectRef::Tuple(_) => {
                if self.folding_row(ui, item, false, |ui, _| {
                    drop(ui.weak(short_type(item.value)))
                }) {
                    self.indented(|sheet| sheet.parts(ui, item));
                }
            }
            ReflectRef::Enum(variant) => self.variants(ui, item, variant),
            ReflectRef::List(_) | ReflectRef::Array(_) => self.list(ui, item),
            ReflectRef::Map(_) | ReflectRef::Set(_) => self.keyed(ui, item),
            _ => {
                if let Some(row) = self.row(ui, item) {
                    let text = format!("{:?}", item.value);
                    let text = if text.starts_with("Reflect(") {
                        short_type(item.value).into()
                    } else {
                        text
                    };
                    row.show(ui, |ui| {
                        ui.add(egui::Label::new(egui::RichText::new(text).weak()).truncate())
                    });
                }
            }
        }
    }

    /// A wrapper around one value shows as that value.
    fn only_part(&mut self, ui: &mut Ui, item: Item) {
        for (access, part) in parts_of(item) {
            self.within(access, |sheet| {
                sheet.item(
                    ui,
                    Item {
                        label: item.label,
                        docs: item.docs,
                        ..part
                    },
                )
            });
        }
    }

    pub fn parts(&mut self, ui: &mut Ui, item: Item) {
        let earlier = self.changes.len();
        for (access, part) in parts_of(item) {
            let label = match &access {
                Access::Field(name) => rows::humanize(name),
                Access::TupleIndex(index)
                | Access::FieldIndex(index)
                | Access::ListIndex(index) => index.to_string(),
            };
            self.within(access, |sheet| {
                sheet.item(
                    ui,
                    Item {
                        label: &label,
                        ..part
                    },
                )
            });
        }
        if let Some(timer) = item.value.try_downcast_ref() {
            self.keep_within_duration(timer, earlier);
        }
    }

    /// `Timer::remaining` panics once more has elapsed than the duration.
    fn keep_within_duration(&mut self, timer: &Timer, earlier_changes: usize) {
        let mut edited = timer.clone();
        let changes = self.changes.get(earlier_changes..).unwrap_or_default();
        for change in changes {
            change.apply_below(self.path.len(), &mut edited, self.inspection.registry);
        }
        if !changes.is_empty() && edited.elapsed() > edited.duration() {
            edited.set_elapsed(edited.duration());
            self.changes.truncate(earlier_changes);
            self.set(edited);
            let why = "A timer cannot be past its duration, so it is now at its end.";
            self.inspection.actions.push(Action::Warn(why.into()));
        }
    }

    /// A row whose label opens it. Returns whether it is open.
    pub fn folding_row(
        &mut self,
        ui: &mut Ui,
        item: Item,
        at_first: bool,
        value: impl FnOnce(&mut Ui, &mut Self),
    ) -> bool {
        let is_open = rows::is_open(ui, self.id, at_first);
        if let Some(row) = self.labelled_row(ui, item, Some(is_open), 0.0) {
            if row.label.clicked() {
                rows::set_open(ui, self.id, !is_open);
            }
            row.show(ui, |ui| value(ui, self));
        }
        is_open
    }

    /// A row with its label, tooltip and menu; `None` if it is out of sight.
    pub fn row(&mut self, ui: &mut Ui, item: Item) -> Option<FieldRow> {
        self.labelled_row(ui, item, None, 0.0)
    }

    pub fn labelled_row(
        &mut self,
        ui: &mut Ui,
        item: Item,
        fold: Option<bool>,
        extra_height: f32,
    ) -> Option<FieldRow> {
        let is_mixed = fold.is_none() && self.is_mixed(item.value);
        let in_the_present = self.present_if_different(item.value);
        let color = if is_mixed {
            theme::WARNING
        } else if in_the_present.is_some() {
            theme::ACCENT
        } else {
            theme::MUTED
        };
        let may_widen = !value::is_vector(item.value)
            && value::as_color(item.value).is_none()
            && !item.value.represents::<bevy::math::Quat>()
            && !item.value.represents::<bevy::math::Dir3>();
        let room_for_buttons = std::mem::take(&mut self.room_for_buttons);
        let mut row = rows::field(
            ui,
            self.id,
            RowLabel {
                text: item.label,
                depth: self.depth,
                fold,
                color,
                may_widen,
            },
            extra_height,
        )?;
        row.value.max.x -= room_for_buttons;
        if in_the_present.is_some() {
            past::mark(ui, &row, item.label);
        }
        if row.is_label_cut || is_mixed || item.docs.is_some() || in_the_present.is_some() {
            row.label.clone().on_hover_ui(|ui| {
                ui.strong(item.label);
                if let Some(docs) = item.docs {
                    ui.weak(rows::summary(docs));
                }
                if let Some(present) = in_the_present {
                    ui.colored_label(theme::ACCENT, past::describe(present));
                }
                if is_mixed {
                    ui.colored_label(
                        theme::WARNING,
                        "Differs among the selected entities. An edit sets them all.",
                    );
                }
            });
        }
        if ui.rect_contains_pointer(row.label.rect)
            && ui.is_enabled()
            && fold.is_none()
            && let Some(default) = self.default_if_different(item.value)
        {
            let at = row.label.rect.left_center() + egui::vec2(13.0, 0.0);
            let name = "Reset to default";
            if widgets::row_button(
                ui,
                row.id.with("reset"),
                at,
                icon::ARROW_COUNTER_CLOCKWISE,
                name,
            )
            .on_hover_text(name)
            .clicked()
            {
                self.set_what_shows(default);
            }
        }
        row.label.context_menu(|ui| {
            self.watch_menu(ui, item);
            self.value_menu(ui, item.value);
        });
        Some(row)
    }

    fn present_if_different(&self, shown: &dyn PartialReflect) -> Option<past::InThePresent<'a>> {
        let Inspection {
            world, registry, ..
        } = *self.inspection;
        past::if_different(world, registry, self.owners.first()?, &self.path, shown)
    }

    fn is_mixed(&self, shown: &dyn PartialReflect) -> bool {
        let Inspection {
            world, registry, ..
        } = *self.inspection;
        self.owners.len() > 1
            && self.fields().take(MOST_COMPARED).any(|field| {
                !field
                    .read(world, registry)
                    .is_ok_and(|other| other.reflect_partial_eq(shown) != Some(false))
            })
    }

    /// The field at the present path, in each owner.
    pub fn fields(&self) -> impl Iterator<Item = Field> + use<'s> {
        let path = ParsedPath::from(self.path.clone());
        self.owners.iter().map(move |owner| Field {
            owner: *owner,
            path: path.clone(),
        })
    }
}

/// Sets the field of each owner that has it: an enum's variant may differ among them.
fn set_on_all(inspection: &Inspection, owners: &[Owner], change: &Change) -> Vec<Op> {
    let Inspection {
        world, registry, ..
    } = inspection;
    let path = ParsedPath::from(change.path.clone());
    let set = |owner: &Owner| {
        let field = Field {
            owner: *owner,
            path: path.clone(),
        };
        let value = change.result(field.read(world, registry).ok()?, registry)?;
        Some(Op::Set { field, value })
    };
    owners.iter().filter_map(set).collect()
}

pub fn short_type(value: &dyn PartialReflect) -> &str {
    value.reflect_short_type_path()
}

/// The fields of a struct, tuple or enum variant, as yet without labels.
pub fn parts_of<'v>(item: Item<'v>) -> Vec<(Access<'static>, Item<'v>)> {
    let info = item.value.get_represented_type_info();
    let part = |target: Target, name: Option<&str>, index, value, docs| {
        let options = item
            .options
            .downcast_ref::<InspectorOptions>()
            .and_then(|options| options.get(target));
        let access = name.map_or(Access::TupleIndex(index), |name| {
            Access::Field(name.to_owned().into())
        });
        (
            access,
            Item {
                label: "",
                value,
                docs,
                options: options.unwrap_or(&()),
            },
        )
    };
    let numbered = |(index, value)| part(Target::Field(index), None, index, value, None);
    match item.value.reflect_ref() {
        ReflectRef::Struct(fields) => (fields.iter_fields().enumerate())
            .map(|(index, (name, value))| {
                let docs = info.and_then(|info| info.as_struct().ok()?.field_at(index)?.docs());
                part(Target::Field(index), Some(name), index, value, docs)
            })
            .collect(),
        ReflectRef::TupleStruct(fields) => fields.iter_fields().enumerate().map(numbered).collect(),
        ReflectRef::Tuple(fields) => fields.iter_fields().enumerate().map(numbered).collect(),
        ReflectRef::Enum(variant) => (variant.iter_fields().enumerate())
            .map(|(field_index, field)| {
                let target = Target::VariantField {
                    variant_index: variant.variant_index(),
                    field_index,
                };
                part(
                    target,
                    variant.name_at(field_index),
                    field_index,
                    field.value(),
                    None,
                )
            })
            .collect(),
        _ => Vec::new(),
    }
}
