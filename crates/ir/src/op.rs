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
    /// `a * b + c`.
    MulAdd,
    /// `a * b - c`.
    MulSub,
    /// `c - a * b`.
    SubMul,
    /// `a * b * c`.
    Mul3,
    /// `a + b + c`.
    Add3,
    /// `floor(a * b)`.
    MulFloor,
    /// `a * b + c * d`, and so on.
    Dot2,
    Dot3,
    Dot4,
    /// `a * b + c * d + e`.
    Dot2Add,
    Dot3Add,
    /// `a & !b`.
    AndNot,
    /// `Unpack8(a, b) * c`.
    Unpack8Mul,
    /// `Lerp8(a, b, Alpha8(b))`.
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
    pub fn evaluate(self, args: &[u32]) -> u32 {
        use Op::*;
        let f = |index: usize| f32::from_bits(args[index]);
        let product = |pair: usize| f(2 * pair) * f(2 * pair + 1);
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
            FMul => product(0),
            FDiv => f(0) / f(1),
            FMin => f(usize::from(f(0).partial_cmp(&f(1)).is_none_or(|order| order.is_ge()))),
            FMax => f(usize::from(f(0).partial_cmp(&f(1)).is_none_or(|order| order.is_le()))),
            Pow if f(0) == 0.0 && f(1) != 0.0 => 0.0,
            Pow => libm::powf(f(0).abs(), f(1)),
            Unpack8 => (args[0].wrapping_shr(args[1]) & 255) as f32 * (1.0 / 255.0),
            Unpack8Mul => f32::from_bits(Unpack8.evaluate(args)) * f(2),
            MulAdd => product(0) + f(2),
            MulSub => product(0) - f(2),
            SubMul => f(2) - product(0),
            Mul3 => product(0) * f(2),
            Add3 => f(0) + f(1) + f(2),
            MulFloor => product(0).floor(),
            Dot2 => product(0) + product(1),
            Dot3 => product(0) + product(1) + product(2),
            Dot4 => product(0) + product(1) + product(2) + product(3),
            Dot2Add => product(0) + product(1) + f(4),
            Dot3Add => product(0) + product(1) + product(2) + f(6),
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
        let bytes = |each: &dyn Fn(&dyn Fn(usize) -> u32) -> u32| {
            (0..4).fold(0, |word, byte| word | each(&|arg| args[arg] >> (8 * byte) & 255) << (8 * byte))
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
            Pack8 => {
                let byte = |arg: &u32| (saturate(f32::from_bits(*arg)) * 255.0).round_ties_even() as u32;
                args.iter().rev().fold(0, |word, arg| word << 8 | byte(arg))
            }
            Mul8 => bytes(&|arg| (arg(0) * arg(1) + 127) / 255),
            Add8 => bytes(&|arg| (arg(0) + arg(1)).min(255)),
            Sub8 => bytes(&|arg| arg(0).saturating_sub(arg(1))),
            Lerp8 => bytes(&|arg| (arg(0) * (255 - arg(2)) + arg(1) * arg(2) + 127) / 255),
            Over8 => Lerp8.evaluate(&[a, b, Alpha8.evaluate(&[b])]),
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
