//! Edge functions and depth planes of sixteen triangles at a time, relative to a tile.

use simd::prelude::*;
use simd::{store_quads, transpose};

use crate::SAMPLE_POSITIONS;
use crate::triangle::{Corners, PIXEL, Quad, SUBPIXEL_BITS, TILE, Triangle};

/// Each sample's offset from its pixel's centre, in subpixels.
pub const SAMPLE_OFFSETS: [[i32; 2]; 4] = {
    let (mut offsets, mut index) = ([[0; 2]; 4], 0);
    while index < 8 {
        offsets[index / 2][index % 2] = (SAMPLE_POSITIONS[index / 2][index % 2] as i32 - 8) * (PIXEL / 16);
        index += 1;
    }
    offsets
};

/// What interpolation needs of a triangle. A pixel's offset from vertex 0 is its place in the tile plus the origin.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Planes {
    /// How the weights of vertices 1 and 2, and z, change with x; and the origin's x.
    pub by_x: Quad,
    pub by_y: Quad,
    /// 1/w at each vertex, and z at the first.
    pub base: Quad,
    pub triangle: Triangle,
}

/// Triangles that are set up together, and share batches.
pub const TRIANGLES: usize = 64;

/// A triangle this thick, whose bounds have this many pixels of the tile, has few blocks that it barely covers.
const LARGE_THICKNESS: i32 = 24;
const LARGE_PIXELS: i32 = 400;

/// A word for each triangle.
#[derive(Clone, Copy, Default)]
pub struct Column([Chunk; TRIANGLES / WIDTH]);

impl Column {
    #[inline(always)]
    pub fn of(&self, triangle: usize) -> i32 {
        bytemuck::cast_ref::<_, [i32; TRIANGLES]>(&self.0)[triangle % TRIANGLES]
    }
}

/// A pixel at (x, y) in the tile is covered where `a * x + b * y + c` is not negative for all edges.
#[derive(Default)]
pub struct Edge {
    pub a: Column,
    pub b: Column,
    pub c: Column,
    /// `c` at each sample, when multisampling.
    pub samples: [Column; 4],
    /// The function's greatest value in the tile's first block.
    pub best: Column,
}

pub struct Setup {
    /// Only parallelograms need the fourth.
    pub edges: [Edge; 4],
    /// The first and last column and the first and last row of blocks, a byte each.
    pub blocks: Column,
    pub planes: [Planes; TRIANGLES],
}

impl Default for Setup {
    fn default() -> Setup {
        Setup { edges: Default::default(), blocks: Column::default(), planes: [Planes::default(); TRIANGLES] }
    }
}

/// What is the same for all triangles of a set-up.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The tile's first pixel.
    pub origin: [i32; 2],
    pub multisample: bool,
    pub edges: usize,
}

impl Setup {
    /// Sets up the triangles from `16 * group` on, and returns a bit for each that may cover some of the tile, and
    /// one for each that is large enough to be shaded in whole blocks.
    ///
    /// # Safety
    /// The triangles' vertices must be within `quads`.
    #[inline(always)]
    pub unsafe fn run<S: Isa>(
        &mut self,
        s: S,
        quads: &[Quad],
        triangles: &[Triangle; WIDTH],
        group: usize,
        grid: Grid,
    ) -> [u64; 2] {
        let Grid { origin, multisample, edges } = grid;
        // SAFETY: the caller's promise.
        let mut corners = unsafe { Corners::load(s, quads, triangles) };
        for corner in 0..4 {
            corners.x[corner] -= origin[0] * PIXEL;
            corners.y[corner] -= origin[1] * PIXEL;
        }
        let (area, [left, right, bottom, top]) = (corners.area(), corners.bounds(multisample));
        let thick =
            area.abs().simd_ge((right - left).max(top - bottom).float() * (LARGE_THICKNESS * PIXEL * PIXEL) as f32);
        let [left, right, bottom, top] = [left.max(0), right.min(TILE - 1), bottom.max(0), top.min(TILE - 1)];
        let large = thick & ((right - left) * (top - bottom)).simd_ge(LARGE_PIXELS);
        self.blocks.0[group] = Chunk::of(left >> 2 | (right >> 2) << 8 | (bottom >> 2) << 16 | (top >> 2) << 24);
        let mut touches = left.simd_le(right) & bottom.simd_le(top);

        let (Corners { x, y, z, inverse_w, .. }, clockwise) = (corners, area.simd_lt(0.0));
        for ((edge, next), out) in [(0, 1), (1, 3), (2, 0), (3, 2)].into_iter().zip(&mut self.edges).take(edges) {
            let (a, b) = (y[edge] - y[next], x[next] - x[edge]);
            let (a, b) = (clockwise.select(-a, a), clockwise.select(-b, b));
            // Left and bottom edges own the samples that lie on them. A triangle's fourth edge is 0 everywhere.
            let owns = a.simd_gt(0) | a.simd_eq(0) & b.simd_ge(0);
            // The way to the first pixel's centre, as whole pixels and a remainder within half a pixel.
            let (whole_x, whole_y) = ((-x[edge] + PIXEL) >> SUBPIXEL_BITS, (-y[edge] + PIXEL) >> SUBPIXEL_BITS);
            let (part_x, part_y) =
                (-x[edge] + PIXEL / 2 - (whole_x << SUBPIXEL_BITS), -y[edge] + PIXEL / 2 - (whole_y << SUBPIXEL_BITS));
            let fine = a * part_x + b * part_y + owns.select(I::splat(s, 0), I::splat(s, -1));
            let exact = a * whole_x + b * whole_y + (fine >> SUBPIXEL_BITS);
            // `a` and `b` are below 2²³, so the function changes by less than 2³⁰ - 2²⁴ across the tile. Beyond ±2³⁰,
            // where `exact` may have wrapped, only its sign matters.
            const FAR: f32 = (1 << 30) as f32;
            let estimate = a.float() * whole_x.float() + b.float() * whole_y.float();
            let c = estimate.abs().simd_le(FAR).select(exact, F::splat(s, FAR).copysign(estimate).small_to_int());
            let mut best = c;
            for (column, [x, y]) in out.samples.iter_mut().zip(SAMPLE_OFFSETS).take(if multisample { 4 } else { 0 }) {
                let at_sample = c + (((fine & (PIXEL - 1)) + a * x + b * y) >> SUBPIXEL_BITS);
                (column.0[group], best) = (Chunk::of(at_sample), best.max(at_sample));
            }
            let rise = a.max(0) + b.max(0);
            touches &= (best + rise * (TILE - 1)).simd_ge(0);
            (out.a.0[group], out.b.0[group], out.c.0[group]) = (Chunk::of(a), Chunk::of(b), Chunk::of(c));
            out.best.0[group] = Chunk::of(best + rise * 3);
        }

        let scale = F::splat(s, PIXEL as f32) / area;
        let (first_x, first_y) = ((y[2] - y[0]).float() * scale, (x[0] - x[2]).float() * scale);
        let (second_x, second_y) = ((y[0] - y[1]).float() * scale, (x[1] - x[0]).float() * scale);
        let (to_first, to_second) = (z[1] - z[0], z[2] - z[0]);
        let (origin_x, origin_y) =
            ((-x[0] + PIXEL / 2).float() * (1.0 / PIXEL as f32), (-y[0] + PIXEL / 2).float() * (1.0 / PIXEL as f32));
        let by_x = transpose(s, [first_x, second_x, first_x * to_first + second_x * to_second, origin_x]);
        let by_y = transpose(s, [first_y, second_y, first_y * to_first + second_y * to_second, origin_y]);
        let base = transpose(s, [inverse_w[0], inverse_w[1], inverse_w[2], z[0]]);
        for within in 0..4 {
            let (by_x, by_y, base) = (store_quads(by_x[within]), store_quads(by_y[within]), store_quads(base[within]));
            for four in 0..4 {
                let lane = 4 * four + within;
                self.planes[WIDTH * group + lane] =
                    Planes { by_x: by_x[four], by_y: by_y[four], base: base[four], triangle: triangles[lane] };
            }
        }
        [touches.to_bitmask(), large.to_bitmask()]
    }
}

/// The depth at offsets from vertex 0. Early and late tests both come here, so that they agree to the bit.
#[inline(always)]
pub fn depth_at<S: Isa>([by_x, by_y, first]: [F<S>; 3], x: F<S>, y: F<S>) -> F<S> {
    by_x * x + (by_y * y + first)
}
