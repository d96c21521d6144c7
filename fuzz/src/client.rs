//! Client memory that is valid for any size, stride and index that a sequence of calls can name.

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_NORESERVE, MAP_PRIVATE, PROT_READ, PROT_WRITE};
use std::ptr::null_mut;

/// More than a 32-bit index times a small stride, in either direction.
const REACH: usize = 1 << 40;
const STORED_BYTES: usize = 16 << 20;
const OUTPUT_BYTES: usize = 16 << 30;

/// One mapping: zeros, the stored arrays, zeros, and room for results. The zeros are read-only.
pub struct ClientMemory {
    start: *mut u8,
    stored: usize,
    outputs: usize,
}

impl ClientMemory {
    const BYTES: usize = 2 * REACH + OUTPUT_BYTES;

    pub fn new() -> Self {
        // SAFETY: a new mapping, and ranges inside it.
        unsafe {
            let start =
                libc::mmap(null_mut(), Self::BYTES, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
            assert_ne!(start, MAP_FAILED);
            assert_eq!(libc::mprotect(start.add(REACH), STORED_BYTES, PROT_READ | PROT_WRITE), 0);
            assert_eq!(libc::mprotect(start.add(2 * REACH), OUTPUT_BYTES, PROT_READ | PROT_WRITE), 0);
            Self { start: start.cast(), stored: 0, outputs: 0 }
        }
    }

    /// A copy of `values` with zeros after it, which lasts as long as `self`.
    pub fn store<T: Copy>(&mut self, values: &[T]) -> *const T {
        let place = self.start.wrapping_add(REACH + self.stored).cast::<T>();
        self.stored += (size_of_val(values) + 1).next_multiple_of(16);
        assert!(self.stored <= STORED_BYTES);
        // SAFETY: aligned, and inside the writable range.
        unsafe { place.copy_from(values.as_ptr(), values.len()) };
        place
    }

    /// Room for a result. Those of one call start far apart.
    pub fn output(&mut self) -> *mut u8 {
        self.outputs += 1;
        self.start.wrapping_add(2 * REACH + (self.outputs % 8) * (1 << 20))
    }
}

// SAFETY: the mapping belongs to this value alone.
unsafe impl Send for ClientMemory {}

impl Drop for ClientMemory {
    fn drop(&mut self) {
        // SAFETY: the mapping that `new` made.
        unsafe { libc::munmap(self.start.cast(), Self::BYTES) };
    }
}
