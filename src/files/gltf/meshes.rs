//! Checking that each mesh has arrays of the types and lengths that Bevy takes for granted.

use super::{
    accessors::{Accessor, Accessors, Number, Shape, unsigned},
    extensions::QUANTIZATION,
    json::{dangles, fields, index, list, list_mut, refuse, set, title, unset},
    repairs::Repairs,
};
use crate::scene::error::SceneError;
use bevy::{math::Vec3, mesh::morph::MAX_MORPH_WEIGHTS};
use serde_json::Value;
use std::{collections::BTreeSet, mem};

pub fn mend(
    json: &mut Value,
    accessors: &Accessors,
    repairs: &mut Repairs,
) -> Result<(), SceneError> {
    let (materials, mut positions) = (list(json, "materials").len(), BTreeSet::new());
    for (number, mesh) in list_mut(json, "meshes").iter_mut().enumerate() {
        let name = title("mesh", number, mesh);
        let Some(primitives) = mesh.get_mut("primitives").and_then(Value::as_array_mut) else {
            return refuse(format!("{name} has no list of primitives"));
        };
        for mut primitive in mem::take(primitives) {
            let Some(vertices) = check_geometry(&primitive, &name, accessors)? else {
                repairs.tell(format!(
                    "a primitive of {name} is left out, since it has no positions or too few to draw"
                ));
                continue;
            };
            drop_attributes(&mut primitive, &name, vertices, accessors, repairs);
            if dangles(&primitive["material"], materials) && unset(&mut primitive, "material") {
                repairs.tell(format!(
                    "{name} is drawn plain, since it names a material that does not exist"
                ));
            }
            positions.extend(index(&primitive["attributes"]["POSITION"]));
            primitives.push(primitive);
        }
        if let Some(problem) = morph_problem(mesh, accessors) {
            for primitive in list_mut(mesh, "primitives") {
                unset(primitive, "targets");
            }
            unset(mesh, "weights");
            repairs.tell(format!(
                "the morph targets of {name} are left out, since {problem}"
            ));
        }
    }
    for number in positions {
        let found = list_mut(json, "accessors").get_mut(number);
        if let Some((json, accessor)) = found.zip(accessors.get(&number.into())) {
            supply_bounds(json, accessor, repairs);
        }
    }
    Ok(())
}

/// Returns how many vertices it has, unless there is nothing to draw.
fn check_geometry(
    primitive: &Value,
    name: &str,
    accessors: &Accessors,
) -> Result<Option<usize>, SceneError> {
    let fewest = match primitive["mode"].as_u64() {
        Some(0) => 1,
        Some(1 | 3) => 2,
        Some(2) => {
            return refuse(format!(
                "{name} has a line loop, which Bevy cannot draw. Export it again with plain lines"
            ));
        }
        Some(6) => {
            return refuse(format!(
                "{name} has a triangle fan, which Bevy cannot draw. Export it again with plain triangles"
            ));
        }
        _ => 3,
    };
    let optional = |reference: &Value, role: &str| match accessors.get(reference) {
        None if reference.is_null() => Ok(None),
        None => refuse(format!(
            "{name} names an accessor that does not exist for its {role}"
        )),
        Some(found) if found.count > 0 && !found.has_data() => {
            refuse(format!("{name} has no data for its {role}"))
        }
        found => Ok(found),
    };
    let positions = optional(&primitive["attributes"]["POSITION"], "positions")?;
    let Some(positions) = positions.filter(|positions| positions.count > 0) else {
        return Ok(None);
    };
    match (positions.number, positions.shape) {
        (Number::F32, Shape::Vec3) => {}
        (Number::I8 | Number::U8 | Number::I16 | Number::U16, Shape::Vec3) => {
            return QUANTIZATION.refuse();
        }
        _ => return refuse(format!("the positions of {name} are not three floats each")),
    }
    let (vertices, indices) = (positions.count, optional(&primitive["indices"], "indices")?);
    if let Some(indices) = indices {
        if indices.shape != Shape::Scalar || !indices.number.is_unsigned() {
            return refuse(format!(
                "the indices of {name} are not unsigned whole numbers"
            ));
        }
        if let Some(bad) = indices
            .values()
            .map(unsigned)
            .find(|index| *index >= vertices)
        {
            return refuse(format!(
                "{name} has the index {bad}, out of range for its {vertices} vertices"
            ));
        }
    }
    let corners = indices.map_or(vertices, |indices| indices.count);
    Ok((corners >= fewest).then_some(vertices))
}

/// Whether Bevy can read an attribute in this form. `None` if glTF has no attribute of that name.
fn is_readable(attribute: &str, accessor: &Accessor) -> Option<bool> {
    let is_small = matches!(accessor.number, Number::U8 | Number::U16);
    let is_fraction = accessor.number == Number::F32 || is_small && accessor.is_normalized;
    let numbered = attribute
        .split_once('_')
        .and_then(|(kind, set)| Some((kind, set.parse::<u32>().ok()?)));
    Some(match (attribute, numbered) {
        ("POSITION" | "NORMAL", _) => accessor.is_float(Shape::Vec3),
        ("TANGENT", _) => accessor.is_float(Shape::Vec4),
        (_, Some(("TEXCOORD", _))) => is_fraction && accessor.shape == Shape::Vec2,
        (_, Some(("COLOR", _))) => {
            is_fraction && matches!(accessor.shape, Shape::Vec3 | Shape::Vec4)
        }
        (_, Some(("WEIGHTS", _))) => is_fraction && accessor.shape == Shape::Vec4,
        (_, Some(("JOINTS", _))) => {
            is_small && !accessor.is_normalized && accessor.shape == Shape::Vec4
        }
        // A game may have registered it, in any form.
        _ if attribute.starts_with('_') => true,
        _ => return None,
    })
}

fn drop_attributes(
    primitive: &mut Value,
    name: &str,
    vertices: usize,
    accessors: &Accessors,
    repairs: &mut Repairs,
) {
    let Some(attributes) = primitive
        .get_mut("attributes")
        .and_then(Value::as_object_mut)
    else {
        return;
    };
    attributes.retain(|attribute, reference| {
        let problem = match accessors.get(reference) {
            None => "its accessor does not exist".into(),
            Some(accessor) => match is_readable(attribute, accessor) {
                None => "glTF has no attribute of that name".into(),
                Some(false) => "Bevy cannot read numbers of its type there".into(),
                Some(true) if accessor.count < vertices => {
                    format!("it covers {} of the {vertices} vertices", accessor.count)
                }
                Some(true) => return true,
            },
        };
        repairs.tell(format!(
            "the attribute {attribute} of {name} is left out, since {problem}"
        ));
        false
    });
}

fn morph_problem(mesh: &Value, accessors: &Accessors) -> Option<String> {
    list(mesh, "primitives").iter().find_map(|primitive| {
        let targets = list(primitive, "targets");
        if targets.len().max(list(mesh, "weights").len()) > MAX_MORPH_WEIGHTS {
            return Some(format!("Bevy takes at most {MAX_MORPH_WEIGHTS}"));
        }
        let vertices = accessors.get(&primitive["attributes"]["POSITION"])?.count;
        let fits = |each: &Accessor| each.is_float(Shape::Vec3) && each.count == vertices;
        let mut arrays = (targets.iter().flat_map(fields)).filter(|(attribute, _)| {
            ["POSITION", "NORMAL", "TANGENT"].contains(&attribute.as_str())
        });
        let is_sound = targets.iter().all(Value::is_object)
            && arrays.all(|(_, reference)| accessors.get(reference).is_some_and(fits));
        (!is_sound).then(|| "they do not have three floats for each vertex".into())
    })
}

/// Bevy takes a mesh's bounds from the file, and refuses one that has none.
fn supply_bounds(json: &mut Value, positions: &Accessor, repairs: &mut Repairs) {
    let is_point = |key| {
        let is_finite = |number: &Value| {
            number
                .as_f64()
                .is_some_and(|wide| (wide as f32).is_finite())
        };
        list(json, key).len() == 3 && list(json, key).iter().all(is_finite)
    };
    if is_point("min") && is_point("max") {
        return;
    }
    let points = positions.values().filter_map(|bytes| {
        let numbers: [[u8; 4]; 3] = bytes.as_chunks().0.try_into().ok()?;
        Some(Vec3::from(numbers.map(f32::from_le_bytes))).filter(|point| point.is_finite())
    });
    let unstored = positions.stored.is_none().then_some(Vec3::ZERO);
    let (min, max) = (points.chain(unstored).map(|point| (point, point)))
        .reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
        .unwrap_or_default();
    set(json, "min", min.to_array().to_vec());
    set(json, "max", max.to_array().to_vec());
    repairs.tell(
        "a mesh's positions have no valid min and max, which Bevy needs, so they were worked out",
    );
}
