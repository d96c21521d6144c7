//! Runs a program over a batch of lanes.

use std::cell::Cell;
use std::sync::Arc;

use simd::prelude::*;
use simd::{Level, dispatch, outline};

use crate::program::{Action, Address, Instruction, Operand, Program};
use crate::texture::Scratch;
use crate::{Constants, Texture, kernels};

/// Chunks of 16 lanes in a full batch.
pub const CHUNKS: usize = 8;
pub const LANES: usize = CHUNKS * WIDTH;

/// How many times the loops of one batch may go round, all together, before each is cut off at its next end.
pub const LOOP_LIMIT: u32 = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Finished,
    CutOff,
}

/// The storage that programs run in. Bind a program, fill its inputs, run it and read its outputs.
#[derive(Default)]
pub struct Machine {
    storage: Vec<Chunk>,
    /// Chunks that may have been written since the last `reset`.
    used: usize,
    sampling: Option<Box<Scratch>>,
}

impl Machine {
    /// Forgets earlier batches. Derivatives in divergent code can see stale registers, which must not depend on what
    /// this thread happened to run before.
    pub fn reset(&mut self) {
        self.storage[..std::mem::take(&mut self.used)].fill(Chunk::default());
    }

    /// Loads a program's uniforms. They last until the next `bind`.
    #[inline(always)]
    pub fn bind(&mut self, program: &Program, constants: &Constants) {
        if self.storage.len() < program.chunks {
            self.storage.resize(program.chunks, Chunk::default());
        }
        self.used = self.used.max(program.chunks);
        for (chunk, &word) in self.storage.iter_mut().zip(&program.broadcast) {
            *chunk = Chunk([constants.words[word as usize]; WIDTH]);
        }
    }

    /// One chunk of an input register.
    #[inline(always)]
    pub fn set(&mut self, register: Operand, chunk: usize, value: Chunk) {
        self.storage[register.start() + chunk] = value;
    }

    /// All the chunks of an input register.
    #[inline(always)]
    pub fn register(&mut self, register: Operand) -> &mut [Chunk] {
        &mut self.storage[register.start()..][..CHUNKS]
    }

    /// Up to four input registers, for writing. The last stands in for any that are missing.
    #[inline(always)]
    pub fn registers(&mut self, registers: &[Operand]) -> Registers<'_> {
        let storage = Cell::from_mut(&mut self.storage[..]).as_slice_of_cells();
        let register = |index: usize| &storage[registers[index.min(registers.len() - 1)].start()..][..CHUNKS];
        Registers([register(0), register(1), register(2), register(3)])
    }

    /// An operand's storage, and the step from one chunk's value to the next: 1, or for a uniform 0.
    #[inline(always)]
    pub fn chunks(&self, operand: Operand) -> (&[Chunk], usize) {
        (&self.storage[operand.start()..][..CHUNKS], operand.step())
    }

    #[inline(always)]
    pub fn get(&self, operand: Operand, chunk: usize) -> &Chunk {
        &self.storage[operand.start() + chunk * operand.step()]
    }

    /// Runs the bound program on the first `chunks` chunks. Every lane of them must hold valid inputs.
    #[inline(never)]
    pub fn run(
        &mut self,
        level: Level,
        program: &Program,
        constants: &Constants,
        textures: &[Option<Arc<Texture>>],
        chunks: usize,
    ) -> Outcome {
        assert!((1..=CHUNKS).contains(&chunks) && program.chunks <= self.storage.len());
        if !program.memory.is_empty() {
            self.storage[program.memory.clone()].fill(Chunk::default());
        }
        let batch = Batch { storage: self.storage.as_mut_ptr(), chunks };
        dispatch!(level, s => interpret(s, batch, program, constants, textures, &mut self.sampling))
    }
}

pub struct Registers<'a>([&'a [Cell<Chunk>]; 4]);

impl Registers<'_> {
    #[inline(always)]
    pub fn set(&self, register: usize, chunk: usize, value: Chunk) {
        self.0[register][chunk].set(value);
    }
}

/// A value for each lane of a batch: a register, a uniform, or an array that outlives the instruction at hand.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    first: *const Chunk,
    /// In bytes.
    step: usize,
}

impl Stream {
    /// # Safety
    /// `lanes` must stay readable for as long as the result is used.
    #[inline(always)]
    pub unsafe fn of(lanes: *const [Chunk; CHUNKS]) -> Stream {
        Stream { first: lanes.cast(), step: size_of::<Chunk>() }
    }

    #[inline(always)]
    pub fn get(self, chunk: usize) -> Chunk {
        debug_assert!(chunk < CHUNKS);
        // SAFETY: see the type.
        unsafe { *self.first.byte_add(chunk * self.step) }
    }

    #[inline(always)]
    pub fn f<S: Isa>(self, s: S, chunk: usize) -> F<S> {
        self.get(chunk).f(s)
    }
}

/// The machine's storage during a run. The compiler gives out operands within the storage only, and `run` has checked
/// its size, so access through a `Batch` needs no further checks.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    storage: *mut Chunk,
    pub chunks: usize,
}

impl Batch {
    #[inline(always)]
    fn at(self, operand: Operand, chunk: usize) -> *mut Chunk {
        debug_assert!(chunk < CHUNKS);
        self.storage.wrapping_add(operand.start()).wrapping_add(chunk * operand.step())
    }

    #[inline(always)]
    pub fn get(self, operand: Operand, chunk: usize) -> Chunk {
        // SAFETY: see the type.
        unsafe { *self.at(operand, chunk) }
    }

    #[inline(always)]
    pub fn set(self, register: Operand, chunk: usize, value: Chunk) {
        // SAFETY: see the type.
        unsafe { *self.storage.add(register.start() + chunk) = value }
    }

    /// An operand's chunks from `first` on.
    #[inline(always)]
    pub fn stream(self, Address { start, step }: Address, first: usize) -> Stream {
        Stream { first: self.storage.wrapping_byte_add(start as usize + first * step as usize), step: step as usize }
    }

    /// Sets a chunk of the register that starts at this byte.
    #[inline(always)]
    pub fn set_from(self, start: u32, chunk: usize, value: Chunk) {
        // SAFETY: see the type.
        unsafe { *self.storage.byte_add(start as usize).add(chunk) = value }
    }

    #[inline(always)]
    fn any<S: Isa>(self, s: S, mask: Operand) -> bool {
        let (mask, mut any) = (self.stream(mask.into(), 0), I::splat(s, 0));
        for chunk in 0..CHUNKS {
            any |= mask.get(if self.chunks == CHUNKS { chunk } else { chunk.min(self.chunks - 1) }).i(s);
        }
        any.simd_lt(0).any_true()
    }
}

#[inline(always)]
fn interpret<S: Isa>(
    s: S,
    batch: Batch,
    program: &Program,
    constants: &Constants,
    textures: &[Option<Arc<Texture>>],
    sampling: &mut Option<Box<Scratch>>,
) -> Outcome {
    let (mut at, mut rounds) = (0, 0);
    while let Some(instruction) = program.code.get(at) {
        at += 1;
        match instruction.action {
            Action::Chain { start, end } => kernels::run_chain(s, batch, &program.steps[start as usize..end as usize]),
            Action::Long(op) => kernels::run_long(s, batch, op, instruction),
            Action::Skip { to } => {
                if !batch.any(s, instruction.args[0]) {
                    at = to as usize;
                }
            }
            Action::Repeat { to } => {
                if rounds <= LOOP_LIMIT && batch.any(s, instruction.args[0]) {
                    rounds += 1;
                    at = if rounds <= LOOP_LIMIT { to as usize } else { at };
                }
            }
            Action::Load { last } => load(s, batch, instruction, last),
            Action::Store { last } => store(s, batch, instruction, last),
            Action::Table { table, start, len } => {
                let words = &constants.tables[table as usize][start as usize..][..len as usize];
                look_up(s, batch, instruction, |index| words[index.min(len - 1) as usize]);
            }
            Action::Buffer(block) => {
                let bytes = constants.blocks[block as usize].as_ref().map(pixel::MovableLease::get);
                look_up(s, batch, instruction, |offset| bytes.and_then(|it| it.read(offset as usize)).unwrap_or(0));
            }
            Action::Sample(call) => {
                let call = &program.samples[call as usize];
                let texture = textures[usize::from(call.lookup.sampler)].as_ref();
                texture.expect("a look-up in a missing texture is rewritten to a constant").sample(
                    s,
                    batch,
                    call,
                    sampling.get_or_insert_with(bytemuck::zeroed_box),
                );
            }
        }
    }
    if rounds > LOOP_LIMIT { Outcome::CutOff } else { Outcome::Finished }
}

/// Reads a word for each lane. In a loop over an array, all lanes have the same index.
#[inline(never)]
fn look_up<S: Isa>(s: S, batch: Batch, instruction: &Instruction, read: impl Fn(u32) -> u32) {
    outline!(
        s,
        for chunk in 0..batch.chunks {
            let indices = batch.get(instruction.args[0], chunk);
            let alike = indices.u(s).simd_eq(indices.0[0]).all_true();
            batch.set(
                instruction.dst,
                chunk,
                Chunk(if alike { [read(indices.0[0]); WIDTH] } else { indices.0.map(&read) }),
            );
        }
    );
}

#[inline(always)]
fn load<S: Isa>(s: S, batch: Batch, instruction: &Instruction, last: u32) {
    let [index, first, ..] = instruction.args;
    for chunk in 0..batch.chunks {
        let value = if index.step() == 0 {
            batch.get(Operand::register(first.start() + batch.get(index, 0).0[0].min(last) as usize * CHUNKS), chunk)
        } else {
            let words = batch.get(index, chunk).u(s).min(last) * LANES as u32 + U::from_fn(s, |lane| lane as u32);
            // SAFETY: the cells up to `last` belong to the program's memory.
            Chunk::of(unsafe { s.gather(batch.at(first, chunk).cast(), words, 4) })
        };
        batch.set(instruction.dst, chunk, value);
    }
}

#[inline(always)]
fn store<S: Isa>(s: S, batch: Batch, instruction: &Instruction, last: u32) {
    let [index, mask, value, ..] = instruction.args;
    let cell = |index: u32| Operand::register(instruction.dst.start() + index.min(last) as usize * CHUNKS);
    for chunk in 0..batch.chunks {
        let (indices, value) = (batch.get(index, chunk), batch.get(value, chunk).u(s));
        // Lanes mostly agree on the index, so write each distinct one with a mask.
        let mut left = batch.get(mask, chunk).i(s).simd_lt(0);
        while left.any_true() {
            let index = indices.0[left.to_bitmask().trailing_zeros() as usize];
            let lanes = left & indices.u(s).simd_eq(index);
            batch.set(cell(index), chunk, Chunk::of(lanes.select(value, batch.get(cell(index), chunk).u(s))));
            left &= !lanes;
        }
    }
}
