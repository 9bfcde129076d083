//! Meshes and images as they are embedded: a few readable fields, and their bytes in base64.

use base64::{Engine, engine::general_purpose::STANDARD};
use bevy::{
    asset::RenderAssetUsages,
    image::SerializedImage,
    mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues, VertexFormat},
    prelude::*,
};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeSet,
    sync::{Mutex, PoisonError},
};

#[derive(Serialize, Deserialize)]
pub struct StoredMesh {
    topology: PrimitiveTopology,
    attributes: Vec<StoredAttribute>,
    indices: Option<StoredIndices>,
}

#[derive(Serialize, Deserialize)]
struct StoredAttribute {
    name: String,
    id: u64,
    format: VertexFormat,
    data: String,
}

#[derive(Serialize, Deserialize)]
enum StoredIndices {
    U16(String),
    U32(String),
}

#[derive(Serialize, Deserialize)]
pub struct StoredImage {
    description: SerializedImage,
    data: Option<String>,
}

fn decode(data: &str) -> Result<Vec<u8>, String> {
    STANDARD
        .decode(data)
        .map_err(|error| format!("its data is not base64: {error}"))
}

/// Little-endian numbers, `WIDTH` to a vertex.
fn vectors<T, const BYTES: usize, const WIDTH: usize>(
    bytes: &[u8],
    read: fn([u8; BYTES]) -> T,
) -> Vec<[T; WIDTH]> {
    let (numbers, _) = bytes.as_chunks::<BYTES>();
    numbers
        .as_chunks::<WIDTH>()
        .0
        .iter()
        .map(|vector| vector.map(read))
        .collect()
}

fn scalars<T, const BYTES: usize>(bytes: &[u8], read: fn([u8; BYTES]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().copied().map(read).collect()
}

fn attribute_values(format: VertexFormat, bytes: &[u8]) -> Option<VertexAttributeValues> {
    macro_rules! by_format {
        ($($shape:ident $number:ty: $($format:ident)+;)*) => {
            match format {
                $($(VertexFormat::$format => VertexAttributeValues::$format($shape(bytes, <$number>::from_le_bytes)),)+)*
                _ => return None,
            }
        };
    }
    Some(by_format! {
        scalars f32: Float32;
        scalars u32: Uint32;
        scalars i32: Sint32;
        vectors f32: Float32x2 Float32x3 Float32x4;
        vectors u32: Uint32x2 Uint32x3 Uint32x4;
        vectors i32: Sint32x2 Sint32x3 Sint32x4;
        vectors u16: Uint16x2 Uint16x4 Unorm16x2 Unorm16x4;
        vectors i16: Sint16x2 Sint16x4 Snorm16x2 Snorm16x4;
        vectors u8: Uint8x2 Uint8x4 Unorm8x2 Unorm8x4;
        vectors i8: Sint8x2 Sint8x4 Snorm8x2 Snorm8x4;
    })
}

/// The engine wants attribute names to live for ever, so each distinct one is leaked once.
fn lasting(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names
        .get(name.as_str())
        .copied()
        .unwrap_or_else(|| name.leak());
    names.insert(name);
    name
}

const STANDARD_ATTRIBUTES: [MeshVertexAttribute; 8] = [
    Mesh::ATTRIBUTE_POSITION,
    Mesh::ATTRIBUTE_NORMAL,
    Mesh::ATTRIBUTE_UV_0,
    Mesh::ATTRIBUTE_UV_1,
    Mesh::ATTRIBUTE_TANGENT,
    Mesh::ATTRIBUTE_COLOR,
    Mesh::ATTRIBUTE_JOINT_WEIGHT,
    Mesh::ATTRIBUTE_JOINT_INDEX,
];

impl StoredMesh {
    #[cfg(feature = "editor")]
    pub fn of(mesh: &Mesh) -> Result<Self, String> {
        let attributes = mesh
            .try_attributes()
            .map_err(|_| "its vertices are on the graphics device only")?;
        let attributes = attributes.map(|(attribute, values)| {
            let MeshVertexAttribute { name, id, format } = *attribute;
            attribute_values(format, &[]).ok_or(format!("{name} has the format {format:?}"))?;
            let id = serde_json::to_value(id)
                .ok()
                .and_then(|id| id.as_u64())
                .ok_or("an attribute has no id")?;
            Ok(StoredAttribute {
                name: name.into(),
                id,
                format,
                data: STANDARD.encode(values.get_bytes()),
            })
        });
        let indices = mesh.try_indices().ok().map(|indices| {
            let data = STANDARD.encode(mesh.get_index_buffer_bytes().unwrap_or_default());
            match indices {
                Indices::U16(_) => StoredIndices::U16(data),
                Indices::U32(_) => StoredIndices::U32(data),
            }
        });
        Ok(Self {
            topology: mesh.primitive_topology(),
            attributes: attributes.collect::<Result<_, String>>()?,
            indices,
        })
    }

    pub fn into_mesh(self) -> Result<Mesh, String> {
        let mut mesh = Mesh::new(self.topology, RenderAssetUsages::default());
        let mut vertices = None;
        for StoredAttribute {
            name,
            id,
            format,
            data,
        } in self.attributes
        {
            let values = attribute_values(format, &decode(&data)?)
                .ok_or(format!("{name} has the format {format:?}"))?;
            if *vertices.get_or_insert(values.len()) != values.len() {
                return Err(format!(
                    "{name} has {} values, unlike the attributes before it",
                    values.len()
                ));
            }
            let attribute = MeshVertexAttribute::new(lasting(name), id, format);
            if STANDARD_ATTRIBUTES
                .iter()
                .any(|standard| standard.id == attribute.id && standard.format != format)
            {
                return Err(format!(
                    "{} cannot have the format {format:?}",
                    attribute.name
                ));
            }
            mesh.insert_attribute(attribute, values);
        }
        let indices = match self.indices {
            Some(StoredIndices::U16(data)) => {
                Indices::U16(scalars(&decode(&data)?, u16::from_le_bytes))
            }
            Some(StoredIndices::U32(data)) => {
                Indices::U32(scalars(&decode(&data)?, u32::from_le_bytes))
            }
            None => return Ok(mesh),
        };
        let vertices = vertices.unwrap_or(0);
        // In a strip, the highest index starts the next one.
        let restart = self
            .topology
            .is_strip()
            .then_some(if matches!(indices, Indices::U16(_)) {
                u16::MAX.into()
            } else {
                u32::MAX as usize
            });
        if let Some(index) = indices
            .iter()
            .find(|index| *index >= vertices && Some(*index) != restart)
        {
            return Err(format!(
                "mesh index {index} is out of range for its {vertices} vertices"
            ));
        }
        Ok(mesh.with_inserted_indices(indices))
    }
}

impl StoredImage {
    #[cfg(feature = "editor")]
    pub fn of(image: &Image) -> Result<Self, String> {
        if image.data.is_none() && !image.asset_usage.contains(RenderAssetUsages::MAIN_WORLD) {
            return Err("its pixels are on the graphics device only".into());
        }
        let mut bare = image.clone();
        let data = bare.data.take().map(|bytes| STANDARD.encode(bytes));
        Ok(Self {
            description: SerializedImage::from_image(bare),
            data,
        })
    }

    pub fn into_image(self) -> Result<Image, String> {
        const LARGEST_SIDE: u32 = 16_384;
        let mut image = self.description.into_image();
        image.asset_usage = RenderAssetUsages::default();
        image.data = self.data.as_deref().map(decode).transpose()?;
        let texture = &image.texture_descriptor;
        let sides = [
            texture.size.width,
            texture.size.height,
            texture.size.depth_or_array_layers,
        ];
        if sides.iter().any(|side| !(1..=LARGEST_SIDE).contains(side))
            || !(1..=texture.size.max_mips(texture.dimension)).contains(&texture.mip_level_count)
        {
            return Err(format!(
                "an image cannot be {sides:?} with {} mip levels",
                texture.mip_level_count
            ));
        }
        let (block_width, block_height) = texture.format.block_dimensions();
        let levels = (0..texture.mip_level_count).filter_map(|level| texture.mip_level_size(level));
        let blocks = levels.map(|size| {
            u64::from(size.width.div_ceil(block_width) * size.height.div_ceil(block_height))
                * u64::from(size.depth_or_array_layers)
        });
        let needed =
            blocks.sum::<u64>() * u64::from(texture.format.block_copy_size(None).unwrap_or(0));
        match image.data.as_ref().map(|data| data.len() as u64) {
            Some(length) if length != needed => Err(format!(
                "it has {length} bytes of pixels where its size needs {needed}"
            )),
            _ => Ok(image),
        }
    }
}

/// The key of the one field of `StandardMaterial` that reflection misses.
pub const CULL_MODE: &str = "cull_mode";
