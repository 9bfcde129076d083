//! Edits that hide or disable entities, or bring them back.

use super::{
    field::Owner,
    history::{self, Edit},
    op::Op,
    parking,
};
use crate::index::{describe, tree};
use bevy::prelude::*;

pub fn toggle_hidden(world: &mut World, entities: &[Entity]) {
    let visibility = |entity: &Entity| world.get::<Visibility>(*entity).copied();
    let any_shown = entities
        .iter()
        .filter_map(visibility)
        .any(|each| each != Visibility::Hidden);
    let (verb, new) = if any_shown {
        ("Hide", Visibility::Hidden)
    } else {
        ("Show", Visibility::Inherited)
    };
    let ops = entities
        .iter()
        .filter(|entity| visibility(entity).is_some())
        .map(|entity| Op::Set {
            field: Owner::component::<Visibility>(*entity).whole(),
            value: Box::new(new),
        });
    let edit = Edit::of(
        format!("{verb} {}", describe::label_all(world, entities)),
        ops,
    );
    history::queue(world, edit);
}

pub fn toggle_disabled(world: &mut World, entities: &[Entity]) {
    let selected = tree::topmost(world, entities);
    let disabled = selected
        .iter()
        .any(|entity| !parking::is_disabled(world, *entity));
    let verb = if disabled { "Disable" } else { "Enable" };
    let all = selected.iter().flat_map(|root| tree::subtree(world, *root));
    let label = format!("{verb} {}", describe::label_all(world, &selected));
    let edit = Edit::of(
        label,
        all.map(|entity| Op::SetDisabled { entity, disabled }),
    );
    history::queue(world, edit);
}
