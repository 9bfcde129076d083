//! The project's own source, for the tests of how it is arranged.

use super::files::project_file;
use std::fs;

pub struct Source {
    /// Such as `["ui", "kit", "theme"]`.
    pub module: Vec<String>,
    /// Without the lines that are comments.
    pub code: String,
}

/// The Rust files in a folder of `src`, at any depth.
pub fn under(folder: &str) -> Vec<Source> {
    let (mut found, mut waiting) = (Vec::new(), vec![project_file(folder)]);
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let module = path
                .strip_prefix(project_file("src"))
                .unwrap()
                .with_extension("");
            let text = fs::read_to_string(&path).unwrap();
            let lines = text
                .split_inclusive('\n')
                .filter(|line| !line.trim_start().starts_with("//"));
            found.push(Source {
                module: module
                    .iter()
                    .map(|step| step.to_string_lossy().into())
                    .collect(),
                code: lines.collect(),
            });
        }
    }
    assert!(!found.is_empty(), "{folder} has no source");
    found
}

impl Source {
    /// The contents of its string literals.
    pub fn strings(&self) -> Vec<String> {
        let plain = self
            .code
            .replace(r"\\", "")
            .replace("\\\"", "")
            .replace("'\"'", "");
        plain
            .split('"')
            .skip(1)
            .step_by(2)
            .map(Into::into)
            .collect()
    }
}
