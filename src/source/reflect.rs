//! Making a game's components, resources and states derive `Reflect`.
//!
//! The source is outlined with syn. One run of the compiler is asked what each field can do, a plan
//! is made from its answers, and further runs judge that plan until none objects.

mod baseline;
mod blame;
mod edits;
mod engine_paths;
mod findings;
pub mod job;
mod lints;
mod locks;
mod plan;
mod probe;
mod reason;
mod registering;
pub mod report;
pub mod run;
mod standing;
mod suspects;
mod trial;
mod uses;
