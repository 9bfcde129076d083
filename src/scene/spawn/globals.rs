//! What a scene holds besides entities: embedded assets and resources.

use super::Spawning;
use crate::{
    engine::{self, belongs_in_scene},
    scene::{
        document::Entry,
        hash::Fnv,
        kept::Kept,
        migrate,
        syntax::{self, DEEPEST},
    },
    value,
};
use bevy::{
    asset::uuid::Uuid,
    ecs::{reflect::ReflectResource, resource::IsResource},
    prelude::*,
    reflect::{TypeRegistration, TypeRegistry},
    utils::prelude::ShortName,
};

impl Spawning {
    /// Assets are made when first needed, so that a model's own loader gets to its textures first.
    pub(super) fn make_assets_of(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        entries: &[Entry],
    ) {
        if !self.asset_positions.is_empty() {
            for id in entries.iter().flat_map(Entry::uuids) {
                self.make_asset(world, registry, id, 0);
            }
        }
    }

    pub(super) fn make_asset(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        id: Uuid,
        depth: usize,
    ) {
        let document = self.document.clone();
        let stored = (self.asset_positions.get(&id)).and_then(|at| document.assets.get(*at));
        let Some((entry, stored)) = stored.and_then(|it| Some((it.entries.first()?, it))) else {
            return;
        };
        if depth > DEEPEST || self.assets.contains_key(&id) {
            return;
        }
        self.assets.insert(id, None);
        for needed in entry.uuids() {
            self.make_asset(world, registry, needed, depth + 1);
        }
        let fingerprint = self.fingerprint(id, &stored.entries);
        let known = self.records.made_assets.get(&fingerprint).cloned();
        let kept = match known.or_else(|| self.new_asset(world, registry, id, &stored.entries)) {
            Some(handle) => {
                self.records.made_assets.insert(fingerprint, handle.clone());
                self.records.asset_ids.insert(handle.id(), id);
                self.assets.insert(id, Some(handle.clone()));
                Kept::Live(handle)
            }
            None => Kept::Text(self.kept_text(&stored.entries)),
        };
        self.records.assets.insert(id, kept);
    }

    /// The same for an asset that two files both hold, with all that it refers to.
    fn fingerprint(&self, id: Uuid, entries: &[Entry]) -> u128 {
        let mut hash = Fnv::default().and(id.as_bytes());
        for entry in entries {
            hash = hash
                .and(entry.type_path.as_bytes())
                .and(entry.text.as_bytes());
            let assets = entry
                .uuids()
                .filter_map(|id| self.assets.get(&id)?.as_ref());
            let paths = syntax::calls(&entry.text, "Path").filter_map(|it| self.paths.get(&it));
            let needs = (assets.map(|handle| handle.id().to_string()))
                .chain(paths.map(|resolved| resolved.path.to_string()));
            hash = needs.fold(hash, |hash, need| hash.and(need.as_bytes()));
        }
        hash.0
    }

    fn new_asset(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        id: Uuid,
        entries: &[Entry],
    ) -> Option<UntypedHandle> {
        let path = &entries.first()?.type_path;
        let registration = self.find_type(path, registry)?;
        let mut decoder = self.decoder(world, registry);
        let decoded = decoder.asset(entries, registration);
        let mut problems = decoder.warnings;
        let added = decoded.and_then(|asset| {
            value::add_asset(world, registry, asset).ok_or("this app has no such assets".into())
        });
        problems.extend((added.as_ref().err()).map(|it| format!("it is kept as text, since {it}")));
        for problem in problems {
            (self.warnings).push(format!("Embedded {} {id}: {problem}.", ShortName(path)));
        }
        added.ok()
    }

    fn find_type<'r>(
        &mut self,
        path: &str,
        registry: &'r TypeRegistry,
    ) -> Option<&'r TypeRegistration> {
        let registration = migrate::find_type(path, registry);
        if registration.is_none() {
            *self.unknown_types.entry(path.into()).or_default() += 1;
        }
        registration
    }

    /// Applies a resource, or keeps it as text.
    pub(super) fn resource(&mut self, world: &mut World, registry: &TypeRegistry, entry: &Entry) {
        let path = engine::former::present_resource(&entry.type_path);
        let registration = belongs_in_scene(path).then(|| self.find_type(path, registry));
        if let Some(registration) = registration.flatten() {
            let Err(problem) = self.apply_resource(world, registry, entry, registration) else {
                let (path, type_id) =
                    (registration.type_info().type_path(), registration.type_id());
                self.records
                    .resources
                    .insert(path.into(), Kept::Live(type_id));
                return;
            };
            self.warnings.push(format!(
                "The resource {} is kept as text, since {problem}.",
                ShortName(&entry.type_path)
            ));
        }
        let entries = std::slice::from_ref(entry);
        self.make_assets_of(world, registry, entries);
        let kept = Kept::Text(self.kept_text(entries));
        self.records
            .resources
            .insert(entry.type_path.to_string(), kept);
    }

    fn apply_resource(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        entry: &Entry,
        registration: &TypeRegistration,
    ) -> Result<(), String> {
        let access = (registration.data::<ReflectResource>())
            .and(registration.data::<ReflectComponent>())
            .ok_or("it is not a resource")?;
        self.make_assets_of(world, registry, std::slice::from_ref(entry));
        let mut decoder = self.decoder(world, registry);
        let new = decoder.value(&entry.text, registration)?;
        for warning in decoder.warnings {
            (self.warnings).push(format!(
                "Resources, {}: {warning}.",
                ShortName(&entry.type_path)
            ));
        }
        (self.check)(&*new, world)?;
        let id = access.register_component(world);
        let home = (world.resource_entities().get(id))
            .unwrap_or_else(|| world.spawn(IsResource::new(id)).id());
        let old = world.get_reflect(home, registration.type_id()).ok();
        (self.records.displaced)
            .extend(old.and_then(|old| value::copy(old.as_partial_reflect(), registry)));
        value::insert(world, registry, home, &*new).map_err(|error| error.to_string())
    }
}
