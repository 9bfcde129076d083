//! The hierarchy, and the panels of the drawer.

pub mod hierarchy;

use super::shell::{command::EditorCommand, drawer::DrawerPanel};

/// What the panels add to the editor, in order.
#[derive(Default)]
pub(super) struct Additions {
    pub panels: Vec<DrawerPanel>,
    pub commands: Vec<EditorCommand>,
}

/// Declares each panel's module and calls its `register`. `cargo fmt` does not find modules that
/// a macro declares, so `scripts/format` names them.
macro_rules! drawer_panels {
    ($($panel:ident,)*) => {
        $(pub mod $panel;)*

        pub(super) fn built_in() -> Additions {
            let mut additions = Additions::default();
            $($panel::register(&mut additions);)*
            additions
        }
    };
}

// In the order of their tabs.
drawer_panels! {
    timeline,
    systems,
    plots,
    changes,
    assets,
    history,
    log,
}
