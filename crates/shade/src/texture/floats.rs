//! Filtering within one image, in floats: any format, borders, shadow comparison and seamless cube maps.

use pixel::Kind;
use simd::outline;
use simd::prelude::*;

use super::address::{Axis, Position};
use super::lookup::Texel;
use super::{Texture, cube};

/// The stored channels of a texel.
#[derive(Clone, Copy)]
pub struct Channels<S: Isa>(pub [F<S>; 4]);

impl<S: Isa> Texel<S> for Channels<S> {
    #[inline(always)]
    fn zero(s: S) -> Self {
        Channels([F::splat(s, 0.0); 4])
    }

    #[inline(always)]
    fn filter(texture: &Texture, image: usize, linear: bool, position: &Position<S>) -> Self {
        texture.filter_floats(image, linear, position)
    }

    #[inline(always)]
    fn towards(mut self, other: Self, weight: F<S>) -> Self {
        for (value, other) in self.0.iter_mut().zip(other.0) {
            *value = lerp(*value, other, weight);
        }
        self
    }

    #[inline(always)]
    fn replace(mut self, lanes: M<S>, other: Self) -> Self {
        for (value, other) in self.0.iter_mut().zip(other.0) {
            *value = lanes.select(other, *value);
        }
        self
    }

    #[inline(always)]
    fn results(self) -> [F<S>; 4] {
        self.0
    }
}

/// Exact where the ends are equal or the weight is 0, even if an end is infinite.
#[inline(always)]
fn lerp<S: Isa>(a: F<S>, b: F<S>, weight: F<S>) -> F<S> {
    (weight.simd_eq(0.0) | a.simd_eq(b)).select(a, a + (b - a) * weight)
}

impl Texture {
    #[inline(never)]
    fn filter_floats<S: Isa>(&self, image: usize, linear: bool, position: &Position<S>) -> Channels<S> {
        let s = position.layer.simd;
        outline!(s, {
            let axes = self.filtered_axes();
            let mut texels = [[I::splat(s, 0); 2], [I::splat(s, 0); 2], [position.layer; 2]];
            let mut outside = [[M::splat(s, false); 2]; 3];
            let mut weights = [F::splat(s, 0.0); 3];
            for index in 0..axes {
                let axis = Axis::new(self, index, self.images[image].size[index], position.offset[index]);
                let located = axis.locate(position.coordinates[index]);
                let lower = (located - 0.5).floor();
                weights[index] = located - 0.5 - lower;
                texels[index] = match (linear, self.sampler.seamless) {
                    (false, _) => [axis.nearest(located); 2],
                    (true, false) => axis.pair(lower.small_to_int()),
                    (true, true) => [lower.small_to_int(), lower.small_to_int() + 1],
                };
                if !self.view.border && (axis.reaches_border(linear) || self.sampler.seamless) {
                    for side in 0..2 {
                        let (inside, beyond) = axis.confine(texels[index][side]);
                        outside[index][side] = beyond;
                        if !self.sampler.seamless {
                            texels[index][side] = inside;
                        }
                    }
                }
            }

            let count = if linear { 1 << axes } else { 1 };
            let mut taps = [[F::splat(s, 0.0); 8]; 4];
            for tap in 0..count {
                let [x, y, z] = [tap & 1, tap >> 1 & 1, tap >> 2];
                let beyond = outside[0][x] | outside[1][y] | outside[2][z];
                let texel = [texels[0][x], texels[1][y], texels[2][z]];
                let words = if self.sampler.seamless && beyond.any_true() {
                    self.read_across_edges(image, &texel)
                } else {
                    // SAFETY: each coordinate is within the image, or within its border if it has one.
                    unsafe { self.read(&self.images[image], self.images[image].number(texel)) }
                };
                for (index, values) in taps.iter_mut().enumerate() {
                    let Some(channel) = self.channels[index] else { break };
                    values[tap] = self.decode(&words, index, channel);
                    if !self.sampler.seamless {
                        values[tap] = beyond.select(U::splat(s, self.border[index]).float_bits(), values[tap]);
                    }
                }
                if position.compares {
                    taps[0][tap] = self.compare(position.reference, taps[0][tap]);
                }
            }

            let mut result = Channels::zero(s);
            for (index, values) in taps.iter_mut().enumerate().take_while(|(index, _)| self.channels[*index].is_some())
            {
                if linear && self.sampler.seamless {
                    fill_corner(values, &outside);
                }
                for (axis, &weight) in weights.iter().enumerate() {
                    for pair in 0..count >> (axis + 1) {
                        values[pair] = lerp(values[2 * pair], values[2 * pair + 1], weight);
                    }
                }
                result.0[index] = values[0];
            }
            result
        })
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

    /// Like `read`, for texels that may lie one beyond a cube face.
    #[inline(never)]
    fn read_across_edges<S: Isa>(&self, image: usize, [x, y, _]: &[I<S>; 3]) -> [U<S>; 4] {
        let (first, size, bytes) = (image / 6 * 6, self.images[image].size[0], usize::from(self.format.bytes));
        let mut words = [x.unsigned(); 4];
        for lane in 0..WIDTH {
            let (mut face, mut texel) = (image % 6, [x[lane], y[lane]]);
            if texel.iter().any(|coordinate| !(0..size).contains(coordinate)) {
                (face, texel) = cube::across_edge(face, texel, size);
            }
            let face = &self.images[first + face];
            let number = texel[1].min(face.size[1] - 1) as usize * face.row as usize + texel[0] as usize;
            // SAFETY: the texel is within the face, and an image is followed by more slack than 16 bytes.
            let texel = unsafe { face.texels.add(number * bytes).cast::<[u32; 4]>().read_unaligned() };
            words.iter_mut().zip(texel).for_each(|(word, value)| word[lane] = value);
        }
        words
    }
}

/// Only three faces meet at a cube's corner; the fourth texel is the mean of the other three.
#[inline(always)]
fn fill_corner<S: Isa>(values: &mut [F<S>; 8], outside: &[[M<S>; 2]; 3]) {
    for tap in 0..4 {
        let mean = (values[tap ^ 1] + values[tap ^ 2] + values[tap ^ 3]) / 3.0;
        values[tap] = (outside[0][tap & 1] & outside[1][tap >> 1]).select(mean, values[tap]);
    }
}
