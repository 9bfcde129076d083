//! Making a sound hierarchy out of what a file says about parents and children.

use super::{
    document::{Document, FileEntity},
    migrate,
    syntax::Node,
};
use crate::engine::{
    self,
    former::{CHILDREN_LINK, PARENT_LINKS, STALE_LINK},
};
use bevy::platform::collections::HashMap;
use std::mem;

/// The engine walks hierarchies by recursion, so a far deeper one would overflow its stack.
const DEEPEST: usize = 1000;

pub fn resolve(document: &mut Document) {
    let Document {
        entities, warnings, ..
    } = document;
    let mut positions = HashMap::with_capacity(entities.len());
    for (position, entity) in entities.iter().enumerate() {
        if *positions.entry(entity.id).or_insert(position) != position {
            warnings.push(format!(
                "Duplicate entity id {}: references lead to the first entity that has it.",
                entity.id
            ));
        }
    }

    let mut listed_children = Vec::with_capacity(entities.len());
    for entity in entities.iter_mut() {
        let id = entity.id;
        let mut locate = |role: &str, other: u64| {
            let position = positions.get(&other).copied();
            if position.is_none() {
                warnings.push(format!("Dangling reference: entity {id} names {other} as its {role}, which is not in the file."));
            }
            position
        };
        entity.parent = take_ids(entity, &PARENT_LINKS)
            .first()
            .and_then(|parent| locate("parent", *parent));
        take_ids(entity, &[STALE_LINK]);
        let children = take_ids(entity, &[CHILDREN_LINK])
            .into_iter()
            .filter_map(|child| locate("child", child));
        listed_children.push(children.collect::<Vec<_>>());
    }
    // Where the two disagree, the child's word counts.
    for (parent, children) in listed_children.iter().enumerate() {
        for child in children {
            entities[*child].parent.get_or_insert(parent);
        }
    }
    for warning in cut_cycles_and_long_chains(entities) {
        warnings.push(warning);
    }

    let listed = listed_children
        .into_iter()
        .enumerate()
        .flat_map(|(parent, children)| {
            children.into_iter().map(move |child| (Some(parent), child))
        });
    let unlisted: Vec<_> = entities
        .iter()
        .enumerate()
        .map(|(child, entity)| (entity.parent, child))
        .collect();
    let mut is_placed = vec![false; entities.len()];
    for (parent, child) in listed.chain(unlisted) {
        if let Some(parent) = parent.filter(|_| entities[child].parent == parent)
            && !mem::replace(&mut is_placed[child], true)
        {
            entities[parent].children.push(child);
        }
    }
}

/// Removes the engine's components of these names, and returns the ids in them.
fn take_ids(entity: &mut FileEntity, names: &[&str]) -> Vec<u64> {
    let is_link = |path: &str| {
        names.iter().any(|name| path.ends_with(name))
            && engine::is_any_engine(path)
            && names.contains(&engine::bare_name(path))
    };
    let links = entity
        .components
        .extract_if(.., |entry| is_link(&entry.type_path));
    links
        .flat_map(|entry| {
            Node::parse(&entry.text)
                .map(|node| ids_in(&node))
                .unwrap_or_default()
        })
        .collect()
}

fn ids_in(node: &Node) -> Vec<u64> {
    match (migrate::entity_id(node), node) {
        (Some(id), _) => vec![id],
        (_, Node::Group(_, parts)) => parts.iter().flat_map(|part| ids_in(&part.value)).collect(),
        (_, Node::List(items)) => items.iter().flat_map(ids_in).collect(),
        _ => Vec::new(),
    }
}

fn cut_cycles_and_long_chains(entities: &mut [FileEntity]) -> Vec<String> {
    #[derive(Clone, Copy)]
    enum Visit {
        NotYet,
        OnThePath,
        AtDepth(usize),
    }
    let (mut visits, mut warnings) = (vec![Visit::NotYet; entities.len()], Vec::new());
    for start in 0..entities.len() {
        let (mut path, mut next, mut depth) = (Vec::new(), Some(start), 0);
        while let Some(current) = next {
            match visits[current] {
                Visit::NotYet => {
                    visits[current] = Visit::OnThePath;
                    path.push(current);
                    next = entities[current].parent;
                }
                Visit::AtDepth(known) => (depth, next) = (known + 1, None),
                Visit::OnThePath => {
                    let last = &mut entities[path.last().copied().unwrap_or(current)];
                    warnings.push(format!(
                        "Parent cycle: entity {} is its own ancestor, so it was made a root.",
                        last.id
                    ));
                    (last.parent, next) = (None, None);
                }
            }
        }
        for position in path.into_iter().rev() {
            if depth > DEEPEST {
                warnings.push(format!(
                    "Entity {} lies more than {DEEPEST} levels deep, so it was made a root.",
                    entities[position].id
                ));
                (entities[position].parent, depth) = (None, 0);
            }
            visits[position] = Visit::AtDepth(depth);
            depth += 1;
        }
    }
    warnings
}
