//! Code that turns colours into a target's texels and back.

use ir::{Builder, Op, Value};
use pixel::{Channel, Descriptor, Kind, Swizzle};

/// Somewhere to compute: in a shader, or at once. Clears and draws thus share this code.
pub trait Compute {
    type Value: Copy;
    fn op(&mut self, op: Op, args: &[Self::Value]) -> Self::Value;
    fn bits(&mut self, bits: u32) -> Self::Value;
    /// Whether floats of 10 and 11 bits are rounded to nearest, or toward zero as halves always are. GL leaves both
    /// open (section 2.1.2 of OpenGL 3.3), and Mesa does the first in a clear and the second in a draw.
    const ROUNDS_SMALL_FLOATS: bool;

    /// Applies each operation in turn, with a constant as its second operand.
    fn chain(&mut self, value: Self::Value, steps: &[(Op, u32)]) -> Self::Value {
        steps.iter().fold(value, |value, &(op, constant)| {
            let constant = self.bits(constant);
            self.op(op, &[value, constant])
        })
    }
}

impl Compute for Builder {
    type Value = Value;
    const ROUNDS_SMALL_FLOATS: bool = false;

    fn op(&mut self, op: Op, args: &[Value]) -> Value {
        Builder::op(self, op, args)
    }

    fn bits(&mut self, bits: u32) -> Value {
        Builder::bits(self, bits)
    }
}

struct AtOnce;

impl Compute for AtOnce {
    type Value = u32;
    const ROUNDS_SMALL_FLOATS: bool = true;

    fn op(&mut self, op: Op, args: &[u32]) -> u32 {
        op.evaluate(args)
    }

    fn bits(&mut self, bits: u32) -> u32 {
        bits
    }
}

/// The words of the texel for a colour.
pub fn encode_constant(format: &Descriptor, color: [u32; 4]) -> [u32; 4] {
    encode(&mut AtOnce, format, color)
}

/// The bits of each word that a colour mask lets through. Padding counts as written.
pub fn written_bits(format: &Descriptor, mask: [bool; 4], first_word: u32) -> [u32; 4] {
    let mut bits = [first_word, u32::MAX, u32::MAX, u32::MAX];
    let mut any = false;
    for (channel, component) in stored(format) {
        any |= mask[component];
        if !mask[component] {
            bits[channel.word()] &= !(channel.mask() << channel.shift());
        }
    }
    if any { bits } else { [0; 4] }
}

/// Each stored channel, and the RGBA component that it holds.
fn stored(format: &Descriptor) -> impl Iterator<Item = (Channel, usize)> {
    (0..4).filter_map(|index| format.channels[index].zip(format.source(index)))
}

const fn float(value: f32) -> u32 {
    value.to_bits()
}

pub fn encode<C: Compute>(c: &mut C, format: &Descriptor, color: [C::Value; 4]) -> [C::Value; 4] {
    let mut words = [c.bits(0); 4];
    for (channel, component) in stored(format) {
        let value = if format.srgb && component < 3 { to_srgb(c, color[component]) } else { color[component] };
        let field = encode_channel(c, channel, value);
        let placed = c.chain(field, &[(Op::Shl, channel.shift())]);
        words[channel.word()] = c.op(Op::Or, &[words[channel.word()], placed]);
    }
    words
}

fn encode_channel<C: Compute>(c: &mut C, channel: Channel, value: C::Value) -> C::Value {
    let mask = channel.mask();
    let largest = mask >> 1;
    let mut normalized = |low: f32, scale: u32| {
        let scaled = c.chain(value, &[(Op::FMax, float(low)), (Op::FMin, float(1.0)), (Op::FMul, float(scale as f32))]);
        let rounded = c.op(Op::RoundEven, &[scaled]);
        c.op(Op::FToI, &[rounded])
    };
    match (channel.kind, channel.bits) {
        (Kind::Unorm, _) => normalized(0.0, mask),
        (Kind::Snorm, _) => {
            let signed = normalized(-1.0, largest);
            c.chain(signed, &[(Op::And, mask)])
        }
        (Kind::Uint | Kind::Sint, 32) => value,
        (Kind::Uint, _) => c.chain(value, &[(Op::UMin, mask)]),
        (Kind::Sint, _) => c.chain(value, &[(Op::IMax, !largest), (Op::IMin, largest), (Op::And, mask)]),
        (Kind::Float, 32) => {
            // Which NaN an operation gives depends on the CPU.
            let is_number = c.op(Op::FEq, &[value, value]);
            let nan = c.bits(float(f32::NAN));
            c.op(Op::Select, &[is_number, value, nan])
        }
        (Kind::Float, 16) => c.op(Op::FToHalfTowardZero, &[value]),
        (Kind::Float, bits) => encode_small_float(c, bits, value),
    }
}

/// A float of 10 or 11 bits is a half without its sign and its last bits.
fn encode_small_float<C: Compute>(c: &mut C, bits: u8, value: C::Value) -> C::Value {
    const MAGNITUDE: u32 = 0x7fff;
    const LARGEST_FINITE: u32 = 0x7bff;
    let dropped = 15 - u32::from(bits);
    let zero = c.bits(0);
    // In this order a NaN stays one.
    let positive = c.op(Op::FMax, &[zero, value]);
    if !C::ROUNDS_SMALL_FLOATS {
        let half = c.op(Op::FToHalfTowardZero, &[positive]);
        return c.chain(half, &[(Op::And, MAGNITUDE), (Op::UShr, dropped)]);
    }
    let half = c.op(Op::FToHalf, &[positive]);
    let finite = c.chain(half, &[(Op::And, MAGNITUDE), (Op::IAdd, 1 << (dropped - 1)), (Op::UMin, LARGEST_FINITE)]);
    let is_finite = c.chain(positive, &[(Op::FLt, float(f32::INFINITY))]);
    let rounded = c.op(Op::Select, &[is_finite, finite, half]);
    c.chain(rounded, &[(Op::UShr, dropped)])
}

/// Equation 4.1 of OpenGL 3.3.
fn to_srgb<C: Compute>(c: &mut C, linear: C::Value) -> C::Value {
    let linear = c.op(Op::Saturate, &[linear]);
    let curve = c.chain(linear, &[(Op::Pow, float(1.0 / 2.4)), (Op::FMul, float(1.055)), (Op::FSub, float(0.055))]);
    let toe = c.chain(linear, &[(Op::FMul, float(12.92))]);
    let in_toe = c.chain(linear, &[(Op::FLt, float(0.003_130_8))]);
    c.op(Op::Select, &[in_toe, toe, curve])
}

/// The RGBA of a texel of a normalized or float format.
pub fn decode(b: &mut Builder, format: &Descriptor, words: [Value; 4]) -> [Value; 4] {
    let zero = b.float(0.0);
    let one = b.float(1.0);
    let channels = [0, 1, 2, 3].map(|index| {
        let Some(channel) = format.channels[index] else { return zero };
        let word = words[channel.word()];
        let spare = 32 - u32::from(channel.bits);
        let field = b.chain(word, &[(Op::UShr, channel.shift()), (Op::And, channel.mask())]);
        match channel.kind {
            Kind::Unorm if format.srgb && format.source(index) != Some(3) => b.op(Op::SrgbToF, &[field]),
            Kind::Unorm => {
                let whole = b.op(Op::IToF, &[field]);
                b.with_float(Op::FDiv, whole, channel.mask() as f32)
            }
            Kind::Snorm => {
                let signed = b.chain(field, &[(Op::Shl, spare), (Op::IShr, spare)]);
                let whole = b.op(Op::IToF, &[signed]);
                b.chain(whole, &[(Op::FDiv, float((channel.mask() >> 1) as f32)), (Op::FMax, float(-1.0))])
            }
            Kind::Float if channel.bits < 32 => {
                let half = b.with_bits(Op::Shl, field, 15u32.saturating_sub(channel.bits.into()));
                b.op(Op::HalfToF, &[half])
            }
            _ => field,
        }
    });
    Swizzle::apply(format.swizzle, channels, zero, one)
}
