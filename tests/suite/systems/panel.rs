//! The Systems panel, and what leads to it.

use super::spin;
use crate::support::{
    Game,
    panels::{Panels, Using, panels},
};
use bevy::prelude::*;
use bevy_vantage::internals::{
    systems::timing::Timing,
    timeline::{playback::Playback, rewind::Rewind},
    ui::{panels::systems::Panel, shell::layout::Layout},
};
use egui_kittest::kittest::Queryable;
use std::time::Duration;

#[derive(Component)]
struct Health;

#[derive(Component)]
struct Velocity(#[expect(dead_code, reason = "it only has to take room")] f32);

#[derive(Resource, Default)]
struct Count(u32);

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Movement;

fn steer(_: Query<&mut Velocity>, mut count: ResMut<Count>) {
    count.0 += 1;
}

fn bounce(_: Query<&mut Velocity>) {}

fn fly(_: Query<(&Velocity, &mut Transform)>) {
    spin(20);
}

fn set_up() {}

fn on_heal(_: On<Add, Health>) {}

fn flying_game() -> Game {
    Game::with(|app| {
        app.init_resource::<Count>()
            .add_systems(Startup, set_up)
            .add_systems(Update, ((steer, fly).chain().in_set(Movement), bounce))
            .add_observer(on_heal);
    })
}

fn opened() -> Panels {
    let mut panels = panels(flying_game());
    panels.click("Systems");
    panels
}

fn top(panels: &Panels, label: &str) -> f32 {
    panels.get_by_label(label).rect().top()
}

#[test]
fn it_lists_the_games_own_in_order_and_the_engines_on_request() {
    let mut panels = opened();
    let tops =
        ["Startup", "Update", "Movement", "steer", "fly", "Observers"].map(|it| top(&panels, it));
    assert!(tops.is_sorted(), "{tops:?}");
    assert!(panels.shows("on_heal: On<Add, Health> · not timed"));
    assert!(!panels.shows("set_up"));
    panels.click("Startup");
    assert!(panels.value("set_up").starts_with("ran earlier"));

    panels.enter("Search systems", "TIME_sys");
    assert!(panels.shows("No system matches") && panels.shows("the engine have 1 that do"));
    panels.click("Engine");
    panels.click("Switch off time_system");
    panels
        .state()
        .assert_notice("time_system cannot be switched off. The editor needs it");
}

#[test]
fn by_cost_the_dearest_is_first() {
    let mut panels = opened();
    panels.click("By cost");
    assert!(top(&panels, "fly") < top(&panels, "set_up"));
    assert!(panels.query_by_label("Update").is_none());
}

#[test]
fn a_page_shows_what_a_system_shares_and_leads_to_the_other() {
    let mut panels = opened();
    panels.click("steer");
    for text in [
        "Update › Movement",
        "Count, Velocity",
        "Before",
        "Conflicts, in no set order",
        "over Velocity",
    ] {
        assert!(panels.shows(text), "{text}");
    }
    let links = panels.get_all_by_label("bounce");
    links
        .max_by_key(|it| it.rect().left() as i32)
        .unwrap()
        .click();
    panels.run_steps(3);
    assert!(panels.shows("panel::bounce"));
    panels.click("Close the page");
    assert!(!panels.shows("panel::bounce"));
}

#[test]
fn the_status_bar_tells_of_what_is_off_and_leads_to_it() {
    let mut panels = opened();
    panels.click("Switch off steer");
    panels.click("Systems");
    let count = panels.state().resource::<Count>().0;
    panels.click("1 system off");
    assert_eq!(panels.value("steer"), "switched off");
    assert!(!panels.shows("bounce"));
    assert_eq!(panels.state().resource::<Count>().0, count);
    panels.click("Switch on steer");
    assert!(panels.shows("bounce") && !panels.shows("1 system off"));
    assert!(panels.state().resource::<Count>().0 > count);
}

#[test]
fn the_menu_of_an_unreflected_component_lists_its_writers_and_readers() {
    let mut game = flying_game();
    let bird = game.spawn("Bird", (Velocity(1.0), Transform::default()));
    game.select([bird]);
    let mut panels = panels(game);
    panels.click("Velocity menu");
    panels.click("Systems that can write it");
    assert!(panels.shows("steer") && panels.shows("bounce") && !panels.shows("fly"));
    panels.click("Systems that read it");
    panels.click("fly");
    assert!(panels.shows("panel::fly"));
    panels.click("Velocity menu");
    panels.click("Pause when this changes");
    assert!(panels.shows("Pauses on 1 change"));
}

#[test]
fn a_slow_frame_can_be_caught_and_is_charted() {
    let mut panels = opened();
    panels.enter("Slow frame", "15");
    panels.click("Pause on a frame over");
    assert!(panels.state().resource::<Playback>().is_paused);
    assert_eq!(
        panels.state().resource::<Timing>().pause_over,
        None::<Duration>
    );
    panels.click("One frame");
    assert!(panels.shows("Chart of the frame") && panels.shows("This frame took"));
    panels.click("fly");
    assert!(panels.shows("panel::fly"));
}

#[test]
fn a_click_on_a_spike_of_the_timeline_names_its_system_and_leads_to_the_chart() {
    fn hiccup(count: Res<Count>) {
        spin(if count.is_changed() && count.0 > 0 {
            1500
        } else {
            0
        });
    }
    let mut game = Game::with(|app| _ = app.init_resource::<Count>().add_systems(Update, hiccup));
    game.click_on("Timeline");
    game.frames(20);
    game.resource_mut::<Count>().0 = 1;
    game.frames(20);
    game.command("time.pause");
    let tracks = game.widget("Recorded frames");
    game.click(vec2(
        tracks.max.x - 5.0 - 20.0 / 640.0 * (tracks.width() - 10.0),
        tracks.min.y + 22.0,
    ));
    assert!(game.resource::<Rewind>().frames_back() > 15 && game.shows("hiccup"));
    game.click_on("Chart it");
    assert_eq!(game.resource::<Layout>().drawer.as_deref(), Some("Systems"));
    // It is nearly all of the frame, on one thread or another.
    let chart = game.widget("Chart of the frame");
    for row in 1..8 {
        game.click(vec2(
            chart.center().x,
            chart.min.y + 27.0 + 22.0 * row as f32,
        ));
    }
    assert!(game.shows(std::any::type_name_of_val(&hiccup)));
}

#[test]
fn only_the_rows_in_sight_are_laid_out() {
    let mut game = Game::with(|app| (0..500).for_each(|_| _ = app.add_systems(Update, set_up)));
    game.click_on("Systems");
    for tab in ["In order", "By cost"] {
        game.click_on(tab);
        let count = game.resource::<Panel>().list.rows_laid_out;
        assert!((5..20).contains(&count), "{count}");
    }
}

#[test]
fn a_tiny_window_takes_each_view() {
    let mut game = flying_game();
    game.click_on("Systems");
    for button in ["steer", "One frame"] {
        game.click_on(button);
        for size in [vec2(200.0, 120.0), vec2(1.0, 1.0), vec2(1280.0, 720.0)] {
            let window = game.window;
            game.get_mut::<Window>(window)
                .resolution
                .set(size.x, size.y);
            game.frames(3);
        }
    }
    assert!(game.shows("Chart of the frame"));
}

#[test]
fn the_schedules_of_states_fold_together_and_the_engines_work_on_them_is_left_out() {
    #[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
    enum Mode {
        #[default]
        Menu,
        Playing,
    }
    #[derive(SubStates, Clone, Debug, Default, PartialEq, Eq, Hash)]
    #[source(Mode = Mode::Playing)]
    struct Shopping;
    let mut panels = panels(Game::with(|app| {
        app.init_state::<Mode>().add_sub_state::<Shopping>();
        app.add_systems(OnEnter(Mode::Playing), set_up)
            .add_systems(OnExit(Mode::Menu), bounce);
    }));
    panels.click("Systems");
    assert!(!panels.shows("OnEnter") && !panels.shows("StateSet"));
    panels.click("State transitions");
    let tops = ["OnExit(Menu)", "bounce", "OnEnter(Playing)", "set_up"].map(|it| top(&panels, it));
    assert!(tops.is_sorted(), "{tops:?}");
}
