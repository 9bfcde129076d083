//! Sections that are not plain components: a model's animations, and values kept as text.

use super::{Action, Inspection, rows};
use crate::{
    edit::{
        animation::{self, Previewing},
        op::Op,
    },
    scene::{records::ForeignComponents, syntax::Node},
    ui::kit::{
        theme::{self, Glyph, icon},
        widgets,
    },
};
use bevy::{prelude::Entity, utils::prelude::ShortName};
use bevy_egui::egui::{self, Id, Ui};

/// Longer text is not laid out, since that would take the frame.
const LONGEST_TEXT: usize = 50_000;

pub fn animations(ui: &mut Ui, inspection: &mut Inspection, entity: Entity) {
    let world = inspection.world;
    let Some(root) = animation::model_of(world, entity) else {
        return;
    };
    let clips = animation::clips(world, root);
    if clips.is_empty()
        || !rows::section(
            ui,
            Id::new(("animations", root == entity)),
            "Animations",
            theme::TEXT,
            root == entity,
        )
        .is_open
    {
        return;
    }
    for clip in clips {
        let is_playing = world
            .get::<Previewing>(root)
            .is_some_and(|previewing| previewing.clip == clip.handle.id());
        let glyph = Glyph {
            icon: if is_playing { icon::STOP } else { icon::PLAY },
            color: theme::PLAYING,
        };
        if widgets::list_row(
            ui,
            &glyph,
            &clip.name,
            &format!("{:.1} s", clip.seconds),
            is_playing,
        )
        .clicked()
        {
            inspection.actions.push(Action::Animate {
                root,
                clip: (!is_playing).then_some(clip.handle),
            });
        }
    }
}

pub fn foreign_components(ui: &mut Ui, inspection: &mut Inspection, entity: Entity) {
    let Some(foreign) = inspection.world.get::<ForeignComponents>(entity) else {
        return;
    };
    for (position, entry) in foreign.0.iter().enumerate() {
        let (id, title) = (
            Id::new(("foreign", &entry.type_path, position)),
            ShortName(&entry.type_path).to_string(),
        );
        let section = rows::section(ui, id, &format!("{title} (as text)"), theme::WARNING, true);
        section.response.clone().on_hover_text(format!(
            "{}\nThis program cannot read it, and saves it as it is.",
            entry.type_path
        ));
        let at = section.response.rect.right_center() - egui::vec2(18.0, 0.0);
        let is_removed =
            widgets::row_button(ui, id.with("remove"), at, icon::TRASH, "Remove component")
                .on_hover_text("Remove component")
                .clicked();
        let mut edited = None;
        if section.is_open {
            rows::note(ui, |ui| {
                edited = text_field(ui, id.with(entity), &title, &entry.text)
            });
        }
        if is_removed || edited.is_some() {
            let mut all = foreign.clone();
            let replacement = edited.map(|text| crate::scene::document::Entry {
                text,
                ..entry.clone()
            });
            all.0
                .splice(position..=position, replacement.filter(|_| !is_removed));
            let label = format!("{} {title}", if is_removed { "Remove" } else { "Edit" });
            inspection.edit(
                label,
                [Op::Insert {
                    entity,
                    component: Box::new(all),
                }],
            );
        }
    }
}

/// Returns the new text whenever it is valid. Until then it is only a draft, so a file never gets it.
fn text_field(ui: &mut Ui, id: Id, title: &str, stored: &str) -> Option<String> {
    if stored.len() > LONGEST_TEXT {
        ui.weak(format!(
            "{} bytes of text; edit it in the file.",
            stored.len()
        ));
        return None;
    }
    let draft = ui.data(|data| data.get_temp::<String>(id.with("draft")));
    let mut text = draft.unwrap_or_else(|| stored.replace("\n        ", "\n"));
    let field = egui::TextEdit::multiline(&mut text)
        .id(id)
        .code_editor()
        .desired_rows(1)
        .desired_width(f32::INFINITY);
    let response = ui.add(field);
    ui.ctx()
        .accesskit_node_builder(id, |node| node.set_label(format!("{title} text")));
    let value = Node::parse(&text).and_then(|_| crate::scene::syntax::Parser::new(&text).skip());
    if let Err(error) = &value {
        ui.colored_label(theme::ERROR, format!("Not kept yet: {error}."));
    }
    if response.has_focus() || value.is_err() {
        ui.data_mut(|data| data.insert_temp(id.with("draft"), text.clone()));
    } else {
        ui.data_mut(|data| data.remove::<String>(id.with("draft")));
    }
    // A string may span lines, so the text is indented again only if none does.
    let indent = |value: &str| match Node::parse(value)
        .is_ok_and(|node| node.atoms().iter().all(|atom| !atom.contains('\n')))
    {
        true => value.replace('\n', "\n        "),
        false => value.into(),
    };
    value.ok().filter(|_| response.changed()).map(indent)
}
