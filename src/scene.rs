//! Reading, migrating and writing scene files. A shipped game can use this module alone.

mod binary;
mod comments;
#[cfg(feature = "editor")]
pub mod computed;
mod decode;
mod direct;
pub mod document;
#[cfg(feature = "editor")]
mod encode;
pub mod error;
mod file_id;
mod hash;
#[cfg_attr(
    not(feature = "editor"),
    expect(dead_code, reason = "only a save reads it")
)]
pub mod kept;
pub mod kind;
mod legacy;
mod links;
pub mod load_failure;
mod load_settings;
mod migrate;
pub mod model;
mod parallel;
pub mod plugin;
mod read;
#[cfg_attr(
    not(feature = "editor"),
    expect(dead_code, reason = "only a save reads it")
)]
pub mod records;
mod regroup;
#[cfg(feature = "editor")]
pub mod root_order;
#[cfg(feature = "editor")]
pub mod save;
pub mod spawn;
pub mod syntax;
#[cfg(feature = "editor")]
mod write;
