//! Writing what has been changed inside a model.

use super::{Capture, sort};
use crate::{
    scene::{
        document::PartEdit,
        model::{compare::Comparison, pose::Previewed},
    },
    value,
};
use bevy::prelude::*;

impl Capture<'_> {
    pub(super) fn model_edits(&mut self, root: Entity, edits: &mut Vec<PartEdit>) -> Option<()> {
        let (world, registry, edited) = (self.world, self.registry, self.request.edited_assets);
        let model = *self.encoder.ids.get(&root)?;
        let comparison = Comparison::new(world, registry, root)?;
        for part in comparison.parts.iter().copied() {
            let path = part.source.path.clone();
            let Some(entity) = part.entity else {
                edits.extend(part.has_its_parent.then(|| PartEdit {
                    model,
                    part: path,
                    is_deleted: true,
                    ..default()
                }));
                continue;
            };
            let mut components = self.components(entity, |live| {
                let authored = comparison.as_authored(part, live);
                let now = authored.as_deref().unwrap_or(live);
                let is_playback = now.is::<AnimationPlayer>()
                    || now.is::<AnimationGraphHandle>() && world.get::<Previewed>(entity).is_some();
                let mut is_edited_asset = |part: &dyn PartialReflect| {
                    value::as_handle(part, registry)
                        .is_some_and(|handle| edited.contains(&handle.id()))
                };
                let is_edited = value::any_part(now.as_partial_reflect(), &mut is_edited_asset)
                    || comparison.is_edited(part, now);
                (is_edited && !is_playback).then_some(authored)
            });
            sort(&mut components);
            if !comparison.keeps_order(part) {
                self.warnings
                    .push(format!("{path}: left out the order of its parts."));
            }
            let (without, children) = (comparison.removed(part), self.saved_children(entity));
            if !(components.is_empty() && without.is_empty() && children.is_empty()) {
                edits.push(PartEdit {
                    model,
                    part: path,
                    components,
                    without,
                    children,
                    ..default()
                });
            }
        }
        Some(())
    }
}
