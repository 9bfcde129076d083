//! One result.

use serde::Serialize;

#[derive(Serialize, Default)]
pub struct Row {
    pub case: &'static str,
    pub entities: usize,
    pub vantage_ms: f64,
    /// `None` where the baseline would take too long.
    pub baseline_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vantage_peak_mb: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline_peak_mb: Option<f64>,
    /// How many frames a search takes to find the last entity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frames_to_find: Option<usize>,
}

impl Row {
    pub fn new(case: &'static str, entities: usize, vantage: Vec<f64>, baseline: Vec<f64>) -> Self {
        let baseline_ms = (!baseline.is_empty()).then(|| median(baseline));
        Self {
            case,
            entities,
            vantage_ms: median(vantage),
            baseline_ms,
            ..Self::default()
        }
    }
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
