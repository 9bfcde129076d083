//! One entity's components as text, with its handles still blank.

use super::{
    Disguise, SaveRequest,
    columns::{self, Column, Treatment, Writing},
    kept,
    plan::{Plan, is_reference_to_model},
};
use crate::{
    scene::{
        computed::without_computed_fields,
        document::Entry,
        encode::{Encoder, Loss, Needs},
        model::{
            compare::{Comparison, Part},
            pose::Previewed,
        },
        write::COMPONENT_INDENT,
    },
    value::{self, End, Value},
};
use bevy::{
    asset::UntypedAssetId,
    camera::Exposure,
    ecs::{
        archetype::ArchetypeId,
        entity::{EntityHashMap, EntityHashSet},
    },
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::view::ColorGrading,
    world_serialization::WorldAssetRoot,
};
use ron::extensions::Extensions;
use std::borrow::Cow;

#[derive(Default)]
pub struct Draft {
    pub entries: Vec<Entry>,
    /// By type path, for the components that need anything more.
    pub notes: Vec<(Cow<'static, str>, Needs)>,
    /// Whether it is of a model's part.
    pub is_edit: bool,
}

pub struct Drafter<'a> {
    world: &'a World,
    encoder: &'a Encoder<'a>,
    edited_assets: &'a HashSet<UntypedAssetId>,
    disguises: &'a EntityHashMap<Disguise>,
    columns: HashMap<ArchetypeId, Vec<Column>>,
    /// Entities saved without their parents, which must keep their places in the world.
    cut_loose: EntityHashSet,
    parts: EntityHashSet,
}

/// A part of a model, of which only the differences are written.
#[derive(Clone, Copy)]
pub struct InModel<'a> {
    pub comparison: &'a Comparison<'a>,
    pub part: Part<'a>,
}

impl Draft {
    fn note(&mut self, column: &Column, needs: Needs) {
        if !needs.is_empty() {
            self.notes.push((column.type_path.clone(), needs));
        }
    }
}

/// The name first, as a title.
pub fn sort(entries: &mut [Entry]) {
    let is_other = |entry: &Entry| entry.type_path != Name::type_path();
    entries.sort_by(|a, b| (is_other(a), &a.type_path).cmp(&(is_other(b), &b.type_path)));
}

impl<'a> Drafter<'a> {
    pub fn new(
        world: &'a World,
        encoder: &'a Encoder<'a>,
        plan: &Plan,
        request: &SaveRequest<'a>,
    ) -> Self {
        let samples = (plan.samples.iter()).filter_map(|sample| world.get_entity(*sample).ok());
        let columns = samples.map(|sample| {
            let columns = columns::of(world, encoder.registry, sample);
            (sample.archetype().id(), columns)
        });
        let is_cut_loose = |root: &Entity| {
            (world.get::<ChildOf>(*root))
                .is_some_and(|link| !encoder.ids.contains_key(&link.parent()))
        };
        Self {
            world,
            encoder,
            edited_assets: request.edited_assets,
            disguises: request.disguises,
            columns: columns.collect(),
            cut_loose: request.roots.iter().copied().filter(is_cut_loose).collect(),
            parts: plan.parts.iter().copied().collect(),
        }
    }

    pub fn entity(&self, entity: Entity) -> Draft {
        let mut draft = self.components(entity, None);
        let mut link = |type_path: &'static str, inner: String| {
            let is_bare = (self.encoder.extensions).contains(Extensions::UNWRAP_NEWTYPES);
            draft.entries.push(Entry {
                type_path: type_path.into(),
                text: if is_bare { inner } else { format!("({inner})") },
            });
        };
        let parent = self.world.get::<ChildOf>(entity);
        if let Some(id) = parent.and_then(|link| self.id_of_entity(link.parent())) {
            link(ChildOf::type_path(), id.to_string());
        }
        let children = self.saved_children(entity);
        if !children.is_empty() {
            link(Children::type_path(), format!("{children:?}"));
        }
        sort(&mut draft.entries);
        draft
    }

    /// Links to a model's parts are the model's business.
    fn id_of_entity(&self, entity: Entity) -> Option<u64> {
        let id = self.encoder.ids.get(&entity).copied();
        id.filter(|_| !self.parts.contains(&entity))
    }

    pub fn saved_children(&self, entity: Entity) -> Vec<u64> {
        let children = self.world.get::<Children>(entity).into_iter().flatten();
        children
            .filter_map(|child| self.id_of_entity(*child))
            .collect()
    }

    pub fn components(&self, entity: Entity, in_model: Option<InModel>) -> Draft {
        let mut draft = Draft {
            is_edit: in_model.is_some(),
            ..default()
        };
        let Ok(entity) = self.world.get_entity(entity) else {
            return draft;
        };
        let columns = self.columns.get(&entity.archetype().id());
        let disguise = self.disguises.get(&entity.id());
        let mut real = Vec::from_iter(disguise.into_iter().flat_map(|it| &it.real));
        draft.entries.reserve_exact(columns.map_or(0, Vec::len));
        for column in columns.into_iter().flatten() {
            match &column.treatment {
                _ if disguise.is_some_and(|it| it.put_on.contains(&column.id)) => {}
                Treatment::Name { loss, applies } if applies(entity) => {
                    draft.note(column, Needs::losing(loss.clone()));
                }
                Treatment::Name { .. } => {}
                Treatment::Write(writing) => {
                    let is_this =
                        |value: &mut &Value| value.reflect_type_path() == column.type_path;
                    let disguised = real.extract_if(.., is_this).next().map(|value| &**value);
                    if let Some(live) = disguised.or_else(|| writing.access.reflect(entity)) {
                        self.write(&mut draft, entity, in_model, column, writing, live);
                    }
                }
            }
        }
        for value in real {
            let (text, _) = self.encoder.encode(&**value, false, COMPONENT_INDENT);
            draft.entries.extend(text.map(|text| Entry {
                type_path: value.reflect_type_path().to_owned().into(),
                text,
            }));
        }
        draft
    }

    fn write(
        &self,
        draft: &mut Draft,
        entity: EntityRef,
        in_model: Option<InModel>,
        column: &Column,
        writing: &Writing,
        live: &dyn Reflect,
    ) {
        let adjusted = match in_model {
            Some(InModel { comparison, part }) => comparison.as_authored(part, live),
            None => self.adjusted(entity, live),
        };
        let value = adjusted.as_deref().unwrap_or(live);
        let mut losses = Vec::new();
        match kept::standing(entity, value, self.encoder.registry) {
            kept::Standing::Alone if self.is_wanted(entity, in_model, value) => {}
            kept::Standing::Alone | kept::Standing::FillsIn => return,
            kept::Standing::Replaces => losses.push(Loss::Part(kept::REPLACED.into())),
        }
        if (value.is::<DynamicWorldRoot>() || value.is::<WorldAssetRoot>())
            && !is_reference_to_model(self.world, entity.id())
        {
            let cause = "its model has no file; what that has spawned is saved as plain entities";
            return draft.note(column, Needs::losing(Loss::All(cause.into())));
        }
        let trimmed = match writing.end {
            Some(end) => self.within_file(end, value, &mut losses),
            None => Some(None),
        };
        let Some(trimmed) = trimmed else {
            return draft.note(
                column,
                Needs {
                    losses,
                    ..default()
                },
            );
        };
        let value = trimmed.as_deref().unwrap_or(value);
        let (text, mut needs) =
            (self.encoder).encode(value, writing.hides_entities, COMPONENT_INDENT);
        needs.losses.extend(losses);
        (needs.losses).extend(writing.ignored_field.clone().map(Loss::Part));
        draft.note(column, needs);
        draft.entries.extend(text.map(|text| Entry {
            type_path: column.type_path.clone(),
            text,
        }));
    }

    /// A component as the file should have it, where that differs from the world.
    fn adjusted(&self, entity: EntityRef, live: &dyn Reflect) -> Option<Value> {
        if live.is::<Transform>() && self.cut_loose.contains(&entity.id()) {
            return Some(Box::new(
                entity.get::<GlobalTransform>()?.compute_transform(),
            ));
        }
        without_computed_fields(live)
    }

    fn is_wanted(&self, entity: EntityRef, in_model: Option<InModel>, value: &dyn Reflect) -> bool {
        if is_implied(entity, value) {
            return false;
        }
        let Some(InModel { comparison, part }) = in_model else {
            return true;
        };
        let is_playback = value.is::<AnimationPlayer>()
            || value.is::<AnimationGraphHandle>() && entity.contains::<Previewed>();
        let mut is_edited_asset = |part: &dyn PartialReflect| {
            value::as_handle(part, self.encoder.registry)
                .is_some_and(|handle| self.edited_assets.contains(&handle.id()))
        };
        !is_playback
            && (value::any_part(value.as_partial_reflect(), &mut is_edited_asset)
                || comparison.is_edited(part, value))
    }

    /// An end of a relationship without what leads out of the file: `None` if nothing is left, and
    /// `Some(None)` if it is whole.
    fn within_file(
        &self,
        end: End,
        value: &dyn Reflect,
        losses: &mut Vec<Loss>,
    ) -> Option<Option<Value>> {
        let is_saved = |entity| self.encoder.ids.contains_key(&entity);
        let all = value::entities_in(value.as_partial_reflect());
        let outside = Vec::from_iter(all.iter().copied().filter(|entity| !is_saved(*entity)));
        match end {
            _ if outside.is_empty() => Some(None),
            End::Source { .. } => {
                losses.extend(outside.into_iter().map(Loss::Reference));
                None
            }
            End::Target { .. } => {
                let is_emptied = outside.len() == all.len();
                losses.extend(outside.into_iter().map(Loss::Member));
                let copy = value::copy(value.as_partial_reflect(), self.encoder.registry);
                let mut copy = copy.filter(|_| !is_emptied)?;
                value::retain_members(&mut *copy, &is_saved);
                Some(Some(copy))
            }
        }
    }
}

/// Plain Bevy cannot read these two, so they are left to the camera to bring while at their defaults.
fn is_implied(entity: EntityRef, value: &dyn Reflect) -> bool {
    let is_default = match value.downcast_ref::<Exposure>() {
        Some(exposure) => exposure.ev100 == Exposure::default().ev100,
        None => value.downcast_ref::<ColorGrading>().is_some_and(|grading| {
            format!("{grading:?}") == format!("{:?}", ColorGrading::default())
        }),
    };
    is_default && entity.contains::<Camera3d>()
}
