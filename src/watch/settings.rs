//! The variables that turn watching on.

use std::ffi::{OsString, c_void};
use std::fmt::Display;
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::str::FromStr;

use capture::{ErrorList, FrameEnd, FrameList, variable};
use once_cell::sync::Lazy;

use super::report;

pub struct Settings {
    pub frames: Option<NonZeroU64>,
    /// Without one, every kind counts until the first swap, and then swaps alone.
    pub frame_end: Option<FrameEnd>,
    pub count_probes: bool,
    pub capture: Option<PathBuf>,
    pub capture_frames: Option<FrameList>,
    pub last_frame: Option<PathBuf>,
    pub dump_textures: Option<PathBuf>,
    pub dump_shaders: Option<PathBuf>,
    pub fail_on_error: bool,
    pub ignored_errors: Option<ErrorList>,
    /// Steps the fixed clock, if that is preloaded.
    pub step_clock: Option<extern "C" fn()>,
}

/// `None` if nothing is to be watched.
pub fn settings() -> Option<&'static Settings> {
    static SETTINGS: Lazy<Option<Settings>> = Lazy::new(|| Some(Settings::read()).filter(Settings::watches));
    SETTINGS.as_ref()
}

impl Settings {
    fn read() -> Self {
        Self {
            frames: parsed(variable::FRAMES),
            frame_end: parsed(variable::FRAME_END),
            count_probes: switch(variable::COUNT_PROBES),
            capture: folder(variable::CAPTURE),
            capture_frames: parsed(variable::CAPTURE_FRAMES),
            last_frame: path(variable::LAST_FRAME),
            dump_textures: folder(variable::DUMP_TEXTURES),
            dump_shaders: folder(variable::DUMP_SHADERS),
            fail_on_error: switch(variable::FAIL_ON_ERROR),
            ignored_errors: parsed(variable::IGNORE_ERRORS),
            step_clock: find_clock(),
        }
    }

    fn watches(&self) -> bool {
        let dumps = self.dump_textures.is_some() || self.dump_shaders.is_some();
        self.wants_frames() || dumps || self.fail_on_error || self.step_clock.is_some()
    }

    pub fn wants_frames(&self) -> bool {
        self.frames.is_some() || self.capture.is_some() || self.last_frame.is_some()
    }
}

/// A set-user-ID program must not write files where its caller says.
pub fn value(name: &str) -> Option<OsString> {
    // SAFETY: the call has no preconditions.
    let is_privileged = unsafe { libc::getauxval(libc::AT_SECURE) } != 0;
    std::env::var_os(name).filter(|value| !value.is_empty() && !is_privileged)
}

fn parsed<T: FromStr<Err: Display>>(name: &str) -> Option<T> {
    let text = value(name)?;
    let refuse = |error| report::give_up(format_args!("{name}={text:?} is not valid: {error}"));
    Some(text.to_string_lossy().parse().unwrap_or_else(refuse))
}

fn switch(name: &str) -> bool {
    match value(name) {
        Some(text) if text != "0" && text != "1" => {
            report::give_up(format_args!("{name} must be 0 or 1, not {text:?}"))
        }
        text => text.is_some_and(|text| text == "1"),
    }
}

/// Absolute, since the program may change its working folder.
fn path(name: &str) -> Option<PathBuf> {
    let path = PathBuf::from(value(name)?);
    Some(std::path::absolute(&path).unwrap_or(path))
}

fn folder(name: &str) -> Option<PathBuf> {
    let folder = path(name)?;
    if let Err(error) = std::fs::create_dir_all(&folder) {
        report::give_up(format_args!("cannot create {} for {name}: {error}", folder.display()));
    }
    Some(folder)
}

fn find_clock() -> Option<extern "C" fn()> {
    // SAFETY: the name is a C string, and the function of that name has this type.
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, clock::END_FRAME_SYMBOL.as_ptr());
        // The program must not take our miss for one of its own.
        libc::dlerror();
        std::mem::transmute::<*mut c_void, Option<extern "C" fn()>>(address)
    }
}
