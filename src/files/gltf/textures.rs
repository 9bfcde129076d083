//! Taking the textures that cannot be loaded off their materials, so that they cost only themselves.

use super::{
    images::{ImageReader, Usable},
    json::{dangles, fields, index, list, list_mut, push, set, title, unset},
    repairs::Repairs,
};
use crate::platform;
use bevy::tasks::IoTaskPool;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

const WHITE_PIXEL: &str = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";

/// The values that each setting of a sampler may have.
const SAMPLER_SETTINGS: [(&str, &[u64]); 4] = [
    ("magFilter", &[9728, 9729]),
    ("minFilter", &[9728, 9729, 9984, 9985, 9986, 9987]),
    ("wrapS", &[33071, 33648, 10497]),
    ("wrapT", &[33071, 33648, 10497]),
];

pub fn mend(json: &mut Value, reader: &ImageReader, repairs: &mut Repairs) {
    mend_samplers(json, repairs);
    let verdicts = examine_images(json, reader);
    let stand_in = list(json, "images").len();
    let mut usable = Vec::new();
    for (number, texture) in list_mut(json, "textures").iter_mut().enumerate() {
        let found = || sources(texture).filter_map(|image| Some((image, verdicts.get(&image)?)));
        let sound = found()
            .find(|(_, verdict)| verdict.is_ok())
            .map(|(image, _)| image);
        let problem = found().find_map(|(_, verdict)| verdict.as_ref().err().cloned());
        match sound {
            Some(image) if index(&texture["source"]) == Some(image) => {}
            Some(image) => {
                set(texture, "source", image);
                repairs.note(true);
            }
            None => {
                let lacking = || format!("{} has no image", title("texture", number, texture));
                repairs.tell(format!(
                    "a texture is left out, since {}",
                    problem.unwrap_or_else(lacking)
                ));
                *texture = json!({ "source": stand_in });
            }
        }
        usable.push(sound.is_some());
    }
    mend_images(json, verdicts, reader, repairs);
    if usable.contains(&false) {
        push(json, "images", json!({ "uri": WHITE_PIXEL }));
    }
    for (number, material) in list_mut(json, "materials").iter_mut().enumerate() {
        if remove_references(material, &usable) {
            let name = title("material", number, material);
            repairs.tell(format!(
                "a texture of {name} is left out, since it does not exist"
            ));
        }
    }
}

/// The texture's own image, and then those that extensions offer in its place.
fn sources(texture: &Value) -> impl Iterator<Item = usize> {
    let offers = fields(&texture["extensions"]).map(|(_, extension)| extension);
    (std::iter::once(texture).chain(offers)).filter_map(|each| index(&each["source"]))
}

type Verdicts = BTreeMap<usize, Result<Usable, String>>;

/// Only those that a texture uses, since Bevy reads no others.
fn examine_images(json: &Value, reader: &ImageReader) -> Verdicts {
    let used: BTreeSet<_> = list(json, "textures").iter().flat_map(sources).collect();
    let images = list(json, "images").iter().enumerate();
    let images = images.filter(|(number, _)| used.contains(number));
    let examine = |(number, image)| (number, reader.examine(number, image));
    // A page has one thread, which is the one that would wait.
    let verdicts = match IoTaskPool::try_get().filter(|_| !platform::IS_BROWSER) {
        Some(pool) => {
            pool.scope(|scope| images.for_each(|each| scope.spawn(async move { examine(each) })))
        }
        None => images.map(examine).collect(),
    };
    verdicts.into_iter().collect()
}

/// Bevy's parser checks every image, so a bad one gives way to a sound one that nothing uses.
fn mend_images(
    json: &mut Value,
    mut verdicts: Verdicts,
    reader: &ImageReader,
    repairs: &mut Repairs,
) {
    for (number, image) in list_mut(json, "images").iter_mut().enumerate() {
        let has_data =
            image["uri"].is_string() || reader.buffers.view(&image["bufferView"]).is_ok();
        *image = match verdicts.remove(&number) {
            Some(Ok(Usable::AsItIs)) => continue,
            None if has_data => continue,
            Some(Ok(Usable::Relabelled(entry))) => entry,
            _ => json!({ "uri": WHITE_PIXEL }),
        };
        repairs.note(true);
    }
}

fn mend_samplers(json: &mut Value, repairs: &mut Repairs) {
    let samplers = list_mut(json, "samplers");
    for (number, sampler) in samplers.iter_mut().enumerate() {
        if !sampler.is_object() {
            *sampler = json!({});
            repairs.note(true);
        }
        for (key, allowed) in SAMPLER_SETTINGS {
            let is_allowed = sampler[key]
                .as_u64()
                .is_some_and(|value| allowed.contains(&value));
            if !is_allowed && unset(sampler, key) {
                repairs.tell(format!(
                    "sampler {number} has an invalid {key}, so the default is used"
                ));
            }
        }
    }
    let samplers = samplers.len();
    for (number, texture) in list_mut(json, "textures").iter_mut().enumerate() {
        if dangles(&texture["sampler"], samplers) && unset(texture, "sampler") {
            let name = title("texture", number, texture);
            repairs.tell(format!(
                "{name} names a sampler that does not exist, so the default is used"
            ));
        }
    }
}

/// Returns whether any was to a texture that does not exist.
fn remove_references(part: &mut Value, usable: &[bool]) -> bool {
    let Some(object) = part.as_object_mut() else {
        return false;
    };
    let (had_glow_map, mut has_dangled) = (object.contains_key("emissiveTexture"), false);
    object.retain(|key, value| {
        let Some(texture) = value.get("index").filter(|_| key.ends_with("Texture")) else {
            return true;
        };
        let is_usable = index(texture).and_then(|texture| usable.get(texture));
        has_dangled |= is_usable.is_none();
        is_usable == Some(&true)
    });
    // Without its map the whole surface would glow.
    if had_glow_map && !object.contains_key("emissiveTexture") {
        object.remove("emissiveFactor");
    }
    for (_, inner) in object.iter_mut().filter(|(key, _)| *key != "extras") {
        has_dangled |= remove_references(inner, usable);
    }
    has_dangled
}
