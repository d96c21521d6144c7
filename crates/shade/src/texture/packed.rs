//! Filtering for images whose channels are bytes: all four at once, in 16-bit lanes with 8-bit weights.

use simd::fearless_simd::i16x32;
use simd::outline;
use simd::prelude::*;

use super::Texture;
use super::address::words;
use super::scratch::{Filtering, Filters, Lanes, Pass, Spans};
use crate::kernels::{even, odd};
use crate::{CHUNKS, LANES};

/// A texel's even and odd bytes, widened.
#[derive(Clone, Copy)]
pub struct Wide<S: Isa>([i16x32<S>; 2]);

impl<S: Isa> Wide<S> {
    #[inline(always)]
    pub fn new(words: U<S>) -> Self {
        Wide([even(words).bitcast(), odd(words).bitcast()])
    }

    /// The weight is the low byte of each word.
    #[inline(always)]
    pub fn lerp(self, other: Self, weight: U<S>) -> Self {
        let (s, [a, b], [c, d]) = (weight.simd, self.0, other.0);
        let weight = even(s.spread_byte::<0>(weight)).bitcast();
        Wide([s.lerp_bytes(a, c, weight), s.lerp_bytes(b, d, weight)])
    }

    #[inline(always)]
    pub fn words(self) -> Chunk {
        Chunk::of(self.0[0] | self.0[1] << 8)
    }
}

/// Interpolates bytes by the low byte of `weight`.
#[inline(always)]
pub fn lerp<S: Isa>(a: U<S>, b: U<S>, weight: U<S>) -> Chunk {
    Wide::new(a).lerp(Wide::new(b), weight).words()
}

impl Texture {
    #[inline(never)]
    pub(super) fn filter_packed<S: Isa>(&self, s: S, pass: &Pass, filtering: &mut Filtering, out: &mut Lanes) {
        if self.filter_windows(s, pass, filtering, out) {
            return;
        }
        self.find_spans::<S, true>(s, pass, filtering);
        let Filtering { spans, offsets, words, taps } = filtering;
        let (spans, pairs) = (&spans[..self.filtered_axes()], bytemuck::cast_mut(words));
        match (pass.filters, spans) {
            (Filters::Nearest, _) => self.nearest(s, pass, spans, &mut offsets[0], out),
            (_, [_]) => self.slice::<S, 1>(s, pass, spans, 0, (offsets, pairs), out),
            (_, [_, _]) => self.slice::<S, 2>(s, pass, spans, 0, (offsets, pairs), out),
            _ => {
                self.slice::<S, 2>(s, pass, spans, 0, (offsets, pairs), out);
                self.slice::<S, 2>(s, pass, spans, 1, (offsets, pairs), &mut taps[0][0]);
                outline!(
                    s,
                    for chunk in 0..pass.chunks {
                        out[chunk] = lerp(out[chunk].u(s), taps[0][0][chunk].u(s), spans[2].weight[chunk].u(s));
                    }
                );
            }
        }
    }

    /// `texels`, with the border colour where the corner lies beyond the image.
    #[inline(always)]
    fn or_border<S: Isa>(&self, spans: &[Spans], corner: usize, chunk: usize, texels: U<S>) -> U<S> {
        let lanes = super::floats::border_lanes(spans, corner, chunk);
        M::from_bitmask(texels.simd, lanes.into()).select(U::splat(texels.simd, self.packed_border), texels)
    }

    #[inline(never)]
    fn nearest<S: Isa>(&self, s: S, pass: &Pass, spans: &[Spans], offsets: &mut Lanes, out: &mut Lanes) {
        outline!(s, {
            super::floats::corner_offsets(s, pass, spans, 0, offsets);
            // SAFETY: spans lie within their images.
            unsafe { self.read_words(pass, offsets, 0, out) };
            if spans.iter().any(|spans| spans.any_border) {
                for (chunk, texels) in out.iter_mut().enumerate().take(pass.chunks) {
                    *texels = Chunk::of(self.or_border(spans, 0, chunk, texels.u(s)));
                }
            }
        });
    }

    /// Linear filtering along x and, with two `ROWS`, y; for a 3D texture, within its lower or upper `slice`.
    #[inline(never)]
    fn slice<S: Isa, const ROWS: usize>(
        &self,
        s: S,
        pass: &Pass,
        spans: &[Spans],
        slice: usize,
        (offsets, pairs): (&mut [Lanes; 2], &mut [Pairs; 2]),
        out: &mut Lanes,
    ) {
        outline!(s, {
            let (chunks, bytes, x) = (pass.chunks.min(CHUNKS), u32::from(self.format.bytes), &spans[0]);
            let (y, z) = (&spans[ROWS - 1], spans.get(2).map(|z| &z.offsets[slice % 2]));
            let (mut apart, mut any_apart) = ([0; CHUNKS], 0);
            for chunk in 0..chunks {
                let (left, right) = (x.offsets[0][chunk].u(s), x.offsets[1][chunk].u(s));
                apart[chunk] =
                    (!right.simd_eq(left + bytes) & !(x.weight[chunk].u(s) & 255).simd_eq(0)).to_bitmask() as u16;
                any_apart |= apart[chunk];
                let start = if let Some(z) = z { left + z[chunk].u(s) } else { left };
                for (row, offsets) in offsets.iter_mut().enumerate().take(ROWS) {
                    offsets[chunk] = Chunk::of(if ROWS == 2 { start + y.offsets[row][chunk].u(s) } else { start });
                }
            }
            // SAFETY: spans lie within their images.
            unsafe {
                self.read_pairs::<ROWS>(pass, offsets, pairs);
                if any_apart != 0 {
                    self.mend_pairs(pass, x, &apart, &offsets[..ROWS], pairs);
                }
            }

            let any_border = spans.iter().any(|spans| spans.any_border);
            for chunk in 0..chunks {
                let mut rows = [Wide::new(U::splat(s, 0)); ROWS];
                for (row, filtered) in rows.iter_mut().enumerate() {
                    let (low, high) = (pairs[row][chunk][0].f(s), pairs[row][chunk][1].f(s));
                    let mut left = s.shuffle::<0b10_00_10_00>(low, high).bits();
                    let mut right =
                        if bytes == 4 { s.shuffle::<0b11_01_11_01>(low, high).bits() } else { left >> (8 * bytes) };
                    if any_border {
                        left = self.or_border(spans, 2 * row + 4 * slice, chunk, left);
                        right = self.or_border(spans, 2 * row + 4 * slice + 1, chunk, right);
                    }
                    *filtered = Wide::new(left).lerp(Wide::new(right), x.weight[chunk].u(s));
                }
                out[chunk] =
                    if ROWS == 2 { rows[0].lerp(rows[ROWS - 1], y.weight[chunk].u(s)) } else { rows[0] }.words();
            }
        });
    }

    /// Reads eight bytes at each offset: a texel and its right-hand neighbour.
    #[inline(never)]
    unsafe fn read_pairs<const ROWS: usize>(&self, pass: &Pass, offsets: &[Lanes; 2], pairs: &mut [Pairs; 2]) {
        let pairs: &mut [[u64; LANES]; 2] = bytemuck::cast_mut(pairs);
        self.for_each_quad(pass, |quad, images| {
            for row in 0..ROWS {
                for (lane, texels) in (4 * quad..).zip(images) {
                    let offset = words(&offsets[row])[lane] as usize;
                    // SAFETY: the caller gives offsets of texels, and every image is followed by slack.
                    pairs[row][place(lane)] = unsafe { texels.add(offset).cast::<u64>().read_unaligned() };
                }
            }
        });
    }

    /// Reads the right-hand texel again in the lanes where it is not the next in memory.
    #[inline(never)]
    unsafe fn mend_pairs(
        &self,
        pass: &Pass,
        x: &Spans,
        apart: &[u16; CHUNKS],
        offsets: &[Lanes],
        pairs: &mut [Pairs; 2],
    ) {
        let (pairs, bits): (&mut [[u64; LANES]; 2], _) = (bytemuck::cast_mut(pairs), 8 * u32::from(self.format.bytes));
        for (chunk, mut lanes) in apart.iter().copied().enumerate() {
            while lanes != 0 {
                let lane = chunk * WIDTH + lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                let step = words(&x.offsets[1])[lane].wrapping_sub(words(&x.offsets[0])[lane]);
                for (pairs, offsets) in pairs.iter_mut().zip(offsets) {
                    let offset = words(offsets)[lane].wrapping_add(step) as usize;
                    // SAFETY: this is the offset of the span's second texel, in the same row.
                    let right = unsafe { self.texels_of(pass, lane).add(offset).cast::<u32>().read_unaligned() };
                    pairs[place(lane)] = pairs[place(lane)] & ((1 << bits) - 1) | u64::from(right) << bits;
                }
            }
        }
    }
}

/// Eight bytes for each lane, in two chunks for each sixteen.
type Pairs = [[Chunk; 2]; CHUNKS];

/// Where a lane's pair goes: the first two of each quad in the first chunk, so that one shuffle sorts them out.
#[inline(always)]
fn place(lane: usize) -> usize {
    lane & !15 | (lane & 2) << 2 | (lane & 12) >> 1 | lane & 1
}
