//! The folder that holds the library under all its names.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use fronts::CORE;

use crate::Result;

/// Finds the folder. Beside a library that Cargo has built, it is `lib`, and is first brought up to date. For an
/// installed `PREFIX/bin/ferrogl` it is `PREFIX/lib/ferrogl`, wherever the prefix has been moved.
pub fn prepare() -> Result<PathBuf> {
    let command = std::env::current_exe()?;
    let home = command.parent().ok_or("the command is in no folder")?;
    let beside = home.join("lib");
    let installed = home.parent().unwrap_or(home).join("lib/ferrogl");
    if home.join(CORE).exists() {
        fill(&beside, &home.join(CORE)).map_err(|error| format!("cannot fill {}: {error}", beside.display()))?;
    }
    let found = [&beside, &installed].into_iter().find(|folder| folder.join(CORE).exists());
    let missing = || format!("{CORE} is neither in {} nor in {}", home.display(), installed.display());
    Ok(found.ok_or_else(missing)?.clone())
}

fn fill(folder: &Path, built: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let core = folder.join(CORE);
    let identity = |path: &Path| fs::metadata(path).map(|file| (file.dev(), file.ino())).ok();
    if identity(&core) != identity(built) {
        // A development folder follows every rebuild. A release folder stands alone, and can be moved.
        fronts::replace(&core, |path| {
            let linked = if cfg!(debug_assertions) {
                std::os::unix::fs::symlink(Path::new("..").join(CORE), path)
            } else {
                fs::hard_link(built, path)
            };
            linked.or_else(|_| fs::copy(built, path).map(drop))
        })?;
    }
    fronts::update(&folder.join(clock::FILE_NAME), clock::CONTENTS)?;
    fronts::write_all(folder)
}
