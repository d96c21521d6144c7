//! With one thread, `FERROGL_TRACE_LOOPS=FILE` notes how long each round of each parallel loop takes. From that the
//! benchmark works out what share of a frame is serial, and how well the rest would spread over many cores.
//!
//! Each loop is a line: its start in `CLOCK_MONOTONIC`, and then the length of each round, all in nanoseconds.

use std::cell::Cell;
use std::fs::File;
use std::io::Write;
use std::sync::LazyLock;

static FILE: LazyLock<Option<File>> = LazyLock::new(|| {
    let path = std::env::var_os("FERROGL_TRACE_LOOPS").filter(|path| !path.is_empty() && crate::threads() == 1)?;
    File::create(path).ok()
});

thread_local! {
    /// A loop within a round counts as part of that round.
    static IS_IN_LOOP: Cell<bool> = const { Cell::new(false) };
}

/// Runs a loop on the calling thread.
pub fn run_alone(count: usize, body: &dyn Fn(usize, usize)) {
    let Some(mut file) = FILE.as_ref().filter(|_| count > 1 && !IS_IN_LOOP.replace(true)) else {
        return (0..count).for_each(|round| body(round, 0));
    };
    let mut times = vec![now()];
    for round in 0..count {
        body(round, 0);
        times.push(now());
    }
    IS_IN_LOOP.set(false);
    let lengths: Vec<_> = times.windows(2).map(|pair| (pair[1] - pair[0]).to_string()).collect();
    // A trace that cannot be written is no reason to disturb the program.
    _ = file.write_all(format!("{} {}\n", times[0], lengths.join(" ")).as_bytes());
}

fn now() -> i64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &raw mut time) };
    time.tv_sec * 1_000_000_000 + time.tv_nsec
}
