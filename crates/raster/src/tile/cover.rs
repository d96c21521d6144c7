//! Finds the samples that triangles cover, tests depth and stencil where that can come first, and queues quads.
//!
//! Small triangles would make every branch here a guess. So the blocks that each triangle may touch are first listed,
//! and then one loop without branches goes through the blocks of many triangles.

use simd::fearless_simd::u32x4;
use simd::prelude::*;

use super::batch::{Entry, QUADS, Shading, coverage_of};
use super::blocks::{Item, Items, split};
use super::depth_stencil::{Depth, Stencil};
use super::planes::PLANE;
use super::setup::{SAMPLE_OFFSETS, Setup, depth_at};
use super::{BLOCKS, LANE_X, LANE_Y};
use crate::triangle::{Flags, PIXEL, depth_offset};

/// For each column and each row of blocks, the pixel of each lane.
pub const PIXELS: [[Chunk; BLOCKS]; 2] = {
    let (mut pixels, mut index) = ([[Chunk([0; WIDTH]); BLOCKS]; 2], 0);
    while index < BLOCKS * WIDTH {
        let (block, lane) = (index / WIDTH, index % WIDTH);
        pixels[0][block].0[lane] = 4 * block as u32 + LANE_X[lane] as u32;
        pixels[1][block].0[lane] = 4 * block as u32 + LANE_Y[lane] as u32;
        index += 1;
    }
    pixels
};

/// The `EDGES` of a kernel that takes any number of edges and samples, and a stencil test. The others are for one sample.
pub const GENERAL: usize = 0;

/// What testing blocks needs, apart from the rest so that it stays in registers.
pub struct Tester<'a> {
    setup: &'a Setup,
    scissor: &'a [[Chunk; BLOCKS]; 2],
    tile: &'a mut [Chunk],
    depth: Option<Depth>,
    stencil: &'a Option<Stencil>,
    edges: usize,
    samples: usize,
    multisample: bool,
    sample_mask: u8,
}

/// Calls a method that is generic over `EDGES` with the best one for a [`Shading`].
macro_rules! by_edges {
    ($shading:ident.$method:ident::<$isa:ty>($($arg:expr),*)) => {
        match $shading.edges {
            _ if $shading.samples > 1 || $shading.early_stencil.is_some() => $shading.$method::<$isa, GENERAL>($($arg),*),
            3 => $shading.$method::<$isa, 3>($($arg),*),
            _ => $shading.$method::<$isa, 4>($($arg),*),
        }
    };
}

/// Borrows the fields of a [`Shading`] that a [`Tester`] needs, and no others.
macro_rules! tester {
    ($shading:ident) => {
        Tester {
            setup: &*$shading.setup,
            scissor: $shading.scissor,
            tile: &mut *$shading.tile,
            depth: $shading.early_depth,
            stencil: &$shading.early_stencil,
            edges: $shading.edges,
            samples: $shading.samples,
            multisample: $shading.multisample,
            sample_mask: $shading.sample_mask,
        }
    };
}

impl Shading<'_> {
    /// Covers and shades the triangles of the set-up that `triangles` has bits for, the `large` ones in whole blocks.
    #[inline(always)]
    pub fn cover<S: Isa>(&mut self, s: S, mut triangles: u64, large: u64, items: &mut Items) {
        while triangles != 0 {
            let next_large = (triangles & large) & (triangles & large).wrapping_neg();
            let mut small = triangles & next_large.wrapping_sub(1);
            triangles &= !(small | next_large);
            while small != 0 {
                let count = self.list_blocks(s, &mut small, items);
                let mut rest = &items.0[..count];
                while !rest.is_empty() {
                    rest = &rest[by_edges!(self.queue_quads::<S>(s, rest))..];
                    if !rest.is_empty() {
                        self.shade(s);
                    }
                }
            }
            while self.batch.len > 0 {
                self.shade(s);
            }
            if next_large != 0 {
                let (count, mut samples) = (self.list_blocks(s, &mut { next_large }, items), [0; PLANE]);
                let count = by_edges!(self.keep_covered::<S>(s, &mut items.0[..count], &mut samples));
                self.shade_blocks(s, &items.0[..count], &samples[..count]);
            }
        }
    }

    /// Tests blocks and queues their quads until the batch must be shaded, and says how many it did.
    #[inline(never)]
    fn queue_quads<S: Isa, const EDGES: usize>(&mut self, s: S, items: &[Item]) -> usize {
        simd::outline!(s, {
            let (mut tester, batch, ordered, shades) = (tester!(self), &mut *self.batch, self.ordered, self.shades);
            let (mut len, mut done, mut passed) = (batch.len, 0, 0);
            while let Some(&item) = items.get(done)
                && len < QUADS
            {
                let pending = &mut batch.pending[split(item).0];
                let Some(samples) = tester.test::<S, EDGES>(s, item, if ordered { *pending } else { 0 }) else { break };
                done += 1;
                if !shades {
                    passed += u64::from(samples.count_ones());
                    continue;
                }
                if ordered {
                    *pending |= samples;
                }
                let coverage = if EDGES == GENERAL {
                    u32x4::from_fn(s, |quad| coverage_of(samples, quad) << Entry::COVERAGE)
                } else {
                    (u32x4::splat(s, samples as u32) * u32x4::simd_from(s, [1 << 16, 1 << 12, 1 << 8, 1 << 4]))
                        & 15 << Entry::COVERAGE
                };
                let (entries, covered) =
                    ((u32x4::simd_from(s, [0, 1, 2, 3]) + u32::from(item)) | coverage, !coverage.simd_eq(0));
                batch.entries[len..][..4].copy_from_slice(bytemuck::cast_slice(&entries.compress(covered).to_array()));
                len += covered.to_bitmask().count_ones() as usize;
            }
            self.passed += passed;
            batch.len = len;
            done
        })
    }

    /// Tests one triangle's blocks, keeps those with any samples left, and says how many those are.
    #[inline(never)]
    fn keep_covered<S: Isa, const EDGES: usize>(
        &mut self,
        s: S,
        items: &mut [Item],
        samples: &mut [u64; PLANE],
    ) -> usize {
        simd::outline!(s, {
            let (mut tester, mut kept) = (tester!(self), 0);
            for index in 0..items.len() {
                let (item, passed) = (items[index], tester.test::<S, EDGES>(s, items[index], 0).unwrap_or(0));
                (items[kept], samples[kept % PLANE]) = (item, passed);
                kept += usize::from(passed != 0);
            }
            kept
        })
    }

    /// Where a sample's depth is taken, from the pixel's centre.
    #[inline(always)]
    pub fn sample_offset(&self, sample: usize) -> [f32; 2] {
        sample_offset(self.multisample, sample)
    }

    /// Adds the polygon offset to those of the first `count` triangles that ask for it.
    #[inline(never)]
    pub fn add_offsets(&mut self, count: usize) {
        for planes in self.setup.planes[..count].iter_mut().filter(|planes| planes.triangle.info & Flags::OFFSET != 0) {
            let deepest =
                planes.triangle.vertices.iter().map(|&vertex| self.quads[vertex as usize][2]).fold(0.0, f32::max);
            planes.base[3] +=
                depth_offset(&self.state.raster, self.depth_format, [planes.by_x[2], planes.by_y[2]], deepest);
        }
    }
}

#[inline(always)]
fn sample_offset(multisample: bool, sample: usize) -> [f32; 2] {
    let [x, y] = if multisample { SAMPLE_OFFSETS[sample] } else { [0; 2] };
    [x as f32 / PIXEL as f32, y as f32 / PIXEL as f32]
}

impl Tester<'_> {
    /// The samples of a block that are covered and pass the early tests, sixteen bits for each. If any that is covered
    /// is `pending`, it does nothing.
    #[inline(always)]
    fn test<S: Isa, const EDGES: usize>(&mut self, s: S, item: Item, pending: u64) -> Option<u64> {
        let ((block, triangle), general) = (split(item), EDGES == GENERAL);
        let (column, row, planes) = (block % BLOCKS, block / BLOCKS, &self.setup.planes[triangle]);
        let (x, y, edges) = (PIXELS[0][column].i(s), PIXELS[1][row].i(s), if general { self.edges } else { EDGES });
        let mut values = [x; 4];
        for (value, edge) in values.iter_mut().zip(&self.setup.edges).take(edges) {
            *value = x * edge.a.of(triangle) + y * edge.b.of(triangle);
        }
        let (scissor, mut covered) =
            (self.scissor[0][column].i(s) | self.scissor[1][row].i(s), [M::splat(s, false); 4]);
        let mut candidates = 0;
        for (sample, covered) in covered.iter_mut().enumerate().take(if general { self.samples } else { 1 }) {
            let mut outside = scissor;
            for (value, edge) in values.iter().zip(&self.setup.edges).take(edges) {
                outside |=
                    *value + if general && self.multisample { &edge.samples[sample] } else { &edge.c }.of(triangle);
            }
            *covered = outside.simd_ge(0);
            if !general || self.sample_mask >> sample & 1 == 1 {
                candidates |= covered.to_bitmask() << (16 * sample);
            }
        }
        if pending & candidates != 0 {
            return None;
        }

        let depth_plane = [F::splat(s, planes.by_x[2]), F::splat(s, planes.by_y[2]), F::splat(s, planes.base[3])];
        let (x, y) = (x.float() + planes.by_x[3], y.float() + planes.by_y[3]);
        if general {
            let (back, mut samples) = (planes.triangle.info & Flags::BACK != 0, 0);
            for (sample, covered) in
                covered.into_iter().enumerate().filter(|(sample, _)| candidates >> (16 * sample) & 0xffff != 0)
            {
                let [right, up] = sample_offset(self.multisample, sample);
                let z = depth_at(depth_plane, x + right, y + up);
                samples |= self.test_early(block, sample, z, covered, back).to_bitmask() << (16 * sample);
            }
            return Some(samples);
        }
        let Some(depth) = &self.depth else { return Some(candidates) };
        let (z, stored) = (depth.quantize(depth_at(depth_plane, x, y)), &mut self.tile[depth.start + block]);
        let passes = covered[0] & depth.passes(z, stored.u(s));
        if depth.write {
            *stored = Chunk::of(depth.written(z, stored.u(s), passes));
        }
        Some(passes.to_bitmask())
    }

    #[inline(always)]
    fn test_early<S: Isa>(&mut self, block: usize, sample: usize, z: F<S>, covered: M<S>, back: bool) -> M<S> {
        let s = z.simd;
        let (mut depth_passes, mut quantized) = (M::splat(s, true), z.bits());
        if let Some(depth) = &self.depth {
            quantized = depth.quantize(z);
            depth_passes = depth.passes(quantized, self.tile[depth.start + sample * depth.stride + block].u(s));
        }
        let mut passes = covered & depth_passes;
        if let Some(stencil) = &self.stencil {
            let stored = &mut self.tile[stencil.start + sample * stencil.stride + block];
            let mut word = stored.u(s);
            passes = stencil.apply(back, &mut word, covered, depth_passes);
            *stored = Chunk::of(word);
        }
        if let Some(depth) = &self.depth
            && depth.write
        {
            let stored = &mut self.tile[depth.start + sample * depth.stride + block];
            *stored = Chunk::of(depth.written(quantized, stored.u(s), passes));
        }
        passes
    }
}
