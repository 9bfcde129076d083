//! The macro that traces parry's shapes. It expands in the game, against the game's own version of them.

/// A plugin that lets the editor draw the exact colliders of `avian2d`, `avian3d`, `bevy_rapier2d` or
/// `bevy_rapier3d`, which do not reflect their shapes.
///
/// ```no_run
/// # use bevy::prelude::*;
/// App::new()
///     .add_plugins((DefaultPlugins, bevy_vantage::VantagePlugin::default()))
///     .add_plugins(bevy_vantage::colliders!(avian3d))
///     .run();
/// ```
#[macro_export]
macro_rules! colliders {
    (avian2d) => { $crate::colliders!(@plugin avian2d, flat, |it| it.shape_scaled()) };
    (avian3d) => { $crate::colliders!(@plugin avian3d, solid, |it| it.shape_scaled()) };
    (bevy_rapier2d) => { $crate::colliders!(@plugin bevy_rapier2d, flat, |it| &it.raw) };
    (bevy_rapier3d) => { $crate::colliders!(@plugin bevy_rapier3d, solid, |it| &it.raw) };

    (@plugin $library:ident, $dimension:ident, |$collider:ident| $shape_of:expr) => {{
        use $library::parry::{
            math::Vector,
            shape::{SharedShape, Triangle, TypedShape},
        };
        fn sides(Triangle { a, b, c }: Triangle) -> [[Vector; 2]; 3] {
            [[a, b], [b, c], [c, a]]
        }
        fn indexed((points, edges): (Vec<Vector>, Vec<[u32; 2]>)) -> Vec<[Vector; 2]> {
            let point = |index: u32| points.get(index as usize).copied();
            let line = |[from, to]: [u32; 2]| Some([point(from)?, point(to)?]);
            edges.into_iter().filter_map(line).collect()
        }
        fn trace(shape: &SharedShape) -> Vec<[Vector; 2]> {
            match shape.as_typed_shape() {
                TypedShape::Segment(it) => vec![[it.a, it.b]],
                TypedShape::Triangle(it) => sides(*it).into(),
                TypedShape::RoundTriangle(it) => sides(it.inner_shape).into(),
                TypedShape::TriMesh(it) => it.triangles().flat_map(sides).collect(),
                TypedShape::Polyline(it) => it.segments().map(|it| [it.a, it.b]).collect(),
                TypedShape::Compound(it) => (it.shapes().iter())
                    .flat_map(|(pose, part)| {
                        trace(part).into_iter().map(move |ends| ends.map(|end| *pose * end))
                    })
                    .collect(),
                _ => trace_by_dimension(shape),
            }
        }
        $crate::colliders!(@$dimension);
        // A plugin is known by its name, which two closures of one function would share.
        fn $library(app: &mut $crate::for_macros::App) {
            $crate::EditorAppExt::add_editor_colliders(app, |$collider: &$library::prelude::Collider| {
                trace($shape_of).into_iter().map(|ends| ends.map(in_space)).collect()
            });
        }
        $library
    }};

    (@flat) => {
        #[allow(clippy::unnecessary_cast, reason = "the library may count in f64")]
        fn in_space(point: Vector) -> $crate::for_macros::Vec3 {
            $crate::for_macros::Vec3::new(point.x as f32, point.y as f32, 0.0)
        }
        fn trace_by_dimension(shape: &SharedShape) -> Vec<[Vector; 2]> {
            let ring = match shape.as_typed_shape() {
                TypedShape::Ball(it) => it.to_polyline(32),
                TypedShape::Cuboid(it) => it.to_polyline(),
                TypedShape::Capsule(it) => it.to_polyline(16),
                TypedShape::ConvexPolygon(it) => it.points().into(),
                TypedShape::RoundCuboid(it) => it.to_polyline(4),
                TypedShape::RoundConvexPolygon(it) => it.to_polyline(4),
                TypedShape::HeightField(it) => return indexed(it.to_polyline()),
                TypedShape::Voxels(it) => return indexed(it.to_polyline()),
                TypedShape::HalfSpace(it) => vec![it.normal.perp() * 1e4, it.normal.perp() * -1e4],
                // A shape of the library's own, such as an ellipse, shows by its farthest points.
                _ => (0..32_u8)
                    .filter_map(|step| {
                        let angle = f32::from(step) / 32.0 * ::core::f32::consts::TAU;
                        let towards = Vector::new(angle.cos().into(), angle.sin().into());
                        Some(shape.as_support_map()?.local_support_point(towards))
                    })
                    .collect(),
            };
            let next = ring.iter().cycle().skip(1);
            ring.iter().zip(next).map(|(from, to)| [*from, *to]).collect()
        }
    };

    (@solid) => {
        #[allow(clippy::unnecessary_cast, reason = "the library may count in f64")]
        fn in_space(point: Vector) -> $crate::for_macros::Vec3 {
            $crate::for_macros::Vec3::new(point.x as f32, point.y as f32, point.z as f32)
        }
        fn trace_by_dimension(shape: &SharedShape) -> Vec<[Vector; 2]> {
            indexed(match shape.as_typed_shape() {
                TypedShape::Ball(it) => it.to_outline(24),
                TypedShape::Cuboid(it) => it.to_outline(),
                TypedShape::Capsule(it) => it.to_outline(24),
                TypedShape::Cylinder(it) => it.to_outline(24),
                TypedShape::Cone(it) => it.to_outline(24),
                TypedShape::RoundCuboid(it) => it.to_outline(4),
                TypedShape::RoundCylinder(it) => it.to_outline(24, 4),
                TypedShape::RoundCone(it) => it.to_outline(24, 4),
                TypedShape::RoundConvexPolyhedron(it) => it.to_outline(4),
                TypedShape::Voxels(it) => it.to_outline(),
                TypedShape::ConvexPolyhedron(it) => {
                    let edges = it.edges().iter().map(|edge| edge.vertices);
                    (it.points().into(), edges.collect())
                }
                TypedShape::HeightField(it) => return it.triangles().flat_map(sides).collect(),
                TypedShape::HalfSpace(it) => {
                    let (across, along) = it.normal.any_orthonormal_pair();
                    return vec![[across * 1e3, across * -1e3], [along * 1e3, along * -1e3]];
                }
                _ => shape.compute_local_aabb().to_outline(),
            })
        }
    };
}
