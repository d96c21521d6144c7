//! Turns the bits of texels into channel values.

use std::sync::LazyLock;

use pixel::{Channel, Kind};

use super::filter::Words;
use super::{Sampling, Texel};
use crate::code::{Float, Int, Read};

impl<'e> Sampling<'e> {
    /// The value of each stored channel. An integer stays one.
    pub(super) fn decode(&self, words: Words<'e>) -> Texel<'e> {
        let channels = self.key.channels().into_iter().map_while(|channel| channel).enumerate();
        channels.map(|(index, channel)| self.decode_channel(index, channel, words[channel.word()])).collect()
    }

    /// Starts on the decoding of an sRGB texel. Doing this for all corners first lets their table reads run together.
    pub(super) fn find_table_offsets(&self, words: Words<'e>) {
        if self.key.format.descriptor().srgb {
            for channel in self.key.channels().into_iter().flatten() {
                table_offset(words[0], channel.shift() as i32);
            }
        }
    }

    fn decode_channel(&self, index: usize, channel: Channel, word: Int<'e>) -> Int<'e> {
        let format = self.key.format.descriptor();
        let shift = channel.shift() as i32;
        let bits = i32::from(channel.bits);
        let unsigned = if shift + bits == 32 { word >> shift } else { (word >> shift) & channel.mask() as i32 };
        let signed = (word << (32 - shift - bits)).signed_shr(32 - bits);
        match channel.kind {
            Kind::Unorm if format.srgb && format.source(index) != Some(3) => srgb_to_linear(word, shift).bits(),
            Kind::Unorm => normalize(unsigned.to_float(), channel).bits(),
            Kind::Snorm => (signed.to_float() / (channel.mask() >> 1) as f32).at_least(-1.0).bits(),
            Kind::Sint => signed,
            Kind::Uint => unsigned,
            Kind::Float if format.shared_exponent => {
                // The float whose exponent field is `e - 24 + 127` is 2 to the power `e - 24`.
                (unsigned.to_float() * (((word >> 27) + (127 - 24)) << 23).as_float()).bits()
            }
            Kind::Float => match (bits, shift) {
                (32, _) => word,
                (16, 0) => word.low_half_to_float().bits(),
                (16, _) => word.high_half_to_float().bits(),
                // A float of 10 or 11 bits is a half without its sign and its last bits.
                _ => (unsigned << (15 - bits)).low_half_to_float().bits(),
            },
        }
    }
}

/// The linear value of each sRGB-encoded byte. No formula in floats gives all of them exactly. Look-ups read this as
/// their image number 0.
pub static SRGB_TABLE: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| ir::srgb_to_linear(byte as u8)));

/// Decodes the byte that starts at bit `shift` of a word.
pub fn srgb_to_linear(word: Int, shift: i32) -> Float {
    let emitter = word.emitter();
    let offset = table_offset(word, shift);
    let [linear] = emitter.read(Read::Image { words: 1, by_quad: true }, &[emitter.literal(0), offset.value]);
    linear.as_float()
}

fn table_offset(word: Int, shift: i32) -> Int {
    (if shift == 0 { word << 2 } else { word >> (shift - 2) }) & (4 * 255)
}

/// The two factors whose products with `x` add up to `x / (2ⁿ - 1)`: 2⁻ⁿ, and the small rest.
fn reciprocal_parts(bits: u8) -> [f32; 2] {
    let scale = f64::from(1u32 << bits);
    [(1.0 / scale) as f32, (1.0 / (scale * (scale - 1.0))) as f32]
}

/// The widths for which those two products give the correctly rounded quotient, as the test below shows.
const EXACT_WIDTHS: std::ops::RangeInclusive<u8> = 1..=16;

/// `value / (2ⁿ - 1)`. A division takes as long as a dozen products, and a filter would need one for every tap.
fn normalize(value: Float, channel: Channel) -> Float {
    if EXACT_WIDTHS.contains(&channel.bits) || channel.bits == 24 {
        let [large, small] = reciprocal_parts(channel.bits);
        return value * large + value * small;
    }
    value / channel.mask() as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_products_give_the_exact_quotient() {
        for bits in EXACT_WIDTHS.chain([24]) {
            let [large, small] = reciprocal_parts(bits);
            let largest = (1u32 << bits) - 1;
            let is_exact = |value: f32| value * large + value * small == value / largest as f32;
            let wrong: Vec<_> = (0..=largest).filter(|&value| !is_exact(value as f32)).take(9).collect();
            assert_eq!(wrong, [], "with {bits} bits");
        }
    }
}
