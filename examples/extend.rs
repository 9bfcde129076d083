//! What a game's author can add to the editor: a panel, a command, a widget and other keys.

use bevy::prelude::*;
use bevy_vantage::{egui, prelude::*};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, VantagePlugin::default()))
        .add_editor_panel("Party", party_panel)
        .add_editor_command(
            EditorCommand::new("game.heal", "Heal the selection", heal)
                .description("Restores the health of the selected heroes.")
                .shortcut(Shortcut::new(KeyCode::KeyH).ctrl()),
        )
        .add_editor_widget(health_bar)
        .bind_editor_keys("view.grid", [Shortcut::new(KeyCode::KeyB)])
        .add_systems(Startup, setup)
        .run()
}

#[derive(Component, Reflect, Clone, Copy)]
#[reflect(Component)]
struct Health(u8);

const FULL: Health = Health(100);

/// Lists the heroes, and selects the one that is clicked.
fn party_panel(ui: &mut egui::Ui, world: &mut World) {
    let mut heroes = world.query::<(Entity, &Name, &Health)>();
    let mut clicked = None;
    for (entity, name, health) in heroes.iter(world) {
        let is_selected = world.resource::<Selection>().contains(entity);
        if ui
            .selectable_label(is_selected, format!("{name}: {}%", health.0))
            .clicked()
        {
            clicked = Some(entity);
        }
    }
    if let Some(entity) = clicked {
        world.resource_mut::<Selection>().set([entity]);
    }
}

/// However many heroes are selected, one Ctrl+Z undoes it.
fn heal(
    selection: Res<Selection>,
    heroes: Query<Entity, With<Health>>,
    mut edits: ResMut<EditQueue>,
) {
    let selected = heroes.iter_many(selection.entities());
    edits.push(selected.fold(Edit::new("Heal"), |edit, hero| edit.insert(hero, FULL)));
}

fn health_bar(ui: &mut egui::Ui, health: &mut Health) -> bool {
    ui.add(
        egui::Slider::new(&mut health.0, 0..=FULL.0)
            .suffix("%")
            .trailing_fill(true),
    )
    .changed()
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    for (place, name, health) in [
        (-1.0, "Knight", 80),
        (0.0, "Archer", 35),
        (1.0, "Wizard", 10),
    ] {
        commands.spawn((
            Name::new(name),
            Health(health),
            Sprite::from_color(
                Color::hsl(200.0 + place * 90.0, 0.6, 0.6),
                Vec2::new(120.0, 180.0),
            ),
            Transform::from_xyz(place * 220.0, 0.0, 0.0),
        ));
    }
}
