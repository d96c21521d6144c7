//! Telling the user and `ferrogl run` what has happened, and ending the process.

use std::fmt::Arguments;
use std::io::Write;
use std::sync::{Once, OnceLock};

use capture::{Event, FAILED, TROUBLE, variable};

use super::settings::value;

/// Returns whether `ferrogl run` has heard of it. The file is opened each time, as programs close what is not theirs.
pub fn tell(event: Event) -> bool {
    let file = value(variable::EVENTS).and_then(|path| std::fs::File::options().append(true).open(path).ok());
    file.is_some_and(|mut file| file.write_all(&event.encode()).is_ok())
}

/// Takes note of a context. Where `ferrogl run` is not there to do so, sees to it that drawing no frame is a failure.
pub fn begin(wants_frames: bool) {
    /// The process that made the first context. Its forked children inherit the handler, but need not draw.
    static PROCESS: OnceLock<u32> = OnceLock::new();
    extern "C" fn at_exit() {
        if PROCESS.get() == Some(&std::process::id()) && super::frames::count() == 0 {
            fail(format_args!("the program made an OpenGL context, but drew no frame"));
        }
    }
    let is_first = PROCESS.set(std::process::id()).is_ok();
    if is_first && !tell(Event::Context) && wants_frames {
        // SAFETY: the library is never unloaded, so the handler stays valid.
        unsafe { libc::atexit(at_exit) };
    }
}

/// Says that a request for a context or a config cannot be met. That may be how the program finds out what there is,
/// so `ferrogl run` shows it only if the run fails.
pub fn refused(message: Arguments) {
    if state::debug::prints() {
        state::debug::print(message);
    } else {
        tell(Event::Refusal(message.to_string()));
    }
}

/// Sees to it that the last counts of folded messages are printed.
pub fn count_messages_at_exit() {
    static REGISTERED: Once = Once::new();
    extern "C" fn at_exit() {
        state::debug::print_counts();
    }
    if state::debug::prints() {
        // SAFETY: the library is never unloaded, so the handler stays valid.
        REGISTERED.call_once(|| _ = unsafe { libc::atexit(at_exit) });
    }
}

/// Ends the process because a check has failed.
pub fn fail(message: Arguments) -> ! {
    state::debug::print(message);
    tell(Event::Failure);
    end_process(FAILED)
}

/// Ends the process because what was asked for cannot be done.
pub fn give_up(message: Arguments) -> ! {
    state::debug::print(message);
    tell(Event::Trouble);
    end_process(TROUBLE)
}

/// Runs no exit handlers: they may call GL, and this thread is in the middle of a call.
pub fn end_process(status: u8) -> ! {
    unsafe extern "C" {
        static stdout: *mut libc::FILE;
    }
    state::debug::print_counts();
    // SAFETY: libc keeps the stream valid. Flushing all streams would wait for a thread that is reading one.
    unsafe {
        libc::fflush(stdout);
        libc::_exit(status.into())
    }
}
