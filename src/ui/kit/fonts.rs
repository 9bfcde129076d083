//! Borrowing installed fonts for scripts that the built-in ones lack.

use super::theme;
use crate::platform;
use bevy_egui::egui::{
    self, FontData, FontFamily, Shape,
    epaint::text::{FontInsert, FontPriority, InsertFontFamily},
};
use std::collections::BTreeSet;

const FRAMES_BETWEEN_LOOKS: u64 = 15;

/// Looks over the text on screen for a character that no loaded font has.
pub fn find_missing(context: &egui::Context) {
    if !context
        .cumulative_pass_nr()
        .is_multiple_of(FRAMES_BETWEEN_LOOKS)
    {
        return;
    }
    let mut layers = context.memory(|memory| memory.areas().visible_layer_ids());
    layers.insert(egui::LayerId::background());
    let mut unusual = BTreeSet::new();
    context.graphics(|graphics| {
        for clipped in layers
            .iter()
            .filter_map(|layer| graphics.get(*layer))
            .flat_map(|list| list.all_entries())
        {
            if let Shape::Text(text) = &clipped.shape {
                unusual.extend(
                    text.galley
                        .text()
                        .chars()
                        .filter(|c| !c.is_ascii() && c.is_alphabetic()),
                );
            }
        }
    });
    // One search for each Unicode block, since a font tends to cover all of it.
    let searched = |character: char| egui::Id::new(("font search", u32::from(character) / 256));
    let missing = unusual.into_iter().find(|character| {
        context.data(|data| data.get_temp::<()>(searched(*character)).is_none())
            && !context.fonts_mut(|fonts| fonts.has_glyph(&theme::body(), *character))
    });
    let Some(character) = missing else { return };
    context.data_mut(|data| data.insert_temp(searched(character), ()));
    let context = context.clone();
    platform::find_font(character, move |font| {
        let name = format!("installed {} {}", font.bytes.len(), font.index);
        let data = FontData {
            index: font.index,
            ..FontData::from_owned(font.bytes)
        };
        let families =
            [FontFamily::Proportional, FontFamily::Monospace].map(|family| InsertFontFamily {
                family,
                priority: FontPriority::Lowest,
            });
        context.add_font(FontInsert::new(&name, data, families.into()));
    });
}
