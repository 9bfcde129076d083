//! Opening a line in the user's code editor.

use crate::platform::process;
use std::{io, path::Path};

pub struct Preset {
    pub name: &'static str,
    pub command: &'static str,
}

/// On Windows `code` is a batch file, which only a shell can run.
const VS_CODE: &str = match cfg!(windows) {
    true => "rundll32 url.dll,FileProtocolHandler vscode://file/{file}:{line}:{column}",
    false => "code --goto {file}:{line}:{column}",
};

pub const PRESETS: &[Preset] = &[
    Preset {
        name: "VS Code",
        command: VS_CODE,
    },
    Preset {
        name: "VSCodium",
        command: "codium --goto {file}:{line}:{column}",
    },
    Preset {
        name: "Cursor",
        command: "cursor --goto {file}:{line}:{column}",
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
pub fn open(command: &str, at: &Position) -> Result<(), OpeningError> {
    if !command.trim().is_empty() {
        return run(command, at);
    }
    // VS Code's command starts on any Windows, so there it comes last.
    let (first, rest) = PRESETS.split_at(usize::from(cfg!(windows)));
    let is_started = rest
        .iter()
        .chain(first)
        .any(|preset| run(preset.command, at).is_ok());
    is_started.then_some(()).ok_or(OpeningError::NoEditor)
}

/// The command is split before the path goes in, so whatever that holds, it stays within one argument.
fn run(command: &str, at: &Position) -> Result<(), OpeningError> {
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
