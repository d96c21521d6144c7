//! The memory that a program runs in: a row of chunks, and the places of values in it.

use std::cell::Cell;

use simd::prelude::*;

/// Chunks of 16 lanes in a full batch.
pub const CHUNKS: usize = 8;
pub const LANES: usize = CHUNKS * WIDTH;

/// A word for each lane of a batch. They are cells because a result may take the place of an operand.
pub type Register = [Cell<Chunk>; CHUNKS];

/// Where a value is kept: in a register, or for a scalar in one chunk that serves every chunk of the batch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Home {
    /// The number of the first chunk.
    pub start: u32,
    pub varies: bool,
}

/// A value in storage, for each lane of a batch.
#[derive(Clone, Copy)]
pub struct Lanes<'a> {
    chunks: &'a Register,
    /// Applied to a chunk's number: all ones for a register and 0 for a scalar, so that one kernel serves both.
    mask: usize,
}

impl Lanes<'_> {
    /// The same, for a value that is known to vary, or known not to. A constant here saves a kernel the masking.
    #[inline(always)]
    pub(crate) fn known(self, varies: bool) -> Self {
        Lanes { mask: if varies { usize::MAX } else { 0 }, ..self }
    }

    #[inline(always)]
    pub fn get(self, chunk: usize) -> Chunk {
        self.chunks[(chunk & self.mask) % CHUNKS].get()
    }

    #[inline(always)]
    pub(crate) fn set(self, chunk: usize, value: Chunk) {
        self.chunks[(chunk & self.mask) % CHUNKS].set(value);
    }

    /// One chunk, as a cell for each lane.
    #[inline(always)]
    pub(crate) fn words(&self, chunk: usize) -> &[Cell<u32>; WIDTH] {
        // SAFETY: a chunk is sixteen words, and a cell has the layout of its contents.
        unsafe { &*self.chunks[(chunk & self.mask) % CHUNKS].as_ptr().cast() }
    }

    #[inline(always)]
    pub fn word(self, lane: usize) -> u32 {
        self.words(lane / WIDTH)[lane % WIDTH].get()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Storage<'a>(pub &'a [Cell<Chunk>]);

impl<'a> Storage<'a> {
    /// The eight chunks from `start` on.
    #[inline(always)]
    pub fn register(self, start: usize) -> &'a Register {
        self.0[start..start + CHUNKS].try_into().expect("the slice has that length")
    }

    #[inline(always)]
    pub fn lanes(self, home: Home) -> Lanes<'a> {
        Lanes { chunks: self.register(home.start as usize), mask: usize::from(home.varies).wrapping_neg() }
    }
}

/// The chunks of a batch that are being worked on, a bit for each. Guards and loops narrow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ChunkSet(pub u8);

impl ChunkSet {
    pub fn first(count: usize) -> ChunkSet {
        ChunkSet(u8::MAX >> (CHUNKS - count))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Those of the chunks in which a boolean is true in any lane.
    #[inline(always)]
    pub fn where_any<S: Isa>(self, s: S, storage: Storage, mask: Home) -> ChunkSet {
        let lanes = storage.lanes(mask);
        if !mask.varies {
            return if lanes.word(0) != 0 { self } else { ChunkSet(0) };
        }
        let mut any = 0;
        for chunk in 0..CHUNKS {
            any |= u8::from(lanes.known(true).get(chunk).i(s).simd_lt(0).any_true()) << chunk;
        }
        ChunkSet(self.0 & any)
    }
}

impl Iterator for ChunkSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}
