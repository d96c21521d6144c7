//! Sixteen-lane vectors, their home in memory, and conversions with defined edge cases.

use crate::Isa;
use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, i32x16, mask32x16, u32x16};

/// Lanes in a vector, at every level: narrower instruction sets use several registers for one.
pub const WIDTH: usize = 16;

pub type F<S> = f32x16<S>;
pub type I<S> = i32x16<S>;
pub type U<S> = u32x16<S>;
pub type M<S> = mask32x16<S>;

/// One vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Chunk(pub [u32; WIDTH]);

impl Chunk {
    #[inline(always)]
    pub fn u<S: Isa>(&self, s: S) -> U<S> {
        self.0.simd_into(s)
    }

    #[inline(always)]
    pub fn i<S: Isa>(&self, s: S) -> I<S> {
        self.u(s).bitcast()
    }

    #[inline(always)]
    pub fn f<S: Isa>(&self, s: S) -> F<S> {
        self.u(s).bitcast()
    }

    #[inline(always)]
    pub fn of<S: Isa>(vector: impl SimdBase<S, ByteVector = fearless_simd::u8x64<S>>) -> Chunk {
        Chunk(vector.bitcast::<U<S>>().to_array())
    }
}

/// Float operations whose every case is defined.
pub trait Floats<S: Isa>: Copy {
    /// `if self > other { self } else { other }`, so a NaN becomes `other`.
    fn at_least(self, other: impl SimdInto<F<S>, S>) -> F<S>;
    /// `if self < other { self } else { other }`, so a NaN becomes `other`.
    fn at_most(self, other: impl SimdInto<F<S>, S>) -> F<S>;
    /// Clamps to [0, 1]; a NaN becomes 0.
    fn saturate(self) -> F<S>;
    /// Truncates a value that the caller has already brought into `i32`'s range.
    fn small_to_int(self) -> I<S>;
    /// Likewise, but to nearest, ties to even.
    fn small_round(self) -> I<S>;
    fn bits(self) -> U<S>;
}

impl<S: Isa> Floats<S> for F<S> {
    #[inline(always)]
    fn at_least(self, other: impl SimdInto<F<S>, S>) -> F<S> {
        let other = other.simd_into(self.simd);
        if cfg!(target_arch = "x86_64") { self.max(other) } else { self.simd_gt(other).select(self, other) }
    }

    #[inline(always)]
    fn at_most(self, other: impl SimdInto<F<S>, S>) -> F<S> {
        let other = other.simd_into(self.simd);
        if cfg!(target_arch = "x86_64") { self.min(other) } else { self.simd_lt(other).select(self, other) }
    }

    #[inline(always)]
    fn saturate(self) -> F<S> {
        self.at_least(0.0).at_most(1.0)
    }

    #[inline(always)]
    fn small_to_int(self) -> I<S> {
        I::truncate_from(self)
    }

    #[inline(always)]
    fn small_round(self) -> I<S> {
        self.simd.round_to_int(self)
    }

    #[inline(always)]
    fn bits(self) -> U<S> {
        self.bitcast()
    }
}

/// Short names for the conversions of integer vectors.
pub trait Ints<S: Isa>: Copy {
    fn signed(self) -> I<S>;
    fn unsigned(self) -> U<S>;

    /// The value, read as signed, as a float.
    #[inline(always)]
    fn float(self) -> F<S> {
        F::float_from(self.signed())
    }

    /// The float with these bits.
    #[inline(always)]
    fn float_bits(self) -> F<S> {
        self.signed().bitcast()
    }
}

impl<S: Isa> Ints<S> for I<S> {
    #[inline(always)]
    fn signed(self) -> I<S> {
        self
    }

    #[inline(always)]
    fn unsigned(self) -> U<S> {
        self.bitcast()
    }
}

impl<S: Isa> Ints<S> for U<S> {
    #[inline(always)]
    fn signed(self) -> I<S> {
        self.bitcast()
    }

    #[inline(always)]
    fn unsigned(self) -> U<S> {
        self
    }
}

/// One vector from four groups of four lanes.
#[inline(always)]
pub fn from_quarters<S: Isa>(s: S, [a, b, c, d]: [[f32; 4]; 4]) -> F<S> {
    f32x4::simd_from(s, a)
        .combine(f32x4::simd_from(s, b))
        .combine(f32x4::simd_from(s, c).combine(f32x4::simd_from(s, d)))
}

/// A vector's four groups of four lanes.
#[inline(always)]
pub fn to_quarters<S: Isa>(vector: F<S>) -> [[f32; 4]; 4] {
    let (low, high) = vector.split();
    let (a, b) = low.split();
    let (c, d) = high.split();
    [a.to_array(), b.to_array(), c.to_array(), d.to_array()]
}

/// Transposes the 4x4 matrix that each group of four lanes forms across the four vectors.
#[inline(always)]
pub fn transpose<S: Isa>(s: S, [a, b, c, d]: [F<S>; 4]) -> [F<S>; 4] {
    let ab_low = s.shuffle::<0b01_00_01_00>(a, b);
    let ab_high = s.shuffle::<0b11_10_11_10>(a, b);
    let cd_low = s.shuffle::<0b01_00_01_00>(c, d);
    let cd_high = s.shuffle::<0b11_10_11_10>(c, d);
    [
        s.shuffle::<0b10_00_10_00>(ab_low, cd_low),
        s.shuffle::<0b11_01_11_01>(ab_low, cd_low),
        s.shuffle::<0b10_00_10_00>(ab_high, cd_high),
        s.shuffle::<0b11_01_11_01>(ab_high, cd_high),
    ]
}
