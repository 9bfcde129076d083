//! A value of any reflected type, also of those with no default.

use bevy::{
    core_pipeline::{Core3d, schedule::RootNonCameraView},
    ecs::schedule::ScheduleLabel,
    prelude::*,
    reflect::{
        ReflectFromReflect, ReflectMut, TypeInfo, TypeRegistry,
        array::DynamicArray,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        structs::DynamicStruct,
        tuple_struct::DynamicTupleStruct,
    },
    render::camera::CameraRenderGraph,
};
use bevy_vantage::internals::value::{self, Value};
use std::any::TypeId;

pub fn sample(type_id: TypeId, other: Entity, registry: &TypeRegistry) -> Option<Value> {
    let known: [Value; 6] = [
        Box::new(CameraRenderGraph::new(Core3d)),
        Box::new(RootNonCameraView(Core3d.intern())),
        Box::new(other),
        Box::new(Dir3::X),
        Box::new(TypeId::of::<()>()),
        Box::new(0.0_f32..1.0),
    ];
    if let Some(value) = known
        .into_iter()
        .find(|value| (**value).type_id() == type_id)
        .or_else(|| value::default_of(type_id, registry))
    {
        return Some(value);
    }
    let part = |type_id| sample(type_id, other, registry).map(|value| value.into_partial_reflect());
    let dynamic: Box<dyn PartialReflect> = match registry.get_type_info(type_id)? {
        TypeInfo::Struct(info) => Box::new(
            info.iter()
                .map(|f| Some((f.name(), part(f.type_id())?)))
                .collect::<Option<DynamicStruct>>()?,
        ),
        TypeInfo::TupleStruct(info) => Box::new(
            info.iter()
                .map(|f| part(f.type_id()))
                .collect::<Option<DynamicTupleStruct>>()?,
        ),
        TypeInfo::Array(info) => Box::new(
            (0..info.capacity())
                .map(|_| part(info.item_ty().id()))
                .collect::<Option<DynamicArray>>()?,
        ),
        TypeInfo::Enum(info) => Box::new(info.iter().find_map(|variant| {
            let VariantInfo::Tuple(fields) = variant else {
                return None;
            };
            let fields = fields
                .iter()
                .map(|f| part(f.type_id()))
                .collect::<Option<_>>()?;
            Some(DynamicEnum::new(
                variant.name(),
                DynamicVariant::Tuple(fields),
            ))
        })?),
        _ => return None,
    };
    registry
        .get_type_data::<ReflectFromReflect>(type_id)?
        .from_reflect(&*dynamic)
}

/// The value with each of its parts changed in turn, wherever `is_sound` allows the result.
pub fn changed(
    value: &dyn Reflect,
    registry: &TypeRegistry,
    is_sound: &dyn Fn(&dyn Reflect) -> bool,
) -> Value {
    let copy = |value: &dyn Reflect| value::copy(value.as_partial_reflect(), registry).unwrap();
    let mut best = copy(value);
    for turn in 0.. {
        let (mut next, mut seen) = (copy(&*best), 0);
        value::each_part_mut(next.as_partial_reflect_mut(), &mut |part| {
            if seen == turn {
                change(part, registry);
            }
            seen += 1;
        });
        if seen <= turn {
            break;
        }
        if is_sound(&*next) {
            best = next;
        }
    }
    best
}

fn change(part: &mut dyn PartialReflect, registry: &TypeRegistry) -> Option<()> {
    macro_rules! add {
        ($($number:ty: $step:expr),*) => {
            $(if let Some(number) = part.try_downcast_mut::<$number>() {
                *number = if *number < <$number>::MAX { *number + $step } else { $step };
            })*
        };
    }
    add!(f32: 0.25, f64: 0.25, u8: 1, u16: 1, u32: 1, u64: 1, usize: 1, i32: 1, isize: 1);
    if let Some(flag) = part.try_downcast_mut::<bool>() {
        *flag = !*flag;
    }
    if let Some(text) = part.try_downcast_mut::<String>() {
        text.push_str("é \"1\"\n");
    }
    let info = part.get_represented_type_info()?;
    match (part.reflect_mut(), info) {
        (ReflectMut::List(items), TypeInfo::List(list)) if items.is_empty() => {
            items.push(value::default_of(list.item_ty().id(), registry)?.into_partial_reflect());
        }
        (ReflectMut::Enum(now), TypeInfo::Enum(all)) => {
            let later = all.iter().cycle().skip(now.variant_index() + 1);
            let mut others = later.take(all.variant_len() - 1);
            let other = others.find_map(|it| value::variant(info.type_id(), it, registry))?;
            part.try_as_reflect_mut()?.set(other).ok()?;
        }
        _ => {}
    }
    Some(())
}
