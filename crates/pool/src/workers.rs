//! Starts, feeds and idles the threads, and carries the pool across `fork`.

use std::collections::VecDeque;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{cell::UnsafeCell, ptr};

use crate::{Task, threads};

/// Waking a sleeping thread takes tens of microseconds, so an idle one polls for about that long first.
const SPIN: Duration = Duration::from_micros(100);
const STACK_BYTES: usize = 1 << 20;

struct Queue {
    tasks: VecDeque<Arc<dyn Task>>,
    started: usize,
    asleep: usize,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { tasks: VecDeque::new(), started: 0, asleep: 0 });
static WAKE: Condvar = Condvar::new();
/// Whether the queue has tasks, for polling without the lock.
static PENDING: AtomicBool = AtomicBool::new(false);
/// Workers that are inside a task.
static BUSY: AtomicUsize = AtomicUsize::new(0);

fn queue() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Queues `task` for `copies` workers; an urgent one goes first.
pub fn submit(task: Arc<dyn Task>, copies: usize, urgent: bool) {
    static FORK_HANDLERS: Once = Once::new();
    // SAFETY: the handlers are plain functions of a library that is never unloaded.
    FORK_HANDLERS.call_once(|| unsafe { _ = libc::pthread_atfork(Some(before_fork), Some(in_parent), Some(in_child)) });

    let mut queue = queue();
    let wanted = (queue.tasks.len() + copies + BUSY.load(Ordering::Relaxed)).min(threads() - 1);
    while queue.started < wanted && start(queue.started + 1) {
        queue.started += 1;
    }
    if queue.started == 0 {
        return;
    }
    for task in std::iter::repeat_n(task, copies) {
        if urgent { queue.tasks.push_front(task) } else { queue.tasks.push_back(task) }
    }
    PENDING.store(true, Ordering::Release);
    let sleepers = queue.asleep.min(copies);
    drop(queue);
    (0..sleepers).for_each(|_| WAKE.notify_one());
}

/// Polls `done` for a short while and returns its last answer.
pub fn spin_until(done: &dyn Fn() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < SPIN {
        for _ in 0..32 {
            if done() {
                return true;
            }
            std::hint::spin_loop();
        }
        // With more runnable threads than cores, the one that we wait for may need this core.
        std::thread::yield_now();
    }
    done()
}

/// Starts a detached thread with every signal blocked. Unlike `std::thread`, this cannot abort when memory is short.
fn start(worker: usize) -> bool {
    // SAFETY: each out-parameter is initialised by the call that receives it first, and the signal mask is restored.
    unsafe {
        let mut all = MaybeUninit::uninit();
        let mut host = MaybeUninit::uninit();
        let mut attributes = MaybeUninit::uninit();
        let mut thread = MaybeUninit::uninit();
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_attr_init(attributes.as_mut_ptr());
        libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), STACK_BYTES);
        libc::pthread_attr_setdetachstate(attributes.as_mut_ptr(), libc::PTHREAD_CREATE_DETACHED);
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), host.as_mut_ptr());
        let status =
            libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), work, ptr::without_provenance_mut(worker));
        libc::pthread_sigmask(libc::SIG_SETMASK, host.as_ptr(), ptr::null_mut());
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status == 0
    }
}

extern "C" fn work(worker: *mut c_void) -> *mut c_void {
    let _environment = simd::FloatEnv::enter();
    // SAFETY: names the calling thread with a C string shorter than 16 bytes.
    unsafe { libc::pthread_setname_np(libc::pthread_self(), c"ferrogl".as_ptr()) };
    loop {
        let worth_sleeping = !spin_until(&|| PENDING.load(Ordering::Acquire));
        let mut queue = queue();
        if worth_sleeping {
            queue.asleep += 1;
            queue = WAKE.wait_while(queue, |queue| queue.tasks.is_empty()).unwrap_or_else(PoisonError::into_inner);
            queue.asleep -= 1;
        }
        let Some(task) = queue.tasks.pop_front() else { continue };
        PENDING.store(!queue.tasks.is_empty(), Ordering::Release);
        BUSY.fetch_add(1, Ordering::AcqRel);
        drop(queue);
        drop(panic::catch_unwind(AssertUnwindSafe(move || task.run(worker.addr()))));
        BUSY.fetch_sub(1, Ordering::AcqRel);
    }
}

/// The queue's lock, while a `fork` is under way.
struct HeldAcrossFork(UnsafeCell<Option<MutexGuard<'static, Queue>>>);

// SAFETY: only the thread that holds the queue's lock touches the cell.
unsafe impl Sync for HeldAcrossFork {}

static HELD: HeldAcrossFork = HeldAcrossFork(UnsafeCell::new(None));

/// Lets running tasks end and starts no more, so that the child inherits no half-done work and no held lock.
extern "C" fn before_fork() {
    let queue = queue();
    while BUSY.load(Ordering::Acquire) > 0 {
        std::thread::yield_now();
    }
    // SAFETY: this thread holds the lock.
    unsafe { *HELD.0.get() = Some(queue) };
}

extern "C" fn in_parent() {
    // SAFETY: this thread holds the lock, from `before_fork`.
    drop(unsafe { (*HELD.0.get()).take() });
}

extern "C" fn in_child() {
    // SAFETY: as in `in_parent`.
    if let Some(mut queue) = unsafe { (*HELD.0.get()).take() } {
        // Loops in the queue belong to threads that the child does not have.
        *queue = Queue { tasks: VecDeque::new(), started: 0, asleep: 0 };
        PENDING.store(false, Ordering::Release);
    }
}
