//! From coordinates to the texels that they fall between, and the reading of those texels.

use simd::outline;
use simd::prelude::*;

use super::scratch::{Filtering, Filters, Lanes, Pass, Spans};
use super::{Texture, TextureKind, Wrap};
use crate::LANES;

impl Texture {
    /// Fills the spans of the filtered axes. An array's layer is added to the offsets along the last of them.
    #[inline(always)]
    pub(super) fn find_spans<S: Isa, const PACKED: bool>(&self, s: S, pass: &Pass, filtering: &mut Filtering) {
        let axes = self.filtered_axes();
        for (axis, spans) in filtering.spans.iter_mut().enumerate().take(axes) {
            let plain = pass.offset[axis] == 0
                && pass.filters == Filters::Linear
                && !self.view.border
                && !self.sampler.seamless;
            match self.sampler.wrap[axis] {
                Wrap::Repeat if plain => self.find_span::<S, PACKED, { Wrap::Repeat as u8 }>(s, pass, axis, spans),
                Wrap::ClampToEdge if plain => {
                    self.find_span::<S, PACKED, { Wrap::ClampToEdge as u8 }>(s, pass, axis, spans)
                }
                _ => self.find_span::<S, PACKED, ANY>(s, pass, axis, spans),
            }
        }
        if self.view.kind.is_array() {
            self.add_layers(s, pass, axes, &mut filtering.spans[axes - 1]);
        }
    }

    /// The bytes from one texel to the next along `axis`.
    #[inline(always)]
    fn strides<S: Isa>(
        s: S,
        (size, bytes, border): ([i32; 3], i32, i32),
        pass: &Pass,
        axis: usize,
        chunk: usize,
    ) -> I<S> {
        let mut stride = I::splat(s, bytes);
        if axis > 0 {
            stride *= sizes(s, size[0], pass, chunk) + 2 * border;
        }
        if axis > 1 {
            stride *= sizes(s, size[1], pass, chunk) + 2 * border;
        }
        stride
    }

    /// With a `WRAP` other than `ANY`, the pass is known to be linear, with that wrap mode and no offset or border.
    #[inline(never)]
    fn find_span<S: Isa, const PACKED: bool, const WRAP: u8>(&self, s: S, pass: &Pass, axis: usize, spans: &mut Spans) {
        outline!(s, {
            let (pass, seamless, base) = (*pass, WRAP == ANY && self.sampler.seamless, self.images[0].size);
            let wrap = [Wrap::Repeat, Wrap::ClampToEdge]
                .into_iter()
                .find(|&wrap| wrap as u8 == WRAP)
                .unwrap_or(self.sampler.wrap[axis]);
            let wrap = if seamless { Wrap::Clamp } else { wrap };
            let (offset, filters) =
                if WRAP == ANY { (f32::from(pass.offset[axis]), pass.filters) } else { (0.0, Filters::Linear) };
            let border = i32::from(WRAP == ANY && self.view.border);
            let (normalized, shape) =
                (self.view.kind != TextureKind::Rectangle, (base, self.format.bytes.into(), border));
            let (coordinates, base_size, mut any_border) = (pass.coordinates[axis], base[axis], 0);
            for chunk in 0..pass.chunks.min(crate::CHUNKS) {
                let size = sizes(s, base_size, &pass, chunk);
                let mut located = locate(wrap, coordinates.f(s, chunk), size.float(), normalized, offset);
                if filters != Filters::Linear {
                    // The nearest texel is the linear filter's at that texel's centre.
                    let centre = located.floor() + 0.5;
                    let centre = if wrap == Wrap::ClampToBorder { centre } else { centre.at_most(size.float() - 0.5) };
                    let linear =
                        pass.choices.filter(|_| filters == Filters::Mixed).map_or(0, |choices| choices.linear[chunk]);
                    located = M::from_bitmask(s, linear.into()).select(located, centre);
                }
                let (lower, weight) = if PACKED {
                    let fixed = (located * 256.0).small_round() - 128;
                    (fixed >> 8, Chunk::of(fixed))
                } else {
                    let lower = (located - 0.5).floor();
                    (lower.small_to_int(), Chunk::of(located - 0.5 - lower))
                };

                let (upper, last) = (lower + 1, size - 1);
                let texels = match wrap {
                    Wrap::Repeat => {
                        [lower.simd_lt(0).select(last, lower), upper.simd_gt(last).select(I::splat(s, 0), upper)]
                    }
                    Wrap::Clamp | Wrap::ClampToBorder if border == 1 => [lower, upper.min(size)],
                    Wrap::Clamp | Wrap::ClampToBorder => {
                        let inside = [lower.max(0).min(last), upper.min(last)];
                        let beyond = [
                            (!inside[0].simd_eq(lower)).to_bitmask() as u16,
                            (!inside[1].simd_eq(upper)).to_bitmask() as u16,
                        ];
                        (spans.border[0][chunk], spans.border[1][chunk]) = (beyond[0], beyond[1]);
                        any_border |= beyond[0] | beyond[1];
                        inside
                    }
                    _ => [lower, upper.min(last)],
                };
                let stride = Self::strides(s, shape, &pass, axis, chunk);
                spans.offsets[0][chunk] = Chunk::of((texels[0] + border) * stride);
                spans.offsets[1][chunk] = Chunk::of((texels[1] + border) * stride);
                spans.weight[chunk] = weight;
            }
            spans.any_border = any_border != 0;
        });
    }

    #[inline(never)]
    fn add_layers<S: Isa>(&self, s: S, pass: &Pass, axes: usize, spans: &mut Spans) {
        outline!(s, {
            let (base, border) = (self.images[0].size, i32::from(self.view.border));
            for chunk in 0..pass.chunks {
                let layer = (pass.coordinates[axes].f(s, chunk) + 0.5)
                    .at_least(0.0)
                    .at_most((base[2] - 1) as f32)
                    .small_to_int();
                let start = layer * Self::strides(s, (base, self.format.bytes.into(), border), pass, axes, chunk);
                for offsets in &mut spans.offsets {
                    offsets[chunk] = Chunk::of(offsets[chunk].i(s) + start);
                }
            }
        });
    }

    /// The first byte of the image that a lane reads.
    #[inline(always)]
    pub(super) fn texels_of(&self, pass: &Pass, lane: usize) -> *const u8 {
        self.images[pass.choices.map_or(0, |choices| words(&choices.image)[lane % LANES] as usize)].texels.as_ptr()
    }

    /// Calls `read` with each quad's number, and the image of each of its lanes. Scalar loads with their offsets in
    /// memory are quicker than the gathers of most CPUs, and need no instruction set.
    #[inline(always)]
    pub(super) fn for_each_quad(&self, pass: &Pass, mut read: impl FnMut(usize, [*const u8; 4])) {
        let quads = 0..(4 * pass.chunks).min(LANES / 4);
        match pass.choices {
            None => {
                let texels = self.images[0].texels.as_ptr();
                quads.for_each(|quad| read(quad, [texels; 4]));
            }
            Some(_) if pass.by_quad => quads.for_each(|quad| read(quad, [self.texels_of(pass, 4 * quad); 4])),
            Some(_) => {
                quads.for_each(|quad| read(quad, [0, 1, 2, 3].map(|lane| self.texels_of(pass, 4 * quad + lane))))
            }
        }
    }

    /// Reads the word `skip` bytes after each offset.
    ///
    /// # Safety
    /// Each offset must be that of a texel of the lane's image, and `skip` below 16.
    #[inline(never)]
    pub(super) unsafe fn read_words(&self, pass: &Pass, offsets: &Lanes, skip: usize, out: &mut Lanes) {
        let (offsets, out): (_, &mut [u32; LANES]) = (words(offsets), bytemuck::cast_mut(out));
        self.for_each_quad(pass, |quad, images| {
            for (lane, texels) in (4 * quad..).zip(images) {
                // SAFETY: the caller's promise, and the slack after every image.
                out[lane] = unsafe { texels.add(offsets[lane] as usize + skip).cast::<u32>().read_unaligned() };
            }
        });
    }
}

const ANY: u8 = u8::MAX;

/// The size of each lane's image along an axis.
#[inline(always)]
pub fn sizes<S: Isa>(s: S, base: i32, pass: &Pass, chunk: usize) -> I<S> {
    match pass.choices {
        Some(choices) => (I::splat(s, base) >> choices.level[chunk].i(s)).max(1),
        None => I::splat(s, base),
    }
}

#[inline(always)]
pub fn words(lanes: &Lanes) -> &[u32; LANES] {
    bytemuck::cast_ref(lanes)
}

/// A coordinate in texels, wrapped. It is within [0, size]; half a texel less at each end where the edge is clamped to,
/// and half a texel more where the border is. A NaN gives an end.
#[inline(always)]
pub fn locate<S: Isa>(wrap: Wrap, coordinate: F<S>, size: F<S>, normalized: bool, offset: f32) -> F<S> {
    let texels = if matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat) {
        let turns = if offset == 0.0 { coordinate } else { coordinate + F::splat(size.simd, offset) / size };
        if wrap == Wrap::Repeat {
            return (turns - turns.floor()).at_least(0.0) * size;
        }
        (turns - (turns * 0.5).round_ties_even() * 2.0).abs() * size
    } else {
        let texels = if normalized { coordinate * size } else { coordinate };
        if offset == 0.0 { texels } else { texels + offset }
    };
    match wrap {
        Wrap::ClampToBorder => texels.at_least(-0.5).at_most(size + 0.5),
        Wrap::Clamp => texels.at_least(0.0).at_most(size),
        Wrap::MirrorClampToEdge => texels.abs().at_least(0.5).at_most(size - 0.5),
        _ => texels.at_least(0.5).at_most(size - 0.5),
    }
}
