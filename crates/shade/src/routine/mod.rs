//! A routine: the list of actions that runs a program in one tier, and the storage that they use.

mod chains;
mod fuse;
mod homes;

pub use chains::{Step, is_long};
pub use homes::Homes;

use std::ops::Range;

use crate::code::{Code, Inst, Kind, Op, Read};
use crate::storage::{CHUNKS, Home};

/// The start of every routine's storage, which is the same in both tiers. Each is a number of registers.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub inputs: usize,
    /// The cells of [`ir::Program::memory`].
    pub memory: usize,
    /// The cells of [`ir::Effect::Export`].
    pub exports: usize,
}

impl Layout {
    /// The first chunk of a cell of memory.
    pub fn memory_cell(&self, cell: usize) -> usize {
        (self.inputs + cell) * CHUNKS
    }

    pub fn export_cell(&self, cell: usize) -> usize {
        self.memory_cell(self.memory + cell)
    }

    pub fn end(&self) -> usize {
        self.export_cell(self.exports)
    }
}

/// What a chunk is filled with when a program is bound.
#[derive(Clone, Copy, Debug)]
pub enum Broadcast {
    Literal(u32),
    /// This word of the constants.
    Word(u32),
}

/// An instruction of the code, with the homes of its operands and its result.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub result: Home,
    pub args: [Home; 4],
}

#[derive(Clone, Debug)]
pub struct ReadCall {
    pub read: Read,
    pub args: [Home; 4],
    /// A home for each part that is used.
    pub parts: [Option<Home>; Read::MOST_PARTS],
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Has the batch machine run these [`Routine::steps`].
    Chain(Range<usize>),
    /// Calls the native code at this offset.
    Native(usize),
    /// An operation on this many scalars.
    Scalar(Op, usize, Call),
    /// An operation that is a loop of its own.
    Long(Op, Call),
    Read(Box<ReadCall>),
    /// Narrows the chunks that are worked on. If none is left, it goes on at `end`, after the matching `Leave`.
    Guard {
        mask: Home,
        end: usize,
    },
    /// Starts a loop.
    Enter,
    /// Narrows the chunks, and goes back to `start` if any is left. A `Leave` follows it.
    Repeat {
        mask: Home,
        start: usize,
    },
    /// Goes on with the chunks from before the innermost guard or loop.
    Leave,
    /// Reads the register that lies the index after the one at chunk `first`, but no more than `last` after it.
    Load {
        first: usize,
        last: u32,
        call: Call,
    },
    /// Likewise writes one.
    Store {
        first: usize,
        last: u32,
        call: Call,
    },
    /// Writes the register that lies `index * stride` after the one at chunk `first`, if the index is below `count`.
    Export {
        first: usize,
        stride: u32,
        count: u32,
        call: Call,
    },
}

#[derive(Debug, Default)]
pub struct Routine {
    pub actions: Vec<Action>,
    pub steps: Vec<Step>,
    /// What goes in the chunks that follow the [`Layout`].
    pub broadcasts: Vec<Broadcast>,
    pub outputs: Vec<Home>,
    /// How much storage it needs.
    pub chunks: usize,
}

/// How a tier turns straight code into actions.
pub trait Tier {
    /// Whether the tier runs this instruction itself, together with its neighbours.
    fn takes(inst: &Inst) -> bool;
    /// Compiles a run: consecutive instructions, each of which the tier takes, or is hoisted or a `Part`.
    fn compile(&mut self, run: Range<usize>, homes: &Homes, routine: &mut Routine) -> Action;
}

/// The runs of some code, in order.
pub fn runs<T: Tier>(code: &Code) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut is_open = false;
    let does_anything = |inst: &Inst| !inst.is_hoisted() && !matches!(inst.kind, Kind::Part(_));
    for (at, inst) in code.insts.iter().enumerate().filter(|(_, inst)| does_anything(inst)) {
        let taken = T::takes(inst);
        match runs.last_mut() {
            Some(run) if taken && is_open => run.end = at + 1,
            _ if taken => runs.push(at..at + 1),
            _ => {}
        }
        is_open = taken;
    }
    runs
}

impl Routine {
    pub fn new<T: Tier>(code: &Code, layout: &Layout, homes: Homes, tier: &mut T) -> Routine {
        let mut routine = Routine::default();
        let mut runs = runs::<T>(code).into_iter().peekable();
        // The first action of each open guard or loop.
        let mut open = Vec::new();
        let mut at = 0;
        while at < code.insts.len() {
            if let Some(run) = runs.next_if(|run| run.start == at) {
                at = run.end;
                let action = tier.compile(run, &homes, &mut routine);
                routine.actions.push(action);
            } else {
                routine.add(code, at, layout, &homes, &mut open);
                at += 1;
            }
        }
        routine.outputs = code.outputs.iter().map(|&output| homes.of(output)).collect();
        // Any home is borrowed as a whole register, even that of the last scalar.
        routine.chunks = routine.chunks.max(homes.end) + CHUNKS;
        routine.broadcasts = homes.broadcasts;
        routine
    }

    /// Adds the action for an instruction that is not part of a run.
    fn add(&mut self, code: &Code, at: usize, layout: &Layout, homes: &Homes, open: &mut Vec<usize>) {
        let inst = &code.insts[at];
        let here = self.actions.len();
        let call = Call { result: homes.result_of(code, at), args: homes.of_each(inst.args()) };
        let action = match inst.kind {
            Kind::Literal(_) | Kind::Uniform(_) | Kind::Word(_) | Kind::Input(_) | Kind::Part(_) => return,
            Kind::Op(op) if is_long(op) => Action::Long(op, call),
            Kind::Op(_) | Kind::Variable | Kind::Assign => {
                let (op, args) = inst.arithmetic().expect("these are arithmetic");
                Action::Scalar(op, args.len(), Call { args: homes.of_each(args), ..call })
            }
            Kind::Read(read) => Action::Read(Box::new(ReadCall {
                read,
                args: call.args,
                parts: homes.parts_of(at).map(|part| homes.get(part?)),
            })),
            Kind::Guard { .. } => {
                open.push(here);
                Action::Guard { mask: call.args[0], end: 0 }
            }
            Kind::EndGuard => {
                if let Some(Action::Guard { end, .. }) = open.pop().map(|guard| &mut self.actions[guard]) {
                    *end = here + 1;
                }
                Action::Leave
            }
            Kind::Loop => {
                open.push(here);
                Action::Enter
            }
            Kind::Repeat => {
                let start = open.pop().expect("markers are paired") + 1;
                self.actions.push(Action::Repeat { mask: call.args[0], start });
                Action::Leave
            }
            Kind::Load { first, len } => {
                Action::Load { first: layout.memory_cell(first as usize), last: len - 1, call }
            }
            Kind::Store { first, len } => {
                Action::Store { first: layout.memory_cell(first as usize), last: len - 1, call }
            }
            Kind::Effect(ir::Effect::Export { first, stride, count }) => {
                Action::Export { first: layout.export_cell(first as usize), stride, count, call }
            }
        };
        self.actions.push(action);
    }
}
