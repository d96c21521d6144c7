//! Code that combines a fragment's colour with a target's texel: blending, logic operations and masks (OpenGL 3.3,
//! sections 4.1.7, 4.1.10 and 4.2.2).

use ir::{Bank, Builder, Op, Value};
use pixel::{Descriptor, Format, Kind};

use super::ColorKey;
use super::encode::{decode, encode, written_bits};
use super::parameters::parameter;
use crate::{Blend, BlendEquation, BlendFactor, BlendOp, LogicOp};

type Rgba = [Value; 4];

const ALPHA: usize = 3;
const ALPHA_BYTE: u32 = 0xff00_0000;

/// The new words of a texel whose words are `old`.
pub fn combine(
    b: &mut Builder,
    key: &ColorKey,
    logic: Option<LogicOp>,
    [source, second_source]: [Rgba; 2],
    old: [Value; 4],
) -> [Value; 4] {
    let format = key.format.descriptor();
    let blend = key.blend.filter(|_| logic.is_none() && !key.format.is_integer());
    let inputs = [source, second_source, b.uniforms(Bank::Raster, parameter!(blend_color))];
    let mut words = if [Format::RGBA8, Format::RGBX8, Format::BGRA8, Format::BGRX8].contains(&key.format) {
        [combine_bytes(b, format, blend, inputs, old[0]); 4]
    } else {
        let color = blend.map_or(source, |blend| blend_floats(b, format, blend, inputs, old));
        encode(b, format, color)
    };
    // A logic operation turns blending off for every target, but has no effect on a float or sRGB one.
    let logic = logic.filter(|_| format.kind() != Kind::Float && !format.srgb);
    for ((word, old), bits) in words.iter_mut().zip(old).zip(written_bits(format, key.mask, key.bits)) {
        if let Some(logic) = logic {
            *word = apply_logic(b, logic, *word, old);
        }
        *word = merge_bits(b, bits, *word, old);
    }
    words
}

/// These `bits` of `new`, and the others of `old`.
fn merge_bits(b: &mut Builder, bits: u32, new: Value, old: Value) -> Value {
    let mask = b.bits(bits);
    b.op(Op::Merge, &[mask, new, old])
}

/// An operation's number is its truth table, so the result is the OR of the cases whose bits are set.
fn apply_logic(b: &mut Builder, logic: LogicOp, src: Value, dst: Value) -> Value {
    let not_src = b.not(src);
    let not_dst = b.not(dst);
    let mut result = b.bits(0);
    for (bit, (src, dst)) in [(src, dst), (src, not_dst), (not_src, dst), (not_src, not_dst)].into_iter().enumerate() {
        if logic as u8 >> bit & 1 == 1 {
            let case = b.and(src, dst);
            result = b.or(result, case);
        }
    }
    result
}

/// The colours that a factor may be taken from. Arrays of them are in this order.
#[derive(Clone, Copy, PartialEq)]
enum Color {
    Source,
    SecondSource,
    Constant,
    Destination,
}

/// What a factor is made of.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Zero,
    /// Each channel takes its own value in this colour.
    Channels(Color),
    Alpha(Color),
    /// The lesser of the source's alpha and one minus the destination's; for the alpha channel, 1.
    Saturate,
}

#[derive(Clone, Copy, PartialEq)]
struct Factor {
    term: Term,
    /// Whether the factor is one minus the term.
    is_inverted: bool,
}

impl From<BlendFactor> for Factor {
    fn from(factor: BlendFactor) -> Factor {
        use BlendFactor::*;
        let (term, plain) = match factor {
            Zero | One => (Term::Zero, Zero),
            SrcColor | OneMinusSrcColor => (Term::Channels(Color::Source), SrcColor),
            SrcAlpha | OneMinusSrcAlpha => (Term::Alpha(Color::Source), SrcAlpha),
            Src1Color | OneMinusSrc1Color => (Term::Channels(Color::SecondSource), Src1Color),
            Src1Alpha | OneMinusSrc1Alpha => (Term::Alpha(Color::SecondSource), Src1Alpha),
            ConstantColor | OneMinusConstantColor => (Term::Channels(Color::Constant), ConstantColor),
            ConstantAlpha | OneMinusConstantAlpha => (Term::Alpha(Color::Constant), ConstantAlpha),
            DstColor | OneMinusDstColor => (Term::Channels(Color::Destination), DstColor),
            DstAlpha | OneMinusDstAlpha => (Term::Alpha(Color::Destination), DstAlpha),
            SrcAlphaSaturate => (Term::Saturate, SrcAlphaSaturate),
        };
        Factor { term, is_inverted: factor != plain }
    }
}

/// `inputs` are the first three [`Color`]s.
fn blend_floats(b: &mut Builder, format: &Descriptor, blend: Blend, inputs: [Rgba; 3], old: [Value; 4]) -> Rgba {
    let [source, second_source, constant] = inputs.map(|color| color.map(|value| clamp_to_format(b, format, value)));
    let destination = decode(b, format, old);
    let colors = [source, second_source, constant, destination];
    [0, 1, 2, 3].map(|channel| {
        let equation = if channel == ALPHA { blend.alpha } else { blend.color };
        let src = source[channel];
        let dst = destination[channel];
        let src_factor = float_factor(b, equation.src.into(), &colors, channel);
        let weighted_src = b.mul(src, src_factor);
        let dst_factor = float_factor(b, equation.dst.into(), &colors, channel);
        let weighted_dst = b.mul(dst, dst_factor);
        match equation.op {
            BlendOp::Add => b.add(weighted_src, weighted_dst),
            BlendOp::Subtract => b.sub(weighted_src, weighted_dst),
            BlendOp::ReverseSubtract => b.sub(weighted_dst, weighted_src),
            BlendOp::Min => b.min(src, dst),
            BlendOp::Max => b.max(src, dst),
        }
    })
}

fn clamp_to_format(b: &mut Builder, format: &Descriptor, value: Value) -> Value {
    match format.kind() {
        Kind::Unorm => b.saturate(value),
        Kind::Snorm => {
            let low = b.float(-1.0);
            let high = b.float(1.0);
            b.clamp(value, low, high)
        }
        _ => value,
    }
}

fn float_factor(b: &mut Builder, factor: Factor, colors: &[Rgba; 4], channel: usize) -> Value {
    let term = match factor.term {
        Term::Zero => b.float(0.0),
        Term::Channels(color) => colors[color as usize][channel],
        Term::Alpha(color) => colors[color as usize][ALPHA],
        Term::Saturate if channel == ALPHA => b.float(1.0),
        Term::Saturate => {
            let room = b.one_minus(colors[Color::Destination as usize][ALPHA]);
            b.min(colors[Color::Source as usize][ALPHA], room)
        }
    };
    if factor.is_inverted { b.one_minus(term) } else { term }
}

/// For targets of four bytes. Each input is packed like a texel, and all four channels are blended in one word.
fn combine_bytes(b: &mut Builder, format: &Descriptor, blend: Option<Blend>, inputs: [Rgba; 3], old: Value) -> Value {
    let has_alpha = format.channels[ALPHA].is_some();
    let is_red_first = format.channels[0].is_some_and(|red| red.offset == 0);
    let opaque = b.float(1.0);
    let [source, second_source, constant] = inputs.map(|[red, green, blue, alpha]| {
        let alpha = if has_alpha || blend.is_some() { alpha } else { opaque };
        b.op(Op::Pack8, &if is_red_first { [red, green, blue, alpha] } else { [blue, green, red, alpha] })
    });
    let Some(blend) = blend else { return source };
    // A target without alpha counts as opaque, whatever its fourth byte holds.
    let destination = if has_alpha { old } else { b.with_bits(Op::Or, old, ALPHA_BYTE) };
    let colors = [source, second_source, constant, destination];
    let color = blend_bytes(b, blend.color, &colors, old);
    let alpha = blend_bytes(b, blend.alpha, &colors, old);
    if has_alpha && blend.color != blend.alpha { merge_bits(b, ALPHA_BYTE, alpha, color) } else { color }
}

fn blend_bytes(b: &mut Builder, equation: BlendEquation, colors: &[Value; 4], dst: Value) -> Value {
    let src = colors[Color::Source as usize];
    let of_src = Factor::from(equation.src);
    let of_dst = Factor::from(equation.dst);
    let src_factor = byte_factors(b, of_src, colors);
    let dst_factor = byte_factors(b, of_dst, colors);
    // The usual `src * f + dst * (1 - f)` is one operation, and is rounded once.
    let is_a_color = matches!(of_src.term, Term::Channels(_) | Term::Alpha(_));
    let is_a_mix = is_a_color && !of_src.is_inverted && of_dst == Factor { is_inverted: true, ..of_src };
    if equation.op == BlendOp::Add && is_a_mix {
        return b.op(Op::Lerp8, &[dst, src, src_factor]);
    }
    let weighted_src = b.op(Op::Mul8, &[src, src_factor]);
    let weighted_dst = b.op(Op::Mul8, &[dst, dst_factor]);
    match equation.op {
        BlendOp::Add => b.op(Op::Add8, &[weighted_src, weighted_dst]),
        BlendOp::Subtract => b.op(Op::Sub8, &[weighted_src, weighted_dst]),
        BlendOp::ReverseSubtract => b.op(Op::Sub8, &[weighted_dst, weighted_src]),
        BlendOp::Min => least_bytes(b, src, dst),
        BlendOp::Max => {
            let excess = b.op(Op::Sub8, &[src, dst]);
            b.op(Op::Add8, &[dst, excess])
        }
    }
}

/// The factor for each of the four bytes. One minus a byte is its complement.
fn byte_factors(b: &mut Builder, factor: Factor, colors: &[Value; 4]) -> Value {
    let term = match factor.term {
        Term::Zero => b.bits(0),
        Term::Channels(color) => colors[color as usize],
        Term::Alpha(color) => b.op(Op::Alpha8, &[colors[color as usize]]),
        Term::Saturate => {
            let room = b.not(colors[Color::Destination as usize]);
            let least = least_bytes(b, colors[Color::Source as usize], room);
            let spread = b.op(Op::Alpha8, &[least]);
            b.with_bits(Op::Or, spread, ALPHA_BYTE)
        }
    };
    if factor.is_inverted { b.not(term) } else { term }
}

/// Subtraction stops at 0, so `x - (x - y)` is the lesser of the two.
fn least_bytes(b: &mut Builder, x: Value, y: Value) -> Value {
    let excess = b.op(Op::Sub8, &[x, y]);
    b.op(Op::Sub8, &[x, excess])
}
