//! The widgets of bevy-inspector-egui, with the editor's own field for each number within them.

use super::{numeric, sheet::Item};
use bevy::{
    math::{DMat2, DMat3, DMat4, Mat2, Mat3, Mat3A, Mat4},
    reflect::{PartialReflect, Reflect, TypeRegistry},
};
use bevy_egui::egui::{self, Id, Ui};
use bevy_inspector_egui::{
    inspector_egui_impls::InspectorEguiImpl,
    reflect_inspector::{Context, InspectorUi},
};
use std::{any::Any, sync::Arc, time::Duration};

const NUMBER_WIDTH: f32 = 96.0;

/// A copy of the game's registry, since the game's own inspectors must keep their widgets.
#[derive(Default)]
pub struct WidgetRegistry {
    copy: Option<Arc<TypeRegistry>>,
    types_copied: usize,
}

impl WidgetRegistry {
    pub fn like(&mut self, games: &TypeRegistry) -> Arc<TypeRegistry> {
        let types = games.iter().count();
        if std::mem::replace(&mut self.types_copied, types) != types {
            self.copy = None;
        }
        self.copy
            .get_or_insert_with(|| Arc::new(with_own_numbers(games)))
            .clone()
    }
}

fn with_own_numbers(games: &TypeRegistry) -> TypeRegistry {
    let mut copy = TypeRegistry::empty();
    for registration in games.iter() {
        copy.add_registration(registration.clone());
    }
    macro_rules! replace {
        ($($number:ty),*) => {$(
            if let Some(registration) = copy.get_mut(std::any::TypeId::of::<$number>()) {
                registration.insert(number_widget::<$number>());
            }
        )*};
    }
    replace!(
        f32, f64, Duration, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
    );
    copy
}

fn number_widget<N: Reflect + Copy>() -> InspectorEguiImpl {
    InspectorEguiImpl::new(
        |value, ui, options, _, _| {
            value
                .downcast_mut::<N>()
                .is_some_and(|value| edit_number(ui, value, options))
        },
        |value, ui, options, _, _| {
            if let Some(mut copy) = value.downcast_ref::<N>().copied() {
                ui.add_enabled_ui(false, |ui| edit_number(ui, &mut copy, options));
            }
        },
        |_, _, _, _, _, _| false,
    )
}

fn edit_number(ui: &mut Ui, value: &mut dyn Reflect, options: &dyn Any) -> bool {
    let item = Item {
        options,
        ..Item::new("Number", value.as_partial_reflect())
    };
    let width = NUMBER_WIDTH.min(ui.available_width()).max(0.0);
    // The ids that widgets pass on are often all the same.
    let (id, rect) = ui.allocate_space(egui::vec2(width, ui.spacing().interact_size.y));
    let new =
        numeric::of(item).and_then(|number| (number.typed)(number.field.show(ui, id, rect).new?));
    new.is_some_and(|new| value.set(new).is_ok())
}

pub fn has_widget(value: &dyn PartialReflect, registry: &TypeRegistry) -> bool {
    // Their columns read better as rows of vectors.
    macro_rules! is_any {
        ($($matrix:ty),*) => { $(value.try_downcast_ref::<$matrix>().is_some())||* };
    }
    let widget = |value: &dyn Reflect| registry.get_type_data::<InspectorEguiImpl>(value.type_id());
    value.try_as_reflect().and_then(widget).is_some()
        && !is_any!(Mat2, Mat3, Mat3A, Mat4, DMat2, DMat3, DMat4)
}

/// Returns whether the widget changed the value.
pub fn show(
    ui: &mut Ui,
    id: Id,
    value: &mut dyn Reflect,
    options: &dyn Any,
    registry: &TypeRegistry,
) -> bool {
    InspectorUi::new_no_short_circuit(registry, &mut Context::default())
        .ui_for_reflect_with_options(value.as_partial_reflect_mut(), ui, id, options)
}
