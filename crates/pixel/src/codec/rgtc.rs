//! RGTC: each channel of a block is 8 bytes, two endpoints and then a 3-bit index for each texel.

use crate::number::round_small;

/// The value of a byte. Signed -128 stands for -127.
fn value(byte: u8, signed: bool) -> i32 {
    if signed { i32::from(byte as i8).max(-127) } else { byte.into() }
}

fn palette(endpoints: [u8; 2], signed: bool) -> [i32; 8] {
    let [first, second] = endpoints.map(|byte| value(byte, signed));
    let descending = if signed { endpoints[0] as i8 > endpoints[1] as i8 } else { first > second };
    let steps = if descending { 7 } else { 5 };
    std::array::from_fn(|index| match index as i32 {
        0 => first,
        1 => second,
        index if index <= steps => {
            (2 * (first * (steps + 1 - index) + second * (index - 1)) + steps).div_euclid(2 * steps)
        }
        6 => {
            if signed {
                -127
            } else {
                0
            }
        }
        _ => {
            if signed {
                127
            } else {
                255
            }
        }
    })
}

pub fn decode(block: &[u8], signed: bool, texels: &mut [u8]) {
    let channels = block.len() / 8;
    for (channel, bytes) in block.as_chunks::<8>().0.iter().enumerate() {
        let palette = palette([bytes[0], bytes[1]], signed);
        let indices = u64::from_le_bytes(*bytes) >> 16;
        for texel in 0..16 {
            texels[texel * channels + channel] = palette[(indices >> (3 * texel)) as usize & 7] as u8;
        }
    }
}

pub fn encode(texels: &[u8], signed: bool, block: &mut [u8]) {
    let channels = block.len() / 8;
    for (channel, bytes) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let values: [i32; 16] = std::array::from_fn(|texel| value(texels[texel * channels + channel], signed));
        let (low, high) = values.iter().fold((i32::MAX, i32::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        let scale = 7.0 / (high - low).max(1) as f32;
        let mut bits = u64::from(high as u8) | (u64::from(low as u8) << 8);
        for (texel, value) in values.into_iter().enumerate() {
            let index = [0u8, 2, 3, 4, 5, 6, 7, 1][round_small((high - value) as f32 * scale) as usize];
            bits |= u64::from(index) << (16 + 3 * texel);
        }
        *bytes = bits.to_le_bytes();
    }
}
