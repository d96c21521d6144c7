//! The SIMD loop for each operation. [`Op::evaluate`] is the plain version of each.

use std::sync::LazyLock;

use ir::Op;
use simd::fearless_simd::{u8x64, u16x32};
use simd::math;
use simd::prelude::*;

use crate::machine::Batch;
use crate::program::Instruction;

pub static SRGB_TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| ir::srgb_to_linear(byte as u8)));

#[inline(always)]
pub fn update<S: Isa>(s: S, batch: Batch, instruction: &Instruction) {
    let (dst, [mask, value, ..]) = (instruction.dst, instruction.args);
    for chunk in 0..batch.chunks {
        let (mask, value, old) =
            (batch.get(mask, chunk).u(s), batch.get(value, chunk).u(s), batch.get(dst, chunk).u(s));
        batch.set(dst, chunk, Chunk::of(mask & value | !mask & old));
    }
}

#[inline(always)]
pub fn run<S: Isa>(s: S, batch: Batch, op: Op, instruction: &Instruction) {
    /// One loop: the view (`f`, `i` or `u`) and names of the operands, and the result.
    macro_rules! each {
        ($view:ident $($arg:ident)+ => $result:expr) => {{
            let (dst, &[$($arg,)+ ..]) = (instruction.dst, &instruction.args);
            let mut chunk = 0;
            loop {
                $(let $arg = batch.get($arg, chunk).$view(s);)+
                batch.set(dst, chunk, Chunk::of($result));
                chunk += 1;
                if chunk == batch.chunks {
                    break;
                }
            }
        }};
    }
    match op {
        Op::Copy => each!(u a => a),
        Op::FNeg => each!(f a => -a),
        Op::FAbs => each!(f a => a.abs()),
        Op::Floor => each!(f a => a.floor()),
        Op::Ceil => each!(f a => a.ceil()),
        Op::Trunc => each!(f a => a.trunc()),
        Op::RoundEven => each!(f a => a.round_ties_even()),
        Op::Fract => each!(f a => a - a.floor()),
        Op::Saturate => each!(f a => a.saturate()),
        Op::Sqrt => each!(f a => a.sqrt()),
        Op::InverseSqrt => each!(f a => F::splat(s, 1.0) / a.sqrt()),
        Op::Exp2 => each!(f a => math::exp2(a)),
        Op::Log2 => each!(f a => math::log2(a)),
        Op::Sin => each!(f a => math::sin(a)),
        Op::Cos => each!(f a => math::cos(a)),
        Op::Ddx => each!(f a => s.shuffle::<0b11_11_01_01>(a, a) - s.shuffle::<0b10_10_00_00>(a, a)),
        Op::Ddy => each!(f a => s.shuffle::<0b11_10_11_10>(a, a) - s.shuffle::<0b01_00_01_00>(a, a)),
        Op::Not => each!(u a => !a),
        Op::FToI => each!(f a => I::truncate_from_precise(a)),
        Op::FToU => each!(f a => U::truncate_from_precise(a)),
        Op::IToF => each!(i a => a.float()),
        Op::UToF => each!(u a => (a >> 16).float() * 65536.0 + (a & 0xffff).float()),
        Op::HalfToF => each!(u a => math::half_to_float(a)),
        Op::FToHalf => each!(f a => math::float_to_half(a)),
        Op::SrgbToF => each!(u a => srgb_to_linear(a)),

        Op::FAdd => each!(f a b => a + b),
        Op::FSub => each!(f a b => a - b),
        Op::FMul => each!(f a b => a * b),
        Op::FDiv => each!(f a b => a / b),
        Op::FMin => each!(f a b => a.at_most(b)),
        Op::FMax => each!(f a b => a.at_least(b)),
        Op::Pow => each!(f a b => math::pow(a, b)),
        Op::FEq => each!(f a b => bits(a.simd_eq(b))),
        Op::FNe => each!(f a b => bits(!a.simd_eq(b))),
        Op::FLt => each!(f a b => bits(a.simd_lt(b))),
        Op::FLe => each!(f a b => bits(a.simd_le(b))),
        Op::IAdd => each!(u a b => a + b),
        Op::ISub => each!(u a b => a - b),
        Op::IMul => each!(u a b => a * b),
        Op::IDiv | Op::UDiv | Op::IRem | Op::URem => divide(batch, op, instruction),
        Op::IMin => each!(i a b => a.min(b)),
        Op::IMax => each!(i a b => a.max(b)),
        Op::UMin => each!(u a b => a.min(b)),
        Op::UMax => each!(u a b => a.max(b)),
        Op::And => each!(u a b => a & b),
        Op::AndNot => each!(u a b => a & !b),
        Op::Or => each!(u a b => a | b),
        Op::Xor => each!(u a b => a ^ b),
        Op::Shl => each!(u a b => a << (b & 31)),
        Op::IShr => each!(i a b => a >> (b & 31)),
        Op::UShr => each!(u a b => a >> (b & 31)),
        Op::IEq => each!(i a b => bits(a.simd_eq(b))),
        Op::INe => each!(i a b => bits(!a.simd_eq(b))),
        Op::ILt => each!(i a b => bits(a.simd_lt(b))),
        Op::ILe => each!(i a b => bits(a.simd_le(b))),
        Op::ULt => each!(u a b => bits(a.simd_lt(b))),
        Op::ULe => each!(u a b => bits(a.simd_le(b))),
        Op::Select | Op::Merge => each!(u a b c => a & b | !a & c),

        Op::Unpack8 => {
            let shift = batch.get(instruction.args[1], 0).0[0] & 31;
            each!(u a => unpack(a, shift));
        }
        Op::Unpack8Mul => {
            let shift = batch.get(instruction.args[1], 0).0[0] & 31;
            each!(u a _shift c => unpack(a, shift) * c.float_bits());
        }
        Op::Pack8 => {
            each!(f a b c d => to_byte(a) | to_byte(b) << 8 | to_byte(c) << 16 | to_byte(d) << 24)
        }
        Op::Mul8 => each!(u a b => by_255(even(a) * even(b), odd(a) * odd(b))),
        Op::Add8 => each!(u a b => a.bitcast::<u8x64<S>>().saturating_add(b.bitcast::<u8x64<S>>())),
        Op::Sub8 => each!(u a b => a.bitcast::<u8x64<S>>().saturating_sub(b.bitcast::<u8x64<S>>())),
        Op::Lerp8 => {
            each!(u a b c => by_255(even(a) * even(!c) + even(b) * even(c), odd(a) * odd(!c) + odd(b) * odd(c)))
        }
        Op::Over8 => each!(u a b => {
            let alpha = odd(s.spread_byte::<3>(b));
            by_255(even(a) * (alpha ^ 255) + even(b) * alpha, odd(a) * (alpha ^ 255) + odd(b) * alpha)
        }),
        Op::Alpha8 => each!(u a => s.spread_byte::<3>(a)),
        Op::Swap8 => each!(u a => a & 0xff00_ff00 | (a << 16 | a >> 16) & 0x00ff_00ff),

        Op::MulAdd => each!(f a b c => a * b + c),
        Op::MulSub => each!(f a b c => a * b - c),
        Op::SubMul => each!(f a b c => c - a * b),
        Op::Mul3 => each!(f a b c => a * b * c),
        Op::Add3 => each!(f a b c => a + b + c),
        Op::MulFloor => each!(f a b => (a * b).floor()),
        Op::Dot2 => each!(f a b c d => a * b + c * d),
        Op::Dot3 => each!(f a b c d e g => a * b + c * d + e * g),
        Op::Dot4 => each!(f a b c d e g h j => a * b + c * d + e * g + h * j),
        Op::Dot2Add => each!(f a b c d e => a * b + c * d + e),
        Op::Dot3Add => each!(f a b c d e g h => a * b + c * d + e * g + h),
    }
}

/// No instruction set divides integer vectors.
#[inline(never)]
fn divide(batch: Batch, op: Op, instruction: &Instruction) {
    for chunk in 0..batch.chunks {
        let (a, b) = (batch.get(instruction.args[0], chunk).0, batch.get(instruction.args[1], chunk).0);
        let result = std::array::from_fn(|lane| match (op, a[lane], b[lane]) {
            (_, _, 0) => u32::MAX,
            (Op::IDiv, a, b) => (a as i32).wrapping_div(b as i32) as u32,
            (Op::IRem, a, b) => (a as i32).wrapping_rem(b as i32) as u32,
            (Op::UDiv, a, b) => a / b,
            (_, a, b) => a % b,
        });
        batch.set(instruction.dst, chunk, Chunk(result));
    }
}

#[inline(always)]
fn bits<S: Isa>(mask: M<S>) -> I<S> {
    mask.select(I::splat(mask.token(), -1), I::splat(mask.token(), 0))
}

#[inline(always)]
pub fn srgb_to_linear<S: Isa>(bytes: U<S>) -> F<S> {
    // SAFETY: the table has an entry for every byte.
    unsafe { bytes.simd.gather(SRGB_TO_LINEAR.as_ptr().cast(), bytes & 255, 4) }.float_bits()
}

#[inline(always)]
fn unpack<S: Isa>(word: U<S>, shift: u32) -> F<S> {
    ((word >> shift) & 255).float() * (1.0 / 255.0)
}

#[inline(always)]
fn to_byte<S: Isa>(x: F<S>) -> U<S> {
    (x.saturate() * 255.0).small_round().unsigned()
}

/// The first and third bytes of each word, widened.
#[inline(always)]
pub fn even<S: Isa>(words: U<S>) -> u16x32<S> {
    (words & 0x00ff_00ff).bitcast()
}

/// The second and fourth bytes of each word, widened.
#[inline(always)]
pub fn odd<S: Isa>(words: U<S>) -> u16x32<S> {
    words.bitcast::<u16x32<S>>() >> 8
}

/// Divides by 255, rounding to nearest, and joins the even and odd bytes.
#[inline(always)]
fn by_255<S: Isa>(even: u16x32<S>, odd: u16x32<S>) -> U<S> {
    let (even, odd) = (even + 128, odd + 128);
    ((even + (even >> 8)) >> 8 | (odd + (odd >> 8)) & 0xff00).bitcast()
}
