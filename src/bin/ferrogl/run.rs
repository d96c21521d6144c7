//! `ferrogl run`: a program with our libraries first in its search path.

use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode};

use crate::Result;

/// Becomes the program, which thereby gets our signals and gives our status. Returns only if that fails, with the
/// status that a shell would give.
pub fn run(folder: &Path, program: &OsStr, arguments: &[OsString]) -> Result<ExitCode> {
    if folder.as_os_str().as_bytes().iter().any(|byte| b":;".contains(byte)) {
        return Err(format!("the loader cannot search {}, whose name has a ':' or a ';'", folder.display()).into());
    }
    let mut search_path = OsString::from(folder);
    if let Some(rest) = std::env::var_os("LD_LIBRARY_PATH").filter(|rest| !rest.is_empty()) {
        search_path.extend([":".into(), rest]);
    }
    let error = Command::new(program).args(arguments).env("LD_LIBRARY_PATH", search_path).exec();
    eprintln!("ferrogl: cannot run {}: {error}", program.display());
    Ok(ExitCode::from(if error.kind() == ErrorKind::NotFound { 127 } else { 126 }))
}
