//! The operations, and what each computes for one lane.

/// An operation on up to four words, which its description calls `a`, `b`, `c` and `d`.
///
/// Those that start with `F` read floats, with `I` signed integers, and with `U` unsigned ones. A comparison gives a
/// boolean: 0 or all ones. Every operation has a result for any operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Op {
    /// The value that a loop's carried value has at this point.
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
    /// The right pixel's value less the left one's, in the lane's row of its 2x2 quad.
    Ddx,
    /// The upper pixel's value less the lower one's, in the lane's column of its quad.
    Ddy,
    Not,
    /// Conversions to integers truncate and saturate; a NaN becomes 0.
    FToI,
    FToU,
    IToF,
    UToF,
    /// The value of the half float in the low 16 bits.
    HalfToF,
    /// The nearest half float, in the low 16 bits. Every NaN becomes 0x7e00.
    FToHalf,
    /// Likewise, but rounded toward zero, so that no finite number becomes infinite.
    FToHalfTowardZero,
    /// The linear value of the sRGB-encoded low byte.
    SrgbToF,

    FAdd,
    FSub,
    FMul,
    FDiv,
    /// `if a < b { a } else { b }`, so `b` if either is a NaN.
    FMin,
    /// `if a > b { a } else { b }`, likewise.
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

    // These treat a word as four bytes, each a number from 0 to 1 in steps of 1/255.
    /// The byte of `a` that starts at the constant bit `b`, as a float.
    Unpack8,
    /// Four floats, clamped and rounded; `a` goes in the lowest byte.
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
}

impl Op {
    /// Whether the two operands can change places.
    pub fn commutes(self) -> bool {
        use Op::*;
        matches!(
            self,
            FAdd | FMul | FEq | FNe | IAdd | IMul | IMin | IMax | UMin | UMax | And | Or | Xor | IEq | INe | Mul8
        )
    }

    /// Whether lanes compute it with a polynomial, whose last bits may differ from those of [`Op::evaluate`].
    pub fn is_transcendental(self) -> bool {
        matches!(self, Op::Exp2 | Op::Log2 | Op::Sin | Op::Cos | Op::Pow)
    }

    /// The result for operands that are the same in every lane.
    #[inline]
    pub fn evaluate(self, args: &[u32]) -> u32 {
        self.evaluate_float(args).map_or_else(|| self.evaluate_bits(args), f32::to_bits)
    }

    /// `None` for an operation whose result is not a float.
    #[inline(always)]
    fn evaluate_float(self, args: &[u32]) -> Option<f32> {
        use Op::*;
        let a = f32::from_bits(args[0]);
        let b = args.get(1).map_or(0.0, |&bits| f32::from_bits(bits));
        Some(match self {
            FNeg => -a,
            FAbs => a.abs(),
            Floor => a.floor(),
            Ceil => a.ceil(),
            Trunc => a.trunc(),
            RoundEven => a.round_ties_even(),
            Fract => a - a.floor(),
            Saturate => saturate(a),
            Sqrt => a.sqrt(),
            InverseSqrt => 1.0 / a.sqrt(),
            Exp2 => libm::exp2f(a),
            Log2 => libm::log2f(a),
            Sin => libm::sinf(a),
            Cos => libm::cosf(a),
            Ddx | Ddy => 0.0,
            IToF => args[0] as i32 as f32,
            UToF => args[0] as f32,
            HalfToF => half::f16::from_bits(args[0] as u16).to_f32_const(),
            SrgbToF => srgb_to_linear(args[0] as u8),
            FAdd => a + b,
            FSub => a - b,
            FMul => a * b,
            FDiv => a / b,
            FMin if a < b => a,
            FMax if a > b => a,
            FMin | FMax => b,
            Pow if a == 0.0 && b != 0.0 => 0.0,
            Pow => libm::powf(a.abs(), b),
            Unpack8 => (args[0].wrapping_shr(args[1]) & 255) as f32 * (1.0 / 255.0),
            _ => return None,
        })
    }

    fn evaluate_bits(self, args: &[u32]) -> u32 {
        use Op::*;
        let [a, b, c] = [0, 1, 2].map(|index| args.get(index).copied().unwrap_or(0));
        let float = f32::from_bits;
        let boolean = |holds: bool| if holds { u32::MAX } else { 0 };
        let each_byte = |combine: fn(u32, u32, u32) -> u32| {
            let byte = |shift: u32| combine(a >> shift & 255, b >> shift & 255, c >> shift & 255) << shift;
            byte(0) | byte(8) | byte(16) | byte(24)
        };
        match self {
            Copy => a,
            Not => !a,
            FToI => float(a) as i32 as u32,
            FToU => float(a) as u32,
            FToHalf | FToHalfTowardZero if float(a).is_nan() => 0x7e00,
            FToHalf => half::f16::from_f32_const(float(a)).to_bits().into(),
            FToHalfTowardZero => {
                // A half's bits order like its magnitude, so the next one toward zero is one less.
                let nearest = half::f16::from_f32_const(float(a));
                u32::from(nearest.to_bits()) - u32::from(nearest.to_f32_const().abs() > float(a).abs())
            }
            FEq => boolean(float(a) == float(b)),
            FNe => boolean(float(a) != float(b)),
            FLt => boolean(float(a) < float(b)),
            FLe => boolean(float(a) <= float(b)),
            IAdd => a.wrapping_add(b),
            ISub => a.wrapping_sub(b),
            IMul => a.wrapping_mul(b),
            IDiv | UDiv | IRem | URem if b == 0 => u32::MAX,
            IDiv => (a as i32).wrapping_div(b as i32) as u32,
            UDiv => a / b,
            IRem => (a as i32).wrapping_rem(b as i32) as u32,
            URem => a % b,
            IMin => (a as i32).min(b as i32) as u32,
            IMax => (a as i32).max(b as i32) as u32,
            UMin => a.min(b),
            UMax => a.max(b),
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            Shl => a.wrapping_shl(b),
            IShr => (a as i32).wrapping_shr(b) as u32,
            UShr => a.wrapping_shr(b),
            IEq => boolean(a == b),
            INe => boolean(a != b),
            ILt => boolean((a as i32) < b as i32),
            ILe => boolean(a as i32 <= b as i32),
            ULt => boolean(a < b),
            ULe => boolean(a <= b),
            Select | Merge => a & b | !a & c,
            Pack8 => {
                let byte = |index: usize| (saturate(float(args[index])) * 255.0).round_ties_even() as u8;
                u32::from_le_bytes([0, 1, 2, 3].map(byte))
            }
            // Adding 127 before dividing by 255 rounds to nearest.
            Mul8 => each_byte(|a, b, _| (a * b + 127) / 255),
            Lerp8 => each_byte(|a, b, c| (a * (255 - c) + b * c + 127) / 255),
            Add8 => each_byte(|a, b, _| (a + b).min(255)),
            Sub8 => each_byte(|a, b, _| a.saturating_sub(b)),
            Alpha8 => (a >> 24) * 0x0101_0101,
            Swap8 => a & 0xff00_ff00 | (a & 0x00ff_00ff).rotate_left(16),
            _ => unreachable!("{self:?} gives a float"),
        }
    }
}

fn saturate(x: f32) -> f32 {
    if x > 0.0 { x.min(1.0) } else { 0.0 }
}

/// The sRGB transfer function of section 3.8.18 of OpenGL 3.3.
pub fn srgb_to_linear(byte: u8) -> f32 {
    let x = f64::from(byte) / 255.0;
    (if x <= 0.04045 { x / 12.92 } else { libm::pow((x + 0.055) / 1.055, 2.4) }) as f32
}
