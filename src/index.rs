//! Who is in the world: what each entity is called, where it is, and how to find it. It only reads.

pub mod assets;
pub mod bounds;
mod canvas;
pub mod describe;
pub mod game_cameras;
pub mod outline;
pub mod presence;
pub mod roots;
pub mod runs;
pub mod search;
pub mod tree;
