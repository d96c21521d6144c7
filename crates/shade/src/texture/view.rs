//! What a shader samples, and how.

use ir::CompareFunc;
use pixel::{Format, Lease, LeasedImage, Swizzle};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    /// Clamps the coordinate to [0, 1], so that linear filtering reaches half-way into the border.
    Clamp,
    ClampToEdge,
    ClampToBorder,
    MirrorClampToEdge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub wrap: [Wrap; 3],
    pub mag: Filter,
    pub min: Filter,
    /// The filter between levels; `None` samples the first level only.
    pub mip: Option<Filter>,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    /// For depth formats: the comparison whose result replaces each texel.
    pub compare: Option<CompareFunc>,
    /// RGBA as the bits of floats, or as integers for integer formats. The sampler clamps it to the format's range.
    pub border: [u32; 4],
    pub srgb_decode: bool,
    /// Whether filtering crosses the edges of cube faces.
    pub seamless: bool,
}

impl Default for Sampler {
    fn default() -> Sampler {
        Sampler {
            wrap: [Wrap::Repeat; 3],
            mag: Filter::Linear,
            min: Filter::Nearest,
            mip: Some(Filter::Linear),
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare: None,
            border: [0; 4],
            srgb_decode: true,
            seamless: false,
        }
    }
}

pub use ir::TextureKind;

#[derive(Clone, Debug)]
pub enum TextureImages {
    /// The levels in use, base level first, all of one format. A cube map has six faces a level, +X first.
    Levels(Vec<LeasedImage>),
    /// `texels` texels at the start of a buffer.
    Buffer { data: Lease, format: Format, texels: u32 },
}

/// A complete texture.
#[derive(Clone, Debug)]
pub struct TextureView {
    pub kind: TextureKind,
    pub images: TextureImages,
    /// Whether the images include a one-texel border along each filtered axis.
    pub border: bool,
    /// Applied to the format's RGBA, in which depth and stencil are red: the depth texture mode, then the user's.
    pub swizzle: [Swizzle; 4],
    /// Whether a depth-stencil format gives its stencil.
    pub stencil: bool,
}
