//! Checking that each skin fits its joints, its meshes and its scenes.

use super::{
    accessors::{Accessors, Shape, unsigned},
    json::{dangles, index, item, list, list_mut, push, set, title, unset},
    nodes::Tree,
    repairs::Repairs,
};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

pub fn mend(json: &mut Value, accessors: &Accessors, tree: &Tree, repairs: &mut Repairs) {
    let nodes = list(json, "nodes").len();
    let mut skins = Vec::new();
    for skin in list_mut(json, "skins") {
        repairs.note(dangles(&skin["skeleton"], nodes) && unset(skin, "skeleton"));
        let joints = count_joints(skin, nodes, accessors);
        if joints.is_err() {
            *skin = json!({ "joints": [] });
            repairs.note(true);
        }
        skins.push(joints);
    }
    let mut needs = BTreeMap::new();
    let mut unposed = Vec::new();
    for (number, node) in list(json, "nodes").iter().enumerate() {
        if node["skin"].is_null() {
            continue;
        }
        let joints = index(&node["skin"]).and_then(|skin| skins.get(skin).copied());
        let fits = joints
            .unwrap_or(Err("its skin does not exist"))
            .and_then(|joints| {
                let Some(mesh) = item(json, "meshes", &node["mesh"]) else {
                    return Ok(());
                };
                let needed = needs.entry(index(&node["mesh"]));
                match *needed.or_insert_with(|| joints_needed(mesh, accessors)) {
                    None => Err("its mesh lacks the joints and weights that a skin needs"),
                    Some(needed) if needed > joints => {
                        Err("its mesh uses a joint that its skin lacks")
                    }
                    Some(_) => Ok(()),
                }
            });
        unposed.extend(fits.err().map(|problem| (number, problem)));
    }
    for (number, problem) in unposed {
        if let Some(node) = list_mut(json, "nodes").get_mut(number) {
            unset(node, "skin");
            let name = title("node", number, node);
            repairs.tell(format!("{name} is shown unposed, since {problem}"));
        }
    }
    part_shared_meshes(json, repairs);
    for scene in 0..list(json, "scenes").len() {
        add_missing_joints(json, scene, tree, repairs);
    }
}

fn count_joints(skin: &Value, nodes: usize, accessors: &Accessors) -> Result<usize, &'static str> {
    let (joints, matrices) = (list(skin, "joints"), &skin["inverseBindMatrices"]);
    if joints.is_empty() {
        return Err("its skin has no joints");
    }
    if !joints
        .iter()
        .all(|joint| index(joint).is_some_and(|joint| joint < nodes))
    {
        return Err("its skin names a joint that does not exist");
    }
    match accessors.get(matrices) {
        Some(found) if found.is_float(Shape::Mat4) && found.count >= joints.len() => {}
        None if matrices.is_null() => {}
        _ => return Err("its skin does not have an inverse bind matrix for each joint"),
    }
    Ok(joints.len())
}

/// How many joints a skin must have for this mesh. `None` if it cannot be skinned.
fn joints_needed(mesh: &Value, accessors: &Accessors) -> Option<usize> {
    let mut needed = 0;
    for primitive in list(mesh, "primitives") {
        let joints = accessors.get(&primitive["attributes"]["JOINTS_0"])?;
        let weights = accessors.get(&primitive["attributes"]["WEIGHTS_0"])?;
        let vertices = (joints.stored.zip(weights.stored).into_iter())
            .flat_map(|(joints, weights)| joints.elements().zip(weights.elements()));
        let influences = vertices.flat_map(|(which, how_much)| {
            (which.chunks(joints.number.size())).zip(how_much.chunks(weights.number.size()))
        });
        // Exporters leave anything beside a weight of zero.
        let used = influences.filter(|(_, weight)| unsigned(weight) != 0);
        needed = used.fold(needed, |needed, (joint, _)| needed.max(unsigned(joint) + 1));
    }
    Some(needed)
}

/// Bevy makes one mesh for all nodes, with joints if any has a skin, and cannot draw it without one.
fn part_shared_meshes(json: &mut Value, repairs: &mut Repairs) {
    let meshes = |has_skin: bool| -> BTreeSet<_> {
        let nodes = list(json, "nodes").iter();
        let nodes = nodes.filter(|node| node["skin"].is_null() != has_skin);
        nodes.filter_map(|node| index(&node["mesh"])).collect()
    };
    let mut copies = BTreeMap::new();
    for shared in &meshes(true) & &meshes(false) {
        if let Some(mesh) = list(json, "meshes").get(shared).cloned() {
            copies.insert(shared, push(json, "meshes", mesh));
        }
    }
    for node in list_mut(json, "nodes")
        .iter_mut()
        .filter(|node| node["skin"].is_null())
    {
        if let Some(copy) = index(&node["mesh"]).and_then(|mesh| copies.get(&mesh)) {
            set(node, "mesh", *copy);
            repairs.note(true);
        }
    }
}

/// Bevy looks for a skin's joints among the nodes of the scene that it is building.
fn add_missing_joints(json: &mut Value, number: usize, tree: &Tree, repairs: &mut Repairs) {
    let Some(scene) = list(json, "scenes")
        .get(number)
        .filter(|_| !json["skins"].is_null())
    else {
        return;
    };
    let listed: Vec<_> = list(scene, "nodes").iter().filter_map(index).collect();
    let (mut roots, mut waiting) = (listed.clone(), listed.clone());
    let (mut shown, mut skins, mut joints) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    loop {
        while let Some(next) = waiting.pop() {
            if let Some(node) = list(json, "nodes").get(next).filter(|_| shown.insert(next)) {
                waiting.extend(list(node, "children").iter().filter_map(index));
                let skin = item(json, "skins", &node["skin"]);
                if let Some(skin) = skin.filter(|_| skins.insert(index(&node["skin"]))) {
                    joints.extend(list(skin, "joints").iter().filter_map(index));
                }
            }
        }
        let Some(joint) = joints.pop() else { break };
        if !shown.contains(&joint) {
            let top = tree.ancestors(joint).last().unwrap_or(joint);
            roots.retain(|root| !tree.ancestors(*root).any(|above| above == top));
            roots.push(top);
            waiting.push(top);
        }
    }
    if let Some(scene) = list_mut(json, "scenes")
        .get_mut(number)
        .filter(|_| roots != listed)
    {
        set(scene, "nodes", roots);
        let name = title("scene", number, scene);
        repairs.tell(format!(
            "{name} lacks the joints of a skin that it shows, so they were added to it"
        ));
    }
}
