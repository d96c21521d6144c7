//! The options of `ferrogl run`.

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::path::PathBuf;

use capture::{ErrorList, FrameEnd, FrameList};
use clap::ValueHint;

#[derive(clap::Args)]
pub struct Options {
    /// End the program after its Nth frame
    #[arg(long, value_name = "N")]
    pub frames: Option<NonZeroU64>,
    /// With --frames, fail if a frame takes longer than this; 0 waits for ever
    #[arg(long, value_name = "SECONDS", default_value_t = 60, requires = "frames")]
    pub frame_timeout: u64,
    /// Count only this kind of call as the end of a frame
    #[arg(long, value_name = "CALL", value_parser = FrameEnd::NAMES)]
    pub frame_end: Option<String>,
    /// Count pictures of 1x1 pixels as frames; they are otherwise taken for a program's probes
    #[arg(long)]
    pub count_probes: bool,
    /// Save frames as DIR/frame-0001.png and so on
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub capture: Option<PathBuf>,
    /// Save only these frames, such as 1,5,10-20,100-
    #[arg(long, value_name = "LIST", requires = "capture")]
    pub capture_frames: Option<FrameList>,
    /// Advance the program's time by a fixed step each frame, and fix its random seeds
    #[arg(long)]
    pub fixed_clock: bool,
    /// The frames in a second of the fixed clock [default: 60]
    #[arg(long, value_name = "FPS", requires = "fixed_clock")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub clock_rate: Option<u32>,
    /// Compare the last frame with FILE.png; on a difference, write FILE.actual.png and FILE.diff.png and exit with 1
    #[arg(long, value_name = "FILE.png")]
    pub expect: Option<PathBuf>,
    /// Let each channel differ from the expected picture by up to N, of 255
    #[arg(long, value_name = "N", default_value_t = 0, requires = "expect")]
    pub tolerance: u8,
    /// Write the last frame to the --expect file
    #[arg(long, requires = "expect")]
    pub update: bool,
    /// Stop at the first GL error, and name the call and the rule that it broke
    #[arg(long)]
    pub fail_on_error: bool,
    /// With --fail-on-error, let the errors of these calls pass, such as glGetIntegerv:GL_INVALID_ENUM,glTexParameter*
    #[arg(long, value_name = "CALLS", requires = "fail_on_error")]
    pub ignore_errors: Vec<ErrorList>,
    /// Save the source and the log of each shader, and the log of each link, in DIR
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub dump_shaders: Option<PathBuf>,
    /// Save each uploaded texture image as a PNG in DIR
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub dump_textures: Option<PathBuf>,
    /// Let the program load another OpenGL library, as its RPATH or its own code may ask
    #[arg(long)]
    pub allow_other_gl: bool,
    /// When to start a private X server
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub xvfb: When,
    /// The size of the private X server's screen
    #[arg(long, value_name = "WxH", default_value = "1920x1080", value_parser = screen_size)]
    pub screen: (u16, u16),
    /// The program and its arguments
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum When {
    /// If DISPLAY is not set, once the program connects to X
    Auto,
    /// Before the program, even if there is a display
    Always,
    /// Leave DISPLAY as it is
    Never,
}

fn screen_size(text: &str) -> Result<(u16, u16), &'static str> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=16384).contains(side));
    let size = text.split_once('x').and_then(|(width, height)| side(width).zip(side(height)));
    size.ok_or("expected a size such as 1920x1080, up to 16384 each way")
}

impl Options {
    /// Whether a run with no frame is a failure.
    pub fn wants_frames(&self) -> bool {
        self.frames.is_some() || self.capture.is_some() || self.expect.is_some()
    }

    /// Whether there is anything to judge when the program has ended.
    pub fn watches(&self) -> bool {
        self.wants_frames() || self.fail_on_error || self.dump_textures.is_some() || self.dump_shaders.is_some()
    }

    pub fn needs_display(&self) -> bool {
        match self.xvfb {
            When::Auto => std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()),
            When::Always => true,
            When::Never => false,
        }
    }

    pub fn program(&self) -> impl std::fmt::Display {
        self.command[0].display()
    }
}
