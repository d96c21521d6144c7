//! The machine's own form of a shader: SSA like [`ir::Program`], but with no look-ups left in it.

mod dead_code;
mod divergence;
mod emitter;
mod lower;
mod op;
mod term;
mod updates;

pub use emitter::Emitter;
pub use ir::Value;
pub use op::{Fused, Op};
pub use term::{Float, Int};

use ir::Bank;

use crate::texture::Field;

/// How a value that is the same throughout a draw is worked out, once, when the draw is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Recipe {
    Bank(Bank, u32),
    /// The word `first + operand` of a bank. The operand is held below `len`.
    BankAt {
        bank: Bank,
        first: u32,
        len: u32,
    },
    /// The word at the operand's byte offset in a uniform block.
    Block(u16),
    /// A number that describes the texture of a sampler.
    Texture(u16, Field),
    /// The number of the first image of a sampler's texture.
    FirstImage(u16),
    Op(Op),
}

/// A read of several words for each lane, which [`Kind::Part`] takes apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Read {
    /// Four words of a table of the constants, from `start + operand` on. The operand is held below `len`.
    Table { table: u16, start: u32, len: u32 },
    /// Four words of one of the constants' blocks, from the operand's byte offset on. A word outside it is 0.
    Block(u16),
    /// The second operand, a byte offset, once the texels there have been decoded. The first is the number of an image
    /// of the sampler's texture.
    Decoded { sampler: u16 },
    /// Words of an image. The operands are its number among [`crate::Constants::image_addresses`], and a byte offset.
    Image {
        /// 1, 2 or 4.
        words: u8,
        /// Whether the four lanes of each quad are sure to name the same image.
        by_quad: bool,
    },
}

impl Read {
    pub const MOST_PARTS: usize = 4;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Literal(u32),
    Uniform(Recipe),
    /// A word of the constants. Each `Uniform` becomes one when the prologue takes its recipe.
    Word(u32),
    /// An input: at first by its slot, and in a finished program by its place in the list of inputs.
    Input(u32),
    Op(Op),
    Read(Read),
    /// This word of the operand, which is a `Read`.
    Part(u8),
    /// A value that starts as the operand, and that `Assign` changes.
    Variable,
    /// Sets the first operand, a variable, to the second.
    Assign,
    /// Up to the matching `EndGuard`, chunks in which the operand is true in no lane may be skipped.
    Guard {
        /// Whether lanes outside the mask get a meaningless result, which holds for a shader's own branches. A look-up's
        /// guards only spare work whose result would be the same.
        diverges: bool,
    },
    EndGuard,
    Loop,
    /// Goes back to the matching `Loop`, for the chunks in which the operand is true in any lane.
    Repeat,
    /// As [`ir::Inst::Load`]; the operand is the index.
    Load {
        first: u32,
        len: u32,
    },
    /// As [`ir::Inst::Store`]; the operands are the index, the mask and the value.
    Store {
        first: u32,
        len: u32,
    },
    /// The operands are the mask, and then the effect's own.
    Effect(ir::Effect),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Inst {
    pub kind: Kind,
    arity: u8,
    operands: [Value; 4],
    /// Whether the value may differ from lane to lane. If not, it is a scalar, and is worked out once a batch.
    pub varies: bool,
}

impl Inst {
    pub fn new(kind: Kind, args: &[Value]) -> Inst {
        let mut operands = [Value(0); 4];
        operands[..args.len()].copy_from_slice(args);
        Inst { kind, arity: args.len() as u8, operands, varies: false }
    }

    pub fn args(&self) -> &[Value] {
        &self.operands[..self.arity.into()]
    }

    pub fn args_mut(&mut self) -> &mut [Value] {
        &mut self.operands[..self.arity.into()]
    }

    /// Whether the value stays the same throughout a draw.
    pub fn is_constant(&self) -> bool {
        matches!(self.kind, Kind::Literal(_) | Kind::Uniform(_) | Kind::Word(_))
    }

    /// Whether the value is ready before the first instruction runs, wherever it is written.
    pub fn is_hoisted(&self) -> bool {
        self.is_constant() || matches!(self.kind, Kind::Input(_))
    }

    pub fn opens(&self) -> bool {
        matches!(self.kind, Kind::Guard { .. } | Kind::Loop)
    }

    pub fn closes(&self) -> bool {
        matches!(self.kind, Kind::EndGuard | Kind::Repeat)
    }

    /// The operation that gives the result from the last operands, for an instruction that is plain arithmetic.
    pub fn arithmetic(&self) -> Option<(Op, &[Value])> {
        match self.kind {
            Kind::Op(op) => Some((op, self.args())),
            Kind::Variable => Some((ir::Op::Copy.into(), self.args())),
            Kind::Assign => Some((ir::Op::Copy.into(), &self.args()[1..])),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Code {
    pub insts: Vec<Inst>,
    pub outputs: Vec<Value>,
}

/// How the guards and loops of some code nest. Both lists go by instruction.
pub struct Nesting {
    /// The innermost `Guard` or `Loop` around it.
    pub parent: Vec<Option<usize>>,
    /// For a `Guard` or `Loop`, the instruction that closes it.
    pub closer: Vec<usize>,
}

impl std::ops::Index<Value> for Code {
    type Output = Inst;

    fn index(&self, value: Value) -> &Inst {
        &self.insts[value.index()]
    }
}

impl Code {
    /// The operands of `value`, if `op` made it.
    pub fn made_by(&self, value: Value, op: ir::Op) -> Option<&[Value]> {
        (self[value].kind == Kind::Op(op.into())).then(|| self[value].args())
    }

    pub fn literal(&self, value: Value) -> Option<u32> {
        if let Kind::Literal(bits) = self[value].kind { Some(bits) } else { None }
    }

    /// How often each value is an operand or an output.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.insts.len()];
        for value in self.insts.iter().flat_map(Inst::args).chain(&self.outputs) {
            counts[value.index()] += 1;
        }
        counts
    }

    pub fn nesting(&self) -> Nesting {
        let mut nesting = Nesting { parent: vec![None; self.insts.len()], closer: vec![0; self.insts.len()] };
        let mut open = Vec::new();
        for (at, inst) in self.insts.iter().enumerate().filter(|(_, inst)| !inst.is_hoisted()) {
            nesting.parent[at] = open.last().copied();
            if inst.opens() {
                open.push(at);
            } else if inst.closes() {
                nesting.closer[open.pop().expect("markers are paired")] = at;
            }
        }
        nesting
    }

    /// Keeps only these instructions, in this order. The others must have no users among them.
    pub fn reorder(&mut self, order: impl Iterator<Item = usize>) {
        let mut renamed = vec![Value(0); self.insts.len()];
        let mut insts = Vec::with_capacity(self.insts.len());
        for old in order {
            renamed[old] = Value(insts.len() as u32);
            insts.push(self.insts[old]);
        }
        for value in insts.iter_mut().flat_map(Inst::args_mut).chain(&mut self.outputs) {
            *value = renamed[value.index()];
        }
        self.insts = insts;
    }

    pub fn retain(&mut self, keep: &[bool]) {
        self.reorder((0..keep.len()).filter(|&at| keep[at]));
    }
}
