//! The memory behind every buffer and image, and the leases through which recorded work uses it.
//!
//! [`crate::Bytes`] owns a [`Storage`] and is the only way to borrow it as a slice. A draw that runs later holds a
//! [`Lease`] instead. A lease keeps the memory alive and nothing more: the owner may go on writing, and so may the
//! program through a mapping. That is why a lease never lends a slice, and copies values out instead.

use std::alloc::{self, Layout};
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicPtr, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use bytemuck::Pod;
use parking_lot::Mutex;

use crate::{Bytes, OutOfMemory};

/// Tells one storage from every other that the process has had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StorageId(u64);

fn unique_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// An allocation that never moves or changes size.
pub(crate) struct Storage {
    allocation: NonNull<u8>,
    /// The first aligned byte of the allocation.
    pub start: NonNull<u8>,
    pub len: usize,
    pub id: StorageId,
    /// Goes up whenever the owner may have written, and when it lets go.
    generation: AtomicU64,
    /// The number of the last account that was put in `debtors`, which spares most draws the lock.
    last_account: AtomicU64,
    /// The accounts to charge when the owner lets go. `None` once it has.
    debtors: Mutex<Option<Vec<Weak<Account>>>>,
}

// SAFETY: the storage owns its allocation. Slices of it come only from the one `Bytes`, under the usual borrow rules.
unsafe impl Send for Storage {}
// SAFETY: as above.
unsafe impl Sync for Storage {}

impl Storage {
    pub fn zeroed(len: usize) -> Result<Storage, OutOfMemory> {
        Storage::allocate(len, alloc::alloc_zeroed)
    }

    pub fn copy_of(data: &[u8]) -> Result<Storage, OutOfMemory> {
        let storage = Storage::allocate(data.len(), alloc::alloc)?;
        // SAFETY: the new allocation has room for the data and the slack.
        unsafe {
            storage.start.as_ptr().copy_from_nonoverlapping(data.as_ptr(), data.len());
            storage.start.add(data.len()).write_bytes(0, Bytes::SLACK);
        }
        Ok(storage)
    }

    fn allocate(len: usize, allocator: unsafe fn(Layout) -> *mut u8) -> Result<Storage, OutOfMemory> {
        let layout = Storage::layout(len).ok_or(OutOfMemory)?;
        // SAFETY: the layout includes the slack, so its size is not zero.
        let allocation = NonNull::new(unsafe { allocator(layout) }).ok_or(OutOfMemory)?;
        let padding = allocation.as_ptr().addr().wrapping_neg() % Bytes::ALIGN;
        Ok(Storage {
            allocation,
            // SAFETY: the layout has `ALIGN` spare bytes for this padding.
            start: unsafe { allocation.add(padding) },
            len,
            id: StorageId(unique_number()),
            generation: AtomicU64::new(0),
            last_account: AtomicU64::new(0),
            debtors: Mutex::new(Some(Vec::new())),
        })
    }

    /// Asking the allocator for alignment would make it clear every page by hand; `calloc` gets them from the kernel.
    fn layout(len: usize) -> Option<Layout> {
        Layout::array::<u8>(len.checked_add(Bytes::ALIGN + Bytes::SLACK)?).ok()
    }

    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }

    /// Only the owner calls this, so it needs no atomic addition.
    #[inline]
    pub fn advance_generation(&self) {
        self.generation.store(self.generation.load(Ordering::Relaxed) + 1, Ordering::Release);
    }

    /// The owner is gone: from now on, whoever still holds a lease is what keeps the memory alive.
    pub fn orphan(&self) {
        self.advance_generation();
        let debtors = self.debtors.lock().take().unwrap_or_default();
        for account in debtors.iter().filter_map(Weak::upgrade) {
            account.charge(self.len);
        }
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        if let Some(layout) = Storage::layout(self.len) {
            // SAFETY: `zeroed` allocated this pointer with the same layout.
            unsafe { alloc::dealloc(self.allocation.as_ptr(), layout) }
        }
    }
}

/// Counts the bytes that would be freed if it were not for one piece of recorded work.
#[derive(Debug)]
pub struct Account {
    number: u64,
    bytes: AtomicUsize,
}

impl Account {
    pub fn new() -> Arc<Account> {
        Arc::new(Account { number: unique_number(), bytes: AtomicUsize::new(0) })
    }

    #[inline]
    pub fn charge(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }
}

/// A hold on a range of storage. [`Bytes::SLACK`] readable bytes follow the range.
#[derive(Clone)]
pub struct Lease {
    storage: Arc<Storage>,
    range: Range<usize>,
    /// The storage's generation when the lease was taken.
    generation: u64,
}

impl Lease {
    /// The range is cut to what the storage has.
    pub(crate) fn new(storage: Arc<Storage>, range: Range<usize>) -> Lease {
        let end = range.end.min(storage.len);
        Lease { range: range.start.min(end)..end, generation: storage.generation(), storage }
    }

    #[inline]
    pub fn id(&self) -> StorageId {
        self.storage.id
    }

    /// Where the leased bytes are in their storage.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.range.end - self.range.start
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the owner has neither written to the storage nor let go of it since the lease was taken.
    #[inline]
    pub fn is_current(&self) -> bool {
        self.storage.generation() == self.generation
    }

    /// A lease on any other range of the same storage, counted from the storage's start.
    pub fn with_range(&self, range: Range<usize>) -> Lease {
        Lease { generation: self.generation, ..Lease::new(self.storage.clone(), range) }
    }

    /// The first leased byte. Read through this pointer, but make no reference from it.
    #[inline]
    pub fn as_ptr(&self) -> *const u8 {
        self.storage.start.as_ptr().wrapping_add(self.range.start)
    }

    /// The value at a byte offset, if all of it is leased.
    #[inline(always)]
    pub fn read<T: Pod>(&self, offset: usize) -> Option<T> {
        let inside = offset.checked_add(size_of::<T>()).is_some_and(|end| end <= self.len());
        // SAFETY: the bytes are within the allocation, and any bits make a `T`.
        inside.then(|| unsafe { self.as_ptr().add(offset).cast::<T>().read_unaligned() })
    }

    /// Up to `count` consecutive values from a byte offset on, as far as the lease reaches.
    #[inline(always)]
    pub fn values<T: Pod>(&self, offset: usize, count: usize) -> impl Iterator<Item = T> {
        let count = count.min(self.len().saturating_sub(offset) / size_of::<T>());
        let first = self.as_ptr().wrapping_add(offset).cast::<T>();
        // SAFETY: `count` has been cut to what is leased, and the iterator borrows the lease.
        (0..count).map(move |index| unsafe { first.add(index).read_unaligned() })
    }

    /// Fills `out` with the bytes from `offset` on, and says whether all of them are leased. If not, it does nothing.
    #[inline]
    pub fn copy_to(&self, offset: usize, out: &mut [u8]) -> bool {
        let inside = offset.checked_add(out.len()).is_some_and(|end| end <= self.len());
        if inside {
            // SAFETY: the source is within the allocation, and `copy` allows `out` to overlap it.
            unsafe { std::ptr::copy(self.as_ptr().add(offset), out.as_mut_ptr(), out.len()) };
        }
        inside
    }

    /// A lease on a private copy of the bytes as they are now.
    pub fn duplicate(&self) -> Result<Lease, OutOfMemory> {
        let mut copy = Bytes::zeroed(self.len())?;
        self.copy_to(0, &mut copy);
        Ok(copy.into())
    }

    /// Makes `account` pay for the whole storage: now if it has no owner, or else when the owner lets go.
    #[inline]
    pub fn bill(&self, account: &Arc<Account>) {
        if self.storage.last_account.load(Ordering::Relaxed) == account.number {
            return;
        }
        self.storage.last_account.store(account.number, Ordering::Relaxed);
        match &mut *self.storage.debtors.lock() {
            None => account.charge(self.storage.len),
            Some(debtors) => {
                debtors.retain(|debtor| debtor.strong_count() > 0 && debtor.as_ptr() != Arc::as_ptr(account));
                debtors.push(Arc::downgrade(account));
            }
        }
    }
}

/// Leases are equal when they stand for the same contents of the same bytes.
impl PartialEq for Lease {
    fn eq(&self, other: &Lease) -> bool {
        self.id() == other.id() && self.range == other.range && self.generation == other.generation
    }
}

impl std::fmt::Debug for Lease {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Lease({}, {:?})", self.id().0, self.range)
    }
}

/// A lease that can be moved to a copy once, so that a recorded draw keeps what the owner is about to overwrite.
#[derive(Debug)]
pub struct MovableLease {
    /// The first byte: in `original`, or after a move in `copy`.
    address: AtomicPtr<u8>,
    original: Lease,
    copy: OnceLock<Lease>,
}

impl MovableLease {
    pub fn new(original: Lease) -> MovableLease {
        MovableLease { address: AtomicPtr::new(original.as_ptr().cast_mut()), original, copy: OnceLock::new() }
    }

    /// The bytes that are read now.
    #[inline]
    pub fn get(&self) -> &Lease {
        self.copy.get().unwrap_or(&self.original)
    }

    /// The same as `get().as_ptr()`, in one load.
    #[inline(always)]
    pub fn as_ptr(&self) -> *const u8 {
        self.address.load(Ordering::Relaxed)
    }

    /// Moves to `copy`, a duplicate of `from`, if the leased bytes are among those of `from`.
    pub fn follow(&self, from: &Lease, copy: &Lease) {
        let own = self.original.range();
        let within = from.range.start <= own.start && own.end <= from.range.end;
        if self.original.id() == from.id() && within && copy.len() == from.len() {
            let start = copy.range.start + own.start - from.range.start;
            let moved = self.copy.get_or_init(|| copy.with_range(start..start + own.len()));
            self.address.store(moved.as_ptr().cast_mut(), Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lease_sees_writes_in_place_and_knows_of_them() {
        let mut bytes = Bytes::copy_of(&[1, 2, 3, 4]).unwrap();
        let lease = bytes.lease(1..9);
        assert!(lease.is_current());
        bytes[2] = 7;
        assert!(!lease.is_current());
        assert_eq!(lease.values::<u8>(0, 9).collect::<Vec<_>>(), [2, 7, 4]);
        assert_eq!(lease.read::<u16>(2), None);
    }

    #[test]
    fn storage_is_charged_once_and_only_without_an_owner() {
        let account = Account::new();
        let bytes = Bytes::zeroed(100).unwrap();
        let lease = bytes.lease(0..10);
        lease.bill(&account);
        lease.bill(&account);
        assert_eq!(account.bytes(), 0);
        drop(bytes);
        assert_eq!(account.bytes(), 100);

        let later = Account::new();
        lease.bill(&later);
        lease.bill(&later);
        assert_eq!(later.bytes(), 100);
    }

    #[test]
    fn a_moved_lease_keeps_the_old_contents() {
        let mut bytes = Bytes::copy_of(&[1, 2, 3, 4]).unwrap();
        let reader = MovableLease::new(bytes.lease(2..4));
        let saved = bytes.lease(1..4);
        reader.follow(&saved, &saved.duplicate().unwrap());
        bytes.fill(0);
        assert_eq!(reader.get().read::<[u8; 2]>(0), Some([3, 4]));
        assert_eq!(reader.as_ptr(), reader.get().as_ptr());
    }
}
