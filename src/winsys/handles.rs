//! Process-wide tables from the handles that programs hold to our objects.
//!
//! Handles are never reused or dereferenced, so a stale or wild one is an error and not a crash.

use std::cell::UnsafeCell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Once};

/// A number that no other handle has had.
pub fn new_handle() -> usize {
    // Handles look like aligned addresses, for programs that keep flags in the low bits or take small ones for errors.
    static NEXT: AtomicUsize = AtomicUsize::new(0x10_0000);
    NEXT.fetch_add(16, Ordering::Relaxed)
}

/// Shared objects by key. An object is never dropped while the tables are locked.
pub struct Table<K, T>(UnsafeCell<BTreeMap<K, Arc<T>>>);

// SAFETY: every access holds `TablesLock`.
unsafe impl<K: Send, T: Send + Sync> Sync for Table<K, T> {}

impl<K: Ord + Copy, T> Table<K, T> {
    pub const fn new() -> Self {
        Self(UnsafeCell::new(BTreeMap::new()))
    }

    fn with<R>(&self, work: impl FnOnce(&mut BTreeMap<K, Arc<T>>) -> R) -> R {
        let _lock = TablesLock::acquire();
        // SAFETY: the lock is held, and no `work` in this file enters a table again.
        work(unsafe { &mut *self.0.get() })
    }

    pub fn get(&self, key: K) -> Option<Arc<T>> {
        self.with(|map| map.get(&key).cloned())
    }

    /// Adds an object, unless the key already has one. Returns the object that the key now has.
    pub fn insert(&self, key: K, object: impl Into<Arc<T>>) -> Arc<T> {
        let object = object.into();
        self.with(|map| map.entry(key).or_insert_with(|| object.clone()).clone())
    }

    pub fn remove(&self, key: K) -> Option<Arc<T>> {
        self.with(|map| map.remove(&key))
    }

    pub fn entries(&self) -> Vec<(K, Arc<T>)> {
        self.with(|map| map.iter().map(|(key, object)| (*key, object.clone())).collect())
    }
}

/// One lock for all tables. It is held across `fork`, so that the child never inherits it from a thread that is gone.
struct TablesLock;

static mut MUTEX: libc::pthread_mutex_t = libc::PTHREAD_MUTEX_INITIALIZER;

extern "C" fn lock() {
    // SAFETY: the mutex is initialised and never moves.
    unsafe { libc::pthread_mutex_lock(&raw mut MUTEX) };
}

extern "C" fn unlock() {
    // SAFETY: each call follows a `lock` on the same thread.
    unsafe { libc::pthread_mutex_unlock(&raw mut MUTEX) };
}

impl TablesLock {
    fn acquire() -> Self {
        static AT_FORK: Once = Once::new();
        // SAFETY: the library is never unloaded, so the handlers stay valid.
        AT_FORK.call_once(|| _ = unsafe { libc::pthread_atfork(Some(lock), Some(unlock), Some(unlock)) });
        lock();
        Self
    }
}

impl Drop for TablesLock {
    fn drop(&mut self) {
        unlock();
    }
}
