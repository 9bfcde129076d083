//! Noting what the text that is kept refers to, while its file is still at hand.

use super::Spawning;
use crate::scene::{
    document::Entry,
    kept::{KeptText, Mention, Reference, TextContext},
};
#[cfg(feature = "editor")]
use bevy::{prelude::*, reflect::TypeRegistry};
use std::sync::Arc;

impl Spawning {
    pub(super) fn context_of<'e>(&self, entries: impl Iterator<Item = &'e Entry>) -> TextContext {
        let mut context = TextContext {
            extensions: self.document.extensions,
            ..Default::default()
        };
        for reference in entries.flat_map(Reference::all_in) {
            match reference {
                Reference::Number(id) => {
                    let entity = self.ids.get(&id).copied();
                    (context.mentions).extend(entity.map(|entity| Mention { id, entity }));
                }
                Reference::Path(text) => {
                    let path = self.paths.get(&text).map(|resolved| resolved.path.clone());
                    context.paths.extend(path.map(|path| (text, path)));
                }
                Reference::Asset(id) => {
                    let asset = self.records.assets.get(&id).cloned();
                    context.assets.extend(asset.map(|asset| (id, asset)));
                }
            }
        }
        context.mentions.sort_by_key(|mention| mention.id);
        context.mentions.dedup_by_key(|mention| mention.id);
        context
    }

    pub(super) fn kept_text(&self, entries: &[Entry]) -> Arc<KeptText> {
        Arc::new(KeptText {
            context: self.context_of(entries.iter()),
            entries: entries.to_vec(),
        })
    }

    /// Gives each entity that has kept text its context.
    #[cfg(feature = "editor")]
    pub(super) fn note_contexts(&self, world: &mut World, registry: &TypeRegistry) {
        use super::types::KnownType;
        use crate::{
            scene::{
                computed::without_computed_fields,
                kept::StandIn,
                records::{ForeignComponents, Orphans},
            },
            value,
        };
        for entity in self.keepers.iter().copied() {
            let foreign = world.get::<ForeignComponents>(entity);
            let foreign = foreign.map_or(&[][..], |all| &all.0);
            let orphans = world
                .get::<Orphans>(entity)
                .into_iter()
                .flat_map(|all| &all.0);
            let of_orphans = orphans
                .flat_map(|it| &it.stored)
                .flat_map(|it| &it.components);
            let mut context = self.context_of(foreign.iter().chain(of_orphans));
            context.own_id = self.records.ids.get(&entity).copied();
            context.stand_ins.extend(foreign.iter().filter_map(|entry| {
                let KnownType::Component(kind) = self.types.get(&entry.type_path) else {
                    return None;
                };
                let value = world
                    .get_reflect(entity, kind.type_id)
                    .ok()
                    .and_then(|live| {
                        without_computed_fields(live)
                            .or_else(|| value::copy(live.as_partial_reflect(), registry))
                    });
                Some(StandIn {
                    type_path: entry.type_path.to_string(),
                    type_id: kind.type_id,
                    value: value.map(Arc::from),
                })
            }));
            if let Ok(mut entity) = world.get_entity_mut(entity) {
                entity.insert(context);
            }
        }
    }
}
