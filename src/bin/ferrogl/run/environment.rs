//! Turns options into the variables that the loader, the library and the fixed clock read.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use capture::variable;

use super::Options;
use crate::Result;

pub fn set(program: &mut Command, libraries: &Path, options: &Options) -> Result<()> {
    let has = |bytes: &[u8]| libraries.as_os_str().as_bytes().iter().any(|byte| bytes.contains(byte));
    if has(b":;") {
        return Err(format!("the loader cannot search {}, whose name has a ':' or a ';'", libraries.display()).into());
    }
    program.env("LD_LIBRARY_PATH", joined([Some(libraries.into()), inherited("LD_LIBRARY_PATH")]));
    if options.fixed_clock {
        // Spaces separate preloads, but a bare name is looked for along the search path.
        let clock = if has(b" ") { clock::FILE_NAME.into() } else { libraries.join(clock::FILE_NAME) };
        // A sanitizer's runtime insists on being first.
        program.env("LD_PRELOAD", joined([inherited("LD_PRELOAD"), Some(clock.into())]));
    }
    if let (Some(chosen), Some(limit)) = (&options.capture_frames, options.frames)
        && chosen.first() > limit.get()
    {
        return Err(format!("--capture-frames {chosen} has none of the first {limit} frames").into());
    }

    let text = |value: &dyn ToString| OsString::from(value.to_string());
    let folder = |path: &Option<PathBuf>| path.as_deref().map(writable_folder).transpose();
    let settings = [
        (variable::FRAMES, options.frames.map(|limit| text(&limit))),
        (variable::FRAME_END, options.frame_end.as_ref().map(OsString::from)),
        (variable::CAPTURE, folder(&options.capture)?),
        (variable::CAPTURE_FRAMES, options.capture_frames.as_ref().map(|chosen| text(chosen))),
        (variable::DUMP_TEXTURES, folder(&options.dump_textures)?),
        (variable::FAIL_ON_ERROR, options.fail_on_error.then(|| "1".into())),
        (clock::RATE_VARIABLE, options.clock_rate.map(|rate| text(&rate))),
    ];
    program.envs(settings.into_iter().filter_map(|(name, value)| Some((name, value?))));
    Ok(())
}

fn inherited(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

fn joined(parts: [Option<OsString>; 2]) -> OsString {
    parts.into_iter().flatten().collect::<Vec<_>>().join(OsStr::new(":"))
}

/// Creates a folder and tries it, so that a mistake shows before the program has run. Returns its absolute path.
fn writable_folder(folder: &Path) -> Result<OsString> {
    let tried = std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    let path = tried.and_then(|_| std::path::absolute(folder));
    Ok(path.map_err(|error| format!("cannot write to the folder {}: {error}", folder.display()))?.into())
}
