//! What the library, which captures pictures, shares with the command, which asks for them and compares them.
#![forbid(unsafe_code)]

mod difference;
mod errors;
mod event;
mod frames;
mod picture;

pub use difference::Difference;
pub use errors::ErrorList;
pub use event::Event;
pub use frames::{FrameEnd, FrameList, PROBE_SIZE};
pub use picture::{Effort, Picture, Samples, png_size, write_png};

/// The environment variables that the library reads. docs/settings.md describes them.
pub mod variable {
    pub const FRAMES: &str = "FERROGL_FRAMES";
    pub const FRAME_END: &str = "FERROGL_FRAME_END";
    pub const COUNT_PROBES: &str = "FERROGL_COUNT_PROBES";
    pub const CAPTURE: &str = "FERROGL_CAPTURE";
    pub const CAPTURE_FRAMES: &str = "FERROGL_CAPTURE_FRAMES";
    pub const LAST_FRAME: &str = "FERROGL_LAST_FRAME";
    pub const DUMP_TEXTURES: &str = "FERROGL_DUMP_TEXTURES";
    pub const DUMP_SHADERS: &str = "FERROGL_DUMP_SHADERS";
    pub const FAIL_ON_ERROR: &str = "FERROGL_FAIL_ON_ERROR";
    pub const IGNORE_ERRORS: &str = "FERROGL_IGNORE_ERRORS";
    /// Private to `ferrogl run`: the file to which each process appends its [`Event`](crate::Event)s.
    pub const EVENTS: &str = "_FERROGL_EVENTS";
}

/// The exit status when a check fails.
pub const FAILED: u8 = 1;
/// The exit status when a check cannot be made: a setting is wrong, or a file cannot be read or written.
pub const TROUBLE: u8 = 2;
