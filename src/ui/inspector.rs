//! The inspector: components, resources and states, as rows of fields.
//!
//! It is drawn from a shared reference to the world, so looking cannot change anything. What the
//! user does comes back as [`Action`]s.

mod adding;
mod authorship;
mod borrowed;
mod change;
mod collections;
mod colors;
mod contested;
mod entity;
mod entries;
mod extras;
mod geometry;
mod keyed;
mod keys;
mod leaves;
mod links;
mod listing;
mod menus;
mod numbers;
mod numeric;
mod opaque_sets;
mod past;
mod placing;
mod removing;
mod resources;
mod rows;
mod sheet;
mod sight;
mod tags;
mod unreflected;
mod variants;
mod writers;

pub use numeric::number_text;

use super::{
    kit::{
        state::with_state,
        theme, typing,
        widgets::{self, Chooser},
    },
    shell::{
        component_places::{ComponentPlace, ComponentPlaces},
        drawer, reflecting,
        systems_view::{self, Link},
    },
};
use crate::{
    edit::{
        field::Field,
        history::{self, Edit, Gesture, History, Revision},
        op::Op,
        selection::Selection,
    },
    index::{
        assets::{self, KnownAsset},
        search::EntitySearch,
    },
    notices::{Severity, notify},
    systems::tripwires,
    value::{self, Value},
};
use bevy::{
    asset::UntypedAssetId,
    platform::collections::HashMap,
    prelude::{AppTypeRegistry, Entity, Reflect, Resource, World},
    reflect::TypeRegistry,
};
use bevy_egui::egui::{self, Ui};
use std::{any::TypeId, sync::Arc};

/// Edits a copy of a value, and returns whether it changed it.
pub type CustomWidget = dyn Fn(&mut Ui, &mut dyn Reflect) -> bool + Send + Sync;

#[derive(Resource, Default)]
pub struct CustomWidgets(pub HashMap<TypeId, Arc<CustomWidget>>);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Tab {
    #[default]
    Entity,
    Resources,
    States,
}

#[derive(Resource, Default)]
struct Inspector {
    tab: Tab,
    entity_filter: String,
    resource_filter: String,
    last_selected: Option<Entity>,
    tools: Tools,
}

/// What the fields' popups and menus keep between frames.
#[derive(Default)]
struct Tools {
    chooser: Chooser,
    search: EntitySearch,
    surveys: HashMap<TypeId, Survey>,
    copied: Option<Value>,
    /// Each is made once, since the game's `Default` may be slow or do more than that.
    defaults: HashMap<TypeId, Option<Value>>,
    writers: writers::Writers,
    key_draft: Option<keyed::KeyDraft>,
    widget_registry: borrowed::WidgetRegistry,
}

struct Survey {
    assets: Arc<[KnownAsset]>,
    revision: Revision,
    selected: Option<Entity>,
    taken_at: f64,
}

enum Action {
    Edit(Edit),
    Select(Entity),
    Follow(Link),
    ToggleTripwire(writers::Slot),
    Warn(String),
    Pin {
        field: Field,
        is_pinned: bool,
    },
    /// Of a type of component, by its path. With none, it goes back among the others.
    Place {
        path: String,
        place: Option<ComponentPlace>,
    },
    Watch {
        field: Field,
        label: String,
        threshold: Option<f64>,
    },
    /// For the type with this path, or for all.
    Reflect {
        only: Option<String>,
    },
    /// With no clip, stops.
    Animate {
        root: Entity,
        clip: Option<bevy::asset::Handle<bevy::animation::AnimationClip>>,
    },
    /// Points the fields at a copy of the asset that they share with others.
    MakePrivate {
        fields: Vec<Field>,
        asset: UntypedAssetId,
    },
}

/// Everything that drawing a field may need.
struct Inspection<'a> {
    world: &'a World,
    registry: &'a TypeRegistry,
    tools: &'a mut Tools,
    actions: Vec<Action>,
    keyboard: Keyboard,
    contested: contested::Contested,
}

/// Lets rows be used as a small form, whatever fields they turn out to have.
#[derive(Default)]
struct Keyboard {
    /// The next field that can be typed into takes the focus.
    is_on_offer: bool,
    /// Enter was pressed in a field that accepts what it holds.
    is_entered: bool,
}

impl Keyboard {
    /// For a field that has been drawn: before that, a click elsewhere would take the focus back.
    fn meet(&mut self, ui: &Ui, field: egui::Id, is_entered: bool) {
        self.is_entered |= is_entered;
        if std::mem::take(&mut self.is_on_offer) {
            typing::focus(ui, field);
        }
    }
}

impl Inspection<'_> {
    fn edit(&mut self, label: String, ops: impl IntoIterator<Item = Op>) {
        let gesture = *self.world.resource::<Gesture>();
        self.actions
            .push(Action::Edit(Edit::of(label, ops).during(gesture)));
    }

    /// The assets of one type. A large world is surveyed again only when there is a reason.
    fn survey(&mut self, ui: &Ui, asset_type: TypeId) -> Arc<[KnownAsset]> {
        const SMALL_WORLD: u32 = 8192;
        let (revision, selected) = (
            self.world.resource::<History>().revision,
            self.world.resource::<Selection>().primary(),
        );
        let (now, is_dragging) = ui.input(|input| (input.time, input.pointer.any_down()));
        let is_fresh = |survey: &&Survey| {
            let is_due = now - survey.taken_at > 1.0 && self.world.entities().len() <= SMALL_WORLD;
            is_dragging || survey.revision == revision && survey.selected == selected && !is_due
        };
        if let Some(survey) = self.tools.surveys.get(&asset_type).filter(is_fresh) {
            return survey.assets.clone();
        }
        let assets: Arc<[_]> = assets::survey(self.world, self.registry, asset_type).into();
        let survey = Survey {
            assets: assets.clone(),
            revision,
            selected,
            taken_at: now,
        };
        self.tools.surveys.insert(asset_type, survey);
        assets
    }
}

pub fn show(ui: &mut Ui, world: &mut World) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let actions = with_state(world, |world, inspector: &mut Inspector| {
        let shown: Vec<_> = match inspector.tab {
            Tab::Resources => world
                .resource_entities()
                .iter()
                .map(|(_, entity)| entity)
                .collect(),
            _ => world
                .resource::<Selection>()
                .primary()
                .into_iter()
                .collect(),
        };
        inspector.tools.writers.update(world, &shown);
        let panel = ui.max_rect();
        let rest = match inspector.tab {
            Tab::Entity => sight::show(ui, world, panel),
            _ => panel,
        };
        let column = egui::Layout::top_down(egui::Align::Min);
        widgets::within(ui, ui.id().with("rows"), rest, column, |ui| {
            inspector.show(ui, world, &registry)
        })
    });
    for action in actions {
        match action {
            Action::Edit(edit) => history::queue(world, edit),
            Action::Select(entity) => world.resource_mut::<Selection>().set([entity]),
            Action::Follow(link) => systems_view::follow(ui.ctx(), world, link),
            Action::ToggleTripwire(slot) => tripwires::toggle(world, slot.entity, slot.component),
            Action::Warn(text) => notify(world, Severity::Warning, text),
            Action::Pin { field, is_pinned } => world
                .resource_mut::<crate::edit::changes::Changes>()
                .set_pinned(&field, is_pinned),
            Action::Place { path, place } => {
                world.resource_mut::<ComponentPlaces>().set(path, place)
            }
            Action::Watch {
                field,
                label,
                threshold,
            } => {
                world
                    .resource_mut::<crate::timeline::watches::Watches>()
                    .watch(field, label, threshold);
                world.resource_mut::<super::shell::layout::Layout>().drawer =
                    Some(drawer::PLOTS.into());
            }
            Action::Reflect { only } => reflecting::start(world, only),
            Action::Animate { root, clip } => {
                match clip {
                    Some(clip) => crate::edit::animation::play(world, root, clip),
                    None => crate::edit::animation::stop(world, root),
                };
            }
            Action::MakePrivate { fields, asset } => {
                let Some(handle) = value::copy_asset(world, &registry, asset) else {
                    continue;
                };
                let ops = fields.into_iter().filter_map(|field| {
                    Some(Op::Set {
                        field,
                        value: handle.reflect_clone().ok()?,
                    })
                });
                history::queue(world, Edit::of("Make a private copy", ops));
            }
        }
    }
}

impl Inspector {
    fn show(&mut self, ui: &mut Ui, world: &World, registry: &TypeRegistry) -> Vec<Action> {
        let selected = world.resource::<Selection>().primary();
        if std::mem::replace(&mut self.last_selected, selected) != selected && selected.is_some() {
            self.tab = Tab::Entity;
        }
        widgets::bar(ui, "tabs", theme::BAR, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (tab, title) in [
                (Tab::Entity, "Inspector"),
                (Tab::Resources, "Resources"),
                (Tab::States, "States"),
            ] {
                ui.selectable_value(&mut self.tab, tab, title);
            }
        });
        let mut inspection = Inspection {
            world,
            registry,
            tools: &mut self.tools,
            actions: Vec::new(),
            keyboard: Keyboard::default(),
            contested: Default::default(),
        };
        ui.spacing_mut().item_spacing.y = 0.0;
        match self.tab {
            Tab::Entity => entity::show(ui, &mut inspection, &mut self.entity_filter),
            Tab::Resources => {
                resources::show_resources(ui, &mut inspection, &mut self.resource_filter)
            }
            Tab::States => resources::show_states(ui, &mut inspection),
        }
        contested::show(ui.ctx(), &mut inspection, ui.clip_rect());
        inspection.actions
    }
}

fn scrolling(ui: &mut Ui, id: impl std::hash::Hash, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical()
        .id_salt(id)
        .auto_shrink(false)
        .scroll_source(egui::scroll_area::ScrollSource {
            drag: false,
            ..Default::default()
        })
        .show(ui, contents);
}
