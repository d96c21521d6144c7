//! S3TC encoders: the colour half of every block, and the explicit alpha of DXT3.

use super::line::{Color, Line};

/// The largest code of each component of an endpoint.
const LARGEST: Color = [31, 63, 31, 1];

/// With `punch_through`, texels whose alpha is below a half become transparent.
pub fn encode_colors(texels: &[[u8; 4]; 16], punch_through: bool) -> [u8; 8] {
    let transparent = texels.map(|texel| punch_through && texel[3] < 128);
    // A transparent texel takes the colour of an opaque one, so that it does not pull on the endpoints.
    let opaque = transparent.iter().position(|&transparent| !transparent).unwrap_or(0);
    let colors = std::array::from_fn(|index| {
        let [r, g, b, _] = texels[if transparent[index] { opaque } else { index }].map(i32::from);
        [r, g, b, 0]
    });
    // The order of the endpoints tells the decoder whether there are four steps, or three and transparency.
    let four_steps = !transparent.contains(&true);
    let codes: &[u32] = if four_steps { &[0, 2, 3, 1] } else { &[0, 2, 1] };
    let quantize = |color: Color| std::array::from_fn(|c| (color[c] * LARGEST[c] + 127) / 255);
    let expand = |code: Color| std::array::from_fn(|c| (code[c] * 255 + LARGEST[c] / 2) / LARGEST[c]);
    let mut line = Line::fit(&colors, codes.len(), quantize, expand);
    let packed = |line: &Line| line.endpoints.map(|[r, g, b, _]| ((r << 11) | (g << 5) | b) as u64);
    if (packed(&line)[0] > packed(&line)[1]) != four_steps {
        line.reverse(codes.len());
    }
    let [first, second] = packed(&line);
    let code = |texel: usize| match transparent[texel] {
        true => 3,
        false if first == second => 0,
        false => u64::from(codes[line.indices[texel]]),
    };
    (0..16).fold(first | (second << 16), |block, texel| block | (code(texel) << (32 + 2 * texel))).to_le_bytes()
}

pub fn encode_explicit_alpha(texels: &[[u8; 4]; 16]) -> [u8; 8] {
    texels.iter().rev().fold(0, |block, texel| (block << 4) | ((u64::from(texel[3]) + 8) / 17)).to_le_bytes()
}
