//! Making a scene file of entities in a world.
//!
//! Each entity is first drafted, which only reads and so runs on the task pool. The drafts are then
//! finished in order: their assets are named or embedded, and their losses listed.

mod assets;
mod columns;
mod draft;
mod ids;
mod kept;
mod losses;
mod models;
mod plan;

use super::{
    comments::Comments,
    document::{Document, Entry},
    encode::{self, Encoder, Loss, Needs},
    kept::{Kept, KeptResource},
    parallel,
    records::SceneRecords,
    write::{RESOURCE_INDENT, WrittenEntities},
};
use crate::value::Value;
use bevy::{
    asset::{AssetPath, UntypedAssetId},
    ecs::{
        archetype::Archetype,
        component::ComponentId,
        entity::{EntityHashMap, EntityHashSet},
    },
    platform::collections::HashSet,
    prelude::*,
};
use draft::{Draft, Drafter};
use losses::{Losses, Subject};
use plan::Plan;

/// So many drafts are held at a time.
const BATCH: usize = 4096;

pub struct SaveRequest<'a> {
    /// These are saved with their descendants.
    pub roots: &'a [Entity],
    pub is_included: &'a dyn Fn(&Archetype) -> bool,
    pub name_of: &'a dyn Fn(Entity) -> String,
    /// Assets from files that were edited, and so are embedded too.
    pub edited_assets: &'a HashSet<UntypedAssetId>,
    pub disguises: &'a EntityHashMap<Disguise>,
    /// Otherwise the resources are left out, and the entities do not become part of the scene.
    pub is_whole_scene: bool,
    /// How the file should spell an asset's path, given how another file did, if one did.
    pub spell: &'a dyn Fn(&AssetPath, Option<&str>) -> String,
}

/// What the editor has done to an entity for its own ends, which no file should show.
#[derive(Default)]
pub struct Disguise {
    /// The components that it really has.
    pub real: Vec<Value>,
    /// Those that it really lacks.
    pub put_on: Vec<ComponentId>,
}

pub struct Captured {
    pub text: String,
    pub left_out: Vec<String>,
}

pub fn capture(world: &World, records: &mut SceneRecords, request: &SaveRequest) -> Captured {
    let registry = world.resource::<AppTypeRegistry>().read();
    let plan = Plan::make(world, &registry, request);
    let resources = match request.is_whole_scene {
        true => records.resources.clone(),
        false => default(),
    };
    let mut losses = Losses::default();
    let texts = kept::Survey::of(world, &plan, resources.values());
    let ids = ids::assign(&plan, &records.ids, &texts, &mut losses);
    let encoder = Encoder {
        registry: &registry,
        ids: &ids,
        extensions: texts.extensions,
    };
    let drafter = Drafter::new(world, &encoder, &plan, request);
    let mut finisher = Finisher {
        world,
        encoder: &encoder,
        request,
        records,
        texts: &texts,
        assets: default(),
        referred_to: default(),
        losses,
    };

    let mut in_order = plan.entities.clone();
    // The file's order is that of its roots. Where their ids say the same, ids keep its lines still.
    let root_ids = request.roots.iter().filter_map(|root| ids.get(root));
    if !request.is_whole_scene || root_ids.is_sorted() {
        in_order.sort_by_cached_key(|entity| ids.get(entity).copied());
    }
    let (mut written, mut count) = (WrittenEntities::default(), 0);
    let no_comments = Comments::default();
    for batch in in_order.chunks(BATCH) {
        let drafts = parallel::map(batch, |entity| drafter.entity(*entity));
        for (entity, draft) in batch.iter().zip(drafts) {
            written.push(
                ids.get(entity).copied().unwrap_or_default(),
                &finisher.finish(*entity, draft),
                world.get(*entity).unwrap_or(&no_comments),
            );
        }
        count += batch.len();
        written.expect(count, in_order.len());
    }
    let mut document = Document {
        extensions: encoder.extensions,
        ..default()
    };
    for (type_path, kept) in resources {
        document
            .resources
            .extend(finisher.resource(type_path, kept));
    }
    document.model_edits = finisher.model_edits(&drafter, &plan);
    finisher.hand_over_assets(&mut document);
    let left_out = finisher.losses.into_warnings(request.name_of).to_vec();

    // Having an id is what makes a game's entity part of the open scene.
    if request.is_whole_scene {
        let parts = (plan.parts.iter()).filter(|part| finisher.referred_to.contains(*part));
        let named = plan.entities.iter().chain(parts);
        (records.ids).extend(named.filter_map(|entity| Some((*entity, *ids.get(entity)?))));
        document.comments = records.comments.clone();
    }
    Captured {
        text: document.around(written),
        left_out,
    }
}

struct Finisher<'a> {
    world: &'a World,
    encoder: &'a Encoder<'a>,
    request: &'a SaveRequest<'a>,
    records: &'a mut SceneRecords,
    texts: &'a kept::Survey,
    assets: assets::Gathered,
    referred_to: EntityHashSet,
    losses: Losses,
}

impl Finisher<'_> {
    fn finish(
        &mut self,
        entity: Entity,
        Draft {
            mut entries,
            notes,
            is_edit,
        }: Draft,
    ) -> Vec<Entry> {
        for (type_path, needs) in notes {
            let entry = entries.iter_mut().find(|it| it.type_path == type_path);
            let losses = self.meet(needs, entry.map(|entry| &mut entry.text));
            // A blank handle would replace what the model, or the game's code, gives the part.
            if is_edit && losses.iter().any(|loss| matches!(loss, Loss::Asset(_))) {
                entries.retain(|entry| entry.type_path != type_path);
            }
            self.report(Subject::Entity(entity), &type_path, losses);
        }
        if self.add_kept_text(entity, &mut entries) {
            draft::sort(&mut entries);
        }
        entries
    }

    /// Fills in the handles of a value's text, and returns all that the value has lost.
    fn meet(&mut self, mut needs: Needs, text: Option<&mut String>) -> Vec<Loss> {
        self.referred_to.extend(needs.entities);
        if let Some(text) = text.filter(|_| !needs.handles.is_empty()) {
            let (mut filled, mut rest) = (String::new(), text.as_str());
            for (position, handle) in needs.handles.iter().enumerate() {
                let spelled = self.spell(handle);
                if let Some((before, after)) = rest.split_once(&encode::blank(position).to_text()) {
                    filled.extend([before, &spelled.text]);
                    rest = after;
                }
                needs.losses.extend(spelled.losses);
            }
            *text = filled + rest;
        }
        needs.losses
    }

    /// Encodes and finishes a value that is in no draft.
    fn encode(&mut self, value: &dyn Reflect, indent: &str) -> (Option<Entry>, Vec<Loss>) {
        let hides_entities = encode::may_hide_entities(value.type_id(), self.encoder.registry);
        let (mut text, needs) = self.encoder.encode(value, hides_entities, indent);
        let losses = self.meet(needs, text.as_mut());
        let entry = text.map(|text| Entry {
            type_path: value.reflect_type_path().to_owned().into(),
            text,
        });
        (entry, losses)
    }

    fn report(&mut self, subject: Subject, type_path: &str, losses: Vec<Loss>) {
        let (world, request) = (self.world, self.request);
        let is_there = |entity: Entity| {
            (world.get_entity(entity)).is_ok_and(|entity| (request.is_included)(entity.archetype()))
        };
        for loss in losses {
            let what = match loss {
                Loss::All(cause) => format!("all of it, since {cause}"),
                Loss::Part(what) => what.into_owned(),
                Loss::Asset(what) => what,
                Loss::Member(entity) if !is_there(entity) => continue,
                Loss::Reference(entity) if !is_there(entity) => {
                    "its reference to an entity that is gone, or is the engine's own".into()
                }
                Loss::Reference(entity) | Loss::Member(entity) => format!(
                    "its reference to {}, which is not among the saved entities",
                    (request.name_of)(entity)
                ),
            };
            (self.losses).add(subject, type_path, format!("left out {what}"));
        }
    }

    fn resource(&mut self, type_path: String, kept: KeptResource) -> Option<Entry> {
        let type_id = match kept {
            Kept::Live(type_id) => type_id,
            Kept::Text(text) => {
                let entry = text.entries.first()?;
                return Some(self.translate(Subject::Resources, entry, &text.context));
            }
        };
        let id = self.world.components().get_id(type_id)?;
        let home = self.world.resource_entities().get(id)?;
        let live = self.world.get_reflect(home, type_id).ok()?;
        let (entry, mut losses) = self.encode(live, RESOURCE_INDENT);
        losses.extend(columns::ignored_field(live, self.encoder.registry).map(Loss::Part));
        self.report(Subject::Resources, &type_path, losses);
        entry
    }
}
