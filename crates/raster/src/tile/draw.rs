//! Draws triangles that share a state into one tile.

use shade::{Batch, CHUNKS, Machine};
use simd::prelude::*;

use super::blocks::BlockList;
use super::buffer::TileBuffer;
use super::cover::{Scissor, by_case};
use super::depth_stencil::Tests;
use super::quads::QuadQueue;
use super::setup::{Grid, Setup, TRIANGLES, Verdict};
use super::surfaces::Layout;
use super::worker::Frame;
use super::{BLOCKS, Plane};
use crate::geometry::Bins;
use crate::pipeline::{Group, Mode, TargetWord};
use crate::triangle::Vec4;
use crate::{Class, DrawState};

/// The weights of a triangle's vertices 1 and 2, for each chunk of a batch.
pub type BatchWeights = [[Chunk; 2]; CHUNKS];

#[derive(Default)]
pub struct WeightSets {
    pub perspective: BatchWeights,
    pub linear: BatchWeights,
    pub centroid: BatchWeights,
}

impl WeightSets {
    #[inline(always)]
    pub fn of(&self, group: &Group) -> &BatchWeights {
        match group.mode {
            _ if group.centroid => &self.centroid,
            Mode::Linear => &self.linear,
            Mode::Perspective | Mode::Flat => &self.perspective,
        }
    }
}

/// What a thread keeps from one draw to the next.
#[derive(Default)]
pub struct DrawMemory {
    machine: Machine,
    setup: Setup,
    list: BlockList,
    queue: QuadQueue,
    weights: WeightSets,
    scissor: Scissor,
}

/// All that is needed to draw triangles of one state into one tile.
pub struct TileDraw<'a> {
    pub state: &'a DrawState,
    pub layout: &'a Layout,
    pub vertices: &'a [Vec4],
    pub planes: &'a mut [Plane],
    pub grid: Grid,
    pub scissor: &'a Scissor,
    pub batch: Batch<'a>,
    pub setup: &'a mut Setup,
    pub queue: &'a mut QuadQueue,
    pub weights: &'a mut WeightSets,
    /// A bit for each sample that may be written.
    pub sample_mask: u8,
    /// The tests before the fragment program, and those after it.
    pub early: Tests,
    pub late: Tests,
    /// Whether shading reads what earlier fragments wrote, so that a batch must not cover a sample twice.
    pub is_ordered: bool,
    /// Whether there is anything to run the fragment program for.
    pub shades: bool,
    /// The samples that have passed every test.
    pub passed: u64,
}

/// Draws the triangles of `bins` that have these `numbers`.
#[inline(always)]
pub fn draw_triangles<S: Isa>(
    s: S,
    frame: &Frame,
    buffer: &mut TileBuffer,
    memory: &mut DrawMemory,
    state: &DrawState,
    bins: &Bins,
    numbers: &[u32],
) {
    let layout = &frame.surfaces;
    let fragment = &*state.fragment;
    let tests = Tests::new(state, layout);
    let (early, late) = tests.split(fragment);
    let bounds = state.bounds(frame.canvas.area);
    let grid = Grid {
        tile: buffer.area,
        multisample: fragment.key.multisample,
        edges: if fragment.key.classes == [false, false, true] { 3 } else { 4 },
    };
    let shades = late.any() || !fragment.writes.is_empty() || fragment.coverage.is_some();
    // Only the quads' path finds centroids.
    let may_shade_blocks = shades && fragment.groups.iter().all(|group| !group.centroid);
    let writes_all_it_covers = fragment.reads.is_empty()
        && fragment.coverage.is_none()
        && !tests.any()
        && !grid.multisample
        && bounds.intersect(grid.tile) == grid.tile;

    for numbers in numbers.chunks(TRIANGLES) {
        let Verdict { touching, large, covering } = memory.setup.run(s, bins, numbers, grid);
        if touching == 0 || state.fragment_constants.is_cut_off() {
            continue;
        }
        if state.raster.offset[Class::Triangle as usize] {
            memory.setup.add_depth_offsets(numbers.len(), &bins.vertices, &state.raster, frame.canvas.depth_format);
        }
        tests.open_surfaces(s, buffer, layout);
        for word in &fragment.writes {
            if writes_all_it_covers && covering != 0 {
                buffer.open_to_overwrite(word.target);
            } else {
                buffer.open(s, layout, word.target, true);
            }
        }
        memory.scissor.set(s, bounds, grid.tile);

        let mut draw = TileDraw {
            state,
            layout,
            vertices: &bins.vertices,
            planes: &mut buffer.planes,
            grid,
            scissor: &memory.scissor,
            batch: memory.machine.bind(frame.level, &fragment.program, &state.fragment_constants),
            setup: &mut memory.setup,
            queue: &mut memory.queue,
            weights: &mut memory.weights,
            sample_mask: if grid.multisample { state.sample_mask } else { u8::MAX },
            early,
            late,
            is_ordered: late.any() || !fragment.reads.is_empty(),
            shades,
            passed: 0,
        };
        draw.in_order(s, touching, if may_shade_blocks { large } else { 0 }, &mut memory.list);
        if let Some(counter) = &state.counter {
            counter.add(draw.passed);
        }
    }
}

impl TileDraw<'_> {
    /// Draws the triangles of the set-up that `triangles` has bits for: each stretch of small ones together, and the
    /// `large` ones between them singly.
    #[inline(always)]
    fn in_order<S: Isa>(&mut self, s: S, mut triangles: u64, large: u64, list: &mut BlockList) {
        while triangles != 0 {
            // `x & -x` is the lowest bit of `x`, or 0 if it has none. One less than that is all the bits below it.
            let next_large = (triangles & large) & (triangles & large).wrapping_neg();
            let small = triangles & next_large.wrapping_sub(1);
            triangles &= !(small | next_large);
            self.draw_small(s, small, list);
            if next_large != 0 {
                self.draw_large(s, next_large, list);
            }
        }
    }

    #[inline(always)]
    fn draw_small<S: Isa>(&mut self, s: S, mut triangles: u64, list: &mut BlockList) {
        while triangles != 0 {
            let mut rest = &*list.fill(s, self.setup, self.grid.edges, &mut triangles);
            while !rest.is_empty() {
                let done = by_case!(self.queue_quads::<S>(s, rest));
                rest = &rest[done..];
                if !rest.is_empty() {
                    self.shade_quads(s);
                }
            }
        }
        while self.queue.len > 0 {
            self.shade_quads(s);
        }
    }

    #[inline(always)]
    fn draw_large<S: Isa>(&mut self, s: S, mut triangle: u64, list: &mut BlockList) {
        let blocks = list.fill(s, self.setup, self.grid.edges, &mut triangle);
        let mut samples = [0; BLOCKS];
        let count = by_case!(self.keep_covered::<S>(s, blocks, &mut samples));
        self.shade_blocks(s, &blocks[..count], &mut samples[..count]);
    }

    /// The number of the plane that holds a word of a colour target.
    #[inline(always)]
    pub fn plane_of(&self, word: &TargetWord) -> usize {
        self.layout.surfaces[word.target].plane(word.sample, word.word)
    }

    /// The lanes of a chunk in which the fragment program has kept a sample.
    #[inline(always)]
    pub fn kept_by_program<S: Isa>(&self, s: S, chunk: usize, sample: usize) -> M<S> {
        match self.state.fragment.coverage {
            Some(coverage) => !(self.batch.output(coverage).get(chunk).u(s) & 1 << sample).simd_eq(0),
            None => M::splat(s, true),
        }
    }

    /// The depths that the fragment program has given a chunk, if it gives any.
    #[inline(always)]
    pub fn depth_from_program<S: Isa>(&self, s: S, chunk: usize) -> Option<F<S>> {
        Some(self.batch.output(self.state.fragment.depth?).get(chunk).f(s))
    }
}
