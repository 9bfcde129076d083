//! Fields that refer to something else: an entity, or an asset.

use super::{
    Action, Inspection, rows,
    sheet::{Item, Sheet},
};
use crate::{
    edit::field::Owner,
    engine::showing,
    index::{
        assets::KnownAsset,
        bounds,
        describe::{self, Kind},
        presence,
        search::Fuzzy,
    },
    ui::kit::{
        theme::{self, Glyph, icon},
        widgets,
    },
};
use bevy::{
    asset::{ReflectHandle, UntypedAssetId},
    prelude::*,
};
use bevy_egui::egui::{self, Ui};
use indexmap::IndexSet;

const POPUP_WIDTH: f32 = 280.0;

/// A button as wide as there is room, which opens a list.
fn chooser_button(ui: &mut Ui, name: &str, icon: &str, text: &str) -> egui::Response {
    let button = egui::Button::new(format!("{icon}  {text}"))
        .right_text(icon::CARET_DOWN)
        .truncate();
    let response = ui.add(button.min_size(egui::vec2(ui.available_width(), 0.0)));
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, true, format!("{name}: {text}"))
    });
    response
}

impl Sheet<'_, '_> {
    /// Returns whether the value was a reference.
    pub fn link(&mut self, ui: &mut Ui, item: Item) -> bool {
        if let Some(entity) = item.value.try_downcast_ref::<Entity>() {
            if let Some(row) = self.row(ui, item) {
                row.show(ui, |ui| {
                    widgets::from_right(ui, |ui| self.entity_link(ui, item.label, *entity))
                });
            }
        } else if let Some(handle) = crate::value::as_handle(item.value, self.inspection.registry) {
            self.asset_link(ui, item, handle.id());
        } else {
            return false;
        }
        true
    }

    fn entity_link(&mut self, ui: &mut Ui, name: &str, entity: Entity) {
        let Inspection {
            world,
            tools,
            actions,
            ..
        } = &mut *self.inspection;
        let glyph = |entity| theme::kind(world.get_entity(entity).map_or(Kind::Entity, Kind::of));
        let text = match presence::is_present(world, entity) {
            true => describe::label(world, entity),
            false if entity == Entity::PLACEHOLDER => "None".into(),
            false => format!("Gone ({entity})"),
        };
        if presence::is_present(world, entity)
            && widgets::icon_button(ui, icon::ARROW_SQUARE_OUT, "Select it", false)
                .on_hover_text("Select it")
                .clicked()
        {
            actions.push(Action::Select(entity));
        }
        let button = ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            chooser_button(ui, name, glyph(entity).icon, &text)
        });
        let mut chosen = None;
        widgets::popup_under(&button.inner, POPUP_WIDTH, |ui| {
            tools.chooser.search(ui, "Search entities");
            tools.search.advance(world, &tools.chooser.query, false);
            let nth = |index| {
                tools
                    .search
                    .results(world)
                    .nth(index)
                    .unwrap_or(Entity::PLACEHOLDER)
            };
            let index = tools.chooser.list(
                ui,
                tools.search.count(world),
                |ui, index, is_highlighted| {
                    let each = nth(index);
                    widgets::list_row(
                        ui,
                        &glyph(each),
                        &describe::label(world, each),
                        &each.to_string(),
                        is_highlighted,
                    )
                },
            );
            chosen = index.map(nth).inspect(|_| ui.close());
        });
        if let Some(entity) = chosen {
            self.set(entity);
        }
    }

    fn asset_link(&mut self, ui: &mut Ui, item: Item, id: UntypedAssetId) {
        let Inspection {
            world, registry, ..
        } = *self.inspection;
        // From the handle's type, since the asset's own need not be registered.
        let kind = item
            .value
            .reflect_short_type_path()
            .trim_start_matches("Handle<");
        let kind = kind.strip_suffix('>').unwrap_or(kind).to_owned();
        let asset = Owner::Asset(id).read(world, registry).ok();
        let path = world
            .get_resource::<AssetServer>()
            .and_then(|server| server.get_path(id))
            .map(|path| describe::asset_path(&path));
        let text = path.clone().unwrap_or_else(|| match (asset, id) {
            (_, UntypedAssetId::Uuid { uuid, .. }) if uuid == AssetId::<Mesh>::DEFAULT_UUID => {
                "Default".into()
            }
            (Some(_), _) => "Made in code".into(),
            (None, _) => "Not loaded".into(),
        });
        let is_material = kind.contains(showing::MATERIAL);
        let label = if item.label == "Value" && self.depth == 0 {
            if is_material { "Material" } else { &kind }
        } else {
            item.label
        };
        let item = Item { label, ..item };
        let is_open = self.folding_row(ui, item, is_material, |ui, sheet| {
            let button = chooser_button(
                ui,
                label,
                if path.is_some() {
                    icon::FILE
                } else {
                    icon::CODE
                },
                &text,
            );
            widgets::popup_under(&button, POPUP_WIDTH, |ui| sheet.choose_asset(ui, item, id));
        });
        if !is_open {
            return;
        }
        // Meshes and images are bulk data, which the renderer may have taken away.
        match asset.map(|asset| summary(asset).ok_or(asset)) {
            None => rows::note(ui, |ui| {
                drop(ui.weak("Not loaded, or not registered with register_asset_reflect."))
            }),
            Some(Ok(summary)) => rows::note(ui, |ui| drop(ui.weak(summary))),
            Some(Err(asset)) => self.indented(|sheet| {
                sheet.sharing_note(ui, id);
                let (owners, depth) = (sheet.selected_assets(ui, id), sheet.depth);
                Sheet {
                    depth,
                    ..Sheet::new(sheet.inspection, &owners, sheet.id.with("asset"))
                }
                .show(ui, path.as_ref().unwrap_or(&kind), asset);
            }),
        }
    }

    /// The asset that this handle leads to on each selected entity, with the shown one last.
    fn selected_assets(&self, ui: &mut Ui, shown: UntypedAssetId) -> Vec<Owner> {
        /// Each is looked up on every frame.
        const MOST: usize = 1000;
        let Inspection {
            world, registry, ..
        } = *self.inspection;
        if self.owners.len() > MOST {
            let text = format!("With over {MOST} selected, only this one asset is edited.");
            rows::note(ui, |ui| drop(ui.colored_label(theme::WARNING, text)));
            return vec![Owner::Asset(shown)];
        }
        let handles = self.fields().filter_map(|field| {
            crate::value::as_handle(field.read(world, registry).ok()?, registry)
        });
        let others: IndexSet<_> = handles
            .map(|handle| handle.id())
            .filter(|id| *id != shown)
            .collect();
        let all = others.into_iter().chain([shown]).map(Owner::Asset);
        all.filter(|asset| asset.read(world, registry).is_ok())
            .collect()
    }

    fn choose_asset(&mut self, ui: &mut Ui, item: Item, current: UntypedAssetId) {
        let all = self.inspection.survey(ui, current.type_id());
        let Inspection {
            world,
            registry,
            tools,
            ..
        } = &mut *self.inspection;
        tools.chooser.search(ui, "Search assets");
        let matching: Vec<&KnownAsset> = Fuzzy::rank(&tools.chooser.query, all.iter(), |asset| {
            asset.label.clone()
        });
        let index = tools
            .chooser
            .list(ui, matching.len(), |ui, index, is_highlighted| {
                let Some(asset) = matching.get(index) else {
                    return ui.response();
                };
                let glyph = Glyph {
                    icon: if asset.id == current {
                        icon::CHECK
                    } else {
                        icon::FILE
                    },
                    color: theme::MUTED,
                };
                widgets::list_row(
                    ui,
                    &glyph,
                    &asset.label,
                    &format!("used by {}", asset.users),
                    is_highlighted,
                )
            });
        let handle = index.and_then(|index| matching.get(index)?.handle(world, registry));
        let handle_type = item
            .value
            .get_represented_type_info()
            .and_then(|info| registry.get_type_data::<ReflectHandle>(info.type_id()));
        if let Some((handle, handle_type)) = handle.zip(handle_type) {
            self.set_boxed(handle_type.typed(handle));
            ui.close();
        }
    }

    fn sharing_note(&mut self, ui: &mut Ui, asset: UntypedAssetId) {
        let Inspection {
            world, registry, ..
        } = *self.inspection;
        let known = self.inspection.survey(ui, asset.type_id());
        let users = known
            .iter()
            .find(|known| known.id == asset)
            .map_or(0, |known| known.users);
        if users <= 1 || self.owners.is_empty() {
            return;
        }
        rows::note(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.colored_label(theme::WARNING, format!("Shared by {users} entities"));
                let button = ui.button("Make a private copy");
                if button
                    .on_hover_text("So that edits here change only the selection.")
                    .clicked()
                {
                    let holds_it = |value| {
                        crate::value::as_handle(value, registry)
                            .is_some_and(|handle| handle.id() == asset)
                    };
                    let fields = self
                        .fields()
                        .filter(|field| field.read(world, registry).is_ok_and(holds_it))
                        .collect();
                    self.inspection
                        .actions
                        .push(Action::MakePrivate { fields, asset });
                }
            });
        });
    }
}

fn summary(asset: &dyn Reflect) -> Option<String> {
    if let Some(image) = asset.downcast_ref::<Image>() {
        return Some(format!(
            "{} × {}, {:?}",
            image.width(),
            image.height(),
            image.texture_descriptor.format
        ));
    }
    let mesh = asset.downcast_ref::<Mesh>()?;
    Some(match bounds::positions(mesh) {
        Some(points) => format!("{} vertices, {:?}", points.len(), mesh.primitive_topology()),
        None => "Its vertices are on the graphics device only.".into(),
    })
}
