//! A program written against every release, on the public API alone.
//!
//! It is only ever added to. If a change needs a line here altered, it breaks someone's program.

mod api;
mod benchmark;
mod program;
mod reflecting;
