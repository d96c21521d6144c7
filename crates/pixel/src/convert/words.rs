//! The first and last stages of the general pipeline: between pixels in memory and planes of 32-bit words.

use crate::Encoding;

/// Pixels in one pass through the pipeline: its planes stay in the L1 cache.
pub const SEGMENT: usize = 128;

/// One word or one component of each pixel of a segment.
pub type Plane = [u32; SEGMENT];

/// Calls a function that is generic over the size of a pixel, so that its loop has a fixed stride.
macro_rules! for_pixel_size {
    ($bytes:expr, $function:ident $arguments:tt) => {
        match $bytes {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            6 => $function::<6> $arguments,
            8 => $function::<8> $arguments,
            12 => $function::<12> $arguments,
            16 => $function::<16> $arguments,
            bytes => unreachable!("no pixel has {bytes} bytes"),
        }
    };
}

/// Reads `count` pixels of a row, from pixel `start`.
#[inline(always)]
pub fn load(encoding: &Encoding, row: &[u8], start: usize, count: usize, words: &mut [Plane; 4]) {
    if let Some(bits) = encoding.bits {
        for (index, word) in words[0][..count].iter_mut().enumerate() {
            let (byte, bit) = bits.locate(start + index);
            *word = u32::from(row[byte] & bit != 0);
        }
        return;
    }
    let bytes = encoding.bytes();
    for_pixel_size!(bytes, split(&row[start * bytes..][..count * bytes], words));
    swap(encoding, count, words);
}

/// Writes `count` pixels of a row, from pixel `start`.
#[inline(always)]
pub fn store(encoding: &Encoding, row: &mut [u8], start: usize, count: usize, words: &mut [Plane; 4]) {
    if let Some(bits) = encoding.bits {
        for (index, word) in words[0][..count].iter().enumerate() {
            let (byte, bit) = bits.locate(start + index);
            row[byte] = if word & 1 != 0 { row[byte] | bit } else { row[byte] & !bit };
        }
        return;
    }
    let bytes = encoding.bytes();
    swap(encoding, count, words);
    for_pixel_size!(bytes, join(words, &mut row[start * bytes..][..count * bytes]));
}

#[inline(always)]
fn split<const BYTES: usize>(pixels: &[u8], words: &mut [Plane; 4]) {
    let pixels = pixels.as_chunks::<BYTES>().0;
    for (index, pixel) in pixels[..pixels.len().min(SEGMENT)].iter().enumerate() {
        for word in 0..BYTES.div_ceil(4) {
            let byte = |at: usize| if word * 4 + at < BYTES { pixel[word * 4 + at] } else { 0 };
            words[word][index] = u32::from_le_bytes([byte(0), byte(1), byte(2), byte(3)]);
        }
    }
}

#[inline(always)]
fn join<const BYTES: usize>(words: &[Plane; 4], pixels: &mut [u8]) {
    let pixels = pixels.as_chunks_mut::<BYTES>().0;
    let count = pixels.len().min(SEGMENT);
    for (index, pixel) in pixels[..count].iter_mut().enumerate() {
        for word in 0..BYTES.div_ceil(4) {
            let len = (BYTES - word * 4).min(4);
            pixel[word * 4..][..len].copy_from_slice(&words[word][index].to_le_bytes()[..len]);
        }
    }
}

#[inline(always)]
fn swap(encoding: &Encoding, count: usize, words: &mut [Plane; 4]) {
    if !encoding.swap_bytes {
        return;
    }
    let rotation = if encoding.unit == 2 { 16 } else { 0 };
    for plane in &mut words[..encoding.bytes().div_ceil(4)] {
        for word in &mut plane[..count] {
            *word = word.swap_bytes().rotate_left(rotation);
        }
    }
}
