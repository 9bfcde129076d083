//! Timing, and printing the results.

use crate::row::Row;
use std::time::Instant;

pub struct Report {
    as_json: bool,
}

impl Report {
    pub fn start(as_json: bool) -> Self {
        if !as_json {
            println!("{}\n", machine());
            println!(
                "{:<17}{:>9}{:>12}{:>13}{:>9}  peak MB",
                "case", "entities", "vantage ms", "baseline ms", "ratio"
            );
        }
        Self { as_json }
    }

    pub fn add(&self, row: Row) {
        if self.as_json {
            return println!("{}", serde_json::to_string(&row).unwrap());
        }
        let (baseline, ratio) = row
            .baseline_ms
            .map(|baseline| {
                (
                    format!("{baseline:.2}"),
                    format!("{:.4}", row.vantage_ms / baseline),
                )
            })
            .unwrap_or_default();
        let peaks = row
            .vantage_peak_mb
            .zip(row.baseline_peak_mb)
            .map(|(ours, theirs)| format!("  {ours:.0} against {theirs:.0}"));
        println!(
            "{:<17}{:>9}{:>12.2}{baseline:>13}{ratio:>9}{}",
            row.case,
            row.entities,
            row.vantage_ms,
            peaks.unwrap_or_default()
        );
        if let Some(frames) = row.frames_to_find {
            println!("{:17}the last name is found in {frames} frames", "");
        }
    }
}

fn machine() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = facts
        .lines()
        .find_map(|line| Some(line.strip_prefix("model name")?.split_once(": ")?.1));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "{}, {cores} cores, {}, dev profile",
        model.unwrap_or(std::env::consts::ARCH),
        std::env::consts::OS
    )
}

pub fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}
