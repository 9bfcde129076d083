//! The type paths and the shapes of values that Bevy 0.8 to 0.18 wrote.

use crate::{
    engine::{self, former},
    scene::syntax::{Node, Part},
};
use bevy::{
    asset::{ReflectAsset, ReflectHandle},
    prelude::*,
    reflect::{TypeInfo, TypeRegistration, TypeRegistry},
    utils::prelude::ShortName,
};

/// The type that a path names, or named.
pub fn find_type<'r>(path: &str, registry: &'r TypeRegistry) -> Option<&'r TypeRegistration> {
    registry.get_with_type_path(path).or_else(|| {
        let short = ShortName(Some(path).filter(|path| engine::is_any_engine(path))?).to_string();
        let short = former::present_type(&short);
        let mut engines = registry
            .iter()
            .filter(|each| engine::is_engine(each.type_info().type_path()));
        engines.find(|each| {
            each.type_info().type_path_table().short_path() == short
                && (each.contains::<ReflectComponent>() || each.contains::<ReflectAsset>())
        })
    })
}

/// An entity reference: one number, or until Bevy 0.10 a generation and an index.
pub fn entity_id(node: &Node) -> Option<u64> {
    match node
        .field("generation")
        .and(node.field("index").or(node.field("id")))
        .unwrap_or(node)
    {
        Node::Atom(number) => number.parse().ok(),
        _ => None,
    }
}

fn atom<'t>(text: &str) -> Node<'t> {
    Node::Atom(text.to_owned().into())
}

/// The whole of a small value in today's shape.
pub(super) fn reshape<'t>(
    node: &Node<'t>,
    registration: &TypeRegistration,
    notes: &mut Vec<String>,
) -> Option<Node<'t>> {
    let info = registration.type_info();
    if engine::is_math(info.type_path()) {
        // Vectors, quaternions and matrices have been structs, and are now flat tuples.
        let axes = ["x", "y", "z", "w"].into_iter();
        let in_order: Vec<_> = axes.filter_map(|axis| node.field(axis).cloned()).collect();
        return Some(match in_order.is_empty() {
            true => Node::tuple("", node.atoms().into_iter().map(atom)),
            false => Node::tuple("", in_order),
        });
    }
    if info.is::<Entity>() {
        return Some(atom(&entity_id(node)?.to_string()));
    }
    if info.is::<Name>() {
        return node.field("name").cloned();
    }
    if info.is::<Visibility>() {
        let is_shown = *node.field(former::VISIBILITY_FIELD)? == atom("true");
        return Some(atom(if is_shown {
            former::SHOWN
        } else {
            former::HIDDEN
        }));
    }
    if info.is::<Color>() {
        return color(node);
    }
    if info.is::<LinearRgba>() {
        let color: Color = ron::from_str(&color(node).as_ref().unwrap_or(node).to_string()).ok()?;
        return Some(atom(&ron::to_string(&color.to_linear()).ok()?));
    }
    registration.data::<ReflectHandle>()?;
    weak_handle(node, notes)
}

/// Until Bevy 0.13 a colour's channels stood directly in its variant.
fn color<'t>(node: &Node<'t>) -> Option<Node<'t>> {
    let Node::Group(space, channels) = node else {
        return None;
    };
    node.field("alpha")?;
    Some(Node::tuple(
        former::present_color_space(space)?,
        [Node::Group("".into(), channels.clone())],
    ))
}

/// Until Bevy 0.16 a handle was written as the id that it held.
fn weak_handle<'t>(node: &Node<'t>, notes: &mut Vec<String>) -> Option<Node<'t>> {
    let id = match node {
        Node::Group(name, parts) if name == former::WEAK_HANDLE => &parts.first()?.value,
        _ => return None,
    };
    let uuid = id.field("uuid").cloned().unwrap_or_else(|| {
        notes.push("it names an asset by its number in another run, so it has none".into());
        atom(&format!("\"{}\"", AssetId::<Mesh>::DEFAULT_UUID))
    });
    Some(Node::tuple("Uuid", [uuid]))
}

/// A value whose contents have been put into a new wrapping. They may need migrating in turn.
pub(super) fn rearrange<'t>(node: &Node<'t>, info: &TypeInfo) -> Option<Node<'t>> {
    let name = Some(info.type_path())
        .filter(|path| engine::is_engine(path))
        .map(engine::bare_name)?;
    match (node, info) {
        (Node::Atom(written) | Node::Group(written, _), TypeInfo::Enum(variants))
            if !variants.contains_variant(written) =>
        {
            Some(Node::tuple(former::wrapping_variant(name)?, [node.clone()]))
        }
        (Node::Group(_, parts), TypeInfo::Struct(sides)) if name == former::ONE_FOR_ALL_SIDES => {
            let [Part { name: None, value }] = &parts[..] else {
                return None;
            };
            let sides = sides.iter().map(|side| Part {
                name: Some(side.name()),
                value: value.clone(),
            });
            Some(Node::Group("".into(), sides.collect()))
        }
        (Node::Group(_, parts), TypeInfo::TupleStruct(_)) if name == former::NOW_A_LIST => {
            parts.first()?.name?;
            Some(Node::tuple("", [Node::List(vec![node.clone()])]))
        }
        _ => None,
    }
}
