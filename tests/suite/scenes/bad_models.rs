//! A model that Bevy would fail or panic on is mended, or refused with the cause.

use super::file_kinds::{game_with_assets, scene_with_model};
use crate::support::{
    Game,
    files::png,
    models::{data_uri, glb, puppet, take_buffer},
};
use bevy::{mesh::skinning::SkinnedMesh, prelude::*};
use bevy_vantage::internals::{edit::animation, notices::Notices};
use serde_json::{Value, json};

const DRACO: &str = "KHR_draco_mesh_compression";
const MESHOPT: &str = "EXT_meshopt_compression";
const PRIMITIVE: &str = "/meshes/0/primitives/0";

/// The puppet with each field set, or removed for `null`. `@` stands for the path of its primitive.
fn changed(changes: &Value) -> Value {
    let mut model = puppet();
    for (pointer, value) in changes.as_object().unwrap() {
        let pointer = pointer.replace('@', PRIMITIVE);
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match (model.pointer_mut(parent).expect(&pointer), value) {
            (Value::Object(fields), Value::Null) => drop(fields.remove(key).expect(&pointer)),
            (Value::Array(items), _) => items[key.parse::<usize>().unwrap()] = value.clone(),
            (fields, _) => fields[key] = value.clone(),
        }
    }
    model
}

/// Opens the bytes in an empty scene.
fn open(game: &mut Game, bytes: impl AsRef<[u8]>) {
    game.command("file.new");
    game.resource_mut::<Notices>().0.clear();
    game.open(&game.write("doll.gltf", bytes));
}

/// Waits for the base colour texture of the one mesh, and gives its first pixel.
fn base_colour(game: &mut Game) -> Option<[u8; 3]> {
    let material = game.named::<MeshMaterial3d<StandardMaterial>>("Cloth.Felt");
    let materials = game.resource::<Assets<StandardMaterial>>();
    let texture = materials.get(&material)?.base_color_texture.clone()?;
    crate::support::files::update_until(game, |world| {
        assert!(
            !world
                .resource::<AssetServer>()
                .load_state(&texture)
                .is_failed()
        );
        world.resource::<Assets<Image>>().contains(&texture)
    });
    let image = game.resource::<Assets<Image>>().get(&texture)?;
    image.data.as_ref()?.first_chunk().copied()
}

#[test]
fn the_puppet_is_sound() {
    let mut game = Game::standalone();
    for bytes in [puppet().to_string().into(), glb(&puppet())] {
        open(&mut game, bytes);
        assert_eq!(
            (game.notices(), game.count::<SkinnedMesh>()),
            (String::new(), 1)
        );
        assert_eq!(base_colour(&mut game), Some([0, 255, 0]));
    }
}

#[test]
fn a_compression_that_is_only_listed_as_used_needs_its_fallback() {
    let draco = json!({ DRACO: { "bufferView": 0, "attributes": { "POSITION": 0 } } });
    let meshopt = json!({ MESHOPT: { "buffer": 0, "byteOffset": 36, "byteLength": 8, "byteStride": 12, "count": 3, "mode": "ATTRIBUTES" } });
    let mut game = Game::standalone();
    let with_draco = changed(&json!({ "/extensionsUsed": [DRACO], "@/extensions": draco }));
    let with_meshopt =
        changed(&json!({ "/extensionsUsed": [MESHOPT], "/bufferViews/0/extensions": meshopt }));
    for model in [&with_draco, &with_meshopt] {
        open(&mut game, model.to_string());
        assert_eq!((game.notices(), game.count::<Mesh3d>()), (String::new(), 1));
    }

    let mut lacking = vec![(
        with_draco,
        "it uses Draco compression (KHR_draco_mesh_compression), which",
    )];
    lacking[0].0["accessors"][0]
        .as_object_mut()
        .unwrap()
        .remove("bufferView");
    for fallback in [
        json!({ "byteLength": 36, "extensions": { MESHOPT: { "fallback": true } } }),
        json!({ "byteLength": 36, "uri": "gone.fallback.bin" }),
    ] {
        let mut model = with_meshopt.clone();
        model["buffers"].as_array_mut().unwrap().push(fallback);
        model["bufferViews"][0]["buffer"] = json!(1);
        lacking.push((
            model,
            "it uses meshopt compression (EXT_meshopt_compression), which",
        ));
    }
    for (model, message) in lacking {
        for bytes in [model.to_string().into(), glb(&model)] {
            open(&mut game, bytes);
            game.assert_notice(message);
            assert_eq!(
                (game.notices().lines().count(), game.count::<Mesh3d>()),
                (1, 0)
            );
        }
    }
}

#[test]
fn what_cannot_be_mended_is_refused_in_a_sentence() {
    let mut game = Game::standalone();
    for (changes, message) in [
        (
            json!({ "@/attributes/POSITION": 99 }),
            "mesh 0 (Cloth) names an accessor that does not exist for its positions",
        ),
        (
            json!({ "/accessors/0/bufferView": null }),
            "mesh 0 (Cloth) has no data for its positions",
        ),
        (
            json!({ "/accessors/0/type": "VEC2" }),
            "the positions of mesh 0 (Cloth) are not three floats each",
        ),
        (
            json!({ "/accessors/0/componentType": 5122 }),
            "it uses mesh quantization",
        ),
        (
            json!({ "@/indices": 7 }),
            "the indices of mesh 0 (Cloth) are not unsigned whole numbers",
        ),
        (
            json!({ "/accessors/1/componentType": 5124 }),
            "accessor 1 has no valid componentType",
        ),
        (
            json!({ "/bufferViews/0/byteStride": 4 }),
            "accessor 0 has elements of 12 bytes in a buffer view with a stride of 4",
        ),
        (
            json!({ "/accessors/10/sparse/count": 4 }),
            "accessor 10 is out of range of its buffer view",
        ),
        (
            json!({ "/accessors/10/sparse/indices/componentType": 5126 }),
            "no valid componentType for its sparse indices",
        ),
        (
            json!({ "/accessors/10/count": 4_000_000_000_u32, "@/attributes/NORMAL": 10 }),
            "its accessors would take 45 GB of memory",
        ),
        (
            json!({ "/accessors/1/bufferView": 50 }),
            "buffer view 50 does not exist",
        ),
        (
            json!({ "/buffers/0/uri": "%FF.bin" }),
            "the buffer %FF.bin cannot be read",
        ),
        (
            json!({ "/buffers/0/uri": "data:;base64,!" }),
            "buffer 0 is not valid base64",
        ),
        (
            json!({ "/buffers/0/uri": "pointer.bin" }),
            "the buffer pointer.bin is only a Git LFS pointer",
        ),
        (
            json!({ "/nodes/3/translation/1": "up" }),
            "nodes[3].translation[1] is malformed (invalid type: string \"up\", expected f32)",
        ),
        (
            json!({ "/materials/0/normalTexture": { "scale": 1 } }),
            "materials[0].normalTexture is malformed (missing field `index`)",
        ),
        (
            json!({ "/materials/0/alphaMode": "SHINY" }),
            "materials[0].alphaMode has a value that glTF does not allow",
        ),
        (
            json!({ "/scenes/0/nodes/2": 8 }),
            "scenes[0].nodes[2] names something that does not exist",
        ),
        (json!({ "/nodes/2": 5 }), "nodes[2] is not an object"),
        (json!({ "/asset": null }), "it has no asset.version"),
    ] {
        game.write(
            "pointer.bin",
            "version https://git-lfs.github.com/spec/v1\n",
        );
        open(&mut game, changed(&changes).to_string());
        game.assert_notice(message);
        assert_eq!(
            (game.notices().lines().count(), game.count::<Mesh3d>()),
            (1, 0),
            "{changes}"
        );
    }
}

#[test]
fn a_bad_part_costs_only_itself_and_is_named() {
    let mut game = Game::standalone();
    let (sound, light) = (
        &puppet()["meshes"][0]["primitives"][0],
        "/extensions/KHR_lights_punctual/lights/0/range",
    );
    for (changes, warning) in [
        (
            json!({ "/meshes/0/primitives": [{ "attributes": { "NORMAL": 1 } }, sound] }),
            "A primitive of mesh 0 (Cloth) is left out, since it has no positions",
        ),
        (
            json!({ "/accessors/0/min": null }),
            "positions have no valid min and max",
        ),
        (
            json!({ "/accessors/2/count": 2 }),
            "The attribute TEXCOORD_0 of mesh 0 (Cloth) is left out, since it covers 2 of the 3 vertices.",
        ),
        (
            json!({ "@/attributes/NORMAL": 2 }),
            "NORMAL of mesh 0 (Cloth) is left out, since Bevy cannot read numbers of its type there.",
        ),
        (
            json!({ "@/attributes/BATCH": 2 }),
            "glTF has no attribute of that name.",
        ),
        (json!({ "@/material": 4 }), "Mesh 0 (Cloth) is drawn plain"),
        (
            json!({ "@/targets/0/POSITION": 7 }),
            "The morph targets of mesh 0 (Cloth) are left out, since they do not have three floats",
        ),
        (
            json!({ "/meshes/0/weights": vec![0; 300] }),
            "Bevy takes at most 256.",
        ),
        (
            json!({ "/nodes/0/skin": 3 }),
            "Node 0 (Skin) is shown unposed, since its skin does not exist.",
        ),
        (
            json!({ "/skins/0/joints/1": 30 }),
            "its skin names a joint that does not exist.",
        ),
        (
            json!({ "/skins/0/joints": [1] }),
            "its mesh uses a joint that its skin lacks.",
        ),
        (
            json!({ "/skins/0/inverseBindMatrices": 7 }),
            "an inverse bind matrix for each joint.",
        ),
        (
            json!({ "@/attributes/WEIGHTS_0": null }),
            "its mesh lacks the joints and weights",
        ),
        (
            json!({ "/scenes/0/nodes": [0, 2] }),
            "Scene 0 lacks the joints of a skin that it shows, so they were added to it.",
        ),
        (
            json!({ "/animations/0/channels/0/target/node": 70 }),
            "A channel of animation 0 (Dance) is left out, since its node does not exist.",
        ),
        (
            json!({ "/animations/0/channels/0/target": { "path": "pointer" } }),
            "Bevy animates only translation",
        ),
        (
            json!({ "/animations/0/channels/0/sampler": 3 }),
            "its sampler does not exist.",
        ),
        (
            json!({ "/animations/0/samplers/0/input": 5 }),
            "its times are not a list of floats.",
        ),
        (
            json!({ "/animations/0/samplers/1/output": 7 }),
            "its values are of the wrong type",
        ),
        (
            json!({ "/accessors/9/count": 0 }),
            "the number of its values does not match that of its times.",
        ),
        (
            json!({ "/cameras/0/type": "orthographic" }),
            "The camera of node 3 (Eye) is left out, since it has no lens of the type that it names.",
        ),
        (
            json!({ "/cameras/0/perspective/znear": 0 }),
            "its near plane is not above 0.",
        ),
        (
            json!({ light: -2 }),
            "The light of node 4 (Lamp) is left out, since its range is not above 0.",
        ),
        (
            json!({ "/extensions": null }),
            "The light of node 4 (Lamp) is left out, since it does not exist.",
        ),
        (
            json!({ "/samplers/0/wrapS": 7 }),
            "Sampler 0 has an invalid wrapS",
        ),
        (
            json!({ "/textures/0/sampler": 7 }),
            "Texture 0 names a sampler that does not exist",
        ),
        (
            json!({ "/bufferViews/10/byteLength": -1 }),
            "A texture is left out, since image 0 cannot be read",
        ),
        (
            json!({ "/images/1/uri": "scheme://felt.png" }),
            "scheme://felt.png is a URL, and only files are read.",
        ),
        (
            json!({ "/textures/0/source": null }),
            "A texture is left out, since texture 0 has no image.",
        ),
        (
            json!({ "/materials/0/normalTexture/index": 7 }),
            "A texture of material 0 (Felt) is left out, since it does not exist.",
        ),
    ] {
        open(&mut game, changed(&changes).to_string());
        assert!(
            game.warnings().contains(warning),
            "{changes}\n{}",
            game.notices()
        );
        assert_eq!(game.count::<Mesh3d>(), 1, "{changes}");
        let root = game.find("doll").unwrap();
        assert_eq!(animation::clips(game.world(), root).len(), 1);
    }
}

#[test]
fn what_loses_nothing_is_mended_in_silence() {
    let mut game = Game::standalone();
    let data = take_buffer(&mut puppet()).unwrap();
    let escaped: String = data.iter().map(|byte| format!("%{byte:02X}")).collect();
    for changes in [
        json!({ "/accessors/10/sparse": null }),
        json!({ "/accessors/1/sparse": { "count": 0 } }),
        json!({ "/accessors/0/normalized": true }),
        json!({ "/bufferViews/0/byteStride": 0, "/bufferViews/0/target": 1 }),
        json!({ "/buffers/0/uri": data_uri("text/plain", &data).trim_end_matches('=') }),
        json!({ "/buffers/0/uri": format!("data:,{escaped}") }),
        json!({ "/skins/0/skeleton": 40 }),
    ] {
        open(&mut game, changed(&changes).to_string());
        assert_eq!(
            (game.notices(), game.count::<SkinnedMesh>()),
            (String::new(), 1),
            "{changes}"
        );
    }
    let mut with_trailer = glb(&puppet());
    with_trailer[8] ^= 4;
    open(&mut game, with_trailer);
    assert_eq!(
        (game.notices(), game.count::<SkinnedMesh>()),
        (String::new(), 1)
    );
}

#[test]
fn a_mesh_that_is_shown_with_and_without_a_skin_has_joints_only_with_one() {
    let mut game = Game::standalone();
    open(
        &mut game,
        changed(&json!({ "/nodes/4/mesh": 0 })).to_string(),
    );
    let mut drawn = game.world_mut().query::<(&Mesh3d, Has<SkinnedMesh>)>();
    let meshes = game.resource::<Assets<Mesh>>();
    let mut found: Vec<_> = (drawn.iter(game.world()))
        .map(|(mesh, is_skinned)| {
            (
                is_skinned,
                meshes
                    .get(mesh)
                    .unwrap()
                    .contains_attribute(Mesh::ATTRIBUTE_JOINT_INDEX),
            )
        })
        .collect();
    found.sort_unstable();
    assert_eq!(found, [(false, false), (true, true)]);
}

#[test]
fn a_sound_image_is_used_whatever_it_is_labelled() {
    let mut game = game_with_assets();
    let green = png([0, 255, 0]);
    for name in [
        "wrong.jpg",
        "bare",
        "LOUD.PNG",
        "deep/er.png",
        "50%.png",
        "a#b.png",
        "../out.png",
    ] {
        game.write(&format!("assets/{name}"), &green);
    }
    let images = [
        json!({ "bufferView": 10 }),
        json!({ "bufferView": 10, "mimeType": "image/jpeg" }),
        json!({ "bufferView": 10, "mimeType": 5 }),
        json!({ "uri": data_uri("application/octet-stream", &green) }),
        json!({ "uri": data_uri("", &green) }),
        json!({ "uri": data_uri("image/png", &green), "mimeType": "image/webp" }),
    ];
    let files = [
        "wrong.jpg",
        "bare",
        "LOUD.PNG",
        "deep\\er.png",
        "50%.png",
        "a%23b.png",
        "../out.png",
    ];
    let images = images
        .into_iter()
        .chain(files.map(|uri| json!({ "uri": uri })));
    for (number, image) in images.enumerate() {
        let model = changed(&json!({ "/images/0": image }));
        game.import(&game.write(&format!("assets/{number}.gltf"), model.to_string()));
        assert_eq!(game.warnings(), "");
        assert_eq!(base_colour(&mut game), Some([0, 255, 0]), "{image}");
        game.undo();
    }
}

/// One level of two by two pixels, which `data` is too short for if it has under 4 bytes a pixel.
fn ktx2(format: u32, data: &[u8]) -> Vec<u8> {
    let header = [format, 1, 2, 2, 0, 0, 1, 1, 0, 104, 4, 0, 0, 0, 0, 0, 0];
    let level = [108, data.len() as u64, data.len() as u64].map(u64::to_le_bytes);
    let parts: [&[u8]; 5] = [
        b"\xABKTX 20\xBB\r\n\x1A\n",
        &header.map(u32::to_le_bytes).concat(),
        &level.concat(),
        &4_u32.to_le_bytes(),
        data,
    ];
    parts.concat()
}

#[test]
fn an_image_that_cannot_be_decoded_costs_a_warning() {
    let sound = png([0, 255, 0]);
    let (mut corrupt, mut vast) = (sound.clone(), sound.clone());
    corrupt[45] ^= 0xFF;
    vast[16] = 1;
    let mut game = Game::standalone();
    for (bytes, problem) in [
        (sound[..50].to_vec(), "is damaged or cut short."),
        (sound[..6].to_vec(), "is damaged or cut short."),
        (corrupt, "is damaged or cut short."),
        (
            b"\xFF\xD8\xFF\xC0\0\x11\x08\0\x02\0\x02".into(),
            "is damaged or cut short.",
        ),
        (ktx2(43, &[9; 7]), "is damaged or cut short."),
        (ktx2(0, &[9; 16]), "is compressed with Basis Universal"),
        (
            ktx2(146, &[9; 16]),
            "is in a format that needs another graphics device",
        ),
        (vast, "is 16777218 by 2 pixels"),
        (
            b"RIFF\0\0\0\0WEBPVP8 ".into(),
            "is a WebP image, which Bevy cannot read as a texture",
        ),
        (Vec::new(), "is empty."),
    ] {
        game.write("felt.png", &bytes);
        for (uri, name) in [
            ("felt.png".into(), "felt.png"),
            (data_uri("image/png", &bytes), "image 0"),
        ] {
            open(
                &mut game,
                glb(&changed(&json!({ "/images/0": { "uri": uri } }))),
            );
            let warning = format!("A texture is left out, since {name} {problem}");
            assert!(
                game.warnings().starts_with(&warning),
                "{warning}\n{}",
                game.notices()
            );
            assert_eq!(
                (game.warnings().lines().count(), base_colour(&mut game)),
                (1, None)
            );
        }
    }
    let image = json!({ "uri": data_uri("image/png", &ktx2(43, &[9; 16])) });
    open(&mut game, glb(&changed(&json!({ "/images/0": image }))));
    assert_eq!(base_colour(&mut game), Some([9; 3]), "{}", game.notices());
}

#[test]
fn a_binary_model_that_ends_within_a_texture_keeps_its_meshes() {
    let (mut game, whole) = (Game::standalone(), glb(&puppet()));
    open(&mut game, &whole[..whole.len() - 20]);
    assert!(
        game.warnings()
            .starts_with("The file is cut short.\nA texture is left out, since image 0")
    );
    assert_eq!(game.count::<SkinnedMesh>(), 1);
    for end in [6, 30, whole.len() - 300] {
        open(&mut game, &whole[..end]);
        game.assert_notice("cut short.");
        assert_eq!(game.count::<Mesh3d>(), 0);
    }
}

#[test]
fn a_warning_is_a_sentence_alone_and_in_a_scene() {
    const GLOSSY: &str = "KHR_materials_pbrSpecularGlossiness";
    let rest = format!(
        "model has specular-glossiness materials ({GLOSSY}), whose colours and textures Bevy ignores. Export it again with metallic-roughness ones.\n"
    );
    let mut game = Game::standalone();
    for list in ["/extensionsUsed", "/extensionsRequired"] {
        let material = json!({ "extensions": { GLOSSY: { "diffuseFactor": [1, 0, 0, 1] } } });
        open(
            &mut game,
            changed(&json!({ list: [GLOSSY], "/materials/0": material })).to_string(),
        );
        assert_eq!(game.warnings(), format!("The {rest}"));
        game.open(&game.write("level.scn.ron", scene_with_model("doll.gltf")));
        assert!(
            game.warnings().ends_with(&format!("doll.gltf: the {rest}")),
            "{}",
            game.warnings()
        );
    }
}

#[test]
fn a_scene_names_why_its_model_is_refused_once_and_keeps_the_reference() {
    let mut game = Game::standalone();
    for (name, bytes, cause) in [
        (
            "a.vrm",
            glb(&changed(&json!({ "/extensionsRequired": [DRACO] }))),
            "it uses Draco compression",
        ),
        ("b.vrm", Vec::new(), "the file is empty."),
        (
            "c.glb",
            "version https://git-lfs.github.com/spec/v1\n".into(),
            "it is a Git LFS pointer",
        ),
        (
            "d.gltf",
            changed(&json!({ "/nodes/0/mesh": 9 })).to_string().into(),
            "nodes[0].mesh names something that does not exist.",
        ),
    ] {
        game.write(name, bytes);
        game.open(&game.write("level.scn.ron", scene_with_model(name)));
        let warnings = game.warnings();
        assert!(
            warnings.contains(cause) && warnings.lines().count() == 1,
            "{warnings}"
        );
        assert!(game.saved_text().contains(&format!("{name}#Scene0")));
    }
}

#[test]
fn an_animation_of_no_length_can_be_played() {
    let mut game = Game::standalone();
    let mut backwards = puppet();
    let mut data = take_buffer(&mut backwards).unwrap();
    let start = backwards["bufferViews"][7]["byteOffset"].as_u64().unwrap() as usize;
    data[start + 4..][..4].copy_from_slice(&(-1.0_f32).to_le_bytes());
    backwards["buffers"][0]["uri"] = data_uri("application/octet-stream", &data).into();
    let pose = changed(&json!({ "/accessors/7/count": 1, "/accessors/9/count": 3 }));
    for (model, warnings) in [
        (pose, ""),
        (
            backwards,
            "A channel of animation 0 (Dance) is left out, since it ends before the animation starts.\n",
        ),
    ] {
        open(&mut game, model.to_string());
        game.click_on("Dance");
        game.frames(5);
        assert_eq!(
            (game.count::<animation::Previewing>(), &*game.warnings()),
            (1, warnings)
        );
    }
}

#[test]
fn a_reference_to_what_a_file_does_not_hold_is_named() {
    let mut game = Game::standalone();
    game.write("doll.glb", glb(&puppet()));
    game.write("doll.fbx", "Kaydara FBX Binary");
    for (path, warning) in [
        (
            "doll.glb#Scene9",
            "doll.glb is not shown, since it has no part named Scene9",
        ),
        (
            "doll.glb#Mesh0",
            "doll.glb is not shown, since its part Mesh0 is not a scene",
        ),
        (
            "doll.glb",
            "doll.glb is not shown, since the reference names no scene in it, such as #Scene0",
        ),
        (
            "doll.fbx#Scene0",
            "doll.fbx is not shown, since it is not a glTF model that can be read",
        ),
    ] {
        let scene = scene_with_model("?").replace("?#Scene0", path);
        game.open(&game.write("level.scn.ron", scene));
        assert_eq!(game.warnings(), format!("The model {warning}.\n"));
    }
}
