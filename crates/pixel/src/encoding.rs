//! How one pixel is laid out in memory: a stored texel, or a client's format and type.

use crate::{Channel, Components, Descriptor, Format, Kind, Swizzle};

/// The components of a client's pixel, in memory order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Red,
    Green,
    Blue,
    Alpha,
    Rg,
    Rgb,
    Bgr,
    Rgba,
    Bgra,
    Abgr,
    Argb,
    Luminance,
    LuminanceAlpha,
    Intensity,
}

impl Order {
    pub const ALL: [Self; 14] = {
        use Order::*;
        [Red, Green, Blue, Alpha, Rg, Rgb, Bgr, Rgba, Bgra, Abgr, Argb, Luminance, LuminanceAlpha, Intensity]
    };

    pub const fn count(self) -> usize {
        self.components().count()
    }

    const fn components(self) -> Components {
        match self {
            Self::Red | Self::Green | Self::Blue => Components::R,
            Self::Alpha => Components::Alpha,
            Self::Rg => Components::Rg,
            Self::Rgb | Self::Bgr => Components::Rgb,
            Self::Rgba | Self::Bgra | Self::Abgr | Self::Argb => Components::Rgba,
            Self::Luminance => Components::Luminance,
            Self::LuminanceAlpha => Components::LuminanceAlpha,
            Self::Intensity => Components::Intensity,
        }
    }

    const fn swizzle(self) -> [Swizzle; 4] {
        use Swizzle::{One, W, X, Y, Z, Zero};
        match self {
            Self::Green => [Zero, X, Zero, One],
            Self::Blue => [Zero, Zero, X, One],
            Self::Bgr => [Z, Y, X, One],
            Self::Bgra => [Z, Y, X, W],
            Self::Abgr => [W, Z, Y, X],
            Self::Argb => [Y, Z, W, X],
            _ => self.components().swizzle(),
        }
    }
}

/// The data type of a client's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataType {
    /// One number of `bits` for each component. `kind` is `Uint`, `Sint` or `Float`.
    Plain {
        bits: u8,
        kind: Kind,
    },
    /// Unsigned fields in one number, as wide as `widths` says from the first component on; unused widths are 0.
    /// The first component is in the lowest bits when `reversed`, and otherwise in the highest.
    Packed {
        widths: [u8; 4],
        reversed: bool,
    },
    PackedFloat,
    SharedExponent,
    Depth24Stencil8,
    Depth32Stencil8,
    Bitmap,
}

impl DataType {
    pub const U8: Self = Self::Plain { bits: 8, kind: Kind::Uint };
    pub const I8: Self = Self::Plain { bits: 8, kind: Kind::Sint };
    pub const U16: Self = Self::Plain { bits: 16, kind: Kind::Uint };
    pub const I16: Self = Self::Plain { bits: 16, kind: Kind::Sint };
    pub const U32: Self = Self::Plain { bits: 32, kind: Kind::Uint };
    pub const I32: Self = Self::Plain { bits: 32, kind: Kind::Sint };
    pub const F16: Self = Self::Plain { bits: 16, kind: Kind::Float };
    pub const F32: Self = Self::Plain { bits: 32, kind: Kind::Float };

    /// The size of one number: the unit of byte swapping and of alignment.
    pub const fn unit(self) -> u8 {
        match self {
            Self::Plain { bits, .. } => bits / 8,
            Self::Packed { widths: [a, b, c, d], .. } => (a + b + c + d) / 8,
            Self::Bitmap => 1,
            _ => 4,
        }
    }
}

/// The place of 1-bit pixels within their bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits {
    pub lsb_first: bool,
    /// How many pixels of a row's first byte are skipped, below 8.
    pub skip: u8,
}

impl Bits {
    /// The byte and the bit of pixel `index` of a row.
    #[inline(always)]
    pub(crate) fn locate(self, index: usize) -> (usize, u8) {
        let position = usize::from(self.skip) + index;
        (position / 8, if self.lsb_first { 1 << (position % 8) } else { 0x80 >> (position % 8) })
    }
}

/// The layout and meaning of one pixel. Unlike a stored texel, a client's may be 3, 6 or 12 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub descriptor: Descriptor,
    /// The size of one number, which is the unit of `swap_bytes`.
    pub unit: u8,
    pub swap_bytes: bool,
    /// Channel 0 is a colour index.
    pub index: bool,
    /// Present when a pixel is one bit; the descriptor then describes it as if it were a byte.
    pub bits: Option<Bits>,
}

impl From<Format> for Encoding {
    #[inline]
    fn from(format: Format) -> Self {
        Self::new(*format.descriptor(), 1)
    }
}

impl Encoding {
    fn new(descriptor: Descriptor, unit: u8) -> Self {
        Self { descriptor, unit, swap_bytes: false, index: false, bits: None }
    }

    /// Colours of a client, normalized unless `integer`. `None` when the type cannot hold these components.
    pub fn color(order: Order, data_type: DataType, integer: bool) -> Option<Self> {
        let normalize = |kind| match kind {
            Kind::Uint if !integer => Kind::Unorm,
            Kind::Sint if !integer => Kind::Snorm,
            kind => kind,
        };
        let mut descriptor = *Format::R8.descriptor();
        descriptor.swizzle = order.swizzle();
        descriptor.components = order.components();
        let channels = &mut descriptor.channels[..order.count()];
        match data_type {
            DataType::Plain { bits, kind } if !(integer && kind == Kind::Float) => {
                for (index, channel) in channels.iter_mut().enumerate() {
                    *channel = Some(Channel::new(index as u8 * bits, bits, normalize(kind)));
                }
                descriptor.bytes = order.count() as u8 * data_type.unit();
            }
            DataType::Packed { widths, reversed } => {
                let fits = if widths[3] == 0 { order == Order::Rgb } else { order.count() == 4 };
                if !fits {
                    return None;
                }
                let mut used = 0;
                for (channel, bits) in channels.iter_mut().zip(widths) {
                    let offset = if reversed { used } else { data_type.unit() * 8 - used - bits };
                    *channel = Some(Channel::new(offset, bits, normalize(Kind::Uint)));
                    used += bits;
                }
                descriptor.bytes = data_type.unit();
            }
            DataType::PackedFloat if order == Order::Rgb && !integer => descriptor = *Format::R11G11B10F.descriptor(),
            DataType::SharedExponent if order == Order::Rgb && !integer => descriptor = *Format::RGB9E5.descriptor(),
            _ => return None,
        }
        Some(Self::new(descriptor, data_type.unit()))
    }

    /// Colour indices of a client.
    pub fn color_index(data_type: DataType) -> Option<Self> {
        let mut encoding = Self::stencil(data_type)?;
        encoding.descriptor.stencil = None;
        Some(Self { index: true, ..encoding })
    }

    /// Stencil indices of a client.
    pub fn stencil(data_type: DataType) -> Option<Self> {
        let (channel, bits) = match data_type {
            DataType::Plain { bits, kind } => (Channel::new(0, bits, kind), None),
            DataType::Bitmap => (Channel::new(0, 1, Kind::Uint), Some(Bits { lsb_first: false, skip: 0 })),
            _ => return None,
        };
        Some(Self { bits, ..Self::depth_and_stencil(data_type.unit(), data_type, None, Some(channel)) })
    }

    /// Depth values of a client.
    pub fn depth(data_type: DataType) -> Option<Self> {
        let channel = Self::color(Order::Red, data_type, false)?.descriptor.channels[0];
        Some(Self::depth_and_stencil(data_type.unit(), data_type, channel, None))
    }

    /// Interleaved depth and stencil values of a client.
    pub fn depth_stencil(data_type: DataType) -> Option<Self> {
        let (bytes, depth, stencil_offset) = match data_type {
            DataType::Depth24Stencil8 => (4, Channel::new(8, 24, Kind::Unorm), 0),
            DataType::Depth32Stencil8 => (8, Channel::new(0, 32, Kind::Float), 32),
            _ => return None,
        };
        Some(Self::depth_and_stencil(bytes, data_type, Some(depth), Some(Channel::new(stencil_offset, 8, Kind::Uint))))
    }

    fn depth_and_stencil(bytes: u8, data_type: DataType, depth: Option<Channel>, stencil: Option<Channel>) -> Self {
        let channels = [depth.or(stencil), depth.and(stencil), None, None];
        Self::new(Descriptor { bytes, channels, depth, stencil, ..*Format::S8.descriptor() }, data_type.unit())
    }

    /// Bytes per pixel; 1 for a bitmap.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.descriptor.bytes.into()
    }

    /// The bytes that a row of `width` pixels touches.
    #[inline]
    pub fn row_bytes(&self, width: usize) -> usize {
        match self.bits {
            Some(bits) if width > 0 => (usize::from(bits.skip) + width).div_ceil(8),
            _ => width * self.bytes(),
        }
    }

    /// Whether pixels are colours, as opposed to indices, depth or stencil.
    pub fn is_color(&self) -> bool {
        !self.index && self.descriptor.depth.is_none() && self.descriptor.stencil.is_none()
    }

    /// Whether pixels are colours of unnormalized integers.
    pub fn is_integer(&self) -> bool {
        self.is_color() && matches!(self.descriptor.kind(), Kind::Uint | Kind::Sint)
    }

    /// The same bits, taken at face value instead of as sRGB.
    pub fn linear(mut self) -> Self {
        self.descriptor.srgb = false;
        self
    }

    /// The same bits with luminance and intensity in red alone, as images are given back to a program.
    pub fn unreplicated(mut self) -> Self {
        let swizzle = &mut self.descriptor.swizzle;
        match self.descriptor.components {
            Components::Luminance | Components::Intensity => *swizzle = Components::R.swizzle(),
            Components::LuminanceAlpha => *swizzle = [Swizzle::X, Swizzle::Zero, Swizzle::Zero, Swizzle::Y],
            _ => {}
        }
        self
    }

    /// The first channel alone, as a colour index.
    pub fn as_index(mut self) -> Self {
        let channel = self.descriptor.channels[0].map(|channel| Channel { kind: Kind::Uint, ..channel });
        self.descriptor.channels = [channel, None, None, None];
        Self { index: true, ..self }
    }

    /// Depth alone, as red.
    pub fn depth_as_red(mut self) -> Self {
        if let Some(depth) = self.descriptor.depth.take() {
            self.descriptor.channels = [Some(depth), None, None, None];
            self.descriptor.stencil = None;
        }
        self
    }
}
