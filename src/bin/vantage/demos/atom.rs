//! An electron circling its core, on a plane that slowly rocks.

use bevy::prelude::*;
use std::collections::VecDeque;

pub fn plugin(app: &mut App) {
    app.init_gizmo_group::<TraceLines>().add_systems(
        Update,
        (shape_particles, orbit, extend_traces, draw_traces).chain(),
    );
}

/// A glowing ball.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::atom"]
#[require(Transform, Visibility)]
pub struct Particle {
    /// The radius of the ball.
    pub radius: f32,
    /// The colour of its surface.
    pub color: Color,
    /// The light that it gives off.
    pub emissive: Color,
}

impl Default for Particle {
    fn default() -> Self {
        Self {
            radius: 0.5,
            color: Color::srgb_u8(124, 144, 255),
            emissive: Color::srgb(0.7, 0.8, 2.0),
        }
    }
}

/// Carries an entity round its parent.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::atom"]
#[require(Transform)]
pub struct Orbit {
    /// The distance from the middle.
    pub radius: f32,
    /// Radians a second.
    pub speed: f32,
    /// How far the plane rocks to either side, in radians.
    pub tilt_amplitude: f32,
    /// How quickly the plane rocks, in radians a second.
    pub tilt_speed: f32,
    /// How far round it has gone, in radians.
    pub angle: f32,
    /// Seconds since it set off.
    pub elapsed: f32,
}

impl Default for Orbit {
    fn default() -> Self {
        Self {
            radius: 2.0,
            speed: 1.0,
            tilt_amplitude: 1.0,
            tilt_speed: 0.1,
            angle: 0.0,
            elapsed: 0.0,
        }
    }
}

impl Orbit {
    /// Where it is `seconds` from now, if nothing is changed.
    pub fn position_in(&self, seconds: f32) -> Vec3 {
        let (sin, cos) = (self.angle + self.speed * seconds).sin_cos();
        let tilt = self.tilt_amplitude * ((self.elapsed + seconds) * self.tilt_speed).sin();
        Quat::from_rotation_z(tilt) * Vec3::new(cos, 0.0, sin) * self.radius
    }
}

/// Draws the path that an orbiting entity has taken.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::atom"]
pub struct Trace {
    /// How many positions are kept.
    pub length: usize,
    /// How many positions are taken a second.
    pub rate: f32,
    /// The hue of the newest position, in degrees.
    pub hue: f32,
    /// How far the hue has turned by the oldest position, in degrees.
    pub hue_spread: f32,
    /// Newest first.
    #[reflect(ignore, clone = "afresh")]
    pub positions: VecDeque<Vec3>,
    /// The orbit's `elapsed` at the newest position.
    #[reflect(ignore, clone = "afresh")]
    sampled_at: f32,
}

/// A trail is drawn again as its entity moves, so a copy or a save loses nothing without it.
fn afresh<T: Default>(_: &T) -> T {
    T::default()
}

impl Default for Trace {
    fn default() -> Self {
        Self {
            length: 3770,
            rate: 60.0,
            hue: 0.0,
            hue_spread: 300.0,
            positions: default(),
            sampled_at: 0.0,
        }
    }
}

impl Trace {
    fn interval(&self) -> f32 {
        self.rate.clamp(1.0, 1000.0).recip()
    }

    /// What is drawn, newest first. The editor's past holds copies, which have only the orbit to go by.
    pub fn line(&self, orbit: &Orbit) -> Vec<Vec3> {
        if self.positions.is_empty() {
            let ages = 0..self.length.min(LONGEST_TRACE);
            return Vec::from_iter(
                ages.map(|age| orbit.position_in(-self.interval() * age as f32)),
            );
        }
        Vec::from_iter(self.positions.iter().skip(self.ahead_of(orbit)).copied())
    }

    /// How many positions lie in the orbit's future, once its time has been set back.
    fn ahead_of(&self, orbit: &Orbit) -> usize {
        (((self.sampled_at - orbit.elapsed) / self.interval()).ceil() as usize)
            .min(self.positions.len())
    }
}

/// Any longer and a typo in the inspector could exhaust the memory.
const LONGEST_TRACE: usize = 200_000;

#[derive(Default, Reflect, GizmoConfigGroup)]
struct TraceLines;

pub fn spawn(mut commands: Commands) {
    commands.spawn((
        Name::new("Atom"),
        Transform::default(),
        Visibility::default(),
        children![
            (Name::new("Core"), Particle::default()),
            (
                Name::new("Electron"),
                Particle {
                    radius: 0.2,
                    color: Color::srgb(1.0, 0.0, 0.0),
                    emissive: Color::BLACK
                },
                Orbit::default(),
                Trace::default(),
            ),
        ],
    ));
    commands.spawn((
        Name::new("Camera"),
        Camera3d::default(),
        Transform::from_xyz(5.0, 5.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Name::new("Light"),
        PointLight {
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::from_xyz(4.0, 8.0, 4.0),
    ));
}

fn shape_particles(
    mut commands: Commands,
    particles: Query<(Entity, Ref<Particle>, Has<Mesh3d>), Changed<Particle>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    for (entity, particle, has_shape) in &particles {
        // One that comes from a scene file brings its own mesh and material.
        if particle.is_added() && has_shape {
            continue;
        }
        let material = StandardMaterial {
            base_color: particle.color,
            emissive: particle.emissive.into(),
            ..default()
        };
        let mesh = Sphere::new(particle.radius.abs().max(1e-4))
            .mesh()
            .uv(32, 18);
        commands.entity(entity).insert((
            Mesh3d(meshes.add(mesh)),
            MeshMaterial3d(materials.add(material)),
        ));
    }
}

fn orbit(time: Res<Time>, mut orbits: Query<(&mut Orbit, &mut Transform)>) {
    for (mut orbit, mut transform) in &mut orbits {
        orbit.angle = (orbit.angle + orbit.speed * time.delta_secs()) % std::f32::consts::TAU;
        orbit.elapsed += time.delta_secs();
        transform.translation = orbit.position_in(0.0);
    }
}

/// Positions are taken at a steady rate, so the line is as smooth and as long at any frame rate.
fn extend_traces(mut traces: Query<(&mut Trace, &Orbit)>) {
    for (mut trace, orbit) in &mut traces {
        let (length, interval) = (trace.length.min(LONGEST_TRACE), trace.interval());
        let ahead = trace.ahead_of(orbit);
        trace.positions.drain(..ahead);
        trace.sampled_at -= ahead as f32 * interval;
        // It starts full, as if the orbit had always been going.
        let due = match trace.positions.is_empty() {
            true => {
                trace.sampled_at = orbit.elapsed - length as f32 * interval;
                length
            }
            false => ((orbit.elapsed - trace.sampled_at) / interval) as usize,
        };
        trace.sampled_at += due as f32 * interval;
        let newest = trace.sampled_at - orbit.elapsed;
        for age in (0..due.min(length)).rev() {
            trace
                .positions
                .push_front(orbit.position_in(newest - age as f32 * interval));
        }
        trace.positions.truncate(length);
    }
}

fn draw_traces(
    mut lines: Gizmos<TraceLines>,
    traces: Query<(&Trace, &Orbit, &InheritedVisibility, Option<&ChildOf>)>,
    parents: Query<&GlobalTransform>,
) {
    for (trace, orbit, _, parent) in traces
        .iter()
        .filter(|(_, _, visibility, _)| visibility.get())
    {
        let space = parent
            .and_then(|parent| parents.get(parent.parent()).ok())
            .copied()
            .unwrap_or_default();
        let line = trace.line(orbit);
        lines.linestrip_gradient(line.iter().enumerate().map(|(index, position)| {
            let age = index as f32 / line.len() as f32;
            let hue = (trace.hue + trace.hue_spread * age).rem_euclid(360.0);
            (
                space.transform_point(*position),
                Color::hsla(hue, 0.9, 0.6, 1.0 - age.powi(3)),
            )
        }));
    }
}
