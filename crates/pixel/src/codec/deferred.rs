//! A compressed image that is decoded as it is sampled.
//!
//! Programs upload far more than they sample: the large levels of distant textures, or whole textures that are never
//! seen. So an upload only copies the blocks. Look-ups then ask for the bands that they touch, a band being one row of
//! blocks, until they have asked so often that decoding the rest is cheaper than going on asking.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::{BLOCK, Codec};
use crate::{Extent, Image, Lease};

#[derive(Debug)]
pub struct Deferred {
    codec: Codec,
    blocks: Lease,
    texels: Lease,
    extent: Extent,
    /// Plane by plane.
    bands: Vec<Once>,
    /// How many more times [`Deferred::decode_at`] may be called before it decodes everything.
    patience: AtomicUsize,
    /// The next band for a thread that is helping to decode everything.
    next_band: AtomicUsize,
    is_complete: AtomicBool,
}

impl Deferred {
    /// Below this many blocks, an image is better decoded at once.
    pub const LEAST_BLOCKS: usize = 1024;

    /// # Safety
    /// `texels` will be written through a shared reference. Until [`Deferred::finish`] or [`Deferred::abandon`] has
    /// returned, nothing may borrow
    /// or write its bytes.
    ///
    /// # Panics
    /// If the images are not the blocks and the texels of one picture in this codec.
    pub(crate) unsafe fn new(codec: Codec, blocks: &Image, texels: &mut Image) -> Deferred {
        let grid = Codec::blocks(texels.extent());
        assert!(blocks.extent() == grid && blocks.format() == codec.block_format());
        assert!(texels.format().bytes() == codec.decoded_format().bytes());
        // To everything that compares generations, the texels change now.
        texels.as_mut_ptr();
        let bands = grid.height as usize * grid.depth as usize;
        Deferred {
            codec,
            blocks: blocks.bytes().lease_all(),
            texels: texels.bytes().lease_all(),
            extent: texels.extent(),
            bands: std::iter::repeat_with(Once::new).take(bands).collect(),
            // Asking for the texels of a batch takes about as long as decoding sixteen blocks.
            patience: AtomicUsize::new(bands * grid.width as usize / 16),
            next_band: AtomicUsize::new(0),
            is_complete: AtomicBool::new(false),
        }
    }

    #[inline]
    pub fn is_complete(&self) -> bool {
        self.is_complete.load(Ordering::Acquire)
    }

    /// Sees to it that the texels at these byte offsets are decoded, and the rest of their rows.
    pub fn decode_at(&self, offsets: impl Iterator<Item = u32>) {
        if self.patience.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err() {
            return self.help_to_finish();
        }
        let height = self.extent.height as usize;
        let mut known_row = 0..0;
        for offset in offsets.map(|offset| offset as usize) {
            if !known_row.contains(&offset) {
                let row = offset / self.row_bytes();
                let plane = row / height;
                self.decode_band(plane * self.bands_per_plane() + row % height / BLOCK as usize);
                known_row = row * self.row_bytes()..(row + 1) * self.row_bytes();
            }
        }
    }

    /// Decodes all that is left, on all threads.
    pub(crate) fn finish(&self) {
        if !self.is_complete() {
            pool::for_each(pool::threads(), &|_, _| self.help_to_finish());
        }
    }

    /// Decodes nothing more, because the texels are about to be replaced.
    pub(crate) fn abandon(&self) {
        self.bands.iter().for_each(|band| band.call_once(|| ()));
        self.is_complete.store(true, Ordering::Release);
    }

    fn help_to_finish(&self) {
        let claims = std::iter::repeat_with(|| self.next_band.fetch_add(1, Ordering::Relaxed));
        claims.take_while(|&band| band < self.bands.len()).for_each(|band| self.decode_band(band));
        // This waits for the bands that other threads are still at.
        (0..self.bands.len()).for_each(|band| self.decode_band(band));
        self.is_complete.store(true, Ordering::Release);
    }

    fn row_bytes(&self) -> usize {
        self.extent.width as usize * self.codec.decoded_format().bytes()
    }

    fn bands_per_plane(&self) -> usize {
        self.extent.height.div_ceil(BLOCK) as usize
    }

    fn decode_band(&self, band: usize) {
        self.bands[band].call_once(|| {
            let block_bytes = self.codec.block_format().bytes();
            let blocks_per_row = self.extent.width.div_ceil(BLOCK) as usize;
            // The bytes of one of a block's rows.
            let pitch = BLOCK as usize * self.codec.decoded_format().bytes();
            let height = self.extent.height as usize;
            let y = band % self.bands_per_plane() * BLOCK as usize;
            let first_row = band / self.bands_per_plane() * height + y;
            let rows = (height - y).min(BLOCK as usize);

            let mut block = [0; 16];
            let mut decoded = [0; _];
            for column in 0..blocks_per_row {
                self.blocks.copy_to((band * blocks_per_row + column) * block_bytes, &mut block[..block_bytes]);
                self.codec.decode_block(&block[..block_bytes], &mut decoded);
                let len = pitch.min(self.row_bytes() - column * pitch);
                for (row, texels) in (first_row..first_row + rows).zip(decoded.chunks(pitch)) {
                    // SAFETY: this is within the image, only this call writes the band, and `new`'s caller has promised
                    // that nothing borrows it.
                    unsafe {
                        let place = self.texels.as_ptr().cast_mut().add(row * self.row_bytes() + column * pitch);
                        place.copy_from_nonoverlapping(texels.as_ptr(), len);
                    }
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_bands_that_are_asked_for_are_decoded_and_all_as_they_would_be_at_once() {
        for codec in [
            Codec::Dxt1Rgba,
            Codec::Dxt5,
            Codec::Rgtc2 { signed: true },
            Codec::Bptc,
            Codec::BptcFloat { signed: false },
        ] {
            let extent = Extent::new(61, 10, 2);
            let mut blocks = Image::new(codec.block_format(), Codec::blocks(extent)).unwrap();
            for (at, byte) in blocks.bytes_mut().iter_mut().enumerate() {
                *byte = (at * 89 + at / 7) as u8 | 1;
            }
            let [mut expected, mut texels] = [(); 2].map(|()| Image::new(codec.decoded_format(), extent).unwrap());
            codec.decode(blocks.view(), expected.view_mut());

            // SAFETY: no other thread is decoding when the texels are looked at.
            let deferred = unsafe { Deferred::new(codec, &blocks, &mut texels) };
            deferred.decode_at([(19 * texels.row_stride()) as u32].into_iter());
            assert_eq!(texels.row(8, 1), expected.row(8, 1));
            assert!(texels.row(7, 1).iter().all(|&byte| byte == 0));
            deferred.finish();
            assert!(texels.bytes()[..] == expected.bytes()[..]);
        }
    }
}
