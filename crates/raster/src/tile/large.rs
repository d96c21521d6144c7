//! Shades a large triangle in whole blocks. Each is one vector of the tile and all share their vertices, so nothing
//! needs gathering. The values are those that quads would get, to the bit.

use shade::CHUNKS;
use simd::prelude::*;

use super::BLOCKS;
use super::batch::Shading;
use super::blocks::{Item, split};
use super::cover::PIXELS;
use super::interpolate::Weights;
use super::planes::PLANE;
use super::setup::{Planes, depth_at};
use crate::pipeline::Mode;

impl Shading<'_> {
    /// `samples` has sixteen bits for each sample of each block.
    #[inline(never)]
    pub fn shade_blocks<S: Isa>(&mut self, s: S, items: &[Item], samples: &[u64]) {
        simd::outline!(s, {
            let Some(&first) = items.first() else { return };
            let (fragment, planes) = (&*self.state.fragment, self.setup.planes[split(first).1]);
            for (items, samples) in items.chunks(CHUNKS).zip(samples.chunks(CHUNKS)) {
                self.interpolate_blocks(s, items, &planes);
                for word in &fragment.reads {
                    let plane =
                        &self.tile[self.layout.surfaces[word.target].plane(word.sample, word.word) * PLANE..][..PLANE];
                    for (old, &item) in self.machine.register(word.operand).iter_mut().zip(items) {
                        *old = plane[split(item).0];
                    }
                }
                self.run_program(items.len());

                let (mut samples, mut survivors) = (samples, [0; CHUNKS]);
                if let Some(coverage) = fragment.coverage {
                    for (chunk, (survivors, &candidates)) in survivors.iter_mut().zip(samples).enumerate() {
                        for sample in 0..self.samples {
                            let kept = !(self.machine.get(coverage, chunk).u(s) & 1 << sample).simd_eq(0);
                            *survivors |= kept.to_bitmask() << (16 * sample) & candidates;
                        }
                    }
                    samples = &survivors;
                }
                if self.state.counter.is_some() {
                    self.passed += samples.iter().map(|samples| u64::from(samples.count_ones())).sum::<u64>();
                }
                for word in &fragment.writes {
                    let plane = &mut self.tile
                        [self.layout.surfaces[word.target].plane(word.sample, word.word) * PLANE..][..PLANE];
                    let (values, step) = self.machine.chunks(word.operand);
                    for (chunk, (&item, &samples)) in items.iter().zip(samples).enumerate() {
                        let (block, lanes) =
                            (&mut plane[split(item).0], M::from_bitmask(s, samples >> (16 * word.sample) & 0xffff));
                        *block = Chunk::of(lanes.select(values[chunk * step % CHUNKS].u(s), block.u(s)));
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn interpolate_blocks<S: Isa>(&mut self, s: S, items: &[Item], &Planes { by_x, by_y, base, triangle }: &Planes) {
        let fragment = &*self.state.fragment;
        let built_ins = fragment.position != [None; 4] || fragment.flags.is_some();
        if !built_ins && fragment.groups.is_empty() {
            return;
        }
        let affine = base[..3] == [1.0; 3];
        for (chunk, &item) in items.iter().enumerate().take(CHUNKS) {
            let block = split(item).0;
            let pixel = [PIXELS[0][block % BLOCKS].i(s).float(), PIXELS[1][block / BLOCKS].i(s).float()];
            let (x, y, mut inverse_w) = (pixel[0] + by_x[3], pixel[1] + by_y[3], F::splat(s, 1.0));
            let mut weights = [x * by_x[0] + y * by_y[0], x * by_x[1] + y * by_y[1]];
            if !affine {
                let corrected =
                    Weights::new(weights, [F::splat(s, base[0]), F::splat(s, base[1]), F::splat(s, base[2])]);
                (weights, inverse_w) = (corrected.perspective, corrected.inverse_w);
            }
            self.batch.weights[0][chunk] = [Chunk::of(weights[0]), Chunk::of(weights[1])];
            if built_ins {
                let z = depth_at([F::splat(s, by_x[2]), F::splat(s, by_y[2]), F::splat(s, base[3])], x, y);
                self.set_built_ins(pixel, [z, inverse_w], U::splat(s, triangle.info), chunk);
            }
        }
        for (offset, group) in (1..).zip(&fragment.groups) {
            let quad = |corner: usize| self.quads[triangle.vertices[corner] as usize + offset];
            let (a, b, c) = (quad(0), quad(1), quad(2));
            for (lane, &register) in group.registers.iter().enumerate().take(4) {
                let (out, first) = (self.machine.register(register), F::splat(s, a[lane]));
                let (to_b, to_c) = (F::splat(s, b[lane] - a[lane]), F::splat(s, c[lane] - a[lane]));
                // Chunks past the last block get values too, which keeps this loop free of branches.
                for (out, [b, c]) in out.iter_mut().zip(&self.batch.weights[0]) {
                    *out = Chunk::of(if group.mode == Mode::Flat {
                        first
                    } else {
                        first + (to_b * b.f(s) + to_c * c.f(s))
                    });
                }
            }
        }
    }
}
