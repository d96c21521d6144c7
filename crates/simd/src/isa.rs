//! The few operations that `fearless_simd` lacks: a portable definition of each, and x86's shortcuts.

use crate::{F, I, U};
use fearless_simd::prelude::*;
use fearless_simd::{i16x32, u8x64};

/// Tells [`crate::outline!`] which instructions to enable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InstructionSet {
    /// What every CPU of the target has: SSE2 or NEON.
    Baseline,
    Avx2,
    Avx512,
}

/// An instruction set that kernels are compiled for. A value proves that the CPU has it.
pub trait Isa: Simd + sealed::Sealed {
    const SET: InstructionSet;

    /// Rounds to nearest, ties to even, a value that the caller has already brought into `i32`'s range.
    #[inline(always)]
    fn round_to_int(self, x: F<Self>) -> I<Self> {
        I::truncate_from(x.round_ties_even())
    }

    /// In each group of four lanes, two lanes of `a` and then two of `b`, named by two bits each of `PICK`.
    #[inline(always)]
    fn shuffle<const PICK: i32>(self, a: F<Self>, b: F<Self>) -> F<Self> {
        let mut lanes = [0.0; 16];
        for (index, lane) in lanes.iter_mut().enumerate() {
            let source = index & !3 | (PICK >> (index % 4 * 2) & 3) as usize;
            *lane = if index % 4 < 2 { a[source] } else { b[source] };
        }
        lanes.simd_into(self)
    }

    /// `a + (b - a) * weight / 256`, rounded, for values and a weight from 0 to 255. The weight comes times 128.
    #[inline(always)]
    fn lerp_pairs(self, a: i16x32<Self>, b: i16x32<Self>, weight: i16x32<Self>) -> i16x32<Self> {
        (a + (((b - a) * (weight >> 7) + 128) >> 8)) & 255
    }

    /// Each word's byte number `BYTE`, repeated four times.
    #[inline(always)]
    fn spread_byte<const BYTE: u8>(self, words: U<Self>) -> U<Self> {
        let pattern = const {
            let mut pattern = [0; 64];
            let mut index = 0;
            while index < 64 {
                pattern[index] = (index as u8 & 12) + BYTE;
                index += 1;
            }
            pattern
        };
        words.swizzle_dyn_within_blocks(u8x64::simd_from(self, pattern))
    }
}

#[cfg(target_arch = "aarch64")]
impl Isa for fearless_simd::Neon {
    const SET: InstructionSet = InstructionSet::Baseline;
}

/// [`crate::outline!`] trusts [`Isa::SET`], so no other crate may implement the trait.
mod sealed {
    pub trait Sealed {}
    #[cfg(target_arch = "aarch64")]
    impl Sealed for fearless_simd::Neon {}
    #[cfg(target_arch = "x86_64")]
    impl Sealed for fearless_simd::Sse2 {}
    #[cfg(target_arch = "x86_64")]
    impl Sealed for fearless_simd::Avx2 {}
    #[cfg(target_arch = "x86_64")]
    impl Sealed for fearless_simd::Avx512 {}
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::*;
    use fearless_simd::{Avx2, Avx512, Sse2};
    use std::arch::x86_64::*;

    /// Evaluates an intrinsic on each native register of some 512-bit vectors.
    macro_rules! by_register {
        ($s:expr, [$register:ty; $count:literal], $($name:ident),+ => $result:expr) => {{
            $(let $name: [$register; $count] = bytemuck::cast($name.to_array());)+
            let mut results = [<$register as bytemuck::Zeroable>::zeroed(); $count];
            for index in 0..$count {
                $(let $name = $name[index];)+
                // SAFETY: the token proves that the CPU has the instruction.
                results[index] = bytemuck::cast(unsafe { $result });
            }
            SimdBase::load_array($s, bytemuck::cast(results))
        }};
    }

    impl Isa for Sse2 {
        const SET: InstructionSet = InstructionSet::Baseline;

        #[inline(always)]
        fn round_to_int(self, x: F<Self>) -> I<Self> {
            by_register!(self, [__m128; 4], x => _mm_cvtps_epi32(x))
        }

        #[inline(always)]
        fn shuffle<const PICK: i32>(self, a: F<Self>, b: F<Self>) -> F<Self> {
            by_register!(self, [__m128; 4], a, b => _mm_shuffle_ps::<PICK>(a, b))
        }

        #[inline(always)]
        fn spread_byte<const BYTE: u8>(self, words: U<Self>) -> U<Self> {
            let byte = (words >> (8 * u32::from(BYTE))) & 255;
            let pair = byte | (byte << 8);
            pair | (pair << 16)
        }
    }

    impl Isa for Avx2 {
        const SET: InstructionSet = InstructionSet::Avx2;

        #[inline(always)]
        fn round_to_int(self, x: F<Self>) -> I<Self> {
            by_register!(self, [__m256; 2], x => _mm256_cvtps_epi32(x))
        }

        #[inline(always)]
        fn shuffle<const PICK: i32>(self, a: F<Self>, b: F<Self>) -> F<Self> {
            by_register!(self, [__m256; 2], a, b => _mm256_shuffle_ps::<PICK>(a, b))
        }

        #[inline(always)]
        fn lerp_pairs(self, a: i16x32<Self>, b: i16x32<Self>, weight: i16x32<Self>) -> i16x32<Self> {
            let difference = b - a;
            let step: i16x32<Self> =
                by_register!(self, [__m256i; 2], difference, weight => _mm256_mulhrs_epi16(difference, weight));
            a + step
        }
    }

    impl Isa for Avx512 {
        const SET: InstructionSet = InstructionSet::Avx512;

        #[inline(always)]
        fn round_to_int(self, x: F<Self>) -> I<Self> {
            // SAFETY: the token proves that the CPU has the instruction.
            unsafe { _mm512_cvtps_epi32(x.into()) }.simd_into(self)
        }

        #[inline(always)]
        fn shuffle<const PICK: i32>(self, a: F<Self>, b: F<Self>) -> F<Self> {
            // SAFETY: the token proves that the CPU has the instruction.
            unsafe { _mm512_shuffle_ps::<PICK>(a.into(), b.into()) }.simd_into(self)
        }

        #[inline(always)]
        fn lerp_pairs(self, a: i16x32<Self>, b: i16x32<Self>, weight: i16x32<Self>) -> i16x32<Self> {
            // SAFETY: the token proves that the CPU has the instruction.
            a + i16x32::simd_from(self, unsafe { _mm512_mulhrs_epi16((b - a).into(), weight.into()) })
        }
    }
}
