//! Scene files and models.

mod bad_files;
mod bad_models;
mod command_line;
mod comments;
mod file_kinds;
mod file_menu;
mod kept_text;
mod left_out;
mod linked_types;
mod migrations;
mod model_edits;
mod models;
mod paths;
mod random_worlds;
mod references;
mod round_trips;
mod shipped;
mod syntax;
