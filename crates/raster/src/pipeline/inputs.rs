//! What a fragment shader's inputs are made of, and the coverage tests that are written in terms of them.

use ir::{Bank, Builder, Lookup, Op, Rewrite, Source, Value, slot};

use super::FragmentKey;
use super::parameters::parameter;
use crate::Class;
use crate::triangle::flags;

/// The rasterizer's own inputs and outputs of a fragment program.
pub mod internal {
    use ir::slot::{COUNT, INTERNAL};

    /// Four varyings without perspective. For a line: the pixels along it and across it, its length, and the stipple
    /// counter. For a point: the offset from its centre, and its radius.
    pub const SHAPE: u32 = INTERNAL;
    /// The triangle's [`crate::triangle::flags`].
    pub const FLAGS: u32 = INTERNAL + 4;

    /// A word of the texel that is already in a colour target.
    pub const fn old_word(target: usize, sample: usize, word: usize) -> u32 {
        COUNT + (target * 16 + sample * 4 + word) as u32
    }
}

pub struct Inputs<'a> {
    pub key: &'a FragmentKey,
}

/// The slots of `gl_FragCoord.x` and `gl_FragCoord.y`.
const X: u32 = slot::POSITION;
const Y: u32 = slot::POSITION + 1;

impl Rewrite for Inputs<'_> {
    fn input(&mut self, b: &mut Builder, input: u32) -> Value {
        match input {
            slot::FRONT_FACING => has_flags(b, flags::BACK, 0),
            X | Y => {
                let mut position = b.input(input);
                if input == Y && b.interface().origin_upper_left {
                    let height = b.uniform(Bank::Raster, parameter!(height));
                    position = b.sub(height, position);
                }
                let shift = if b.interface().pixel_center_integer { 0.5 } else { 0.0 };
                b.with_float(Op::FSub, position, shift)
            }
            slot::COLOR..slot::SECONDARY_COLOR if self.key.constant_color.is_some() => {
                let attribute = self.key.constant_color.unwrap_or_default().into();
                let value = b.uniform(Bank::Attributes, slot::attribute(attribute, input - slot::COLOR));
                b.saturate(value)
            }
            slot::COLOR..slot::BACK_COLOR if self.key.two_sided => {
                let front = b.input(input);
                let back = b.input(input - slot::COLOR + slot::BACK_COLOR);
                let is_front = has_flags(b, flags::BACK, 0);
                b.select(is_front, front, back)
            }
            // A point sprite's coordinates are (s, t, 0, 1).
            slot::TEXCOORD..slot::GENERIC if is_among(self.key.sprite_coords, input) => {
                let replacement = match input % 4 {
                    component @ (0 | 1) => b.input(slot::POINT_COORD + component),
                    2 => b.float(0.0),
                    _ => b.float(1.0),
                };
                let is_point = self.is_class(b, Class::Point);
                let usual = b.input(input);
                b.select(is_point, replacement, usual)
            }
            slot::TEXCOORD..slot::GENERIC if input % 4 == 3 && is_among(self.key.unit_q, input) => b.float(1.0),
            _ => b.input(input),
        }
    }

    fn sample(&mut self, b: &mut Builder, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        super::lower_sample(&self.key.textures, b, lookup, args)
    }
}

/// Whether a texture coordinate belongs to one of the sets that have a bit in `sets`.
fn is_among(sets: u8, input: u32) -> bool {
    sets >> ((input - slot::TEXCOORD) / 4) & 1 == 1
}

/// Whether those of the triangle's flags that are in `mask` equal `flags`.
fn has_flags(b: &mut Builder, mask: u32, flags: u32) -> Value {
    let all = b.input(internal::FLAGS);
    let masked = b.with_bits(Op::And, all, mask);
    b.with_bits(Op::IEq, masked, flags)
}

impl Inputs<'_> {
    fn is_class(&self, b: &mut Builder, class: Class) -> Value {
        let classes = self.key.classes;
        if classes[class as usize] && classes.iter().filter(|&&present| present).count() > 1 {
            has_flags(b, flags::CLASS, flags::of_class(class))
        } else {
            b.bool(classes[class as usize])
        }
    }

    /// Discards the fragments of `class` for which bit `index` of `pattern` is clear.
    fn stipple(&self, b: &mut Builder, class: Class, pattern: Value, index: Value) {
        let shifted = b.op(Op::UShr, &[pattern, index]);
        let bit = b.with_bits(Op::And, shifted, 1);
        let is_clear = b.with_bits(Op::IEq, bit, 0);
        let applies = self.is_class(b, class);
        let discarded = b.and(is_clear, applies);
        b.discard_if(discarded);
    }

    pub fn apply_stipples(&self, b: &mut Builder) {
        if self.key.polygon_stipple {
            let [x, y] = b.inputs(slot::POSITION).map(|position| b.op(Op::FToI, &[position]));
            let row = b.with_bits(Op::And, y, 31);
            let pattern =
                b.node(Source::UniformAt { bank: Bank::Raster, first: parameter!(polygon_stipple), len: 32 }, &[row]);
            // A row's top bit is its leftmost pixel. A shift counts modulo 32, where `!x` is `31 - x`.
            let from_right = b.not(x);
            self.stipple(b, Class::Triangle, pattern, from_right);
        }
        if self.key.line_stipple {
            let [factor, pattern] = b.uniforms(Bank::Raster, parameter!(line_stipple_factor));
            let counter = b.input(internal::SHAPE + 3);
            let repeats = b.div(counter, factor);
            let whole = b.op(Op::FToI, &[repeats]);
            let index = b.with_bits(Op::And, whole, 15);
            self.stipple(b, Class::Line, pattern, index);
        }
    }

    /// How much of the pixel a smooth point or line covers. Fragments that it misses are discarded.
    pub fn smooth_coverage(&self, b: &mut Builder) -> Value {
        let [first, second, extent] = b.inputs(internal::SHAPE);
        let mut coverage = b.float(1.0);
        // The part of a pixel that lies within `reach` of a centre at `distance`.
        let overlap = |b: &mut Builder, reach: Value, distance: Value| {
            let inside = b.sub(reach, distance);
            let whole = b.add(reach, reach);
            let part = b.with_float(Op::FAdd, inside, 0.5);
            let part = b.min(part, whole);
            b.saturate(part)
        };
        if self.key.smooth_points {
            let square = b.dot(&[first, second], &[first, second]);
            let distance = b.op(Op::Sqrt, &[square]);
            let part = overlap(b, extent, distance);
            let applies = self.is_class(b, Class::Point);
            coverage = b.select(applies, part, coverage);
        }
        if self.key.smooth_lines {
            let width = b.uniform(Bank::Raster, parameter!(line_width));
            let [half_width, half_length] = [width, extent].map(|size| b.with_float(Op::FMul, size, 0.5));
            let from_middle = b.sub(first, half_length);
            let [along, across] = [from_middle, second].map(|distance| b.abs(distance));
            let along = overlap(b, half_length, along);
            let across = overlap(b, half_width, across);
            let part = b.mul(along, across);
            let applies = self.is_class(b, Class::Line);
            coverage = b.select(applies, part, coverage);
        }
        let missed = b.with_float(Op::FLe, coverage, 0.0);
        b.discard_if(missed);
        coverage
    }
}
