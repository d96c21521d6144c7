//! The table of stored texel formats.

use std::fmt;

/// How the bits of a channel map to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Unorm,
    Snorm,
    Uint,
    Sint,
    /// IEEE 32 or 16 bits, or unsigned 11 or 10 bits with a 5-bit exponent.
    Float,
}

/// A bit field of a little-endian texel. It never straddles a 32-bit word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    pub offset: u8,
    pub bits: u8,
    pub kind: Kind,
}

impl Channel {
    pub const fn new(offset: u8, bits: u8, kind: Kind) -> Self {
        Self { offset, bits, kind }
    }

    /// The index of the texel's 32-bit word that holds the channel.
    pub const fn word(self) -> usize {
        self.offset as usize / 32
    }

    /// The position of the channel within its word.
    pub const fn shift(self) -> u32 {
        self.offset as u32 % 32
    }

    /// `bits` ones, not shifted.
    pub const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }
}

/// Where one of red, green, blue and alpha comes from: a stored channel or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Swizzle {
    X,
    Y,
    Z,
    W,
    Zero,
    One,
}

impl Swizzle {
    pub const IDENTITY: [Self; 4] = [Self::X, Self::Y, Self::Z, Self::W];

    /// The index of the selected channel, unless this is a constant.
    pub const fn channel(self) -> Option<usize> {
        match self {
            Self::Zero | Self::One => None,
            _ => Some(self as usize),
        }
    }

    /// The swizzle that applies `first` and then `second`.
    pub fn compose(first: [Self; 4], second: [Self; 4]) -> [Self; 4] {
        second.map(|swizzle| swizzle.channel().map_or(swizzle, |index| first[index]))
    }

    #[inline]
    pub fn apply<T: Copy>(swizzle: [Self; 4], values: [T; 4], zero: T, one: T) -> [T; 4] {
        let choices = [values[0], values[1], values[2], values[3], zero, one];
        swizzle.map(|swizzle| choices[swizzle as usize])
    }
}

/// The colour components that a format keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Components {
    R,
    Rg,
    Rgb,
    Rgba,
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
}

impl Components {
    pub const ALL: [Self; 8] =
        [Self::R, Self::Rg, Self::Rgb, Self::Rgba, Self::Alpha, Self::Luminance, Self::LuminanceAlpha, Self::Intensity];

    pub const fn count(self) -> usize {
        match self {
            Self::R | Self::Alpha | Self::Luminance | Self::Intensity => 1,
            Self::Rg | Self::LuminanceAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba => 4,
        }
    }

    /// How the kept components, in order, expand to RGBA.
    pub const fn swizzle(self) -> [Swizzle; 4] {
        use Swizzle::{One, W, X, Y, Z, Zero};
        match self {
            Self::R => [X, Zero, Zero, One],
            Self::Rg => [X, Y, Zero, One],
            Self::Rgb => [X, Y, Z, One],
            Self::Rgba => [X, Y, Z, W],
            Self::Alpha => [Zero, Zero, Zero, X],
            Self::Luminance => [X, X, X, One],
            Self::LuminanceAlpha => [X, X, X, Y],
            Self::Intensity => [X, X, X, X],
        }
    }
}

/// The type of each channel of a format whose channels are all alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Unorm8,
    Snorm8,
    Unorm16,
    Snorm16,
    Float16,
    Float32,
    Uint8,
    Sint8,
    Uint16,
    Sint16,
    Uint32,
    Sint32,
}

impl Scalar {
    const LAYOUTS: [(u8, Kind); 12] = [
        (8, Kind::Unorm),
        (8, Kind::Snorm),
        (16, Kind::Unorm),
        (16, Kind::Snorm),
        (16, Kind::Float),
        (32, Kind::Float),
        (8, Kind::Uint),
        (8, Kind::Sint),
        (16, Kind::Uint),
        (16, Kind::Sint),
        (32, Kind::Uint),
        (32, Kind::Sint),
    ];
}

/// All that is needed to decode and encode a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Descriptor {
    /// 1, 2, 4, 8 or 16.
    pub bytes: u8,
    /// The stored channels. Bits outside them are padding, with no defined value.
    pub channels: [Option<Channel>; 4],
    /// From stored channels to RGBA. Depth, or else stencil, is channel `X` and reads as red.
    pub swizzle: [Swizzle; 4],
    /// What the swizzle amounts to.
    pub components: Components,
    /// Every channel but alpha is sRGB-encoded.
    pub srgb: bool,
    /// RGB9E5: the channels are mantissas `m`, bits 27 to 31 are an exponent `e`, and a value is `m * 2^(e - 24)`.
    pub shared_exponent: bool,
    pub depth: Option<Channel>,
    pub stencil: Option<Channel>,
}

impl Descriptor {
    /// A colour format from the `(offset, bits)` of its components, in their order.
    const fn packed(bytes: u8, components: Components, kind: Kind, fields: &[(u8, u8)]) -> Self {
        let mut channels = [None; 4];
        let mut index = 0;
        while index < components.count() {
            channels[index] = Some(Channel::new(fields[index].0, fields[index].1, kind));
            index += 1;
        }
        let swizzle = components.swizzle();
        Self { bytes, channels, swizzle, components, srgb: false, shared_exponent: false, depth: None, stencil: None }
    }

    const fn array(components: Components, bits: u8, kind: Kind) -> Self {
        let bytes = (components.count().next_power_of_two() as u8) * (bits / 8);
        Self::packed(bytes, components, kind, &[(0, bits), (bits, bits), (2 * bits, bits), (3 * bits, bits)])
    }

    const fn bgra8(components: Components) -> Self {
        Self::packed(4, components, Kind::Unorm, &[(16, 8), (8, 8), (0, 8), (24, 8)])
    }

    const fn rgb10_a2(components: Components, kind: Kind) -> Self {
        Self::packed(4, components, kind, &[(0, 10), (10, 10), (20, 10), (30, 2)])
    }

    const fn depth_stencil(bytes: u8, depth: Option<(u8, Kind)>, stencil_offset: Option<u8>) -> Self {
        let depth = if let Some((bits, kind)) = depth { Some(Channel::new(0, bits, kind)) } else { None };
        let stencil = if let Some(offset) = stencil_offset { Some(Channel::new(offset, 8, Kind::Uint)) } else { None };
        let channels = if depth.is_some() { [depth, stencil, None, None] } else { [stencil, None, None, None] };
        Self { bytes, channels, depth, stencil, ..Self::array(Components::R, 8, Kind::Uint) }
    }

    const fn with_srgb(self) -> Self {
        Self { srgb: true, ..self }
    }

    /// The channel that gives component `index` of RGBA.
    pub const fn component(&self, index: usize) -> Option<Channel> {
        if let Some(channel) = self.swizzle[index].channel() { self.channels[channel] } else { None }
    }

    /// The RGBA component that is stored in channel `index`: red for luminance and intensity.
    pub fn source(&self, index: usize) -> Option<usize> {
        self.swizzle.iter().position(|swizzle| swizzle.channel() == Some(index))
    }

    /// The kind of every colour channel; for other formats, that of depth or else of stencil.
    pub const fn kind(&self) -> Kind {
        if let Some(channel) = self.channels[0] { channel.kind } else { Kind::Unorm }
    }
}

/// A stored texel format: an index into the table of [`Descriptor`]s.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Format(u8);

const ARRAY_FORMATS: usize = Components::ALL.len() * Scalar::LAYOUTS.len();

/// Declares the formats that follow the array formats in the table.
macro_rules! special_formats {
    ($($name:ident = $descriptor:expr;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Special { $($name),* }

        impl Format {
            $(pub const $name: Self = Self(ARRAY_FORMATS as u8 + Special::$name as u8);)*
        }

        const SPECIAL_FORMATS: &[(&str, Descriptor)] = &[$((stringify!($name), $descriptor)),*];
    };
}

special_formats! {
    BGRA8 = Descriptor::bgra8(Components::Rgba);
    BGRX8 = Descriptor::bgra8(Components::Rgb);
    SRGBA8 = Descriptor::array(Components::Rgba, 8, Kind::Unorm).with_srgb();
    SRGBX8 = Descriptor::array(Components::Rgb, 8, Kind::Unorm).with_srgb();
    SBGRA8 = Descriptor::bgra8(Components::Rgba).with_srgb();
    SBGRX8 = Descriptor::bgra8(Components::Rgb).with_srgb();
    SL8 = Descriptor::array(Components::Luminance, 8, Kind::Unorm).with_srgb();
    SLA8 = Descriptor::array(Components::LuminanceAlpha, 8, Kind::Unorm).with_srgb();
    RGB565 = Descriptor::packed(2, Components::Rgb, Kind::Unorm, &[(11, 5), (5, 6), (0, 5)]);
    RGB10_A2 = Descriptor::rgb10_a2(Components::Rgba, Kind::Unorm);
    RGB10_X2 = Descriptor::rgb10_a2(Components::Rgb, Kind::Unorm);
    RGB10_A2UI = Descriptor::rgb10_a2(Components::Rgba, Kind::Uint);
    R11G11B10F = Descriptor::packed(4, Components::Rgb, Kind::Float, &[(0, 11), (11, 11), (22, 10)]);
    RGB9E5 = Descriptor {
        shared_exponent: true,
        ..Descriptor::packed(4, Components::Rgb, Kind::Float, &[(0, 9), (9, 9), (18, 9)])
    };
    Z16 = Descriptor::depth_stencil(2, Some((16, Kind::Unorm)), None);
    Z24X8 = Descriptor::depth_stencil(4, Some((24, Kind::Unorm)), None);
    Z24S8 = Descriptor::depth_stencil(4, Some((24, Kind::Unorm)), Some(24));
    Z32F = Descriptor::depth_stencil(4, Some((32, Kind::Float)), None);
    Z32F_S8 = Descriptor::depth_stencil(8, Some((32, Kind::Float)), Some(32));
    S8 = Descriptor::depth_stencil(1, None, Some(0));
}

static TABLE: [Descriptor; ARRAY_FORMATS + SPECIAL_FORMATS.len()] = {
    let mut table = [SPECIAL_FORMATS[0].1; ARRAY_FORMATS + SPECIAL_FORMATS.len()];
    let mut index = 0;
    while index < table.len() {
        table[index] = if index < ARRAY_FORMATS {
            let (bits, kind) = Scalar::LAYOUTS[index / Components::ALL.len()];
            Descriptor::array(Components::ALL[index % Components::ALL.len()], bits, kind)
        } else {
            SPECIAL_FORMATS[index - ARRAY_FORMATS].1
        };
        index += 1;
    }
    table
};

/// Each linear format that has an sRGB twin, and that twin.
const SRGB_TWINS: [(Format, Format); 6] = [
    (Format::RGBA8, Format::SRGBA8),
    (Format::RGBX8, Format::SRGBX8),
    (Format::BGRA8, Format::SBGRA8),
    (Format::BGRX8, Format::SBGRX8),
    (Format::L8, Format::SL8),
    (Format::LA8, Format::SLA8),
];

impl Format {
    pub const R8: Self = Self::array(Components::R, Scalar::Unorm8);
    pub const RG8: Self = Self::array(Components::Rg, Scalar::Unorm8);
    pub const RGBX8: Self = Self::array(Components::Rgb, Scalar::Unorm8);
    pub const RGBA8: Self = Self::array(Components::Rgba, Scalar::Unorm8);
    pub const A8: Self = Self::array(Components::Alpha, Scalar::Unorm8);
    pub const L8: Self = Self::array(Components::Luminance, Scalar::Unorm8);
    pub const LA8: Self = Self::array(Components::LuminanceAlpha, Scalar::Unorm8);
    pub const I8: Self = Self::array(Components::Intensity, Scalar::Unorm8);
    pub const R8UI: Self = Self::array(Components::R, Scalar::Uint8);
    pub const RGBA16: Self = Self::array(Components::Rgba, Scalar::Unorm16);
    pub const RGBA16_SNORM: Self = Self::array(Components::Rgba, Scalar::Snorm16);
    pub const RGBA16F: Self = Self::array(Components::Rgba, Scalar::Float16);
    pub const RGBA32F: Self = Self::array(Components::Rgba, Scalar::Float32);
    pub const RGBA32UI: Self = Self::array(Components::Rgba, Scalar::Uint32);
    pub const RGBA32I: Self = Self::array(Components::Rgba, Scalar::Sint32);

    /// The format with one `scalar` for each component. Three components are padded to four.
    pub const fn array(components: Components, scalar: Scalar) -> Self {
        Self(scalar as u8 * Components::ALL.len() as u8 + components as u8)
    }

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..TABLE.len() as u8).map(Self)
    }

    #[inline]
    pub fn descriptor(self) -> &'static Descriptor {
        &TABLE[usize::from(self.0)]
    }

    /// Bytes per texel.
    #[inline]
    pub fn bytes(self) -> usize {
        self.descriptor().bytes.into()
    }

    pub fn has_depth(self) -> bool {
        self.descriptor().depth.is_some()
    }

    pub fn has_stencil(self) -> bool {
        self.descriptor().stencil.is_some()
    }

    pub fn is_color(self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    /// Whether this is a colour format of unnormalized integers.
    pub fn is_integer(self) -> bool {
        self.is_color() && matches!(self.descriptor().kind(), Kind::Uint | Kind::Sint)
    }

    /// The same bits without sRGB encoding.
    pub fn linear(self) -> Self {
        SRGB_TWINS.iter().find(|twins| twins.1 == self).map_or(self, |twins| twins.0)
    }

    /// The same bits with sRGB encoding, where such a format exists.
    pub fn srgb(self) -> Self {
        SRGB_TWINS.iter().find(|twins| twins.0 == self).map_or(self, |twins| twins.1)
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = usize::from(self.0);
        if let Some(special) = index.checked_sub(ARRAY_FORMATS) {
            return f.write_str(SPECIAL_FORMATS[special].0);
        }
        let (bits, kind) = Scalar::LAYOUTS[index / Components::ALL.len()];
        write!(f, "{:?}{kind:?}{bits}", self.descriptor().components)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_fit_their_texel_and_do_not_overlap() {
        for format in Format::all() {
            assert!(format.bytes().is_power_of_two() && format.bytes() <= 16, "{format:?}");
            let mut used = 0u128;
            for channel in format.descriptor().channels.into_iter().flatten() {
                let bits = u128::from(channel.mask()) << channel.offset;
                assert!(channel.shift() + u32::from(channel.bits) <= 32, "{format:?}");
                assert!(usize::from(channel.offset + channel.bits) <= format.bytes() * 8, "{format:?}");
                assert_eq!(used & bits, 0, "{format:?}");
                used |= bits;
            }
        }
    }
}
