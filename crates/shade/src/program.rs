//! The machine's instructions.

use ir::{Lookup, Op};

use simd::Chunk;

use crate::constants::Prologue;

/// Where a value lives in the machine's storage: a register with a chunk for each 16 lanes, or one chunk for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operand(u32);

impl Operand {
    pub(crate) fn register(chunk: usize) -> Operand {
        Operand((chunk as u32) << 1 | 1)
    }

    pub(crate) fn uniform(chunk: usize) -> Operand {
        Operand((chunk as u32) << 1)
    }

    #[inline(always)]
    pub(crate) fn start(self) -> usize {
        self.0 as usize >> 1
    }

    /// 1 for a register and 0 for a uniform, so that one kernel serves both.
    #[inline(always)]
    pub(crate) fn step(self) -> usize {
        self.0 as usize & 1
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// Runs these steps.
    Chain {
        start: u32,
        end: u32,
    },
    Long(Op),
    /// Jumps if operand 0 is set in no lane.
    Skip {
        to: u32,
    },
    /// Jumps if operand 0 is set in any lane.
    Repeat {
        to: u32,
    },
    /// Reads the register that lies operand 0 after operand 1, but no more than `last`.
    Load {
        last: u32,
    },
    /// Likewise writes operand 2 after `dst`, in the lanes under operand 1.
    Store {
        last: u32,
    },
    Table {
        table: u32,
        start: u32,
        len: u32,
    },
    Buffer(u32),
    Sample(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub action: Action,
    pub dst: Operand,
    pub args: [Operand; 3],
}

/// An [`Operand`] in bytes, which spares a step the arithmetic.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Address {
    pub start: u32,
    pub step: u32,
}

impl From<Operand> for Address {
    fn from(operand: Operand) -> Address {
        Address {
            start: (operand.start() * size_of::<Chunk>()) as u32,
            step: (operand.step() * size_of::<Chunk>()) as u32,
        }
    }
}

/// An operation on a chain's running value, which is its first operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub op: Op,
    /// Whether the running value is first loaded from `args[0]`.
    pub loads: bool,
    pub args: [Address; 4],
    /// Where the result is also stored, as [`Address::start`].
    pub store: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct SampleCall {
    pub lookup: Lookup,
    pub args: [Operand; ir::Args::MAX],
    /// A register for each result that is used.
    pub results: [Option<Operand>; 4],
}

/// A shader, ready to run. Its storage is the uniforms, then the memory, then the registers.
#[derive(Debug, Default)]
pub struct Program {
    pub(crate) code: Vec<Instruction>,
    pub(crate) steps: Vec<Step>,
    pub(crate) samples: Vec<SampleCall>,
    pub(crate) prologue: Prologue,
    /// The word of the constants for each uniform chunk.
    pub(crate) broadcast: Vec<u32>,
    pub(crate) memory: std::ops::Range<usize>,
    pub(crate) chunks: usize,
    pub(crate) inputs: Vec<(u32, Operand)>,
    pub(crate) outputs: Vec<Operand>,
}

impl Program {
    /// The slot and register of each input that is needed. Running the program overwrites them.
    #[inline]
    pub fn inputs(&self) -> &[(u32, Operand)] {
        &self.inputs
    }

    pub fn input(&self, slot: u32) -> Option<Operand> {
        self.inputs.iter().find(|input| input.0 == slot).map(|input| input.1)
    }

    #[inline]
    pub fn outputs(&self) -> &[Operand] {
        &self.outputs
    }

    /// Whether the outputs are all inputs or uniforms, so that there is nothing to run.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.code.is_empty()
    }
}
