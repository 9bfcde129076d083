//! What surrounds the views and panels: the layout, bars, drawer, dialogs, toasts and keys.

pub mod buttons;
pub mod code_editor;
pub mod command;
pub mod command_list;
pub mod dialog;
pub mod drawer;
pub mod file_dialog;
pub mod file_prompts;
pub mod focus;
pub mod help;
pub mod ids;
pub mod keymap;
pub mod keys;
pub mod layout;
pub mod menu_bar;
pub mod palette;
pub mod player_view;
pub mod preferences;
pub mod prompt;
pub mod reflecting;
pub mod settings_window;
pub mod shortcut;
pub mod splitters;
pub mod status_bar;
pub mod toasts;
pub mod tweak_prompts;
