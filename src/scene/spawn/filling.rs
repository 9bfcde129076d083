//! Giving an entity its components: decoding them, which only reads, and then inserting them.

use super::{
    Holder, Site, Spawning,
    types::{KnownType, StoredType},
};
use crate::{
    scene::{direct, records::ForeignComponents},
    value::{self, End, Value},
};
use bevy::{
    ecs::entity_disabling::Disabled, prelude::*, reflect::TypeRegistry, utils::prelude::ShortName,
    world_serialization::WorldAssetRoot,
};

pub(super) struct Decoded {
    site: Site,
    kind: Option<StoredType>,
    outcome: Outcome,
}

enum Outcome {
    Ready { value: Value, warnings: Vec<String> },
    UnknownType,
    AwaitsPart,
    Unfit(String),
}

impl Spawning {
    /// In the order to insert them.
    pub(super) fn decode_all(
        &self,
        world: &World,
        registry: &TypeRegistry,
        entity: Entity,
        holder: Holder,
    ) -> Vec<Decoded> {
        let sites = (0..holder.entries(&self.document).len()).map(|position| Site {
            entity,
            holder,
            position,
        });
        let mut all = Vec::from_iter(sites.filter_map(|site| self.decode(world, registry, site)));
        all.sort_by_key(|decoded| decoded.kind.map(|kind| kind.rank));
        all
    }

    fn decode(&self, world: &World, registry: &TypeRegistry, site: Site) -> Option<Decoded> {
        let entry = site.entry(&self.document)?;
        let (kind, outcome) = match self.types.get(&entry.type_path) {
            KnownType::Computed => return None,
            KnownType::Unknown => (None, Outcome::UnknownType),
            KnownType::Unfit => {
                let problem = "it is not a component that a scene can hold";
                (None, Outcome::Unfit(problem.into()))
            }
            KnownType::Component(kind) => {
                let mut decoder = self.decoder(world, registry);
                let read = decoder.value(&entry.text, registry.get(kind.type_id)?);
                let checked = read.and_then(|value| {
                    (self.check)(&*value, world)?;
                    Ok(value)
                });
                let outcome = match checked {
                    _ if decoder.awaits_part => Outcome::AwaitsPart,
                    Ok(value) => Outcome::Ready {
                        value,
                        warnings: decoder.warnings,
                    },
                    Err(problem) => Outcome::Unfit(problem),
                };
                (Some(kind), outcome)
            }
        };
        Some(Decoded {
            site,
            kind,
            outcome,
        })
    }

    /// All are of one entity.
    pub(super) fn insert_all(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        all: Vec<Decoded>,
    ) {
        let is_model = all.iter().any(|decoded| {
            matches!(&decoded.outcome, Outcome::Ready { value, .. }
                if value.is::<WorldAssetRoot>() || value.is::<DynamicWorldRoot>())
        });
        if let Some(first) = all.first().filter(|_| is_model) {
            self.models.wait_for(world, first.site.entity);
        }
        for Decoded {
            site,
            kind,
            outcome,
        } in all
        {
            self.relations.note_written(site.entity, kind);
            match outcome {
                Outcome::Ready { value, warnings } => {
                    warnings.iter().for_each(|warning| self.warn(site, warning));
                    match kind.and_then(|kind| kind.end) {
                        Some(end) => self.relations.put_off(site, end, value),
                        None if value.is::<Disabled>() && self.is_disabled_late(site) => {
                            self.disabling.put_off(site.entity)
                        }
                        None => {
                            self.insert(world, registry, site, &*value);
                            // Its other end may have been registered only by this.
                            if kind.is_some_and(|kind| End::of(world, kind.id).is_some()) {
                                self.relations.watch(world, site, value);
                            }
                        }
                    }
                }
                Outcome::AwaitsPart => self.postponed.push(site),
                Outcome::Unfit(problem) => self.keep_as_text(world, site, Some(&problem)),
                Outcome::UnknownType => self.keep_as_text(world, site, None),
            }
        }
    }

    /// A model with no edits is left to be spawned when it is enabled.
    fn is_disabled_late(&self, site: Site) -> bool {
        match site.holder {
            Holder::PartEdit(_) => true,
            Holder::Entity(at) => (self.document.entities.get(at))
                .is_some_and(|entity| self.models.has_edits(entity.id)),
        }
    }

    pub(super) fn insert(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        site: Site,
        value: &dyn Reflect,
    ) {
        if direct::insert(world, site.entity, value).is_some() {
            return;
        }
        let inserted = value::insert(world, registry, site.entity, value);
        let problem = match inserted {
            Err(error) => error.to_string(),
            // A relationship's hook takes it off again if it leads nowhere or to its own entity.
            Ok(()) if is_refused(world, site.entity, value) => "the game refuses it".into(),
            Ok(()) => return,
        };
        self.keep_as_text(world, site, Some(&problem));
    }

    pub(super) fn insert_postponed(&mut self, world: &mut World, registry: &TypeRegistry) {
        for site in std::mem::take(&mut self.postponed) {
            let decoded = self.decode(world, registry, site);
            self.insert_all(world, registry, Vec::from_iter(decoded));
        }
        for site in std::mem::take(&mut self.postponed) {
            self.keep_as_text(
                world,
                site,
                Some("it refers to a part that its model lacks"),
            );
        }
    }

    pub(super) fn warn(&mut self, site: Site, warning: &str) {
        if let Some(entry) = site.entry(&self.document) {
            let (owner, name) = (
                site.holder.label(&self.document),
                ShortName(&entry.type_path),
            );
            self.warnings.push(format!("{owner}, {name}: {warning}."));
        }
    }

    /// With no problem given, its type is unknown.
    pub(super) fn keep_as_text(&mut self, world: &mut World, site: Site, problem: Option<&str>) {
        let Some(entry) = site.entry(&self.document) else {
            return;
        };
        match problem {
            Some(problem) => self.warnings.push(format!(
                "{}: {} is kept as text, since {problem}.",
                site.holder.label(&self.document),
                ShortName(&entry.type_path)
            )),
            None => *(self.unknown_types.entry(entry.type_path.to_string())).or_default() += 1,
        }
        if let Ok(mut entity) = world.get_entity_mut(site.entity) {
            let kept = entity.entry::<ForeignComponents>().or_default();
            self.keepers.insert(site.entity);
            kept.into_mut().0.push(entry.clone());
        }
    }
}

/// A game's own observer may remove a component on purpose, but an end of a relationship is immutable.
pub(super) fn is_refused(world: &World, entity: Entity, value: &dyn Reflect) -> bool {
    let info = || (world.components()).get_info(world.components().get_id(value.type_id())?);
    (world.get_entity(entity)).is_ok_and(|entity| !entity.contains_type_id(value.type_id()))
        && info().is_some_and(|info| !info.mutable())
        && value::holds_entity(value.as_partial_reflect())
}
