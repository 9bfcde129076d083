//! The hierarchy and the inspector. Vantage's cost is a frame with it less a frame without it.

use crate::{
    apps::{self, frames, spawn_named},
    report::{Report, milliseconds},
    row::{Row, median},
};
use bevy::prelude::*;
use bevy_inspector_egui::bevy_inspector::{
    hierarchy::{SelectedEntities, hierarchy_ui},
    ui_for_entity,
};
use bevy_vantage::{egui, internals::ui::panels::hierarchy::Hierarchy, prelude::*};
use std::collections::VecDeque;

const ROUNDS: usize = 7;
const FRAMES_A_ROUND: usize = 21;
const LARGE: usize = 100_000;
const HUGE: usize = 1_000_000;

/// The same world with the editor and without.
struct Pair {
    edited: App,
    plain: App,
    /// In the plain world.
    selected: Entity,
}

impl Pair {
    /// `fill` returns what is selected.
    fn new(entities: usize, fill: impl Fn(&mut App) -> Vec<Entity>) -> Self {
        // What recording adds to a million entities is `record-large`.
        let (mut edited, mut plain) = (apps::edited(entities < HUGE), apps::plain());
        let selection = fill(&mut edited);
        edited
            .world_mut()
            .resource_mut::<Selection>()
            .set(selection);
        let selected = fill(&mut plain)[0];
        frames(&mut edited, 100);
        frames(&mut plain, 100);
        Self {
            edited,
            plain,
            selected,
        }
    }

    fn named(entities: usize) -> Self {
        Self::new(entities, |app| vec![with_transform(app, entities, 0)])
    }

    fn added_cost(&mut self) -> f64 {
        median(frames(&mut self.edited, FRAMES_A_ROUND))
            - median(frames(&mut self.plain, FRAMES_A_ROUND))
    }

    /// One frame of bevy-inspector-egui's hierarchy and entity inspector.
    fn inspector_cost(&mut self, context: &egui::Context) -> f64 {
        let (world, mut selected) = (self.plain.world_mut(), SelectedEntities::default());
        selected.select_replace(self.selected);
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(
                egui::Pos2::ZERO,
                egui::vec2(1280.0, 720.0),
            )),
            ..default()
        };
        milliseconds(|| {
            let output = context.run_ui(input, |ui| {
                egui::Panel::left("hierarchy").show_inside(ui, |ui| {
                    egui::ScrollArea::vertical()
                        .show(ui, |ui| hierarchy_ui(world, ui, &mut selected))
                });
                egui::Panel::right("inspector").show_inside(ui, |ui| {
                    egui::ScrollArea::vertical()
                        .show(ui, |ui| ui_for_entity(world, self.selected, ui))
                });
            });
            std::hint::black_box(context.tessellate(output.shapes, 1.0));
        })
    }

    fn compare(mut self, case: &'static str, entities: usize, has_baseline: bool) -> Row {
        let (context, mut ours, mut theirs) = (egui::Context::default(), Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            ours.push(self.added_cost());
            if has_baseline {
                // The first fills its caches.
                theirs.extend(
                    (0..2)
                        .map(|_| self.inspector_cost(&context))
                        .collect::<Vec<_>>()
                        .pop(),
                );
            }
        }
        Row::new(case, entities, ours, theirs)
    }
}

/// Spawns named entities, and gives one of them something to inspect.
fn with_transform(app: &mut App, entities: usize, which: usize) -> Entity {
    let entity = spawn_named(app.world_mut(), entities)[which];
    app.world_mut()
        .entity_mut(entity)
        .insert((Transform::default(), Visibility::default()))
        .id()
}

pub fn panels(report: &Report) {
    for entities in [1000, 10_000, LARGE, HUGE] {
        report.add(Pair::named(entities).compare("panels", entities, entities < HUGE));
    }
}

pub fn children(report: &Report) {
    // Both hierarchies expand the parent of what is selected.
    let pair = Pair::new(LARGE, |app| {
        let children = spawn_named(app.world_mut(), LARGE);
        app.world_mut()
            .spawn(Name::new("Parent"))
            .add_children(&children);
        vec![children[0]]
    });
    report.add(pair.compare("children", LARGE, true));
}

pub fn churn(report: &Report) {
    let pair = Pair::new(LARGE, |app| {
        let selected = with_transform(app, 1, 0);
        let mut alive = VecDeque::from(spawn_named(app.world_mut(), LARGE));
        app.add_systems(Update, move |world: &mut World| {
            alive
                .drain(..1000)
                .for_each(|oldest| assert!(world.despawn(oldest)));
            alive.extend(spawn_named(world, 1000));
        });
        vec![selected]
    });
    report.add(pair.compare("churn", LARGE, true));
}

pub fn search(report: &Report) {
    const QUERY: &str = "ent 73519";
    let (mut pair, mut worst, mut usual) = (Pair::named(HUGE), Vec::new(), Vec::new());
    for _ in 0..5 {
        usual.push(pair.added_cost());
        let mut times = Vec::new();
        // Typed and then erased, with a wait at the start and the end for all results.
        for (length, wait) in (1..=QUERY.len())
            .map(|length| {
                (
                    length,
                    if length == 1 || length == QUERY.len() {
                        40
                    } else {
                        10
                    },
                )
            })
            .chain([(0, 2)])
        {
            pair.edited.world_mut().resource_mut::<Hierarchy>().query = QUERY[..length].into();
            times.extend(frames(&mut pair.edited, wait));
        }
        worst.push(
            times.into_iter().fold(0.0, f64::max) - median(frames(&mut pair.plain, FRAMES_A_ROUND)),
        );
    }
    report.add(Row {
        frames_to_find: frames_to_find(&mut pair.edited, &format!("Entity {}", HUGE - 1)),
        ..Row::new("search", HUGE, worst, usual)
    });
}

fn frames_to_find(app: &mut App, name: &str) -> Option<usize> {
    app.world_mut().resource_mut::<Hierarchy>().query = name.into();
    (1..1000).find(|_| {
        app.update();
        let world = app.world();
        let best = world.resource::<Hierarchy>().search.results(world).next();
        best.and_then(|entity| world.get::<Name>(entity))
            .is_some_and(|found| found.as_str() == name)
    })
}

pub fn select_all(report: &Report) {
    let pair = Pair::new(LARGE, |app| {
        let all = spawn_named(app.world_mut(), LARGE);
        app.world_mut().insert_batch(
            all.iter()
                .map(|entity| (*entity, (Transform::default(), Visibility::default()))),
        );
        all
    });
    report.add(pair.compare("select-all", LARGE, false));
}

pub fn long_list(report: &Report) {
    #[derive(Component, Reflect)]
    #[reflect(Component)]
    struct Samples(Vec<f32>);
    let pair = Pair::new(1, |app| {
        vec![app.world_mut().spawn(Samples(vec![0.5; HUGE])).id()]
    });
    let context = &pair
        .edited
        .world()
        .resource::<bevy_vantage::internals::host::egui_context::EditorEgui>()
        .context;
    // Unfolds the list, and all else.
    context.memory_mut(|memory| memory.set_everything_is_visible(true));
    report.add(pair.compare("long-list", 1, false));
}
