//! The operations that are loops of their own.

use ir::Op::*;
use simd::prelude::*;
use simd::{math, outline};

use crate::code::Op;
use crate::routine::Call;
use crate::storage::{ChunkSet, Storage};

/// One of these takes about as long as this many steps of a chain.
pub const LONG_STEPS: usize = 12;

/// Applies one operation to these chunks. A scalar has only the first.
#[inline(never)]
pub fn long<S: Isa>(s: S, storage: Storage, chunks: ChunkSet, op: Op, call: &Call) {
    let chunks = if call.result.varies { chunks } else { ChunkSet::first(1) };
    let result = storage.lanes(call.result);
    /// Applies an expression to each chunk of the operands, seen as `f`loats, `i`ntegers or `u`nsigned.
    macro_rules! each {
        ($view:ident $($arg:ident)+ => $value:expr) => {{
            let [$($arg,)+ ..] = call.args;
            $(let $arg = storage.lanes($arg);)+
            for chunk in chunks {
                $(let $arg = $arg.get(chunk).$view(s);)+
                result.set(chunk, Chunk::of($value));
            }
        }};
    }
    outline!(
        s,
        match op {
            Op::Ir(Exp2) => each!(f a => math::exp2(a)),
            Op::Ir(Log2) => each!(f a => math::log2(a)),
            Op::Ir(Sin) => each!(f a => math::sin(a)),
            Op::Ir(Cos) => each!(f a => math::cos(a)),
            Op::Ir(Pow) => each!(f a b => math::pow(a, b)),
            Op::Ir(FToU) => each!(f a => U::truncate_from_precise(a)),
            Op::Ir(HalfToF) => each!(u a => math::half_to_float(a)),
            Op::HighHalfToF => each!(u a => math::half_to_float(a >> 16)),
            Op::Ir(FToHalf) => each!(f a => math::float_to_half(a)),
            Op::Ir(FToHalfTowardZero) => each!(f a => math::float_to_half_toward_zero(a)),
            Op::Ir(op) => each!(i a b => divide(op, a, b)),
            _ => unreachable!("{op:?} is a step of a chain"),
        }
    );
}

/// No instruction set divides integer vectors, but floats give the exact quotient of numbers below 2²³.
#[inline(always)]
fn divide<S: Isa>(op: ir::Op, a: I<S>, b: I<S>) -> I<S> {
    // A divisor of 0 becomes all ones here, and so takes the plain path like a negative one.
    if ((a | (b - 1)) >> 23).simd_eq(0).all_true() {
        let quotient = (a.float() / b.float()).small_to_int();
        return if matches!(op, IDiv | UDiv) { quotient } else { a - quotient * b };
    }
    divide_lanes(op, &Chunk::of(a), &Chunk::of(b)).i(a.simd)
}

#[inline(never)]
fn divide_lanes(op: ir::Op, a: &Chunk, b: &Chunk) -> Chunk {
    Chunk(std::array::from_fn(|lane| match (op, a.0[lane], b.0[lane]) {
        (_, _, 0) => u32::MAX,
        (IDiv, a, b) => (a as i32).wrapping_div(b as i32) as u32,
        (IRem, a, b) => (a as i32).wrapping_rem(b as i32) as u32,
        (UDiv, a, b) => a / b,
        (_, a, b) => a % b,
    }))
}
