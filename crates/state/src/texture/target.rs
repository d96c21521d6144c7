//! What each kind of texture is like: its dimensions and its limits.

use crate::limits;
use pixel::Extent;
pub use shade::TextureKind;

/// The sampler addresses an image with 32-bit signed offsets.
pub const MAX_IMAGE_BYTES: u32 = 1 << 31;

pub const KINDS: [TextureKind; 10] = {
    use TextureKind::*;
    [D1, D2, D3, Cube, Rectangle, D1Array, D2Array, Buffer, D2Multisample, D2MultisampleArray]
};

/// Facts about a [`TextureKind`].
pub trait KindFacts: Copy {
    /// How many axes are filtered: these have borders, and shrink from level to level.
    fn filtered_axes(self) -> usize;
    /// How many size arguments the commands for its images take.
    fn dimensions(self) -> u32;
    fn is_array(self) -> bool;
    fn is_multisample(self) -> bool;
    fn faces(self) -> usize;
    fn max_levels(self) -> usize;
    fn max_size(self) -> u32;

    /// The width of the border along each axis.
    fn borders(self, border: u32) -> [u32; 3] {
        [0, 1, 2].map(|axis| if axis < self.filtered_axes() { border } else { 0 })
    }

    /// Whether `extent`, border included, is within the limits for `level`.
    fn allows(self, extent: Extent, border: u32, level: usize) -> bool {
        let sizes = [extent.width, extent.height, extent.depth];
        let (filtered, layers) = sizes.split_at(self.filtered_axes());
        filtered.iter().all(|size| size.checked_sub(2 * border).is_some_and(|size| size <= self.max_size() >> level))
            && layers.iter().all(|&layers| layers <= limits::TEXTURE_LAYERS)
            && (self.faces() == 1 || extent.width == extent.height)
    }

    /// The size of the next mipmap level, unless `extent` is that of the last.
    fn next_extent(self, extent: Extent, border: u32) -> Option<Extent> {
        let mut sizes = [extent.width, extent.height, extent.depth];
        for size in &mut sizes[..self.filtered_axes()] {
            *size = ((*size - 2 * border) / 2).max(1) + 2 * border;
        }
        Some(Extent::new(sizes[0], sizes[1], sizes[2])).filter(|&next| next != extent && self.max_levels() > 1)
    }
}

impl KindFacts for TextureKind {
    fn filtered_axes(self) -> usize {
        match self {
            Self::D1 | Self::D1Array | Self::Buffer => 1,
            Self::D3 => 3,
            _ => 2,
        }
    }

    fn dimensions(self) -> u32 {
        self.filtered_axes() as u32 + u32::from(self.is_array())
    }

    fn is_array(self) -> bool {
        matches!(self, Self::D1Array | Self::D2Array | Self::D2MultisampleArray)
    }

    fn is_multisample(self) -> bool {
        matches!(self, Self::D2Multisample | Self::D2MultisampleArray)
    }

    fn faces(self) -> usize {
        if self == Self::Cube { 6 } else { 1 }
    }

    fn max_levels(self) -> usize {
        let single = self.is_multisample() || matches!(self, Self::Rectangle | Self::Buffer);
        if single { 1 } else { self.max_size().ilog2() as usize + 1 }
    }

    fn max_size(self) -> u32 {
        if self == Self::D3 { limits::TEXTURE_3D_SIZE } else { limits::TEXTURE_SIZE }
    }
}
