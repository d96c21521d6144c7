//! The values that the rasterizer's own shader code reads.

use bytemuck::{Pod, Zeroable};

/// The contents of [`ir::Bank::Raster`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Parameters {
    pub blend_color: [f32; 4],
    pub alpha_reference: f32,
    /// Of the targets, for an upper-left origin.
    pub height: f32,
    pub line_width: f32,
    pub line_stipple_factor: f32,
    pub line_stipple: u32,
    /// Row 0 is the lowest, and its top bit the leftmost pixel.
    pub polygon_stipple: [u32; 32],
    /// In the space of the clip vertex, or else of the position.
    pub clip_planes: [[f32; 4]; 8],
    /// The least and greatest size that a shader may give a point.
    pub point_size_range: [f32; 2],
}

impl Parameters {
    pub fn words(&self) -> &[u32] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }
}

/// The first word of a field of [`Parameters`].
macro_rules! parameter {
    ($field:ident) => {
        (std::mem::offset_of!($crate::Parameters, $field) / 4) as u32
    };
}
pub(super) use parameter;
