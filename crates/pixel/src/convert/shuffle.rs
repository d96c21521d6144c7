//! Conversions that only move whole bytes: reordering, padding, replicating and swapping.

use simd::fearless_simd::{Simd, SimdBase, u8x16};
use simd::{Level, outline};

use super::Plan;
use crate::{Channel, Encoding, Kind, Swizzle};

/// An index that stays out of range, and so selects zero, when a pixel's offset in its vector is added.
const NOTHING: u8 = 0x80;

/// For each byte of a destination pixel, the byte of the source pixel that it takes and a constant to add.
pub struct Shuffle {
    source_bytes: usize,
    destination_bytes: usize,
    /// The pattern of one pixel, repeated for as many as fit in a vector on both sides.
    indices: [u8; 64],
    constants: [u8; 64],
    pixels: usize,
}

/// The position in memory of byte `index` of a channel, counting from its least significant.
fn position(encoding: &Encoding, channel: Channel, index: u8) -> u8 {
    (channel.offset / 8 + index) ^ if encoding.swap_bytes { encoding.unit - 1 } else { 0 }
}

fn one(channel: Channel) -> u32 {
    match (channel.kind, channel.bits) {
        (Kind::Unorm, _) => channel.mask(),
        (Kind::Snorm, _) => channel.mask() >> 1,
        (Kind::Uint | Kind::Sint, _) => 1,
        (Kind::Float, 16) => 0x3c00,
        (Kind::Float, _) => 1f32.to_bits(),
    }
}

/// The width in bytes of the widest shuffle that is one instruction.
fn vector_bytes(level: Level) -> Option<usize> {
    match level {
        #[cfg(target_arch = "x86_64")]
        Level::Sse2(_) => None,
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_) => Some(64),
        _ => Some(16),
    }
}

impl Shuffle {
    pub fn new(plan: &Plan<'_>, level: Level) -> Option<Self> {
        let vector = vector_bytes(level).filter(|_| plan.only_moves_channels())?;
        let (source_bytes, destination_bytes) = (plan.source.bytes(), plan.destination.bytes());
        let whole_bytes = |channel: Channel| (channel.offset | channel.bits).is_multiple_of(8);
        let (mut pattern, mut constant) = ([NOTHING; 16], [0; 16]);
        for (to, component, from) in plan.channels() {
            let moves = |from: Channel| whole_bytes(from) && from.bits == to.bits && from.kind == to.kind;
            if !whole_bytes(to) || !from.is_none_or(moves) {
                return None;
            }
            let value = if plan.source.descriptor.swizzle[component] == Swizzle::One { one(to) } else { 0 };
            for byte in 0..to.bits / 8 {
                let target = usize::from(position(&plan.destination, to, byte));
                pattern[target] = from.map_or(NOTHING, |from| position(&plan.source, from, byte));
                constant[target] = (value >> (8 * byte)) as u8;
            }
        }

        let pixels = vector / source_bytes.max(destination_bytes);
        let (mut indices, mut constants) = ([NOTHING; 80], [0; 80]);
        for pixel in 0..pixels {
            let offset = (pixel * source_bytes) as u8;
            indices[pixel * destination_bytes..][..16].copy_from_slice(&pattern.map(|index| index + offset));
            constants[pixel * destination_bytes..][..16].copy_from_slice(&constant);
        }
        let (indices, constants) = (*indices.first_chunk()?, *constants.first_chunk()?);
        Some(Self { source_bytes, destination_bytes, indices, constants, pixels })
    }

    pub fn row(&self, level: Level, source: &[u8], destination: &mut [u8]) {
        match level {
            #[cfg(target_arch = "x86_64")]
            Level::Sse2(_) => unreachable!("SSE2 has no byte shuffle"),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(simd) => outline!(simd, self.run::<_, u8x16<_>, 16>(simd, source, destination)),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(simd) => {
                outline!(simd, self.run::<_, simd::fearless_simd::u8x64<_>, 64>(simd, source, destination))
            }
            #[cfg(target_arch = "aarch64")]
            Level::Neon(simd) => outline!(simd, self.run::<_, u8x16<_>, 16>(simd, source, destination)),
        }
    }

    #[inline(always)]
    fn run<S: Simd, V: SimdBase<S, Element = u8, ByteVector = V> + std::ops::BitOr<Output = V>, const BYTES: usize>(
        &self,
        simd: S,
        mut source: &[u8],
        mut destination: &mut [u8],
    ) {
        let indices = V::from_slice(simd, &self.indices[..BYTES]);
        let constants = V::from_slice(simd, &self.constants[..BYTES]);
        let (read, written) = (self.pixels * self.source_bytes, self.pixels * self.destination_bytes);
        // A store may run on into the next pixels, which the next store then overwrites.
        while source.len() >= BYTES && destination.len() >= BYTES {
            (V::from_slice(simd, &source[..BYTES]).swizzle_dyn_precise(indices) | constants)
                .store_slice(&mut destination[..BYTES]);
            (source, destination) = (&source[read..], &mut destination[written..]);
        }
        // The last pixels go through a buffer, so that nothing past the row is touched.
        for (source, destination) in source.chunks(read).zip(destination.chunks_mut(written)) {
            let mut buffer = [0; BYTES];
            buffer[..source.len()].copy_from_slice(source);
            (V::from_slice(simd, &buffer).swizzle_dyn_precise(indices) | constants).store_slice(&mut buffer);
            destination.copy_from_slice(&buffer[..destination.len()]);
        }
    }
}
