//! The arrays of numbers in a model. Each is checked to lie within its data, since Bevy panics
//! where one does not.

use super::{
    buffers::Buffers,
    json::{index, list_mut, push, refuse, set, unset},
    repairs::Repairs,
    uris,
};
use crate::scene::error::SceneError;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Number {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Scalar,
    Vec2,
    Vec3,
    Vec4,
    Mat2,
    Mat3,
    Mat4,
}

pub struct Accessors<'b>(Vec<Accessor<'b>>);

pub struct Accessor<'b> {
    pub number: Number,
    pub shape: Shape,
    pub is_normalized: bool,
    pub count: usize,
    /// Without it every element is zero.
    pub stored: Option<Run<'b>>,
    /// The values that take the place of some elements.
    pub sparse: Option<Run<'b>>,
}

/// Elements that lie at even steps in a buffer.
#[derive(Clone, Copy)]
pub struct Run<'b> {
    bytes: &'b [u8],
    stride: usize,
    size: usize,
}

impl Number {
    fn of(json: &Value) -> Option<Self> {
        Some(match json["componentType"].as_u64()? {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Self::U8 | Self::U16 | Self::U32)
    }
}

impl Shape {
    fn of(json: &Value) -> Option<Self> {
        Some(match json["type"].as_str()? {
            "SCALAR" => Self::Scalar,
            "VEC2" => Self::Vec2,
            "VEC3" => Self::Vec3,
            "VEC4" => Self::Vec4,
            "MAT2" => Self::Mat2,
            "MAT3" => Self::Mat3,
            "MAT4" => Self::Mat4,
            _ => return None,
        })
    }

    pub fn numbers(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Vec2 => 2,
            Self::Vec3 => 3,
            Self::Vec4 | Self::Mat2 => 4,
            Self::Mat3 => 9,
            Self::Mat4 => 16,
        }
    }
}

/// The value of an unsigned number of any size.
pub fn unsigned(bytes: &[u8]) -> usize {
    (bytes.iter().rev()).fold(0, |sum, byte| sum << 8 | usize::from(*byte))
}

impl<'b> Run<'b> {
    /// `place` has a view and an offset. An error is a sentence, in which `owner` is named.
    fn read(
        place: &Value,
        count: usize,
        size: usize,
        buffers: &'b Buffers,
        owner: usize,
    ) -> Result<Self, String> {
        let view = buffers.view(&place["bufferView"])?;
        let stride = view.stride.unwrap_or(size);
        if stride < size {
            return Err(format!(
                "accessor {owner} has elements of {size} bytes in a buffer view with a stride of {stride}"
            ));
        }
        let length = (count.checked_sub(1))
            .map_or(Some(0), |last| last.checked_mul(stride)?.checked_add(size));
        let start = index(&place["byteOffset"]).unwrap_or(0);
        let bytes = length
            .and_then(|length| view.bytes.get(start..)?.get(..length))
            .ok_or_else(|| format!("accessor {owner} is out of range of its buffer view"))?;
        Ok(Self {
            bytes,
            stride,
            size,
        })
    }

    pub fn elements(self) -> impl Iterator<Item = &'b [u8]> {
        (self.bytes.chunks(self.stride)).filter_map(move |element| element.get(..self.size))
    }
}

impl<'b> Accessor<'b> {
    fn read(json: &Value, position: usize, buffers: &'b Buffers) -> Result<Self, String> {
        let lacks = |key: &str| format!("accessor {position} has no valid {key}");
        let number = Number::of(json).ok_or_else(|| lacks("componentType"))?;
        let shape = Shape::of(json).ok_or_else(|| lacks("type"))?;
        let count = index(&json["count"]).ok_or_else(|| lacks("count"))?;
        let size = number.size() * shape.numbers();
        let run = |place, count, size| Run::read(place, count, size, buffers, position);
        let sparse = (!json["sparse"].is_null()).then(|| {
            let (indices, values) = (&json["sparse"]["indices"], &json["sparse"]["values"]);
            let count = index(&json["sparse"]["count"]).ok_or_else(|| lacks("sparse count"))?;
            let kind = Number::of(indices).filter(|kind| kind.is_unsigned());
            let kind = kind.ok_or_else(|| lacks("componentType for its sparse indices"))?;
            run(indices, count, kind.size())?;
            run(values, count, size)
        });
        let stored = (!json["bufferView"].is_null()).then(|| run(json, count, size));
        Ok(Self {
            number,
            shape,
            is_normalized: json["normalized"] == true,
            count,
            stored: stored.transpose()?,
            sparse: sparse.transpose()?,
        })
    }

    pub fn is_float(&self, shape: Shape) -> bool {
        self.number == Number::F32 && self.shape == shape
    }

    pub fn has_data(&self) -> bool {
        self.stored.is_some() || self.sparse.is_some()
    }

    /// The bytes of every element that the file spells out, in no useful order.
    pub fn values(&self) -> impl Iterator<Item = &'b [u8]> + use<'b> {
        self.stored
            .into_iter()
            .chain(self.sparse)
            .flat_map(Run::elements)
    }
}

impl<'b> Accessors<'b> {
    pub fn read(
        json: &mut Value,
        buffers: &'b Buffers,
        repairs: &mut Repairs,
    ) -> Result<Self, SceneError> {
        let mut all = Vec::new();
        for (position, accessor) in list_mut(json, "accessors").iter_mut().enumerate() {
            // Neither means anything, and Bevy stumbles on both.
            repairs.note(accessor["sparse"]["count"] == 0 && unset(accessor, "sparse"));
            let is_float = Number::of(accessor) == Some(Number::F32);
            repairs
                .note(is_float && accessor["normalized"] == true && unset(accessor, "normalized"));
            all.push(Accessor::read(accessor, position, buffers).or_else(refuse)?);
        }
        Ok(Self(all))
    }

    pub fn get(&self, reference: &Value) -> Option<&Accessor<'b>> {
        self.0.get(index(reference)?)
    }

    /// glTF lets an accessor have no data, to mean zeros. Bevy takes that only from a sparse one.
    pub fn supply_zeros(&self, json: &mut Value, repairs: &mut Repairs) {
        const ZEROS: [u8; 64] = [0; 64];
        if self.0.iter().all(Accessor::has_data) {
            return;
        }
        let uri = uris::embed("application/octet-stream", &ZEROS);
        let buffer = push(
            json,
            "buffers",
            json!({ "byteLength": ZEROS.len(), "uri": uri }),
        );
        let view = json!({ "buffer": buffer, "byteLength": ZEROS.len() });
        let view = push(json, "bufferViews", view);
        let sparse = json!({
            "count": 1,
            "indices": { "bufferView": view, "componentType": 5121 },
            "values": { "bufferView": view },
        });
        let all = list_mut(json, "accessors").iter_mut().zip(&self.0);
        for (json, _) in all.filter(|(_, accessor)| !accessor.has_data()) {
            set(json, "sparse", sparse.clone());
        }
        repairs.note(true);
    }
}
