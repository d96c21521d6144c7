//! The SIMD code for each operation. [`Op::evaluate`] is the plain version of each.
//!
//! Simple operations run in chains. The running value of as many lanes as eight CPU registers hold stays in them from
//! one step to the next, so a step is little more than eight arithmetic instructions.

use std::sync::LazyLock;

use ir::Op;
use simd::fearless_simd::{u8x64, u16x32};
use simd::prelude::*;
use simd::{math, outline};

use crate::CHUNKS;
use crate::machine::Batch;
use crate::program::{Address, Instruction, Step};

pub static SRGB_TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| ir::srgb_to_linear(byte as u8)));

/// Whether an operation is long enough to be a loop of its own, in [`run_long`], rather than a step of a chain.
pub fn is_long(op: Op) -> bool {
    use Op::*;
    matches!(op, Exp2 | Log2 | Sin | Cos | Pow | FToU | HalfToF | FToHalf | SrgbToF | IDiv | UDiv | IRem | URem)
}

/// Runs a chain on all of a batch's chunks, and perhaps on some after them.
#[inline(always)]
pub fn run_chain<S: Isa>(s: S, batch: Batch, steps: &[Step]) {
    let (held, mut first) = (const { 8 * S::f32s::LEN / WIDTH }, 0);
    loop {
        run_steps(s, batch, steps, first);
        first += held;
        if held == CHUNKS || first >= batch.chunks {
            break;
        }
    }
}

#[inline(always)]
fn run_steps<S: Isa>(s: S, batch: Batch, steps: &[Step], first: usize) {
    let mut values = [U::splat(s, 0); CHUNKS];
    /// Repeats a statement for each chunk that is held. A loop might not be unrolled, and the values would go to memory.
    macro_rules! unrolled {
        ($chunk:ident => $body:expr) => {
            unrolled!($chunk => $body; 0 1 2 3 4 5 6 7)
        };
        ($chunk:ident => $body:expr; $($index:literal)+) => {{
            $(if const { $index < 8 * S::f32s::LEN / WIDTH } {
                let $chunk: usize = $index;
                $body;
            })+
        }};
    }
    const _: () = assert!(CHUNKS == 8);

    for step in steps {
        /// One step: the type (`F`, `I` or `U`) and names of the running value and the other operands, and the result.
        macro_rules! each {
            ($type:ident $a:ident $($arg:ident)* => $result:expr) => {{
                let [_, $($arg,)* ..] = step.args;
                $(let $arg = batch.stream($arg, first);)*
                unrolled!(chunk => {
                    let $a: $type<S> = values[chunk].bitcast();
                    $(let $arg: $type<S> = $arg.get(chunk).u(s).bitcast();)*
                    values[chunk] = ($result).bitcast()
                })
            }};
        }
        /// Like `each`, with a version for each choice of uniform operands, which then need one load instead of eight.
        macro_rules! common {
            ($type:ident $a:ident $($arg:ident)+ => $result:expr) => {{
                let [_, $($arg,)+ ..] = step.args;
                common!(@choose [$($arg)+] {
                    unrolled!(chunk => {
                        let $a: $type<S> = values[chunk].bitcast();
                        $(let $arg: $type<S> = $arg.get(chunk).u(s).bitcast();)+
                        values[chunk] = ($result).bitcast()
                    })
                })
            }};
            (@choose [] $body:block) => { $body };
            (@choose [$arg:ident $($rest:ident)*] $body:block) => {
                if $arg.step == 0 {
                    let $arg = batch.stream(Address { step: 0, ..$arg }, 0);
                    common!(@choose [$($rest)*] $body)
                } else {
                    let $arg = batch.stream(Address { step: size_of::<Chunk>() as u32, ..$arg }, first);
                    common!(@choose [$($rest)*] $body)
                }
            };
        }
        if step.loads {
            let source = batch.stream(step.args[0], first);
            unrolled!(chunk => values[chunk] = source.get(chunk).u(s));
        }
        match step.op {
            Op::FNeg => each!(F a => -a),
            Op::FAbs => each!(F a => a.abs()),
            Op::Floor => each!(F a => a.floor()),
            Op::Ceil => each!(F a => a.ceil()),
            Op::Trunc => each!(F a => a.trunc()),
            Op::RoundEven => each!(F a => a.round_ties_even()),
            Op::Fract => each!(F a => a - a.floor()),
            Op::Saturate => each!(F a => a.saturate()),
            Op::Square => each!(F a => a * a),
            Op::Sqrt => each!(F a => a.sqrt()),
            Op::InverseSqrt => each!(F a => F::splat(s, 1.0) / a.sqrt()),
            Op::Ddx => each!(F a => s.shuffle::<0b11_11_01_01>(a, a) - s.shuffle::<0b10_10_00_00>(a, a)),
            Op::Ddy => each!(F a => s.shuffle::<0b11_10_11_10>(a, a) - s.shuffle::<0b01_00_01_00>(a, a)),
            Op::Not => each!(U a => !a),
            Op::FToI => each!(F a => I::truncate_from_precise(a)),
            Op::IToF => each!(I a => a.float()),
            Op::UToF => each!(U a => (a >> 16).float() * 65536.0 + (a & 0xffff).float()),

            Op::FAdd => common!(F a b => a + b),
            Op::FSub => common!(F a b => a - b),
            Op::SubFrom => common!(F a b => b - a),
            Op::FMul => common!(F a b => a * b),
            Op::FDiv => each!(F a b => a / b),
            Op::DivInto => each!(F a b => b / a),
            Op::FMin => common!(F a b => a.at_most(b)),
            Op::FMax => common!(F a b => a.at_least(b)),
            Op::FEq => each!(F a b => bits(a.simd_eq(b))),
            Op::FNe => each!(F a b => bits(!a.simd_eq(b))),
            Op::FLt => common!(F a b => bits(a.simd_lt(b))),
            Op::FLe => each!(F a b => bits(a.simd_le(b))),
            Op::FGt => common!(F a b => bits(a.simd_gt(b))),
            Op::FGe => each!(F a b => bits(a.simd_ge(b))),
            Op::IAdd => each!(U a b => a + b),
            Op::ISub => each!(U a b => a - b),
            Op::IMul => each!(U a b => a * b),
            Op::IMin => each!(I a b => a.min(b)),
            Op::IMax => each!(I a b => a.max(b)),
            Op::UMin => each!(U a b => a.min(b)),
            Op::UMax => each!(U a b => a.max(b)),
            Op::And => each!(U a b => a & b),
            Op::AndNot => each!(U a b => a & !b),
            Op::NotAnd => each!(U a b => !a & b),
            Op::Or => each!(U a b => a | b),
            Op::Xor => each!(U a b => a ^ b),
            Op::Shl => each!(U a b => a << (b & 31)),
            Op::IShr => each!(I a b => a >> (b & 31)),
            Op::UShr => each!(U a b => a >> (b & 31)),
            Op::IEq => each!(I a b => bits(a.simd_eq(b))),
            Op::INe => each!(I a b => bits(!a.simd_eq(b))),
            Op::ILt => each!(I a b => bits(a.simd_lt(b))),
            Op::ILe => each!(I a b => bits(a.simd_le(b))),
            Op::ULt => each!(U a b => bits(a.simd_lt(b))),
            Op::ULe => each!(U a b => bits(a.simd_le(b))),

            Op::Select | Op::Merge => each!(U a b c => a & b | !a & c),
            Op::KeepIf => each!(U a b c => b & a | !b & c),
            Op::ReplaceIf => each!(U a b c => c & b | !c & a),
            Op::MulAdd => common!(F a b c => a * b + c),
            Op::AddMul => common!(F a b c => a + b * c),
            Op::MulSub => common!(F a b c => a * b - c),
            Op::MulSubFrom => common!(F a b c => c - a * b),
            Op::SubMul => common!(F a b c => a - b * c),

            Op::Unpack8 => {
                let shift = batch.stream(step.args[1], 0).get(0).0[0] & 31;
                each!(U a => ((a >> shift) & 255).float() * (1.0 / 255.0));
            }
            Op::Pack8 => each!(F a b c d => to_byte(a) | to_byte(b) << 8 | to_byte(c) << 16 | to_byte(d) << 24),
            Op::Mul8 => each!(U a b => by_255(even(a) * even(b), odd(a) * odd(b))),
            Op::Add8 => each!(U a b => a.bitcast::<u8x64<S>>().saturating_add(b.bitcast::<u8x64<S>>())),
            Op::Sub8 => each!(U a b => a.bitcast::<u8x64<S>>().saturating_sub(b.bitcast::<u8x64<S>>())),
            Op::Lerp8 => {
                each!(U a b c => by_255(even(a) * even(!c) + even(b) * even(c), odd(a) * odd(!c) + odd(b) * odd(c)))
            }
            Op::Over8 => each!(U a b => {
                let alpha = odd(s.spread_byte::<3>(a));
                by_255(even(b) * (alpha ^ 255) + even(a) * alpha, odd(b) * (alpha ^ 255) + odd(a) * alpha)
            }),
            Op::Alpha8 => each!(U a => s.spread_byte::<3>(a)),
            Op::Swap8 => each!(U a => a & 0xff00_ff00 | (a << 16 | a >> 16) & 0x00ff_00ff),
            // A copy has nothing to do, and the compiler keeps long operations out of chains.
            _ => {}
        }
        if let Some(register) = step.store {
            unrolled!(chunk => batch.set_from(register, first + chunk, Chunk::of(values[chunk])));
        }
    }
}

#[inline(never)]
pub fn run_long<S: Isa>(s: S, batch: Batch, op: Op, instruction: &Instruction) {
    macro_rules! each {
        ($view:ident $($arg:ident)+ => $result:expr) => {{
            let (dst, &[$($arg,)+ ..]) = (instruction.dst, &instruction.args);
            for chunk in 0..batch.chunks {
                $(let $arg = batch.get($arg, chunk).$view(s);)+
                batch.set(dst, chunk, Chunk::of($result));
            }
        }};
    }
    outline!(
        s,
        match op {
            Op::Exp2 => each!(f a => math::exp2(a)),
            Op::Log2 => each!(f a => math::log2(a)),
            Op::Sin => each!(f a => math::sin(a)),
            Op::Cos => each!(f a => math::cos(a)),
            Op::Pow => each!(f a b => math::pow(a, b)),
            Op::FToU => each!(f a => U::truncate_from_precise(a)),
            Op::HalfToF => each!(u a => math::half_to_float(a)),
            Op::FToHalf => each!(f a => math::float_to_half(a)),
            Op::SrgbToF => each!(u a => srgb_to_linear(a)),
            _ => each!(i a b => divide(op, a, b)),
        }
    );
}

/// No instruction set divides integer vectors, but floats give the exact quotient of small ones.
#[inline(always)]
fn divide<S: Isa>(op: Op, a: I<S>, b: I<S>) -> I<S> {
    if ((a | (b - 1)) >> 23).simd_eq(0).all_true() {
        let quotient = (a.float() / b.float()).small_to_int();
        return if matches!(op, Op::IDiv | Op::UDiv) { quotient } else { a - quotient * b };
    }
    divide_lanes(op, &Chunk::of(a), &Chunk::of(b)).i(a.simd)
}

#[inline(never)]
fn divide_lanes(op: Op, a: &Chunk, b: &Chunk) -> Chunk {
    Chunk(std::array::from_fn(|lane| match (op, a.0[lane], b.0[lane]) {
        (_, _, 0) => u32::MAX,
        (Op::IDiv, a, b) => (a as i32).wrapping_div(b as i32) as u32,
        (Op::IRem, a, b) => (a as i32).wrapping_rem(b as i32) as u32,
        (Op::UDiv, a, b) => a / b,
        (_, a, b) => a % b,
    }))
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
