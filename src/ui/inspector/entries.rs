//! Adding to, renaming in and removing from a map or a set.

use super::{
    change::{self, Change},
    keys::{self, Key},
    opaque_sets,
};
use crate::value::{self, Value};
use bevy::reflect::{PartialReflect, Reflect, ReflectMut, TypeInfo, TypeRegistry};

pub enum EntryEdit {
    Add(Key),
    Rename { from: Key, to: Key },
    Remove(Key),
    Change(Key, Vec<Change>),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum EntryError {
    #[error("That key exists already.")]
    Duplicate,
    #[error("The game has removed that entry.")]
    Gone,
    #[error("What it holds cannot be copied, so a change could not be undone.")]
    NotCloneable,
    #[error("Its values have no default.")]
    NoDefault,
}

/// What a map holds under a key. A set holds nothing.
type Held = Option<Box<dyn PartialReflect>>;

impl EntryEdit {
    pub fn verb(&self) -> &'static str {
        match self {
            Self::Add(_) => "Add to",
            Self::Rename { .. } => "Rename a key in",
            Self::Remove(_) => "Remove from",
            Self::Change(..) => "Set",
        }
    }

    fn apply(&self, whole: &mut dyn Reflect, registry: &TypeRegistry) -> Result<(), EntryError> {
        match self {
            Self::Add(key) => {
                let held = new_value(whole, registry)?;
                insert(whole, &**key, held, registry)
            }
            Self::Rename { from, to } => {
                let held = remove(whole, &**from)?;
                insert(whole, &**to, held, registry)
            }
            Self::Remove(key) => remove(whole, &**key).map(drop),
            Self::Change(key, changes) => {
                let change = |held: &mut dyn PartialReflect| {
                    change::apply_all(changes, held, registry).ok_or(EntryError::Gone)
                };
                // In place where it can be found so, since a map may keep its entries in order.
                if let ReflectMut::Map(map) = whole.reflect_mut()
                    && let Some(held) = map.get_mut(&**key)
                {
                    return change(held);
                }
                let mut held = remove(whole, &**key)?.ok_or(EntryError::Gone)?;
                change(&mut *held)?;
                insert(whole, &**key, Some(held), registry)
            }
        }
    }
}

/// A copy of the map or set, with the edits made.
pub fn edited(
    whole: &dyn PartialReflect,
    edits: &[EntryEdit],
    registry: &TypeRegistry,
) -> Result<Value, EntryError> {
    let mut copy = value::copy(whole, registry).ok_or(EntryError::NotCloneable)?;
    edits
        .iter()
        .try_for_each(|edit| edit.apply(&mut *copy, registry))?;
    Ok(copy)
}

/// A key for the user to start from.
pub fn new_key(whole: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Key> {
    let (type_id, info) = match (opaque_sets::of(whole), whole.get_represented_type_info()?) {
        (Some(set), _) => (set.member_type().type_id(), Some(set.member_type())),
        (_, TypeInfo::Map(map)) => (map.key_ty().id(), map.key_info()),
        (_, TypeInfo::Set(set)) => (set.value_ty().id(), None),
        _ => return None,
    };
    value::starting_value(type_id, info, registry).or_else(|| {
        let present = match whole.reflect_ref().as_map() {
            Ok(map) => map.iter().next()?.0,
            Err(_) => whole.reflect_ref().as_set().ok()?.iter().next()?,
        };
        keys::copy(present, registry)
    })
}

fn new_value(whole: &dyn Reflect, registry: &TypeRegistry) -> Result<Held, EntryError> {
    let (Ok(map), TypeInfo::Map(info)) = (whole.reflect_ref().as_map(), whole.reflect_type_info())
    else {
        return Ok(None);
    };
    value::starting_value(info.value_ty().id(), info.value_info(), registry)
        .or_else(|| keys::copy(map.iter().next()?.1, registry))
        .map(Some)
        .ok_or(EntryError::NoDefault)
}

fn insert(
    whole: &mut dyn Reflect,
    key: &dyn PartialReflect,
    held: Held,
    registry: &TypeRegistry,
) -> Result<(), EntryError> {
    let key = keys::copy(key, registry).ok_or(EntryError::NotCloneable)?;
    let is_new = match (whole.reflect_mut(), held) {
        (ReflectMut::Map(map), Some(held)) => map.insert_boxed(key, held).is_none(),
        (ReflectMut::Set(set), _) => set.insert_boxed(key),
        _ => opaque_sets::of_mut(whole).is_some_and(|set| set.add(&*key)),
    };
    is_new.then_some(()).ok_or(EntryError::Duplicate)
}

fn remove(whole: &mut dyn Reflect, key: &dyn PartialReflect) -> Result<Held, EntryError> {
    let removed = match whole.reflect_mut() {
        ReflectMut::Map(map) => map.remove(key).map(Some),
        ReflectMut::Set(set) => set.remove(key).then_some(None),
        _ => opaque_sets::of_mut(whole).and_then(|set| set.discard(key).then_some(None)),
    };
    removed.ok_or(EntryError::Gone)
}
