//! Values that would make the engine panic, hang or lose its graphics device.

use bevy::{
    camera::{ScalingMode, Viewport},
    light::{
        CascadeShadowConfig, DirectionalLightShadowMap, PointLightShadowMap, cluster::ClusterConfig,
    },
    post_process::bloom::Bloom,
    prelude::*,
    render::{
        render_resource::{TextureFormat, WgpuFeatures},
        renderer::{RenderAdapter, RenderDevice},
    },
    text::FontSize,
};
use std::{
    any::TypeId,
    f32::consts::{FRAC_PI_2, PI},
    time::Duration,
};

pub type Verdict = Result<(), &'static str>;
pub type Check = fn(&dyn Reflect, &World) -> Verdict;

/// The largest texture side that every desktop graphics device allows.
const LARGEST_TEXTURE: u32 = 8192;

trait Limited: Reflect {
    fn check(&self, world: &World) -> Verdict;
}

pub fn for_type(type_id: TypeId) -> Option<Check> {
    fn entry<T: Limited>() -> (TypeId, Check) {
        (TypeId::of::<T>(), |value, world| {
            value
                .downcast_ref::<T>()
                .map_or(Ok(()), |value| value.check(world))
        })
    }
    [
        entry::<Projection>(),
        entry::<Camera>(),
        entry::<Msaa>(),
        entry::<Bloom>(),
        entry::<ClusterConfig>(),
        entry::<PointLight>(),
        entry::<SpotLight>(),
        entry::<CascadeShadowConfig>(),
        entry::<PointLightShadowMap>(),
        entry::<DirectionalLightShadowMap>(),
        entry::<Window>(),
        entry::<UiScale>(),
        entry::<TextFont>(),
        entry::<Time<Fixed>>(),
        entry::<Time<Virtual>>(),
        entry::<Time<Real>>(),
        entry::<Children>(),
    ]
    .into_iter()
    .find_map(|(id, check)| (id == type_id).then_some(check))
}

fn require(holds: bool, reason: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(reason) }
}

impl Limited for Projection {
    fn check(&self, _: &World) -> Verdict {
        match self {
            Self::Perspective(lens) => {
                require(lens.near > 0.0, "the near plane must be above 0")?;
                require(
                    lens.far > lens.near,
                    "the far plane must lie beyond the near plane",
                )?;
                let is_open = lens.fov > 1e-3 && lens.fov < PI;
                require(is_open, "the field of view must be between 0° and 180°")
            }
            Self::Orthographic(lens) => {
                require(
                    lens.far > lens.near,
                    "the far plane must lie beyond the near plane",
                )?;
                let size = match lens.scaling_mode {
                    ScalingMode::WindowSize => 1.0,
                    ScalingMode::Fixed { width, height } => width.abs().min(height.abs()),
                    ScalingMode::AutoMin {
                        min_width,
                        min_height,
                    } => min_width.min(min_height),
                    ScalingMode::AutoMax {
                        max_width,
                        max_height,
                    } => max_width.min(max_height),
                    ScalingMode::FixedVertical { viewport_height } => viewport_height,
                    ScalingMode::FixedHorizontal { viewport_width } => viewport_width,
                };
                require(
                    lens.scale > 0.0 && size >= 0.0,
                    "the scale and size must be above 0",
                )
            }
            Self::Custom(_) => Ok(()),
        }
    }
}

impl Limited for Camera {
    fn check(&self, _: &World) -> Verdict {
        if let Some(Viewport {
            physical_position,
            physical_size,
            depth,
        }) = &self.viewport
        {
            let target = self.physical_target_size().unwrap_or(UVec2::MAX);
            let end = physical_position.saturating_add(*physical_size);
            require(
                physical_size.min_element() > 0,
                "a viewport cannot be empty",
            )?;
            require(
                end.cmple(target).all(),
                "the viewport must fit within the window",
            )?;
            let in_order = 0.0 <= depth.start && depth.start <= depth.end && depth.end <= 1.0;
            require(in_order, "a viewport's depth must lie within 0..1")?;
        }
        let sizes = self
            .sub_camera_view
            .map(|view| view.size.min(view.full_size));
        require(
            sizes.is_none_or(|size| size.min_element() > 0),
            "a sub-view cannot be empty",
        )
    }
}

impl Limited for Msaa {
    fn check(&self, world: &World) -> Verdict {
        let (Some(adapter), Some(device)) = (
            world.get_resource::<RenderAdapter>(),
            world.get_resource::<RenderDevice>(),
        ) else {
            return Ok(());
        };
        let asks_adapter = WgpuFeatures::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES;
        let formats = [
            TextureFormat::Rgba8UnormSrgb,
            TextureFormat::Rgba16Float,
            TextureFormat::Depth32Float,
        ];
        let is_supported = matches!(self, Self::Off | Self::Sample4)
            || device.features().contains(asks_adapter)
                && formats.into_iter().all(|format| {
                    let features = adapter.get_texture_format_features(format);
                    features.flags.sample_count_supported(self.samples())
                });
        require(
            is_supported,
            "this graphics device does not support that many samples",
        )
    }
}

impl Limited for Bloom {
    fn check(&self, _: &World) -> Verdict {
        let is_sane = (4..=2048).contains(&self.max_mip_dimension);
        require(is_sane, "the largest mip must be between 4 and 2048")
    }
}

impl Limited for ClusterConfig {
    fn check(&self, _: &World) -> Verdict {
        let is_sane = match self {
            Self::XYZ { dimensions, .. } => (1..=4096).contains(
                &dimensions
                    .min(UVec3::splat(4097))
                    .as_u64vec3()
                    .element_product(),
            ),
            Self::FixedZ {
                total, z_slices, ..
            } => (1..=*total).contains(z_slices) && *total <= 4096,
            Self::None | Self::Single => true,
        };
        require(is_sane, "there must be between 1 and 4096 clusters")
    }
}

fn check_light(range: f32, radius: f32, shadow_near: f32) -> Verdict {
    require(range > 0.0, "a light's range must be above 0")?;
    require(radius >= 0.0, "a light's radius cannot be negative")?;
    require(shadow_near > 0.0, "the shadow's near plane must be above 0")
}

impl Limited for PointLight {
    fn check(&self, _: &World) -> Verdict {
        check_light(self.range, self.radius, self.shadow_map_near_z)
    }
}

impl Limited for SpotLight {
    fn check(&self, _: &World) -> Verdict {
        check_light(self.range, self.radius, self.shadow_map_near_z)?;
        let is_cone = self.outer_angle > 0.0 && self.outer_angle < FRAC_PI_2;
        require(is_cone, "the outer angle must be between 0° and 90°")
    }
}

impl Limited for CascadeShadowConfig {
    fn check(&self, _: &World) -> Verdict {
        require(
            (1..=4).contains(&self.bounds.len()),
            "there must be 1 to 4 cascades",
        )
    }
}

fn check_shadow_map(size: usize) -> Verdict {
    let is_sane = size.is_power_of_two() && size <= LARGEST_TEXTURE as usize;
    require(
        is_sane,
        "a shadow map's size must be a power of two, up to 8192",
    )
}

impl Limited for PointLightShadowMap {
    fn check(&self, _: &World) -> Verdict {
        check_shadow_map(self.size)
    }
}

impl Limited for DirectionalLightShadowMap {
    fn check(&self, _: &World) -> Verdict {
        check_shadow_map(self.size)
    }
}

impl Limited for Window {
    fn check(&self, world: &World) -> Verdict {
        let size = self.physical_size();
        let screen = world.get_resource::<crate::host::screen::PlayersScreen>();
        let is_free = screen
            .and_then(|it| it.fixed_size())
            .is_none_or(|fixed| fixed == size);
        require(
            is_free,
            "the size is that of the player's screen; choose “Screen: This window” first",
        )?;
        let fits = size.min_element() > 0 && size.max_element() <= LARGEST_TEXTURE;
        require(fits, "a window's sides must be between 1 and 8192 pixels")?;
        let is_sane = (0.25..=8.0).contains(&self.scale_factor());
        require(is_sane, "the scale factor must be between 0.25 and 8")
    }
}

impl Limited for UiScale {
    fn check(&self, _: &World) -> Verdict {
        require(
            (0.01..=16.0).contains(&self.0),
            "the scale must be between 0.01 and 16",
        )
    }
}

impl Limited for TextFont {
    fn check(&self, _: &World) -> Verdict {
        let pixels = self.font_size.eval(Vec2::splat(1000.0), 20.0);
        let is_sane =
            pixels <= 1000.0 && (pixels > 0.0 || !matches!(self.font_size, FontSize::Px(_)));
        require(
            is_sane,
            "a font's size must be above 0 and at most 1000 pixels",
        )
    }
}

fn check_clock<T: Default>(time: &Time<T>) -> Verdict {
    // Each frame adds to it, and an overflow panics.
    let has_room = time.elapsed() <= Duration::from_secs(1_000_000_000);
    require(has_room, "the elapsed time must be at most 1e9 s")?;
    require(
        !time.wrap_period().is_zero(),
        "the wrap period must be above 0",
    )
}

impl Limited for Time<Fixed> {
    fn check(&self, _: &World) -> Verdict {
        check_clock(self)?;
        let is_sane = self.timestep() >= Duration::from_micros(500);
        require(is_sane, "the timestep must be at least half a millisecond")?;
        require(
            self.overstep() <= Duration::from_secs(10),
            "the overstep must be under 10 s",
        )
    }
}

impl Limited for Time<Virtual> {
    fn check(&self, _: &World) -> Verdict {
        check_clock(self)?;
        let is_sane = (0.0..=1000.0).contains(&self.relative_speed_f64());
        require(is_sane, "the speed must be between 0 and 1000")
    }
}

impl Limited for Time<Real> {
    fn check(&self, _: &World) -> Verdict {
        check_clock(self)
    }
}

impl Limited for Children {
    fn check(&self, world: &World) -> Verdict {
        let parent = |child| world.get::<ChildOf>(child).map(ChildOf::parent);
        let listed = self
            .first()
            .copied()
            .and_then(parent)
            .and_then(|of| world.get::<Self>(of));
        require(
            listed == Some(self),
            "children are moved by dragging them in the hierarchy",
        )
    }
}

/// Checks a value that comes from a file.
pub fn check_stored(value: &dyn Reflect, world: &World) -> Verdict {
    for_type(value.type_id()).map_or(Ok(()), |check| check(value, world))
}
