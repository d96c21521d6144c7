//! The folder that holds the library under all its names.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use fronts::CORE;

use crate::Result;

/// Finds the folder. Beside a library that Cargo has built, it is `lib`, and is first brought up to date.
pub fn prepare() -> Result<PathBuf> {
    let command = std::env::current_exe()?;
    let home = command.parent().ok_or("the command is in no folder")?;
    let folder = home.join("lib");
    if home.join(CORE).exists() {
        fill(&folder, &home.join(CORE)).map_err(|error| format!("cannot fill {}: {error}", folder.display()))?;
    } else if !folder.join(CORE).exists() {
        return Err(format!("{CORE} is not in {}; `cargo build` puts it there", home.display()).into());
    }
    Ok(folder)
}

fn fill(folder: &Path, built: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let core = folder.join(CORE);
    let identity = |path: &Path| fs::metadata(path).map(|file| (file.dev(), file.ino())).ok();
    if identity(&core) != identity(built) {
        // A development folder follows every rebuild. A release folder stands alone, and can be moved.
        fronts::replace(&core, |path| {
            let linked = match cfg!(debug_assertions) {
                true => std::os::unix::fs::symlink(Path::new("..").join(CORE), path),
                false => fs::hard_link(built, path),
            };
            linked.or_else(|_| fs::copy(built, path).map(drop))
        })?;
    }
    fronts::write_all(folder)
}
