//! The front libraries: `libGL.so.1` and its siblings.
//!
//! The loader matches a preloaded library by its SONAME alone, and a linker records the SONAME as needed, so each
//! name has to be a file of its own. A front holds no state: it defines every entry point as a jump through a
//! table of `libferrogl.so`, which it finds in its own folder. `libGL.so.1` also loads all its siblings, so that
//! a program that has only it preloaded gets ours when it opens one of them later.

use std::io;
use std::path::Path;

/// The library that holds the code and the state.
pub const CORE: &str = "libferrogl.so";

/// The preload with which `ferrogl run` keeps other OpenGL libraries out. `redirect.c` says how.
pub const REDIRECT: &str = "libferrogl-redirect.so";
const REDIRECT_CONTENTS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libferrogl-redirect.so"));

pub struct Front {
    pub soname: &'static str,
    /// The name that `cc -l` and some loaders look for.
    pub bare_name: Option<&'static str>,
    pub contents: &'static [u8],
}

pub const FRONTS: &[Front] = &include!(concat!(env!("OUT_DIR"), "/fronts.rs"));

/// Puts the redirect and every front into `folder`. Programs that are running from there are not disturbed.
pub fn write_all(folder: &Path) -> io::Result<()> {
    for front in FRONTS {
        let file = folder.join(front.soname);
        update(&file, front.contents)?;
        let Some(bare) = front.bare_name.map(|name| folder.join(name)) else { continue };
        // Many ways of copying a folder leave symbolic links out, and the loader would then take the system's library.
        if bare.is_symlink() || !holds(&bare, front.contents) {
            replace(&bare, |path| std::fs::hard_link(&file, path).or_else(|_| std::fs::write(path, front.contents)))?;
        }
    }
    update(&folder.join(REDIRECT), REDIRECT_CONTENTS)
}

/// Replaces a file, unless it already has these contents.
pub fn update(path: &Path, contents: &[u8]) -> io::Result<()> {
    if holds(path, contents) { Ok(()) } else { replace(path, |path| std::fs::write(path, contents)) }
}

fn holds(path: &Path, contents: &[u8]) -> bool {
    std::fs::read(path).is_ok_and(|found| found == contents)
}

/// Has `create` make a file under a temporary name, and then gives it the name `path` in one step.
pub fn replace(path: &Path, create: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    let temporary = path.with_extension(format!("new-{}", std::process::id()));
    let result = create(&temporary).and_then(|()| std::fs::rename(&temporary, path));
    // Renaming leaves both names when they are links to one file.
    _ = std::fs::remove_file(&temporary);
    result
}
