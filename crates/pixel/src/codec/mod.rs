//! Block compression: S3TC, RGTC and BPTC. Every block is 4 × 4 texels.

mod bptc;
mod deferred;
mod line;
mod rgtc;
mod s3tc;

pub use deferred::Deferred;

use crate::bands::for_each_band;
use crate::{Components, Extent, Format, Scalar, View, ViewMut};

/// The width and the height of a block.
pub const BLOCK: u32 = 4;

/// The texels of a block in their decoded format, row by row; the largest has 8 bytes.
type Texels = [u8; 16 * 8];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Dxt1Rgb,
    Dxt1Rgba,
    Dxt3,
    Dxt5,
    Rgtc1 { signed: bool },
    Rgtc2 { signed: bool },
    Bptc,
    BptcFloat { signed: bool },
}

impl Codec {
    /// A format whose texel is as large as a block: compressed data is kept as an image of these.
    pub const fn block_format(self) -> Format {
        match self {
            Self::Dxt1Rgb | Self::Dxt1Rgba | Self::Rgtc1 { .. } => Format::array(Components::Rg, Scalar::Uint32),
            _ => Format::RGBA32UI,
        }
    }

    /// The linear format that blocks decode to and are encoded from.
    pub const fn decoded_format(self) -> Format {
        match self {
            Self::Dxt1Rgb => Format::RGBX8,
            Self::Dxt1Rgba | Self::Dxt3 | Self::Dxt5 | Self::Bptc => Format::RGBA8,
            Self::Rgtc1 { signed: false } => Format::R8,
            Self::Rgtc2 { signed: false } => Format::RG8,
            Self::Rgtc1 { signed: true } => Format::array(Components::R, Scalar::Snorm8),
            Self::Rgtc2 { signed: true } => Format::array(Components::Rg, Scalar::Snorm8),
            Self::BptcFloat { .. } => Format::array(Components::Rgb, Scalar::Float16),
        }
    }

    /// The bits of red, green, blue and alpha in an uncompressed format of roughly the same quality.
    pub const fn resolution(self) -> [u8; 4] {
        match self {
            Self::Dxt1Rgb => [5, 6, 5, 0],
            Self::Dxt1Rgba => [5, 6, 5, 1],
            Self::Dxt3 => [5, 6, 5, 4],
            Self::Dxt5 => [5, 6, 5, 8],
            Self::Rgtc1 { .. } => [8, 0, 0, 0],
            Self::Rgtc2 { .. } => [8, 8, 0, 0],
            Self::Bptc => [8; 4],
            Self::BptcFloat { .. } => [16, 16, 16, 0],
        }
    }

    /// The blocks that cover `texels`.
    pub const fn blocks(texels: Extent) -> Extent {
        Extent::new(texels.width.div_ceil(BLOCK), texels.height.div_ceil(BLOCK), texels.depth)
    }

    /// Decodes `blocks` into the `texels` that they cover.
    pub fn decode(self, blocks: View<'_>, texels: ViewMut<'_>) {
        assert_eq!(blocks.extent(), Self::blocks(texels.extent()));
        let block_bytes = self.block_format().bytes();
        let pitch = self.decoded_format().bytes() * 4;
        for_each_band(texels, 32, &|band| {
            let mut decoded = vec![[0; 16 * 8]; blocks.extent().width as usize];
            let mut current = None;
            band.for_each_row(|y, z, row| {
                if current.replace((y / BLOCK, z)) != Some((y / BLOCK, z)) {
                    for (block, texels) in blocks.row(y / BLOCK, z).chunks(block_bytes).zip(&mut decoded) {
                        self.decode_block(block, texels);
                    }
                }
                for (part, texels) in row.chunks_mut(pitch).zip(&decoded) {
                    part.copy_from_slice(&texels[(y % BLOCK) as usize * pitch..][..part.len()]);
                }
            });
        });
    }

    /// Encodes `texels`, in the decoded format, into the `blocks` that cover them.
    pub fn encode(self, texels: View<'_>, blocks: ViewMut<'_>) {
        let extent = texels.extent();
        assert_eq!(blocks.extent(), Self::blocks(extent));
        let block_bytes = self.block_format().bytes();
        let bytes = self.decoded_format().bytes();
        for_each_band(blocks, 4096, &|band| {
            band.for_each_row(|y, z, row| {
                for (x, block) in row.chunks_mut(block_bytes).enumerate() {
                    // A block that hangs over the edge repeats the last texel, which adds no colour to fit.
                    let mut gathered = [0; 16 * 8];
                    for (index, texel) in gathered.chunks_mut(bytes).take(16).enumerate() {
                        let source = texels.row((y * BLOCK + index as u32 / 4).min(extent.height - 1), z);
                        let column = (x * 4 + index % 4).min(extent.width as usize - 1);
                        texel.copy_from_slice(&source[column * bytes..][..bytes]);
                    }
                    self.encode_block(&gathered, block);
                }
            });
        });
    }

    fn decode_block(self, block: &[u8], texels: &mut Texels) {
        match self {
            Self::Dxt1Rgb | Self::Dxt1Rgba => bcdec_rs::bc1(block, texels, 16),
            Self::Dxt3 => bcdec_rs::bc2(block, texels, 16),
            Self::Dxt5 => bcdec_rs::bc3(block, texels, 16),
            Self::Rgtc1 { signed } | Self::Rgtc2 { signed } => rgtc::decode(block, signed, texels),
            Self::Bptc => bcdec_rs::bc7(block, texels, 16),
            Self::BptcFloat { signed } => {
                let mut halves = [0; 48];
                bcdec_rs::bc6h_half(block, &mut halves, 12, signed);
                for (texel, rgb) in texels.chunks_mut(8).zip(halves.chunks(3)) {
                    texel[..6].copy_from_slice(bytemuck::cast_slice(rgb));
                }
            }
        }
    }

    fn encode_block(self, texels: &Texels, block: &mut [u8]) {
        let rgba: [[u8; 4]; 16] = bytemuck::pod_read_unaligned(&texels[..64]);
        match self {
            Self::Dxt1Rgb | Self::Dxt1Rgba => {
                block.copy_from_slice(&s3tc::encode_colors(&rgba, self == Self::Dxt1Rgba))
            }
            Self::Dxt3 | Self::Dxt5 => {
                let (alpha, colors) = block.split_at_mut(8);
                colors.copy_from_slice(&s3tc::encode_colors(&rgba, false));
                if self == Self::Dxt3 {
                    alpha.copy_from_slice(&s3tc::encode_explicit_alpha(&rgba));
                } else {
                    rgtc::encode(&rgba.map(|texel| texel[3]), false, alpha);
                }
            }
            Self::Rgtc1 { signed } | Self::Rgtc2 { signed } => rgtc::encode(texels, signed, block),
            Self::Bptc => block.copy_from_slice(&bptc::encode_unorm(&rgba)),
            Self::BptcFloat { signed } => block.copy_from_slice(&bptc::encode_float(&bytemuck::cast(*texels), signed)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Image, Options, convert};

    const CODECS: [Codec; 11] = [
        Codec::Dxt1Rgb,
        Codec::Dxt1Rgba,
        Codec::Dxt3,
        Codec::Dxt5,
        Codec::Rgtc1 { signed: false },
        Codec::Rgtc1 { signed: true },
        Codec::Rgtc2 { signed: false },
        Codec::Rgtc2 { signed: true },
        Codec::Bptc,
        Codec::BptcFloat { signed: false },
        Codec::BptcFloat { signed: true },
    ];

    fn converted(image: &Image, format: Format) -> Image {
        let mut result = Image::new(format, image.extent()).unwrap();
        convert(image.view(), result.view_mut(), &Options::PLAIN);
        result
    }

    /// The largest change that compression makes to any component of an image of `color(x)`.
    fn worst_error(codec: Codec, extent: Extent, color: impl Fn(f32) -> [f32; 4]) -> f32 {
        let mut floats = Image::new(Format::RGBA32F, extent).unwrap();
        for (index, texel) in bytemuck::cast_slice_mut(floats.bytes_mut()).iter_mut().enumerate() {
            *texel = color((index as u32 % extent.width) as f32);
        }
        let mut texels = converted(&floats, codec.decoded_format());
        let before = converted(&texels, Format::RGBA32F);
        let mut blocks = Image::new(codec.block_format(), Codec::blocks(extent)).unwrap();
        codec.encode(texels.view(), blocks.view_mut());
        texels.bytes_mut().fill(0);
        codec.decode(blocks.view(), texels.view_mut());
        let after = converted(&texels, Format::RGBA32F);
        let (before, after): (&[f32], &[f32]) =
            (bytemuck::cast_slice(before.bytes()), bytemuck::cast_slice(after.bytes()));
        before.iter().zip(after).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
    }

    #[test]
    fn gradients_survive_every_codec() {
        for codec in CODECS {
            for extent in [Extent::new(13, 1, 1), Extent::new(8, 6, 2)] {
                let error = worst_error(codec, extent, |x| [0.3 + x / 32.0, 0.9 - x / 32.0, 0.5, 1.0]);
                assert!(error < 0.035, "{codec:?}: {error}");
            }
        }
    }

    #[test]
    fn saturated_colours_are_exact() {
        for codec in CODECS {
            let error = worst_error(codec, Extent::new(4, 4, 1), |_| [1.0, 0.0, 0.0, 1.0]);
            assert!(error < 0.001, "{codec:?}: {error}");
        }
    }

    #[test]
    fn alpha_survives_where_there_is_room_for_it() {
        for codec in [Codec::Dxt1Rgba, Codec::Dxt3, Codec::Dxt5, Codec::Bptc] {
            let error = worst_error(codec, Extent::new(4, 4, 1), |x| [0.0, 0.0, 0.0, (x / 2.0).floor()]);
            assert!(error < 0.001, "{codec:?}: {error}");
        }
    }

    #[test]
    fn signed_codecs_keep_negative_values() {
        for codec in [Codec::Rgtc2 { signed: true }, Codec::BptcFloat { signed: true }] {
            let error = worst_error(codec, Extent::new(4, 4, 1), |x| [-1.0 + x / 16.0, -0.5, 0.25, 1.0]);
            assert!(error < 0.035, "{codec:?}: {error}");
        }
    }
}
