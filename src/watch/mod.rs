//! Watching a program for a test: its frames, its textures and its errors, as the `FERROGL_*` variables ask.
//!
//! With none of them set, each hook returns at once. With one set, the user has asked the library to print and to end
//! the process, which it otherwise never does.

pub mod frames;
mod report;
mod save;
mod settings;
pub mod textures;

use settings::settings;

/// Starts to watch a new context.
pub fn adopt(ctx: &mut state::Context) {
    let Some(settings) = settings() else { return };
    report::begin(settings.wants_frames());
    if settings.fail_on_error {
        ctx.debug.on_error = Some(|message| report::fail(format_args!("{message}")));
    }
}
