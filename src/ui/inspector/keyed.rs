//! Maps and sets: a row for each entry, and one in which a key is made or renamed.

use super::{
    Action, Keyboard, change,
    collections::PAGE,
    entries::{self, EntryEdit, EntryError},
    keys::{self, Key},
    opaque_sets,
    rows::{self, RowLabel},
    sheet::{Item, Sheet},
};
use crate::{
    ui::kit::{
        theme::{self, icon},
        widgets,
    },
    value,
};
use bevy::reflect::{PartialReflect, ReflectRef, TypeRegistry};
use bevy_egui::egui::{self, Id, Ui};

const BUTTON_WIDTH: f32 = 18.0;
/// More than this are shown in the order that they are stored in, since each frame would sort them.
const MOST_SORTED: usize = 1000;

/// A key that the game does not see until it is confirmed, since on the way it may equal another.
pub struct KeyDraft {
    collection: Id,
    /// The entry that is being renamed.
    replaces: Option<Renamed>,
    key: Key,
    is_fresh: bool,
    refusal: Option<EntryError>,
}

struct Renamed {
    row: Id,
    key: Key,
}

#[derive(Clone, Copy)]
struct Entry<'v> {
    key: &'v dyn PartialReflect,
    value: Option<&'v dyn PartialReflect>,
}

impl<'v> Entry<'v> {
    fn member(key: &'v dyn PartialReflect) -> Self {
        Self { key, value: None }
    }
}

fn count(whole: &dyn PartialReflect) -> usize {
    match whole.reflect_ref() {
        ReflectRef::Map(map) => map.len(),
        ReflectRef::Set(set) => set.len(),
        _ => opaque_sets::of(whole).map_or(0, |set| set.count()),
    }
}

fn page(whole: &dyn PartialReflect, first: usize) -> Vec<Entry<'_>> {
    let all: Box<dyn Iterator<Item = Entry>> = match whole.reflect_ref() {
        ReflectRef::Map(map) => Box::new(map.iter().map(|(key, value)| Entry {
            key,
            value: Some(value),
        })),
        ReflectRef::Set(set) => Box::new(set.iter().map(Entry::member)),
        _ => return Vec::new(),
    };
    // A hash table's order changes with each edit, which would shuffle the rows.
    if !whole.reflect_short_type_path().starts_with("Hash") || count(whole) > MOST_SORTED {
        return all.skip(first).take(PAGE).collect();
    }
    let mut all: Vec<_> = all.collect();
    all.sort_by_cached_key(|entry| keys::rank(entry.key));
    all.into_iter().skip(first).take(PAGE).collect()
}

/// The two buttons that end the row which starts at `top`.
struct RowButtons {
    row: Id,
    top: f32,
}

impl RowButtons {
    fn is_clicked(&self, ui: &Ui, from_right: u8, icon: &str, name: &str) -> bool {
        let x =
            ui.max_rect().right() - theme::PADDING - BUTTON_WIDTH * (f32::from(from_right) + 0.5);
        let at = egui::pos2(x, self.top + (theme::ROW + 1.0) / 2.0);
        ui.clip_rect().expand(theme::ROW).contains(at)
            && widgets::row_button(ui, self.row.with(("button", from_right)), at, icon, name)
                .on_hover_text(name)
                .clicked()
    }
}

impl Sheet<'_, '_> {
    /// Returns whether the value was a set that reflection cannot look into, but the editor can.
    pub fn opaque_set(&mut self, ui: &mut Ui, item: Item) -> bool {
        let is_known = opaque_sets::of(item.value).is_some();
        if is_known {
            self.keyed(ui, item);
        }
        is_known
    }

    pub fn keyed(&mut self, ui: &mut Ui, item: Item) {
        let length = count(item.value);
        let is_open = self.collection_row(ui, item, length, |ui, sheet| {
            let name = format!("Add to {}", item.label);
            if widgets::icon_button(ui, icon::PLUS, &name, false)
                .on_hover_text(name)
                .clicked()
            {
                sheet.start_draft(
                    entries::new_key(item.value, sheet.inspection.registry),
                    None,
                );
                rows::set_open(ui, sheet.id, true);
            }
        });
        if !is_open {
            return;
        }
        let mut edits = Vec::new();
        self.indented(|sheet| {
            let first = sheet.page_start(ui, length);
            if sheet.is_drafting(None) {
                edits.extend(sheet.draft_row(ui, item));
            }
            let members = opaque_sets::of(item.value).map(|set| set.members(first, PAGE));
            let members = members
                .iter()
                .flatten()
                .map(|member| Entry::member(member.as_partial_reflect()));
            for entry in page(item.value, first).into_iter().chain(members) {
                sheet.entry(ui, item, entry, &mut edits);
            }
        });
        let Some(verb) = edits.last().map(EntryEdit::verb) else {
            return;
        };
        // From now on its length no longer decides whether it is open.
        rows::set_open(ui, self.id, true);
        match entries::edited(item.value, &edits, self.inspection.registry) {
            Ok(_) => self.update(verb, move |whole, registry| {
                entries::edited(whole, &edits, registry).ok()
            }),
            Err(error) => self
                .inspection
                .actions
                .push(Action::Warn(error.to_string())),
        }
    }

    fn entry(&mut self, ui: &mut Ui, whole: Item, entry: Entry, edits: &mut Vec<EntryEdit>) {
        let (world, registry) = (self.inspection.world, self.inspection.registry);
        let row = self
            .id
            .with((format!("{:?}", entry.key), entry.key.reflect_hash()));
        if self.is_drafting(Some(row)) {
            return edits.extend(self.draft_row(ui, whole));
        }
        let (label, key) = (keys::label(entry.key, world), || {
            keys::copy(entry.key, registry)
        });
        let buttons = RowButtons {
            row,
            top: ui.cursor().top(),
        };
        match entry.value {
            Some(value) => {
                self.room_for_buttons = 2.0 * BUTTON_WIDTH;
                let changes = self.detached(ui, row, Item::new(&label, value));
                if !changes.is_empty() {
                    edits.extend(key().map(|key| EntryEdit::Change(key, changes)));
                }
            }
            None => self.member_row(ui, row, &label),
        }
        if buttons.is_clicked(ui, 1, icon::PENCIL_SIMPLE, &format!("Rename {label}")) {
            self.start_draft(key(), key().map(|key| Renamed { row, key }));
        }
        if buttons.is_clicked(ui, 0, icon::TRASH, &format!("Remove {label}")) {
            edits.extend(key().map(EntryEdit::Remove));
        }
    }

    fn member_row(&self, ui: &mut Ui, id: Id, text: &str) {
        let label = RowLabel {
            text,
            depth: self.depth,
            fold: None,
            color: theme::TEXT,
            may_widen: true,
        };
        if let Some(row) = rows::field(ui, id, label, 0.0).filter(|row| row.is_label_cut) {
            row.label.on_hover_text(text);
        }
    }

    fn start_draft(&mut self, key: Option<Key>, replaces: Option<Renamed>) {
        if key.is_none() {
            let why = "A key of this type can be neither made nor copied.";
            self.inspection.actions.push(Action::Warn(why.into()));
        }
        self.inspection.tools.key_draft = key.map(|key| KeyDraft {
            collection: self.id,
            replaces,
            key,
            is_fresh: true,
            refusal: None,
        });
    }

    /// Whether the key of this row is being renamed, or with `None` whether one is being added.
    fn is_drafting(&self, row: Option<Id>) -> bool {
        self.inspection
            .tools
            .key_draft
            .as_ref()
            .is_some_and(|draft| {
                draft.collection == self.id && draft.replaces.as_ref().map(|old| old.row) == row
            })
    }

    fn draft_row(&mut self, ui: &mut Ui, whole: Item) -> Option<EntryEdit> {
        let mut draft = self.inspection.tools.key_draft.take()?;
        let (registry, row) = (self.inspection.registry, self.id.with("key draft"));
        let is_fresh = std::mem::take(&mut draft.is_fresh);
        if is_fresh {
            rows::set_open(ui, row, true);
        }
        let options = opaque_sets::of(whole.value).map(|set| set.member_options());
        let key = Item {
            options: options.as_deref().unwrap_or(&()),
            ..Item::new("New key", &*draft.key)
        };
        let buttons = RowButtons {
            row,
            top: ui.cursor().top(),
        };
        self.room_for_buttons = 2.0 * BUTTON_WIDTH;
        self.inspection.keyboard = Keyboard {
            is_on_offer: is_fresh,
            is_entered: false,
        };
        let changes = self.detached(ui, row, key);
        let is_entered = std::mem::take(&mut self.inspection.keyboard).is_entered;
        change::apply_all(&changes, &mut *draft.key, registry);
        draft.refusal = draft.refusal.filter(|_| changes.is_empty());

        let is_confirmed = buttons.is_clicked(ui, 1, icon::CHECK, "Use this key") || is_entered;
        let is_cancelled = buttons.is_clicked(ui, 0, icon::X, "Cancel")
            || ui.input(|input| input.key_pressed(egui::Key::Escape));
        let is_unchanged = |old: &Renamed| value::equal(&*old.key, &*draft.key);
        if is_cancelled || is_confirmed && draft.replaces.as_ref().is_some_and(is_unchanged) {
            return None;
        }
        if is_confirmed {
            match draft.edit(whole.value, registry) {
                Ok(edit) => return Some(edit),
                // The field takes the keyboard again, for another try.
                Err(error) => (draft.refusal, draft.is_fresh) = (Some(error), true),
            }
        }
        if let Some(error) = draft.refusal {
            rows::note(ui, |ui| {
                drop(ui.colored_label(theme::ERROR, error.to_string()))
            });
        }
        if is_fresh {
            let rows = ui.min_rect().with_min_y(buttons.top);
            ui.scroll_to_rect(rows, None);
        }
        self.inspection.tools.key_draft = Some(draft);
        None
    }
}

impl KeyDraft {
    /// The edit that it stands for, if `whole` allows that.
    fn edit(
        &self,
        whole: &dyn PartialReflect,
        registry: &TypeRegistry,
    ) -> Result<EntryEdit, EntryError> {
        let copy = |key: &Key| keys::copy(&**key, registry).ok_or(EntryError::NotCloneable);
        let edit = match &self.replaces {
            Some(old) => EntryEdit::Rename {
                from: copy(&old.key)?,
                to: copy(&self.key)?,
            },
            None => EntryEdit::Add(copy(&self.key)?),
        };
        entries::edited(whole, std::slice::from_ref(&edit), registry)?;
        Ok(edit)
    }
}
