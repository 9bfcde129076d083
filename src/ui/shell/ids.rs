//! The ids of the commands that a button, menu or hint names. Ids are public, so none may change.

pub const UNDO: &str = "edit.undo";
pub const REDO: &str = "edit.redo";
pub const COPY: &str = "edit.copy";
pub const PASTE: &str = "edit.paste";
pub const DUPLICATE: &str = "edit.duplicate";
pub const DELETE: &str = "edit.delete";
pub const RENAME: &str = "edit.rename";
pub const HIDE: &str = "edit.hide";
pub const DISABLE: &str = "edit.disable";
pub const UNPARENT: &str = "edit.unparent";
pub const PICK_IN_GAME: &str = "select.in_game_view";
pub const MOVE: &str = "gizmo.move";
pub const ROTATE: &str = "gizmo.rotate";
pub const SCALE: &str = "gizmo.scale";
pub const LOCAL_AXES: &str = "gizmo.local_axes";

pub const PLAYER_VIEW: &str = "view.player";
pub const TAKE_INPUT: &str = "view.take_input";
pub const SWAP: &str = "view.swap";
pub const SIDE_BY_SIDE: &str = "view.side_by_side";
pub const GRID: &str = "view.grid";
pub const PANELS: &str = "view.panels";
pub const BOOKKEEPING: &str = "view.bookkeeping";
pub const PALETTE: &str = "help.palette";
pub const HELP: &str = "help.keys";

/// The title of the submenu of screens.
pub const SCREEN_MENU: &str = "Player's screen";
pub const SAVE_PICTURE: &str = "picture.save_png";
pub const SAVE_ANIMATION: &str = "picture.save_gif";
pub const WHY_UNSEEN: &str = "view.why_unseen";

pub const FRAME: &str = "camera.frame";
pub const FOLLOW: &str = "camera.follow";
pub const LOOK_THROUGH: &str = "camera.look_through";
pub const ALIGN: &str = "camera.align_game";
pub const ORTHOGRAPHIC: &str = "camera.orthographic";

pub const REFLECT: &str = "file.reflect";

pub const PAUSE: &str = "time.pause";
pub const STEP: &str = "time.step";
pub const STEP_BACK: &str = "time.step_back";
pub const PLAY_BACKWARDS: &str = "time.play_backwards";
pub const PLAY_FORWARDS: &str = "time.play_forwards";
pub const PRESENT: &str = "time.present";
pub const TRAILS: &str = "time.trails";

pub const SAVE_TRACE: &str = "systems.save_trace";
pub const KEEP_TIMING: &str = "systems.keep_timing";
pub const SWITCH_ALL_ON: &str = "systems.switch_all_on";
pub const CLEAR_TRIPWIRES: &str = "systems.stop_pausing_on_changes";
