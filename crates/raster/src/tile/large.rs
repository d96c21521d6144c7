//! Shades a large triangle in whole blocks. Each is one chunk of the tile and all share their vertices, so nothing
//! needs gathering. The values are those that quads would get, to the bit.

use shade::{CHUNKS, Outcome};
use simd::prelude::*;

use super::blocks::Visit;
use super::depth_stencil::{Facing, WholeBlock};
use super::draw::TileDraw;
use super::interpolate::{Weights, stored};
use super::setup::Gradients;
use super::{Samples, lanes_of};
use crate::pipeline::Mode;

#[inline(always)]
fn corrected<S: Isa>([first, second]: &[Chunk; 2], inverse_w_at_vertex: [F<S>; 3]) -> Weights<S> {
    let s = inverse_w_at_vertex[0].simd;
    Weights::new([first.f(s), second.f(s)], inverse_w_at_vertex)
}

impl TileDraw<'_> {
    /// Shades blocks of one triangle. `samples` has what the early tests have left of each.
    #[inline(never)]
    pub fn shade_blocks<S: Isa>(&mut self, s: S, visits: &[Visit], samples: &mut [Samples]) {
        let Some(first) = visits.first() else { return };
        simd::outline!(s, {
            let fragment = &*self.state.fragment;
            let gradients = self.setup.gradients[first.triangle()];
            for (visits, samples) in visits.chunks(CHUNKS).zip(samples.chunks_mut(CHUNKS)) {
                self.interpolate_blocks(s, visits, &gradients);
                for word in &fragment.reads {
                    let plane = &self.planes[self.plane_of(word)];
                    for (old, visit) in self.batch.input(word.number).iter().zip(visits) {
                        old.set(plane[visit.block()]);
                    }
                }
                if self.batch.run(visits.len()) == Outcome::CutOff {
                    return;
                }
                if fragment.coverage.is_some() || self.late.any() {
                    for (chunk, (&visit, samples)) in visits.iter().zip(&mut *samples).enumerate() {
                        *samples = self.test_block_late(s, chunk, visit, *samples, &gradients);
                    }
                }
                self.write_blocks(s, visits, samples);
            }
        });
    }

    #[inline(always)]
    fn interpolate_blocks<S: Isa>(&mut self, s: S, visits: &[Visit], gradients: &Gradients) {
        let fragment = &*self.state.fragment;
        let reads_built_ins = fragment.reads_built_ins();
        if !reads_built_ins && fragment.groups.is_empty() {
            return;
        }
        let Gradients { by_x, by_y, base, triangle } = *gradients;
        // These are loops of their own so that each one's constants stay in registers.
        for (linear, visit) in self.weights.linear.iter_mut().zip(visits) {
            let [x, y] = gradients.offsets(visit.pixels(s));
            *linear = stored([x * by_x[0] + y * by_y[0], x * by_x[1] + y * by_y[1]]);
        }
        let is_affine = base[..3] == [1.0; 3];
        let at_vertex = [F::splat(s, base[0]), F::splat(s, base[1]), F::splat(s, base[2])];
        if !is_affine {
            for (perspective, linear) in self.weights.perspective.iter_mut().zip(&self.weights.linear[..visits.len()]) {
                *perspective = stored(corrected(linear, at_vertex).perspective);
            }
        }
        for (chunk, visit) in visits.iter().enumerate().take(if reads_built_ins { CHUNKS } else { 0 }) {
            let pixel = visit.pixels(s);
            let z = gradients.depth_plane(s).at(gradients.offsets(pixel));
            let inverse_w =
                if is_affine { at_vertex[0] } else { corrected(&self.weights.linear[chunk], at_vertex).inverse_w };
            self.set_built_ins(chunk, pixel, z, inverse_w, U::splat(s, triangle.info));
        }

        // Chunks past the last block get values too, which keeps the innermost loops free of branches.
        for (place, group) in (1..).zip(&fragment.groups) {
            let at = |corner: usize| self.vertices[triangle.vertices[corner] as usize + place];
            let [a, b, c] = [at(0), at(1), at(2)];
            let weights = if is_affine { &self.weights.linear } else { self.weights.of(group) };
            for (member, &input) in group.inputs.iter().enumerate().take(4) {
                let input = self.batch.input(input);
                let first = F::splat(s, a[member]);
                if group.mode == Mode::Flat {
                    input.iter().for_each(|cell| cell.set(Chunk([a[member].to_bits(); WIDTH])));
                    continue;
                }
                let to_b = F::splat(s, b[member] - a[member]);
                let to_c = F::splat(s, c[member] - a[member]);
                for (cell, [weight_b, weight_c]) in input.iter().zip(weights) {
                    cell.set(Chunk::of(first + (to_b * weight_b.f(s) + to_c * weight_c.f(s))));
                }
            }
        }
    }

    /// Applies the program's coverage and the tests that had to wait for it, and returns the samples that pass.
    #[inline(always)]
    fn test_block_late<S: Isa>(
        &mut self,
        s: S,
        chunk: usize,
        visit: Visit,
        samples: Samples,
        gradients: &Gradients,
    ) -> Samples {
        let mut survivors = 0;
        for sample in 0..self.layout.samples {
            let mut lanes = M::from_bitmask(s, lanes_of(samples, sample)) & self.kept_by_program(s, chunk, sample);
            if self.late.any() {
                let offsets = gradients.offsets(visit.pixels(s));
                let interpolated = gradients.depth_plane(s).at_sample(offsets, &self.grid, sample);
                let z = self.depth_from_program(s, chunk).unwrap_or(interpolated);
                let facing = Facing::Same { is_back: gradients.is_back() };
                lanes = self.late.run(self.planes, WholeBlock(visit.block()), sample, z, lanes, facing);
            }
            survivors |= lanes.to_bitmask() << (WIDTH * sample);
        }
        survivors
    }

    #[inline(always)]
    fn write_blocks<S: Isa>(&mut self, s: S, visits: &[Visit], samples: &[Samples]) {
        if self.state.counter.is_some() {
            self.passed += samples.iter().map(|samples| u64::from(samples.count_ones())).sum::<u64>();
        }
        let in_every_block = samples.iter().fold(Samples::MAX, |all, samples| all & samples);
        for word in &self.state.fragment.writes {
            let values = self.batch.output(word.number);
            let plane = &mut self.planes[self.plane_of(word)];
            if lanes_of(in_every_block, word.sample) == 0xffff {
                for (chunk, visit) in visits.iter().enumerate() {
                    plane[visit.block()] = values.get(chunk);
                }
                continue;
            }
            for (chunk, (visit, &samples)) in visits.iter().zip(samples).enumerate() {
                let covered = M::from_bitmask(s, lanes_of(samples, word.sample));
                let block = &mut plane[visit.block()];
                *block = Chunk::of(covered.select(values.get(chunk).u(s), block.u(s)));
            }
        }
    }
}
