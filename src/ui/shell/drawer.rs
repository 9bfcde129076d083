//! The drawer at the bottom, which shows one panel at a time.

use super::layout::Layout;
use crate::ui::kit::theme;
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{self, RichText, Ui};
use std::sync::{Arc, Mutex};

// The titles of the panels that other parts of the editor open or ask for.
pub const PLOTS: &str = "Plots";
pub const SYSTEMS: &str = "Systems";
pub const TIMELINE: &str = "Timeline";

type Contents = dyn FnMut(&mut Ui, &mut World) + Send;

#[derive(Clone)]
pub struct DrawerPanel {
    title: String,
    badge: fn(&World) -> Option<RichText>,
    contents: Arc<Mutex<Contents>>,
}

impl DrawerPanel {
    pub fn new(
        title: impl Into<String>,
        contents: impl FnMut(&mut Ui, &mut World) + Send + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            badge: |_| None,
            contents: Arc::new(Mutex::new(contents)),
        }
    }

    /// Gives the tab a short coloured note, such as a count of errors.
    pub fn with_badge(self, badge: fn(&World) -> Option<RichText>) -> Self {
        Self { badge, ..self }
    }

    /// For a game's panel, which should not have to look after margins and scrolling.
    pub fn padded(
        title: impl Into<String>,
        mut contents: impl FnMut(&mut Ui, &mut World) + Send + 'static,
    ) -> Self {
        Self::new(title, move |ui, world| {
            egui::ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| {
                    egui::Frame::NONE
                        .inner_margin(theme::PADDING)
                        .show(ui, |ui| contents(ui, world));
                });
        })
    }
}

#[derive(Resource, Default)]
pub struct DrawerPanels(Vec<DrawerPanel>);

impl DrawerPanels {
    /// Replaces any panel with the same title.
    pub fn add(&mut self, panel: DrawerPanel) {
        self.0.retain(|other| other.title != panel.title);
        self.0.push(panel);
    }

    /// Puts these before the game's own.
    pub fn add_built_in(&mut self, panels: impl IntoIterator<Item = DrawerPanel>) {
        self.0.splice(0..0, panels);
    }

    pub fn titles(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|panel| panel.title.as_str())
    }
}

pub fn tabs(ui: &mut Ui, world: &mut World) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for panel in world.resource::<DrawerPanels>().0.clone() {
        let is_open = world.resource::<Layout>().drawer.as_ref() == Some(&panel.title);
        let mut tab = egui::Button::selectable(is_open, &panel.title);
        if let Some(badge) = (panel.badge)(world) {
            tab = tab.right_text(badge);
        }
        let response = ui.add(tab);
        response.widget_info(|| {
            egui::WidgetInfo::selected(egui::WidgetType::Button, true, is_open, &panel.title)
        });
        if response.clicked() {
            world.resource_mut::<Layout>().drawer = (!is_open).then_some(panel.title);
        }
    }
}

pub fn show(ui: &mut Ui, world: &mut World) {
    let title = world.resource::<Layout>().drawer.as_ref();
    let open = world
        .resource::<DrawerPanels>()
        .0
        .iter()
        .find(|panel| Some(&panel.title) == title)
        .cloned();
    match open {
        Some(panel) => {
            if let Ok(mut contents) = panel.contents.lock() {
                ui.push_id(&panel.title, |ui| contents(ui, world));
            }
        }
        // It was another game's panel.
        None => world.resource_mut::<Layout>().drawer = None,
    }
}
