//! Relationships other than the hierarchy. The sources go in once every entity is filled, and the
//! engine makes the targets; those then take the file's order.

use super::{Site, Spawning, filling::is_refused, types::StoredType};
use crate::{
    scene::syntax::Node,
    value::{self, End, Value},
};
use bevy::{
    ecs::component::ComponentId, platform::collections::HashSet, prelude::*, reflect::TypeRegistry,
};
use std::mem;

#[derive(Default)]
pub(super) struct Unsettled {
    sources: Vec<(Site, Value)>,
    /// Sources that have gone in. Of two that claim a one-to-one target, the later pushes the other out.
    inserted: Vec<(Site, Value)>,
    targets: Vec<Target>,
    /// The sources that the file has, readable or not.
    written: HashSet<(Entity, ComponentId)>,
}

struct Target {
    site: Site,
    source: ComponentId,
    value: Value,
}

impl Unsettled {
    pub fn note_written(&mut self, entity: Entity, kind: Option<StoredType>) {
        if let Some(kind) = kind.filter(|kind| matches!(kind.end, Some(End::Source { .. }))) {
            self.written.insert((entity, kind.id));
        }
    }

    pub fn watch(&mut self, world: &World, site: Site, source: Value) {
        if world.get_reflect(site.entity, (*source).type_id()).is_ok() {
            self.inserted.push((site, source));
        }
    }

    pub fn put_off(&mut self, site: Site, end: End, value: Value) {
        match end {
            End::Source { .. } => self.sources.push((site, value)),
            End::Target { source, .. } => self.targets.push(Target {
                site,
                source,
                value,
            }),
        }
    }
}

impl Spawning {
    pub(super) fn insert_sources(&mut self, world: &mut World, registry: &TypeRegistry) {
        for (site, value) in mem::take(&mut self.relations.sources) {
            self.insert(world, registry, site, &*value);
            self.relations.watch(world, site, value);
        }
        for (site, value) in mem::take(&mut self.relations.inserted) {
            if is_refused(world, site.entity, &*value) {
                self.keep_as_text(world, site, Some("another entity has taken its place"));
            }
        }
    }

    pub(super) fn restore_targets(&mut self, world: &mut World, registry: &TypeRegistry) {
        for Target {
            site,
            source,
            value,
        } in mem::take(&mut self.relations.targets)
        {
            let mut is_whole = true;
            for member in value::entities_in(value.as_partial_reflect()) {
                let has_link = world.get_entity(member).map(|it| it.contains_id(source));
                if has_link == Ok(false) && !self.relations.written.contains(&(member, source)) {
                    let link = self.source_for(world, registry, source, site.entity);
                    is_whole &= link
                        .is_some_and(|link| value::insert(world, registry, member, &*link).is_ok());
                }
            }
            match value::restore_target(world, registry, site.entity, value) {
                Ok(()) if is_whole => {}
                Ok(()) => self.keep_as_text(world, site, Some("its other end cannot be made")),
                Err(error) => self.keep_as_text(world, site, Some(&error.to_string())),
            }
        }
    }

    /// For a file that names a link at its target alone.
    fn source_for(
        &self,
        world: &World,
        registry: &TypeRegistry,
        source: ComponentId,
        target: Entity,
    ) -> Option<Value> {
        let registration = registry.get(world.components().get_info(source)?.type_id()?)?;
        let no_fields = Node::tuple("", []).to_string();
        let mut link = (self
            .decoder(world, registry)
            .value(&no_fields, registration))
        .ok()?;
        value::map_entities(&mut *link, registry, &mut |_| target);
        Some(link)
    }
}
