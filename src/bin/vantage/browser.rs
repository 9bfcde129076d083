//! The program in a page, where `?demo=NAME` takes the place of arguments.

use crate::{Subject, demos::Demo, editor_app};
use bevy::prelude::*;
use clap::ValueEnum;
use std::process::ExitCode;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(
    inline_js = "export const asked_demo = () => new URLSearchParams(location.search).get('demo');"
)]
extern "C" {
    fn asked_demo() -> Option<String>;
}

pub fn run() -> ExitCode {
    let name = asked_demo().unwrap_or_else(|| "atom".into());
    let demo = Demo::from_str(&name, true).ok();
    let mut app = editor_app(Subject::Demo(demo.unwrap_or(Demo::Atom)));
    if demo.is_none() {
        app.add_systems(Startup, move || {
            warn!("There is no demo called {name:?}. The Demos menu lists them.")
        });
    }
    app.run();
    ExitCode::SUCCESS
}
