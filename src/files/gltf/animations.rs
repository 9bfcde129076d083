//! Taking out the channels of an animation that Bevy cannot play.

use super::{
    accessors::{Accessors, Number, Shape},
    json::{item, list, list_mut, set, title},
    repairs::Repairs,
};
use serde_json::Value;

pub fn mend(json: &mut Value, accessors: &Accessors, repairs: &mut Repairs) {
    for number in 0..list(json, "animations").len() {
        let Some(animation) = list(json, "animations").get(number) else {
            continue;
        };
        let (mut channels, mut samplers) = (Vec::new(), Vec::new());
        for channel in list(animation, "channels") {
            let sampler = item(animation, "samplers", &channel["sampler"]);
            let sound = sampler
                .ok_or("its sampler does not exist")
                .and_then(|sampler| {
                    check(json, &channel["target"], sampler, accessors).map(|()| sampler)
                });
            match sound {
                Ok(sampler) => {
                    let mut channel = channel.clone();
                    set(&mut channel, "sampler", samplers.len());
                    channels.push(channel);
                    samplers.push(sampler.clone());
                }
                Err(problem) => repairs.tell(format!(
                    "a channel of {} is left out, since {problem}",
                    title("animation", number, animation)
                )),
            }
        }
        // Bevy's parser also checks the samplers that no channel uses.
        let is_whole = animation["channels"]
            .as_array()
            .is_some_and(|all| all.len() == channels.len())
            && (animation["samplers"].as_array()).is_some_and(|all| all.len() <= samplers.len());
        if let Some(animation) = list_mut(json, "animations")
            .get_mut(number)
            .filter(|_| !is_whole)
        {
            set(animation, "channels", channels);
            set(animation, "samplers", samplers);
            repairs.note(true);
        }
    }
}

fn check(
    json: &Value,
    target: &Value,
    sampler: &Value,
    accessors: &Accessors,
) -> Result<(), &'static str> {
    let path = target["path"].as_str().unwrap_or_default();
    let shape = match path {
        "translation" | "scale" => Shape::Vec3,
        "rotation" => Shape::Vec4,
        "weights" => Shape::Scalar,
        _ => return Err("Bevy animates only translation, rotation, scale and morph weights"),
    };
    let node = item(json, "nodes", &target["node"]).ok_or("its node does not exist")?;
    let values_per_time = match sampler["interpolation"].as_str() {
        Some("CUBICSPLINE") => 3,
        Some("LINEAR" | "STEP") => 1,
        _ if sampler.get("interpolation").is_none() => 1,
        _ => return Err("glTF has no such interpolation"),
    };
    let (times, values) = (accessors
        .get(&sampler["input"])
        .zip(accessors.get(&sampler["output"])))
    .ok_or("it names an accessor that does not exist")?;
    if !times.is_float(Shape::Scalar) || times.count == 0 {
        return Err("its times are not a list of floats");
    }
    if times.stored.is_none() || times.sparse.is_some() {
        return Err("its times are sparse, which Bevy cannot read");
    }
    let seconds =
        || (times.values()).filter_map(|bytes| Some(f32::from_le_bytes(bytes.try_into().ok()?)));
    if !seconds().all(f32::is_finite) {
        return Err("one of its times is not a number");
    }
    // Bevy divides by the length of a clip that repeats, and panics on the result.
    if seconds().all(|time| time <= 0.0) && seconds().any(|time| time < 0.0) && times.count > 1 {
        return Err("it ends before the animation starts");
    }
    let may_be_whole = shape != Shape::Vec3 && values.number != Number::U32;
    if values.shape != shape || values.number != Number::F32 && !may_be_whole {
        return Err("its values are of the wrong type for what it animates");
    }
    let needed = times.count.saturating_mul(values_per_time);
    let is_enough = match shape {
        Shape::Scalar => values.count >= needed && values.count.is_multiple_of(needed),
        _ if values_per_time == 1 => values.count >= needed,
        _ => values.count == needed,
    };
    if !is_enough {
        return Err("the number of its values does not match that of its times");
    }
    let has_morphs = item(json, "meshes", &node["mesh"]).is_some_and(|mesh| {
        let mut primitives = list(mesh, "primitives").iter();
        primitives.any(|primitive| !list(primitive, "targets").is_empty())
    });
    match shape == Shape::Scalar && !has_morphs {
        true => Err("its node has no morph targets to animate"),
        false => Ok(()),
    }
}
