//! Fills a fragment program's inputs for a batch of quads, straight from the three vertices of each quad's triangle.
//!
//! A chunk has four quads, each perhaps of another triangle. So each quarter of a vector is loaded with four words of
//! its own quad's triangle, and `spread!` then hands one of those words to the quad's four lanes.

use shade::CHUNKS;
use simd::from_quarters;
use simd::prelude::*;

use super::draw::TileDraw;
use super::quads::{FourQuads, QueuedQuad};
use super::setup::{DepthPlane, Setup};
use crate::pipeline::{Group, Mode};
use crate::triangle::Vec4;

/// Word `$word` of each quarter, in all four of its lanes: `abcd efgh ..` and word 1 give `bbbb ffff ..`.
macro_rules! spread {
    ($vector:expr, $word:literal) => {{
        let vector = $vector;
        vector.simd.shuffle::<{ $word * 0b01_01_01_01 }>(vector, vector)
    }};
}

/// The barycentric weights of vertices 1 and 2, without and with perspective, and 1/w.
#[derive(Clone, Copy)]
pub struct Weights<S: Isa> {
    pub linear: [F<S>; 2],
    pub perspective: [F<S>; 2],
    pub inverse_w: F<S>,
}

impl<S: Isa> Weights<S> {
    /// From the weights in the window, and each vertex's 1/w (OpenGL 3.3, equation 3.9).
    #[inline(always)]
    pub fn new(linear @ [first, second]: [F<S>; 2], at_vertex: [F<S>; 3]) -> Self {
        let inverse_w = at_vertex[0] + first * (at_vertex[1] - at_vertex[0]) + second * (at_vertex[2] - at_vertex[0]);
        let w = F::splat(first.simd, 1.0) / inverse_w;
        Weights { linear, perspective: [first * (at_vertex[1] * w), second * (at_vertex[2] * w)], inverse_w }
    }
}

#[inline(always)]
pub fn stored<S: Isa>([first, second]: [F<S>; 2]) -> [Chunk; 2] {
    [Chunk::of(first), Chunk::of(second)]
}

/// Where the four quads of a chunk are, and the gradients of their triangles.
pub struct QuadPlaces<S: Isa> {
    quads: FourQuads,
    /// Each lane's [`QueuedQuad`].
    words: U<S>,
    /// Each lane's x and y within the tile, and from vertex 0.
    pixel: [F<S>; 2],
    pub offsets: [F<S>; 2],
    /// A quarter from each quad's [`super::setup::Gradients`].
    by_x: F<S>,
    by_y: F<S>,
    base: F<S>,
}

impl<S: Isa> QuadPlaces<S> {
    #[inline(always)]
    pub fn of(s: S, setup: &Setup, quads: FourQuads) -> Self {
        let gradients = |quad: usize| &setup.gradients[quads.0[quad].visit().triangle()];
        let [a, b, c, d] = [gradients(0), gradients(1), gradients(2), gradients(3)];
        let by_x = from_quarters(s, [a.by_x, b.by_x, c.by_x, d.by_x]);
        let by_y = from_quarters(s, [a.by_y, b.by_y, c.by_y, d.by_y]);
        let base = from_quarters(s, [a.base, b.base, c.base, d.base]);

        // A quad's low ten bits are `YYYY XXXX y x`: the block's row and column, then the quad's within the block. Its
        // pixels are at `XXXX x 0` and `YYYY y 0`, plus 0 or 1 by the lane.
        let words = U::from_fn(s, |lane| quads.0[lane / 4].0);
        let x = words & 0b11_1100 | (words & 0b01) << 1 | U::from_fn(s, |lane| lane as u32 & 1);
        let y = (words >> 4) & 0b11_1100 | words & 0b10 | U::from_fn(s, |lane| lane as u32 >> 1 & 1);
        let pixel = [x.float(), y.float()];
        let offsets = [pixel[0] + spread!(by_x, 3), pixel[1] + spread!(by_y, 3)];
        QuadPlaces { quads, words, pixel, offsets, by_x, by_y, base }
    }

    #[inline(always)]
    pub fn covered(&self, sample: usize) -> M<S> {
        let own_bit = U::from_fn(self.words.simd, |lane| 1 << (lane % 4));
        !((self.words >> (QueuedQuad::COVERAGE_SHIFT + 4 * sample as u32)) & own_bit).simd_eq(0)
    }

    /// Each lane's [`crate::triangle::Triangle::info`].
    #[inline(always)]
    pub fn info(&self, setup: &Setup) -> U<S> {
        U::from_fn(self.words.simd, |lane| setup.gradients[self.quads.0[lane / 4].visit().triangle()].triangle.info)
    }

    #[inline(always)]
    pub fn depth_plane(&self) -> DepthPlane<S> {
        DepthPlane { by_x: spread!(self.by_x, 2), by_y: spread!(self.by_y, 2), first: spread!(self.base, 3) }
    }

    /// The weights at offsets from vertex 0.
    #[inline(always)]
    fn weights(&self, [x, y]: [F<S>; 2]) -> Weights<S> {
        let first = spread!(self.by_x, 0) * x + spread!(self.by_y, 0) * y;
        let second = spread!(self.by_x, 1) * x + spread!(self.by_y, 1) * y;
        Weights::new([first, second], [spread!(self.base, 0), spread!(self.base, 1), spread!(self.base, 2)])
    }
}

impl TileDraw<'_> {
    #[inline(always)]
    pub fn interpolate_quads<S: Isa>(&mut self, s: S, chunks: usize) {
        let fragment = &*self.state.fragment;
        let reads_built_ins = fragment.reads_built_ins();
        if !reads_built_ins && fragment.groups.is_empty() {
            return;
        }
        let TileDraw { setup, queue, weights: sets, .. } = self;
        for chunk in 0..if fragment.groups.is_empty() { 0 } else { chunks.min(CHUNKS) } {
            let quads = queue.chunk(chunk);
            let places = QuadPlaces::of(s, setup, quads);
            let weights = places.weights(places.offsets);
            sets.perspective[chunk] = stored(weights.perspective);
            sets.linear[chunk] = stored(weights.linear);
            for (triangle, quad) in queue.triangles[chunk].iter_mut().zip(quads.0) {
                *triangle = setup.gradients[quad.visit().triangle()].triangle;
            }
        }
        for chunk in 0..if reads_built_ins { chunks.min(CHUNKS) } else { 0 } {
            let places = QuadPlaces::of(s, self.setup, self.queue.chunk(chunk));
            let z = places.depth_plane().at(places.offsets);
            let inverse_w = places.weights(places.offsets).inverse_w;
            self.set_built_ins(chunk, places.pixel, z, inverse_w, places.info(self.setup));
        }
        for (place, group) in (1..).zip(&fragment.groups) {
            if group.centroid {
                self.find_centroids(s, chunks, group.mode);
            }
            match (group.mode, group.inputs.len()) {
                (Mode::Flat, _) => self.interpolate_group::<S, 4, true>(s, chunks, place, group),
                (_, 1 | 2) => self.interpolate_group::<S, 2, false>(s, chunks, place, group),
                (_, 3) => self.interpolate_group::<S, 3, false>(s, chunks, place, group),
                _ => self.interpolate_group::<S, 4, false>(s, chunks, place, group),
            }
        }
    }

    /// Fills the inputs of a group that has at most `COUNT` varyings, and is [`Vec4`] number `place` of each vertex.
    #[inline(always)]
    fn interpolate_group<S: Isa, const COUNT: usize, const FLAT: bool>(
        &self,
        s: S,
        chunks: usize,
        place: usize,
        group: &Group,
    ) {
        let vertices = self.vertices.as_ptr().wrapping_add(place);
        // Where the group is shorter, its last input is written again. That is quicker than asking each time.
        let mut inputs = [self.batch.input(group.inputs[0]); COUNT];
        for (member, input) in inputs.iter_mut().enumerate().skip(1) {
            *input = self.batch.input(group.inputs[member.min(group.inputs.len() - 1)]);
        }
        let weights = self.weights.of(group);
        for (chunk, (triangles, [weight_b, weight_c])) in
            self.queue.triangles.iter().zip(weights).enumerate().take(chunks)
        {
            let at = |quad: usize, corner: usize| -> Vec4 {
                // SAFETY: each vertex is followed by a `Vec4` for each group of the program that it was made for.
                unsafe { *vertices.add(triangles[quad].vertices[corner] as usize) }
            };
            let a = from_quarters(s, [at(0, 0), at(1, 0), at(2, 0), at(3, 0)]);
            let mut values = [spread!(a, 0), spread!(a, 1), spread!(a, 2), spread!(a, 3)];
            if !FLAT {
                let to_b = from_quarters(s, [at(0, 1), at(1, 1), at(2, 1), at(3, 1)]) - a;
                let to_c = from_quarters(s, [at(0, 2), at(1, 2), at(2, 2), at(3, 2)]) - a;
                values[0] += spread!(to_b, 0) * weight_b.f(s) + spread!(to_c, 0) * weight_c.f(s);
                values[1] += spread!(to_b, 1) * weight_b.f(s) + spread!(to_c, 1) * weight_c.f(s);
                values[2] += spread!(to_b, 2) * weight_b.f(s) + spread!(to_c, 2) * weight_c.f(s);
                values[3] += spread!(to_b, 3) * weight_b.f(s) + spread!(to_c, 3) * weight_c.f(s);
            }
            // Backward, so that an input which is written twice ends with its own value.
            for member in (0..COUNT).rev() {
                inputs[member][chunk].set(Chunk::of(values[member]));
            }
        }
    }

    /// Gives a chunk the parts of `gl_FragCoord`, and the triangle's flags, that the program reads.
    #[inline(always)]
    pub fn set_built_ins<S: Isa>(&self, chunk: usize, [x, y]: [F<S>; 2], z: F<S>, inverse_w: F<S>, info: U<S>) {
        let fragment = &*self.state.fragment;
        let [near, far] = self.state.raster.depth_range;
        let window_x = x + (self.grid.tile.x as f32 + 0.5);
        let window_y = y + (self.grid.tile.y as f32 + 0.5);
        let position = [window_x, window_y, z.at_least(near).at_most(far), inverse_w];
        for (input, value) in fragment.position.into_iter().zip(position) {
            if let Some(input) = input {
                self.batch.input(input)[chunk % CHUNKS].set(Chunk::of(value));
            }
        }
        if let Some(input) = fragment.flags {
            self.batch.input(input)[chunk % CHUNKS].set(Chunk::of(info));
        }
    }

    /// Finds the weights at the first covered sample of each pixel that is partly covered, and otherwise at its centre.
    #[inline(never)]
    fn find_centroids<S: Isa>(&mut self, s: S, chunks: usize, mode: Mode) {
        simd::outline!(s, {
            for chunk in 0..chunks {
                let places = QuadPlaces::of(s, self.setup, self.queue.chunk(chunk));
                let [centre_x, centre_y] = places.offsets;
                let [mut x, mut y] = places.offsets;
                let mut is_whole = M::splat(s, true);
                for sample in (0..4).rev() {
                    let covered = places.covered(sample);
                    let [right, up] = self.grid.sample_offset(sample);
                    x = covered.select(centre_x + right, x);
                    y = covered.select(centre_y + up, y);
                    is_whole &= covered;
                }
                let weights = places.weights([is_whole.select(centre_x, x), is_whole.select(centre_y, y)]);
                self.weights.centroid[chunk] =
                    stored(if mode == Mode::Linear { weights.linear } else { weights.perspective });
            }
        });
    }
}
