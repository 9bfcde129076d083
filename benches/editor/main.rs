//! What the editor costs, each case beside its baseline. `scripts/bench` runs it.

mod apps;
mod memory;
mod panels;
mod picking;
mod recording;
mod report;
mod row;
mod scenes;
mod window;
#[path = "../../src/bin/vantage/windowless.rs"]
mod windowless;

use clap::{Parser, ValueEnum};
use report::Report;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// Measures the editor, alternating with a baseline, and prints medians.
#[derive(Parser)]
#[command(name = "scripts/bench")]
struct Arguments {
    /// The cases to run; all of them if none is named
    cases: Vec<Case>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Measure the bytes for each entity, and the growth over 100,000 idle frames, instead
    #[arg(long, conflicts_with_all = ["cases", "json"])]
    memory: bool,
    #[arg(long, hide = true)]
    play: Option<window::Mode>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Case {
    Panels,
    Children,
    Churn,
    Search,
    SelectAll,
    LongList,
    Pick,
    Record,
    Fullscreen,
    Split,
    Save,
    Open,
}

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
            Case::Record => recording::run(&report),
            Case::Fullscreen => window::run(&report, "fullscreen", window::Mode::PlayerView),
            Case::Split => window::run(&report, "split", window::Mode::BothViews),
            Case::Save => scenes::save(&report),
            Case::Open => scenes::open(&report),
        }
    }
}
