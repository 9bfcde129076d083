//! The timed frames in Chrome's trace format, which Perfetto opens.

use super::{catalog::Catalog, profile::Profile};
use crate::host::wrapping::stopwatch::Part;
use serde::Serialize;
use std::borrow::Cow;

pub const FILE_NAME: &str = "vantage-trace.json";
const FRAMES_TRACK: usize = 0;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Trace<'c> {
    display_time_unit: &'static str,
    trace_events: Vec<Event<'c>>,
}

#[derive(Serialize)]
struct Event<'c> {
    name: Cow<'c, str>,
    #[serde(flatten)]
    kind: Kind<'c>,
    pid: u8,
    tid: usize,
}

#[derive(Serialize)]
#[serde(tag = "ph")]
enum Kind<'c> {
    /// In microseconds.
    #[serde(rename = "X")]
    Complete { cat: &'c str, ts: f64, dur: f64 },
    #[serde(rename = "M")]
    Metadata { args: TrackName },
}

#[derive(Serialize)]
struct TrackName {
    name: String,
}

pub fn lane_name(lane: usize) -> String {
    match lane {
        0 => "Main thread".into(),
        _ => format!("Worker {lane}"),
    }
}

pub fn to_json(profile: &Profile, catalog: &Catalog) -> serde_json::Result<Vec<u8>> {
    let event = |name, kind, tid| Event {
        name,
        kind,
        pid: 1,
        tid,
    };
    let names = (0..profile.lane_count()).map(lane_name);
    let tracks = ["Frames".into()].into_iter().chain(names).enumerate();
    let named = |(tid, name)| {
        event(
            "thread_name".into(),
            Kind::Metadata {
                args: TrackName { name },
            },
            tid,
        )
    };
    let mut trace_events: Vec<_> = tracks.map(named).collect();
    let origin = profile.frames().front().map(|first| first.start);
    for (frame, origin) in profile.frames().iter().zip(origin.into_iter().cycle()) {
        // Each end is rounded by itself, so that what was nested stays so.
        let nanoseconds = |at: f32| ((frame.start - origin).as_secs_f64() + f64::from(at)) * 1e9;
        let span = |cat, start, end| {
            let [start, end] = [start, end].map(|at| nanoseconds(at).round());
            Kind::Complete {
                cat,
                ts: start / 1e3,
                dur: (end - start) / 1e3,
            }
        };
        trace_events.push(event(
            "Frame".into(),
            span("frame", 0.0, frame.busy()),
            FRAMES_TRACK,
        ));
        for run in &frame.runs {
            let Some(system) = catalog.system(run.system) else {
                continue;
            };
            let name = match run.part {
                Part::Body => system.path.as_str().into(),
                Part::Commands => format!("{} (commands)", system.path).into(),
            };
            let kind = span(catalog.schedule_name(system), run.start, run.end);
            trace_events.push(event(name, kind, usize::from(run.lane) + 1));
        }
    }
    serde_json::to_vec(&Trace {
        display_time_unit: "ms",
        trace_events,
    })
}
