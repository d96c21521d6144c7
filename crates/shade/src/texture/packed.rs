//! Filtering within one image whose channels are bytes: all four at once, in 16-bit lanes with 8-bit weights.

use simd::fearless_simd::i16x32;
use simd::prelude::*;

use super::address::{Axis, Position};
use super::bound::Image;
use super::lookup::Texel;
use super::{Texture, Wrap};
use crate::kernels::{even, odd};

/// A texel's even and odd bytes, widened.
#[derive(Clone, Copy)]
pub struct Packed<S: Isa>([i16x32<S>; 2]);

/// A weight from 0 to 255, in both halves of each word.
#[derive(Clone, Copy)]
struct Weight<S: Isa>(i16x32<S>);

impl<S: Isa> Weight<S> {
    #[inline(always)]
    fn new(fixed: I<S>) -> Self {
        Weight((fixed.simd.spread_byte::<0>(fixed.unsigned()) & 0x00ff_00ff).bitcast())
    }
}

impl<S: Isa> Packed<S> {
    #[inline(always)]
    fn new(words: U<S>) -> Self {
        Packed([even(words).bitcast(), odd(words).bitcast()])
    }

    #[inline(always)]
    fn lerp(self, other: Self, Weight(weight): Weight<S>) -> Self {
        let (s, [a, b], [c, d]) = (weight.simd, self.0, other.0);
        Packed([s.lerp_bytes(a, c, weight), s.lerp_bytes(b, d, weight)])
    }
}

impl<S: Isa> Texel<S> for Packed<S> {
    #[inline(always)]
    fn zero(s: S) -> Self {
        Packed([i16x32::splat(s, 0); 2])
    }

    #[inline(always)]
    fn filter(texture: &Texture, image: usize, linear: bool, position: &Position<S>) -> Self {
        let image = &texture.images[image];
        match (linear, texture.filtered_axes()) {
            (false, _) => nearest(texture, image, position),
            (true, 2) => bilinear(texture, image, position),
            (true, axes) => any_linear(texture, image, position, axes),
        }
    }

    #[inline(always)]
    fn towards(self, other: Self, weight: F<S>) -> Self {
        self.lerp(other, Weight::new((weight * 256.0).small_round().min(255)))
    }

    #[inline(always)]
    fn replace(self, lanes: M<S>, other: Self) -> Self {
        Packed([
            lanes.select(other.0[0].bitcast::<U<S>>(), self.0[0].bitcast()).bitcast(),
            lanes.select(other.0[1].bitcast::<U<S>>(), self.0[1].bitcast()).bitcast(),
        ])
    }

    #[inline(always)]
    fn results(self) -> [F<S>; 4] {
        [(self.0[0] | self.0[1] << 8).bitcast(); 4]
    }
}

/// The two texels along an axis, confined to the image; the lanes in which each is border; and the weight.
struct Span<S: Isa> {
    texels: [I<S>; 2],
    border: Option<[M<S>; 2]>,
    weight: Weight<S>,
}

impl<S: Isa> Span<S> {
    #[inline(always)]
    fn new(texture: &Texture, image: &Image, position: &Position<S>, index: usize) -> Self {
        let axis = Axis::new(texture, index, image.size[index], position.offset[index]);
        let fixed = (axis.locate(position.coordinates[index]) * 256.0 - 128.0).small_round();
        let (texels, weight) = (axis.pair(fixed >> 8), Weight::new(fixed));
        if !axis.reaches_border(true) {
            return Span { texels, border: None, weight };
        }
        let ((lower, below), (upper, above)) = (axis.confine(texels[0]), axis.confine(texels[1]));
        Span { texels: [lower, upper], border: (below | above).any_true().then_some([below, above]), weight }
    }

    #[inline(always)]
    fn or_border(&self, side: usize, texture: &Texture, words: U<S>) -> U<S> {
        match self.border {
            Some(lanes) => lanes[side].select(U::splat(words.simd, texture.packed_border), words),
            None => words,
        }
    }

    /// The two texels of this span along x, in the row that starts at texel `row`.
    #[inline(always)]
    fn read(&self, texture: &Texture, image: &Image, row: U<S>, adjacent: bool) -> [U<S>; 2] {
        let (s, bytes) = (row.simd, usize::from(texture.format.bytes));
        let (left, right) = (row + self.texels[0].unsigned(), row + self.texels[1].unsigned());
        // SAFETY: both texels are within the image, which is followed by slack.
        let words = unsafe {
            match (adjacent, bytes) {
                (true, 4) => s.gather_pairs(image.texels.cast(), left),
                (true, _) => {
                    let both = s.gather(image.texels, left, bytes);
                    [both, both >> (8 * bytes as u32)]
                }
                (false, _) => read_apart(image, &[left, right], bytes),
            }
        };
        [self.or_border(0, texture, words[0]), self.or_border(1, texture, words[1])]
    }

    #[inline(always)]
    fn is_adjacent(&self) -> bool {
        self.texels[1].simd_eq(self.texels[0] + 1).all_true()
    }
}

/// # Safety
/// Each number must be that of a texel of `image`.
#[inline(never)]
unsafe fn read_apart<S: Isa>(image: &Image, [left, right]: &[U<S>; 2], bytes: usize) -> [U<S>; 2] {
    let s = left.simd;
    // SAFETY: the caller's promise.
    simd::outline!(s, unsafe { [s.gather(image.texels, *left, bytes), s.gather(image.texels, *right, bytes)] })
}

#[inline(always)]
fn bilinear<S: Isa>(texture: &Texture, image: &Image, position: &Position<S>) -> Packed<S> {
    let (x, y) = (Span::new(texture, image, position, 0), Span::new(texture, image, position, 1));
    let mut rows = [y.texels[0].unsigned() * image.row, y.texels[1].unsigned() * image.row];
    if texture.view.kind.is_array() {
        let plane = position.layer.unsigned() * image.plane;
        rows = [rows[0] + plane, rows[1] + plane];
    }
    let adjacent = x.is_adjacent();
    let ([a, b], [c, d]) = (x.read(texture, image, rows[0], adjacent), x.read(texture, image, rows[1], adjacent));
    let below = Packed::new(y.or_border(0, texture, a)).lerp(Packed::new(y.or_border(0, texture, b)), x.weight);
    let above = Packed::new(y.or_border(1, texture, c)).lerp(Packed::new(y.or_border(1, texture, d)), x.weight);
    below.lerp(above, y.weight)
}

/// Linear filtering along one axis or three.
#[inline(never)]
fn any_linear<S: Isa>(texture: &Texture, image: &Image, position: &Position<S>, axes: usize) -> Packed<S> {
    let s = position.layer.simd;
    simd::outline!(s, {
        let x = Span::new(texture, image, position, 0);
        let adjacent = x.is_adjacent();
        if axes == 1 {
            let [a, b] = x.read(texture, image, position.layer.unsigned() * image.plane, adjacent);
            Packed::new(a).lerp(Packed::new(b), x.weight)
        } else {
            let (y, z) = (Span::new(texture, image, position, 1), Span::new(texture, image, position, 2));
            let mut rows = [Packed::zero(s); 4];
            for (index, row) in rows.iter_mut().enumerate() {
                let (j, k) = (index & 1, index >> 1);
                let start = y.texels[j].unsigned() * image.row + z.texels[k].unsigned() * image.plane;
                let mut words = x.read(texture, image, start, adjacent);
                for word in &mut words {
                    *word = z.or_border(k, texture, y.or_border(j, texture, *word));
                }
                *row = Packed::new(words[0]).lerp(Packed::new(words[1]), x.weight);
            }
            rows[0].lerp(rows[1], y.weight).lerp(rows[2].lerp(rows[3], y.weight), z.weight)
        }
    })
}

#[inline(never)]
fn nearest<S: Isa>(texture: &Texture, image: &Image, position: &Position<S>) -> Packed<S> {
    let s = position.layer.simd;
    simd::outline!(s, {
        let (mut texel, mut border) = ([I::splat(s, 0), I::splat(s, 0), position.layer], M::splat(s, false));
        for (index, texel) in texel.iter_mut().enumerate().take(texture.filtered_axes()) {
            let axis = Axis::new(texture, index, image.size[index], position.offset[index]);
            *texel = axis.nearest(axis.locate(position.coordinates[index]));
            if axis.wrap == Wrap::ClampToBorder {
                let (inside, beyond) = axis.confine(*texel);
                (*texel, border) = (inside, border | beyond);
            }
        }
        // SAFETY: each coordinate is within the image, which is followed by slack.
        let words = unsafe {
            match texture.format.bytes {
                4 => s.gather(image.texels, image.number(texel), 4),
                bytes => s.gather(image.texels, image.number(texel), bytes.into()),
            }
        };
        Packed::new(border.select(U::splat(s, texture.packed_border), words))
    })
}
