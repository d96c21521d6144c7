//! Watching a program for a test: its frames, textures, shaders and errors, as the `FERROGL_*` variables ask.
//!
//! With none of them set, each hook returns at once. With one set, the user has asked the library to print and to end
//! the process, which it otherwise never does.

pub mod frames;
mod report;
mod save;
mod settings;
pub mod shaders;
pub mod textures;

use state::ErrorCode;

pub use report::refused;
use settings::settings;

/// Starts to watch a new context.
pub fn adopt(ctx: &mut state::Context) {
    report::count_messages_at_exit();
    let Some(settings) = settings() else { return };
    report::begin(settings.wants_frames());
    if settings.fail_on_error {
        ctx.debug.on_error = Some(fail_unless_ignored);
    }
}

fn fail_unless_ignored(code: ErrorCode, description: &str) {
    let error = gl::Name(code as u32).to_string();
    // A description starts with its call, as in "glEnable(cap = 0x1234): ..." and "glEnd: ...".
    let call = description.split(['(', ':']).next().unwrap_or_default();
    let ignored = settings().and_then(|settings| settings.ignored_errors.as_ref());
    if !ignored.is_some_and(|ignored| ignored.contains(call, &error)) {
        report::fail(format_args!("{error} in {description}"));
    }
}
