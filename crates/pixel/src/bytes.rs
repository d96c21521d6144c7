//! Zeroed, aligned storage whose allocation can fail.

use std::alloc::{self, Layout};
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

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
pub struct Bytes {
    allocation: NonNull<u8>,
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: `Bytes` owns its allocation, like a `Box<[u8]>`.
unsafe impl Send for Bytes {}
// SAFETY: a shared reference gives read access only.
unsafe impl Sync for Bytes {}

impl Bytes {
    pub const ALIGN: usize = 64;
    /// A vector load or gather that starts inside the buffer may run this far past its end.
    pub const SLACK: usize = 64;

    /// Allocates `len` zero bytes. The pages of a large buffer stay untouched until they are used.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let layout = Self::layout(len).ok_or(OutOfMemory)?;
        // SAFETY: the layout includes the slack, so its size is not zero.
        let allocation = NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or(OutOfMemory)?;
        let padding = allocation.as_ptr().addr().wrapping_neg() % Self::ALIGN;
        // SAFETY: the layout has `ALIGN` spare bytes for this padding.
        let start = unsafe { allocation.add(padding) };
        Ok(Self { allocation, start, len })
    }

    pub fn copy_of(data: &[u8]) -> Result<Self, OutOfMemory> {
        let mut bytes = Self::zeroed(data.len())?;
        bytes.copy_from_slice(data);
        Ok(bytes)
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        Self::copy_of(self)
    }

    /// The first byte, as a pointer that may also reach the slack.
    pub fn as_ptr(&self) -> *const u8 {
        self.start.as_ptr()
    }

    /// The first byte, as a pointer that may also reach the slack.
    pub fn as_mut_ptr(&mut self) -> *mut u8 {
        self.start.as_ptr()
    }

    /// Asking the allocator for alignment would make it clear every page by hand; `calloc` gets them from the kernel.
    fn layout(len: usize) -> Option<Layout> {
        Layout::array::<u8>(len.checked_add(Self::ALIGN + Self::SLACK)?).ok()
    }
}

impl Drop for Bytes {
    fn drop(&mut self) {
        if let Some(layout) = Self::layout(self.len) {
            // SAFETY: `zeroed` allocated this pointer with the same layout.
            unsafe { alloc::dealloc(self.allocation.as_ptr(), layout) }
        }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the allocation holds `len` initialised bytes from `start`.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl fmt::Debug for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bytes({})", self.len)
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
