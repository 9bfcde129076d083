//! Ways to damage a file, chosen by a seed.

use crate::support::models::{data_uri, take_buffer};
use serde_json::{Value, json};
use std::ops::Range;

/// SplitMix64, so that a seed means the same in every version of every crate.
pub struct Dice(pub u64);

impl Dice {
    /// Below `sides`, or 0 if that is 0.
    pub fn roll(&mut self, sides: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % sides.max(1) as u64) as usize
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.roll(items.len())]
    }

    /// One of the words of `words`.
    fn word(&mut self, words: &'static str) -> &'static str {
        let words: Vec<_> = words.split_whitespace().collect();
        words[self.roll(words.len())]
    }
}

const PIECES: &str =
    r##"( ) { } [ ] " ' , : - . \ é /* // //~ r#" \u{0} Some( #![enable(implicit_some)]"##;
const NUMBERS: &str = "0 1 2 3 -1 -7 100 101 105 255 256 65536 99999 4294967295 4294967296 \
    18446744073709551615 9999999999999999999999 0.0 -0.0 0.5 -3.5 1e-40 1e9 1e20 3e38 -3e38 1e39 NaN inf -inf";
const VALUES: &str = r#"() [] {} "" None true Some(()) (0.0,0.0,0.0) (0.0,0.0,0.0,0.0) Path("") Path("cart.gltf")
    Path("cart.gltf#Scene9") Path("paint.png#Scene0") Path("embedded://../cart.glb#Scene0") Path("none://a.glb#Scene0")
    Uuid("00000000-0000-0000-0000-000000000000")"#;

/// The stretches of bytes that `belongs` holds for.
fn runs(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut at = 0;
    let all = bytes
        .chunk_by(|a, b| belongs(*a) == belongs(*b))
        .filter_map(|run| {
            at += run.len();
            belongs(run[0]).then(|| at - run.len()..at)
        });
    all.collect()
}

fn any_of(dice: &mut Dice, ranges: &[Range<usize>]) -> Range<usize> {
    ranges.get(dice.roll(ranges.len())).cloned().unwrap_or(0..0)
}

/// What a failing disk or a broken download does.
pub fn bytes(bytes: &mut Vec<u8>, dice: &mut Dice) {
    // Headers are at the start, and a texture at the end.
    let at = match dice.roll(6) {
        0 => dice.roll(bytes.len().min(24)),
        1 => bytes.len() - dice.roll(bytes.len().min(500)),
        _ => dice.roll(bytes.len()),
    };
    let stretch = at..bytes.len().min(at + 1 + dice.roll(16));
    match dice.roll(6) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(stretch)),
        2 => bytes[stretch].fill(*dice.pick(&[0, 0x7F, 0xFF])),
        3 => bytes[stretch].fill_with(|| dice.roll(256) as u8),
        _ => (bytes.get_mut(at).into_iter()).for_each(|byte| *byte ^= 1 << dice.roll(8)),
    }
}

/// What a careless hand or a bad merge does. Much of it leaves the syntax whole, and so gets further.
pub fn text(text: &mut Vec<u8>, dice: &mut Dice) {
    // By line, or nearly every change would land in a mesh's base64.
    let lines = runs(text, |byte| byte != b'\n');
    let (line, other) = (any_of(dice, &lines), any_of(dice, &lines));
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || b"_.-+/".contains(&byte);
    let (numbers, names): (Vec<_>, Vec<_>) = runs(text, is_in_word).into_iter().partition(|word| {
        str::from_utf8(&text[word.clone()]).is_ok_and(|word| word.parse::<f64>().is_ok())
    });
    let spot = line.start + dice.roll(line.len());
    // Most lines end in `: value,`.
    let value = (text[line.clone()]
        .windows(2)
        .rposition(|pair| pair == b": "))
    .map_or(spot..spot, |colon| {
        line.start + colon + 2..line.end.max(line.start + colon + 3) - 1
    });
    let (place, new): (_, Vec<u8>) = match dice.roll(16) {
        0 => return bytes(text, dice),
        1 => (spot..spot, dice.word(PIECES).into()),
        2 | 3 => (line, Vec::new()),
        4 => (line.start..line.start, [&text[other], b"\n"].concat()),
        5 => (line.start..line.start, [&text[line], b"\n"].concat()),
        6 => (any_of(dice, &names), text[any_of(dice, &names)].into()),
        7 => (any_of(dice, &numbers), text[any_of(dice, &numbers)].into()),
        8 | 9 => (value, dice.word(VALUES).into()),
        10 => {
            // The longest lines hold meshes and images, as base64.
            let word = any_of(
                dice,
                &Vec::from_iter(names.into_iter().filter(|word| word.len() > 40)),
            );
            let at = word.start + dice.roll(word.len());
            (
                at..word.end.min(at + 4),
                dice.word("//// AAAA /3// gH8A A").into(),
            )
        }
        _ => (any_of(dice, &numbers), dice.word(NUMBERS).into()),
    };
    text.splice(place, new);
}

fn pointers(json: &Value, here: String, found: &mut Vec<String>) {
    let items = json.as_array().into_iter().flatten().enumerate();
    let fields = json.as_object().into_iter().flatten();
    let items = items.map(|(at, item)| (at.to_string(), item));
    for (key, inner) in items.chain(fields.map(|(key, field)| (key.clone(), field))) {
        pointers(inner, format!("{here}/{key}"), found);
    }
    found.extend((!here.is_empty()).then_some(here));
}

/// What a faulty exporter does: the JSON is well formed, but says the wrong thing.
pub fn model(model: &mut Value, dice: &mut Dice) {
    const NUMBERS: &str = "0 1 2 3 4 5 6 7 9 10 12 -1 255 257 5120 5121 5122 5123 5125 5126 65536 30000000 \
        4294967295 18446744073709551615 0.5 -0.5 1e-30 1e30 3e38 1e39";
    const WORDS: &str = "SCALAR VEC2 VEC3 VEC4 MAT2 MAT4 STEP CUBICSPLINE translation rotation scale weights \
        pointer orthographic point directional image/jpeg image/ktx2 paint.png %FF.png .. data: data:,a 2.0 \
        KHR_draco_mesh_compression é";
    const KEYS: &str = "byteStride byteOffset normalized sparse bufferView uri mimeType target skin mesh camera \
        children matrix weights targets mode indices POSITION TANGENT COLOR_0 TEXCOORD_1 extensionsRequired extras";
    if dice.roll(8) == 0
        && let Some(mut data) = take_buffer(model)
    {
        let (words, _) = data.as_chunks_mut::<4>();
        let odd = *dice.pick(&[f32::NAN, f32::INFINITY, f32::MAX, -1.0, 0.0, 1e-40]);
        (words.get_mut(dice.roll(words.len())).into_iter())
            .for_each(|word| *word = odd.to_le_bytes());
        model["buffers"][0]["uri"] = data_uri("application/octet-stream", &data).into();
        return;
    }
    let mut all = Vec::new();
    pointers(model, String::new(), &mut all);
    let place = dice.pick(&all).clone();
    let (parent, key) = place.rsplit_once('/').unwrap();
    let number: Value = dice.word(NUMBERS).parse().unwrap();
    let elsewhere = model.pointer(dice.pick(&all).as_str()).unwrap().clone();
    let odd = dice
        .pick(&[
            json!(null),
            json!(true),
            json!([]),
            json!({}),
            json!(""),
            elsewhere,
        ])
        .clone();
    let new = match (model.pointer(&place).unwrap(), dice.roll(5)) {
        (Value::Number(_), 1..) => number.clone(),
        (Value::String(_), 1..) => dice.word(WORDS).into(),
        _ => odd.clone(),
    };
    match (model.pointer_mut(parent).unwrap(), dice.roll(6)) {
        (Value::Object(fields), 0) => drop(fields.remove(key)),
        (Value::Object(fields), 1) => {
            fields.insert(dice.word(KEYS).into(), dice.pick(&[number, odd]).clone());
        }
        (Value::Array(items), 0) => drop(items.remove(key.parse().unwrap())),
        (Value::Array(items), 1) => items.push(dice.pick(items).clone()),
        _ => *model.pointer_mut(&place).unwrap() = new,
    }
}
