//! Paths as a scene holds them: with `/`, so that every system reads them alike.
//!
//! `Path` knows only the rules of the system that it runs on, so this works on text.

/// Whose rules a path follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// A backslash is part of a name.
    Unix,
    Windows,
}

impl Rules {
    pub const NATIVE: Self = match cfg!(windows) {
        true => Self::Windows,
        false => Self::Unix,
    };

    /// This system's, unless the start of the path gives Windows away.
    pub fn of(path: &str) -> Self {
        let starts = [r"\\", r".\", r"..\"];
        match has_drive(path) || starts.iter().any(|start| path.starts_with(start)) {
            true => Self::Windows,
            false => Self::NATIVE,
        }
    }

    pub fn with_slashes(self, path: &str) -> String {
        match self {
            Self::Unix => path.into(),
            Self::Windows => without_verbatim_mark(path).replace('\\', "/"),
        }
    }

    /// The way from a folder to a file, both absolute and without `..`. It starts with `./` or `../`,
    /// unless the file is on another drive or share, which only its whole path leads to.
    pub fn route(self, folder: &str, file: &str) -> String {
        let (folder, file) = (self.with_slashes(folder), self.with_slashes(file));
        let (home, from) = self.split_volume(&folder);
        let (volume, to) = self.split_volume(&file);
        let relative = pathdiff::diff_paths(to, from).filter(|_| volume.eq_ignore_ascii_case(home));
        let Some(relative) = relative else {
            return file;
        };
        let text = Self::NATIVE.with_slashes(&relative.to_string_lossy());
        match relative.starts_with("..") {
            true => text,
            false => format!("./{text}"),
        }
    }

    /// Splits `C:` or `//server/share` from the rest of a path that has slashes.
    fn split_volume(self, path: &str) -> (&str, &str) {
        let slashes_in_volume = match self {
            Self::Unix => return ("", path),
            Self::Windows if path.starts_with("//") => 3,
            Self::Windows => 0,
        };
        let end = path.match_indices('/').nth(slashes_in_volume);
        (end.and_then(|(end, _)| path.split_at_checked(end))).unwrap_or((path, "/"))
    }
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// Whether a path that has slashes is absolute on any system.
pub fn is_rooted(path: &str) -> bool {
    path.starts_with('/') || has_drive(path)
}

/// `C:\a` for `\\?\C:\a`, which is how Windows gives a canonical path, and likewise for a share.
pub fn without_verbatim_mark(path: &str) -> String {
    match path.strip_prefix(r"\\?\") {
        Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}"),
        Some(rest) if has_drive(rest) => rest.into(),
        _ => path.into(),
    }
}
