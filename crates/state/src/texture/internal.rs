//! The internal formats that a program can ask for, and the stored format that each gets.

use gl::Gate;
use gl::types::GLenum;
use pixel::codec::Codec;
use pixel::{Components, Format, Kind, Scalar};

/// How the texels of a level are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TexelStorage {
    Plain,
    /// Blocks, beside a decoded image for sampling.
    Compressed(Codec),
    /// Indices into a palette, with this many bits.
    Paletted(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InternalFormat {
    /// What `GL_TEXTURE_INTERNAL_FORMAT` reports.
    pub name: GLenum,
    /// The format of the level's image.
    pub format: Format,
    pub storage: TexelStorage,
    /// The program named a size or a codec, and did not leave the choice to us.
    pub sized: bool,
}

/// The formats that `GL_COMPRESSED_TEXTURE_FORMATS` lists: those fit for general use.
pub const GENERAL_COMPRESSED_FORMATS: [GLenum; 3] =
    [gl::COMPRESSED_RGB_S3TC_DXT1_EXT, gl::COMPRESSED_RGBA_S3TC_DXT3_EXT, gl::COMPRESSED_RGBA_S3TC_DXT5_EXT];

impl InternalFormat {
    /// A generic compressed format gives a specific one where `compressible`, and otherwise its base format.
    #[inline]
    pub fn find(name: GLenum, compressible: bool) -> Option<Self> {
        if let Some(format) = sized(name) {
            return Some(Self { name, format, storage: TexelStorage::Plain, sized: true });
        }
        if let Some(format) = not_sized(name) {
            return Some(Self { name, format, storage: TexelStorage::Plain, sized: false });
        }
        if let Some((codec, srgb)) = specific_compressed(name) {
            let format = if srgb { codec.decoded_format().srgb() } else { codec.decoded_format() };
            return Some(Self { name, format, storage: TexelStorage::Compressed(codec), sized: true });
        }
        if let Some(bits) = palette_bits(name) {
            let format = Format::array(Components::R, if bits > 8 { Scalar::Uint16 } else { Scalar::Uint8 });
            return Some(Self { name, format, storage: TexelStorage::Paletted(bits), sized: true });
        }
        match generic_compressed(name)? {
            (.., Some(specific)) if compressible => Some(Self { sized: false, ..Self::find(specific, false)? }),
            (base, srgb, _) => {
                let format = if srgb { not_sized(base)?.srgb() } else { not_sized(base)? };
                Some(Self { name: base, format, storage: TexelStorage::Plain, sized: false })
            }
        }
    }

    pub fn codec(&self) -> Option<Codec> {
        if let TexelStorage::Compressed(codec) = self.storage { Some(codec) } else { None }
    }

    pub fn is_paletted(&self) -> bool {
        matches!(self.storage, TexelStorage::Paletted(_))
    }

    pub fn is_integer(&self) -> bool {
        self.format.is_integer() && !self.is_paletted()
    }

    /// The contexts that have it, of those that have its name. The registry cannot tell: the extensions that the core
    /// profile offers also list luminance formats, and `GL_ALPHA` has other uses.
    pub fn gate(&self) -> &'static Gate {
        match self.format.descriptor().components {
            _ if self.is_component_count() || self.is_paletted() => &Gate::COMPATIBILITY,
            Components::R | Components::Rg | Components::Rgb | Components::Rgba => &Gate::ALWAYS,
            Components::Intensity => &Gate::COMPATIBILITY,
            _ => &Gate::OUTSIDE_CORE,
        }
    }

    /// Whether it was named as in OpenGL 1.0, by a number of components from 1 to 4.
    pub fn is_component_count(&self) -> bool {
        self.name <= 4
    }

    /// Whether it can be attached to a framebuffer, as colour, depth or stencil.
    pub fn is_renderable(&self) -> bool {
        self.storage == TexelStorage::Plain && !self.format.descriptor().shared_exponent
    }

    /// Whether this is a colour format whose stored channels are exactly the ones that its name promises.
    fn is_exact_color(&self) -> bool {
        let widened = [
            gl::ALPHA4,
            gl::ALPHA12,
            gl::LUMINANCE4,
            gl::LUMINANCE12,
            gl::INTENSITY4,
            gl::INTENSITY12,
            gl::LUMINANCE4_ALPHA4,
            gl::LUMINANCE6_ALPHA2,
            gl::LUMINANCE12_ALPHA4,
            gl::LUMINANCE12_ALPHA12,
            gl::R3_G3_B2,
            gl::RGB4,
            gl::RGB5,
            gl::RGB12,
            gl::RGBA2,
            gl::RGBA4,
            gl::RGB5_A1,
            gl::RGBA12,
        ];
        self.storage == TexelStorage::Plain && self.format.is_color() && !widened.contains(&self.name)
    }

    /// Whether a buffer texture can have it.
    pub fn suits_buffers(&self) -> bool {
        let descriptor = self.format.descriptor();
        let whole_bytes = descriptor.channels.iter().flatten().all(|channel| channel.bits.is_multiple_of(8));
        (self.sized && self.is_exact_color() && whole_bytes)
            && !(descriptor.srgb || descriptor.kind() == Kind::Snorm || descriptor.components == Components::Rgb)
    }

    /// The bytes of a texel and whether it has padding, for the formats that can be copied into others like them.
    fn copy_class(&self) -> Option<(usize, bool)> {
        let classed = self.is_exact_color()
            && *self.gate() == Gate::ALWAYS
            && ![Format::RGB565, Format::RGB10_X2].contains(&self.format);
        let packed = [Format::R11G11B10F, Format::RGB9E5].contains(&self.format);
        classed.then(|| (self.format.bytes(), self.format.descriptor().components == Components::Rgb && !packed))
    }

    /// Whether `glCopyImageSubData` may copy between the two: a texel or a block of each has the same bits.
    pub fn shares_bits_with(&self, other: &Self) -> bool {
        let unsigned = |codec| match codec {
            Codec::Rgtc1 { .. } => Codec::Rgtc1 { signed: false },
            Codec::Rgtc2 { .. } => Codec::Rgtc2 { signed: false },
            Codec::BptcFloat { .. } => Codec::BptcFloat { signed: false },
            codec => codec,
        };
        match (self.codec(), other.codec()) {
            (Some(ours), Some(theirs)) => unsigned(ours) == unsigned(theirs),
            (Some(codec), None) => other.copy_class() == Some((codec.block_format().bytes(), false)),
            (None, Some(_)) => other.shares_bits_with(self),
            (None, None) => {
                self.name == other.name || self.copy_class().is_some_and(|class| Some(class) == other.copy_class())
            }
        }
    }
}

fn not_sized(name: GLenum) -> Option<Format> {
    let snorm = |components| Format::array(components, Scalar::Snorm8);
    Some(match name {
        4 | gl::RGBA => Format::RGBA8,
        3 | gl::RGB => Format::RGBX8,
        2 | gl::LUMINANCE_ALPHA => Format::LA8,
        1 | gl::LUMINANCE => Format::L8,
        gl::ALPHA => Format::A8,
        gl::INTENSITY => Format::I8,
        gl::RED => Format::R8,
        gl::RG => Format::RG8,
        gl::SRGB => Format::SRGBX8,
        gl::SRGB_ALPHA => Format::SRGBA8,
        gl::SLUMINANCE => Format::SL8,
        gl::SLUMINANCE_ALPHA => Format::SLA8,
        gl::RED_SNORM => snorm(Components::R),
        gl::RG_SNORM => snorm(Components::Rg),
        gl::RGB_SNORM => snorm(Components::Rgb),
        gl::RGBA_SNORM => snorm(Components::Rgba),
        gl::ALPHA_SNORM => snorm(Components::Alpha),
        gl::LUMINANCE_SNORM => snorm(Components::Luminance),
        gl::LUMINANCE_ALPHA_SNORM => snorm(Components::LuminanceAlpha),
        gl::INTENSITY_SNORM => snorm(Components::Intensity),
        gl::DEPTH_COMPONENT => Format::Z24X8,
        gl::DEPTH_STENCIL => Format::Z24S8,
        gl::STENCIL_INDEX => Format::S8,
        _ => return None,
    })
}

/// Matches a name against a table with a row for each scalar and a column for each of [`Components::ALL`].
macro_rules! array_formats {
    ($name:expr; $($scalar:ident: $($($cell:ident)|+),+;)+) => {
        'table: {
            $(if let Some(column) = [$(matches!($name, $(gl::$cell)|+)),+].iter().position(|&found| found) {
                break 'table Some(Format::array(Components::ALL[column], Scalar::$scalar));
            })+
            None
        }
    };
}

fn sized(name: GLenum) -> Option<Format> {
    Some(match name {
        gl::RGB565 => Format::RGB565,
        gl::RGB10 => Format::RGB10_X2,
        gl::RGB10_A2 => Format::RGB10_A2,
        gl::RGB10_A2UI => Format::RGB10_A2UI,
        gl::R11F_G11F_B10F => Format::R11G11B10F,
        gl::RGB9_E5 => Format::RGB9E5,
        gl::SRGB8 => Format::SRGBX8,
        gl::SRGB8_ALPHA8 => Format::SRGBA8,
        gl::SLUMINANCE8 => Format::SL8,
        gl::SLUMINANCE8_ALPHA8 => Format::SLA8,
        gl::DEPTH_COMPONENT16 => Format::Z16,
        gl::DEPTH_COMPONENT24 | gl::DEPTH_COMPONENT32 => Format::Z24X8,
        gl::DEPTH_COMPONENT32F => Format::Z32F,
        gl::DEPTH24_STENCIL8 => Format::Z24S8,
        gl::DEPTH32F_STENCIL8 => Format::Z32F_S8,
        gl::STENCIL_INDEX1 | gl::STENCIL_INDEX4 | gl::STENCIL_INDEX8 | gl::STENCIL_INDEX16 => Format::S8,
        _ => array_formats! { name;
            Unorm8: R8, RG8, R3_G3_B2 | RGB4 | RGB5 | RGB8, RGBA2 | RGBA4 | RGB5_A1 | RGBA8, ALPHA4 | ALPHA8,
                LUMINANCE4 | LUMINANCE8, LUMINANCE4_ALPHA4 | LUMINANCE6_ALPHA2 | LUMINANCE8_ALPHA8,
                INTENSITY4 | INTENSITY8;
            Unorm16: R16, RG16, RGB12 | RGB16, RGBA12 | RGBA16, ALPHA12 | ALPHA16, LUMINANCE12 | LUMINANCE16,
                LUMINANCE12_ALPHA4 | LUMINANCE12_ALPHA12 | LUMINANCE16_ALPHA16, INTENSITY12 | INTENSITY16;
            Snorm8: R8_SNORM, RG8_SNORM, RGB8_SNORM, RGBA8_SNORM,
                ALPHA8_SNORM, LUMINANCE8_SNORM, LUMINANCE8_ALPHA8_SNORM, INTENSITY8_SNORM;
            Snorm16: R16_SNORM, RG16_SNORM, RGB16_SNORM, RGBA16_SNORM,
                ALPHA16_SNORM, LUMINANCE16_SNORM, LUMINANCE16_ALPHA16_SNORM, INTENSITY16_SNORM;
            Float16: R16F, RG16F, RGB16F, RGBA16F,
                ALPHA16F_ARB, LUMINANCE16F_ARB, LUMINANCE_ALPHA16F_ARB, INTENSITY16F_ARB;
            Float32: R32F, RG32F, RGB32F, RGBA32F,
                ALPHA32F_ARB, LUMINANCE32F_ARB, LUMINANCE_ALPHA32F_ARB, INTENSITY32F_ARB;
            Uint8: R8UI, RG8UI, RGB8UI, RGBA8UI,
                ALPHA8UI_EXT, LUMINANCE8UI_EXT, LUMINANCE_ALPHA8UI_EXT, INTENSITY8UI_EXT;
            Sint8: R8I, RG8I, RGB8I, RGBA8I,
                ALPHA8I_EXT, LUMINANCE8I_EXT, LUMINANCE_ALPHA8I_EXT, INTENSITY8I_EXT;
            Uint16: R16UI, RG16UI, RGB16UI, RGBA16UI,
                ALPHA16UI_EXT, LUMINANCE16UI_EXT, LUMINANCE_ALPHA16UI_EXT, INTENSITY16UI_EXT;
            Sint16: R16I, RG16I, RGB16I, RGBA16I,
                ALPHA16I_EXT, LUMINANCE16I_EXT, LUMINANCE_ALPHA16I_EXT, INTENSITY16I_EXT;
            Uint32: R32UI, RG32UI, RGB32UI, RGBA32UI,
                ALPHA32UI_EXT, LUMINANCE32UI_EXT, LUMINANCE_ALPHA32UI_EXT, INTENSITY32UI_EXT;
            Sint32: R32I, RG32I, RGB32I, RGBA32I,
                ALPHA32I_EXT, LUMINANCE32I_EXT, LUMINANCE_ALPHA32I_EXT, INTENSITY32I_EXT;
        }?,
    })
}

/// The codec, and whether the colours are sRGB.
fn specific_compressed(name: GLenum) -> Option<(Codec, bool)> {
    Some(match name {
        gl::COMPRESSED_RGB_S3TC_DXT1_EXT => (Codec::Dxt1Rgb, false),
        gl::COMPRESSED_RGBA_S3TC_DXT1_EXT => (Codec::Dxt1Rgba, false),
        gl::COMPRESSED_RGBA_S3TC_DXT3_EXT => (Codec::Dxt3, false),
        gl::COMPRESSED_RGBA_S3TC_DXT5_EXT => (Codec::Dxt5, false),
        gl::COMPRESSED_SRGB_S3TC_DXT1_EXT => (Codec::Dxt1Rgb, true),
        gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT => (Codec::Dxt1Rgba, true),
        gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT => (Codec::Dxt3, true),
        gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT => (Codec::Dxt5, true),
        gl::COMPRESSED_RED_RGTC1 => (Codec::Rgtc1 { signed: false }, false),
        gl::COMPRESSED_SIGNED_RED_RGTC1 => (Codec::Rgtc1 { signed: true }, false),
        gl::COMPRESSED_RG_RGTC2 => (Codec::Rgtc2 { signed: false }, false),
        gl::COMPRESSED_SIGNED_RG_RGTC2 => (Codec::Rgtc2 { signed: true }, false),
        gl::COMPRESSED_RGBA_BPTC_UNORM => (Codec::Bptc, false),
        gl::COMPRESSED_SRGB_ALPHA_BPTC_UNORM => (Codec::Bptc, true),
        gl::COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT => (Codec::BptcFloat { signed: false }, false),
        gl::COMPRESSED_RGB_BPTC_SIGNED_FLOAT => (Codec::BptcFloat { signed: true }, false),
        _ => return None,
    })
}

/// The base format, whether the colours are sRGB, and the specific format if we have one.
fn generic_compressed(name: GLenum) -> Option<(GLenum, bool, Option<GLenum>)> {
    Some(match name {
        gl::COMPRESSED_RED => (gl::RED, false, Some(gl::COMPRESSED_RED_RGTC1)),
        gl::COMPRESSED_RG => (gl::RG, false, Some(gl::COMPRESSED_RG_RGTC2)),
        gl::COMPRESSED_RGB => (gl::RGB, false, Some(gl::COMPRESSED_RGB_S3TC_DXT1_EXT)),
        gl::COMPRESSED_RGBA => (gl::RGBA, false, Some(gl::COMPRESSED_RGBA_S3TC_DXT5_EXT)),
        gl::COMPRESSED_SRGB => (gl::RGB, true, Some(gl::COMPRESSED_SRGB_S3TC_DXT1_EXT)),
        gl::COMPRESSED_SRGB_ALPHA => (gl::RGBA, true, Some(gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT)),
        gl::COMPRESSED_ALPHA => (gl::ALPHA, false, None),
        gl::COMPRESSED_LUMINANCE => (gl::LUMINANCE, false, None),
        gl::COMPRESSED_LUMINANCE_ALPHA => (gl::LUMINANCE_ALPHA, false, None),
        gl::COMPRESSED_INTENSITY => (gl::INTENSITY, false, None),
        gl::COMPRESSED_SLUMINANCE => (gl::LUMINANCE, true, None),
        gl::COMPRESSED_SLUMINANCE_ALPHA => (gl::LUMINANCE_ALPHA, true, None),
        _ => return None,
    })
}

fn palette_bits(name: GLenum) -> Option<u8> {
    Some(match name {
        gl::COLOR_INDEX1_EXT => 1,
        gl::COLOR_INDEX2_EXT => 2,
        gl::COLOR_INDEX4_EXT => 4,
        gl::COLOR_INDEX | gl::COLOR_INDEX8_EXT => 8,
        gl::COLOR_INDEX12_EXT => 12,
        gl::COLOR_INDEX16_EXT => 16,
        _ => return None,
    })
}
