//! The editor's panels under egui_kittest, over a running game.

use super::Game;
use bevy_vantage::{egui, internals::ui};
use egui_kittest::{Harness, kittest::Queryable};

pub type Panels = Harness<'static, Game>;

/// Tall, so that a whole inspector is in sight.
pub fn panels(mut game: Game) -> Panels {
    game.insert_resource(ui::DrawnElsewhere);
    game.resource_mut::<ui::shell::layout::Layout>().inset_share = 0.12;
    let mut harness = Harness::builder()
        .with_size([1280.0, 2400.0])
        .with_step_dt(1.0 / 64.0)
        .build_ui_state(
            |ui, game: &mut Game| {
                game.update();
                ui::draw(ui, game.world_mut());
            },
            game,
        );
    harness.run_steps(3);
    harness
}

pub trait Using {
    fn click(&mut self, label: &str);
    /// Replaces what a field holds, and presses Enter.
    fn enter(&mut self, field: &str, text: &str);
    fn type_text(&mut self, text: &str);
    fn shows(&self, label: &str) -> bool;
    /// What a field shows.
    fn value(&self, field: &str) -> String;
}

/// The control with this label, rather than the text beside it.
#[track_caller]
fn control<'h>(panels: &'h Panels, label: &'h str) -> egui_kittest::Node<'h> {
    use egui_kittest::kittest::NodeT;
    let all = panels.get_all_by_label(label);
    all.min_by_key(|node| node.accesskit_node().role() == egui::accesskit::Role::Label)
        .unwrap()
}

impl Using for Panels {
    #[track_caller]
    fn click(&mut self, label: &str) {
        control(self, label).click();
        self.run_steps(4);
    }

    #[track_caller]
    fn enter(&mut self, field: &str, text: &str) {
        self.click(field);
        self.key_press_modifiers(egui::Modifiers::COMMAND, egui::Key::A);
        self.type_text(text);
        self.key_press(egui::Key::Enter);
        self.run_steps(4);
    }

    fn type_text(&mut self, text: &str) {
        self.event(egui::Event::Text(text.into()));
        self.run_steps(4);
    }

    fn shows(&self, label: &str) -> bool {
        self.query_all_by_label_contains(label).next().is_some()
    }

    #[track_caller]
    fn value(&self, field: &str) -> String {
        control(self, field).value().unwrap_or_default()
    }
}
