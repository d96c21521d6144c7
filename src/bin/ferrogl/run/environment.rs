//! Turns options into the variables that the loader, the library and the fixed clock read.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use capture::{PROBE_SIZE, variable};

use super::Options;
use crate::Result;

pub fn set(program: &mut Command, libraries: &Path, options: &Options) -> Result<()> {
    set_for_loader(program, libraries, options)?;
    set_for_library(program, options)
}

fn set_for_loader(program: &mut Command, libraries: &Path, options: &Options) -> Result<()> {
    let folder_name = libraries.as_os_str().as_bytes();
    if folder_name.contains(&b':') || folder_name.contains(&b';') {
        return Err(format!("the loader cannot search {}, whose name has a ':' or a ';'", libraries.display()).into());
    }
    program.env("LD_LIBRARY_PATH", joined([Some(libraries.into()), inherited("LD_LIBRARY_PATH")]));

    // Spaces separate preloads, but a bare name is looked for along the search path.
    let preload = |name: &str| if folder_name.contains(&b' ') { name.into() } else { libraries.join(name).into() };
    let clock = options.fixed_clock.then(|| preload(clock::FILE_NAME));
    let redirect = (!options.allow_other_gl).then(|| preload(fronts::REDIRECT));
    if clock.is_some() || redirect.is_some() {
        // A sanitizer's runtime that the user has preloaded must stay first.
        program.env("LD_PRELOAD", joined([inherited("LD_PRELOAD"), clock, redirect]));
        // One that the program is linked to would stop because it is not.
        program.env("ASAN_OPTIONS", joined([Some("verify_asan_link_order=0".into()), inherited("ASAN_OPTIONS")]));
    }
    Ok(())
}

fn set_for_library(program: &mut Command, options: &Options) -> Result<()> {
    if let Some(chosen) = &options.capture_frames
        && let Some(limit) = options.frames
        && chosen.first() > limit.get()
    {
        return Err(format!("--capture-frames {chosen} has none of the first {limit} frames").into());
    }

    let text = |value: &dyn ToString| OsString::from(value.to_string());
    let switch = |is_on: bool| is_on.then(|| OsString::from("1"));
    let folder = |path: &Option<PathBuf>| path.as_deref().map(writable_folder).transpose();
    let ignored: Vec<_> = options.ignore_errors.iter().map(ToString::to_string).collect();
    let settings = [
        (variable::FRAMES, options.frames.map(|limit| text(&limit))),
        (variable::FRAME_END, options.frame_end.as_ref().map(OsString::from)),
        (variable::COUNT_PROBES, switch(options.count_probes || expects_a_probe(options))),
        (variable::CAPTURE, folder(&options.capture)?),
        (variable::CAPTURE_FRAMES, options.capture_frames.as_ref().map(|chosen| text(chosen))),
        (variable::DUMP_TEXTURES, folder(&options.dump_textures)?),
        (variable::DUMP_SHADERS, folder(&options.dump_shaders)?),
        (variable::FAIL_ON_ERROR, switch(options.fail_on_error)),
        (variable::IGNORE_ERRORS, (!ignored.is_empty()).then(|| ignored.join(",").into())),
        (clock::RATE_VARIABLE, options.clock_rate.map(|rate| text(&rate))),
    ];
    program.envs(settings.into_iter().filter_map(|(name, value)| Some((name, value?))));
    Ok(())
}

/// Whether the run is to match a stored picture of the size of a probe, which only a probe can.
fn expects_a_probe(options: &Options) -> bool {
    let stored = options.expect.as_deref().filter(|_| !options.update);
    stored.and_then(capture::png_size) == Some(PROBE_SIZE)
}

fn inherited(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

fn joined(parts: impl IntoIterator<Item = Option<OsString>>) -> OsString {
    parts.into_iter().flatten().collect::<Vec<_>>().join(OsStr::new(":"))
}

/// Creates a folder and tries it, so that a mistake shows before the program has run. Returns its absolute path.
fn writable_folder(folder: &Path) -> Result<OsString> {
    let tried = std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    let path = tried.and_then(|_| std::path::absolute(folder));
    Ok(path.map_err(|error| format!("cannot write to the folder {}: {error}", folder.display()))?.into())
}
