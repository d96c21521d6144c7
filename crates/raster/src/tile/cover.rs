//! Finds the samples that triangles cover, tests depth and stencil where that can come first, and queues quads.
//!
//! Small triangles would make every branch here a guess. So the blocks that each triangle may touch are first listed,
//! and then one loop without branches goes through the blocks of many triangles.

use simd::prelude::*;

use super::batch::{Entry, QUADS, Shading, coverage_of};
use super::planes::PLANE;
use super::setup::{SAMPLE_OFFSETS, TRIANGLES, depth_at};
use super::{BLOCKS, LANE_X, LANE_Y};
use crate::triangle::{Flags, PIXEL, depth_offset};

/// A block of a triangle: the low half of the [`Entry`] of its first quad.
type Item = u16;

const fn item(column: usize, row: usize) -> Item {
    4 * (row * BLOCKS + column) as Item
}

/// The items of a row of blocks, from its first.
const ROW: [Item; BLOCKS] = [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60];

/// The items of a box of up to two blocks each way, by its height and width less one.
const SMALL_BOXES: [[[Item; 4]; 2]; 2] = [[[0; 4], [0, item(1, 0), 0, 0]], [[0, item(0, 1), 0, 0], [0, item(1, 0), item(0, 1), item(1, 1)]]];

/// Items are tested once there are this many. One more triangle and one more row always fit.
const ENOUGH_ITEMS: usize = 128;
const ITEMS: usize = 512;

pub struct Items([Item; ITEMS]);

impl Default for Items {
    fn default() -> Items {
        Items([0; ITEMS])
    }
}

/// For each column and each row of blocks, the pixel of each lane.
const PIXELS: [[Chunk; BLOCKS]; 2] = {
    let (mut pixels, mut index) = ([[Chunk([0; WIDTH]); BLOCKS]; 2], 0);
    while index < BLOCKS * WIDTH {
        let (block, lane) = (index / WIDTH, index % WIDTH);
        pixels[0][block].0[lane] = 4 * block as u32 + LANE_X[lane] as u32;
        pixels[1][block].0[lane] = 4 * block as u32 + LANE_Y[lane] as u32;
        index += 1;
    }
    pixels
};

impl Shading<'_> {
    /// Covers the triangles of the set-up that `triangles` has bits for, and shades all that they cover.
    #[inline(always)]
    pub fn cover<S: Isa>(&mut self, s: S, mut triangles: u64, edges: usize, Items(items): &mut Items) {
        let plain = self.samples == 1 && self.early_stencil.is_none();
        while triangles != 0 {
            let count = self.list_blocks(s, &mut triangles, edges, items);
            let mut rest = &items[..count];
            while !rest.is_empty() {
                let done = match (plain, edges) {
                    (true, 3) => self.test_blocks::<S, true, 3>(s, rest),
                    (true, _) => self.test_blocks::<S, true, 4>(s, rest),
                    (false, 3) => self.test_blocks::<S, false, 3>(s, rest),
                    (false, _) => self.test_blocks::<S, false, 4>(s, rest),
                };
                rest = &rest[done..];
                if !rest.is_empty() {
                    self.shade(s);
                }
            }
        }
        while self.batch.len > 0 {
            self.shade(s);
        }
    }

    /// Lists the blocks of the first of `triangles`, and takes their bits away.
    #[inline(never)]
    fn list_blocks<S: Isa>(&self, s: S, triangles: &mut u64, edges: usize, items: &mut [Item; ITEMS]) -> usize {
        simd::outline!(s, {
            let (setup, mut left_over, mut count) = (&*self.setup, *triangles, 0);
            while left_over != 0 && count < ENOUGH_ITEMS {
                let triangle = left_over.trailing_zeros() as usize;
                left_over &= left_over - 1;
                let [left, right, bottom, top] = setup.blocks.of(triangle).to_le_bytes().map(usize::from);
                let owner = (triangle as Item) << Entry::TRIANGLE;
                if (right - left) | (top - bottom) < 2 {
                    let first = owner + item(left, bottom);
                    items[count..][..4].copy_from_slice(&SMALL_BOXES[(top - bottom) % 2][(right - left) % 2].map(|offset| first + offset));
                    count += 1 << (right - left + top - bottom);
                    continue;
                }
                // Each edge's greatest value in each block of a row.
                let (mut values, mut steps) = ([I::splat(s, 0); 4], [0; 4]);
                for ((value, step), edge) in values.iter_mut().zip(&mut steps).zip(&setup.edges).take(edges) {
                    *step = 4 * edge.b.of(triangle);
                    *value = I::from_fn(s, |column| 4 * column as i32) * edge.a.of(triangle) + (edge.best.of(triangle) + *step * bottom as i32);
                }
                for row in bottom..top + 1 {
                    let blocks = (values[0] | values[1] | values[2] | values[3]).simd_ge(0).to_bitmask() as u32 & ((2 << right) - (1 << left));
                    for (value, step) in values.iter_mut().zip(steps) {
                        *value += step;
                    }
                    let first = owner + item(blocks.trailing_zeros() as usize % BLOCKS, row);
                    items[count..][..BLOCKS].copy_from_slice(&ROW.map(|offset| first + offset));
                    count += blocks.count_ones() as usize;
                }
            }
            *triangles = left_over;
            count
        })
    }

    /// Tests blocks and queues their quads until the batch must be shaded, and says how many it did. `PLAIN` promises one
    /// sample and no early stencil test.
    #[inline(never)]
    fn test_blocks<S: Isa, const PLAIN: bool, const EDGES: usize>(&mut self, s: S, items: &[Item]) -> usize {
        simd::outline!(s, {
            let (early_depth, ordered, shades, scissor) = (self.early_depth, self.ordered, self.shades, self.scissor);
            let (mut len, mut done, mut passed) = (self.batch.len, 0, 0);
            while let Some(&item) = items.get(done) && len < QUADS {
                let (block, triangle) = (usize::from(item) / 4 % PLANE, usize::from(item >> Entry::TRIANGLE) % TRIANGLES);
                let (column, row, planes) = (block % BLOCKS, block / BLOCKS, &self.setup.planes[triangle]);
                let (x, y) = (PIXELS[0][column].i(s), PIXELS[1][row].i(s));
                let mut values = [x; EDGES];
                for (value, edge) in values.iter_mut().zip(&self.setup.edges) {
                    *value = x * edge.a.of(triangle) + y * edge.b.of(triangle);
                }
                let (scissor, mut covered) = (scissor[0][column].i(s) | scissor[1][row].i(s), [M::splat(s, false); 4]);
                let (count, mut samples) = (if PLAIN { 1 } else { self.samples }, 0);
                for (sample, covered) in covered.iter_mut().enumerate().take(count) {
                    let mut outside = scissor;
                    for (value, edge) in values.iter().zip(&self.setup.edges) {
                        outside |= *value + if !PLAIN && self.multisample { &edge.samples[sample] } else { &edge.c }.of(triangle);
                    }
                    *covered = outside.simd_ge(0);
                    if PLAIN || self.sample_mask >> sample & 1 == 1 {
                        samples |= covered.to_bitmask() << (16 * sample);
                    }
                }
                if ordered && self.batch.pending[block] & samples != 0 {
                    break;
                }
                done += 1;

                let depth_plane = [F::splat(s, planes.by_x[2]), F::splat(s, planes.by_y[2]), F::splat(s, planes.base[3])];
                let (x, y) = (x.float() + planes.by_x[3], y.float() + planes.by_y[3]);
                if !PLAIN {
                    let (back, candidates) = (planes.triangle.info & Flags::BACK != 0, std::mem::take(&mut samples));
                    for (sample, covered) in covered.into_iter().enumerate().filter(|(sample, _)| candidates >> (16 * sample) & 0xffff != 0) {
                        let [right, up] = self.sample_offset(sample);
                        let z = depth_at(depth_plane, x + right, y + up);
                        samples |= self.test_early(block, sample, z, covered, back).to_bitmask() << (16 * sample);
                    }
                } else if let Some(depth) = &early_depth {
                    let (z, stored) = (depth.quantize(depth_at(depth_plane, x, y)), &mut self.tile[depth.start + block]);
                    let passes = covered[0] & depth.passes(z, stored.u(s));
                    if depth.write {
                        *stored = Chunk::of(depth.written(z, stored.u(s), passes));
                    }
                    samples = passes.to_bitmask();
                }

                if !shades {
                    passed += u64::from(samples.count_ones());
                    continue;
                }
                if ordered {
                    self.batch.pending[block] |= samples;
                }
                for quad in 0..4 {
                    let coverage = if PLAIN { (samples >> (4 * quad)) as u32 & 15 } else { coverage_of(samples, quad) };
                    self.batch.entries[len % (2 * QUADS)] = Entry((u32::from(item) + quad as u32) | coverage << Entry::COVERAGE);
                    len += usize::from(coverage != 0);
                }
            }
            self.passed += passed;
            self.batch.len = len;
            done
        })
    }

    /// Where a sample's depth is taken, from the pixel's centre.
    #[inline(always)]
    pub fn sample_offset(&self, sample: usize) -> [f32; 2] {
        if self.multisample { SAMPLE_OFFSETS[sample].map(|offset| offset as f32 / PIXEL as f32) } else { [0.0; 2] }
    }

    #[inline(always)]
    fn test_early<S: Isa>(&mut self, block: usize, sample: usize, z: F<S>, covered: M<S>, back: bool) -> M<S> {
        let s = z.simd;
        let (mut depth_passes, mut quantized) = (M::splat(s, true), z.bits());
        if let Some(depth) = &self.early_depth {
            quantized = depth.quantize(z);
            depth_passes = depth.passes(quantized, self.tile[depth.start + sample * depth.stride + block].u(s));
        }
        let mut passes = covered & depth_passes;
        if let Some(stencil) = &self.early_stencil {
            let stored = &mut self.tile[stencil.start + sample * stencil.stride + block];
            let mut word = stored.u(s);
            passes = stencil.apply(back, &mut word, covered, depth_passes);
            *stored = Chunk::of(word);
        }
        if let Some(depth) = &self.early_depth
            && depth.write
        {
            let stored = &mut self.tile[depth.start + sample * depth.stride + block];
            *stored = Chunk::of(depth.written(quantized, stored.u(s), passes));
        }
        passes
    }

    /// Adds the polygon offset to those of the first `count` triangles that ask for it.
    #[inline(never)]
    pub fn add_offsets(&mut self, count: usize) {
        for planes in self.setup.planes[..count].iter_mut().filter(|planes| planes.triangle.info & Flags::OFFSET != 0) {
            let deepest = planes.triangle.vertices.iter().map(|&vertex| self.quads[vertex as usize][2]).fold(0.0, f32::max);
            planes.base[3] += depth_offset(&self.state.raster, self.depth_format, [planes.by_x[2], planes.by_y[2]], deepest);
        }
    }
}
