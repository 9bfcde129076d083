//! New texts for files: showing them as a diff, and writing all or none.

use super::error::ReflectError;
use crate::platform;
use similar::TextDiff;
use std::path::PathBuf;

pub struct Rewrite {
    pub path: PathBuf,
    /// The path from the workspace's root.
    pub name: String,
    pub before: String,
    pub after: String,
}

impl Rewrite {
    /// In the form that `git apply` takes.
    pub fn diff(&self) -> String {
        let (old, new) = (format!("a/{}", self.name), format!("b/{}", self.name));
        let diff = TextDiff::from_lines(&self.before, &self.after);
        diff.unified_diff().header(&old, &new).to_string()
    }

    fn write(&self, text: &str) -> Result<(), ReflectError> {
        platform::write(&self.path, text.as_bytes()).map_err(ReflectError::of_file(&self.name))
    }

    fn check_unchanged(&self) -> Result<(), ReflectError> {
        match platform::read(&self.path).is_ok_and(|now| now == self.before.as_bytes()) {
            true => Ok(()),
            false => Err(ReflectError::Changed(self.name.clone().into())),
        }
    }
}

/// Some of them without the others would not compile, so a failure takes back what was written.
pub fn write_all(rewrites: &[Rewrite]) -> Result<(), ReflectError> {
    rewrites.iter().try_for_each(Rewrite::check_unchanged)?;
    for (done, rewrite) in rewrites.iter().enumerate() {
        let written = (rewrite.check_unchanged()).and_then(|()| rewrite.write(&rewrite.after));
        if let Err(error) = written {
            for written in rewrites.iter().take(done) {
                written.write(&written.before).ok();
            }
            return Err(error);
        }
    }
    Ok(())
}
