//! The worker threads: parallel loops in which the caller helps, and background tasks.
//!
//! No thread exists until there is work for it. Workers block all signals, are never joined, and are started afresh
//! in the child of a `fork`. They run in IEEE 754's default floating-point environment.

mod count;
mod workers;

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub use count::{MAX_THREADS, threads};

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

/// Calls `body(index, worker)` for each index below `count`, on as many threads as help, and returns when all calls
/// have. `worker` is below [`threads`] and unique among the threads in this loop; the caller's is 0.
///
/// A panic in `body` is raised again in the caller.
pub fn for_each(count: usize, body: &(dyn Fn(usize, usize) + Sync)) {
    let helpers = threads().min(count).saturating_sub(1);
    if helpers == 0 {
        return (0..count).for_each(|index| body(index, 0));
    }
    // SAFETY: only the lifetime changes. `body` is called only for a claimed index, and this function does not return
    // before every index has been claimed and has finished.
    let body = unsafe { std::mem::transmute::<&(dyn Fn(usize, usize) + Sync), *const Body>(body) };
    let work =
        Arc::new(Loop { body, count, next: 0.into(), finished: 0.into(), panic: None.into(), caller: Caller::new() });
    workers::submit(work.clone(), helpers, true);
    work.run(0);
    work.caller.wait_until(|| work.finished.load(Ordering::Acquire) == count);
    if let Some(payload) = work.panic.lock().unwrap_or_else(PoisonError::into_inner).take() {
        panic::resume_unwind(payload);
    }
}

type Body = dyn Fn(usize, usize) + Sync;

struct Loop {
    body: *const Body,
    count: usize,
    next: AtomicUsize,
    finished: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    caller: Caller,
}

// SAFETY: `body` points to a `Sync` closure; `for_each` keeps it alive while it can be called.
unsafe impl Send for Loop {}
// SAFETY: as above.
unsafe impl Sync for Loop {}

impl Task for Loop {
    fn run(&self, worker: usize) {
        let mut done = 0;
        loop {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            if index >= self.count {
                break;
            }
            // SAFETY: `index` has not been counted as finished, so `for_each` is still waiting.
            let body = unsafe { &*self.body };
            if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| body(index, worker))) {
                *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(payload);
            }
            done += 1;
        }
        if self.finished.fetch_add(done, Ordering::AcqRel) + done == self.count && worker != 0 {
            self.caller.wake();
        }
    }
}

/// Where the caller of a loop waits for the last helper.
struct Caller {
    asleep: Mutex<bool>,
    woken: std::sync::Condvar,
}

impl Caller {
    fn new() -> Caller {
        Caller { asleep: false.into(), woken: std::sync::Condvar::new() }
    }

    fn wait_until(&self, done: impl Fn() -> bool) {
        if !workers::spin_until(&done) {
            let mut asleep = self.asleep.lock().unwrap_or_else(PoisonError::into_inner);
            *asleep = true;
            drop(self.woken.wait_while(asleep, |_| !done()));
        }
    }

    fn wake(&self) {
        if *self.asleep.lock().unwrap_or_else(PoisonError::into_inner) {
            self.woken.notify_one();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_index_is_visited_once() {
        for count in [0, 1, 7, 1000] {
            let visits: Vec<_> = (0..count).map(|_| AtomicUsize::new(0)).collect();
            for_each(count, &|index, _| _ = visits[index].fetch_add(1, Ordering::Relaxed));
            assert!(visits.into_iter().all(|visits| visits.into_inner() == 1));
        }
    }

    #[test]
    fn a_panic_reaches_the_caller_and_spares_the_pool() {
        assert!(panic::catch_unwind(|| for_each(64, &|index, _| assert_ne!(index, 40))).is_err());
        let sum = AtomicUsize::new(0);
        for_each(64, &|index, _| _ = sum.fetch_add(index, Ordering::Relaxed));
        assert_eq!(sum.into_inner(), 63 * 32);
    }
}
