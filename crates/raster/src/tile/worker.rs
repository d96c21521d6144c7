//! Takes one tile through a scene.

use std::sync::Arc;

use shade::{Machine, Outcome};
use simd::prelude::*;
use simd::{Level, dispatch};

use super::batch::{Batch, Shading};
use super::blocks::Items;
use super::depth_stencil::{Depth, Stencil};
use super::planes::Planes;
use super::setup::{Grid, Setup, TRIANGLES};
use super::surfaces::Layout;
use super::{BLOCKS, Fill, LANE_X, LANE_Y};
use crate::geometry::{Bins, Canvas};
use crate::pipeline::Mode;
use crate::triangle::{Flags, TILE, Triangle};
use crate::{Class, DrawState, Rect};

pub enum Step<'a> {
    Clear(&'a [Fill]),
    Draw { bins: &'a Bins, states: &'a [Arc<DrawState>] },
}

/// A scene that is ready for its tiles to be shaded.
pub struct Frame<'a> {
    pub level: Level,
    pub canvas: Canvas,
    pub surfaces: &'a Layout,
    pub steps: &'a [Step<'a>],
}

/// One thread's scratch space for tiles.
#[derive(Default)]
pub struct Worker {
    planes: Planes,
    machine: Machine,
    batch: Batch,
    setup: Setup,
    items: Items,
    scissor: [[Chunk; BLOCKS]; 2],
    /// What `scissor` leaves of the tile.
    scissor_area: Option<Rect>,
    merged: Vec<u32>,
}

impl Worker {
    /// Shades the tile in column `x` and row `y`.
    pub fn run(&mut self, frame: &Frame, x: i32, y: i32, layer: u32) -> Outcome {
        let area = Rect { x: x * TILE, y: y * TILE, width: TILE, height: TILE }.intersect(frame.canvas.area);
        self.planes.begin(frame.surfaces, area, layer);
        self.machine.reset();
        let (mut merged, mut outcome) = (std::mem::take(&mut self.merged), Outcome::Finished);
        for step in frame.steps {
            match *step {
                Step::Clear(fills) => fills
                    .iter()
                    .for_each(|fill| dispatch!(frame.level, s => self.planes.clear(s, frame.surfaces, fill))),
                Step::Draw { bins, states } => {
                    let state_of = |triangle: u32| (bins.triangles[triangle as usize].info >> Flags::BITS) as usize;
                    let mut rest = bins.of_tile(x, y, layer, &mut merged);
                    while let Some(&first) = rest.first() {
                        let state = state_of(first);
                        let alike = if states.len() == 1 {
                            rest.len()
                        } else {
                            rest.partition_point(|&triangle| state_of(triangle) == state)
                        };
                        let triangles = rest.split_off(..alike).unwrap_or_default();
                        if dispatch!(frame.level, s => self.draw(s, frame, bins, &states[state], triangles))
                            == Outcome::CutOff
                        {
                            outcome = Outcome::CutOff;
                        }
                    }
                }
            }
        }
        dispatch!(frame.level, s => self.planes.end(s, frame.surfaces));
        self.merged = merged;
        outcome
    }

    #[inline(always)]
    fn set_scissor<S: Isa>(&mut self, s: S, bounds: Rect) {
        let inside = bounds.intersect(self.planes.area);
        let inside = Rect { x: inside.x - self.planes.area.x, y: inside.y - self.planes.area.y, ..inside };
        if self.scissor_area.replace(inside) == Some(inside) {
            return;
        }
        for (axis, (lanes, start, end)) in
            [(LANE_X, inside.x, inside.right()), (LANE_Y, inside.y, inside.top())].into_iter().enumerate()
        {
            for (block, outside) in self.scissor[axis].iter_mut().enumerate() {
                let position = I::simd_from(s, lanes) + 4 * block as i32;
                *outside = Chunk::of(((position - start) | (-position + (end - 1))) >> 31);
            }
        }
    }

    /// Draws triangles that share a state.
    #[inline(always)]
    fn draw<S: Isa>(&mut self, s: S, frame: &Frame, bins: &Bins, state: &DrawState, numbers: &[u32]) -> Outcome {
        let (layout, fragment) = (frame.surfaces, &*state.fragment);
        let (depth, stencil) = (Depth::new(state, layout), Stencil::new(state, layout));
        let (writes_depth, writes_stencil) =
            (depth.is_some_and(|depth| depth.write), stencil.is_some_and(|stencil| stencil.writes()));
        // The tests must wait for the program if it decides their input, or whether they may leave a trace.
        let late = depth.is_some() && fragment.depth.is_some()
            || fragment.coverage.is_some() && (writes_depth || writes_stencil);
        let (late_depth, late_stencil) = (depth.filter(|_| late), stencil.filter(|_| late));
        let foretold = depth.filter(|depth| depth.monotonic && fragment.depth.is_none() && stencil.is_none());
        let early_depth = if late { foretold.map(Depth::read_only) } else { depth };

        for (surface, used, changed) in
            [(layout.depth, depth.is_some(), writes_depth), (layout.stencil, stencil.is_some(), writes_stencil)]
        {
            if let Some((surface, _)) = surface.filter(|_| used) {
                self.planes.open(s, layout, surface, changed);
            }
        }
        for word in &fragment.writes {
            self.planes.open(s, layout, word.target, true);
        }
        self.set_scissor(s, state.bounds(frame.canvas.area));
        self.machine.bind(&fragment.program, &state.fragment_constants);

        let origin = [self.planes.area.x, self.planes.area.y];
        let edges = if fragment.key.classes == [false, false, true] { 3 } else { 4 };
        let mut shading = Shading {
            edges,
            level: frame.level,
            state,
            layout,
            quads: &bins.quads,
            origin,
            depth_format: frame.canvas.depth_format,
            tile: &mut self.planes.chunks,
            scissor: &self.scissor,
            machine: &mut self.machine,
            batch: &mut self.batch,
            setup: &mut self.setup,
            samples: layout.samples,
            multisample: fragment.key.multisample,
            sample_mask: if fragment.key.multisample { state.sample_mask } else { u8::MAX },
            early_depth,
            early_stencil: stencil.filter(|_| !late),
            late_depth,
            late_stencil,
            ordered: late || !fragment.reads.is_empty(),
            shades: late || !fragment.writes.is_empty() || fragment.coverage.is_some(),
            passed: 0,
            outcome: Outcome::Finished,
        };
        let by_blocks = !late
            && shading.shades
            && fragment.groups.iter().all(|group| !group.centroid && group.mode != Mode::Linear);
        let grid = Grid { origin, multisample: fragment.key.multisample, edges };
        for numbers in numbers.chunks(TRIANGLES) {
            let (mut touching, mut large) = (0, 0);
            for (group, numbers) in numbers.chunks(WIDTH).enumerate() {
                let mut triangles = [Triangle::default(); WIDTH];
                for (triangle, &number) in triangles.iter_mut().zip(numbers) {
                    *triangle = bins.triangles[number as usize];
                }
                // SAFETY: binned triangles are made of the job's vertices, and the padding of its first quad.
                let lanes = unsafe { shading.setup.run(s, &bins.quads, &triangles, group, grid) };
                (touching, large) = (touching | lanes[0] << (WIDTH * group), large | lanes[1] << (WIDTH * group));
            }
            if state.raster.offset[Class::Triangle as usize] {
                shading.add_offsets(numbers.len());
            }
            shading.cover(
                s,
                touching & u64::MAX >> (TRIANGLES - numbers.len()),
                if by_blocks { large } else { 0 },
                &mut self.items,
            );
        }
        if let Some(counter) = &state.counter {
            counter.add(shading.passed);
        }
        shading.outcome
    }
}
