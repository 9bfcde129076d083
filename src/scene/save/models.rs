//! Writing what has been changed inside models.

use super::{
    Finisher,
    draft::{self, Drafter, InModel},
    losses::Subject,
    plan::Plan,
};
use crate::scene::{
    comments::Comments,
    document::PartEdit,
    kept::TextContext,
    model::compare::Comparison,
    records::{Orphan, Orphans},
    write::COMPONENT_INDENT,
};
use bevy::prelude::*;

/// An edit, before it is known whether anything refers to its part.
struct Unnamed {
    root: Entity,
    part: Option<Entity>,
    edit: PartEdit,
}

impl Finisher<'_> {
    pub(super) fn model_edits(&mut self, drafter: &Drafter, plan: &Plan) -> Vec<PartEdit> {
        let mut all = Vec::new();
        for root in plan.everyone() {
            for orphan in self
                .world
                .get::<Orphans>(root)
                .into_iter()
                .flat_map(|it| &it.0)
            {
                let (part, edit) = (None, self.orphan(root, orphan));
                all.push(Unnamed { root, part, edit });
            }
        }
        for root in &plan.models {
            self.edits_of(drafter, *root, &mut all);
        }
        // A model within a model needs an id if anything is written of it, so the inner go first.
        let mut edits = Vec::new();
        let (live, orphans): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| it.part.is_some());
        for Unnamed {
            root,
            part,
            mut edit,
        } in orphans.into_iter().chain(live.into_iter().rev())
        {
            if let Some(part) = part {
                let id = self.encoder.ids.get(&part).copied();
                edit.id = id.filter(|_| self.referred_to.contains(&part));
            }
            if part.is_none() || !edit.is_empty() {
                self.referred_to.insert(root);
                edits.push(edit);
            }
        }
        edits.sort_by(|a, b| (a.model, &a.part).cmp(&(b.model, &b.part)));
        edits
    }

    fn edits_of(&mut self, drafter: &Drafter, root: Entity, all: &mut Vec<Unnamed>) -> Option<()> {
        let model = *self.encoder.ids.get(&root)?;
        let comparison = &Comparison::new(self.world, self.encoder.registry, root)?;
        for part in comparison
            .parts
            .iter()
            .copied()
            .filter(|it| it.has_its_parent)
        {
            let mut edit = PartEdit {
                model,
                part: part.source.path.clone(),
                is_deleted: part.entity.is_none(),
                ..default()
            };
            if let Some(entity) = part.entity {
                let draft = drafter.components(entity, Some(InModel { comparison, part }));
                edit.components = self.finish(entity, draft);
                draft::sort(&mut edit.components);
                edit.without = comparison.removed(part);
                edit.children = drafter.saved_children(entity);
                edit.comments = (self.world.get::<Comments>(entity).cloned()).unwrap_or_default();
                if !comparison.keeps_order(part) {
                    let what = "left out the order of the model's parts under it";
                    self.losses.add(Subject::Entity(entity), "", what.into());
                }
            }
            let part = part.entity;
            all.push(Unnamed { root, part, edit });
        }
        Some(())
    }

    fn orphan(&mut self, root: Entity, orphan: &Orphan) -> PartEdit {
        let (world, ids, subject) = (self.world, self.encoder.ids, Subject::Entity(root));
        let mut edit = orphan.stored.clone().unwrap_or_default();
        if let Some(context) = world.get::<TextContext>(root) {
            for entry in &mut edit.components {
                *entry = self.translate(subject, entry, context);
            }
        }
        for value in &orphan.values {
            let (entry, losses) = self.encode(&**value, COMPONENT_INDENT);
            self.report(subject, value.reflect_type_path(), losses);
            edit.components.extend(entry);
        }
        draft::sort(&mut edit.components);
        // One that has been put elsewhere since stays there.
        let still_waits = |child: &&Entity| {
            (world.get::<ChildOf>(**child)).is_none_or(|link| link.parent() == root)
        };
        let children = orphan.children.iter().filter(still_waits);
        PartEdit {
            model: (orphan.inner_model.or(ids.get(&root).copied())).unwrap_or_default(),
            part: orphan.part.clone(),
            without: orphan.without.clone(),
            children: children
                .filter_map(|child| ids.get(child))
                .copied()
                .collect(),
            ..edit
        }
    }
}
