//! What a game's author can add, through the public API.

use crate::support::{
    Game,
    panels::{Using, panels},
};
use bevy::prelude::*;
use bevy_vantage::{egui, internals::view::settings::ViewSettings, prelude::*};

#[derive(Component, Reflect, Debug, PartialEq)]
#[reflect(Component)]
struct Health(u8);

#[test]
fn a_command_runs_from_its_key_and_its_edit_is_undone() {
    fn heal(selection: Res<Selection>, mut edits: ResMut<EditQueue>) {
        edits.push(Edit::new("Heal").set_field::<Health>(selection.entities()[0], "0", 100_u8));
    }
    let mut game = Game::with(|app| {
        let command = EditorCommand::new("game.heal", "Heal", heal)
            .shortcut(Shortcut::new(KeyCode::KeyH).ctrl())
            .enabled_if(|world| {
                world
                    .resource::<Selection>()
                    .primary()
                    .map(drop)
                    .ok_or("Select a hero.")
            });
        app.add_editor_command(command)
            .bind_editor_keys("view.grid", [Shortcut::new(KeyCode::KeyB)]);
    });
    let hero = game.spawn("Hero", Health(5));
    game.press(&[KeyCode::ControlLeft, KeyCode::KeyH]);
    game.select([hero]);
    game.press(&[KeyCode::ControlLeft, KeyCode::KeyH]);
    assert_eq!(
        (game.get::<Health>(hero), game.history()),
        (&Health(100), vec!["Heal".into()])
    );
    game.undo();
    assert_eq!(game.get::<Health>(hero), &Health(5));
    game.click_on("Tools");
    game.click_on("Heal");
    assert_eq!(game.get::<Health>(hero), &Health(100));

    game.press(&[KeyCode::Space]);
    assert!(game.resource::<ViewSettings>().grid);
    game.press(&[KeyCode::KeyB]);
    assert!(!game.resource::<ViewSettings>().grid);
}

#[test]
fn a_panel_and_a_widget_are_shown_and_work() {
    let mut game = Game::with(|app| {
        app.add_editor_panel("Party", |ui, world| {
            if ui.button("Find the hero").clicked() {
                let hero = world
                    .query_filtered::<Entity, With<Health>>()
                    .single(world)
                    .unwrap();
                world.resource_mut::<Selection>().set([hero]);
            }
        })
        .add_editor_widget(|ui: &mut egui::Ui, health: &mut Health| {
            health.0 += 1;
            ui.button("One more").clicked()
        });
    });
    let hero = game.spawn("Hero", Health(5));
    let mut panels = panels(game);
    panels.click("Party");
    panels.click("Find the hero");
    assert_eq!(
        panels.state().get::<Health>(hero),
        &Health(5),
        "the widget works on a copy"
    );
    panels.click("One more");
    assert_eq!(panels.state().get::<Health>(hero), &Health(6));
    panels.click("Undo");
    assert_eq!(panels.state().get::<Health>(hero), &Health(5));
}
