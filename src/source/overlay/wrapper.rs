//! A program that cargo runs in place of the compiler. It swaps a crate's root file for its copy.

use std::{
    env,
    ffi::OsString,
    fs, io,
    path::{self, Component, Path, PathBuf},
    process::{Command, ExitCode},
};

/// The variable that names the folder of the copies.
pub const COPIES: &str = "VANTAGE_OVERLAY";
/// The variable with more flags for the compiler, one to a line.
pub const FLAGS: &str = "VANTAGE_OVERLAY_FLAGS";

/// The whole absolute path is repeated under `copies`, so that relative paths in the source hold.
pub fn copy_of(copies: &Path, original: &Path) -> PathBuf {
    let is_within_drive =
        |part: &Component| !matches!(part, Component::Prefix(_) | Component::RootDir);
    let mut copy = copies.to_owned();
    copy.extend(original.components().filter(is_within_drive));
    copy
}

fn redirect(arguments: &mut Vec<OsString>, copies: &Path) -> Option<()> {
    let root = arguments.iter_mut().find(|argument| {
        let path = Path::new(argument);
        path.extension().is_some_and(|ending| ending == "rs") && path.is_file()
    })?;
    let copy = copy_of(copies, &path::absolute(&*root).ok()?);
    *root = copy.is_file().then_some(copy)?.into();
    arguments.extend(env::var(FLAGS).ok()?.lines().map(OsString::from));
    Some(())
}

fn main() -> io::Result<ExitCode> {
    let copies = PathBuf::from(env::var_os(COPIES).unwrap_or_default());
    let compiler = env::args_os().nth(1).ok_or(io::ErrorKind::InvalidInput)?;
    let mut arguments = Vec::from_iter(env::args_os().skip(2));
    // Cargo moves a command that is too long into a file of its own.
    match (arguments
        .first()
        .and_then(|it| it.to_str()?.strip_prefix('@')))
    .map(PathBuf::from)
    {
        Some(file) => {
            let mut listed = Vec::from_iter(fs::read_to_string(&file)?.lines().map(OsString::from));
            redirect(&mut listed, &copies);
            fs::write(file, listed.join("\n".as_ref()).as_encoded_bytes())?;
        }
        None => drop(redirect(&mut arguments, &copies)),
    }
    match Command::new(compiler).args(arguments).status()?.success() {
        true => Ok(ExitCode::SUCCESS),
        false => Ok(ExitCode::FAILURE),
    }
}
