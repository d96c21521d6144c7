//! An optimised shader: straight-line SSA over all lanes, with loops, and guards that skip idle stretches.

use crate::{Args, Effect, Node, Source, Value};

/// An instruction. Every lane runs every one; its value is named by its place in [`Program::insts`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inst {
    /// An expression that is the same in all lanes throughout a draw. It is valid everywhere.
    Uniform(Node),
    /// An expression that may differ from lane to lane.
    Varying(Node),
    /// Skips to the matching `EndGuard` if the mask is set in no lane. What is skipped then holds anything; only lanes
    /// under the mask ever depend on it.
    Guard(Value),
    EndGuard,
    /// A value that the following loop changes, and what it starts as.
    Carried(Value),
    Loop,
    /// Sets a `Carried` value in the lanes under `mask`.
    Update {
        carried: Value,
        mask: Value,
        value: Value,
    },
    /// Goes back to the matching `Loop` if the mask is set in any lane.
    Repeat(Value),
    /// Reads cell `first + index` of the lane's memory; `index` is held below `len`.
    Load {
        first: u32,
        len: u32,
        index: Value,
    },
    /// Likewise writes a cell, in the lanes under `mask`.
    Store {
        first: u32,
        len: u32,
        index: Value,
        mask: Value,
        value: Value,
    },
    /// Happens in the lanes under `mask`, and in order with all other effects.
    Effect {
        effect: Effect,
        mask: Value,
        args: Args,
    },
}

impl Inst {
    pub fn node(&self) -> Option<&Node> {
        match self {
            Inst::Uniform(node) | Inst::Varying(node) => Some(node),
            _ => None,
        }
    }

    /// Whether the value is ready before the first instruction runs, wherever it is written.
    pub fn is_hoisted(&self) -> bool {
        matches!(self, Inst::Uniform(_) | Inst::Varying(Node { source: Source::Input(_), .. }))
    }

    pub(crate) fn rename(&mut self, mut rename: impl FnMut(Value) -> Value) {
        let mut apply = |value: &mut Value| *value = rename(*value);
        match self {
            Inst::Uniform(node) | Inst::Varying(node) => node.args.iter_mut().for_each(apply),
            Inst::Guard(value) | Inst::Carried(value) | Inst::Repeat(value) | Inst::Load { index: value, .. } => {
                apply(value)
            }
            Inst::Update { carried, mask, value } => [carried, mask, value].into_iter().for_each(apply),
            Inst::Store { index, mask, value, .. } => [index, mask, value].into_iter().for_each(apply),
            Inst::Effect { mask, args, .. } => std::iter::once(mask).chain(args.iter_mut()).for_each(apply),
            Inst::EndGuard | Inst::Loop => {}
        }
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        let mut copy = *self;
        copy.rename(|value| {
            visit(value);
            value
        });
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub insts: Vec<Inst>,
    /// The final value of each variable that [`crate::optimize`] was asked for.
    pub outputs: Vec<Value>,
    /// Cells of memory for each lane, zero at the start.
    pub memory: u32,
}

impl Program {
    /// The source of each expression.
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.insts.iter().filter_map(Inst::node).map(|node| node.source)
    }

    /// The inputs that the outputs depend on.
    pub fn inputs(&self) -> impl Iterator<Item = u32> {
        self.sources().filter_map(|source| if let Source::Input(slot) = source { Some(slot) } else { None })
    }

    pub fn constant(&self, value: Value) -> Option<u32> {
        match self.insts[value.index()] {
            Inst::Uniform(Node { source: Source::Const(bits), .. }) => Some(bits),
            _ => None,
        }
    }

    /// Keeps the instructions that `keep` marks; the others must have no users among them.
    pub(crate) fn retain(&mut self, keep: &[bool]) {
        let mut renamed = vec![Value(0); self.insts.len()];
        let mut kept = Vec::new();
        for (old, inst) in self.insts.iter().enumerate().filter(|&(old, _)| keep[old]) {
            renamed[old] = Value(kept.len() as u32);
            kept.push(*inst);
        }
        for inst in &mut kept {
            inst.rename(|value| renamed[value.index()]);
        }
        for output in &mut self.outputs {
            *output = renamed[output.index()];
        }
        self.insts = kept;
    }
}
