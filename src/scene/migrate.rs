//! Bringing the type paths and values of Bevy 0.8 to 0.18 up to date.
//!
//! Files do not say which Bevy wrote them. So a value is reshaped towards the type that it should
//! have now, wherever it has a shape that some earlier version used.

use super::syntax::{Node, Part};
use crate::engine::{self, former};
use bevy::{
    prelude::*,
    reflect::{NamedField, TypeInfo, TypeRegistration, TypeRegistry, enums::VariantInfo},
    utils::prelude::ShortName,
};
use std::any::TypeId;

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
                && (each.contains::<ReflectComponent>()
                    || each.contains::<bevy::asset::ReflectAsset>())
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

pub struct Migration<'r> {
    pub registry: &'r TypeRegistry,
    /// Fields of the engine's types that no longer exist.
    pub dropped: Vec<String>,
}

impl Migration<'_> {
    pub fn reshape<'t>(&mut self, node: Node<'t>, type_id: TypeId) -> Node<'t> {
        let Some(info) = self.registry.get_type_info(type_id) else {
            return node;
        };
        if let Some(new) = special_case(&node, info) {
            return new;
        }
        match (node, info) {
            (Node::Group(_, parts), TypeInfo::Struct(fields)) => {
                Node::Group("".into(), self.named(parts, fields.iter().collect(), info))
            }
            (Node::Group(_, parts), TypeInfo::TupleStruct(fields)) => {
                self.positional("".into(), parts, fields.iter().map(|field| field.type_id()))
            }
            (Node::Group(_, parts), TypeInfo::Tuple(fields)) => {
                self.positional("".into(), parts, fields.iter().map(|field| field.type_id()))
            }
            (Node::Group(name, parts), TypeInfo::Enum(variants)) => match variants.variant(&name) {
                Some(VariantInfo::Tuple(fields)) => {
                    self.positional(name, parts, fields.iter().map(|field| field.type_id()))
                }
                Some(VariantInfo::Struct(fields)) => {
                    Node::Group(name, self.named(parts, fields.iter().collect(), info))
                }
                Some(VariantInfo::Unit(_)) if engine::is_engine(info.type_path()) => {
                    self.dropped.push(format!("the value in {name}"));
                    Node::Atom(name)
                }
                _ => Node::Group(name, parts),
            },
            (Node::List(items), TypeInfo::List(list)) => Node::List(
                items
                    .into_iter()
                    .map(|item| self.reshape(item, list.item_ty().id()))
                    .collect(),
            ),
            (Node::Map(entries), TypeInfo::Map(map)) => {
                let entries = entries.into_iter().map(|(key, value)| {
                    (
                        self.reshape(key, map.key_ty().id()),
                        self.reshape(value, map.value_ty().id()),
                    )
                });
                Node::Map(entries.collect())
            }
            (node, _) => node,
        }
    }

    fn positional<'t>(
        &mut self,
        name: std::borrow::Cow<'t, str>,
        parts: Vec<Part<'t>>,
        mut types: impl Iterator<Item = TypeId>,
    ) -> Node<'t> {
        let parts = parts
            .into_iter()
            .map(|Part { name, value }| match types.next() {
                Some(type_id) => Part {
                    name,
                    value: self.reshape(value, type_id),
                },
                None => Part { name, value },
            });
        Node::Group(name, parts.collect())
    }

    fn named<'t>(
        &mut self,
        parts: Vec<Part<'t>>,
        fields: Vec<&'static NamedField>,
        owner: &TypeInfo,
    ) -> Vec<Part<'t>> {
        // What a game has changed in its own types is not ours to guess.
        let is_engines = engine::is_engine(owner.type_path());
        let find = |name: &str| fields.iter().find(|field| field.name() == name);
        let parts = parts
            .into_iter()
            .enumerate()
            .filter_map(|(position, part)| {
                let field = match part.name {
                    Some(name) => find(name)
                        .or_else(|| find(former::present_field(name)).filter(|_| is_engines)),
                    None => fields.get(position).filter(|_| is_engines),
                };
                match (field, part.name) {
                    (Some(field), _) => Some(Part {
                        name: Some(field.name()),
                        value: self.reshape(part.value, field.type_id()),
                    }),
                    (None, Some(name)) if is_engines => {
                        self.dropped.push(format!("`{name}`"));
                        None
                    }
                    (None, _) => Some(part),
                }
            });
        parts.collect()
    }
}

fn special_case<'t>(node: &Node<'t>, info: &TypeInfo) -> Option<Node<'t>> {
    let atom = |text: &str| Node::Atom(text.to_owned().into());
    if engine::is_math(info.type_path()) {
        // Vectors, quaternions and matrices have been structs, and are now flat tuples.
        let in_order = ["x", "y", "z", "w"]
            .into_iter()
            .filter_map(|axis| node.field(axis).cloned());
        let in_order: Vec<_> = in_order.collect();
        return Some(Node::tuple(
            "",
            if in_order.is_empty() {
                node.atoms().into_iter().map(atom).collect()
            } else {
                in_order
            },
        ));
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
    None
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
