//! The machine's operations: those of the IR, and a few of its own.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Ir(ir::Op),
    /// The difference between the two lower pixels of a quad, in all four of its lanes.
    CoarseDdx,
    /// The difference between its two left pixels.
    CoarseDdy,
    /// Rounds to nearest, ties to even, a float that is known to be within the range of `i32`.
    RoundToInt,
    /// Likewise truncates one.
    TruncToInt,
    /// The value of the half float in the high 16 bits.
    HighHalfToF,
    /// Moves the second and the fourth byte down to the first and the third, and clears the others.
    OddBytes,
    /// `a + (b - a) * c / 256`, rounded, in each 16-bit half. `a` and `b` hold a byte in each half, and `c` is a
    /// weight from [`Op::PairWeight`].
    LerpPairs,
    /// The low byte, made ready to be the weight of [`Op::LerpPairs`]: times 128, in both halves.
    PairWeight,
    /// Only the batch machine has these.
    Fused(Fused),
}

/// Two operations in one step, or one with its operands in another order. Each rounds as the plain ones would.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fused {
    /// `a * a`.
    Square,
    /// `b - a`.
    SubFrom,
    /// `b / a`.
    DivInto,
    FGt,
    FGe,
    /// `a & !b`.
    AndNot,
    /// `!a & b`.
    NotAnd,
    /// `if b { a } else { c }`.
    KeepIf,
    /// `if c { b } else { a }`.
    ReplaceIf,
    /// `a * b + c`.
    MulAdd,
    /// `a + b * c`.
    AddMul,
    /// `a * b - c`.
    MulSub,
    /// `c - a * b`.
    MulSubFrom,
    /// `a - b * c`.
    SubMul,
    /// `Lerp8(b, a, Alpha8(a))`.
    Over8,
}

impl From<ir::Op> for Op {
    fn from(op: ir::Op) -> Op {
        Op::Ir(op)
    }
}

impl Op {
    pub fn is_derivative(self) -> bool {
        matches!(self, Op::CoarseDdx | Op::CoarseDdy | Op::Ir(ir::Op::Ddx | ir::Op::Ddy))
    }

    /// Whether [`Op::evaluate`] gives the very bits that lanes do.
    pub fn is_exact(self) -> bool {
        !matches!(self, Op::Ir(op) if op.is_transcendental())
    }

    /// The result for operands that are the same in every lane.
    #[inline]
    pub fn evaluate(self, args: &[u32]) -> u32 {
        let a = args[0];
        match self {
            Op::Ir(op) => op.evaluate(args),
            Op::CoarseDdx | Op::CoarseDdy => 0,
            Op::RoundToInt => f32::from_bits(a).round_ties_even() as i32 as u32,
            Op::TruncToInt => f32::from_bits(a) as i32 as u32,
            Op::HighHalfToF => ir::Op::HalfToF.evaluate(&[a >> 16]),
            Op::OddBytes => a >> 8 & 0x00ff_00ff,
            Op::PairWeight => (a & 255) * 0x0080_0080,
            Op::LerpPairs => {
                let lerp = |shift: u32| {
                    let [from, to, weight] = [0, 1, 2].map(|index| i32::from((args[index] >> shift) as i16));
                    ((from + (((to - from) * (weight >> 7) + 128) >> 8)) as u32 & 0xffff) << shift
                };
                lerp(0) | lerp(16)
            }
            Op::Fused(_) => unreachable!("only operations that vary by lane are fused"),
        }
    }
}
