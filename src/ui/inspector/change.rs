//! What the user did to one part of a value.

use crate::value::{self, Value};
use bevy::reflect::{Access, ParsedPath, PartialReflect, ReflectPath, TypeRegistry};

type Update = dyn Fn(&dyn PartialReflect, &TypeRegistry) -> Option<Value>;

/// It is worked out for each selected entity, so that each keeps the rest of its own list or map.
pub struct Change {
    pub path: Vec<Access<'static>>,
    /// How the step's name starts in the history.
    pub verb: &'static str,
    update: Box<Update>,
}

impl Change {
    pub fn new(
        path: Vec<Access<'static>>,
        verb: &'static str,
        update: impl Fn(&dyn PartialReflect, &TypeRegistry) -> Option<Value> + 'static,
    ) -> Self {
        let update = Box::new(update);
        Self { path, verb, update }
    }

    pub fn set(path: Vec<Access<'static>>, new: Value) -> Self {
        Self::new(path, "Set", move |_, registry| {
            value::copy(new.as_partial_reflect(), registry)
        })
    }

    /// What the part becomes, or `None` if the change is not for it.
    pub fn result(&self, part: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Value> {
        (self.update)(part, registry)
            .filter(|new| new.reflect_type_path() == part.reflect_type_path())
    }

    /// Changes `inner`, which the first `depth` steps of the path lead to.
    pub fn apply_below(
        &self,
        depth: usize,
        inner: &mut dyn PartialReflect,
        registry: &TypeRegistry,
    ) -> Option<()> {
        let path = ParsedPath::from(self.path.get(depth..)?.to_vec());
        let part = (&path).reflect_element_mut(inner).ok()?;
        let new = self.result(part, registry)?;
        part.try_as_reflect_mut()?.set(new).ok()
    }
}

pub fn apply_all(
    changes: &[Change],
    whole: &mut dyn PartialReflect,
    registry: &TypeRegistry,
) -> Option<()> {
    changes
        .iter()
        .try_for_each(|change| change.apply_below(0, whole, registry))
}
