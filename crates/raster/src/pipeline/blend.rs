//! Code that combines a fragment's colour with a target's texel: blending, logic operations and masks.

use ir::{Bank, Builder, Op, Value};
use pixel::{Descriptor, Format, Kind};

use super::ColorKey;
use super::encode::{decode, encode, written_bits};
use super::parameters::parameter;
use crate::{Blend, BlendEquation, BlendFactor, BlendOp, LogicOp};

/// The new words of a texel whose words are `old`. `sources` are the colour and the second colour.
pub fn combine(
    b: &mut Builder,
    key: &ColorKey,
    logic: Option<LogicOp>,
    sources: [[Value; 4]; 2],
    old: [Value; 4],
) -> [Value; 4] {
    let format = key.format.descriptor();
    let blend = key.blend.filter(|_| logic.is_none() && !key.format.is_integer());
    let constant = b.uniforms(Bank::Raster, parameter!(blend_color));
    let mut words = if [Format::RGBA8, Format::RGBX8, Format::BGRA8, Format::BGRX8].contains(&key.format) {
        [combine_bytes(b, format, blend, [sources[0], sources[1], constant], old[0]); 4]
    } else {
        let color =
            blend.map_or(sources[0], |blend| blend_floats(b, format, blend, [sources[0], sources[1], constant], old));
        encode(b, format, color)
    };
    for ((word, old), bits) in words.iter_mut().zip(old).zip(written_bits(format, key.mask, key.bits)) {
        if let Some(logic) = logic.filter(|_| format.kind() != Kind::Float && !format.srgb) {
            *word = apply_logic(b, logic, *word, old);
        }
        *word = merge_bits(b, bits, *word, old);
    }
    words
}

fn merge_bits(b: &mut Builder, bits: u32, new: Value, old: Value) -> Value {
    let mask = b.bits(bits);
    b.op(Op::Merge, &[mask, new, old])
}

fn apply_logic(b: &mut Builder, logic: LogicOp, src: Value, dst: Value) -> Value {
    let (not_src, not_dst, mut result) = (b.not(src), b.not(dst), b.bits(0));
    for (bit, (src, dst)) in [(src, dst), (src, not_dst), (not_src, dst), (not_src, not_dst)].into_iter().enumerate() {
        if logic as u8 >> bit & 1 == 1 {
            let term = b.and(src, dst);
            result = b.or(result, term);
        }
    }
    result
}

/// What a factor is made of.
#[derive(Clone, Copy, PartialEq)]
enum Factor {
    Zero,
    /// The source, the second source, the constant or the destination; and whether its alpha stands for all channels.
    Color {
        which: usize,
        alpha: bool,
    },
    Saturate,
}

const DST: usize = 3;

/// Also returns whether the factor is one minus that.
fn parse(factor: BlendFactor) -> (Factor, bool) {
    use BlendFactor::*;
    let color = |which, alpha| Factor::Color { which, alpha };
    match factor {
        Zero | One => (Factor::Zero, factor == One),
        SrcColor | OneMinusSrcColor => (color(0, false), factor != SrcColor),
        SrcAlpha | OneMinusSrcAlpha => (color(0, true), factor != SrcAlpha),
        Src1Color | OneMinusSrc1Color => (color(1, false), factor != Src1Color),
        Src1Alpha | OneMinusSrc1Alpha => (color(1, true), factor != Src1Alpha),
        ConstantColor | OneMinusConstantColor => (color(2, false), factor != ConstantColor),
        ConstantAlpha | OneMinusConstantAlpha => (color(2, true), factor != ConstantAlpha),
        DstColor | OneMinusDstColor => (color(DST, false), factor != DstColor),
        DstAlpha | OneMinusDstAlpha => (color(DST, true), factor != DstAlpha),
        SrcAlphaSaturate => (Factor::Saturate, false),
    }
}

fn blend_floats(
    b: &mut Builder,
    format: &Descriptor,
    blend: Blend,
    inputs: [[Value; 4]; 3],
    old: [Value; 4],
) -> [Value; 4] {
    let limit = |b: &mut Builder, value: Value| match format.kind() {
        Kind::Unorm => b.saturate(value),
        Kind::Snorm => {
            let (low, high) = (b.float(-1.0), b.float(1.0));
            b.clamp(value, low, high)
        }
        _ => value,
    };
    let [src, second, constant] = inputs.map(|color| color.map(|value| limit(b, value)));
    let colors = [src, second, constant, decode(b, format, old)];
    [0, 1, 2, 3].map(|channel| {
        let equation = if channel < 3 { blend.color } else { blend.alpha };
        let (src, dst) = (src[channel], colors[DST][channel]);
        let [weighted_src, weighted_dst] = [(src, equation.src), (dst, equation.dst)].map(|(value, factor)| {
            let (factor, inverted) = parse(factor);
            let factor = match factor {
                Factor::Zero => b.float(0.0),
                Factor::Color { which, alpha } => colors[which][if alpha { 3 } else { channel }],
                Factor::Saturate if channel == 3 => b.float(1.0),
                Factor::Saturate => {
                    let room = b.one_minus(colors[DST][3]);
                    b.min(colors[0][3], room)
                }
            };
            let factor = if inverted { b.one_minus(factor) } else { factor };
            b.mul(value, factor)
        });
        match equation.op {
            BlendOp::Add => b.add(weighted_src, weighted_dst),
            BlendOp::Subtract => b.sub(weighted_src, weighted_dst),
            BlendOp::ReverseSubtract => b.sub(weighted_dst, weighted_src),
            BlendOp::Min => b.min(src, dst),
            BlendOp::Max => b.max(src, dst),
        }
    })
}

const ALPHA_BYTE: u32 = 0xff00_0000;

/// For targets of four bytes, which are blended without leaving them.
fn combine_bytes(
    b: &mut Builder,
    format: &Descriptor,
    blend: Option<Blend>,
    inputs: [[Value; 4]; 3],
    old: Value,
) -> Value {
    let (has_alpha, red_first) = (format.channels[3].is_some(), format.channels[0].is_some_and(|red| red.offset == 0));
    let opaque = b.float(1.0);
    let [src, second, constant] = inputs.map(|[red, green, blue, alpha]| {
        let alpha = if has_alpha || blend.is_some() { alpha } else { opaque };
        b.op(Op::Pack8, &if red_first { [red, green, blue, alpha] } else { [blue, green, red, alpha] })
    });
    let Some(blend) = blend else { return src };
    let read = if has_alpha { old } else { b.with_bits(Op::Or, old, ALPHA_BYTE) };
    let [color, alpha] =
        [blend.color, blend.alpha].map(|equation| blend_bytes(b, equation, [src, second, constant, read], old));
    if has_alpha && blend.color != blend.alpha { merge_bits(b, ALPHA_BYTE, alpha, color) } else { color }
}

fn blend_bytes(b: &mut Builder, equation: BlendEquation, colors: [Value; 4], dst: Value) -> Value {
    let src = colors[0];
    let least = |b: &mut Builder, x: Value, y: Value| {
        let excess = b.op(Op::Sub8, &[x, y]);
        b.op(Op::Sub8, &[x, excess])
    };
    let [src_factor, dst_factor] = [equation.src, equation.dst].map(|factor| {
        let (factor, inverted) = parse(factor);
        let word = match factor {
            Factor::Zero => b.bits(0),
            Factor::Color { which, alpha: false } => colors[which],
            Factor::Color { which, alpha: true } => b.op(Op::Alpha8, &[colors[which]]),
            Factor::Saturate => {
                let room = b.not(colors[DST]);
                let least = least(b, src, room);
                let spread = b.op(Op::Alpha8, &[least]);
                b.with_bits(Op::Or, spread, ALPHA_BYTE)
            }
        };
        if inverted { b.not(word) } else { word }
    });
    let (of_src, of_dst) = (parse(equation.src), parse(equation.dst));
    if equation.op == BlendOp::Add && matches!(of_src, (Factor::Color { .. }, false)) && of_dst == (of_src.0, true) {
        return b.op(Op::Lerp8, &[dst, src, src_factor]);
    }
    let (weighted_src, weighted_dst) = (b.op(Op::Mul8, &[src, src_factor]), b.op(Op::Mul8, &[dst, dst_factor]));
    match equation.op {
        BlendOp::Add => b.op(Op::Add8, &[weighted_src, weighted_dst]),
        BlendOp::Subtract => b.op(Op::Sub8, &[weighted_src, weighted_dst]),
        BlendOp::ReverseSubtract => b.op(Op::Sub8, &[weighted_dst, weighted_src]),
        BlendOp::Min => least(b, src, dst),
        BlendOp::Max => {
            let excess = b.op(Op::Sub8, &[src, dst]);
            b.op(Op::Add8, &[dst, excess])
        }
    }
}
