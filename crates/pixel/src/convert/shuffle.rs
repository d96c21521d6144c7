//! Conversions that only move whole bytes: reordering, padding, replicating and swapping.

use simd::fearless_simd::{Simd, SimdBase, SimdInt, u8x16};
use simd::{Level, outline};

use super::Plan;
use crate::{Channel, Encoding, Kind, Swizzle};

/// An index that stays out of range, and so selects zero, when a pixel's offset in its vector is added.
const NOTHING: u8 = 0x80;

/// For each byte of a destination pixel, the byte of the source pixel that it takes and a constant to add.
pub struct Shuffle {
    source_bytes: usize,
    destination_bytes: usize,
    pattern: [u8; 16],
    constant: [u8; 16],
}

/// By the size of a pixel, for each byte of a vector of pixels: its place in its pixel, and that pixel's number.
static LANES: [[[u8; 64]; 2]; 17] = {
    let mut lanes = [[[0; 64]; 2]; 17];
    let mut index = 64;
    while index < 17 * 64 {
        let size = index / 64;
        let byte = index % 64;
        lanes[size][0][byte] = (byte % size) as u8;
        lanes[size][1][byte] = (byte / size) as u8;
        index += 1;
    }
    lanes
};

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

impl Shuffle {
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn new(plan: &Plan<'_>, level: Level) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if let Level::Sse2(_) = level {
            return None;
        }
        if !plan.only_moves_channels() {
            return None;
        }
        let source_bytes = plan.source.bytes();
        let destination_bytes = plan.destination.bytes();
        let whole_bytes = |channel: Channel| (channel.offset | channel.bits).is_multiple_of(8);
        let mut pattern = [NOTHING; 16];
        let mut constant = [0; 16];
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
        Some(Self { source_bytes, destination_bytes, pattern, constant })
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
    fn run<S: Simd, V: SimdInt<S, Element = u8, ByteVector = V, Block = u8x16<S>>, const BYTES: usize>(
        &self,
        simd: S,
        mut source: &[u8],
        mut destination: &mut [u8],
    ) {
        // The pattern for one pixel is repeated over the vector, each time moved on by a source pixel. For RGB to RGBX,
        // `0 1 2 -` becomes `0 1 2 - 3 4 5 - 6 7 8 - ..`.
        let [places, numbers] = &LANES[self.destination_bytes];
        let places = V::from_slice(simd, &places[..BYTES]);
        let numbers = V::from_slice(simd, &numbers[..BYTES]);
        let constants = V::block_splat(u8x16::from_slice(simd, &self.constant)).swizzle_dyn_precise(places);
        let pattern = V::block_splat(u8x16::from_slice(simd, &self.pattern)).swizzle_dyn_precise(places);
        let indices = pattern + numbers * V::splat(simd, self.source_bytes as u8);
        let pixels = BYTES / self.source_bytes.max(self.destination_bytes);
        let read = pixels * self.source_bytes;
        let written = pixels * self.destination_bytes;
        // A store may run on into the next pixels, which the next store then overwrites.
        while source.len() >= BYTES && destination.len() >= BYTES {
            (V::from_slice(simd, &source[..BYTES]).swizzle_dyn_precise(indices) | constants)
                .store_slice(&mut destination[..BYTES]);
            source = &source[read..];
            destination = &mut destination[written..];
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
