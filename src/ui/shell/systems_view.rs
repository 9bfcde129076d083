//! What the Systems panel shows, and the links that lead there from elsewhere.

use super::{code_editor, drawer, layout::Layout};
use crate::{
    host::wrapping::SystemIndex,
    systems::{lines::SourceLine, profile::TimedFrame, timing::Timing},
};
use bevy::prelude::{Res, ResMut, Resource, World};
use bevy_egui::egui;
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    InOrder,
    ByCost,
    Frame,
}

#[derive(Resource, Default)]
pub struct SystemsView {
    pub tab: Tab,
    /// The one whose page is open.
    pub system: Option<SystemIndex>,
    /// One to chart in place of the frame that the game shows.
    pub frame: Option<Arc<TimedFrame>>,
    pub only_off: bool,
}

pub enum Link {
    System(SystemIndex),
    /// The chart of the frame that the game shows.
    Frame,
    SwitchedOff,
    Line(SourceLine),
}

pub fn follow(context: &egui::Context, world: &mut World, link: Link) {
    let mut view = world.resource_mut::<SystemsView>();
    match link {
        Link::Line(line) => return code_editor::open(context, world, line),
        Link::System(system) => view.system = Some(system),
        Link::Frame => (view.tab, view.system, view.frame) = (Tab::Frame, None, None),
        Link::SwitchedOff => (view.tab, view.only_off) = (Tab::InOrder, true),
    }
    world.resource_mut::<Layout>().drawer = Some(drawer::SYSTEMS.into());
}

/// Also under F11, so that what was played can be looked at afterwards.
pub fn ask_for_timing(layout: Res<Layout>, mut timing: ResMut<Timing>) {
    timing.is_shown = matches!(
        layout.drawer.as_deref(),
        Some(drawer::SYSTEMS | drawer::TIMELINE)
    );
}
