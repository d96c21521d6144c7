//! Decodes one channel of a chunk of pixels from its words, and encodes one into them.
//!
//! A value is the bits of an `f32`, or for `Uint` and `Sint` channels a 32-bit integer.

use crate::number::{self, Srgb, limit, round_small, round_wide};
use crate::{Channel, Kind};

/// Sets each output to `function` of its input.
#[inline(always)]
fn map(input: &[u32], output: &mut [u32], function: impl Fn(u32) -> u32) {
    for (input, output) in input.iter().zip(output) {
        *output = function(*input);
    }
}

/// Adds `function` of each value to its word, as the field of `channel`.
#[inline(always)]
fn insert(channel: Channel, values: &[u32], words: &mut [u32], function: impl Fn(u32) -> u32) {
    let shift = channel.shift();
    let mask = channel.mask();
    for (value, word) in values.iter().zip(words) {
        *word |= (function(*value) & mask) << shift;
    }
}

#[inline(always)]
pub fn decode(channel: Channel, words: &[u32], values: &mut [u32]) {
    let shift = channel.shift();
    let mask = channel.mask();
    let left = 32 - shift - u32::from(channel.bits);
    let right = 32 - u32::from(channel.bits);
    let unsigned = |word: u32| (word >> shift) & mask;
    let signed = |word: u32| ((word << left) as i32) >> right;
    let positive = mask >> 1;
    match (channel.kind, channel.bits) {
        (Kind::Unorm, 8) => map(words, values, |word| number::unorm8_to_f32((word >> shift) as u8).to_bits()),
        (Kind::Unorm, 32) => map(words, values, |word| ((f64::from(word) / f64::from(mask)) as f32).to_bits()),
        (Kind::Unorm, _) => map(words, values, |word| (unsigned(word) as i32 as f32 / mask as f32).to_bits()),
        (Kind::Snorm, _) => {
            map(words, values, |word| limit(signed(word) as f32 / positive as f32, -1.0, 1.0).to_bits())
        }
        (Kind::Uint, _) | (Kind::Float, 32) => map(words, values, unsigned),
        (Kind::Sint, _) => map(words, values, |word| signed(word) as u32),
        (Kind::Float, 16) => map(words, values, |word| number::half_to_f32(unsigned(word) as u16).to_bits()),
        (Kind::Float, bits) => {
            map(words, values, |word| number::small_float_to_f32(unsigned(word), u32::from(bits) - 5).to_bits());
        }
    }
}

#[inline(always)]
pub fn decode_srgb(channel: Channel, words: &[u32], values: &mut [u32]) {
    let srgb = Srgb::tables();
    map(words, values, |word| srgb.decode((word >> channel.shift()) as u8).to_bits());
}

#[inline(always)]
pub fn decode_shared_exponent(channel: Channel, words: &[u32], values: &mut [u32]) {
    map(words, values, |word| {
        (((word >> channel.shift()) & channel.mask()) as i32 as f32 * number::shared_exponent_scale(word)).to_bits()
    });
}

/// Integers are limited to the channel's range; `signed` says how to read them.
#[inline(always)]
pub fn encode(channel: Channel, values: &[u32], signed: bool, words: &mut [u32]) {
    let mask = channel.mask();
    let positive = channel.mask() >> 1;
    let unit = |value: u32| limit(f32::from_bits(value), 0.0, 1.0);
    let signed_unit = |value: u32| {
        let value = f32::from_bits(value);
        if value.is_nan() { 0.0 } else { limit(value, -1.0, 1.0) }
    };
    match (channel.kind, channel.bits) {
        (Kind::Unorm, ..=16) => insert(channel, values, words, |value| round_small(unit(value) * mask as f32) as u32),
        (Kind::Unorm, _) => {
            insert(channel, values, words, |value| round_wide(f64::from(unit(value)) * f64::from(mask)))
        }
        (Kind::Snorm, ..=16) => {
            insert(channel, values, words, |value| round_small(signed_unit(value) * positive as f32) as u32);
        }
        (Kind::Snorm, _) => {
            insert(channel, values, words, |value| round_wide(f64::from(signed_unit(value)) * f64::from(positive)));
        }
        (Kind::Uint, _) if signed => insert(channel, values, words, |value| ((value as i32).max(0) as u32).min(mask)),
        (Kind::Uint, _) => insert(channel, values, words, |value| value.min(mask)),
        (Kind::Sint, _) if signed => {
            insert(channel, values, words, |value| (value as i32).max(!positive as i32).min(positive as i32) as u32);
        }
        (Kind::Sint, _) => insert(channel, values, words, |value| value.min(positive)),
        (Kind::Float, 32) => insert(channel, values, words, |value| value),
        (Kind::Float, 16) => insert(channel, values, words, |value| number::f32_to_half(f32::from_bits(value)).into()),
        (Kind::Float, bits) => {
            insert(channel, values, words, |value| {
                number::f32_to_small_float(f32::from_bits(value), u32::from(bits) - 5)
            });
        }
    }
}

#[inline(always)]
pub fn encode_srgb(channel: Channel, values: &[u32], words: &mut [u32]) {
    let srgb = Srgb::tables();
    insert(channel, values, words, |value| srgb.encode(f32::from_bits(value)).into());
}

/// Moves a field between channels of the same number format, so that every bit pattern survives.
#[inline(always)]
pub fn transplant(from: Channel, source: &[u32], to: Channel, words: &mut [u32]) {
    insert(to, source, words, |word| word >> from.shift());
}

/// Encodes an index, which wraps around instead of saturating.
pub fn encode_index(channel: Channel, index: u32) -> u32 {
    let field = match (channel.kind, channel.bits) {
        (Kind::Float, 32) => (index as i32 as f32).to_bits(),
        (Kind::Float, _) => number::f32_to_half(index as i32 as f32).into(),
        (Kind::Sint, _) => index & (channel.mask() >> 1),
        _ => index & channel.mask(),
    };
    field << channel.shift()
}
