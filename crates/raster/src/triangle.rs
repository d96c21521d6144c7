//! What the geometry stages hand to the tiles: triangles in fixed point, and the arithmetic that both sides share.

use bytemuck::{Pod, Zeroable};
use pixel::{Channel, Kind};
use simd::prelude::*;
use simd::{from_quarters, transpose};

use crate::{Class, Rasterization};

/// Window x and y have eight bits below the point.
pub const SUBPIXEL_BITS: u32 = 8;
/// The subpixels along a pixel's side.
pub const PIXEL: i32 = 1 << SUBPIXEL_BITS;

/// Vertices lie within these window coordinates, so that an edge spans less than 2²³ subpixels. That keeps an edge
/// function within 32 bits across a tile, and any coordinate exact as a float.
pub const LOWEST: f32 = -8191.0;
pub const HIGHEST: f32 = 24575.0;

pub const TILE_BITS: u32 = 6;
/// The pixels along a tile's side.
pub const TILE: i32 = 1 << TILE_BITS;

/// Four words of a vertex. A vertex's first is its position: x and y in subpixels, as the bits of integers, then z and
/// 1/w. One follows for each [`crate::pipeline::Group`] of varyings.
pub type Vec4 = [f32; 4];

/// The parts of [`Triangle::info`].
pub mod flags {
    use super::Class;

    /// The polygon that this belongs to faces away.
    pub const BACK: u32 = 1;
    /// Two bits for the [`Class`] that it is rasterized as.
    pub const CLASS: u32 = 0b110;
    /// The depth offset is yet to be added.
    pub const OFFSET: u32 = 1 << 3;
    /// The shape has a fourth corner, opposite vertex 0.
    pub const PARALLELOGRAM: u32 = 1 << 4;
    /// From this bit up is the number of the triangle's draw state within its job.
    pub const STATE_SHIFT: u32 = 8;

    pub const fn of_class(class: Class) -> u32 {
        (class as u32) << 1
    }
}

/// Points and lines are parallelograms, which three vertices also describe.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Triangle {
    /// The place of each vertex's first [`Vec4`] among those of the job. The provoking vertex comes first.
    pub vertices: [u32; 3],
    /// See [`flags`].
    pub info: u32,
}

impl Triangle {
    #[inline(always)]
    pub fn state_number(&self) -> usize {
        (self.info >> flags::STATE_SHIFT) as usize
    }
}

/// The positions of sixteen triangles, one in each lane.
pub struct Corners<S: Isa> {
    /// The fourth corner is that of a parallelogram, or else the third again.
    pub x: [I<S>; 4],
    pub y: [I<S>; 4],
    pub z: [F<S>; 3],
    pub inverse_w: [F<S>; 3],
    pub info: U<S>,
}

/// The first and last column and row of sixteen boxes.
#[derive(Clone, Copy)]
pub struct Bounds<S: Isa> {
    pub left: I<S>,
    pub right: I<S>,
    pub bottom: I<S>,
    pub top: I<S>,
}

impl<S: Isa> Corners<S> {
    /// # Safety
    /// The triangles' vertices must be within `vertices`.
    #[inline(always)]
    pub unsafe fn load(s: S, vertices: &[Vec4], triangles: &[Triangle; WIDTH]) -> Self {
        let mut positions = [[F::splat(s, 0.0); 4]; 3];
        for (corner, position) in positions.iter_mut().enumerate() {
            // SAFETY: the caller's promise.
            let of = |lane: usize| unsafe { *vertices.get_unchecked(triangles[lane].vertices[corner] as usize) };
            for (lane, vector) in position.iter_mut().enumerate() {
                *vector = from_quarters(s, [of(lane), of(lane + 4), of(lane + 8), of(lane + 12)]);
            }
            *position = transpose(s, *position);
        }
        let [a, b, c] = positions;
        let info = U::from_fn(s, |lane| triangles[lane].info);
        let is_triangle = (info & flags::PARALLELOGRAM).simd_eq(0);
        Corners {
            x: with_fourth([a[0], b[0], c[0]], is_triangle),
            y: with_fourth([a[1], b[1], c[1]], is_triangle),
            z: [a[2], b[2], c[2]],
            inverse_w: [a[3], b[3], c[3]],
            info,
        }
    }

    /// Twice the area in square subpixels, positive when counter-clockwise. Its sign is exact, and so is a small value.
    #[inline(always)]
    pub fn area(&self) -> F<S> {
        let ax = self.x[1] - self.x[0];
        let ay = self.y[1] - self.y[0];
        let bx = self.x[2] - self.x[0];
        let by = self.y[2] - self.y[0];
        // The integer products may wrap, but their difference is right whenever the true one fits in 32 bits. The
        // floats, which may cancel badly, are good enough to tell when that is.
        let estimate = ax.float() * by.float() - ay.float() * bx.float();
        let wrapped = ax * by - ay * bx;
        estimate.abs().simd_lt((1 << 30) as f32).select(wrapped.float(), estimate)
    }

    /// The pixels that have a sample within each bounding box.
    #[inline(always)]
    pub fn bounds(&self, multisample: bool) -> Bounds<S> {
        // No sample is further than this from its pixel's centre.
        let reach = if multisample { 3 * PIXEL / 8 } else { 0 };
        // A sample on the box's low side may be covered, and one on its high side cannot be.
        let round_up = PIXEL / 2 - 1 - reach;
        let round_down = PIXEL / 2 + 1 - reach;
        let [x0, x1, x2, x3] = self.x;
        let [y0, y1, y2, y3] = self.y;
        Bounds {
            left: (x0.min(x1).min(x2.min(x3)) + round_up) >> SUBPIXEL_BITS,
            right: (x0.max(x1).max(x2.max(x3)) - round_down) >> SUBPIXEL_BITS,
            bottom: (y0.min(y1).min(y2.min(y3)) + round_up) >> SUBPIXEL_BITS,
            top: (y0.max(y1).max(y2.max(y3)) - round_down) >> SUBPIXEL_BITS,
        }
    }
}

#[inline(always)]
fn with_fourth<S: Isa>([a, b, c]: [F<S>; 3], is_triangle: M<S>) -> [I<S>; 4] {
    let a: I<S> = a.bitcast();
    let b: I<S> = b.bitcast();
    let c: I<S> = c.bitcast();
    [a, b, c, is_triangle.select(c, b + c - a)]
}

impl<S: Isa> Bounds<S> {
    #[inline(always)]
    pub fn within(self, rect: crate::Rect) -> Self {
        Bounds {
            left: self.left.max(rect.x),
            right: self.right.min(rect.right() - 1),
            bottom: self.bottom.max(rect.y),
            top: self.top.min(rect.top() - 1),
        }
    }

    #[inline(always)]
    pub fn has_any(self) -> M<S> {
        self.left.simd_le(self.right) & self.bottom.simd_le(self.top)
    }

    /// The same boxes on a grid whose cells are `1 << bits` wide.
    #[inline(always)]
    pub fn coarsen(self, bits: u32) -> Self {
        Bounds {
            left: self.left >> bits,
            right: self.right >> bits,
            bottom: self.bottom >> bits,
            top: self.top >> bits,
        }
    }

    /// Left, right, bottom and top in the bytes of a word, from the lowest.
    #[inline(always)]
    pub fn packed(self) -> I<S> {
        self.left | self.right << 8 | self.bottom << 16 | self.top << 24
    }
}

/// The depth offset for a polygon with these slopes, whose greatest depth is `depth` (OpenGL 3.3, section 3.6.4).
pub fn depth_offset(raster: &Rasterization, format: Option<Channel>, slopes: [f32; 2], depth: f32) -> f32 {
    const EXPONENT: u32 = 0x7f80_0000;
    let resolvable = match format {
        // The last place of `depth`: its power of two, over 2²³.
        Some(channel) if channel.kind == Kind::Float => f32::from_bits(depth.to_bits() & EXPONENT) / 8_388_608.0,
        // Two steps, since interpolation may round away one.
        Some(channel) => 2.0 / channel.mask() as f32,
        None => 2.0 / 16_777_215.0,
    };
    let steepest = slopes[0].abs().max(slopes[1].abs());
    steepest * raster.offset_factor + resolvable * raster.offset_units
}
