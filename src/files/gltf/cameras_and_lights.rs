//! Taking out the cameras and lights that the engine could not run with.

use super::{
    json::{index, list_mut, set, title, unset},
    repairs::Repairs,
};
use serde_json::{Value, json};
use std::f32::consts::{FRAC_PI_2, PI};

const LIGHTS: &str = "KHR_lights_punctual";
/// glTF allows a right angle, whose tangent Bevy cannot use.
const WIDEST_CONE: f32 = FRAC_PI_2 - 1e-4;

type Verdict = Result<(), &'static str>;

pub fn mend(json: &mut Value, repairs: &mut Repairs) {
    // A bad one gives way to a sound one that nothing uses, so that the others keep their numbers.
    let mut cameras = Vec::new();
    for camera in list_mut(json, "cameras") {
        let verdict = check_camera(camera);
        if verdict.is_err() {
            *camera = json!({ "type": "perspective", "perspective": { "yfov": 1, "znear": 1 } });
            repairs.note(true);
        }
        cameras.push(verdict);
    }
    let mut lights = Vec::new();
    let all = json
        .get_mut("extensions")
        .and_then(|all| all.get_mut(LIGHTS));
    for light in all.into_iter().flat_map(|all| list_mut(all, "lights")) {
        let verdict = mend_light(light, repairs);
        if verdict.is_err() {
            *light = json!({ "type": "point" });
            repairs.note(true);
        }
        lights.push(verdict);
    }
    let problem = |verdicts: &[Verdict], reference: &Value| {
        let verdict = index(reference).and_then(|number| verdicts.get(number).copied());
        verdict.unwrap_or(Err("it does not exist")).err()
    };
    for (number, node) in list_mut(json, "nodes").iter_mut().enumerate() {
        let camera = Some(&node["camera"]).filter(|camera| !camera.is_null());
        if let Some(problem) = camera.and_then(|camera| problem(&cameras, camera)) {
            unset(node, "camera");
            let name = title("node", number, node);
            repairs.tell(format!("the camera of {name} is left out, since {problem}"));
        }
        let light = node["extensions"].get(LIGHTS);
        if let Some(problem) = light.and_then(|light| problem(&lights, &light["light"])) {
            if let Some(extensions) = node.get_mut("extensions") {
                unset(extensions, LIGHTS);
            }
            let name = title("node", number, node);
            repairs.tell(format!("the light of {name} is left out, since {problem}"));
        }
    }
}

fn float(json: &Value) -> Option<f32> {
    Some(json.as_f64()? as f32).filter(|number| number.is_finite())
}

fn require(holds: bool, problem: &'static str) -> Verdict {
    holds.then_some(()).ok_or(problem)
}

fn check_camera(camera: &Value) -> Verdict {
    let kind = camera["type"].as_str().unwrap_or_default();
    let number = |key: &str| float(&camera[kind][key]);
    let near = number("znear").ok_or("it has no lens of the type that it names")?;
    let is_deep = number("zfar").is_some_and(|far| far > near);
    match kind {
        "perspective" => {
            let is_open = number("yfov").is_some_and(|angle| angle > 1e-3 && angle < PI);
            require(is_open, "its field of view is not between 0° and 180°")?;
            require(near > 0.0, "its near plane is not above 0")?;
            require(
                is_deep || camera[kind]["zfar"].is_null(),
                "its far plane is not beyond its near one",
            )
        }
        "orthographic" => {
            require(
                number("xmag").is_some_and(|width| width != 0.0),
                "its view has no width",
            )?;
            require(is_deep, "its far plane is not beyond its near one")
        }
        _ => Err("it is neither perspective nor orthographic"),
    }
}

fn mend_light(light: &mut Value, repairs: &mut Repairs) -> Verdict {
    // Some exporters write 0 for a light without a limit.
    repairs.note(float(&light["range"]) == Some(0.0) && unset(light, "range"));
    let range = &light["range"];
    require(
        range.is_null() || float(range).is_some_and(|range| range > 0.0),
        "its range is not above 0",
    )?;
    match light["type"].as_str() {
        Some("directional" | "point") => Ok(()),
        Some("spot") => {
            let cone = light
                .get_mut("spot")
                .ok_or("it is a spot light with no cone")?;
            match cone.get("outerConeAngle").map(float) {
                None => {}
                Some(Some(angle)) if angle > 0.0 && angle <= WIDEST_CONE => {}
                Some(Some(angle)) if angle > WIDEST_CONE => {
                    set(cone, "outerConeAngle", WIDEST_CONE);
                    repairs.note(true);
                }
                Some(_) => return Err("the angle of its cone is not above 0"),
            }
            Ok(())
        }
        _ => Err("it is not a point, spot or directional light"),
    }
}
