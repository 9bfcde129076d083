//! The crates that are locked, and their source as cargo has unpacked it.

use crate::support::files::project_file;
use serde_json::Value;
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    process::Command,
};

fn metadata() -> Value {
    let output = Command::new(env!("CARGO"))
        .args([
            "metadata",
            "--format-version=1",
            "--frozen",
            "--filter-platform=host-tuple",
        ])
        .current_dir(project_file(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

pub fn source_of_crate(name: &str) -> PathBuf {
    let metadata = metadata();
    let mut packages = metadata["packages"].as_array().unwrap().iter();
    let manifest = &packages.find(|it| it["name"] == name).unwrap()["manifest_path"];
    Path::new(manifest.as_str().unwrap()).with_file_name("src")
}

pub fn root_of_crate(name: &str) -> String {
    std::fs::read_to_string(source_of_crate(name).join("lib.rs")).unwrap()
}

pub fn has_warning(path: &Path, part: &str) -> bool {
    match std::fs::read_dir(path) {
        Ok(mut folder) => folder.any(|entry| has_warning(&entry.unwrap().path(), part)),
        Err(_) => {
            let code = std::fs::read_to_string(path).unwrap_or_default();
            let mut warnings = code.split("warn!(").skip(1);
            warnings.any(|rest| rest.split(");").next().unwrap().contains(part))
        }
    }
}

/// Those that are locked, and those that a crate of this build could bring in with a feature.
pub fn crates() -> BTreeSet<String> {
    let metadata = metadata();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let optional = packages
        .flat_map(|package| package["dependencies"].as_array().unwrap())
        .filter_map(|dependency| dependency["name"].as_str());
    let locked = include_str!("../../../Cargo.lock")
        .lines()
        .filter_map(|line| line.strip_prefix("name = \"")?.strip_suffix('"'));
    optional
        .chain(locked)
        .map(|name| name.replace('-', "_"))
        .collect()
}
