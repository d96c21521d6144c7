//! A loop whose rounds any thread may take. Taking one is a single atomic addition, with no lock.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};

use crate::{Task, threads, trace, workers};

/// It gets the number of the round, and that of the worker: below [`threads`], and 0 for any thread of the program's.
type Body = dyn Fn(usize, usize) + Send + Sync;

/// Calls `body(round, worker)` for each round below `count`, on as many threads as help, and returns when all calls
/// have. The caller is worker 0.
///
/// A panic in `body` is raised again in the caller.
pub fn for_each(count: usize, body: &(dyn Fn(usize, usize) + Sync)) {
    if threads() == 1 || count < 2 {
        return trace::run_alone(count, body);
    }
    // SAFETY: only the lifetime changes. `body` is called only for a round that has been taken, and `finish` does not
    // return before every round has been taken and has ended.
    let body =
        unsafe { std::mem::transmute::<&(dyn Fn(usize, usize) + Sync), &'static (dyn Fn(usize, usize) + Sync)>(body) };
    Loop::start(count, Box::new(body)).finish();
}

pub struct Loop {
    body: Box<Body>,
    count: usize,
    /// How many rounds have been taken, and how many have ended.
    taken: AtomicUsize,
    ended: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    /// Whether any thread has gone to sleep until the last round ends.
    has_sleepers: Mutex<bool>,
    last_round_ended: Condvar,
}

impl Loop {
    /// Hands a loop to the workers, and returns at once. There may be none to take it, so someone must `finish` it.
    pub fn start(count: usize, body: Box<Body>) -> Arc<Loop> {
        let new = Arc::new(Loop {
            body,
            count,
            taken: AtomicUsize::new(0),
            ended: AtomicUsize::new(0),
            panic: Mutex::new(None),
            has_sleepers: Mutex::new(false),
            last_round_ended: Condvar::new(),
        });
        if threads() > 1 {
            workers::submit(new.clone(), count.min(threads() - 1), true);
        }
        new
    }

    pub fn has_ended(&self) -> bool {
        self.ended.load(Ordering::Acquire) == self.count
    }

    /// Helps with the rounds that are left, and waits for those that other threads are at. A panic in any round is
    /// raised again here.
    pub fn finish(&self) {
        self.run(0);
        if !self.has_ended() && !workers::spin_until(&|| self.has_ended()) {
            let mut has_sleepers = self.has_sleepers.lock().unwrap_or_else(PoisonError::into_inner);
            *has_sleepers = true;
            drop(self.last_round_ended.wait_while(has_sleepers, |_| !self.has_ended()));
        }
        let payload = self.panic.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(payload) = payload {
            panic::resume_unwind(payload);
        }
    }
}

impl Task for Loop {
    fn run(&self, worker: usize) {
        let _environment = simd::FloatEnv::enter();
        let rounds = std::iter::repeat_with(|| self.taken.fetch_add(1, Ordering::Relaxed));
        let mut done = 0;
        for round in rounds.take_while(|&round| round < self.count) {
            if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| (self.body)(round, worker))) {
                *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(payload);
            }
            done += 1;
        }
        let was_last = done > 0 && self.ended.fetch_add(done, Ordering::AcqRel) + done == self.count;
        if was_last && *self.has_sleepers.lock().unwrap_or_else(PoisonError::into_inner) {
            self.last_round_ended.notify_all();
        }
    }
}

/// A way to wait for a loop that another owns. The default is that of no loop.
#[derive(Clone, Debug, Default)]
pub struct Progress(Weak<Loop>);

impl Progress {
    pub fn of(running: &Arc<Loop>) -> Progress {
        Progress(Arc::downgrade(running))
    }

    /// See [`Loop::finish`]. The owner finishes a loop before dropping it, so one that is gone is over.
    #[inline]
    pub fn finish(&self) {
        if let Some(running) = self.0.upgrade() {
            running.finish();
        }
    }

    pub fn is_of(&self, running: &Arc<Loop>) -> bool {
        self.0.as_ptr() == Arc::as_ptr(running)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_round_is_run_once() {
        for count in [0, 1, 7, 1000] {
            let visits: Vec<_> = (0..count).map(|_| AtomicUsize::new(0)).collect();
            for_each(count, &|round, _| _ = visits[round].fetch_add(1, Ordering::Relaxed));
            assert!(visits.into_iter().all(|visits| visits.into_inner() == 1));
        }
    }

    #[test]
    fn a_panic_reaches_the_caller_and_spares_the_pool() {
        assert!(panic::catch_unwind(|| for_each(64, &|round, _| assert_ne!(round, 40))).is_err());
        let sum = AtomicUsize::new(0);
        for_each(64, &|round, _| _ = sum.fetch_add(round, Ordering::Relaxed));
        assert_eq!(sum.into_inner(), 63 * 32);
    }

    #[test]
    fn any_number_of_threads_can_wait_for_a_loop_that_runs_behind() {
        static SUM: AtomicUsize = AtomicUsize::new(0);
        let slow_round = |round, _| {
            std::thread::sleep(std::time::Duration::from_millis(1));
            SUM.fetch_add(round, Ordering::Relaxed);
        };
        let running = Loop::start(20, Box::new(slow_round));
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    Progress::of(&running).finish();
                    assert_eq!(SUM.load(Ordering::Relaxed), 190);
                });
            }
        });
    }
}
