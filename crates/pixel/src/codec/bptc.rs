//! BPTC encoders. They use the modes with one pair of endpoints, which need no search through partitions.

use super::line::{Color, Line};

/// A block that is filled from its lowest bit.
#[derive(Default)]
struct Writer {
    bits: u128,
    position: u32,
}

impl Writer {
    fn push(&mut self, value: i32, bits: u32) {
        self.bits |= u128::from(value as u32 & ((1 << bits) - 1)) << self.position;
        self.position += bits;
    }

    /// The first index has no top bit.
    fn push_indices(&mut self, line: &Line, bits: u32) {
        for (texel, index) in line.indices.into_iter().enumerate() {
            self.push(index as i32, bits - u32::from(texel == 0));
        }
    }
}

/// Mode 6 has finer steps; mode 5 has independent alpha, and reaches 0 and 255 in the same texel.
pub fn encode_unorm(texels: &[[u8; 4]; 16]) -> [u8; 16] {
    let texels = texels.map(|texel| texel.map(i32::from));
    // The four components of a mode 6 endpoint share their lowest bit; alpha decides, so that opaque stays opaque.
    let joint = Line::fit(&texels, 16, |color| color.map(|value| (value & !1) | (color[3] & 1)), |code| code);
    let colors = texels.map(|[r, g, b, _]| [r, g, b, 0]);
    let color =
        Line::fit(&colors, 4, |color| color.map(|value| value >> 1), |code| code.map(|code| (code << 1) | (code >> 6)));
    let alpha = Line::fit(&texels.map(|texel| [0, 0, 0, texel[3]]), 4, |color| color, |code| code);

    let mut block = Writer::default();
    if joint.error < color.error + alpha.error {
        block.push(1 << 6, 7);
        for component in 0..4 {
            joint.endpoints.iter().for_each(|endpoint| block.push(endpoint[component] >> 1, 7));
        }
        joint.endpoints.iter().for_each(|endpoint| block.push(endpoint[3], 1));
        block.push_indices(&joint, 4);
    } else {
        block.push(1 << 5, 8);
        for component in 0..3 {
            color.endpoints.iter().for_each(|endpoint| block.push(endpoint[component], 7));
        }
        alpha.endpoints.iter().for_each(|endpoint| block.push(endpoint[3], 8));
        block.push_indices(&color, 2);
        block.push_indices(&alpha, 2);
    }
    block.bits.to_le_bytes()
}

/// Endpoints are interpolated as integers, and the result times 31/64 (31/32 when signed) is the bits of a half.
/// Close endpoints get 16 bits and a 4-bit difference, or 12 and 8; any others get 10 bits each.
pub fn encode_float(texels: &[[u16; 4]; 16], signed: bool) -> [u8; 16] {
    let widen = |half: u16| {
        let magnitude = i32::from(if half & 0x7fff > 0x7c00 { 0 } else { (half & 0x7fff).min(0x7bff) });
        match (signed, half & 0x8000 != 0) {
            (false, false) => (magnitude * 64 + 30) / 31,
            (false, true) => 0,
            (true, negative) => (magnitude * 32 + 30) / 31 * if negative { -1 } else { 1 },
        }
    };
    let texels = texels.map(|[r, g, b, _]| [widen(r), widen(g), widen(b), 0]);
    let fit = |bits: u32| {
        let unit = 1 << (16 - bits);
        let expand = |code: Color| code.map(|code| code * unit + code.signum() * (unit / 2));
        Line::fit(&texels, 16, |color| color.map(|value| value / unit), expand)
    };

    let mut block = Writer::default();
    for (mode, bits, delta_bits) in [(0b01111, 16, 4), (0b01011, 12, 8)] {
        let line = fit(bits);
        let [base, other] = line.endpoints;
        if (0..3).any(|c| (other[c] - base[c]).abs() >= 1 << (delta_bits - 1)) {
            continue;
        }
        block.push(mode, 5);
        base[..3].iter().for_each(|&code| block.push(code, 10));
        for component in 0..3 {
            block.push(other[component] - base[component], delta_bits);
            (10..bits).rev().for_each(|bit| block.push(base[component] >> bit, 1));
        }
        block.push_indices(&line, 4);
        return block.bits.to_le_bytes();
    }
    let line = fit(10);
    block.push(0b00011, 5);
    line.endpoints.iter().flat_map(|endpoint| &endpoint[..3]).for_each(|&code| block.push(code, 10));
    block.push_indices(&line, 4);
    block.bits.to_le_bytes()
}
