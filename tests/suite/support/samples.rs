//! A value of any reflected type, also of those with no default.

use bevy::{
    core_pipeline::{Core3d, schedule::RootNonCameraView},
    ecs::schedule::ScheduleLabel,
    prelude::*,
    reflect::{
        ReflectFromReflect, TypeInfo, TypeRegistry,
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
