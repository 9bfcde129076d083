//! Where everything goes on the screen.

use crate::{ui::kit::theme, value::within};
use bevy::prelude::Resource;
use bevy_egui::egui::{Align, Align2, Rect, Vec2, vec2};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

pub const INSET_SHARES: RangeInclusive<f32> = 0.12..=0.7;
pub const SPLITS: RangeInclusive<f32> = 0.15..=0.85;
pub const PANEL_WIDTHS: RangeInclusive<f32> = 160.0..=900.0;
pub const DRAWER_HEIGHTS: RangeInclusive<f32> = 90.0..=900.0;
pub const ZOOMS: RangeInclusive<f32> = 0.75..=2.5;
/// The height of the strip that names a view and holds its buttons.
const VIEW_BAR: f32 = 24.0;
/// What the corner view's strip needs, however narrow its picture is.
const NARROWEST_INSET: f32 = 240.0;
/// An upright screen may be this much taller in the corner than a wide one.
const UPRIGHT_GAIN: f32 = 1.4;
/// With less room than this beside the inspector, the drawer runs under it.
const NARROWEST_DRAWER: f32 = 760.0;
const SCRUBBER: Vec2 = vec2(640.0, 32.0);
/// What the axis widget takes at the bottom left of the editor's view.
const AXES_WIDTH: f32 = 96.0;
pub const NARROWEST_TOAST: f32 = 240.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Arrangement {
    #[default]
    GameInCorner,
    EditorInCorner,
    SideBySide,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Corner {
    TopLeft,
    #[default]
    TopRight,
    BottomLeft,
    BottomRight,
}

impl Corner {
    pub fn align(self) -> Align2 {
        match self {
            Self::TopLeft => Align2::LEFT_TOP,
            Self::TopRight => Align2::RIGHT_TOP,
            Self::BottomLeft => Align2::LEFT_BOTTOM,
            Self::BottomRight => Align2::RIGHT_BOTTOM,
        }
    }

    /// The corner that lies in this direction from the middle.
    pub fn towards(offset: Vec2) -> Self {
        match (offset.x < 0.0, offset.y < 0.0) {
            (true, true) => Self::TopLeft,
            (false, true) => Self::TopRight,
            (true, false) => Self::BottomLeft,
            (false, false) => Self::BottomRight,
        }
    }
}

/// How the user has arranged the screen. Sizes are in points.
#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub arrangement: Arrangement,
    pub corner: Corner,
    /// The corner view's share of the window's width, and of its height.
    pub inset_share: f32,
    /// The editor view's share when side by side.
    pub split: f32,
    pub panels: bool,
    pub hierarchy_width: f32,
    pub inspector_width: f32,
    /// The title of the open drawer panel.
    pub drawer: Option<String>,
    pub drawer_height: f32,
    pub show_bookkeeping: bool,
    pub zoom: f32,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            arrangement: Arrangement::default(),
            corner: Corner::default(),
            inset_share: 1.0 / 3.0,
            split: 0.5,
            panels: true,
            hierarchy_width: 220.0,
            inspector_width: 340.0,
            drawer: None,
            drawer_height: 190.0,
            show_bookkeeping: false,
            zoom: 1.0,
        }
    }
}

impl Layout {
    pub fn mend(&mut self) {
        self.inset_share = within(self.inset_share, INSET_SHARES);
        self.split = within(self.split, SPLITS);
        self.hierarchy_width = within(self.hierarchy_width, PANEL_WIDTHS);
        self.inspector_width = within(self.inspector_width, PANEL_WIDTHS);
        self.drawer_height = within(self.drawer_height, DRAWER_HEIGHTS);
        self.zoom = within(self.zoom, ZOOMS);
    }
}

/// This frame's rectangles, in points.
#[derive(Resource, Clone, Debug)]
pub struct Screen {
    pub window: Rect,
    /// The part whose corners the small view can sit in.
    pub stage: Rect,
    /// What the panels leave for the views.
    pub middle: Rect,
    pub editor_view: Rect,
    /// The part of the editor view that is sure to be uncovered, for its controls.
    pub editor_area: Rect,
    pub game_frame: Rect,
    /// The game's picture within its frame, in the proportions of its screen.
    pub game_picture: Rect,
    /// The strip that names the game's view.
    pub game_bar: Rect,
    pub inset: Option<Inset>,
    /// Where the scrubber floats during a pause.
    pub scrubber: Rect,
    pub is_swapped: bool,
    pub menu_bar: Option<Rect>,
    pub hierarchy: Option<Rect>,
    pub inspector: Option<Rect>,
    pub drawer: Option<Rect>,
    pub status_bar: Option<Rect>,
}

/// The small view in a corner.
#[derive(Clone, Copy, Debug)]
pub struct Inset {
    pub whole: Rect,
    pub view: Rect,
    /// The size of the picture, which may be narrower than the view.
    pub picture: Vec2,
    /// What that would be at a share of one.
    pub size_per_share: Vec2,
    /// On the side that faces the middle.
    pub bar: Rect,
}

impl Inset {
    fn place(layout: &Layout, window: Vec2, shape: Vec2, stage: Rect) -> Self {
        let gain = if shape.y > shape.x { UPRIGHT_GAIN } else { 1.0 };
        let room = (window * layout.inset_share * vec2(1.0, gain))
            .min(stage.size() - vec2(0.0, VIEW_BAR))
            .max(Vec2::ZERO);
        let picture = largest(shape, room);
        // Any narrower, it would leave a gap above the panel on its side.
        let panel = match layout.corner.align().x() {
            Align::Min => layout.hierarchy_width,
            _ => layout.inspector_width,
        };
        let size = vec2(
            picture
                .x
                .max(NARROWEST_INSET.max(panel).min(room.x).round()),
            picture.y + VIEW_BAR,
        );
        let corner = layout.corner.align();
        let whole = corner.align_size_within_rect(size.min(stage.size()), stage);
        let side = match corner.y() {
            Align::Min => Align2::CENTER_BOTTOM,
            _ => Align2::CENTER_TOP,
        };
        let mut view = whole;
        let bar = cut(&mut view, side, VIEW_BAR, whole.height().floor());
        Self {
            whole,
            view,
            picture,
            size_per_share: largest(shape, window * vec2(1.0, gain)).max(vec2(1.0, 1.0)),
            bar,
        }
    }
}

impl Default for Screen {
    fn default() -> Self {
        Self::arrange(Rect::ZERO, Vec2::ZERO, &Layout::default())
    }
}

/// Cuts a strip off one side of `rest`: `size`, but no more than `most` of it.
fn cut(rest: &mut Rect, side: Align2, size: f32, most: f32) -> Rect {
    let (strip, left) = match side {
        Align2::LEFT_CENTER => rest.split_left_right_at_x(rest.left() + size.min(most).round()),
        Align2::RIGHT_CENTER => {
            swap(rest.split_left_right_at_x(rest.right() - size.min(most).round()))
        }
        Align2::CENTER_TOP => rest.split_top_bottom_at_y(rest.top() + size.min(most).round()),
        _ => swap(rest.split_top_bottom_at_y(rest.bottom() - size.min(most).round())),
    };
    *rest = left;
    strip
}

fn swap((first, second): (Rect, Rect)) -> (Rect, Rect) {
    (second, first)
}

impl Screen {
    /// The editor's view, less the scrubber and, where there is room, the axis widget.
    pub fn toast_area(&self, has_scrubber: bool) -> Rect {
        let mut area = self.editor_area;
        if has_scrubber && area.intersects(self.scrubber) {
            area.max.y = self.scrubber.top();
        }
        let spare = (area.width() - NARROWEST_TOAST).max(0.0);
        area.with_min_x(area.left() + AXES_WIDTH.min(spare))
    }

    /// `shape` is the size of the game's screen, in any unit.
    pub fn arrange(window: Rect, shape: Vec2, layout: &Layout) -> Self {
        let (width, height) = (window.width(), window.height());
        let mut middle = window;
        let mut strip =
            |side, size, most| layout.panels.then(|| cut(&mut middle, side, size, most));
        let status_bar = strip(Align2::CENTER_BOTTOM, theme::STATUS_BAR, height * 0.1);
        let drawer = (layout.drawer.as_ref())
            .and_then(|_| strip(Align2::CENTER_BOTTOM, layout.drawer_height, height * 0.5));
        let menu_bar = strip(Align2::CENTER_TOP, theme::BAR, height * 0.15);
        let hierarchy = strip(Align2::LEFT_CENTER, layout.hierarchy_width, width * 0.35);
        let mut inspector = strip(Align2::RIGHT_CENTER, layout.inspector_width, width * 0.5);

        let mut stage = window.with_max_y(middle.bottom());
        let mut drawer = drawer;
        if let Some((drawer, inspector)) = drawer.as_mut().zip(inspector.as_mut())
            && inspector.left() - drawer.left() >= NARROWEST_DRAWER
        {
            (drawer.max.x, inspector.max.y) = (inspector.left(), drawer.bottom());
            if layout.corner == Corner::BottomRight {
                stage.max.y = drawer.bottom();
            }
        }
        let is_swapped = layout.arrangement == Arrangement::EditorInCorner;
        let inset = (layout.arrangement != Arrangement::SideBySide).then(|| {
            let shape = if is_swapped { window.size() } else { shape };
            Inset::place(layout, window.size(), shape, stage)
        });

        let corner = layout.corner.align();
        let in_the_way = |rect| inset.map(|it| it.whole).filter(|it| overlaps(*it, rect));
        let above_or_below = |rect: Rect| match in_the_way(rect) {
            Some(inset) if corner.y() == Align::Min => {
                rect.with_min_y(inset.bottom().min(rect.bottom()))
            }
            Some(inset) => rect.with_max_y(inset.top().max(rect.top())),
            None => rect,
        };
        let beside = |rect: Rect| match in_the_way(rect) {
            Some(inset) if corner.x() == Align::Min => {
                rect.with_min_x(inset.right().min(rect.right()))
            }
            Some(inset) => rect.with_max_x(inset.left().max(rect.left())),
            None => rect,
        };
        let (editor_view, mut game_frame) = match inset {
            Some(inset) if is_swapped => (inset.view, middle),
            Some(inset) => (middle, inset.view),
            None => middle
                .split_left_right_at_x((middle.left() + middle.width() * layout.split).round()),
        };
        let game_bar = match inset.filter(|_| !is_swapped) {
            Some(inset) => inset.bar,
            None => {
                let most = game_frame.height().floor();
                beside(cut(&mut game_frame, Align2::CENTER_TOP, VIEW_BAR, most))
            }
        };
        let game_picture = match inset {
            // The small view must not cover the player's picture.
            Some(_) if is_swapped => [beside(game_frame), above_or_below(game_frame)]
                .map(|space| fit(shape, space))
                .into_iter()
                .max_by(|a, b| a.width().total_cmp(&b.width()))
                .unwrap_or(game_frame),
            Some(inset) => centred(inset.picture, inset.view),
            None => fit(shape, game_frame),
        };
        let large_view = if inset.is_some() { middle } else { editor_view };
        let foot = large_view.with_min_y(large_view.bottom() - SCRUBBER.y - 2.0 * theme::PADDING);
        let mut foot = beside(foot).shrink(theme::PADDING);
        if !is_swapped {
            foot.min.x += AXES_WIDTH;
        }
        Self {
            window,
            stage,
            middle,
            editor_view,
            editor_area: if is_swapped {
                editor_view
            } else {
                beside(editor_view)
            },
            game_frame,
            game_picture,
            game_bar,
            inset,
            scrubber: centred(SCRUBBER.min(foot.size()), foot),
            is_swapped,
            menu_bar: menu_bar.map(beside),
            hierarchy: hierarchy.map(above_or_below),
            inspector: inspector.map(above_or_below),
            drawer: drawer.map(beside),
            status_bar,
        }
    }
}

fn overlaps(a: Rect, b: Rect) -> bool {
    a.intersect(b).is_positive()
}

/// The largest size of these proportions within `room`.
fn largest(shape: Vec2, room: Vec2) -> Vec2 {
    let shape = shape.max(vec2(1.0, 1.0));
    (shape * (room / shape).min_elem().max(0.0)).round()
}

fn centred(size: Vec2, space: Rect) -> Rect {
    Rect::from_min_size((space.center() - size / 2.0).round(), size)
}

/// The largest rectangle of these proportions in the middle of `space`.
pub fn fit(shape: Vec2, space: Rect) -> Rect {
    centred(largest(shape, space.size()), space)
}
