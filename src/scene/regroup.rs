//! Components that an earlier Bevy kept apart, or used for something else.

use super::{
    document::{Document, Entry},
    syntax::{Node, Part},
};
use crate::engine::{self, former};

pub fn update(document: &mut Document) {
    for entity in &mut document.entities {
        entity.components.retain(|entry| !is_layout_result(entry));
        for absorbed in former::ABSORBED {
            absorb(&mut entity.components, absorbed);
        }
    }
}

fn is_engines(entry: &Entry, name: &str) -> bool {
    entry.type_path.ends_with(name)
        && engine::is_any_engine(&entry.type_path)
        && engine::bare_name(&entry.type_path) == name
}

fn is_layout_result(entry: &Entry) -> bool {
    let [name, field] = former::LAYOUT_RESULT;
    is_engines(entry, name)
        && entry.text.contains(field)
        && Node::parse(&entry.text).is_ok_and(|node| node.field(field).is_some())
}

fn absorb(entries: &mut Vec<Entry>, absorbed: &former::Absorbed) -> Option<()> {
    let at = (entries.iter()).position(|entry| is_engines(entry, absorbed.component))?;
    let host = entries.iter().position(|entry| {
        engine::is_any_engine(&entry.type_path)
            && former::present_type(engine::bare_name(&entry.type_path)) == absorbed.into
    })?;
    let Node::Group(name, mut parts) = Node::parse(&entries.get(host)?.text).ok()? else {
        return None;
    };
    parts.retain(|part| part.name != Some(absorbed.field));
    parts.push(Part {
        name: Some(absorbed.field),
        value: Node::parse(&entries.get(at)?.text).ok()?,
    });
    entries.get_mut(host)?.text = Node::Group(name, parts).to_string();
    entries.remove(at);
    Some(())
}
