//! The panic boundary. A panic is a fault of ours: it is reported once, and never reaches the program.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Runs `work`, and gives `None` if it panicked.
#[inline(always)]
pub fn guard<T>(work: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    // The library has its own copy of the Rust runtime, so this does not replace the hook of a Rust host.
    HOOK.call_once(|| {
        if !cfg!(test) {
            panic::set_hook(Box::new(report));
        }
    });
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

fn report(panic: &panic::PanicHookInfo) {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| {
        state::debug::print(format_args!("internal error; the context is lost. Please report this: {panic}"));
    });
}
