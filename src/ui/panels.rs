//! The hierarchy, and the panels of the drawer.

pub mod assets;
pub mod changes;
pub mod hierarchy;
pub mod history;
pub mod log;
pub mod plots;
pub mod timeline;
