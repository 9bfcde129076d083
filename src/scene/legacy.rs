//! The layout of Bevy 0.8, where each value is wrapped in a map that names its type.

use super::{
    comments::Place,
    document::{Entry, FileEntity},
    error::SceneError,
    syntax::{Node, Parser, Part},
};
use std::borrow::Cow;

pub fn read_entities(parser: &mut Parser) -> Result<Vec<FileEntity>, SceneError> {
    let mut entities = Vec::new();
    parser.each(['[', ']'], |parser| {
        let mut entity = FileEntity::default();
        parser.fields(|parser, field| match field {
            "entity" => parser.id().map(|id| entity.id = id),
            "components" => parser.each(['[', ']'], |parser| {
                let wrapped = parser.value()?;
                let type_path = wrapped.field("type").and_then(Node::string);
                let type_path =
                    type_path.ok_or_else(|| parser.error("this component has no \"type\""))?;
                entity.components.push(Entry {
                    type_path: type_path.into(),
                    text: unwrap(wrapped).to_string(),
                });
                Ok(())
            }),
            other => Err(parser.error(format!(
                "an entity has `entity` and `components`, not `{other}`"
            ))),
        })?;
        entity.comments.take(parser, || Place::Above);
        entities.push(entity);
        Ok(())
    })?;
    Ok(entities)
}

fn unwrap(wrapped: Node) -> Node {
    let Node::Map(entries) = &wrapped else {
        return wrapped;
    };
    let mut named = entries
        .iter()
        .filter_map(|(key, value)| Some((key.string()?, value)));
    let Some((kind, inner)) = named.find(|(key, _)| key != "type") else {
        return wrapped;
    };
    match (kind.as_str(), inner.clone()) {
        ("struct", Node::Map(fields)) => {
            let parts = fields.into_iter().map(|(name, value)| Part {
                name: field_name(&name),
                value: unwrap(value),
            });
            Node::Group("".into(), parts.collect())
        }
        ("tuple_struct" | "tuple" | "array", Node::List(items)) => {
            Node::tuple("", items.into_iter().map(unwrap))
        }
        ("list", Node::List(items)) => Node::List(items.into_iter().map(unwrap).collect()),
        ("map", Node::Map(entries)) => Node::Map(
            entries
                .into_iter()
                .map(|(key, value)| (unwrap(key), unwrap(value)))
                .collect(),
        ),
        (_, value) => value,
    }
}

fn field_name<'t>(key: &Node<'t>) -> Option<&'t str> {
    let Node::Atom(Cow::Borrowed(literal)) = key else {
        return None;
    };
    let name = literal.trim_matches('"');
    let is_name = !name.is_empty()
        && name
            .chars()
            .all(|each| each.is_alphanumeric() || each == '_');
    is_name.then_some(name)
}
