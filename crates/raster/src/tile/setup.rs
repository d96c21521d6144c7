//! Edge functions and gradients of up to 64 triangles, relative to a tile. Each lane sets up one triangle.

use pixel::Channel;
use simd::prelude::*;
use simd::{to_quarters, transpose};

use super::SIDE;
use crate::geometry::Bins;
use crate::triangle::{Bounds, Corners, PIXEL, SUBPIXEL_BITS, TILE, Triangle, Vec4, depth_offset, flags};
use crate::{Rasterization, Rect, SAMPLE_POSITIONS};

/// Triangles that are set up together, and share batches.
pub const TRIANGLES: usize = 64;

/// A triangle this thick, whose bounds have this many pixels of the tile, has few blocks that it barely covers.
const LARGE_THICKNESS: i32 = 24;
const LARGE_PIXELS: i32 = 400;

/// The corners at the ends of each edge. Corner 3 of a triangle is its corner 2, so its last edge has no length.
const EDGE_ENDS: [(usize, usize); 4] = [(0, 1), (1, 3), (2, 0), (3, 2)];

/// What is the same for all triangles of a set-up.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The tile's pixels that are inside the targets.
    pub tile: Rect,
    pub multisample: bool,
    /// 4 if there may be parallelograms, and otherwise 3.
    pub edges: usize,
}

impl Grid {
    /// Where a sample's depth is taken, in pixels from the pixel's centre.
    #[inline(always)]
    pub fn sample_offset(&self, sample: usize) -> [f32; 2] {
        let [x, y] = if self.multisample { subpixel_offset(sample) } else { [0; 2] };
        [x as f32 / PIXEL as f32, y as f32 / PIXEL as f32]
    }
}

#[inline(always)]
fn subpixel_offset(sample: usize) -> [i32; 2] {
    let [x, y] = SAMPLE_POSITIONS[sample % 4];
    [(i32::from(x) - 8) * (PIXEL / 16), (i32::from(y) - 8) * (PIXEL / 16)]
}

/// What interpolation needs of a triangle. It is laid out for loading four words at a time.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Gradients {
    /// How the weights of vertices 1 and 2, and z, change from one pixel to the next in x. The last word is the x of
    /// the centre of the tile's first pixel, counted from vertex 0.
    pub by_x: Vec4,
    /// The same for y.
    pub by_y: Vec4,
    /// 1/w at each vertex, and z at vertex 0.
    pub base: Vec4,
    pub triangle: Triangle,
}

impl Gradients {
    /// The offsets from vertex 0 of pixels of the tile.
    #[inline(always)]
    pub fn offsets<S: Isa>(&self, [x, y]: [F<S>; 2]) -> [F<S>; 2] {
        [x + self.by_x[3], y + self.by_y[3]]
    }

    #[inline(always)]
    pub fn depth_plane<S: Isa>(&self, s: S) -> DepthPlane<S> {
        DepthPlane {
            by_x: F::splat(s, self.by_x[2]),
            by_y: F::splat(s, self.by_y[2]),
            first: F::splat(s, self.base[3]),
        }
    }

    #[inline(always)]
    pub fn is_back(&self) -> bool {
        self.triangle.info & flags::BACK != 0
    }
}

#[derive(Clone, Copy)]
pub struct DepthPlane<S: Isa> {
    pub by_x: F<S>,
    pub by_y: F<S>,
    /// The depth at vertex 0.
    pub first: F<S>,
}

impl<S: Isa> DepthPlane<S> {
    /// The depth at offsets from vertex 0. Every path comes here, so that all agree to the bit.
    #[inline(always)]
    pub fn at(self, [x, y]: [F<S>; 2]) -> F<S> {
        self.by_x * x + (self.by_y * y + self.first)
    }

    #[inline(always)]
    pub fn at_sample(self, [x, y]: [F<S>; 2], grid: &Grid, sample: usize) -> F<S> {
        let [right, up] = grid.sample_offset(sample);
        self.at([x + right, y + up])
    }
}

/// A word for each triangle.
#[derive(Clone, Copy, Default)]
pub struct Column([Chunk; TRIANGLES / WIDTH]);

impl Column {
    #[inline(always)]
    pub fn of(&self, triangle: usize) -> i32 {
        bytemuck::cast_ref::<_, [i32; TRIANGLES]>(&self.0)[triangle % TRIANGLES]
    }
}

/// The pixel at (x, y) in the tile is covered where `a * x + b * y + c` is not negative for any edge.
#[derive(Default)]
pub struct Edge {
    pub a: Column,
    pub b: Column,
    pub c: Column,
    /// `c` for each sample, when multisampling.
    pub samples: [Column; 4],
    /// The function's greatest value in the tile's first block.
    pub best: Column,
}

/// A bit for each triangle of a set-up.
#[derive(Default)]
pub struct Verdict {
    /// It may cover some of the tile.
    pub touching: u64,
    /// It is better shaded in whole blocks.
    pub large: u64,
    /// It covers the centre of every pixel of the tile.
    pub covering: u64,
}

pub struct Setup {
    pub edges: [Edge; 4],
    /// The blocks of each bounding box, as [`Bounds::packed`] gives them.
    pub blocks: Column,
    pub gradients: [Gradients; TRIANGLES],
}

impl Default for Setup {
    fn default() -> Setup {
        Setup { edges: Default::default(), blocks: Column::default(), gradients: [Gradients::default(); TRIANGLES] }
    }
}

impl Setup {
    /// Sets up the triangles of `bins` with these `numbers`, of which there are at most [`TRIANGLES`].
    #[inline(always)]
    pub fn run<S: Isa>(&mut self, s: S, bins: &Bins, numbers: &[u32], grid: Grid) -> Verdict {
        let mut verdict = Verdict::default();
        for (chunk, numbers) in numbers.chunks(WIDTH).enumerate().take(TRIANGLES / WIDTH) {
            let mut triangles = [Triangle::default(); WIDTH];
            for (triangle, &number) in triangles.iter_mut().zip(numbers) {
                *triangle = bins.triangles[number as usize];
            }
            // SAFETY: binned triangles are made of the job's vertices, and the spare lanes of its first one.
            let mut corners = unsafe { Corners::load(s, &bins.vertices, &triangles) };
            for corner in 0..4 {
                corners.x[corner] -= grid.tile.x * PIXEL;
                corners.y[corner] -= grid.tile.y * PIXEL;
            }
            let area = corners.area();
            let whole = corners.bounds(grid.multisample);
            let pixels = whole.within(Rect { x: 0, y: 0, width: TILE, height: TILE });
            self.blocks.0[chunk] = Chunk::of(pixels.coarsen(2).packed());

            let mut touches = pixels.has_any();
            let mut covers = touches;
            for (edge, ends) in self.edges.iter_mut().zip(EDGE_ENDS).take(grid.edges) {
                let [least, greatest] = edge.set(chunk, &corners, ends, area.simd_lt(0.0), grid);
                touches &= greatest.simd_ge(0);
                covers &= least.simd_ge(0);
            }
            self.set_gradients(chunk, &corners, area, &triangles);

            let real_lanes = (1 << numbers.len()) - 1;
            verdict.touching |= (touches.to_bitmask() & real_lanes) << (WIDTH * chunk);
            verdict.covering |= (covers.to_bitmask() & real_lanes) << (WIDTH * chunk);
            verdict.large |= is_large(area, whole, pixels).to_bitmask() << (WIDTH * chunk);
        }
        verdict
    }

    #[inline(always)]
    fn set_gradients<S: Isa>(&mut self, chunk: usize, corners: &Corners<S>, area: F<S>, triangles: &[Triangle; WIDTH]) {
        let s = area.simd;
        let Corners { x, y, z, inverse_w, .. } = corners;
        // A vertex's weight is the edge function of the side opposite it, over the area.
        let scale = F::splat(s, PIXEL as f32) / area;
        let first_by_x = (y[2] - y[0]).float() * scale;
        let first_by_y = (x[0] - x[2]).float() * scale;
        let second_by_x = (y[0] - y[1]).float() * scale;
        let second_by_y = (x[1] - x[0]).float() * scale;
        let z_by_x = first_by_x * (z[1] - z[0]) + second_by_x * (z[2] - z[0]);
        let z_by_y = first_by_y * (z[1] - z[0]) + second_by_y * (z[2] - z[0]);
        let origin_x = (-x[0] + PIXEL / 2).float() * (1.0 / PIXEL as f32);
        let origin_y = (-y[0] + PIXEL / 2).float() * (1.0 / PIXEL as f32);

        let by_x = transpose(s, [first_by_x, second_by_x, z_by_x, origin_x]);
        let by_y = transpose(s, [first_by_y, second_by_y, z_by_y, origin_y]);
        let base = transpose(s, [inverse_w[0], inverse_w[1], inverse_w[2], z[0]]);
        for within in 0..4 {
            let by_x = to_quarters(by_x[within]);
            let by_y = to_quarters(by_y[within]);
            let base = to_quarters(base[within]);
            for quarter in 0..4 {
                let lane = 4 * quarter + within;
                self.gradients[WIDTH * chunk + lane] = Gradients {
                    by_x: by_x[quarter],
                    by_y: by_y[quarter],
                    base: base[quarter],
                    triangle: triangles[lane],
                };
            }
        }
    }

    /// For each row of blocks, a bit for each block in which a triangle covers the centre of every pixel.
    #[inline(always)]
    pub fn interior<S: Isa>(&self, s: S, triangle: usize, edges: usize) -> [u16; SIDE] {
        // Each edge's least value in each block of the row, and how that changes to the next row.
        let mut least = [I::splat(s, 0); 4];
        let mut steps = [0; 4];
        for ((least, step), edge) in least.iter_mut().zip(&mut steps).zip(&self.edges).take(edges) {
            let a = edge.a.of(triangle);
            let b = edge.b.of(triangle);
            *least = I::from_fn(s, |column| 4 * column as i32) * a + (edge.c.of(triangle) + 3 * (a.min(0) + b.min(0)));
            *step = 4 * b;
        }
        let mut rows = [0; SIDE];
        for row in &mut rows {
            *row = (least[0] | least[1] | least[2] | least[3]).simd_ge(0).to_bitmask() as u16;
            for (least, step) in least.iter_mut().zip(steps) {
                *least += step;
            }
        }
        rows
    }

    /// Adds the polygon offset to those of the first `count` triangles that ask for it.
    #[inline(never)]
    pub fn add_depth_offsets(
        &mut self,
        count: usize,
        vertices: &[Vec4],
        raster: &Rasterization,
        format: Option<Channel>,
    ) {
        for Gradients { by_x, by_y, base, triangle } in &mut self.gradients[..count] {
            if triangle.info & flags::OFFSET != 0 {
                let deepest = triangle.vertices.iter().map(|&vertex| vertices[vertex as usize][2]).fold(0.0, f32::max);
                base[3] += depth_offset(raster, format, [by_x[2], by_y[2]], deepest);
            }
        }
    }
}

#[inline(always)]
fn is_large<S: Isa>(area: F<S>, whole: Bounds<S>, in_tile: Bounds<S>) -> M<S> {
    let length = (whole.right - whole.left).max(whole.top - whole.bottom);
    let is_thick = area.abs().simd_ge(length.float() * (LARGE_THICKNESS * PIXEL * PIXEL) as f32);
    let pixels = (in_tile.right - in_tile.left) * (in_tile.top - in_tile.bottom);
    is_thick & pixels.simd_ge(LARGE_PIXELS)
}

impl Edge {
    /// Sets up this edge of sixteen triangles. Returns the function's least and greatest value in the tile.
    #[inline(always)]
    fn set<S: Isa>(
        &mut self,
        chunk: usize,
        corners: &Corners<S>,
        (from, to): (usize, usize),
        is_clockwise: M<S>,
        grid: Grid,
    ) -> [I<S>; 2] {
        let s = corners.info.simd;
        // (a, b) is the edge's normal, toward the inside.
        let a = corners.y[from] - corners.y[to];
        let b = corners.x[to] - corners.x[from];
        let a = is_clockwise.select(-a, a);
        let b = is_clockwise.select(-b, b);
        // Left and bottom edges own the samples that lie on them. For the others, 1 is taken off the function.
        let owns = a.simd_gt(0) | a.simd_eq(0) & b.simd_ge(0);
        let bias = owns.select(I::splat(s, 0), I::splat(s, -1));

        // The exact function, in square subpixels, needs 48 bits. But from pixel to pixel it changes by multiples of
        // 256, so dividing it by 256 and rounding down changes no sign. To do that in 32 bits, the way from the edge's
        // start to the first pixel's centre is split into whole pixels and a remainder.
        let [whole_x, part_x] = split_pixels(-corners.x[from] + PIXEL / 2);
        let [whole_y, part_y] = split_pixels(-corners.y[from] + PIXEL / 2);
        let fine = a * part_x + b * part_y + bias;
        let exact = a * whole_x + b * whole_y + (fine >> SUBPIXEL_BITS);
        // `a` and `b` are below 2²³, so the function changes by less than 2³⁰ - 2²⁴ across the tile. Beyond ±2³⁰,
        // where `exact` may have wrapped, only its sign matters.
        const FAR: f32 = (1 << 30) as f32;
        let estimate = a.float() * whole_x.float() + b.float() * whole_y.float();
        let c = estimate.abs().simd_le(FAR).select(exact, F::splat(s, FAR).copysign(estimate).small_to_int());

        let mut best = c;
        for (sample, column) in self.samples.iter_mut().enumerate().take(if grid.multisample { 4 } else { 0 }) {
            let [x, y] = subpixel_offset(sample);
            let dropped = fine & (PIXEL - 1);
            let at_sample = c + ((dropped + a * x + b * y) >> SUBPIXEL_BITS);
            column.0[chunk] = Chunk::of(at_sample);
            best = best.max(at_sample);
        }
        // The most that the function can gain by a step of one pixel in both directions.
        let rise = a.max(0) + b.max(0);
        self.a.0[chunk] = Chunk::of(a);
        self.b.0[chunk] = Chunk::of(b);
        self.c.0[chunk] = Chunk::of(c);
        self.best.0[chunk] = Chunk::of(best + rise * 3);
        let least = c + a.min(0) * (grid.tile.width - 1) + b.min(0) * (grid.tile.height - 1);
        [least, best + rise * (TILE - 1)]
    }
}

/// A distance in subpixels as the nearest whole number of pixels, and the subpixels that are left.
#[inline(always)]
fn split_pixels<S: Isa>(distance: I<S>) -> [I<S>; 2] {
    let whole = (distance + PIXEL / 2) >> SUBPIXEL_BITS;
    [whole, distance - (whole << SUBPIXEL_BITS)]
}
