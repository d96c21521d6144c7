//! Transcendental functions and small-float conversions, built from IEEE operations alone.
//!
//! The native tier writes the same functions as machine code, from the same constants.

use crate::prelude::*;

/// Minimax fits, each from its constant term up.
pub mod fit {
    /// (2ᵗ - 1) / t on [-0.5, 0.5].
    #[expect(clippy::approx_constant, reason = "fitted, not a rounded constant")]
    pub const EXP2: [f32; 5] = [0.693_147, 0.240_222_42, 0.055_507_336, 0.009_671_513, 0.001_326_472_4];
    /// log₂(1 + t) / t on [√0.5 - 1, √2 - 1].
    pub const LOG2: [f32; 8] = [
        1.442_694_9,
        -0.721_352_46,
        0.480_931_16,
        -0.360_263_44,
        0.286_869,
        -0.248_323_11,
        0.235_708_86,
        -0.149_731_31,
    ];
    /// (sin(r) / r - 1) / r², in r², on [0, (π / 2)²].
    pub const SINE: [f32; 4] = [-0.166_666_6, 0.008_333_08, -0.000_198_105_18, 2.607_502_7e-6];
}

pub const SQRT_HALF_BITS: i32 = std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32;
/// These add up to π. The first two have few enough bits that their products with a number of turns are exact.
pub const PI_PARTS: [f32; 3] = [3.140_625, 0.000_967_502_6, 1.509_958e-7];
/// Beyond this many half turns, a float no longer says where in its turn an angle is.
pub const MOST_TURNS: f32 = 4e6;
/// The fit misses 1 by a hair, and programs expect cos 0 to be exact.
pub const COSINE_IS_ONE_BELOW: f32 = 2e-4;

#[inline(always)]
fn polynomial<S: Isa, const N: usize>(x: F<S>, coefficients: [f32; N]) -> F<S> {
    let mut sum = x * coefficients[N - 1];
    for index in (1..N - 1).rev() {
        sum = (sum + coefficients[index]) * x;
    }
    sum + coefficients[0]
}

/// 2ˣ, within 3 ulp and exact for integers. Results below 2⁻¹²⁶ become 0; a NaN gives 0.
#[inline(always)]
pub fn exp2<S: Isa>(x: F<S>) -> F<S> {
    let x = x.at_least(-127.0).at_most(128.0);
    let whole = x.small_round();
    let part = x - whole.float();
    let power = polynomial(part, fit::EXP2) * part + 1.0;
    power * ((whole + 127) << 23).float_bits()
}

/// log₂ x, within 4·10⁻⁷ relative and exact for powers of two. Zero gives −∞ and a negative number NaN.
#[inline(always)]
pub fn log2<S: Isa>(x: F<S>) -> F<S> {
    let s = x.simd;
    let special = x.simd_eq(0.0).select(F::splat(s, f32::NEG_INFINITY), F::splat(s, f32::NAN));
    x.simd_eq(f32::INFINITY).select(x, x.simd_gt(0.0).select(log2_of_positive(x), special))
}

#[inline(always)]
fn log2_of_positive<S: Isa>(x: F<S>) -> F<S> {
    // Splits x into 2 to the power `exponent`, times a number between √0.5 and √2.
    let bits: I<S> = x.bitcast();
    let exponent = (bits - SQRT_HALF_BITS) >> 23;
    let t = (bits - (exponent << 23)).float_bits() - 1.0;
    polynomial(t, fit::LOG2) * t + exponent.float()
}

/// |x|ʸ. Any number to the power 0 is 1, and 0 to any other power is 0.
#[inline(always)]
pub fn pow<S: Isa>(x: F<S>, y: F<S>) -> F<S> {
    let power = exp2(log2_of_positive(x.abs()) * y);
    (x.simd_eq(0.0) & y.simd_ne(0.0)).select(F::splat(x.simd, 0.0), power)
}

/// sin(x − turns·π), negated where `odd` is odd.
#[inline(always)]
fn reduced_sine<S: Isa>(x: F<S>, turns: F<S>, odd: I<S>) -> F<S> {
    let r = ((x - turns * PI_PARTS[0]) - turns * PI_PARTS[1]) - turns * PI_PARTS[2];
    let r = r.at_least(-1.6).at_most(1.6);
    let square = r * r;
    let sine = polynomial(square, fit::SINE) * square * r + r;
    (sine.at_least(-1.0).at_most(1.0).bits() ^ (odd << 31).unsigned()).float_bits()
}

/// The sine, within 3·10⁻⁷ for |x| < 10⁴, and in [−1, 1] for any input.
#[inline(always)]
pub fn sin<S: Isa>(x: F<S>) -> F<S> {
    let turns = (x * std::f32::consts::FRAC_1_PI).at_least(-MOST_TURNS).at_most(MOST_TURNS).small_round();
    reduced_sine(x, turns.float(), turns)
}

/// The cosine, to the same bounds as [`sin`].
#[inline(always)]
pub fn cos<S: Isa>(x: F<S>) -> F<S> {
    let turns = (x * std::f32::consts::FRAC_1_PI + 0.5).at_least(-MOST_TURNS).at_most(MOST_TURNS).small_round();
    let cosine = reduced_sine(x, turns.float() - 0.5, turns);
    x.abs().simd_lt(COSINE_IS_ONE_BELOW).select(F::splat(x.simd, 1.0), cosine)
}

/// The value of the half float in each lane's low 16 bits. A NaN comes out quiet, as from F16C's instruction.
#[inline(always)]
pub fn half_to_float<S: Isa>(half: U<S>) -> F<S> {
    let magnitude = half & 0x7fff;
    // A half's exponent is biased by 15 and a float's by 127.
    let normal = (magnitude << 13) + (112 << 23);
    let normal = magnitude.signed().simd_gt(0x7c00).select(normal | 1 << 22, normal);
    let value = magnitude.signed().simd_ge(0x7c00).select(normal | 0x7f80_0000, normal).float_bits();
    let value = magnitude.signed().simd_lt(0x400).select(magnitude.float() * (1.0 / 16_777_216.0), value);
    (value.bits() | ((half & 0x8000) << 16)).float_bits()
}

/// The nearest half float, ties to even, in each lane's low 16 bits. Every NaN becomes 0x7e00.
#[inline(always)]
pub fn float_to_half<S: Isa>(x: F<S>) -> U<S> {
    let s = x.simd;
    let magnitude: I<S> = x.abs().bitcast();
    let normal = (magnitude - (112 << 23) + 0xfff + ((magnitude >> 13) & 1)) >> 13;
    let subnormal = (x.abs().at_most(1.0) * 16_777_216.0).at_most(2048.0).small_round();
    let half = magnitude.simd_lt(113 << 23).select(subnormal, normal.min(0x7c00)).unsigned();
    x.is_nan().select(U::splat(s, 0x7e00), half | ((x.bits() >> 16) & 0x8000))
}

/// Like [`float_to_half`], but rounded toward zero.
#[inline(always)]
pub fn float_to_half_toward_zero<S: Isa>(x: F<S>) -> U<S> {
    let magnitude: I<S> = x.abs().bitcast();
    let normal = ((magnitude - (112 << 23)) >> 13).min(0x7bff);
    let subnormal = (x.abs().at_most(1.0) * 16_777_216.0).small_to_int();
    let finite = magnitude.simd_lt(113 << 23).select(subnormal, normal).unsigned();
    let half = x.abs().simd_eq(f32::INFINITY).select(U::splat(x.simd, 0x7c00), finite);
    x.is_nan().select(U::splat(x.simd, 0x7e00), half | ((x.bits() >> 16) & 0x8000))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Level, dispatch};

    /// Runs a function at every level, checks that they agree to the bit, and returns the values.
    macro_rules! evaluate {
        ($inputs:expr, $x:ident => $body:expr) => {{
            let inputs: &[f32] = &$inputs;
            let by_level = Level::all().into_iter().map(|level| {
                let chunks = inputs.iter().map(|&x| dispatch!(level, s => { let $x = F::splat(s, x); $body.bits()[5] }));
                chunks.collect::<Vec<u32>>()
            });
            let by_level: Vec<_> = by_level.collect();
            assert!(by_level.iter().all(|values| *values == by_level[0]));
            by_level[0].iter().map(|&bits| f32::from_bits(bits)).collect::<Vec<_>>()
        }};
    }

    fn sweep(from: f32, to: f32) -> Vec<f32> {
        (0..=4000).map(|step| from + (to - from) * step as f32 / 4000.0).collect()
    }

    fn worst(inputs: &[f32], outputs: &[f32], exact: fn(f64) -> f64, floor: f64) -> f64 {
        let errors = inputs.iter().zip(outputs).map(|(&x, &y)| {
            let exact = exact(x.into());
            (f64::from(y) - exact).abs() / exact.abs().max(floor)
        });
        errors.fold(0.0, f64::max)
    }

    #[test]
    fn functions_keep_their_error_bounds() {
        let inputs = sweep(-100.0, 100.0);
        assert!(worst(&inputs, &evaluate!(inputs, x => exp2(x)), f64::exp2, 0.0) < 3.6e-7);
        assert!(worst(&inputs, &evaluate!(inputs, x => sin(x)), f64::sin, 1.0) < 3e-7);
        assert!(worst(&inputs, &evaluate!(inputs, x => cos(x)), f64::cos, 1.0) < 3e-7);
        let inputs = sweep(0.01, 9.0);
        assert!(worst(&inputs, &evaluate!(inputs, x => log2(x)), f64::log2, 1e-9) < 4e-7);
    }

    #[test]
    fn edge_cases_are_defined() {
        assert_eq!(evaluate!([0.0, 10.0, -500.0, 500.0], x => exp2(x)), [1.0, 1024.0, 0.0, f32::INFINITY]);
        assert_eq!(evaluate!([0.0, 1.0, 0.125], x => log2(x)), [f32::NEG_INFINITY, 0.0, -3.0]);
        assert_eq!(evaluate!([0.0, 0.5, 3.0], x => pow(x * 0.0, x)), [1.0, 0.0, 0.0]);
        assert!(evaluate!([f32::NAN, f32::INFINITY, -1e30], x => sin(x)).iter().all(|y| y.abs() <= 1.0));
    }

    #[test]
    fn every_half_survives_a_round_trip() {
        let halves: Vec<f32> = (0..=0xffff).filter(|half| half & 0x7fff <= 0x7c00).map(f32::from_bits).collect();
        assert_eq!(evaluate!(halves, x => float_to_half(half_to_float(x.bits())).float_bits()), halves);
        assert_eq!(evaluate!([f32::from_bits(0xbc00)], x => half_to_float(x.bits())), [-1.0]);
    }
}
