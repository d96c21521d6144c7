//! Runs a program's routine over a batch of lanes.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use simd::prelude::*;
use simd::{Level, dispatch};

use crate::native::{Native, Tiering};
use crate::routine::{Action, Broadcast, Routine};
use crate::storage::{CHUNKS, ChunkSet, Lanes, Register, Storage};
use crate::{Constants, Program, kernels};

/// How many times the loops of one batch may go round, all together.
pub const LOOP_LIMIT: u32 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome {
    Finished,
    /// This batch, or an earlier one with the same constants, reached [`LOOP_LIMIT`]. The outputs mean nothing.
    CutOff,
}

/// The memory that one thread runs programs in.
pub struct Machine {
    storage: Vec<Cell<Chunk>>,
    /// The chunks from before each open guard and loop.
    outer_chunks: Vec<ChunkSet>,
    /// See [`Constants::image_addresses`].
    images: Vec<usize>,
    tiering: Tiering,
}

impl Default for Machine {
    fn default() -> Machine {
        Machine::new(Tiering::of_process())
    }
}

impl Machine {
    pub fn new(tiering: Tiering) -> Machine {
        Machine { storage: Vec::new(), outer_chunks: Vec::new(), images: Vec::new(), tiering }
    }

    /// Gets ready to run `program`, in the best tier that it has by now.
    ///
    /// # Panics
    /// If the constants were made by another program.
    #[inline(always)]
    pub fn bind<'a>(&'a mut self, level: Level, program: &'a Program, constants: &'a Constants) -> Batch<'a> {
        assert!(constants.maker == program.prologue.id);
        if program.reads_images {
            constants.image_addresses(&mut self.images);
        }
        let native = program.promotion.native(program, level, self.tiering);
        let routine = native.map_or(&program.for_batch_machine, |native| &native.routine);
        self.prepare(program, routine, constants);
        Batch { machine: self, level, program, routine, native, constants }
    }

    /// Makes room for a routine and fills its broadcasts. The inputs stay: every tier has them in the same places.
    #[inline(always)]
    fn prepare(&mut self, program: &Program, routine: &Routine, constants: &Constants) {
        if self.storage.len() < routine.chunks {
            self.storage.resize(routine.chunks, Cell::default());
        }
        for (chunk, broadcast) in self.storage[program.layout.end()..].iter().zip(&routine.broadcasts) {
            let bits = match *broadcast {
                Broadcast::Literal(bits) => bits,
                Broadcast::Word(word) => constants.words[word as usize],
            };
            chunk.set(Chunk([bits; WIDTH]));
        }
    }
}

/// A program that is bound to a machine. Fill its inputs, run it and read its outputs, as often as needed.
pub struct Batch<'a> {
    machine: &'a mut Machine,
    level: Level,
    program: &'a Program,
    routine: &'a Routine,
    native: Option<&'a Native>,
    constants: &'a Constants,
}

impl Batch<'_> {
    #[inline(always)]
    fn storage(&self) -> Storage<'_> {
        Storage(&self.machine.storage)
    }

    /// Whether the program runs as machine code by now.
    pub fn is_native(&self) -> bool {
        self.native.is_some()
    }

    /// The register for an input, by its place in [`Program::inputs`]. Running the program overwrites it.
    #[inline(always)]
    pub fn input(&self, number: usize) -> &Register {
        // Any other register may hold the offsets of texels, which the kernels trust.
        assert!(number < self.program.layout.inputs);
        self.storage().register(number * CHUNKS)
    }

    /// An output, by its place among those that the program was optimised for.
    #[inline(always)]
    pub fn output(&self, number: usize) -> Lanes<'_> {
        self.storage().lanes(self.routine.outputs[number])
    }

    /// What a lane last exported to a cell. A cell that it has not written holds anything.
    #[inline(always)]
    pub fn exported(&self, cell: usize, lane: usize) -> u32 {
        let start = self.program.layout.export_cell(cell) as u32;
        self.storage().lanes(crate::storage::Home { start, varies: true }).word(lane)
    }

    /// Runs the program on the first `chunks` chunks, of which there is at least one.
    #[inline(always)]
    pub fn run(&mut self, chunks: usize) -> Outcome {
        if self.routine.actions.is_empty() { Outcome::Finished } else { self.run_actions(chunks) }
    }

    #[inline(never)]
    fn run_actions(&mut self, chunks: usize) -> Outcome {
        assert!((1..=CHUNKS).contains(&chunks));
        self.promote_if_due();
        let layout = &self.program.layout;
        for chunk in &self.machine.storage[layout.memory_cell(0)..layout.export_cell(0)] {
            chunk.set(Chunk::default());
        }
        self.machine.outer_chunks.clear();
        dispatch!(self.level, s => self.interpret(s, ChunkSet::first(chunks)))
    }

    /// Changes tiers between two runs: a shader with long loops can keep one binding busy for seconds.
    #[inline(always)]
    fn promote_if_due(&mut self) {
        if !self.is_native()
            && let Some(native) = self.program.promotion.native(self.program, self.level, self.machine.tiering)
        {
            self.machine.prepare(self.program, &native.routine, self.constants);
            self.routine = &native.routine;
            self.native = Some(native);
        }
    }

    #[inline(always)]
    fn interpret<S: Isa>(&mut self, s: S, mut chunks: ChunkSet) -> Outcome {
        let Batch { routine, constants, .. } = *self;
        let Machine { storage, outer_chunks, images, tiering } = &mut *self.machine;
        let storage = Storage(storage);
        let mut next = 0;
        let mut rounds = 0;
        // The steps that the batch machine has run, each counted once for every chunk.
        let mut work = 0;
        if constants.is_cut_off() {
            return Outcome::CutOff;
        }
        while let Some(action) = routine.actions.get(next) {
            next += 1;
            match *action {
                Action::Native(entry) => {
                    let native = self.native.expect("only a native routine has these");
                    // SAFETY: the entry is one of this code's, and the storage is as large as its routine asks. Its
                    // reads are sound for the reason given below.
                    unsafe { native.call(entry, storage, chunks, images) };
                }
                Action::Chain(ref steps) => {
                    work += steps.len() * chunks.count();
                    kernels::chain(s, storage, chunks, &routine.steps[steps.clone()]);
                }
                Action::Scalar(op, arity, ref call) => {
                    let args = call.args.map(|home| storage.lanes(home).word(0));
                    storage.lanes(call.result).set(0, Chunk([op.evaluate(&args[..arity]); WIDTH]));
                }
                Action::Long(op, ref call) => {
                    work += kernels::LONG_STEPS * chunks.count();
                    kernels::long(s, storage, chunks, op, call);
                }
                Action::Read(ref call) => {
                    work += kernels::LONG_STEPS * chunks.count();
                    // SAFETY: the constants are this program's, so they have the textures that its look-ups were
                    // written for, and the code that clamps a texel's offset has run on these chunks.
                    unsafe { kernels::read(s, storage, chunks, call, constants, images) };
                }
                Action::Guard { mask, end } => {
                    let inside = chunks.where_any(s, storage, mask);
                    if inside.is_empty() {
                        next = end;
                    } else {
                        outer_chunks.push(chunks);
                        chunks = inside;
                    }
                }
                Action::Enter => outer_chunks.push(chunks),
                Action::Repeat { mask, start } => {
                    chunks = chunks.where_any(s, storage, mask);
                    if !chunks.is_empty() {
                        next = start;
                        rounds += 1;
                        if rounds > LOOP_LIMIT || constants.is_cut_off() {
                            constants.cut_off.store(true, Ordering::Relaxed);
                            return Outcome::CutOff;
                        }
                    }
                }
                Action::Leave => chunks = outer_chunks.pop().expect("a guard or loop is open"),
                Action::Load { first, last, ref call } => kernels::load(s, storage, chunks, first, last, call),
                Action::Store { first, last, ref call } => kernels::store(s, storage, chunks, first, last, call),
                Action::Export { first, stride, count, ref call } => {
                    kernels::export(s, storage, chunks, first, (stride, count), call);
                }
            }
        }
        if self.native.is_none() && *tiering == Tiering::WhenWorthIt {
            self.program.promotion.add_work(work);
        }
        Outcome::Finished
    }
}
