//! Bilinear filtering of four-byte texels where each quad's texels lie within 4x4 of them, as they do unless the
//! texture is minified or wraps there. Four row loads and some permutes then replace sixteen scattered loads.

use simd::prelude::*;
use simd::{load_quads, outline};

use super::address::{locate, sizes, words};
use super::packed::Wide;
use super::scratch::{Filtering, Filters, Lanes, Pass};
use super::{Texture, TextureKind, Wrap};
use crate::CHUNKS;

impl Texture {
    /// Filters as the general path would, to the bit, or says that it cannot.
    #[inline(always)]
    pub(super) fn filter_windows<S: Isa>(&self, s: S, pass: &Pass, filtering: &mut Filtering, out: &mut Lanes) -> bool {
        let flat = matches!(self.view.kind, TextureKind::D2 | TextureKind::Rectangle) && self.format.bytes == 4;
        let plain =
            pass.filters == Filters::Linear && pass.offset == [0; 3] && (pass.by_quad || pass.choices.is_none());
        S::PERMUTES
            && flat
            && plain
            && match self.sampler.wrap {
                [Wrap::Repeat, Wrap::Repeat, _] => self.place_windows::<S, true>(s, pass, filtering),
                _ => self.place_windows::<S, false>(s, pass, filtering),
            }
            && {
                self.read_windows(s, pass, filtering, out);
                true
            }
    }

    /// Finds each quad's window, and each lane's place in it with eight bits below the point.
    #[inline(never)]
    fn place_windows<S: Isa, const REPEATS: bool>(&self, s: S, pass: &Pass, filtering: &mut Filtering) -> bool {
        outline!(s, {
            let (pass, base, normalized) = (*pass, self.images[0].size, self.view.kind == TextureKind::D2);
            let wraps = if REPEATS { [Wrap::Repeat; 3] } else { self.sampler.wrap };
            for chunk in 0..pass.chunks.min(CHUNKS) {
                let (mut corner, mut size, mut outside) = ([I::splat(s, 0); 2], [I::splat(s, 0); 2], I::splat(s, 0));
                for axis in 0..2 {
                    size[axis] = sizes(s, base[axis], &pass, chunk);
                    let located =
                        locate(wraps[axis], pass.coordinates[axis].f(s, chunk), size[axis].float(), normalized, 0.0);
                    let fixed = (located * 256.0).small_round() - 128;
                    let least =
                        fixed.min(s.shuffle::<0b10_11_00_01>(fixed.float_bits(), fixed.float_bits()).bitcast::<I<S>>());
                    let least =
                        least.min(s.shuffle::<0b01_00_11_10>(least.float_bits(), least.float_bits()).bitcast::<I<S>>());
                    corner[axis] = (least >> 8).min(size[axis] - 4);
                    // The last row or column will do if it has all the weight.
                    let place = fixed - (corner[axis] << 8);
                    outside |= corner[axis] | (-place + 3 * 256);
                    filtering.spans[axis].weight[chunk] = Chunk::of(place);
                }
                if outside.simd_lt(0).any_true() {
                    return false;
                }
                filtering.offsets[0][chunk] = Chunk::of(corner[1] * size[0] + corner[0]);
            }
            true
        })
    }

    #[inline(never)]
    fn read_windows<S: Isa>(&self, s: S, pass: &Pass, filtering: &Filtering, out: &mut Lanes) {
        outline!(s, {
            let first = &self.images[0];
            for (chunk, out) in out.iter_mut().enumerate().take(pass.chunks) {
                let mut windows = [(first.texels.as_ptr().cast::<f32>(), 0); 4];
                for (quad, window) in windows.iter_mut().enumerate() {
                    let lane = WIDTH * chunk + 4 * quad;
                    let image =
                        pass.choices.map_or(first, |choices| &self.images[words(&choices.image)[lane] as usize]);
                    *window = (
                        image.texels.as_ptr().cast::<f32>().wrapping_add(words(&filtering.offsets[0])[lane] as usize),
                        image.row as usize,
                    );
                }
                let (x, y) = (filtering.spans[0].weight[chunk].u(s), filtering.spans[1].weight[chunk].u(s));
                let (column, row) = (x >> 8, (y >> 8).signed());
                let mut corners = [x; 4];
                for index in 0..4 {
                    // SAFETY: `place_windows` has found every window to be within its image.
                    let read = |quad: usize| unsafe {
                        windows[quad].0.add(index * windows[quad].1).cast::<[f32; 4]>().read_unaligned()
                    };
                    let texels = load_quads(s, [read(0), read(1), read(2), read(3)]).bits();
                    let (left, right) = (s.permute(texels, column), s.permute(texels, column + 1));
                    let (is_lower, is_upper) = (row.simd_ge(index as i32), row.simd_ge(index as i32 - 1));
                    corners = [
                        if index == 0 { left } else { is_lower.select(left, corners[0]) },
                        if index == 0 { right } else { is_lower.select(right, corners[1]) },
                        if index <= 1 { left } else { is_upper.select(left, corners[2]) },
                        if index <= 1 { right } else { is_upper.select(right, corners[3]) },
                    ];
                }
                let lower = Wide::new(corners[0]).lerp(Wide::new(corners[1]), x);
                *out = lower.lerp(Wide::new(corners[2]).lerp(Wide::new(corners[3]), x), y).words();
            }
        });
    }
}
