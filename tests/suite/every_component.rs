//! Every component that the engine registers, shown, added and removed.

use crate::support::{
    Game,
    panels::{Panels, Using},
    samples::sample,
};
use bevy::{ecs::reflect::ReflectResource, prelude::*, reflect::TypeRegistration};
use bevy_vantage::internals::{
    edit::{components, op::Op},
    engine,
    ui::inspector,
    value,
};
use egui_kittest::Harness;

fn engine_components(game: &Game) -> Vec<TypeRegistration> {
    let registry = game.resource::<AppTypeRegistry>().read();
    let all = registry
        .iter()
        .filter(|each| each.contains::<ReflectComponent>() && !each.contains::<ReflectResource>());
    let mut all: Vec<_> = all
        .filter(|each| engine::is_engine(each.type_info().type_path()))
        .cloned()
        .collect();
    all.sort_by_key(|each| each.type_info().type_path());
    all
}

/// The game stands still, so any change is the inspector's doing.
fn inspector_alone(game: Game) -> Panels {
    let show =
        |ui: &mut bevy_vantage::egui::Ui, game: &mut Game| inspector::show(ui, game.world_mut());
    Harness::builder()
        .with_size([400.0, 40_000.0])
        .build_ui_state(show, game)
}

fn unfold_everything(panels: &Panels) {
    panels
        .ctx
        .memory_mut(|memory| memory.set_everything_is_visible(true));
}

#[test]
fn showing_any_component_moves_no_change_tick() {
    let game = Game::new();
    let (all, registry) = (
        engine_components(&game),
        game.resource::<AppTypeRegistry>().clone(),
    );
    let mut harness = inspector_alone(game);
    unfold_everything(&harness);
    let mut unbuildable = Vec::new();
    for registration in &all {
        let other = harness.state_mut().world_mut().spawn_empty().id();
        let Some(component) = sample(registration.type_id(), other, &registry.read()) else {
            unbuildable.push(registration.type_info().type_path());
            continue;
        };
        let world = harness.state_mut().world_mut();
        let entity = world.spawn_empty().id();
        match component.take::<bevy::core_pipeline::schedule::RootNonCameraView>() {
            // The one that reflection cannot build.
            Ok(view) => {
                world.entity_mut(entity).insert(view);
            }
            Err(component) => value::insert(world, &registry.read(), entity, &*component).unwrap(),
        }
        world
            .resource_mut::<bevy_vantage::Selection>()
            .set([entity]);
        let before = world.increment_change_tick();
        harness.run_steps(2);
        let world = harness.state().world();
        let Ok(shown) = world.get_entity(entity) else {
            continue;
        };
        for id in shown.archetype().components() {
            let is_changed = shown
                .get_change_ticks_by_id(*id)
                .unwrap()
                .is_changed(before, world.read_change_tick());
            assert!(!is_changed, "{}", registration.type_info().type_path());
        }
        assert!(harness.shows("Add component"));
    }
    assert!(all.len() > 200, "{}", all.len());
    assert_eq!(unbuildable, Vec::<&str>::new());
    harness
        .state_mut()
        .world_mut()
        .run_schedule(bevy_vantage::internals::host::Interlude::BeforePostUpdate);
    assert_eq!(harness.state().history().len(), 0);
}

#[test]
fn showing_every_resource_queues_no_edit() {
    let mut panels = inspector_alone(Game::new());
    panels.click("Resources");
    unfold_everything(&panels);
    panels.run_steps(3);
    assert!(panels.shows("Brightness"));
    panels.state_mut().frames(1);
    assert_eq!(
        (panels.state().history().len(), panels.state().notices()),
        (0, String::new())
    );
}

#[test]
fn each_offered_component_is_added_run_with_and_removed() {
    let mut game = Game::new();
    let registry = game.resource::<AppTypeRegistry>().clone();
    let mut offered = engine_components(&game);
    offered.retain(|each| components::can_add(each, &registry.read()));
    assert!(offered.len() > 100, "{}", offered.len());
    for registration in offered {
        let (type_id, path) = (registration.type_id(), registration.type_info().type_path());
        let entity = game.spawn("Subject", ());
        game.select([entity]);
        let component = value::default_of(type_id, &registry.read()).unwrap();
        game.apply(Op::Insert { entity, component });
        assert!(
            game.world().entity(entity).contains_type_id(type_id),
            "{path} was not added: {}",
            game.notices()
        );
        game.apply(Op::Remove { entity, type_id });
        assert!(
            !game.world().entity(entity).contains_type_id(type_id),
            "{path} was not removed: {}",
            game.notices()
        );
        game.undo();
        assert!(
            game.world().entity(entity).contains_type_id(type_id),
            "{path} did not come back"
        );
        game.undo();
        game.world_mut().despawn(entity);
    }
}
