//! When each value of a program dies, so that its register can be used again and a batch stays in the L1 cache.

use ir::{Inst, Node, Source};

/// For each value, the last instruction that needs it. Outputs never die.
pub fn last_uses(program: &ir::Program) -> Vec<usize> {
    let insts = &program.insts;
    let mut loop_ends = vec![0; insts.len()];
    let mut open = Vec::new();
    for (at, inst) in insts.iter().enumerate() {
        match inst {
            Inst::Loop => open.push(at),
            Inst::Repeat(_) => loop_ends[open.pop().expect("markers are paired")] = at,
            _ => {}
        }
    }

    let mut last: Vec<usize> = (0..insts.len()).collect();
    for (at, inst) in insts.iter().enumerate() {
        if !matches!(inst, Inst::Varying(Node { source: Source::Part(_), .. })) {
            inst.for_each_operand(|value| {
                // A value from before a loop is needed until that loop ends.
                let born = if insts[value.index()].is_hoisted() { None } else { Some(value.index()) };
                let until = open.iter().find(|&&start| born < Some(start)).map_or(at, |&start| loop_ends[start]);
                last[value.index()] = last[value.index()].max(until);
            });
        }
        match inst {
            Inst::Loop => open.push(at),
            Inst::Repeat(_) => _ = open.pop(),
            _ => {}
        }
    }
    program.outputs.iter().for_each(|value| last[value.index()] = usize::MAX);
    last
}

/// Hands out register numbers, the most recently freed first.
#[derive(Default)]
pub struct Registers {
    free: Vec<usize>,
    pub count: usize,
}

impl Registers {
    pub fn take(&mut self) -> usize {
        self.free.pop().unwrap_or_else(|| {
            self.count += 1;
            self.count - 1
        })
    }

    pub fn release(&mut self, register: usize) {
        self.free.push(register);
    }
}
