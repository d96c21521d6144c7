//! The worker threads: parallel loops in which the caller helps, and background tasks.
//!
//! No thread exists until there is work for it. Workers block all signals, are never joined, and are started afresh
//! in the child of a `fork`. They run in IEEE 754's default floating-point environment.

mod count;
mod parallel_loop;
mod trace;
mod workers;

use std::sync::Arc;

pub use count::{MAX_THREADS, threads};
pub use parallel_loop::{Loop, Progress, for_each};

/// Work that idle workers may pick up. `worker` is below [`threads`], and never 0.
pub trait Task: Send + Sync {
    fn run(&self, worker: usize);
}

/// Offers `task` to the workers. It may never run, and a panic in it is dropped: whoever needs its result must be
/// able to do the work itself.
pub fn offer(task: Arc<dyn Task>) {
    if threads() > 1 {
        workers::submit(task, 1, false);
    }
}
