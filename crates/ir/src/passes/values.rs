//! The program under construction: shares common subexpressions, and tells uniform values from varying ones.

use rustc_hash::FxHashMap;

use crate::{Inst, Node, Op, Source, Value};

#[derive(Default)]
pub struct Values {
    pub insts: Vec<Inst>,
    /// The value of each expression that may be shared from here on.
    known: FxHashMap<Node, Value>,
    /// The varying values in `known`, in order, so that those of a finished scope can be forgotten.
    scoped: Vec<Value>,
}

impl Values {
    pub fn push(&mut self, inst: Inst) -> Value {
        self.insts.push(inst);
        Value(self.insts.len() as u32 - 1)
    }

    /// The value that the next instruction will have; it also marks the start of a scope.
    pub fn next(&self) -> Value {
        Value(self.insts.len() as u32)
    }

    /// The value of `node`, exactly as it is written.
    pub fn intern(&mut self, node: Node) -> Value {
        if let Some(&value) = self.known.get(&node) {
            return value;
        }
        let uniform = !matches!(node.source, Source::Input(_) | Source::Sample(_))
            && node.args.iter().all(|&arg| self.is_uniform(arg));
        let value = self.push(if uniform { Inst::Uniform(node) } else { Inst::Varying(node) });
        self.known.insert(node, value);
        if !uniform && !matches!(node.source, Source::Input(_)) {
            self.scoped.push(value);
        }
        value
    }

    /// Stops sharing the varying values from `start` on: they may have been skipped, or belong to one iteration.
    pub fn end_scope(&mut self, start: Value) {
        while let Some(value) = self.scoped.pop_if(|value| *value >= start) {
            if let Some(node) = self.insts[value.index()].node() {
                self.known.remove(node);
            }
        }
    }

    /// Removes all that was added from `start` on.
    pub fn roll_back(&mut self, start: Value) {
        self.end_scope(start);
        for inst in self.insts.drain(start.index()..) {
            if let Some(node) = inst.node().filter(|node| self.known.get(node).is_some_and(|&value| value >= start)) {
                self.known.remove(node);
            }
        }
    }

    pub fn bits(&mut self, bits: u32) -> Value {
        self.intern(Node::new(Source::Const(bits), &[]))
    }

    pub fn is_uniform(&self, value: Value) -> bool {
        matches!(self.insts[value.index()], Inst::Uniform(_))
    }

    pub fn constant(&self, value: Value) -> Option<u32> {
        match self.insts[value.index()] {
            Inst::Uniform(Node { source: Source::Const(bits), .. }) => Some(bits),
            _ => None,
        }
    }

    /// The operands of `value`, if `op` made it.
    pub fn made_by<const N: usize>(&self, value: Value, op: Op) -> Option<[Value; N]> {
        let node = self.insts[value.index()].node().filter(|node| node.source == Source::Op(op))?;
        node.args[..].try_into().ok()
    }
}
