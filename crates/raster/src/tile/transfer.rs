//! Copies a tile's texels between an image, where they lie in rows, and the planes, where they lie in blocks.
//!
//! The unit is a strip of 16 x 2 texels, which is the lower or upper half of four blocks. What is left over at the
//! targets' edges goes a texel at a time.

use simd::fearless_simd::{u64x4, u64x8};
use simd::prelude::*;

use super::surfaces::TileTexels;
use super::{Plane, SIDE};

/// Calls a function whose last generic parameter is the size of a texel.
macro_rules! by_size {
    ($bytes:expr, $function:ident::<$isa:ty>($($arg:expr),*)) => {
        match $bytes {
            1 => $function::<$isa, 1>($($arg),*),
            2 => $function::<$isa, 2>($($arg),*),
            4 => $function::<$isa, 4>($($arg),*),
            8 => $function::<$isa, 8>($($arg),*),
            _ => $function::<$isa, 16>($($arg),*),
        }
    };
}

/// # Safety
/// No other thread may write the texels.
#[inline(never)]
pub unsafe fn load<S: Isa>(s: S, planes: &mut [Plane], texels: &TileTexels) {
    // SAFETY: the caller's promise.
    simd::outline!(s, unsafe { by_size!(texels.bytes, load_sized::<S>(s, planes, texels)) });
}

/// # Safety
/// No other thread may read or write the texels.
#[inline(never)]
pub unsafe fn store<S: Isa>(s: S, planes: &[Plane], texels: &TileTexels) {
    // SAFETY: the caller's promise.
    simd::outline!(s, unsafe { by_size!(texels.bytes, store_sized::<S>(s, planes, texels)) });
}

/// Gives every texel the same words.
///
/// # Safety
/// As for [`store`].
#[inline(never)]
pub unsafe fn fill<S: Isa>(s: S, texels: &TileTexels, words: [u32; 4]) {
    simd::outline!(s, {
        let texel: [u8; 16] = bytemuck::cast(words);
        // A texel's size is a power of two.
        let pattern: [u8; 64] = std::array::from_fn(|index| texel[index & (texels.bytes - 1)]);
        for y in 0..texels.height {
            // SAFETY: the caller's promise.
            let (whole, rest) = unsafe { texels.row::<1>(y) }.as_flattened_mut().as_chunks_mut();
            whole.fill(pattern);
            if !rest.is_empty() {
                rest.copy_from_slice(&pattern[..rest.len()]);
            }
        }
    });
}

/// The halves of the blocks that rows `y` and `y + 1` fall in, by strip, block and half. Each `u64` is two texels that
/// lie side by side.
type Halves = [[[[u64; 4]; 2]; 4]; SIDE / 4];

#[inline(always)]
unsafe fn load_sized<S: Isa, const BYTES: usize>(s: S, planes: &mut [Plane], texels: &TileTexels) {
    for y in (0..texels.height / 2).map(|pair| 2 * pair) {
        // SAFETY: the caller's promise.
        let [lower, upper] = unsafe { [texels.row::<BYTES>(y), texels.row::<BYTES>(y + 1)] };
        for (strip, (lower, upper)) in lower.as_chunks().0.iter().zip(upper.as_chunks().0).enumerate() {
            let lower = split_words(s, lower);
            let upper = split_words(s, upper);
            for (word, plane) in planes[..BYTES.div_ceil(4)].iter_mut().enumerate() {
                let halves: &mut Halves = &mut bytemuck::cast_slice_mut(plane)[y / 4];
                let pairs: u64x8<S> = lower[word].bitcast();
                let (left, right) = pairs.interleave(upper[word].bitcast::<u64x8<S>>());
                let (first, second) = left.split();
                let (third, fourth) = right.split();
                for (block, half) in halves[strip].iter_mut().zip([first, second, third, fourth]) {
                    block[y / 2 % 2] = half.to_array();
                }
            }
        }
    }
    // SAFETY: the caller's promise.
    unsafe {
        for_each_left_over::<BYTES>(texels, |texel, block, lane| {
            for (plane, part) in planes.iter_mut().zip(texel.chunks(4)) {
                let mut bytes = [0; 4];
                bytes[..part.len()].copy_from_slice(part);
                plane[block].0[lane] = u32::from_le_bytes(bytes);
            }
        });
    }
}

#[inline(always)]
unsafe fn store_sized<S: Isa, const BYTES: usize>(s: S, planes: &[Plane], texels: &TileTexels) {
    for y in (0..texels.height / 2).map(|pair| 2 * pair) {
        // SAFETY: the caller's promise.
        let [lower, upper] = unsafe { [texels.row::<BYTES>(y), texels.row::<BYTES>(y + 1)] };
        for (strip, (lower, upper)) in lower.as_chunks_mut().0.iter_mut().zip(upper.as_chunks_mut().0).enumerate() {
            let mut lower_words = [U::splat(s, 0); 4];
            let mut upper_words = lower_words;
            for (word, plane) in planes[..BYTES.div_ceil(4)].iter().enumerate() {
                let halves: &Halves = &bytemuck::cast_slice(plane)[y / 4];
                let [first, second, third, fourth] = &halves[strip];
                let half = y / 2 % 2;
                let left = u64x4::simd_from(s, first[half]).combine(u64x4::simd_from(s, second[half]));
                let right = u64x4::simd_from(s, third[half]).combine(u64x4::simd_from(s, fourth[half]));
                let (below, above) = left.deinterleave(right);
                lower_words[word] = below.bitcast();
                upper_words[word] = above.bitcast();
            }
            join_words(lower_words, lower);
            join_words(upper_words, upper);
        }
    }
    // SAFETY: the caller's promise.
    unsafe {
        for_each_left_over::<BYTES>(texels, |texel, block, lane| {
            for (plane, part) in planes.iter().zip(texel.chunks_mut(4)) {
                part.copy_from_slice(&plane[block].0[lane].to_le_bytes()[..part.len()]);
            }
        });
    }
}

/// The first word of each of sixteen texels, the second of each, and so on. A short texel is padded with zeros.
#[inline(always)]
fn split_words<S: Isa, const BYTES: usize>(s: S, texels: &[[u8; BYTES]; WIDTH]) -> [U<S>; 4] {
    let mut vectors = [U::splat(s, 0); 4];
    if BYTES < 4 {
        let mut words = [0; WIDTH];
        for (word, texel) in words.iter_mut().zip(texels) {
            *word = if BYTES == 1 { texel[0].into() } else { u16::from_le_bytes([texel[0], texel[1 % BYTES]]).into() };
        }
        vectors[0] = Chunk(words).u(s);
    }
    for (vector, bytes) in vectors.iter_mut().zip(texels.as_flattened().as_chunks::<64>().0) {
        *vector = Chunk(bytemuck::cast(*bytes)).u(s);
    }
    let [a, b, c, d] = vectors;
    let (first_even, first_odd) = a.deinterleave(b);
    let (second_even, second_odd) = c.deinterleave(d);
    let (word_0, word_2) = first_even.deinterleave(second_even);
    let (word_1, word_3) = first_odd.deinterleave(second_odd);
    match BYTES {
        16 => [word_0, word_1, word_2, word_3],
        8 => [first_even, first_odd, c, d],
        _ => vectors,
    }
}

/// The reverse of [`split_words`].
#[inline(always)]
fn join_words<S: Isa, const BYTES: usize>(words: [U<S>; 4], texels: &mut [[u8; BYTES]; WIDTH]) {
    if BYTES < 4 {
        for (texel, word) in texels.iter_mut().zip(Chunk::of(words[0]).0) {
            texel.copy_from_slice(&word.to_le_bytes()[..BYTES]);
        }
    }
    let (first_even, second_even) = if BYTES == 16 { words[0].interleave(words[2]) } else { (words[0], words[2]) };
    let (first_odd, second_odd) = if BYTES == 16 { words[1].interleave(words[3]) } else { (words[1], words[3]) };
    let (a, b) = first_even.interleave(first_odd);
    let (c, d) = second_even.interleave(second_odd);
    let vectors = if BYTES == 4 { words } else { [a, b, c, d] };
    for (bytes, vector) in texels.as_flattened_mut().as_chunks_mut::<64>().0.iter_mut().zip(vectors) {
        *bytes = bytemuck::cast(Chunk::of(vector).0);
    }
}

/// Calls `visit` with each texel that is in no whole strip, and with its block and lane.
#[inline(always)]
unsafe fn for_each_left_over<const BYTES: usize>(
    texels: &TileTexels,
    mut visit: impl FnMut(&mut [u8; BYTES], usize, usize),
) {
    if texels.width.is_multiple_of(WIDTH) && texels.height.is_multiple_of(2) {
        return;
    }
    for y in 0..texels.height {
        let is_in_strips = y < texels.height / 2 * 2;
        let done = if is_in_strips { texels.width / WIDTH * WIDTH } else { 0 };
        // SAFETY: the caller's promise.
        for (x, texel) in unsafe { texels.row::<BYTES>(y) }.iter_mut().enumerate().skip(done) {
            let quad = (y & 2) + (x & 2) / 2;
            visit(texel, y / 4 * SIDE + x / 4, 4 * quad + 2 * (y & 1) + (x & 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use simd::{Level, dispatch};

    use super::super::{BLOCKS, LANE_X, LANE_Y};
    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(40))]
        #[test]
        fn each_texel_goes_to_its_lane_and_comes_back(size in 0..5u32, width in 1..=64usize, height in 1..=64usize) {
            let bytes = 1 << size;
            let row_bytes = width * bytes;
            let original: Vec<u8> = (0..row_bytes * height).map(|at| (at * 7 + at / 251) as u8).collect();
            for level in Level::all() {
                let mut image = original.clone();
                let mut copy = vec![0; image.len()];
                let [from, to] = [&mut image, &mut copy]
                    .map(|image| TileTexels { start: image.as_mut_ptr(), row_bytes, bytes, width, height });
                let mut planes = vec![[Chunk::default(); BLOCKS]; bytes.div_ceil(4)];
                // SAFETY: both images have these texels, and no other thread has them.
                dispatch!(level, s => unsafe {
                    load(s, &mut planes, &from);
                    store(s, &planes, &to);
                });
                prop_assert!(copy == original);
                for (block, lane) in (0..BLOCKS * WIDTH).map(|at| (at / WIDTH, at % WIDTH)) {
                    let x = LANE_X[block % SIDE].0[lane] as usize;
                    let y = LANE_Y[block / SIDE].0[lane] as usize;
                    if x < width && y < height {
                        let found: Vec<u8> = planes.iter().flat_map(|plane| plane[block].0[lane].to_le_bytes()).collect();
                        prop_assert_eq!(&found[..bytes], &original[y * row_bytes + x * bytes..][..bytes]);
                    }
                }
            }
        }
    }
}
