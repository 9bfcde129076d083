//! The user's choices for the editor view.

use super::up::UpAxis;
use crate::{host::screen::ScreenSize, value::within};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, ops::RangeInclusive};

pub const FLY_SPEEDS: RangeInclusive<f32> = 0.05..=2000.0;
pub const GRID_CELLS: RangeInclusive<u32> = 1..=200;
pub const CELL_SIZES: RangeInclusive<f32> = 0.001..=1000.0;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ViewSettings {
    pub grid: bool,
    /// Cells on each side of the origin.
    pub grid_cells: u32,
    pub cell_size: f32,
    /// sRGB with alpha.
    pub grid_color: [u8; 4],
    /// Camera frusta, and icons for lights, cameras and sounds.
    pub markers: bool,
    pub overlays_in_game: bool,
    /// Clear to the game camera's own colour rather than the world's.
    pub camera_background: bool,
    /// Guides over the game's view.
    pub safe_area: bool,
    pub thirds: bool,
    /// The last screen of the user's own.
    pub own_screen: ScreenSize,
    /// Units a second, in a world of ordinary scale.
    pub fly_speed: f32,
    /// By the program's name, where the user has overruled what its camera suggests.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub up_axes: BTreeMap<String, UpAxis>,
}

impl Default for ViewSettings {
    fn default() -> Self {
        Self {
            grid: true,
            grid_cells: 10,
            cell_size: 1.0,
            grid_color: [128, 128, 128, 90],
            markers: true,
            overlays_in_game: false,
            camera_background: false,
            safe_area: false,
            thirds: false,
            own_screen: ScreenSize::new(1600, 900, 1.0),
            fly_speed: 5.0,
            up_axes: BTreeMap::new(),
        }
    }
}

impl ViewSettings {
    pub fn mend(&mut self) {
        self.grid_cells = self
            .grid_cells
            .clamp(*GRID_CELLS.start(), *GRID_CELLS.end());
        self.cell_size = within(self.cell_size, CELL_SIZES);
        self.fly_speed = within(self.fly_speed, FLY_SPEEDS);
    }
}
