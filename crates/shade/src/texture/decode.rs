//! Reads texels and turns their bits into channel values.

use pixel::{Channel, Kind};
use simd::math::half_to_float;
use simd::prelude::*;

use super::Texture;
use super::bound::Image;
use crate::kernels::srgb_to_linear;

impl Image {
    /// The number of the texel at `x`, `y` in plane `z`. Past 2³² texels it wraps, which stays inside the image.
    #[inline(always)]
    pub fn number<S: Isa>(&self, [x, y, z]: [I<S>; 3]) -> U<S> {
        x.unsigned() + y.unsigned() * self.row + z.unsigned() * self.plane + self.origin
    }
}

impl Texture {
    /// The words of each lane's texel. A texel shorter than a word is followed by whatever comes next.
    ///
    /// # Safety
    /// Each number must be that of a texel of `image`.
    #[inline(always)]
    pub(super) unsafe fn read<S: Isa>(&self, image: &Image, numbers: U<S>) -> [U<S>; 4] {
        let (bytes, mut words) = (usize::from(self.format.bytes), [numbers; 4]);
        for (index, word) in words.iter_mut().enumerate().take(bytes.div_ceil(4)) {
            // SAFETY: the caller's promise, and the slack after every image.
            *word = unsafe { numbers.simd.gather(image.texels.add(4 * index), numbers, bytes) };
        }
        words
    }

    /// The value of stored channel `index`; an integer stays one, in the bits of a float.
    #[inline(always)]
    pub(super) fn decode<S: Isa>(&self, words: &[U<S>; 4], index: usize, channel: Channel) -> F<S> {
        let word = words[channel.word()];
        let (field, spare) = ((word >> channel.shift()) & channel.mask(), 32 - u32::from(channel.bits));
        match channel.kind {
            Kind::Unorm if self.srgb[index] => srgb_to_linear(field),
            Kind::Unorm => field.float() / channel.mask() as f32,
            Kind::Snorm => (((field << spare).signed() >> spare).float() / (channel.mask() >> 1) as f32).at_least(-1.0),
            Kind::Uint => field.float_bits(),
            Kind::Sint => ((field << spare).signed() >> spare).float_bits(),
            Kind::Float if self.format.shared_exponent => {
                field.float() * (((word >> 27) + (127 - 24)) << 23).float_bits()
            }
            Kind::Float if channel.bits == 32 => word.float_bits(),
            Kind::Float => half_to_float(field << 15u32.saturating_sub(channel.bits.into())),
        }
    }
}
