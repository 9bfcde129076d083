//! Adding derives from a program of one's own.

use bevy_vantage::{ReflectError, ReflectProgress, ReflectReport, ReflectRun};
use std::{
    error::Error,
    fs, io,
    path::PathBuf,
    sync::{Arc, atomic::AtomicBool},
};

#[test]
fn a_run_is_set_up_previewed_written_and_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let manifest =
        "[package]\nname = \"empty\"\n[lib]\npath = \"lib.rs\"\n[features]\nextra = []\n";
    fs::write(folder.path().join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.path().join("lib.rs"), "").unwrap();
    let run = ReflectRun::new(folder.path())
        .packages(["empty"])
        .features(["extra"])
        .all_features(false)
        .no_default_features(false)
        .on_progress(|progress| {
            if let ReflectProgress::Step(text) | ReflectProgress::Detail(text) = progress {
                assert!(!text.is_empty());
            }
        });
    let report: ReflectReport = run.preview().unwrap();
    assert!(
        report.is_empty() && report.diff().is_empty() && !format!("{report}{report:?}").is_empty()
    );
    assert!(matches!(
        run.write(),
        Err(ReflectError::NoVersionControl(_))
    ));
    let run = run.allow_dirty(true);
    assert!(run.write().is_ok());
    let run = run.cancel_on(Arc::new(AtomicBool::new(true)));
    assert!(matches!(run.preview(), Err(ReflectError::Cancelled)));
}

#[test]
fn each_error_holds_its_cause() {
    let (text, path, failure) = (
        || String::from("cause"),
        || PathBuf::from("cause"),
        || io::Error::other("cause"),
    );
    let errors = [
        ReflectError::Tool(text(), failure()),
        ReflectError::Workspace(text()),
        ReflectError::DoesNotCompile(text()),
        ReflectError::Unsettled(text()),
        ReflectError::Uncommitted(text()),
        ReflectError::NoVersionControl(path()),
        ReflectError::Changed(path()),
        ReflectError::File(path(), failure()),
    ];
    for error in errors {
        let error: Box<dyn Error + Send + Sync> = error.into();
        assert!(error.to_string().contains("cause"));
    }
}
