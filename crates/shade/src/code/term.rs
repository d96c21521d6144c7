//! Values with a type and with operators, so that code which writes arithmetic reads like that arithmetic.
//!
//! `x * 0.5 + y` computes nothing here: it appends two instructions to the emitter of `x`.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use ir::Op::*;

use super::{Emitter, Op, Value};

#[derive(Clone, Copy)]
pub struct Float<'e> {
    emitter: &'e Emitter,
    pub value: Value,
}

/// An integer, a boolean, or any word's bits. `>>` shifts zeros in, and comparisons are signed unless they say not.
#[derive(Clone, Copy)]
pub struct Int<'e> {
    emitter: &'e Emitter,
    pub value: Value,
}

/// What can be an operand where a `T` is wanted: a `T`, or a Rust number, which becomes a literal.
pub trait Like<T>: std::marker::Copy {
    fn value(self, emitter: &Emitter) -> Value;
}

impl<'e> Like<Float<'e>> for Float<'e> {
    fn value(self, _: &Emitter) -> Value {
        self.value
    }
}

impl Like<Float<'_>> for f32 {
    fn value(self, emitter: &Emitter) -> Value {
        emitter.literal(self.to_bits())
    }
}

impl<'e> Like<Int<'e>> for Int<'e> {
    fn value(self, _: &Emitter) -> Value {
        self.value
    }
}

impl Like<Int<'_>> for i32 {
    fn value(self, emitter: &Emitter) -> Value {
        emitter.literal(self as u32)
    }
}

/// Methods for the operations with one or two operands: `name(other) -> Result = Op`.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident($($other:ident)?) -> $result:ident = $op:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(self $(, $other: impl Like<Self>)?) -> $result<'e> {
            $result::of(self.emitter, self.emitter.op($op, &[self.value $(, $other.value(self.emitter))?]))
        }
    )*};
}

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $op:ident),*) => {$(
        impl<'e, T: Like<$type<'e>>> $trait<T> for $type<'e> {
            type Output = $type<'e>;

            fn $method(self, other: T) -> $type<'e> {
                $type::of(self.emitter, self.emitter.op(ir::Op::$op, &[self.value, other.value(self.emitter)]))
            }
        }
    )*};
}

operators!(Float: Add add FAdd, Sub sub FSub, Mul mul FMul, Div div FDiv);
operators!(Int: Add add IAdd, Sub sub ISub, Mul mul IMul, Shl shl Shl, Shr shr UShr);
operators!(Int: BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor);

impl<'e> Neg for Float<'e> {
    type Output = Float<'e>;

    fn neg(self) -> Float<'e> {
        Float::of(self.emitter, self.emitter.op(FNeg, &[self.value]))
    }
}

impl<'e> Not for Int<'e> {
    type Output = Int<'e>;

    fn not(self) -> Int<'e> {
        Int::of(self.emitter, self.emitter.op(ir::Op::Not, &[self.value]))
    }
}

impl Emitter {
    pub fn float(&self, value: f32) -> Float<'_> {
        Float::of(self, self.literal(value.to_bits()))
    }

    pub fn int(&self, value: i32) -> Int<'_> {
        Int::of(self, self.literal(value as u32))
    }
}

impl<'e> Float<'e> {
    pub fn of(emitter: &'e Emitter, value: Value) -> Float<'e> {
        Float { emitter, value }
    }

    pub fn bits(self) -> Int<'e> {
        Int::of(self.emitter, self.value)
    }

    /// Another constant of the same emitter.
    pub fn constant(self, value: f32) -> Float<'e> {
        self.emitter.float(value)
    }

    /// A NaN becomes `low`.
    pub fn clamp(self, low: impl Like<Self>, high: impl Like<Self>) -> Float<'e> {
        self.at_least(low).at_most(high)
    }

    methods! {
        abs() -> Float = FAbs;
        floor() -> Float = Floor;
        ceil() -> Float = Ceil;
        round() -> Float = RoundEven;
        sqrt() -> Float = Sqrt;
        ddx() -> Float = Ddx;
        ddy() -> Float = Ddy;
        coarse_ddx() -> Float = Op::CoarseDdx;
        coarse_ddy() -> Float = Op::CoarseDdy;
        /// For a value that is known to be within the range of `i32`.
        round_to_int() -> Int = Op::RoundToInt;
        /// Likewise.
        trunc_to_int() -> Int = Op::TruncToInt;
        /// A NaN becomes `other`.
        at_least(other) -> Float = FMax;
        /// A NaN becomes `other`.
        at_most(other) -> Float = FMin;
        equal(other) -> Int = FEq;
        unequal(other) -> Int = FNe;
        less(other) -> Int = FLt;
        less_or_equal(other) -> Int = FLe;
    }
}

impl<'e> Int<'e> {
    pub fn emitter(self) -> &'e Emitter {
        self.emitter
    }

    pub fn of(emitter: &'e Emitter, value: Value) -> Int<'e> {
        Int { emitter, value }
    }

    /// The float with these bits.
    pub fn as_float(self) -> Float<'e> {
        Float::of(self.emitter, self.value)
    }

    /// `then` where this boolean is true, and `otherwise` elsewhere.
    pub fn select(self, then: impl Like<Self>, otherwise: impl Like<Self>) -> Int<'e> {
        let args = [self.value, then.value(self.emitter), otherwise.value(self.emitter)];
        Int::of(self.emitter, self.emitter.op(Select, &args))
    }

    pub fn select_float(self, then: impl Like<Float<'e>>, otherwise: impl Like<Float<'e>>) -> Float<'e> {
        let args = [self.value, then.value(self.emitter), otherwise.value(self.emitter)];
        Float::of(self.emitter, self.emitter.op(Select, &args))
    }

    /// See [`Op::LerpPairs`].
    pub fn lerp_pairs(self, other: Int<'e>, weight: Int<'e>) -> Int<'e> {
        Int::of(self.emitter, self.emitter.op(Op::LerpPairs, &[self.value, other.value, weight.value]))
    }

    methods! {
        to_float() -> Float = IToF;
        low_half_to_float() -> Float = HalfToF;
        high_half_to_float() -> Float = Op::HighHalfToF;
        odd_bytes() -> Int = Op::OddBytes;
        pair_weight() -> Int = Op::PairWeight;
        signed_shr(other) -> Int = IShr;
        min(other) -> Int = IMin;
        max(other) -> Int = IMax;
        unsigned_min(other) -> Int = UMin;
        equal(other) -> Int = IEq;
        less(other) -> Int = ILt;
        unsigned_less(other) -> Int = ULt;
    }
}
