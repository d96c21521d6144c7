//! Splits the rows of a destination over the worker threads.

use std::marker::PhantomData;
use std::ops::Range;

use crate::{Layout, ViewMut};

/// Work on fewer bytes than this is done before a sleeping worker would have woken.
const PARALLEL_BYTES: usize = 256 << 10;
/// The work in one band: small enough to balance the threads, large enough to pay for taking it.
const BAND_BYTES: usize = 128 << 10;

/// Consecutive rows of a destination, numbered through all its planes.
pub(crate) struct Band<'a> {
    memory: *mut u8,
    layout: &'a Layout,
    rows: Range<usize>,
    borrow: PhantomData<&'a mut [u8]>,
}

// SAFETY: a shared `Band` gives no access to the memory.
unsafe impl Sync for Band<'_> {}

impl<'a> Band<'a> {
    /// The numbers and the bytes of the rows, in a destination of one plane whose rows adjoin.
    #[inline]
    pub fn into_run(self) -> (Range<usize>, &'a mut [u8]) {
        assert!(self.layout.extent.depth == 1 && self.layout.rows_adjoin());
        let start = self.layout.row_start(self.rows.start as u32, 0);
        let len = self.rows.len() * self.layout.row_bytes();
        // SAFETY: these are exactly the band's rows, which the view's memory holds and no other band has.
        (self.rows, unsafe { std::slice::from_raw_parts_mut(self.memory.add(start), len) })
    }

    /// Calls `visit` with the `y`, the `z` and the bytes of each row.
    #[inline]
    pub fn for_each_row(self, mut visit: impl FnMut(u32, u32, &mut [u8])) {
        let height = self.layout.extent.height;
        let len = self.layout.row_bytes();
        let mut y = (self.rows.start % height as usize) as u32;
        let mut z = (self.rows.start / height as usize) as u32;
        for _ in self.rows {
            // SAFETY: a view's memory holds all its rows, bands that run at once share no byte, and the slice ends
            // before the next one is made.
            visit(y, z, unsafe { std::slice::from_raw_parts_mut(self.memory.add(self.layout.row_start(y, z)), len) });
            (y, z) = if y + 1 == height { (0, z + 1) } else { (y + 1, z) };
        }
    }
}

/// Runs `work` on bands that cover `destination`. A pixel takes as long as moving `pixel_cost` bytes.
pub(crate) fn for_each_band(destination: ViewMut<'_>, pixel_cost: usize, work: &(dyn Fn(Band<'_>) + Sync)) {
    let layout = &destination.layout;
    if layout.extent.is_empty() {
        return;
    }
    let rows = layout.extent.height as usize * layout.extent.depth as usize;
    let row_cost = layout.extent.width as usize * pixel_cost;
    let whole = Band { memory: destination.memory.as_mut_ptr(), layout, rows: 0..rows, borrow: PhantomData };
    if rows.saturating_mul(row_cost) < PARALLEL_BYTES || !layout.rows_are_disjoint() {
        return work(whole);
    }
    let band_rows = BAND_BYTES.div_ceil(row_cost);
    let whole = &whole;
    pool::for_each(rows.div_ceil(band_rows), &|index, _| {
        work(Band { rows: index * band_rows..rows.min((index + 1) * band_rows), ..*whole });
    });
}
