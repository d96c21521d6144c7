//! Look-ups that do not filter: single texels, and sizes.

use simd::outline;
use simd::prelude::*;

use super::{Texture, TextureKind};
use crate::machine::Batch;
use crate::program::SampleCall;

impl Texture {
    /// A texel outside the texture has 0 in every stored channel.
    #[inline(never)]
    pub(super) fn fetch<S: Isa>(&self, s: S, batch: Batch, call: &SampleCall) {
        outline!(s, {
            let (kind, zero) = (call.lookup.kind, I::splat(s, 0));
            let multisample = matches!(kind, TextureKind::D2Multisample | TextureKind::D2MultisampleArray);
            for chunk in 0..batch.chunks {
                let mut texel = [zero; 3];
                for index in 0..kind.coordinates() {
                    let axis = if index == kind.axes() { 2 } else { index };
                    let offset = if index < kind.axes() { call.lookup.offset[index] } else { 0 };
                    texel[axis] = batch.get(call.args[index], chunk).i(s) + i32::from(offset);
                }
                let last = batch.get(call.args[kind.coordinates()], chunk).i(s);
                let (levels, samples) = if multisample { (zero, last) } else { (last, zero) };

                let mut words = [zero.unsigned(); 4];
                let mut left = levels.unsigned().simd_le(self.last_level as u32);
                while left.any_true() {
                    let level = levels[left.to_bitmask().trailing_zeros() as usize];
                    let image = &self.images[level as usize * self.faces];
                    let mut lanes = levels.simd_eq(level);
                    left &= !lanes;
                    lanes &= samples.unsigned().simd_lt(image.samples);
                    for (coordinate, size) in texel.iter().zip(image.size) {
                        lanes &= coordinate.unsigned().simd_lt(size as u32);
                    }
                    let [x, y, z] = [texel[0], texel[1], texel[2] * image.samples as i32 + samples];
                    let numbers = x.unsigned() + y.unsigned() * image.row + z.unsigned() * image.plane + image.origin;
                    let (numbers, bytes) = (lanes.select(numbers, zero.unsigned()), usize::from(self.format.bytes));
                    for (index, word) in words.iter_mut().enumerate().take(bytes.div_ceil(4)) {
                        // SAFETY: the lanes whose texel is outside the image read the first one, and slack follows it.
                        *word = lanes
                            .select(unsafe { s.gather(image.texels.as_ptr().add(4 * index), numbers, bytes) }, *word);
                    }
                }
                for (index, (result, channel)) in call.results.iter().zip(self.channels).enumerate() {
                    if let Some((register, channel)) = result.zip(channel) {
                        let mut value = [Chunk::default()];
                        self.decode(s, index, channel, &[Chunk::of(words[channel.word()])], &mut value);
                        batch.set(register, chunk, value[0]);
                    }
                }
            }
        });
    }

    #[inline(never)]
    pub(super) fn size(&self, batch: Batch, call: &SampleCall) {
        let axes = if call.lookup.kind == TextureKind::D1Array { [0, 2, 1] } else { [0, 1, 2] };
        for chunk in 0..batch.chunks {
            let images = batch.get(call.args[0], chunk).0.map(|level| self.images.get(level as usize * self.faces));
            for (result, axis) in call.results.iter().zip(axes) {
                if let Some(register) = *result {
                    batch.set(
                        register,
                        chunk,
                        Chunk(images.map(|image| image.map_or(0, |image| image.size[axis] as u32))),
                    );
                }
            }
        }
    }
}
