//! What the geometry stages hand to the tiles: triangles in fixed point, and the arithmetic that both sides share.

use bytemuck::{Pod, Zeroable};
use simd::prelude::*;
use simd::{load_quads, transpose};

use crate::Class;

/// Window x and y have eight bits below the point.
pub const SUBPIXEL_BITS: u32 = 8;
pub const PIXEL: i32 = 1 << SUBPIXEL_BITS;

/// Vertices lie within these window coordinates, so that an edge spans less than 2²³ subpixels. That keeps an edge
/// function within 32 bits across a tile, and any coordinate exact as a float.
pub const LOWEST: f32 = -8191.0;
pub const HIGHEST: f32 = 24575.0;

pub const TILE_BITS: u32 = 6;
pub const TILE: i32 = 1 << TILE_BITS;

/// Four words of a vertex. Its first quad is x and y in fixed point, z and 1/w; a quad for each group follows.
pub type Quad = [f32; 4];

pub struct Flags;

impl Flags {
    /// The polygon that this belongs to faces away.
    pub const BACK: u32 = 1;
    pub const CLASS: u32 = 6;
    /// The depth offset is yet to be added.
    pub const OFFSET: u32 = 8;
    /// The shape has a fourth corner, opposite vertex 0.
    pub const PARALLELOGRAM: u32 = 16;
    /// The flags take a triangle's low bits; above them is the number of its draw state within the job.
    pub const BITS: u32 = 8;

    pub const fn of_class(class: Class) -> u32 {
        (class as u32) << 1
    }
}

/// Points and lines are parallelograms, which three vertices also describe.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Triangle {
    /// The first quad of each vertex, the provoking one first.
    pub vertices: [u32; 3],
    pub info: u32,
}

/// The first quads of sixteen triangles. A fourth corner follows: that of a parallelogram, or else the third again.
pub struct Corners<S: Isa> {
    pub x: [I<S>; 4],
    pub y: [I<S>; 4],
    pub info: U<S>,
    pub z: [F<S>; 3],
    pub inverse_w: [F<S>; 3],
}

impl<S: Isa> Corners<S> {
    /// # Safety
    /// The triangles' vertices must be within `quads`.
    #[inline(always)]
    pub unsafe fn load(s: S, quads: &[Quad], triangles: &[Triangle; WIDTH]) -> Self {
        let mut columns = [[F::splat(s, 0.0); 4]; 3];
        for (corner, columns) in columns.iter_mut().enumerate() {
            for (row, vector) in columns.iter_mut().enumerate() {
                // SAFETY: the caller's promise.
                let quad = |group: usize| unsafe {
                    *quads.get_unchecked(triangles[4 * group + row].vertices[corner] as usize)
                };
                *vector = load_quads(s, [quad(0), quad(1), quad(2), quad(3)]);
            }
            *columns = transpose(s, *columns);
        }
        let [a, b, c] = columns;
        let info = U::from_fn(s, |lane| triangles[lane].info);
        let is_triangle = (info & Flags::PARALLELOGRAM).simd_eq(0);
        let [mut x, mut y] = [[I::splat(s, 0); 4]; 2];
        for (axis, values) in [&mut x, &mut y].into_iter().enumerate() {
            let (a, b, c): (I<S>, I<S>, I<S>) = (a[axis].bitcast(), b[axis].bitcast(), c[axis].bitcast());
            *values = [a, b, c, is_triangle.select(c, b + c - a)];
        }
        Corners { x, y, info, z: [a[2], b[2], c[2]], inverse_w: [a[3], b[3], c[3]] }
    }

    /// Twice the area, positive when counter-clockwise. Its sign is exact, and so is a small value.
    #[inline(always)]
    pub fn area(&self) -> F<S> {
        let (ax, ay, bx, by) =
            (self.x[1] - self.x[0], self.y[1] - self.y[0], self.x[2] - self.x[0], self.y[2] - self.y[0]);
        let estimate = ax.float() * by.float() - ay.float() * bx.float();
        estimate.abs().simd_lt((1 << 30) as f32).select((ax * by - ay * bx).float(), estimate)
    }

    /// The first and last column, and the first and last row, of the pixels that may be covered.
    #[inline(always)]
    pub fn bounds(&self, multisample: bool) -> [I<S>; 4] {
        // No sample is further than this from its pixel's centre.
        let reach = if multisample { 3 * PIXEL / 8 } else { 0 };
        let (before, after) = (PIXEL / 2 - 1 - reach, PIXEL / 2 + 1 - reach);
        let ([x0, x1, x2, x3], [y0, y1, y2, y3]) = (self.x, self.y);
        [
            (x0.min(x1).min(x2.min(x3)) + before) >> SUBPIXEL_BITS,
            (x0.max(x1).max(x2.max(x3)) - after) >> SUBPIXEL_BITS,
            (y0.min(y1).min(y2.min(y3)) + before) >> SUBPIXEL_BITS,
            (y0.max(y1).max(y2.max(y3)) - after) >> SUBPIXEL_BITS,
        ]
    }
}

/// The depth offset for a polygon with these slopes, whose greatest depth is `depth`.
pub fn depth_offset(
    raster: &crate::Rasterization,
    format: Option<pixel::Channel>,
    slopes: [f32; 2],
    depth: f32,
) -> f32 {
    let step = match format {
        Some(channel) if channel.kind == pixel::Kind::Float => {
            f32::from_bits(depth.to_bits() & 0x7f80_0000) / 8_388_608.0
        }
        // Two steps, since interpolation may round away one.
        Some(channel) => 2.0 / channel.mask() as f32,
        None => 2.0 / 16_777_215.0,
    };
    slopes[0].abs().max(slopes[1].abs()) * raster.offset_factor + step * raster.offset_units
}
