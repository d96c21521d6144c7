//! A packet of shaded vertices, and the primitives that they form.

use simd::{Chunk, WIDTH};

use crate::Class;

/// Vertices in a packet.
pub const CAPACITY: usize = 1024;
/// One chunk more than a row needs, so that rows do not share cache sets.
const ROW_CHUNKS: usize = CAPACITY / WIDTH + 1;

/// A table with a column for each vertex, and a row for each scalar: row 0 has every x, row 1 every y, and so on.
#[derive(Default)]
pub struct Rows {
    chunks: Vec<Chunk>,
    /// The number of vertices.
    pub len: usize,
}

impl Rows {
    pub fn reserve(&mut self, rows: usize) {
        if self.chunks.len() < rows * ROW_CHUNKS {
            self.chunks.resize(rows * ROW_CHUNKS, Chunk::default());
        }
    }

    #[inline(always)]
    pub fn chunk(&self, row: usize, chunk: usize) -> &Chunk {
        &self.chunks[row * ROW_CHUNKS + chunk]
    }

    #[inline(always)]
    pub fn chunk_mut(&mut self, row: usize, chunk: usize) -> &mut Chunk {
        &mut self.chunks[row * ROW_CHUNKS + chunk]
    }

    #[inline(always)]
    pub fn word(&self, row: usize, vertex: usize) -> u32 {
        self.chunk(row, vertex / WIDTH).0[vertex % WIDTH]
    }

    #[inline(always)]
    pub fn float(&self, row: usize, vertex: usize) -> f32 {
        f32::from_bits(self.word(row, vertex))
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, vertex: usize, word: u32) {
        self.chunk_mut(row, vertex / WIDTH).0[vertex % WIDTH] = word;
    }
}

/// A point, line or triangle. The provoking vertex is its first or its last, as the convention has it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Primitive {
    /// Columns of the packet. A point or line repeats its last vertex.
    pub vertices: [u16; 3],
    pub marks: u16,
}

impl Primitive {
    /// Bit `n` says that the edge from vertex `n` is an edge of the polygon, and not a diagonal that splits it.
    pub const EDGES: u16 = 0b111;
    /// The line stipple starts again.
    pub const RESET: u16 = 1 << 3;
    /// The vertices' edge flags apply.
    pub const FLAGGED: u16 = 1 << 4;
    /// This continues the quadrilateral or polygon of the primitive before, and shares its number.
    pub const CONTINUES: u16 = 1 << 5;
    /// This is the first of an instance, so its number is 0.
    pub const FIRST: u16 = 1 << 6;

    #[inline(always)]
    pub fn has(&self, mark: u16) -> bool {
        self.marks & mark != 0
    }

    #[inline(always)]
    pub fn provoking_vertex(&self, provoking_first: bool) -> usize {
        self.vertices[if provoking_first { 0 } else { 2 }].into()
    }
}

/// Counts primitives as `gl_PrimitiveID` does.
#[derive(Clone, Copy)]
pub struct Numbering {
    next: u32,
}

impl Numbering {
    pub fn starting_at(next: u32) -> Numbering {
        Numbering { next }
    }

    /// The number of `primitive`, which must follow the one that was last given.
    #[inline]
    pub fn take(&mut self, primitive: &Primitive) -> u32 {
        if primitive.has(Primitive::FIRST) {
            self.next = 0;
        }
        if !primitive.has(Primitive::CONTINUES) {
            self.next = self.next.wrapping_add(1);
        }
        self.next.wrapping_sub(1)
    }
}

#[derive(Clone, Copy)]
pub struct Packet<'a> {
    pub rows: &'a Rows,
    pub class: Class,
    pub primitives: &'a [Primitive],
}
