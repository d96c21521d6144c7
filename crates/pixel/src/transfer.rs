//! The pixel-transfer operations of OpenGL 1.0: scale and bias, index arithmetic and pixel maps.

use crate::number::limit;

/// A scale and then a bias for each of red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleBias {
    pub scale: [f32; 4],
    pub bias: [f32; 4],
}

impl ScaleBias {
    pub const IDENTITY: Self = Self { scale: [1.0; 4], bias: [0.0; 4] };

    #[inline]
    pub fn apply(&self, color: [f32; 4]) -> [f32; 4] {
        std::array::from_fn(|index| color[index] * self.scale[index] + self.bias[index])
    }
}

impl Default for ScaleBias {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// A look-up table that is never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct PixelMap(Vec<f32>);

impl Default for PixelMap {
    fn default() -> Self {
        Self(vec![0.0])
    }
}

impl PixelMap {
    /// `None` when there are no entries.
    pub fn new(entries: Vec<f32>) -> Option<Self> {
        (!entries.is_empty()).then_some(Self(entries))
    }

    pub fn entries(&self) -> &[f32] {
        &self.0
    }

    /// The entry for an index, in a map whose size is a power of two.
    #[inline]
    pub fn at_index(&self, index: u32) -> f32 {
        self.0[index as usize & (self.0.len() - 1)]
    }

    #[inline]
    pub fn at_component(&self, value: f32) -> f32 {
        self.0[table_index(value, self.0.len())]
    }
}

/// The entry nearest to `value` in a table of `len` entries that spans 0 to 1.
#[inline]
pub(crate) fn table_index(value: f32, len: usize) -> usize {
    (limit(value, 0.0, 1.0) * (len - 1) as f32 + 0.5) as usize
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PixelMaps {
    pub index_to_index: PixelMap,
    pub stencil_to_stencil: PixelMap,
    pub index_to_color: [PixelMap; 4],
    pub color_to_color: [PixelMap; 4],
}

/// The settings of the operations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transfer {
    pub color: ScaleBias,
    pub depth_scale: f32,
    pub depth_bias: f32,
    pub index_shift: i32,
    pub index_offset: i32,
    pub map_color: bool,
    pub map_stencil: bool,
}

impl Default for Transfer {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Transfer {
    pub const IDENTITY: Self = Self {
        color: ScaleBias::IDENTITY,
        depth_scale: 1.0,
        depth_bias: 0.0,
        index_shift: 0,
        index_offset: 0,
        map_color: false,
        map_stencil: false,
    };

    pub(crate) fn changes_color(&self) -> bool {
        self.map_color || self.color != ScaleBias::IDENTITY
    }

    pub(crate) fn changes_depth(&self) -> bool {
        self.depth_scale != 1.0 || self.depth_bias != 0.0
    }

    pub(crate) fn changes_indices(&self) -> bool {
        self.index_shift != 0 || self.index_offset != 0
    }

    /// Shifts and offsets an index, which may have a fraction, and keeps the low 32 bits of its integer part.
    pub(crate) fn move_index(&self, index: f64) -> u32 {
        const RANGE: f64 = 4_294_967_296.0;
        let shifted = libm::floor(libm::scalbn(index, self.index_shift.clamp(-200, 200)));
        let shifted = if shifted.abs() < RANGE { shifted } else { libm::fmod(shifted, RANGE) };
        (shifted as i64 as u32).wrapping_add_signed(self.index_offset)
    }
}
