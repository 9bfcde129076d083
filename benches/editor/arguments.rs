//! The command line.

use clap::{Parser, ValueEnum};

/// Measures the editor, alternating with a baseline, and prints medians.
#[derive(Parser)]
#[command(name = "scripts/bench")]
pub struct Arguments {
    /// The cases to run; all of them if none is named
    pub cases: Vec<Case>,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Measure the bytes for each entity, and the growth over 100,000 idle frames, instead
    #[arg(long, conflicts_with_all = ["cases", "json"])]
    pub memory: bool,
    #[arg(long, hide = true)]
    pub play: Option<Mode>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Case {
    Panels,
    Children,
    Churn,
    Search,
    SelectAll,
    LongList,
    Pick,
    Record,
    RecordMixed,
    RecordLarge,
    Scrub,
    SystemsIdle,
    SystemsTimed,
    SystemsSerial,
    SystemsCommands,
    Fullscreen,
    Split,
    Save,
    Open,
}

/// How a child process plays the game in a real window.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mode {
    NoPlugin,
    PlayerView,
    BothViews,
}
