//! The cases, flags and `--json` keys of `scripts/bench`.

#[path = "../../benches/editor/arguments.rs"]
mod arguments;
#[path = "../../benches/editor/row.rs"]
mod row;

use arguments::Arguments;
use clap::Parser;
use serde_json::json;

#[test]
fn it_takes_these_cases_and_flags() {
    let parse = |call: &str| Arguments::try_parse_from(call.split_whitespace()).unwrap();
    let all = parse(
        "bench --json panels children churn search select-all long-list pick record \
         fullscreen split save open",
    );
    assert!(all.json && all.cases.len() == 12);
    let memory = parse("bench --memory");
    assert!(memory.memory && memory.play.is_none());
}

#[test]
fn a_row_has_these_keys() {
    let row = row::Row {
        vantage_peak_mb: Some(3.0),
        baseline_peak_mb: Some(4.0),
        ..row::Row::new("save", 10, vec![1.0], vec![2.0])
    };
    let expected = json!({
        "case": "save", "entities": 10, "vantage_ms": 1.0, "baseline_ms": 2.0,
        "vantage_peak_mb": 3.0, "baseline_peak_mb": 4.0,
    });
    let printed = json!(row);
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(printed.get(key), Some(value), "{key}");
    }
}

#[test]
fn it_takes_the_cases_for_systems() {
    let call = ["bench", "systems-idle", "systems-timed", "systems-serial"];
    assert_eq!(Arguments::try_parse_from(call).unwrap().cases.len(), 3);
}
