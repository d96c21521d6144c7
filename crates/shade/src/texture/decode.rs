//! Turns the bits of texels into channel values.

use pixel::{Channel, Kind};
use simd::math::half_to_float;
use simd::outline;
use simd::prelude::*;

use super::Texture;
use crate::kernels::srgb_to_linear;

impl Texture {
    /// The values of stored channel `index`, from the words that hold it. An integer stays one.
    #[inline(never)]
    pub(super) fn decode<S: Isa>(&self, s: S, index: usize, channel: Channel, words: &[Chunk], out: &mut [Chunk]) {
        let (shift, mask, spare) = (channel.shift(), channel.mask(), 32 - u32::from(channel.bits));
        macro_rules! each {
            ($word:ident, $field:ident => $value:expr) => {
                for (word, out) in words.iter().zip(out) {
                    let $word = word.u(s);
                    let $field = ($word >> shift) & mask;
                    *out = Chunk::of($value);
                }
            };
        }
        outline!(
            s,
            match channel.kind {
                Kind::Unorm if self.srgb[index] => each!(word, field => srgb_to_linear(field)),
                Kind::Unorm => each!(word, field => field.float() / mask as f32),
                Kind::Snorm =>
                    each!(word, field => (((field << spare).signed() >> spare).float() / (mask >> 1) as f32).at_least(-1.0)),
                Kind::Sint => each!(word, field => (field << spare).signed() >> spare),
                Kind::Float if self.format.shared_exponent =>
                    each!(word, field => field.float() * (((word >> 27) + (127 - 24)) << 23).float_bits()),
                Kind::Float if channel.bits < 32 =>
                    each!(word, field => half_to_float(field << 15u32.saturating_sub(channel.bits.into()))),
                Kind::Uint | Kind::Float => each!(word, field => field),
            }
        );
    }
}
