//! Shades the covered quads of many small triangles as one batch, and writes the results.

use shade::{CHUNKS, Outcome};
use simd::fearless_simd::u32x4;
use simd::from_quarters;
use simd::prelude::*;

use super::blocks::Visit;
use super::depth_stencil::{Facing, Footprint};
use super::draw::TileDraw;
use super::interpolate::QuadPlaces;
use super::{BLOCKS, Plane, Samples};
use crate::triangle::{Triangle, flags};

/// Quads in a full batch.
pub const QUADS: usize = 4 * CHUNKS;

/// A quad that waits to be shaded. The low half is its block's [`Visit`] plus its number within the block. The high half
/// has a bit for each of its four pixels at sample 0, and then at samples 1 to 3.
#[derive(Clone, Copy, Default)]
pub struct QueuedQuad(pub u32);

impl QueuedQuad {
    pub const COVERAGE_SHIFT: u32 = 16;

    #[inline(always)]
    pub fn new(block: Visit, quad: usize, coverage: u32) -> QueuedQuad {
        QueuedQuad((u32::from(block.0) + quad as u32) | coverage << QueuedQuad::COVERAGE_SHIFT)
    }

    #[inline(always)]
    pub fn visit(self) -> Visit {
        Visit(self.0 as u16)
    }

    /// The quad's place in a plane, counted in quads.
    #[inline(always)]
    fn place(self) -> usize {
        self.0 as usize % (4 * BLOCKS)
    }

    #[inline(always)]
    fn coverage(self) -> u32 {
        self.0 >> QueuedQuad::COVERAGE_SHIFT
    }

    #[inline(always)]
    fn with_coverage(self, coverage: u32) -> QueuedQuad {
        QueuedQuad(u32::from(self.visit().0) | coverage << QueuedQuad::COVERAGE_SHIFT)
    }
}

/// One quad's share of a block's samples, as a [`QueuedQuad`] holds it.
#[inline(always)]
pub fn coverage_of_quad(samples: Samples, quad: usize) -> u32 {
    // 0x000d_000c_000b_000a becomes 0xdcba.
    let apart = samples >> (4 * quad) & 0x000f_000f_000f_000f;
    (apart | apart >> 12 | apart >> 24 | apart >> 36) as u32 & 0xffff
}

pub struct QuadQueue {
    /// The last block to be added may overshoot a batch by three quads, which start the next one.
    pub quads: [QueuedQuad; 2 * QUADS],
    pub len: usize,
    /// For each block, the samples that are in the queue. It is kept only where their order matters.
    pub pending: [Samples; BLOCKS],
    /// The triangle of each quad of the batch that is being shaded.
    pub triangles: [[Triangle; 4]; CHUNKS],
}

impl Default for QuadQueue {
    fn default() -> QuadQueue {
        QuadQueue { quads: [QueuedQuad(0); 2 * QUADS], len: 0, pending: [0; BLOCKS], triangles: Default::default() }
    }
}

impl QuadQueue {
    /// The four quads of a chunk of the batch.
    #[inline(always)]
    pub fn chunk(&self, chunk: usize) -> FourQuads {
        FourQuads(self.quads.as_chunks().0[chunk % CHUNKS])
    }

    /// Forgets the samples of the first `len` quads, unless later quads share their block.
    #[inline(never)]
    fn release_pending(&mut self, len: usize) {
        let next_block = self.quads[len].visit().block();
        let still_pending = self.pending[next_block];
        for quad in &self.quads[..len] {
            self.pending[quad.visit().block()] = 0;
        }
        if self.len > len {
            self.pending[next_block] = still_pending;
        }
    }
}

/// The quads of one chunk. They may lie anywhere in the tile, and even on each other.
#[derive(Clone, Copy)]
pub struct FourQuads(pub [QueuedQuad; 4]);

/// For each four bits of coverage, all ones in the lanes that it covers.
const LANE_MASKS: [[u32; 4]; 16] = {
    let mut masks = [[0; 4]; 16];
    let mut index = 0;
    while index < 64 {
        let coverage = index / 4;
        let lane = index % 4;
        masks[coverage][lane] = if coverage >> lane & 1 == 1 { u32::MAX } else { 0 };
        index += 1;
    }
    masks
};

impl Footprint for FourQuads {
    #[inline(always)]
    fn load<S: Isa>(self, s: S, plane: &Plane) -> U<S> {
        let quads: &[[f32; 4]] = &bytemuck::cast_slice(plane)[..4 * BLOCKS];
        let [a, b, c, d] = self.0;
        from_quarters(s, [quads[a.place()], quads[b.place()], quads[c.place()], quads[d.place()]]).bits()
    }

    /// Writes each quad in turn, so that a later triangle wins.
    #[inline(always)]
    fn store<S: Isa>(self, plane: &mut Plane, sample: usize, words: U<S>) {
        let s = words.simd;
        let stored: &mut [[u32; 4]] = &mut bytemuck::cast_slice_mut(plane)[..4 * BLOCKS];
        for (quad, &new) in self.0.into_iter().zip(Chunk::of(words).0.as_chunks::<4>().0) {
            let covered = u32x4::simd_from(s, LANE_MASKS[(quad.coverage() >> (4 * sample)) as usize % 16]);
            let old = u32x4::simd_from(s, stored[quad.place()]);
            stored[quad.place()] = (covered & u32x4::simd_from(s, new) | !covered & old).to_array();
        }
    }
}

impl TileDraw<'_> {
    /// Shades and writes the first [`QUADS`] quads of the queue, or as many as there are.
    #[inline(never)]
    pub fn shade_quads<S: Isa>(&mut self, s: S) {
        if self.queue.len == 0 {
            return;
        }
        simd::outline!(s, {
            let len = self.queue.len.min(QUADS);
            let chunks = len.div_ceil(4);
            if len < QUADS {
                let idle = self.queue.quads[len - 1].with_coverage(0);
                self.queue.quads[len..][..4].fill(idle);
            }
            self.interpolate_quads(s, chunks);
            for word in &self.state.fragment.reads {
                let plane = &self.planes[self.plane_of(word)];
                for (chunk, old) in self.batch.input(word.number).iter().enumerate().take(chunks) {
                    old.set(Chunk::of(self.queue.chunk(chunk).load(s, plane)));
                }
            }
            if self.batch.run(chunks) == Outcome::Finished {
                self.write_quads(s, len);
            }
            if self.is_ordered {
                self.queue.release_pending(len);
            }
            self.queue.quads.copy_within(QUADS..QUADS + 4, 0);
            self.queue.len -= len;
        });
    }

    #[inline(always)]
    fn write_quads<S: Isa>(&mut self, s: S, len: usize) {
        let fragment = &*self.state.fragment;
        let chunks = len.div_ceil(4);
        if fragment.coverage.is_some() || self.late.any() {
            for chunk in 0..chunks {
                self.test_quads_late(s, chunk);
            }
        }
        if self.state.counter.is_some() {
            self.passed +=
                self.queue.quads[..len].iter().map(|quad| u64::from(quad.coverage().count_ones())).sum::<u64>();
        }
        for word in &fragment.writes {
            let values = self.batch.output(word.number);
            let plane = &mut self.planes[self.plane_of(word)];
            for chunk in 0..chunks {
                self.queue.chunk(chunk).store(plane, word.sample, values.get(chunk).u(s));
            }
        }
    }

    /// Applies the program's coverage and the tests that had to wait for it. The quads keep the samples that pass.
    #[inline(always)]
    fn test_quads_late<S: Isa>(&mut self, s: S, chunk: usize) {
        let quads = self.queue.chunk(chunk);
        let places = QuadPlaces::of(s, self.setup, quads);
        let mut survivors = 0;
        for sample in 0..self.layout.samples {
            let mut lanes = places.covered(sample) & self.kept_by_program(s, chunk, sample);
            if self.late.any() {
                let interpolated = places.depth_plane().at_sample(places.offsets, &self.grid, sample);
                let z = self.depth_from_program(s, chunk).unwrap_or(interpolated);
                let facing = match self.late.stencil {
                    Some(_) => Facing::Mixed { back: !(places.info(self.setup) & flags::BACK).simd_eq(0) },
                    None => Facing::Same { is_back: false },
                };
                lanes = self.late.run(self.planes, quads, sample, z, lanes, facing);
            }
            survivors |= lanes.to_bitmask() << (WIDTH * sample);
        }
        for (number, quad) in self.queue.quads[4 * chunk..][..4].iter_mut().enumerate() {
            *quad = quad.with_coverage(coverage_of_quad(survivors, number));
        }
    }
}
