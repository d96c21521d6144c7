//! Collects covered quads from many triangles into a batch, shades it, and writes the results.

use pixel::Channel;
use shade::{CHUNKS, Machine, Outcome};
use simd::fearless_simd::u32x4;
use simd::prelude::*;
use simd::{Level, load_quads};

use super::BLOCKS;
use super::depth_stencil::{Depth, Stencil};
use super::interpolate::Place;
use super::planes::PLANE;
use super::setup::{Setup, TRIANGLES, depth_at};
use super::surfaces::Layout;
use crate::DrawState;
use crate::triangle::{Flags, Quad, Triangle};

pub const QUADS: usize = 4 * CHUNKS;

/// A quad in a batch. From the lowest bit: its number in the tile (10 bits), its triangle in the set-up (6), and four
/// bits of coverage for each sample.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Entry(pub u32);

impl Entry {
    pub const TRIANGLE: u32 = 10;
    pub const COVERAGE: u32 = 16;

    #[inline(always)]
    pub fn quad(self) -> usize {
        self.0 as usize & 1023
    }

    #[inline(always)]
    pub fn triangle(self) -> usize {
        (self.0 >> Entry::TRIANGLE) as usize % TRIANGLES
    }
}

pub struct Batch {
    /// The last block to be added may overshoot by three quads, which start the next batch.
    pub entries: [Entry; 2 * QUADS],
    pub len: usize,
    /// For each block, the samples that are in the batch, where their order matters.
    pub pending: [u64; PLANE],
    /// Each quad's triangle.
    pub triangles: [[Triangle; 4]; CHUNKS],
    /// The weights of vertices 1 and 2: with perspective, without, and at the centroid.
    pub weights: [[[Chunk; 2]; CHUNKS]; 3],
}

impl Default for Batch {
    fn default() -> Batch {
        Batch {
            entries: [Entry(0); 2 * QUADS],
            len: 0,
            pending: [0; PLANE],
            triangles: Default::default(),
            weights: Default::default(),
        }
    }
}

/// A quad's coverage, from a block's sixteen bits for each sample.
#[inline(always)]
pub fn coverage_of(samples: u64, quad: usize) -> u32 {
    let nibbles = samples >> (4 * quad) & 0x000f_000f_000f_000f;
    (nibbles | nibbles >> 12 | nibbles >> 24 | nibbles >> 36) as u32 & 0xffff
}

/// All that is needed to draw triangles of one state into one tile.
pub struct Shading<'a> {
    pub level: Level,
    pub state: &'a DrawState,
    pub layout: &'a Layout,
    pub quads: &'a [Quad],
    pub origin: [i32; 2],
    pub depth_format: Option<Channel>,
    pub tile: &'a mut [Chunk],
    /// For each column and each row of blocks, all ones in the lanes that are out of bounds.
    pub scissor: &'a [[Chunk; BLOCKS]; 2],
    pub machine: &'a mut Machine,
    pub batch: &'a mut Batch,
    pub setup: &'a mut Setup,
    /// 4 if there may be parallelograms, and otherwise 3.
    pub edges: usize,
    pub samples: usize,
    pub multisample: bool,
    pub sample_mask: u8,
    pub early_depth: Option<Depth>,
    pub early_stencil: Option<Stencil>,
    pub late_depth: Option<Depth>,
    pub late_stencil: Option<Stencil>,
    /// Whether shading reads what earlier fragments wrote, so that a batch must not cover a sample twice.
    pub ordered: bool,
    /// Whether there is anything to run the fragment program for.
    pub shades: bool,
    pub passed: u64,
    pub outcome: Outcome,
}

/// The lanes of each four-bit mask.
const LANES_OF: [[u32; 4]; 16] = {
    let (mut masks, mut index) = ([[0; 4]; 16], 0);
    while index < 64 {
        masks[index / 4][index % 4] = (((index / 4) >> (index % 4)) as u32 & 1).wrapping_neg();
        index += 1;
    }
    masks
};

impl Shading<'_> {
    /// Shades and writes the first [`QUADS`] quads, or as many as there are.
    #[inline(never)]
    pub fn shade<S: Isa>(&mut self, s: S) {
        if self.batch.len == 0 {
            return;
        }
        simd::outline!(s, {
            let (len, fragment) = (self.batch.len.min(QUADS), &*self.state.fragment);
            let chunks = len.div_ceil(4);
            if len < QUADS {
                let idle = Entry(self.batch.entries[len - 1].0 & ((1 << Entry::COVERAGE) - 1));
                self.batch.entries[len..][..4].fill(idle);
            }
            self.interpolate(s, chunks);
            for word in &fragment.reads {
                let plane = self.layout.surfaces[word.target].plane(word.sample, word.word) * PLANE;
                for chunk in 0..chunks {
                    let old = gather(s, &self.tile[plane..][..PLANE], self.entries(chunk));
                    self.machine.set(word.operand, chunk, Chunk::of(old));
                }
            }

            self.run_program(chunks);

            if self.ordered {
                self.release_pending(len);
            }
            if fragment.coverage.is_some() || self.late_depth.is_some() || self.late_stencil.is_some() {
                for chunk in 0..chunks {
                    self.test_late(s, chunk);
                }
            }
            if self.state.counter.is_some() {
                self.passed += self.batch.entries[..len]
                    .iter()
                    .map(|entry| u64::from((entry.0 >> Entry::COVERAGE).count_ones()))
                    .sum::<u64>();
            }
            for word in &fragment.writes {
                let plane = self.layout.surfaces[word.target].plane(word.sample, word.word) * PLANE;
                let (plane, (values, step)) = (&mut self.tile[plane..][..PLANE], self.machine.chunks(word.operand));
                for (chunk, &entries) in self.batch.entries.as_chunks().0.iter().enumerate().take(chunks) {
                    scatter(s, plane, entries, word.sample, &values[chunk * step % CHUNKS]);
                }
            }
            self.batch.entries.copy_within(QUADS..QUADS + 4, 0);
            self.batch.len -= len;
        });
    }

    /// Forgets the samples of the first `len` quads, unless later quads share their block.
    #[inline(never)]
    fn release_pending(&mut self, len: usize) {
        let Batch { entries, pending, len: queued, .. } = &mut *self.batch;
        let (next, kept) = (entries[len].quad() / 4, pending[entries[len].quad() / 4]);
        entries[..len].iter().for_each(|entry| pending[entry.quad() / 4] = 0);
        if *queued > len {
            pending[next] = kept;
        }
    }

    #[inline(always)]
    pub fn run_program(&mut self, chunks: usize) {
        let DrawState { fragment, fragment_constants, textures, .. } = self.state;
        let textures = &textures[ir::Stage::Fragment];
        if !fragment.program.is_empty()
            && self.machine.run(self.level, &fragment.program, fragment_constants, textures, chunks) == Outcome::CutOff
        {
            self.outcome = Outcome::CutOff;
        }
    }

    #[inline(always)]
    pub fn entries(&self, chunk: usize) -> [Entry; 4] {
        self.batch.entries.as_chunks().0[chunk % CHUNKS]
    }

    /// Applies the program's coverage and any tests that had to wait for it, and leaves the survivors in the entries.
    #[inline(always)]
    fn test_late<S: Isa>(&mut self, s: S, chunk: usize) {
        let (entries, fragment) = (self.entries(chunk), &*self.state.fragment);
        let place = Place::of(s, self.setup, entries);
        let kept = fragment.coverage.map_or(Chunk([u32::MAX; WIDTH]), |operand| *self.machine.get(operand, chunk)).u(s);
        let mut survivors = 0;
        for sample in 0..self.samples {
            let mut lanes = place.covered(sample) & !(kept & 1 << sample).simd_eq(0);
            let (mut depth_passes, mut z) = (M::splat(s, true), kept);
            if let Some(depth) = &self.late_depth {
                let [x, y] = self.sample_offset(sample);
                z = depth.quantize(match fragment.depth {
                    Some(operand) => self.machine.get(operand, chunk).f(s),
                    None => depth_at(place.depth_plane(), place.x + x, place.y + y),
                });
                depth_passes =
                    depth.passes(z, gather(s, &self.tile[depth.start + sample * depth.stride..][..PLANE], entries));
            }
            if let Some(stencil) = &self.late_stencil {
                let plane = &mut self.tile[stencil.start + sample * stencil.stride..][..PLANE];
                let (mut word, back) = (gather(s, plane, entries), !(place.info(self.setup) & Flags::BACK).simd_eq(0));
                lanes = stencil.apply(false, &mut word, lanes & !back, depth_passes)
                    | stencil.apply(true, &mut word, lanes & back, depth_passes);
                scatter(s, plane, entries, sample, &Chunk::of(word));
            }
            lanes &= depth_passes;
            if let Some(depth) = &self.late_depth
                && depth.write
            {
                let plane = &mut self.tile[depth.start + sample * depth.stride..][..PLANE];
                let word = depth.written(z, gather(s, plane, entries), lanes);
                scatter(s, plane, entries, sample, &Chunk::of(word));
            }
            survivors |= lanes.to_bitmask() << (16 * sample);
        }
        for (quad, entry) in self.batch.entries[4 * chunk..][..4].iter_mut().enumerate() {
            entry.0 = entry.0 & ((1 << Entry::COVERAGE) - 1) | coverage_of(survivors, quad) << Entry::COVERAGE;
        }
    }
}

#[inline(always)]
fn gather<S: Isa>(s: S, plane: &[Chunk], entries: [Entry; 4]) -> U<S> {
    let quads: &[Quad] = &bytemuck::cast_slice(plane)[..4 * PLANE];
    load_quads(
        s,
        [quads[entries[0].quad()], quads[entries[1].quad()], quads[entries[2].quad()], quads[entries[3].quad()]],
    )
    .bits()
}

/// Writes the covered lanes of each quad in turn, so that a later triangle wins.
#[inline(always)]
fn scatter<S: Isa>(s: S, plane: &mut [Chunk], entries: [Entry; 4], sample: usize, values: &Chunk) {
    let quads: &mut [[u32; 4]] = &mut bytemuck::cast_slice_mut(plane)[..4 * PLANE];
    for (entry, &new) in entries.into_iter().zip(values.0.as_chunks::<4>().0) {
        let lanes = u32x4::simd_from(s, LANES_OF[(entry.0 >> (Entry::COVERAGE + 4 * sample as u32)) as usize & 15]);
        let (old, new) = (u32x4::simd_from(s, quads[entry.quad()]), u32x4::simd_from(s, new));
        quads[entry.quad()] = (lanes & new | !lanes & old).to_array();
    }
}
