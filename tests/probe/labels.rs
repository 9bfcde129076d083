//! Finding the editor's widgets by what a screen reader would call them.

use bevy::prelude::*;
use bevy_vantage::{egui, internals::host::egui_context::EditorEgui};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Widget {
    pub label: String,
    /// Whether it is only text, such as the label beside a field.
    pub is_text: bool,
    pub rect: Rect,
}

/// The widgets of the last frame.
#[derive(Resource, Clone, Default)]
pub struct Labels(Arc<Mutex<Vec<Widget>>>);

impl Labels {
    pub fn install(world: &mut World) {
        let labels = Self::default();
        let context = &world.resource::<EditorEgui>().context;
        context.enable_accesskit();
        context.add_plugin(labels.clone());
        world.insert_resource(labels);
    }

    pub fn widgets(&self) -> Vec<Widget> {
        self.0.lock().unwrap().clone()
    }
}

impl egui::Plugin for Labels {
    fn debug_name(&self) -> &'static str {
        "labels"
    }

    fn output_hook(&mut self, output: &mut egui::FullOutput) {
        let nodes = output
            .platform_output
            .accesskit_update
            .iter()
            .flat_map(|update| &update.nodes);
        let widgets = nodes.filter_map(|(_, node)| {
            let bounds = node.bounds()?;
            let is_text = node.role() == egui::accesskit::Role::Label;
            Some(Widget {
                label: node.label().or(node.value().filter(|_| is_text))?.into(),
                is_text,
                rect: Rect::new(
                    bounds.x0 as f32,
                    bounds.y0 as f32,
                    bounds.x1 as f32,
                    bounds.y1 as f32,
                ),
            })
        });
        *self.0.lock().unwrap() = widgets.collect();
    }
}
