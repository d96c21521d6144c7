//! Filtering in floats: any format, border texels, shadow comparison and seamless cube maps.

use pixel::Kind;
use simd::outline;
use simd::prelude::*;

use super::address::words;
use super::scratch::{Filtering, Filters, Lanes, Pass, Spans, Texels};
use super::{Texture, cube};
use crate::LANES;

/// Exact where the ends are equal or the weight is 0, even if an end is infinite.
#[inline(always)]
pub fn lerp<S: Isa>(a: F<S>, b: F<S>, weight: F<S>) -> Chunk {
    Chunk::of((weight.simd_eq(0.0) | a.simd_eq(b)).select(a, a + (b - a) * weight))
}

/// The offset of one corner of each lane's box of texels. Bit `n` of `corner` picks the side along axis `n`.
#[inline(always)]
pub fn corner_offsets<S: Isa>(s: S, pass: &Pass, spans: &[Spans], corner: usize, out: &mut Lanes) {
    for (chunk, out) in out.iter_mut().enumerate().take(pass.chunks) {
        let mut sum = U::splat(s, 0);
        for (axis, spans) in spans.iter().enumerate().take(3) {
            sum += spans.offsets[corner >> axis & 1][chunk].u(s);
        }
        *out = Chunk::of(sum);
    }
}

/// The lanes in which a corner lies beyond the image.
#[inline(always)]
pub fn border_lanes(spans: &[Spans], corner: usize, chunk: usize) -> u16 {
    let bordered = spans.iter().enumerate().filter(|(_, spans)| spans.any_border);
    bordered.fold(0, |lanes, (axis, spans)| lanes | spans.border[corner >> axis & 1][chunk])
}

impl Texture {
    #[inline(never)]
    pub(super) fn filter_floats<S: Isa>(&self, s: S, pass: &Pass, filtering: &mut Filtering, out: &mut Texels) {
        self.find_spans::<S, false>(s, pass, filtering);
        outline!(s, {
            let Filtering { spans, offsets: [offsets, _], words, taps } = filtering;
            let (spans, chunks, seamless) = (&spans[..self.filtered_axes()], pass.chunks, self.sampler.seamless);
            let (corners, any_border) = (
                if pass.filters == Filters::Nearest { 1 } else { 1 << spans.len() },
                spans.iter().any(|spans| spans.any_border),
            );
            for corner in 0..corners {
                corner_offsets(s, pass, spans, corner, offsets);
                for (index, words) in words.iter_mut().enumerate().take(usize::from(self.format.bytes).div_ceil(4)) {
                    // SAFETY: spans lie within their images.
                    unsafe { self.read_words(pass, offsets, 4 * index, words) };
                }
                if seamless && any_border {
                    self.read_across_edges(pass, spans, corner, words);
                }
                for (index, taps) in taps.iter_mut().enumerate() {
                    let Some(channel) = self.channels[index] else { break };
                    let values = &mut taps[corner][..chunks];
                    self.decode(s, index, channel, &words[channel.word()], values);
                    for (chunk, value) in
                        values.iter_mut().enumerate().take(if any_border && !seamless { chunks } else { 0 })
                    {
                        let beyond = M::from_bitmask(s, border_lanes(spans, corner, chunk).into());
                        *value = Chunk::of(beyond.select(U::splat(s, self.border[index]), value.u(s)));
                    }
                }
                if let Some(reference) = pass.reference {
                    for (chunk, depth) in taps[0][corner].iter_mut().enumerate().take(chunks) {
                        *depth = Chunk::of(self.compare(reference.f(s, chunk), depth.f(s)));
                    }
                }
            }

            for (taps, out) in taps.iter_mut().zip(out).take(self.channels.iter().flatten().count()) {
                if corners == 4 && seamless && spans[0].any_border && spans[1].any_border {
                    fill_cube_corners(s, spans, chunks, taps);
                }
                for (axis, spans) in spans.iter().enumerate() {
                    for pair in 0..corners >> (axis + 1) {
                        for (chunk, weight) in spans.weight.iter().enumerate().take(chunks) {
                            taps[pair][chunk] =
                                lerp(taps[2 * pair][chunk].f(s), taps[2 * pair + 1][chunk].f(s), weight.f(s));
                        }
                    }
                }
                *out = taps[0];
            }
        });
    }

    /// 1 where the reference passes the sampler's test against `depth`, and 0 elsewhere.
    #[inline(always)]
    fn compare<S: Isa>(&self, reference: F<S>, depth: F<S>) -> F<S> {
        let s = depth.simd;
        let reference = if self.format.kind() == Kind::Unorm { reference.saturate() } else { reference };
        let passes = self.sampler.compare.map_or(0, |func| func as u8);
        let outcome = |bit: u8| f32::from(passes >> bit & 1);
        let unless_less = reference.simd_eq(depth).select(F::splat(s, outcome(1)), F::splat(s, outcome(2)));
        reference.simd_lt(depth).select(F::splat(s, outcome(0)), unless_less)
    }

    /// Reads a corner again, from the next face, in the lanes where it lies beyond the edge of a cube's face.
    #[inline(never)]
    fn read_across_edges(&self, pass: &Pass, spans: &[Spans], corner: usize, out: &mut [Lanes; 4]) {
        let (out, bytes): (&mut [[u32; LANES]; 4], _) = (bytemuck::cast_mut(out), usize::from(self.format.bytes));
        let Some(choices) = pass.choices else { return };
        for lane in
            (0..pass.chunks * WIDTH).filter(|lane| border_lanes(spans, corner, lane / WIDTH) >> (lane % WIDTH) & 1 == 1)
        {
            let image = words(&choices.image)[lane] as usize;
            let [width, height, _] = self.images[image].size;
            let texel = [(0, bytes), (1, bytes * width as usize)].map(|(axis, stride)| {
                let (spans, side) = (&spans[axis], corner >> axis & 1);
                let beyond = spans.any_border && spans.border[side][lane / WIDTH] >> (lane % WIDTH) & 1 == 1;
                if beyond { [-1, width][side] } else { (words(&spans.offsets[side])[lane] as usize / stride) as i32 }
            });
            let (face, [x, y]) = cube::across_edge(image % 6, texel, width);
            let offset = (y.min(height - 1) * width + x) as usize * bytes;
            // SAFETY: the texel is within the face, and an image is followed by more slack than 16 bytes.
            let texel = unsafe {
                self.images[image / 6 * 6 + face].texels.as_ptr().add(offset).cast::<[u32; 4]>().read_unaligned()
            };
            out.iter_mut().zip(texel).for_each(|(words, word)| words[lane] = word);
        }
    }
}

/// Only three faces meet at a cube's corner; the fourth texel is the mean of the other three.
#[inline(always)]
fn fill_cube_corners<S: Isa>(s: S, spans: &[Spans], chunks: usize, taps: &mut [Lanes; 8]) {
    for corner in 0..4 {
        for (chunk, (x, y)) in
            spans[0].border[corner & 1].iter().zip(&spans[1].border[corner >> 1]).enumerate().take(chunks)
        {
            let lanes = M::from_bitmask(s, (x & y).into());
            let mean =
                (taps[corner ^ 1][chunk].f(s) + taps[corner ^ 2][chunk].f(s) + taps[corner ^ 3][chunk].f(s)) / 3.0;
            taps[corner][chunk] = Chunk::of(lanes.select(mean, taps[corner][chunk].f(s)));
        }
    }
}
