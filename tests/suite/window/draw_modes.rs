//! How the editor's view is drawn.

use crate::support::desktop::Desktop;
use bevy::prelude::*;
use image::{RgbImage, imageops};

fn crop(picture: &RgbImage, rect: Rect) -> RgbImage {
    let rect = rect.as_urect();
    imageops::crop_imm(picture, rect.min.x, rect.min.y, rect.width(), rect.height()).to_image()
}

#[test]
fn each_mode_changes_the_editors_view_and_not_a_pixel_of_the_corner() {
    let mut desktop = Desktop::new();
    desktop.play("still", &["lit"]);
    desktop.run_command("Overlays in the game view");
    let (before, editor) = (desktop.screenshot(), desktop.editor());
    let around_cube = Rect::from_center_size(editor.seen_at["Lit"], Vec2::splat(70.0));
    let mut seen = vec![crop(&before, around_cube)];
    for mode in ["Wireframe", "Unlit", "Normals", "Bounds", "Colliders"] {
        desktop.run_command(&format!("Draw: {mode}"));
        let with = desktop.screenshot();
        assert!(
            crop(&with, editor.game_picture) == crop(&before, editor.game_picture),
            "{mode}"
        );
        assert!(
            !seen.contains(&crop(&with, around_cube)),
            "{mode} shows nothing new"
        );
        seen.push(crop(&with, around_cube));
        desktop.run_command(&format!("Draw: {mode}"));
        assert!(
            crop(&desktop.screenshot(), around_cube) == seen[0],
            "{mode} stays on"
        );
    }
    desktop.assert_quiet_log();
}
