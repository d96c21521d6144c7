//! A batch of shaded vertices, one row for each scalar, and the primitives that they form.

use simd::{Chunk, WIDTH};

use crate::Class;

/// Vertices in a batch.
pub const CAPACITY: usize = 1024;
/// One chunk more than a row needs, so that rows do not share cache sets.
const STRIDE: usize = CAPACITY / WIDTH + 1;

#[derive(Default)]
pub struct Rows {
    chunks: Vec<Chunk>,
    pub len: usize,
}

impl Rows {
    pub fn reserve(&mut self, rows: usize) {
        if self.chunks.len() < rows * STRIDE {
            self.chunks.resize(rows * STRIDE, Chunk::default());
        }
    }

    #[inline(always)]
    pub fn chunk(&self, row: usize, chunk: usize) -> &Chunk {
        &self.chunks[row * STRIDE + chunk]
    }

    #[inline(always)]
    pub fn chunk_mut(&mut self, row: usize, chunk: usize) -> &mut Chunk {
        &mut self.chunks[row * STRIDE + chunk]
    }

    #[inline(always)]
    pub fn word(&self, row: usize, vertex: usize) -> u32 {
        self.chunk(row, vertex / WIDTH).0[vertex % WIDTH]
    }

    #[inline(always)]
    pub fn float(&self, row: usize, vertex: usize) -> f32 {
        f32::from_bits(self.word(row, vertex))
    }

    pub fn set(&mut self, row: usize, vertex: usize, word: u32) {
        self.chunk_mut(row, vertex / WIDTH).0[vertex % WIDTH] = word;
    }
}

/// A point, line or triangle. The provoking vertex is its first or its last, as the convention has it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Primitive {
    pub vertices: [u16; 3],
    pub marks: u16,
}

impl Primitive {
    /// Bit `n` says that the edge from vertex `n` is an edge of the polygon.
    pub const EDGES: u16 = 7;
    /// The line stipple starts again.
    pub const RESET: u16 = 8;
    /// The vertices' edge flags apply.
    pub const FLAGGED: u16 = 16;
    /// This continues the quad or polygon of the primitive before, and shares its number.
    pub const CONTINUES: u16 = 32;
    /// The primitive's number is 0 again.
    pub const FIRST: u16 = 64;
}

/// What the front half hands on.
pub struct Batch<'a> {
    pub rows: &'a Rows,
    pub class: Class,
    pub primitives: &'a [Primitive],
}
