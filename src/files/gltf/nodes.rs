//! A model's hierarchy, and the scenes that show it.

use super::{
    json::{index, list, list_mut, refuse, set},
    repairs::Repairs,
};
use crate::scene::{error::SceneError, syntax::DEEPEST};
use serde_json::{Value, json};

/// Nodes that are known to form trees. Bevy walks them by recursion, once for each way to reach one.
pub struct Tree {
    parents: Vec<Option<usize>>,
}

impl Tree {
    pub fn read(json: &Value) -> Result<Self, SceneError> {
        let nodes = list(json, "nodes");
        let mut parents = vec![None; nodes.len()];
        for (parent, node) in nodes.iter().enumerate() {
            for child in list(node, "children").iter().filter_map(index) {
                match parents.get_mut(child).map(|slot| slot.replace(parent)) {
                    None => {
                        return refuse(format!(
                            "node {parent} has the child {child}, which does not exist"
                        ));
                    }
                    Some(Some(_)) => return refuse(format!("node {child} has two parents")),
                    Some(None) => {}
                }
            }
        }
        let tree = Self { parents };
        match (0..nodes.len()).find(|node| tree.ancestors(*node).count() == DEEPEST) {
            Some(node) if tree.ancestors(node).any(|above| above == node) => {
                refuse(format!("node {node} is in a parent cycle"))
            }
            Some(node) => refuse(format!(
                "node {node} is in a parent cycle or more than {DEEPEST} levels deep"
            )),
            None => Ok(tree),
        }
    }

    /// The parent first.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |node| {
            self.parents.get(*node).copied().flatten()
        })
        .skip(1)
        .take(DEEPEST)
    }
}

/// Returns the scene to open.
pub fn mend_scenes(json: &mut Value, tree: &Tree, repairs: &mut Repairs) -> usize {
    if list(json, "scenes").is_empty() {
        let nodes = 0..list(json, "nodes").len();
        let roots: Vec<_> = nodes
            .filter(|node| tree.ancestors(*node).next().is_none())
            .collect();
        set(json, "scenes", json!([{ "nodes": roots }]));
        repairs.tell("the model has no scene, so all of its nodes are shown");
    }
    for scene in list_mut(json, "scenes")
        .iter_mut()
        .filter(|scene| scene["nodes"].is_null())
    {
        set(scene, "nodes", json!([]));
        repairs.note(true);
    }
    match index(&json["scene"]) {
        Some(default) if default < list(json, "scenes").len() => default,
        _ if json["scene"].is_null() => 0,
        _ => {
            set(json, "scene", 0);
            repairs.note(true);
            0
        }
    }
}
