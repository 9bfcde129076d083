//! What the editor costs, each case beside its baseline. `scripts/bench` runs it.

mod apps;
mod arguments;
mod memory;
mod panels;
mod picking;
mod recording;
mod report;
mod row;
mod scenes;
mod systems;
mod window;
#[path = "../../src/bin/vantage/windowless.rs"]
mod windowless;

use arguments::{Arguments, Case, Mode};
use clap::{Parser, ValueEnum};
use report::Report;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() {
    let arguments = Arguments::parse();
    if let Some(mode) = arguments.play {
        return window::play(mode);
    }
    if arguments.memory {
        return memory::run();
    }
    let report = Report::start(arguments.json);
    let cases = if arguments.cases.is_empty() {
        Case::value_variants()
    } else {
        &arguments.cases
    };
    for case in cases {
        match case {
            Case::Panels => panels::panels(&report),
            Case::Children => panels::children(&report),
            Case::Churn => panels::churn(&report),
            Case::Search => panels::search(&report),
            Case::SelectAll => panels::select_all(&report),
            Case::LongList => panels::long_list(&report),
            Case::Pick => picking::run(&report),
            Case::Record => recording::transforms(&report),
            Case::RecordMixed => recording::mixed(&report),
            Case::RecordLarge => recording::large(&report),
            Case::Scrub => recording::scrub(&report),
            Case::SystemsIdle => systems::idle(&report),
            Case::SystemsTimed => systems::timed(&report),
            Case::SystemsSerial => systems::serial(&report),
            Case::SystemsCommands => systems::commands(&report),
            Case::Fullscreen => window::run(&report, "fullscreen", Mode::PlayerView),
            Case::Split => window::run(&report, "split", Mode::BothViews),
            Case::Save => scenes::save(&report),
            Case::Open => scenes::open(&report),
        }
    }
}
