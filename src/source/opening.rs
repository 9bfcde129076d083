//! Opening a line in the user's code editor.

use crate::platform::process::{self, Launched};
use std::{io, path::Path};

pub struct Preset {
    pub name: &'static str,
    pub command: &'static str,
}

/// On Windows the program of VS Code, and of its forks, is a batch file, which only a shell can run.
macro_rules! like_vs_code {
    ($program:literal, $scheme:literal) => {
        match cfg!(windows) {
            true => concat!(
                "rundll32 url.dll,FileProtocolHandler ",
                $scheme,
                "://file/{file}:{line}:{column}"
            ),
            false => concat!($program, " --goto {file}:{line}:{column}"),
        }
    };
}

pub const PRESETS: &[Preset] = &[
    Preset {
        name: "VS Code",
        command: like_vs_code!("code", "vscode"),
    },
    Preset {
        name: "VSCodium",
        command: like_vs_code!("codium", "vscodium"),
    },
    Preset {
        name: "Cursor",
        command: like_vs_code!("cursor", "cursor"),
    },
    Preset {
        name: "Zed",
        command: "zed {file}:{line}:{column}",
    },
    Preset {
        name: "RustRover",
        command: "rustrover --line {line} {file}",
    },
    Preset {
        name: "Sublime Text",
        command: "subl {file}:{line}:{column}",
    },
    Preset {
        name: "Emacs",
        command: "emacsclient --no-wait +{line}:{column} {file}",
    },
    Preset {
        name: "gVim",
        command: "gvim --remote-silent +{line} {file}",
    },
    Preset {
        name: "Neovide",
        command: "neovide {file} -- +{line}",
    },
    Preset {
        name: "Kate",
        command: "kate --line {line} --column {column} {file}",
    },
];

pub struct Position<'p> {
    /// Absolute, so that it cannot pass for an option.
    pub file: &'p Path,
    pub line: u32,
    pub column: u32,
}

#[derive(Debug, thiserror::Error)]
pub enum OpeningError {
    #[error("no code editor was found")]
    NoEditor,
    #[error("the code editor's command has a quote that is not closed")]
    Quotes,
    #[error("{program} could not be started: {cause}")]
    Start { program: String, cause: io::Error },
}

/// With a blank `command`, the first preset that is installed.
pub fn open(command: &str, at: &Position) -> Result<Launched, OpeningError> {
    if !command.trim().is_empty() {
        return run(command, at);
    }
    let mut commands = Vec::from_iter(PRESETS.iter().map(|it| it.command));
    // A link starts whether or not its editor is there.
    commands.sort_by_key(|it| it.contains("://"));
    let mut started = commands.into_iter().filter_map(|it| run(it, at).ok());
    started.next().ok_or(OpeningError::NoEditor)
}

/// The command is split before the path goes in, so whatever that holds, it stays within one argument.
fn run(command: &str, at: &Position) -> Result<Launched, OpeningError> {
    let escaped = match cfg!(windows) {
        true => command.replace('\\', r"\\"),
        false => command.into(),
    };
    let mut words = shlex::split(&escaped).ok_or(OpeningError::Quotes)?;
    if !command.contains("{file}") {
        words.push("{file}".into());
    }
    let (program, arguments) = words.split_first().ok_or(OpeningError::NoEditor)?;
    let arguments = arguments.iter().map(|word| {
        (word.replace("{line}", &at.line.to_string()))
            .replace("{column}", &at.column.to_string())
            .replace("{file}", &at.file.to_string_lossy())
    });
    process::launch(program, arguments).map_err(|cause| OpeningError::Start {
        program: program.clone(),
        cause,
    })
}
