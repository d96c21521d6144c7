//! Walks the blocks that a triangle covers, tests depth and stencil where that can come first, and queues quads.

use simd::prelude::*;

use super::batch::Shading;
use super::setup::{Planes, SAMPLE_OFFSETS, Setup, depth_at};
use super::{BLOCKS, LANE_X, LANE_Y};
use crate::triangle::{Flags, PIXEL, SUBPIXEL_BITS, depth_offset};

/// The column of the first pixel of each block in a row.
const BLOCK_X: [i32; BLOCKS] = [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60];

impl Shading<'_> {
    /// Covers triangle `lane` of `setup`. `PLAIN` promises one sample and no early stencil test.
    #[inline(always)]
    pub fn cover<S: Isa, const PLAIN: bool>(&mut self, s: S, setup: &Setup, lane: usize) {
        let mut planes = setup.planes[lane];
        if planes.triangle.info & Flags::OFFSET != 0 {
            self.add_offset(&mut planes);
        }
        let edges =
            |chunks: &[Chunk; 3]| [chunks[0].0[lane] as i32, chunks[1].0[lane] as i32, chunks[2].0[lane] as i32];
        let (a, b, c) = (edges(&setup.a), edges(&setup.b), edges(&setup.c));
        let [left, right, bottom, top] = setup.blocks.0[lane].to_le_bytes().map(usize::from);
        let (lane_x, lane_y) = (I::simd_from(s, LANE_X), I::simd_from(s, LANE_Y));
        let within = [lane_x * a[0] + lane_y * b[0], lane_x * a[1] + lane_y * b[1], lane_x * a[2] + lane_y * b[2]];

        // How far each edge function is from its value at the pixel's centre, at each sample and at the best of them.
        let (mut shifts, mut reach) = ([[0; 3]; 4], [0; 3]);
        if !PLAIN && self.multisample {
            for (shifts, [x, y]) in shifts.iter_mut().zip(SAMPLE_OFFSETS) {
                for edge in 0..3 {
                    shifts[edge] = (setup.remainder[edge].0[lane] as i32 + a[edge] * x + b[edge] * y) >> SUBPIXEL_BITS;
                    reach[edge] = reach[edge].max(shifts[edge]);
                }
            }
        }
        let depth_plane = [F::splat(s, planes.by_x[2]), F::splat(s, planes.by_y[2]), F::splat(s, planes.base[3])];
        let mut queued = None;

        for row in bottom..top + 1 {
            let y = 4 * row as i32;
            let at_row = [c[0] + b[0] * y, c[1] + b[1] * y, c[2] + b[2] * y];
            let (mut first, mut last) = (left, right);
            if right - left > 1 {
                // Each block's best corner, for all blocks of the row at once.
                let mut outside = I::splat(s, 0);
                for edge in 0..3 {
                    outside |= I::simd_from(s, BLOCK_X) * a[edge]
                        + (at_row[edge] + 3 * (a[edge].max(0) + b[edge].max(0)) + reach[edge]);
                }
                let blocks = outside.simd_ge(0).to_bitmask() as u32 & (2 << right) - (1 << left);
                if blocks == 0 {
                    continue;
                }
                (first, last) = (blocks.trailing_zeros() as usize, blocks.ilog2() as usize);
            }
            let offset_y = (lane_y + y).float() + planes.by_y[3];
            let x = 4 * first as i32;
            let mut values = [
                within[0] + (at_row[0] + a[0] * x),
                within[1] + (at_row[1] + a[1] * x),
                within[2] + (at_row[2] + a[2] * x),
            ];
            let mut pixel_x = (lane_x + x).float();
            let row_scissor = self.scissor[1][row % BLOCKS].i(s);

            for column in first..last + 1 {
                let (block, [e0, e1, e2]) = ((row * BLOCKS + column) % (BLOCKS * BLOCKS), values);
                let scissor = row_scissor | self.scissor[0][column % BLOCKS].i(s);
                let offset_x = pixel_x + planes.by_x[3];
                values = [e0 + 4 * a[0], e1 + 4 * a[1], e2 + 4 * a[2]];
                pixel_x += 4.0;

                let mut samples = 0;
                if PLAIN {
                    let mut covered = (e0 | e1 | e2 | scissor).simd_ge(0);
                    if let Some(depth) = &self.early_depth {
                        let z = depth.quantize(depth_at(depth_plane, offset_x, offset_y));
                        let stored = &mut self.tile[depth.start + block];
                        covered &= depth.passes(z, stored.u(s));
                        if depth.write {
                            *stored = Chunk::of(depth.written(z, stored.u(s), covered));
                        }
                    }
                    samples = covered.to_bitmask();
                } else {
                    for (sample, [d0, d1, d2]) in shifts.into_iter().enumerate().take(self.samples) {
                        let covered = (e0 + d0 | e1 + d1 | e2 + d2 | scissor).simd_ge(0);
                        if self.sample_mask >> sample & 1 == 1 && covered.any_true() {
                            let [x, y] = self.sample_offset(sample);
                            let z = depth_at(depth_plane, offset_x + x, offset_y + y);
                            let back = planes.triangle.info & Flags::BACK != 0;
                            samples |= self.test_early(block, sample, z, covered, back).to_bitmask() << (16 * sample);
                        }
                    }
                }
                if samples != 0 {
                    self.queue::<S, PLAIN>(s, block, samples, &planes, &mut queued);
                }
            }
        }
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

    #[inline(never)]
    fn add_offset(&self, planes: &mut Planes) {
        let deepest = planes.triangle.vertices.iter().map(|&vertex| self.quads[vertex as usize][2]).fold(0.0, f32::max);
        planes.base[3] +=
            depth_offset(&self.state.raster, self.depth_format, [planes.by_x[2], planes.by_y[2]], deepest);
    }
}
