//! Fills a fragment program's inputs, straight from the three vertices of each quad's triangle.

use shade::{CHUNKS, Operand};
use simd::load_quads;
use simd::prelude::*;

use super::batch::{Entry, Shading};
use super::setup::{Setup, depth_at};
use crate::pipeline::Mode;
use crate::triangle::Quad;

/// Word `$lane` of each quad, in all four of its lanes.
macro_rules! spread {
    ($vector:expr, $lane:literal) => {{
        let vector = $vector;
        vector.simd.shuffle::<{ $lane * 0b01_01_01_01 }>(vector, vector)
    }};
}

/// Where the four quads of a chunk are, and the planes of their triangles.
pub struct Place<S: Isa> {
    entries: [Entry; 4],
    /// Each lane's entry.
    words: U<S>,
    /// Within the tile.
    pixel: [F<S>; 2],
    /// From vertex 0.
    pub x: F<S>,
    pub y: F<S>,
    by_x: F<S>,
    by_y: F<S>,
    base: F<S>,
}

/// The weights of vertices 1 and 2, without and with perspective, and 1/w.
#[derive(Clone, Copy)]
pub struct Weights<S: Isa> {
    linear: [F<S>; 2],
    pub perspective: [F<S>; 2],
    pub inverse_w: F<S>,
}

/// Each lane's entry, and its pixel within the tile.
#[inline(always)]
fn locate<S: Isa>(s: S, entries: [Entry; 4]) -> (U<S>, [F<S>; 2]) {
    let words = U::from_fn(s, |lane| entries[lane / 4].0);
    // A quad's number is its block's row and column, four bits each, and then its own row and column in the block.
    let x = words & 0x3c | (words & 1) << 1 | U::from_fn(s, |lane| lane as u32 & 1);
    let y = (words >> 4) & 0x3c | words & 2 | U::from_fn(s, |lane| lane as u32 >> 1 & 1);
    (words, [x.float(), y.float()])
}

impl<S: Isa> Weights<S> {
    #[inline(always)]
    pub fn new([first, second]: [F<S>; 2], [w0, w1, w2]: [F<S>; 3]) -> Self {
        let inverse_w = w0 + first * (w1 - w0) + second * (w2 - w0);
        let w = F::splat(w0.simd, 1.0) / inverse_w;
        Weights { linear: [first, second], perspective: [first * (w1 * w), second * (w2 * w)], inverse_w }
    }
}

impl<S: Isa> Place<S> {
    #[inline(always)]
    pub fn of(s: S, setup: &Setup, entries: [Entry; 4]) -> Self {
        let [a, b, c, d] = [
            &setup.planes[entries[0].triangle()],
            &setup.planes[entries[1].triangle()],
            &setup.planes[entries[2].triangle()],
            &setup.planes[entries[3].triangle()],
        ];
        let by_x = load_quads(s, [a.by_x, b.by_x, c.by_x, d.by_x]);
        let by_y = load_quads(s, [a.by_y, b.by_y, c.by_y, d.by_y]);
        let base = load_quads(s, [a.base, b.base, c.base, d.base]);
        let (words, pixel) = locate(s, entries);
        Place {
            entries,
            words,
            pixel,
            x: pixel[0] + spread!(by_x, 3),
            y: pixel[1] + spread!(by_y, 3),
            by_x,
            by_y,
            base,
        }
    }

    #[inline(always)]
    pub fn covered(&self, sample: usize) -> M<S> {
        !((self.words >> (Entry::COVERAGE + 4 * sample as u32)) & U::from_fn(self.words.simd, |lane| 1 << (lane % 4)))
            .simd_eq(0)
    }

    #[inline(always)]
    pub fn info(&self, setup: &Setup) -> U<S> {
        U::from_fn(self.words.simd, |lane| setup.planes[self.entries[lane / 4].triangle()].triangle.info)
    }

    #[inline(always)]
    pub fn depth_plane(&self) -> [F<S>; 3] {
        [spread!(self.by_x, 2), spread!(self.by_y, 2), spread!(self.base, 3)]
    }

    #[inline(always)]
    fn weights(&self, x: F<S>, y: F<S>) -> Weights<S> {
        let first = spread!(self.by_x, 0) * x + spread!(self.by_y, 0) * y;
        let second = spread!(self.by_x, 1) * x + spread!(self.by_y, 1) * y;
        Weights::new([first, second], [spread!(self.base, 0), spread!(self.base, 1), spread!(self.base, 2)])
    }
}

impl Shading<'_> {
    #[inline(always)]
    pub fn interpolate<S: Isa>(&mut self, s: S, chunks: usize) {
        let fragment = &*self.state.fragment;
        let plain = fragment.position == [None; 4] && fragment.flags.is_none();
        if plain && fragment.groups.is_empty() {
            return;
        }
        for chunk in 0..chunks.min(CHUNKS) {
            let entries = self.entries(chunk);
            let place = Place::of(s, self.setup, entries);
            let Weights { linear, perspective, inverse_w } = place.weights(place.x, place.y);
            self.batch.weights[0][chunk] = [Chunk::of(perspective[0]), Chunk::of(perspective[1])];
            self.batch.weights[1][chunk] = [Chunk::of(linear[0]), Chunk::of(linear[1])];
            for (triangle, entry) in self.batch.triangles[chunk].iter_mut().zip(entries) {
                *triangle = self.setup.planes[entry.triangle()].triangle;
            }
            if !plain {
                let z = depth_at(place.depth_plane(), place.x, place.y);
                self.set_built_ins(place.pixel, [z, inverse_w], place.info(self.setup), chunk);
            }
        }
        for (offset, group) in (1..).zip(&fragment.groups) {
            if group.centroid {
                self.find_centroids(s, chunks, group.mode);
            }
            let weights = if group.centroid { 2 } else { usize::from(group.mode == Mode::Linear) };
            match (group.mode, group.registers.len()) {
                (Mode::Flat, _) => self.interpolate_group::<S, 0>(s, chunks, offset, &group.registers, weights),
                (_, 1 | 2) => self.interpolate_group::<S, 2>(s, chunks, offset, &group.registers, weights),
                (_, 3) => self.interpolate_group::<S, 3>(s, chunks, offset, &group.registers, weights),
                _ => self.interpolate_group::<S, 4>(s, chunks, offset, &group.registers, weights),
            }
        }
    }

    /// Interpolates the first `VARYING` words of quad `offset` of the vertices, or with none takes all four as they are.
    #[inline(always)]
    fn interpolate_group<S: Isa, const VARYING: usize>(
        &mut self,
        s: S,
        chunks: usize,
        offset: usize,
        registers: &[Operand],
        weights: usize,
    ) {
        let (quads, out) = (self.quads.as_ptr().wrapping_add(offset), self.machine.registers(registers));
        for (chunk, (triangles, [b, c])) in
            self.batch.triangles.iter().zip(&self.batch.weights[weights]).enumerate().take(chunks)
        {
            let quad = |of: usize, corner: usize| -> Quad {
                // SAFETY: each vertex is followed by a quad for each group of the program that it was made for.
                unsafe { *quads.add(triangles[of].vertices[corner] as usize) }
            };
            let first = load_quads(s, [quad(0, 0), quad(1, 0), quad(2, 0), quad(3, 0)]);
            let mut values = [spread!(first, 0), spread!(first, 1), spread!(first, 2), spread!(first, 3)];
            if VARYING > 0 {
                let to_b = load_quads(s, [quad(0, 1), quad(1, 1), quad(2, 1), quad(3, 1)]) - first;
                let to_c = load_quads(s, [quad(0, 2), quad(1, 2), quad(2, 2), quad(3, 2)]) - first;
                let (b, c) = (b.f(s), c.f(s));
                values[0] += spread!(to_b, 0) * b + spread!(to_c, 0) * c;
                values[1] += spread!(to_b, 1) * b + spread!(to_c, 1) * c;
                values[2] += spread!(to_b, 2) * b + spread!(to_c, 2) * c;
                values[3] += spread!(to_b, 3) * b + spread!(to_c, 3) * c;
            }
            for lane in (0..if VARYING > 0 { VARYING } else { 4 }).rev() {
                out.set(lane, chunk, Chunk::of(values[lane]));
            }
        }
    }

    #[inline(always)]
    pub fn set_built_ins<S: Isa>(&mut self, [x, y]: [F<S>; 2], [z, inverse_w]: [F<S>; 2], info: U<S>, chunk: usize) {
        let (fragment, [near, far]) = (&*self.state.fragment, self.state.raster.depth_range);
        let [left, bottom] = [self.origin[0] as f32 + 0.5, self.origin[1] as f32 + 0.5];
        let position = [x + left, y + bottom, z.at_least(near).at_most(far), inverse_w];
        for (register, value) in fragment.position.into_iter().zip(position) {
            if let Some(register) = register {
                self.machine.set(register, chunk, Chunk::of(value));
            }
        }
        if let Some(register) = fragment.flags {
            self.machine.set(register, chunk, Chunk::of(info));
        }
    }

    /// Finds the weights at the first covered sample of each pixel that is partly covered, and otherwise at its centre.
    #[inline(never)]
    fn find_centroids<S: Isa>(&mut self, s: S, chunks: usize, mode: Mode) {
        simd::outline!(
            s,
            for chunk in 0..chunks {
                let place = Place::of(s, self.setup, self.entries(chunk));
                let (mut x, mut y, mut whole) = (place.x, place.y, place.covered(0));
                for sample in (0..4).rev() {
                    let (covered, offset) = (place.covered(sample), self.sample_offset(sample));
                    (x, y) = (covered.select(place.x + offset[0], x), covered.select(place.y + offset[1], y));
                    whole &= covered;
                }
                let weights = place.weights(whole.select(place.x, x), whole.select(place.y, y));
                let [b, c] = if mode == Mode::Linear { weights.linear } else { weights.perspective };
                self.batch.weights[2][chunk] = [Chunk::of(b), Chunk::of(c)];
            }
        );
    }
}
