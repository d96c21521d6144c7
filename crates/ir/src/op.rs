//! The operations, and what each computes for one lane.

/// `F` operations read floats, `I` signed and `U` unsigned integers. Comparisons give 0 or all ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Op {
    Copy,
    FNeg,
    FAbs,
    Floor,
    Ceil,
    Trunc,
    RoundEven,
    Fract,
    /// Clamps to [0, 1]; a NaN becomes 0.
    Saturate,
    Sqrt,
    InverseSqrt,
    Exp2,
    Log2,
    Sin,
    Cos,
    /// The difference to the neighbour on the right, within a 2x2 quad.
    Ddx,
    /// The difference to the neighbour above.
    Ddy,
    Not,
    /// Conversions truncate and saturate; a NaN becomes 0.
    FToI,
    FToU,
    IToF,
    UToF,
    HalfToF,
    FToHalf,
    /// The linear value of the sRGB-encoded low byte.
    SrgbToF,

    FAdd,
    FSub,
    FMul,
    FDiv,
    /// `if a < b { a } else { b }`.
    FMin,
    /// `if a > b { a } else { b }`.
    FMax,
    /// `|a|` to the power `b`.
    Pow,
    FEq,
    FNe,
    FLt,
    FLe,
    IAdd,
    ISub,
    IMul,
    /// Division and remainder by 0 give all ones.
    IDiv,
    UDiv,
    IRem,
    URem,
    IMin,
    IMax,
    UMin,
    UMax,
    And,
    Or,
    Xor,
    /// Shifts use the low five bits of their count.
    Shl,
    IShr,
    UShr,
    IEq,
    INe,
    ILt,
    ILe,
    ULt,
    ULe,

    /// `if a { b } else { c }`, for a boolean `a`.
    Select,
    /// The bits of `b` where `a` has ones, and those of `c` elsewhere.
    Merge,

    // Four 8-bit normalized channels in a word.
    /// The byte of `a` at the constant bit `b`, as a float in [0, 1].
    Unpack8,
    /// Four floats, clamped and rounded, lowest byte first.
    Pack8,
    Mul8,
    /// Saturating.
    Add8,
    /// Saturating.
    Sub8,
    /// `a * (1 - c) + b * c`.
    Lerp8,
    /// The top byte in all four.
    Alpha8,
    /// Exchanges the first and third bytes.
    Swap8,

    // What the fusing pass makes. Each rounds exactly as the separate operations would.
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

impl Op {
    pub(crate) fn commutes(self) -> bool {
        use Op::*;
        matches!(
            self,
            FAdd | FMul | FEq | FNe | IAdd | IMul | IMin | IMax | UMin | UMax | And | Or | Xor | IEq | INe | Mul8
        )
    }

    /// The result for operands that are the same in every lane.
    #[inline]
    pub fn evaluate(self, args: &[u32]) -> u32 {
        use Op::*;
        let f = |index: usize| f32::from_bits(args[index]);
        let value = match self {
            FNeg => -f(0),
            FAbs => f(0).abs(),
            Floor => f(0).floor(),
            Ceil => f(0).ceil(),
            Trunc => f(0).trunc(),
            RoundEven => f(0).round_ties_even(),
            Fract => f(0) - f(0).floor(),
            Saturate => saturate(f(0)),
            Sqrt => f(0).sqrt(),
            InverseSqrt => 1.0 / f(0).sqrt(),
            Exp2 => libm::exp2f(f(0)),
            Log2 => libm::log2f(f(0)),
            Sin => libm::sinf(f(0)),
            Cos => libm::cosf(f(0)),
            Ddx | Ddy => 0.0,
            IToF => args[0] as i32 as f32,
            UToF => args[0] as f32,
            HalfToF => half::f16::from_bits(args[0] as u16).to_f32_const(),
            SrgbToF => srgb_to_linear(args[0] as u8),
            FAdd => f(0) + f(1),
            FSub => f(0) - f(1),
            FMul => f(0) * f(1),
            FDiv => f(0) / f(1),
            FMin => f(usize::from(f(0).partial_cmp(&f(1)).is_none_or(|order| order.is_ge()))),
            FMax => f(usize::from(f(0).partial_cmp(&f(1)).is_none_or(|order| order.is_le()))),
            Pow if f(0) == 0.0 && f(1) != 0.0 => 0.0,
            Pow => libm::powf(f(0).abs(), f(1)),
            Unpack8 => (args[0].wrapping_shr(args[1]) & 255) as f32 * (1.0 / 255.0),
            Square => f(0) * f(0),
            SubFrom => f(1) - f(0),
            DivInto => f(1) / f(0),
            MulAdd => f(0) * f(1) + f(2),
            AddMul => f(0) + f(1) * f(2),
            MulSub => f(0) * f(1) - f(2),
            MulSubFrom => f(2) - f(0) * f(1),
            SubMul => f(0) - f(1) * f(2),
            _ => return self.evaluate_bits(args),
        };
        value.to_bits()
    }

    /// The operations whose result is not a float.
    fn evaluate_bits(self, args: &[u32]) -> u32 {
        use Op::*;
        let (a, b) = (args[0], args.get(1).copied().unwrap_or(0));
        let (fa, fb, ia, ib) = (f32::from_bits(a), f32::from_bits(b), a as i32, b as i32);
        let mask = |condition: bool| u32::from(condition).wrapping_neg();
        let bytes = |each: fn(u32, u32, u32) -> u32| {
            let byte = |arg: usize, shift: u32| args.get(arg).map_or(0, |word| word >> shift & 255);
            [0, 8, 16, 24]
                .into_iter()
                .fold(0, |word, shift| word | each(byte(0, shift), byte(1, shift), byte(2, shift)) << shift)
        };
        match self {
            Copy => a,
            Not => !a,
            FToI => fa as i32 as u32,
            FToU => fa as u32,
            FToHalf if fa.is_nan() => 0x7e00,
            FToHalf => half::f16::from_f32_const(fa).to_bits().into(),
            FEq => mask(fa == fb),
            FNe => mask(fa != fb),
            FLt => mask(fa < fb),
            FLe => mask(fa <= fb),
            FGt => mask(fa > fb),
            FGe => mask(fa >= fb),
            IAdd => a.wrapping_add(b),
            ISub => a.wrapping_sub(b),
            IMul => a.wrapping_mul(b),
            IDiv | UDiv | IRem | URem if b == 0 => u32::MAX,
            IDiv => ia.wrapping_div(ib) as u32,
            UDiv => a / b,
            IRem => ia.wrapping_rem(ib) as u32,
            URem => a % b,
            IMin => ia.min(ib) as u32,
            IMax => ia.max(ib) as u32,
            UMin => a.min(b),
            UMax => a.max(b),
            And => a & b,
            AndNot => a & !b,
            NotAnd => !a & b,
            Or => a | b,
            Xor => a ^ b,
            Shl => a.wrapping_shl(b),
            IShr => ia.wrapping_shr(b) as u32,
            UShr => a.wrapping_shr(b),
            IEq => mask(a == b),
            INe => mask(a != b),
            ILt => mask(ia < ib),
            ILe => mask(ia <= ib),
            ULt => mask(a < b),
            ULe => mask(a <= b),
            Select | Merge => a & b | !a & args[2],
            KeepIf => Select.evaluate(&[b, a, args[2]]),
            ReplaceIf => Select.evaluate(&[args[2], b, a]),
            Pack8 => {
                let byte = |arg: &u32| (saturate(f32::from_bits(*arg)) * 255.0).round_ties_even() as u32;
                args.iter().rev().fold(0, |word, arg| word << 8 | byte(arg))
            }
            Mul8 => bytes(|a, b, _| (a * b + 127) / 255),
            Add8 => bytes(|a, b, _| (a + b).min(255)),
            Sub8 => bytes(|a, b, _| a.saturating_sub(b)),
            Lerp8 => bytes(|a, b, c| (a * (255 - c) + b * c + 127) / 255),
            Over8 => Lerp8.evaluate(&[b, a, Alpha8.evaluate(&[a])]),
            Alpha8 => (a >> 24) * 0x0101_0101,
            Swap8 => a & 0xff00_ff00 | (a & 0x00ff_00ff).rotate_left(16),
            _ => unreachable!("{self:?} gives a float"),
        }
    }
}

fn saturate(x: f32) -> f32 {
    if x > 0.0 { x.min(1.0) } else { 0.0 }
}

pub fn srgb_to_linear(byte: u8) -> f32 {
    let x = f64::from(byte) / 255.0;
    (if x <= 0.04045 { x / 12.92 } else { libm::pow((x + 0.055) / 1.055, 2.4) }) as f32
}
