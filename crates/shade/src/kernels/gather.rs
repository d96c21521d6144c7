//! Reads words from an address for each lane.
//!
//! Each lane's words are fetched with one load and then transposed. That is quicker than the gather instructions of
//! most CPUs, which fetch a word at a time, and it needs no particular instruction set.

use simd::fearless_simd::u64x8;
use simd::prelude::*;
use simd::{from_quarters, transpose};

/// The first `WORDS` words (1, 2 or 4) at each lane's address, as a vector for each word.
///
/// # Safety
/// Those words must be readable.
#[inline(always)]
pub unsafe fn gather<S: Isa, const WORDS: usize>(s: S, address: impl Fn(usize) -> *const u8) -> [U<S>; 4] {
    /// Reads a `$type` for a lane.
    macro_rules! at {
        ($type:ty, $lane:expr) => {
            // SAFETY: the caller's promise.
            unsafe { address($lane).cast::<$type>().read_unaligned() }
        };
    }
    /// An array of an expression's values for these numbers. `from_fn` would not be inlined with our instruction set.
    macro_rules! for_each_of {
        ($name:ident in [$($number:literal)+] $value:expr) => { [$({ let $name: usize = $number; $value }),+] };
    }
    match WORDS {
        1 => [U::simd_from(s, for_each_of!(lane in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] at!(u32, lane))); 4],
        2 => {
            // With two lanes of every quad in each vector, one shuffle collects the even words and another the odd.
            let lower: F<S> = u64x8::simd_from(s, for_each_of!(lane in [0 1 4 5 8 9 12 13] at!(u64, lane))).bitcast();
            let upper: F<S> = u64x8::simd_from(s, for_each_of!(lane in [2 3 6 7 10 11 14 15] at!(u64, lane))).bitcast();
            let first = s.shuffle::<0b10_00_10_00>(lower, upper).bits();
            let second = s.shuffle::<0b11_01_11_01>(lower, upper).bits();
            [first, second, first, second]
        }
        _ => {
            let rows = for_each_of!(row in [0 1 2 3] {
                from_quarters(s, for_each_of!(quad in [0 1 2 3] at!([f32; 4], 4 * quad + row)))
            });
            let [a, b, c, d] = transpose(s, rows);
            [a.bits(), b.bits(), c.bits(), d.bits()]
        }
    }
}
