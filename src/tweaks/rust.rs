//! Edited values as Rust statements.

use crate::{
    edit::field::Field,
    engine::{self, literals},
};
use bevy::{
    prelude::*,
    reflect::{Access, ReflectPath, ReflectRef, TypeRegistry, enums::VariantType},
};
use std::{borrow::Cow, time::Duration};

const KEYWORDS: &[&str] = &[
    "as", "async", "await", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match",
    "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait",
    "try", "type", "unsafe", "use", "virtual", "where", "while", "yield",
];

fn identifier(name: &str) -> String {
    if KEYWORDS.contains(&name) {
        format!("r#{name}")
    } else {
        name.into()
    }
}

fn snake_case(name: &str) -> String {
    let mut out = String::new();
    for (before, letter) in std::iter::once('_').chain(name.chars()).zip(name.chars()) {
        out.extend((letter.is_uppercase() && before.is_lowercase()).then_some('_'));
        out.extend(letter.to_lowercase());
    }
    out
}

/// Sets the field to `edited`, through a `&mut` named after its type: `transform.scale.x = 2.0;`.
pub fn statement(
    world: &World,
    registry: &TypeRegistry,
    field: &Field,
    edited: &dyn Reflect,
) -> String {
    let written = || {
        let mut whole = crate::value::copy(
            field.owner.read(world, registry).ok()?.as_partial_reflect(),
            registry,
        )?;
        let part = (&field.path)
            .reflect_element_mut(whole.as_partial_reflect_mut())
            .ok()?;
        part.try_as_reflect_mut()?
            .set(crate::value::copy(edited.as_partial_reflect(), registry)?)
            .ok()?;
        assignment(&*whole, field)
    };
    written().unwrap_or_else(|| {
        let owner = crate::index::describe::type_name(field.owner.type_id(), registry);
        format!("// {owner}{} cannot be written as Rust.", field.path)
    })
}

fn assignment(whole: &dyn Reflect, field: &Field) -> Option<String> {
    let variable = identifier(&snake_case(engine::bare_name(whole.reflect_type_path())));
    let (mut place, mut value) = (String::new(), whole.as_partial_reflect());
    // A variant's fields cannot be reached with a dot, so the whole enum is set.
    for step in &field.path.0 {
        if matches!(value.reflect_ref(), ReflectRef::Enum(_)) {
            break;
        }
        place += &match &step.access {
            Access::Field(name) => format!(".{}", identifier(name)),
            Access::ListIndex(index) => format!("[{index}]"),
            Access::TupleIndex(index) | Access::FieldIndex(index) => format!(".{index}"),
        };
        value = (&bevy::reflect::ParsedPath(vec![step.clone()]))
            .reflect_element(value)
            .ok()?;
    }
    let star = if place.is_empty() { "*" } else { "" };
    Some(format!("{star}{variable}{place} = {};", literal(value)?))
}

fn float(text: String, kind: &str) -> String {
    match text.as_str() {
        "NaN" => format!("{kind}::NAN"),
        "inf" => format!("{kind}::INFINITY"),
        "-inf" => format!("{kind}::NEG_INFINITY"),
        _ => text,
    }
}

fn simple_literal(value: &dyn PartialReflect) -> Option<String> {
    macro_rules! formats {
        ($($($kind:ty),+ => |$value:ident| $text:expr;)*) => {
            $($(if let Some($value) = value.try_downcast_ref::<$kind>() { return Some($text); })+)*
        };
    }
    formats! {
        bool, char, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize => |plain| format!("{plain:?}");
        f32 => |number| float(format!("{number:?}"), "f32");
        f64 => |number| float(format!("{number:?}"), "f64");
        String, Cow<'static, str> => |text| format!("{text:?}.into()");
        Name => |name| format!("{}({:?})", literals::NAME_CONSTRUCTOR, name.as_str());
        Duration => |time| format!("std::time::Duration::new({}, {})", time.as_secs(), time.subsec_nanos());
    }
    None
}

/// An expression for the value, with types named as they would be once imported.
pub fn literal(value: &dyn PartialReflect) -> Option<String> {
    if let Some(simple) = simple_literal(value) {
        return Some(simple);
    }
    let list = |items: &mut dyn Iterator<Item = &dyn PartialReflect>| {
        Some(items.map(literal).collect::<Option<Vec<_>>>()?.join(", "))
    };
    let named = |fields: &mut dyn Iterator<Item = (&str, &dyn PartialReflect)>| {
        let fields =
            fields.map(|(name, field)| Some(format!("{}: {}", identifier(name), literal(field)?)));
        Some(fields.collect::<Option<Vec<_>>>()?.join(", "))
    };
    let (path, name) = (
        value.reflect_type_path(),
        engine::bare_name(value.reflect_type_path()),
    );
    Some(match value.reflect_ref() {
        _ if literals::has_no_literal(path) => return None,
        ReflectRef::Struct(axes) if engine::is_math(path) => {
            let Some(constructor) = literals::math_constructor(name) else {
                return Some(format!("{name} {{ {} }}", named(&mut axes.iter_fields())?));
            };
            format!(
                "{name}::{constructor}({})",
                list(&mut axes.iter_fields().map(|(_, axis)| axis))?
            )
        }
        ReflectRef::Struct(fields) => format!("{name} {{ {} }}", named(&mut fields.iter_fields())?),
        ReflectRef::TupleStruct(fields) if path.starts_with(literals::DIRECTION_MODULE) => format!(
            "{name}::{}({})",
            literals::DIRECTION_CONSTRUCTOR,
            list(&mut fields.iter_fields())?
        ),
        ReflectRef::TupleStruct(fields) => format!("{name}({})", list(&mut fields.iter_fields())?),
        ReflectRef::Tuple(fields) => format!(
            "({}{})",
            list(&mut fields.iter_fields())?,
            if fields.field_len() == 1 { "," } else { "" }
        ),
        ReflectRef::Array(items) => format!("[{}]", list(&mut items.iter())?),
        ReflectRef::List(items) => format!(
            "vec![{}]{}",
            list(&mut items.iter())?,
            if name == "Vec" { "" } else { ".into()" }
        ),
        ReflectRef::Set(items) => format!("{name}::from([{}])", list(&mut items.iter())?),
        ReflectRef::Map(map) => {
            let entries = map
                .iter()
                .map(|(key, item)| Some(format!("({}, {})", literal(key)?, literal(item)?)));
            format!(
                "{name}::from([{}])",
                entries.collect::<Option<Vec<_>>>()?.join(", ")
            )
        }
        ReflectRef::Enum(variant) => {
            let full = if path.starts_with("core::option") {
                variant.variant_name().into()
            } else {
                format!("{name}::{}", variant.variant_name())
            };
            match variant.variant_type() {
                VariantType::Unit => full,
                VariantType::Tuple => format!(
                    "{full}({})",
                    list(&mut variant.iter_fields().map(|field| field.value()))?
                ),
                VariantType::Struct => format!(
                    "{full} {{ {} }}",
                    named(
                        &mut (0..variant.field_len())
                            .filter_map(|at| variant.name_at(at).zip(variant.field_at(at)))
                    )?
                ),
            }
        }
        _ => return None,
    })
}
