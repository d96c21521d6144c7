//! The batch machine: simple operations, run in chains.
//!
//! The running value of as many lanes as eight CPU registers hold stays in them from one step to the next, so a step
//! is little more than eight arithmetic instructions and pays for its dispatch.

use ir::Op::*;
use simd::fearless_simd::Select as _;
use simd::fearless_simd::{i16x32, u8x64, u16x32};
use simd::outline;
use simd::prelude::*;

use crate::code::Fused::*;
use crate::code::Op;
use crate::routine::Step;
use crate::storage::{CHUNKS, ChunkSet, Storage};

/// Runs a chain on these chunks, and perhaps on their neighbours.
#[inline(never)]
pub fn chain<S: Isa>(s: S, storage: Storage, chunks: ChunkSet, steps: &[Step]) {
    outline!(s, {
        let held = const { chunks_held::<S>() };
        for first in (0..CHUNKS).step_by(held) {
            if chunks.0 >> first & ChunkSet::first(held).0 != 0 {
                run_steps(s, storage, steps, first);
            }
        }
    });
}

/// The chunks that fit in eight CPU registers.
const fn chunks_held<S: Isa>() -> usize {
    8 * S::f32s::LEN / WIDTH
}

/// Runs the steps on the chunks that are held, from chunk `first` on.
#[inline(always)]
fn run_steps<S: Isa>(s: S, storage: Storage, steps: &[Step], first: usize) {
    let mut running = [U::splat(s, 0); CHUNKS];
    /// Repeats a statement for each chunk that is held. A loop might not be unrolled, and the values would go to memory.
    macro_rules! unrolled {
        ($held:ident => $body:expr) => {
            unrolled!($held => $body; 0 1 2 3 4 5 6 7)
        };
        ($held:ident => $body:expr; $($index:literal)+) => {{
            $(if const { $index < chunks_held::<S>() } {
                let $held: usize = $index;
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
                $(let $arg = storage.lanes($arg);)*
                each!(@apply $type $a [$($arg)*] $result)
            }};
            (@apply $type:ident $a:ident [$($arg:ident)*] $result:expr) => {
                unrolled!(held => {
                    let $a: $type<S> = running[held].bitcast();
                    $(let $arg: $type<S> = $arg.get(first + held).u(s).bitcast();)*
                    running[held] = ($result).bitcast()
                })
            };
        }
        /// Like `each`, with a version for each choice of scalar operands, which then need one load instead of eight.
        macro_rules! common {
            ($type:ident $a:ident $($arg:ident)+ => $result:expr) => {{
                let [_, $($arg,)+ ..] = step.args;
                common!(@choose [$($arg)+] { each!(@apply $type $a [$($arg)+] $result) })
            }};
            (@choose [] $body:block) => { $body };
            (@choose [$arg:ident $($rest:ident)*] $body:block) => {
                if $arg.varies {
                    let $arg = storage.lanes($arg).known(true);
                    common!(@choose [$($rest)*] $body)
                } else {
                    let $arg = storage.lanes($arg).known(false);
                    common!(@choose [$($rest)*] $body)
                }
            };
        }
        if step.loads {
            let source = storage.lanes(step.args[0]);
            unrolled!(held => running[held] = source.get(first + held).u(s));
        }
        match step.op {
            Op::Ir(FNeg) => each!(F a => -a),
            Op::Ir(FAbs) => each!(F a => a.abs()),
            Op::Ir(Floor) => each!(F a => a.floor()),
            Op::Ir(Ceil) => each!(F a => a.ceil()),
            Op::Ir(Trunc) => each!(F a => a.trunc()),
            Op::Ir(RoundEven) => each!(F a => a.round_ties_even()),
            Op::Ir(Fract) => each!(F a => a - a.floor()),
            Op::Ir(Saturate) => each!(F a => a.saturate()),
            Op::Ir(Sqrt) => each!(F a => a.sqrt()),
            Op::Ir(InverseSqrt) => each!(F a => F::splat(s, 1.0) / a.sqrt()),
            Op::Ir(Not) => each!(U a => !a),
            Op::Ir(FToI) => each!(F a => I::truncate_from_precise(a)),
            Op::Ir(IToF) => each!(I a => a.float()),
            // Each half converts exactly, so the sum is rounded only once.
            Op::Ir(UToF) => each!(U a => (a >> 16).float() * 65536.0 + (a & 0xffff).float()),
            Op::RoundToInt => each!(F a => a.small_round()),
            Op::TruncToInt => each!(F a => a.small_to_int()),

            // A quad's lanes are lower left, lower right, upper left and upper right. A shuffle names them from the last.
            Op::Ir(Ddx) => each!(F a => s.shuffle::<0b11_11_01_01>(a, a) - s.shuffle::<0b10_10_00_00>(a, a)),
            Op::Ir(Ddy) => each!(F a => s.shuffle::<0b11_10_11_10>(a, a) - s.shuffle::<0b01_00_01_00>(a, a)),
            Op::CoarseDdx => each!(F a => s.shuffle::<0b01_01_01_01>(a, a) - s.shuffle::<0>(a, a)),
            Op::CoarseDdy => each!(F a => s.shuffle::<0b10_10_10_10>(a, a) - s.shuffle::<0>(a, a)),

            Op::Ir(FAdd) => common!(F a b => a + b),
            Op::Ir(FSub) => common!(F a b => a - b),
            Op::Ir(FMul) => common!(F a b => a * b),
            Op::Ir(FDiv) => each!(F a b => a / b),
            Op::Ir(FMin) => common!(F a b => a.at_most(b)),
            Op::Ir(FMax) => common!(F a b => a.at_least(b)),
            Op::Ir(FEq) => each!(F a b => boolean(a.simd_eq(b))),
            Op::Ir(FNe) => each!(F a b => boolean(!a.simd_eq(b))),
            Op::Ir(FLt) => common!(F a b => boolean(a.simd_lt(b))),
            Op::Ir(FLe) => each!(F a b => boolean(a.simd_le(b))),
            Op::Ir(IAdd) => common!(U a b => a + b),
            Op::Ir(ISub) => each!(U a b => a - b),
            Op::Ir(IMul) => each!(U a b => a * b),
            Op::Ir(IMin) => each!(I a b => a.min(b)),
            Op::Ir(IMax) => each!(I a b => a.max(b)),
            Op::Ir(UMin) => each!(U a b => a.min(b)),
            Op::Ir(UMax) => each!(U a b => a.max(b)),
            Op::Ir(And) => common!(U a b => a & b),
            Op::Ir(Or) => each!(U a b => a | b),
            Op::Ir(Xor) => each!(U a b => a ^ b),
            // SSE2 can shift all lanes only by the same count, which is also what nearly every shift does.
            Op::Ir(Shl | IShr | UShr) if !step.args[1].varies => {
                let count = storage.lanes(step.args[1]).word(0) & 31;
                match step.op {
                    Op::Ir(Shl) => each!(U a => a << count),
                    Op::Ir(IShr) => each!(I a => a >> count),
                    _ => each!(U a => a >> count),
                }
            }
            Op::Ir(Shl) => each!(U a b => a << (b & 31)),
            Op::Ir(IShr) => each!(I a b => a >> (b & 31)),
            Op::Ir(UShr) => each!(U a b => a >> (b & 31)),
            Op::Ir(IEq) => each!(I a b => boolean(a.simd_eq(b))),
            Op::Ir(INe) => each!(I a b => boolean(!a.simd_eq(b))),
            Op::Ir(ILt) => each!(I a b => boolean(a.simd_lt(b))),
            Op::Ir(ILe) => each!(I a b => boolean(a.simd_le(b))),
            Op::Ir(ULt) => each!(U a b => boolean(a.simd_lt(b))),
            Op::Ir(ULe) => each!(U a b => boolean(a.simd_le(b))),
            Op::Ir(Select | Merge) => each!(U a b c => a & b | !a & c),

            Op::Ir(Unpack8) => {
                let shift = storage.lanes(step.args[1]).word(0) & 31;
                each!(U a => ((a >> shift) & 255).float() * (1.0 / 255.0));
            }
            Op::Ir(Pack8) => each!(F a b c d => to_byte(a) | to_byte(b) << 8 | to_byte(c) << 16 | to_byte(d) << 24),
            Op::Ir(Mul8) => each!(U a b => by_255(even(a) * even(b), odd(a) * odd(b))),
            Op::Ir(Add8) => each!(U a b => a.bitcast::<u8x64<S>>().saturating_add(b.bitcast::<u8x64<S>>())),
            Op::Ir(Sub8) => each!(U a b => a.bitcast::<u8x64<S>>().saturating_sub(b.bitcast::<u8x64<S>>())),
            Op::Ir(Lerp8) => {
                each!(U a b c => by_255(even(a) * even(!c) + even(b) * even(c), odd(a) * odd(!c) + odd(b) * odd(c)))
            }
            Op::Ir(Alpha8) => each!(U a => s.spread_byte::<3>(a)),
            Op::Ir(Swap8) => each!(U a => a & 0xff00_ff00 | (a << 16 | a >> 16) & 0x00ff_00ff),
            Op::OddBytes => each!(U a => odd(a)),
            Op::PairWeight => each!(U a => even(s.spread_byte::<0>(a)) << 7),
            Op::LerpPairs => each!(U a b c => s.lerp_pairs(halves(a), halves(b), halves(c))),

            Op::Fused(Square) => each!(F a => a * a),
            Op::Fused(SubFrom) => common!(F a b => b - a),
            Op::Fused(DivInto) => each!(F a b => b / a),
            Op::Fused(FGt) => common!(F a b => boolean(a.simd_gt(b))),
            Op::Fused(FGe) => each!(F a b => boolean(a.simd_ge(b))),
            Op::Fused(AndNot) => each!(U a b => a & !b),
            Op::Fused(NotAnd) => each!(U a b => !a & b),
            Op::Fused(KeepIf) => each!(U a b c => b & a | !b & c),
            Op::Fused(ReplaceIf) => each!(U a b c => c & b | !c & a),
            Op::Fused(MulAdd) => common!(F a b c => a * b + c),
            Op::Fused(AddMul) => common!(F a b c => a + b * c),
            Op::Fused(MulSub) => common!(F a b c => a * b - c),
            Op::Fused(MulSubFrom) => common!(F a b c => c - a * b),
            Op::Fused(SubMul) => common!(F a b c => a - b * c),
            Op::Fused(Over8) => each!(U a b => {
                let alpha = odd(s.spread_byte::<3>(a));
                by_255(even(b) * (alpha ^ 255) + even(a) * alpha, odd(b) * (alpha ^ 255) + odd(a) * alpha)
            }),
            // A copy has nothing to do, and long operations are kept out of chains.
            _ => {}
        }
        if let Some(home) = step.store {
            let register = storage.lanes(home).known(true);
            unrolled!(held => register.set(first + held, Chunk::of(running[held])));
        }
    }
}

#[inline(always)]
fn boolean<S: Isa>(mask: M<S>) -> I<S> {
    mask.select(I::splat(mask.token(), -1), I::splat(mask.token(), 0))
}

#[inline(always)]
fn to_byte<S: Isa>(x: F<S>) -> U<S> {
    (x.saturate() * 255.0).small_round().unsigned()
}

#[inline(always)]
fn halves<S: Isa>(words: U<S>) -> i16x32<S> {
    words.bitcast()
}

/// The first and third bytes of each word, widened.
#[inline(always)]
fn even<S: Isa>(words: U<S>) -> u16x32<S> {
    (words & 0x00ff_00ff).bitcast()
}

/// The second and fourth bytes of each word, widened.
#[inline(always)]
fn odd<S: Isa>(words: U<S>) -> u16x32<S> {
    words.bitcast::<u16x32<S>>() >> 8
}

/// Divides by 255, rounding to nearest, and joins the even and odd bytes. With `y = x + 128`, the quotient of any
/// product of two bytes is `(y + y / 256) / 256`.
#[inline(always)]
fn by_255<S: Isa>(even: u16x32<S>, odd: u16x32<S>) -> U<S> {
    let even = even + 128;
    let odd = odd + 128;
    ((even + (even >> 8)) >> 8 | (odd + (odd >> 8)) & 0xff00).bitcast()
}
