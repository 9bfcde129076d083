//! Fields that lie within one another, such as a vector and its `x`.

use crate::{edit::field::Field, value};
use bevy::{
    prelude::*,
    reflect::{ParsedPath, ReflectPath, TypeRegistry},
};

/// Whether `inner` is `outer` or a part of it.
pub fn encloses(outer: &Field, inner: &Field) -> bool {
    outer.owner == inner.owner && inner.path.0.starts_with(&outer.path.0)
}

pub fn overlaps(a: &Field, b: &Field) -> bool {
    encloses(a, b) || encloses(b, a)
}

fn way_down(outer: &Field, inner: &Field) -> Option<ParsedPath> {
    let rest = inner.path.0.strip_prefix(outer.path.0.as_slice())?;
    Some(ParsedPath(rest.to_vec()))
}

/// What `inner` would hold if `outer` held `whole`.
pub fn part<'v>(
    whole: &'v dyn Reflect,
    outer: &Field,
    inner: &Field,
) -> Option<&'v dyn PartialReflect> {
    (&way_down(outer, inner)?)
        .reflect_element(whole.as_partial_reflect())
        .ok()
}

/// Puts a copy of `new` where [`part`] reads, if `whole` has such a part.
pub(super) fn set_part(
    whole: &mut dyn Reflect,
    outer: &Field,
    inner: &Field,
    new: &dyn Reflect,
    registry: &TypeRegistry,
) -> Option<()> {
    let path = way_down(outer, inner)?;
    let part = (&path).reflect_element_mut(whole.as_partial_reflect_mut());
    let new = value::copy(new.as_partial_reflect(), registry)?;
    part.ok()?.try_as_reflect_mut()?.set(new).ok()
}
