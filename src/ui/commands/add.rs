//! Commands that add an entity where the view is looking.

use crate::{
    edit::{
        error::EditError,
        history::{self, Edit},
        naming,
        op::Op,
        slot::Slot,
    },
    index::game_cameras::{Dimension, GameCameras},
    ui::{
        kit::theme::icon,
        shell::command::{ADD_MENU, EditorCommand, Place},
    },
    view::rig::Rig,
};
use bevy::{camera::visibility::RenderLayers, prelude::*};

const BASIC: Place = Place::new(ADD_MENU, 0);
const SOLIDS: Place = Place::under(ADD_MENU, 1, "3D shape");
const FLATS: Place = Place::under(ADD_MENU, 1, "2D shape");
const LIGHTS: Place = Place::under(ADD_MENU, 1, "Light");
const OTHERS: Place = Place::new(ADD_MENU, 2);

/// Gives a new entity, which has its name and place, the rest of its components.
type Fill = fn(&mut EntityWorldMut) -> Result<(), EditError>;

pub fn commands() -> Vec<EditorCommand> {
    use Dimension::{Three, Two};
    let item = |id, name: &'static str, icon, place, dimension: Option<Dimension>, fill: Fill| {
        EditorCommand::built_in(id, name, icon, move |world| {
            add(world, name, dimension, fill)
        })
        .at(place)
    };
    let solid_item = |id, name, icon, fill| item(id, name, icon, SOLIDS, Some(Three), fill);
    let flat_item = |id, name, icon, fill| item(id, name, icon, FLATS, Some(Two), fill);
    let light_item = |id, name, icon, fill| item(id, name, icon, LIGHTS, Some(Three), fill);
    vec![
        item(
            "add.empty",
            "Empty",
            icon::CIRCLE_DASHED,
            BASIC,
            None,
            |new| with(new, Visibility::default()),
        ),
        solid_item("add.cube", "Cube", icon::CUBE, |new| {
            solid(new, Cuboid::default())
        }),
        solid_item("add.sphere", "Sphere", icon::SPHERE, |new| {
            solid(new, Sphere::default().mesh().uv(32, 18))
        }),
        solid_item("add.plane", "Plane", icon::PARALLELOGRAM, |new| {
            solid(new, Plane3d::new(Vec3::Y, Vec2::ONE))
        }),
        solid_item("add.cylinder", "Cylinder", icon::CYLINDER, |new| {
            solid(new, Cylinder::default())
        }),
        solid_item("add.capsule", "Capsule", icon::PILL, |new| {
            solid(new, Capsule3d::default())
        }),
        solid_item("add.cone", "Cone", icon::TRAFFIC_CONE, |new| {
            solid(new, Cone::default())
        }),
        solid_item("add.torus", "Torus", icon::LIFEBUOY, |new| {
            solid(new, Torus::new(0.35, 0.7))
        }),
        flat_item("add.rectangle", "Rectangle", icon::RECTANGLE, |new| {
            flat(new, Rectangle::new(140.0, 100.0))
        }),
        flat_item("add.circle", "Circle", icon::CIRCLE, |new| {
            flat(new, Circle::new(50.0))
        }),
        flat_item("add.triangle", "Triangle", icon::TRIANGLE, |new| {
            flat(new, RegularPolygon::new(60.0, 3))
        }),
        flat_item("add.hexagon", "Hexagon", icon::HEXAGON, |new| {
            flat(new, RegularPolygon::new(50.0, 6))
        }),
        flat_item("add.capsule_2d", "Flat capsule", icon::PILL, |new| {
            flat(new, Capsule2d::new(25.0, 50.0))
        }),
        light_item("add.point_light", "Point light", icon::LIGHTBULB, |new| {
            light(new, PointLight::default(), Vec3::NEG_Z)
        }),
        light_item("add.spot_light", "Spot light", icon::FLASHLIGHT, |new| {
            light(new, SpotLight::default(), Vec3::NEG_Y)
        }),
        light_item(
            "add.directional_light",
            "Directional light",
            icon::SUN,
            |new| light(new, DirectionalLight::default(), vec3(-0.4, -1.0, -0.6)),
        ),
        item(
            "add.sprite",
            "Sprite",
            icon::IMAGE,
            OTHERS,
            Some(Two),
            |new| with(new, Sprite::sized(Vec2::splat(100.0))),
        ),
        item(
            "add.text",
            "2D text",
            icon::TEXT_T,
            OTHERS,
            Some(Two),
            |new| with(new, Text2d::new("Text")),
        ),
        item(
            "add.ui_text",
            "UI text",
            icon::TEXTBOX,
            OTHERS,
            None,
            |new| {
                let node = Node {
                    position_type: PositionType::Absolute,
                    left: percent(45),
                    top: percent(45),
                    ..default()
                };
                with(
                    new.remove::<(Transform, GlobalTransform)>(),
                    (Text::new("Text"), node),
                )
            },
        ),
        item(
            "add.camera",
            "Camera",
            icon::VIDEO_CAMERA,
            OTHERS,
            None,
            camera,
        ),
    ]
}

fn add(world: &mut World, name: &'static str, dimension: Option<Dimension>, fill: Fill) {
    let mut rig = world.resource_mut::<Rig>();
    // Otherwise the new entity could not be seen.
    rig.dimension = dimension.unwrap_or(rig.dimension);
    let (dimension, focus) = (rig.dimension, rig.pose().focus);
    let at = match dimension {
        Dimension::Two => focus.round().with_z(0.0),
        Dimension::Three => (focus * 100.0).round() / 100.0,
    };
    let layers = world.resource::<GameCameras>().layers(dimension);
    let spawner = move |world: &mut World| {
        let mut new = world.spawn(Transform::from_translation(at));
        if !layers.intersects(&RenderLayers::default()) {
            new.insert(layers);
        }
        let entity = new.id();
        if let Err(error) = fill(&mut new) {
            new.despawn();
            return Err(error);
        }
        let name = naming::unused_name(world, name, entity);
        world
            .get_entity_mut(entity)
            .map_err(|_| EditError::EntityGone)?
            .insert(Name::new(name));
        Ok(entity)
    };
    history::queue(
        world,
        Edit::of(
            format!("Add {name}"),
            [Op::Spawn {
                spawner: Box::new(spawner),
                slot: Slot::Root,
            }],
        ),
    );
}

fn with(new: &mut EntityWorldMut, bundle: impl Bundle) -> Result<(), EditError> {
    new.insert(bundle);
    Ok(())
}

fn store<A: Asset>(new: &mut EntityWorldMut, asset: A) -> Result<Handle<A>, EditError> {
    let missing = || EditError::Other(format!("the game has no {} assets", A::short_type_path()));
    Ok(new
        .get_resource_mut::<Assets<A>>()
        .ok_or_else(missing)?
        .add(asset))
}

const NEW_SHAPE: Color = Color::srgb(0.78, 0.78, 0.8);

fn solid(new: &mut EntityWorldMut, mesh: impl Into<Mesh>) -> Result<(), EditError> {
    // Bevy's shapes stand along Y.
    let upright = new.resource::<Rig>().up().basis();
    new.entry::<Transform>()
        .and_modify(|mut transform| transform.rotation = upright);
    let parts = (
        Mesh3d(store(new, mesh.into())?),
        MeshMaterial3d(store(new, StandardMaterial::from(NEW_SHAPE))?),
    );
    with(new, parts)
}

fn flat(new: &mut EntityWorldMut, mesh: impl Into<Mesh>) -> Result<(), EditError> {
    let parts = (
        Mesh2d(store(new, mesh.into())?),
        MeshMaterial2d(store(new, ColorMaterial::from(NEW_SHAPE))?),
    );
    with(new, parts)
}

/// A light hangs above what the view is looking at, so that it lights that.
fn light(new: &mut EntityWorldMut, light: impl Bundle, direction: Vec3) -> Result<(), EditError> {
    let up = new.resource::<Rig>().up();
    let at = new
        .get::<Transform>()
        .map_or(Vec3::ZERO, |transform| transform.translation)
        + up.vector() * 2.0;
    with(
        new,
        (
            light,
            Transform::from_translation(at).looking_to(up.basis() * direction, up.vector()),
        ),
    )
}

/// A second camera starts switched off, so that it does not take over the player's view.
fn camera(new: &mut EntityWorldMut) -> Result<(), EditError> {
    let is_first = new.resource::<GameCameras>().on_screen().next().is_none();
    let camera = Camera {
        is_active: is_first,
        ..default()
    };
    let rig = new.resource::<Rig>();
    let lens = rig.lens();
    match rig.dimension {
        Dimension::Two => with(new, (Camera2d, camera)),
        Dimension::Three => {
            let transform = Transform::from_translation(lens.position).with_rotation(lens.rotation);
            with(new, (Camera3d::default(), camera, transform))
        }
    }
}
