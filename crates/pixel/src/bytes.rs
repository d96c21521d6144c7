//! Zeroed, aligned storage whose allocation can fail.

use std::fmt;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

use crate::storage::{Lease, Storage, StorageId};

/// An allocation failed, or its size does not fit in the address space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("out of memory")
    }
}

impl std::error::Error for OutOfMemory {}

impl From<std::collections::TryReserveError> for OutOfMemory {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self
    }
}

/// A byte buffer that starts zeroed, is aligned to [`Bytes::ALIGN`] and is followed by [`Bytes::SLACK`] readable bytes.
///
/// It is the one owner of its storage, whose address never changes. Each mutable access starts a new generation.
pub struct Bytes(Arc<Storage>);

impl Bytes {
    pub const ALIGN: usize = 64;
    /// A vector load or gather that starts inside the buffer may run this far past its end.
    pub const SLACK: usize = 64;

    /// Allocates `len` zero bytes. The pages of a large buffer stay untouched until they are used.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        Ok(Self(Arc::new(Storage::zeroed(len)?)))
    }

    pub fn copy_of(data: &[u8]) -> Result<Self, OutOfMemory> {
        Ok(Self(Arc::new(Storage::copy_of(data)?)))
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        Self::copy_of(self)
    }

    #[inline]
    pub fn id(&self) -> StorageId {
        self.0.id
    }

    /// With [`Bytes::id`], tells the present contents from all earlier ones.
    pub fn generation(&self) -> u64 {
        self.0.generation()
    }

    /// Starts a new generation, after a write through a pointer that was handed out earlier.
    pub fn mark_written(&mut self) {
        self.0.advance_generation();
    }

    /// A hold on as much of `range` as there is, for work that runs later.
    #[inline]
    pub fn lease(&self, range: Range<usize>) -> Lease {
        Lease::new(self.0.clone(), range)
    }

    #[inline]
    pub fn lease_all(&self) -> Lease {
        self.lease(0..self.0.len)
    }

    /// The first byte, as a pointer that may also reach the slack.
    #[inline]
    pub fn as_ptr(&self) -> *const u8 {
        self.0.start.as_ptr()
    }

    /// The first byte, as a pointer that may also reach the slack.
    #[inline]
    pub fn as_mut_ptr(&mut self) -> *mut u8 {
        self.0.advance_generation();
        self.0.start.as_ptr()
    }
}

impl Drop for Bytes {
    fn drop(&mut self) {
        self.0.orphan();
    }
}

/// Gives the bytes up to the work that will read them. They can never change again.
impl From<Bytes> for Lease {
    fn from(bytes: Bytes) -> Lease {
        bytes.lease_all()
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the allocation holds `len` initialised bytes from `start`.
        unsafe { std::slice::from_raw_parts(self.as_ptr(), self.0.len) }
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`. The borrow is exclusive, and leases make no references.
        unsafe { std::slice::from_raw_parts_mut(self.as_mut_ptr(), self.0.len) }
    }
}

impl fmt::Debug for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bytes({})", self.0.len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn storage_is_zeroed_and_aligned() {
        for len in [0, 1, 63, 4096] {
            let bytes = Bytes::zeroed(len).unwrap();
            assert_eq!(bytes.as_ptr().addr() % Bytes::ALIGN, 0);
            // SAFETY: the allocation holds the slack too.
            let with_slack = unsafe { std::slice::from_raw_parts(bytes.as_ptr(), len + Bytes::SLACK) };
            assert_eq!(with_slack, vec![0; len + Bytes::SLACK]);
        }
    }

    #[test]
    fn impossible_sizes_fail() {
        assert_eq!(Bytes::zeroed(usize::MAX).unwrap_err(), OutOfMemory);
        assert_eq!(Bytes::zeroed(usize::MAX / 2).unwrap_err(), OutOfMemory);
    }
}
