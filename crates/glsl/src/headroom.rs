//! Notices a shortage of memory before an allocation that cannot fail meets it.
//!
//! A shader is many small allocations, in proportion to its tokens and operations. As those counts grow, one fallible
//! allocation asks for as much as the next stretch of work could need, and gives it back untouched.

use crate::log::{Error, Result};

/// For each token or operation, through to the end of optimisation.
const BYTES_PER_ITEM: usize = 256;

pub struct Headroom {
    /// The count of items up to which there is known to be room.
    checked: usize,
}

impl Default for Headroom {
    fn default() -> Self {
        // A small shader is never probed.
        Self { checked: 1024 }
    }
}

impl Headroom {
    /// Fails if there may not be room for this many items and some more.
    #[inline]
    pub fn check(&mut self, items: usize) -> Result<()> {
        if items <= self.checked { Ok(()) } else { self.probe(items) }
    }

    #[cold]
    fn probe(&mut self, items: usize) -> Result<()> {
        // Growing by a quarter each time keeps the number of probes small.
        self.checked = items + items / 4;
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(self.checked.saturating_mul(BYTES_PER_ITEM)).map_err(|_| Error::out_of_memory())?;
        // An allocation that nothing uses may be optimised away.
        std::hint::black_box(room);
        Ok(())
    }
}
