//! Finds the samples of a block that a triangle covers, and runs the early tests on them.
//!
//! Small triangles would make every branch here a guess. So the blocks that each triangle may touch are first listed,
//! and then one loop with hardly a branch goes through the blocks of many triangles.

use simd::prelude::*;

use super::blocks::Visit;
use super::depth_stencil::{Depth, Facing, Tests, WholeBlock};
use super::draw::TileDraw;
use super::quads::{QUADS, QueuedQuad, coverage_of_quad};
use super::setup::{Grid, Setup};
use super::{BLOCKS, LANE_X, LANE_Y, Plane, SIDE, Samples, lanes_of};
use crate::Rect;
use crate::triangle::TILE;

/// The cases that the kernels here are compiled for. In all but the general one, the loops over edges and samples have
/// fixed lengths, and there is no stencil test and no sample mask.
pub mod case {
    pub const TRIANGLES: u8 = 0;
    pub const PARALLELOGRAMS: u8 = 1;
    pub const MULTISAMPLED_TRIANGLES: u8 = 2;
    pub const GENERAL: u8 = 3;
}

/// Calls a method that is generic over `CASE` with the best one for a [`TileDraw`].
macro_rules! by_case {
    ($draw:ident.$method:ident::<$isa:ty>($($arg:expr),*)) => {{
        use super::cover::case::*;
        match $draw.case() {
            TRIANGLES => $draw.$method::<$isa, TRIANGLES>($($arg),*),
            PARALLELOGRAMS => $draw.$method::<$isa, PARALLELOGRAMS>($($arg),*),
            MULTISAMPLED_TRIANGLES => $draw.$method::<$isa, MULTISAMPLED_TRIANGLES>($($arg),*),
            _ => $draw.$method::<$isa, GENERAL>($($arg),*),
        }
    }};
}
pub(super) use by_case;

/// The part of a tile that may be drawn, in a form that can be ORed with edge functions: negative where it may not.
#[derive(Default)]
pub struct Scissor {
    columns: [Chunk; SIDE],
    rows: [Chunk; SIDE],
    /// What the two stand for, relative to the tile.
    area: Option<Rect>,
}

impl Scissor {
    #[inline(always)]
    pub fn set<S: Isa>(&mut self, s: S, bounds: Rect, tile: Rect) {
        let inside = bounds.intersect(tile);
        let area = Rect { x: inside.x - tile.x, y: inside.y - tile.y, ..inside };
        if self.area.replace(area) == Some(area) {
            return;
        }
        for block in 0..SIDE {
            let x = LANE_X[block].i(s);
            let y = LANE_Y[block].i(s);
            self.columns[block] = Chunk::of((x - area.x) | (-x + (area.right() - 1)));
            self.rows[block] = Chunk::of((y - area.y) | (-y + (area.top() - 1)));
        }
    }

    /// Of a bit for each block, row by row, keeps those of the blocks that may be drawn whole.
    #[inline(always)]
    fn keep_whole_blocks(&self, rows: &mut [u16; SIDE]) {
        let area = self.area.unwrap_or_default();
        let whole = |start: i32, end: i32| {
            ((1u32 << (end.clamp(0, TILE) / 4)) - 1) & (u32::MAX << ((start.clamp(0, TILE) + 3) / 4))
        };
        let whole_columns = whole(area.x, area.right()) as u16;
        let whole_rows = whole(area.y, area.top());
        for (row, columns) in rows.iter_mut().enumerate() {
            *columns &= if whole_rows >> row & 1 == 1 { whole_columns } else { 0 };
        }
    }
}

/// What testing blocks needs of a [`TileDraw`], copied out so that it stays in registers.
struct Tester<'a> {
    setup: &'a Setup,
    scissor: &'a Scissor,
    planes: &'a mut [Plane],
    /// The depth test again, which is all that the usual cases look at.
    depth: Option<Depth>,
    tests: &'a Tests,
    grid: Grid,
    samples: usize,
    sample_mask: u8,
}

/// Borrows the fields of a [`TileDraw`] that a [`Tester`] needs, and leaves the others free.
macro_rules! tester {
    ($draw:ident) => {
        Tester {
            setup: &*$draw.setup,
            scissor: $draw.scissor,
            planes: &mut *$draw.planes,
            depth: $draw.early.depth,
            tests: &$draw.early,
            grid: $draw.grid,
            samples: $draw.layout.samples,
            sample_mask: $draw.sample_mask,
        }
    };
}

impl TileDraw<'_> {
    #[inline(always)]
    pub fn case(&self) -> u8 {
        match (self.grid.edges, self.layout.samples) {
            _ if self.early.stencil.is_some() => case::GENERAL,
            (3, 1) => case::TRIANGLES,
            (_, 1) => case::PARALLELOGRAMS,
            (3, _) if self.grid.multisample && self.sample_mask & 0b1111 == 0b1111 => case::MULTISAMPLED_TRIANGLES,
            _ => case::GENERAL,
        }
    }

    /// Tests blocks and queues their quads, until the queue must be shaded. Says how many blocks it did.
    #[inline(never)]
    pub fn queue_quads<S: Isa, const CASE: u8>(&mut self, s: S, visits: &[Visit]) -> usize {
        simd::outline!(s, {
            let mut tester = tester!(self);
            let TileDraw { is_ordered, shades, .. } = *self;
            let queue = &mut *self.queue;
            let mut len = queue.len;
            let mut done = 0;
            let mut passed = 0;
            while let Some(&visit) = visits.get(done)
                && len < QUADS
            {
                let pending = &mut queue.pending[visit.block()];
                let forbidden = if is_ordered { *pending } else { 0 };
                let Some(samples) = tester.test::<S, CASE>(s, visit, forbidden) else { break };
                done += 1;
                if !shades {
                    passed += u64::from(samples.count_ones());
                    continue;
                }
                if is_ordered {
                    *pending |= samples;
                }
                // Each quad is written, but only one that is covered is counted. The next then overwrites it.
                for quad in 0..4 {
                    let coverage = if CASE <= case::PARALLELOGRAMS {
                        samples as u32 >> (4 * quad) & 0xf
                    } else {
                        coverage_of_quad(samples, quad)
                    };
                    queue.quads[len % (2 * QUADS)] = QueuedQuad::new(visit, quad, coverage);
                    len += usize::from(coverage != 0);
                }
            }
            self.passed += passed;
            queue.len = len;
            done
        })
    }

    /// Tests one triangle's blocks. Moves those with any samples left to the front, and says how many those are.
    #[inline(never)]
    pub fn keep_covered<S: Isa, const CASE: u8>(
        &mut self,
        s: S,
        visits: &mut [Visit],
        samples: &mut [Samples; BLOCKS],
    ) -> usize {
        simd::outline!(s, {
            let mut tester = tester!(self);
            let Some(first) = visits.first() else { return 0 };
            // Most blocks of a large triangle are wholly inside it, and need no edge tested.
            let mut interior = [0; SIDE];
            if CASE <= case::PARALLELOGRAMS {
                interior = tester.setup.interior(s, first.triangle(), tester.grid.edges);
                tester.scissor.keep_whole_blocks(&mut interior);
            }
            let mut kept = 0;
            for index in 0..visits.len() {
                let visit = visits[index];
                let passed = if interior[visit.block() / SIDE] >> (visit.block() % SIDE) & 1 == 1 {
                    tester.test_whole(s, visit)
                } else {
                    tester.test::<S, CASE>(s, visit, 0).unwrap_or(0)
                };
                visits[kept] = visit;
                samples[kept % BLOCKS] = passed;
                kept += usize::from(passed != 0);
            }
            kept
        })
    }
}

impl Tester<'_> {
    /// The samples of a block that are covered and pass the early tests. If it covers any that is `forbidden`, it
    /// changes nothing and returns `None`.
    #[inline(always)]
    fn test<S: Isa, const CASE: u8>(&mut self, s: S, visit: Visit, forbidden: Samples) -> Option<Samples> {
        let block = visit.block();
        let x = LANE_X[block % SIDE].i(s);
        let y = LANE_Y[block / SIDE].i(s);
        let (covered, samples) = self.cover::<S, CASE>(s, visit, [x, y]);
        if samples & forbidden != 0 {
            return None;
        }

        let gradients = &self.setup.gradients[visit.triangle()];
        let depth_plane = gradients.depth_plane(s);
        let offsets = gradients.offsets([x.float(), y.float()]);
        if CASE != case::GENERAL {
            let Some(depth) = &self.depth else { return Some(samples) };
            if CASE != case::MULTISAMPLED_TRIANGLES {
                let stored = &mut self.planes[depth.plane(0)][block];
                return Some(depth.test_block(stored, depth_plane.at(offsets), covered[0]).to_bitmask());
            }
            let grid = Grid { multisample: true, ..self.grid };
            let mut passed = 0;
            for (sample, covered) in covered.into_iter().enumerate() {
                let stored = &mut self.planes[depth.plane(sample)][block];
                let lanes = depth.test_block(stored, depth_plane.at_sample(offsets, &grid, sample), covered);
                passed |= lanes.to_bitmask() << (WIDTH * sample);
            }
            return Some(passed);
        }
        let facing = Facing::Same { is_back: gradients.is_back() };
        let mut passed = 0;
        for (sample, covered) in covered.into_iter().enumerate() {
            if lanes_of(samples, sample) != 0 {
                let z = depth_plane.at_sample(offsets, &self.grid, sample);
                let lanes = self.tests.run(self.planes, WholeBlock(block), sample, z, covered, facing);
                passed |= lanes.to_bitmask() << (WIDTH * sample);
            }
        }
        Some(passed)
    }

    /// [`Tester::test`] for a block that is known to be covered, with one sample and no stencil test.
    #[inline(always)]
    fn test_whole<S: Isa>(&mut self, s: S, visit: Visit) -> Samples {
        let Some(depth) = &self.depth else { return 0xffff };
        let gradients = &self.setup.gradients[visit.triangle()];
        let z = gradients.depth_plane(s).at(gradients.offsets(visit.pixels(s)));
        depth.test_block(&mut self.planes[depth.plane(0)][visit.block()], z, M::splat(s, true)).to_bitmask()
    }

    /// The lanes that the triangle covers within the scissor, for each sample; and the same as bits, less the samples
    /// that are masked off.
    #[inline(always)]
    fn cover<S: Isa, const CASE: u8>(&self, s: S, visit: Visit, [x, y]: [I<S>; 2]) -> ([M<S>; 4], Samples) {
        let (edges, sample_count, multisample, sample_mask) = match CASE {
            case::TRIANGLES => (3, 1, false, u8::MAX),
            case::PARALLELOGRAMS => (4, 1, false, u8::MAX),
            case::MULTISAMPLED_TRIANGLES => (3, 4, true, u8::MAX),
            _ => (self.grid.edges, self.samples, self.grid.multisample, self.sample_mask),
        };
        let edges = &self.setup.edges[..edges];
        let triangle = visit.triangle();
        let mut slopes = [x; 4];
        for (slope, edge) in slopes.iter_mut().zip(edges) {
            *slope = x * edge.a.of(triangle) + y * edge.b.of(triangle);
        }
        let scissor = self.scissor.columns[visit.block() % SIDE].i(s) | self.scissor.rows[visit.block() / SIDE].i(s);

        let mut covered = [M::splat(s, false); 4];
        let mut samples = 0;
        for (sample, covered) in covered.iter_mut().enumerate().take(sample_count) {
            // The sign of the OR is set if that of any edge, or of the scissor, is.
            let mut signs = scissor;
            for (&slope, edge) in slopes.iter().zip(edges) {
                let c = if multisample { &edge.samples[sample] } else { &edge.c };
                signs |= slope + c.of(triangle);
            }
            *covered = signs.simd_ge(0);
            if sample_mask >> sample & 1 == 1 {
                samples |= covered.to_bitmask() << (WIDTH * sample);
            }
        }
        (covered, samples)
    }
}
